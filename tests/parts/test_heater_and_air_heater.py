"""Heaters of water and of air."""

import math

import pytest
from by_hand import AIR_SPECIFIC_HEAT, HALF_HOUR, celsius, eased, near
from instants import Probe
from little_components import DRY_MASS, ROOM, TANK, recorded, room_at, room_with, tank_with

from evapfmu.modelling import simulate
from evapfmu.parts import AirHeater, Heater

POWER = 7400.0


@pytest.fixture(scope="module")
def tank():
    return Probe.written(tank_with(Heater), heater_power=POWER, heater_supply_temperature=celsius(55))


@pytest.fixture(scope="module")
def room():
    return room_at(room_with(AirHeater), air_heater_power=POWER)


@pytest.mark.parametrize(("load", "heat"), [(-5200.0, 5200), (-9000.0, POWER), (600.0, 0)])
def test_a_heater_makes_up_the_loss_of_the_water_up_to_its_power(tank, load, heat):
    now = tank(heat=load)
    assert [now["pool_heat"], now["heater_heat_flow"], now.rates["water_energy"] - load] == near([heat] * 3, 1e-8)


@pytest.mark.parametrize(("conductance", "limit"), [(0.0, POWER), (130.0, 130 * 24), (900.0, POWER)])
def test_a_heat_exchanger_limits_it_to_its_conductance_times_the_difference(tank, conductance, limit):
    now = tank(heat=-9000.0, heater_conductance=conductance)
    assert [now["heater_limit"], now["pool_heat"]] == near([limit] * 2, 1e-8)


def test_a_supply_that_is_colder_than_the_water_does_not_cool_it(tank):
    assert tank(heat=-9000.0, heater_conductance=130.0, heater_supply_temperature=celsius(25))["pool_heat"] == 0


def test_it_eases_up_to_its_power_as_the_water_gets_too_cold(tank):
    assert tank(start=TANK.set_point - 0.35, heat=9000.0)["pool_heat"] == near(POWER * eased(0.4), 1e-8)


def test_it_gives_nothing_while_the_plant_is_off(tank):
    assert tank(start=TANK.set_point - 3, heat=-5200.0, running=0.0)["pool_heat"] == 0


@pytest.mark.parametrize(("gap", "power", "warned"), [(0.49, POWER, False), (0.51, POWER, True), (3, 0.0, False)])
def test_heated_water_half_a_kelvin_too_cold_gets_a_warning(tank, gap, power, warned):
    now = tank(start=TANK.set_point - gap, heater_power=power)
    assert now.warnings == ["The water is too cold: the heater is at its limit."] * warned


def test_a_small_gap_closes_exponentially_with_half_an_hour():
    values = {"start": TANK.set_point - 0.2, "heat": -3100, "heater_power": POWER}
    end = simulate(tank_with(Heater), 2700, values=values, tolerance=1e-9).timeseries.iloc[-1]
    assert TANK.set_point - end.water_temperature == near(0.2 * math.exp(-2700 / HALF_HOUR))


@pytest.mark.parametrize(("load", "heat"), [(-5200.0, 5200), (-9000.0, POWER), (600.0, 0)])
def test_an_air_heater_makes_up_the_loss_of_the_room_up_to_its_power(room, load, heat):
    now = room(heat=load)
    assert [now["air_heat"], now["air_heater_heat_flow"], now.rates["air_energy"] - load] == near([heat] * 3, 1e-8)


def test_an_air_heater_eases_up_to_its_power_as_the_room_gets_too_cold(room):
    needed = DRY_MASS * AIR_SPECIFIC_HEAT * 0.35 / HALF_HOUR
    assert room(ROOM.set_point - 0.35)["air_heat"] == near(needed + (POWER - needed) * eased(0.4), 1e-8)


@pytest.mark.parametrize(("gap", "warned"), [(0.49, False), (0.51, True)])
def test_air_half_a_kelvin_too_cold_gets_a_warning(room, gap, warned):
    assert room(ROOM.set_point - gap).warnings == ["The air is too cold: its heater is at its limit."] * warned


def test_an_air_heater_counts_the_hours_at_its_power():
    record = recorded([0, 2, 5, 12], air_heater_heat_flow=[POWER, 7000, POWER, 0])
    assert AirHeater(power=POWER).figures(record) == {"air_heater_at_limit_hours": 3}
