"""What a correlation is, and the catalogue that holds them by name."""

import copy
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from evapfmu import units
from evapfmu.arrays import Points, has_meaning, labels_of, si_array, si_number
from evapfmu.conversion import has_unit
from evapfmu.correlations.film import STATE_UNITS, STILL_AIR, Film
from evapfmu.correlations.validity import NO_RANGE, UNITS, Caveat, Limit, Range, wrong_sign
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.physics import Value
from evapfmu.variables import Variable

Formula = Callable[..., Value]
Gives = Literal["flux", "sherwood", "coefficient"]

OPTIONS = {
    "activity_factor": Variable(
        None,
        units.ONE,
        "0.5 empty or residential, 0.65 therapy, 0.8 hotel, 1 public, 1.5 to 2 waves",
        0.0,
        10.0,
        usual=(0.4, 2.5),
    ),
    "beta_m_h": Variable(
        None,
        units.METRE_PER_HOUR,
        "0.7 covered, 7 unused, 21 private, 28 deep, 40 shallow, 50 waves",
        0.0,
        500.0,
        usual=(0.5, 70.0),
    ),
    "bather_density": Variable(None, units.PER_SQUARE_METRE, "Bathers per m2 of water", 0.0, 5.0, usual=(0.0, 1.0)),
    "occupancy": Variable(None, units.ONE, "Bathers as a share of a pool in full use", 0.0, 2.0),
    "salinity_ppm": Variable(None, units.ONE, "Salt in the water, within what was measured", 26.0, 86720.0),
    "water_activity": Variable(None, units.ONE, "Vapour pressure of the brine over that of fresh water", 0.1, 1.0),
    "wind_height": Variable(None, units.METRE, "Height at which the air speed was taken", 0.2, 100.0),
    "air_height": Variable(None, units.METRE, "Height of the temperature and humidity; 0 for the wind's", 0.0, 100.0),
    "roughness": Variable(None, units.METRE, "Roughness length of the water", 1e-6, 0.1),
    "rim_height": Variable(None, units.METRE, "From the rim of the pan down to the water", 1e-3, 1.0),
    "glass_above_air": Variable(None, units.TEMPERATURE_DIFFERENCE, "Still's cover minus air", -50.0, 50.0),
    "altitude": Variable(None, units.METRE, "Above sea level", -500.0, 6000.0),
    "latitude": Variable(None, units.ONE, "Degrees from the equator", -90.0, 90.0),
    "heat_transfer_coefficient": Variable(None, units.HEAT_TRANSFER, "Of convection at the surface", 0.0, 1000.0),
}
"""The keyword arguments that formulas of the catalogue take beside the film."""
OPTION_UNITS = {"latitude": units.Unit("degree"), "salinity_ppm": units.Unit("mg/kg")}
"""What a quantity is converted to for the options whose bare numbers are not SI."""


class Transfer(NamedTuple):
    """What crosses the surface, per m² and from water to air."""

    flux: Value
    """Evaporation, in kg/(m² s)."""
    mass_coefficient: Value
    """Mass-transfer coefficient, in m/s."""
    heat_coefficient: Value
    """Convective heat-transfer coefficient, in W/(m² K)."""


@dataclass(frozen=True)
class Use:
    """How a method that covers bathers is set for an empty pool, and by default for one in use."""

    empty: Mapping[str, float]
    occupied: Mapping[str, float]
    with_attractions: Mapping[str, float] = field(default_factory=dict)
    """From these values up, the method includes slides and sprays too."""


class Scatter(NamedTuple):
    """The 5th and 95th percentiles of measured over predicted flux, on the rows that a model was fitted to."""

    still: tuple[float, float]
    moving: tuple[float, float]

    def at(self, film: Film) -> tuple[Value, Value]:
        is_still = film.air_speed < STILL_AIR
        return np.where(is_still, self.still[0], self.moving[0]), np.where(is_still, self.still[1], self.moving[1])


class FullSize(NamedTuple):
    """What is known of a model on water that is larger than its rows."""

    band: Callable[[Film, Value], tuple[Value, Value]]
    """What takes the place of its `Scatter`, from the film and the coefficient of mass transfer."""
    note: Callable[[float], str]
    """What to say of an area."""


