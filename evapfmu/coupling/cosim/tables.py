"""A user's table as a source: columns of numbers against the FMUs' time, or against dates."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from evapfmu import units
from evapfmu.coupling.cosim.clock import SECOND, Clock, Start
from evapfmu.coupling.cosim.series import Curve, Series, Site
from evapfmu.coupling.cosim.unit_definitions import definition, known_unit
from evapfmu.errors import InputError, suggestion
from evapfmu.fmi.simulation import Array
from evapfmu.inputs import documents
from evapfmu.inputs.column_map import simple
from evapfmu.inputs.dates import Stamps
from evapfmu.inputs.documents import Document
from evapfmu.inputs.given_tables import FILE_KEYS, given_table
from evapfmu.inputs.profiles import seconds_or_dates
from evapfmu.inputs.quantities import quantity
from evapfmu.inputs.table_statistics import span_statistic
from evapfmu.inputs.table_times import TIME_NAMES
from evapfmu.inputs.tables import Table
from evapfmu.inputs.understood import FileReading, Statistic
from evapfmu.physics.constants import HOUR
from evapfmu.units import Unit
from evapfmu.variables import Variable

TABLE_KEYS = (*FILE_KEYS, "units", "relative", "between_rows", "repeat")
BETWEEN_ROWS = {"linear": "joined by straight lines", "hold": "held until the next row"}
PERIOD = Variable(None, units.SECOND, "", 1e-9, 1e10)
LEAST_OF_PERIOD = 0.02
"""Rows that cover less of it were probably timed in hours or minutes."""
LONGEST_GAP, EVEN_SHARE = 3.0, 0.7
"""Rows are missing where they lie so many times further apart than such a share of them does."""
MISSING_CODES = (-999, -999.9, -9999, -99999, 9999, 99999)


@dataclass
class UserTable:
    name: str
    table: Table
    declared: dict[str, Unit]
    """By the simple name of a column."""
    relative: set[str]
    between_rows: str
    period: float | None
    clock: Clock
    site: Site
    notes: list[str] = field(default_factory=list)
    _statistics: dict[int, Statistic] = field(default_factory=dict)

    @classmethod
    def read(cls, name: str, keys: Document, folder: Path, columns: list[str], clock: Clock, site: Site) -> "UserTable":
        """`columns` are the words that may name one, by which its header is told from a title above it."""
        between_rows = str(keys.get("between_rows", "linear")).strip().lower()
        if between_rows not in BETWEEN_ROWS:
            raise InputError(f"between_rows cannot be '{between_rows}'.{suggestion(between_rows, BETWEEN_ROWS)}")
        if not isinstance(keys.get("units", {}), dict):
            raise InputError('units must be a table, such as {load = "kW"}')
        declared = {column: known_unit(text) for column, text in documents.leaves(keys.get("units", {}))}
        given = given_table({"file": None} | {key: keys[key] for key in FILE_KEYS if key in keys}, folder, units.ONE)
        assert given, "it has the key file"
        table = given.read([*TIME_NAMES, *columns, *declared])
        relative = [str(column) for column in documents.listed(keys, "relative")]
        for column in (*declared, *relative):
            table.need(column)
        period = quantity(keys["repeat"], PERIOD) if "repeat" in keys else None
        by_simple_name = {simple(column): unit for column, unit in declared.items()}
        return cls(name, table, by_simple_name, set(map(simple, relative)), between_rows, period, clock, site)

    def _since_start(self, stamps: Stamps) -> Array:
        """Unless the start has a year, it is the first such day of the year that the table holds."""
        start = self.site.start or Start(0.0, self.site.whole_weather.start)
        dates = stamps.on_clock(self.site.whole_weather.location.utc_offset)
        moment = start.moment.astype("datetime64[s]")
        if not start.has_year and not self.period:
            first, last = (date.astype("datetime64[s]").item().year for date in (dates[0], dates[-1]))
            month = moment.astype("datetime64[M]")
            years = np.arange(first, last + 1) - moment.item().year
            moments = (month + 12 * years).astype("datetime64[s]") + (moment - month)
            moment = next(iter(moments[moments >= dates[0]]), moments[0])
        self.notes.append(f"{self.table.path.name}: the run starts at its {str(moment).replace('T', ' ')}.")
        return (dates - moment) / SECOND

    @cached_property
    def _times(self) -> Array:
        """Of the rows, since the start."""
        table, columns = self.table, self.table.need_time()
        times, column = seconds_or_dates(table, columns), next(iter(columns.values()))
        is_bare = table.uses[column].assumed
        times = self._since_start(times) if isinstance(times, Stamps) else times - self.clock.start
        for row in np.flatnonzero(np.diff(times) < 0) + 1:
            raise table.fail(row, column, "its time is earlier than that of the row above")
        if times[0] == times[-1]:
            raise InputError(f"{table.path} needs rows at two times or more")
        if self.period and is_bare and times[-1] - times[0] < LEAST_OF_PERIOD * self.period:
            raise InputError(
                f"{table.place(column)}: as seconds, the rows cover next to nothing of their repeat. Add the unit to "
                "the header, as in 'time [h]'"
            )
        self._warn_of_gaps(times)
        self.notes.append(f"{table.path.name}: values are {BETWEEN_ROWS[self.between_rows]} (between_rows).")
        return times

    def _warn_of_gaps(self, times: Array) -> None:
        """In a log, whose rows are mostly evenly spaced."""
        lengths = np.diff(times)
        usual = np.median(lengths[lengths > 0])
        is_in_run = (times[1:] > 0) & (times[:-1] < self.clock.duration) | bool(self.period)
        gaps = np.flatnonzero((lengths > LONGEST_GAP * usual) & is_in_run)
        if len(gaps) and np.isclose(lengths, usual, rtol=0.1).mean() >= EVEN_SHARE:
            self.table.warnings.append(
                f"{self.table.path.name}: rows are missing in {len(gaps)} place{'s' * (len(gaps) > 1)} of the run, "
                f"first for {lengths[gaps[0]] / HOUR:.3g} h after line {self.table.lines[gaps[0]]}. Values there are "
                f"{BETWEEN_ROWS[self.between_rows]}; if they should be zero, add rows that say so."
            )

    def _check_values(self, column: int, values: Array, unit: Unit | None) -> None:
        table, defined = self.table, definition(unit) if unit and not unit.difference else None
        for row in np.flatnonzero(~np.isfinite(values)):
            raise table.fail(row, column, "the cell is empty" if np.isnan(values[row]) else "it is infinite")
        if defined and defined.is_temperature:
            for row in np.flatnonzero(defined.factor * values + defined.offset < 0):
                cause = "is below absolute zero. If the column holds differences, list it under relative"
                raise table.fail(row, column, f"{values[row]:g} {cause}")
        is_code = np.isin(values, MISSING_CODES)
        if is_code.any() and np.abs(values[is_code]).min() > 2 * np.abs(values[~is_code]).max(initial=0.0):
            row = is_code.argmax()
            table.warnings.append(
                f"{table.place(column)}, line {table.lines[row]}: {values[row]:g} looks like a code for a missing "
                "value, and is taken as a number."
            )

    def _curve(self, values: Array) -> Curve:
        times, holds, path = self._times, self.between_rows == "hold", self.table.path
        if self.period:
            if times[-1] - times[0] > self.period:
                raise InputError(f"{path} spans {times[-1] - times[0]:.9g} s, which is more than its repeat")
            times = np.append(times, times[0] + self.period)
            return (
                Curve.of_steps(times, values, self.period)
                if holds
                else Curve(times, np.append(values, values[0]), self.period)
            )
        if holds:  # the last row holds as long as the one before it
            times = np.append(times, 2 * times[-1] - times[times < times[-1]][-1])
        slack, start = 1e-9 * self.clock.duration, self.clock.start
        if times[0] > slack or times[-1] < self.clock.duration - slack:
            message = (
                f"{path} covers t = {start + times[0]:.9g} to {start + times[-1]:.9g} s, and the run needs {start:.9g} "
                f'to {start + self.clock.duration:.9g} s. Add rows, change start or duration, or set repeat = "1 d".'
            )
            raise InputError(" ".join([message, *self.table.warnings]))
        return Curve.of_steps(times, values) if holds else Curve(times, values)

    def series(self, name: str) -> Series:
        table, column = self.table, self.table.need(name)
        stated = table.stated_unit(column)
        try:
            unit = self.declared.get(simple(name)) or (known_unit(stated) if stated else None)
        except InputError as error:
            raise InputError(f"{table.place(column)}: {error}. Give its unit under units") from None
        unit = replace(unit, difference=True) if unit and simple(name) in self.relative else unit
        self._check_values(column, values := table.numbers(column), unit)
        label = unit.name if unit else ""
        table.use(column, f"{self.name}.{name}", label)
        self._statistics[column] = Statistic(f"mean_{name}", f"the rows' mean {name}", float(values.mean()), label)
        return Series(self.name, name, unit, self._curve(values))

    @property
    def reading(self) -> FileReading:
        return self.table.reading([span_statistic(np.ptp(self._times)), *self._statistics.values()])
