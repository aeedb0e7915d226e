"""NOAA's Local Climatological Data: airports' reports in local standard time, among daily and monthly summaries."""

import re

import numpy as np
from numpy.typing import NDArray

from evapfmu.errors import InputError
from evapfmu.inputs.column_map import spellings
from evapfmu.inputs.dates import Times
from evapfmu.inputs.tables import Table
from evapfmu.inputs.weather_columns import Location, Remark
from evapfmu.inputs.weather_files.headers import choose
from evapfmu.inputs.weather_files.parsed import Field, Parsed, possible_site
from evapfmu.inputs.weather_files.samples import evenly, need_temperature, sampled

TITLES_AND_UNITS = (
    ("temperature", "HourlyDryBulbTemperature", "°F", "°C"),
    ("dew_point", "HourlyDewPointTemperature", "°F", "°C"),
    ("relative_humidity", "HourlyRelativeHumidity", "%", "%"),
    ("pressure", "HourlyStationPressure", "inHg", "hPa"),
    ("wind_speed", "HourlyWindSpeed", "mph", "m/s"),
    ("rain", "HourlyPrecipitation", "in", "mm"),
)
"""Version 1 has the first unit, and version 2 the second."""
FIELDS = tuple(Field(name, title, unit) for name, title, unit, _ in TITLES_AND_UNITS)
METRIC_FIELDS = tuple(Field(name, title, unit) for name, title, _, unit in TITLES_AND_UNITS)
ROUTINE = ("FM-15", "SY-MT")
"""The hourly report. The rain in a special report is what has fallen since, and the next routine one repeats it."""
SUMMARIES = ("SOD", "SOM")
FLAGS = ((r"(?<=\d)[sV]+\b", ""), (r"\bTs?\b", "0"), (r"\*+|\bMs?\b", ""))
"""A suspect or varying value is kept, a trace is none, and the rest are gaps."""
OKTAS = {"CLR": 0, "SKC": 0, "FEW": 2, "SCT": 4, "BKN": 7, "OVC": 8, "VV": 8}


def is_lcd(table: Table) -> bool:
    return any("hourlydrybulbtemperature" in spellings(title) for title in table.header)


def _cells(table: Table, title: str) -> list[str]:
    """Version 1 has some columns twice."""
    return next((table.cells(column) for column in table.candidates(title)), [""] * len(table))


def _is_metric(table: Table, station: str) -> bool:
    """By the pressure, or else the station's code, which starts with letters in version 2, or else by decimals."""
    for title in ("HourlyStationPressure", "HourlyAltimeterSetting", "HourlySeaLevelPressure"):
        if whole := re.match(r"\d+", next(filter(None, _cells(table, title)), "")):
            return len(whole[0]) > 2
    has_decimals = any(re.search(r"[.,][1-9]", cell) for cell in _cells(table, "HourlyDryBulbTemperature"))
    return station[:1].isalpha() if station else has_decimals


def _one_for_each_hour(
    times: Times, reports: NDArray[np.str_], usable: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], Times]:
    """The last routine report up to each hour's end, or failing that the last of any kind."""
    hours = (times + np.timedelta64(3599, "s")).astype("datetime64[h]")
    rows = np.flatnonzero(usable & ~np.isin(reports, SUMMARIES))
    rows = rows[np.lexsort((times[rows], np.isin(reports[rows], ROUTINE), hours[rows]))]
    rows = rows[np.append(hours[rows][1:] != hours[rows][:-1], True)[: len(rows)]]
    return rows, hours[rows]


def read_lcd(table: Table) -> Parsed:
    stations = sorted(set(_cells(table, "STATION")) - {""}) or [""]
    if len(stations) > 1:
        raise InputError(f"{table.path} has the stations {', '.join(stations[:10])}. Download one alone.")
    is_metric = _is_metric(table, stations[0])
    chosen = choose(table, METRIC_FIELDS if is_metric else FIELDS)
    need_temperature(table, chosen)
    for blocks in (table.store.columns[choice.column] for choice in chosen.values()):
        for pattern, number in FLAGS:
            blocks[:] = [re.sub(pattern, number, block) for block in blocks]
    reports = np.array(_cells(table, "REPORT_TYPE"))
    usable = ~np.isnan(table.numbers(chosen["temperature"].column))
    rows, hours = _one_for_each_hour(table.times(), reports, usable)
    samples = sampled(table, chosen, hours, rows)
    picked = reports[rows]
    if "rain" in samples.values and np.isin(picked, ROUTINE).any():
        samples.values["rain"][~np.isin(picked, ROUTINE)] = np.nan
    if "cloud" not in chosen and (sky := table.find("HourlySkyConditions")) is not None:
        layers = (re.findall("|".join(OKTAS), cell) for cell in np.array(table.cells(sky))[rows])
        samples.values["cloud"] = np.array([max(map(OKTAS.__getitem__, found), default=np.nan) for found in layers]) / 8
        table.use(sky, "cloud", "okta")
    name, *position, altitude = (_cells(table, title)[0] for title in ("NAME", "LATITUDE", "LONGITUDE", "ELEVATION"))
    name = name.title() or table.path.stem
    location = possible_site(name, [*position, None, altitude or None]) or Location(name)
    parsed = evenly(table, f"NOAA LCD ({'metric' if is_metric else 'US units'})", location, samples)
    return parsed.with_remarks(
        Remark(f"of its {len(table):,} rows, one report for each of {len(rows):,} hours is used.")
    )
