"""How far two marches of one case differ, and what that says of their error."""

from dataclasses import dataclass

import numpy as np

from evapfmu.fmi.simulation import Array
from evapfmu.systems.channel.case import Case
from evapfmu.systems.channel.stepping import Pass

SLOWEST, FASTEST = 1.3, 3.0
"""Bounds on the factor by which the next doubling of the mesh is taken to cut an error.

Second order gives 4, but fog, a change of regime or a limiter can spoil it on the very next mesh. The lower bound is
for a front in flowing water.
"""


@dataclass(frozen=True)
class Errors:
    """Relative errors, with an entry for each quantity that is compared."""

    overall: Array
    """Of the total evaporated, of each series at its end, and of each series on average over its rows."""
    worst_row: Array
    """Of each series in its worst row."""

    def __add__(self, other: "Errors") -> "Errors":
        return Errors(self.overall + other.overall, self.worst_row + other.worst_row)

    def __mul__(self, factor: float) -> "Errors":
        return Errors(factor * self.overall, factor * self.worst_row)

    @property
    def size(self) -> float:
        """What the tolerance applies to."""
        return float(self.overall.max())


NONE = Errors(np.zeros(1), np.zeros(1))
UNKNOWN = Errors(np.full(1, np.nan), np.full(1, np.nan))


def _scales(case: Case, march: Pass) -> dict[str, float]:
    """What each series is set against. Evaporation and condensation do not cancel in it."""
    record = march.record
    gross = max(np.abs(record["evaporation_rate"]).mean(), np.abs(march.profiles["flux"]).mean() * case.area)
    solved = ["air_outlet_temperature"] * (case.shape.air != "given") + ["water_mean_temperature"]
    solved += ["water_outlet_temperature"] * (case.shape.water == "flowing")
    given = [case[key].values.ravel() for key in ("air.temperature", "water.temperature")]
    span = np.ptp(np.concatenate([*given, *(record[name] for name in solved)]))
    return {"evaporation_rate": max(gross, 1e-9 * case.area), **dict.fromkeys(solved, max(span, 1.0))}


def difference(case: Case, one: Pass, other: Pass) -> Errors:
    """In the evaporation and in the temperatures that are solved."""
    a, b, scales = one.record, other.record, _scales(case, one)
    rows = np.array([np.abs(a[name] - b[name]) / scale for name, scale in scales.items()])
    total = 0.0
    if case["duration"]:
        amount = max(abs(b.final("evaporated_mass")), scales["evaporation_rate"] * case["duration"] / 10)
        total = abs(a.final("evaporated_mass") - b.final("evaporated_mass")) / amount
    return Errors(np.concatenate([[total], rows[:, -1], rows.mean(axis=1)]), rows.max(axis=1))


def _remainder(first: Array, second: Array) -> Array:
    """The sum of all later differences, after these two.

    An error that changes sign makes two meshes agree by chance. So a difference counts as no less than second order
    would leave of the one before.
    """
    second = np.maximum(second, first / 4)
    factor = np.divide(first, second, out=np.full_like(first, FASTEST), where=second > 0)
    return second / (np.clip(factor, SLOWEST, FASTEST) - 1)


def richardson(case: Case, coarse: Pass, middle: Pass, fine: Pass) -> Errors:
    """The error of the finest of three meshes, each twice as fine as the one before."""
    first, second = difference(case, coarse, middle), difference(case, middle, fine)
    return Errors(_remainder(first.overall, second.overall), _remainder(first.worst_row, second.worst_row))
