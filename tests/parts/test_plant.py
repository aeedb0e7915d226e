"""Installing items of plant."""

import pytest
from by_hand import celsius, near
from instants import Probe
from little_components import recorded, room_with, tank_with

from evapfmu.errors import InputError
from evapfmu.modelling import Component, declare, units
from evapfmu.parts import AirHeater, AirPlant, AirState, AirVolume, Heater, WaterBody, WaterPlant, install, supply


class Boiler(WaterPlant, table="boiler"):
    power = declare(3000.0, units.WATT, "Most heat")

    def heat(self, body):
        body.gain_heat("boiler_heat", "Heat from the boiler", supply(body.heat_needed, self.power, body.too_cold_by))


class Sun(WaterPlant):
    def install(self, body):
        body.gain_heat("sun", "Sun", 800.0)


def test_every_install_comes_before_every_dry_and_that_before_every_heat():
    calls = []

    def item(name):
        stages = ("heat", "dry", "install")
        return type(name, (AirPlant,), {s: lambda self, room, s=s: calls.append(f"{s} {name}") for s in stages})

    Probe.written(room_with(item("b"), item("a")))
    assert calls == ["install b", "install a", "dry b", "dry a", "heat b", "heat a"]


@pytest.mark.parametrize(("items", "expected"), [((Boiler, Heater), (3000, 2200)), ((Heater, Boiler), (1100, 4100))])
def test_of_two_heaters_the_first_takes_the_load_and_the_second_the_rest(items, expected):
    now = Probe.written(tank_with(*items), heater_power=4100)(heat=-5200.0)
    assert (now["boiler_heat"], now["pool_heat"]) == near(expected, 1e-8)


def test_a_heater_allows_for_a_gain_that_is_listed_after_it():
    assert Probe.written(tank_with(Boiler, Sun))(heat=-2500.0)["boiler_heat"] == near(1700, 1e-8)


def test_the_plant_of_each_named_tank_has_keys_and_totals_of_its_own():
    def write():
        component = Component("two_tanks")
        for name in ("main", "spa"):
            install(WaterBody(component, 420.0, celsius(20), 97e3, set_point=celsius(30), name=name), Boiler)
        return component

    flows = Probe.written(write, spa_boiler_power=1300)().flows
    assert {name: flow for name, flow in flows.items() if flow} == {"main_boiler_heat": 3000, "spa_boiler_heat": 1300}


def test_plant_has_no_figures_unless_it_names_some():
    assert Boiler().figures(recorded([0, 1])) == {}


@pytest.mark.parametrize("write", [tank_with(AirHeater), room_with(Boiler), tank_with(Boiler())])
def test_only_a_class_of_plant_for_that_sort_of_volume_can_be_installed(write):
    with pytest.raises(InputError, match="cannot be installed on a (WaterBody|Room)"):
        Probe.written(write)


def test_air_without_set_points_takes_no_plant():
    with pytest.raises(InputError, match="AirHeater cannot be installed on an? AirVolume"):
        install(AirVolume(Component("shed"), 240.0, AirState.of(celsius(25), 0.6)), AirHeater)


def test_plant_without_a_stage_of_its_sort_is_refused():
    class Towel(WaterPlant):
        def dry(self, body):
            pass

    with pytest.raises(InputError, match="Towel would do nothing. Give it a method called install or heat"):
        Probe.written(tank_with(Towel))


def test_a_key_cannot_take_the_name_of_a_stage():
    with pytest.raises(InputError, match="cannot have a field called 'heat'"):

        class Stove(WaterPlant):
            heat = declare(3000.0, units.WATT, "Its heat")
