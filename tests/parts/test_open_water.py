"""What water gains other than through evaporation and convection."""

from by_hand import STEFAN_BOLTZMANN, celsius, near

from evapfmu.parts.open_water import Water, other_gains

GIVEN = Water(wall_u_value=2.7, wall_temperature=celsius(11), emissivity=0.9)
WATER, SKY = celsius(34), celsius(3)


def flux(temperature):
    return 430 - 2.7 * (temperature - celsius(11)) - 0.9 * STEFAN_BOLTZMANN * (temperature**4 - SKY**4)


def test_the_gain_is_what_is_supplied_less_what_walls_and_radiation_take():
    assert other_gains(GIVEN, WATER, 430.0, SKY).flux == near(flux(WATER), 2e-4)


def test_the_stiffness_is_the_fall_of_that_gain_for_each_kelvin():
    assert other_gains(GIVEN, WATER, 430.0, SKY).stiffness == near(flux(WATER - 0.5) - flux(WATER + 0.5), 2e-4)
