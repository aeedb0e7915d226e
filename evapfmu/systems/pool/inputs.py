"""From a pool scenario and its weather to a component and its table of inputs."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from evapfmu.equations.checks import timing_warnings
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.fmi.builds import compiled
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.simulation import Array
from evapfmu.inputs.dates import day_of_leap_year, second_of_day
from evapfmu.inputs.documents import tidy_key
from evapfmu.inputs.schedules import clock_remarks, on_site_clock, zones
from evapfmu.inputs.weather import PORTS, Weather
from evapfmu.inputs.weather_columns import CLOCK
from evapfmu.parts.outdoors import Wind, speed_over_water
from evapfmu.physics import water
from evapfmu.physics.constants import DAY
from evapfmu.scenarios.scenario import Scenario
from evapfmu.systems.pool.equations import components
from evapfmu.systems.pool.equations.basin import Layout
from evapfmu.systems.pool.opening import Opening, is_open, timetable_warnings
from evapfmu.variables import key, prefix, scopes

MOST_INTERVALS = 2_000_000
ANY_YEARS = (2004, 2007)
"""With a leap day, and with each date on a weekday in at least one of them."""
COMPONENTS = {
    "pool-hall": components.pool_hall,
    "outdoor-pool": components.outdoor_pool,
    "basin": components.basin,
    "hall": components.hall,
}


@dataclass(frozen=True)
class Drive:
    """Inputs that are constant in each interval."""

    ends: Array
    clock: NDArray[np.datetime64]
    """The calendar's time at the beginning of each interval."""
    inputs: dict[str, Array]
    notes: list[str]
    warnings: list[str]
    """About the columns of the weather that are in use."""
    preheating: NDArray[np.bool_]
    """Before the season, when the heater is meant to run flat out."""

    @property
    def outdoor_vapour_pressure(self) -> Array:
        return self.inputs["outdoor_relative_humidity"] * water.saturation_pressure(self.inputs["outdoor_temperature"])


def basin_scopes(scenario: Scenario) -> list[str]:
    return ["", *scopes(scenario.values, "basins")]


def most_bathers(scenario: Scenario, scope: str) -> float:
    return float(scenario[key(scope, "bathers.count")].counts.max())


def size_note(scenario: Scenario) -> str | None:
    """The model's remark on the largest basin, if that is beyond its measurements."""
    return scenario.correlation.size_note(max(scenario[key(scope, "water.area")] for scope in basin_scopes(scenario)))


def layout(scenario: Scenario, humidity: str = "relative_humidity") -> Layout:
    basins: dict[str, dict[str, str]] = {scope: {} for scope in basin_scopes(scenario)}
    names = {scope.partition(".")[2]: scope for scope in basins}
    for attraction in scopes(scenario.values, "attractions"):
        name = tidy_key(scenario[f"{attraction}.basin"])
        if name not in names:
            raise InputError(f"{attraction}.basin: there is no basin '{name}'.{suggestion(name, filter(None, names))}")
        basins[names[name]][attraction] = scenario[f"{attraction}.kind"]
    return Layout(basins, humidity, scenario.plant)


def pool_component(scenario: Scenario, name: str = "", humidity: str = "relative_humidity") -> Compiled:
    make, shape = COMPONENTS[name or scenario.kind.name], layout(scenario, humidity)
    built = compiled(make, scenario.correlation, shape, has_own_parts=bool(scenario.plant))
    if scenario.plant:
        values = built.component.start_values(scenario.values)
        ports = (*built.component.parameters, *built.component.inputs)
        raise_problems(
            [f"{port.variable.key or port.name} needs a value." for port in ports if values[port.name] is None]
        )
    return built


def _schedule_changes(scenario: Scenario) -> list[float]:
    """Seconds since midnight, or for dated counts since the year began."""
    opening = Opening.read(scenario.values)
    moments = [end for hours in (opening.weekdays, opening.weekends) for span in hours.spans for end in span]
    for scope in basin_scopes(scenario):
        moments += list(scenario[key(scope, "bathers.count")].seconds)
    return moments


