"""Weather in UTC or with an offset runs on the site's standard time."""

import numpy as np
import pandas as pd
import pytest
from hosts import real_weather, shared_file
from weather_samples import clear_sun, epw, read

import evapfmu
from evapfmu.inputs.weather_files import WeatherSource, read_weather
from evapfmu.physics import sun

UTC = pd.date_range("2025-10-20 09:00", periods=20 * 24, freq="h")
LONG_BEACH = {"latitude": 33.8, "longitude": -118.2}
AIR = {"temperature": 15 + np.arange(len(UTC)) % 24, "rh": 60, "wind": 2}


def stamped(times, title="time"):
    sunshine = clear_sun(UTC - pd.Timedelta("30min"), *LONG_BEACH.values())
    return pd.DataFrame({title: times, **AIR, "ghi": sunshine}).to_csv(index=False)


LOCAL = stamped(UTC - pd.Timedelta("8h"))
WALL_CLOCK = UTC.tz_localize("UTC").tz_convert("America/Los_Angeles")  # it starts in daylight saving


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        (stamped(UTC.strftime("%Y-%m-%dT%H:%MZ")), -8),
        (stamped(UTC, "time (UTC)"), -8),
        (stamped((UTC - pd.Timestamp(0)) // pd.Timedelta("1s")), -8),
        (stamped(UTC.tz_localize("UTC").tz_convert("Asia/Kolkata")), -8),
        (stamped(WALL_CLOCK), None),
        (stamped(WALL_CLOCK.tz_localize(None), "time [America/Los_Angeles]"), None),
    ],
    ids=["Z", "header", "unix", "another zone", "offsets", "named zone"],
)
def test_any_clock_gives_the_weather_of_local_standard_time(tmp_path, text, zone):
    expected = read(tmp_path, LOCAL, "local.csv", utc_offset=-8, **LONG_BEACH)
    weather = read(tmp_path, text, utc_offset=zone, **LONG_BEACH)
    assert str(weather.start) == str(expected.start) == "2025-10-20T00:00:00"
    assert weather["sun_east"] == pytest.approx(expected["sun_east"]) and weather.reading.warnings == []


def test_opening_hours_follow_the_sites_clock(tmp_path):
    def heat(text, **keys):
        (tmp_path / "a.csv").write_text(text)
        changes = {"cover.enabled": True, **{f"weather.{key}": value for key, value in keys.items()}}
        result = evapfmu.run("outdoor-pool", tmp_path / "a.csv", changes, spread=False)
        return result.figures["evaporation_kg"], " ".join(result.warnings)

    in_utc, (expected, _) = stamped(UTC, "time [UTC]"), heat(LOCAL)
    given, guessed, unknown = heat(in_utc, utc_offset=-8), heat(in_utc, **LONG_BEACH), heat(in_utc)
    assert given[0] == guessed[0] == expected != unknown[0]
    assert "UTC" not in given[1] and "longitude as UTC-08:00" in guessed[1] and "opening hours" in unknown[1]
    assert "8 h from the sun's" in heat(stamped(UTC), utc_offset=0, **LONG_BEACH)[1]


def test_the_file_in_utc_is_moved():
    weather = read_weather(WeatherSource(file=str(shared_file("faults/files/weather_utc.csv")), utc_offset=-8))
    assert str(weather.start) == "2025-05-31T16:00:00"


def minutes_late(weather):
    """The shift at which the sun's height fits the file's sun best."""
    place, middles = weather.location, weather.times + np.timedelta64(round(1800 + weather.origin.sun_delay), "s")

    def fit(minutes):
        utc = middles + np.timedelta64(round(minutes - 60 * place.utc_offset), "m")
        height = np.maximum(np.cos(np.radians(sun.position(utc, place.latitude, place.longitude)[0])), 0)
        return np.corrcoef(height, weather["global_horizontal"])[0, 1]

    return max(range(-90, 91, 5), key=fit)


def test_a_pvgis_epw_is_in_utc_whatever_its_header_says(tmp_path):
    sunshine = clear_sun(pd.date_range("2001-01-01 00:10", periods=8760, freq="h"), 30, 120)
    text = epw(365, "unknown,-,unknown,ECMWF/ERA,unknown,30,120,8,0", "Irradiance Time Offset (h):-0.8333", sunshine)
    weather = read(tmp_path, text, "a.epw")
    assert str(weather.start) == "2001-01-01T00:00:00" and weather["temperature"][8] == 273.15
    assert minutes_late(weather) == 0


def test_a_real_pvgis_epw_fits_the_sun():
    assert abs(minutes_late(read_weather(WeatherSource(file=str(real_weather("pvgis_piedmont.epw")))))) <= 10
