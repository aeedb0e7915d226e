"""Units that need another key: air changes, values per area, a turnover, and prices."""

import datetime

import pint
import pytest

from evapfmu.errors import InputError
from evapfmu.studies.loading import load_scenario
from evapfmu.studies.sampling import Design

HALL = {"water.area": 300, "water.depth": 2, "hall.floor_area": 1000, "hall.volume": 6000}


@pytest.mark.parametrize(
    ("key", "typed", "expected"),
    [
        *(
            ("ventilation.max_flow", text, 10)
            for text in (
                "6 ACH",
                "6 ach",
                "6 1/h",
                "6 /h",
                "6/hr",
                "6 h-1",
                "6 h⁻¹",
                "6 air changes per hour",
                "6 vol/h",
            )
        ),
        ("ventilation.max_flow", pint.Quantity(6, "1/hour"), 10),
        ("hall.infiltration", "2.4 air changes/day", 6000 / 36000),
        ("ventilation.min_flow", "0.48 cfm/ft2", 1000 * 0.48 * 5.08e-3),
        ("ventilation.min_flow", "2.4 L/s/m2", 2.4),
        ("hall.lighting", "1 W/sf", 1000 * 10.76391),
        ("hall.lighting", "6 W/m2", 6000),
        ("air_heater.power", "30 W/m3", 180e3),
        ("heater.power", "0.5 kW/m²", 150e3),
        ("pump.flow", "6 h", 100 / 3600),
        ("pump.flow", "6 hr turnover", 100 / 3600),
        ("pump.flow", "1 h 30 min", 400 / 3600),
        ("pump.flow", datetime.timedelta(hours=6), 100 / 3600),
        ("pump.flow", "4 turnovers/day", 100 / 3600),
        ("treatment.fresh_water_per_visit", "30 L/bather", 0.03),
        ("treatment.backwash_per_week", "2 m3/day", 14),
    ],
)
def test_a_value_is_multiplied_by_its_basis(key, typed, expected):
    scenario = load_scenario("pool-hall", {key: typed, **HALL})
    for same in (scenario, scenario.changed({"title": "again"}), load_scenario(scenario.resolved())):
        assert same[key] == pytest.approx(expected)


def test_it_follows_a_volume_that_is_a_default_but_not_in_a_stored_result():
    scenario = load_scenario("pool-hall", {"ventilation.max_flow": "6 ACH", "water.area": 300})
    assert scenario["ventilation.max_flow"] == pytest.approx(6 * 4200 / 3600)
    assert scenario.changed({"water.area": 600})["ventilation.max_flow"] == pytest.approx(14)
    assert scenario.with_value("hall.volume", 600.0)["ventilation.max_flow"] == pytest.approx(1)
    assert load_scenario(scenario.resolved(), {"hall.volume": 600})["ventilation.max_flow"] == pytest.approx(7)


def test_each_kind_and_each_basin_has_its_own_volume():
    spa = {"basins.spa.water.area": 10, "basins.spa.water.depth": 0.9, "basins.spa.pump.flow": "15 min"}
    assert load_scenario("pool-hall", spa)["basins.spa.pump.flow"] == pytest.approx(0.01)
    fuel = load_scenario("spent-fuel-pool", {"building.volume": 36000, "building.ventilation": "2 ACH"})
    assert fuel["building.ventilation"] == pytest.approx(20)
    assert load_scenario("channel", {"air.volume": 360, "air.ventilation": "1 ACH"})[
        "air.ventilation"
    ] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("kind", "values", "words"),
    [
        ("channel", {"air.ventilation": "1 ACH"}, "air.ventilation is 1 ACH, which needs air.volume"),
        ("channel", {"air.flow": "1000 cfm"}, "air.flow: 'cfm' is the wrong kind"),
        ("pool-hall", {"ventilation.max_flow": "6 h"}, "may also be per hall.volume or hall.floor_area"),
        ("pool-hall", {"ventilation.max_flow": "1e9 ACH"}, "at most .* that is 1e9 ACH of hall.volume"),
        ("pool-hall", {"ventilation.max_flow": "-6 ACH"}, "at least 0"),
        ("pool-hall", {"weather.latitude": "8.5 E"}, "with a sign or with N or S"),
        ("pool-hall", {"weather.longitude": "-118 W"}, "with a sign or with E or W"),
        ("pool-hall", {"pump.flow": "0 h"}, "pump.flow is inf"),
        ("pool-hall", {"tariffs.heat": "$1/therm", "tariffs.water": "4 €/m3"}, "currencies differ"),
        ("pool-hall", {"tariffs.heat": "$1/therm", "tariffs.currency": "EUR"}, "EUR in tariffs.currency"),
    ],
)
def test_refusals(kind, values, words):
    with pytest.raises(InputError, match=words):
        load_scenario(kind, values)


@pytest.mark.parametrize(
    ("prices", "currency"),
    [
        ({"heat": 0.1}, "EUR"),
        ({"heat": "10 ct/kWh"}, "EUR"),
        ({"heat": "$0.10/kWh"}, "$"),
        ({"heat": "10 ¢/kWh", "water": "5 USD/ccf"}, "USD"),
        ({"heat": "$100/MWh", "currency": "CAD"}, "CAD"),
        ({"heat": "10p/kWh"}, "GBP"),
        ({"heat": "100 EUR/MWh", "currency": "€"}, "€"),
    ],
)
def test_a_price_sets_the_currency_or_agrees_with_it(prices, currency):
    scenario = load_scenario({"kind": "pool-hall", "tariffs": prices})
    for same in (scenario, scenario.changed({"water.area": 100}), load_scenario(scenario.resolved())):
        assert (same["tariffs.heat"], same["tariffs.currency"]) == (pytest.approx(0.1), currency)


@pytest.mark.parametrize(
    ("key", "typed", "expected"),
    [
        ("latitude", "47.4 deg", 47.4),
        ("latitude", "33,9° S", -33.9),
        ("latitude", "-33.9", -33.9),
        ("longitude", "118°09'36\" W", -118.16),
        ("utc_offset", "UTC-8", -8),
        ("utc_offset", "+05:30", 5.5),
        ("utc_offset", "-3.5 h", -3.5),
    ],
)
def test_a_site_is_typed_as_on_a_map(key, typed, expected):
    assert load_scenario("pool-hall", {f"weather.{key}": typed})[f"weather.{key}"] == pytest.approx(expected)


def test_a_sweep_takes_these_units():
    hall = load_scenario("pool-hall", HALL)

    def cases(**vary):
        design = Design.of(hall, {key.replace("__", "."): spec for key, spec in vary.items()}, None, 0)
        return [hall.changed(design.case(index)) for index in range(design.size)]

    flows = [case["ventilation.max_flow"] for case in cases(ventilation__max_flow="range(3 ACH, 6 ACH, 2)")]
    assert flows == pytest.approx([5, 10])
    both = cases(ventilation__max_flow="3 ACH,6 ACH", hall__volume="1200,2400")
    assert [case["ventilation.max_flow"] for case in both] == pytest.approx([1, 2, 2, 4])
    powers = [case["heater.power"] for case in cases(heater__power="400,000 Btu/h,1,200,000 Btu/h")]
    assert powers == pytest.approx([117228.4, 351685.3])
    with pytest.raises(InputError, match="hall.volume varies too"):
        Design.of(load_scenario(), {"ventilation.max_flow": "uniform(3 ACH, 6 ACH)", "water.area": "200,300"}, None, 0)
