"""What is said of a weather file: its figures, its rain, and the slips in its columns."""

import re

import numpy as np
import pandas as pd
import pytest
from hosts import real_weather
from weather_samples import clear_sun, epw, figures, read, table

import evapfmu
from evapfmu import InputError
from evapfmu.inputs.weather_files import WeatherSource, built_in_year, read_weather

RANDOM = np.random.default_rng(3)
HOURS = 40 * 24
SITE = {"latitude": 47.4, "longitude": 8.5, "utc_offset": 1}
SUN = clear_sun(pd.date_range("2025-01-12 23:30", periods=HOURS, freq="h"), 47.4, 8.5)
CLEAN = {
    "temperature": RANDOM.uniform(-5, 8, HOURS).round(2),
    "rh": RANDOM.uniform(50, 95, HOURS).round(),
    "wind": RANDOM.uniform(0, 7, HOURS).round(1),
    "ghi": SUN,
    "rain": (RANDOM.exponential(1.5, HOURS) * (RANDOM.random(HOURS) < 0.1)).round(1),
}


def test_the_figures_of_a_file_with_a_long_gap_and_few_columns(tmp_path):
    weather = read(tmp_path, table({"temperature": [0] * 12 + [None] * 24 + [10] * 12, "rain": 0.5, "other": 1}))
    expected = {"duration_h": 48, "mean_temperature_C": 5, "min_temperature_C": 0, "max_temperature_C": 10}
    assert figures(weather) == pytest.approx(expected | {"total_rain_mm": 24})
    uses = [(use.title, use.unit, use.assumed) for use in weather.reading.used[1:]]
    assert uses == [("temperature", "degC", True), ("rain", "mm", True)] and list(weather.reading.left_out) == ["other"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, ""),
        ({"temperature": CLEAN["temperature"] * 1.8 + 32}, "°F"),
        ({"dew_point": CLEAN["temperature"] * 1.8 + 25}, "dew point .*°F"),
        ({"wind": CLEAN["wind"] * 3.6}, "km/h"),
        ({"wind": 0}, "wind speed is 0 m/s throughout"),
        ({"rh": np.where(np.arange(HOURS) < 240, 55, CLEAN["rh"])}, "stays at 55 % for 10 days"),
        ({"ghi": SUN / 1000}, "kW/m²"),
        ({"ghi": SUN * 7}, "kJ/m²"),
        ({"ghi": np.roll(SUN, 1)}, "1.0 h after solar noon"),
        ({"rain": CLEAN["rain"] * 10}, "tenths"),
        ({"rain": CLEAN["rain"].cumsum()}, "running total"),
        ({"rain": CLEAN["rain"] / 25.4}, "inches"),
    ],
)
def test_a_slip_is_guessed(tmp_path, change, message):
    warnings = read(tmp_path, table(CLEAN | change, HOURS), **SITE).reading.warnings
    assert len(warnings) == bool(message) and re.search(message, "".join(warnings))


def test_altitude_gives_the_pressure_or_checks_it(tmp_path):
    assert read(tmp_path, table(CLEAN, HOURS), altitude=1500)["pressure"] == pytest.approx(84556, abs=5)
    reduced = read(tmp_path, table(CLEAN | {"pressure": 101500}, HOURS), altitude=1500)
    assert "reduced to sea level" in " ".join(reduced.warnings("pressure"))
    assert "weather.altitude has no effect" in " ".join(reduced.notes("pressure"))
    assert read(tmp_path, table(CLEAN | {"pressure": 84900}, HOURS), altitude=1500).warnings("pressure") == []


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ({"kind": "pool-hall"}, ["°F"]),
        ({"kind": "outdoor-pool"}, ["°F", "km/h"]),
        ({"kind": "outdoor-pool", "air": {"speed": 1}}, ["°F"]),
        ({"kind": "spent-fuel-pool", "decay_heat": {"power": "1 MW"}, "building": {"kind": "ventilated"}}, ["°F"]),
        ({"kind": "channel"}, ["°F", "km/h"]),
    ],
)
def test_a_run_and_an_export_warn_of_the_columns_that_they_use(tmp_path, scenario, expected):
    (path := tmp_path / "a.csv").write_text(table({"temperature": 45, "rh": 30, "wind": 15}))
    scenario = scenario | {"duration": "2 h"}
    warnings = " ".join(evapfmu.run(scenario, path, spread=False).warnings)
    assert [slip for slip in ("°F", "km/h") if slip in warnings] == expected
    if scenario["kind"] == "pool-hall":
        with pytest.warns(UserWarning, match="°F"):
            evapfmu.export(scenario, tmp_path / "a.fmu", weather=path)


