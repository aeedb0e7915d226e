"""A few days in the real EnergyPlus, on both routes, and hosts that fail."""

import json
import os
import re
import sys

import numpy as np
import pytest
from energyplus_models import energyplus_alone, hall, sized
from hosts import EXAMPLES, need_module
from weather_samples import zipped

import evapfmu
from evapfmu import InputError, SolverError
from evapfmu.coupling.energyplus import add_basin, find_weather, run_energyplus

need_module("pyenergyplus")
HALL = hall(days=2)
SIZED = sized(HALL, "Yes") + "Output:Variable, evapfmu latent gain, Other Equipment Latent Gain Rate, RunPeriod;"
COLD_START = {"water.start_offset": -10, "heater.power": "100 kW"}
both_routes = pytest.mark.parametrize("route", ["fmu", "api"])


@pytest.fixture
def coupled(tmp_path):
    def add(route, text=HALL, zone="Pool hall", encoding="utf-8", **options):
        (tmp_path / "hall.idf").write_text(text, encoding=encoding)
        return add_basin(tmp_path / "hall.idf", zone, route=route, **options).idf

    return add


@pytest.fixture
def run(coupled, tmp_path):
    return lambda *arguments, **options: run_energyplus(coupled(*arguments, **options), "chicago", tmp_path / "o u t")


@both_routes
def test_sizing_and_warm_up_do_not_advance_the_water(run, route):
    """Cold water under a heater at its limit is a clock: each extra day would make it 3.5 K warmer."""
    plain = run(route, overrides=COLD_START)
    longer = run(route, SIZED.replace("25, 6;", "25, 15;"), overrides=COLD_START)
    water = plain.timeseries["water_temperature_C"].to_numpy()
    assert water[:2] == pytest.approx(18, abs=0.1)
    assert longer.timeseries["water_temperature_C"].to_numpy()[1:] == pytest.approx(water[1:], abs=0.02)
    assert plain.summary["pool_heat_kWh"] == pytest.approx(100 * 48, rel=1e-6)
    assert plain.summary["unmet_water_hours"] == 48
    assert "Main basin: The water is too cold: the heater is at its limit (for 48 h)." in plain.summary["warnings"]
    assert not any("out of step" in warning for warning in longer.summary["warnings"])


@both_routes
def test_shortened_system_steps_do_not_advance_the_water(run, route):
    text = HALL.replace(
        "Constant, Heat to, Number, 30",
        "Compact, Heat to, Number, Through: 12/31, For: AllDays, Until: 8:00, 22, Until: 24:00, 30",
    )
    result = run(route, text + "Output:Variable, *, Zone Air Temperature, Detailed;")
    stamps = re.findall(
        r"^2,.*,\s*([\d.]+),\s*([\d.]+),\w+$", (result.folder / "eplusout.eso").read_text(), re.MULTILINE
    )
    assert any(float(end) - float(start) < 9 for start, end in stamps)
    assert len(result.timeseries) == 48 * 6
    assert result.summary["warnings"] == []
    assert abs(result.summary["moisture_residual"]) < 1e-3


@both_routes
def test_a_design_day_at_altitude_has_the_pools_load(run, route):
    text = SIZED.replace("99000", "83000")
    result = run(route, text, model="energyplus", overrides={"opening.weekdays": "00:00-24:00"})
    output = (result.folder / "eplusout.eso").read_text()
    (number,) = re.findall(r"^(\d+),.*Latent Gain Rate", output, re.MULTILINE)
    design_day, _ = (float(watts) for watts in re.findall(rf"^{number},([\d.]+\.\d+),", output, re.MULTILINE))
    expected = evapfmu.evaporation(301.15, 303.15, 0.55, 0.1, area=312.5, model="energyplus").rate
    assert design_day == pytest.approx(expected * 2.557e6, rel=0.05)


def test_each_run_period_starts_the_water_anew(run):
    result = run("api", HALL + "RunPeriod, Again, 1, 1, , 1, 2, , Monday;", overrides=COLD_START)
    first, second = np.split(result.timeseries["water_temperature_C"].to_numpy(), 2)
    assert second == pytest.approx(first, abs=0.02)


def test_bathers_follow_the_scenario_on_energypluss_calendar(run):
    use = {"opening.weekdays": "07:05-21:00", "opening.weekends": "10:00-16:00", "opening.closed": ["03-03"]}
    text = HALL.replace("1, 1, , 1, 2, , Monday", "2, 28, , 3, 3, , Friday")
    table = run("api", text, overrides={**use, "bathers.count": 10, "cover.enabled": True}).timeseries
    hours = (table.groupby(["month", "day"])["bathers"].sum() / 10 / 6).tolist()
    assert hours == pytest.approx([14 - 5 / 60, 6, 6, 0])
    closed_day = table[table["day"] == 3]["evaporation_kg_h"]
    assert closed_day.max() < 0.2 * table["evaporation_kg_h"].max()


def test_routes_agree_for_several_basins_under_covers_in_an_oddly_saved_model(run):
    zone = 'Bäder $1 "007" <b>'
    text = HALL.replace("Lining, Pool hall, ,", "Lining, Pool hall, Wet,").replace(
        "Slab, Pool hall, ,", "Slab, Pool hall, Dry,"
    )
    text = (text + "SPACE, Wet, Pool hall; space, Dry, Pool hall; ! no line end").replace("Pool hall", zone)
    options = {"space": "Wet", "scenario": EXAMPLES / "hotel_spa.toml"}
    fmu, api = (run(route, text, zone, "utf-16", **options) for route in ("fmu", "api"))
    assert fmu.summary["zone"] == zone
    for name in ("evaporation_kg", "pool_heat_kWh", "fresh_water_m3", "electricity_kWh"):
        assert fmu.summary[name] == pytest.approx(api.summary[name], rel=0.01)
    assert fmu.timeseries["whirlpool_water_temperature_C"].mean() == pytest.approx(37, abs=0.1)


