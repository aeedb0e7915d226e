"""The time of a table's rows, which may stand in one column, in a date and a clock, or in year, month, day and hour."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from evapfmu.errors import InputError
from evapfmu.inputs.cells import is_number
from evapfmu.inputs.clocks import clock_seconds, clock_span, clock_text, elapsed_seconds
from evapfmu.inputs.column_map import CALENDAR_PARTS, spellings
from evapfmu.inputs.dates import (
    COMPACT_HOUR,
    Array,
    Stamps,
    as_duration,
    calendar_days,
    is_date,
    named_offset,
    parse_stamps,
)
from evapfmu.inputs.table_rows import ROWS_LOOKED_AT
from evapfmu.physics.constants import DAY, HOUR

if TYPE_CHECKING:
    from evapfmu.inputs.tables import Table

TIME_NAMES = ("time", "timestamp", "datetime", "date")
TIME_ALIASES = {
    "date": ("datum", "fecha"),
    "time": ("zeit", "uhrzeit", "zeitstempel", "heure", "horodatage", "hora", "tijd"),
}
ELAPSED_UNITS = ("ms", "s", "sec", "seconds", "min", "minutes", "d", "days")
PART_LIMITS = {"year": 9999, "month": 12, "day": 31, "hour": 24, "minute": 60, "second": 60}

TimeColumns = Mapping[str, int]
"""Columns by the part of the time that they hold: `time` alone, `date` and `time`, or `year`, `month` and so on."""


def _without_midnight(date: str) -> str:
    return re.sub(r"[ T]0?0:00(:00(\.0+)?)?$", "", date) if ":" in date else date


def _has_clock(table: "Table", column: int) -> bool:
    """Whether a column of dates gives the time of day as well."""
    cells = islice(table.store.each(column), ROWS_LOOKED_AT)
    return any(re.search(r"\d:\d\d|^\d{9}", _without_midnight(cell)) for cell in cells)


def _has_date(table: "Table", column: int) -> bool:
    return is_date(table.first(column)) or bool(re.fullmatch(r"\d{9,}(\.\d+)?", table.first(column)))


def _with_date(table: "Table", date: int, clock: int | None) -> dict[str, int]:
    clock = table.find("hour") if clock is None else clock
    if clock is None or _has_clock(table, date):
        return {"time": date}
    minute = table.find("minute") if table.first(clock).isdigit() else None
    return {"date": date, "time": clock} | ({} if minute is None else {"minute": minute})


def _in_parts(table: "Table") -> dict[str, int]:
    """Empty unless there are a year, a month and a day."""
    if not all(map(table.candidates, CALENDAR_PARTS[:3])):
        return {}
    parts = {part: column for part in CALENDAR_PARTS if (column := table.find(part)) is not None}
    clock = None if "hour" in parts else table.find("time")
    return parts | ({} if clock is None else {"hour": clock})


def time_columns(table: "Table", names: tuple[str, ...] = TIME_NAMES) -> dict[str, int]:
    """Empty if the table has no time. `names` are what a column may be called that holds all of it."""
    mapped = {name for name, title in table.mapping.titles if title}
    if mapped & {"year", "month"}:
        if not (parts := _in_parts(table)):
            raise InputError(f"{table.path}: a time in parts needs columns for the year, the month and the day.")
        return parts
    date = table.find("date")
    if date is not None and "date" in mapped:
        clocks = (name for name in names if name != "date" and (name in mapped or name not in TIME_NAMES))
        clock = table.find("time", *clocks)
        return _with_date(table, date, clock)
    other = table.find(*(name for name in names if name != "date"))
    if other is not None and _has_date(table, other):
        return {"time": other}
    if date is not None:
        return _with_date(table, date, other)
    if not (other is not None and "time" in mapped and is_number(table.first(other))) and (parts := _in_parts(table)):
        return parts
    if other is not None:
        return {"time": other}
    return {"time": 0} if is_date(table.first(0)) and 0 not in table.meanings else {}


@lru_cache(maxsize=4096)
def _plain_span(cell: str) -> str:
    """In a column of its own, '09:00-10:00' is a span. Only after seconds does an offset from UTC stand there."""
    span = None if re.search(r":\d\d:[\d.]+\s*-[\d:]{2,5}$", cell) else clock_span(cell)
    return cell if span is None else " to ".join(map(clock_text, span))


def _clocks(table: "Table", columns: TimeColumns, name: str) -> Iterator[str]:
    """A column of clock times, of whole hours, of HHMM, or of a spreadsheet's fractions of a day."""
    column = columns[name]
    cells = table.store.each(column)
    is_numeric = re.fullmatch(r"\d{1,4}|[01][.,]\d{3,}|0[.,]\d", table.first(column))
    if not is_numeric or any(table.store.holds(column, mark) for mark in ":-"):
        return map(_plain_span, cells)
    numbers = table.numbers(column)
    for row in np.flatnonzero(np.isnan(numbers)):
        raise table.fail(row, column, "the cell is empty")
    if 24 < numbers.max() < 100 or table.unit(column).lower() in ELAPSED_UNITS:
        raise table.fail(0, column, 'beside a date, this must be a time of day. If it is elapsed time, map date = ""')
    if numbers.max() > 24:
        return (f"{cell.zfill(4)[:-2]}:{cell.zfill(4)[-2:]}" for cell in cells)
    is_fraction = numbers.max() <= 1 and (numbers % 1).any()
    seconds = numbers * (DAY if is_fraction else HOUR)
    seconds += sum(
        table.numbers(columns[part]) * size for part, size in (("minute", 60), ("second", 1)) if part in columns
    )
    return (clock_text(second) if second >= 0 else "?" for second in np.rint(seconds).tolist())


