"""When a co-simulation starts, on the FMUs' clock and in the calendar, and how it is cut into steps."""

import datetime
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from evapfmu import units
from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Array
from evapfmu.inputs.closures import month_and_day
from evapfmu.inputs.dates import Stamps, is_date, parse_stamps
from evapfmu.inputs.quantities import quantity
from evapfmu.inputs.weather import Weather
from evapfmu.variables import Variable

START = Variable(None, units.SECOND, "", -1e10, 1e10)
SECOND = np.timedelta64(1, "s")
DAY_AND_CLOCK = re.compile(r"(.*?)(?:[\s,T]+(\d\d?:\d\d(?::\d\d)?))?")
FORMS = 'a time such as "212 d", or a date such as "08-01", "1 Aug 06:00" or "2026-08-01"'


@dataclass(frozen=True)
class Clock:
    """In seconds, as the FMUs count them."""

    start: float
    duration: float
    step: float
    fixed_step: float
    """What an FMU takes that cannot vary its step. If there is one, `step` is a multiple of it."""

    @classmethod
    def of(cls, start: float, duration: float, step: float) -> "Clock":
        return cls(start, duration, min(step, duration), min(step, duration))

    @cached_property
    def edges(self) -> Array:
        """Of the steps, since the start."""
        return np.minimum(self.step * np.arange(math.ceil(self.duration / self.step - 1e-9) + 1), self.duration)

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    def span(self, index: int) -> tuple[float, float, float]:
        """A step's start, length and end. Whole steps have one length to the last bit, as fixed-step FMUs need."""
        since, until = index * self.step, float(self.edges[index + 1])
        length = self.step if until - since > (1 - 1e-8) * self.step else until - since
        return self.start + since, length, self.start + until

    def fixed_steps(self, length: float) -> list[float]:
        """As many as cover this length."""
        return [self.fixed_step] * math.ceil(length / self.fixed_step - 1e-8)

    def stop(self, can_vary_step: bool) -> float:
        """No step of an FMU goes past it, not even by rounding."""
        time, length, end = self.span(self.count - 1)
        for each in [length] if can_vary_step else self.fixed_steps(length):
            time += each
        return max(end, time)


@dataclass(frozen=True)
class Start:
    time: float
    """On the FMUs' clock."""
    moment: np.datetime64
    """In the site's standard time."""
    has_year: bool = False
    """Whether the user gave its year. If not, that is the weather's."""

    def __str__(self) -> str:
        moment = self.moment.astype("datetime64[s]").item()
        return f"{moment.day} {moment:%B}{f' {moment.year}' * self.has_year}, {moment:%H:%M}"


def new_year(moment: np.datetime64) -> np.datetime64:
    return moment.astype("datetime64[Y]").astype("datetime64[s]")


def start_at_time(time: float, weather: Weather) -> Start:
    """Time 0 is the beginning of 1 January, as in Modelica's building libraries. Whole years of weather repeat."""
    repeats = weather.is_whole_years and not 0 <= time < weather.span
    return Start(time, new_year(weather.start) + np.timedelta64(round(time % weather.span if repeats else time), "s"))


def _start_at_date(stamps: Stamps, has_year: bool, weather: Weather) -> Start:
    """Its time counts the days of the weather's year, so 29 February only if the weather has one."""
    moment = stamps.on_clock(weather.location.utc_offset)[0].astype("datetime64[s]")
    year = new_year(weather.start)
    try:
        in_weather = np.datetime64(str(year)[:4] + str(moment)[4:])
    except ValueError:
        raise InputError(f"{weather.path.name} has no 29 February") from None
    return Start(float((in_weather - year) / SECOND), moment if has_year else in_weather, has_year)


def read_start(raw: Any, weather: Weather) -> Start:
    text = raw.isoformat() if isinstance(raw, datetime.date) else str(raw).strip()
    if isinstance(raw, str) and re.fullmatch(r"\d\d?[.,/]\d\d?", text):
        raise InputError(f"'{text}' could be a date or seconds. Write {FORMS}")
    parts = DAY_AND_CLOCK.fullmatch(text[:80])
    has_year = is_date(text) and bool(re.search(r"\d{4}|\d+\W+\w+\W+\d", parts[1] if parts else text))
    if not has_year and parts and any(day := month_and_day(parts[1])):
        text = f"2004-{day[0]:02}-{day[1]:02} {parts[2] or '00:00'}"
    elif not has_year:
        try:
            return start_at_time(quantity(raw, START), weather)
        except InputError:
            raise InputError(f"'{text[:40]}' is neither {FORMS.replace(', or', ' nor')}") from None
    stamps = parse_stamps(lambda: [text], "", lambda _, cause: InputError(f"{cause}. Write {FORMS}"))
    return _start_at_date(stamps, has_year, weather)
