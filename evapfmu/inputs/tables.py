"""Tables of numbers and dates, as spreadsheets, loggers and pandas hold them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from evapfmu.errors import InputError
from evapfmu.inputs.cells import JOINT, Cells, Row, number, plain_numbers
from evapfmu.inputs.column_map import ColumnMap, Columns, simple, spellings, split_title
from evapfmu.inputs.dates import Stamps, Times
from evapfmu.inputs.frames import frame_rows, is_frame
from evapfmu.inputs.plausibility import unusual_column
from evapfmu.inputs.quantities import conversion
from evapfmu.inputs.table_rows import Body, text_rows
from evapfmu.inputs.table_sources import MOST_MEGABYTES, SEPARATORS, UNREADABLE, Found, in_content, in_text
from evapfmu.inputs.table_times import TIME_ALIASES, TIME_NAMES, TimeColumns, read_stamps, time_columns
from evapfmu.inputs.table_totals import ends_in_totals
from evapfmu.inputs.text import read_bytes
from evapfmu.inputs.understood import ColumnUse, FileReading, Statistic
from evapfmu.variables import Variable

__all__ = [
    "MOST_MEGABYTES", "SEPARATORS", "TIME_NAMES", "Rows", "Source", "Table",
    "content_table", "parse_table", "read_table", "split_rows",
]  # fmt: skip

Rows = list[Row]
Source = str | PathLike[str] | Any
"""The path of a table, or a pandas DataFrame or Series."""
Array = NDArray[np.float64]
ENCODING_ADVICE = "the file's encoding cannot be told. Save it as UTF-8, which Excel calls 'CSV UTF-8'"


def split_rows(text: str, separator: str, path: Path) -> Rows:
    """The rows that are not empty."""
    return list(text_rows(text, separator, path))


@dataclass(eq=False)
class Table:
    """Its columns are given by their number. It remembers what is made of them, for `reading`."""

    path: Path
    header: Sequence[str]
    store: Cells
    separator: str = ","
    preamble: str = ""
    """The text above the header."""
    subheaders: Sequence[Sequence[str]] = ()
    """The rows between the header and the data, such as a logger's units and its 'Avg' or 'Tot'."""
    mapping: ColumnMap = field(default_factory=ColumnMap)
    format: str = "CSV"
    encoding: str | None = "UTF-8"
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    meanings: dict[int, str] = field(default_factory=dict)
    """The name under which each column was found."""
    uses: dict[int, ColumnUse] = field(default_factory=dict)

    @classmethod
    def of_rows(cls, path: Path, header: Sequence[str], rows: Iterable[Row], separator: str = ",") -> "Table":
        """For a format that has no row of headers."""
        return cls(path, header, Cells.of(rows, len(header)), separator)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def lines(self) -> NDArray[np.int64]:
        """The number in the file of each row's line."""
        return self.store.lines

    def place(self, column: int) -> str:
        return f"{self.path}, column '{self.header[column].strip()}'"

    def fail(self, row: SupportsIndex, column: int, cause: str) -> InputError:
        line = self.lines[row.__index__()]
        return InputError(f"{self.path}, line {line}, column '{self.header[column].strip()}': {cause}.")

    def _lacks(self, name: str, hint: str = "") -> InputError:
        titles = ", ".join(title.strip() for title in self.header[:30])
        hint = f" Some are unreadable, as {ENCODING_ADVICE}." if UNREADABLE in titles else hint
        return InputError(f"{self.path} has no column '{name}'. It has: {titles}.{hint}")

    def _titled(self, title: str) -> tuple[int, str]:
        """The column that a mapping means, and the unit that the mapping adds to it."""
        name, unit = split_title(title)
        for fits, added in (
            (lambda own: own.strip() == title, ""),
            (lambda own: name in (own.strip(), split_title(own)[0]), unit),
            (lambda own: bool(simple(title)) and simple(own) == simple(title), unit),
            (lambda own: simple(name) in spellings(own), unit),
        ):
            found = [index for index, own in enumerate(self.header) if fits(own)]
            if len(found) > 1:
                raise InputError(f"{self.path}: more than one column is called '{name}'.")
            if found:
                return found[0], added
        raise self._lacks(name)

    @cached_property
    def _mapped(self) -> dict[str, tuple[int | None, str]]:
        """By our simple name. A mapping of only a unit, such as '[kW]', is for the column that has our name."""
        return {
            simple(name): self._titled(title if split_title(title)[0] else f"{name} {title}") if title else (None, "")
            for name, title in self.mapping.titles
        }

    def is_mapped(self, *names: str) -> bool:
        return any(simple(name) in self._mapped for name in names)

    def candidates(self, *names: str) -> list[int]:
        """The column that is mapped to one of these names, or else all that have one and are not mapped to another."""
        wanted = {simple(name) for name in names}
        if self.is_mapped(*names):
            return sorted(
                {column for name, (column, _) in self._mapped.items() if name in wanted and column is not None}
            )
        taken = {column for column, _ in self._mapped.values()}
        return [index for index, title in enumerate(self.header) if wanted & spellings(title) and index not in taken]

    def find(self, *names: str) -> int | None:
        """The one column with any of these names, with or without a unit in brackets. The first name is ours."""
        found = self.candidates(*names)
        titles = [self.header[index].strip() for index in found]
        if len(set(titles)) < len(titles):
            raise InputError(f"{self.path}: more than one column is called '{max(titles, key=titles.count)}'.")
        if len(found) > 1:
            raise InputError(
                f"{self.path}: the columns {' and '.join(map(repr, titles[:10]))} both give {names[0]}. "
                f'Keep one, or say which is meant by mapping it, as in {names[0]} = "{titles[0]}".'
            )
        if found:
            self.meanings[found[0]] = names[0]
        return found[0] if found else None

    def with_time_aliases(self) -> "Table":
        """The same table, with a date and a time in another language mapped to ours."""
        found = [
            (part, self.header[columns[0]].strip())
            for part, aliases in TIME_ALIASES.items()
            if not (self.is_mapped(part) or self.candidates(part)) and len(columns := self.candidates(*aliases)) == 1
        ]
        return replace(self, mapping=replace(self.mapping, titles=(*self.mapping.titles, *found))) if found else self

    def need(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            raise self._lacks(names[0], f' If one of these is meant, map it, as in {names[0]} = "HEADER".')
        return column

    def need_values(self, *names: str) -> int:
        """As `need`, but the values of a Series may have any name."""
        if self.format == "Series" and self.find(*names) is None:
            self.meanings[len(self.header) - 1] = names[0]
            return len(self.header) - 1
        return self.need(*names)

    def unit(self, column: int) -> str:
        """The one in the mapping, or else in the header."""
        mapped = (unit for index, unit in self._mapped.values() if index == column and unit)
        return next(mapped, split_title(self.header[column])[1])

    def stated_unit(self, column: int) -> str:
        """As `unit`, or else a per cent sign in the cells."""
        return self.unit(column) or ("%" if self.store.holds(column, "%") else "")

    def use(self, column: int, meaning: str = "", unit: str = "", assumed: bool = False) -> None:
        """Record what was made of a column. `converted`, `labels` and `stamps` do so themselves."""
        title = self.header[column].strip()
        self.uses[column] = ColumnUse(title, meaning or self.meanings.get(column, title), unit, assumed)

    def cells(self, column: int) -> list[str]:
        return list(self.store.each(column))

    def first(self, column: int) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.store.each(column)), "")

    def labels(self, column: int) -> list[str]:
        """A column of names."""
        cells = self.cells(column)
        for row in (row for row, cell in enumerate(cells) if UNREADABLE in cell and self.encoding is None):
            raise self.fail(row, column, f"this name is unreadable, as {ENCODING_ADVICE}")
        self.use(column)
        return cells

    @cached_property
    def decimal_mark(self) -> str | None:
        """What the table's unmistakable numbers use, if it has any."""
        return self.store.decimal_mark()

    def numbers(self, column: int) -> Array:
        """A column as it is written, with NaN for blanks."""
        parts = [np.empty(0)]
        for block in self.store.columns[column]:
            values = plain_numbers(block, self.decimal_mark, self.separator)
            if values is None:
                cells, known = block.split(JOINT), {}
                for cell in dict.fromkeys(cells):
                    try:
                        known[cell] = number(cell, self.decimal_mark, self.separator)
                    except ValueError as error:
                        raise self.fail(sum(map(len, parts)) + cells.index(cell), column, str(error)) from None
                values = np.array([known[cell] for cell in cells])
            parts.append(values)
        return np.concatenate(parts)

    def converted(self, column: int, variable: Variable, unit: str = "") -> Array:
        """A column in SI units, with a warning if its values are unusual.

        It is in `unit`, or else the one in its mapping, header or cells. Failing those, the scenario's convention is
        assumed.
        """
        stated = unit or self.stated_unit(column)
        taken = stated or variable.unit.typed
        try:
            factor, offset = conversion(taken, variable.unit)
        except InputError as error:
            raise InputError(f"{self.place(column)}: {error}.") from None
        values = self.numbers(column) * factor + offset
        self.use(column, unit="" if taken == "1" and not stated else taken, assumed=not stated and taken != "1")
        warning = unusual_column(self.place(column), values, variable, bool(stated))
        if warning and warning not in self.warnings:
            self.warnings.append(warning)
        return values

    def checked(self, column: int, variable: Variable) -> Array:
        """A column in SI units with no blank and no impossible value."""
        values = self.converted(column, variable)
        for row in np.flatnonzero(~((values >= variable.low) & (values <= variable.high))):
            raise self.fail(
                row, column, "the cell is empty" if np.isnan(values[row]) else f"it {variable.problem(values[row])}"
            )
        return values

    def time_columns(self, names: tuple[str, ...] = TIME_NAMES) -> dict[str, int]:
        """The columns that hold the rows' time, by their part of it; none if there is no time."""
        return time_columns(self, names)

    def need_time(self, names: tuple[str, ...] = TIME_NAMES) -> dict[str, int]:
        return self.time_columns(names) or {"time": self.need(*names)}

    def stamps(self, columns: TimeColumns | int | None = None, order: str = "", spans: bool = False) -> Stamps:
        """The times in these columns, or in `time_columns`, with the offsets from UTC that they carry.

        Unless `spans` are asked for, a span counts as its end. The mapping's date order goes before `order`.
        """
        parts = self.need_time() if columns is None else {"time": columns} if isinstance(columns, int) else columns
        stamps = read_stamps(self, parts, self.mapping.date_order or order, spans)
        for part, column in parts.items():
            self.use(column, "" if isinstance(columns, int) else part, stamps.description)
        return stamps if spans or stamps.ends is None else replace(stamps, times=stamps.ends, ends=None)

    def times(self, columns: TimeColumns | int | None = None, order: str = "") -> Times:
        """As `stamps`, on the clock of the first row."""
        return self.stamps(columns, order).on_clock()

    def left_out(self) -> list[int]:
        """The columns that nothing has been made of, unless they have neither a header nor a cell."""
        unused = (column for column in range(len(self.header)) if column not in self.uses)
        return [column for column in unused if self.header[column].strip() or self.first(column)]

    def reading(self, statistics: Sequence[Statistic] = ()) -> FileReading:
        """What has been made of the table so far."""
        commas = f" {'and' if ' with ' in self.format else 'with'} decimal commas" if self.decimal_mark == "," else ""
        encoding = "" if self.encoding == "UTF-8" else f", in {self.encoding or 'an unknown encoding'}"
        return FileReading(
            str(self.path),
            self.format + commas + encoding,
            len(self),
            tuple(self.uses[column] for column in sorted(self.uses)),
            tuple(self.header[column].strip() or f"column {column + 1}" for column in self.left_out()),
            tuple(statistics),
            tuple(self.notes),
            tuple(self.warnings),
        )


