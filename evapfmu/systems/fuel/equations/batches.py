"""The decay heat of one batch of spent fuel, and how far each method falls short of measurements on old fuel."""

from typing import NamedTuple

import numpy as np

from evapfmu.physics import Value, decay_heat
from evapfmu.systems.fuel.keys import Batch, DecayHeat


class Shortfall(NamedTuple):
    """The lowest and highest ratio of calculated to measured heat, for fuel from an age in years."""

    from_age: float
    lowest: float
    highest: float


MEASURED_AGES = (2.4, 27.0)
SHORTFALLS = {
    "ans-1979": (Shortfall(3, 0.79, 1.14), Shortfall(12, 0.68, 1.11)),
    "asb-9-2": (Shortfall(1, 0.53, 0.64), Shortfall(5, 0.68, 1.03)),
    "way-wigner": (Shortfall(12, 0.81, 1.49),),
}
WITHOUT_CAPTURE = (Shortfall(1, 0.59, 1.06),)
"""For ans-1979. All are against 131 assemblies in the calorimeters of Clab, GE-Morris and HEDL, with no margin and with
4 years at power assumed. ANS's ranges span fission of U-235 alone and with 40 % of Pu-239 and 8 % of U-238."""


def heat_share(method: str, batch: Batch, settings: DecayHeat, time: Value, later: Value = 0.0) -> Value:
    """Of the batch's power in the core, with the margin, `later` s after `time`."""
    ages = np.maximum(batch.cooling_time + time, 1.0), batch.time_at_power
    if method == "way-wigner":
        return settings.margin * decay_heat.way_wigner(ages[0] + later, batch.time_at_power)
    actinides = decay_heat.actinides(*ages, settings.breeding, later)
    if method == "asb-9-2":  # the margin is the position's 1 + K
        uncertainty = np.maximum(settings.margin - 1, 0.0) * decay_heat.asb_9_2_uncertainty(*ages, later)
        return settings.margin * (decay_heat.asb_9_2(*ages, later) + actinides) + uncertainty
    capture = 1 + settings.capture * (decay_heat.capture_factor(ages[0] + later) - 1)
    products = decay_heat.ans_1979(*ages, batch.pu239_share, batch.u238_share, later)
    return settings.margin * (capture * products + actinides)
