"""The air film between a water surface and the bulk air: everything that a correlation may ask about."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evapfmu import units
from evapfmu.arrays import Points, has_meaning, si_array
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import GRAVITY, VAPOUR_GAS_CONSTANT

REGIMES = ("natural", "mixed", "forced")
STILL_AIR = 0.12
"""m/s. The laboratory rows below this speed are the natural-flow set."""
LARGEST_PAN = 1.04
"""m: the largest surface measured in moving air."""
STATE_UNITS = {
    "water_temperature": units.TEMPERATURE,
    "air_temperature": units.TEMPERATURE,
    "vapour_pressure": units.PASCAL,
    "air_speed": units.SPEED,
    "pressure": units.PASCAL,
    "area": units.SQUARE_METRE,
}


@dataclass(frozen=True)
class Film:
    """The state at a surface, in SI units. Air properties are the mean of the surface and bulk values."""

    water_temperature: Value
    """Temperature of the water's surface, in K."""
    air_temperature: Value
    """Temperature of the bulk air, in K."""
    vapour_pressure: Value
    """Vapour pressure of the bulk air, in Pa."""
    air_speed: Value
    """Air speed 0.3 m above the water, in m/s."""
    pressure: Value
    """Total pressure, in Pa."""
    area: Value
    """Area of the whole surface in m², never that of a segment or a mesh face."""

    is_labelled = False
    """Whether its values are Series, DataFrames, DataArrays or masked arrays."""

    def __post_init__(self) -> None:
        """Convert quantities, and align what has labels, so that the arithmetic below pairs the right points."""
        given = {name: getattr(self, name) for name in STATE_UNITS}
        if any(map(has_meaning, given.values())):
            points = Points.of(given, {name: si_array(name, given[name], unit) for name, unit in STATE_UNITS.items()})
            for line in points.warnings:
                warnings.warn(line, stacklevel=3)
            vars(self).update({name: points.restore(array) for name, array in points.arrays.items()})
            vars(self)["is_labelled"] = bool(points.labels or points.masked)

    @cached_property
    def length(self) -> Value:
        """√area in m: the length in the dimensionless groups."""
        return np.sqrt(self.area)

    @cached_property
    def mean_temperature(self) -> Value:
        """Mean of the water's and the air's temperatures, in K."""
        return (self.water_temperature + self.air_temperature) / 2

    @cached_property
    def temperature_difference(self) -> Value:
        """ΔT in K, water minus air."""
        return self.water_temperature - self.air_temperature

    @cached_property
    def temperature_ratio(self) -> Value:
        """φT: the air's temperature over the water's, both in K."""
        return self.air_temperature / self.water_temperature

    @cached_property
    def relative_humidity(self) -> Value:
        """Relative humidity of the bulk air, from 0 to 1."""
        return self.vapour_pressure / water.saturation_pressure(self.air_temperature)

    @cached_property
    def surface_vapour_pressure(self) -> Value:
        """Vapour pressure of the saturated air at the surface, in Pa."""
        return air.saturated_vapour_pressure(self.water_temperature, self.pressure)

    @cached_property
    def pressure_difference(self) -> Value:
        """Δp of the vapour in Pa, surface minus air."""
        return self.surface_vapour_pressure - self.vapour_pressure

    @cached_property
    def concentration_difference(self) -> Value:
        """Δc of the vapour in kg/m³, surface minus air."""
        surface = air.vapour_density(self.water_temperature, self.surface_vapour_pressure)
        return surface - air.vapour_density(self.air_temperature, self.vapour_pressure)

    @cached_property
    def isothermal_concentration_difference(self) -> Value:
        """Δc in kg/m³, as it would be with the whole film at its mean temperature. It has the sign of Δp."""
        return self.pressure_difference / (VAPOUR_GAS_CONSTANT * self.mean_temperature)

    @cached_property
    def humidity_ratio_difference(self) -> Value:
        """Difference of humidity ratio in kg per kg of dry air, surface minus air."""
        surface = air.humidity_ratio(self.surface_vapour_pressure, self.pressure)
        return surface - air.humidity_ratio(self.vapour_pressure, self.pressure)

    @cached_property
    def pressure_ratio(self) -> Value:
        """φp: Δp over the total pressure."""
        return self.pressure_difference / self.pressure

    @property
    def at_surface(self) -> tuple[Value, Value, Value]:
        """Temperature in K, vapour pressure in Pa and pressure in Pa, as the functions of `physics.air` take them."""
        return self.water_temperature, self.surface_vapour_pressure, self.pressure

    @property
    def in_bulk(self) -> tuple[Value, Value, Value]:
        """The bulk air's temperature in K, vapour pressure in Pa and pressure in Pa."""
        return self.air_temperature, self.vapour_pressure, self.pressure

    @cached_property
    def surface_density(self) -> Value:
        """Density of the saturated air at the surface, in kg/m³."""
        return air.density(*self.at_surface)

    @cached_property
    def air_density(self) -> Value:
        """Density of the bulk air, in kg/m³."""
        return air.density(*self.in_bulk)

    @cached_property
    def density(self) -> Value:
        """Mean density of the film, in kg/m³."""
        return (self.surface_density + self.air_density) / 2

    @cached_property
    def density_difference(self) -> Value:
        """Δρ in kg/m³, air minus surface: positive when the surface air rises."""
        return self.air_density - self.surface_density

    @cached_property
    def kinematic_viscosity(self) -> Value:
        """Kinematic viscosity of the film, in m²/s."""
        return (air.viscosity(*self.at_surface) + air.viscosity(*self.in_bulk)) / (2 * self.density)

    @cached_property
    def conductivity(self) -> Value:
        """Thermal conductivity of the film, in W/(m K)."""
        return (air.conductivity(*self.at_surface) + air.conductivity(*self.in_bulk)) / 2

    @cached_property
    def specific_heat(self) -> Value:
        """Specific heat of the film, in J/(kg K) of moist air."""
        surface = air.specific_heat(self.surface_vapour_pressure, self.pressure)
        return (surface + air.specific_heat(self.vapour_pressure, self.pressure)) / 2

    @cached_property
    def diffusivity(self) -> Value:
        """Diffusivity of vapour in the film, in m²/s."""
        surface = air.diffusivity(self.water_temperature, self.pressure)
        return (surface + air.diffusivity(self.air_temperature, self.pressure)) / 2

    @cached_property
    def latent_heat(self) -> Value:
        """Latent heat of evaporation at the water's temperature, in J/kg."""
        return water.latent_heat(self.water_temperature)

    @cached_property
    def schmidt(self) -> Value:
        """Schmidt number."""
        return self.kinematic_viscosity / self.diffusivity

    @cached_property
    def prandtl(self) -> Value:
        """Prandtl number."""
        return self.kinematic_viscosity * self.density * self.specific_heat / self.conductivity

    @cached_property
    def lewis(self) -> Value:
        """Lewis number, on the measured diffusivity. The error of `diffusivity` cancels in a flux, but not here."""
        diffusivity = air.measured_diffusivity((self.water_temperature + self.air_temperature) / 2, self.pressure)
        return self.conductivity / (self.density * self.specific_heat * diffusivity)

    @cached_property
    def reynolds(self) -> Value:
        """Reynolds number on `length`."""
        return self.air_speed * self.length / self.kinematic_viscosity

    def grashof_for(self, density_difference: Value, length: Value) -> Value:
        """Grashof number for a difference of density in kg/m³ and a length in m."""
        return GRAVITY * length**3 * density_difference / (self.density * self.kinematic_viscosity**2)

    @cached_property
    def grashof(self) -> Value:
        """Grashof number on `length`. It is never negative, whichever air is the heavier."""
        return self.grashof_for(np.abs(self.density_difference), self.length)

    @cached_property
    def rayleigh(self) -> Value:
        """Rayleigh number of mass transfer, Gr Sc."""
        return self.grashof * self.schmidt

    @cached_property
    def richardson(self) -> Value:
        """Richardson number, Gr/Re². It is very large, but finite, in still air."""
        return self.grashof / np.maximum(self.reynolds, 1e-9) ** 2

    @cached_property
    def regime(self) -> Value:
        """An index into `REGIMES`: natural in still air, and otherwise by Ri on at most the largest pan's length."""
        richardson = self.richardson * np.minimum(1.0, LARGEST_PAN / self.length)
        return (self.air_speed >= STILL_AIR) * (1 * (richardson <= 10) + 1 * (richardson < 0.1))
