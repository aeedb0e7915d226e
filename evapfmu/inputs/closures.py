"""Days that come back every year, such as closures and the season."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapfmu import units
from evapfmu.errors import InputError
from evapfmu.inputs.cells import BLANKS
from evapfmu.inputs.dates import MONTH_STARTS, Stamps, Times, day_of_leap_year, is_date, parse_stamps, second_of_day
from evapfmu.inputs.given_tables import as_list, given_table
from evapfmu.inputs.spans import DATE_DASH, END_NAMES, START_NAMES, stamp_pairs, warn_of_unused_times
from evapfmu.inputs.tables import Table
from evapfmu.inputs.understood import FileReading, Statistic
from evapfmu.physics.constants import DAY, HOUR

DATE_NAMES = ("date", *START_NAMES, "dates", "time", "timestamp", "datetime")
NAMES = (*DATE_NAMES, *END_NAMES, "year", "month", "day")
MONTH_AND_DAY = re.compile(r"(?:\d{4}-)?(\d\d?)-(\d\d?)")
WHOLE_YEAR = "01-01 to 12-31"


def _stamp(text: str) -> Stamps | None:
    """If this is a date with a time."""
    has_time = re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:", text)
    return parse_stamps(lambda: [text], "", lambda _, cause: InputError(cause)) if has_time else None


def _ends(text: str) -> list[str]:
    return [end.strip() for end in re.split(r"\bto\b|\.\.", text, maxsplit=1)]


def month_and_day(text: str) -> tuple[int, int]:
    """Of '12-25', '25.12.', 'Dec 25' or '25 December'; for anything else, zeros."""
    if match := MONTH_AND_DAY.fullmatch(text):
        return int(match[1]), int(match[2])
    dated = f"{text} 2004"
    if not (re.fullmatch(r"\d\d?\.\d\d?\.|\D+\d\d?(st|nd|rd|th)?|\d\d?\D{3,}", text) and is_date(dated)):
        return 0, 0
    day = parse_stamps(lambda: [dated], "", lambda *_: InputError(f"there is no '{text}'")).times[0]
    return int(str(day)[5:7]), int(str(day)[8:10])


def _day(text: str, utc_offset: float | None) -> int:
    if stamp := _stamp(text):
        moved = stamp.on_clock(utc_offset)
        is_summer_midnight = stamp.offsets is not None and second_of_day(moved)[0] == DAY - HOUR
        return int(day_of_leap_year(moved + np.timedelta64(int(is_summer_midnight), "h"))[0])
    month, day = month_and_day(text)
    if not 1 <= month <= 12 or not 1 <= day <= calendar.monthrange(2004, month)[1]:
        raise InputError(f'\'{text[:40]}\' is not a date; write month and day, as in "12-25" or "08-01 to 08-21"')
    return int(MONTH_STARTS[month - 1]) + day - 1


def _spans_in(table: Table) -> Stamps | list[str]:
    """Dates without a year are returned as a scenario would write them."""
    last = table.find(*END_NAMES)
    columns = table.time_columns(DATE_NAMES) or {"time": table.need_values(*DATE_NAMES)}
    if "year" in columns:
        stamps = table.stamps(columns)
        return Stamps(stamps.times, stamps.offsets, stamps.times)
    first = next(iter(columns.values()))
    table.meanings[first] = "date"
    pairs = [re.split(DATE_DASH, cell, maxsplit=1) for cell in table.cells(first)]
    firsts, lasts = [pair[0] for pair in pairs], [pair[-1] for pair in pairs]
    if last is not None:
        lasts = [own if cell.lower() in BLANKS else cell for own, cell in zip(lasts, table.cells(last), strict=True)]
    used = [first] if last is None else [first, last]
    if not all(re.fullmatch(r"\d\d?-\d\d?", cell) for cell in (*firsts, *lasts)):
        return stamp_pairs(table, used, firsts, lasts)
    for column in used:
        table.use(column, unit="month and day")
    return [f"{start} to {end}" for start, end in zip(firsts, lasts, strict=True)]


def _texts_in(table: Table) -> list[str]:
    spans = _spans_in(table)
    if isinstance(spans, list):
        return spans
    ends = spans.times if spans.ends is None else spans.ends
    has_clock = second_of_day(spans.times).any() or second_of_day(ends).any()
    if has_clock:
        table.notes.append(f"{table.path}: its dates have times, but each day that a row touches counts as a whole.")
    length = None if has_clock and spans.offsets is not None else len("2026-12-31")
    rows = zip(spans.texts(spans.times), spans.texts(ends), ends - spans.times >= np.timedelta64(365, "D"), strict=True)
    return [WHOLE_YEAR if is_year else f"{first[:length]} to {last[:length]}" for first, last, is_year in rows]


@dataclass(frozen=True)
class Dates:
    """Days that come back every year."""

    texts: tuple[str, ...]
    days: frozenset[int]

    @classmethod
    def read(cls, raw: Any, folder: Path, readings: list[FileReading] | None = None) -> "Dates":
        if given := given_table(raw, folder, units.ONE):
            dates, reading = cls.of_table(given.read(NAMES))
            if readings is not None:
                readings.append(reading)
            return dates
        items = listed if isinstance(listed := as_list(raw), list) else [raw]
        texts = (item.isoformat() if isinstance(item, date) else str(item) for item in items)
        return cls._of_texts(tuple(re.sub(r"T00:00:00(\.0+)?([-+][\d:]+)?$", "", text) for text in texts))

    @classmethod
    def of_table(cls, table: Table) -> tuple["Dates", FileReading]:
        dates = cls._of_texts(tuple(_texts_in(table)))
        warn_of_unused_times(table)
        return dates, table.reading([Statistic("days", "in all", len(dates.days), "days")])

    @classmethod
    def _of_texts(cls, texts: tuple[str, ...], utc_offset: float | None = None) -> "Dates":
        days: set[int] = set()
        for text in set(texts):
            ends = [_day(end, utc_offset) for end in _ends(text)]
            days.update((ends[0] + offset) % 366 for offset in range((ends[-1] - ends[0]) % 366 + 1))
        return cls(texts, frozenset(days))

    @property
    def zone(self) -> str:
        """That of the stamps, if they carry one."""
        stamps = filter(None, (_stamp(end) for text in self.texts if ":" in text for end in _ends(text)))
        return " and ".join(sorted({stamp.zone for stamp in stamps} - {""}))

    def on_clock(self, utc_offset: float | None) -> "Dates":
        """At a site whose clock is so many hours ahead of UTC."""
        return self._of_texts(self.texts, utc_offset)

    def covers(self, times: Times) -> NDArray[np.bool_]:
        return np.isin(day_of_leap_year(times), list(self.days))
