"""Timetables, closures, profiles and meter readings from tables, and the mapping of their columns."""

import json
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import evapfmu
from evapfmu import InputError, units
from evapfmu.cli import app
from evapfmu.coupling.energyplus.schedules import use_schedules
from evapfmu.inputs.closures import Dates
from evapfmu.inputs.column_map import ColumnMap
from evapfmu.inputs.counts import Counts
from evapfmu.inputs.measurements import read_log
from evapfmu.inputs.meters import read_readings
from evapfmu.studies.any_table import understand
from evapfmu.studies.loading import load_scenario
from evapfmu.variables import Variable

YEAR = np.arange("2026-01-01", "2027-01-01", 300, dtype="datetime64[s]")
ANY = Variable(None, units.ONE, "", 0.0)
ROWS = "water,air,humidity,air_speed,area,flux [kg/(m2 h)]"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return save


def bather_hours(counts):
    return counts.at(YEAR).sum() / 12


def counts_of(raw, readings=None):
    """They must be the same when they are read again from a result's record."""
    counts = Counts.read(raw, ANY, Path(), readings)
    again = Counts.read(json.loads(json.dumps(counts.plain)), ANY, Path())
    assert again.plain == counts.plain and (again.on_clock(3).at(YEAR) == counts.on_clock(3).at(YEAR)).all()
    return counts


def command(*words):
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(
    "text",
    [
        "time,bathers\n09:00-10:00,24\n14:00-15:00,18",
        "time,end,bathers\n09:00,10:00,24\n14:00,15:00,18",
    ],
)
def test_a_timetable_gives_its_visits(saved, text):
    result = evapfmu.run(overrides={"bathers.count": saved(text)}, spread=False)
    assert result.summary["visits"] == pytest.approx(365 * (24 + 18))
    assert not [warning for warning in result.warnings if "bathers" in warning or "table.csv" in warning]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("time;bathers\n9.00 – 10.30 Uhr;10", 365 * 15),
        ("time,bathers\n9-10,24\n1-2 pm,18", 365 * 42),
        ("from,until,swimmers\n9:00 am,10:00 am,24", 365 * 24),
        ("start,duration [min],bathers\n09:00,45,20", 365 * 15),
        ("start,duration,bathers\n09:00,0:45,20", 365 * 15),
        ("time,bathers\n09:00-11:00,10\n10:00-12:00,5", 365 * 30),
        ("time,bathers\n22:00-01:00,10", 365 * 30),
        ("time,bathers\n00:00-24:00,1", 8760),
        # 2026 has 53 Thursdays, and 52 of each other day.
        ("weekday,time,bathers\nMon,09:00-10:00,24\nThursday,09:00-10:00,18", 52 * 24 + 53 * 18),
        ('day,start,end,bathers\nMon-Fri,09:00,10:00,1\n"Sat, Sun",23:00,01:00,10', 261 + 104 * 20),
        ("time,bathers\nTue 09:00-10:00,24", 52 * 24),
        ("weekday,time,bathers\nweekends,20:00,2", 104 * 8),
        ("time,bathers\n2026-01-05 09:00-10:00,24\n2026-01-05 14:00-15:00,18", 42),
        ("date,weekday,start,end,bathers\n2026-01-05,Mon,09:00,10:00,24\n2026-01-06,Tue,23:00,01:00,5", 34),
        ("start,end,bathers\n2026-02-28 23:00,2026-03-01 02:00,5", 15),
        ("from,to,bathers\n2026-01-05,2026-01-06,1", 48),
    ],
)
def test_spans_are_spans(saved, text, hours):
    readings = []
    assert bather_hours(counts_of(saved(text), readings)) == pytest.approx(hours)
    assert len(readings[0].warnings) == (hours == 48) and not readings[0].left_out  # whole days get a warning


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 95), st.integers(1, 40), st.integers(0, 50)), min_size=1, max_size=8))
def test_lessons_add_up_however_they_overlap(lessons):
    def clock(quarter):
        return f"{quarter // 4 % 24}:{quarter % 4 * 15:02}"

    times = [f"{clock(start)}-{clock(start + length)}" for start, length, _ in lessons]
    counts = counts_of({"time": times, "values": [count for *_, count in lessons]})
    expected = sum(length * count / 4 for _, length, count in lessons)
    assert bather_hours(counts) == pytest.approx(365 * expected) and counts.bather_hours == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,bathers\n09:00-10:00,1\n11:00,2", "line 3.*not a span"),
        ("time,end,bathers\n11:00,1:00,1", "does not end after it starts"),
        ("time,duration,bathers\n11:00,45,1", "give the unit"),
        ("weekday,time,bathers\n1,11:00,1", "not a weekday"),
        ("time,bathers\n2026-01-05T09:00-10:00,1", "span of time or have an offset"),
        ("time,bathers,people\n09:00,1,2", "both give bathers"),
    ],
)
def test_a_doubtful_timetable_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        counts_of(saved(text))


