"""The vocabulary in which components are written: ports, balances and equations on symbols.

A component has shared unknowns, which may all be coupled to each other, and may have a row of identical segments,
each coupled to its two neighbours. How many segments there are is decided when it runs.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import casadi
import numpy as np

from evapfmu import units
from evapfmu.equations.symbols import column, scalars, symbol
from evapfmu.errors import InputError, raise_problems
from evapfmu.physics import Value
from evapfmu.units import Unit
from evapfmu.variables import LARGEST, Section, Values, Variable, within

S = TypeVar("S", bound=Section)
Balance = Literal["energy", "water"]
BALANCE_OF: dict[Unit, Balance] = {units.JOULE: "energy", units.KILOGRAM: "water"}
AMOUNT_OF = {units.rate_of(unit): unit for unit in (units.JOULE, units.KILOGRAM, units.CUBIC_METRE)}
CROSSINGS = {+1: "enters (+1)", -1: "leaves (-1)", 0: "stays inside (0)"}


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
    return _checked(Variable(None, unit, description, low, name=name, key=name))


def _checked(variable: Variable) -> Variable:
    if not isinstance(variable, Variable):
        raise InputError(f"{variable!r:.60} is not a declaration. Make one with `declare`.")
    if not variable.name:
        raise InputError(f"'{variable.description}' has no name. Declare it in a Section, or with name=.")
    if not (isinstance(variable.name, str) and variable.name.isidentifier() and variable.name.isascii()):
        raise InputError(f"{variable.name!r:.60} cannot name a variable. Use letters, digits and _, as hosts need.")
    if not isinstance(variable.unit, Unit):
        raise InputError(f"The unit of '{variable.name}' must be one of `units`, not {variable.unit!r:.60}.")
    return variable


class Equations:
    """What a component and its segments have in common."""

    def __init__(self) -> None:
        self.inputs: list[Port] = []
        self.states: list[Unknown] = []
        self.algebraics: list[Unknown] = []
        self.outputs: list[Port] = []
        self._declared: dict[tuple[str, str], Port] = {}
        self._unknowns: dict[int, Unknown] = {}

    @property
    def unknowns(self) -> list[Unknown]:
        return self.states + self.algebraics

    def _port(self, role: str, ports: list[Port], variable: Variable) -> Value:
        """The symbol of a declared variable, which is made on first use."""
        if (key := (role, _checked(variable).name)) not in self._declared:
            self._declared[key] = Port(variable, symbol(variable.name))
            ports.append(self._declared[key])
        known = self._declared[key]
        if known.variable.meaning != variable.meaning:
            raise InputError(f"Two variables would be called '{variable.name}'. Give the item behind it another name.")
        return known.value

    def input(self, variable: Variable) -> Value:
        """The symbol of a value that a host, or `simulate`, may change at any time."""
        return self._port("input", self.inputs, variable)

    def _unknown(self, unknowns: list[Unknown], unknown: Unknown) -> Value:
        unknowns.append(unknown)
        self._unknowns[id(unknown.value)] = unknown
        return unknown.value

    def state(self, name: str, unit: Unit, description: str, start: Value, nominal: Value) -> Value:
        """The symbol of a value that is integrated in time. Give its rate with `equation`.

        Args:
            name: In results and in an FMU.
            unit: Its SI unit, from `units`.
            description: Shown beside it.
            start: Its first value in that unit, which may depend on parameters and inputs.
            nominal: A typical size in that unit, above zero. Below it, the solver's error counts as absolute.
        """
        return self._unknown(self.states, Unknown(_named(name, unit, description), symbol(name), start, nominal))

    def algebraic(self, name: str, start: Value, nominal: Value, stride: float = 1.0, low: float = -LARGEST) -> Value:
        """The symbol of an unknown without storage. Its equation must depend on it, since the solver does not pivot.

        Write a balance in W or kg/s, unscaled, or the integrator will not keep it to rounding error.

        Args:
            name: For messages. To see the value, make it an `output` of another name.
            start: A first guess, in SI units.
            nominal: A typical size, above zero.
            stride: The share of its size by which one Newton iteration may move it.
            low: Its lowest possible value.
        """
        variable = _named(name, units.ONE, "", low)
        return self._unknown(self.algebraics, Unknown(variable, symbol(name), start, nominal, stride=stride))

    def _entry(self, unknown: Value) -> Unknown:
        if id(unknown) not in self._unknowns:
            raise InputError(
                f"Only what `state` or `algebraic` returned can have an equation, and not {unknown!s:.60}."
            )
        return self._unknowns[id(unknown)]

    def equation(self, unknown: Value, right_side: Value) -> None:
        """d(unknown)/dt = right_side for a state, in its unit per s, and 0 = right_side for an algebraic unknown."""
        entry = self._entry(unknown)
        if entry.equation is not None:
            raise InputError(f"'{entry.name}' has an equation already. To give it a further term, use `add`.")
        entry.equation = right_side

    def rate(self, state: Value) -> Value:
        """The right side of a state's equation so far, in its unit per s."""
        equation = self._entry(state).equation
        return 0.0 if equation is None else equation

    def add(self, state: Value, term: Value) -> None:
        """Add a term to the right side of a state's equation, in its unit per s."""
        self._entry(state).equation = self.rate(state) + term

    def output(self, name: str, unit: Unit, description: str, value: Value) -> None:
        """Show a value, in its SI unit, in the results and in an FMU."""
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


