"""Weather and table files, against pvlib and as they are really saved."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from hosts import real_weather
from hypothesis import given
from hypothesis import strategies as st

from evapfmu import InputError, units
from evapfmu.inputs.closures import Dates
from evapfmu.inputs.counts import Counts
from evapfmu.inputs.weather_columns import COLUMNS
from evapfmu.inputs.weather_files import WeatherSource, built_in_year, read_weather
from evapfmu.physics import sun
from evapfmu.variables import Variable

HEADER = "LOCATION,Zürich,-,CH,X,0,47.4,8.5,1,1000\nDESIGN CONDITIONS,0\nDATA PERIODS,1,1,Data,Sunday,1/1,1/2\n"


def epw(changes=()):
    """Two days. `changes` maps (row, field) to a cell."""
    rows = [
        [
            1990 + i // 24,
            1,
            1 + i // 24,
            i % 24 + 1,
            0,
            "?",
            i / 2,
            -5,
            60,
            90000,
            0,
            0,
            300,
            *[0] * 8,
            2.5,
            5,
            5,
            *[0] * 11,
        ]
        for i in range(48)
    ]
    for (row, field), cell in dict(changes).items():
        rows[row][field] = cell
    return HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def read(tmp_path):
    def run(text, name="a.epw", encoding="utf-8", **source):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_weather(WeatherSource(file=str(tmp_path / name), **source))

    return run


def test_epw_and_tmy3_agree_with_pvlib():
    for path, reader in ((built_in_year(), pvlib.iotools.read_tmy3), (None, pvlib.iotools.read_epw)):
        path = path or real_weather("denver.epw")
        ours, (theirs, place) = read_weather(WeatherSource(file=str(path))), reader(path)
        assert ours["temperature"] == pytest.approx(theirs.temp_air.to_numpy() + 273.15)
        assert ours["direct_normal"] == pytest.approx(theirs.dni.to_numpy())
        assert ours["wind_speed"] == pytest.approx(theirs.wind_speed.to_numpy())
        assert (ours.location.latitude, ours.location.utc_offset) == (place["latitude"], place["TZ"])


@pytest.mark.parametrize(
    ("name", "start", "step"),
    [("starts_in_april", "04-10", 3600), ("half_hourly", "01-01", 1800), ("pvgis_piedmont", "01-01", 3600)],
)
def test_real_files_have_no_missing_value_code_left(name, start, step):
    weather = read_weather(WeatherSource(file=str(real_weather(f"{name}.epw"))))
    assert (str(weather.start)[5:10], weather.step) == (start, step)
    assert 100 < weather["infrared"].min() < weather["infrared"].max() < 550 and weather["rain"].max() < 0.2


def test_short_gaps_are_filled_and_reported(read):
    weather = read(epw({(10, 6): 99.9, (11, 6): "", (20, 8): 103, (21, 8): 999}))
    assert weather["temperature"] == pytest.approx(np.arange(48) / 2 + 273.15)
    assert weather["relative_humidity"][20:22] == pytest.approx([1.0, 0.332], abs=1e-3)
    notes = " ".join(weather.notes("temperature", "relative_humidity"))
    assert (
        "2 missing values of dry-bulb temperature, from line 14" in notes
        and "cut to 100" in notes
        and "dew point" in notes
    )


def test_long_gaps_are_refused_only_where_they_matter(read):
    weather = read(epw({(row, 21): 999 for row in range(5, 12)}))
    assert len(weather["temperature"]) == 48
    with pytest.raises(InputError, match="line 9: wind speed is missing or impossible for 7 h"):
        weather["wind_speed"]


def test_columns_that_are_missing_throughout_get_stated_fallbacks(read):
    weather = read(
        epw({(row, field): code for row in range(48) for field, code in ((9, 999999), (12, 9999), (33, 999))})
    )
    assert weather["pressure"] == pytest.approx(89875, abs=2)  # the standard atmosphere at 1,000 m
    assert not weather["rain"].any() and (weather["infrared"] < 5.67e-8 * weather["temperature"] ** 4).all()
    assert len(weather.notes("pressure", "infrared", "rain")) == 3


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:20] + lines[21:], "line 21: this row does not follow"),
        (lambda lines: [*lines[:-2], lines[-2][:30]], "line 51.*cut off"),
        (lambda lines: lines[1:], "starts with LOCATION"),
        (lambda lines: lines[:3], "no rows"),
        (lambda lines: [line.replace(",3.5,", ",warm,") for line in lines], "line 11, column 'dry-bulb temperature'"),
    ],
)
def test_damaged_epw_files_name_the_line(read, damage, message):
    with pytest.raises(InputError, match=message):
        read("\n".join(damage(epw().split("\n"))))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_an_epw_as_a_spreadsheet_saves_it(read, encoding):
    saved = read(epw().replace(",", ";").replace(".", ",").replace("\n", ";;\r\n\r\n"), encoding=encoding)
    assert saved.location.name == "Zürich" and saved["temperature"] == pytest.approx(
        read(epw(), "b.epw")["temperature"]
    )


TIMES = pd.date_range("2026-03-12 22:00", periods=6, freq="h")


@pytest.mark.parametrize(
    "spelling", ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M", "%d/%m/%Y %H:%M"]
)
def test_a_logger_with_mapped_columns(read, spelling):
    rows = [f"{time:{spelling}};{50 + i},5;{60 + i} %;1.013,2" for i, time in enumerate(TIMES)]
    text = "\n".join(["Roof station", "", "Zeit;T außen;rF;Druck (hPa)", *rows[:2], ";;;", *rows[3:]])
    weather = read(
        text,
        "log.csv",
        "cp1252",
        columns={"time": "zeit", "temperature": "T außen [degF]", "relative_humidity": "rF", "pressure": "Druck"},
    )
    assert (str(weather.start), weather.step) == ("2026-03-12T21:00:00", 3600)
    assert weather["temperature"] == pytest.approx((np.arange(6) + 18.5) / 1.8 + 273.15)
    assert weather["relative_humidity"] == pytest.approx(0.6 + np.arange(6) / 100) and weather[
        "pressure"
    ] == pytest.approx(101320)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("01/02/2026 01:00,5,1000\n01/02/2026 02:00,5,1000", "day or the month"),
        ("2026-01-01 01:00,5,1013\n2026-01-01 02:00,5,1013", "unit in brackets"),
        ('2026-01-01 01:00,5,"101,325"\n2026-01-01 02:00,5,"101,325"', "thousands"),
        ("2026-01-01 01:00,5,5,101325", "Decimal commas"),
        ("2026-10-25 02:00,5,1e5\n2026-10-25 02:00,5,1e5", "line 3.*daylight"),
    ],
)
def test_an_ambiguous_logger_file_names_the_cause(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"time,temperature,pressure\n{rows}", "log.csv")


def test_bathers_and_holidays_from_files(tmp_path):
    (tmp_path / "b.csv").write_text("Date;Time;Bathers\n24.12.2025;09:00;12\n24.12.2025;11:30;4\n27.12.2025;10:00;30\n")
    (tmp_path / "h.csv").write_text("from,to\n2025-12-30,2026-01-02\n")
    times = np.array(
        ["2001-12-24T08", "2001-12-24T10", "2001-12-24T12", "2001-12-25T10", "2001-12-27T10", "2002-01-01T10"],
        "datetime64[s]",
    )
    assert list(Counts.read("b.csv", Variable(None, units.ONE, ""), tmp_path).at(times)) == [0, 12, 4, 0, 30, 0]
    assert list(Dates.read("h.csv", tmp_path).covers(times)) == [False] * 5 + [True]


SAMPLES = {
    "a.epw": epw(),
    "a.csv": "time,temperature,humidity,wind\n" + "".join(f"{time},5.5,60,2\n" for time in TIMES),
    "a.mos": "#1\n#LOCATION,A,-,B,C,0,47,8,1,10\n"
    + "".join(f"{3600 * i}\t5\t1\t70\t1e5" + "\t0" * 25 + "\n" for i in range(4)),
    "b.csv": "\n".join(built_in_year().read_text().split("\n")[:5]),
}


@pytest.mark.parametrize("name", SAMPLES)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 30), st.text('0123456789,;.-:"\n\te# /', max_size=5)),
        min_size=1,
        max_size=3,
    )
)
def test_any_damage_is_read_or_refused_clearly(name, tmp_path_factory, edits):
    text = SAMPLES[name]
    for where, length, insert in edits:
        at = int(where * len(text))
        text = text[:at] + insert + text[at + length :]
    (path := tmp_path_factory.getbasetemp() / name).write_text(text, encoding="utf-8")
    try:
        weather = read_weather(WeatherSource(file=str(path)))
        for column in ("temperature", "relative_humidity", "pressure"):
            assert COLUMNS[column].low <= weather[column].min() <= weather[column].max() <= COLUMNS[column].high
    except InputError as error:
        assert name in str(error)


@pytest.mark.parametrize("top", [",,,\n", "Weather for the pool,,,\n\n"])
def test_a_tmy3_file_may_have_rows_above_its_station(read, top):
    weather = read(top + SAMPLES["b.csv"], "b.csv")
    assert (weather.location.latitude, weather.location.altitude) == (36.1, 273)
    assert weather["temperature"][0] == pytest.approx(283.15)


def test_a_row_of_units_and_spreadsheet_day_numbers(read):
    weather = read("time,temperature\n,°F\n46093.0416666667,50\n46093.0833333333,59", "log.csv")
    assert str(weather.start) == "2026-03-12T00:00:00" and weather["temperature"] == pytest.approx([283.15, 288.15])


@pytest.mark.parametrize("cell", ["12.5", " 1e1", "", "nan", "inf", "1_0", "x", "1,5", "#3"])
def test_the_standard_layout_is_read_like_any_other(read, cell):
    """A file with all eight header lines takes a quicker way."""

    def outcome(text):
        try:
            return read(text)["temperature"].tobytes()
        except InputError as error:
            return str(error)

    standard = epw({(7, 6): cell}).replace("DATA PERIODS", "COMMENTS,none\n" * 5 + "DATA PERIODS")
    assert outcome(standard) == outcome(standard.replace("Zürich", '"Zürich"'))


@pytest.mark.parametrize(("latitude", "longitude"), [(39.8, -104.7), (-33.9, 151.2), (71.3, -156.8), (1.4, 104.0)])
def test_the_sun_stands_where_nrels_algorithm_puts_it(latitude, longitude):
    times = pd.date_range("1990-01-01", "2050-01-01", periods=997).floor("s")
    zenith, azimuth = sun.position(times.to_numpy(), latitude, longitude)
    expected = pvlib.solarposition.spa_python(times.tz_localize("UTC"), latitude, longitude)
    sideways = ((azimuth - expected.azimuth + 180) % 360 - 180) * np.sin(np.radians(zenith))
    assert np.hypot(zenith - expected.zenith, sideways).max() < 0.02
