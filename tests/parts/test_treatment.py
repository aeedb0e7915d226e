"""Make-up, backwash and the drain of a tank."""

import pytest
from by_hand import HALF_HOUR, celsius, liquid_enthalpy, near
from instants import Probe
from little_components import TANK, tank_with

from evapfmu.modelling import simulate
from evapfmu.parts import Treatment

VALUES = {
    "treatment_fresh_water_per_visit": 0.034,
    "treatment_backwash_per_week": 21.0,
    "treatment_fresh_temperature": celsius(13),
    "treatment_heat_recovery": 0.55,
    "treatment_most_make_up": 0.9,
    "visits": 0.002,
}
FOR_VISITS, BACKWASH = 34 * 0.002, 21e3 / (7 * 86400)
REPLACED = FOR_VISITS + BACKWASH
WARM, MAINS = liquid_enthalpy(TANK.start), liquid_enthalpy(celsius(13))


@pytest.fixture(scope="module")
def tank():
    return Probe.written(tank_with(Treatment), **VALUES)


def in_and_out(now):
    return now["fresh_water"], now["drained_water"]


def test_water_is_replaced_for_visits_and_for_backwash(tank):
    assert [*in_and_out(tank()), tank()["make_up_rate"]] == near([REPLACED] * 3, 1e-9)


def test_backwash_stops_with_the_plant(tank):
    assert tank(running=0.0)["drained_water"] == near(FOR_VISITS, 1e-9)


def test_water_is_replaced_only_as_far_as_there_is_some(tank):
    assert tank(wet=0.4)["drained_water"] == near(0.4 * REPLACED, 1e-9)


def test_mains_water_makes_up_what_is_being_lost(tank):
    now = tank(water=-0.03)
    assert (*in_and_out(now), now.rates["water_mass"]) == near((REPLACED + 0.03, REPLACED, 0), 1e-9)


def test_missing_water_is_made_up_in_half_an_hour(tank):
    assert tank(tank(mass=TANK.mass - 130).states).rates["water_mass"] == near(130 / HALF_HOUR, 1e-9)


def test_the_mains_give_no_more_than_their_most(tank):
    assert in_and_out(tank(water=-2.0)) == near((0.9, REPLACED), 1e-9)


def test_a_gain_of_water_saves_mains_water_and_its_surplus_overflows(tank):
    assert in_and_out(tank(water=0.03)) == near((REPLACED - 0.03, REPLACED), 1e-9)
    assert in_and_out(tank(water=0.4)) == near((0, 0.4), 1e-9)


@pytest.mark.parametrize(("gain", "smaller"), [(-0.03, REPLACED), (0.03, REPLACED - 0.03)])
def test_heat_is_recovered_on_the_smaller_of_the_two_flows(tank, gain, smaller):
    assert tank(water=gain)["drain_recovered_heat"] == near(0.55 * smaller * (WARM - MAINS))


def test_no_heat_is_recovered_from_water_that_is_colder_than_the_mains(tank):
    assert tank(start=celsius(8))["drain_recovered_heat"] == 0


def test_the_water_loses_the_heat_in_the_drain_less_that_from_the_mains_and_that_recovered(tank):
    now = tank(water=-0.03)
    lost = REPLACED * WARM - (REPLACED + 0.03) * MAINS - 0.55 * REPLACED * (WARM - MAINS)
    assert [now["drain_heat"], -now.rates["water_energy"]] == near([lost] * 2, 2e-3)


def test_both_balances_close_over_a_run():
    result = simulate(tank_with(Treatment), 7200, values=VALUES | {"water": -0.03})
    assert result.residuals == pytest.approx({"water": 0, "energy": 0}, abs=1e-9)
