"""The hall over a spent-fuel pool. It stays at the outside pressure, so steam drives its air out."""

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.air_state import AirState
from evapfmu.parts.air_volume import FOG_TIME, AirFlows, MoistAir
from evapfmu.parts.control_volume import Typical
from evapfmu.parts.wall import Wall
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import AIR_GAS_CONSTANT, HOUR, VAPOUR_GAS_CONSTANT
from evapfmu.physics.smooth import clamp, ramp
from evapfmu.physics.walls import Layers
from evapfmu.systems.fuel import keys
from evapfmu.systems.fuel.equations.timeline import Timeline
from evapfmu.variables import AIR_LIMITS

CONVECTION = 4.0
"""W/(m² K) at the walls."""
VENTING_TIME = 10.0
"""s in which a difference of pressure to the outside decays."""
FOG_ROUNDING = 100.0
"""Pa beyond saturation over which fog sets in. A sharper onset stalls hosts' solvers."""
LEAST_LEAKAGE = 1e-3 / HOUR
"""Changes a second. No building is tighter, and it keeps a trace of air in the steam."""
WALL_SLICES = (1, 2, 4, 8, 16)
VENTED_HEAT = "vented_heat", "Enthalpy that left with air and condensate"


class Building(MoistAir):
    """Unlike that of an `AirVolume`, its dry air is a state, since steam can displace nearly all of it."""

    FLOWS = AirFlows(
        ("vented_vapour", "Vapour that left the building, net"),
        VENTED_HEAT,
        ("condensate", "Dew and fog; none returns to the pool"),
        VENTED_HEAT,
    )

    def __init__(self, component: Component, outside: AirState, timeline: Timeline) -> None:
        self.outside, self.size = outside, component.parameters_of(keys.Building)
        self.start_temperature, volume = outside.temperature, self.size.volume
        first = volume * outside.dry_density
        self.dry = component.state("hall_dry_air", units.KILOGRAM, "Dry air in the hall", first, nominal=1e-3 * volume)
        super().__init__(
            component,
            component.state(
                "hall_vapour", units.KILOGRAM, "Vapour in the hall", first * outside.moisture, nominal=0.1 * volume
            ),
            component.state(
                "hall_energy", units.JOULE, "Enthalpy of both", first * outside.enthalpy, nominal=3e5 * volume
            ),
            typical=Typical(water=10 * volume, heat=2e7 * volume),
        )
        # A host's solver may try states that cannot be, and must get finite rates for them.
        dry = np.maximum(self.dry, 1e-9 * volume)
        moisture = np.maximum(self.mass, 0.0) / dry
        coldest, hottest = (air.enthalpy(limit, moisture) for limit in AIR_LIMITS)
        self.temperature = air.temperature_at(clamp(self.energy / dry, coldest, hottest), moisture)
        self.saturated = air.saturated_vapour_pressure(self.temperature, outside.pressure)
        vapour_pressure = air.vapour_pressure(moisture, outside.pressure)
        self.state = outside._replace(
            temperature=self.temperature, vapour_pressure=np.minimum(vapour_pressure, self.saturated)
        )
        layers = Layers.concrete(self.size.wall_thickness, WALL_SLICES, 1 / CONVECTION, self.size.wall_insulation)
        loss = "building_wall_heat", "Heat lost through the building"
        self.wall = Wall(self, "building_wall", self.size.wall_area, layers, outside.temperature, loss)

        surplus = ramp(vapour_pressure - self.saturated - FOG_ROUNDING / 2, FOG_ROUNDING)
        self.condense(air.vapour_density(self.temperature, surplus) * volume / FOG_TIME, self.temperature)
        self._gather_dew()
        self._breathe(timeline.switched_on("ventilation", float(timeline.plan.building == "ventilated")))
        self.output("hall_temperature", units.TEMPERATURE, "Of the hall's air", self.temperature)
        self.output("hall_relative_humidity", units.HUMIDITY, "Of the hall's air", self.relative_humidity)

    def _gather_dew(self) -> None:
        """By Spalding's logarithm, since the air that gathers at a cold wall is what holds the steam back."""
        pressure, wall = self.outside.pressure, self.wall
        at_wall = air.mass_fraction(air.saturated_vapour_pressure(wall.temperature, pressure), pressure)
        drive = np.log((1 - at_wall) / (1 - air.mass_fraction(self.state.vapour_pressure, pressure)))
        dew = self.size.wall_area * CONVECTION / air.DRY_SPECIFIC_HEAT * np.maximum(drive, 0.0)
        latent = dew * (water.vapour_enthalpy(self.temperature) - water.enthalpy(wall.temperature))
        self.condense(dew, wall.temperature)
        self.take(heat=-latent)
        wall.absorb(latent)

    def _breathe(self, ventilating: Value) -> None:
        """What the gas would take up beyond the hall's volume leaves, and what it lacks is drawn in."""
        size, outside = self.size, self.outside
        gas = (self.dry * AIR_GAS_CONSTANT + self.mass * VAPOUR_GAS_CONSTANT) * self.temperature / outside.pressure
        expansion = (gas - size.volume) / VENTING_TIME
        supply = size.ventilation * ventilating + np.maximum(size.leakage, LEAST_LEAKAGE * size.volume)
        exhaust = np.maximum(supply + expansion, 0.0)
        intake = (exhaust - expansion) * outside.dry_density
        renewal = exhaust / size.volume
        self.component.equation(self.dry, intake - renewal * self.dry)
        self.vent(renewal * self.mass - intake * outside.moisture, renewal * self.energy - intake * outside.enthalpy)
