"""The sizes that defaults follow."""

from by_hand import near

from evapfmu.parts.sizes import perimeter, water_area


def test_the_perimeter_is_that_of_a_pool_twice_as_long_as_wide():
    assert perimeter({"water.area": 25 * 12.5}) == near(75, 1e-12)


def test_the_water_area_is_that_of_all_basins_and_of_nothing_else():
    assert water_area({"basins.main.water.area": 230.0, "basins.spa.water.area": 14.0, "walls.area": 340.0}) == 244
