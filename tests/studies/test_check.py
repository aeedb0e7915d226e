"""What was read is shown: by `check` without a run, and by every study."""

import json

import pytest
from hosts import EXAMPLES, shared_file

import evapfmu
from evapfmu import InputError

SPA = EXAMPLES / "hotel_spa.toml"
WEEK = {"duration": "7 d"}


def used(reading):
    return {column.meaning: column.title for column in reading.used}


@pytest.fixture
def lessons(tmp_path):
    (tmp_path / "lessons.csv").write_text("time,bathers,teacher\n09:00-10:00,6,A\n14:00-15:00,4,B\n", encoding="utf-8")
    return str(tmp_path / "lessons.csv")


def test_a_scenario_shows_each_value_as_typed_and_as_taken(cli, tmp_path):
    (tmp_path / "hall.toml").write_text('kind = "pool-hall"\nwater.temperature = "86 degF"\n', encoding="utf-8")
    printed = cli("check", "hall.toml").stdout
    assert any('"86 degF"' in line and "30 °C" in line for line in printed.splitlines())
    assert "Nothing looks wrong" in printed
    summary = json.loads(cli("check", "hall.toml", "--json").stdout)
    assert summary["values"]["water.temperature"] == {"typed": '"86 degF"', "taken_as": pytest.approx(30)}
    assert [path.name for path in tmp_path.iterdir()] == ["hall.toml"]


def test_nothing_is_compiled(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("EVAPFMU_CACHE", str(tmp_path / "cache"))
    cli("check", EXAMPLES / "leisure_centre.toml")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_the_warnings_and_files_are_those_of_the_run(lessons):
    changes = {**WEEK, "heater.power": 150, "bathers.count": lessons, "cover.leakage": 0.2}
    checked, result = evapfmu.check(overrides=changes), evapfmu.run(overrides=changes, spread=False)
    assert len(checked.warnings) == 2 and set(checked.warnings) <= set(result.warnings)
    assert "cover.leakage has no effect without cover.enabled." in checked.warnings
    assert checked.summary["files"] == result.summary["files"]
    assert list(checked.readings[1].left_out) == ["teacher"]


def test_weather_shows_its_means_and_totals(tmp_path):
    rows = [f"2026-01-05 {hour:02}:00,{32 + 18 * (hour % 2)},70,0.5,12.6" for hour in range(1, 21)]
    (tmp_path / "log.csv").write_text("\n".join(["time,T [degF],rh,rain,battery", *rows]), encoding="utf-8")
    checked = evapfmu.check(tmp_path / "log.csv")
    (reading,) = checked.readings
    assert (checked.kind, reading.rows, list(reading.left_out)) == ("weather", 20, ["battery"])
    figures = {each.name: each.value for each in reading.statistics}
    assert (figures["mean_temperature_C"], figures["total_rain_mm"]) == pytest.approx((5, 10))


@pytest.mark.parametrize(
    ("name", "kind", "meaning"),
    [
        ("timetable_with_end.csv", "table", "end"),
        ("closed_month_first.csv", "table", "start"),
        ("power_without_unit.csv", "table", "time"),
        ("rows_kg_m2h.csv", "table", "flux"),
        ("weather_toa5.dat", "weather", "temperature"),
        ("weather_noaa_lcd.csv", "weather", "temperature"),
        ("location_with_climate_class.epw", "weather", "temperature"),
    ],
)
def test_a_file_alone_is_recognised(name, kind, meaning):
    checked = evapfmu.check(shared_file(f"faults/files/{name}"))
    assert checked.kind == kind and meaning in used(checked.readings[0])


def test_a_file_alone_takes_a_mapping(cli, tmp_path):
    rows = "Tag;Stand\n01/05/2025;200\n08/05/2025;709\n15/05/2025;1230\n22/05/2025;1720\n"
    (tmp_path / "meter.csv").write_text(rows, encoding="utf-8")
    assert "meter.csv" in cli("check", "meter.csv", code=2).stderr
    mapping = ["--column=date=Tag", "--column=condensate_meter=Stand [L]", "--date-order=dmy"]
    assert "'Stand' as condensate_meter [L]" in cli("check", "meter.csv", *mapping).stdout


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (SPA, {"sheet": "a"}, "go with a table or a weather file"),
        (EXAMPLES / "hotel_spa_readings.csv", {"overrides": WEEK}, "go with a scenario"),
        (EXAMPLES / "cosim_basin_and_hall.toml", {}, "not a scenario, but a system for `evapfmu cosim`"),
        (SPA, {"overrides": {"water.area": -1}}, "water.area"),
        ("nothing.csv", {}, "nothing.csv"),
    ],
)
def test_what_cannot_be_checked_is_refused_with_the_cause(source, options, cause):
    with pytest.raises(InputError, match=cause):
        evapfmu.check(source, **options)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,bathers\n09:00,4\n10:00,many", "line 3, column 'bathers'"),
        ("time,temperature,rh\n2026-01-05 01:00,5,70\n2026-01-05 02:00,5,damp", "line 3, column 'rh'"),
    ],
)
def test_a_faulty_file_is_blamed_only_as_what_it_is(tmp_path, text, cause):
    (tmp_path / "file.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause) as refusal:
        evapfmu.check(tmp_path / "file.csv")
    assert "weather" not in str(refusal.value)


@pytest.mark.parametrize(
    "study", [("compare", "--variant=cover.enabled=true"), ("sweep", "--vary=water.area=300,320", "--jobs=1")]
)
def test_a_study_shows_its_files_typed_values_and_slips(cli, tmp_path, lessons, study):
    settings = ["--set=duration=7 d", f"--set=bathers.count={lessons}", "--set=dehumidifier.energy_use=0.4"]
    printed = cli(study[0], "pool-hall", *study[1:], *settings, "--out=results").stdout
    assert "Left out: teacher" in printed and "0.4 kWh/kg" in printed
    (page,) = (tmp_path / "results").glob("*.html")
    assert all(words in page.read_text("utf-8") for words in ("What was read from lessons.csv", "As typed"))
    summary = json.loads(page.with_suffix(".json").read_text("utf-8"))
    assert all(len(each["files"]) == 2 for each in summary.get("variants", {"": summary}).values())


def test_a_cosimulation_shows_its_weather_and_warns_of_it(logged_weather, tmp_path):
    system = (EXAMPLES / "cosim_basin_and_hall.toml").read_text(encoding="utf-8").replace('"365 d"', '"1 h"')
    (tmp_path / "system.toml").write_text(system, encoding="utf-8")
    summary = evapfmu.cosimulate(tmp_path / "system.toml", weather=logged_weather(temperature=50)).summary
    assert [reading["rows"] for reading in summary["files"]] == [60 * 24]
    assert any("degF" in line or "°F" in line for line in summary["warnings"])
