"""Sources that are known before the run: the weather, a scenario's schedules, and the user's tables."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from evapfmu import units
from evapfmu.coupling.cosim.clock import SECOND, Start
from evapfmu.errors import InputError, suggestion
from evapfmu.fmi.simulation import Array
from evapfmu.inputs.understood import FileReading, distinct
from evapfmu.inputs.weather import PORTS, Weather
from evapfmu.inputs.weather_columns import CLOCK
from evapfmu.parts.air_state import AirPorts
from evapfmu.parts.outdoors import WeatherPorts
from evapfmu.physics.constants import DAY
from evapfmu.scenarios.kind import Schedule
from evapfmu.scenarios.scenario import Scenario
from evapfmu.units import Unit

RADIATION = {"sun_direct": "direct_normal", "sun_diffuse": "diffuse_horizontal", "infrared": "infrared"}
"""Columns of the weather that none of our components takes, and that other people's buildings do."""
WEATHER_UNITS = {
    **{name: variable.unit for name, variable in WeatherPorts.fields.items()},
    **{
        f"outdoor_{name}": AirPorts.fields[name].unit
        for name in ("relative_humidity", "humidity_ratio", "mass_fraction")
    },
    "pressure": units.PASCAL,
    **dict.fromkeys(RADIATION, units.HEAT_FLUX),
}


@dataclass(frozen=True, eq=False)
class Curve:
    """Straight lines between points, whose times count from the start of the run. A time that comes twice is a jump."""

    times: Array
    values: Array
    period: float | None = None
    """If it repeats. Its points then span exactly this."""

    @classmethod
    def of_steps(cls, edges: Array, values: Array, period: float | None = None) -> "Curve":
        return cls(np.repeat(edges, 2)[1:-1], np.repeat(values, 2), period)

    def _integral(self, times: Array) -> Array:
        """Of the rise above the first value, so that a constant stays exact."""
        rises, lengths = self.values - self.values[0], np.diff(self.times)
        sums = np.append(0.0, np.cumsum(lengths * (rises[:-1] + rises[1:]) / 2))
        laps = np.floor((times - self.times[0]) / self.period) if self.period else np.zeros(len(times))
        times = times - laps * (self.period or 0.0)
        piece = np.clip(np.searchsorted(self.times, times, "right") - 1, 0, len(lengths) - 1)
        into = times - self.times[piece]
        slopes = np.divide(np.diff(rises), lengths, out=np.zeros(len(lengths)), where=lengths > 0)
        return laps * sums[-1] + sums[piece] + into * (rises[piece] + slopes[piece] * into / 2)

    def means(self, edges: Array) -> Array:
        means = self.values[0] + np.diff(self._integral(edges)) / np.diff(edges)
        return np.clip(means, self.values.min(), self.values.max())


@dataclass(frozen=True)
class Series:
    """A quantity of the weather, a schedule, or a column of a table."""

    owner: str
    name: str
    unit: Unit | None
    curve: Curve = field(compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.owner}.{self.name}"


@dataclass
class Site:
    """The weather and the schedules of a pool, from the start of a run on. It notes what is taken from them."""

    pool: Scenario
    duration: float
    start: Start | None = None
    """None for the beginning of the weather."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    readings: list[FileReading] = field(default_factory=list)

    @cached_property
    def whole_weather(self) -> Weather:
        return self.pool.weather()

    @cached_property
    def _weather(self) -> Weather:
        """From the row that holds the start."""
        return self.whole_weather.starting_at(self.start.moment) if self.start else self.whole_weather

    @cached_property
    def _lead(self) -> float:
        """How far the start lies in that row."""
        lead = float((self.start.moment - self._weather.start) / SECOND) if self.start else 0.0
        if not self._weather.is_whole_years and self.start and lead + self.duration > self._weather.span:
            days = (self._weather.span - lead) / DAY
            raise InputError(
                f"duration is longer than the {days:g} days that {self._weather.path} has from {self.start}"
            )
        return lead

    @cached_property
    def _schedule(self) -> Schedule:
        assert self.pool.kind.schedule, "the other kinds are refused"
        pool = self.pool.changed({"duration": max(self._lead + self.duration, 1.0)})
        return self.pool.kind.schedule(replace(pool, known_weather=self._weather))

    def _remark(self, notes: list[str], warnings: list[str], readings: list[FileReading]) -> None:
        self.notes += [note for note in notes if note not in self.notes]
        self.warnings += [warning for warning in warnings if warning not in self.warnings]
        self.readings = distinct([*self.readings, *readings])

    def weather(self, name: str) -> Series:
        if name not in WEATHER_UNITS:
            raise InputError(f"weather has no '{name}'.{suggestion(name, WEATHER_UNITS, listed=20)}")
        weather, column = self._weather, RADIATION.get(name) or PORTS[name]
        count = math.ceil((self._lead + self.duration) / weather.step - 1e-9)
        edges: Array = weather.step * np.arange(count + 1.0)
        values = (weather[column] if name in RADIATION else weather.port(name))[weather.rows_for(edges[:-1])]
        self._remark(weather.notes(column), weather.warnings(column), [self.whole_weather.reading])
        return Series("weather", name, WEATHER_UNITS[name], Curve.of_steps(edges - self._lead, values))

    def schedule(self, name: str) -> Series:
        schedule = self._schedule
        if name not in (known := [port for port in schedule.inputs if port not in PORTS]):
            raise InputError(f"schedule has no '{name}'.{suggestion(name, known, listed=20)}")
        self._remark([], self._weather.warnings(CLOCK), list(self.pool.readings.values()))
        curve = Curve.of_steps(np.append(0.0, schedule.ends) - self._lead, schedule.inputs[name])
        return Series("schedule", name, schedule.units.get(name, units.ONE), curve)
