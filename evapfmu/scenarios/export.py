"""What an FMU is built from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.simulation import Array, Ramps


@dataclass(frozen=True)
class Export:
    compiled: Compiled
    values: Mapping[str, float | Array]
    """Of each parameter and input, by FMU name."""
    stop_time: float
    step: float
    """s, both for the default experiment."""
    segments: int = 0
    table: dict[str, Array] = field(default_factory=dict)
    """The scenario's inputs against `time`. A time that comes twice is a step."""
    followers: dict[str, list[str]] = field(default_factory=dict)
    """For a parameter, those whose defaults were worked out from it."""
    tabled: tuple[str, ...] = ()
    """The keys that the user gave as tables in time."""
    warnings: Sequence[str] = ()
    """About the scenario, and the weather in `table`."""


def ramp_table(ends: Array, inputs: Ramps) -> dict[str, Array]:
    """Inputs that are linear in each interval, as a table with a row for either end of each."""
    starts = np.append(0.0, ends[:-1])
    table, last = {"time": np.column_stack([starts, ends]).ravel()}, inputs(ends, "left")
    for port, rows in inputs(starts, "right").items():
        both = np.stack([rows, last[port]], axis=1).reshape(2 * len(ends), -1)
        table |= {port if rows.ndim == 1 else f"{port}_{index + 1}": series for index, series in enumerate(both.T)}
    return table


def input_csv(table: Mapping[str, Array]) -> str:
    rows = (",".join(f"{value:.12g}" for value in row) for row in zip(*table.values(), strict=True))
    return "\n".join([",".join(f'"{name}"' for name in table), *rows]) + "\n"
