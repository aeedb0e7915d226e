"""The hall over a spent-fuel pool. It stays at the outside pressure, so steam drives its air out."""

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.air_volume import FOG_TIME
from evapfmu.parts.surface import Air
from evapfmu.parts.wall import MassiveWall
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import AIR_GAS_CONSTANT, HOUR, VAPOUR_GAS_CONSTANT
from evapfmu.physics.smooth import clamp, ramp
from evapfmu.physics.walls import Wall
from evapfmu.systems.fuel import keys as data
from evapfmu.variables import AIR_LIMITS

CONVECTION = 4.0
"""W/(m² K) at the walls."""
VENTING_TIME = 10.0
"""s in which a difference of pressure to the outside decays."""
FOG_ROUNDING = 100.0
"""Pa beyond saturation over which fog sets in. A sharper onset stalls hosts' solvers."""
LEAST_LEAKAGE = 1e-3 / HOUR
"""Changes a second. No building is tighter, and it keeps a trace of air in the steam."""


class FuelBuilding:
    """Writing the equations takes two steps: the state of the air first, and the balances once its loads are known."""

    def __init__(self, component: Component, outside: Air) -> None:
        self.component, self.outside = component, outside
        self.data = building = component.parameters_of(data.Building)
        self.outside_moisture = air.humidity_ratio(outside.vapour_pressure, outside.pressure)
        self.outside_density = air.dry_density(outside.temperature, outside.vapour_pressure, outside.pressure)
        self.outside_enthalpy = air.enthalpy(outside.temperature, self.outside_moisture)
        first, volume = building.volume * self.outside_density, building.volume
        self.dry = component.state("hall_dry_air", units.KILOGRAM, "Dry air in the hall", first, 1e-3 * volume)
        self.vapour = component.state(
            "hall_vapour", units.KILOGRAM, "Vapour in the hall", first * self.outside_moisture, 0.1 * volume
        )
        self.energy = component.state(
            "hall_energy", units.JOULE, "Enthalpy of both", first * self.outside_enthalpy, 3e5 * volume
        )
        component.store("water", self.vapour)
        component.store("energy", self.energy)

        # A host's solver may try states that cannot be, and must get finite rates for them.
        dry = np.maximum(self.dry, 1e-9 * volume)
        moisture = np.maximum(self.vapour, 0.0) / dry
        coldest, hottest = (air.enthalpy(limit, moisture) for limit in AIR_LIMITS)
        temperature = air.temperature_at(clamp(self.energy / dry, coldest, hottest), moisture)
        self.saturated = air.saturated_vapour_pressure(temperature, outside.pressure)
        self.vapour_pressure = air.vapour_pressure(moisture, outside.pressure)
        self.air = outside._replace(
            temperature=temperature, vapour_pressure=np.minimum(self.vapour_pressure, self.saturated)
        )
        layers = Wall.concrete(building.wall_thickness, (1, 2, 4, 8, 16), 1 / CONVECTION, building.wall_insulation)
        self.wall = MassiveWall(component, "building_wall", layers, building.wall_area, (outside.temperature,) * 2)
        self.radiant_temperature = self.wall.temperatures[0]

    def close(self, vapour: Value, energy: Value, radiation: Value, ventilating: Value) -> None:
        """Write the balances, with the kg/s and W that the pool and its sprays give to the air."""
        component, building, pressure = self.component, self.data, self.outside.pressure
        temperature, wall_temperature = self.air.temperature, self.radiant_temperature
        # Spalding's logarithm, since the air that gathers at a cold wall is what holds the steam back.
        at_wall = air.mass_fraction(air.saturated_vapour_pressure(wall_temperature, pressure), pressure)
        drive = np.log((1 - at_wall) / (1 - air.mass_fraction(self.air.vapour_pressure, pressure)))
        dew = building.wall_area * CONVECTION / air.DRY_SPECIFIC_HEAT * np.maximum(drive, 0.0)
        fog = (
            ramp(self.vapour_pressure - self.saturated - FOG_ROUNDING / 2, FOG_ROUNDING)
            * building.volume
            / (VAPOUR_GAS_CONSTANT * temperature * FOG_TIME)
        )
        latent = dew * (water.vapour_enthalpy(temperature) - water.enthalpy(wall_temperature))
        to_wall, wall_loss = self.wall.conduct(temperature, self.outside.temperature, radiation + latent)
        drained = dew * water.enthalpy(wall_temperature) + fog * water.enthalpy(temperature)

        # m³/s. What the gas would take up beyond the hall's volume leaves, and what it lacks is drawn in.
        surplus = (
            self.dry * AIR_GAS_CONSTANT + self.vapour * VAPOUR_GAS_CONSTANT
        ) * temperature / pressure - building.volume
        supply = building.ventilation * ventilating + np.maximum(building.leakage, LEAST_LEAKAGE * building.volume)
        exhaust = np.maximum(supply + surplus / VENTING_TIME, 0.0)
        intake = (exhaust - surplus / VENTING_TIME) * self.outside_density
        renewal = exhaust / building.volume
        vapour_out = renewal * self.vapour - intake * self.outside_moisture
        heat_out = renewal * self.energy - intake * self.outside_enthalpy

        component.equation(self.dry, intake - renewal * self.dry)
        component.equation(self.vapour, vapour - dew - fog - vapour_out)
        component.equation(self.energy, energy - to_wall - latent - drained - heat_out)
        mass, heat = 10 * building.volume, 2e7 * building.volume
        component.total("vented_vapour", units.KILOGRAM, "Vapour that left the building, net", vapour_out, mass, -1)
        component.total("condensate", units.KILOGRAM, "Dew and fog; none returns to the pool", dew + fog, mass, -1)
        component.total(
            "vented_heat", units.JOULE, "Enthalpy that left with air and condensate", heat_out + drained, heat, -1
        )
        component.total("building_wall_heat", units.JOULE, "Heat lost through the building", wall_loss, heat, -1)
        component.output("hall_temperature", units.TEMPERATURE, "Of the hall's air", temperature)
        component.output(
            "hall_relative_humidity", units.HUMIDITY, "Of the hall's air", self.air.vapour_pressure / self.saturated
        )
