"""Equations as a graph of plain operations, from which kernels are cut for both the interpreter and the C compiler.

All rewriting that changes the rounding happens here, so every way of evaluating a kernel does the same arithmetic.
"""

import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from evapfmu.errors import BuildError
from evapfmu.fmi.sources import runtime

Node = int
Slots = NDArray[np.int32]

SPELLINGS: dict[int, str] = {
    getattr(casadi, f"OP_{name}"): text
    for name, text in re.findall(r"^ +X\((\w+), (.+)\)", runtime("operations.h")["operations.h"], re.MULTILINE)
}
"""By CasADi's number, each operation as C with the operands a and b, in the interpreter's order."""
ADD, SUB, MUL, DIV, POW = casadi.OP_ADD, casadi.OP_SUB, casadi.OP_MUL, casadi.OP_DIV, casadi.OP_POW
NUMBER, ARGUMENT, RESULT, CALL = casadi.OP_CONST, casadi.OP_INPUT, casadi.OP_OUTPUT, casadi.OP_CALL
_ARITHMETIC = {ADD: operator.add, SUB: operator.sub, MUL: operator.mul}


class Stage(IntEnum):
    """The most changeable thing that a value depends on."""

    NOTHING = 0
    PARAMETERS = 1
    """And the time of the last event."""
    KNOWN = 2
    """The time and the inputs."""
    UNKNOWNS = 3


@dataclass(frozen=True)
class Program:
    """One kernel. Its slots hold the arguments, then the numbers, then the result of each instruction in turn."""

    arguments: list[int]
    """The length of each."""
    numbers: list[float]
    operations: Slots
    operands: Slots
    """Two slots for each instruction; the same twice if it takes only one."""
    results: Slots

    @property
    def first_instruction(self) -> int:
        return sum(self.arguments) + len(self.numbers)

    @property
    def slots(self) -> int:
        return self.first_instruction + len(self.operations)


Instruction = tuple[int, list[int], Any]
"""CasADi's operation, the places of its operands in a work array, and where its result goes."""


def _instructions(function: casadi.Function, in_turn: bool) -> list[Instruction]:
    """`in_turn` promises that each result takes the next free place, which spares asking CasADi for it.

    A number has its value for an operand, and a call has the function called for its last.
    """
    indices = range(function.n_instructions())
    operations = list(map(function.instruction_id, indices))
    expressions = function.instructions_sx() if CALL in operations else ()
    listed, free = [], 0
    for index, operation, sources in zip(indices, operations, map(function.instruction_input, indices), strict=True):
        if operation == NUMBER:
            sources = [function.instruction_constant(index)]
        if operation == CALL:
            sources.append(expressions[index].which_function())
            target = function.instruction_output(index)
            free += sum(place >= 0 for place in target)
        elif operation == RESULT:
            target = None  # they come in their order
        else:
            target, free = free if in_turn else function.instruction_output(index)[0], free + 1
        listed.append((operation, sources, target))
    return listed


def instructions_of(symbols: casadi.SX, expressions: casadi.SX) -> list[Instruction]:
    function = casadi.Function("listed", [symbols], [casadi.densify(expressions)], {"live_variables": False})
    return _instructions(function, in_turn=True)


def takes_two(operation: int) -> bool:
    return bool(re.search(r"\bb\b", SPELLINGS[operation]))


