"""A water surface as arrays of mesh faces, for any CFD code.

Bare numbers and all results are SI, and quantities are converted. Flows are per m² and positive from water to air, and
humidity is the mass fraction of vapour in the moist air, which is what CFD codes transport.
"""

from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evapfmu import units
from evapfmu.arrays import Amount, has_meaning, labels_of, place_in, si_array
from evapfmu.arrays.profile import Profile
from evapfmu.correlations import Film, Model, find
from evapfmu.correlations.arguments import Array, checked
from evapfmu.coupling.faces.values import FaceValues, finite
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError, SolverError, raise_problems
from evapfmu.parts.open_water import OtherGains, Water, other_gains
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import MOLAR_MASS_RATIO, STANDARD_PRESSURE, ZERO_CELSIUS
from evapfmu.variables import HUMIDITY_LIMITS

REFERENCE_HEIGHT = 0.3
"""m above the water at which the correlations want the air's state."""
BLOCK = 16_384
"""Faces evaluated together, so that a correlation's many temporary arrays stay in the processor's cache."""
UNDERSHOOT = 1e-6
"""How far below zero a CFD code's rounding may take a mass fraction."""
ACCURATE_STEP = 0.1
"""The share of the water's time constant up to which an explicit step is off by less than 2 % of the change."""
LARGEST_SETTLING_STEP = 5.0
"""K. The saturation curve bends too much for a longer Newton step."""
NEARLY_BOILING = 0.01
"""K below the boiling point."""
FLOW_UNITS = {
    "temperature": "K",
    "mass_fraction": "kg/kg",
    "flux": "kg/m^2/s",
    "heat_flux": "W/m^2",
    "mass_conductance": "kg/m^2/s",
    "heat_coefficient": "W/m^2/K",
    "air_temperature": "K",
    "in_range": "",
}


class Saturation(NamedTuple):
    """The air that touches each face."""

    temperature: Array
    mass_fraction: Array


@dataclass(frozen=True)
class FaceFlows(Shown):
    """What crosses each face, at the water temperature for which it was found."""

    temperature: Array
    """K of the water."""
    mass_fraction: Array
    """Of saturated air at that temperature."""
    flux: Array
    """kg/(m² s) of vapour, negative for condensation."""
    heat_flux: Array
    """W/m² by convection, without the latent heat."""
    mass_conductance: Array
    """kg/(m² s) by which `flux` falls per unit of the air's mass fraction, for an implicit boundary condition."""
    heat_coefficient: Array
    """W/(m² K), the same for `heat_flux`."""
    air_temperature: Array
    in_range: NDArray[np.bool_]
    """Whether the model's own data cover the face. True everywhere if no correlation was used."""
    warnings: tuple[str, ...]

    def _brief(self) -> Brief:
        figures = {
            f"{name} [{unit}]" if unit else name: np.asarray(getattr(self, name)) for name, unit in FLOW_UNITS.items()
        }
        return Brief(f"{len(self.flux)} faces", figures, self.warnings)


