"""From the recorded steps to a time series and its figures."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from evapfmu.coupling.energyplus.coupled_file import CoupledFile
from evapfmu.coupling.energyplus.folder import ERRORS, STEPS, severe_errors
from evapfmu.coupling.energyplus.remarks import run_notes, run_warnings
from evapfmu.coupling.energyplus.schedules import preheating
from evapfmu.display import Brief, Shown, picked
from evapfmu.errors import InputError
from evapfmu.files import FromFiles
from evapfmu.inputs.understood import FileReading
from evapfmu.parts.control import UNMET_KELVIN
from evapfmu.physics import air, water
from evapfmu.physics.constants import HOUR, KWH, ZERO_CELSIUS
from evapfmu.physics.water import MAINS_DENSITY
from evapfmu.scenarios.result import open_balances, peak
from evapfmu.studies.loading import prepare
from evapfmu.studies.review import of_files
from evapfmu.version import __version__

MOISTURE_TOLERANCE = 0.005
WATER_BALANCE = {
    "fresh_water_kg_h": ("make_up", +1),
    "drained_water_kg_h": ("draining", -1),
    "evaporation_kg_h": ("evaporation", -1),
    "water_storage_kg_h": ("water_storage", -1),
}
ENERGY_BALANCE = {
    "pool_heat_kW": ("heating", +1),
    "pump_heat_kW": ("friction", +1),
    "vapour_heat_kW": ("vapour", -1),
    "convective_heat_kW": ("convection", -1),
    "radiative_heat_kW": ("radiation", -1),
    "drain_heat_kW": ("drain_loss", -1),
    "ground_heat_kW": ("ground_loss", -1),
    "energy_storage_kW": ("energy_storage", -1),
}
"""The columns of the basin's balances: the recorded flow behind each, and the sign with which they add up to zero."""


@dataclass(frozen=True)
class CoupledRun(Shown, FromFiles):
    summary: dict[str, Any]
    """The content of summary.json. Totals cover the run periods, without warm-up and design days."""
    timeseries: pd.DataFrame
    """A row for each zone time step, with the mean flows that the zone received in it."""
    folder: Path
    """Where EnergyPlus's own files are."""
    readings: Sequence[FileReading] = ()

    def _brief(self) -> Brief:
        names = ["duration_h", "evaporation_kg", "peak_evaporation_kg_h", "pool_heat_kWh", "peak_pool_heat_kW"]
        figures = picked(self.summary, [*names, "zone_latent_kWh", "fresh_water_m3", "unmet_water_hours"])
        title = f"EnergyPlus, zone '{self.summary['zone']}'"
        return Brief(title, figures, self.summary["warnings"], see=".summary and .timeseries")


def read_steps(folder: Path) -> pd.DataFrame:
    """The whole lines that were recorded."""
    path = folder / STEPS
    text = path.read_text(encoding="utf-8").rpartition("\n")[0] if path.is_file() else ""
    return pd.read_csv(io.StringIO(text), dtype=float) if text else pd.DataFrame()


def _received(steps: pd.DataFrame) -> pd.Series:
    """kg/s that EnergyPlus's moisture balance makes of the latent gain that it reports."""
    return steps["latent_gain"] / (2500940.0 + 1858.95 * steps["zone_temperature_C"])


def _audit(steps: pd.DataFrame) -> tuple[float, int]:
    """Moisture received less lost, over throughput; and the steps in which the water did not advance exactly once.

    The first two steps of a period are left out, since an FMU's totals are still those of the warm-up in the first.
    """
    periods = steps.groupby("period")
    settled = periods.cumcount() >= 2
    lost = periods["evaporated_mass"].diff()[settled]
    received = (_received(steps) * steps["step_s"])[settled]
    astray = ((periods["age"].diff() - steps["step_s"]).abs() > 1e-3 * steps["step_s"])[settled]
    return float((received.sum() - lost.sum()) / max(lost.abs().sum(), 1e-6)), int(astray.sum())


def _timeseries(model: CoupledFile, steps: pd.DataFrame) -> pd.DataFrame:
    vapour = air.vapour_pressure(steps["zone_humidity_ratio"].to_numpy(), steps["pressure"].to_numpy())
    saturated = water.saturation_pressure(steps["zone_temperature_C"].to_numpy() + ZERO_CELSIUS)
    powers = {"pool_heat": "heating", "electricity": "pumping"} | {
        f"zone_{gain}": f"{gain}_gain" for gain in ("latent", "sensible", "radiant")
    }
    return pd.DataFrame(
        {
            "time_h": steps["step_s"].cumsum() / HOUR,
            "month": steps["month"].astype(int),
            "day": steps["day"].astype(int),
            "hour": steps["hour"],
            **{f"{port}_C": steps[port] - ZERO_CELSIUS for port in model.basin.temperatures},
            **{name: steps[name] for name in steps if name.endswith("bathers")},
            "air_temperature_C": steps["zone_temperature_C"],
            "relative_humidity_percent": 100 * vapour / saturated,
            "evaporation_kg_h": HOUR * steps["evaporation"],
            "zone_moisture_kg_h": HOUR * _received(steps),
            **{f"{name}_kW": steps[column] / 1e3 for name, column in powers.items()},
            "fresh_water_kg_h": HOUR * steps["make_up"],
            "in_range": steps["in_range"].astype(int),
        }
        | {name: HOUR * steps[flow] for name, (flow, _) in WATER_BALANCE.items()}
        | {name: steps[flow] / 1e3 for name, (flow, _) in ENERGY_BALANCE.items()}
    )


