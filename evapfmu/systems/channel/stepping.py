"""One march of a case on one mesh."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evapfmu.fmi.simulation import Array, Record, Simulation
from evapfmu.systems.channel.case import Case

CELLS_AT_ONCE = 200_000
"""Intervals times segments whose inputs are in memory together."""
CELLS_IN_A_CALL = 5000
"""Segments times rows. Only between calls can Ctrl-C get through, or the run move to compiled equations."""


@dataclass(frozen=True)
class Pass:
    segments: int
    record: Record
    profile_time: Array
    profiles: dict[str, Array]
    """By name: `profile_time` by segments."""


def _rows(inputs: dict[str, Array], piece: slice) -> dict[str, Array]:
    return {name: rows[piece] for name, rows in inputs.items()}


def march_once(case: Case, segments: int, tolerance: float, longest_step: float = 0.0, profiles: int = 1) -> Pass:
    """`profiles` is at how many of the output times, spread evenly up to the last, every segment is recorded."""
    simulation = Simulation(
        case.compiled, case.start_values(segments), segments=segments, tolerance=tolerance, longest_step=longest_step
    )
    outputs, ends = np.append(0.0, case.output_times()), case.interval_ends()
    starts, wanted = np.append(0.0, ends[:-1]), np.isin(ends, outputs)
    pauses = outputs[np.unique(np.linspace(len(outputs) - 1, 0, profiles).round().astype(int))]
    rows_at_once = min(max(CELLS_AT_ONCE // segments, 1), 2000)
    ramps = any(table.varies_in_time for table in case.tables.values())

    stops = set(np.searchsorted(ends, pauses, side="right").tolist())
    snapshots = [simulation.profiles()] if 0 in stops else []
    for first in range(0, max(stops), rows_at_once):
        last = min(first + rows_at_once, max(stops))
        begin = case.inputs(starts[first:last], segments) if ramps else {}
        end = case.inputs(ends[first:last], segments, "left") if ramps else {}
        calls = range(first, last, max(CELLS_IN_A_CALL // segments, 1))
        for low, high in pairwise(sorted({*calls, last, *(stop for stop in stops if first < stop < last)})):
            piece = slice(low - first, high - first)
            simulation.advance(ends[low:high], _rows(begin, piece), _rows(end, piece) or None, wanted[low:high])
            if high in stops:
                snapshots.append(simulation.profiles())
    along = {name.removeprefix("local_"): np.array([snapshot[name] for snapshot in snapshots]) for name in snapshots[0]}
    return Pass(segments, simulation.record(), pauses, along)
