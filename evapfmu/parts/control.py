"""How plant answers a demand, and when a set point counts as missed."""

from evapfmu.physics import Value
from evapfmu.physics.smooth import clamp, step

CONTROL_TIME = 1800.0
"""s. Controllers supply what is being lost, and close a small gap to their set point in about this time."""
UNMET_KELVIN = 0.5
UNMET_HUMIDITY = 0.02
"""How far from its set point a value must be to count as unmet."""
TOO_WARM_WATER = 3.0
"""K above the set point from which there is a warning."""
FULL_LOAD = 0.999
"""The share of its capacity from which plant counts as at its limit."""


def at_limit(given: Value, capacity: Value) -> Value:
    """Plant of no capacity never is."""
    return (given >= FULL_LOAD * capacity) * (capacity > 0)


def supply(demand: Value, capacity: Value, gap: Value, unmet: float = UNMET_KELVIN) -> Value:
    """The demand, up to the capacity. As the gap to the set point grows from half of `unmet`, it rises to all of it.

    So a set point is never unmet while its plant has capacity to spare.

    Args:
        demand: What is needed, such as W.
        capacity: The most that the plant can give, in the same unit.
        gap: How far the set point is missed, such as K.
        unmet: The gap at which it counts as unmet, in the same unit. Left out, 0.5 K. For a relative humidity, the
            built-in plant takes 0.02.
    """
    steady = clamp(demand, 0.0, capacity)
    return steady + (capacity - steady) * step(gap - unmet / 2, unmet / 2)
