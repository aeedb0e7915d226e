"""Finding the table in a text file, a workbook or an archive, by the names of its columns."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from evapfmu.errors import InputError
from evapfmu.inputs.archives import Member, is_workbook, members
from evapfmu.inputs.cells import Row
from evapfmu.inputs.table_rows import MOST_TITLE_LINES, lines_of, named_in, text_rows
from evapfmu.inputs.text import GZIP, ZIP, decode_any
from evapfmu.inputs.workbooks import Sheet, sheets

MOST_MEGABYTES = 100
SEPARATORS = ",;\t|"
SEPARATOR_NAMES = {",": "CSV", ";": "CSV with semicolons", "\t": "text with tabs", "|": "text with bars"}
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
TEXT_SUFFIXES = (".csv", ".txt", ".tsv", ".dat")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".zip", ".gz")
UNREADABLE = "\ufffd"
"""Stands for each letter of a file whose encoding cannot be told."""


@dataclass(frozen=True)
class Found:
    """The likeliest header of a file or a sheet, and what lies around it."""

    path: Path
    score: int
    """How many of the names it has."""
    rows: Callable[[], Iterator[Row]]
    """From the header on."""
    format: str
    separator: str = ","
    preamble: str = ""
    encoding: str | None = "UTF-8"
    part: str = ""
    """The name of the sheet, or of the file in an archive."""


def in_text(text: str, path: Path, wanted: set[str]) -> Found:
    lines = [line[:20000].rstrip("\n") for line in islice(lines_of(text), MOST_TITLE_LINES)] or [""]
    scores = {
        (index, separator): named_in(titles, wanted) + (len(titles) > 1) / 2
        for index, line in enumerate(lines)
        for separator in SEPARATORS
        for titles in csv.reader([line], delimiter=separator, skipinitialspace=True)
    }
    best = max(int(score) for score in scores.values())
    index = next(index for (index, _), score in scores.items() if int(score) == best)
    separator = max(SEPARATORS, key=lambda separator: scores[index, separator])
    rows = partial(text_rows, text, separator, path, index)
    return Found(path, best, rows, SEPARATOR_NAMES[separator], separator, "\n".join(lines[:index]))


def _in_sheet(sheet: Sheet, path: Path, wanted: set[str]) -> Found:
    head = list(islice(sheet.rows(), MOST_TITLE_LINES))
    scores = [named_in(cells, wanted) for _, cells in head] or [0]
    index = scores.index(max(scores))

    def rows() -> Iterator[Row]:
        """Remarks to the right of the last header belong to no column."""
        return ((line, cells[: len(head[index][1])]) for line, cells in islice(sheet.rows(), index, None))

    def filled_rows() -> Iterator[Row]:
        return (row for row in rows() if any(map(str.strip, row[1])))

    above = "\n".join(",".join(cells) for _, cells in head[:index])
    score = scores[index] if len(head) > index + 1 or len(head) == 1 else min(scores[index], 1)
    return Found(path, score, filled_rows, f"Excel workbook, sheet '{sheet.name}'", preamble=above, part=sheet.name)


def _named(names: Sequence[str], choice: str, path: Path, what: str) -> int:
    for spelling in (str, str.casefold, lambda name: Path(name).name.casefold()):
        for index in (index for index, name in enumerate(names) if spelling(name.strip()) == spelling(choice.strip())):
            return index
    raise InputError(f"{path} has no {what} '{choice[:60]}'. It has: {', '.join(names[:30])}.")


def _best(candidates: Sequence[Found], path: Path, what: str) -> Found:
    """The one with the most names. Another with nearly as many may be the same table for another year or site."""
    best = max(candidates, key=lambda found: found.score)
    rivals = [found for found in candidates if found.score == best.score or found.score > max(2, 0.6 * best.score)]
    if best.score and len(rivals) > 1:
        names = " and ".join(f"'{found.part}'" for found in rivals[:10])
        raise InputError(
            f"{path}: the {what}s {names} each have such a table. Name one as the sheet, or save it alone."
        )
    return best


def _in_workbook(content: bytes, path: Path, wanted: set[str], choice: str) -> Found:
    every = sheets(content, path)
    if not every:
        raise InputError(f"{path} has no sheet of cells.")
    if choice:
        return _in_sheet(every[_named([sheet.name for sheet in every], choice, path, "sheet")], path, wanted)
    shown = [sheet for sheet in every if not sheet.hidden] or every
    return _best([_in_sheet(sheet, path, wanted) for sheet in shown], path, "sheet")


def _preview(member: Member, wanted: set[str]) -> Found:
    """Enough of a file in an archive to see whether it has the table."""
    head = member.head(200_000)
    try:
        content = member.read(MOST_MEGABYTES) if head.startswith(ZIP) else head[: head.rfind(b"\n") + 1] or head
        score = _in_file(content, member.path, wanted, "").score
    except InputError:  # not a table, such as the picture or the manual that came with it
        score = 0
    return Found(member.path, score, lambda: iter(()), "", part=member.name)


def _in_file(content: bytes, path: Path, wanted: set[str], choice: str) -> Found:
    if is_workbook(content, path):
        return _in_workbook(content, path, wanted, choice)
    if choice:
        raise InputError(f"{path} is not a workbook, so it has no sheet '{choice[:60]}'.")
    text, encoding = decode_any(content, path)
    text = text if encoding else re.sub(r"(?!°[CF]\b|(?<=m)[²³])[^\x00-\x7f]", UNREADABLE, text)
    return replace(in_text(text, path, wanted), encoding=encoding)


def in_content(content: bytes, path: Path, wanted: set[str], choice: str = "") -> Found:
    """`choice` names a sheet, or a file in a zip of several."""
    packed = members(content, path)
    if not packed:
        return _in_file(content, path, wanted, choice)
    names = [member.name for member in packed]
    if choice and (len(packed) > 1 or choice == names[0]):
        packed, choice = [packed[_named(names, choice, path, "file")]], ""
    elif len(packed) > 1:
        packed = [packed[names.index(_best([_preview(member, wanted) for member in packed], path, "file").part)]]
    found = _in_file(packed[0].read(MOST_MEGABYTES), packed[0].path, wanted, choice)
    return replace(found, format=f"{'gzipped' if content.startswith(GZIP) else 'zipped'} {found.format}")
