"""The vocabulary in which components are written: ports, balances and equations on symbols.

A component has shared unknowns, which may all be coupled to each other, and may have a row of identical segments,
each coupled to its two neighbours. How many segments there are is decided when it runs.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import casadi
import numpy as np

from evapfmu import units
from evapfmu.equations.symbols import column, scalars, symbol
from evapfmu.errors import InputError
from evapfmu.physics import Value
from evapfmu.units import Unit
from evapfmu.variables import LARGEST, Section, Values, Variable, within

S = TypeVar("S", bound=Section)
Balance = Literal["energy", "water"]
BALANCE_OF: dict[Unit, Balance] = {units.JOULE: "energy", units.KILOGRAM: "water"}


@dataclass
class Port:
    """A parameter, an input or an output: its declaration, and its symbol or expression."""

    variable: Variable
    value: Value

    @property
    def name(self) -> str:
        return self.variable.name


@dataclass
class Unknown(Port):
    """A state, whose `equation` is its rate, or an algebraic unknown, whose `equation` is held at zero."""

    start: Value = 0.0
    nominal: Value = 1.0
    """The size below which errors count as absolute."""
    equation: Value = None
    stride: float = LARGEST
    """The share of its size by which one Newton iteration may move it."""


@dataclass
class Total(Unknown):
    """The time integral of a flow."""

    sign: int = 0
    """+1 if the flow enters the component's boundary, -1 if it leaves, and 0 if it stays inside."""


@dataclass
class Mark(Port):
    """The first time at which `value` reaches zero from below."""

    stops: bool = False


@dataclass
class Condition:
    value: Value
    message: str
    for_hosts: bool = False
    """Whether our own runs leave it out, since they say the same with figures."""


@dataclass
class Call:
    """The costly function in a segment. It is differentiated on its own, or left to Python if it cannot be traced."""

    arguments: Value
    results: Value
    function: Callable[..., Sequence[Value]]
    traced: bool


def _named(name: str, unit: Unit, description: str, low: float = -LARGEST) -> Variable:
    return Variable(None, unit, description, low, name=name, key=name)


class Equations:
    """What a component and its segments have in common."""

    def __init__(self) -> None:
        self.inputs: list[Port] = []
        self.states: list[Unknown] = []
        self.algebraics: list[Unknown] = []
        self.outputs: list[Port] = []
        self._declared: dict[tuple[int, str], Value] = {}

    @property
    def unknowns(self) -> list[Unknown]:
        return self.states + self.algebraics

    def _port(self, ports: list[Port], variable: Variable) -> Value:
        """The symbol of a declared variable, which is made on first use."""
        if (key := (id(ports), variable.name)) not in self._declared:
            self._declared[key] = symbol(variable.name)
            ports.append(Port(variable, self._declared[key]))
        return self._declared[key]

    def input(self, variable: Variable) -> Value:
        return self._port(self.inputs, variable)

    def state(self, name: str, unit: Unit, description: str, start: Value, nominal: Value) -> Value:
        self.states.append(Unknown(_named(name, unit, description), symbol(name), start, nominal))
        return self.states[-1].value

    def algebraic(self, name: str, start: Value, nominal: Value, stride: float, low: float = -LARGEST) -> Value:
        """An unknown without storage. Its equation must depend on it, since the solver does not pivot.

        Write a balance in W or kg/s, unscaled, or the integrator will not keep it to rounding error.
        """
        self.algebraics.append(Unknown(_named(name, units.ONE, "", low), symbol(name), start, nominal, stride=stride))
        return self.algebraics[-1].value

    def equation(self, unknown: Value, right_side: Value) -> None:
        """d(unknown)/dt = right_side for a state, and 0 = right_side for an algebraic unknown."""
        next(entry for entry in self.unknowns if entry.value is unknown).equation = right_side

    def output(self, name: str, unit: Unit, description: str, value: Value) -> None:
        self.outputs.append(Port(_named(name, unit, description), value))


class Segments(Equations):
    """The equations of one segment, which stand for all."""

    def __init__(self) -> None:
        super().__init__()
        self.count, self.is_first, self.is_last = symbol("count"), symbol("is_first"), symbol("is_last")
        self.neighbours: dict[tuple[str, int], Value] = {}
        self.sums: list[tuple[Value, Value]] = []
        self.call: Call | None = None

    def neighbour(self, unknown: Value, offset: Literal[-1, 1], at_end: Value) -> Value:
        """An unknown of the segment before (-1) or after (+1), or `at_end` where there is none."""
        other = self.neighbours.setdefault((unknown.name(), offset), symbol(f"{unknown.name()}{offset:+}"))
        return np.where(self.is_first if offset < 0 else self.is_last, at_end, other)

    def sum(self, value: Value) -> Value:
        """The sum over all segments, for use in the component's shared equations and outputs."""
        self.sums.append((symbol(f"sum{len(self.sums)}"), value))
        return self.sums[-1][0]

    def mean(self, value: Value) -> Value:
        return self.sum(value) / self.count

    def evaluate(
        self, function: Callable[..., Sequence[Value]], arguments: Sequence[Value], results: int, traced: bool
    ) -> list[Value]:
        """Symbols for the results of the segment's one costly function."""
        self.call = Call(casadi.vertcat(*arguments), casadi.SX.sym("result", results), function, traced)
        return scalars(self.call.results)