def _fields(section: type[Section]) -> dict[str, Variable]:
    if not (isinstance(section, type) and issubclass(section, Section)):
        raise InputError(f"Pass a class derived from Section, and not {section!r:.60}.")
    return section.fields


class Component(Equations):
    """A set of equations that can be simulated and exported. Its methods return symbols to write them with.

    Args:
        name: Of the model in an FMU.
        description: Shown by a host.

    Attributes:
        time: The symbol of the time in s.
    """

    def __init__(self, name: str, description: str = "") -> None:
        super().__init__()
        self.name, self.description = str(name), str(description)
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
        self.expectations: list[Condition] = []
        self.last_steps: list[Callable[[], None]] = []
        """What parts leave until all else is written."""

    @property
    def identifier(self) -> str:
        """The name as C and file systems take it."""
        plain = re.sub(r"\W", "_", self.name, flags=re.ASCII)[:60]
        return plain if plain[:1].isalpha() else f"model_{plain}"

    @property
    def declared_parameters(self) -> list[Port]:
        """With those that no equation uses."""
        return [port for (role, _), port in self._declared.items() if role == "parameter"]

    def parameter(self, variable: Variable) -> Value:
        """The symbol of a value that is fixed for a run."""
        return self._port("parameter", self.parameters, variable)

    def parameters_of(self, section: type[S], scope: str = "") -> S:
        """A section with a symbol for each number. Those that no equation uses do not become parameters.

        `scope` starts their names, for one of several items of the same section.
        """
        numbers = {name: v for name, v in _fields(section).items() if v.form in ("number", "flag")}
        return section(**{name: self.parameter(within(scope, variable)) for name, variable in numbers.items()})

    def inputs_of(self, section: type[S], scope: str = "") -> S:
        """A section with the symbol of an input for each of its declarations."""
        return section(**{name: self.input(within(scope, variable)) for name, variable in _fields(section).items()})

    def total(self, name: str, unit: Unit, description: str, flow: Value, nominal: Value, sign: int = 0) -> None:
        """Integrate a flow from zero, as an output. Flows of one name add up, and must agree in unit and sign.

        Args:
            name: In results and in an FMU.
            unit: That of the total: `units.JOULE` for a flow in W, and `units.KILOGRAM` for one in kg/s.
            description: Shown beside it.
            flow: In that unit per s.
            nominal: A typical size of the total, above zero. Below it, the solver's error counts as absolute.
            sign: +1 for a flow that enters the component and -1 for one that leaves it, which then counts in the
                balance of energy or of water. 0 for any other.
        """
        variable = _named(name, unit, description)
        if sign not in CROSSINGS:
            raise InputError(f"The sign of '{name}' must be +1, -1 or 0, not {sign!r:.40}.")
        if unit in AMOUNT_OF:
            raise InputError(
                f"The unit of '{name}' is that of the total, so {AMOUNT_OF[unit].name} for a flow in {unit.name}."
            )
        if sign and unit not in BALANCE_OF:
            raise InputError(f"'{name}' has a sign, so the unit of its total must be J or kg, not {unit.name}.")
        known = next((total for total in self.totals if total.name == name), None)
        if known is None:
            self.totals.append(Total(variable, symbol(name), 0.0, nominal, flow, sign=sign))
        elif known.sign != sign:
            raise InputError(
                f"Two flows are called '{name}', and their signs differ: one {CROSSINGS[known.sign]}, and the other "
                f"{CROSSINGS[sign]}. Flows of one name add up, so give one of them another name."
            )
        elif known.variable.unit != unit:
            raise InputError(
                f"Two flows are called '{name}', one in {known.variable.unit.name} and one in {unit.name}."
            )
        else:
            known.equation = known.equation + flow

    def store(self, balance: Balance, amount: Value) -> None:
        """Count J of "energy" or kg of "water" as held inside the component, for the check of that balance."""
        if balance not in BALANCE_OF.values():
            raise InputError(f'Only "energy" and "water" can be stored, and not {balance!r:.40}.')
        self.stored[balance] = self.stored.get(balance, 0.0) + amount

    def mark(self, name: str, description: str, reached: Value, stops: bool = False) -> None:
        """Record the time in s at which `reached` first becomes zero or more, and end the run there if it `stops`.

        `reached` is a difference such as `temperature - limit`, and not a comparison.
        """
        self.marks.append(Mark(_named(name, units.SECOND, f"{description}; -1 until then"), reached, stops))

    def after(self, time: Value) -> Value:
        """0 before a time in s, and 1 from then on. Solvers stop exactly there."""
        self.event_times.append(time)
        return self.last_event >= time

    def require(self, holds: Value, message: str) -> None:
        """Refuse parameters and inputs for which the condition fails."""
        self.requirements.append(Condition(holds, message))

    def expect(self, holds: Value, message: str) -> None:
        """Note what a part needs of its arguments. In a user's component, it becomes a requirement or a warning."""
        if not isinstance(holds, casadi.SX) and not holds:
            raise InputError(message)
        self.expectations.append(Condition(holds, message))

    def warn(self, when: Value, message: str, for_hosts: bool = False) -> None:
        """Tell the user whenever `when` is above zero."""
        for known in self.warnings:
            if known.message == message:
                known.value = np.maximum(known.value, when)
                return
        self.warnings.append(Condition(when, message, for_hosts))

    def missing_equations(self) -> list[str]:
        """A message for each unknown that has none."""
        unknowns = (each for each in (*self.unknowns, *self.segments.unknowns) if each.equation is None)
        return [f"'{each.name}' has no equation. Give it one with `equation`." for each in unknowns]

    def finish(self) -> "Component":
        """Check that nothing is missing, add the stores as outputs, and drop the parameters that nothing uses.

        `simulate` and `export` call it, so you need not.
        """
        while self.last_steps:
            self.last_steps.pop(0)()
        segments = self.segments
        unknowns = [*self.unknowns, *segments.unknowns, *self.totals]
        raise_problems(self.missing_equations(), self.name)
        for unit, balance in BALANCE_OF.items():
            if balance in self.stored:
                meaning = f"All {balance} held inside the boundary"
                self.outputs = [port for port in self.outputs if port.variable.description != meaning]
                self.output(f"stored_{balance}", unit, meaning, self.stored[balance])
        used = column(
            *(part for unknown in unknowns for part in (unknown.start, unknown.nominal, unknown.equation)),
            *(entry.value for entry in (*self.outputs, *segments.outputs, *self.marks)),
            *(condition.value for condition in self.warnings),
            *(value for _, value in segments.sums),
            *self.event_times,
            *([segments.call.arguments] if segments.call else []),
        )
        names = {entry.name() for entry in casadi.symvar(used)}
        free = {port.name for port in self.declared_parameters} - names
        self.parameters = [port for port in self.declared_parameters if port.name in names]
        self.requirements = [
            condition
            for condition in self.requirements
            if not free & {entry.name() for entry in casadi.symvar(column(condition.value))}
        ]
        ports = (*self.parameters, *self.inputs, *self.states, *self.totals, *self.outputs, *self.marks)
        for name, count in Counter(["time", *(port.name for port in ports)]).items():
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