class Graph:
    """Each distinct value is one node, which comes after its operands."""

    def __init__(self) -> None:
        self._nodes: list[tuple[int, Node, Node]] = []
        self._stages: list[int] = []
        self._known: dict[tuple[int, Node, Node] | str, Node] = {}
        self._numbers: dict[Node, float] = {}
        self._powers: dict[Node, tuple[int, Node, Node]] = {}
        self._divisors: set[Node] = set()
        self._called: dict[int, list[Instruction]] = {}

    def _leaf(self, kind: int, stage: Stage) -> Node:
        self._nodes.append((kind, 0, 0))
        self._stages.append(int(stage))
        return len(self._nodes) - 1

    def argument(self, length: int, stage: Stage = Stage.UNKNOWNS) -> list[Node]:
        return [self._leaf(ARGUMENT, stage) for _ in range(length)]

    def number(self, value: float) -> Node:
        if (key := float(value).hex()) not in self._known:
            self._known[key] = self._leaf(NUMBER, Stage.NOTHING)
            self._numbers[self._known[key]] = float(value)
        return self._known[key]

    def apply(self, operation: int, a: Node, b: Node) -> Node:
        """An operation with one operand takes it twice."""
        key = (operation, b, a) if b < a and operation in (ADD, MUL) else (operation, a, b)
        node = self._known.get(key)
        if node is None:
            if operation not in _ARITHMETIC:
                node = self._rewritten(operation, a, b)
            elif a in self._numbers and b in self._numbers:
                node = self.number(_ARITHMETIC[operation](self._numbers[a], self._numbers[b]))
            if node is None:
                node, stages = len(self._nodes), self._stages
                self._nodes.append(key)
                stages.append((stages[a] if stages[a] > stages[b] else stages[b]) or Stage.PARAMETERS)
            self._known[key] = node
        return node

    def _rewritten(self, operation: int, a: Node, b: Node) -> Node | None:
        """The same value by fewer kinds of operation, or by quicker ones. None leaves it as it is."""
        match operation:
            case casadi.OP_DIV:
                return self._quotient(a, b)
            case casadi.OP_NEG:
                return self.apply(MUL, a, self.number(-1))
            case casadi.OP_SQ:
                return self.apply(MUL, a, a)
            case casadi.OP_TWICE:
                return self.apply(ADD, a, a)
            case casadi.OP_INV:
                return self.apply(DIV, self.number(1), a)
            case casadi.OP_ASSIGN:
                return a
            case casadi.OP_POW:
                power = self._power(a, self._numbers[b]) if b in self._numbers else None
                if power is not None:
                    self._powers.setdefault(power, (POW, a, b))
                return power
            case casadi.OP_CONSTPOW:
                return self.apply(POW, a, b)
        if operation not in SPELLINGS:
            raise BuildError(f"The equations use an operation that has no C form here (CasADi's number {operation}).")
        return None

    def _quotient(self, a: Node, b: Node) -> Node | None:
        """A divisor that is a number, or that is met again, is inverted once."""
        if self._numbers.get(b):
            return self.apply(MUL, a, self.number(1 / self._numbers[b]))
        if b in self._divisors and self._numbers.get(a) != 1:
            return self.apply(MUL, a, self.apply(DIV, self.number(1), b))
        self._divisors.add(b)
        return None

    def _power(self, base: Node, exponent: float) -> Node | None:
        """A constant power without the cost of `pow`. Powers of one base share its roots and its logarithm."""
        if exponent.is_integer():
            return None
        if not ((8 * exponent).is_integer() and abs(exponent) < 1):
            logarithm = self.apply(MUL, self.number(exponent), self.apply(casadi.OP_LOG, base, base))
            return self.apply(casadi.OP_EXP, logarithm, logarithm)
        root, product = base, None
        for bit in (4, 2, 1):
            root = self.apply(casadi.OP_SQRT, root, root)
            if int(8 * abs(exponent)) & bit:
                product = root if product is None else self.apply(MUL, product, root)
        assert product is not None
        return product if exponent > 0 else self.apply(DIV, self.number(1), product)

    def follow(self, instructions: Sequence[Instruction], arguments: Sequence[Node]) -> list[Node]:
        """The nodes of the results of some instructions."""
        work: dict[int, Node] = {}
        results, apply = [], self.apply
        for operation, sources, target in instructions:
            if operation not in (NUMBER, ARGUMENT, RESULT, CALL):
                work[target] = apply(operation, work[sources[0]], work[sources[-1]])
            elif operation == NUMBER:
                work[target] = self.number(sources[0])
            elif operation == ARGUMENT:
                work[target] = arguments[sources[1]]
            elif operation == RESULT:
                results.append(work[sources[0]])
            else:
                work.update(zip(target, self._call(sources[-1], [work[place] for place in sources[:-1]]), strict=True))
        return results

    def _call(self, function: casadi.Function, arguments: Sequence[Node]) -> list[Node]:
        if hash(function) not in self._called:
            self._called[hash(function)] = _instructions(function, in_turn=False)
        return self.follow(self._called[hash(function)], arguments)

    def definition(self, node: Node) -> tuple[int, Node, Node]:
        """Its operation and operands. A power counts as one, since its logarithm has no slope at zero."""
        return self._powers.get(node) or self._nodes[node]

    def leading_to(self, results: Iterable[Node], after: Stage = Stage.NOTHING) -> list[Node]:
        """The operations past a stage that the results need, each after its operands."""
        reached = self._reached(results, after)
        return sorted(node for node in reached if self._stages[node] > after and self._nodes[node][0] != ARGUMENT)

    def _reached(self, results: Iterable[Node], stage: Stage) -> set[Node]:
        """The results, and the operands of every node so reached that is past a stage."""
        reached, stages, nodes = set(results), self._stages, self._nodes
        waiting = list(reached)
        for node in waiting:
            operation, a, b = nodes[node]
            if stages[node] > stage and operation != ARGUMENT:
                if a not in reached:
                    reached.add(a)
                    waiting.append(a)
                if b not in reached:
                    reached.add(b)
                    waiting.append(b)
        return reached

    def settled_by(self, stage: Stage, results: Iterable[Node]) -> list[Node]:
        """All that the results need of a stage and of those before it, to be worked out ahead of them."""
        reached = self._reached(results, stage)
        return sorted(node for node in reached if self._stages[node] <= stage and node not in self._numbers)

    def program(
        self, arguments: Sequence[Sequence[Node]], results: Sequence[Node], given: Stage = Stage.NOTHING
    ) -> Program:
        """The instructions that lead to the results. The arguments hold all that they need of the stage `given`."""
        held = list(chain(*arguments))
        needed = sorted(self._reached(results, given).difference(held))
        numbers = [node for node in needed if node in self._numbers]
        computed = [node for node in needed if node not in self._numbers]
        slots = np.zeros(len(self._nodes), np.int32)
        slots[[*held, *numbers, *computed]] = np.arange(len(held) + len(needed))
        rows = np.fromiter(chain.from_iterable(map(self._nodes.__getitem__, computed)), np.int32).reshape(-1, 3)
        values = [self._numbers[node] for node in numbers]
        return Program(list(map(len, arguments)), values, rows[:, 0], slots[rows[:, 1:]], slots[list(results)])


def program_of(arguments: Sequence[casadi.SX], results: casadi.SX) -> Program:
    """A kernel that stands alone."""
    graph = Graph()
    nodes = [graph.argument(argument.numel()) for argument in arguments]
    return graph.program(nodes, graph.follow(instructions_of(casadi.vertcat(*arguments), results), list(chain(*nodes))))
