"""A component's equations, arranged and differentiated into the functions that the C runtime calls.

`runtime/engine.c` describes the arguments and results of each.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice, product
from typing import NamedTuple

import casadi

from evapfmu.equations.component import Component
from evapfmu.equations.symbols import column, scalars, symbol
from evapfmu.fmi.derivatives import Place, jacobian, tangent
from evapfmu.fmi.elimination import elimination
from evapfmu.fmi.graph import Graph, Node, Program, Stage, instructions_of

FOR_EACH_SEGMENT = ("segment_rates", "segment_jacobian", "segment_outputs", "segment_question")


class Block(NamedTuple):
    """Part of the Jacobian: where its entries start among those that its kernel writes, and the place of each."""

    first: int
    places: list[Place]


class Declarations(NamedTuple):
    """What the engine knows of the variables and conditions. These become the C arrays of the same names."""

    limits: list[tuple[str, str, float, float]]
    """The name, unit, lowest and highest value of each parameter and input."""
    floor: list[float]
    stride: list[float]
    mark_stops: list[int]
    requirement_text: list[str]
    warning_text: list[str]

    @classmethod
    def of(cls, component: Component) -> "Declarations":
        segments = component.segments
        unknowns = [*component.unknowns, *component.totals, *segments.unknowns]
        variables = [port.variable for port in (*component.parameters, *component.inputs, *segments.inputs)]
        return cls(
            [(each.name, each.unit.name, each.low, each.high) for each in variables],
            [unknown.variable.low for unknown in unknowns],
            [unknown.stride for unknown in unknowns],
            [int(mark.stops) for mark in component.marks],
            [condition.message for condition in component.requirements],
            [condition.message for condition in component.warnings],
        )


@dataclass(frozen=True)
class Kernels:
    programs: dict[str, Program]
    sizes: dict[str, int]
    blocks: dict[str, Block]
    declared: Declarations

    def digest(self) -> str:
        content = hashlib.sha256(repr((self.sizes, self.blocks, self.declared)).encode())
        for program in self.programs.values():
            content.update(repr((program.arguments, program.numbers, len(program.operations))).encode())
            for array in (program.operations, program.operands, program.results):
                content.update(array.tobytes())
        return content.hexdigest()


def _cut(
    entries: Mapping[Place, Node], rows: Mapping[str, Sequence[int]], columns: Mapping[str, Sequence[int]]
) -> tuple[dict[str, Block], list[Node]]:
    """A Jacobian in named blocks of these rows and columns, and all their entries in turn."""
    blocks, nodes = {}, list[Node]()
    for row_name, column_name in product(rows, columns):
        down, across = ({old: new for new, old in enumerate(part)} for part in (rows[row_name], columns[column_name]))
        own = sorted((across[j], down[i], node) for (i, j), node in entries.items() if i in down and j in across)
        blocks[f"{row_name}_by_{column_name}"] = Block(len(nodes), [(i, j) for j, i, _ in own])
        nodes += [node for _, _, node in own]
    return blocks, nodes


def _spans(**lengths: int) -> dict[str, Sequence[int]]:
    """Runs of indices that follow one another."""
    indices = iter(range(sum(lengths.values())))
    return {name: list(islice(indices, length)) for name, length in lengths.items()}


class _Arrangement:
    """A component on a graph: the vectors that kernels take, and their results in the runtime's order."""

    def __init__(self, component: Component) -> None:
        segments, call = component.segments, component.segments.call
        self.graph = Graph()
        self._symbols: list[casadi.SX] = []
        self._nodes: list[Node] = []
        self.known = self._take([component.time], Stage.KNOWN) + self._take([component.last_event], Stage.PARAMETERS)
        self.known += self._take([component.strength, segments.count], Stage.KNOWN)
        self.known += self._take([port.value for port in component.parameters], Stage.PARAMETERS)
        self.known += self._take([port.value for port in component.inputs], Stage.KNOWN)
        self.shared = self._take([unknown.value for unknown in component.unknowns])
        self.totals = self._take([total.value for total in component.totals])
        rates = [unknown.equation for unknown in (*component.unknowns, *component.totals)]

        # Sums that feed equations come first; the rest are needed only for outputs.
        feeds = [casadi.depends_on(column(*rates), name) for name, _ in segments.sums]
        sums = [pair for wanted in (True, False) for pair, it in zip(segments.sums, feeds, strict=True) if it == wanted]
        self.sums, self.coupled = self._take([name for name, _ in sums]), sum(feeds)
        terms = [term for _, term in sums]

        own = [unknown.value for unknown in segments.unknowns]
        before, after = ([segments.neighbours.get((x.name(), side), symbol("unused")) for x in own] for side in (-1, 1))
        self.window = self._take([*before, *own, *after])
        self.local = self._take([segments.is_first, segments.is_last, *(port.value for port in segments.inputs)])

        self.question: list[Node] = []
        self.answer: list[Node] = []
        """For a call that is left to Python: its results, then their gradient by columns."""
        if call and call.traced:
            self._nodes += self._add(call.function(*scalars(call.arguments)))
            self._symbols += scalars(call.results)
        elif call:
            self.question, self.answer = self._add([call.arguments]), self._take(scalars(call.results))
            self.answer += self.graph.argument(len(self.answer) * len(self.question))

        shown = [port.value for port in (*component.outputs, *component.marks)]
        results = {
            "requirements": [condition.value for condition in component.requirements],
            "shared_start": [unknown.start for unknown in component.unknowns],
            "segment_start": [unknown.start for unknown in segments.unknowns],
            "shared_rates": rates,
            "shared_outputs": shown + [warning.value for warning in component.warnings],
            "segment_rates": [*(unknown.equation for unknown in segments.unknowns), *terms[: self.coupled]],
            "segment_outputs": [*(port.value for port in segments.outputs), *terms],
            "nominal_sizes": [x.nominal for x in (*component.unknowns, *component.totals, *segments.unknowns)],
            "event_times": component.event_times,
        }
        added = iter(self._add(list(chain(*results.values()))))  # in one pass, since they have most in common
        self.results = {name: list(islice(added, len(values))) for name, values in results.items()}

    def _take(self, symbols: Sequence[casadi.SX], stage: Stage = Stage.UNKNOWNS) -> list[Node]:
        nodes = self.graph.argument(len(symbols), stage)
        self._symbols += symbols
        self._nodes += nodes
        return nodes

    def _add(self, expressions: Sequence[casadi.SX]) -> list[Node]:
        return self.graph.follow(instructions_of(column(*self._symbols), column(*expressions)), self._nodes)

    def slopes_from_python(self) -> dict[Node, list[tuple[Node, Node]]]:
        """For each result of the call, its arguments with its slope by each."""
        count = len(self.answer) // (1 + len(self.question))
        slopes = (self.answer[count + index :: count] for index in range(count))
        return {
            node: list(zip(self.question, own, strict=True)) for node, own in zip(self.answer, slopes, strict=False)
        }

    def programs(self, jacobians: Mapping[str, list[Node]]) -> dict[str, Program]:
        graph, known = self.graph, self.known
        nodes = {**self.results, **jacobians, "segment_question": self.question}
        whole, one = (self.shared, self.sums, self.totals), (self.shared, self.window, self.local, self.answer)
        repeated = dict.fromkeys(("shared_rates", "shared_jacobian", "shared_outputs"), whole) | dict.fromkeys(
            FOR_EACH_SEGMENT, one
        )
        # What depends on parameters, inputs and time alone is worked out once, not per segment and stage.
        constants = nodes["requirements"] + graph.settled_by(Stage.KNOWN, chain(*(nodes[name] for name in repeated)))
        fixed = graph.settled_by(Stage.PARAMETERS, constants)
        return {
            "prepare_once": graph.program([known], fixed),
            "prepare": graph.program([known, fixed], constants, Stage.PARAMETERS),
            **{name: graph.program([constants, *own], nodes[name], Stage.KNOWN) for name, own in repeated.items()},
            "shared_start": graph.program([known], nodes["shared_start"]),
            "segment_start": graph.program([known, self.local], nodes["segment_start"]),
            "nominal_sizes": graph.program([known], nodes["nominal_sizes"]),
            "event_times": graph.program([known], nodes["event_times"]),
        }

    def tangent(self, arguments: Sequence[Sequence[Node]], results: Sequence[Node]) -> Program:
        """The derivative of the results in a direction, whose parts follow the arguments."""
        seeds = [self.graph.argument(len(argument)) for argument in arguments]
        slopes = tangent(self.graph, results, dict(zip(chain(*arguments), chain(*seeds), strict=True)))
        return self.graph.program([*arguments, *seeds], slopes)


