"""What must hold for any ordinary pool, on seeded scenarios in humid and cold weather."""

import numpy as np
import pandas as pd
import pytest
from hosts import EXAMPLES, real_weather

import evapfmu
from evapfmu.physics import water

WEATHER = ("shaoguan.epw", "barrow.epw", None, "denver.epw")
SEEDS = range(12)
MEETS = {
    "heater.power": "unmet_water_hours",
    "air_heater.power": "unmet_air_hours",
    "dehumidifier.capacity": "unmet_humidity_hours",
    "ventilation.max_flow": "unmet_humidity_hours",
}


def draw(seed):
    """A hall whose plant is anything from much too small to ample."""
    random = np.random.default_rng(seed)
    area, water = random.uniform(40, 900), random.uniform(26, 33)
    return {
        "model": str(random.choice(["auto", "ashrae"])),
        "water.area": area,
        "water.depth": random.uniform(0.6, 2.2),
        "water.temperature": water,
        "air.temperature": water + random.uniform(-1, 3),
        "air.relative_humidity": random.uniform(50, 65),
        "air.night_set_back": float(random.choice([0, 2, 4])),
        "cover.enabled": bool(random.integers(2)),
        "opening.weekdays": "07:00-21:00",
        "heater.power": area * random.uniform(80, 600),
        "air_heater.power": area * random.uniform(70, 560),
        "dehumidifier.capacity": area * random.uniform(0.01, 0.3) / 3600,
        "ventilation.max_flow": 14 * area * random.uniform(1.5, 7) / 3600,
    }


def run(seed, values, kind="pool-hall"):
    name = WEATHER[seed % len(WEATHER)]
    return evapfmu.run({"kind": kind}, name and real_weather(name), values, spread=False)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("capacity", MEETS)
def test_more_capacity_never_adds_unmet_hours(capacity, seed):
    values = draw(seed)
    hours = [run(seed, {**values, capacity: k * values[capacity]}).summary[MEETS[capacity]] for k in (1, 1.3, 4)]
    assert hours == sorted(hours, reverse=True)


@pytest.mark.parametrize("times", [1, 2, 4])
def test_a_larger_fan_does_not_chill_a_hall_that_a_small_one_holds(times):
    school, arctic = EXAMPLES / "school_pool.toml", real_weather("barrow.epw")
    flow = evapfmu.run(school, arctic, spread=False).scenario["ventilation.max_flow"]
    for each in (flow / 2, flow * times):
        summary = evapfmu.run(school, arctic, {"ventilation.max_flow": each}, spread=False).summary
        assert [summary[hours] for hours in MEETS.values()] == [0] * len(MEETS)


@pytest.mark.parametrize("seed", SEEDS)
def test_plant_that_is_blamed_was_at_its_limit(seed):
    values = draw(seed)
    result = run(seed, values)
    table, record, text = result.timeseries, result.record, " ".join(result.warnings)
    closed = ~table.interval_start.dt.hour.between(7, 20)
    cold_water = table.water_temperature_C < values["water.temperature"] - 0.5
    cold_air = table.air_temperature_C < values["air.temperature"] - values["air.night_set_back"] * closed - 0.5
    humid = table.relative_humidity_percent > values["air.relative_humidity"] + 2
    vapour = table.relative_humidity_percent / 100 * water.saturation_pressure(table.air_temperature_C.values + 273.15)
    near_coil = vapour < 1498  # Pa, a dew point of 13 °C
    for rows, hours, output, capacity in [
        (cold_water, "unmet_water_hours", "heater_heat_flow", "heater.power"),
        (cold_air, "unmet_air_hours", "air_heater_heat_flow", "air_heater.power"),
        (humid, "unmet_humidity_hours", "dehumidifier_rate", "dehumidifier.capacity"),
    ]:
        assert rows.sum() == result.summary[hours]
        full = rows & (record[output][1:] >= 0.999 * values[capacity])
        assert (f"({capacity} =" in text) == full.any()
        assert not (rows & ~full & ~(near_coil & (rows is humid))).any()
    assert ("coil" in text) == (humid & ~full).any()
    spare_air = humid & ~cold_air & (table.outdoor_air_m3_h < 0.999 * 3600 * values["ventilation.max_flow"])
    outdoors = result.details.outdoor_vapour_pressure
    outdoors = 0.62197 * outdoors / (result.details.inputs["pressure"] - outdoors)
    assert np.all(outdoors[spare_air] > record["humidity_ratio"][1:][spare_air] - 3e-4)


BASIN_IN, BASIN_OUT = ["pool_heat", "pump_heat", "water_solar_heat"], ["drain_heat", "ground_heat"]
BALANCES = {
    "pool-hall": {
        "kg_h": (["fresh_water", "rain_water"], ["drained_water", "vented_vapour", "condensate", "water_storage"]),
        "kW": (
            [*BASIN_IN, "air_heat", "internal_heat", "hall_solar_heat"],
            [*BASIN_OUT, "ventilation_heat", "transmission_heat", "condensate_heat", "energy_storage"],
        ),
    },
    "outdoor-pool": {
        "kg_h": (["fresh_water", "rain_water"], ["drained_water", "evaporation", "water_storage"]),
        "kW": (BASIN_IN, [*BASIN_OUT, "vapour_heat", "convective_heat", "radiative_heat", "energy_storage"]),
    },
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", BALANCES)
def test_every_row_of_the_written_series_closes(kind, seed, tmp_path):
    values = draw(seed)
    if kind == "outdoor-pool":
        values = {key: value for key, value in values.items() if key.startswith(("water.", "heater.", "cover."))}
        values["opening.season"] = ["05-01 to 09-30"]
    evapfmu.write_results(run(seed, values, kind), tmp_path)
    table = pd.read_csv(tmp_path / "timeseries.csv")
    for unit, sides in BALANCES[kind].items():
        entering, leaving = (table[[f"{name}_{unit}" for name in side]] for side in sides)
        size = entering.abs().sum(axis=1) + leaving.abs().sum(axis=1)
        assert np.all((entering.sum(axis=1) - leaving.sum(axis=1)).abs() <= 1e-6 * np.maximum(size, size.mean()))
