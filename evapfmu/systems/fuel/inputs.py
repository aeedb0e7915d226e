"""From a spent-fuel scenario to its component, start values and tables of inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from evapfmu.arrays.profile import Profile
from evapfmu.correlations import CATALOGUE
from evapfmu.errors import raise_problems, suggestion
from evapfmu.fmi.builds import compiled
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.simulation import Array
from evapfmu.inputs.documents import tidy_key
from evapfmu.inputs.weather import Weather
from evapfmu.parts.surface import CHOSEN_MODEL
from evapfmu.physics import air, water
from evapfmu.physics.constants import DAY, ZERO_CELSIUS
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.weather_tables import STILL_AIR_KEYS, first_row, weather_tables
from evapfmu.systems.fuel.equations.component import spent_fuel_pool
from evapfmu.systems.fuel.keys import EVENT_KEYS, Event, Plan
from evapfmu.variables import scopes

HORIZON = 365 * DAY
"""How long a run without a duration waits for the fuel to be uncovered."""


@dataclass(frozen=True)
class FuelProblem:
    compiled: Compiled
    plan: Plan
    values: dict[str, Any]
    """By key."""
    tables: dict[str, Profile]
    duration: float
    weather: Weather | None
    from_weather: list[str]
    notes: list[str]

    def inputs(self, times: Array, side: Literal["left", "right"] = "right") -> dict[str, Array]:
        at = {key: table.at(times, side=side) for key, table in self.tables.items()}
        if (form := self.plan.humidity) != "relative_humidity":
            vapour = at["air.relative_humidity"] * water.saturation_pressure(at["air.temperature"])
            at[form] = getattr(air, form)(vapour, at["air.pressure"])
        at["relative_humidity"] = at["air.relative_humidity"]
        return {port.name: at[port.variable.key] for port in self.compiled.component.inputs}

    def start_values(self) -> dict[str, Any]:
        return self.compiled.component.start_values(self.values) | {
            name: rows[0] for name, rows in self.inputs(np.zeros(1)).items()
        }

    def corners(self) -> Array:
        """The times at which an event happens or a table bends."""
        moments = [self.values[f"{scope}.{end}"] for scope in self.plan.events for end in ("time", "until")]
        return np.concatenate([moments, *(table.time for table in self.tables.values() if table.varies_in_time)])


def _event_problems(scenario: Scenario, scope: str) -> list[str]:
    kind, given = scenario[f"{scope}.kind"], [name for name in Event.fields if f"{scope}.{name}" in scenario.given]
    if "kind" not in given:
        return [f"{scope} needs a kind."]
    problems = [
        f"{scope}.{name} means nothing for an event of the kind '{kind}'."
        for name in given
        if name not in ("kind", "time", *EVENT_KEYS.get(kind, ()))
    ]
    if scenario[f"{scope}.until"] <= scenario[f"{scope}.time"]:
        problems.append(f"{scope}.until must come after its time.")
    if kind.startswith("ventilation") and scenario["building.kind"] == "open":
        problems.append(f"{scope}: an open pool has no ventilation; set building.kind.")
    return problems


def fuel_plan(scenario: Scenario, humidity: str = "relative_humidity") -> Plan:
    events = {scope: scenario[f"{scope}.kind"] for scope in scopes(scenario.values, "events")}
    batches = dict.fromkeys(scopes(scenario.values, "batches"), "")
    problems = [problem for scope in events for problem in _event_problems(scenario, scope)]
    for scope in (scope for scope, kind in events.items() if kind == "offload"):
        name = tidy_key(scenario[f"{scope}.batch"])
        if batches.get(f"batches.{name}") != "":
            problems.append(
                f"{scope}.batch must name a batch that no other offload brings."
                + suggestion(name, (batch.partition(".")[2] for batch in batches))
            )
        batches[f"batches.{name}"] = scope
    if scenario["building.kind"] == "open":
        problems += [
            f'{key} needs building.kind = "ventilated" or "closed".'
            for key in scenario.given
            if key.startswith("building.") and key != "building.kind"
        ]
    raise_problems(problems)
    marks = len(scenario["marks.temperatures"]), len(scenario["marks.levels"])
    method = scenario["decay_heat.method"] if batches else Plan.method
    return Plan(scenario["building.kind"], method, batches, events, *marks, humidity)


def _cooling_times(scenario: Scenario, plan: Plan) -> dict[str, float]:
    """From the dates of the batches that have one."""
    dated = {scope: date for scope in plan.batches if (date := scenario[f"{scope}.discharge_date"])}
    problems = [
        f"{scope}: give a cooling_time or a discharge_date, not both."
        for scope in dated
        if f"{scope}.cooling_time" in scenario.given
    ]
    if dated and not scenario["decay_heat.date"]:
        problems.append("batches with a discharge_date need decay_heat.date, the date at time 0.")
    raise_problems(problems)
    now = np.datetime64(scenario["decay_heat.date"] or "NaT", "s")
    return {
        f"{scope}.cooling_time": float((now - np.datetime64(date)) / np.timedelta64(1, "s"))
        for scope, date in dated.items()
    }


def fuel_problem(
    scenario: Scenario, humidity: str = "relative_humidity", weather: Weather | None = None, among: Sequence[str] = ()
) -> FuelProblem:
    """`weather` is the scenario's own, if that has been read already.

    `among` names models of the catalogue, the scenario's included, whose runs are to share one set of equations.
    """
    plan, duration = fuel_plan(scenario, humidity), scenario["duration"] or HORIZON
    weather = weather or (scenario.weather() if scenario["weather.file"] else None)
    taken: dict[str, Profile] = {}
    notes: list[str] = []
    if weather:
        duration = scenario["duration"] or (
            HORIZON if weather.is_whole_years else weather.span - first_row(scenario, weather) * weather.step
        )
        taken, notes = weather_tables(
            scenario, weather, duration, STILL_AIR_KEYS + (("air.speed", "air.sun") if plan.building == "open" else ())
        )
    values = {**scenario.values, **_cooling_times(scenario, plan)}
    for kind in ("temperature", "level"):
        values |= {f"{kind}_mark_{number}": mark for number, mark in enumerate(scenario[f"marks.{kind}s"], 1)}
    given = {key: scenario[key] for key, variable in scenario.variables.items() if variable.form == "profile"}
    tables = {key: value if isinstance(value, Profile) else Profile(value) for key, value in given.items()} | taken

    problems = [f"{key} can vary only in time." for key, table in tables.items() if table.varies_along]
    boiling = water.saturation_temperature(tables["air.pressure"].at(np.zeros(1))[0])
    if scenario["water.temperature"] > boiling + 0.5:
        problems.append(f"water.temperature is above the boiling point, which is {boiling - ZERO_CELSIUS:.1f} °C here.")
    raise_problems(problems)
    values["water.temperature"] = min(scenario["water.temperature"], float(boiling))  # so that 100 °C does not flash
    if among:
        values[CHOSEN_MODEL.key] = among.index(scenario.correlation.name)
    equations = compiled(spent_fuel_pool, CATALOGUE[among[0]] if among else scenario.correlation, plan, among[1:])
    return FuelProblem(equations, plan, values, tables, duration, weather, list(taken), notes)
