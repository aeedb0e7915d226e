"""Input that can be read in one way, and was probably meant in another."""

import numpy as np
import pandas as pd
import pint_xarray  # noqa: F401
import pytest
import xarray as xr
from pint import Quantity

import evapfmu
from evapfmu import InputError
from evapfmu.inputs.spans import weekdays_of
from evapfmu.scenarios.page_blocks import typed_values

FUEL = "spent-fuel-pool"
HOURS, MEGAWATTS = [0, 24, 240, 8760], [10, 9, 6, 1.5]
SITE = {"weather.latitude": 47, "weather.longitude": 0, "weather.utc_offset": 0}


def checked(key, value, kind="pool-hall"):
    return evapfmu.check(kind, overrides={key: value})


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return str(tmp_path / "table.csv")

    return save


def decay(dimension="time", unit="hours"):
    return xr.DataArray(MEGAWATTS, {dimension: (dimension, HOURS, {"units": unit})}, attrs={"units": "MW"})


@pytest.mark.parametrize(
    "value",
    [
        decay(),
        decay("since_shutdown"),
        decay().pint.quantify(),
        {"time": decay().time, "values": decay()},
        decay().assign_coords(time=pd.to_timedelta(HOURS, "h")),
    ],
)
def test_a_coordinate_keeps_its_unit_in_a_scenario(value):
    found = checked("decay_heat.power", value, FUEL)
    table = found.scenario["decay_heat.power"]
    assert table.time == pytest.approx(3600 * np.array(HOURS)) and found.warnings == []
    assert table.values.ravel() == pytest.approx(1e6 * np.array(MEGAWATTS))


def test_a_coordinate_may_be_a_length_and_nothing_else():
    water = xr.DataArray([30, 25], {"along": ("along", [0, 50], {"units": "ft"})}, attrs={"units": "degC"})
    assert checked("water.temperature", water, "channel").scenario["water.temperature"].position[1] == pytest.approx(
        15.24
    )
    with pytest.raises(InputError, match="time"):
        checked("decay_heat.power", decay(unit="kg"), FUEL)


def test_a_coordinate_of_pint_is_paired_by_its_labels():
    water = xr.DataArray([303.0, 308.0], {"time": ("time", [0, 1], {"units": "h"})})
    air = (water - 5).isel(time=[1, 0])
    rate = evapfmu.evaporation(water.pint.quantify(), air, 0.5).rate
    assert rate.values == pytest.approx(evapfmu.evaporation([303, 308], [298, 303], 0.5).rate)


def test_a_list_may_be_an_array_or_a_quantity():
    marks = checked("marks.temperatures", Quantity([140, 194], "degF"), FUEL).scenario["marks.temperatures"]
    assert marks == pytest.approx([333.15, 363.15])
    assert checked("marks.levels", np.array([7.3]), FUEL).scenario["marks.levels"] == [7.3]


@pytest.mark.parametrize(
    ("end", "last", "warned"), [(720, 4, True), (8760, 1.5, True), (86400, 5, False), (3600, 9.9, False)]
)
def test_decay_heat_that_falls_within_hours_was_not_timed_in_seconds(saved, end, last, warned):
    warnings = checked("decay_heat.power", saved(f"time,power [MW]\n0,10\n{end},{last}"), FUEL).warnings
    assert any("is in seconds" in line for line in warnings) == warned


def test_a_table_that_starts_late_is_noted():
    late = {"decay_heat.power": {"time": ["4 d", "10 d"], "values": [4e6, 3e6]}, "duration": "1 h"}
    assert any("starts at 96 h" in note for note in evapfmu.run(FUEL, overrides=late, spread=False).summary["notes"])


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        ("air.altitude", "1.200 m", '"1200 m"'),
        ("water.area", "1.250 m²", '"1250 m²"'),
        ("ventilation.max_flow", "24.000 m³/h", '"24000 m³/h"'),
        ("water.depth", "1.800 m", None),
        ("water.area", "312.500 m2", None),
    ],
)
def test_a_point_that_may_end_the_thousands(key, typed, meant):
    warnings = checked(key, typed).warnings
    assert [meant in line for line in warnings] == [True] if meant else not warnings


