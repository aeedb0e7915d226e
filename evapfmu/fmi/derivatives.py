"""Exact derivatives on a graph. CasADi gives those of each operation, and the chain rule is applied here.

A Jacobian comes from eliminating the nodes between the unknowns and the results, the cheapest first, by
Markowitz's rule. That takes fewer operations than forward sweeps, and shows where to stop.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import casadi

from evapfmu.fmi.graph import ADD, MUL, SUB, Graph, Instruction, Node, Stage, instructions_of, takes_two

CHOICE = casadi.OP_IF_ELSE_ZERO
STEEP = {casadi.OP_SQRT, casadi.OP_POW, casadi.OP_ASIN, casadi.OP_ACOS, casadi.OP_HYPOT, casadi.OP_ATAN2}
"""These have a value but no finite slope at some point, where a choice or a limit may hold them: sqrt(max(x, 0))."""
MOST_FILL = 200
"""Entries that eliminating a node may add to a Jacobian which is allowed junctions."""

Place = tuple[int, int]
"""A row and a column."""
Slope = tuple[int, Node | None]
"""A sign and a factor, which is None for 1. Sums and differences then cost no multiplications."""


@cache
def _rule(operation: int, side: int) -> list[Instruction] | None:
    """The derivative by one operand, or None where that is zero."""
    x = casadi.SX.sym("x", 2)
    value = casadi.SX.binary(operation, x[0], x[1]) if takes_two(operation) else casadi.SX.unary(operation, x[0])
    slope = casadi.jacobian(value, x[side])
    return None if slope.is_zero() else instructions_of(x, slope)


def _slopes(graph: Graph, node: Node, moving: Mapping[Node, object]) -> list[tuple[Node, Slope]]:
    """By each operand that moves. A choice has the slope 1, and its condition is left to the caller."""
    operation, a, b = graph.definition(node)
    slopes: Iterable[tuple[Node, Slope]]
    if operation in (ADD, SUB):
        slopes = (a, (1, None)), (b, (1 if operation == ADD else -1, None))
    elif operation == MUL:
        slopes = ((a, (1, graph.apply(ADD, a, a))),) if a == b else ((a, (1, b)), (b, (1, a)))
    elif operation == CHOICE:
        slopes = ((b, (1, None)),)
    else:
        rules = ((operand, _rule(operation, side)) for side, operand in enumerate((a, b)) if operand in moving)
        slopes = ((operand, (1, graph.follow(rule, (a, b))[0])) for operand, rule in rules if rule)
    return [(operand, slope) for operand, slope in slopes if operand in moving]


def _node(graph: Graph, slope: Slope) -> Node:
    sign, factor = slope
    if factor is None:
        return graph.number(sign)
    return factor if sign > 0 else graph.apply(MUL, factor, graph.number(-1))


def _product(graph: Graph, first: Slope, second: Slope) -> Slope:
    a, b = first[1], second[1]
    return first[0] * second[0], b if a is None else a if b is None else graph.apply(MUL, a, b)


def _sum(graph: Graph, first: Slope | None, second: Slope) -> Slope:
    if first is None:
        return second
    plus, minus = (second, first) if second[0] > first[0] else (first, second)
    a, b = (graph.number(1) if factor is None else factor for _, factor in (plus, minus))
    return plus[0], graph.apply(ADD if plus[0] == minus[0] else SUB, a, b)


def _only_if(graph: Graph, condition: Node, slope: Slope) -> Slope:
    """Not a product with the condition, since the slope need not be finite where that is zero."""
    return slope[0], graph.apply(CHOICE, condition, _node(graph, (1, slope[1])))


def _chosen(graph: Graph, choice: Node, slope: Slope) -> Slope:
    return _only_if(graph, graph.definition(choice)[1], slope)


def _finite(graph: Graph, slope: Slope) -> Slope:
    """Or else zero. The solver's error control makes up for a slope that is too small, but not for one too large."""
    factor = _node(graph, (1, slope[1]))
    size = graph.apply(casadi.OP_FABS, factor, factor)
    return _only_if(graph, graph.apply(casadi.OP_LT, size, graph.number(math.inf)), slope)


def tangent(graph: Graph, results: Sequence[Node], seeds: Mapping[Node, Node]) -> list[Node]:
    """How the results move if some arguments move by their seeds."""
    moves: dict[Node, Slope] = {node: (1, seed) for node, seed in seeds.items()}
    for node in graph.leading_to(results):
        for operand, slope in _slopes(graph, node, moves):
            move = _product(graph, slope, moves[operand])
            if graph.definition(node)[0] in STEEP:
                move = _only_if(graph, _node(graph, moves[operand]), move)
            moves[node] = _sum(graph, moves.get(node), move)
        if node in moves and graph.definition(node)[0] == CHOICE:
            moves[node] = _chosen(graph, node, moves[node])
    return [_node(graph, moves[node]) if node in moves else graph.number(0) for node in results]


