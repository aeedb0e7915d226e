"""Each part of a pool against a hand calculation, under constant weather of 5 °C and 70 %."""

import numpy as np
import pytest
from scipy.optimize import brentq

import evapfmu
from evapfmu.physics import droplets

WATER, AIR, OUT, AREA, P = 301.15, 303.15, 278.15, 312.5, 101325.0
# Steam tables: saturation pressures at 28, 30 and 5 °C, and enthalpies at 28 and 10 °C.
PS_WATER, PS_AIR, PS_OUT, H_VAPOUR, H_WATER, H_MAINS = 3783.1, 4247.0, 872.6, 2551.9e3, 117.4e3, 42.0e3
W_IN, W_OUT = (0.62197 * e / (P - e) for e in (0.55 * PS_AIR, 0.7 * PS_OUT))
DENSITY = (P - 0.55 * PS_AIR) / (287.05 * AIR)
BARE = {
    "opening.weekdays": "00:00-24:00",
    "bathers.count": 0,
    "pump.flow": 0,
    "treatment.backwash_per_week": 0,
    "glazing.south": 0,
    "hall.lighting": 0,
    "hall.infiltration": 0,
    "ventilation.min_flow": 0,
    "ventilation.fan_pressure": 0,
    "ventilation.heat_recovery": 0,
}


def quiet(model="auto", **options):
    return evapfmu.evaporation(WATER, AIR, 0.55, 0.1, AREA, model=model, **options)


@pytest.fixture
def settle(logged_weather):
    """Run the bare hall with changes. The result maps each total to its final flow, and each output to its value."""

    def run(changes=(), model="auto", kind="pool-hall", **weather):
        base = BARE if kind == "pool-hall" else dict(list(BARE.items())[:4])
        result = evapfmu.run(
            {"kind": kind}, logged_weather(**weather), {**base, **dict(changes)}, model=model, spread=False
        )
        assert abs(result.summary["energy_residual"]) < 1e-9 and abs(result.summary["water_residual"]) < 1e-9
        last = {name: series[-1] for name, series in result.record.values.items()}
        return {**last, **result.record.flows, **result.summary}

    return run


def test_the_hall_settles_on_the_balance_worked_out_by_hand(settle):
    got, surface = settle({"envelope.area": 1300}), quiet()
    inside, outside = 1 / 3 + 0.015 / 1.65, 0.135 / 1.65 + 4  # resistances either side of the wall's first node

    def radiation(wall):
        return AREA * 0.96 * 5.670e-8 * (WATER**4 - wall**4)

    wall = brentq(lambda t: 1300 * ((AIR - t) / inside - (t - OUT) / outside) + radiation(t), 280, 310)
    ground = 447.5 * (28 - 12) / (0.02 + 0.3 / 1.65 + 2)
    pool_heat = surface.rate * (H_VAPOUR - H_MAINS) + surface.convective_heat_flow + radiation(wall) + ground
    fresh = surface.rate / (W_IN - W_OUT)
    exhaust = fresh * (1006 * 25 + W_IN * 2555.6e3 - W_OUT * 2510.1e3)
    air_heat = exhaust + 1300 * (AIR - wall) / inside - surface.rate * H_VAPOUR - surface.convective_heat_flow
    assert (got["water_temperature"], got["air_temperature"], got["relative_humidity"]) == pytest.approx(
        (WATER, AIR, 0.55), abs=1e-3
    )
    assert got["evaporated_mass"] == got["fresh_water"] == pytest.approx(surface.rate, rel=1e-3)
    assert (got["pool_heat"], got["air_heat"], got["outdoor_air"], got["ground_heat"]) == pytest.approx(
        (pool_heat, air_heat, fresh, ground), rel=2e-3
    )


def test_bathers_deck_and_gutter_are_separate_terms(settle):
    got, surface = settle({"bathers.count": 40, "gutter.area": 10, "bathers.stirring": 0}), quiet()
    assert got["bathers_evaporation"] == pytest.approx(surface.flux * 2.5 * 40, rel=1e-3)
    assert got["gutter_evaporation"] == pytest.approx(surface.flux * 10, rel=1e-3)
    at_wet_bulb = surface.mass_transfer_coefficient * (2810 - 0.55 * PS_AIR) / (461.5 * AIR)  # 23.0 °C
    assert got["deck_evaporation"] == pytest.approx(at_wet_bulb * 2 * 40, rel=0.15)
    assert got["visits"] == 40 * 24 * 60