@dataclass(frozen=True)
class Origin:
    """What is known of a published formula beside its authors and its ranges."""

    case: str = ""
    """Flow, air and water, as in "F-TL-S"; several are joined by commas."""
    listed: str = ""
    """Its reference number in the thesis that compiled it."""
    size: tuple[float, float] | None = None
    """m: the printed size of the apparatus."""
    wind_height: float | None = None
    """m above the water at which its air speed is meant, where that is known."""
    on_diameter: bool = False
    """Whether its groups were published on the diameter of a round pan."""
    errata: str = ""
    doubt: str = ""
    """Why it is not to be trusted."""
    checked: str = ""
    """The independent statement of the formula that it was compared with."""


@dataclass(frozen=True, eq=False)
class Correlation(Shown):
    """A formula of the `Film`, with its source and the range of its data.

    By `gives`, the formula returns the flux in kg/(m² s); the Sherwood number on √area and Δc; or a mass-transfer
    coefficient in m/s on `driving_force`. A flux formula may return (flux, heat-transfer coefficient) instead.
    """

    name: str
    formula: Formula
    source: str = ""
    stated: Sequence[Limit] = ()
    """The limits that it was declared with."""
    gives: Gives = "flux"
    measured_area: float | None = None
    """m² of the largest surface measured, for a model that is built to be used on larger ones."""
    use: Use | None = None
    options: Mapping[str, float] = field(default_factory=dict)
    """The formula's numeric keyword arguments and their values."""
    origin: Origin = Origin()
    scatter: Scatter | None = None
    watch_sign: bool = False
    """Whether to warn where the flux vanishes or runs against Δp."""
    saved: Mapping[str, Any] | None = None
    """The content of its file, for a fit."""
    full_size: FullSize | None = None

    @cached_property
    def ranges(self) -> Sequence[Limit]:
        """Everything that it warns about."""
        doubt = [Caveat(f"is doubtful: {self.origin.doubt}")] if self.doubtful else []
        sign = [wrong_sign(self.flux)] if self.watch_sign else []
        return (*doubt, *(limit.given(self.options) for limit in self.stated or [NO_RANGE]), *sign)

    @property
    def doubtful(self) -> bool:
        return bool(self.origin.doubt)

    @property
    def regime(self) -> str:
        """The flow that its case names: 'natural', 'mixed' or 'forced', and 'other' without a case."""
        flows = {case.strip()[:1] for case in self.origin.case.split(",")}
        names = (("M", "mixed"), ("F", "forced"), ("N", "natural"))
        return next((name for letter, name in names if letter in flows), "other")

    @property
    def description(self) -> str:
        return (inspect.getdoc(self.formula) or "").partition("\n")[0]

    @property
    def built_in(self) -> bool:
        listed = self.name in CATALOGUE and CATALOGUE[self.name].formula is self.formula
        return listed and getattr(self.formula, "__module__", "").startswith(f"{__package__}.")

    @property
    def reference(self) -> "str | dict[str, Any] | Correlation":
        """What a stored scenario holds to get this model again from `find`, before its options are applied.

        That is the name of a built-in model or the content of a fit. A user's function has only itself to offer.
        """
        if self.saved is not None:
            return copy.deepcopy(dict(self.saved))
        return self.name if self.built_in else self

    def __getstate__(self) -> dict[str, Any]:
        """Without the cached ranges, which hold a closure."""
        return {name: value for name, value in vars(self).items() if name != "ranges"}

    def option_variable(self, name: str) -> Variable:
        declared = OPTIONS.get(name, Variable(None, units.ONE, f"Argument of {self.name}"))
        return replace(declared, name=name, key=f"options.{name}", default=self.options[name])

    def si_options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Values for its keyword arguments as SI numbers or plain arrays."""
        unknown = [name for name in options if name not in self.options]
        raise_problems(
            [f"model '{self.name}' has no option '{name}'.{suggestion(name, self.options)}" for name in unknown]
        )
        numbers = {}
        for name, value in options.items():
            if name not in OPTIONS and has_unit(value):
                raise InputError(f"Model '{self.name}' states no unit for {name}, so pass it as a bare number.")
            array = si_array(name, value, OPTION_UNITS.get(name, self.option_variable(name).unit))
            numbers[name] = array if array.ndim else float(array)
        return numbers

    def with_options(self, /, **options: Any) -> "Correlation":
        """The same correlation with other values for its keyword arguments."""
        numbers, problems = self.si_options(options), []
        for name, value in numbers.items():
            if np.ndim(value) and labels_of(options[name]):
                problems.append(f"{name} would lose its labels here. Pass it to `evaporation`, which aligns it.")
            elif np.size(value) and any(
                wrong := [self.option_variable(name).problem(end(value)) for end in (np.min, np.max)]
            ):
                problems.append(f"{name} {wrong[0] or wrong[1]}")
        raise_problems(problems)
        return replace(self, options={**self.options, **numbers}) if options else self

    def _bare(self, film: Film, options: Mapping[str, Any]) -> tuple[Points, Film, dict[str, Any]]:
        """For a film or options with units, labels or masks: the points, and both as plain arrays of them."""
        state = {name: getattr(film, name) for name in STATE_UNITS}
        arrays = {name: si_array(name, value, STATE_UNITS[name]) for name, value in state.items()}
        numbers = {name: np.asarray(value) for name, value in {**self.options, **self.si_options(options)}.items()}
        points = Points.of({**state, **options}, arrays | numbers)
        return points, Film(*(points.arrays[name] for name in state)), {name: points.arrays[name] for name in numbers}

    def flux(self, film: Film, **options: Value) -> Value:
        """kg/(m² s) from water to air."""
        if film.is_labelled or any(map(has_meaning, options.values())):
            points, film, options = self._bare(film, options)
            return points.restore(self.flux(film, **options), "flux", "kg/m^2/s")
        return self._flux(film, self.formula(film, **{**self.options, **options}))

    def transfer(self, film: Film, **options: Value) -> Transfer:
        """The flux, and the heat-transfer coefficient that goes with it by Chilton and Colburn."""
        if film.is_labelled or any(map(has_meaning, options.values())):
            points, film, options = self._bare(film, options)
            flows = self.transfer(film, **options)
            return Transfer(*map(points.restore, flows, Transfer._fields, ("kg/m^2/s", "m/s", "W/m^2/K")))
        result = self.formula(film, **{**self.options, **options})
        if self.gives == "flux":
            coefficient = self._secant(film, options)
        elif self.gives == "sherwood":  # where a formula turns negative, heat must still flow from warm to cold
            coefficient = np.maximum(result, 0.0) * film.diffusivity / film.length
        else:
            coefficient = result
        analogous = coefficient * film.density * film.specific_heat * film.lewis ** (2 / 3)
        return Transfer(self._flux(film, result), coefficient, result[1] if isinstance(result, tuple) else analogous)

    def in_range(self, film: Film) -> Value:
        """1 where the correlation's data cover the film, and 0 elsewhere."""
        if film.is_labelled:
            points, film, _ = self._bare(film, {})
            return points.restore(self.in_range(film), "in_range")
        inside: Value = 1
        for limits in self.ranges:
            if limits.leaves_range:
                inside = inside * (1 - limits.excludes(film))
        return inside

    def band(self, film: Film, mass_coefficient: Value) -> tuple[Value, Value] | None:
        """The ends of the 90 % band for quiet water, as ratios to the flux. None where nothing gives one."""
        if self.full_size:
            return self.full_size.band(film, mass_coefficient)
        return Scatter(*self.scatter).at(film) if self.scatter else None

    def range_warning(self, limits: Limit) -> str:
        return limits.warning(self.name)

    def size_note(self, area: float) -> str | None:
        """What to say once about a surface larger than any that was measured."""
        if self.measured_area is None or area <= self.measured_area:
            return None
        if self.full_size:
            return self.full_size.note(area)
        return (
            f"Model '{self.name}' is fitted to pans of up to {self.measured_area:.2g} m², so its use on {area:.6g} m² "
            "is an extrapolation. Published methods differ by a factor of nearly three on a full-size pool."
        )

    def _flux(self, film: Film, result: Value) -> Value:
        if self.gives == "sherwood":
            return result * film.diffusivity * film.concentration_difference / film.length
        if self.gives == "coefficient":
            return result * driving_force(film)
        return result[0] if isinstance(result, tuple) else result

    def _secant(self, film: Film, options: Mapping[str, Value]) -> Value:
        """The coefficient behind a flux formula. Flux over Δp would be 0/0 at the dew point, so keep clear of it."""
        surface = film.surface_vapour_pressure
        difference = np.minimum(np.maximum(np.abs(film.pressure_difference), 0.02 * surface), surface)
        far, near = (replace(film, vapour_pressure=surface - share * difference) for share in (1.0, 1e-6))
        rise = self.flux(far, **options) - self.flux(near, **options)
        run = far.isothermal_concentration_difference - near.isothermal_concentration_difference
        return np.maximum(rise / run, 0.0)

    def _brief(self) -> Brief:
        figures: dict[str, Any] = {"source": self.source or None, "gives": self.gives, **self.options}
        figures |= {f"range {number}": str(limit) for number, limit in enumerate(self.stated, 1)}
        return Brief(self.name, figures, [f"It is doubtful: {self.origin.doubt}."] * self.doubtful)


