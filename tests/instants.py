"""A component's equations at one instant, in any state, to hold against a hand calculation."""

from dataclasses import dataclass

import casadi

from evapfmu.equations.checks import traced
from evapfmu.equations.symbols import column
from evapfmu.modelling.values import values_of
from evapfmu.studies.exporting import plan_export


@dataclass(frozen=True)
class Instant:
    """All by FMU name, in SI units."""

    states: dict
    rates: dict
    """Of each state."""
    flows: dict
    """The rate of each total."""
    outputs: dict
    marks: dict
    """How far each is from being reached: negative before, and zero or more after."""
    warnings: list
    refusals: list

    def __getitem__(self, name):
        return self.flows[name] if name in self.flows else self.outputs[name]


class Probe:
    """For a component without segments. `values` gives each parameter and input."""

    def __init__(self, component, values):
        self.component, self.values = component, values
        self._known = [*component.parameters, *component.inputs]
        known = column(*(port.value for port in self._known), component.time, component.last_event, component.strength)
        self._groups = [
            {state.name: state.equation for state in component.states},
            {total.name: total.equation for total in component.totals},
            {port.name: port.value for port in component.outputs},
            {port.name: port.value for port in component.marks},
            {each.message: each.value for each in component.warnings},
            {each.message: each.value for each in component.requirements},
        ]
        states = column(*(state.value for state in component.states))
        self._start = casadi.Function("start", [known], [column(*(state.start for state in component.states))])
        self._now = casadi.Function("now", [known, states], [column(*group.values()) for group in self._groups])

    @classmethod
    def of(cls, source, overrides=None, **options):
        """Of what `evapfmu.export` would write for the same arguments."""
        plan = plan_export(source, overrides=overrides, **options)
        return cls(plan.compiled.component, plan.values)

    @classmethod
    def written(cls, write, **values):
        """Of a function that writes a component, as `simulate` takes it. Other values keep their defaults."""
        component = traced(write)
        return cls(component, values_of(component, values).first)

    def __call__(self, states=(), time=0.0, **values):
        """States that are left out are at their start. `time` is also that of the last event."""
        assert values.keys() <= {port.name for port in self._known}
        known = [*({**self.values, **values}[port.name] for port in self._known), time, time, 1.0]
        start = dict(zip(self._groups[0], self._start(known).full().ravel().tolist(), strict=True))
        assert dict(states).keys() <= start.keys()
        now = start | dict(states)
        *numbers, warnings, requirements = (
            dict(zip(group, result.full().ravel().tolist(), strict=True))
            for group, result in zip(self._groups, self._now(known, list(now.values())), strict=True)
        )
        warned = [text for text, value in warnings.items() if value > 0]
        return Instant(now, *numbers, warned, [text for text, holds in requirements.items() if not holds])
