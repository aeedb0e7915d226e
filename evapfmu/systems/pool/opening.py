"""When a pool is open."""

import numpy as np
from numpy.typing import NDArray

from evapfmu import units
from evapfmu.inputs.counts import Counts
from evapfmu.inputs.dates import Times, weekday
from evapfmu.physics.constants import DAY, HOUR
from evapfmu.variables import ASSUMED, Section, declare, setting


class Opening(Section, table="opening"):
    weekdays = setting("07:00-21:00", "hours", 'Such as "07:00-12:00, 15:00-21:00", or "closed"', ASSUMED)
    weekends = setting(
        lambda values: values["opening.weekdays"].text, "hours", "Saturdays and Sundays", "As on weekdays"
    )
    closed = setting([], "dates", 'Holidays and closures, such as ["12-25", "08-01 to 08-21"], or a table of dates')
    season = setting(
        ["01-01 to 12-31"], "dates", "Outside these dates the pool is closed and its plant is off", ASSUMED
    )
    preheat = declare(
        3 * DAY,
        units.SECOND,
        "How long before the season the plant starts",
        (0.0, 60 * DAY),
        ASSUMED,
        usual=(HOUR, 60 * DAY),
        form="optional",
    )


def _in_hours(opening: Opening, times: Times) -> NDArray[np.bool_]:
    return np.where(weekday(times) >= 5, opening.weekends.covers(times), opening.weekdays.covers(times))


def is_open(opening: Opening, times: Times) -> NDArray[np.bool_]:
    return _in_hours(opening, times) & opening.season.covers(times) & ~opening.closed.covers(times)


def timetable_warnings(name: str, counts: Counts, opening: Opening) -> list[str]:
    """A timetable without dates counts only in the opening hours, which may drop a lesson that it lists."""
    if not counts.is_timetable or counts.dated:
        return []
    week = np.arange("2001-01-01", "2001-01-08", dtype="datetime64[m]").astype("datetime64[s]")
    is_out = ~_in_hours(opening, week)
    if counts.period == DAY:  # it holds on the days that the pool opens, at times when it opens on any of them
        is_out = np.tile(is_out.reshape(7, -1).all(axis=0), 7)
    dropped = week[is_out & (counts.at(week) > 0)]
    return [
        f"{name} has bathers at {first.item():{'%H:%M' if counts.period == DAY else '%H:%M on %As'}}, outside the "
        "opening hours, and they are not counted. Widen opening.weekdays or opening.weekends."
        for first in dropped[:1]
    ]
