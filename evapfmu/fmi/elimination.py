"""Sparse LU factors of the shared unknowns' matrix, written out as two kernels.

Basins meet only in the hall's air, and a wall's slices only their neighbours. Eliminating the least connected unknown
first keeps it so, and the work then grows in step with their number. Pivots are on the diagonal, as in `linear.c`.
"""

from collections.abc import Sequence
from itertools import product

from evapfmu.fmi.derivatives import Place
from evapfmu.fmi.graph import ADD, DIV, MUL, SUB, Graph, Node, Program


def _decompose(graph: Graph, matrix: dict[Place, Node], size: int) -> list[int]:
    """LU factors in place, with the reciprocals of the pivots on the diagonal. Returns the order of the pivots."""
    rows_in, columns_in = ({k: set[int]() for k in range(size)} for _ in range(2))
    for row, column in matrix:
        if row != column:
            rows_in[column].add(row)
            columns_in[row].add(column)
    order = []
    while rows_in:
        order.append(k := min(rows_in, key=lambda k: len(rows_in[k]) * len(columns_in[k])))  # Markowitz's rule
        rows, columns = sorted(rows_in.pop(k)), sorted(columns_in.pop(k))
        matrix[k, k] = graph.apply(DIV, graph.number(1), matrix[k, k])
        for row in rows:
            matrix[row, k] = graph.apply(MUL, matrix[row, k], matrix[k, k])
            columns_in[row] = columns_in[row].union(columns) - {k, row}
        for column in columns:
            rows_in[column] = rows_in[column].union(rows) - {k, column}
        for row, column in product(rows, columns):
            taken = graph.apply(MUL, matrix[row, k], matrix[k, column])
            matrix[row, column] = graph.apply(SUB, matrix.get((row, column), graph.number(0)), taken)
    return order


def _substitute(graph: Graph, factors: dict[Place, Node], order: Sequence[int], right: Sequence[Node]) -> list[Node]:
    rank, x = {k: place for place, k in enumerate(order)}, list(right)
    lower, upper = ({k: list[int]() for k in order} for _ in range(2))
    for row, column in sorted(factors, key=lambda place: rank[place[1]]):
        if row != column:
            (lower if rank[column] < rank[row] else upper)[row].append(column)

    def subtract(row: int, columns: Sequence[int]) -> None:
        for column in columns:
            x[row] = graph.apply(SUB, x[row], graph.apply(MUL, factors[row, column], x[column]))

    for row in order:
        subtract(row, lower[row])
    for row in reversed(order):
        subtract(row, upper[row][::-1])
        x[row] = graph.apply(MUL, x[row], factors[row, row])
    return x


def elimination(shared: int, junctions: int, pattern: Sequence[Place], bordered: bool) -> dict[str, Program]:
    """For the matrix (diagonal - entries). If it is `bordered` by segments, their dense fill is taken off too.

    The junctions follow the shared unknowns. Each has 1 on the diagonal, and 0 on the right-hand side.
    """
    graph = Graph()
    entries, diagonal, fill = (graph.argument(length) for length in (len(pattern), shared, shared**2 * bordered))
    taken = dict(zip(pattern, entries, strict=True))
    for index, node in enumerate(fill):
        place = index % shared, index // shared
        taken[place] = graph.apply(ADD, taken[place], node) if place in taken else node
    matrix = {(k, k): node for k, node in enumerate(diagonal + [graph.number(1)] * junctions)}
    matrix |= {place: graph.apply(SUB, matrix.get(place, graph.number(0)), node) for place, node in taken.items()}
    order = _decompose(graph, matrix, shared + junctions)

    factors, right = graph.argument(len(matrix)), graph.argument(shared)
    solution = _substitute(graph, dict(zip(matrix, factors, strict=True)), order, right + [graph.number(0)] * junctions)
    return {
        "shared_factorise": graph.program([entries, diagonal, fill], list(matrix.values())),
        "shared_substitute": graph.program([factors, right], solution),
    }
