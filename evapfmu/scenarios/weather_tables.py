"""Weather as tables in time, for the scenarios whose air may be typed or taken from a file."""

from collections.abc import Iterable

import numpy as np

from evapfmu.arrays.profile import Profile
from evapfmu.errors import InputError
from evapfmu.inputs.dates import day_of_leap_year
from evapfmu.inputs.weather import PORTS, Weather
from evapfmu.parts.outdoors import Wind, speed_over_water
from evapfmu.physics.water import SOLAR_ABSORPTANCE
from evapfmu.scenarios.scenario import Scenario

MOST_ROWS = 2_000_000
SOURCES = {
    "air.temperature": "outdoor_temperature",
    "air.relative_humidity": "outdoor_relative_humidity",
    "air.speed": "wind_speed",
    "air.pressure": "pressure",
    "air.sun": "sun_roof",
    "water.sun": "sun_roof",
    "water.radiant_temperature": "sky_temperature",
}
STILL_AIR_KEYS = ("air.temperature", "air.relative_humidity", "air.pressure")


def first_row(scenario: Scenario, weather: Weather) -> int:
    if not (days := scenario["start"].days):
        return 0
    matches = np.flatnonzero(day_of_leap_year(weather.times) == min(days))
    if not len(matches):
        raise InputError(f"start: {weather.path} does not have that day.")
    return int(matches[0])


def weather_tables(
    scenario: Scenario, weather: Weather, duration: float, keys: Iterable[str]
) -> tuple[dict[str, Profile], list[str]]:
    """A table for each of the keys that the scenario does not give, and notes on them."""
    first = first_row(scenario, weather)
    count = int(np.ceil(duration / weather.step - 1e-9))
    if count > MOST_ROWS:
        raise InputError(f"duration makes {count} rows of weather, and the limit is {MOST_ROWS}.")
    # Each row is the state at the end of its interval, so the row before the first gives time 0.
    rows = np.append(
        max(first - 1, 0), weather.rows_for(np.arange(first, first + count, dtype=np.float64) * weather.step)
    )
    scale = {"wind_speed": speed_over_water(1.0, Wind.read(scenario.values)), "sun_roof": SOLAR_ABSORPTANCE}
    fixed = {*scenario.given, *["air.pressure"] * ("air.altitude" in scenario.given)}
    ports = {key: SOURCES[key] for key in keys if key not in fixed}
    times = weather.step * np.arange(count + 1)
    tables = {key: Profile(weather.port(port)[rows] * scale.get(port, 1.0), time=times) for key, port in ports.items()}
    notes = [f"From the weather: {', '.join(ports) or 'nothing, as the scenario gives every key'}."]
    return tables, notes + weather.notes(*(PORTS[port] for port in ports.values()))


def weather_warnings(weather: Weather | None, keys: Iterable[str]) -> list[str]:
    """What looks wrong with the columns that these keys were taken from."""
    return weather.warnings(*(PORTS[SOURCES[key]] for key in keys if key in SOURCES)) if weather else []