def _table(found: Found, names: Sequence[str], mapping: ColumnMap) -> Table:
    path = found.path
    if not found.score:
        expected = ", ".join([title for _, title in mapping.titles if title] or list(dict.fromkeys(names))[:8])
        hint = "Map other headers to these" if found.encoding else f"Also, {ENCODING_ADVICE}"
        raise InputError(
            f"{path}: none of its first lines names the columns. Expected names such as: {expected}."
            + ("" if mapping.titles and found.encoding else f" {hint}.")
        )
    rows = found.rows()
    body = Body(path, next(rows)[1], rows, found.separator)
    store = Cells.of(body, len(body.titles))
    if not len(store.lines):
        raise InputError(f"{path} has a header but no rows.")
    table = Table(
        path, body.header, store, found.separator, found.preamble, body.subheaders, mapping, found.format,
        found.encoding, body.notes,
    )  # fmt: skip
    if ends_in_totals(table):
        table.notes.append(
            f"{path}, line {table.lines[-1]}: left out, as it holds the sums or means of the rows above."
        )
        table.store = store.without_last()
    return table


def _prepared(names: Iterable[str], columns: Columns | ColumnMap | None, place: object) -> tuple[list[str], ColumnMap]:
    names, mapping = list(names), ColumnMap.of(columns)
    mapping.check(names, place)
    return [*names, *(chain(*TIME_ALIASES.values()) if "time" in names else ())], mapping


