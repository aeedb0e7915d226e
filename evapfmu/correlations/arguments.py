"""Checks on the numbers that a Python user passes, with a guess at what was meant."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapfmu import units
from evapfmu.arrays import Points, is_a, is_masked, labels_of, place_in, si_array
from evapfmu.conversion import has_unit
from evapfmu.correlations.blocks import LARGE, in_threads
from evapfmu.correlations.film import Film
from evapfmu.errors import InputError
from evapfmu.physics import air, water
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.units import Unit
from evapfmu.variables import (
    AIR_LIMITS,
    AREA_LIMITS,
    HUMIDITY_LIMITS,
    PRESSURE_LIMITS,
    SPEED_LIMITS,
    WATER_LIMITS,
    Variable,
)

Array = NDArray[np.float64]
Placing = Callable[[str, NDArray[np.bool_]], str]
"""Names the first wrong element of an argument."""

LIMITS = {
    "water_temperature": (*WATER_LIMITS, units.TEMPERATURE),
    "air_temperature": (*AIR_LIMITS, units.TEMPERATURE),
    "dew_point": (160.0, WATER_LIMITS[1], units.TEMPERATURE),
    "wet_bulb": (AIR_LIMITS[0], WATER_LIMITS[1], units.TEMPERATURE),
    "relative_humidity": (*HUMIDITY_LIMITS, units.HUMIDITY),
    "humidity_ratio": (0.0, 100.0, units.KG_PER_KG),
    "air_speed": (*SPEED_LIMITS, units.SPEED),
    "speed_height": (0.01, 200.0, units.METRE),
    "pressure": (*PRESSURE_LIMITS, units.PASCAL),
    "area": (*AREA_LIMITS, units.SQUARE_METRE),
}
HUMIDITY_FORMS = ("relative_humidity", "humidity_ratio", "dew_point", "wet_bulb")


def guess(value: float, low: float, high: float, unit: str) -> str:
    """A question that names the unit in which an impossible SI value would make sense."""
    readings = {
        "K": [("°C", value + ZERO_CELSIUS), ("°F", (value - 32) / 1.8 + ZERO_CELSIUS)],
        "": [("per cent", value / 100)],
        "Pa": [("kPa", value * 1e3), ("hPa", value * 1e2), ("bar", value * 1e5)],
    }
    for name, meant in readings.get(unit, []):
        if low <= meant <= high:
            return f" Did you mean {value:g} {name}? Then pass {meant:g}."
    return ""


def outside(value: float, low: float, high: float, unit: Unit, given: Any = None) -> str:
    """The rest of a sentence about an impossible SI value. The slip is guessed only if no unit was `given` with it."""
    name = "" if unit.name == "1" else unit.name
    span = f"{low:g} to {high:g} {name}".strip()
    if not has_unit(given):
        return f"is {value:g}, outside the possible {span}.{guess(value, low, high, name)}"
    stated = given.attrs.get("units") if is_a(given, "xarray.DataArray") else None
    hint = f" Is its units attribute, '{stated}', still true?" if stated else ""
    return f"is {f'{value:g} {name}'.strip()}, outside the possible {span}.{hint}"


def check_limits(name: str, variable: Variable, values: Iterable[float], given: Any) -> None:
    """Refuse SI values that a declaration does not allow. `given` is what the user passed for them."""
    for value in values:
        if np.isnan(value):
            raise InputError(f"{name} is not a number.")
        if variable.problem(value):
            raise InputError(f"{name} {outside(value, variable.low, variable.high, variable.unit, given)}")


def _by_position(name: str, wrong: NDArray[np.bool_]) -> str:
    return place_in(name, np.argwhere(wrong)[0])


def _first(wrong: NDArray[np.bool_], *arrays: Any) -> list[float]:
    """Each array's value at the first wrong element."""
    return [float(np.broadcast_to(array, wrong.shape).flat[np.argmax(wrong)]) for array in arrays]


