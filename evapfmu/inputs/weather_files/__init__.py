"""From a weather file of any format to `Weather`, on the site's clock."""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from evapfmu import units
from evapfmu.errors import InputError
from evapfmu.fmi.toolchain import package_folder
from evapfmu.inputs.altitude import ALTITUDE
from evapfmu.inputs.column_map import DATE_ORDERS, ColumnMap
from evapfmu.inputs.tables import MOST_MEGABYTES
from evapfmu.inputs.text import read_bytes
from evapfmu.inputs.weather import Weather
from evapfmu.inputs.weather_columns import Remark, possible
from evapfmu.inputs.weather_files.clocks import on_site_clock
from evapfmu.inputs.weather_files.formats import parse
from evapfmu.inputs.weather_files.parsed import Parsed
from evapfmu.inputs.weather_rain import corrected_rain
from evapfmu.physics.constants import DAY
from evapfmu.variables import Section, declare, setting

BUILT_IN = "built-in"
SITE_KEYS = ("latitude", "longitude", "utc_offset", "altitude")
MOST_KEPT = 8
_kept: dict[tuple[object, ...], Weather] = {}


class WeatherSource(Section, table="weather"):
    file = setting(
        "",
        "path",
        "An EPW, a weather service's file or a table, zipped or not; or \"built-in\", which is a pool's default",
        "Greensboro, NC (NREL TMY3)",
    )
    columns = setting({}, "mapping", 'For a table: our names to its headers, such as {temperature = "T out [degF]"}')
    date_order = setting("", "choice", "For a table with dates like 01/02/2026", choices=DATE_ORDERS)
    sheet = setting("", "text", "The sheet of a workbook, or the file in a zip, if several hold weather")
    latitude = declare(
        None,
        units.DEGREE_NORTH,
        "Degrees north, in place of any in the file",
        (-90.0, 90.0),
        usual=(-79.0, 83.0),
        form="optional",
    )
    longitude = declare(
        None,
        units.DEGREE_EAST,
        "Degrees east, in place of any in the file",
        (-180.0, 180.0),
        usual=(-180.0, 180.0),
        form="optional",
    )
    utc_offset = declare(
        None,
        units.HOUR_AHEAD,
        "Hours that the site's standard time is ahead of UTC. Times in UTC or with an offset are moved to it",
        (-12.0, 14.0),
        usual=(-11.0, 14.0),
        form="optional",
    )
    altitude = replace(ALTITUDE, description="Gives the pressure if the file has none; see also air.altitude")
    rain_factor = declare(
        None,
        units.ONE,
        "Multiplies the rain as the file has it, in place of any correction",
        (0.0, 1e3),
        usual=(0.0, 30.0),
        form="optional",
    )
    annual_rain = declare(
        None,
        units.METRE,
        'A year of rain at the site, such as "900 mm", to which that of the file is scaled',
        (0.0, 30.0),
        usual=(0.0, 6.0),
        form="optional",
    )


def built_in_year() -> Path:
    return package_folder("pvlib") / "data" / "723170TYA.CSV"


def _at_site(parsed: Parsed, source: WeatherSource) -> Parsed:
    """With what the scenario says of the site in place of what the file does."""
    given = {key: getattr(source, key) for key in SITE_KEYS if getattr(source, key) is not None}
    parsed = on_site_clock(replace(parsed, location=replace(parsed.location, **given)))
    pressure = possible("pressure", parsed.columns.get("pressure", np.empty(0)))
    if source.altitude is None or np.isnan(pressure).all():
        return parsed
    text = "it has its own pressure, so weather.altitude has no effect. air.altitude replaces that pressure."
    return parsed.with_remarks(Remark(text, "pressure", "note"))


def _weather(parsed: Parsed, path: Path, digest: str, source: WeatherSource) -> Weather:
    weather = Weather(
        path, digest, parsed.location, parsed.start, parsed.step, parsed.columns, parsed.lines, parsed.origin
    )
    if "rain" not in parsed.columns and source.rain_factor is None and source.annual_rain is None:
        return weather
    years = round(weather.span / (365 * DAY)) if weather.is_whole_years else None
    try:
        rain, remarks = corrected_rain(
            parsed.columns.get("rain", np.full(len(parsed.lines), np.nan)),
            years,
            parsed.rain,
            source.rain_factor,
            source.annual_rain,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(weather, raw=parsed.columns | {"rain": rain}, origin=parsed.with_remarks(*remarks).origin)


def read_weather(source: WeatherSource) -> Weather:
    """The format is told from the content. Runs on the same content share one reading."""
    path = built_in_year() if source.file in ("", BUILT_IN) else Path(source.file)
    content = read_bytes(path, MOST_MEGABYTES)
    digest, mapping = hashlib.sha256(content).hexdigest(), ColumnMap.of(source.columns, source.date_order, source.sheet)
    key = (path, digest, mapping, *(getattr(source, name) for name in (*SITE_KEYS, "rain_factor", "annual_rain")))
    weather = _kept.pop(key, None) or _weather(_at_site(parse(content, path, mapping), source), path, digest, source)
    _kept[key] = weather
    for oldest in list(_kept)[:-MOST_KEPT]:
        _kept.pop(oldest, None)
    return weather