def test_a_column_that_may_have_mattered_is_a_warning_until_it_is_mapped(saved):
    path, readings = saved("time,Schluss,Tag,teacher,bathers\n09:00,10:00,Mo,Lee,24"), []
    counts_of(path, readings)
    assert len(readings[0].warnings) == 2 and "'Schluss'" in readings[0].warnings[0]
    mapped = counts_of({"file": path, "columns": {"end": "Schluss", "weekday": "Tag"}}, readings)
    assert bather_hours(mapped) == 52 * 24 and not readings[1].warnings and readings[1].left_out == ("teacher",)


def test_a_lesson_outside_the_opening_hours_is_a_warning(saved):
    overrides = {"bathers.count": saved("time,bathers\n06:00-08:00,10"), "duration": "2 d"}
    assert any("06:00, outside" in line for line in evapfmu.run(overrides=overrides, spread=False).warnings)


def test_energyplus_gets_each_day_of_a_weekly_timetable(saved):
    scenario = load_scenario(overrides={"bathers.count": saved("weekday,time,bathers\nWed,09:00-10:00,24")})
    days = use_schedules(scenario)["evapfmu bathers"].split("For: ")[1:]
    assert [day.partition(",")[0] for day in days] == ["Wednesday", "SummerDesignDay WinterDesignDay", "AllOtherDays"]
    assert ["24" in day.replace("24:00", "") for day in days] == [True, True, False]


def test_counts_in_utc_run_on_the_sites_clock_and_run_again_alike(saved, tmp_path):
    """The built-in weather is five hours behind UTC."""

    def run(*times):
        text = f"time,bathers\n{times[0]},30\n{times[1]},0"
        return evapfmu.run(overrides={"bathers.count": saved(text), "duration": "3 d"}, spread=False)

    local, in_utc = run("2026-01-01 18:00", "2026-01-01 20:00"), run("2026-01-01T23:00Z", "2026-01-02T01:00Z")
    assert in_utc.summary["visits"] == pytest.approx(60)
    pd.testing.assert_frame_equal(in_utc.timeseries, local.timeseries)
    assert any("from UTC to the site's UTC-05:00" in note for note in in_utc.notes)
    evapfmu.write_results(in_utc, tmp_path / "first")
    pd.testing.assert_frame_equal(evapfmu.run(tmp_path / "first", spread=False).timeseries, local.timeseries)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("from,until\n2026-07-20,2026-08-31\n2026-12-24,2026-12-26", 46),
        ('from,to\n"Jul 20, 2026","Aug 31, 2026"\n"Dec 24, 2026","Dec 26, 2026"', 46),
        ("Reason,Start date,End date\nSummer,7/1/2026,7/31/2026\nFair,9/2/2026,", 32),
        ("date\n20.07.2026 - 31.08.2026\n24.12.2026", 44),
        ("date\n07-20 to 08-31\n12-25", 44),
        ("year,month,day\n2026,12,25", 1),
        ("from,to\n2026-12-24,2027-01-02", 10),
        ("from,to\n2025-06-01,2026-06-10", 365),
    ],
)
def test_closures_keep_their_ends(saved, text, days):
    dates = Dates.read(saved(text), Path())
    assert dates.covers(YEAR[::288]).sum() == days
    assert Dates.read(list(dates.texts), Path()) == dates


