"""Working out the state of each row from whichever of its quantities were recorded."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from evapfmu.correlations import Film
from evapfmu.inputs.measurements import MEASUREMENTS, Array
from evapfmu.physics import air, water
from evapfmu.physics.constants import STANDARD_PRESSURE
from evapfmu.physics.wind import USUAL_HEIGHT, speed_at

SURFACE_MISMATCH = 0.1
"""Share by which a recorded vapour pressure may miss saturation at the recorded water temperature."""
HUMIDITY_MISMATCH = 0.05
SIZE_MISMATCH = 0.1
SHERWOOD_NOTE = "Sh is on the root of the area, with McCabe's diffusivity, which is about 11 % below a handbook's."


def first_known(*choices: Array) -> Array:
    result = choices[0]
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result


def _padded(recorded: Mapping[str, Array]) -> Mapping[str, Array]:
    shape = np.shape(next(iter(recorded.values())))
    return defaultdict(lambda: np.full(shape, np.nan), recorded)


@np.errstate(all="ignore")
def completed_film(recorded: Mapping[str, Array]) -> Film:
    """NaN stands for what is not known. A blank speed is still air, and a blank pressure the standard one.

    The air's vapour pressure is taken before its relative humidity, which is usually rounded more coarsely. A speed
    with a height is brought to the usual one.
    """
    known = _padded(recorded)
    pressure = np.nan_to_num(known["pressure"], nan=STANDARD_PRESSURE)
    temperature, difference = known["air_temperature"], known["vapour_pressure_difference"]
    vapour = first_known(
        known["air_vapour_pressure"],
        known["relative_humidity"] * water.saturation_pressure(temperature),
        water.saturation_pressure(known["dew_point"]),
        air.vapour_pressure(known["humidity_ratio"], pressure),
        air.vapour_pressure(air.humidity_ratio_at_wet_bulb(temperature, known["wet_bulb"], pressure), pressure),
    )
    surface = first_known(
        known["surface_vapour_pressure"], water.saturation_pressure(known["water_temperature"]), vapour + difference
    )
    vapour, speed = first_known(vapour, surface - difference), known["air_speed"]
    return Film(
        first_known(known["water_temperature"], water.saturation_temperature(surface)),
        first_known(temperature, water.saturation_temperature(vapour / known["relative_humidity"])),
        vapour,
        np.nan_to_num(first_known(speed_at(USUAL_HEIGHT, speed, known["speed_height"]), speed)),
        pressure,
        first_known(known["area"], np.pi / 4 * known["diameter"] ** 2, known["length"] ** 2),
    )


@np.errstate(all="ignore")
def completed_flux(recorded: Mapping[str, Array], film: Film) -> Array:
    """A flux that comes from Sh goes by the recorded vapour pressure of the surface, as that Sh did."""
    known = _padded(recorded)
    surface = first_known(known["surface_vapour_pressure"], film.surface_vapour_pressure)
    difference = air.vapour_density(film.water_temperature, surface) - air.vapour_density(*film.in_bulk[:2])
    by_sherwood = known["sherwood"] * film.diffusivity * difference / film.length
    return first_known(known["flux"], known["rate"] / film.area, by_sherwood)


@np.errstate(all="ignore")
def objections(recorded: Mapping[str, Array], film: Film, flux: Array) -> dict[int, str]:
    """The first reason against each row that cannot be used, by its index."""
    reasons: dict[int, str] = {}

    def check_limits(name: str, values: Array, label: str) -> None:
        variable = MEASUREMENTS[name].variable
        for row in np.flatnonzero((values < variable.low) | (values > variable.high)):
            reasons.setdefault(int(row), f"{label} {variable.problem(values[row])}")

    def check(wrong: ArrayLike, reason: str) -> None:
        for row in np.flatnonzero(wrong):
            reasons.setdefault(int(row), reason)

    for name, values in recorded.items():
        check_limits(name, values, name)
    check(np.isnan(film.water_temperature), "no water temperature, nor a vapour pressure that gives it")
    check(np.isnan(film.vapour_pressure), "no humidity, nor a vapour pressure that gives it")
    check(np.isnan(film.air_temperature), "no air temperature, nor both humidity and vapour pressure to give it")
    check(np.isnan(film.area), "no area, length or diameter")
    check(np.isnan(flux), "no flux, rate or Sh")
    for name in ("water_temperature", "air_temperature", "relative_humidity"):
        check_limits(name, getattr(film, name), f"{name}, as it follows from the rest,")
    check_limits("flux", flux, "flux, as it follows from the rest,")

    known = _padded(recorded)
    saturated = water.saturation_pressure(film.water_temperature)
    slack = SURFACE_MISMATCH * saturated
    check(saturated > 1.02 * film.pressure, "the water is above its boiling point")
    check(
        np.abs(known["surface_vapour_pressure"] - saturated) > slack,
        "the water temperature and the vapour pressure at the surface contradict each other",
    )
    check(
        np.abs(known["vapour_pressure_difference"] - film.pressure_difference) > slack,
        "the vapour pressure difference contradicts the temperatures and the humidity",
    )
    check(
        np.abs(known["relative_humidity"] - film.relative_humidity) > HUMIDITY_MISMATCH,
        "the relative humidity and the air's vapour pressure contradict each other",
    )
    check(np.abs(known["rate"] / (film.area * flux) - 1) > SIZE_MISMATCH, "the rate is not the flux times the area")
    check(
        np.abs(np.pi / 4 * known["diameter"] ** 2 / film.area - 1) > SIZE_MISMATCH,
        "the area and the diameter contradict each other",
    )
    driven = (film.pressure_difference > 0) & (film.concentration_difference > 0)
    check(~driven, "the air holds at least as much vapour as the surface, so there is no Sh of evaporation")
    check(~(flux > 0), "the flux is not above zero")
    return dict(sorted(reasons.items()))
