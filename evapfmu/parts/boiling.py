"""Water that cannot pass its boiling point."""

from typing import NamedTuple

import numpy as np

from evapfmu.physics import Value, water
from evapfmu.physics.smooth import ramp

ONSET = 1e-3
"""K of superheat over which steam sets in."""


class Boiling(NamedTuple):
    """The heat beyond the boiling point is held as a small superheat, which drives the steam off."""

    point: Value
    """K."""
    superheat: Value
    """K by which the water would be above that point; negative below it."""
    temperature: Value
    """K, which stops there."""

    @classmethod
    def of(cls, unbounded_temperature: Value, pressure: Value) -> "Boiling":
        point = water.saturation_temperature(pressure)
        return cls(point, unbounded_temperature - point, np.minimum(unbounded_temperature, point))

    def steam(self, conductance: Value) -> Value:
        """kg/s, if so many W turn to steam for each K of superheat."""
        return conductance * ramp(self.superheat - ONSET / 2, ONSET) / water.latent_heat(self.point)
