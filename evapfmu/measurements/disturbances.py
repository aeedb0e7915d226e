"""Finding where water was added to a vessel or taken from it, by refills, rain or draining."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from evapfmu.inputs.measurements import Array
from evapfmu.physics.constants import HOUR

DEW = 0.15 / HOUR
"""kg/(m² s), up to which a rise is dew or thermal expansion. A clear night's radiation condenses half of that."""
DEW_PER_PASCAL = 0.5e-3 / HOUR
"""The kg/(m² s) more for each Pa by which the air's vapour pressure exceeds the water's, as in a wind of 3 m/s."""
LONGEST_DEW = 6 * HOUR
"""s of dew that are allowed for between two readings, however far apart."""
LEAST_RAIN = 0.5
"""kg/m². A smaller rise counts only if it is sudden, since ripples and a gauge's drift give as much."""
FASTEST_EVAPORATION = 3.0 / HOUR
"""kg/(m² s), twice that of a pan on a desert afternoon."""
BEYOND_USUAL = 5.0
"""A fall is draining if it is faster than that, and this many times the fast rates of the log itself."""
SUDDEN = 0.5 * HOUR
"""s within which a refill is over, as far as the readings can show."""
CLOUDBURST = 25.0
"""kg/m² in that time, from which a longer rise is a refill too."""
LEAST_REFILL = 2.0
"""kg/m². A smaller sudden rise may as well be a shower."""
RECOVERY = 6 * HOUR
"""s within which a fast fall belongs to the rise beside it."""
QUIET = 0.05
"""kg/m² of noise that smoothing aims for."""
SPARSE = 6 * HOUR
"""s between readings, from which their scatter is that of the weather rather than of the gauge."""
SPARSE_NOISE = 0.2
"""kg/m² that such readings are taken to be good to."""
CLEAR = 7.0
"""Standard deviations by which a rise or a fall must stand out of the noise."""
GAP = 5.0
"""An interval is a gap if it is over an hour, and this many times the usual one."""

Mask = NDArray[np.bool_]
Kind = Literal["refill", "rain", "drain", "swing"]


class Disturbance(NamedTuple):
    kind: Kind
    """A refill is a sudden gain, and rain a gradual or small one. A swing is a rise and a fall that undo each other."""
    first: int
    last: int
    """The readings before and after it."""


class Smoothed(NamedTuple):
    values: Array
    noise: Array
    """Of each value. Wind makes it vary."""
    reach: int
    """The readings on each side that went into a value."""


def gaps(time: Array) -> Mask:
    """For each interval between readings."""
    intervals = np.diff(time)
    return intervals > max(GAP * float(np.median(intervals)), HOUR)


def knocks(time: Array, held: Array, spikes: Mask) -> Mask:
    """Those of the spikes after which the readings carry on as before, unlike the foot or the top of a rise."""
    good = np.flatnonzero(~spikes)
    after = np.clip(np.searchsorted(good, np.arange(len(held))), 1, len(good) - 1)
    change = np.abs(held[good[after]] - held[good[after - 1]])
    return spikes & (np.abs(held - np.interp(time, time[good], held[good])) > 2 * change)


