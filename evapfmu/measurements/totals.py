"""What a log lost to evaporation in all and on each day, whether or not its rate was ever steady."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapfmu.inputs.measurements import Array
from evapfmu.measurements.coefficients import Estimate
from evapfmu.measurements.disturbances import Disturbance, Mask, disturbances, gaps, slow_gain, smoothed
from evapfmu.physics.constants import DAY, HOUR

HOURS = 24
WHOLE = 0.95
"""The share of a day that makes it count as whole. A logger's last reading often falls just short."""
LEAST_IN_GAP = 0.5
"""The share of the usual loss that a gap must show. With less, it may hide a refill or rain."""


class Day(NamedTuple):
    """24 h, counted from the log's first reading. Amounts are in kg/m², and times in s."""

    start: float
    duration: float
    evaporated: float
    """Net of condensation."""
    added: float
    """By refills and rain, less what was drained."""
    estimated: float
    """The time for which the readings do not show the evaporation: disturbances and gaps."""

    @property
    def is_whole(self) -> bool:
        return self.duration >= WHOLE * DAY

    def as_dict(self) -> dict[str, float]:
        return {
            "start_s": self.start,
            "duration_s": self.duration,
            "evaporated_kg_m2": self.evaporated,
            "added_kg_m2": self.added,
            "estimated_s": self.estimated,
        }


class Event(NamedTuple):
    kind: str
    """That of a `Disturbance`, or "gap"."""
    start: float
    end: float
    added: float
    """kg/m²; negative for water that was drained."""

    def as_dict(self) -> dict[str, str | float]:
        return {"kind": self.kind, "start_s": self.start, "end_s": self.end, "added_kg_m2": self.added}


@dataclass(frozen=True)
class Totals:
    days: list[Day]
    """The last may be a part of a day."""
    events: list[Event]
    flux: Estimate
    """The mean in kg/(m² s) over the whole days, so that no time of day counts twice, or over a shorter log."""
    hourly_flux: Array
    """The mean in kg/(m² s) in each hour of the 24, with NaN where the readings never show it."""
    slow_gain: float
    """kg/m² by which the readings clearly rose outside the events. The totals are net of it."""

    @property
    def whole_days(self) -> list[Day]:
        return [day for day in self.days if day.is_whole]

    @property
    def evaporated(self) -> float:
        """Evaporation over the whole log in kg/m², net of condensation."""
        return sum(day.evaporated for day in self.days)

    def count(self, *kinds: str) -> int:
        return sum(event.kind in kinds for event in self.events)


class _Pieces:
    """The intervals between readings, cut again at each full hour."""

    def __init__(self, time: Array, falls: Array) -> None:
        self.gaps = gaps(time)
        edges = np.union1d(time, np.arange(time[0], time[-1], HOUR))
        hours = ((edges[:-1] + edges[1:]) / 2 - time[0]) // HOUR
        self.duration = np.diff(edges)
        self.interval = np.searchsorted(time, edges[:-1], side="right") - 1
        self.day, self.hour = np.divmod(hours.astype(int), HOURS)
        self.share = self.duration / np.diff(time)[self.interval]
        self.fall = self.share * falls[self.interval]

    def hourly_flux(self, intervals: Mask) -> Array:
        """The mean of these intervals in each hour of the day; NaN where they have none."""
        used = intervals[self.interval]
        lost, seconds = (np.bincount(self.hour[used], x[used], HOURS) for x in (self.fall, self.duration))
        return np.divide(lost, seconds, out=np.full(HOURS, np.nan), where=seconds > 0)

    def usual_loss(self, intervals: Mask, otherwise: float) -> Array:
        """What each piece would lose at the mean flux of its hour of the day. Gaps serve only for unread hours."""
        flux = self.hourly_flux(intervals & ~self.gaps)
        flux = np.where(np.isnan(flux), self.hourly_flux(intervals), flux)
        return np.nan_to_num(flux, nan=otherwise)[self.hour] * self.duration

    def by_interval(self, amounts: Array) -> Array:
        return np.asarray(np.bincount(self.interval, amounts), dtype=float)


