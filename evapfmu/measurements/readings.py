"""The columns of a log, made ready for finding its steady states."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from evapfmu.errors import InputError
from evapfmu.inputs.measurements import Array, Columns
from evapfmu.measurements import stretches
from evapfmu.measurements.steady import SAME, allowance

AMOUNTS = ("mass", "level", "evaporated")
LONGEST_GAP = 0.25
"""The share of a log that a condition may miss at a stretch without a warning."""


@dataclass(frozen=True)
class Readings:
    reads: str
    """One of `AMOUNTS`."""
    time: Array
    values: Array
    conditions: dict[str, Array]
    """The other columns at those times."""
    warnings: list[str]
    notes: list[str]


def _glitches(name: str, values: Array) -> NDArray[np.bool_]:
    """Values that leave their neighbours far behind, as a sensor's error code does."""
    if name not in SAME or name == "air_speed" or len(values) < stretches.FEWEST_READINGS:  # gusts are real
        return np.zeros(len(values), dtype=bool)
    off = np.abs(values - median_filter(values, size=7, mode="mirror"))
    scatter = float(np.median(np.abs(np.diff(values))))
    return off > max(stretches.OUTLYING * scatter, 4 * allowance(name, float(np.median(values))))


def readings_of(columns: Columns, seconds: Array) -> Readings:
    """The rows that have an amount. A condition is interpolated across its blanks and glitches."""
    path, values = columns.table.path, columns.values
    kinds = [name for name in AMOUNTS if name in values]
    if len(kinds) != 1:
        raise InputError(f"{path} must have one of the columns mass, level and evaporated. It has {len(kinds)}.")
    there = ~np.isnan(values[kinds[0]])
    if there.sum() < stretches.FEWEST_READINGS:
        raise InputError(f"{path} has {there.sum()} readings, and needs at least {stretches.FEWEST_READINGS}.")
    time, conditions, warnings, notes = seconds[there], {}, [], []
    for name, column in values.items():
        known = np.flatnonzero(~np.isnan(column))
        if name in AMOUNTS or not len(known):
            continue
        if (wrong := _glitches(name, column[known])).any():
            notes.append(f"Values of {name} left out as spikes: {wrong.sum()}.")
        known = known[~wrong]
        conditions[name] = np.interp(time, seconds[known], column[known])
        gap = np.diff([0, *np.searchsorted(time, seconds[known]), len(time)]).max() / len(time)
        if gap > LONGEST_GAP:
            warnings.append(
                f"The {name} is missing for {100 * gap:.0f} % of the readings in a row, and is taken from the nearest "
                "values. The uncertainties do not include that."
            )
    return Readings(kinds[0], time, values[kinds[0]][there], conditions, warnings, notes)
