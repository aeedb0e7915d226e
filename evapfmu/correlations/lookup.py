"""From whatever a user gives as a model to the correlation."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from evapfmu.correlations.catalogue import CATALOGUE, Correlation, Formula, options_of
from evapfmu.correlations.fitted import fitted_correlation, read_fit
from evapfmu.errors import InputError, suggestion

Model = str | PathLike[str] | Mapping[str, Any] | Correlation | Formula
"""A name in the catalogue, a saved fit or its content, a correlation, or a function from a `Film` to the flux."""


def find(model: Model, folder: Path = Path()) -> Correlation:
    """Look a model up, or make a correlation of a saved fit or a function.

    Args:
        model: A name in the catalogue, the path or the content of a saved fit, a `Correlation`, or a function from a
            `Film` to the flux in kg/(m² s).
        folder: The folder to which the path of a saved fit is relative.

    Returns:
        The correlation, with its source, ranges and options.
    """
    if isinstance(model, Correlation):
        return model
    if isinstance(model, Mapping):
        return fitted_correlation(model, "the fitted model")
    if callable(model):
        registered = (entry for entry in CATALOGUE.values() if entry.formula is model)
        name = getattr(model, "__name__", "function")
        return next(registered, None) or Correlation(name, model, options=options_of(model))
    name = str(model).strip()
    if isinstance(model, PathLike) or any(mark in name for mark in "./\\"):
        return read_fit(folder / (model if isinstance(model, PathLike) else name))
    if entry := CATALOGUE.get(name) or CATALOGUE.get(name.lower().replace("-", "_")):
        return entry
    hint = suggestion(name, (name for name, entry in CATALOGUE.items() if not entry.doubtful))
    raise InputError(f"There is no model '{model}'.{hint or ' `evapfmu models` lists them.'}")
