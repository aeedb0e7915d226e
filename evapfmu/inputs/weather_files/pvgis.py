"""The typical years and hourly series of the European Commission's PVGIS, as CSV or JSON."""

import io
import re
from dataclasses import replace
from pathlib import Path

from evapfmu.errors import InputError
from evapfmu.inputs.column_map import ColumnMap
from evapfmu.inputs.tables import Table, read_table
from evapfmu.inputs.weather_columns import Remark
from evapfmu.inputs.weather_files.headers import Choice, choose
from evapfmu.inputs.weather_files.parsed import Field, Parsed, site
from evapfmu.inputs.weather_files.samples import from_instants
from evapfmu.physics.constants import HOUR

FIELDS = (
    Field("temperature", "T2m", "°C"),
    Field("relative_humidity", "RH", "%"),
    Field("pressure", "SP", "Pa"),
    Field("wind_speed", "WS10m", "m/s"),
    Field("global_horizontal", "G(h)", "W/m2"),
    Field("direct_normal", "Gb(n)", "W/m2"),
    Field("diffuse_horizontal", "Gd(h)", "W/m2"),
    Field("infrared", "IR(h)", "W/m2"),
)
FIRST_LINE = r"(?im)^\W*Latitude \(decimal degrees\)"
FACTS = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "elevation": "Elevation",
    "offset": "Irradiance Time Offset",
    "slope": "Slope",
}
NO_HUMIDITY = (
    "PVGIS's hourly series have no humidity. Download its typical year, or set air.relative_humidity outdoors."
)


def without_legend(text: str) -> str:
    """The CSV up to its last row. Below that it explains its columns."""
    end = max((row.end() for row in re.finditer(r"\d{8}:\d{4}.*", text)), default=len(text))
    return text[:end]


def is_pvgis(table: Table) -> bool:
    return bool(re.search(FIRST_LINE, table.preamble) and table.candidates("T2m"))


def _fact(table: Table, label: str) -> float | None:
    match = re.search(rf"(?im)^\W*{label}[^:\n]*:[\s\",;|]*(-?\d+(?:[.,]\d+)?)", table.preamble)
    return float(match[1].replace(",", ".")) if match else None


def read_pvgis(table: Table) -> Parsed:
    facts = {name: _fact(table, label) for name, label in FACTS.items()}
    location = site(table.path, table.path.stem, [facts["latitude"], facts["longitude"], None, facts["elevation"]])
    chosen, remarks = choose(table, FIELDS), []
    on_plane = {title.strip(): column for column, title in enumerate(table.header) if title.strip().endswith("(i)")}
    if facts["slope"] == 0 and "global_horizontal" not in chosen:  # a series' sun is on a plane of the user's choice
        for title, name in (
            ("G(i)", "global_horizontal"),
            ("Gb(i)", "global_horizontal"),
            ("Gd(i)", "diffuse_horizontal"),
        ):
            chosen |= {name: Choice(on_plane[title], "W/m2", True)} if title in on_plane else {}
    elif on_plane and "global_horizontal" not in chosen:
        text = "its sun is on a tilted plane, and was left out. Download it with a slope of 0."
        remarks.append(Remark(text, "global_horizontal", "warning"))
    if "relative_humidity" not in chosen:
        remarks.append(Remark(NO_HUMIDITY, "relative_humidity", "question"))
    parsed = from_instants(table, "PVGIS", location, chosen, table.stamps().on_clock(0), HOUR * (facts["offset"] or 0))
    if {"global_horizontal", "diffuse_horizontal"} <= chosen.keys() and chosen[
        "global_horizontal"
    ].column == on_plane.get("Gb(i)"):
        parsed.columns["global_horizontal"] += parsed.columns["diffuse_horizontal"]
        remarks.append(Remark("the global sun is the sum of Gb(i) and Gd(i).", "global_horizontal"))
    return replace(parsed, clock=0.0).with_remarks(*remarks)


def json_table(text: str, path: Path, mapping: ColumnMap) -> Table:
    """The JSON as the table that the CSV would give."""
    from pvlib import iotools

    reader = iotools.read_pvgis_tmy if '"tmy_hourly"' in text else iotools.read_pvgis_hourly
    try:
        frame, about = reader(io.StringIO(text), pvgis_format="json", map_variables=False)
        place, plane = about["inputs"]["location"], about["inputs"].get("mounting_system", {}).get("fixed", {})
        facts = {**place, "offset": place.get("irradiance_time_offset"), "slope": plane.get("slope", {}).get("value")}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} is not a typical year or an hourly series as PVGIS writes them: {error}.") from None
    table = read_table(frame.rename_axis("time"), [field.name for field in FIELDS], mapping)
    preamble = "\n".join(f"{label}: {facts.get(name)}" for name, label in FACTS.items())
    return replace(table, path=path, preamble=preamble, format="JSON")