def _gaps_hiding_gains(pieces: _Pieces, falls: Array, calm: Mask, noise: float) -> Mask:
    """Gaps across which far less was lost than at those hours on other days."""
    too_low = np.zeros(len(calm), dtype=bool)
    for gap in np.flatnonzero(pieces.gaps & calm):
        others = calm & (np.arange(len(calm)) != gap)
        usual = pieces.usual_loss(others, 0.0)[pieces.interval == gap].sum()
        too_low[gap] = falls[gap] < usual - (1 - LEAST_IN_GAP) * abs(usual) - 3 * noise
    return too_low


def _estimation_error(found: list[Disturbance], unknown: Array) -> float:
    """Each estimated loss may be wrong by its whole size. Rain damps evaporation every time, so those errors add."""
    in_rain = np.zeros(len(unknown), dtype=bool)
    for one in found:
        in_rain[one.first : one.last] |= one.kind == "rain"
    runs = np.cumsum(np.diff(unknown != 0, prepend=False))
    return math.hypot(unknown[in_rain].sum(), *np.bincount(runs, unknown * ~in_rain))


def _over_whole_days(days: list[Day], hourly_flux: Array) -> tuple[float, float]:
    """The loss and its seconds. A day that falls just short is completed at the flux with which the days end."""
    whole, shown = [day for day in days if day.is_whole], hourly_flux[np.isfinite(hourly_flux)]
    amount, seconds = sum(day.evaporated for day in whole or days), sum(day.duration for day in whole or days)
    if not whole or not len(shown):
        return amount, seconds
    return amount + float(shown[-1]) * (len(whole) * DAY - seconds), len(whole) * DAY


def totals(time: Array, held: Array, deviation: float, condensing: Array, relative_error: float) -> Totals:
    """`held` and its noise `deviation` are in kg/m², and `relative_error` is the instruments' 95 % bound on them.

    While water is added or drained, evaporation is taken to be what it is at that hour on the other days.
    """
    level = smoothed(time, held, deviation)
    found = disturbances(time, level, condensing)
    intervals, falls = np.diff(time), -np.diff(level.values)
    pieces, calm = _Pieces(time, falls), np.ones(len(falls), dtype=bool)
    for one in found:
        calm[one.first : one.last] = False
    spans: list[tuple[str, int, int]] = [*found]
    spans += [("gap", gap, gap + 1) for gap in np.flatnonzero(pieces.gaps & calm).tolist()]
    known = calm & ~_gaps_hiding_gains(pieces, falls, calm, deviation)

    mean = falls[known].sum() / intervals[known].sum() if known.any() else 0.0
    usual = pieces.usual_loss(known, mean)
    usual_falls = pieces.by_interval(usual)
    lost = np.where(known, falls, usual_falls)
    # Each interval's loss is spread over its hours as the usual one is, which matters where a gap crosses days.
    evaporated = usual + pieces.share * (lost - usual_falls)[pieces.interval]
    added = pieces.share * (lost - falls)[pieces.interval]
    estimated = pieces.duration * (pieces.gaps | ~known)[pieces.interval]
    sums = zip(
        *(np.bincount(pieces.day, x).tolist() for x in (pieces.duration, evaporated, added, estimated)), strict=True
    )
    days = [Day(float(time[0]) + index * DAY, *row) for index, row in enumerate(sums)]

    hourly_flux = pieces.hourly_flux(known & ~pieces.gaps)
    amount, seconds = _over_whole_days(days, hourly_flux)
    ends = np.flatnonzero(np.diff(known, prepend=False, append=False))
    by_noise = 2 * math.hypot(*level.noise[ends])
    error = math.hypot(by_noise, _estimation_error(found, lost * ~known), relative_error * amount)
    events = [
        Event(kind, float(time[first]), float(time[last]), float((lost - falls)[first:last].sum()))
        for kind, first, last in sorted(spans, key=lambda span: span[1])
    ]
    return Totals(days, events, Estimate(amount / seconds, error / seconds), hourly_flux, slow_gain(level, known))
