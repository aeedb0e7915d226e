"""Measures of agreement between predicted and measured values."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from evapfmu.inputs.measurements import Array

NINETY_PERCENT = 1.6448536269514722
"""Standard deviations on each side of a normal distribution."""


class Agreement(NamedTuple):
    """NaN marks what the rows are too few to give."""

    rows: int
    mae: float = math.nan
    """Mean absolute error, in the Sherwood number."""
    re_percent: float = math.nan
    """Mean relative error, in per cent of the predicted value, as published."""
    re_measured_percent: float = math.nan
    """Mean relative error, in per cent of the measured value."""
    rmse: float = math.nan
    """Root-mean-square error, in the Sherwood number."""
    r2: float = math.nan
    """Coefficient of determination, R²."""
    bias: float = math.nan
    """The mean of predicted minus measured Sherwood number."""
    lower_limit: float = math.nan
    """The lower of Bland and Altman's 90 % limits of agreement, in the Sherwood number."""
    upper_limit: float = math.nan
    """The upper of those limits."""
    ratio: float = math.nan
    """The geometric mean of predicted over measured."""

    def as_dict(self) -> dict[str, float | None]:
        return {name: value if math.isfinite(value) else None for name, value in self._asdict().items()}


@np.errstate(over="ignore", invalid="ignore")
def agreement(measured: Array, predicted: Array) -> Agreement:
    """Of positive values."""
    count = len(measured)
    if not count:
        return Agreement(0)
    error = predicted - measured
    size, bias, square = np.abs(error), float(error.sum()) / count, float(error @ error)
    spread, centred = measured - measured.sum() / count, error - bias
    variance = float(spread @ spread)
    limit = NINETY_PERCENT * math.sqrt(centred @ centred / (count - 1)) if count > 1 else math.nan
    return Agreement(
        count,
        float(size.sum()) / count,
        100 * float((size / predicted).sum()) / count,
        100 * float((size / measured).sum()) / count,
        math.sqrt(square / count),
        1 - square / variance if variance > 1e-20 * (measured @ measured) else math.nan,
        bias,
        bias - limit,
        bias + limit,
        math.exp(np.log(predicted / measured).sum() / count),
    )


def _faults(one: Agreement) -> Array | None:
    return np.array([one.mae, one.re_percent, one.rmse, 1 - one.r2]) if one.re_percent <= 100 and one.r2 >= 0 else None


def points(field: Mapping[str, Agreement], rivals: Iterable[Agreement] = ()) -> dict[str, float]:
    """0 to 100: the mean over MAE, RE, RMSE and R² of a line from the worst model's value to perfect agreement.

    The worst is sought among the `rivals` too. Models with RE above 100 % or R² below 0 get no points, so that they
    do not stretch the scale.
    """
    known = [faults for one in (*field.values(), *rivals) if (faults := _faults(one)) is not None]
    worst = np.max([np.full(4, 1e-9), *known], axis=0)
    return {
        name: float(100 * np.mean(1 - own / worst)) for name, one in field.items() if (own := _faults(one)) is not None
    }