def _from_parts(table: "Table", columns: TimeColumns) -> Stamps:
    parts = {}
    for name, column in columns.items():
        parts[name] = values = table.numbers(column)
        wrong = ~((values >= 0) & (values <= PART_LIMITS[name])) | ((values % 1 != 0) & (name in CALENDAR_PARTS[:3]))
        for row in np.flatnonzero(wrong):
            raise table.fail(row, column, f"there is no such {name}")
    days = calendar_days(parts["year"], parts["month"], parts["day"])
    for row in np.flatnonzero(np.isnat(days)):
        raise table.fail(row, columns["day"], "there is no such date")
    return Stamps(
        days + as_duration(HOUR * parts.get("hour", 0) + 60 * parts.get("minute", 0) + parts.get("second", 0))
    )


def _texts(table: "Table", columns: TimeColumns) -> Iterator[str]:
    if "year" in columns:
        dates = map("-".join, zip(*(table.store.each(columns[part]) for part in CALENDAR_PARTS[:3]), strict=True))
        return map(" ".join, zip(dates, table.store.each(columns["hour"]), strict=True))
    if "date" not in columns:
        return table.store.each(columns["time"])
    dates = map(_without_midnight, table.store.each(columns["date"]))
    if re.fullmatch(r"\d{5}", table.first(columns["date"])):  # a spreadsheet's day numbers
        dates = map(str, _parsed(table, {"time": columns["date"]}, "", False).times.astype("datetime64[D]"))
    return map(" ".join, zip(dates, _clocks(table, columns, "time"), strict=True))


def _parsed(table: "Table", columns: TimeColumns, order: str, timetable: bool) -> Stamps:
    first = next(iter(columns.values()))
    return parse_stamps(
        lambda: _texts(table, columns), order, lambda row, cause: table.fail(row, first, cause), timetable
    )


def _in_zone(table: "Table", column: int, stamps: Stamps, zone: str) -> Stamps:
    """Local times in a zone such as Europe/Berlin. The hour that comes twice in autumn is told by the order of rows."""
    try:
        clock = ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"{table.path}, column '{table.header[column]}': there is no time zone '{zone}'.") from None
    quarters, places = np.unique(stamps.times.astype("datetime64[15m]"), return_inverse=True)
    moments: list[datetime] = quarters.astype("datetime64[s]").tolist()
    first, second = (
        np.array([clock.utcoffset(moment.replace(fold=fold)) for moment in moments], "timedelta64[s]").astype(float)
        for fold in (0, 1)
    )
    times = stamps.times if stamps.times[0] <= stamps.times[-1] else stamps.times[::-1]
    again = np.append(False, times[1:] <= np.maximum.accumulate(times)[:-1])
    return replace(
        stamps, offsets=np.where(again if times is stamps.times else again[::-1], second[places], first[places])
    )


