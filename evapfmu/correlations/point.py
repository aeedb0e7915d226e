"""Steady evaporation at one condition, or at an array of them."""

import copy
import math
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from evapfmu.arrays import Points
from evapfmu.correlations.arguments import Array, checked_points, film_of
from evapfmu.correlations.blocks import LARGE, in_blocks
from evapfmu.correlations.catalogue import Correlation, Transfer
from evapfmu.correlations.film import REGIMES, Film
from evapfmu.correlations.heights import fetch_warnings, for_wind_at, own_height
from evapfmu.correlations.lookup import Model, find
from evapfmu.correlations.replay import Replayed
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError
from evapfmu.physics import Value, water
from evapfmu.physics.constants import STANDARD_PRESSURE, ZERO_CELSIUS

DRIVING_FORCES = ("air warmer", "water warmer", "isothermal", "condensation", "equilibrium")
NOT_LISTED = ("_rate", "missing", "warnings")
"""The properties that `as_dict` does not give for each point."""
HEADLINE = {"flux": "kg/(m² s)", "rate": "kg/s", "latent_heat_flow": "W"}


def _prepared(
    arguments: Mapping[str, Any], correlation: Correlation, options: Mapping[str, Any]
) -> tuple[Points, Correlation]:
    """The checked points, and the correlation with its options. Options that are arrays belong to the points too.

    Where the speed has a height, the points hold the speed at the correlation's own.
    """
    numbers = correlation.si_options(options)
    varying = {
        n: (options.get(n), x) for n, x in {**correlation.options, **numbers}.items() if isinstance(x, np.ndarray)
    }
    points = checked_points(arguments, varying)
    given = points.arrays
    correlation = correlation.with_options(**numbers | {name: given[name] for name in varying})
    if "speed_height" in given:
        correlation, given["air_speed"] = for_wind_at(given["speed_height"], correlation, given["air_speed"])
    return points, correlation


