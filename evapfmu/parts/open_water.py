"""Water under a given surface, as a channel and the faces of a CFD mesh both describe it."""

from typing import NamedTuple

from evapfmu import units
from evapfmu.physics import Value, radiation
from evapfmu.physics.constants import STEFAN_BOLTZMANN
from evapfmu.variables import (
    AIR_LIMITS,
    ASSUMED,
    FRACTION,
    WATER_LIMITS,
    Basis,
    Section,
    Usual,
    celsius,
    declare,
    degrees,
    flag,
)


def per_area(low: float, high: float) -> Usual:
    return lambda v: (low * v["length"] * v["width"], high * v["length"] * v["width"])


class Geometry(Section):
    length = declare(25.0, units.METRE, "Along the flow of the air", (1e-3, 1e6), ASSUMED, usual=(0.02, 1e5))
    width = declare(12.5, units.METRE, "Across it", (1e-3, 1e6), ASSUMED, usual=(0.01, 2e4))


class Water(Section, table="water"):
    """The water is given unless it has a `depth` or a `flow`. Then its temperature is that at start and inlet."""

    temperature = declare(
        celsius(30),
        units.TEMPERATURE,
        "Given, or at the start and the inlet",
        WATER_LIMITS,
        ASSUMED,
        form="profile",
        usual=degrees(0, 101),
    )
    depth = declare(
        None,
        units.METRE,
        "With it, the water stores heat and changes in time",
        (1e-5, 1e4),
        form="optional",
        usual=(5e-4, 200.0),
    )
    flow = declare(
        None,
        units.MASS_FLOW,
        "With it, the water changes on its way; negative against the air",
        (-1e9, 1e9),
        form="profile",
        usual=per_area(-100.0, 100.0),
    )
    start_temperature = declare(
        None,
        units.TEMPERATURE,
        "Of flowing water, if not the inlet's",
        WATER_LIMITS,
        form="optional",
        usual=degrees(0, 101),
    )
    mixed = flag(True, "Whether standing water has one temperature all along", ASSUMED)
    heating = declare(
        0.0,
        units.WATT,
        "Heat put into the water, spread evenly",
        (-1e12, 1e12),
        "None",
        form="profile",
        usual=per_area(-1e5, 1e6),
        per=(Basis(units.SQUARE_METRE, ("length", "width")),),
    )
    sun = declare(0.0, units.HEAT_FLUX, "Sun absorbed", (0.0, 1e6), "None", form="profile", usual=(5.0, 1400.0))
    wall_u_value = declare(
        0.0,
        units.HEAT_TRANSFER,
        "Loss through bed and walls, per m² of surface",
        (0.0, 1e6),
        "No loss",
        usual=(0.01, 1000.0),
    )
    wall_temperature = declare(
        celsius(12), units.TEMPERATURE, "Behind them", AIR_LIMITS, ASSUMED, usual=degrees(-30, 150)
    )
    emissivity = declare(
        0.0, units.ONE, "0.96 to include long-wave radiation", FRACTION, "No radiation", usual=FRACTION
    )
    radiant_temperature = declare(
        None,
        units.TEMPERATURE,
        "Of the sky or the walls; left out, that of the air that enters",
        (130.0, 1500.0),
        form="profile",
        usual=degrees(-80, 300),
    )


class OtherGains(NamedTuple):
    flux: Value
    """W/m²."""
    stiffness: Value
    """W/(m² K) by which that falls as the water warms."""


def other_gains(given: Water, temperature: Value, supplied: Value, radiant_temperature: Value) -> OtherGains:
    """The W/m² `supplied` by heating and sun, less what the walls and long-wave radiation take."""
    to_walls = given.wall_u_value * (temperature - given.wall_temperature)
    radiated = radiation.net_flux(temperature, radiant_temperature, given.emissivity)
    radiative_coefficient = 4 * given.emissivity * STEFAN_BOLTZMANN * temperature * temperature * temperature
    return OtherGains(supplied - to_walls - radiated, given.wall_u_value + radiative_coefficient)
