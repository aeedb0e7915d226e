"""What a coupled run warns of, and what it notes."""

from collections.abc import Iterator

import pandas as pd

from evapfmu.coupling.energyplus.checks import model_warnings
from evapfmu.coupling.energyplus.coupled_file import CoupledFile
from evapfmu.coupling.energyplus.releases import installed, meter_warnings
from evapfmu.parts.sizes import water_area
from evapfmu.physics.constants import AIR_GAS_CONSTANT, HOUR, ZERO_CELSIUS
from evapfmu.systems.pool.inputs import size_note
from evapfmu.systems.pool.remarks import use_counted_twice

STABLE_SHARE = {"fmu": 1.0, "api": 2.0}
"""The share of a humidity gap that one step may close before a sealed zone swings for ever.

The API's evaporation answers to the air of the step before, and the FMU's to the air of two steps before.
"""
TIMESTEPS = (6, 10, 12, 15, 20, 30, 60)
SATURATED_PERCENT = 99.5


def _saturation_warning(steps: pd.DataFrame, table: pd.DataFrame) -> Iterator[str]:
    if hours := float((table["relative_humidity_percent"] > SATURATED_PERCENT) @ steps["step_s"]) / HOUR:
        yield (
            f"The zone's air is saturated for {hours:.4g} h, and EnergyPlus drops the moisture that it cannot hold. "
            "The zone needs more outdoor air or a dehumidifier."
        )


def _basin_warnings(model: CoupledFile, steps: pd.DataFrame) -> Iterator[str]:
    for port, message in model.basin.warnings.items():
        if hours := float((steps[port] > 0) @ steps["step_s"]) / HOUR:
            yield f"{message[:-1]} (for {hours:.4g} h)."


def _swing_warning(model: CoupledFile, steps: pd.DataFrame) -> Iterator[str]:
    first = steps.iloc[0]
    dry_air = first["zone_volume"] * first["pressure"] / AIR_GAS_CONSTANT / (first["zone_temperature_C"] + ZERO_CELSIUS)
    longest = STABLE_SHARE[model.route] / 2 * dry_air / max(model.basin.conductance(), 1e-12)
    if first["step_s"] > longest:
        enough = next((count for count in TIMESTEPS if HOUR / count <= longest), TIMESTEPS[-1])
        yield (
            f"A time step of {first['step_s'] / 60:g} min is long for this much water in a zone of "
            f"{first['zone_volume']:.4g} m³, so humidity and evaporation may swing from step to step. "
            f"Set Timestep to {enough}."
        )


def _file_warnings(model: CoupledFile) -> Iterator[str]:
    """Among them what `add` refuses, but an older or edited file may hold."""
    room = model.room
    if misfit := room.misfit(water_area(model.basin.scenario.values)):
        yield f"{misfit} These results are wrong, and the file must be made again with `evapfmu energyplus add`."
    if room.was_a_choice and model.written_by is None:
        yield (
            f"evapfmu 0.1.0 put the pool into the zone's first space, '{room.name}'. If it is in another, these "
            "results are wrong, and the file must be made again with `evapfmu energyplus add --space`."
        )
    yield from use_counted_twice(model.basin.scenario)
    yield from model_warnings(room)
    yield from meter_warnings(installed() if model.fmu else None)


def run_warnings(model: CoupledFile, steps: pd.DataFrame, table: pd.DataFrame) -> Iterator[str]:
    """From the recorded steps, and the time series that was made of them."""
    yield from _saturation_warning(steps, table)
    yield from _basin_warnings(model, steps)
    yield from _swing_warning(model, steps)
    yield from _file_warnings(model)


def run_notes(model: CoupledFile, steps: pd.DataFrame) -> Iterator[str]:
    copies = model.room.multiplier
    yield from filter(None, [size_note(model.basin.scenario)])
    yield (
        "The pool's heat, fresh water and pump electricity are not on EnergyPlus's meters; add them to the building's "
        f"totals{f', {copies:g} times' if copies != 1 else ''}."
    )
    if (periods := steps["period"].nunique()) > 1:
        yield f"The totals add up {periods} run periods, in each of which the water starts anew."
    if model.outdated:
        yield (
            f"evapfmu {model.written_by or '0.1.0'} wrote this file, so the run used a copy with the basin's objects "
            "and equations written anew, except for edited schedules. For EnergyPlus alone, the file must be made "
            "again with `evapfmu energyplus add`."
        )
