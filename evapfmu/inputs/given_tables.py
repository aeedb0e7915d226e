"""The ways in which a scenario's value may be a table: a file's name, `{file = ...}`, or an object of pandas."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from evapfmu.arrays import si_array
from evapfmu.arrays.axes import UNITS, measured_axes
from evapfmu.conversion import has_unit
from evapfmu.errors import InputError, suggestion
from evapfmu.inputs.column_map import ColumnMap
from evapfmu.inputs.frames import is_frame
from evapfmu.inputs.table_sources import TABLE_SUFFIXES
from evapfmu.inputs.tables import Source, Table, read_table
from evapfmu.units import Unit

FILE_KEYS = ("file", "columns", "date_order", "sheet")


@dataclass(frozen=True)
class GivenTable:
    source: Source
    mapping: ColumnMap = field(default_factory=ColumnMap)

    def read(self, names: Iterable[str]) -> Table:
        return read_table(self.source, names, self.mapping)


def _as_series(array: Any, unit: Unit) -> Any:
    """A DataArray with the units of its values and of its coordinates in the names."""
    axes = measured_axes(array)
    values = array.copy(data=si_array("its values", array, unit), deep=False).drop_vars(list(axes))
    values = values.assign_coords({dimension: points for dimension, (_, points) in axes.items()})
    series = values.to_series().rename(f"value [{unit.name}]" if has_unit(array) else "value")
    titles = {dimension: f"{name} [{UNITS[name].name}]" for dimension, (name, _) in axes.items()}
    return series.rename_axis([titles.get(name, name) for name in series.index.names])


def given_table(raw: Any, folder: Path, unit: Unit, any_text: bool = False) -> GivenTable | None:
    """None if the value is not a table. Text names a file if it ends like one, or if `any_text` does."""
    if isinstance(raw, Mapping) and raw.keys() & set(FILE_KEYS):
        for key in raw.keys() - set(FILE_KEYS):
            raise InputError(f"beside a file, there is no '{key}'.{suggestion(str(key), FILE_KEYS)}")
        table = None if isinstance(raw.get("file"), Mapping) else given_table(raw.get("file"), folder, unit, True)
        if table is None:
            raise InputError('needs the name of its file, as in {file = "table.csv", columns = {time = "Zeit"}}')
        return GivenTable(
            table.source, ColumnMap.of(raw.get("columns"), raw.get("date_order", ""), raw.get("sheet", ""))
        )
    if isinstance(raw, PathLike) or (isinstance(raw, str) and (any_text or raw.lower().endswith(TABLE_SUFFIXES))):
        return GivenTable(folder / Path(raw).expanduser())
    if hasattr(raw, "dims") and raw.ndim:  # xarray
        return GivenTable(_as_series(raw, unit))
    return GivenTable(raw) if is_frame(raw) else None


def as_list(raw: Any) -> Any:
    """An array, a tuple or an index as a list. Quantities, dates and spans of time stay what they are."""
    if isinstance(raw, np.ndarray) and raw.dtype.kind not in "mM":
        return raw.tolist()
    return list(raw) if isinstance(raw, tuple | range) or len(getattr(raw, "shape", ())) else raw
