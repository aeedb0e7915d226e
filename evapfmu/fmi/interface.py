"""The variables that an FMU shows to a host, numbered as the engine numbers them, and what each depends on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import casadi
import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component, Port
from evapfmu.equations.symbols import column
from evapfmu.physics import Value
from evapfmu.variables import Variable

Role = Literal["time", "parameter", "input", "state", "total", "rate", "output", "profile", "mark", "indicator"]

MOST_LISTED = 300
"""Beyond this many states, listing every dependency of every segment would swamp the description."""


CLOCK_SWITCH = Variable(
    0.0,
    units.ONE,
    "1 counts events, the age of the fuel and the outputs time_to_... from the start time; 0 counts them from time 0",
    0.0,
    1.0,
    name="counts_from_start",
)
"""A parameter of each FMU that has a timeline. `runtime/clock.c` holds it, and the engine knows nothing of it."""


@dataclass(frozen=True)
class Entry:
    reference: int
    variable: Variable
    role: Role
    start: float | None = None
    state: int | None = None
    """For a rate, the reference of its state."""
    knowns: tuple[int, ...] | None = None
    """What it depends on at an instant, among time, parameters, inputs and states. None means all."""

    @property
    def is_output(self) -> bool:
        return self.role in ("output", "total", "mark")


def _per_segment(ports: Sequence[Port], segments: int) -> list[Variable]:
    """Flat names such as `air_temperature_3`, which every host takes."""
    return [
        replace(port.variable, name=f"{port.name}_{index}", description=f"{port.variable.description}, segment {index}")
        for index in range(1, segments + 1)
        for port in ports
    ]


def _rate_of(state: Variable) -> Variable:
    return Variable(None, units.rate_of(state.unit), f"Rate of {state.name}", name=f"der({state.name})")


def start_vector(component: Component, values: Mapping[str, Any], segments: int) -> list[float]:
    """Parameters and inputs in the engine's order."""
    along = [np.broadcast_to(values[port.name], segments) for port in component.segments.inputs]
    shared = [values[port.name] for port in (*component.parameters, *component.inputs)]
    return [float(value) for value in (*shared, *np.transpose(along).ravel())]


def _has_timeline(component: Component) -> bool:
    """Whether the results depend on when a run starts."""
    equations = (unknown.equation for unknown in (*component.unknowns, *component.totals, *component.segments.unknowns))
    results = column(*equations, *(port.value for port in component.outputs))
    return bool(component.event_times or component.marks or casadi.depends_on(results, component.time))


def entries(component: Component, values: Mapping[str, Any], segments: int) -> list[Entry]:
    listed: list[Entry] = []
    starts = iter(start_vector(component, values, segments))

    def add(role: Role, variables: Iterable[Variable]) -> list[Entry]:
        first = len(listed)
        for variable in variables:
            start = next(starts) if role in ("parameter", "input") else None
            listed.append(Entry(len(listed) + 1, variable, role, start))
        return listed[first:]

    def declared(ports: Sequence[Port]) -> list[Variable]:
        return [port.variable for port in ports]

    clock = add("time", [Variable(None, units.SECOND, "Simulation time", name="time")])
    parameters = add("parameter", declared(component.parameters))
    inputs = add("input", [*declared(component.inputs), *_per_segment(component.segments.inputs, segments)])
    states = add("state", declared(component.states)) + add("total", declared(component.totals))
    states += add("state", _per_segment(component.segments.states, segments))
    rates = add("rate", (_rate_of(state.variable) for state in states))
    outputs = add("output", declared(component.outputs))
    add("profile", _per_segment(component.segments.outputs, segments))
    marks = add("mark", declared(component.marks))
    indicators = add("indicator", (Variable(None, units.ONE, "", name=f"{m.name}_indicator") for m in component.marks))

    candidates = clock + parameters + inputs + states
    references = {entry.variable.name: entry.reference for entry in candidates}
    coupled = {entry.reference for entry in candidates if entry.role != "total"}

    def knowns(value: Value) -> tuple[int, ...] | None:
        direct = {references[s.name()] for s in casadi.symvar(column(value)) if s.name() in references}
        if segments or component.algebraics:  # unknowns without storage tie everything together
            return tuple(sorted(direct | coupled)) if len(coupled) <= MOST_LISTED else None
        return tuple(sorted(direct))

    equations = [unknown.equation for unknown in (*component.states, *component.totals)]
    for index, (rate, state) in enumerate(zip(rates, states, strict=True)):
        depends = knowns(equations[index] if index < len(equations) else 0.0)
        listed[rate.reference - 1] = replace(rate, state=state.reference, knowns=depends)
    for entry, port in zip(outputs + indicators, (*component.outputs, *component.marks), strict=True):
        listed[entry.reference - 1] = replace(entry, knowns=knowns(port.value))
    for entry in states + marks:
        listed[entry.reference - 1] = replace(entry, knowns=() if entry.role == "mark" else (entry.reference,))
    if _has_timeline(component):
        listed.append(Entry(len(listed) + 1, CLOCK_SWITCH, "parameter", CLOCK_SWITCH.default))
    return listed
