"""The times and positions of a profile, from numbers, quantities, spans of time, dates or an object's labels."""

import datetime
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from evapfmu import units
from evapfmu.arrays import Array, Labels, labels_of, si_array
from evapfmu.conversion import has_unit
from evapfmu.errors import InputError

UNITS = {"time": units.SECOND, "position": units.METRE}
NAMES = {"time": "time", "t": "time", "position": "position", "x": "position"}
"""What an index or a dimension of plain numbers may be called."""


class Axis(NamedTuple):
    points: Array
    """Seconds or metres, which never fall."""
    start: Any = None
    """For dates: the pandas Timestamp of the first, from which the seconds count."""


def _are_dates(points: Any) -> bool:
    kind = getattr(getattr(points, "dtype", None), "kind", "O")
    first = next(iter(points), None) if kind == "O" and np.iterable(points) else None
    return kind == "M" or isinstance(first, datetime.date | np.datetime64)


def _from_dates(points: Any) -> Axis:
    import pandas as pd

    try:
        zoned = {getattr(point, "tzinfo", None) is not None for point in points} if isinstance(points, list) else set()
        dates = pd.DatetimeIndex(pd.to_datetime(points, utc=True) if zoned == {True} else points)
    except (TypeError, ValueError):
        raise InputError("time must be a list of dates, either all with a time zone or all without") from None
    start = dates.min()
    return Axis(np.array((dates - start).total_seconds() if len(dates) else []), start)


def axis(name: str, points: Any) -> Axis:
    """The axis "time" or "position". Left out, it is a single 0."""
    if points is None:
        return Axis(np.zeros(1))
    dated = name == "time" and _are_dates(points)
    found = _from_dates(points) if dated else Axis(si_array(name, points, UNITS[name]))
    numbers = found.points
    if numbers.ndim != 1 or not numbers.size:
        raise InputError(f"{name} must be a list of finite numbers")
    for index in np.flatnonzero(~np.isfinite(numbers)):
        raise InputError(f"{name} must be a list of finite numbers, but {name}[{index}] is missing or infinite")
    for index in np.flatnonzero(np.diff(numbers) < 0):
        before, after = (str(list(points)[at]) if dated else f"{numbers[at]:g}" for at in (index, index + 1))
        raise InputError(f"{name} must not fall, but {after} follows {before}")
    return found


def _labels_along(labels: Labels, dimension: Hashable) -> Any:
    """With xarray, the coordinate and not its index, since only that has the unit."""
    if dimension not in labels.indexes:
        return None
    index = labels.indexes[dimension]
    if labels.template is not None and labels.template[dimension].attrs.get("units") and not _are_dates(index):
        return labels.template[dimension]
    return index.array.quantity if hasattr(index.dtype, "units") else index


def _has_unit_of(name: str, points: Any) -> bool:
    try:
        return has_unit(points) and si_array(name, points, UNITS[name]) is not None
    except InputError:
        return False


def _meaning(labels: Labels, dimension: Hashable) -> str | None:
    """Whether a dimension is the time or the position, if its labels or its name tell."""
    if (points := _labels_along(labels, dimension)) is not None:
        if _are_dates(points):
            return "time"
        if by_unit := [name for name in UNITS if _has_unit_of(name, points)]:
            return by_unit[0]
    called = labels.indexes[dimension].name if labels.template is None else dimension
    return NAMES.get(str(called).strip().lower())


def measured_axes(values: Any) -> dict[Hashable, tuple[str, Array]]:
    """Each dimension whose labels are numbers with a unit, as "time" in seconds or "position" in metres."""
    if (labels := labels_of(values)) is None:
        return {}
    axes = {}
    for dimension in labels.sizes:
        points = _labels_along(labels, dimension)
        if has_unit(points) and getattr(getattr(points, "dtype", None), "kind", "") not in ("m", "M"):
            name = _meaning(labels, dimension) or "time"
            axes[dimension] = name, si_array(name, points, UNITS[name])
    return axes


def axes_of(labels: Labels, given: dict[str, Any]) -> dict[str, Any]:
    """The points of each dimension of labelled values, in their order, under "time" and "position".

    An axis that is `given` takes the place of the labels.
    """
    meanings = [_meaning(labels, dimension) for dimension in labels.sizes]
    if len(meanings) == 1 and len(given) == 1:
        meanings = list(given)
    elif len(meanings) == 2 and (any(meanings) or len(given) == 2):
        left = iter(name for name in UNITS if name not in meanings)
        meanings = [meaning or next(left) for meaning in meanings]
    if None in meanings or len(set(meanings)) < len(meanings):
        raise InputError(
            "its labels do not say whether they are times or positions. Use dates or spans of time, name them "
            "'time' (seconds) or 'position' (metres), or write Profile(values, time=...)"
        )
    axes = {
        str(meaning): given.get(str(meaning), _labels_along(labels, dimension))
        for meaning, dimension in zip(meanings, labels.sizes, strict=True)
    }
    for name in (name for name, points in axes.items() if points is None):
        raise InputError(f"its dimension for the {name} has no coordinate")
    for name, dimension in zip(axes, labels.sizes, strict=True):
        own, index = labels_of(given.get(name)), labels.indexes.get(dimension)
        if own and index is not None and not all(index.equals(other) for other in own.indexes.values()):
            raise InputError(f"values and {name} have different labels. Take both from one table")
    return axes | given
