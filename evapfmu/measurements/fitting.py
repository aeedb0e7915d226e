"""Fitting a Sherwood power law to measurements, by least squares on its logarithm."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import stdtrit

from evapfmu.correlations import Correlation, fitted
from evapfmu.correlations.film import STILL_AIR
from evapfmu.correlations.fitted import GROUPS, LARGEST_EXPONENT, PowerLaw
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.files import FromFiles, guarded, write_atomically
from evapfmu.inputs.column_map import ColumnMap, Columns
from evapfmu.inputs.measurements import Array, Source
from evapfmu.measurements.rows import Measurements, measurements
from evapfmu.measurements.statistics import Agreement, agreement

PUBLISHED = {
    "natural": {"ra": 0.25, "sc": 1 / 3, "phi_t": -0.6, "phi_p": -0.05},
    "forced": {"ri": 0.03, "re": 0.7, "sc": 1 / 3, "phi_t": -2.0, "phi_p": 0.1},
}
RANGED = ("water_temperature", "air_temperature", "relative_humidity", "air_speed", "pressure", "area")
GROUP_RANGES = {"ra": ("rayleigh", "density_difference"), "re": ("reynolds",), "ri": ("richardson",)}
WEATHER = 0.03
"""The share by which the range of pressure is widened, as the weather alone moves it that far."""
LOOSE = 0.5
"""An exponent whose interval is wider than this, and takes in zero, is not settled by the data."""
OUTLYING = 6.0
"""A row is pointed out if it misses by this many times the median miss, and by a factor of 2."""

Interval = tuple[float, float]


@dataclass(frozen=True)
class Fit(Shown, FromFiles):
    data: Measurements
    correlation: Correlation
    """The result, for use as a model."""
    law: PowerLaw
    intervals: dict[str, Interval]
    """95 %, of the constant and the free exponents, taking the rows as independent."""
    source_intervals: dict[str, Interval]
    """95 %, from how far they move as each source is left out. Empty with fewer than three sources."""
    predicted: Array
    """The fitted Sherwood number of each row."""
    left_out: Array
    """Sh of each row from a fit without its source; NaN where the other sources cannot give one."""

    @property
    def constant(self) -> float:
        return self.law.constant

    @property
    def exponents(self) -> Mapping[str, float]:
        return self.law.exponents

    @property
    def scatter(self) -> Interval:
        """The 90 % band of measured over fitted."""
        low, high = (self.correlation.saved or {})["scatter"]
        return low, high

    @property
    def measured(self) -> Array:
        """The measured Sherwood number of each row."""
        return self.data.sherwood(self.data.flux)

    def agreement(self, source: str | None = None, left_out: bool = False) -> Agreement:
        predicted = self.left_out if left_out else self.predicted
        rows = np.isfinite(predicted) & (True if source is None else self.data.sources == source)
        return agreement(self.measured[rows], predicted[rows])

    @property
    def warnings(self) -> list[str]:
        warnings = self.data.warnings
        for group, (low, high) in self.intervals.items():
            if group != "constant" and low < 0 < high and high - low > LOOSE:
                warnings.append(f"The rows do not settle the exponent of {GROUPS[group]}. Hold it, or leave it out.")
        misses = np.log(self.measured / self.predicted)
        misses = np.abs(misses - np.median(misses))
        if lines := self.data.lines[misses > max(OUTLYING * np.median(misses), math.log(2))].tolist():
            listed = ", ".join(map(str, lines[:12]))
            warnings.append(f"These lines lie far from the rest, and pull the fit. Check them: {listed}.")
        if len(self.data.by_source) < 2:
            warnings.append("All rows have one source, so nothing shows how the fit carries over to another rig.")
        elif missing := int(np.isnan(self.left_out).sum()):
            warnings.append(f"The leave-one-source-out error lacks {missing} rows, without whose source no fit exists.")
        return warnings

    @property
    def summary(self) -> dict[str, Any]:
        def errors(source: str | None) -> dict[str, Any]:
            return {"fitted": self.agreement(source).as_dict(), "left_out": self.agreement(source, True).as_dict()}

        return {
            "format": 1,
            **self.data.summary,
            "equation": str(self.law),
            "constant": self.constant,
            "exponents": dict(self.exponents),
            "intervals": self.intervals,
            "source_intervals": self.source_intervals,
            "scatter": list(self.scatter),
            **errors(None),
            "by_source": {source: errors(source) for source in self.data.by_source},
            "warnings": self.warnings,
            "notes": self.data.notes,
        }

    @property
    def text(self) -> str:
        """The content of the file that `save` writes."""
        return fitted.fit_text(self.correlation.saved or {})

    @guarded
    def save(self, path: str | PathLike[str]) -> Path:
        """Write the fit as TOML. That path then works wherever the name of a model does."""
        if Path(path).suffix.lower() != ".toml":
            raise InputError(f"The name of a saved fit must end in .toml, and '{path}' does not.")
        write_atomically({Path(path): self.text})
        return Path(path)

    def _brief(self) -> Brief:
        figures = {"rows": len(self.data), "re_percent": self.agreement().re_percent, "scatter": self.scatter}
        figures["left_out_re_percent"] = self.agreement(left_out=True).re_percent
        return Brief(str(self.law), figures, self.warnings, see=".correlation, .summary and .warnings")


def _terms(
    data: Measurements, groups: Iterable[str] | None, hold: Mapping[str, float], published: bool
) -> tuple[list[str], dict[str, float]]:
    """The groups of the law, and the exponents that are held."""
    still = data.film.air_speed < STILL_AIR
    if groups is None and still.any() and not still.all():
        raise InputError(
            f"{data.name}: {still.sum()} rows are in still air and {(~still).sum()} in air of {STILL_AIR} m/s or more, "
            "and no one power law suits both. Fit them apart, or name the groups."
        )
    usual = PUBLISHED["natural" if still.all() else "forced"]
    hold = {group.strip().lower(): value for group, value in hold.items()}
    named = groups.split(",") if isinstance(groups, str) else usual if groups is None else groups
    chosen = list(dict.fromkeys([*(group.strip().lower() for group in named), *hold]))
    problems = [f"there is no group '{name}'.{suggestion(name, GROUPS)}" for name in chosen if name not in GROUPS]
    problems += [
        f"the exponent of {group} must be a number within ±{LARGEST_EXPONENT:g}."
        for group, value in hold.items()
        if not (isinstance(value, int | float) and abs(value) <= LARGEST_EXPONENT)
    ]
    if {"re", "ri"} & set(chosen) and (data.film.air_speed == 0).any():
        problems.append("Re and Ri have no power where the air speed is 0, as it is in some rows.")
    raise_problems(problems if chosen else ["Name at least one group."])
    held = {group: usual[group] for group in chosen if group == "sc" or (published and group in usual)}
    return chosen, held | hold


def _solve(design: Array, target: Array) -> Array | None:
    """None if the rows cannot tell the coefficients apart."""
    solution, _, rank, _ = np.linalg.lstsq(design, target, rcond=1e-9)
    settled = rank == design.shape[1] and np.abs(solution).max() <= LARGEST_EXPONENT
    return np.asarray(solution, dtype=float) if settled else None


def _intervals(names: list[str], best: Array, deviations: Array, freedom: int) -> dict[str, Interval]:
    half = stdtrit(freedom, 0.975) * deviations
    ends = np.column_stack([best - half, best + half])
    ends[0] = np.exp(np.clip(ends[0], -600, 600))
    return {name: (float(low), float(high)) for name, (low, high) in zip(names, ends, strict=True)}


def _scatter(residuals: Array, freedom: int) -> list[float]:
    """The 90 % band of measured over fitted. Few rows hide their scatter, so it is at least a prediction interval."""
    leverage = 1 - freedom / len(residuals)
    half = stdtrit(freedom, 0.95) * math.sqrt(residuals @ residuals / freedom * (1 + leverage))
    low, high = np.quantile(residuals, [0.05, 0.95])
    return [float(f"{math.exp(end):.4g}") for end in np.clip([min(low, -half), max(high, half)], -50, 50)]


def _content(name: str, data: Measurements, law: PowerLaw, scatter: list[float]) -> dict[str, Any]:
    quantities = [*RANGED, "pressure_difference", *(q for g in law.exponents for q in GROUP_RANGES.get(g, ()))]
    values = {quantity: getattr(data.film, quantity) for quantity in quantities}
    values["pressure"] = np.outer(data.film.pressure, [1 - WEATHER, 1 + WEATHER])
    return {
        "format": fitted.FORMAT,
        "kind": fitted.KIND,
        "name": name,
        "source": data.provenance,
        "constant": law.constant,
        "scatter": scatter,
        "exponents": dict(law.exponents),
        "ranges": {key: [float(f"{end(x):.11g}") for end in (np.min, np.max)] for key, x in values.items()},
    }


@guarded
def fit(
    data: Source,
    groups: Iterable[str] | None = None,
    hold: Mapping[str, float] | None = None,
    *,
    published_exponents: bool = False,
    name: str = "fit",
    columns: Columns | None = None,
    date_order: str = "",
    sheet: str = "",
) -> Fit:
    """Fit Sh = constant × powers of dimensionless groups to measurements, by least squares on its logarithm.

    Args:
        data: The bundled rows "natural" or "forced", or a table of your own as a file or a DataFrame.
        groups: Some of ra, ri, re, sc, phi_t and phi_p. Left out, those of the pooled equation for the rows' flow.
        hold: Exponents to keep fixed, by group. That of Sc is held at ⅓ unless given, since Sc hardly varies for water
            in air.
        published_exponents: Whether to hold the exponents at those of the pooled equation, for the groups that it has.
        name: What the fitted model is called.
        columns: The table's own header for each of our column names, as in `{"flux": "E [g/(m2 h)]"}`.
        date_order: "dmy", "mdy" or "ymd", for dates that do not show the order of their day, month and year.
        sheet: The name of the sheet, if the table is in a workbook.

    Returns:
        The power law with its 95 % intervals and its errors. Its `correlation` works wherever a model does.
    """
    if problem := fitted.name_problem(name):
        raise InputError(f"The fit's {problem}.")
    rows = measurements(data, ColumnMap.of(columns, date_order, sheet))
    chosen, held = _terms(rows, groups, hold or {}, published_exponents)
    free = [group for group in chosen if group not in held]
    logs, measured = fitted.logarithms(rows.film), rows.sherwood(rows.flux)
    design = np.column_stack([np.ones(len(rows)), *(logs[group] for group in free)])
    fixed = sum(exponent * logs[group] for group, exponent in held.items())
    target = np.log(measured) - fixed
    freedom = len(rows) - design.shape[1]
    if freedom < 2:
        raise InputError(
            f"{rows.name}: {len(rows)} usable rows are too few to fit {design.shape[1]} numbers. "
            "Add rows, or hold exponents."
        )
    best = _solve(design, target)
    if best is None:
        raise InputError(
            f"{rows.name}: the rows cannot tell the constant and the exponents of {', '.join(free)} apart, since a "
            "group stays the same or follows from the others. Hold an exponent, or leave a group out."
        )
    residuals = target - design @ best
    deviations = np.linalg.norm(np.linalg.pinv(design), axis=1) * math.sqrt(residuals @ residuals / freedom)

    left_out, others, sources = np.full(len(rows), np.nan), [], rows.by_source
    for own in sources.values():
        if not own.all() and (without := _solve(design[~own], target[~own])) is not None:
            left_out[own] = np.exp(np.clip(design @ without + fixed, -200, 200))[own]
            others.append(without)
    names, count = ["constant", *free], len(sources)
    by_source = {}
    if len(others) == count >= 3:  # the jackknife
        by_source = _intervals(names, best, np.std(others, axis=0) * math.sqrt(count - 1), count - 1)

    exponents = held | dict(zip(free, best[1:].tolist(), strict=True))
    law = PowerLaw(math.exp(best[0]), {group: float(exponents[group]) for group in chosen})
    correlation = fitted.fitted_correlation(_content(name, rows, law, _scatter(residuals, freedom)), "the fit")
    return Fit(
        rows, correlation, law, _intervals(names, best, deviations, freedom), by_source, law(rows.film), left_out
    )