def test_a_closure_that_ends_before_it_starts_is_refused(saved):
    with pytest.raises(InputError, match="line 2.*ends before it starts"):
        Dates.read(saved("from,to\n2026-08-31,2026-07-20"), Path())


def test_closures_in_utc_fall_on_the_sites_days(saved):
    text = "from,to\n2026-12-23T23:00Z,2026-12-25T22:59Z\n2026-07-19T22:00Z,2026-07-20T21:59Z"
    dates = Dates.read(list(Dates.read(saved(text), Path()).texts), Path()).on_clock(1)
    assert YEAR[::288][dates.covers(YEAR[::288])].astype("datetime64[D]").tolist() == [
        date(2026, 7, 20),
        date(2026, 12, 24),
        date(2026, 12, 25),
    ]


def test_a_scenario_maps_the_columns_of_a_file(saved):
    saved("Von;Bis einschl.\n01/02/2026;03/02/2026", "closed.csv")
    mapping = 'columns = {From = "Von", until = "Bis einschl."}, date_order = "dmy"'
    scenario = load_scenario(
        saved(f'kind = "pool-hall"\nopening.closed = {{file = "closed.csv", {mapping}}}', "s.toml")
    )
    assert scenario["opening.closed"].texts == ("2026-02-01 to 2026-02-03",)
    with pytest.raises(InputError, match="Did you mean 'columns'"):
        load_scenario(overrides={"opening.closed": {"file": "closed.csv", "column": {}}})


def decay_heat(raw):
    profile = load_scenario("spent-fuel-pool", {"decay_heat.power": raw})["decay_heat.power"]
    return (profile.time / 3600).tolist(), (profile.values.ravel() / 1e6).tolist()


def test_decay_heat_from_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Zeit", "Leistung"], ["", "MW"], [timedelta(0), 3.9], [timedelta(hours=36), 3]):
        book.active.append(row)
    book.save(tmp_path / "heat.xlsx")
    raw = {"file": tmp_path / "heat.xlsx", "columns": {"time": "Zeit", "power": "Leistung"}, "sheet": "Sheet"}
    assert decay_heat(raw) == ([0, 36], [3.9, 3])


@pytest.mark.parametrize(
    "times",
    [
        ("0:00:00", "36:00:00"),
        ("0 days 00:00:00", "1 days 12:00:00"),
        ("1767225600", "1767355200"),
        ("2026010100", "2026010212"),
        ("2026-03-28T12:00+01:00", "2026-03-30T01:00+02:00"),
    ],
)
def test_a_profiles_time_may_be_durations_or_stamps(saved, times):
    assert decay_heat(saved(f"time,power [MW]\n{times[0]},4\n{times[1]},3")) == ([0, 36], [4, 3])


@pytest.mark.parametrize(
    "raw",
    [
        pd.Series([4e6, 3e6], pd.to_timedelta([0, 36], "h")),
        pd.Series([4, 3], [datetime(2026, 1, 1), datetime(2026, 1, 2, 12)], name="Q [MW]"),
        pd.Series([4e6, 3e6], pd.Index([0, 1.5], name="time [d]")),
        pd.DataFrame({"time [h]": [0, 36], "power [MW]": [4, 3]}),
        {"time": pd.date_range("2026-01-01", periods=2, freq="36h"), "values": (4e6, 3e6)},
        {"time": np.array([0, 36], "timedelta64[h]"), "values": np.array([4e6, 3e6])},
    ],
)
def test_a_python_object_keeps_its_index(raw):
    assert decay_heat(raw) == ([0, 36], [4, 3])


