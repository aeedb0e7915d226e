"""The `channel` scenario: from its keys and weather to a march, and from that to a result."""

from dataclasses import dataclass
from typing import Any

from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Progress
from evapfmu.inputs.weather import Weather
from evapfmu.parts.open_water import Geometry, Water
from evapfmu.physics import water
from evapfmu.physics.constants import HOUR, ZERO_CELSIUS
from evapfmu.scenarios.result import Result, residuals
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.weather_tables import STILL_AIR_KEYS, weather_tables, weather_warnings
from evapfmu.systems.channel.balances import balance_columns
from evapfmu.systems.channel.case import Case
from evapfmu.systems.channel.keys import Air, Numerics
from evapfmu.systems.channel.solver import solve

CALM = 0.5
"""m/s. Stations report light air as calm, and warm air rises off open water, so an outdoor stream never stands."""


@dataclass(frozen=True)
class ChannelProblem:
    case: Case
    weather: Weather | None
    from_weather: tuple[str, ...]
    """The keys whose values came from the weather."""
    notes: list[str]

    @property
    def warnings(self) -> list[str]:
        return weather_warnings(self.weather, self.from_weather)


def _from_weather(scenario: Scenario, weather: Weather) -> tuple[dict[str, Any], list[str]]:
    """Values for the keys that the scenario leaves to the weather, and notes on them."""
    if scenario["duration"] is None:
        raise InputError("a channel under weather needs a duration.")
    outdoors = scenario["air.volume"] is None
    under_sky = outdoors and (scenario["water.depth"] is not None or scenario["water.flow"] is not None)
    keys = (*STILL_AIR_KEYS, *["air.speed"] * outdoors, *["water.sun", "water.radiant_temperature"] * under_sky)
    tables, notes = weather_tables(scenario, weather, scenario["duration"], keys)
    values: dict[str, Any] = dict(tables)
    if under_sky and "water.emissivity" not in scenario.given:
        values["water.emissivity"] = water.EMISSIVITY
    if "air.speed" in tables and "air.least_speed" not in scenario.given:
        values["air.least_speed"] = CALM
    if scenario["output_step"] is None and scenario["duration"] > 200 * weather.step:
        values["output_step"] = weather.step
    return values, notes


def channel_problem(scenario: Scenario) -> ChannelProblem:
    weather = scenario.weather() if scenario["weather.file"] else None
    taken, notes = _from_weather(scenario, weather) if weather else ({}, [])
    values = {**scenario.values, **taken}
    options = {key.removeprefix("options."): value for key, value in values.items() if key.startswith("options.")}
    correlation = (
        scenario.correlation
        if options == scenario.correlation.options
        else scenario.correlation.with_options(**options)
    )
    case = Case.of(Geometry.read(values), Numerics.read(values), Air.read(values), Water.read(values), correlation)
    return ChannelProblem(case, weather, tuple(taken), notes)


def run_channel(scenario: Scenario, progress: Progress | None, spread: bool) -> Result:
    problem = channel_problem(scenario)
    case = problem.case
    march = solve(case, progress=progress)
    series, mean = march.series, march.mean_evaporation_rate
    figures = {
        "case": march.case,
        "duration_h": case["duration"] / HOUR if case["duration"] else None,
        "evaporation_kg": march.evaporated_mass,
        "evaporation_kg_s": mean,
        "final_evaporation_kg_s": march.evaporation_rate,
        "peak_evaporation_kg_s": float(series["evaporation_rate"].max()),
        "air_outlet_temperature_C": march.air_outlet_temperature - ZERO_CELSIUS,
        "air_outlet_relative_humidity_percent": 100 * float(series["air_outlet_relative_humidity"][-1]),
        "water_outlet_temperature_C": march.water_outlet_temperature - ZERO_CELSIUS,
        "water_mean_temperature_C": float(series["water_mean_temperature"][-1]) - ZERO_CELSIUS,
        "lumped_evaporation_kg_s": march.lumped_evaporation_rate,
        "lumped_error_percent": 100 * (march.lumped_evaporation_rate / mean - 1)
        if abs(mean) > 1e-12 * case.area
        else None,
        "in_range_percent": 100 * float(series["in_range"].mean()),
        "segments": march.segments,
        "time_steps": march.record.steps,
        "error_estimate": march.error_estimate,
        "worst_row_error_estimate": march.worst_row_error_estimate,
        **residuals(march.record),
    }
    columns = {
        "time_h": march.time / HOUR,
        "evaporation_kg_s": series["evaporation_rate"],
        "evaporated_kg": series["evaporated_mass"],
        **{
            f"{name}_C": series[name] - ZERO_CELSIUS
            for name in ("air_outlet_temperature", "water_outlet_temperature", "water_mean_temperature")
        },
        "air_outlet_relative_humidity_percent": 100 * series["air_outlet_relative_humidity"],
        "latent_heat_kW": series["latent_heat_flow"] / 1e3,
        "convective_heat_kW": series["convective_heat_flow"] / 1e3,
        "water_left_percent": 100 * series["water_left"],
        "in_range_percent": 100 * series["in_range"],
        **balance_columns(march.record, case.shape.stores_heat),
    }
    warnings, notes = [*problem.warnings, *march.warnings], [*march.notes, *problem.notes]
    used = scenario.without(problem.from_weather)
    return Result(used, problem.weather, march.record, figures, columns, warnings, notes, march)