class Component(Equations):
    """A set of equations that can be compiled, run and exported."""

    def __init__(self, name: str, description: str) -> None:
        super().__init__()
        self.name, self.description = name, description
        self.time = symbol("time")
        self.last_event = symbol("last_event")
        self.strength = symbol("strength")
        """1, except that the solver raises it from near 0 to find a hard steady state. Multiply exchanges by it."""
        self.segments = Segments()
        self.parameters: list[Port] = []
        self.totals: list[Total] = []
        self.marks: list[Mark] = []
        self.event_times: list[Value] = []
        self.requirements: list[Condition] = []
        self.warnings: list[Condition] = []
        self.stored: dict[Balance, Value] = {}

    def parameter(self, variable: Variable) -> Value:
        return self._port(self.parameters, variable)

    def parameters_of(self, section: type[S], scope: str = "") -> S:
        """A section with a symbol for each number. Those that no equation uses do not become parameters."""
        numbers = {name: v for name, v in section.fields.items() if v.form in ("number", "flag")}
        return section(**{name: self.parameter(within(scope, variable)) for name, variable in numbers.items()})

    def inputs_of(self, section: type[S], scope: str = "") -> S:
        return section(**{name: self.input(within(scope, variable)) for name, variable in section.fields.items()})

    def total(self, name: str, unit: Unit, description: str, flow: Value, nominal: Value, sign: int = 0) -> None:
        """Integrate a flow. With a sign, it crosses the boundary and counts in the balance of its unit.

        Flows that are given the same name add up.
        """
        for known in self.totals:
            if known.name == name:
                known.equation = known.equation + flow
                return
        self.totals.append(Total(_named(name, unit, description), symbol(name), 0.0, nominal, flow, sign=sign))

    def store(self, balance: Balance, amount: Value) -> None:
        """Count an amount of energy or water as held inside the boundary."""
        self.stored[balance] = self.stored.get(balance, 0.0) + amount

    def mark(self, name: str, description: str, reached: Value, stops: bool = False) -> None:
        """Record when `reached` first becomes zero or more, and end the run there if it `stops`."""
        self.marks.append(Mark(_named(name, units.SECOND, f"{description}; -1 until then"), reached, stops))

    def after(self, time: Value) -> Value:
        """0 before a time and 1 from then on. Solvers stop exactly there."""
        self.event_times.append(time)
        return self.last_event >= time

    def require(self, holds: Value, message: str) -> None:
        """Refuse parameters and inputs for which the condition fails."""
        self.requirements.append(Condition(holds, message))

    def warn(self, when: Value, message: str, for_hosts: bool = False) -> None:
        """Tell the user whenever `when` is above zero."""
        for known in self.warnings:
            if known.message == message:
                known.value = np.maximum(known.value, when)
                return
        self.warnings.append(Condition(when, message, for_hosts))

    def finish(self) -> "Component":
        """Add the stores as outputs, and drop the parameters that nothing uses."""
        for unit, balance in BALANCE_OF.items():
            if balance in self.stored:
                self.output(f"stored_{balance}", unit, f"All {balance} held inside the boundary", self.stored[balance])
        segments = self.segments
        unknowns = [*self.unknowns, *segments.unknowns, *self.totals]
        used = column(
            *(part for unknown in unknowns for part in (unknown.start, unknown.nominal, unknown.equation)),
            *(entry.value for entry in (*self.outputs, *segments.outputs, *self.marks)),
            *(condition.value for condition in self.warnings),
            *(value for _, value in segments.sums),
            *self.event_times,
            *([segments.call.arguments] if segments.call else []),
        )
        names = {entry.name() for entry in casadi.symvar(used)}
        free = {port.name for port in self.parameters} - names
        self.parameters = [port for port in self.parameters if port.name in names]
        self.requirements = [
            condition
            for condition in self.requirements
            if not free & {entry.name() for entry in casadi.symvar(column(condition.value))}
        ]
        ports = (*self.parameters, *self.inputs, *self.states, *self.totals, *self.outputs, *self.marks)
        for name, count in Counter(port.name for port in ports).items():
            if count > 1:
                raise InputError(f"Two variables would be called '{name}'. Give the item behind it another name.")
        return self

    def refusals(self, values: Values) -> Iterator[str]:
        """The requirements that these values by FMU name break. Those that need other values are passed over."""
        for condition in self.requirements:
            symbols = casadi.symvar(holds := column(condition.value))
            if all(each.name() in values for each in symbols):
                numbers = column(*(values[each.name()] for each in symbols))
                if not float(casadi.evalf(casadi.substitute(holds, column(*symbols), numbers))):
                    yield condition.message

    def start_values(self, values: Values) -> dict[str, Any]:
        """Each parameter's and input's value by FMU name: from `values` by key, or else its default."""
        variables = [port.variable for port in (*self.parameters, *self.inputs, *self.segments.inputs)]
        return {v.name: v.default_for(values) if values.get(v.key) is None else values[v.key] for v in variables}
