"""A spent-fuel pool in which no figure is 0, 1 or like another, and its states by hand."""

import numpy as np
from dalton import dalton
from instants import Probe
from steam_tables import ZERO, liquid_density, liquid_enthalpy, saturation_pressure

AREA, DEPTH, RIM, START = 87.0, 11.3, 11.9, ZERO + 43
FUEL_TOP, RACK_VOLUME, RACK_CAPACITY = 4.6, 61.0, 2.3e8
WALL_AREA, WALL_THICKNESS, LINING, BEHIND_WALL = 470.0, 1.4, 0.007, ZERO + 21
AIR, HUMIDITY, SPEED, PRESSURE, SUN = ZERO + 27, 0.35, 0.7, 95000.0, 310.0
VAPOUR_PRESSURE = HUMIDITY * saturation_pressure(AIR)
CONDUCTANCE, COOLANT, SUCTION = 1.7e5, ZERO + 19, 9.2
POWER, MARGIN = 2.9e6, 1.15
LEVEL, WATER = 10.1, ZERO + 68
"""The state in which most flows are taken."""


def probe(humidity="relative_humidity", model=dalton, **tables):
    return Probe.of(scenario(**tables), model=model, humidity=humidity)


def scenario(**tables):
    """`tables` are added to the scenario's own, key by key."""
    own = {
        "water": {"area": AREA, "depth": DEPTH, "rim": RIM, "temperature": f"{START} K"},
        "fuel": {"top": FUEL_TOP, "volume": RACK_VOLUME, "heat_capacity": RACK_CAPACITY},
        "walls": {
            "area": WALL_AREA,
            "thickness": WALL_THICKNESS,
            "lining": LINING,
            "outside_temperature": f"{BEHIND_WALL} K",
        },
        "air": {
            "temperature": f"{AIR} K",
            "relative_humidity": f"{100 * HUMIDITY} %",
            "speed": SPEED,
            "pressure": PRESSURE,
        },
        "cooling": {
            "running": True,
            "conductance": CONDUCTANCE,
            "temperature": f"{COOLANT} K",
            "lowest_level": SUCTION,
        },
        "decay_heat": {"power": POWER, "margin": MARGIN},
    }
    return {"kind": "spent-fuel-pool"} | {name: own.get(name, {}) | tables.get(name, {}) for name in own | tables}


def water_at(level=LEVEL, temperature=WATER):
    mass = (AREA * level - RACK_VOLUME) * liquid_density(temperature)
    energy = mass * liquid_enthalpy(temperature) + RACK_CAPACITY * (temperature - ZERO)
    return {"water_mass": mass, "water_energy": energy}


class Concrete:
    """Slices of 1.65 W/(m K) and 2.2 MJ/(m³ K) that thicken by `growth`, between two surface resistances."""

    def __init__(self, name, area, thickness, count, growth, inside, outside):
        self.names = [f"{name}_energy_{number}" for number in range(1, count + 1)]
        widths = thickness * (growth - 1) / (growth**count - 1) * growth ** np.arange(count)
        self.capacities = 2.2e6 * area * widths
        centres = np.cumsum(widths) - widths / 2
        self.resistance_to = np.array([0, *(inside + centres / 1.65), inside + thickness / 1.65 + outside]) / area
        """K/W from the inside to itself, to each slice, and to the outside."""

    def at(self, temperatures):
        return dict(zip(self.names, self.capacities * (np.asarray(temperatures) - ZERO), strict=True))

    def steady(self, inside, outside):
        return np.interp(self.resistance_to[1:-1], self.resistance_to[[0, -1]], [inside, outside])

    def flows(self, inside, temperatures, outside):
        """W outwards through each face of the slices."""
        return -np.diff([inside, *temperatures, outside]) / np.diff(self.resistance_to)

    def of(self, by_name):
        return [by_name[name] for name in self.names]
