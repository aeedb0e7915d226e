"""Water at its boiling point."""

import pytest
from by_hand import celsius, latent_heat, near, saturation_pressure

from evapfmu.parts.boiling import Boiling

POINT = celsius(90)
PRESSURE = saturation_pressure(POINT)


@pytest.mark.parametrize("degrees", [70, 90, 100])
def test_water_boils_where_its_vapour_pressure_is_the_total_pressure(degrees):
    assert Boiling.of(300.0, saturation_pressure(celsius(degrees))).point == pytest.approx(celsius(degrees), abs=2e-3)


def test_water_below_the_boiling_point_keeps_its_temperature():
    assert Boiling.of(celsius(83), PRESSURE)[1:] == pytest.approx((-7, celsius(83)), abs=2e-3)


def test_heat_beyond_the_boiling_point_is_held_as_superheat():
    assert Boiling.of(celsius(93), PRESSURE)[1:] == pytest.approx((3, POINT), abs=2e-3)


def test_steam_is_the_heat_of_the_superheat_over_the_latent_heat():
    assert Boiling(POINT, 2.6, POINT).steam(4.7e5) == near(4.7e5 * 2.6 / latent_heat(POINT))


@pytest.mark.parametrize(("superheat", "driving"), [(-1e-4, 0), (0, 0), (4e-4, 0.8e-4), (3e-3, 2.5e-3)])
def test_steam_sets_in_along_a_parabola_over_a_millikelvin(superheat, driving):
    assert Boiling(POINT, superheat, POINT).steam(4.7e5) == near(4.7e5 * driving / latent_heat(POINT))
