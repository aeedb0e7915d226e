"""A spent-fuel pool through its timeline, with the hand calculation beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from evapfmu.errors import InputError
from evapfmu.fmi.simulation import MOST_ROWS, Array, Progress, Record, Simulation
from evapfmu.physics.constants import DAY, HOUR, KWH, ZERO_CELSIUS
from evapfmu.scenarios.result import Columns, Result
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.side_by_side import Run, side_by_side
from evapfmu.scenarios.weather_tables import weather_warnings
from evapfmu.systems.fuel.figures import FuelDetails, FuelFigures
from evapfmu.systems.fuel.inputs import HORIZON, FuelProblem, fuel_problem
from evapfmu.systems.fuel.keys import EVENT_KEYS
from evapfmu.systems.fuel.remarks import SCOPE, fuel_notes, fuel_warnings

TOLERANCE = 1e-6
ROUGH_TOLERANCE = 1e-4
"""For the pass that only finds about when the run ends."""
MAKE_UP_TOLERANCE = 1e-5
"""For the long pass of which only a peak is kept."""
HOT_WATER_MODELS = ("auto", "hugo_2015", "boelter_1946_flux", "shah", "ashrae")
WATER_TOTALS = ("added_mass", "spray_vapour", "evaporated_mass", "leaked_mass", "overflow_mass")
HEAT_TOTALS = (
    "decay_energy",
    "solar_heat",
    "added_heat",
    "spray_heat",
    "outflow_heat",
    "vapour_heat",
    "convective_heat",
    "radiative_heat",
    "wall_heat",
    "cooling_heat",
)
"""All that enters and leaves the water. As totals, they close the balances however far apart the rows are."""


def _ready(problem: FuelProblem, outputs: Array, tolerance: float = TOLERANCE) -> Run:
    """The run, to be recorded at these times and at each event."""
    corners = problem.corners()
    ends = np.union1d(outputs, corners[(corners > 0) & (corners < outputs[-1])])
    simulation = Simulation(problem.compiled, problem.start_values(), tolerance=tolerance)
    return partial(simulation.ramp_through, ends, problem.inputs)


def simulate(problem: FuelProblem, outputs: Array, tolerance: float = TOLERANCE) -> Record:
    return _ready(problem, outputs, tolerance)(None)


def _fine_times(end: float, duration: float) -> Array:
    """About 500 rows up to where the run is expected to end. The answers always come from these."""
    step = max((s for s in (1, 10, 60, 300, 600, 900, HOUR, 3 * HOUR, DAY) if s <= end / 400), default=end / 400)
    early = np.arange(HOUR, min(end, 10 * DAY), HOUR) if step > HOUR else np.empty(0)
    return np.union1d(np.arange(step, min(1.01 * end, duration), step), [*early, duration])


def _at_step(problem: FuelProblem, step: float) -> Record:
    if problem.duration / step > MOST_ROWS:
        raise InputError(f"output_step makes {problem.duration / step:.3g} rows, and the limit is {MOST_ROWS}.")
    return simulate(problem, np.append(np.arange(step, problem.duration, step), problem.duration))


def _level_held(problem: FuelProblem) -> Run:
    """The run whose peak of vapour plus leaks is the make-up needed. It goes on for at least a year.

    The scenario's own make-up and sprays are shut off in it, since they would cool the pool and hide the need.
    """
    shut = {f"{scope}.flow": 0.0 for scope in problem.plan.events}
    held = replace(problem, values={**problem.values, **shut, "holding_flow": 100 * problem.values["water.area"]})
    return _ready(held, np.geomspace(60.0, max(problem.duration, HORIZON), 600), MAKE_UP_TOLERANCE)


def _runs(scenario: Scenario, problem: FuelProblem, others: Sequence[str]) -> Iterator[Run]:
    """The scenario's own run, the one with its level held, and one by each other model."""
    rough = simulate(problem, np.array([problem.duration]), ROUGH_TOLERANCE)
    outputs = _fine_times(rough.time[-1] or problem.duration, problem.duration)
    yield _ready(problem, outputs)
    yield _level_held(problem)
    if rough.stopped:  # another model may last longer
        outputs = np.union1d(outputs, np.linspace(rough.time[-1], problem.duration, 200)[1:])
    for name in others:
        yield _ready(fuel_problem(scenario.changed({"model": name}), weather=problem.weather, among=others), outputs)


def _columns(record: Record) -> Columns:
    columns = {
        "time_h": record.time / HOUR,
        "water_temperature_C": record["water_temperature"] - ZERO_CELSIUS,
        "water_level_m": record["water_level"],
        "decay_heat_kW": record["decay_power"] / 1e3,
        "evaporation_kg_s": record["evaporation_rate"],
        "leak_kg_s": record["leak_rate"],
        "added_kg_s": record["added_rate"],
        "overflow_kg_s": record["overflow_rate"],
        "spray_vapour_kg_s": record["spray_vapour_rate"],
        "in_range": record["in_range"].astype(int),
    }
    if "hall_temperature" in record.values:
        columns["air_temperature_C"] = record["hall_temperature"] - ZERO_CELSIUS
        columns["relative_humidity_percent"] = 100 * record["hall_relative_humidity"]
    columns |= {"water_mass_kg": record["pool_mass"], "pool_energy_kWh": record["pool_energy"] / KWH}
    columns |= {f"{total.removesuffix('_mass')}_kg": record[total] for total in WATER_TOTALS}
    return columns | {f"{total}_kWh": record[total] / KWH for total in HEAT_TOTALS}


def _unused(scenario: Scenario, problem: FuelProblem) -> list[str]:
    """The keys whose defaults had no part in the run."""
    keys = [
        *problem.from_weather,
        *(
            key
            for key in scenario.values
            if key.startswith("building.") and key != "building.kind" and problem.plan.building == "open"
        ),
    ]
    keys += [f"{scope}.cooling_time" for scope in problem.plan.batches if scenario[f"{scope}.discharge_date"]]
    for scope, kind in problem.plan.events.items():
        used = [f"{scope}.{name}" for name in ("kind", "time", *EVENT_KEYS.get(kind, ()))]
        keys += [key for key in scenario.values if key.startswith(f"{scope}.") and key not in used]
    return keys


def run_fuel_pool(scenario: Scenario, progress: Progress | None, spread: bool) -> Result:
    problem = fuel_problem(scenario)
    others = tuple(name for name in HOT_WATER_MODELS if spread and name != scenario.correlation.name)
    done: list[Record] = []
    for each in side_by_side(_runs(scenario, problem, others), len(problem.corners())):
        done.append(each)
        if progress:
            progress(len(done) / (len(others) + 2))
    record, held, *by_others = done
    records = {scenario.correlation.name: record, **dict(zip(others, by_others, strict=True))}
    figures = FuelFigures.of(scenario, record, held, records if spread else {})
    warnings = [*weather_warnings(problem.weather, problem.from_weather), *fuel_warnings(problem, record, figures)]
    notes = [*filter(None, [scenario.correlation.size_note(scenario["water.area"])]), *fuel_notes(problem, record)]
    rows = _at_step(problem, scenario["output_step"]) if scenario["output_step"] else record
    used = scenario.without(_unused(scenario, problem))
    details = FuelDetails(figures, records)
    return Result(used, problem.weather, rows, figures.as_dict(), _columns(rows), warnings, [SCOPE, *notes], details)
