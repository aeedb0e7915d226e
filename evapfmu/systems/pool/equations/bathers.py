"""What bathers add to a model of quiet water: stirred air, wet skin and waves, a wet deck and a wet gutter."""

from dataclasses import dataclass, replace

import numpy as np

from evapfmu.correlations import Correlation, Film, Transfer
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import MOLAR_MASS_RATIO, VAPOUR_GAS_CONSTANT
from evapfmu.systems.pool.basin_keys import Bathers

REACH = 20.0
"""m² over which one bather stirs the air. Shah's pools behaved as in use from one bather on this much water."""
LEAST_SPEED = 1e-6
"""m/s. It keeps the slope finite where nothing moves the air."""


@dataclass(frozen=True)
class InUse:
    """What use adds, in kg/s unless it says otherwise."""

    stirring: Value
    skin: Value
    gutter: Value
    deck: Value
    heat_coefficient: Value
    """W/(m² K) of the open water, on top of the quiet surface's."""
    stirred_film: Film


def fewest_in_use(area: Value) -> Value:
    """The bathers from which a basin is in use all the time: one, or in a small basin Shah's 0.05 per m²."""
    return np.minimum(area / REACH, 1.0)


def time_in_use(count: Value, area: Value) -> Value:
    """Fewer bathers than that count as use for their share of the time."""
    return np.minimum(count / fewest_in_use(area), 1.0)


def _deck_flux(film: Film, mass_coefficient: Value) -> Value:
    """A wet floor takes its heat from the air, so it sits near the wet bulb. Penman's linearisation."""
    saturated = water.saturation_pressure(film.air_temperature)
    psychrometric = air.DRY_SPECIFIC_HEAT * film.pressure / (MOLAR_MASS_RATIO * film.latent_heat)
    cooling = psychrometric / (psychrometric + water.saturation_slope(film.air_temperature, saturated))
    deficit = np.maximum(saturated - film.vapour_pressure, 0.0)
    return mass_coefficient * cooling * deficit / (VAPOUR_GAS_CONSTANT * film.air_temperature)


def in_use(
    correlation: Correlation,
    film: Film,
    quiet: Transfer,
    count: Value,
    bathers: Bathers,
    gutter_area: Value,
    uncovered: Value = 1.0,
) -> InUse:
    """For `count` bathers, whose reaches fall at random and so overlap more as the basin fills.

    Stirring counts most under warm air, which lies still on the water, and little in wind or over a hot spa.
    """
    stirred_film = replace(film, air_speed=np.sqrt(film.air_speed**2 + bathers.stirring**2 + LEAST_SPEED**2))
    stirred = correlation.transfer(stirred_film)
    share = 1 - np.exp(-REACH * count / film.area)
    gain = Transfer(*(share * np.maximum(moving - still, 0.0) for moving, still in zip(stirred, quiet, strict=True)))

    flux = np.maximum(quiet.flux, 0.0) + gain.flux
    gutter_wet = 1 - (1 - time_in_use(count, film.area)) ** 2
    return InUse(
        stirring=gain.flux * film.area * uncovered,
        skin=flux * bathers.surface * count,
        gutter=flux * gutter_area * gutter_wet,
        deck=_deck_flux(film, quiet.mass_coefficient + gain.mass_coefficient) * bathers.wet_deck * count,
        heat_coefficient=gain.heat_coefficient,
        stirred_film=stirred_film,
    )
