"""A user's table as the source of a connection."""

import numpy as np
import pytest
from cosim_mocks.members import Mock

from evapfmu import InputError

RAMP = "time,load\n0,0\n100,50\n"
DAY = 86400


@pytest.fixture
def means(run, tmp_path):
    def means(text, *, unit=None, top=None, arguments=None, **keys):
        (tmp_path / "t.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        a = Mock(variables={"u": {"unit": unit}} if unit else None)
        top = {"tables": {"t": {"file": "t.csv", **keys}}} | (top or {})
        return run("t.load -> a.u", a=a, top=top, **arguments or {}).series["a.y"][1:]

    return means


def test_an_input_gets_the_mean_of_the_lines_over_each_step(means):
    assert means(RAMP) == pytest.approx(np.arange(2.5, 50, 5))
    assert means("time,load\n0,0\n15,0\n15,8\n100,8\n")[:3] == pytest.approx([0, 4, 8])


def test_held_rows_last_until_the_next_and_the_last_as_long_as_the_one_before(means):
    assert means("time,load\n0,1\n25,3\n50,5\n75,7\n", between_rows="hold") == pytest.approx(
        [1, 1, 2, 3, 3, 5, 5, 6, 7, 7]
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_means_add_up_to_the_tables_integral(means, seed):
    random = np.random.default_rng(seed)
    times, values = np.sort([0, 100, *random.uniform(0, 100, 30)]), random.normal(size=32)
    text = "time,load\n" + "".join(f"{time:.17g},{value:.17g}\n" for time, value in zip(times, values, strict=True))
    assert 10 * means(text).sum() == pytest.approx(np.trapezoid(values, times))


def test_numbers_are_times_on_the_fmus_clock(means):
    text = "time [h],load\n0,0\n1,3600\n"
    assert means(text, top={"start": 1000})[:2] == pytest.approx([1005, 1015])


@pytest.mark.parametrize("start", ["08-01 06:00", "2023-08-01 06:00", 212.25 * DAY])
def test_dates_are_matched_to_the_date_of_the_start(means, start):
    text = "time,load\n2023-07-31 00:00,0\n2023-08-02 00:00,48\n"
    assert means(text, top={"start": start}, arguments={"duration": 7200, "step": 3600}) == pytest.approx([30.5, 31.5])


def test_dates_in_utc_are_moved_to_the_sites_clock(means):
    text = "time,load\n2023-01-01T00:00Z,0\n2023-01-02T00:00Z,24\n"
    assert means(text, arguments={"duration": 3600, "step": 3600}) == pytest.approx([5.5])  # Greensboro is at UTC-5


def test_a_day_repeats(means):
    found = means("time,load\n06:00,10\n18:00,2\n", between_rows="hold", repeat="1 d", top={"start": "03-05"},
                  arguments={"duration": 2 * DAY, "step": DAY / 4})  # fmt: skip
    assert found == pytest.approx([2, 10, 10, 2] * 2)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("time,load [kW]\n0,1.5\n100,1.5\n", {}),
        ("time,load\n0,1.5\n100,1.5\n", {"units": {"load": "kW"}}),
        ("time,load (Lasten)\n0,1.5\n100,1.5\n", {"units": {"load": "kW"}}),
        ("Hall 2\n\nZeit;Last\n0;1,5\n\n100;1,5\n", {"columns": {"time": "Zeit", "load": "Last [kW]"}}),
        ("TIME\tLoad (kW)\r\n0\t1.5\r\n100\t1.5\r\n".encode("utf-16"), {}),
    ],
)
def test_a_file_as_people_save_it_arrives_in_the_inputs_unit(means, text, keys):
    assert means(text, unit="W", **keys) == pytest.approx(1500)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("time,load\n0,0\n90,1\n", {}, "covers t = 0 to 90 s, and the run needs 0 to 100 s"),
        ("time,load\n5,0\n100,1\n", {}, "covers t = 5 to"),
        ("time,load\n45120,0\n45122,1\n", {}, "spreadsheet's count of days, call it 'date'"),
        ("time,load\n0,0\n60,1\n50,1\n100,1\n", {}, "line 4, column 'time': its time is earlier"),
        ("time,load\n0,0\n50,\n100,1\n", {}, "line 3, column 'load': the cell is empty"),
        ("time,load\n0,0\n50,high\n100,1\n", {}, "line 3, column 'load'"),
        ("time,load\n0,0\n", {}, "two times or more"),
        ("time,lode\n0,0\n100,1\n", {}, "no column 'load'. It has: time, lode"),
        ("hours,load\n0,0\n100,1\n", {}, "no column 'time'"),
        ("time,load [kg]\n0,0\n100,1\n", {}, "kg, which cannot be converted to W"),
        ("time,load [widgets]\n0,0\n100,1\n", {}, "'widgets' is unknown"),
        ("time,load\n0,0\n6,1\n24,0\n", {"repeat": "1 d"}, r"Add the unit to the header, as in 'time \[h\]'"),
        ("time,load [degC]\n0,20\n50,-999\n100,20\n", {}, "line 3, .*-999 is below absolute zero"),
        (RAMP, {"between_rows": "spline"}, "between_rows cannot be"),
        (RAMP, {"repeat": "50 s"}, "more than its repeat"),
        (RAMP, {"file": "other.csv"}, "other.csv"),
    ],
)
def test_a_table_that_cannot_serve_is_refused(means, text, keys, message):
    with pytest.raises(InputError, match=message):
        means(text, unit="W", **keys)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [(time, 1) for time in (*range(0, 35, 5), *range(70, 105, 5))],
            "in 1 place of the run, first for 0.0111 h after line 8",
        ),
        ([(time, 1) for time in (*range(0, 105, 5), 500)], None),
        ([(0, 1), (1, 2), (30, 2), (37, 0), (100, 0)], None),
        ([(0, 40), (50, -999), (100, 45)], "line 3: -999 looks like a code"),
        ([(0, -1200), (50, -999), (100, 45)], None),
    ],
)
def test_gaps_and_codes_for_missing_values_are_warnings(run, tmp_path, rows, message):
    (tmp_path / "t.csv").write_text("time,load\n" + "".join(f"{time},{value}\n" for time, value in rows))
    warnings = run("t.load -> a.u", a=Mock(), top={"tables": {"t": "t.csv"}}).summary["warnings"]
    assert [message in line for line in warnings] == [True] * bool(message)


def test_a_column_of_differences_adds_to_a_temperature(run, tmp_path):
    (tmp_path / "t.csv").write_text("time,air [degC],shift [degF]\n0,20,-9\n100,20,-9\n")
    top = {"tables": {"t": {"file": "t.csv", "relative": ["shift"]}}}
    result = run("t.air + t.shift -> a.u", a=Mock(variables={"u": {"unit": "K"}}), top=top)
    assert result.series["a.y"] == pytest.approx(288.15)