def smoothed(time: Array, held: Array, deviation: float) -> Smoothed:
    """By a running median of at most an hour, which keeps steps sharp. It does not reach across gaps."""
    interval = float(np.median(np.diff(time)))
    if interval >= SPARSE:
        return Smoothed(held, np.full(len(held), min(deviation, SPARSE_NOISE)), 0)
    reach = int(min((deviation / QUIET) ** 2, HOUR / interval, len(held) / 40, 300) // 2)
    width, runs = 2 * reach + 1, np.split(held, 1 + np.flatnonzero(gaps(time)))
    values = np.concatenate([median_filter(run, size=width, mode="reflect") for run in runs])
    inside = np.concatenate([np.minimum(np.arange(len(run)), np.arange(len(run))[::-1]) >= reach for run in runs])
    roughness = 1.4826 * np.abs(np.diff(held, 2)) / math.sqrt(6)
    local = np.pad(median_filter(roughness, size=25, mode="mirror"), 1, mode="edge")
    left = np.minimum(1.25 / np.sqrt(np.where(inside, width, width / 2)), 1.0)  # the median's standard error
    return Smoothed(values, np.maximum(local, deviation) * left, reach)


def _climbs(values: Array, noise: Array) -> list[tuple[int, int]]:
    """The foot and the top of each rise that stands out of the noise. It ends where the values clearly turn."""
    found, heights, margins = [], values.tolist(), (CLEAR * noise).tolist()
    foot = top = 0
    for index, height in enumerate(heights):
        risen = heights[top] - heights[foot] > max(margins[foot], margins[top])
        if risen and height < heights[top] - margins[top] / 2:
            found.append((foot, top))
            foot = top = index
        elif height <= heights[foot]:
            foot = top = index
        elif height > heights[top]:
            top = index
    return found + [(foot, top)] * (heights[top] - heights[foot] > max(margins[foot], margins[top]))


def slow_gain(level: Smoothed, calm: Mask) -> float:
    """kg/m² of the clear rises in the `calm` intervals, which were too slow to tell from dew."""
    without_disturbances = np.append(0.0, np.cumsum(np.diff(level.values) * calm))
    climbs = _climbs(without_disturbances, level.noise)
    return float(sum(without_disturbances[top] - without_disturbances[foot] for foot, top in climbs))


def _is_sudden(time: Array, values: Array, reach: int) -> bool:
    """Whether most of a rise happens within `SUDDEN`, or from one reading to the next."""
    index = np.arange(len(time))
    ahead = np.maximum(np.searchsorted(time, time + SUDDEN, side="right") - 1, index + 1 + reach)
    return bool(
        (values[np.minimum(ahead, index[-1])] - values).max() >= min(0.8 * (values[-1] - values[0]), CLOUDBURST)
    )


def _gains(time: Array, level: Smoothed, condensing: Array) -> list[Disturbance]:
    intervals = np.diff(time)
    dew = DEW * np.minimum(intervals, LONGEST_DEW) + DEW_PER_PASCAL * condensing[1:] * intervals
    found = []
    for first, last in _climbs(level.values - np.append(0.0, np.cumsum(dew)), level.noise):
        rows = slice(first, last + 1)
        values = level.values[rows]
        sudden = _is_sudden(time[rows], values, level.reach)
        is_step = sudden and np.diff(values).max() > CLEAR * math.sqrt(2) * level.noise[rows].max()
        if (rise := values[-1] - values[0]) >= LEAST_RAIN or is_step:
            found.append(Disturbance("refill" if sudden and rise >= LEAST_REFILL else "rain", first, last))
    return found


def _fast_rate(time: Array, values: Array) -> float:
    """kg/(m² s) that the log's own loss stays below for nine tenths of the time."""
    stride = max(min(int(3 * HOUR / np.median(np.diff(time))), len(time) // 20), 1)
    return max(float(np.quantile(-np.diff(values[::stride]) / np.diff(time[::stride]), 0.9)), 0.0)


def _drains(time: Array, level: Smoothed, fastest: float) -> list[Disturbance]:
    return [
        Disturbance("drain", first, last)
        for first, last in _climbs(-level.values - fastest * time, level.noise)
        if level.values[first] - level.values[last] >= LEAST_RAIN
    ]


def _with_its_falls(gain: Disturbance, time: Array, level: Smoothed, fast: float) -> Disturbance:
    """A gain, together with a fast fall before or after it that undoes much of it.

    That is a gauge which dips and recovers, or water that overflows. The fall must not count as evaporation.
    """
    kind, first, last = gain
    start, end = np.searchsorted(time, [time[first] - RECOVERY, time[last] + RECOVERY], side="right")
    before, after = (level.values[rows] + fast * time[rows] for rows in (slice(start, first + 1), slice(last, end)))
    much = max((level.values[last] - level.values[first]) / 3, CLEAR / 2 * level.noise[first])
    if before.max() - before[-1] > much:
        first = int(start + before.argmax())
    if after[0] - after.min() > much:
        last += int(after.argmin())
    undone = (first, last) != gain[1:] and level.values[last] <= level.values[first] + CLEAR * level.noise[first]
    return Disturbance("swing" if undone else kind, first, last)


def _merged(found: list[Disturbance], time: Array, values: Array, fastest: float) -> list[Disturbance]:
    """Those that overlap become one, named by what they did together."""
    merged: list[Disturbance] = []
    for one in sorted(found, key=lambda one: one.first):
        if not merged or one.first >= merged[-1].last:
            merged.append(one)
            continue
        earlier = merged.pop()
        first, last = earlier.first, max(earlier.last, one.last)
        rise, kinds = values[last] - values[first], (earlier.kind, one.kind)
        kind: Kind = "drain" if rise < -fastest * (time[last] - time[first]) else "swing"
        if rise > 0 and {"refill", "rain"} & set(kinds):
            kind = "refill" if "refill" in kinds else "rain"
        merged.append(Disturbance(kind, first, last))
    return merged


def disturbances(time: Array, level: Smoothed, condensing: Array) -> list[Disturbance]:
    """In order of time. `level` is in kg/m², and `condensing` the Pa by which vapour is driven onto the water.

    Each is widened by the width of the smoothing, so that its ends are not the extremes of the noise. Rain is widened
    by a reading at least, since evaporation hides how it starts and ends.
    """
    fast = _fast_rate(time, level.values)
    fastest = max(FASTEST_EVAPORATION, BEYOND_USUAL * fast)
    found = [_with_its_falls(gain, time, level, fast) for gain in _gains(time, level, condensing)]
    widened = []
    for kind, first, last in found + _drains(time, level, fastest):
        margin = max(2 * level.reach, int(kind == "rain"))
        widened.append(Disturbance(kind, max(first - margin, 0), min(last + margin, len(time) - 1)))
    return _merged(widened, time, level.values, fastest)