def every_moment(scenario: Scenario) -> NDArray[np.datetime64]:
    """Each time of a year at which a schedule may change, whatever the weather and the duration."""
    days = np.concatenate([np.arange(f"{year}", f"{year + 1}", dtype="datetime64[D]") for year in ANY_YEARS])
    seconds = np.unique(np.array([0.0, *_schedule_changes(scenario)]) % DAY // 300 * 300)
    return (days[:, None] + seconds.astype("timedelta64[s]")).ravel()


def _step(scenario: Scenario, weather: Weather) -> float:
    """The weather's step, cut so that every change of a schedule falls on an interval's end."""
    seconds = (weather.step, 3600, second_of_day(weather.times[:1])[0], *_schedule_changes(scenario))
    step = math.gcd(*(round(moment) for moment in seconds))
    # Finer schedules are rounded to 5 minutes, or to the weather's step if that is shorter.
    return float(step if step >= 300 else math.gcd(round(weather.step), 300))


def drive(scenario: Scenario, weather: Weather, component: Component) -> Drive:
    scenario = replace(scenario, values=on_site_clock(scenario.values, weather.location.utc_offset))
    duration, step = scenario["duration"] or weather.span, _step(scenario, weather)
    count = math.ceil(duration / step - 1e-9)
    if count > MOST_INTERVALS:
        raise InputError(f"duration makes {count} intervals of {step:g} s, and the limit is {MOST_INTERVALS}.")
    starts = step * np.arange(count)
    rows = weather.rows_for(starts)
    clock = weather.start + (starts % weather.span).astype("timedelta64[s]")

    fixed = fixed_weather(scenario)
    unglazed = {
        f"sun_{name.partition('.')[2]}"
        for name, area in scenario.values.items()
        if name.startswith("glazing.") and not area and not scenario.plant  # which may take the sun on any side
    }
    ports = [port.name for port in component.inputs if port.name in PORTS]
    fixed |= dict.fromkeys(unglazed, 0.0)
    inputs = {name: np.full(count, fixed[name]) if name in fixed else weather.port(name)[rows] for name in ports}
    columns = [PORTS[name] for name in ports if name not in fixed]
    notes, warnings = weather.notes(*columns), weather.warnings(CLOCK, *columns)

    if scenario.kind.name == "outdoor-pool" and "global_horizontal" not in weather.raw and scenario["site.sun_share"]:
        warnings.append(
            f"{weather.path.name} has no sun, which may be most of an outdoor pool's heat in summer. "
            "If the pool is in full shade, set site.sun_share = 0."
        )
    if fixed.keys() & {"outdoor_temperature", "outdoor_relative_humidity", "wind_speed"}:
        notes.append("The scenario fixes part of the air. Sun, sky and rain still follow the weather.")

    warnings += timing_warnings(component) if scenario.plant else []
    moved, unmoved = clock_remarks(zones(scenario.values), weather.location.utc_offset)
    notes, warnings = notes + moved, warnings + unmoved
    opening = Opening.read(scenario.values)
    inputs |= use_inputs(scenario, opening, clock)
    open_days = day_of_leap_year(clock[is_open(opening, clock)])
    for name in (key(scope, "bathers.count") for scope in basin_scopes(scenario)):
        warnings += timetable_warnings(name, scenario[name], opening)
        if scenario[name].dated and (empty := len(np.setdiff1d(open_days, scenario[name].seconds // DAY))):
            notes.append(f"{name} has no row on {empty} open days, which are taken as empty.")
    preheating = (inputs["in_season"] > 0) & ~opening.season.covers(clock)
    return Drive(np.minimum(starts + step, duration), clock, inputs, notes, warnings, preheating)


def use_inputs(scenario: Scenario, opening: Opening, clock: NDArray[np.datetime64]) -> dict[str, Array]:
    """`is_open`, and each basin's bathers, cover and season, at these times."""
    in_hours, running = is_open(opening, clock), opening.season.covers(clock)
    for lead in (
        [] if running.all() else np.linspace(opening.preheat, 0, math.ceil(opening.preheat / DAY), endpoint=False)
    ):
        running |= opening.season.covers(clock + np.timedelta64(int(lead), "s"))
    inputs = {"is_open": in_hours}
    for scope in basin_scopes(scenario):
        counts = scenario[key(scope, "bathers.count")]
        bathers = counts.at(clock) * (counts.dated | in_hours)  # counts with dates are records, so they stand
        inputs["is_open"] = inputs["is_open"] | (bathers > 0)
        inputs[f"{prefix(scope)}bathers"] = bathers
        inputs[f"{prefix(scope)}covered"] = ~in_hours & (bathers == 0) & scenario[key(scope, "cover.enabled")]
        inputs[f"{prefix(scope)}in_season"] = running | (bathers > 0)
    return {name: series.astype(float) for name, series in inputs.items()}


def fixed_weather(scenario: Scenario) -> dict[str, float]:
    """What the scenario sets in place of the weather."""
    fixed = {"pressure": scenario["air.pressure"]}
    if scenario.kind.name == "outdoor-pool":
        fixed["outdoor_temperature"] = scenario["air.temperature"]
        fixed["outdoor_relative_humidity"] = scenario["air.relative_humidity"]
        if scenario["air.speed"] is not None:
            share = speed_over_water(1.0, Wind.read(scenario.values))
            if scenario["air.speed"] > 100 * share:
                raise InputError(
                    "air.speed needs more than 100 m/s of wind at this site.shelter; leave site.shelter out."
                )
            fixed["wind_speed"] = scenario["air.speed"] / share if share else 0.0
    return {name: value for name, value in fixed.items() if value is not None}
