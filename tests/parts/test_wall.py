"""A wall with mass round a tank."""

import math

import pytest
from by_hand import Slab, celsius, near
from instants import Probe
from little_components import parameters, show

from evapfmu.modelling import Component, Section, declare, simulate, units
from evapfmu.parts import Layers, Wall, WaterBody

AREA, INSIDE, OUTSIDE, SLICES = 17.0, celsius(42), celsius(9), (celsius(35), celsius(22))
SLAB = Slab("side", AREA, 0.04, (0.05, 0.15), 1.3)
CONCRETE = Layers.concrete(0.2, (1, 3), 0.04, 1.3)


class Ground(Section, table="ground"):
    temperature = declare(OUTSIDE, units.TEMPERATURE, "Behind the wall")


def cistern(layers=CONCRETE, name="", **options):
    """Its water is so much that it stays as warm as it is."""

    def write():
        component = Component("cistern")
        given = parameters(component, area=AREA, sun=0.0)
        body = WaterBody(component, 1e12, INSIDE, 97e3, name=name)
        wall = Wall(body, "side", given.area, layers, component.inputs_of(Ground).temperature, **options)
        wall.absorb(given.sun)
        show(component, innermost=wall.temperature, taken=wall.taken)
        return component

    return write


@pytest.fixture(scope="module")
def wall():
    return Probe.written(cistern())


def test_its_slices_start_in_their_steady_state(wall):
    assert {name: wall().states[name] for name in SLAB.names} == near(SLAB.steady_states(INSIDE, OUTSIDE), 1e-8)


def test_the_steady_flow_is_the_difference_over_the_sum_of_the_resistances(wall):
    assert [wall()["taken"], wall()["side_loss"]] == near([AREA * 33 / (0.04 + 0.2 / 1.65 + 1.3)] * 2, 1e-8)


def test_each_slice_gains_what_enters_it_less_what_leaves(wall):
    entering, between, leaving = SLAB.flows(INSIDE, SLICES, OUTSIDE)
    rates = wall(SLAB.states(*SLICES)).rates
    assert [rates[name] for name in SLAB.names] == near([entering - between, between - leaving], 1e-8)


def test_the_inside_loses_what_enters_the_first_slice(wall):
    now = wall(SLAB.states(*SLICES))
    assert [-now.rates["water_energy"], now["taken"]] == near([SLAB.flows(INSIDE, SLICES, OUTSIDE)[0]] * 2, 1e-8)


def test_the_loss_is_what_leaves_the_last_slice(wall):
    assert wall(SLAB.states(*SLICES))["side_loss"] == near(SLAB.flows(INSIDE, SLICES, OUTSIDE)[2], 1e-8)


def test_its_temperature_is_that_of_the_innermost_slice(wall):
    assert wall(SLAB.states(*SLICES))["innermost"] == near(SLICES[0], 1e-9)


def test_what_it_absorbs_goes_to_the_innermost_slice(wall):
    assert [wall(sun=640.0).rates[name] for name in SLAB.names] == pytest.approx([640, 0], abs=1e-6)


def test_its_heat_counts_as_stored(wall):
    now = wall(SLAB.states(*SLICES) | {"water_energy": 5e7})
    assert now["stored_energy"] == near(5e7 + sum(SLAB.states(*SLICES).values()), 1e-12)


def test_a_wall_of_no_area_has_a_temperature_and_takes_nothing(wall):
    assert (wall(area=0.0)["innermost"], wall(area=0.0)["taken"]) == pytest.approx((wall()["innermost"], 0), abs=1e-6)


def test_it_takes_the_name_of_its_volume_and_any_other_for_its_loss():
    now = Probe.written(cistern(name="spa", loss=("ground_heat", "Heat to the ground")))()
    assert list(now.flows) == ["spa_ground_heat", "spa_steam_mass", "spa_steam_heat"]
    assert {"spa_side_energy_1", "spa_side_energy_2"} < now.states.keys()


def test_one_slice_follows_a_step_of_the_outside_exponentially():
    def write():
        component = Component("sheet")
        body = WaterBody(component, 1e9, INSIDE, 97e3)
        wall = Wall(body, "side", AREA, Layers([3e4], [0.2, 0.6]), INSIDE - 24 * component.after(100.0))
        show(component, innermost=wall.temperature)
        return component

    result = simulate(write, 5100, tolerance=1e-9)
    lag = 3e4 / (1 / 0.2 + 1 / 0.6)
    assert INSIDE - result.timeseries.innermost.iloc[-1] == near(24 * 0.2 / 0.8 * (1 - math.exp(-5000 / lag)), 1e-4)


def test_the_energy_balance_closes_while_a_tank_cools_through_it():
    def write():
        component = Component("tank")
        Wall(WaterBody(component, 420.0, INSIDE, 97e3), "side", AREA, CONCRETE, OUTSIDE)
        return component

    assert simulate(write, 86400).residuals["energy"] == pytest.approx(0, abs=1e-9)
