"""When a co-simulation starts, and that the weather, the schedules and a user's tables are of that moment."""

import numpy as np
import pandas as pd
import pytest
from cosim_mocks.members import Mock, system_file
from hosts import real_weather

import evapfmu
from evapfmu import InputError

HOUR, DAY = 3600, 86400
AUGUST = 212 * DAY


def epw_temperatures(name, month, day):
    """From the first hour of that day on, read here and not by the product."""
    rows = pd.read_csv(real_weather(name), skiprows=8, header=None, encoding="latin-1")
    first = np.flatnonzero((rows[1] == month) & (rows[2] == day))[0]
    return np.roll(rows[6].to_numpy() + 273.15, -first)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_by_default_it_is_the_members_own(run, version):
    result = run(a=Mock(version, experiment={"startTime": AUGUST}), b=Mock(version, experiment={"startTime": 0}))
    assert (result.time[0], result.time[-1]) == (AUGUST, AUGUST + 100)
    assert result.summary["final"]["b.squared_time"] == (AUGUST + 100) ** 2
    assert (result.summary["start_date"], result.summary["warnings"]) == ("1 August, 00:00", [])
    assert result.summary["duration_h"] == pytest.approx(100 / HOUR)


def test_of_two_starts_the_later_is_taken_and_the_other_named(run):
    result = run(a=Mock(experiment={"startTime": DAY}), b=Mock(experiment={"startTime": AUGUST}))
    (warning,) = result.summary["warnings"]
    assert result.time[0] == AUGUST and warning.startswith("a asks to start at t = 86400 s")


@pytest.mark.parametrize(
    ("start", "time"),
    [
        *((text, AUGUST) for text in (AUGUST, "212 d", "5088 h", "08-01", "1 Aug", "August 1", "1.8.", "01.08.2026")),
        *((text, AUGUST + 6.5 * HOUR) for text in ("08-01 06:30", "1 Aug, 6:30", "2026-08-01T06:30")),
        ("2024-08-01", AUGUST),  # the weather has no leap day, and nor has a building that runs on it
        ("-7 d", -7 * DAY),
        ("1.5 h", 1.5 * HOUR),
        ("0 s", 0),
    ],
)
def test_it_is_a_time_or_a_date(run, start, time):
    assert run(a=Mock(), top={"start": start}).time[0] == time


def test_it_may_be_a_date_of_toml(tmp_path):
    system = system_file(tmp_path, a=Mock())
    system.write_text("start = 2026-08-01\n" + system.read_text())
    assert evapfmu.cosimulate(system).summary["start_date"] == "1 August 2026, 00:00"


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("summer", "neither a time"),
        ("3 kg", "neither"),
        ("1.8", "a date or seconds"),
        ("13-01", "date"),
        ("02-29", "no 29 Feb"),
        ("1/8/2026", "day"),
    ],
)
def test_a_start_that_is_neither_is_refused(run, start, message):
    with pytest.raises(InputError, match=f"start: .*{message}"):
        run(a=Mock(), top={"start": start})


@pytest.mark.parametrize(
    ("name", "start", "month", "day"),
    [
        ("denver.epw", "08-01", 8, 1),
        ("denver.epw", AUGUST, 8, 1),
        ("denver.epw", "12-31", 12, 31),
        ("denver.epw", "-1 d", 12, 31),
        ("denver.epw", "366 d", 1, 2),
        ("denver.epw", "2024-08-01", 8, 1),
        ("leap_year.epw", "03-01", 3, 1),
        ("leap_year.epw", "59 d", 2, 29),
        ("starts_in_april.epw", AUGUST, 8, 1),
        ("starts_in_april.epw", "02-10", 2, 10),
    ],
)
def test_the_weather_is_that_of_the_date(run, name, start, month, day):
    result = run("weather.outdoor_temperature -> a.u", a=Mock(), duration=3 * DAY, step=HOUR, top={"start": start},
                 weather=real_weather(name))  # fmt: skip
    assert result.series["a.y"][1:] == pytest.approx(epw_temperatures(name, month, day)[:72])


def test_a_start_inside_a_row_of_the_weather_takes_the_rest_of_that_row(run):
    result = run("weather.outdoor_temperature -> a.u", a=Mock(), duration=DAY, step=HOUR,
                 top={"start": "08-01 00:15"}, weather=real_weather("denver.epw"))  # fmt: skip
    hours = epw_temperatures("denver.epw", 8, 1)
    assert result.series["a.y"][1:] == pytest.approx(0.75 * hours[:24] + 0.25 * hours[1:25])


def test_with_no_start_time_0_is_the_first_row_of_the_weather_and_a_note_says_which(run):
    weather = real_weather("starts_in_april.epw")
    result = run("weather.outdoor_temperature -> a.u", a=Mock(), duration=DAY, step=HOUR, weather=weather)
    first = pd.read_csv(weather, skiprows=8, header=None, encoding="latin-1")[6][0]
    assert (result.time[0], result.series["a.y"][1]) == (0, pytest.approx(first + 273.15))
    assert any(note.startswith("Time 0 is") and "April" in note for note in result.summary["notes"])


def test_weather_that_lacks_the_date_or_ends_too_soon_is_refused(run, logged_weather):
    weather = logged_weather()
    times = pd.to_datetime(pd.read_csv(weather).iloc[:, 0])
    for start, message in ((times[0] + pd.Timedelta(days=100), "no weather for"), (times[5], "duration is longer")):
        with pytest.raises(InputError, match=message):
            run("weather.outdoor_temperature -> a.u", a=Mock(), duration=len(times) * HOUR, step=HOUR,
                top={"start": f"{start:%m-%d %H:%M}"}, weather=weather)  # fmt: skip


def test_schedules_follow_the_hour_the_weekday_and_the_closures_of_the_date(run, tmp_path):
    opening = 'weekdays = "08:00-20:00"\nweekends = "10:00-14:00"\nclosed = ["08-03"]'
    (tmp_path / "pool.toml").write_text(f'kind = "pool-hall"\n[opening]\n{opening}')
    top = {"start": "2026-07-31 12:00", "scenario": "pool.toml"}  # a Friday
    is_open = run("schedule.is_open -> a.u", a=Mock(), duration=108 * HOUR, step=HOUR, top=top).series["a.y"][1:]
    days = np.append(np.zeros(12), is_open).reshape(5, 24).round(6)
    assert [np.flatnonzero(day).tolist() for day in days] == [
        list(range(*hours)) for hours in ((12, 20), (10, 14), (10, 14), (0, 0), (8, 20))
    ]
