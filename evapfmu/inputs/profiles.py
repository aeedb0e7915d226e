"""A scenario's value that may be a table in time, in position or in both."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from evapfmu import units
from evapfmu.arrays.profile import Profile
from evapfmu.errors import InputError
from evapfmu.inputs.dates import SPREADSHEET_DAYS, Stamps, is_date, parse_times
from evapfmu.inputs.given_tables import as_list, given_table
from evapfmu.inputs.quantities import QUANTITY, quantity
from evapfmu.inputs.spans import warn_of_unused_times
from evapfmu.inputs.table_statistics import mean_statistic, span_statistic
from evapfmu.inputs.table_times import TIME_NAMES, TimeColumns, running_times, since_earliest
from evapfmu.inputs.tables import Array, Table
from evapfmu.inputs.understood import FileReading
from evapfmu.inputs.workbooks import cell_text
from evapfmu.variables import Variable

AXES = {
    "time": Variable(None, units.SECOND, "time", -1e12, 1e12),
    "position": Variable(None, units.METRE, "position", -1e9, 1e9),
}
LATEST_ELAPSED = 1e9
"""Seconds. A table that starts later than this, 32 years, counts them from 1970."""


def _numbers(raw: Any, variable: Variable, depth: int = 0) -> Any:
    items = as_list(raw)
    if isinstance(items, list) and depth < 2:
        return [_numbers(item, variable, depth + 1) for item in items]
    return quantity(raw, variable)


def _axis(raw: Any, variable: Variable) -> Any:
    """Dates count from the first."""
    items = as_list(raw)
    if variable.unit != units.SECOND or not isinstance(items, list) or not items or not is_date(cell_text(items[0])):
        return _numbers(raw, variable)
    times = parse_times(map(cell_text, items), "", lambda row, cause: InputError(f"time {row + 1}: {cause}"))
    return (times - times[0]) / np.timedelta64(1, "s")


def _value_names(variable: Variable) -> tuple[str, ...]:
    return variable.key.rpartition(".")[2], variable.key, *variable.aliases, "value", "values"


def names_for(variable: Variable) -> tuple[str, ...]:
    return (*AXES, *_value_names(variable), *TIME_NAMES, "x")


def seconds_or_dates(table: Table, columns: TimeColumns) -> Array | Stamps:
    if (times := running_times(table, columns)) is not None:
        return times
    column = columns["time"]
    if table.unit(column) or not table.numbers(column).min() > LATEST_ELAPSED:
        seconds = table.checked(column, AXES["time"])
        if not table.unit(column) and SPREADSHEET_DAYS[0] < seconds.min() <= seconds.max() < SPREADSHEET_DAYS[1]:
            advice = "If it is a spreadsheet's count of days, call it 'date'. If not, add [s] to its header."
            table.warnings.append(f"{table.place(column)} is taken in seconds. {advice}")
        return seconds
    return table.stamps(columns)


def profile_in(table: Table, variable: Variable) -> tuple[Profile, FileReading]:
    """One row for each time, each position, or each pair of them."""
    values = table.checked(table.need_values(*_value_names(variable)), variable)
    mean = mean_statistic(_value_names(variable)[0], values, variable.unit)
    axes, statistics = {}, [replace(mean, label=f"the rows' {mean.label}")]
    if columns := table.time_columns():
        axes["time"] = since_earliest(seconds_or_dates(table, columns))
        statistics.insert(0, span_statistic(np.ptp(axes["time"])))
    if (column := table.find("position", "x")) is not None:
        axes["position"] = table.checked(column, AXES["position"])
    if not axes:
        raise InputError(
            f"{table.path} needs a column 'time' or 'position'. It has: {', '.join(table.header[:30])}. "
            'If one of these is meant, map it, as in time = "HEADER".'
        )
    warn_of_unused_times(table)
    return _on_axes(table.path, values, axes), table.reading(statistics)


def _on_axes(path: Path, values: Array, axes: dict[str, Array]) -> Profile:
    if len(axes) == 1:
        ((name, axis),) = axes.items()
        order = np.argsort(axis, kind="stable")
        return Profile(values[order], **{name: axis[order]})
    (times, rows), (positions, columns) = (np.unique(axis, return_inverse=True) for axis in axes.values())
    if len(times) * len(positions) != len(values) or len(set(zip(rows, columns, strict=True))) != len(values):
        raise InputError(
            f"{path} needs exactly one row for each of its {len(times)} times at each of its "
            f"{len(positions)} positions."
        )
    return Profile(values[np.lexsort((columns, rows))].reshape(len(times), -1), time=times, position=positions)


def read_profile(raw: Any, variable: Variable, folder: Path, readings: list[FileReading]) -> Profile | float:
    if isinstance(raw, Profile):
        return raw.in_unit(variable.unit)
    is_name = isinstance(raw, str) and not QUANTITY.fullmatch(raw) and (folder / raw[:255]).is_file()
    if given := given_table(raw, folder, variable.unit, is_name):
        profile, reading = profile_in(given.read(names_for(variable)), variable)
        readings.append(reading)
        return profile
    if isinstance(as_list(raw), list):
        raise InputError("needs the times or positions of its values, as in {time = [0, 3600], values = [2, 1]}")
    if not isinstance(raw, dict):
        return quantity(raw, variable)
    if "values" not in raw or not raw.keys() <= {"values", *AXES} or len(raw) < 2:
        raise InputError("a table has 'values', with 'time', 'position' or both")
    axes = {name: _axis(raw[name], axis) for name, axis in AXES.items() if name in raw}
    return Profile(_numbers(raw["values"], variable), **axes)


def plain_profile(profile: Profile, variable: Variable) -> dict[str, Any]:
    values = np.round(variable.unit.to_typed(profile.values), 10) if variable.unit.typed_in_display else profile.values
    typed = np.char.add(values.astype(str), " %") if variable.unit is units.HUMIDITY and values.min() <= 1 else values
    return {"time": profile.time.tolist(), "position": profile.position.tolist(), "values": typed.tolist()}
