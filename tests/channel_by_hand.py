"""A channel in which no figure is 0, 1 or like another, and a segment's exchange by hand."""

import numpy as np
from dalton import FILM, dalton, flux
from segment_instants import SegmentProbe
from steam_tables import ZERO, dry_air_density, humidity_ratio, saturation_pressure, steam_enthalpy

LENGTH, WIDTH, COUNT = 34.0, 2.7, 4
AREA = LENGTH * WIDTH
PIECE = AREA / COUNT
AIR, HUMIDITY, SPEED, PRESSURE, WATER = ZERO + 24, 0.3, 1.6, 95000.0, ZERO + 47
VAPOUR_PRESSURE = HUMIDITY * saturation_pressure(AIR)
MOISTURE = humidity_ratio(VAPOUR_PRESSURE, PRESSURE)
DENSITY = dry_air_density(AIR, VAPOUR_PRESSURE, PRESSURE)


def probe(air=(), water=(), model=dalton, humidity="relative_humidity", **top):
    air = {
        "temperature": f"{AIR} K",
        "relative_humidity": f"{100 * HUMIDITY} %",
        "speed": SPEED,
        "pressure": PRESSURE,
    } | dict(air)
    scenario = {"kind": "channel", "length": LENGTH, "width": WIDTH, "segments": COUNT} | top
    scenario |= {"air": air, "water": {"temperature": f"{WATER} K"} | dict(water)}
    return SegmentProbe(scenario, model=model, humidity=humidity)


def along(first, last):
    """A table from one end of the channel to the other."""
    return {"position": [0, LENGTH], "values": [first, last]}


def each(function, *arguments):
    return np.vectorize(function)(*arguments)


def evaporation(water, vapour_pressure=VAPOUR_PRESSURE, speed=SPEED):
    """kg/s from each segment."""
    return PIECE * each(flux, water, vapour_pressure, speed, PRESSURE, AREA)


def heat_to_air(water, air=AIR, vapour_pressure=VAPOUR_PRESSURE, speed=SPEED):
    """W from each segment, as the enthalpy of vapour and by convection."""
    return evaporation(water, vapour_pressure, speed) * each(steam_enthalpy, water) + FILM * PIECE * (water - air)


def inlet_weight(transfer_units):
    return 12 / (24 + 4 * transfer_units + 3 * transfer_units**2)


def entering(inlet, leaving):
    """What each segment takes in, in the direction of the flow."""
    return np.array([inlet, *leaving[:-1]])
