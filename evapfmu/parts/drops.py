"""Water that falls through air as drops."""

from typing import NamedTuple

from evapfmu.equations.routines import repeat
from evapfmu.parts.air_state import AirState
from evapfmu.physics import Value, droplets, water


class Spray(NamedTuple):
    """What drops give to the air on their way. The rest of their mass and heat lands."""

    vapour: Value
    """kg/s; negative where they gather condensate."""
    heat: Value
    """W, with the enthalpy of that vapour."""


def spray(flow: Value, temperature: Value, air: AirState, diameter: Value, height: Value, passes: float = 1.0) -> Spray:
    """Drops in air that they do not change. `WaterBody.spray` also adds what they lose to the balances.

    Args:
        flow: kg/s that break into drops.
        temperature: K at which they start.
        air: What they fall through.
        diameter: m, of a mean drop.
        height: m that they fall.
        passes: 1 for drops that fall, and 2 for those that first rise, as a fountain's do.
    """
    around = air.temperature, air.vapour_pressure, air.pressure
    landing = droplets.Landing(*repeat(droplets.flight, diameter, height, temperature, *around, passes))
    landed = (1 - landing.evaporated) * water.enthalpy(landing.temperature)
    return Spray(flow * landing.evaporated, flow * (water.enthalpy(temperature) - landed))
