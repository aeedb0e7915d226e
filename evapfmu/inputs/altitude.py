"""A site's altitude, as another way to give its air pressure."""

from collections.abc import Callable
from typing import Any

from evapfmu import units
from evapfmu.physics.air import standard_atmosphere
from evapfmu.physics.constants import STANDARD_PRESSURE
from evapfmu.variables import PRESSURE_LIMITS, USUAL_PRESSURE, Values, declare

ALTITUDE = declare(
    None,
    units.METRE,
    "Above sea level; it gives air.pressure by the standard atmosphere",
    (-500.0, 6000.0),
    usual=(-430.0, 4000.0),
    form="optional",
)


def _pressure_by_altitude(otherwise: float | None) -> Callable[[Values], float | None]:
    """The default of `air.pressure`. With no weather file, `weather.altitude` can only mean the site's."""

    def default(values: Values) -> float | None:
        altitude = values.get("air.altitude")
        if altitude is None and otherwise is not None and not values.get("weather.file"):
            altitude = values.get("weather.altitude")
        return otherwise if altitude is None else standard_atmosphere(altitude)

    return default


PRESSURE_IN_PLACE_OF_WEATHER = declare(
    _pressure_by_altitude(None),
    units.PASCAL,
    "In place of the weather's",
    PRESSURE_LIMITS,
    form="optional",
    usual=USUAL_PRESSURE,
)


def pressure_table(description: str) -> Any:
    """The declaration of `air.pressure` for a system that needs no weather, and takes a constant or a table."""
    return declare(
        _pressure_by_altitude(STANDARD_PRESSURE),
        units.PASCAL,
        description,
        PRESSURE_LIMITS,
        "By air.altitude, or sea level",
        name="pressure",
        form="profile",
        usual=USUAL_PRESSURE,
    )