def read_stamps(table: "Table", columns: TimeColumns, order: str, timetable: bool) -> Stamps:
    """With the offset from UTC that the cells, or else the header or the mapping, state."""
    in_parts = "year" in columns and not ("hour" in columns and ":" in table.first(columns["hour"]))
    stamps = (
        _from_parts(table, columns)
        if in_parts
        else _parsed(table, columns, "ymd" if "year" in columns else order, timetable)
    )
    for column in columns.values() if stamps.offsets is None else ():
        unit = table.unit(column)
        if re.fullmatch(r"(Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/+-]+", unit):
            return _in_zone(table, column, stamps, unit)
        for offset in (named_offset(unit), named_offset(table.header[column])):
            if offset is not None:
                return replace(stamps, offsets=np.full(len(table), offset))
    return stamps


def _clock_readings(table: "Table", column: int, cells: list[str]) -> Array:
    """Times of day, which start again at midnight, or durations, which run on past 24 hours."""
    unit = re.sub(r"(.)\1", r"\1", table.unit(column).lower())
    is_short = cells[0].count(":") == 1
    if in_minutes := is_short and unit in ("m:s", "min:s", "min:sec"):
        matches = (re.fullmatch(r"(\d{1,7}):([0-5]\d(?:\.\d+)?)", cell.replace(",", ".")) for cell in cells)
        values = [60 * int(match[1]) + float(match[2]) if match else None for match in matches]
    else:
        values = [clock_seconds(cell) for cell in cells]
    is_clock = None not in values and not in_minutes
    if None in values and not in_minutes:
        if is_short and unit not in ("h:m", "h:min", "h") and elapsed_seconds(cells[row := values.index(None)]):
            raise table.fail(
                row, column, f"'{cells[row][:40]}' is not a time of day; add [h:mm] or [mm:ss] to the header"
            )
        values = [elapsed_seconds(cell) for cell in cells]
    for row in (row for row, value in enumerate(values) if value is None):
        raise table.fail(row, column, f"'{cells[row][:40]}' is not a time of day or a duration such as 36:00:00")
    if is_short and not unit:
        table.notes.append(
            f"{table.path}: times such as {cells[0]} are read as hours and minutes. Write a stopwatch's as 0:mm:ss."
        )
    table.use(column, "time", ("mm:ss" if in_minutes else "h:mm") if is_short else "h:mm:ss")
    seconds = np.array(values, dtype=float)
    return seconds + DAY * np.cumsum(np.append(False, np.diff(seconds) < -DAY / 2)) * is_clock


def running_times(table: "Table", columns: TimeColumns) -> Array | Stamps | None:
    """Seconds from a column of clock times or durations, or else its dates. None for plain numbers."""
    column = next(iter(columns.values()))
    first = table.first(column)
    if len(columns) == 1 and (clock_seconds(first) is not None or elapsed_seconds(first) is not None):
        return _clock_readings(table, column, table.cells(column))
    is_dates = "date" in spellings(table.header[column]) and table.unit(column) not in ("d", "day", "days")
    is_compact = not table.unit(column) and first.isdigit() and len(first) % 2 == 0 and COMPACT_HOUR.match(first)
    if len(columns) == 1 and is_number(first) and first.count(".") < 2 and not (is_dates or is_compact):
        return None
    return table.stamps(columns)


def since_earliest(times: Array | Stamps) -> Array:
    """Dates as seconds since the earliest. Seconds stay as they are."""
    if not isinstance(times, Stamps):
        return times
    dates = times.on_clock()
    return (dates - dates.min()) / np.timedelta64(1, "s")


def running_seconds(table: "Table", columns: TimeColumns) -> Array | None:
    return None if (times := running_times(table, columns)) is None else since_earliest(times)