class FaceSurface:
    """One body of water under faces of these `areas`.

    The water holds its temperature unless it has a `depth`. Its heating is spread over the whole surface, and with
    `mixed=False` each face has a column of its own. Give `whole_area` if the faces are only a part of the surface, as
    in a half model. `options` go to the model.
    """

    def __init__(
        self,
        areas: ArrayLike,
        water: Water,
        model: Model = "auto",
        *,
        whole_area: Amount | None = None,
        **options: float,
    ) -> None:
        self.areas = finite("areas", areas, units.SQUARE_METRE)
        if self.areas.ndim != 1 or not self.areas.size or self.areas.min() <= 0:
            raise InputError("areas must be a one-dimensional array with a positive area for each face.")
        self.area = float(self.areas.sum())
        self.whole_area = float(checked("area", self.area if whole_area is None else whole_area))
        if self.whole_area < self.area * (1 - 1e-6):
            raise InputError(f"The whole surface has {self.whole_area:g} m², but its faces have {self.area:g} m².")
        self.correlation = find(model).with_options(**options)
        self.water = _checked_water(water)
        self.time = 0.0
        self.evaporated_mass = 0.0
        """kg through these faces since the start."""
        self.warnings: list[str] = []
        """About the water since the start. Those about the air come with each `FaceFlows`."""
        self._values = FaceValues(len(self.areas), labels_of(areas), self.warnings)
        self._start(self._values.possible("water_temperature", water.temperature))

    def _start(self, temperature: Array) -> None:
        if self.water.depth is not None and temperature.min() < ZERO_CELSIUS:
            raise InputError("Water with a depth must start at 0 °C or above.")
        self._temperature = np.array(temperature) if self.water.depth is None else self._pooled(temperature)
        self._enthalpy = water.enthalpy(self._temperature)
        self._mass = (self.water.depth or 0.0) * water.density(self._temperature)

    @property
    def temperature(self) -> Array:
        """K of the water under each face."""
        return self._values.labelled(self._face_temperature, "temperature", "K")

    @property
    def _face_temperature(self) -> Array:
        return np.broadcast_to(self._temperature, self.areas.shape)

    @property
    def notes(self) -> list[str]:
        """What to say once about a correlation on a surface of this size."""
        return list(filter(None, [self.correlation.size_note(self.whole_area)]))

    def total(self, per_area: ArrayLike) -> float:
        """The integral over the faces: kg/s from a flux, or W from a heat flux."""
        if not has_meaning(per_area):
            return self._total(np.asarray(per_area))
        try:
            return self._total(self._values.finite("per_area", per_area, units.HEAT_FLUX))
        except InputError:
            return self._total(self._values.finite("per_area", per_area, units.MASS_FLUX))

    def _total(self, per_area: Value) -> float:
        return float(np.sum(self.areas * per_area))

    def saturation(self, pressure: ArrayLike = STANDARD_PRESSURE) -> Saturation:
        """The fixed values for a mesh that resolves the boundary layer. `pressure` is absolute."""
        surface = self._saturation(self._values.possible("pressure", pressure))._asdict()
        return Saturation(*(self._values.labelled(array, name, FLOW_UNITS[name]) for name, array in surface.items()))

    def _saturation(self, pressure: Array) -> Saturation:
        vapour = water.saturation_pressure(self._temperature)
        if np.any(vapour >= pressure):
            hottest = self._face_temperature[np.argmax(vapour / pressure)] - ZERO_CELSIUS
            raise InputError(f"The water is at {hottest:.4g} °C and boils at this pressure, which is not modelled.")
        return Saturation(self._face_temperature, air.mass_fraction(vapour, pressure))

    def wall_function(
        self,
        air_temperature: ArrayLike,
        mass_fraction: ArrayLike,
        air_speed: ArrayLike,
        pressure: ArrayLike = STANDARD_PRESSURE,
    ) -> FaceFlows:
        """The flows that the correlation gives each face, for the CFD code to impose.

        Pass the air at `REFERENCE_HEIGHT` above each face. The first cell will not do: its state nears the water's
        as the mesh is refined, and the flux would vanish with it.
        """
        temperature, fraction = self._air(air_temperature, mass_fraction)
        speed, pressure = self._values.possible("air_speed", air_speed), self._values.possible("pressure", pressure)
        surface = self._saturation(pressure)
        ranges = self.correlation.ranges
        flux, conductance, coefficient = np.empty((3, len(self.areas)))
        outside = np.zeros((len(ranges), len(self.areas)), dtype=bool)
        foggy = np.empty(len(self.areas), dtype=bool)
        for begin in range(0, len(self.areas), BLOCK):
            part = slice(begin, begin + BLOCK)
            vapour = vapour_pressure(fraction[part], pressure[part])
            film = Film(
                surface.temperature[part], temperature[part], vapour, speed[part], pressure[part], self.whole_area
            )
            flux[part], velocity, coefficient[part] = self.correlation.transfer(film)
            conductance[part] = velocity * film.density
            foggy[part] = film.relative_humidity > HUMIDITY_LIMITS[1]
            for row, limits in zip(outside, ranges, strict=True):
                row[part] = limits.excludes(film)
        if not (good := np.isfinite(flux + conductance + coefficient)).all():
            raise SolverError(f"Model '{self.correlation.name}' gives no finite flux on face {np.argmin(good)}.")

        remarks = [(self.correlation.range_warning(limits), row) for limits, row in zip(ranges, outside, strict=True)]
        remarks.append(("The air is supersaturated, so fog would form.", foggy))
        heat_flux = coefficient * (surface.temperature - temperature)
        in_range = np.logical_not(outside.any(axis=0))
        warnings = self._warnings_of(remarks)
        return self._labelled(
            FaceFlows(*surface, flux, heat_flux, conductance, coefficient, temperature, in_range, warnings)
        )

    def resolved(
        self,
        flux: ArrayLike,
        heat_flux: ArrayLike,
        air_temperature: ArrayLike,
        mass_fraction: ArrayLike,
        pressure: ArrayLike = STANDARD_PRESSURE,
    ) -> FaceFlows:
        """The flows that a CFD code found over the `saturation` values.

        The air is that outside the boundary layer. It changes no flow, and only tells how fast the water responds.
        """
        flux = self._values.finite("flux", flux, units.MASS_FLUX)
        heat_flux = self._values.finite("heat_flux", heat_flux, units.HEAT_FLUX)
        temperature, fraction = self._air(air_temperature, mass_fraction)
        surface = self._saturation(self._values.possible("pressure", pressure))
        difference = self._total(np.abs(surface.mass_fraction - fraction))
        conductance = np.full_like(self.areas, self._total(np.abs(flux)) / difference if difference else 0.0)
        coefficient = conductance * air.DRY_SPECIFIC_HEAT
        in_range = np.ones(len(self.areas), dtype=bool)
        return self._labelled(FaceFlows(*surface, flux, heat_flux, conductance, coefficient, temperature, in_range, ()))

    def heat_gain(self, flows: FaceFlows) -> Array:
        """W/m² that warm the water. Held water needs the opposite from its heater."""
        flows = self._plain(flows)
        return self._values.labelled(self._heat_gain(flows, self._other_gains(flows)), "heat_gain", "W/m^2")

    @staticmethod
    def _heat_gain(flows: FaceFlows, other: OtherGains) -> Array:
        return other.flux - flows.heat_flux - flows.flux * water.latent_heat(flows.temperature)

    def _other_gains(self, flows: FaceFlows) -> OtherGains:
        given = self.water
        radiant = given.radiant_temperature or self._total(flows.air_temperature) / self.area
        temperature = flows.temperature[:1] if given.mixed and given.depth is not None else flows.temperature
        return other_gains(given, temperature, given.heating / self.whole_area + given.sun, radiant)

    def advance(self, time_step: Amount | timedelta, flows: FaceFlows) -> None:
        """March the water with these flows held, so that it loses just what the air received."""
        step = finite("time_step", time_step, units.SECOND)
        if step.ndim or step < 0:
            raise InputError(f"time_step must be one number of seconds, 0 or more, not {time_step!r}.")
        flows = self._plain(flows)
        if self.water.depth is not None:
            self._march(float(step), flows)
        self.time += float(step)
        self.evaporated_mass += float(step) * self._total(flows.flux)

    def settle(self, flows: FaceFlows) -> float:
        """For steady CFD: a Newton step to the temperature at which gains and losses balance, with the level kept.

        Returns the largest change in K, which is 0 for held water.
        """
        flows = self._plain(flows)
        if self.water.depth is None:
            return 0.0
        other = self._other_gains(flows)
        change = self._pooled(self._heat_gain(flows, other)) / np.maximum(self._stiffness(flows, other), 1e-9)
        temperature = self._temperature + np.clip(change, -LARGEST_SETTLING_STEP, LARGEST_SETTLING_STEP)
        boiling = self._boiling(flows)
        if np.any((change > 0) & (self._temperature > boiling - NEARLY_BOILING)):
            raise SolverError("The water boils before its losses match its heating, which is not modelled.")
        temperature = np.minimum(temperature, (self._temperature + boiling) / 2)
        if temperature.min() < ZERO_CELSIUS:
            self._warn("The water reaches freezing, and is held there as open water.")
        self._temperature = np.maximum(temperature, ZERO_CELSIUS)
        self._enthalpy = water.enthalpy(self._temperature)
        return float(np.minimum(np.abs(change), LARGEST_SETTLING_STEP).max())

    def _march(self, step: float, flows: FaceFlows) -> None:
        mass = self._mass - step * self._pooled(flows.flux)
        if mass.min() <= 0:
            raise SolverError(f"The water dries out by {self.time + step:g} s.")
        other = self._other_gains(flows)
        rate = float(np.max(self._stiffness(flows, other) / self._mass)) / water.NOMINAL_SPECIFIC_HEAT
        if step * rate > 1:
            raise InputError(
                f"A step of {step:g} s is longer than the water's time constant of {1 / rate:.3g} s, so the "
                f"temperature would overshoot. Exchange at least every {ACCURATE_STEP / rate:.3g} s."
            )
        enthalpy = self._enthalpy + step * self._pooled(self._heat_gain(flows, other)) / mass
        temperature = water.temperature_at(enthalpy)
        if np.any(temperature >= self._boiling(flows)):
            raise SolverError(f"The water boils by {self.time + step:g} s, which is not modelled.")
        if step * rate > ACCURATE_STEP:
            self._warn(
                "Steps exceed a tenth of the water's time constant, so it changes too fast. Exchange more often."
            )
        if enthalpy.min() < 0:
            self._warn("The water reaches freezing. Ice is treated as open water, so losses are too high.")
        self._mass, self._enthalpy, self._temperature = mass, enthalpy, temperature

    def _stiffness(self, flows: FaceFlows, other: OtherGains) -> Array:
        """W/(m² K) by which the losses rise as the water warms."""
        temperature, fraction = flows.temperature, flows.mass_fraction
        slope = water.saturation_slope(temperature, fraction) * (1 + (1 / MOLAR_MASS_RATIO - 1) * fraction)
        latent = flows.mass_conductance * slope * water.latent_heat(temperature)
        return self._pooled(latent + flows.heat_coefficient + other.stiffness)

    def _boiling(self, flows: FaceFlows) -> float:
        """K at the lowest pressure, which the saturated mass fraction tells."""
        share = vapour_pressure(flows.mass_fraction, 1.0)
        return float(water.saturation_temperature(np.min(water.saturation_pressure(self._temperature) / share)))

    def _pooled(self, per_face: Array) -> Array:
        """A value for each column of water, of which mixed water has one."""
        return np.array([self._total(per_face) / self.area]) if self.water.mixed else np.array(per_face)

    def _air(self, temperature: ArrayLike, mass_fraction: ArrayLike) -> tuple[Array, Array]:
        fraction = self._values.finite("mass_fraction", mass_fraction, units.KG_PER_KG)
        if (wrong := (fraction < -UNDERSHOOT) | (fraction >= 1)).any():
            face = np.argmax(wrong)
            place = place_in("mass_fraction", [int(face)], self._values.labels)
            raise InputError(f"{place} is {fraction[face]:g}, outside the possible 0 to 1 kg/kg.")
        return self._values.possible("air_temperature", temperature), np.maximum(fraction, 0.0)

    def _labelled(self, flows: FaceFlows) -> FaceFlows:
        arrays = {name: self._values.labelled(getattr(flows, name), name, unit) for name, unit in FLOW_UNITS.items()}
        return replace(flows, **arrays)

    def _plain(self, flows: FaceFlows) -> FaceFlows:
        if not isinstance(flows, FaceFlows) or np.shape(flows.flux) != self.areas.shape:
            raise InputError("flows must come from this surface's wall_function or resolved.")
        arrays: dict[str, Any] = {name: np.asarray(getattr(flows, name)) for name in FLOW_UNITS}
        return replace(flows, **arrays)

    def _warnings_of(self, remarks: list[tuple[str, NDArray[np.bool_]]]) -> tuple[str, ...]:
        return tuple(
            f"{text[:-1]} (on {100 * self._total(where) / self.area:.3g} % of the surface)."
            for text, where in remarks
            if where.any()
        )

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def vapour_pressure(mass_fraction: Value, pressure: Value) -> Value:
    """Pa, from kg of vapour per kg of the mixture."""
    return pressure * mass_fraction / (MOLAR_MASS_RATIO + (1 - MOLAR_MASS_RATIO) * mass_fraction)


def _checked_water(given: Water) -> Water:
    if not isinstance(given, Water):
        raise InputError("water must be an evapfmu.Water.")
    problems, numbers = [], {}
    for name, value in given.given.items():
        if name == "temperature" or (value is None and Water.fields[name].default is None):
            continue
        if name in ("flow", "start_temperature"):
            problems.append(f"water.{name} is for flowing water, and the water under faces stands.")
        elif isinstance(value, Profile) or (number := si_array(f"water.{name}", value, Water.fields[name].unit)).ndim:
            problems.append(f"water.{name} must be one number.")
        elif problem := Water.fields[name].problem(float(number)):
            problems.append(f"water.{name} {problem}.")
        else:
            numbers[name] = float(number)
    if given.depth is None and not problems and numbers.get("heating"):
        problems.append("water.heating needs water.depth. Without a depth the water holds its temperature.")
    raise_problems(problems)
    return Water(**given.given | numbers)