def derive(component: Component) -> Kernels:
    """All that a run needs. Call inside `tracing`."""
    a, segments = _Arrangement(component), component.segments
    width, shared, totals = len(segments.unknowns), len(component.unknowns), len(component.totals)
    rates, segment_rates = a.results["shared_rates"], a.results["segment_rates"]

    # An algebraic unknown has nothing else on the diagonal, so a junction must not take its pivot away.
    whole = jacobian(a.graph, rates, a.shared + a.sums[: a.coupled], junctions=not (component.algebraics or a.coupled))
    rows = _spans(shared=shared, total=totals, junction=whole.junctions)
    columns = _spans(shared=shared, sum=a.coupled, junction=whole.junctions)
    for spans in (rows, columns):
        spans["shared"] = [*spans["shared"], *spans.pop("junction")]
    shared_blocks, shared_entries = _cut(whole.entries, rows, columns)
    segment_blocks, segment_entries = _cut(
        jacobian(a.graph, segment_rates, a.window + a.shared, given=a.slopes_from_python()).entries,
        _spans(segment=width, term=a.coupled),
        _spans(before=width, own=width, after=width, shared=shared),
    )
    programs = a.programs(
        {"shared_jacobian": rates + shared_entries, "segment_jacobian": segment_rates + segment_entries}
    )
    programs |= elimination(shared, whole.junctions, shared_blocks.pop("shared_by_shared").places, a.coupled > 0)
    ahead = {index for _, index in segment_blocks["segment_by_after"].places}
    equations = (unknown.equation for unknown in (*component.unknowns, *component.totals, *segments.unknowns))
    terms = [term for _, term in segments.sums] + ([segments.call.arguments] if segments.call else [])
    sizes = {
        "PARAMETERS": len(component.parameters),
        "INPUTS": len(component.inputs),
        "STATES": len(component.states),
        "SHARED": shared,
        "JUNCTIONS": whole.junctions,
        "TOTALS": totals,
        "OUTPUTS": len(component.outputs),
        "MARKS": len(component.marks),
        "WARNINGS": len(component.warnings),
        "REQUIREMENTS": len(component.requirements),
        "EVENT_TIMES": len(component.event_times),
        "FIXED": len(programs["prepare_once"].results),
        "CONSTANTS": len(programs["prepare"].results),
        "SEGMENT_INPUTS": len(segments.inputs),
        "SEGMENT_STATES": len(segments.states),
        "WIDTH": width,
        "SEGMENT_OUTPUTS": len(segments.outputs),
        "SUMS": len(a.sums),
        "COUPLED_SUMS": a.coupled,
        "QUESTION": len(a.question),
        "ANSWER": len(a.answer),
        "SHARED_ENTRIES": len(shared_entries),
        "SHARED_FACTORS": len(programs["shared_factorise"].results),
        "SEGMENT_ENTRIES": len(segment_entries),
        "FIRST_OWN": segment_blocks["segment_by_own"].first,
        "FIRST_AFTER": segment_blocks["segment_by_after"].first,
        "AHEAD_COLUMNS": sum(1 << index for index in ahead),
        "PULLS": len(ahead),
        "USES_TIME": int(casadi.depends_on(column(*equations, *terms), component.time)),
    }
    return Kernels(programs, sizes, shared_blocks | segment_blocks, Declarations.of(component))


def tangents(component: Component) -> dict[str, Program]:
    """What an FMU needs besides, for its directional derivatives. Call inside `tracing`."""
    a, width = _Arrangement(component), len(component.segments.unknowns)
    smooth_outputs = a.results["shared_outputs"][: len(component.outputs) + len(component.marks)]
    along = [] if a.question else a.results["segment_rates"][:width] + a.results["segment_outputs"]
    return {
        "shared_start_tangent": a.tangent([a.known], a.results["shared_start"]),
        "segment_start_tangent": a.tangent([a.known, a.local], a.results["segment_start"]),
        "shared_tangent": a.tangent([a.known, a.shared, a.sums, a.totals], a.results["shared_rates"] + smooth_outputs),
        "segment_tangent": a.tangent([a.known, a.shared, a.window, a.local], along),
    }