def _residual(table: pd.DataFrame, balance: Mapping[str, tuple[str, int]]) -> float:
    """What the columns leave unexplained, over the throughput. Next to no flow counts as a gram or a watt."""
    terms = table[list(balance)].to_numpy() * [sign for _, sign in balance.values()]
    return float(terms.sum(axis=1).mean() / max(abs(terms).sum(axis=1).mean() / 2, 1e-3))


def _without_warm_up_water(model: CoupledFile, steps: pd.DataFrame) -> pd.DataFrame:
    """In the first step, an FMU still reports the water of the last warm-up day. The second step's stands in."""
    if not model.fmu or len(steps) < 2:
        return steps
    states = [*model.basin.temperatures, *model.basin.warnings, "shortfall", "heater_at_limit", "in_range"]
    mended = steps.copy()
    mended.loc[0, states] = steps.loc[1, states]
    return mended


def _excuse_preheating(model: CoupledFile, steps: pd.DataFrame) -> pd.DataFrame:
    """Water that is being heated for the season is not too cold, and its heater's output is no peak load."""
    counts = ~preheating(model.basin.scenario, steps["month"].to_numpy(), steps["day"].to_numpy())
    excused = ("shortfall", "heater_at_limit", *model.basin.heater_warnings)
    return steps.assign(counted_heating=steps["heating"] * counts, **{port: steps[port] * counts for port in excused})


def _figures(steps: pd.DataFrame) -> dict[str, float]:
    def total(flow: pd.Series) -> float:
        return float(flow @ steps["step_s"])

    return {
        "duration_h": float(steps["step_s"].sum() / HOUR),
        "evaporation_kg": total(steps["evaporation"]),
        "zone_moisture_kg": total(_received(steps)),
        "peak_evaporation_kg_h": float(HOUR * steps["evaporation"].max()),
        "pool_heat_kWh": total(steps["heating"]) / KWH,
        "peak_pool_heat_kW": peak(steps["counted_heating"].to_numpy()) / 1e3,
        "pool_heater_at_limit_hours": total(steps["heater_at_limit"] > 0) / HOUR,
        "electricity_kWh": total(steps["pumping"]) / KWH,
        "fresh_water_m3": total(steps["make_up"]) / MAINS_DENSITY,
        **{f"{flow}_heat_kWh": total(steps[flow]) / KWH for flow in ("vapour", "convection", "radiation")},
        **{f"zone_{gain}_kWh": total(steps[f"{gain}_gain"]) / KWH for gain in ("latent", "sensible", "radiant")},
        "unmet_water_hours": total(steps["shortfall"] > UNMET_KELVIN) / HOUR,
        "largest_water_shortfall_K": max(float(steps["shortfall"].max()), 0.0),
        "out_of_range_hours": total(steps["in_range"] < 1) / HOUR,
    }


def _weather_reading(path: Path) -> list[FileReading]:
    """EnergyPlus reads the file itself, so only its means and what looks wrong with the air are ours to tell."""
    try:
        weather = prepare(None, path, {"weather.rain_factor": 1}).weather()
    except InputError:
        return []
    found, warnings = weather.reading, weather.warnings("temperature", "relative_humidity", "pressure")
    return [FileReading(found.file, "EPW, read by EnergyPlus", found.rows, (), (), found.statistics, (), warnings)]


def collect(model: CoupledFile, steps: pd.DataFrame, folder: Path, weather: Path, finished: bool) -> CoupledRun:
    steps = _excuse_preheating(model, _without_warm_up_water(model, steps))
    figures, table, (residual, astray) = _figures(steps), _timeseries(model, steps), _audit(steps)
    warnings = [] if finished else [f"The run broke off. These results cover its first {figures['duration_h']:.4g} h."]
    if astray:
        warnings.append(f"The water was out of step with the zone in {astray} steps, so these results are wrong.")
    if abs(residual) > MOISTURE_TOLERANCE:
        warnings.append(f"The zone's moisture gain differs from the basin's loss by {residual:+.1%}.")
    balances = {"water_residual": _residual(table, WATER_BALANCE), "energy_residual": _residual(table, ENERGY_BALANCE)}
    warnings += [*open_balances(balances), *run_warnings(model, steps, table)]
    if finished and (severe := severe_errors(folder)):
        warnings.append(f"EnergyPlus reports severe errors in {folder / ERRORS}. The first: {severe[0]}")

    readings = _weather_reading(weather)
    warnings += of_files(readings)[0]

    scenario, at_peak = model.basin.scenario, table.iloc[table["evaporation_kg_h"].argmax()]
    summary = {
        "kind": "energyplus",
        "title": scenario["title"],
        "model": scenario.correlation.name,
        "route": model.route,
        "zone": model.zone[0],
        "space": model.room.name if model.room.was_a_choice else None,
        "zone_multiplier": model.room.multiplier,
        "finished": finished,
        **figures,
        "peak_evaporation_air_temperature_C": float(at_peak["air_temperature_C"]),
        "peak_evaporation_relative_humidity_percent": float(at_peak["relative_humidity_percent"]),
        **balances,
        "moisture_residual": residual,
        "warnings": warnings,
        "notes": list(run_notes(model, steps)),
        "files": [reading.plain() for reading in readings],
        "record": {"version": __version__, "idf": model.idf.path.name, "weather": weather.name},
    }
    return CoupledRun(summary, table, folder, readings)
