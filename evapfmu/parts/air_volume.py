"""A volume of well-mixed moist air, as two states."""

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.surface import Air
from evapfmu.physics import Value, air
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.physics.smooth import ramp
from evapfmu.variables import Variable

FOG_TIME = 10.0
"""s in which vapour beyond saturation settles out."""
FOG_ROUNDING = 1e-5
"""kg/kg beyond saturation over which fog sets in."""

START_DENSITY = Variable(
    1.2, units.DENSITY, "Of the room's dry air; it fixes the mass", 1e-6, 3.0, name="air_density", key="air_density"
)
"""A parameter, because the mass must stay what it was at the start while the inputs change."""


def beyond_saturation(moisture: Value, saturated: Value) -> Value:
    """kg/kg of the water in air that cannot be vapour."""
    return ramp(moisture - saturated - FOG_ROUNDING / 2, FOG_ROUNDING)


class RoomAir:
    """The dry air is a fixed mass at the given pressure, so a change of the weather's pressure moves no energy."""

    def __init__(
        self, component: Component, volume: Value, first: Air, density: Value, heat_capacity: Value = 0.0
    ) -> None:
        """`first` is the air at the start, with the speed and pressure that it always has.

        `density` is that of the dry air, and `heat_capacity` in J/K is of things that stay as warm as the air.
        """
        self.component = component
        self.dry_mass = mass = volume * density
        solids = heat_capacity / mass
        moisture = air.humidity_ratio(first.vapour_pressure, first.pressure)
        energy = mass * (air.enthalpy(first.temperature, moisture) + solids * (first.temperature - ZERO_CELSIUS))
        self.vapour = component.state("air_vapour", units.KILOGRAM, "Vapour in the room", mass * moisture, mass * 0.1)
        self.energy = component.state(
            "air_energy", units.JOULE, "Enthalpy of its air", energy, mass * (3e5 + 100 * solids)
        )
        component.store("water", self.vapour)
        component.store("energy", self.energy)

        self.moisture = self.vapour / mass
        temperature = air.temperature_at(self.energy / mass, self.moisture, solids)
        self.enthalpy = self.energy / mass - solids * (temperature - ZERO_CELSIUS)
        """J per kg of dry air."""
        self.saturated = air.saturated_vapour_pressure(temperature, first.pressure)
        vapour_pressure = np.minimum(air.vapour_pressure(self.moisture, first.pressure), self.saturated)
        self.air = Air(temperature, vapour_pressure, first.speed, first.pressure)
        self.density = air.dry_density(temperature, vapour_pressure, first.pressure)
        self.fog = (
            beyond_saturation(self.moisture, air.humidity_ratio(self.saturated, first.pressure)) * mass / FOG_TIME
        )
        """kg/s that settle out. The caller takes them, and their heat, out of the balances."""

    def balance(self, vapour_gain: Value, energy_gain: Value) -> None:
        self.component.equation(self.vapour, vapour_gain)
        self.component.equation(self.energy, energy_gain)
