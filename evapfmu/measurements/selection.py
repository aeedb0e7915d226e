"""Listing the catalogue, and finding the models whose ranges cover a case."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from evapfmu.correlations import CATALOGUE, Correlation, Evaporation, Film
from evapfmu.correlations.validity import Range
from evapfmu.errors import InputError, suggestion
from evapfmu.inputs.measurements import Array
from evapfmu.measurements.one_condition import Condition, one_condition, possible

REGIMES = ("natural", "mixed", "forced", "other")
AXES = {"speed": "air_speed", "water": "water_temperature", "air": "air_temperature"}
CHIEF = {
    "water": ("water_temperature",),
    "air": ("air_temperature",),
    "speed": ("air_speed",),
    "size": ("area", "length"),
}
"""The ranges that matter most. A model that states few of them covers a case cheaply."""


def models(search: str = "", regime: str | None = None, case: str | None = None) -> dict[str, Correlation]:
    """List the catalogue, or the part of it that meets every given criterion.

    Args:
        search: Words that must all be in a model's name, source or description.
        regime: The flow that it was published for: "natural", "mixed", "forced" or "other".
        case: The code of its flow, air and water, such as "F-TL-S".

    Returns:
        The correlations by name, in alphabetical order.
    """
    if regime is not None and regime.lower() not in REGIMES:
        raise InputError(f"There is no regime '{regime}'.{suggestion(regime, REGIMES)}")

    def cases(model: Correlation) -> list[str]:
        return model.origin.case.replace(",", " ").split()

    known = sorted({code for model in CATALOGUE.values() for code in cases(model)})
    if case is not None and case.upper() not in known:
        raise InputError(f"No model has the case '{case}'. There are: {', '.join(known)}.")

    def matches(name: str, model: Correlation) -> bool:
        text = f"{name} {model.source} {model.description}".casefold()
        flows = {code[0] for code in cases(model)} or {"O"}
        return (
            all(word in text for word in search.casefold().split())
            and (regime is None or regime[0].upper() in flows)
            and (case is None or case.upper() in cases(model))
        )

    return {name: model for name, model in sorted(CATALOGUE.items()) if matches(name, model)}


def described(model: Correlation) -> dict[str, Any]:
    """An entry as plain data."""
    spans = [limit for limit in model.ranges if isinstance(limit, Range)]
    return {
        "name": model.name,
        "description": model.description,
        "source": model.source,
        "regime": model.regime,
        **vars(model.origin),
        "doubtful": model.doubtful,
        "options": dict(model.options),
        "ranges": list(map(str, spans)),
        "caveats": [str(limit) for limit in model.ranges if not isinstance(limit, Range)],
    }


def unlimited(model: Correlation) -> list[str]:
    """The chief quantities on which a model has no range."""
    limited = {limit.quantity for limit in model.ranges if isinstance(limit, Range)}
    return [label for label, names in CHIEF.items() if limited.isdisjoint(names)]


@dataclass(frozen=True)
class Survey:
    """What the models give at one condition."""

    default: Evaporation
    """The result of `auto`, for reference."""
    candidates: Mapping[str, Correlation]
    fluxes: dict[str, float]
    """The flux of every candidate in kg/(m² s), from the lowest."""
    covering: list[str]
    """Those that are in range, which a doubtful one never is."""
    condition: Condition

    @property
    def film(self) -> Film:
        return self.condition.film

    @property
    def spread(self) -> dict[str, float]:
        """The extremes and quartiles of the covering models' fluxes, in kg/(m² s). Empty without any."""
        fluxes = [self.fluxes[name] for name in self.covering]
        labels = ("lowest", "lower_quartile", "median", "upper_quartile", "highest")
        return dict(zip(labels, np.quantile(fluxes, np.linspace(0, 1, 5)).tolist(), strict=True)) if fluxes else {}

    def objections(self, name: str) -> list[str]:
        model, film = self.condition.taken_by(self.candidates[name])
        return [str(limit) for limit in model.ranges if limit.leaves_range and limit.excludes(film)]

    def reminders(self, name: str) -> list[str]:
        model, film = self.condition.taken_by(self.candidates[name])
        return [limit.warning(name) for limit in model.ranges if not limit.leaves_range and limit.excludes(film)]

    def curves(self, against: str) -> tuple[Array, dict[str, Array]]:
        """SI values of one of `AXES` around the case, and each covering model's kg/(m² s) there; NaN out of range."""
        if against not in AXES:
            raise InputError(f"There is no plot against '{against}'.{suggestion(against, AXES)}")
        base = float(getattr(self.film, AXES[against]))
        ends = (0.0, max(3 * base, 0.5)) if against == "speed" else (base - 10, base + 10)
        values = np.union1d(np.linspace(*ends, 161), [base])
        around = self.condition.varied(AXES[against], values)
        shown = {name: self.candidates[name] for name in self.covering}
        with np.errstate(all="ignore"):
            real = possible(around.film) & np.isfinite(values)
            return values, {
                name: np.where(real * around.in_range(one), around.flux(one), np.nan) for name, one in shown.items()
            }

    @property
    def summary(self) -> dict[str, Any]:
        def entry(name: str) -> dict[str, Any]:
            return {
                "flux_kg_m2_s": self.fluxes[name],
                "options": dict(self.candidates[name].options),
                "no_range_on": unlimited(self.candidates[name]),
                "notes": self.reminders(name),
            }

        return {
            "format": 1,
            "auto": self.default.as_dict(),
            "spread_kg_m2_s": self.spread,
            "covering": {name: entry(name) for name in self.covering},
            "not_covering": {name: self.objections(name) for name in self.fluxes if name not in self.covering},
        }


def survey(among: Mapping[str, Correlation] | None = None, **conditions: Any) -> Survey:
    """Evaluate many models at one condition, and find those whose ranges cover it.

    Args:
        among: Correlations by name, such as a result of `models`. Left out, the whole catalogue.
        **conditions: One condition, with the names and SI units of `evaporation`.

    Returns:
        Each model's flux in kg/(m² s), the names of the covering models, and their spread.
    """
    (default, condition), candidates = one_condition("auto", conditions), dict(CATALOGUE if among is None else among)
    fluxes = {name: float(condition.flux(model)) for name, model in candidates.items()}
    fluxes = dict(sorted(fluxes.items(), key=lambda item: item[1]))
    covering = [name for name in fluxes if condition.in_range(candidates[name])]
    return Survey(default, candidates, fluxes, covering, condition)
