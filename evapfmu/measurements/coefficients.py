"""From the means of a steady state to its flux and transfer coefficients, with their uncertainties."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapfmu import units
from evapfmu.arrays import si_number
from evapfmu.errors import raise_problems
from evapfmu.measurements.completion import completed_film
from evapfmu.physics import water
from evapfmu.physics.constants import STEFAN_BOLTZMANN

LEVEL_TEMPERATURE = 293.15
"""K at which a level is turned into a mass when the water's temperature is not known."""
BOUND_UNITS = {"temperature": units.TEMPERATURE_DIFFERENCE, "humidity": units.HUMIDITY, "pressure": units.PASCAL}


class Estimate(NamedTuple):
    value: float
    uncertainty: float
    """Half the width of the 95 % interval."""


@dataclass(frozen=True)
class Instruments:
    """The 95 % bounds of the instruments' own errors. The first three are those of the thesis's wind tunnel."""

    temperature: float = 0.2
    """K"""
    humidity: float = 0.013
    """Of relative humidity, from 0 to 1."""
    pressure: float = 250.0
    """Pa"""
    speed: float = 0.05
    """This and the rest are shares of the value, and only typical."""
    scale: float = 0.002
    """Of the gain of the balance or level gauge."""
    area: float = 0.01
    power: float = 0.01
    heat_loss: float = 0.2
    """Of the heat that the vessel loses or stores, and of the radiation."""

    def __post_init__(self) -> None:
        vars(self).update({n: si_number(n, bound, BOUND_UNITS.get(n, units.ONE)) for n, bound in vars(self).items()})
        wrong = [name for name, bound in vars(self).items() if not 0 <= bound < math.inf]
        raise_problems([f"The uncertainty of {name} must be a number from 0." for name in wrong])

    def bounds(self, means: Mapping[str, float]) -> dict[str, float]:
        amounts = {"relative_humidity": self.humidity, "pressure": self.pressure}
        amounts |= dict.fromkeys(("water_temperature", "air_temperature", "dew_point", "wet_bulb"), self.temperature)
        shares = {"air_speed": self.speed, "loss": self.scale, "area": self.area, "heater_power": self.power}
        shares |= dict.fromkeys(("conductance", "heat_capacity", "emissivity"), self.heat_loss)
        shares["humidity_ratio"] = 2 * self.humidity  # the same error, at 50 % humidity
        return {name: amounts.get(name, shares.get(name, 0.0) * abs(value)) for name, value in means.items()}


@np.errstate(all="ignore")
def results(means: Mapping[str, float], by_level: bool) -> dict[str, float]:
    """NaN for what the means cannot give. Their `loss` is in kg/s, or in m/s for a level."""
    film = completed_film({name: np.array(value) for name, value in means.items()})
    if by_level:
        flux = means["loss"] * water.density(means.get("water_temperature", LEVEL_TEMPERATURE))
    else:
        flux = means["loss"] / film.area
    coefficient, sigma = flux / film.concentration_difference, flux / film.humidity_ratio_difference

    warmer = film.temperature_difference
    radiation = means["emissivity"] * STEFAN_BOLTZMANN * (film.water_temperature**4 - film.air_temperature**4)
    to_vessel = means["conductance"] * warmer + means["heat_capacity"] * means["warming"]
    convection = (means.get("heater_power", np.nan) - to_vessel) / film.area - flux * film.latent_heat - radiation
    alpha = convection / warmer
    speed = 1.0 if means.get("air_speed") else np.nan
    values = {
        "flux_kg_m2_s": flux,
        "rate_kg_s": flux * film.area,
        "mass_transfer_coefficient_m_s": coefficient,
        "evaporation_coefficient_kg_m2_s": sigma,
        "sherwood": coefficient * film.length / film.diffusivity,
        "rayleigh": film.rayleigh,
        "reynolds": film.reynolds * speed,
        "richardson": film.richardson * speed,
        "heat_transfer_coefficient_W_m2_K": alpha,
        "lewis_ratio": alpha / (sigma * film.specific_heat),
        "chilton_colburn_ratio": alpha / (coefficient * film.density * film.specific_heat * film.lewis ** (2 / 3)),
    }
    return {name: float(value) for name, value in values.items()}


def with_uncertainty(
    means: Mapping[str, float], bounds: Mapping[str, float], by_level: bool
) -> dict[str, tuple[float, float]]:
    """Each result that exists, with the root of the sum of squares of what each input's error does to it."""
    best = results(means, by_level)
    squares = dict.fromkeys(best, 0.0)
    for name, bound in bounds.items():
        nudged = results({**means, name: means[name] + 1e-3 * bound}, by_level)
        for key, value in best.items():
            squares[key] += (1e3 * (nudged[key] - value)) ** 2
    return {key: (value, math.sqrt(squares[key])) for key, value in best.items() if math.isfinite(value + squares[key])}