@pytest.mark.parametrize(
    ("typed", "taken", "warned"),
    [
        ("9:00-5:00", "09:00 to 05:00 the next day", True),
        ("6-9pm", "06:00 to 21:00", True),
        ("9-5pm", "09:00 to 17:00", False),
        ("06:00-01:00", "06:00 to 01:00 the next day", False),
        ("7h30-21h00", "07:30 to 21:00", False),
        ("6:30 bis 21 Uhr", "06:30 to 21:00", False),
        ("7 a.m. - noon, 14.00-24.00", "07:00 to 12:00, 14:00 to 24:00", False),
    ],
)
def test_opening_hours_show_how_they_were_taken(typed, taken, warned):
    found = checked("opening.weekdays", typed)
    assert typed_values(found.scenario).rows[0][2] == taken and len(found.warnings) == warned


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Date,Swimmers\n2025-01-01,150\n2025-01-02,150", "for all 24 hours"),
        ("Day,Start,Minutes,Swimmers\nMon,9:00,45,10\nTue,9:00,30,10", "'Minutes' is left out"),
    ],
)
def test_counts_that_would_last_all_day(saved, text, warning):
    assert warning in " ".join(checked("bathers.count", saved(text)).warnings)


def test_amounts_that_only_rise_may_be_a_meter(saved):
    rows = "".join(f"2025-02-{day:02},{1250 + 3 * day}\n" for day in range(1, 11))
    assert "condensate_meter" in evapfmu.check(saved(f"date,condensate [m3]\n{rows}")).warnings[0]
    assert evapfmu.check(saved(f"Datum,condensate_meter [m3]\n{rows}")).warnings == []


@pytest.mark.parametrize(
    ("kind", "title", "warnings"),
    [
        ("pool-hall", "Battery [V]", []),
        ("pool-hall", "Pyranometer 2 [W/m²]", ['global_horizontal = "Pyranometer 2 [W/m²]"']),
        ("outdoor-pool", "Battery [V]", ["has no sun"]),
        ("outdoor-pool", "Solarstrahlung [W/m²]", []),
    ],
)
def test_sun_is_not_lost_in_silence(saved, kind, title, warnings):
    rows = (f"2026-06-01 {hour:02}:00,18,70,2,{max(700 - 120 * abs(hour - 12.5), 0)}" for hour in range(1, 24))
    found = evapfmu.check(kind, saved("\n".join([f"time,temperature,rh,wind,{title}", *rows])), SITE).warnings
    assert len(found) == len(warnings) and all(words in line for words, line in zip(warnings, found, strict=True))


def test_faulty_weather_is_not_taken_for_a_table_of_humidity(saved):
    rows = "".join(f"2026-01-05 0{hour}:00,5,70,{780 + hour},3\n" for hour in range(1, 5))
    with pytest.raises(InputError, match=r"Pressure \[hPa\]"):
        evapfmu.check(saved(f"time,Temperature,Relative Humidity,Pressure,Wind Speed\n{rows}"))


@pytest.mark.parametrize(
    ("text", "figure"),
    [
        ("Datum;von;bis;Anzahl\n05.01.2026;09:00;10:30;10\n06.01.2026;09:00;10:00;5", 20),
        ("Jour;Heure;Durée [min];Baigneurs\nlundi;9h00;30;10", 5),
        ("days,time,swimmers\nMWF,11am-noon,10\nT/Th,9-10,5", 40),
        ("Du;Au\n20/07/2026;31/08/2026", 43),
        ('time [h],power [W]\n0,"3,000,000"\n240,"900,000"', 1950),
    ],
)
def test_other_spellings_in_tables(saved, text, figure):
    found = evapfmu.check(saved(text))
    assert found.readings[0].statistics[-1].value == pytest.approx(figure) and found.warnings == []


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("pump.pipe_length", "250 LF", 76.2),
        ("air.temperature", "86°F DB", 303.15),
        ("air.altitude", "5,280 ft MSL", 1609.344),
        ("envelope.insulation", "R-20 ci", 3.5222),
        ("tariffs.heat", "12 c€/kWh", 0.12),
    ],
)
def test_other_spellings_in_keys(key, typed, value):
    assert checked(key, typed).scenario[key] == pytest.approx(value, rel=1e-4)


def test_days_by_their_names():
    days = [
        checked("opening.closed", text).scenario["opening.closed"].days
        for text in ("12-24 to 12-26", "Dec 24 to Dec 26", "24.12. to 26 December")
    ]
    assert days[0] == days[1] == days[2] and len(days[0]) == 3
    assert weekdays_of("TR") == (1, 3) and weekdays_of("T") is weekdays_of("S") is None