@both_routes
def test_the_command_reports_a_model_out_of_range(cli, coupled, tmp_path, route):
    idf = coupled(route, model="energyplus", overrides={"air.speed": 1.0})
    done = cli("energyplus", "run", idf, "--weather", find_weather("chicago"))
    summary = json.loads((tmp_path / "results" / "summary.json").read_text())
    assert summary["out_of_range_hours"] == 48
    (warning,) = summary["warnings"]
    assert re.match(r"Main basin: Outside the range of model 'energyplus': air speed.*for 48 h", warning)
    assert warning in done.stdout
    assert "air speed" in (tmp_path / "results" / "report.html").read_text(encoding="utf-8")


def test_a_small_sealed_zone_is_warned_of(run):
    text = re.sub(r"(?m)^Zone(HVAC|Control):[^;]*;", "", HALL).replace("7, 4375;", "7, 600;")
    warnings = " ".join(run("api", text, model="energyplus").summary["warnings"])
    assert "may swing" in warnings
    assert "saturated" in warnings


@both_routes
def test_without_us_energyplus_runs_the_fmu_and_halts_on_the_other_route(coupled, tmp_path, route):
    done = energyplus_alone(coupled(route, overrides=COLD_START))
    if route == "fmu":
        assert done.returncode == 0
        assert "the heater is at its limit" in done.stdout + done.stderr
    else:
        assert "error code = 1001" in (tmp_path / "eplusout.err").read_text()
        assert done.returncode != 0


def test_results_are_kept_when_energyplus_dies(cli, coupled, tmp_path):
    halt = (
        "EnergyManagementSystem:Program, halt, IF DayOfMonth == 2, SET stop = @FatalHaltEP 77, ENDIF;"
        "EnergyManagementSystem:ProgramCallingManager, halting, BeginTimestepBeforePredictor, halt;"
    )
    done = cli("energyplus", "run", coupled("api", HALL + halt), "--weather", "chicago", code=1)
    assert "error code = 77" in done.stderr
    assert "first 24 h are in results" in done.stderr
    summary = json.loads((tmp_path / "results" / "summary.json").read_text())
    assert (summary["finished"], summary["duration_h"]) == (False, 24)
    assert "broke off" in summary["warnings"][0]


def test_a_basin_that_refuses_its_input_stops_the_run(coupled, tmp_path):
    idf = coupled("api")
    idf.write_text(idf.read_text().replace("Until: 21:00, 25", "Until: 21:00, -25"))
    with pytest.raises(SolverError, match="The basin stopped the run: bathers is -25"):
        run_energyplus(idf, "chicago", tmp_path / "out")


@pytest.mark.parametrize(
    ("act", "patience", "message"),
    [("time.sleep(120)", 4, "wrote nothing for 4 s"), ("os._exit(5)", 60, "(?s)exit code 5.*mock is in trouble")],
    ids=["hangs", "dies"],
)
@pytest.mark.skipif(sys.platform == "win32", reason="asks after a process by a signal")
def test_a_mock_that_fails_is_reported_and_leaves_no_process(coupled, tmp_path, monkeypatch, act, patience, message):
    idf, weather = coupled("api"), find_weather("chicago")
    package = tmp_path / "mock" / "pyenergyplus"
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "api.py").write_text(f"import os, time\nprint('mock is in trouble', flush=True)\n{act}")
    (package.parent / "sitecustomize.py").write_text("import os\nprint(os.getpid(), flush=True)")
    monkeypatch.syspath_prepend(package.parent)
    with pytest.raises(SolverError, match=message):
        run_energyplus(idf, weather, tmp_path / "out", patience=patience)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "out" / "energyplus.log").read_text().split()[0]), 0)


def test_what_is_missing_is_named_before_anything_is_written(coupled, tmp_path, monkeypatch):
    idf, out = coupled("fmu"), tmp_path / "out"
    for weather, message in (("absent.epw", "Cannot read absent.epw"), (idf, "needs an EPW"), ("usa", "exactly one")):
        with pytest.raises(InputError, match=message):
            run_energyplus(idf, weather, out)
    next(tmp_path.glob("*.fmu")).unlink()
    with pytest.raises(InputError, match="needs the FMU"):
        run_energyplus(idf, "chicago", out)
    monkeypatch.setitem(sys.modules, "pyenergyplus", None)
    with pytest.raises(SolverError, match=r"pip install 'evapfmu\[energyplus\]'"):
        run_energyplus(idf, "chicago", out)
    assert not out.exists()


def test_the_weather_may_be_a_zipped_epw(coupled, tmp_path):
    idf, epw = coupled("api"), find_weather("chicago")
    (tmp_path / "site.zip").write_bytes(zipped({"site.epw": epw.read_bytes(), "site.ddy": "Site:Location,\n"}))
    (reading,) = run_energyplus(idf, tmp_path / "site.zip", tmp_path / "out").summary["files"]
    assert (reading["format"], reading["rows"]) == ("EPW, read by EnergyPlus", 8760)
    assert (tmp_path / "out" / "basin_weather.epw").read_text("utf-8") == epw.read_text("cp1252")
