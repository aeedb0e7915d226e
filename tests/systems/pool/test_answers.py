"""What a designer reads from a pool's run: loads, limits and warnings."""

import numpy as np
import pytest
from hosts import real_weather

import evapfmu
from evapfmu.studies.result_files import page_of

US_SCHOOL = {
    "kind": "pool-hall",
    "model": "ashrae",
    "water": {"area": "3150 ft2", "depth": "5.5 ft", "temperature": "82 degF"},
    "air": {"temperature": "84 degF", "relative_humidity": 60},
    "hall": {"floor_area": "6500 ft2", "volume": "156000 ft3"},
    "ventilation": {"max_flow": "13000 cfm", "min_flow": "3120 cfm"},
}
BACKYARD = {
    "kind": "outdoor-pool",
    "water": {"area": "1000 ft2", "depth": "5 ft", "temperature": "80 degF"},
    "opening": {"weekdays": "10:00-18:00", "season": ["04-01 to 10-31"]},
}
LOAD = "peak_evaporation_at_humidity_limit_kg_h"


def run(overrides=(), weather=None, source=None):
    return evapfmu.run(source, weather, dict(overrides), spread=False)


def warning(result, words):
    (found,) = (text for text in result.warnings if words in text)
    return found


def by_ashrae(area, saturated, vapour, latent_heat):
    """kg/h by the Handbook's equation at 0.1 m/s, from steam-table values in Pa and J/kg."""
    return 3600 * area * (0.089 + 0.0782 * 0.1) * (saturated - vapour) / latent_heat


def test_the_dehumidifiers_load_does_not_depend_on_which_hours_reach_the_limit(logged_weather):
    damp = {"air.relative_humidity": 60, "cover.enabled": True, "air.pressure": 101325}
    arctic = real_weather("barrow.epw")
    loads = [
        run({**damp, **change}, weather).summary[LOAD]
        for weather, change in [
            (arctic, {}),
            (arctic, {"ventilation.min_flow": 6, "ventilation.max_flow": 6}),
            (logged_weather(28.0, 95.0), {"ventilation.max_flow": 0.2}),
            (None, {"duration": "3 h", "water.start_offset": -10}),
        ]
    ]
    assert loads == pytest.approx([loads[0]] * 4, rel=1e-9)
    empty = run({**damp, "bathers.count": 0}, arctic).summary[LOAD]
    assert empty == pytest.approx(17.9, abs=0.1) and loads[0] > 1.2 * empty


def test_the_load_takes_the_busiest_hour_of_every_basin_or_the_night():
    base = {"model": "ashrae", "duration": "1 h", "bathers.count": [0] * 15 + [30] + [0] * 8}
    main = by_ashrae(312.5, 3783.1, 0.55 * 4247.0, 2434.6e3)
    spa = {"basins.spa.water.area": 10, "basins.spa.water.temperature": 36}
    assert run({**base, **spa}).summary[LOAD] == pytest.approx(
        main + by_ashrae(10, 5947.9, 0.55 * 4247.0, 2415.5e3), rel=2e-3
    )
    cold_night = run({**base, "air.night_set_back": 10, "air.night_humidity": 30}).summary[LOAD]
    assert cold_night == pytest.approx(0.5 * by_ashrae(312.5, 3783.1, 0.3 * 2339.3, 2434.6e3), rel=2e-3)


def test_the_outdoor_airs_moisture_is_given_beside_the_pools(logged_weather):
    """At 30 °C and 82.2 %, outdoor air holds 22.2 g/kg. A manufacturer's method gives 57 and 43 kg/h."""
    summary = run({"hall.infiltration": 0}, logged_weather(30.0, 82.2, days=2), US_SCHOOL).summary
    assert (summary[LOAD], summary["outdoor_air_moisture_kg_h"]) == pytest.approx((57, 43), rel=0.02)
    assert run({}, logged_weather(days=2), US_SCHOOL).summary["outdoor_air_moisture_kg_h"] == 0


def test_the_outdoor_airs_moisture_counts_only_opening_hours_and_names_a_part_year():
    whole, no_summer, january = (
        run(changes, real_weather("shaoguan.epw"), US_SCHOOL)
        for changes in ({}, {"opening.closed": ["04-01 to 10-31"]}, {"duration": "30 d"})
    )
    assert no_summer.summary["outdoor_air_moisture_kg_h"] < whole.summary["outdoor_air_moisture_kg_h"] / 2
    assert "30 days only" in str(page_of(january).tiles[-1]) and "only" not in str(page_of(whole).tiles[-1])


@pytest.mark.parametrize("count", [None, 0.4, 3])
def test_a_small_basin_is_in_full_use_with_less_than_one_bather(count):
    spa = {"model": "ashrae", "water.area": 6, "water.temperature": 39, "air.temperature": 30, "duration": "2 d"}
    summary = run({**spa, "bathers.count": count, "heater.power": 2e4}).summary
    assert by_ashrae(6, 7000.2, 0.55 * 4247.0, 2408.4e3) == pytest.approx(4.05, abs=0.005)
    assert (summary["peak_evaporation_kg_h"], summary[LOAD]) == pytest.approx((4.05, 4.05), abs=0.01)