def test_bathers_stir_the_air_over_their_share_of_the_water(settle):
    unstirred, got = (settle({"bathers.count": 20, "gutter.area": 10, "bathers.stirring": u}) for u in (0, 0.24))
    still, moving = quiet(), evapfmu.evaporation(WATER, AIR, 0.55, 0.26, AREA)  # 0.1, 0.24 and 0.26 make a right angle
    share = 0.72196  # 1 - exp(-20 * 20 / 312.5)
    flux = still.flux + share * (moving.flux - still.flux)
    assert got["surface_evaporation"] == pytest.approx(still.rate, rel=1e-3)
    assert got["evaporation_by_stirring"] == pytest.approx((flux - still.flux) * AREA, rel=1e-3)
    assert got["bathers_evaporation"] == pytest.approx(flux * (AREA + 2.5 * 20) - still.rate, rel=1e-3)
    assert got["gutter_evaporation"] == pytest.approx(flux * 10, rel=1e-3)
    assert got["deck_evaporation"] == pytest.approx(unstirred["deck_evaporation"] * flux / still.flux, rel=1e-3)
    terms = ("surface", "bathers", "deck", "gutter", "attractions")
    assert sum(got[f"{term}_evaporation_kg"] for term in terms) == pytest.approx(got["evaporation_kg"], rel=1e-9)
    convection = still.convective_heat_flow * flux / still.flux - got["deck_evaporation"] * 2434.6e3
    assert got["convective_heat"] == pytest.approx(convection, rel=2e-3)


def test_a_model_for_still_air_is_out_of_range_once_bathers_stir_it(settle):
    hall = {"water.area": 404, "water.temperature": 28.3, "air.temperature": 27, "air.speed": 0.03}
    empty, used = (settle({**hall, "bathers.count": count}, "smith_1993") for count in (0, 30))
    assert (empty["in_range"], used["in_range"]) == (1, 0) and "air speed" in " ".join(used["warnings"])


@pytest.mark.parametrize(
    ("model", "options"),
    [("ashrae", {"activity_factor": 1.0}), ("vdi_2089", {"beta_m_h": 28.0}), ("shah", {"bather_density": 40 / AREA})],
)
def test_methods_with_their_own_allowance_get_nothing_twice(settle, model, options):
    used, empty = settle({"bathers.count": 40}, model), settle({}, model)
    assert used["evaporated_mass"] == pytest.approx(quiet(model, **options).rate, rel=2e-3)
    assert used["deck_evaporation"] == used["gutter_evaporation"] == 0
    assert used["evaporated_mass"] > settle({"bathers.count": 0.2}, model)["evaporated_mass"] > empty["evaporated_mass"]


def test_an_attraction_adds_what_its_drops_lose(settle):
    spray = {"bathers.count": 5, "attractions.a.kind": "spray", "attractions.a.flow": 2.0}
    share = droplets.flight(1e-3, 2.5, WATER, AIR, 0.55 * PS_AIR, P).evaporated
    assert settle(spray)["attractions_evaporation"] == pytest.approx(2.0 * share, rel=2e-3)
    included = settle({**spray, "options.activity_factor": 1.5}, "ashrae")
    assert included["attractions_evaporation"] == 0 and "not added again" in " ".join(included["warnings"])


def test_a_cover_works_only_while_closed(settle):
    assert settle({"cover.enabled": True, "opening.weekdays": "closed"})["evaporated_mass"] == pytest.approx(
        0.1 * quiet().rate, rel=1e-3
    )
    assert settle({"cover.enabled": True})["evaporated_mass"] == pytest.approx(quiet().rate, rel=1e-3)


def test_fresh_water_backwash_and_their_recovery(settle):
    got = settle({"bathers.count": 30, "treatment.backwash_per_week": 20, "treatment.heat_recovery": 0.6})
    replaced = 30 * 30 / 3600 + 20e3 / (7 * 86400)
    assert got["fresh_water"] == pytest.approx(replaced + got["evaporated_mass"])
    assert got["drain_recovered_heat"] == pytest.approx(0.6 * replaced * (H_WATER - H_MAINS), rel=2e-3)