def _within_limits(name: str, value: Any, may_have_gaps: bool = True) -> tuple[Array, bool]:
    """An argument as an array of possible SI values, and whether any of them is missing."""
    low, high, unit = LIMITS[name]
    array = si_array(name, value, unit)
    if not array.size or low <= array.min() <= array.max() <= high:
        return array, False
    wrong = (array < low) | (array > high)
    if not may_have_gaps or not (array.ndim or is_masked(value) or labels_of(value)):  # a lone NaN is a mistake
        wrong |= np.isnan(array)
    if wrong.any():
        place, (bad,) = place_in(name, np.argwhere(wrong)[0], labels_of(value)), _first(wrong, array)
        raise InputError(f"{place} {'is not a number.' if np.isnan(bad) else outside(bad, low, high, unit, value)}")
    return array, True


def checked(name: str, value: Any) -> Array:
    """An argument as an array of possible SI values, of which none is missing."""
    return _within_limits(name, value, may_have_gaps=False)[0]


def checked_points(arguments: Mapping[str, Any], options: Mapping[str, tuple[Any, Array]]) -> Points:
    """From the arguments of `evaporation`, of which exactly one is the humidity, and options with their SI values."""
    forms = HUMIDITY_FORMS
    raw = {name: value for name, value in arguments.items() if value is not None}
    each = in_threads if any(np.size(value) > 4 * LARGE for value in raw.values() if type(value) is np.ndarray) else map
    found = dict(zip(raw, each(_within_limits, raw, raw.values()), strict=True))
    chosen = [name for name in forms if name in raw]
    if len(chosen) != 1:
        raise InputError(f"Give exactly one of {', '.join(forms)}; got {' and '.join(chosen) or 'none'}.")
    for name in arguments.keys() - raw.keys() - set(forms):
        raise InputError(f"{name} must be a number or an array of numbers, not None.")
    points = Points.of(
        raw | {name: value for name, (value, _) in options.items()},
        {name: array for name, (array, _) in found.items()} | {name: array for name, (_, array) in options.items()},
        with_gaps=[*(name for name, (_, gaps) in found.items() if gaps), *options],
    )
    _check_boiling(points)
    return points


def _check_boiling(points: Points) -> None:
    given = points.arrays
    temperature, pressure = given["water_temperature"], given["pressure"]
    if temperature.size and pressure.size and temperature.max() > water.saturation_temperature(pressure.min()):
        boiling = water.saturation_temperature(pressure)
        if (wrong := temperature > boiling + 0.5).any():  # so that 100 °C passes at 1 bar
            place, (bad, limit) = points.place("water_temperature", wrong), _first(wrong, temperature, boiling)
            raise InputError(
                f"{place} is {bad:g} K ({bad - ZERO_CELSIUS:g} °C), but at this pressure water boils at "
                f"{limit:.2f} K ({limit - ZERO_CELSIUS:.2f} °C)."
            )


def film_of(given: Mapping[str, Array], place_of: Placing = _by_position) -> Film:
    """The film for checked arguments. It raises where the air cannot hold the humidity."""
    form = next(name for name in HUMIDITY_FORMS if name in given)
    temperature, pressure = given["air_temperature"], given["pressure"]
    vapour = _vapour_pressure(form, given[form], temperature, pressure, place_of)
    return Film(given["water_temperature"], temperature, vapour, given["air_speed"], pressure, given["area"])


def _vapour_pressure(form: str, humidity: Array, temperature: Array, pressure: Array, place_of: Placing) -> Array:
    saturated = water.saturation_pressure(temperature)
    if form == "relative_humidity":
        vapour = humidity * saturated
    elif form == "dew_point":
        vapour = water.saturation_pressure(humidity)
    elif form == "wet_bulb":
        vapour = air.vapour_pressure(air.humidity_ratio_at_wet_bulb(temperature, humidity, pressure), pressure)
    else:
        vapour = air.vapour_pressure(humidity, pressure)

    wrong = (vapour < 0) | (vapour > HUMIDITY_LIMITS[1] * saturated) | (vapour >= pressure)
    if wrong.any():
        place, (bad, share) = place_of(form, wrong), _first(wrong, humidity, vapour / saturated)
        if 0 <= share <= HUMIDITY_LIMITS[1]:
            raise InputError(f"{place} is {bad:g}, which needs more vapour pressure than the total pressure.")
        hint = f" Did you mean {bad:g} g/kg? Then pass {bad / 1e3:g}." if form == "humidity_ratio" and bad > 0.5 else ""
        raise InputError(f"{place} is {bad:g}, which at this air temperature is {share:.0%} relative humidity.{hint}")
    return vapour
