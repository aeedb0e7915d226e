"""A site's altitude, as another way to give its air pressure."""

from collections.abc import Callable

from evapfmu import units
from evapfmu.physics.air import standard_atmosphere
from evapfmu.variables import Values, declare

ALTITUDE = declare(
    None,
    units.METRE,
    "Above sea level; it gives air.pressure by the standard atmosphere",
    (-500.0, 6000.0),
    usual=(-430.0, 4000.0),
    form="optional",
)


def pressure_by_altitude(otherwise: float | None) -> Callable[[Values], float | None]:
    """The default of `air.pressure`. With no weather file, `weather.altitude` can only mean the site's."""

    def default(values: Values) -> float | None:
        altitude = values.get("air.altitude")
        if altitude is None and otherwise is not None and not values.get("weather.file"):
            altitude = values.get("weather.altitude")
        return otherwise if altitude is None else standard_atmosphere(altitude)

    return default