def test_pump_and_fan_power(settle):
    got = settle(
        {"pump.flow": 0.04, "pump.pipe_length": 0, "ventilation.max_flow": 6, "ventilation.fan_pressure": 1000}
    )
    assert (got["pump_electricity"], got["fan_electricity"]) == pytest.approx((0.04 * 80e3 / 0.7, 6000))
    assert settle({"opening.weekdays": "closed", "ventilation.max_flow": 6, "ventilation.fan_pressure": 1000})[
        "fan_electricity"
    ] == pytest.approx(750)


def test_small_plant_saturates_and_says_so(settle):
    heater = settle({"heater.power": "10 kW"})
    assert heater["pool_heat"] == pytest.approx(10e3) and heater["unmet_water_hours"] > 1000
    assert heater["largest_water_shortfall_K"] == pytest.approx(WATER - heater["water_temperature"])
    assert any("too cold" in line for line in heater["warnings"])
    exchanger = settle({"heater.conductance": 500, "heater.supply_temperature": 45})
    assert exchanger["pool_heat"] == pytest.approx(500 * (318.15 - exchanger["water_temperature"]))
    fan = settle({"ventilation.max_flow": 0.1})
    assert fan["outdoor_air_flow"] == pytest.approx(0.1) and fan["unmet_humidity_hours"] > 1000
    air = settle({"air_heater.power": "5 kW"})
    assert air["air_heat"] == pytest.approx(5e3) and air["unmet_air_hours"] > 1000


def test_minimum_outdoor_air_recovery_and_frost_protection(settle):
    mild = settle({"ventilation.min_flow": 2.0, "ventilation.heat_recovery": 0.7})
    assert mild["outdoor_air_flow"] == pytest.approx(2.0) and mild["relative_humidity"] < 0.5
    assert mild["air_recovered_heat"] == pytest.approx(mild["outdoor_air"] * 1013 * 0.7 * 25, rel=2e-3)
    frost = settle({"ventilation.heat_recovery": 0.9}, temperature=-20.0)
    assert frost["air_recovered_heat"] == pytest.approx(frost["outdoor_air"] * 1007 * (30 - 2), rel=2e-3)


def test_the_heat_pump_dries_the_air_and_returns_the_heat(settle):
    got = settle({"dehumidifier.capacity": "100 kg/h", "dehumidifier.water_share": 0.7})
    assert got["condensate"] == pytest.approx(quiet().rate, rel=1e-3) and got["outdoor_air"] == pytest.approx(
        0, abs=1e-6
    )
    assert got["dehumidifier_electricity"] == pytest.approx(got["condensate"] * 1.4e6)
    assert got["heat_pump_water_heat"] == pytest.approx(
        0.7 * got["condensate"] * (1.4e6 + 2555.6e3 - H_MAINS), rel=1e-3
    )


def test_night_set_back(settle):
    got = settle({"opening.weekdays": "closed", "air.night_set_back": 3, "air.night_humidity": 65})
    assert (got["air_temperature"], got["relative_humidity"]) == pytest.approx((AIR - 3, 0.65), abs=1e-3)


@pytest.mark.parametrize(("u_value", "hours"), [(2.9, 0), (3.3, 1440)])
def test_glass_mists_below_the_dew_point(settle, u_value, hours):
    """The dew point is 20.0 °C, which the glass reaches at U = 7.7 (30 - 20) / 25 = 3.08."""
    got, opaque = (
        settle({"glazing.north": 100, "glazing.u_value": u_value, "envelope.area": 900}),
        settle({"envelope.area": 900}),
    )
    assert got["glazing_condensation_hours"] == hours
    assert got["transmission_heat"] - opaque["transmission_heat"] == pytest.approx(100 * u_value * 25, rel=1e-3)


def test_sun_by_orientation_agrees_with_pvlib():
    import pandas as pd
    import pvlib

    for face, bearing in (("east", 90), ("south", 180), ("north", 0)):
        result = evapfmu.run(overrides={"glazing.south": 0, f"glazing.{face}": 50}, spread=False)
        data, place = pvlib.iotools.read_tmy3(result.weather.path, coerce_year=2001)
        sun = pvlib.solarposition.get_solarposition(
            data.index - pd.Timedelta("30min"), place["latitude"], place["longitude"]
        )
        columns = (sun.zenith, sun.azimuth, data.dni, data.ghi, data.dhi)
        plane = pvlib.irradiance.get_total_irradiance(
            90, bearing, *(column.to_numpy() for column in columns), albedo=0.2
        )
        entered = result.record.final("hall_solar_heat") + result.record.final("water_solar_heat")
        assert entered == pytest.approx(0.4 * 50 * 3600 * plane["poa_global"].sum(), rel=2e-3)


