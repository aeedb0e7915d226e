"""A heat pump that dries a room with a pool in it."""

import pytest
from by_hand import HALF_HOUR, celsius, eased, liquid_enthalpy, moist_air, near, saturation_pressure, vapour_enthalpy
from little_components import DRY_MASS, ROOM, recorded, room_at, room_with

from evapfmu.modelling import simulate
from evapfmu.parts import Dehumidifier

CAPACITY, ENERGY_USE, SHARE, LOAD, COIL = 0.003, 1.3e6, 0.35, 0.0017, celsius(10)
VALUES = {"dehumidifier_capacity": CAPACITY, "dehumidifier_energy_use": ENERGY_USE, "dehumidifier_water_share": SHARE}
WRITE = room_with(Dehumidifier, waters=("pool",))


@pytest.fixture(scope="module")
def room():
    return room_at(WRITE, **VALUES)


@pytest.mark.parametrize(("load", "removed"), [(LOAD, LOAD), (0.005, CAPACITY), (-0.001, 0)])
def test_it_takes_out_the_vapour_that_comes_in_up_to_its_capacity(room, load, removed):
    now = room(water=load)
    flows = [now["dehumidifier_rate"], now["dehumidifier_water"], now["condensate"], load - now.rates["air_vapour"]]
    assert flows == near([removed] * 4, 1e-8)


def test_it_eases_up_to_its_capacity_as_the_room_gets_too_humid(room):
    now, limit = (moist_air(ROOM.set_point, ROOM.humidity_limit + excess, ROOM.pressure) for excess in (0.014, 0))
    needed = DRY_MASS * (now.moisture - limit.moisture) / HALF_HOUR
    expected = needed + (CAPACITY - needed) * eased(0.4)
    assert room(humidity=ROOM.humidity_limit + 0.014)["dehumidifier_rate"] == near(expected, 1e-4)


@pytest.mark.parametrize(("above", "share"), [(-5, 0), (80, eased(0.4)), (205, 1)])
def test_its_capacity_fades_over_the_last_200_pascals_above_the_dew_point_of_its_coil(room, above, share):
    humidity = (saturation_pressure(COIL) + above) / saturation_pressure(ROOM.set_point)
    assert room(humidity=humidity, humidity_limit=0.2)["dehumidifier_rate"] == near(share * CAPACITY, 5e-3)


def test_its_electricity_is_fixed_for_each_kilogram_and_ends_as_heat(room):
    now = room(water=LOAD)
    assert [now["dehumidifier_electricity"], now["internal_heat"]] == near([LOAD * ENERGY_USE] * 2, 1e-8)


def test_its_condensate_leaves_as_cold_as_the_coil(room):
    assert room(water=LOAD)["condensate_heat"] == near(LOAD * liquid_enthalpy(COIL), 2e-3)


def test_cold_water_takes_its_share_of_the_electricity_and_the_heat_of_condensation(room):
    now = room(water=LOAD, pool_cooling=9000.0)
    passed = SHARE * LOAD * (ENERGY_USE + vapour_enthalpy(ROOM.set_point) - liquid_enthalpy(COIL))
    assert [now["heat_pump_water_heat"], now.rates["pool_water_energy"] + 9000] == near([passed] * 2, 2e-4)


def test_the_air_keeps_the_heat_that_the_water_does_not_need(room):
    kept = LOAD * (ENERGY_USE - liquid_enthalpy(COIL)) - 400
    assert room(water=LOAD, pool_cooling=400.0).rates["air_energy"] == near(kept, 2e-4)


def test_both_balances_close_over_a_run():
    result = simulate(WRITE, 1800, values=VALUES | {"water": LOAD, "pool_cooling": 9000})
    assert result.residuals == pytest.approx({"water": 0, "energy": 0}, abs=1e-9)


def test_it_counts_the_hours_at_its_capacity():
    record = recorded([0, 2, 5, 12], dehumidifier_rate=[CAPACITY, LOAD, CAPACITY, 0])
    assert Dehumidifier(capacity=CAPACITY).figures(record) == {"dehumidifier_at_limit_hours": 3}
