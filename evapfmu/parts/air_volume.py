"""A volume of well-mixed moist air."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.air_state import AirState
from evapfmu.parts.control_volume import ControlVolume, Name, Typical
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.physics.smooth import ramp
from evapfmu.variables import AIR_LIMITS, prefix

if TYPE_CHECKING:
    from evapfmu.parts.water_body import WaterBody

NOMINAL_DENSITY = 1.14
"""kg/m³ of dry air in a warm room at sea level."""
FOG_TIME = 10.0
"""s in which vapour beyond saturation settles out."""
FOG_ROUNDING = 1e-5
"""kg/kg beyond saturation over which fog sets in."""


def beyond_saturation(moisture: Value, saturated: Value) -> Value:
    """kg/kg of the water in air that cannot be vapour."""
    return ramp(moisture - saturated - FOG_ROUNDING / 2, FOG_ROUNDING)


class AirFlows(NamedTuple):
    """The totals that take what leaves a volume of air."""

    vented_vapour: Name
    vented_heat: Name
    condensate: Name
    condensate_heat: Name


class MoistAir(ControlVolume):
    """What all volumes of air have in common. Their `mass` is that of the vapour.

    Attributes:
        state: Its temperature, vapour pressure, speed and pressure.
        saturated: Pa of vapour that it can hold.
        waters: The bodies of water that evaporate into it.
    """

    FLOWS = AirFlows(
        ("vented_vapour", "Vapour exhausted, less that brought in"),
        ("ventilation_heat", "Enthalpy lost with the air, after recovery"),
        ("condensate", "Water from the dehumidifier and fog"),
        ("condensate_heat", "Heat that leaves with condensate"),
    )
    state: AirState
    saturated: Value

    def __init__(self, component: Component, vapour: Value, energy: Value, typical: Typical, scope: str = "") -> None:
        super().__init__(component, vapour, energy, typical, scope)
        self.waters: list[WaterBody] = []
        component.store("water", vapour)
        component.store("energy", energy)

    @property
    def relative_humidity(self) -> Value:
        """From 0 to 1."""
        return self.state.vapour_pressure / self.saturated

    def vent(self, vapour: Value, heat: Value) -> None:
        """Lose the kg/s and W that the air which leaves has beyond the air which enters."""
        self.lose_water(*self.FLOWS.vented_vapour, vapour)
        self.lose_heat(*self.FLOWS.vented_heat, heat)

    def humidify(self, name: str, description: str, flow: Value, temperature: Value) -> None:
        """Add kg/s of vapour at a temperature in K, as the totals `{name}_mass` and `{name}_heat`."""
        self.expect_kelvin(f"The vapour of '{name}'", temperature)
        self.gain_water(f"{name}_mass", description, flow)
        self.gain_heat(f"{name}_heat", f"Enthalpy of {name}_mass", flow * water.vapour_enthalpy(temperature))

    def condense(self, flow: Value, temperature: Value) -> None:
        """Drain kg/s of vapour as liquid at a temperature in K. Its latent heat stays in the air."""
        self.expect_kelvin("The condensate", temperature)
        self.expect(self.mass > -1e-9, "More vapour is taken than the air holds, and what follows is not reliable.")
        self.lose_water(*self.FLOWS.condensate, flow)
        self.lose_heat(*self.FLOWS.condensate_heat, flow * water.enthalpy(temperature))


class AirVolume(MoistAir):
    """A fixed mass of dry air at a given pressure, so a change of the weather's pressure moves no energy.

    It has the states `air_vapour` and `air_energy`, and the outputs `room_air_temperature` and
    `room_relative_humidity`, in which a name takes the place of `room`.
    Vapour beyond saturation settles out as fog, with a warning.

    Args:
        component: The one to write it on.
        volume: m³.
        first: The air at the start, with the speed and pressure that it always has.
        density: kg/m³ of dry air. It sets only how fast the air responds, and must not change in time.
        solids: J/K of things that stay as warm as the air.
        name: Starts the names of its variables, to tell it from another volume.
        typical: The kg and J below which the error of its totals counts as absolute. Left out, they follow its size.

    Attributes:
        state: An `AirState`, with its temperature, vapour pressure, speed and pressure.
        moisture: kg of vapour per kg of dry air.
        enthalpy: J per kg of dry air.
        density: kg of dry air per m³, as it is now.
    """

    _WATCHES_ITSELF = True
    """The built-in systems have outputs and warnings of their own."""

    def __init__(
        self,
        component: Component,
        volume: Value,
        first: AirState,
        density: Value = NOMINAL_DENSITY,
        *,
        solids: Value = 0.0,
        name: str = "",
        typical: Typical | None = None,
    ) -> None:
        self.volume, self.dry_mass, self.start_temperature = volume, volume * density, first.temperature
        mass, pressure, solids = self.dry_mass, first.pressure, solids / self.dry_mass
        energy = mass * (first.enthalpy + solids * (first.temperature - ZERO_CELSIUS))
        super().__init__(
            component,
            component.state(
                f"{prefix(name)}air_vapour",
                units.KILOGRAM,
                "Vapour in the room",
                mass * first.moisture,
                nominal=mass * 0.1,
            ),
            component.state(
                f"{prefix(name)}air_energy",
                units.JOULE,
                "Enthalpy of its air",
                energy,
                nominal=mass * (3e5 + 100 * solids),
            ),
            typical=typical or Typical(1e-3 * mass, 1e3 * mass),
            scope=name,
        )
        self.moisture = self.mass / mass
        self.temperature = air.temperature_at(self.energy / mass, self.moisture, solids)
        self.enthalpy = self.energy / mass - solids * (self.temperature - ZERO_CELSIUS)
        self.saturated = air.saturated_vapour_pressure(self.temperature, pressure)
        vapour_pressure = np.minimum(air.vapour_pressure(self.moisture, pressure), self.saturated)
        self.state = first._replace(temperature=self.temperature, vapour_pressure=vapour_pressure)
        self.density = self.state.dry_density
        fog = beyond_saturation(self.moisture, air.humidity_ratio(self.saturated, pressure)) * mass / FOG_TIME
        self.condense(fog, self.temperature)
        if self._WATCHES_ITSELF:
            self._watch(first, "" if name else "room_")

    def _watch(self, first: AirState, lead: str) -> None:
        self.expect(self.dry_mass > 0, "The air must have a volume above zero.")
        coldest, hottest = AIR_LIMITS
        self.expect(
            (first.temperature >= coldest) * (first.temperature <= hottest), "The air must start between 193 and 573 K."
        )
        self.expect_air("The air at the start", first)
        self.output(f"{lead}air_temperature", units.TEMPERATURE, "Of the room's air", self.temperature)
        self.output(f"{lead}relative_humidity", units.HUMIDITY, "Of the room's air", self.relative_humidity)
        self.warn(self.state.vapour_pressure >= self.saturated, "The air is saturated, and fog settles out.")

    def ventilate(self, flow: Value, outside: AirState) -> None:
        """Replace kg/s of its dry air with outside air, as the totals `vented_vapour` and `ventilation_heat`."""
        self.expect_no_backflow("The ventilation", flow)
        self.expect_air("The outside air", outside)
        self.vent(flow * (self.moisture - outside.moisture), flow * (self.enthalpy - outside.enthalpy))
