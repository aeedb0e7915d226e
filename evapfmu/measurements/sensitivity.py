"""How far each input must move to change the flux by a given share."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.optimize import brentq

from evapfmu import units
from evapfmu.arrays import si_number
from evapfmu.correlations import Correlation, Evaporation, Model, find
from evapfmu.correlations.arguments import LIMITS
from evapfmu.correlations.validity import UNITS
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError
from evapfmu.measurements.one_condition import Condition, one_condition, possible
from evapfmu.physics import Value

INPUTS = ("water_temperature", "air_temperature", "relative_humidity", "air_speed", "pressure", "area")
SEARCHED = np.geomspace(1e-14, 1.0, 3000)
"""Shares of the way from the base value to each end of what is possible."""


class Move(NamedTuple):
    value: float
    """The SI value of the input that gives the change."""
    in_range: bool


@dataclass(frozen=True)
class Response:
    """To one input. A move is None where no possible value gives the change."""

    base: float
    """The input's value at the given condition, in its SI unit."""
    slope: float
    """The share by which the flux grows for one SI unit more."""
    lower: Move | None
    higher: Move | None


@dataclass(frozen=True)
class MoveCell:
    """A `Move` in the unit of its row."""

    value: float
    change_percent: float | None
    """Of the base value in that unit; None if the base is 0."""
    in_range: bool


@dataclass(frozen=True)
class ResponseRow:
    """A `Response` in the unit that a user types, as the summary and the report give it."""

    unit: str
    base: float
    percent_per_unit: float
    lower: MoveCell | None
    higher: MoveCell | None

    @classmethod
    def of(cls, response: Response, unit: units.Unit) -> Self:
        base = unit.to_typed(response.base)

        def cell(move: Move | None) -> MoveCell | None:
            if move is None:
                return None
            value = unit.to_typed(move.value)
            return MoveCell(value, 100 * (value / base - 1) if base else None, move.in_range)

        slope = 100 * response.slope / (unit.to_typed(1.0) - unit.to_typed(0.0))
        return cls(unit.typed, base, slope, cell(response.lower), cell(response.higher))


@dataclass(frozen=True)
class Sensitivity(Shown):
    base: Evaporation
    change: float
    """The share by which the flux changes, between 0 and 1."""
    inputs: dict[str, Response]
    condition: Condition

    @property
    def rows(self) -> dict[str, ResponseRow]:
        """`inputs` in the units that a user types, such as °C and per cent."""
        return {name: ResponseRow.of(response, UNITS[name]) for name, response in self.inputs.items()}

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "format": 1,
            "model": self.base.model,
            "flux_kg_m2_s": self.base.flux,
            "change_percent": 100 * self.change,
            "inputs": {name: asdict(row) for name, row in self.rows.items()},
            "warnings": self.base.warnings,
        }

    def _brief(self) -> Brief:
        rows = {
            name: [one.base, *(move and move.value for move in (one.lower, one.higher))]
            for name, one in self.inputs.items()
        }
        title = f"SI values that change the flux of model '{self.base.model}' by {100 * self.change:g} %"
        return Brief(title, rows, self.base.warnings, ["base", "lower", "higher"], see=".inputs and .summary")


def _nearest(condition: Condition, name: str, excess: Callable[[Value], Value]) -> float | None:
    """The value closest to the base at which `excess` passes through zero. A jump across zero is no such value."""
    base, roots = float(getattr(condition.film, name)), []
    for end in LIMITS[name][:2]:
        values = base + (end - base) * np.append(0.0, SEARCHED)
        signs = np.where(possible(condition.varied(name, values).film), np.sign(excess(values)), np.nan)
        signs = np.broadcast_to(signs, values.shape)  # a model may not depend on this input
        for index in np.flatnonzero(signs[:-1] * signs[1:] <= 0):
            root = brentq(excess, values[index], values[index + 1], xtol=1e-14)
            if abs(excess(root)) < 1e-6:
                roots.append(float(root))
                break
    return min(roots, key=lambda root: abs(root - base), default=None)


def _response(correlation: Correlation, condition: Condition, name: str, change: float) -> Response:
    base, flux = float(getattr(condition.film, name)), condition.flux(correlation)

    def ratio(values: Value) -> Value:
        return condition.varied(name, values).flux(correlation) / flux

    def move(target: float) -> Move | None:
        value = _nearest(condition, name, lambda values: ratio(values) - target)
        return None if value is None else Move(value, bool(condition.varied(name, value).in_range(correlation)))

    step = 1e-7 * (base or 1.0)
    return Response(base, float(ratio(base + step) - 1) / step, move(1 - change), move(1 + change))


def sensitivity(model: Model = "auto", change: float = 0.1, **conditions: Any) -> Sensitivity:
    """Find the value of each input that lowers the flux by a given share, and the value that raises it.

    Args:
        model: The evaporation model: a name in the catalogue, a saved fit, a `Correlation`, or a function of a `Film`.
        change: The share by which the flux is to change, between 0 and 1.
        **conditions: One condition and the model's options, with the names and SI units of `evaporation`.

    Returns:
        For each input, those two values and the slope of the flux, in SI units.
    """
    change = si_number("change", change, units.ONE)
    if not 0 < change < 1:
        raise InputError(f"change is {change:g}, and must lie between 0 and 1.")
    correlation = find(model)
    correlation = correlation.with_options(**{n: conditions.pop(n) for n in correlation.options if n in conditions})
    base, condition = one_condition(correlation, conditions)
    if not math.isfinite(base.flux) or abs(base.flux) < 1e-15:
        raise InputError(f"Model '{base.model}' gives no flux at this condition, so there is no share of it to take.")
    with np.errstate(all="ignore"):
        responses = {name: _response(correlation, condition, name, change) for name in INPUTS}
    return Sensitivity(base, change, responses, condition)
