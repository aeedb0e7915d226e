"""Telling a weather file's format from its content, and finding the weather in an archive."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from evapfmu.errors import InputError, suggestion
from evapfmu.inputs.archives import Member, members
from evapfmu.inputs.column_map import TIME_PARTS, ColumnMap
from evapfmu.inputs.tables import MOST_MEGABYTES, TIME_NAMES, Table, content_table, parse_table
from evapfmu.inputs.text import GZIP, ZIP, decode
from evapfmu.inputs.weather_columns import COLUMNS, Remark
from evapfmu.inputs.weather_files import dwd, epw, noaa, nrel, open_meteo, pvgis
from evapfmu.inputs.weather_files.headers import NAMES
from evapfmu.inputs.weather_files.logger import read_logger
from evapfmu.inputs.weather_files.parsed import Parsed

HEAD = 20_000
"""The bytes in which a format must show itself."""
SERVICES_FIELDS = (*nrel.TMY3_FIELDS, *nrel.NSRDB_FIELDS, *pvgis.FIELDS, *open_meteo.FIELDS, *noaa.FIELDS)
TITLES = (
    "time",
    *COLUMNS,
    *TIME_NAMES,
    *TIME_PARTS,
    "MESS_DATUM",
    *(title for ranks in NAMES.values() for rank in ranks for title in rank.split()),
    *(field.title for field in SERVICES_FIELDS),
)
"""The row that has the most of these is a table's header."""

FIXED_FORMATS: tuple[tuple[str, Callable[[str, Path], Parsed]], ...] = (
    (epw.FIRST_LINE + r"(?s:.*)^\W*(DESIGN CONDITIONS|DATA PERIODS|\d{4}\1\d\d?\1\d\d?\1\d\d?\1)", epw.read_epw),
    (r"\A\s*#1", epw.read_mos),
    (nrel.TMY2_HEADER, nrel.read_tmy2),
    (dwd.TRY_HEADER, dwd.read_try),
)
"""Formats whose columns have fixed places, each with what its first lines hold."""
WRAPPED_TABLES: tuple[tuple[str, Callable[[str, Path, ColumnMap], Table], Callable[[Table], Parsed]], ...] = (
    (r'\A\s*\{(?s:.*)"(radiation_db|months_selected)"', pvgis.json_table, pvgis.read_pvgis),
    (r'\A\s*[\[{](?s:.*)"utc_offset_seconds"', open_meteo.json_table, open_meteo.read_open_meteo),
)
"""JSON, each with what makes a table of it and what reads that."""
TRIMMED_TABLES = ((pvgis.FIRST_LINE, pvgis.without_legend), ("utc_offset_seconds", open_meteo.hourly_part))
"""Text that has more below its table, each with what cuts that off."""
TABLE_FORMATS: tuple[tuple[Callable[[Table], bool], Callable[[Table], Parsed]], ...] = (
    (nrel.is_tmy3, nrel.read_tmy3),
    (nrel.is_nsrdb, nrel.read_nsrdb),
    (pvgis.is_pvgis, pvgis.read_pvgis),
    (open_meteo.is_open_meteo, open_meteo.read_open_meteo),
    (noaa.is_lcd, noaa.read_lcd),
    (dwd.is_observed, dwd.read_observed),
)
"""Tables, which may be saved in any way that `tables` reads. Any other is a logger's."""


def _head(content: bytes, path: Path) -> str:
    try:
        return decode(content[:HEAD], path)
    except InputError:  # a workbook, or no text at all
        return ""


def _read_table(table: Table) -> Parsed:
    return next((read for fits, read in TABLE_FORMATS if fits(table)), read_logger)(table)


