"""What every reader of weather is given, and what it returns."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from evapfmu import units
from evapfmu.errors import InputError
from evapfmu.inputs.cells import Row
from evapfmu.inputs.dates import Times
from evapfmu.inputs.quantities import conversion
from evapfmu.inputs.weather_columns import COLUMNS, Array, Location, Origin, Remark
from evapfmu.inputs.weather_rain import RainRecord
from evapfmu.physics.constants import HOUR, ZERO_CELSIUS

Lines = NDArray[np.int64]
"""The number in the file of each row's line."""
CALENDAR_YEARS = range(2001, 2029)
"""They hold each of the 14 calendars that there are."""
FORMATS_UNITS = {
    units.TEMPERATURE: dict.fromkeys(("°C", "C"), (1.0, ZERO_CELSIUS)),
    units.PASCAL: dict.fromkeys(("hPa", "mbar"), (100.0, 0.0)),
    units.METRE: {"mm": (1e-3, 0.0)},
    units.ONE: {"tenths": (0.1, 0.0), "okta": (0.125, 0.0)},
}
"""Those of EPW and TMY3 that would need pint, whose start takes three times as long as reading a year."""


def to_si(text: str, unit: units.Unit) -> tuple[float, float]:
    """Factor and offset."""
    return FORMATS_UNITS.get(unit, {}).get(text) or conversion(text, unit)


@dataclass(frozen=True)
class Field:
    """One of our columns as a format has it."""

    name: str
    title: str
    unit: str
    scale: float = 1.0
    """0.1 for a format that counts tenths of its unit."""

    def si(self, numbers: Array) -> Array:
        factor, offset = to_si(self.unit, COLUMNS[self.name].unit)
        return numbers * self.scale * factor + offset


@dataclass(frozen=True)
class Parsed:
    """Evenly spaced rows in SI units, still on the file's clock."""

    location: Location
    start: np.datetime64
    step: float
    columns: dict[str, Array]
    lines: Lines
    origin: Origin
    rain: RainRecord = field(default_factory=RainRecord)
    clock: float | None = None
    """Hours that `start` is ahead of UTC, if the file says so apart from the site's zone."""
    is_typical: bool = False
    """Whether it is a year put together from others, whose end leads into its start."""

    def with_remarks(self, *remarks: Remark) -> "Parsed":
        return replace(self, origin=replace(self.origin, remarks=[*self.origin.remarks, *remarks]))


def possible_site(name: str, cells: Sequence[object]) -> Location | None:
    """From latitude, longitude, time zone and altitude. Of these, the last two may be None."""
    try:
        latitude, longitude, zone, altitude = (
            None if cell is None else float(str(cell).replace(",", ".")) for cell in cells
        )
    except ValueError:
        return None
    if latitude is None or longitude is None or not (abs(latitude) <= 90 and abs(longitude) <= 360):
        return None
    if not (abs(zone or 0) <= 14 and -1000 <= (altitude or 0) <= 9000):
        return None
    return Location(name.strip(), latitude, longitude - 360 * (longitude > 180), zone, altitude)


def site(path: Path, name: str, cells: Sequence[object]) -> Location:
    if location := possible_site(name, cells):
        return location
    raise InputError(f"{path}: its header gives no possible latitude, longitude, time zone and altitude.")


def need_cells(path: Path, rows: Sequence[Row], least: int) -> None:
    if not rows:
        raise InputError(f"{path} has a header but no rows of weather.")
    usual = max(least, int(np.median([len(cells) for _, cells in rows])))
    for line, cells in rows:
        if len(cells) < least or any(map(str.strip, cells[usual + 1 :])):
            raise InputError(
                f"{path}, line {line}: {len(cells)} fields where {usual} are expected. Is the file cut off?"
            )


def month_day_hour(times: Times) -> tuple[Array, Array, Array]:
    """The hour counts from 0, with its fraction."""
    days, months = times.astype("datetime64[D]"), times.astype("datetime64[M]")
    return months.astype(int) % 12 + 1.0, (days - months).astype(int) + 1.0, (times - days) / np.timedelta64(1, "h")


def typical_calendar(
    path: Path, lines: Lines, date: Sequence[Array], weekday: int | None = None
) -> tuple[np.datetime64, float]:
    """The start and step of rows with a month, a day and an hour from 1 to 24. Typical years mix their years.

    The year is chosen so that a leap day and the first weekday fall as in the file.
    """
    month, day, hour = date
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour >= 0) & (hour <= 24)
    for wrong in np.flatnonzero(~valid):
        raise InputError(f"{path}, line {lines[wrong]}: the month, day or hour is impossible.")
    changes = np.flatnonzero(np.diff(hour)) + 1
    per_hour = int(np.median(np.diff(changes, prepend=0))) if len(changes) else len(hour)
    hours = hour - (hour.min() > 0)  # some converters count from 0 to 23
    agreeing: list[tuple[int, bool, int, np.datetime64]] = []
    for year in CALENDAR_YEARS:
        if int(day[0]) > calendar.monthrange(year, int(month[0]))[1]:
            continue
        start = np.datetime64(f"{year}-{int(month[0]):02}-{int(day[0]):02}", "h") + int(hours[0])
        expected = month_day_hour(start + np.arange(len(hour)) // per_hour)
        same = (expected[0] == month) & (expected[1] == day) & (expected[2] == hours)
        on_weekday = weekday is None or calendar.weekday(year, int(month[0]), int(day[0])) == weekday
        agreeing.append((int(np.append(same, False).argmin()), on_weekday, -year, start))
        if same.all() and on_weekday:
            break
    row, _, _, best = max(agreeing, default=(0, False, 0, np.datetime64("NaT")))
    if row < len(hour):
        raise InputError(
            f"{path}, line {lines[row]}: this row does not follow the one before. Is one missing or doubled?"
        )
    return best.astype("datetime64[s]"), HOUR / per_hour
