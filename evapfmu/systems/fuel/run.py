"""A spent-fuel pool through its timeline, with the hand calculation beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Array, Progress, Record, Simulation
from evapfmu.physics import water
from evapfmu.physics.constants import DAY, HOUR, KWH, ZERO_CELSIUS
from evapfmu.scenarios.result import Columns, Result, peak, residuals
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.side_by_side import Run, side_by_side
from evapfmu.scenarios.weather_tables import weather_warnings
from evapfmu.systems.fuel.by_hand import by_hand
from evapfmu.systems.fuel.cooling import deciding_loss
from evapfmu.systems.fuel.inputs import HORIZON, FuelProblem, fuel_problem
from evapfmu.systems.fuel.keys import EVENT_KEYS
from evapfmu.systems.fuel.remarks import SCOPE, fuel_notes, fuel_warnings

TOLERANCE = 1e-6
ROUGH_TOLERANCE = 1e-4
"""For the pass that only finds about when the run ends."""
MAKE_UP_TOLERANCE = 1e-5
"""For the long pass of which only a peak is kept."""
MOST_ROWS = 2_000_000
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
    starts = np.append(0.0, ends[:-1])
    simulation = Simulation(problem.compiled, problem.start_values(), tolerance=tolerance)

    def march(progress: Progress | None) -> Record:
        for first in range(0, len(ends), 2000):
            piece = slice(first, first + 2000)
            simulation.advance(ends[piece], problem.inputs(starts[piece]), problem.inputs(ends[piece], "left"))
            if progress:
                progress(min(piece.stop / len(ends), 1.0))
        return simulation.record()

    return march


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


def _hours(record: Record, mark: str) -> float | None:
    return record.final(mark) / HOUR if record.final(mark) >= 0 else None


def heat_destinations(record: Record) -> dict[str, float]:
    """kWh. Water that comes and goes is counted from the pool's starting temperature, so that each term is plain."""
    final, base = record.final, float(water.enthalpy(record["water_temperature"][0]))
    added, lost = final("added_mass") - final("spray_vapour"), final("leaked_mass") + final("overflow_mass")
    joules = {
        "stored": final("pool_energy") - record["pool_energy"][0] - base * (added - lost - final("evaporated_mass")),
        "vapour": final("vapour_heat") - base * final("evaporated_mass"),
        "convection": final("convective_heat"),
        "radiation": final("radiative_heat") - final("solar_heat"),
        "concrete": final("wall_heat"),
        "cooling": final("cooling_heat"),
        "added_water": base * added - final("added_heat") + final("spray_heat"),
        "lost_water": final("outflow_heat") - base * lost,
    }
    return {name: float(amount) / KWH for name, amount in joules.items()}


def _times(record: Record) -> dict[str, float | None]:
    lost = deciding_loss(record)

    def after_loss(mark: str) -> float | None:
        hours = _hours(record, mark)
        return None if hours is None or lost is None else max(hours - lost / HOUR, 0.0)

    return {
        "time_to_boil_h": _hours(record, "time_to_boil"),
        "time_to_uncover_h": _hours(record, "time_to_uncover"),
        "peak_temperature_C": float(record["water_temperature"].max()) - ZERO_CELSIUS,
        "time_to_near_boiling_h": _hours(record, "time_to_near_boiling"),
        "cooling_lost_h": None if lost is None else lost / HOUR,
        "boils_after_loss_h": after_loss("time_to_boil"),
        "near_boiling_after_loss_h": after_loss("time_to_near_boiling"),
        "uncovers_after_loss_h": after_loss("time_to_uncover"),
    }


def _hand_figures(scenario: Scenario, record: Record) -> dict[str, float | None]:
    lost, from_start = deciding_loss(record), by_hand(scenario, record)
    from_loss = None if lost is None else by_hand(scenario, record, lost)
    return {
        "adiabatic_time_to_boil_h": from_start.hours_to_boil,
        "adiabatic_time_to_uncover_h": from_start.hours_to_uncover,
        "adiabatic_boils_after_loss_h": from_loss.hours_to_boil if from_loss else None,
        "adiabatic_uncovers_after_loss_h": from_loss.hours_to_uncover if from_loss else None,
        "boiling_temperature_C": float(record["boiling_temperature"][0]) - ZERO_CELSIUS,
        "boil_off_kg_s": from_start.boil_off,
    }


def _figures(scenario: Scenario, record: Record, held: Record) -> dict[str, Any]:
    temperatures, levels = enumerate(scenario["marks.temperatures"], 1), enumerate(scenario["marks.levels"], 1)
    return {
        **_times(record),
        **_hand_figures(scenario, record),
        "make_up_to_hold_level_kg_s": peak(held["evaporation_rate"] + held["leak_rate"]),
        "peak_evaporation_kg_h": HOUR * peak(record["evaporation_rate"]),
        "evaporation_kg": record.final("evaporated_mass"),
        "added_kg": record.final("added_mass"),
        "leaked_kg": record.final("leaked_mass"),
        "overflow_kg": record.final("overflow_mass"),
        "lowest_level_m": float(record["water_level"].min()),
        "final_level_m": record.final("water_level"),
        "final_temperature_C": record.final("water_temperature") - ZERO_CELSIUS,
        "initial_decay_heat_kW": float(record["decay_power"][0]) / 1e3,
        "peak_decay_heat_kW": peak(record["decay_power"]) / 1e3,
        "duration_h": float(record.time[-1] / HOUR),
        "stopped_because": "the level reached the top of the fuel" if record.stopped else "the duration ended",
        "temperature_marks": [
            {"temperature_C": round(mark - ZERO_CELSIUS, 10), "time_h": _hours(record, f"time_to_temperature_mark_{n}")}
            for n, mark in temperatures
        ],
        "level_marks": [{"level_m": mark, "time_h": _hours(record, f"time_to_level_mark_{n}")} for n, mark in levels],
        "heat_kWh": heat_destinations(record),
        **residuals(record),
    }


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
    figures = _figures(scenario, record, held)
    records = {scenario.correlation.name: record, **dict(zip(others, by_others, strict=True))}
    if spread:
        figures["by_model"] = {name: _times(each) for name, each in records.items()}
    warnings = [*weather_warnings(problem.weather, problem.from_weather), *fuel_warnings(problem, record, figures)]
    notes = [*filter(None, [scenario.correlation.size_note(scenario["water.area"])]), *fuel_notes(problem, record)]
    rows = _at_step(problem, scenario["output_step"]) if scenario["output_step"] else record
    used = scenario.without(_unused(scenario, problem))
    return Result(used, problem.weather, rows, figures, _columns(rows), warnings, [SCOPE, *notes], records)
