"""What a spray gives to the air."""

import pytest
from by_hand import celsius, liquid_enthalpy, near, saturation_pressure
from instants import Probe
from little_components import parameters, show

from evapfmu.modelling import Component
from evapfmu.parts import AirState, spray
from evapfmu.physics.droplets import flight

FLOW, WATER, AIR, HUMIDITY, PRESSURE, DIAMETER, HEIGHT = 2.7, celsius(38), celsius(24), 0.45, 93e3, 1.2e-3, 3.4


def fountain():
    component = Component("fountain")
    given = parameters(component, water=WATER, humidity=HUMIDITY, passes=1.0)
    air = AirState.of(AIR, given.humidity, 0.2, PRESSURE)
    show(component, **spray(FLOW, given.water, air, DIAMETER, HEIGHT, given.passes)._asdict())
    return component


@pytest.fixture(scope="module")
def drops():
    return Probe.written(fountain)


def landing(passes):
    return flight(DIAMETER, HEIGHT, WATER, AIR, HUMIDITY * saturation_pressure(AIR), PRESSURE, passes)


@pytest.mark.parametrize("passes", [1, 2])
def test_the_vapour_is_the_share_of_the_flow_that_evaporates_in_flight(drops, passes):
    assert drops(passes=passes)["vapour"] == near(FLOW * landing(passes).evaporated, 1e-4)


@pytest.mark.parametrize("passes", [1, 2])
def test_the_air_gets_the_heat_that_does_not_land(drops, passes):
    evaporated, temperature = landing(passes)
    landed = FLOW * (1 - evaporated) * liquid_enthalpy(temperature)
    assert drops(passes=passes)["heat"] == near(FLOW * liquid_enthalpy(WATER) - landed)


def test_drops_below_the_dew_point_take_vapour_and_heat_from_the_air(drops):
    now = drops(water=celsius(4), humidity=0.9)
    assert now["vapour"] < 0
    assert now["heat"] < 0


def test_drops_as_warm_as_saturated_air_give_it_nothing(drops):
    assert drops(water=AIR, humidity=1.0).outputs == pytest.approx({"vapour": 0, "heat": 0}, abs=1e-6)


def test_drops_only_fall_unless_told_otherwise():
    def shower():
        component = Component("shower")
        show(component, vapour=spray(FLOW, WATER, AirState.of(AIR, HUMIDITY, 0.2, PRESSURE), DIAMETER, HEIGHT).vapour)
        return component

    assert Probe.written(shower)()["vapour"] == near(FLOW * landing(1).evaporated, 1e-4)
