"""Spans of hours, and schedules on the site's clock."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapfmu.errors import InputError
from evapfmu.inputs.clocks import DASH, clock_of, clock_text
from evapfmu.inputs.closures import Dates
from evapfmu.inputs.counts import Counts
from evapfmu.inputs.dates import Times, offset_text, second_of_day
from evapfmu.physics.constants import HOUR
from evapfmu.variables import Values


@dataclass(frozen=True)
class Hours:
    text: str
    spans: tuple[tuple[float, float], ...]
    """Seconds since midnight. A span that ends before it begins runs past midnight."""
    is_ambiguous: bool = False
    """Whether a time may have been meant in the afternoon, as in 9:00-5:00 and 6-9pm."""

    @classmethod
    def read(cls, raw: Any) -> "Hours":
        text = (", ".join(map(str, raw)) if isinstance(raw, list) else str(raw)).strip()
        spans, is_ambiguous = [], False
        for part in [] if text.lower() in ("closed", "") else re.split(r"[,;]", text):
            ends = [re.sub(r"(?<=\d)\.(?=\d)", ":", end.strip()) for end in re.split(DASH, part)]
            begin, end = map(clock_of, ends) if len(ends) == 2 else (None, None)
            if begin is None or end is None or begin == end:
                raise InputError(f"'{part.strip()[:40]}' is not a span of hours such as \"07:00-21:00\"")
            if end < begin and all(each.isdigit() and len(each) < 3 for each in ends):
                raise InputError(
                    f"'{part.strip()}' may or may not run past midnight; write both times as in \"09:00-17:00\""
                )
            is_bare = [bool(re.fullmatch(r"[1-9](:\d\d)?", each)) for each in ends]
            is_ambiguous |= is_bare[1] and end < begin < end + 12 * HOUR
            is_ambiguous |= is_bare[0] and "p" in ends[1].lower() and begin + 12 * HOUR < end
            spans.append((begin, end))
        return cls(text, tuple(spans), is_ambiguous)

    def __str__(self) -> str:
        spans = (
            f"{clock_text(begin)[:5]} to {clock_text(end)[:5]}{' the next day' * (end < begin)}"
            for begin, end in self.spans
        )
        return ", ".join(spans) or "closed"

    def covers(self, times: Times) -> NDArray[np.bool_]:
        clock, inside = second_of_day(times), np.zeros(len(times), dtype=bool)
        for begin, end in self.spans:
            inside |= (clock >= begin) & (clock < end) if begin < end else (clock >= begin) | (clock < end)
        return inside


def zones(values: Values) -> dict[str, str]:
    """The schedules whose stamps carry an offset from UTC, each with its zone."""
    return {key: value.zone for key, value in values.items() if isinstance(value, Counts | Dates) and value.zone}


def on_site_clock(values: Values, utc_offset: float | None) -> Values:
    """A scenario's values with those schedules moved to a clock that is so many hours ahead of UTC."""
    return {**values, **{key: values[key].on_clock(utc_offset) for key in zones(values)}}


def clock_remarks(stamped: Mapping[str, str], utc_offset: float | None) -> tuple[list[str], list[str]]:
    """Notes on the stamps that were moved to the site's clock, and warnings on those that could not be."""
    if utc_offset is None:
        advice = "but the site's clock is not known, so they keep the clock of their first row. Set weather.utc_offset."
        return [], [f"The times of {name} are in {zone}, {advice}" for name, zone in stamped.items()]
    site = f"UTC{offset_text(utc_offset * HOUR) if utc_offset else ''}"
    moved = {name: zone for name, zone in stamped.items() if zone != site}
    return [f"The times of {name} are moved from {zone} to the site's {site}." for name, zone in moved.items()], []
