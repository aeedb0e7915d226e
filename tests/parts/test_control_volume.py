"""Named flows, and the balances that they add up to."""

import pytest
from by_hand import celsius, near
from instants import Probe
from little_components import parameters, show

from evapfmu.errors import InputError
from evapfmu.modelling import Component, simulate, units
from evapfmu.parts import WaterBody


def two_tanks():
    component = Component("two_tanks")
    given = parameters(component, alarm=0.0)
    upper = WaterBody(component, 420.0, celsius(45), 97e3, name="upper")
    lower = WaterBody(component, 730.0, celsius(15), 97e3, name="lower")
    upper.gain_heat("sun", "Sun", 900.0)
    upper.gain_heat("sun", "Sun", 350.0)
    upper.lose_heat("loss", "Loss", 170.0)
    upper.gain_water("rain", "Rain", 0.07)
    upper.lose_water("leak", "Leak", 0.02)
    upper.tally("electricity", units.JOULE, "Electricity", 640.0)
    show(component, heat_gain=component.rate(upper.energy), water_gain=upper.water_gain)
    lower.gain_heat("sun", "Sun", 60.0)
    upper.take(water=-0.003, heat=-410.0)
    lower.take(water=0.003, heat=410.0)
    lower.output("level", units.METRE, "Level", lower.mass / 2000)
    lower.warn(given.alarm, "It overflows.")
    return component


@pytest.fixture(scope="module")
def tanks():
    return Probe.written(two_tanks)


def test_the_energy_balance_is_the_sum_of_the_flows_of_heat(tanks):
    assert tanks().rates["upper_water_energy"] == 900 + 350 - 170 - 410


def test_the_water_balance_is_the_sum_of_the_flows_of_water(tanks):
    assert tanks().rates["upper_water_mass"] == near(0.07 - 0.02 - 0.003, 1e-12)


def test_a_named_volume_has_totals_of_its_own_in_which_flows_of_one_name_add_up(tanks):
    upper = {"upper_sun": 1250, "upper_loss": 170, "upper_rain": 0.07, "upper_leak": 0.02, "upper_electricity": 640}
    assert {name: flow for name, flow in tanks().flows.items() if flow} == upper | {"lower_sun": 60}


def test_what_one_volume_takes_from_another_changes_its_balances(tanks):
    assert (tanks().rates["lower_water_mass"], tanks().rates["lower_water_energy"]) == (0.003, 470)


def test_the_gains_are_those_of_the_flows_so_far(tanks):
    assert (tanks()["heat_gain"], tanks()["water_gain"]) == near((1080, 0.05), 1e-12)


def test_the_outputs_of_a_named_volume_start_with_its_name(tanks):
    assert tanks()["lower_level"] == near(0.365, 1e-12)


def test_the_warnings_of_a_named_volume_start_with_its_name(tanks):
    assert (tanks().warnings, tanks(alarm=0.3).warnings) == ([], ["lower: It overflows."])


def test_both_balances_close_over_a_run():
    assert simulate(two_tanks, 600).residuals == pytest.approx({"water": 0, "energy": 0}, abs=1e-9)


def test_one_name_cannot_be_both_a_gain_and_a_loss():
    def write():
        body = WaterBody(Component("tank"), 420.0, celsius(45), 97e3)
        body.gain_heat("ground", "From the ground", 900.0)
        body.lose_heat("ground", "To the ground", 170.0)

    with pytest.raises(InputError, match="Two flows are called 'ground', and their signs differ"):
        Probe.written(write)
