"""A volume of moist air on its own."""

import math

import pytest
from by_hand import AIR_SPECIFIC_HEAT, celsius, liquid_enthalpy, moist_air, near, says
from instants import Probe
from little_components import parameters, show

from evapfmu.modelling import Component, simulate
from evapfmu.parts import AirState, AirVolume
from evapfmu.parts.air_volume import beyond_saturation

VOLUME, TEMPERATURE, HUMIDITY, PRESSURE, SOLIDS = 240.0, celsius(25), 0.62, 93e3, 4.1e5
DRY_MASS = 1.14 * VOLUME
INSIDE, OUTSIDE = moist_air(TEMPERATURE, HUMIDITY, PRESSURE), moist_air(celsius(10), 0.7, PRESSURE)
FOG = "The air is saturated, and fog settles out."


def shed(**options):
    def write():
        component = Component("shed")
        given = parameters(component, volume=VOLUME, start=TEMPERATURE, humidity=HUMIDITY, flow=0, coil=0, heat=0)
        air = AirVolume(component, given.volume, AirState.of(given.start, given.humidity, 0.2, PRESSURE), **options)
        air.ventilate(given.flow, AirState.of(celsius(10), 0.7, 0.0, PRESSURE))
        air.condense(given.coil, celsius(15))
        air.gain_heat("stove", "Heat from a stove", given.heat)
        show(component, moisture=air.moisture, enthalpy=air.enthalpy, density=air.density, speed=air.state.speed)
        return component

    return write


@pytest.fixture(scope="module")
def air():
    return Probe.written(shed())


@pytest.fixture(scope="module")
def furnished():
    return Probe.written(shed(solids=SOLIDS))


def test_it_starts_with_the_vapour_and_the_enthalpy_of_its_first_air(air):
    expected = {"air_vapour": DRY_MASS * INSIDE.moisture, "air_energy": DRY_MASS * INSIDE.enthalpy}
    assert air().states == near(expected, 2e-4)


def test_a_given_density_sets_its_dry_mass():
    assert Probe.written(shed(density=0.9))().states["air_vapour"] == near(0.9 * VOLUME * INSIDE.moisture, 2e-4)


def test_its_air_follows_from_the_vapour_and_the_energy_that_it_holds(air):
    held = moist_air(celsius(35), 0.4, PRESSURE)
    now = air({"air_vapour": DRY_MASS * held.moisture, "air_energy": DRY_MASS * held.enthalpy})
    assert now["room_air_temperature"] == pytest.approx(celsius(35), abs=0.01)
    names = "room_relative_humidity", "moisture", "enthalpy", "density", "speed"
    assert [now[name] for name in names] == near([0.4, held.moisture, held.enthalpy, held.density, 0.2])


def test_solids_hold_heat_at_the_temperature_of_the_air(furnished):
    assert furnished().states["air_energy"] == near(DRY_MASS * INSIDE.enthalpy + 25 * SOLIDS, 1e-4)


def test_the_heat_of_solids_is_no_part_of_the_enthalpy_of_the_air(furnished):
    assert furnished()["enthalpy"] == near(INSIDE.enthalpy, 2e-4)


def test_heat_warms_dry_air_and_solids_together():
    end = simulate(shed(solids=SOLIDS), 900, values={"humidity": 0, "heat": 2300}).timeseries.iloc[-1]
    assert end.room_air_temperature - TEMPERATURE == near(900 * 2300 / (DRY_MASS * AIR_SPECIFIC_HEAT + SOLIDS), 1e-6)


def test_ventilation_takes_what_the_air_has_beyond_the_outside_air(air):
    now = air(flow=0.37)
    expected = 0.37 * (INSIDE.moisture - OUTSIDE.moisture), 0.37 * (INSIDE.enthalpy - OUTSIDE.enthalpy)
    assert (now["vented_vapour"], now["ventilation_heat"]) == near(expected, 2e-4)
    assert (-now.rates["air_vapour"], -now.rates["air_energy"]) == near(expected, 2e-4)


def test_ventilation_flushes_it_exponentially():
    end = simulate(shed(), 900, values={"flow": 0.37}, tolerance=1e-8).timeseries.iloc[-1]
    left = math.exp(-0.37 * 900 / DRY_MASS)
    assert end.moisture == near(OUTSIDE.moisture + left * (INSIDE.moisture - OUTSIDE.moisture), 2e-4)
    assert end.enthalpy == near(OUTSIDE.enthalpy + left * (INSIDE.enthalpy - OUTSIDE.enthalpy), 2e-4)


def test_condensate_takes_only_the_heat_of_the_liquid_with_it(air):
    now, expected = air(coil=0.004), (0.004, 0.004 * liquid_enthalpy(celsius(15)))
    assert (now["condensate"], now["condensate_heat"]) == near(expected, 2e-3)
    assert (-now.rates["air_vapour"], -now.rates["air_energy"]) == near(expected, 2e-3)


def test_vapour_beyond_saturation_settles_out_in_ten_seconds(air):
    surplus = moist_air(TEMPERATURE, 1.4, PRESSURE).moisture - moist_air(TEMPERATURE, 1, PRESSURE).moisture
    now = air(humidity=1.4)
    assert now["condensate"] == near(DRY_MASS * surplus / 10)
    assert now["condensate_heat"] == near(now["condensate"] * liquid_enthalpy(TEMPERATURE))


def test_foggy_air_is_no_more_than_saturated(air):
    assert air(humidity=1.4)["room_relative_humidity"] == 1


@pytest.mark.parametrize(("surplus", "fog"), [(-1e-6, 0), (0, 0), (4e-6, 0.8e-6), (3e-5, 2.5e-5)])
def test_fog_sets_in_along_a_parabola_over_ten_milligrams_per_kilogram(surplus, fog):
    assert beyond_saturation(0.021 + surplus, 0.021) == near(fog, 1e-9)


@pytest.mark.parametrize(("humidity", "warned"), [(0.999, False), (1.001, True)])
def test_saturated_air_gets_a_warning(air, humidity, warned):
    assert air(humidity=humidity).warnings == [FOG] * warned


@pytest.mark.parametrize(("volume", "refused"), [(0.001, False), (0.0, True), (-3.0, True)])
def test_it_must_have_a_volume(air, volume, refused):
    assert says(air(volume=volume).refusals, "volume above zero") == refused


@pytest.mark.parametrize(("start", "refused"), [(193.0, True), (193.3, False), (573.0, False), (573.3, True)])
def test_it_must_start_at_a_possible_temperature(air, start, refused):
    assert says(air(start=start, humidity=0.0).refusals, "must start between 193 and 573 K") == refused


def test_its_name_starts_its_variables_and_its_messages():
    now = Probe.written(shed(name="loft"))(humidity=1.4, volume=-3.0)
    assert list(now.states) == ["loft_air_vapour", "loft_air_energy"]
    assert (now["loft_air_temperature"], now["loft_relative_humidity"]) == near((TEMPERATURE, 1), 1e-9)
    assert (now.warnings[0], now.refusals[0]) == (
        f"loft: {FOG}",
        "loft: The air must have a volume above zero. Check volume.",
    )


def test_both_balances_close_while_it_is_cooled_into_fog():
    result = simulate(shed(solids=SOLIDS), 3600, values={"flow": 0.05, "coil": 1e-5, "heat": -4000})
    assert says(result.warnings, "fog settles out")
    assert result.residuals == pytest.approx({"water": 0, "energy": 0}, abs=1e-9)