def test_two_basins_add_up(settle):
    got = settle(
        {
            "basins.spa.water.area": 20,
            "basins.spa.water.temperature": 36,
            "basins.spa.bathers.count": 0,
            "ventilation.max_flow": 10,
        }
    )
    spa = evapfmu.evaporation(309.15, AIR, 0.55, 0.1, 20)
    assert got["spa_water_temperature"] == pytest.approx(309.15) and got["evaporated_mass"] == pytest.approx(
        quiet().rate + spa.rate, rel=1e-3
    )


def test_opening_hours_holidays_and_counts():
    schedule = {
        "opening.weekdays": "08:30-12:00",
        "opening.weekends": "closed",
        "opening.closed": ["01-02 to 01-03"],
        "bathers.count": 10,
    }
    result = evapfmu.run(overrides={**schedule, "duration": "14 d"}, spread=False)  # the year starts on a Monday
    assert result.summary["visits"] == pytest.approx(10 * 3.5 * 8)
    assert result.summary["cost"] == pytest.approx(
        0.1 * (result.summary["pool_heat_kWh"] + result.summary["air_heat_kWh"])
        + 0.25 * result.summary["electricity_kWh"]
        + 4 * result.summary["fresh_water_m3"]
    )


def test_an_outdoor_pool_by_hand(settle):
    got = settle({"site.sky_share": 1, "heater.power": "1 MW"}, kind="outdoor-pool", wind=4.0)
    speed = 4 * 0.6 * np.log(0.3 / 0.03) / np.log(10 / 0.03)
    surface = evapfmu.evaporation(WATER, OUT, 0.7, speed, AREA)
    radiation = AREA * 0.96 * (5.670e-8 * WATER**4 - 300)
    assert (got["air_speed"], got["radiative_heat"]) == pytest.approx((speed, radiation), rel=1e-3)
    assert got["pool_heat"] == pytest.approx(
        surface.rate * (H_VAPOUR - H_MAINS) + surface.convective_heat_flow + radiation + got["ground_heat"], rel=1e-3
    )


def test_out_of_season_and_unheated_pools_drift(settle):
    for change in ({"opening.season": ["06-01 to 08-31"]}, {"heater.power": 0}):
        got = settle(change, kind="outdoor-pool", temperature=15.0)
        assert got["pool_heat_kWh"] == 0 and got["water_temperature"] < 288.15
    assert "freezes" in " ".join(settle({"heater.power": 0}, kind="outdoor-pool", temperature=-10.0)["warnings"])


def test_rain_and_sun_reach_an_outdoor_pool():
    result = evapfmu.run({"kind": "outdoor-pool"}, spread=False)
    assert result.record.final("rain_water") == pytest.approx(1000 * AREA * result.weather["rain"].sum())
    assert result.record.final("water_solar_heat") == pytest.approx(
        0.85 * AREA * 3600 * result.weather["global_horizontal"].sum()
    )


def test_vdi_takes_each_basins_value_from_its_depth():
    basins = {"basins.a.water.depth": 0.9, "basins.b.options.beta_m_h": 21, "duration": "1 d"}
    scenario = evapfmu.run(overrides=basins, model="vdi_2089").scenario
    assert [scenario[f"{scope}options.beta_m_h"] for scope in ("", "basins.a.", "basins.b.")] == [28, 40, 21]


def test_preheating_counts_in_the_energy_but_not_in_the_peak():
    result = evapfmu.run(
        {"kind": "outdoor-pool"}, overrides={"opening.season": ["05-15 to 09-15"], "heater.power": 2e6}, spread=False
    )
    first = result.timeseries.query("pool_heat_kW > 0").iloc[0]
    assert (str(first.interval_start), first.pool_heat_kW) == ("2001-05-12 00:00:00", pytest.approx(2000))
    assert result.summary["peak_pool_heat_kW"] < 1000 and result.summary["unmet_water_hours"] == 0
