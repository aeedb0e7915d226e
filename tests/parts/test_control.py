"""How plant answers a demand."""

import pytest
from by_hand import eased, near

from evapfmu.parts import supply
from evapfmu.parts.control import TOO_WARM_WATER, at_limit


@pytest.mark.parametrize(("demand", "given"), [(-300.0, 0.0), (2100.0, 2100.0), (9000.0, 7400.0)])
def test_plant_supplies_the_demand_from_nothing_up_to_its_capacity(demand, given):
    assert supply(demand, 7400.0, 0.24) == given


def test_the_supply_eases_up_to_the_capacity_between_a_quarter_and_half_a_kelvin():
    assert supply(2100.0, 7400.0, 0.35) == near(2100 + 5300 * eased(0.4), 1e-12)


def test_a_set_point_is_never_unmet_with_capacity_to_spare():
    assert supply(-300.0, 7400.0, 0.5) == 7400


def test_the_band_follows_the_gap_that_counts_as_unmet():
    assert supply(2100.0, 7400.0, 2.55, unmet=3.0) == near(2100 + 5300 * eased(0.7), 1e-12)


@pytest.mark.parametrize(("share", "expected"), [(0.9989, 0), (0.9991, 1)])
def test_plant_is_at_its_limit_within_a_thousandth_of_its_capacity(share, expected):
    assert at_limit(share * 7400, 7400.0) == expected


def test_plant_of_no_capacity_is_never_at_its_limit():
    assert not at_limit(0.0, 0.0)


def test_water_is_too_warm_from_three_kelvin_above_its_set_point():
    assert TOO_WARM_WATER == 3