def _read_file(content: bytes, path: Path, mapping: ColumnMap) -> Parsed:
    head = _head(content, path)
    for pattern, read in FIXED_FORMATS:
        if re.search(pattern, head):
            parsed = read(decode(content, path), path)
            unused = Remark(
                "its format fixes its columns, so weather.columns and date_order have no effect.", "", "warning"
            )
            return parsed.with_remarks(unused) if mapping.titles or mapping.date_order else parsed
    if path.suffix.lower() == ".epw":
        has_location = re.search(epw.FIRST_LINE, head)
        cause = (
            " has a header but no rows of weather." if has_location else ", line 1: an EPW file starts with LOCATION."
        )
        raise InputError(f"{path}{cause}")
    for pattern, unwrap, read_unwrapped in WRAPPED_TABLES:
        if re.search(pattern, head):
            return read_unwrapped(unwrap(decode(content, path), path, mapping))
    if re.match(r'\s*(\[\s*)?\{\s*"', head):
        raise InputError(f"{path} is JSON, but neither PVGIS's nor Open-Meteo's. Save its weather as a table.")
    for pattern, trim in TRIMMED_TABLES:
        if re.search(pattern, head):
            return _read_table(parse_table(trim(decode(content, path)), path, TITLES, mapping))
    return _read_table(content_table(content, path, TITLES, mapping))


def _unpacked(packed: list[Member]) -> Iterator[Member]:
    """With the files of the DWD's zips in place of those."""
    for member in packed:
        is_nested = member.name.lower().endswith(".zip") and member.head(len(ZIP)) == ZIP
        yield from members(member.read(MOST_MEGABYTES), member.path) if is_nested else [member]


def _weather_in(packed: list[Member], path: Path, choice: str) -> Member | None:
    """The archive's one file of weather, unless that is a table. An EPW goes before the other formats beside it."""
    if choice:
        return next((member for member in packed if choice in (member.name, Path(member.name).name)), None)
    heads = [(member, _head(member.head(HEAD), member.path)) for member in packed]
    for pattern in (*dict(FIXED_FORMATS), *(pattern for pattern, _, _ in WRAPPED_TABLES), *dict(TRIMMED_TABLES)):
        found = [member for member, head in heads if re.search(pattern, head)]
        if len(found) > 1:
            names = ", ".join(member.name for member in found[:10])
            raise InputError(
                f"{path} holds several files of weather: {names}. Unpack one, or name it as weather.sheet."
            )
        if found:
            return found[0]
    return None


def _read_dwd_archive(packed: list[Member], mapping: ColumnMap) -> Parsed | None:
    def starting(prefix: str) -> list[Member]:
        return [member for member in packed if Path(member.name).name.lower().startswith(prefix)]

    products = starting("produkt_")
    if sum(len(member.read(MOST_MEGABYTES)) for member in products[:12]) > 2e6 * MOST_MEGABYTES or len(products) > 12:
        raise InputError(f"{products[0].path.parent} holds too many of the DWD's files; keep those of one station.")
    mapping = mapping if len(products) == 1 else ColumnMap()
    tables = [content_table(member.read(MOST_MEGABYTES), member.path, TITLES, mapping) for member in products]
    if not tables or not all(map(dwd.is_observed, tables)):
        return None
    sites = sorted(starting("metadaten_geographie"), key=lambda member: "_tu_" not in str(member.path).lower())
    location = dwd.station_site(decode(sites[0].read(1), sites[0].path), sites[0].path) if sites else None
    return dwd.read_observed(*tables, location=location)


def unpacked_text(content: bytes, path: Path) -> str:
    """The text of a weather file, which may be in an archive."""
    member = _weather_in(members(content, path), path, "")
    return decode(member.read(MOST_MEGABYTES), member.path) if member else decode(content, path)


def parse(content: bytes, path: Path, mapping: ColumnMap) -> Parsed:
    for name, _ in mapping.titles:
        if name not in (*COLUMNS, *TIME_PARTS):
            raise InputError(f"weather.columns: there is no '{name[:60]}'.{suggestion(name, ['time', *COLUMNS])}")
    packed = list(_unpacked(members(content, path)))
    if not packed:
        return _read_file(content, path, mapping)
    if member := _weather_in(packed, path, mapping.sheet):
        parsed: Parsed | None = _read_file(member.read(MOST_MEGABYTES), member.path, replace(mapping, sheet=""))
    else:
        parsed = _read_dwd_archive(packed, mapping)
    if parsed is None:
        return _read_table(content_table(content, path, TITLES, mapping))
    packing = "gzipped" if content.startswith(GZIP) else "zipped"
    return replace(parsed, origin=replace(parsed.origin, format=f"{packing} {parsed.origin.format}"))
