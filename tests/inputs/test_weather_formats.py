"""The files of weather services and loggers, in small imitations."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pvlib
import pytest
from hosts import shared_file
from hypothesis import given, settings
from hypothesis import strategies as st
from weather_samples import epw, figures, read, table, zipped

import evapfmu
from evapfmu import InputError
from evapfmu.inputs.weather_files import WeatherSource, built_in_year, read_weather
from evapfmu.inputs.weather_files.dwd import from_lambert
from evapfmu.inputs.weather_files.formats import unpacked_text
from evapfmu.physics import sun

TMY2 = built_in_year().with_name("12839.tm2")
NSRDB = (
    "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
    "NSRDB,1,-,-,-,40.5,-108.5,0,2168,-7\n"
    "Year,Month,Day,Hour,Minute,GHI,Clearsky GHI,Wind Speed,Relative Humidity,Temperature,Pressure\n"
) + "".join(f"2017,1,2,{hour},30,0,9,2.5,60,-8.5,779\n" for hour in range(12))
PVGIS_ROWS = [
    {
        "time(UTC)": f"20180101:{hour:02}00",
        "T2m": 2.5,
        "RH": 90.0,
        "G(h)": 0.0,
        "IR(h)": 280.0,
        "WS10m": 1.5,
        "SP": 99870.0,
    }
    for hour in range(6)
]
PVGIS = (
    "Latitude (decimal degrees): 45.000\nLongitude (decimal degrees): 8.000\nElevation (m): 250.0\n"
    "Irradiance Time Offset (h): 0.1761\nmonth,year\n1,2018\n2,2007\n"
    f"{pd.DataFrame(PVGIS_ROWS).to_csv(index=False)}\nT2m: 2-m air temperature\nPVGIS (c) EU, 2001-2025\n"
)
PVGIS_JSON = json.dumps(
    {
        "inputs": {"location": {"latitude": 45.0, "longitude": 8.0, "elevation": 250.0}, "radiation_db": "x"},
        "outputs": {"months_selected": [], "tmy_hourly": PVGIS_ROWS},
        "meta": {"inputs": {}},
    }
)
TRY_2010 = (
    "TRY04   Tiefland\nStation: Potsdam     WMO-Nummer: 10379\nLage: 52°23'N <- B.  13°04'O <- L.    81 Meter über NN\n"
    "RG    IS  MM  DD  HH  N   WR      WG       t       p        x   RF   W     B     D IK    A      E IL\n***\n"
) + "".join(f" 4 1 1 1 {hour} 9 230 5.5 -2.5 1005.0 2.2 93 70 10 20 1 251 -285 9\n" for hour in range(1, 7))
TRY_2015 = (
    "Rechtswert        : 3731500 Meter\nHochwert          : 2677500 Meter\nHoehenlage        : 186 Meter ueber NN\n"
    "     RW      HW MM DD HH     t    p  WR   WG N    x  RF    B    D   A    E IL\n*** \n"
) + "".join(f"3731500 2677500 1 1 {hour} 4.0 1002 244 2.1 7 5.1 94 0 0 350 -348 3\n" for hour in range(1, 7))
LCD = """STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature,HourlyRelativeHumidity,HourlyPrecipitation,\
HourlySkyConditions,HourlyStationPressure,HourlyWindSpeed,REPORT_TYPE
7,2020-01-11T21:52:00,FM-15,41,70,T,FEW:02 250,29.00,10,FM-15
7,2020-01-11T22:10:00,FM-16,90,70,0.30,OVC:08 15,29.00,10,FM-16
7,2020-01-11T22:52:00,FM-15,50s,70,0.50s,SCT:04 8 OVC:08 15,29.00s,10,FM-15
7,2020-01-11T23:00:00,FM-12,90,70,,15,29.00,10,FM-12
7,2020-01-11T23:52:00,FM-15,59,*,0.00,CLR:00,29.00,10,FM-15
7,2020-01-11T23:59:00,SOD  ,,,,,,,SOD
7,2020-01-11T23:59:00,SOM  ,,,,,,,SOM
"""
LCD_METRIC = (
    "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,REPORT_TYPE,HourlyDryBulbTemperature,HourlyWindSpeed\n"
    + "".join(f"USW00014939,2023-01-02T0{hour}:54:00,40.85,-96.75,362.7,FM-15,5,4\n" for hour in range(4))
)
OPEN_METEO = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "40.7,-74.0,32.0,-14400,America/New_York,GMT-4\n\n"
    "time,temperature_2m (°F)\n2025-01-13T02:15,99\n\n"
    "time,temperature_2m (°F),wind_speed_10m (mp/h),pressure_msl (hPa),precipitation (inch)\n"
    + "".join(f"2025-01-13T0{hour}:00,50,10,1020,0.1\n" for hour in range(2, 6))
    + "\ntime,temperature_2m_max (°F),a,b,c,d,e\n2025-01-13,60,1,1,1,1,1\n"
)
OPEN_METEO_JSON = json.dumps(
    {
        "latitude": 47.4,
        "longitude": 8.5,
        "utc_offset_seconds": 3600,
        "timezone": "Europe/Zurich",
        "elevation": 410,
        "hourly_units": {"time": "iso8601", "temperature_2m": "°C", "wind_speed_10m": "km/h"},
        "hourly": {
            "time": [f"2025-01-13T0{hour}:00" for hour in (1, 2, 3)],
            "temperature_2m": [5.125, None, 5.125],
            "wind_speed_10m": [18, 18, 18],
        },
    }
)


def dwd(titles, cells):
    return f"STATIONS_ID;MESS_DATUM;QN_9;{titles};eor\n" + "".join(
        f" 3;20250113{h:02}; 3;{cells};eor\n" for h in range(1, 7)
    )


DWD_AIR = {
    "produkt_tu_stunde_3.txt": dwd("TT_TU;RF_TU", " 5.5; 70.0").replace("03; 3; 5.5", "03; 3;-999"),
    "Metadaten_Geographie_3.txt": "id;h;b;l;von;bis;Name\n3;1.0;50.0;6.0;1;2;Old\n3; 202.00; 50.78; 6.09;3; ;Aachen\n",
    "Metadaten_Parameter_3.html": "<html>",
}
DWD_ALL = {
    "tu.zip": zipped(DWD_AIR),
    "produkt_ff_stunde_3.txt": dwd("   F;   D", "3.5;80"),
    "produkt_p0_stunde_3.txt": dwd("   P;  P0", "1021.0;990.0"),
    "produkt_rr_stunde_3.txt": dwd("  R1;RS_IND", "0.5;1"),
}
# The start on the site's clock, and the means of temperature, pressure in kPa and wind, and the rain in mm.
SAMPLES = {
    "nsrdb": (NSRDB, "2017-01-01T17", -8.5, 77.9, 2.5, None),
    "pvgis": (PVGIS, "2018-01-01T01", 2.5, 99.87, 1.5, None),
    "pvgis json": (PVGIS_JSON, "2018-01-01T01", 2.5, 99.87, 1.5, None),
    "try 2010": (TRY_2010, "2001-01-01T00", -2.5, 100.5, 5.5, None),
    "try 2015": (TRY_2015, "2001-01-01T00", 4.0, 100.2, 2.1, None),
    "lcd": (LCD, "2020-01-11T21", 10.0, 98.205, 4.4704, 12.7),
    "lcd metric": (LCD_METRIC, "2023-01-02T00", 5.0, None, 4.0, None),
    "open-meteo": (OPEN_METEO, "2025-01-13T00", 10.0, None, 4.4704, 10.16),
    "open-meteo json": (OPEN_METEO_JSON, "2025-01-13T00", 5.125, None, 5.0, None),
    "dwd": (DWD_AIR["produkt_tu_stunde_3.txt"], "2025-01-13T01", 5.5, None, None, None),
    "dwd zip": (zipped(DWD_ALL), "2025-01-13T01", 5.5, 99.0, 3.5, 3.0),
}
MEANS = ("mean_temperature_C", "mean_pressure_kPa", "mean_wind_speed_m_s", "total_rain_mm")
CSVS = ("nsrdb", "pvgis", "lcd", "lcd metric", "open-meteo")


def check(weather, name):
    _, start, *means = SAMPLES[name]
    assert (str(weather.start)[:13], weather.step) == (start, 3600)
    assert [figures(weather).get(key) for key in MEANS] == pytest.approx(means, abs=1e-3)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_format_gives_its_values_on_the_sites_clock(tmp_path, name):
    check(read(tmp_path, SAMPLES[name][0], "download"), name)


@pytest.mark.parametrize("name", [name for name in SAMPLES if "zip" not in name])
def test_any_format_may_be_packed(tmp_path, name):
    text = SAMPLES[name][0]
    check(read(tmp_path, zipped({"site/data.txt": text, "licence.txt": "Free."}), "a.zip"), name)
    check(read(tmp_path, gzip.compress(text.encode()), "a.gz"), name)


@pytest.mark.parametrize("name", CSVS)
def test_a_services_csv_as_a_german_spreadsheet_saves_it(tmp_path, name):
    text = SAMPLES[name][0].replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    check(read(tmp_path, text.encode("utf-16")), name)


@pytest.mark.parametrize("name", [name for name in SAMPLES if "zip" not in name] + ["tmy2"])
@settings(max_examples=40)
@given(where=st.floats(0, 1), length=st.integers(0, 30), insert=st.text('0123456789,;.-:"\n\te# /[]', max_size=5))
def test_any_damage_is_read_or_refused_clearly(name, tmp_path_factory, where, length, insert):
    text = SAMPLES[name][0] if name in SAMPLES else "".join(TMY2.read_text().splitlines(True)[:4])
    at = int(where * len(text))
    try:
        assert read(tmp_path_factory.getbasetemp(), text[:at] + insert + text[at + length :], "hurt.txt").reading.rows
    except InputError as error:
        assert "hurt.txt" in str(error)


@pytest.mark.parametrize(
    ("name", "columns", "temperature"),
    [
        ("toa5.dat", {"time": "TIMESTAMP", "temperature": "AirTC_Avg", "relative_humidity": "RH"}, 5.5),
        ("noaa_lcd.csv", {"time": "DATE", "temperature": "HourlyDryBulbTemperature [degF]"}, 5.0),
        ("noaa_lcd.csv", {"temperature": "HourlyDryBulbTemperature"}, 5.0),
        ("dwd.txt", {"time": "MESS_DATUM", "temperature": "TT_TU", "relative_humidity": "RF_TU"}, 5.5),
        ("unix_time.csv", {"time": "timestamp"}, 5.5),
        ("open_meteo.csv", {"temperature": "temperature_2m", "wind_speed": "wind_speed_10m"}, 5.5),
        ("date_and_time.csv", {"time": ["Datum", "Zeit"], "temperature": "T", "relative_humidity": "rF"}, 5.5),
        ("date_and_time.csv", {"date": "Datum", "time": "Zeit"}, 5.5),
        ("with_indoor_columns.csv", {"temperature": "outdoor_temperature"}, 2.0),
    ],
)
def test_the_files_that_were_refused_run_with_and_without_a_mapping(name, columns, temperature):
    for mapping in (columns, {}):
        path = shared_file(f"faults/files/weather_{name}")
        weather = evapfmu.run(None, path, {"weather.columns": mapping}, spread=False).weather
        assert weather["temperature"] == pytest.approx(np.full(48, temperature + 273.15))
        assert weather["relative_humidity"] == pytest.approx(0.85 if "indoor" in name else 0.7)


@pytest.mark.parametrize(
    "location",
    [
        "Town,CA,USA,Custom,700000,34.2,-118.5,-8.0,235,Csb",
        "Town,CA,USA,Custom,700000,34.2,-118.5,-8.0,235,3,,",
        "Town,the airport,CA,USA,Custom,0,34.2,-118.5,-8.0,235,3B",
        "Town,,,,,34.2,241.5,-8.0,235",
    ],
)
def test_an_epws_position_is_found_among_other_fields(tmp_path, location):
    place = read(tmp_path, epw(location=location), "a.epw").location
    assert (place.latitude, place.longitude, place.utc_offset, place.altitude) == (34.2, -118.5, -8, 235)


def test_a_zip_gives_its_epw(tmp_path):
    files = {"a.ddy": "Site:Location,\n Town,\n", "a.stat": "Location,Town\n", "a.epw": epw(), "__MACOSX/._a.epw": "\0"}
    weather = read(tmp_path, zipped(files), "a.zip")
    assert (weather.reading.format, figures(weather)["mean_temperature_C"]) == ("zipped EPW", pytest.approx(11.5))
    assert unpacked_text(zipped(files), tmp_path) == epw()
    with pytest.raises(InputError, match=r"several files of weather: a.epw, b.epw"):
        read(tmp_path, zipped(files | {"b.epw": epw(1)}), "b.zip")
    assert read(tmp_path, zipped(files | {"b.epw": epw(1)}), "b.zip", sheet="b.epw").span == 86400


def test_tmy2_agrees_with_the_columns_in_its_manual(tmp_path):
    text = TMY2.read_text().replace("MIAMI     ", "KEY LARGO ")
    weather, rows = read(tmp_path, text, "a.tm2"), text.splitlines()[1:]
    assert weather["temperature"] == pytest.approx([int(row[67:71]) / 10 + 273.15 for row in rows])
    assert weather["wind_speed"] == pytest.approx([int(row[95:98]) / 10 for row in rows])
    assert (weather.location.name, weather.location.latitude, weather.reading.warnings) == ("Key Largo", 25.8, [])
    with pytest.raises(InputError, match="line 8761"):
        read(tmp_path, text[:-20], "b.tm2")


def test_lamberts_grid_gives_the_position_in_a_try_files_name():
    assert from_lambert(3731500, 2677500) == pytest.approx((50.7931, 6.0546), abs=1e-4)


def test_stamps_that_another_program_has_rewritten(tmp_path):
    check(read(tmp_path, SAMPLES["dwd"][0].replace("; 3;", ".0; 3;")), "dwd")
    with pytest.raises(InputError, match="day or the month"):
        read(tmp_path, LCD.replace("2020-01-11T", "11/01/2020 "))


def test_what_only_some_formats_hold(tmp_path):
    assert list(read(tmp_path, LCD)["cloud"]) == [0.25, 1, 0]
    reference = read(tmp_path, TRY_2010)
    assert (reference["global_horizontal"][0], reference["cloud"][0], reference.location.name) == (30, 1, "Potsdam")
    station = read(tmp_path, zipped(DWD_AIR), "a.zip").location
    assert (station.name, station.latitude, station.altitude) == ("Aachen", 50.78, 202)


def test_a_pvgis_series_has_sun_only_on_the_horizontal(tmp_path):
    text = "Latitude (decimal degrees):\t45.000\nLongitude (decimal degrees):\t8.000\nElevation (m):\t250\n"
    text += "Slope: {} deg.\ntime,Gb(i),Gd(i),Gr(i),H_sun,T2m,WS10m,Int\n"
    text += "20160101:1010,100,50,0,9,3.4,1.4,0\n20160101:1110,100,50,0,9,3,1,0\n"
    assert list(read(tmp_path, text.format(0))["global_horizontal"]) == [150, 150]
    assert "tilted" in read(tmp_path, text.format(30)).warnings("global_horizontal")[-1]
    with pytest.raises(InputError, match="no humidity"):
        read(tmp_path, text.format(0))["relative_humidity"]


@pytest.mark.parametrize(("years", "first"), [([2005, 1999] * 6, "2001"), ([2020] * 12, "2003")])
def test_a_year_of_mixed_months_or_without_its_leap_day_has_no_gap(tmp_path, years, first):
    times = pd.date_range("2001-01-01", periods=8760, freq="h")
    rows = [
        f"{years[time.month - 1]},{time.month},{time.day},{time.hour},30,0,0,2,60,{time.month},779" for time in times
    ]
    weather = read(tmp_path, "\n".join(NSRDB.split("\n")[:3] + rows))
    assert str(weather.start) == f"{first}-01-01T00:00:00"  # 2003 and 2020 start on a Wednesday
    assert weather["temperature"] - 273.15 == pytest.approx(np.roll(times.month, -7))


@pytest.mark.parametrize(
    ("title", "cell", "name", "expected"),
    [
        ("cloud [okta]", 4, "cloud", 0.5),
        ("cloud [tenths]", 8, "cloud", 0.8),
        ("cloud [%]", 8, "cloud", 0.08),
        ("cloud", 80, "cloud", 0.8),
        ("cloud", 0.8, "cloud", 0.8),
        ("ghi [Wh/m2]", 100, "global_horizontal", 600),
        ("ghi [J/cm²]", 36, "global_horizontal", 600),
        ("SlrMJ_Tot [MJ/m^2]", 0.36, "global_horizontal", 600),
        ("rain [mm/h]", 6, "rain", 1e-3),
        ("rain [kg/m2]", 1, "rain", 1e-3),
        ("Rain_in_Tot", 0.1, "rain", 2.54e-3),
        ("wind_kmh", 18, "wind_speed", 5),
        ("WS_ms_S_WVT", 5, "wind_speed", 5),
        ("wind_speed_2m", 3, "wind_speed", 3 * np.log(10 / 0.03) / np.log(2 / 0.03)),
        ("Luftdruck (hPa)", 990, "pressure", 99e3),
        ("Humidité relative", 70, "relative_humidity", 0.7),
    ],
)
def test_units_and_names_of_ten_minute_rows(tmp_path, title, cell, name, expected):
    assert read(tmp_path, table({"temperature": 5, title: cell}, step="10min"))[name] == pytest.approx(expected)


def test_cloud_of_8_is_a_question_for_the_runs_that_need_it(tmp_path):
    (path := tmp_path / "a.csv").write_text(table({"temperature": 5, "rh": 70, "wind": 3, "cloud": 8}))
    with pytest.raises(InputError, match="oktas, tenths or per cent"):
        evapfmu.run("outdoor-pool", path, spread=False)
    assert any("oktas" in warning for warning in evapfmu.run(None, path, spread=False).warnings)
    answered = evapfmu.run("outdoor-pool", path, {"weather.columns": {"cloud": "cloud [okta]"}}, spread=False)
    assert answered.weather["cloud"] == pytest.approx(1)


@pytest.mark.parametrize(
    "outdoor", ["outdoor_temperature", "T_out", "Außentemperatur [°C]", "Outside Air Temp", "temp ext"]
)
def test_the_outdoor_column_goes_before_the_halls(tmp_path, outdoor):
    weather = read(tmp_path, table({"temperature": 30, "temp_in": 30, "rh": 55, outdoor: 2}))
    assert weather["temperature"] == pytest.approx(275.15)
    with pytest.raises(InputError, match="only one humidity"):
        weather["relative_humidity"]


def test_two_columns_that_could_be_the_air_are_a_question(tmp_path):
    with pytest.raises(InputError, match="'temperature' and 'air_temperature' could each be"):
        read(tmp_path, table({"temperature": 28, "air_temperature": 2}))
    assert "'Outdoor sensor [°C]'" in read(tmp_path, table({"temp": 28, "Outdoor sensor [°C]": 2})).reading.warnings[0]


def test_a_workbook_and_a_dataframe(tmp_path):
    times = pd.date_range("2025-07-01 01:00", periods=48, freq="h")
    frame = pd.DataFrame({"temp_air": 20.125, "relative_humidity": 60, "albedo": 0.2}, index=times.rename("time"))
    frame.to_excel(book := io.BytesIO())
    (tmp_path / "a.xlsx").write_bytes(book.getvalue())
    first, *others = (
        evapfmu.run(None, each, spread=False) for each in (tmp_path / "a.xlsx", frame, frame.tz_localize("CET"))
    )
    assert list(first.weather.reading.left_out) == ["albedo"]
    assert [other.figures["pool_heat_kWh"] for other in others] == [first.figures["pool_heat_kWh"]] * 2
    with pytest.raises(InputError, match="path of a file or a DataFrame, not dict"):
        evapfmu.run(None, {"temperature": 5})


def test_pvlibs_frame_of_a_typical_year(tmp_path):
    frame = pvlib.iotools.read_tmy3(built_in_year())[0][["temp_air", "relative_humidity"]]
    weather = read(tmp_path, frame.rename_axis("time").to_csv())
    assert weather["temperature"] == pytest.approx(read_weather(WeatherSource())["temperature"])
    assert (str(weather.start), weather.location.utc_offset) == ("2001-01-01T00:00:00", -5)


def test_the_diffuse_share_agrees_with_pvlib():
    random = np.random.default_rng(1)
    zenith, days = random.uniform(0, 89, 500), random.integers(1, 366, 500)
    whole = random.uniform(1, 1200, 500) * np.cos(np.radians(zenith))
    expected = pvlib.irradiance.erbs(whole, zenith, days)["dhi"] / whole
    assert sun.diffuse_share(whole, zenith, days) == pytest.approx(expected, abs=0.005)