@pytest.mark.parametrize("name", ["barrow.epw", "denver.mos", "half_hourly.epw", "pvgis_piedmont.epw", "shaoguan.epw"])
def test_real_files_get_no_warning(name):
    assert read_weather(WeatherSource(file=str(real_weather(name)))).reading.warnings == []


def test_the_built_in_year_has_greensboros_rain():
    weather = read_weather(WeatherSource())
    assert 1100 < 1000 * weather["rain"].sum() < 1300 and weather["rain"].max() < 0.1
    assert weather.reading.warnings == [] and "834 mm" in " ".join(weather.notes("rain"))


def test_any_revised_tmy3_file_is_in_tenths(tmp_path):
    text = built_in_year().read_text().replace("723170", "999999", 1)
    as_written = pd.read_csv(built_in_year(), skiprows=1)["Lprecip depth (mm)"].sum()
    assert figures(read(tmp_path, text))["total_rain_mm"] == pytest.approx(as_written / 10)
    assert figures(read(tmp_path, text, rain_factor=0.2))["total_rain_mm"] == pytest.approx(as_written / 5)
    assert figures(read(tmp_path, text, annual_rain=0.9))["total_rain_mm"] == pytest.approx(900)


@pytest.mark.parametrize(
    ("source", "depths", "factor", "warning"),
    [
        ("TMY3", [3, 5, 3, 8, 13], 0.1, ""),  # drizzle, in hundredths of an inch
        ("TMY3", [7, 19, 26], 0.1, ""),
        ("TMY3", [1, 2, 9, 4], 1, "which few places get"),  # a truly wet place
        ("TMY3", [3, 3, 3, 5], 1, "which few places get"),  # a gauge that counts tenths of an inch
        ("IWEC", [7, 19, 46], 1, "tenths"),
    ],
)
def test_only_an_epw_from_tmy3_is_corrected(tmp_path, source, depths, factor, warning):
    rain = np.resize([depth * wet for depth in depths for wet in (1, 0, 0, 0)], 8760)
    weather = read(tmp_path, epw(365, f"Town,-,USA,{source},0,47.4,8.5,1,0", rain=rain), "a.epw")
    assert 1000 * weather["rain"] == pytest.approx(factor * rain)
    assert len(weather.warnings("rain")) == bool(warning) and warning in "".join(weather.warnings("rain"))


def test_rain_over_six_hours_is_not_counted_twice(tmp_path):
    rain, hours = [0, 2, 1, 0, 0, 9] + [0] * 18, [1] * 5 + [6] + [1] * 18
    weather = read(tmp_path, epw(1, rain=rain, rain_hours=hours), "a.epw")
    assert 1000 * weather["rain"][:7] == pytest.approx([1, 3, 2, 1, 1, 1, 0])


def test_a_yearly_total_needs_a_year_with_rain(tmp_path):
    with pytest.raises(InputError, match="needs whole years"):
        read(tmp_path, epw(rain=1), "a.epw", annual_rain=1.0)
    with pytest.raises(InputError, match="has none"):
        read(tmp_path, epw(365), "a.epw", annual_rain=1.0)