def driving_force(film: Film) -> Value:
    """kg/m³: close to Δc, but always with the sign of Δp.

    Δc alone predicts evaporation at the dew point when the air is warmer than the water. The part of Δc that comes
    from the temperature difference is therefore faded out as Δp goes to zero.
    """
    isothermal = film.isothermal_concentration_difference
    thermal = film.concentration_difference - isothermal
    return isothermal + thermal * isothermal**2 / (isothermal**2 + thermal**2 + 1e-18)


CATALOGUE: dict[str, Correlation] = {}
"""Every correlation by name."""


def options_of(formula: Formula) -> dict[str, float]:
    _film, *others = inspect.signature(formula).parameters.values()
    return {other.name: other.default for other in others if isinstance(other.default, float)}


def correlation(
    *ranges: Limit,
    source: str = "",
    gives: Gives = "flux",
    measured_area: float | None = None,
    use: Use | None = None,
    origin: Origin | None = None,
    scatter: Scatter | None = None,
    watch_sign: bool = False,
    full_size: FullSize | None = None,
    **limits: tuple[float, float],
) -> Callable[[Formula], Formula]:
    """Add the decorated function of a `Film` to the catalogue, under the function's own name.

    Its keyword arguments whose defaults are floats become the model's options.

    Args:
        *ranges: Limits and caveats from `correlations.validity`, for what `limits` cannot say.
        source: Who published or measured it.
        gives: What the function returns: "flux" in kg/(m² s), "sherwood" on √area and Δc, or "coefficient" of mass
            transfer in m/s.
        measured_area: The largest surface that was measured, in m². A larger one gets a note that it is extrapolated.
        use: For a method that covers bathers, its options for an empty pool and for one in use.
        origin: What is known of a published formula, such as its case, its errata and the height of its wind.
        scatter: The 5th and 95th percentiles of measured over predicted flux, from which `flux_band` comes.
        watch_sign: Whether to warn where the flux vanishes or runs against Δp.
        full_size: The band and the note for water that is larger than `measured_area`.
        **limits: The range of the data as (low, high), by the name of an attribute of `Film` and in its SI unit, such
            as `air_speed=(0.1, 2.0)`.

    Returns:
        The decorator, which gives the function back unchanged.
    """
    known = [name for name in (*Film.__annotations__, *vars(Film)) if not name.startswith("_")]
    raise_problems([f"a film has no '{name}'.{suggestion(name, known)}" for name in limits if name not in known])
    si_limits = {
        name: [si_number(name, end, UNITS.get(name, units.ONE)) for end in pair] for name, pair in limits.items()
    }
    every_range = (*(Range(name, low, high) for name, (low, high) in si_limits.items()), *ranges)
    if measured_area is not None:
        measured_area = si_number("measured_area", measured_area, units.SQUARE_METRE)

    def register(formula: Formula) -> Formula:
        name = formula.__name__
        if name in CATALOGUE and CATALOGUE[name].built_in:
            raise InputError(f"'{name}' is the name of a built-in model; call your function something else.")
        details = (options_of(formula), origin or Origin(), scatter, watch_sign, None, full_size)
        CATALOGUE[name] = Correlation(name, formula, source, every_range, gives, measured_area, use, *details)
        return formula

    return register