class Evaporation(Shown):
    """The result of `evaporation`, in SI numbers. Flows are positive from water to air.

    Each value has the type of the arguments: a scalar, an array, a masked array, a Series, a DataFrame or a DataArray.
    The dimensionless groups use the square root of the area as their length.
    """

    def __init__(
        self, arguments: Mapping[str, Any], correlation: Correlation, options: Mapping[str, Any] | None = None
    ) -> None:
        points, correlation = _prepared(arguments, correlation, options or {})
        self.model = correlation.name
        self._points = points
        self._arguments = points.arrays
        self._correlation = correlation
        # A user's function may look at all points together, or be unsafe in threads.
        pointwise = correlation.built_in or correlation.saved is not None
        self._flux = self._flux_in_blocks() if pointwise and points.count > LARGE else self._transfer.flux

    def _flux_in_blocks(self) -> Array:
        correlation, state = self._correlation, [field.name for field in fields(Film)]

        def formula(*values: Value) -> Value:
            options = zip(correlation.options, values[len(state) :], strict=True)
            return correlation.flux(Film(*values[: len(state)]), **dict(options))

        replayed = Replayed(formula)

        def flux(block: dict[str, Array]) -> Value:
            film = film_of(block)
            return replayed(*(getattr(film, name) for name in state), *(block[name] for name in correlation.options))

        try:
            return in_blocks(flux, {**self._arguments, **correlation.options})
        except InputError:
            pass  # its message counts from the start of a block, and the whole arrays give the true place
        return self._transfer.flux

    @cached_property
    def _film(self) -> Film:
        return film_of(self._arguments, self._points.place)

    @cached_property
    def film(self) -> Film:
        """The state at the surface, with the properties of the air. Its speed is the one that the model took."""
        points = self._points
        if points.missing is None and not points.labels and not points.masked:
            return self._film
        return Film(*(points.restore(getattr(self._film, field.name)) for field in fields(Film)))

    @cached_property
    def _transfer(self) -> Transfer:
        return self._correlation.transfer(self._film)

    @property
    def _rate(self) -> Value:
        return self._flux * self._arguments["area"]

    def _band(self, value: Value, name: str, unit: str) -> tuple[Any, Any] | None:
        if (ratios := self._correlation.band(self._film, self._transfer.mass_coefficient)) is None:
            return None
        ends = [value * ratio for ratio in ratios]
        low, high = np.minimum(*ends), np.maximum(*ends)
        return self._points.restore(low, f"lowest_{name}", unit), self._points.restore(high, f"highest_{name}", unit)

    @property
    def flux(self) -> Any:
        """Evaporation per area in kg/(m² s), negative for condensation."""
        return self._points.restore(self._flux, "flux", "kg/m^2/s")

    @property
    def rate(self) -> Any:
        """Evaporation from the whole surface, in kg/s."""
        return self._points.restore(self._rate, "rate", "kg/s")

    @property
    def flux_band(self) -> tuple[Any, Any] | None:
        """The lowest and highest flux in kg/(m² s) that 90 % of the model's measurements suggest; None without any.

        That of `auto` widens from pans to pools and lakes. None widens outside the model's range.
        """
        return self._band(self._flux, "flux", "kg/m^2/s")

    @property
    def rate_band(self) -> tuple[Any, Any] | None:
        """`flux_band` for the whole surface, in kg/s."""
        return self._band(self._rate, "rate", "kg/s")

    @property
    def latent_heat_flow(self) -> Any:
        """Heat that evaporation takes from the water, in W."""
        return self._points.restore(self._rate * self._film.latent_heat, "latent_heat_flow", "W")

    @property
    def convective_heat_flow(self) -> Any:
        """Sensible heat from the water to the air, in W."""
        return self._points.restore(
            self._transfer.heat_coefficient * self._film.temperature_difference * self._film.area,
            "convective_heat_flow",
            "W",
        )

    @property
    def vapour_enthalpy_flow(self) -> Any:
        """Enthalpy that the vapour carries into the air, in W, from liquid at 0 °C. It includes the latent heat."""
        return self._points.restore(
            self._rate * water.vapour_enthalpy(self._film.water_temperature), "vapour_enthalpy_flow", "W"
        )

    @property
    def mass_transfer_coefficient(self) -> Any:
        """Mass-transfer coefficient, in m/s."""
        return self._points.restore(self._transfer.mass_coefficient, "mass_transfer_coefficient", "m/s")

    @property
    def heat_transfer_coefficient(self) -> Any:
        """Convective heat-transfer coefficient, in W/(m² K)."""
        return self._points.restore(self._transfer.heat_coefficient, "heat_transfer_coefficient", "W/m^2/K")

    @property
    def model_air_speed(self) -> Any:
        """Air speed that the model took, in m/s: with `speed_height` that at its own height, or else the one given."""
        return self._points.restore(self._arguments["air_speed"], "model_air_speed", "m/s")

    @property
    def model_speed_height(self) -> Any:
        """Height above the water at which the model takes the air speed, in m."""
        return self._points.restore(own_height(self._correlation), "model_speed_height", "m")

    @property
    def sherwood(self) -> Any:
        """Sherwood number: the mass-transfer coefficient times √area, over the diffusivity."""
        return self._points.restore(
            self._transfer.mass_coefficient * self._film.length / self._film.diffusivity, "sherwood", "1"
        )

    @property
    def reynolds(self) -> Any:
        """Reynolds number on √area."""
        return self._points.restore(self._film.reynolds, "reynolds", "1")

    @property
    def rayleigh(self) -> Any:
        """Rayleigh number of mass transfer, Gr Sc, on √area."""
        return self._points.restore(self._film.rayleigh, "rayleigh", "1")

    @property
    def richardson(self) -> Any:
        """Richardson number, Gr/Re². It is infinite in still air."""
        return self._points.restore(
            np.where(self._film.air_speed > 0, self._film.richardson, np.inf), "richardson", "1"
        )

    @property
    def regime(self) -> Any:
        """'natural', 'mixed' or 'forced'."""
        return self._points.restore(np.array(REGIMES)[self._film.regime], "regime")

    @property
    def driving_force(self) -> Any:
        """Which of the five cases applies: one of `DRIVING_FORCES`. Equilibrium means that no vapour moves."""
        difference = self._film.pressure_difference / self._film.surface_vapour_pressure
        warmer = self._film.temperature_difference
        conditions = [np.abs(difference) < 1e-9, difference < 0, warmer < -1e-9, warmer > 1e-9]
        return self._points.restore(np.array(DRIVING_FORCES)[np.select(conditions, [4, 3, 0, 1], 2)], "driving_force")

    @property
    def in_range(self) -> Any:
        """Whether the model's own data cover this point."""
        return self._points.restore(np.asarray(self._correlation.in_range(self._film), dtype=bool), "in_range")

    @property
    def size_extrapolated(self) -> Any:
        """Whether a model that is meant for any size is used on a surface larger than its laboratory pans."""
        return self._points.restore(self._film.area > (self._correlation.measured_area or np.inf), "size_extrapolated")

    @property
    def missing(self) -> Any:
        """Whether a point lacks one of its arguments, and so has no result."""
        points = self._points
        flags = np.zeros(points.shape, dtype=bool) if points.missing is None else points.missing.copy()
        return replace(points, missing=None, masked=False).restore(flags, "missing")

    @property
    def warnings(self) -> list[str]:
        """A sentence for each range that any point leaves, one for the size, and any about pairing the arguments."""
        correlation, notes = self._correlation, list(self._points.warnings)
        if not self._points.count:
            return notes
        notes += [correlation.range_warning(r) for r in correlation.ranges if np.any(r.excludes(self._film))]
        if np.any(self._film.water_temperature < ZERO_CELSIUS):
            notes.append("Water below 0 °C is treated as supercooled liquid, not as ice.")
        if "speed_height" in self._arguments:
            notes += fetch_warnings(self._arguments["speed_height"], own_height(correlation), self._film)
        if size := correlation.size_note(float(np.max(self._film.area, initial=0.0))):
            notes.append(size)
        return notes

    def _without_labels(self) -> "Evaporation":
        plain = copy.copy(self)
        plain._points = replace(self._points, labels=None, masked=False)
        return plain

    def as_dict(self) -> dict[str, Any]:
        """Everything above as plain data without labels, with None for a missing point and for an infinite scalar."""
        plain, missing = self._without_labels(), self._points.missing

        def listed(value: Any) -> Any:
            return np.asarray(value if missing is None or value is None else np.where(missing, None, value)).tolist()

        names = [name for name, member in vars(Evaporation).items() if isinstance(member, property)]
        values = {name: listed(getattr(plain, name)) for name in names if name not in NOT_LISTED}
        options = {
            name: listed(self._points.spread(value)) if np.ndim(value) else value
            for name, value in self._correlation.options.items()
        }
        finite = {name: None if value == math.inf else value for name, value in values.items()}
        return {"model": self.model, "options": options, **finite, "warnings": self.warnings}

    def _brief(self) -> Brief:
        plain, points = self._without_labels(), self._points
        figures = {f"{name} [{unit}]": getattr(plain, name) for name, unit in HEADLINE.items()}
        if points.missing is not None:
            figures["missing"] = plain.missing
        figures["in_range"] = plain.in_range if points.missing is None else np.asarray(plain.in_range)[~points.missing]
        size = f" at {' × '.join(map(str, points.shape))} points" if points.shape else ""
        return Brief(f"model '{self.model}'{size}", figures, self.warnings)


