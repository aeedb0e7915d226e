"""A pool under the open sky at one instant, against hand calculations: wind, sky, sun and rain."""

import math
from types import SimpleNamespace

import pytest
from by_hand import (
    HALF_HOUR,
    POOL,
    WATER_ABSORPTANCE,
    celsius,
    liquid_density,
    liquid_enthalpy,
    long_wave,
    near,
    sum_of,
    water_at,
)
from instants import Probe

import evapfmu

SITE = SimpleNamespace(
    site_shelter=0.7,
    site_roughness=0.02,
    site_sun_share=0.8,
    site_sky_share=0.65,
    outdoor_temperature=celsius(17),
    outdoor_relative_humidity=0.62,
    pressure=96e3,
    wind_speed=4.3,
    sky_temperature=celsius(-4),
    sun_roof=420.0,
    rain=3e-4,
)
WATER = celsius(27.9)
RAIN = SITE.rain * POOL.area
SPEED = SITE.site_shelter * SITE.wind_speed * math.log(0.3 / SITE.site_roughness) / math.log(10 / SITE.site_roughness)


@pytest.fixture(scope="module")
def pool():
    probe = Probe.of("outdoor-pool")

    def at(level=1.0, **changes):
        values = vars(POOL) | vars(SITE) | {"covered": 0} | changes
        return probe(water_at(probe, values, WATER, level), **values)

    return at


def test_the_stations_wind_is_sheltered_and_brought_down_to_the_water(pool):
    assert pool()["air_speed"] == near(SPEED)
    assert pool(wind_speed=-1)["air_speed"] == 0


def test_the_water_meets_the_outdoor_air_at_that_speed(pool):
    air = SITE.outdoor_temperature
    quiet = evapfmu.evaporation(WATER, air, SITE.outdoor_relative_humidity, SPEED, POOL.area, SITE.pressure)
    now = pool(bathers=0)
    assert now["evaporated_mass"] == near(POOL.evaporation_factor * quiet.flux * POOL.area)
    assert now["convective_heat"] == near(quiet.heat_transfer_coefficient * POOL.area * (WATER - air))


def test_the_water_radiates_to_the_sky_and_to_surroundings_as_warm_as_the_air(pool):
    to_sky = 0.65 * POOL.area * long_wave(WATER, SITE.sky_temperature)
    to_surroundings = 0.35 * POOL.area * long_wave(WATER, SITE.outdoor_temperature)
    assert pool()["radiative_heat"] == sum_of(to_sky, to_surroundings)


def test_the_water_absorbs_the_sun_that_is_not_shaded(pool):
    assert pool()["water_solar_heat"] == near(WATER_ABSORPTANCE * SITE.site_sun_share * SITE.sun_roof * POOL.area)


def test_rain_saves_mains_water(pool):
    now, refill = pool(0.9995), 0.0005 * POOL.area * POOL.depth * liquid_density(POOL.water_set_point) / HALF_HOUR
    assert now["rain_water"] == near(RAIN)
    assert now["fresh_water"] == sum_of(now["drained_water"], now["evaporated_mass"], refill, -RAIN)
    assert now.rates["water_mass"] == near(refill)


@pytest.mark.parametrize(("air", "rain"), [(17, liquid_enthalpy(celsius(17))), (-6, 0)], ids=["rain", "melted snow"])
def test_a_downpour_comes_in_as_warm_as_the_air_and_overflows(pool, air, rain):
    now, falling = pool(rain=4e-3, outdoor_temperature=celsius(air)), 4e-3 * POOL.area
    assert now["fresh_water"] == 0
    assert now["drained_water"] == sum_of(falling, -now["evaporated_mass"])
    assert now["drain_heat"] == sum_of(now["drained_water"] * liquid_enthalpy(WATER), -falling * rain)
    assert now.rates["water_mass"] == pytest.approx(0, abs=1e-9)


def test_water_and_walls_gain_all_that_enters_less_all_that_leaves(pool):
    now = pool(0.9995, covered=0.3)
    gains = [now[name] for name in ("pool_heat", "pump_heat", "water_solar_heat")]
    losses = [-now[f"{name}_heat"] for name in ("drain", "ground", "vapour", "convective", "radiative")]
    stored = sum(rate for name, rate in now.rates.items() if "energy" in name)
    assert stored == sum_of(*gains, *losses, rel=1e-9)


def test_a_days_totals_count_on_the_right_side_of_both_balances():
    summary = evapfmu.run({"kind": "outdoor-pool"}, overrides={"duration": "1 d"}, spread=False).summary
    assert abs(summary["energy_residual"]) < 1e-9 and abs(summary["water_residual"]) < 1e-9
