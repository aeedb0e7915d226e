"""A circulation pump on a tank."""

import math

import pytest
from by_hand import liquid_density, near, says
from instants import Probe
from little_components import TANK, tank_with

from evapfmu.parts import Pump

FLOW, LENGTH, BORE, FILTER, EFFICIENCY = 0.012, 140.0, 0.09, 65e3, 0.62


def hydraulic_power():
    """By Darcy and Weisbach, with Haaland's friction factor, for water at 28 °C in a plastic pipe."""
    speed = FLOW / (math.pi * BORE**2 / 4)
    friction = (-1.8 * math.log10((1e-5 / BORE / 3.7) ** 1.11 + 6.9 * 0.835e-6 / (speed * BORE))) ** -2
    return FLOW * (friction * LENGTH / BORE * 996.2 * speed**2 / 2 + FILTER)


@pytest.fixture(scope="module")
def pump():
    pipe = {"pump_pipe_length": LENGTH, "pump_pipe_diameter": BORE, "pump_filter_pressure_drop": FILTER}
    return Probe.written(tank_with(Pump), pump_flow=FLOW, pump_efficiency=EFFICIENCY, **pipe)


def test_the_water_gains_the_work_against_pipe_and_filter(pump):
    assert [pump()["pump_heat"], pump().rates["water_energy"]] == near([hydraulic_power()] * 2)


def test_the_electricity_is_that_work_over_the_efficiency(pump):
    assert pump()["pump_electricity"] == near(hydraulic_power() / EFFICIENCY)


def test_it_works_only_as_far_as_it_runs_and_has_water(pump):
    assert pump(running=0.7, wet=0.4)["pump_heat"] == near(0.28 * hydraulic_power())


def test_a_pump_without_flow_does_no_work(pump):
    assert pump(pump_flow=0.0)["pump_electricity"] == 0


@pytest.mark.parametrize(("turnover", "refused"), [(30.05, False), (29.95, True)])
def test_a_turnover_in_under_half_a_minute_is_refused(pump, turnover, refused):
    flow = TANK.mass / liquid_density(TANK.set_point) / turnover
    assert says(pump(pump_flow=flow).refusals, "turns the water over in under 30 s") == refused


def test_its_defaults_turn_the_water_over_in_four_hours_at_one_and_a_half_metres_a_second():
    flow = Pump.fields["flow"].default_for({"water.area": 230.0, "water.depth": 1.6})
    bore = Pump.fields["pipe_diameter"].default_for({"pump.flow": flow})
    assert (230 * 1.6 / flow, flow / (math.pi * bore**2 / 4)) == near((4 * 3600, 1.5), 1e-12)