def evaporation(
    water_temperature: ArrayLike,
    air_temperature: ArrayLike,
    relative_humidity: ArrayLike | None = None,
    air_speed: ArrayLike = 0.0,
    area: ArrayLike = 1.0,
    pressure: ArrayLike = STANDARD_PRESSURE,
    model: Model = "auto",
    *,
    humidity_ratio: ArrayLike | None = None,
    dew_point: ArrayLike | None = None,
    wet_bulb: ArrayLike | None = None,
    speed_height: ArrayLike | None = None,
    **options: ArrayLike,
) -> Evaporation:
    """Steady evaporation from open water. Bare numbers are SI, so kelvin and 0 to 1, and quantities are converted.

    Arrays broadcast, and Series and DataArrays are aligned on their labels. A point that is masked or NaN in any
    argument is missing in the result. Give the humidity in exactly one of its four forms.

    Args:
        water_temperature: Temperature of the water's surface, in K.
        air_temperature: Dry-bulb temperature of the bulk air, in K.
        relative_humidity: Relative humidity of the bulk air, from 0 to 1.
        air_speed: Air speed, in m/s. Without `speed_height` it is used as given, and `auto` takes it as that 0.3 m
            above the water.
        area: Area of the whole surface, in m².
        pressure: Total pressure of the air, in Pa.
        model: The evaporation model: a name in the catalogue, a saved fit, a `Correlation`, or a function of a `Film`.
        humidity_ratio: Humidity ratio of the bulk air, in kg of vapour per kg of dry air.
        dew_point: Dew point of the bulk air, in K.
        wet_bulb: Wet-bulb temperature of the bulk air, in K.
        speed_height: Height above the water at which `air_speed` was measured, in m. Each model then gets the wind at
            the height that its authors used.
        **options: The model's own arguments, such as `activity_factor=0.5` for `"ashrae"`.

    Returns:
        The flux, the rate, the heat flows and the transfer coefficients in SI units, with the warnings.
    """
    arguments = {
        "water_temperature": water_temperature,
        "air_temperature": air_temperature,
        "relative_humidity": relative_humidity,
        "humidity_ratio": humidity_ratio,
        "dew_point": dew_point,
        "wet_bulb": wet_bulb,
        "air_speed": air_speed,
        "area": area,
        "pressure": pressure,
    }
    if speed_height is not None:
        arguments["speed_height"] = speed_height
    return Evaporation(arguments, find(model), options)
