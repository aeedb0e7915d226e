"""One pass of a pool's equations through its weather."""

from collections.abc import Collection
from functools import partial

from evapfmu.errors import SolverError
from evapfmu.fmi.simulation import Progress, Record, Simulation
from evapfmu.inputs.weather import Weather
from evapfmu.physics.constants import HOUR, KWH
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.side_by_side import Run
from evapfmu.systems.pool.inputs import Drive, drive, pool_component

TOLERANCE = 1e-4
"""Of the integrator. It keeps annual totals within about 0.02 %."""


def _to_the_end(simulation: Simulation, table: Drive, progress: Progress | None) -> Record:
    record = simulation.hold_through(table.ends, table.inputs, progress)
    if record.stopped:  # only a user's own plant can do that
        marks = " or ".join(mark.name for mark in record.component.marks if mark.stops)
        raise SolverError(f"Your plant ends the run after {record.time[-1] / HOUR:.4g} h, at its mark {marks}.")
    return record


def ready(scenario: Scenario, weather: Weather, recorded: Collection[str] | None = None) -> tuple[Run, Drive]:
    built = pool_component(scenario)
    table = drive(scenario, weather, built.component)
    values = built.component.start_values(scenario.values) | {name: series[0] for name, series in table.inputs.items()}
    simulation = Simulation(built, values, tolerance=TOLERANCE, recorded=recorded)
    return partial(_to_the_end, simulation, table), table


def simulate(scenario: Scenario, weather: Weather, progress: Progress | None = None) -> tuple[Record, Drive]:
    run, table = ready(scenario, weather)
    return run(progress), table


def kwh(record: Record, *totals: str) -> float:
    """The sum of some energy totals. One that this pool lacks counts as nothing."""
    return sum(record.final(total) for total in totals if total in record.values) / KWH
