"""Ranking models by how well they give the Sherwood numbers of a set of measurements."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapfmu.correlations import CATALOGUE, Correlation, Model, find
from evapfmu.correlations.published.terms import DIAMETER
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError
from evapfmu.inputs.column_map import ColumnMap, Columns
from evapfmu.inputs.measurements import Array, Source
from evapfmu.measurements.printed import SUPERSEDED, printed_rows, printed_scores
from evapfmu.measurements.rows import Measurements, measurements
from evapfmu.measurements.statistics import Agreement, agreement, points

LEAST_SHARE = 0.9
"""Of the rows, for which a model must have an answer to be ranked against the others."""
FITTED_TO_BUNDLED = ("auto", "pooled", "pooled_natural", "pooled_forced")


@dataclass(frozen=True)
class ModelScore(Shown):
    correlation: Correlation
    measured: Array
    """The measured Sherwood number of every row."""
    predicted: Array
    """The model's Sherwood number of every row, with NaN where it is undefined or not positive."""
    overall: Agreement
    by_source: dict[str, Agreement]
    rows_in_range: int

    def _brief(self) -> Brief:
        figures = {**self.overall.as_dict(), "rows_in_range": self.rows_in_range}
        return Brief(f"model '{self.correlation.name}'", figures, see=".overall, .by_source and .predicted")


@dataclass(frozen=True)
class Scores(Shown):
    data: Measurements
    models: dict[str, ModelScore]
    """Best first."""
    points: dict[str, float]
    """The score of each model that is ranked, from 0 to 100."""
    printed: dict[str, dict[str, float]]
    """What the thesis printed, when its conventions were followed."""

    def remark(self, name: str) -> str:
        """Why a model has no points, or what to bear in mind about it."""
        model = self.models[name]
        missing = len(self.data) - model.overall.rows
        own_rows = (model.correlation.saved or {}).get("source") == self.data.provenance
        remarks = {
            "doubtful": model.correlation.doubtful,
            "fitted to these rows": own_rows or (self.data.bundled and name in FITTED_TO_BUNDLED),
            "superseded": bool(self.printed) and name in SUPERSEDED,
            f"no answer for {missing} rows": missing > 0,
            "RE above 100 %": model.overall.re_percent > 100,
            "R² below 0": model.overall.r2 < 0,
        }
        return ", ".join(text for text, applies in remarks.items() if applies)

    @property
    def summary(self) -> dict[str, Any]:
        models = {
            name: {
                "score": self.points.get(name),
                **model.overall.as_dict(),
                "rows_in_range": model.rows_in_range,
                "remark": self.remark(name),
                **({"printed": self.printed[name]} if name in self.printed else {}),
                "by_source": {source: one.as_dict() for source, one in model.by_source.items()},
            }
            for name, model in self.models.items()
        }
        remarks = {"warnings": self.data.warnings, "notes": self.data.notes}
        return {"format": 1, **self.data.summary, **remarks, "models": models}

    def _brief(self) -> Brief:
        rows = {
            name: [self.points.get(name), one.overall.re_percent, one.overall.r2, one.rows_in_range, self.remark(name)]
            for name, one in self.models.items()
        }
        columns = ["score", "re_percent", "r2", "rows_in_range", "remark"]
        title = f"{self.data.name} ({len(self.data)} rows)"
        return Brief(title, rows, self.data.warnings, columns, see=".models and .summary")


def _score(
    correlation: Correlation, data: Measurements, sources: dict[str, NDArray[np.bool_]], scale: float
) -> ModelScore:
    model, film = data.as_taken_by(correlation)
    with np.errstate(all="ignore"):
        predicted = scale * data.sherwood(model.flux(film))
        answered = np.isfinite(predicted) & (predicted > 0)
        for limit in model.ranges:
            if limit.voids:
                answered &= limit.excludes(film) == 0
        inside = np.broadcast_to(model.in_range(film), len(data))
    measured = scale * data.sherwood(data.flux)
    return ModelScore(
        correlation,
        measured,
        np.where(answered, predicted, np.nan),
        agreement(measured[answered], predicted[answered]),
        {name: agreement(measured[rows & answered], predicted[rows & answered]) for name, rows in sources.items()},
        int(inside.sum()),
    )


def _chosen(models: Iterable[Model] | Model) -> dict[str, Correlation]:
    single = isinstance(models, str | PathLike | dict) or not isinstance(models, Iterable)
    found = [find(model) for model in ([models] if single else models)]  # type: ignore[arg-type,union-attr]
    chosen: dict[str, Correlation] = {}
    for correlation in dict.fromkeys(found):
        names = (f"{correlation.name} ({number})" for number in range(2, len(found) + 2))
        taken = correlation.name in chosen
        chosen[next(name for name in names if name not in chosen) if taken else correlation.name] = correlation
    return chosen


def score(
    data: Source = "all",
    models: Iterable[Model] | Model | None = None,
    *,
    as_published: bool = False,
    columns: Columns | None = None,
    date_order: str = "",
    sheet: str = "",
) -> Scores:
    """Rank models by how well they give the Sherwood numbers of measurements. Every row counts, in range or not.

    Args:
        data: The bundled rows "all", "natural" or "forced", or a table of your own as a file or a DataFrame.
        models: One model or several, as `evaporation` takes them. Left out, the whole catalogue.
        as_published: Whether to take the inputs, air properties and field of models that the thesis took for the rows
            "natural" or "forced", and so reproduce its tables.
        columns: The table's own header for each of our column names, as in `{"flux": "E [g/(m2 h)]"}`.
        date_order: "dmy", "mdy" or "ymd", for dates that do not show the order of their day, month and year.
        sheet: The name of the sheet, if the table is in a workbook.

    Returns:
        Each model's errors in the Sherwood number and its score from 0 to 100, best first.
    """
    if as_published and not (isinstance(data, str) and data in ("natural", "forced")):
        raise InputError("The published scores are for the bundled rows 'natural' and 'forced'; name one of them.")
    rows = printed_rows(str(data)) if as_published else measurements(data, ColumnMap.of(columns, date_order, sheet))
    printed = printed_scores(str(data)) if as_published else {}
    sources = rows.by_source

    def scores_of(some: Iterable[Model] | Model) -> dict[str, ModelScore]:
        return {
            name: _score(one, rows, sources, DIAMETER if as_published and one.origin.on_diameter else 1.0)
            for name, one in _chosen(some).items()
        }

    everyone = scores_of(list(printed or CATALOGUE))
    scored = everyone if models is None else scores_of(models)
    if not scored:
        raise InputError("There is no model to score.")

    def competes(name: str, model: ModelScore) -> bool:
        fair = name not in SUPERSEDED if as_published else model.overall.rows >= LEAST_SHARE * len(rows)
        return fair and not model.correlation.doubtful

    field = {name: model.overall for name, model in scored.items() if competes(name, model)}
    rivals = [model.overall for name, model in everyone.items() if competes(name, model)]
    earned = dict(sorted(points(field, rivals).items(), key=lambda item: -item[1]))

    def place(name: str) -> tuple[float, bool, float]:
        error = scored[name].overall.re_percent
        return -earned.get(name, -1.0), name not in field, math.inf if math.isnan(error) else error

    return Scores(rows, {name: scored[name] for name in sorted(scored, key=place)}, earned, printed)
