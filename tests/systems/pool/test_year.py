"""A year of the hall on built-in and real weather, by four routes."""

import runpy

import by_scipy
import fmpy
import pytest
from fmpy.util import read_csv
from hosts import EXAMPLES, ROOT, real_weather, slow

import evapfmu
from evapfmu.systems.pool.inputs import drive, pool_component

TOTALS = ("evaporated_mass", "pool_heat", "air_heat", "fresh_water", "fan_electricity")
FILES = ("barrow", "denver", "half_hourly", "leap_year", "pvgis_piedmont", "shaoguan", "starts_in_april")


@pytest.fixture(scope="module")
def denver():
    return evapfmu.run(weather=real_weather("denver.epw"), spread=False)


@pytest.fixture(scope="module", params=["built-in", pytest.param("denver", marks=slow)])
def year(request):
    return request.getfixturevalue("denver") if request.param == "denver" else evapfmu.run(spread=False)


def test_scipy_gives_the_same_totals(year):
    scenario = year.scenario
    component = pool_component(scenario).component
    table = drive(scenario, year.weather, component)
    totals = by_scipy.integrate(component, component.start_values(scenario.values), table.ends, table.inputs, 1e-5)
    for name in TOTALS:
        assert year.record.final(name) == pytest.approx(totals[name], rel=3e-4)


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_the_fmu_gives_the_same_totals(year, interface, tmp_path):
    fmu = evapfmu.export("pool-hall", tmp_path / "hall.fmu", weather=year.weather.path, inputs=tmp_path / "inputs.csv")
    result = fmpy.simulate_fmu(
        fmu,
        fmi_type=interface,
        input=read_csv(tmp_path / "inputs.csv"),
        output=TOTALS,
        output_interval=3600,
        record_events=False,
    )
    assert result["time"][-1] == 8760 * 3600
    for name in TOTALS:
        assert result[name][-1] == pytest.approx(year.record.final(name), rel=3e-4)


@pytest.mark.parametrize("name", [*(f"{name}.epw" for name in FILES), "denver.mos"])
@pytest.mark.parametrize("example", ["leisure_centre", "outdoor_lido"])
def test_balances_close_with_everything_on(example, name):
    extras = {"attractions.jet.kind": "spray", "treatment.heat_recovery": 0.5}
    extras |= {"air.night_set_back": 2} if example == "leisure_centre" else {}
    summary = evapfmu.run(EXAMPLES / f"{example}.toml", real_weather(name), extras, spread=False).summary
    assert summary["duration_h"] == (8784 if name == "leap_year.epw" else 8760)
    assert abs(summary["energy_residual"]) < 1e-9 and abs(summary["water_residual"]) < 1e-9
    assert summary["attractions_evaporation_kg"] > 0


def test_the_two_denver_files_agree(denver):
    other = evapfmu.run(weather=real_weather("denver.mos"), spread=False)
    for name in TOTALS:
        assert other.record.final(name) == pytest.approx(denver.record.final(name), rel=1e-4)


def test_a_missing_flow_would_show_in_the_residual(denver):
    from dataclasses import replace

    broken = replace(denver.record, values={**denver.record.values, "ground_heat": 0 * denver.record["ground_heat"]})
    assert abs(denver.record.residual("energy")) < 1e-9 < 0.01 < abs(broken.residual("energy"))


def test_years_repeat_and_part_years_do_not(logged_weather):
    one, two = (evapfmu.run(overrides={"duration": f"{n} year"}, spread=False).summary for n in (1, 2))
    assert two["evaporation_kg"] == pytest.approx(2 * one["evaporation_kg"], rel=1e-3)
    with pytest.raises(evapfmu.InputError, match="longer than the 60 days"):
        evapfmu.run(weather=logged_weather(), overrides={"duration": "61 d"})


def test_the_comparison_with_smiths_pools_is_as_the_manual_says(capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["smith_pools.py", str(real_weather("denver.epw"))])
    runpy.run_path(str(EXAMPLES / "smith_pools.py"))
    manual = " ".join((ROOT / "docs" / "validation.md").read_text(encoding="utf-8").split())
    in_use, at_night = (line.partition("; ours ")[2] for line in capsys.readouterr().out.splitlines())
    assert f"ours {in_use} times" in manual and "give us {}, {} and {} %".format(*at_night.split(" / ")) in manual
