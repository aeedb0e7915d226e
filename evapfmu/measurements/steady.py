"""Sorting the straight stretches of a log into steady states."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from evapfmu.inputs.measurements import Array
from evapfmu.measurements import stretches
from evapfmu.measurements.stretches import Rows, Slope, common_slope
from evapfmu.physics.constants import HOUR

SAME = {
    "water_temperature": (0.5, 0.0),
    "air_temperature": (1.0, 0.0),
    "dew_point": (1.0, 0.0),
    "wet_bulb": (1.0, 0.0),
    "relative_humidity": (0.03, 0.0),
    "humidity_ratio": (0.0, 0.06),
    "air_speed": (0.05, 0.1),
    "pressure": (2000.0, 0.0),
}
"""How far a condition may move within one state: an SI amount, or a share of its value if that is more."""
SAME_RATE = 0.05
FASTEST_DRIFT = 1.0 / HOUR
"""K/s of the water, beyond which a stretch is a warm-up and not a steady state."""
COARSEST = 0.1
"""The largest relative standard error of a rate that is reported."""


@dataclass
class State:
    """Stretches with the same conditions and the same rate."""

    stretches: list[Rows]
    slope: Slope
    conditions: dict[str, float]
    """Those of its longest stretch."""

    @property
    def rows(self) -> Rows:
        return np.sort(np.concatenate(self.stretches))

    def shares(self, conditions: Mapping[str, float]) -> bool:
        return all(abs(value - self.conditions[name]) <= allowance(name, value) for name, value in conditions.items())


def allowance(name: str, value: float) -> float:
    amount, share = SAME[name]
    return max(amount, share * abs(value))


def _change(values: Array, name: str) -> int | None:
    """Where a condition's mean moves by more than its allowance, and by more than its own scatter explains."""
    count, centred = len(values), values - values.mean()
    before = np.arange(1, count)
    step = np.cumsum(centred)[:-1] * count / (before * (count - before))
    explained = step**2 * before * (count - before) / count
    best = int(np.argmax(explained))
    significant = explained[best] > stretches.SIGNIFICANT * (centred @ centred - explained[best]) / count
    return best + 1 if significant and abs(step[best]) > allowance(name, values.mean()) else None


def condition_changes(conditions: Mapping[str, Array]) -> list[int]:
    """The readings at which some logged condition moves to another level."""
    found = []
    for name in conditions.keys() & SAME.keys():
        waiting = [(0, len(conditions[name]))]
        while waiting:
            start, end = waiting.pop()
            if end - start >= stretches.FEWEST_READINGS and (change := _change(conditions[name][start:end], name)):
                found.append(start + change)
                waiting += [(start, start + change), (start + change, end)]
    return found


def _drifts(time: Array, conditions: Mapping[str, Array], rows: Rows) -> bool:
    if "water_temperature" not in conditions:
        return False
    drift = common_slope(time, conditions["water_temperature"], [rows])
    return abs(drift.value) > FASTEST_DRIFT + 2 * drift.error


def _alike(state: State, slope: Slope, conditions: Mapping[str, float]) -> bool:
    apart = max(SAME_RATE * abs(state.slope.value), 4 * np.hypot(slope.error, state.slope.error))
    return abs(slope.value - state.slope.value) <= apart and state.shares(conditions)


def steady_states(
    time: Array, amount: Array, conditions: Mapping[str, Array], straight: list[Rows], shortest: float
) -> list[State]:
    """In order of time. `shortest` is how many seconds the stretches of a state must last together."""
    states: list[State] = []
    for rows in sorted(straight, key=len, reverse=True):
        if _drifts(time, conditions, rows):
            continue
        slope = common_slope(time, amount, [rows])
        means = {name: float(values[rows].mean()) for name, values in conditions.items() if name in SAME}
        if state := next((state for state in states if _alike(state, slope, means)), None):
            state.stretches.append(rows)
        else:
            states.append(State([rows], slope, means))
    for state in states:
        state.stretches.sort(key=lambda rows: rows[0])
        state.slope = common_slope(time, amount, state.stretches)
    kept = [
        state
        for state in states
        if sum(np.ptp(time[rows]) for rows in state.stretches) >= shortest
        and state.slope.error < COARSEST * abs(state.slope.value)
    ]
    return sorted(kept, key=lambda state: state.stretches[0][0])