def test_part_use_of_a_large_basin_is_said_and_does_not_lower_the_load():
    part, full = (run({"model": "ashrae", "bathers.count": count, "duration": "1 d"}) for count in (0.5, 20))
    assert part.summary[LOAD] == pytest.approx(full.summary[LOAD]) and "only 50 % of the time" in " ".join(part.notes)


def test_a_peak_that_is_only_the_heaters_size_is_marked():
    def pool_heat_row(result):
        return next(row for row in page_of(result).blocks[0].table.rows if row[0].startswith("Pool heat"))

    small, ample = run(source=BACKYARD), run({"heater.power": "1 MW"}, source=BACKYARD)
    assert pool_heat_row(small)[1] == "55.7" and "heater's limit" in pool_heat_row(small)[-1]
    assert "heater.power = 55.74 kW, assumed" in warning(small, "too cold")
    assert small.summary["pool_heater_at_limit_hours"] >= small.summary["unmet_water_hours"] > 0
    assert pool_heat_row(ample)[-1] == "" and ample.summary["pool_heater_at_limit_hours"] == 0


def test_every_other_plant_at_its_limit_is_marked_too():
    small = {"air_heater.power": "10 kW", "dehumidifier.capacity": "5 kg/h", "ventilation.max_flow": 1.5}
    marked = [row[0] for row in page_of(run(small)).blocks[0].table.rows if row[-1]]
    assert marked == ["Dehumidifier's water, kg/h", "Outdoor air, m³/h", "Air heat, kW"]


def test_a_backyard_pool_gets_only_warnings_to_act_on():
    result = run(source=BACKYARD)
    assert [text.split(" for ")[0].split(" up ")[0] for text in result.warnings] == [
        "Main basin: The water is too cold",
        "Main basin: The water rises",
    ]
    notes = " ".join(result.notes)
    assert "Out of season the water is at 0 °C" in notes and "Outside the range of model 'auto'" in notes


def test_each_warning_names_its_own_basin_and_cause(logged_weather):
    spa = {"water.area": 10, "water.temperature": 45, "heater.conductance": 100, "heater.power": "1 MW"}
    changes = {"model": "ashrae", "heater.power": 0, **{f"basins.spa.{key}": value for key, value in spa.items()}}
    result = run(changes, logged_weather(days=10))
    assert "no heater" in warning(result, "Main basin: The water is too cold")
    assert "basins.spa.heater.conductance" in warning(result, "Basin 'spa': The water is too cold")
    hot = run({**changes, "basins.spa.heater.conductance": 0}, logged_weather(days=10))
    assert warning(hot, "Outside the range").startswith("Basin 'spa'")


def test_a_large_dehumidifier_holds_the_humidity_and_a_small_one_is_blamed():
    large, small = (
        run({"dehumidifier.capacity": size}, real_weather("shaoguan.epw"), US_SCHOOL)
        for size in ("300 kg/h", "30 kg/h")
    )
    assert large.summary["unmet_humidity_hours"] == 0 and "no chiller" in " ".join(large.warnings)
    assert "for the 20.3 °C of the set points" in warning(large, "only that warmth")  # CoolProp gives 20.35
    assert "dehumidifier is at its limit (dehumidifier.capacity = 30 kg/h)" in warning(small, "humidity is above")


@pytest.mark.parametrize(
    ("changes", "weather", "named", "not_named"),
    [
        ({"ventilation.max_flow": 0.1}, (5.0, 70.0), "ventilation.max_flow = 0.1", "too damp"),
        ({}, (29.0, 95.0), "too damp for any ventilation", "max_flow"),
        ({"air.relative_humidity": 15, "dehumidifier.capacity": "500 kg/h"}, (20.0, 70.0), "coil", "capacity"),
    ],
)
def test_the_humidity_warning_names_what_really_limits(logged_weather, changes, weather, named, not_named):
    text = warning(run(changes, logged_weather(*weather, days=5)), "humidity is above")
    assert named in text and not_named not in text


@pytest.mark.parametrize("hours", ["07:00-21:00", "06:45-21:15"])
@pytest.mark.parametrize("night", [{"air.night_set_back": 4}, {"air.night_set_back": 7, "air.night_humidity": 70}])
def test_ample_plant_recovers_from_the_night_without_a_warning(logged_weather, night, hours):
    result = run({**night, "opening.weekdays": hours, "glazing.u_value": 0.7}, logged_weather(days=10))
    assert result.warnings == [] and result.summary["unmet_air_hours"] == result.summary["unmet_humidity_hours"] == 0


def test_a_set_back_leaves_no_cold_hours_in_the_default_year():
    assert run({"air.night_set_back": 4}).summary["unmet_air_hours"] == 0


def test_fog_is_not_shown_as_the_dehumidifiers_water(logged_weather):
    steamy = {"water.temperature": 38, "air.temperature": 20, "ventilation.max_flow": 0.1, "heater.power": "1 MW"}
    table = run(steamy, logged_weather(days=2)).timeseries
    assert table.condensate_kg_h.max() > 1 and np.all(table.dehumidifier_water_kg_h == 0)


def test_a_saving_that_comes_from_too_small_a_heater_is_flagged(logged_weather):
    variants = {"small": {"heater.power": "10 kW"}, "cover": {"cover.enabled": True}}
    flagged = [
        text for text in evapfmu.compare(None, variants, logged_weather(days=10)).warnings if "comfort given up" in text
    ]
    assert [text.split()[0] for text in flagged] == ["small"]
