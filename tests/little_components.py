"""A tank and a room with nothing in them but a given load, on which to try one part at a time."""

from types import SimpleNamespace

import numpy as np
from instants import Probe

from evapfmu.fmi.simulation import Record
from evapfmu.modelling import Component, celsius, declare, units
from evapfmu.parts import AirState, Exchange, Room, WaterBody, install

TANK = SimpleNamespace(mass=3700.0, start=celsius(31), set_point=celsius(31), pressure=97e3)
ROOM = SimpleNamespace(
    volume=850.0,
    set_point=celsius(29),
    humidity_limit=0.58,
    set_back=2.5,
    outdoor_temperature=celsius(6),
    outdoor_humidity=0.75,
    pressure=97e3,
)
DRY_MASS = 1.14 * ROOM.volume


def parameters(component, **defaults):
    """A parameter without limits for each name."""
    declared = (declare(value, units.ONE, name, (-1e30, 1e30), name=name) for name, value in defaults.items())
    return SimpleNamespace(**{each.name: component.parameter(each) for each in declared})


def show(component, **values):
    for name, value in values.items():
        component.output(name, units.ONE, name, value)


def _load(volume, given):
    volume.gain_heat("load_heat", "Heat from outside", given.heat)
    volume.gain_water("load_mass", "Water from outside, without its heat", given.water)


def tank_with(*plant, **options):
    """A function that writes a tank which gains `heat` W and `water` kg/s. The options are those of `WaterBody`."""

    def tank():
        component = Component("tank")
        given = parameters(component, **vars(TANK), heat=0.0, water=0.0, running=1.0, visits=0.0, wet=1.0)
        body = WaterBody(component, given.mass, given.start, given.pressure, set_point=given.set_point, **options)
        body.running, body.visits, body.wet = given.running, given.visits, given.wet
        _load(body, given)
        show(component, heat_needed=body.heat_needed, too_cold_by=body.too_cold_by, steam=body.steam)
        install(body, *plant)
        return component

    return tank


def room_with(*plant, waters=()):
    """A function that writes a room which gains `heat` W and `water` kg/s.

    Each of its waters is at its set point, passes nothing to the air, and loses `{name}_cooling` W.
    """

    def room():
        component = Component("room")
        given = parameters(component, **vars(ROOM), heat=0.0, water=0.0, is_open=1.0)
        outdoors = AirState.of(given.outdoor_temperature, given.outdoor_humidity, 0.0, given.pressure)
        use = {"is_open": given.is_open, "set_back": given.set_back}
        air = Room(component, given.volume, outdoors, given.set_point, given.humidity_limit, **use)
        _load(air, given)
        for name in waters:
            body = WaterBody(component, TANK.mass, TANK.start, given.pressure, name=name)
            [cooling] = vars(parameters(component, **{f"{name}_cooling": 0.0})).values()
            body.lose_heat("loss", "Heat lost", cooling)
            body.give(Exchange(0.0, 0.0, 0.0), air)
        show(component, heat_needed=air.heat_needed, drying_needed=air.drying_needed())
        install(air, *plant)
        return component

    return room


def room_at(write, **values):
    """A function from the temperature and the humidity of a room's air, and any other values, to an instant."""
    probe = Probe.written(write, **values)

    def at(temperature=ROOM.set_point, humidity=ROOM.humidity_limit, **changes):
        return probe(probe(set_point=temperature, humidity_limit=humidity).states, **changes)

    return at


def recorded(hours, **series):
    """What a plant's `figures` is given."""
    return Record(
        None, 3600 * np.array(hours), {name: np.array(each) for name, each in series.items()}, {}, {}, 0, False
    )
