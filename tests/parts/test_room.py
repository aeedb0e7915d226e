"""What a room asks of its plant."""

import pytest
from by_hand import AIR_SPECIFIC_HEAT, HALF_HOUR, moist_air, near, saturation_pressure, vapour_enthalpy
from instants import Probe
from little_components import DRY_MASS, ROOM, room_at, room_with, show

from evapfmu.modelling import declare, units
from evapfmu.parts import AirPlant

SET_POINT, LIMIT = ROOM.set_point, ROOM.humidity_limit


class Sharing(AirPlant):
    offered = declare(4200.0, units.WATT, "Heat for the waters")

    def install(self, room):
        show(room.component, passed=room.heat_waters(self.offered), drying_at_3600_pa=room.drying_needed(3600.0))


def moisture(humidity, temperature=SET_POINT):
    return moist_air(temperature, humidity, ROOM.pressure).moisture


@pytest.fixture(scope="module")
def room():
    return room_at(room_with(Sharing))


@pytest.fixture(scope="module")
def baths():
    return room_at(room_with(Sharing, waters=("main", "spa")))


@pytest.mark.parametrize("is_open", [1.0, 0.3, 0.0])
def test_it_starts_at_its_set_points_with_the_set_back_while_closed(is_open):
    now = Probe.written(room_with())(is_open=is_open)
    expected = SET_POINT - ROOM.set_back * (1 - is_open), LIMIT
    assert (now["room_air_temperature"], now["room_relative_humidity"]) == near(expected, 1e-9)


@pytest.mark.parametrize("gap", [1.7, -0.8])
def test_it_needs_the_heat_that_brings_its_air_to_the_set_point_in_half_an_hour(room, gap):
    assert room(SET_POINT - gap)["heat_needed"] == near(DRY_MASS * AIR_SPECIFIC_HEAT * gap / HALF_HOUR, 1e-9)


def test_it_needs_the_heat_that_is_lost_and_that_which_comes_as_vapour_is_no_help(room):
    assert room(heat=-5200.0, water=0.003)["heat_needed"] == near(5200 + 0.003 * vapour_enthalpy(SET_POINT), 2e-4)


@pytest.mark.parametrize("humidity", [0.66, 0.4])
def test_it_needs_the_drying_that_brings_it_to_its_limit_in_half_an_hour(room, humidity):
    surplus = DRY_MASS * (moisture(humidity, SET_POINT - 3) - moisture(LIMIT, SET_POINT - 3))
    assert room(SET_POINT - 3, humidity)["drying_needed"] == near(surplus / HALF_HOUR, 2e-4)


def test_it_needs_all_the_vapour_that_comes_in_taken_out(room):
    assert room(water=0.003)["drying_needed"] == near(0.003, 1e-9)


def test_fog_is_no_help_in_drying(room):
    assert room(humidity=1.2)["drying_needed"] == near(DRY_MASS * (moisture(1.2) - moisture(LIMIT)) / HALF_HOUR, 2e-4)


def test_the_limit_can_be_relative_to_another_saturation_pressure(room):
    surplus = DRY_MASS * (moisture(LIMIT) - moisture(LIMIT * 3600 / saturation_pressure(SET_POINT)))
    assert room()["drying_at_3600_pa"] == near(surplus / HALF_HOUR)


@pytest.mark.parametrize(("excess", "warned"), [(0.019, False), (0.021, True)])
def test_humidity_two_points_above_the_limit_gets_a_warning(room, excess, warned):
    assert room(humidity=LIMIT + excess).warnings == ["The humidity is above its limit."] * warned


def test_its_waters_share_the_heat_on_offer_in_proportion_to_their_needs(baths):
    rates = baths(main_cooling=5000.0, spa_cooling=2000.0).rates
    assert (rates["main_water_energy"], rates["spa_water_energy"]) == near((3000 - 5000, 1200 - 2000), 1e-8)


def test_the_air_loses_what_is_passed_to_its_waters(baths):
    now = baths(main_cooling=5000.0, spa_cooling=2000.0)
    assert (now["passed"], now.rates["air_energy"]) == near((4200, -4200), 1e-9)


def test_its_waters_take_no_more_than_they_need(baths):
    now = baths(main_cooling=500.0, spa_cooling=-2000.0)
    gains = now["passed"], now.rates["main_water_energy"], now.rates["spa_water_energy"]
    assert gains == pytest.approx((500, 0, 2000), abs=1e-4)


def test_a_room_without_water_passes_nothing(room):
    assert room()["passed"] == 0


def test_the_latent_heat_of_fog_is_heat_that_it_does_not_need():
    """Steam tables give 2,432.2 kJ/kg at 29 °C."""
    foggy = room_at(room_with())(humidity=1.2)
    assert foggy["condensate"] > 0
    assert foggy["heat_needed"] == pytest.approx(-foggy["condensate"] * 2432.2e3, rel=1e-3)