def test_counts_and_dates_may_be_python_objects():
    assert bather_hours(counts_of(np.arange(24))) == bather_hours(counts_of(pd.Series(range(24)))) == 365 * 276
    assert bather_hours(counts_of(pd.Series([5, 0], [9, 11]))) == 365 * 10
    index = pd.date_range("2026-07-01 10:00", periods=2, freq="2h", tz="Europe/Berlin")
    counts = load_scenario(overrides={"bathers.count": pd.Series([5, 0], index)})["bathers.count"].on_clock(1)
    assert str(YEAR[counts.at(YEAR) > 0][0]) == "2026-07-01T09:00:00" and bather_hours(counts) == 10
    days = pd.date_range("2026-12-24", periods=3)
    for raw in (days, days.to_numpy(), pd.Series(days), pd.DataFrame({"from": days[:1], "to": days[-1:]})):
        assert len(Dates.read(raw, Path()).days) == 3
    with pytest.raises(InputError, match="needs the times or positions"):
        decay_heat(np.array([4e6, 3e6]))


@pytest.mark.parametrize(
    ("header", "times", "seconds"),
    [
        ("time", ("23:00:00", "01:00:00"), 7200),
        ("elapsed", ("10:00:00", "36:00:00"), 26 * 3600),
        ("time [h:mm]", ("10:00", "36:00"), 26 * 3600),
        ("time [mm:ss]", ("10:00", "75:30.5"), 3930.5),
        ("time_min", ("1", "3"), 120),
        ("timestamp,elapsed", ("2026-01-01 10:00,0", "2026-01-01 11:00,60"), 3600),
    ],
)
def test_a_logs_time(saved, header, times, seconds):
    assert read_log(saved(f"{header},mass\n{times[0]},2\n{times[1]},1"))[1][1] == seconds


def test_meter_readings_may_give_their_own_periods(saved):
    rows = "2026-01-01,2026-01-31,1\n2026-02-01,2026-02-28,2\n2026-04-01,2026-04-30,3\nTotal,,6"
    readings = read_readings(saved(f"from,to,make_up [kg]\n{rows}"))
    assert [str(time)[5:10] for time in readings.times] == ["01-01", "02-01", "03-01", "04-01", "05-01"]
    np.testing.assert_equal(readings.amounts, [1, 2, np.nan, 3])


def test_calibrate_takes_a_frame_in_utc_and_a_mapping(saved, tmp_path):
    local = pd.date_range("2026-01-05 08:00", periods=5, freq="30h")
    amounts = [0, 1500, 1400, 1650, 1500]
    overrides = {"dehumidifier.capacity": "200 kg/h"}
    frame = pd.DataFrame({"condensate [kg]": amounts}, (local + pd.Timedelta("5h")).tz_localize("UTC"))
    fit = evapfmu.calibrate("pool-hall", frame, overrides=overrides)
    assert (fit.readings.times == local).all() and any("moved from UTC" in note for note in fit.notes)

    path = saved("Tag;Uhr;Menge\n" + "".join(f"{t:%m/%d/%Y;%H:%M};{x}\n" for t, x in zip(local, amounts, strict=True)))
    mapping = ["--column", "date=Tag", "--column", "time=Uhr", "--column", "condensate=Menge [kg]"]
    options = [*mapping, "--date-order", "mdy", "--set", "dehumidifier.capacity=200 kg/h", "--out", tmp_path / "out"]
    assert "'Menge' as condensate [kg]" in command("calibrate", "pool-hall", path, *options)
    summary = json.loads((tmp_path / "out" / "calibration.json").read_text())
    assert summary["evaporation_factor"] == pytest.approx(fit.factor) and summary["files"][0]["rows"] == 5


