"""Which of a component's parameters and inputs can change its answers, given the values of the others.

The equations are followed operation by operation. Each intermediate result carries bounds, and the symbols that it
depends on. A product with a certain zero, or a choice whose condition is certain, cuts the other side off. So what is
found to have no influence has none in any state, while some symbols that cancel out are missed.
"""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import NamedTuple

import casadi

from evapfmu.equations.component import Component
from evapfmu.equations.symbols import column

GUARD = 1e-9
"""A number up to this size that is added to zero only keeps a division finite."""
ARITHMETIC: dict[int, Callable[..., float]] = {
    casadi.OP_ADD: operator.add,
    casadi.OP_SUB: operator.sub,
    casadi.OP_MUL: operator.mul,
    casadi.OP_DIV: lambda a, b: a / b if b else math.nan,
    casadi.OP_NEG: operator.neg,
    casadi.OP_NOT: operator.not_,
    casadi.OP_TWICE: lambda a: 2 * a,
    casadi.OP_IF_ELSE_ZERO: lambda condition, a: a if condition else 0.0,
}

Symbols = int
"""A set of symbols, with a bit for each."""


class Bound(NamedTuple):
    value: float
    rests_on: Symbols = 0


class Term(NamedTuple):
    depends_on: Symbols
    low: Bound = Bound(-math.inf)
    high: Bound = Bound(math.inf)

    @classmethod
    def certain(cls, value: float, depends_on: Symbols) -> "Term":
        return cls(depends_on, Bound(value, depends_on), Bound(value, depends_on))

    @property
    def value(self) -> float | None:
        return self.low.value if self.low.value == self.high.value else None


@dataclass(frozen=True)
class Program:
    """All equations as a list of operations. The first results are those of the `unknowns`, and the rest answers."""

    symbols: list[str]
    unknowns: list[str]
    steps: list[tuple[int, list[int], list[int], float]]
    """The operation, where its operands and its result are kept, and the number if it is one."""


@lru_cache(maxsize=16)
def _program(component: Component) -> Program:
    segments = component.segments
    defining = [(each.value.name(), part) for each in component.unknowns for part in (each.start, each.equation)]
    answers = [
        *(total.equation for total in component.totals),
        *(mark.value for mark in component.marks),
        *component.stored.values(),
        *(part for each in segments.unknowns for part in (each.start, each.equation)),
        *(value for _, value in segments.sums),
        *([segments.call.arguments] if segments.call else []),
    ]
    results = column(*(part for _, part in defining), *answers)
    symbols = casadi.symvar(results)
    function = casadi.Function("equations", [column(*symbols)], [results])
    steps = []
    for index in range(function.n_instructions()):
        operation = function.instruction_id(index)
        number = function.instruction_constant(index) if operation == casadi.OP_CONST else 0.0
        steps.append((operation, function.instruction_input(index), function.instruction_output(index), number))
    return Program([symbol.name() for symbol in symbols], [name for name, _ in defining], steps)


def _extreme(operation: int, a: Term, b: Term) -> Term:
    if operation == casadi.OP_FMIN:
        low, high = Bound(min(a.low.value, b.low.value), a.low.rests_on | b.low.rests_on), min(a.high, b.high)
    else:
        low, high = max(a.low, b.low), Bound(max(a.high.value, b.high.value), a.high.rests_on | b.high.rests_on)
    if low.value == high.value:
        return Term.certain(low.value, low.rests_on | high.rests_on)
    return Term(a.depends_on | b.depends_on, low, high)


def _comparison(holds: Callable[[float, float], bool], a: Term, b: Term) -> Term:
    if holds(a.high.value, b.low.value):
        return Term.certain(1.0, a.high.rests_on | b.low.rests_on)
    if not holds(a.low.value, b.high.value):
        return Term.certain(0.0, a.low.rests_on | b.high.rests_on)
    return Term(a.depends_on | b.depends_on)


def _apply(operation: int, operands: list[Term]) -> Term:
    first, last = operands[0], operands[-1]
    values = [term.value for term in operands]
    if operation in (casadi.OP_MUL, casadi.OP_IF_ELSE_ZERO) and 0 in values:
        return operands[values.index(0)]
    if operation == casadi.OP_DIV and values[0] == 0:
        return first
    if operation == casadi.OP_ADD and 0 in values and Term.certain(GUARD, 0) in operands:
        return operands[values.index(0)]
    if operation in (casadi.OP_FMIN, casadi.OP_FMAX):
        return _extreme(operation, first, last)
    if operation in (casadi.OP_LT, casadi.OP_LE):
        return _comparison(operator.lt if operation == casadi.OP_LT else operator.le, first, last)
    depends_on = first.depends_on | last.depends_on
    if operation in ARITHMETIC and None not in values and math.isfinite(value := ARITHMETIC[operation](*values)):
        return Term.certain(value, depends_on)
    return Term(depends_on)


class Influence:
    """`constants` are the values by name of the parameters, and of the inputs that never change."""

    def __init__(self, component: Component, constants: Mapping[str, float]) -> None:
        self._program, self._constants = _program(component), constants
        self._bits = {name: 1 << index for index, name in enumerate(self._program.symbols)}
        self._cuts: set[tuple[Symbols, Symbols]] = set()
        """What an operation dropped, and what it kept."""
        results, unknowns = self._follow(), self._program.unknowns
        reached, before = 0, -1
        for answer in results[len(unknowns) :]:
            reached |= answer
        while reached != before:
            before = reached
            for name, depends_on in zip(unknowns, results, strict=False):
                reached |= depends_on if reached & self._bits.get(name, 0) else 0
        self._reached = reached

    def _follow(self) -> list[Symbols]:
        terms: dict[int, Term] = {}
        results: dict[int, Symbols] = {}
        for operation, sources, targets, number in self._program.steps:
            if operation == casadi.OP_OUTPUT:
                results[targets[1]] = terms[sources[0]].depends_on
            elif operation == casadi.OP_CONST:
                terms[targets[0]] = Term.certain(number, 0)
            elif operation == casadi.OP_INPUT:
                value, bit = self._constants.get(self._program.symbols[sources[1]]), 1 << sources[1]
                terms[targets[0]] = Term(bit) if value is None else Term.certain(value, bit)
            elif operation == casadi.OP_CALL:  # a repeated formula, which is given only what it uses
                depends_on = reduce(operator.or_, (terms[source].depends_on for source in sources))
                terms |= dict.fromkeys(targets, Term(depends_on))
            else:
                operands = [terms[source] for source in sources]
                terms[targets[0]] = term = _apply(operation, operands)
                if dropped := (operands[0].depends_on | operands[-1].depends_on) & ~term.depends_on:
                    self._cuts.add((dropped, term.depends_on))
        return [results[index] for index in sorted(results)]

    def matters(self, name: str) -> bool:
        return bool(self._reached & self._bits.get(name, 0))

    def shut_off_by(self, name: str) -> list[str]:
        """The parameters and inputs that are zero, and so cut a symbol off."""
        gates = 0
        for dropped, kept in self._cuts:
            gates |= kept if dropped & self._bits.get(name, 0) else 0
        return [other for other, bit in self._bits.items() if gates & bit and self._constants.get(other) == 0]