class Jacobian(NamedTuple):
    entries: dict[Place, Node]
    """The rows are the results and the columns the unknowns, each followed by the junctions."""
    junctions: int
    """Values that many unknowns feed and that feed many results, such as the heat that all basins ask for. Each stays
    in the linear system as an unknown of its own, which keeps that sparse."""


class _Links:
    """The slope of each node by those that it depends on directly. The results are the nodes -1, -2 and so on."""

    def __init__(self, graph: Graph, unknowns: Sequence[Node]) -> None:
        self.graph = graph
        self.sources: dict[Node, dict[Node, Slope]] = {node: {} for node in unknowns}
        self.users: dict[Node, set[Node]] = defaultdict(set)

    def add(self, node: Node, source: Node, slope: Slope) -> None:
        own = self.sources.setdefault(node, {})
        own[source] = _sum(self.graph, own.get(source), slope)
        self.users[source].add(node)

    def cost(self, node: Node) -> int:
        return len(self.sources[node]) * len(self.users[node])

    def fill(self, node: Node) -> int:
        return self.cost(node) - len(self.sources[node]) - len(self.users[node])

    def eliminate(self, node: Node) -> set[Node]:
        """Link its users to its sources, and return both."""
        sources, users = self.sources.pop(node), self.users.pop(node, set())
        for source in sources:
            self.users[source].remove(node)
        for user in sorted(users):
            through = self.sources[user].pop(node)
            for source, slope in sources.items():
                self.add(user, source, _product(self.graph, through, slope))
        return users.union(sources)

    def eliminate_cheapest_first(self, nodes: Iterable[Node], most_fill: float) -> list[Node]:
        """Returns those that would add too many links."""
        costs = {node: self.cost(node) for node in nodes}
        queue = sorted((cost, node) for node, cost in costs.items())
        while queue:
            cost, node = heapq.heappop(queue)
            if costs.get(node) != cost or self.fill(node) > most_fill:
                continue
            del costs[node]
            for neighbour in self.eliminate(node):
                if neighbour in costs and (cost := self.cost(neighbour)) != costs[neighbour]:
                    costs[neighbour] = cost
                    heapq.heappush(queue, (cost, neighbour))
        return sorted(costs)


def jacobian(
    graph: Graph,
    results: Sequence[Node],
    unknowns: Sequence[Node],
    *,
    given: Mapping[Node, Iterable[tuple[Node, Node]]] | None = None,
    junctions: bool = False,
) -> Jacobian:
    """`given` holds arguments that depend on other nodes in a way unknown here, each with those and its slopes."""
    links, given = _Links(graph, unknowns), given or {}
    leading_to = partial(graph.leading_to, after=Stage.KNOWN)
    questions = [source for slopes in given.values() for source, _ in slopes]
    for node in dict.fromkeys([*leading_to(questions), *given, *leading_to(results)]):
        told = ((source, (1, slope)) for source, slope in given.get(node, ()) if source in links.sources)
        for source, slope in told if node in given else _slopes(graph, node, links.sources):
            links.add(node, source, _finite(graph, slope) if graph.definition(node)[0] in STEEP else slope)
    between = list(links.sources)[len(unknowns) :]
    for row, node in enumerate(results):
        if node in links.sources:
            links.add(-1 - row, node, (1, None))

    choices = [node for node in between if graph.definition(node)[0] == CHOICE]
    most_fill = MOST_FILL if junctions else float("inf")
    kept = links.eliminate_cheapest_first(set(between).difference(choices), most_fill)
    for node in choices:
        links.sources[node] = {source: _chosen(graph, node, slope) for source, slope in links.sources[node].items()}
        for user in sorted(links.users[node]):
            links.sources[user][node] = _chosen(graph, node, links.sources[user][node])
        if links.fill(node) > most_fill:
            kept.append(node)
        else:
            links.eliminate(node)

    columns = {node: column for column, node in enumerate([*unknowns, *kept])}
    entries = {
        (row, columns[source]): _node(graph, slope)
        for row, node in enumerate([*range(-1, -1 - len(results), -1), *kept])
        for source, slope in links.sources.get(node, {}).items()
    }
    return Jacobian(entries, len(kept))