def test_score_fit_and_reduce_take_a_mapping_and_show_what_they_read(saved, tmp_path):
    rows = [f"#{n} rig,{30 + 5 * n},22,50,0,0.1,{0.3 + 0.25 * n + 0.03 * n * n},x" for n in range(5)]
    path = saved("\n".join([f"source,{ROWS.replace('flux', 'E')},remark", *rows, "Mean,40,22,50,0,0.1,0.98,"]))
    options = ["--column", "flux=E", "--out", tmp_path / "out"]
    summary = json.loads(command("score", path, *options, "--json"))
    assert summary["rows"] == 5 and summary["files"][0]["left_out"] == ["remark"] and not summary["warnings"]
    assert summary["files"][0]["mean_flux_kg_m2_h"] == pytest.approx(0.98)
    assert any("line 7: left out" in note for note in summary["notes"])
    assert "as flux [kg/(m2 h)]" in command("fit", path, "--groups", "ra", *options)
    assert "What was read from table.csv" in (tmp_path / "out" / "fit.html").read_text()

    log = saved("t;Waage\n" + "".join(f"{minute};{5000 - minute}\n" for minute in range(60)), "log.csv")
    options = ["--column", "time=t [min]", "--column", "mass=Waage [g]", "--area", "0.1", "--out", tmp_path / "out"]
    summary = json.loads(command("reduce", log, *options, "--json"))
    assert summary["flux_kg_m2_s"] == pytest.approx(1e-3 / 60 / 0.1) and summary["files"][0]["span_h"] == 59 / 60


def test_an_unusual_column_of_measurements_is_a_warning(saved):
    warnings = evapfmu.score(saved(f"{ROWS}\n86,72,50,0.5,0.1,0.45"), "auto").data.warnings
    assert len(warnings) == 1 and "column 'air'" in warnings[0] and "[degF]" in warnings[0]


@pytest.mark.parametrize(
    ("text", "sort", "figure", "value"),
    [
        (f"{ROWS}\n30,22,50,0.5,0.1,0.45", "measurements", "mean_water_temperature_C", 30),
        ("time [h],level [mm]\n0,220\n5,218", "a balance or level log", "span_h", 5),
        ("date,make_up [m3]\n2026-01-01,\n2026-01-02,1\n2026-01-03,2\n2026-01-04,3", "meter readings", "total_m3", 6),
        ("time,bathers\n09:00-10:00,24\n14:00-15:00,18", "bather counts", "bather_hours_per_day", 42),
        ("from,until,why\n2026-07-20,2026-08-31,summer", "closures", "days", 43),
        ("time [d],power [MW]\n0,3.9\n10,3.0", "a table for decay_heat.power", "span_days", 10),
    ],
)
def test_a_tables_sort_is_told_from_its_columns(saved, text, sort, figure, value):
    reading = understand(saved(text))
    assert reading.format.startswith(sort) and reading.plain()[figure] == pytest.approx(value)
    assert not reading.warnings


@pytest.mark.parametrize("text", ["time,temperature,rh\n2026-01-01 01:00,5,70", "a,b\n1,2"])
def test_any_other_table_is_not_understood(saved, text):
    with pytest.raises(InputError):
        understand(saved(text))


def test_the_weathers_file_takes_a_mapping_as_other_files_do():
    given = {"file": "w.csv", "columns": {"time": ["Datum", "Zeit"]}, "date_order": "dmy"}
    scenario = load_scenario({"kind": "pool-hall", "weather": {"file": given}})
    assert scenario["weather.file"] == "w.csv" and scenario["weather.columns"] == {"date": "Datum", "time": "Zeit"}


def test_elapsed_seconds_beside_a_date_are_not_taken_for_hours(saved):
    path = saved("date,time [s],mass\n13.01.2026,0,5\n13.01.2026,10,4")
    with pytest.raises(InputError, match='map date = ""'):
        read_log(path)
    assert read_log(path, ColumnMap.of({"date": ""}))[1].tolist() == [0, 10]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("time [d],power\n0,3.9\n10,3.0", "[MW]"),
        ("time,power [MW]\n46000,4\n46010,3", "count of days"),
        ("date,days\n2026-07-20,43", "'days' is left out"),
    ],
)
def test_a_likely_slip_in_a_table_is_a_warning(saved, text, warning):
    assert warning in understand(saved(text)).warnings[0]