def parse_table(text: str, path: Path, names: Iterable[str], columns: Columns | ColumnMap | None = None) -> Table:
    """The table under the line that holds the most of these column names. Titles above it are passed over."""
    names, mapping = _prepared(names, columns, path)
    return _table(in_text(text, path, mapping.wanted(names)), names, mapping)


def content_table(
    content: bytes, path: Path, names: Iterable[str], columns: Columns | ColumnMap | None = None
) -> Table:
    """As `read_table`, for a file that has been read."""
    names, mapping = _prepared(names, columns, path)
    return _table(in_content(content, path, mapping.wanted(names), mapping.sheet), names, mapping)


def read_table(source: Source, names: Iterable[str], columns: Columns | ColumnMap | None = None) -> Table:
    """The table in a text file, a workbook, a zip or gzip of one, a DataFrame or a Series.

    `names` are all that the reader may look for. `columns` maps them to other headers; `ColumnMap.of` adds the order
    of dates and the sheet.
    """
    if isinstance(source, str | PathLike):
        path = Path(source)
        names, mapping = _prepared(names, columns, path)
        found = in_content(read_bytes(path, MOST_MEGABYTES), path, mapping.wanted(names), mapping.sheet)
    elif is_frame(source):
        path = Path("the table")
        names, mapping = _prepared(names, columns, path)
        header, rows = frame_rows(source)
        if not header:
            raise InputError(f"{path} has no columns.")
        found = Found(path, 1, lambda: chain([(1, header)], rows), type(source).__name__)
    else:
        raise InputError(f"A table must be the path of a file or a DataFrame, not {type(source).__name__}.")
    table = _table(found, names, mapping)
    return table if table.candidates(*TIME_NAMES) else table.with_time_aliases()
