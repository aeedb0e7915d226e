"""The 90 % band of a pool's run, and the peaks of each method beside it."""

import json

import numpy as np
import pytest
from hosts import EXAMPLES

import evapfmu
from evapfmu.studies.result_files import page_of

FORTNIGHT = {"duration": "14 d"}
BANDS = {"evaporation_kg": "evaporation_band_kg", "pool_heat_kWh": "pool_heat_band_kWh"}


def width(summary):
    low, high = summary["evaporation_band_kg"]
    return high / low


def test_in_held_air_the_band_of_a_run_is_that_of_its_one_condition(logged_weather):
    held = {"bathers.count": 0, "ventilation.min_flow": 0, "hall.infiltration": 0, "glazing.south": 0, **FORTNIGHT}
    summary = evapfmu.run(weather=logged_weather(), overrides=held).summary
    steady = evapfmu.evaporation(301.15, 303.15, 0.55, 0.1, 312.5)
    kilograms = 14 * 86400 * np.array(steady.rate_band)
    assert summary["evaporation_band_kg"] == pytest.approx(kilograms, rel=5e-3)
    # Each further kg leaves as vapour of 2,551.9 kJ, and is made up by mains water of 42 kJ.
    assert np.ptp(summary["pool_heat_band_kWh"]) == pytest.approx(np.ptp(kilograms) * 2509.9 / 3600, rel=0.02)


@pytest.mark.parametrize("name", ["leisure_centre", "outdoor_lido"])
def test_the_band_holds_the_figure_and_stands_beside_it(name):
    result = evapfmu.run(EXAMPLES / f"{name}.toml", overrides={"duration": "150 d"})
    summary = json.loads(json.dumps(result.summary))
    for figure, band in BANDS.items():
        assert summary[band][0] < summary[figure] < summary[band][1]
    assert (
        summary["heat_band_kWh"][0] < summary["pool_heat_kWh"] + summary["air_heat_kWh"] < summary["heat_band_kWh"][1]
    )
    tiles = {tile.label: tile.band for tile in page_of(result).tiles}
    assert "90 % band" in tiles["Evaporation"] and "90 % band" in tiles["Pool heat"] and not tiles["Electricity"]


@pytest.mark.parametrize("air", [30, 26])
def test_the_band_widens_with_use(air):
    runs = [
        evapfmu.run(overrides={"bathers.count": n, "air.temperature": air, **FORTNIGHT}).summary for n in (0, 25, 60)
    ]
    assert (np.diff([np.ptp(summary["evaporation_band_kg"]) for summary in runs]) > 0).all()
    loads = np.array([summary["peak_evaporation_at_humidity_limit_band_kg_h"] for summary in runs])
    assert (np.diff(loads[:, 1] / loads[:, 0]) > 0).all()


def test_the_band_widens_with_size():
    pool = {"kind": "outdoor-pool", "bathers.count": 0, "heater.power": "3 kW/m2", **FORTNIGHT}
    small, large = (evapfmu.run({**pool, "water.area": area}).summary for area in (300, 50_000))
    assert width(large) > 1.3 * width(small)


def test_each_method_has_the_peaks_of_its_own_run():
    summary = evapfmu.run(overrides=FORTNIGHT).summary
    alone = evapfmu.run(overrides=FORTNIGHT, model="vdi_2089").summary
    for figure, unit in (("peak_evaporation", "kg_h"), ("peak_pool_heat", "kW"), ("pool_heat", "kWh")):
        by_model = summary[f"{figure}_by_model_{unit}"]
        own = (summary[f"{figure}_{unit}"], alone[f"{figure}_{unit}"])
        assert (by_model["auto"], by_model["vdi_2089"]) == pytest.approx(own)
    assert "evaporation_band_kg" not in alone


def test_a_pool_that_does_not_evaporate_has_a_band_of_nothing():
    summary = evapfmu.run(overrides={"water.evaporation_factor": 0, "duration": "2 d"}).summary
    assert summary["evaporation_band_kg"] == summary["peak_evaporation_at_humidity_limit_band_kg_h"] == [0, 0]


def test_a_factor_from_before_the_stirring_is_flagged(tmp_path):
    def flagged(source, **overrides):
        result = evapfmu.run(source, overrides=overrides or None, spread=False)
        return [sum("calibrate again" in line for line in lines) for lines in (result.warnings, result.notes)]

    scenario = {"kind": "pool-hall", "water.evaporation_factor": 1.6, "duration": "2 d"}
    stored = evapfmu.run(scenario, spread=False).summary
    (tmp_path / "new.json").write_text(json.dumps(stored), encoding="utf-8")
    del stored["record"]["scenario"]["bathers"]["stirring"]
    (tmp_path / "old.json").write_text(json.dumps(stored), encoding="utf-8")
    assert (flagged(tmp_path / "old.json"), flagged(tmp_path / "new.json")) == ([1, 0], [0, 0])
    assert flagged(scenario) == [0, 1]
    assert flagged(scenario, **{"bathers.stirring": 0}) == flagged(scenario, model="ashrae") == [0, 0]


@pytest.mark.parametrize("model", ["auto", "ashrae"])
def test_a_plunge_pool_takes_nothing_off_the_load(model):
    hall = {"kind": "pool-hall", "model": model, "water.area": 60, "hall.floor_area": 200, "duration": "2 d"}
    plunge = {"basins": {"plunge": {"water": {"area": 25, "temperature": 10}}}}
    without, cold = (evapfmu.run(scenario).summary for scenario in (hall, hall | plunge))
    for figure in (name for name in without if "at_humidity_limit" in name):
        assert cold[figure] == pytest.approx(without[figure])
    assert any("Basin 'plunge': It is set below the hall's dew point" in line for line in cold["warnings"])
