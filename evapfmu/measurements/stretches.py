"""Finding the straight stretches of a noisy series, between its jumps and bends."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from evapfmu.inputs.measurements import Array

Rows = NDArray[np.int_]
"""The indices of one stretch."""

FEWEST_READINGS = 8
OUTLYING = 6.0
"""Standard deviations of the noise beyond which a reading is a spike, or a step a jump."""
SIGNIFICANT = 30.0
"""Variances by which a second line must lower the sum of squares. Noise alone does that under once in 1,000 logs."""
STRAIGHT = 0.002
"""A stretch that stays within this share of its own change from one line is straight, however clean the signal."""
MARGIN = 0.03
"""The share of a stretch that is dropped at each cut."""


class Slope(NamedTuple):
    value: float
    error: float
    """The standard error."""
    r2: float
    freedom: int


def noise(time: Array, values: Array) -> float:
    """The standard deviation of one reading, from how far each lies off the line through its neighbours."""
    weight = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    off = values[1:-1] - values[:-2] - weight * (values[2:] - values[:-2])
    random = 1.4826 * np.median(np.abs(off) / np.sqrt(1 + weight**2 + (1 - weight) ** 2))
    steps = np.abs(np.diff(values))
    # A display that often repeats itself hides its noise in the rounding of its last digit.
    rounding = np.median(steps[steps > 0]) / math.sqrt(12) if 0.1 < np.mean(steps == 0) < 1 else 0.0
    if not rounding and random < 1e-9 * np.ptp(values) and len(levels := np.unique(np.round(steps, 12))) > 1:
        rounding = min(np.diff(levels).min(), np.median(steps)) / math.sqrt(12)
    return float(max(random, rounding, 1e-9 * np.ptp(values), 1e-30))


def _line(time: Array, values: Array) -> tuple[float, Array]:
    """The slope of the best line, and the residuals."""
    time, values = time - time.mean(), values - values.mean()
    slope = float(time @ values / (time @ time))
    return slope, values - slope * time


def _running_squares(time: Array, values: Array) -> Array:
    """The residual sum of squares of a line through the first 3, 4, ... points."""
    time = time - time[0]
    count = np.arange(1, len(time) + 1)
    t, y, tt, ty, yy = (np.cumsum(x) for x in (time, values, time * time, time * values, values * values))
    return (yy - y * y / count)[2:] - (ty - t * y / count)[2:] ** 2 / (tt - t * t / count)[2:]


def _bend(time: Array, values: Array, deviation: float) -> int | None:
    """Where a second line should start, if one line will not do."""
    slope, residuals = _line(time, values)
    if np.abs(residuals).max() <= STRAIGHT * abs(slope) * np.ptp(time):
        return None
    two = _running_squares(time, residuals)[:-3] + _running_squares(time[::-1], residuals[::-1])[:-3][::-1]
    best = int(np.argmin(two))
    return best + 3 if residuals @ residuals - two[best] > SIGNIFICANT * deviation**2 else None


def _local_rate(time: Array, values: Array) -> Array:
    return median_filter(np.diff(values) / np.diff(time), size=31, mode="reflect")


def spikes(time: Array, values: Array, deviation: float) -> NDArray[np.bool_]:
    """Readings that leave their neighbours and come back, as when the balance is knocked."""
    level = values - np.append(0.0, np.cumsum(_local_rate(time, values) * np.diff(time)))
    return np.abs(level - median_filter(level, size=5, mode="nearest")) > OUTLYING * deviation


def jumps(time: Array, values: Array, deviation: float) -> Rows:
    """The first reading after each step that the rate around it does not explain."""
    expected = _local_rate(time, values) * np.diff(time)
    return 1 + np.flatnonzero(
        np.abs(np.diff(values) - expected) > OUTLYING * math.sqrt(2) * deviation + np.abs(expected) / 2
    )


def _split(time: Array, values: Array, deviation: float, breaks: Sequence[int]) -> list[Rows]:
    fewest = min(max(len(time) // 10, 4), FEWEST_READINGS)  # a log that was read by hand has few to spare
    found, waiting = [], list(pairwise(sorted({0, *breaks, len(time)})))
    while waiting:
        start, end = waiting.pop()
        if end - start >= 6 and (bend := _bend(time[start:end], values[start:end], deviation)):
            waiting += [(start, start + bend), (start + bend, end)]
        elif end - start >= fewest:
            found.append(np.arange(start, end))
    return sorted(found, key=lambda rows: rows[0])


def _persistence(residuals: Array) -> float:
    """The factor on the variance of a mean where each residual resembles the one before."""
    squares = residuals @ residuals
    likeness = min(max(float(residuals[1:] @ residuals[:-1] / squares), 0.0), 0.99) if squares else 0.0
    return float((1 + likeness) / (1 - likeness))


def _trimmed(rows: Rows, total: int) -> Rows:
    """Without the ends at a cut, where the noise may hide the start or the tail of a refill."""
    margin = int(MARGIN * len(rows))
    return rows[margin * (rows[0] > 0) : len(rows) - margin * (rows[-1] < total - 1)]


def straight_stretches(time: Array, values: Array, deviation: float, breaks: Sequence[int]) -> list[Rows]:
    """In order of time. None of them runs across one of `breaks`.

    Noise that wanders looks like bends. So the typical stretch of one pass sets the noise for the next.
    """
    deviation /= math.sqrt(max(np.mean(np.diff(values) != 0), 1e-6))  # repeated readings are one reading
    found = _split(time, values, deviation, breaks)
    for _ in range(3):
        residuals = [_line(time[rows], values[rows])[1] for rows in found]
        wander = [math.sqrt(part.var() * _persistence(part)) for part in residuals]
        typical = float(np.median(np.repeat(wander, list(map(len, found))))) if found else 0.0
        if typical < 1.2 * deviation:
            break
        deviation = typical
        found = _split(time, values, deviation, breaks)
    return [_trimmed(rows, len(time)) for rows in found]


def common_slope(time: Array, values: Array, stretches: Sequence[Rows]) -> Slope:
    """One slope for several stretches, each with its own offset.

    The error is widened where neighbouring residuals resemble each other, and where the stretches disagree.
    """
    times = [time[rows] - time[rows].mean() for rows in stretches]
    levels = [values[rows] - values[rows].mean() for rows in stretches]
    weights = np.array([t @ t for t in times])
    own = np.array([t @ y for t, y in zip(times, levels, strict=True)]) / weights
    slope = float(weights @ own / weights.sum())
    residuals = np.concatenate([y - slope * t for t, y in zip(times, levels, strict=True)])
    squares, freedom = float(residuals @ residuals), len(residuals) - len(stretches) - 1
    variance = squares / freedom * _persistence(residuals)
    if len(stretches) > 1:
        variance = max(variance, weights @ (own - slope) ** 2 / (len(stretches) - 1))
    total = float(sum(y @ y for y in levels))
    return Slope(slope, math.sqrt(variance / weights.sum()), 1 - squares / total if total else 0.0, freedom)
