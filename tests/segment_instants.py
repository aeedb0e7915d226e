"""A channel's equations at one instant, in any state, with its algebraic unknowns solved."""

from dataclasses import dataclass

import casadi
import numpy as np

from evapfmu.equations.symbols import column, scalars, tracing
from evapfmu.studies.exporting import plan_export


@dataclass(frozen=True)
class Instant:
    """All by FMU name, in SI units. What each segment has of its own is an array, counted from the air's inlet."""

    states: dict
    rates: dict
    """Of each state."""
    solved: dict
    """The algebraic unknowns."""
    flows: dict
    """The rate of each total."""
    outputs: dict
    warnings: list

    def __getitem__(self, name):
        return self.flows[name] if name in self.flows else self.outputs[name]


def _values(entries):
    return column(*(entry.value for entry in entries))


def _one_segment(component, outer):
    """Starts, equations, outputs and terms of sums, from what is shared, its own, and its two neighbours' unknowns."""
    segments, call = component.segments, component.segments.call
    with tracing():
        results = column(*call.function(*scalars(call.arguments)))
    groups = [
        [unknown.start for unknown in segments.unknowns],
        [unknown.equation for unknown in segments.unknowns],
        [port.value for port in segments.outputs],
        [term for _, term in segments.sums],
    ]
    beside = [
        column(*(segments.neighbours.get((x.value.name(), side), casadi.SX.sym("unused")) for x in segments.unknowns))
        for side in (-1, 1)
    ]
    place = column(segments.is_first, segments.is_last)
    return casadi.Function(
        "segment",
        [outer, place, _values(segments.inputs), _values(segments.unknowns), *beside],
        [casadi.substitute(column(*group), call.results, results) for group in groups],
    )


class SegmentProbe:
    """For the channel that `evapfmu.export` would write from a scenario that fixes its `segments`."""

    def __init__(self, scenario, **options):
        plan = plan_export(scenario, **options)
        component, self.values, self.count = plan.compiled.component, plan.values, plan.segments
        segments, count = component.segments, plan.segments
        self._component, self._known = component, [*component.parameters, *component.inputs]
        fixed = column(component.time, component.last_event, component.strength, segments.count)
        known, shared = column(_values(self._known), fixed), _values(component.unknowns)
        along = casadi.SX.sym("along", len(segments.inputs), count)
        own = casadi.SX.sym("own", len(segments.unknowns), count)

        segment = _one_segment(component, column(known, shared))
        each = [
            segment(
                column(known, shared),
                [i == 0, i == count - 1],
                along[:, i],
                *(own[:, j] for j in (i, max(i - 1, 0), min(i + 1, count - 1))),
            )
            for i in range(count)
        ]
        starts, equations, profiles, terms = (casadi.horzcat(*group) for group in zip(*each, strict=True))

        def whole(expressions):
            sums = column(*(name for name, _ in segments.sums))
            return casadi.substitute(column(*expressions), sums, casadi.sum2(terms))

        def by_name(of_whole, of_segments):
            return column(whole(of_whole), casadi.vec(of_segments.T))

        self._unknowns = [*component.unknowns, *(x for x in segments.unknowns for _ in range(count))]
        states = {id(state) for state in (*component.states, *segments.states)}
        self._algebraic = [index for index, x in enumerate(self._unknowns) if id(x) not in states]
        unknowns = column(shared, casadi.vec(own.T))
        rates = by_name((x.equation for x in component.unknowns), equations)
        given = [known, casadi.vec(along.T)]
        self._start = casadi.Function("start", given, [by_name((x.start for x in component.unknowns), starts)])
        self._newton = casadi.Function("newton", [*given, unknowns], [rates, casadi.jacobian(rates, unknowns)])
        results = [
            rates,
            by_name((port.value for port in component.outputs), profiles),
            whole(total.equation for total in component.totals),
            whole(warning.value for warning in component.warnings),
        ]
        self._now = casadi.Function("now", [*given, unknowns], results)

    def _named(self, numbers, of_whole, of_segments):
        shared, along = np.split(np.ravel(numbers), [len(of_whole)])
        entries = zip((*of_whole, *of_segments), (*shared.tolist(), *along.reshape(-1, self.count)), strict=True)
        return {entry.name: value for entry, value in entries}

    def _solve(self, given, unknowns):
        """Newton's method, with steps that are short at first."""
        free = self._algebraic
        for iteration in range(60):
            residuals, slopes = (result.full() for result in self._newton(*given, unknowns))
            step = np.linalg.solve(slopes[np.ix_(free, free)], residuals.ravel()[free])
            unknowns[free] -= min(0.2 * (iteration + 1), 1) * step
            if (abs(step) <= 1e-11 * (1 + abs(unknowns[free]))).all():
                return unknowns
        raise AssertionError("The algebraic unknowns did not converge.")

    def __call__(self, states=(), **values):
        """States that are left out are at their start."""
        component, segments = self._component, self._component.segments
        assert values.keys() <= self.values.keys()
        values = self.values | values
        given = (
            [*(values[port.name] for port in self._known), 0.0, 0.0, 1.0, self.count],
            np.ravel([np.broadcast_to(values[port.name], self.count) for port in segments.inputs]),
        )
        layout = component.unknowns, segments.unknowns
        start = self._named(self._start(*given).full(), *layout)
        stored = {state.name for state in (*component.states, *segments.states)}
        assert dict(states).keys() <= stored
        guess = [np.broadcast_to(dict(states).get(name, first), np.shape(first)) for name, first in start.items()]
        unknowns = self._solve(given, np.hstack([[], *guess]))
        rates, outputs, flows, warnings = (result.full() for result in self._now(*given, unknowns))
        now = self._named(unknowns, *layout)
        return Instant(
            {name: now[name] for name in stored},
            {name: rate for name, rate in self._named(rates, *layout).items() if name in stored},
            {name: value for name, value in now.items() if name not in stored},
            self._named(flows, component.totals, []),
            self._named(outputs, component.outputs, segments.outputs),
            [each.message for each, value in zip(component.warnings, warnings.ravel(), strict=True) if value > 0],
        )
