"""No command and no call writes over a file that it read."""

import os
import shlex
import shutil
import sys

import pytest
import typer
from energyplus_models import hall
from hosts import EXAMPLES, need_module, need_program

import evapfmu
from evapfmu.cli import app, main
from evapfmu.coupling import openfoam
from evapfmu.coupling.energyplus import find_weather
from evapfmu.studies.loading import load_scenario

SCENARIO = 'kind = "pool-hall"\nduration = "2 d"\n'
SYSTEM = 'duration = "1 h"\nstep = "10 min"\n[fmus.pool]\n{}\n[fmus.pool.values]\n'
FIT = 'format = 1\nkind = "sherwood-fit"\nconstant = 0.3\n[exponents]\nra = 0.3\n'
CONDITION = "--water 28 --air 30 --humidity 55"
WRITE_NOTHING = {"init", "schema", "rate", "check"}
NEED_A_NEW_FOLDER = {"openfoam example": "--out case", "openfoam prepare": "case --out case"}
# The command, its arguments, the input, its role, and the output that is made a link to it.
CLASHES = [
    ("run", "hall.toml", "hall.toml", "the scenario", "results/report.html"),
    ("run", "hall.toml --weather weather.csv", "weather.csv", "the weather", "results/timeseries.csv"),
    ("run", "school.toml", "bathers.csv", "the table of bathers.count", "results/timeseries.csv"),
    ("run", "hall.toml --model own.toml", "own.toml", "the fitted model", "results/summary.json"),
    ("run", "tank.toml", "tank.toml", "the scenario", "results/profiles.csv"),
    ("size", "hall.toml", "hall.toml", "the scenario", "results/sized.toml"),
    ("size", "school.toml", "bathers.csv", "the table of bathers.count", "results/summary.json"),
    ("curve", "fuel.toml", "fuel.toml", "the scenario", "results/curve.json"),
    ("curve", "fuel.toml", "fuel_inventory.csv", "inventory", "results/curve.csv"),
    ("export", "hall.toml", "hall.toml", "the scenario", "hall.fmu"),
    ("export", "hall.toml --weather weather.csv --inputs in.csv", "weather.csv", "the weather", "in.csv"),
    ("compare", "hall.toml --variant bathers.count=bathers.csv", "bathers.csv", "table", "results/comparison.csv"),
    ("sweep", "hall.toml --vary weather=built-in,weather.csv", "weather.csv", "the weather", "results/sweep.csv"),
    ("sweep", "hall.toml --vary bathers.count=9,bathers.csv --jobs 2", "bathers.csv", "table", "results/sweep.csv"),
    ("sweep", "hall.toml --vary model=shah,own.toml", "own.toml", "the fitted model", "results/sweep.json"),
    ("sweep", "hall.toml --vary water.area=200,300", "hall.toml", "the scenario", "results/progress.sqlite"),
    ("calibrate", "hall.toml readings.csv", "readings.csv", "readings", "results/calibration.csv"),
    ("score", "pans.csv", "pans.csv", "measurements", "results/score.csv"),
    ("score", "natural --model own.toml", "own.toml", "the fitted model", "results/score.json"),
    ("fit", "pans.csv --groups re,sc", "pans.csv", "measurements", "results/fit.toml"),
    ("reduce", "log.csv --area 0.06", "log.csv", "the log", "results/reduction_days.csv"),
    ("models", f"own.toml {CONDITION} --out results", "own.toml", "the fitted model", "results/models.csv"),
    ("sensitivity", f"{CONDITION} --model own.toml -o results", "own.toml", "model", "results/sensitivity.html"),
    ("cosim", "system.toml", "system.toml", "connections", "results/summary.json"),
    ("cosim", "system.toml", "own.fmu", "the FMU 'pool'", "results/report.html"),
    ("cosim", "system.toml --weather weather.csv", "weather.csv", "the weather", "results/timeseries.csv"),
    ("cosim", "system.toml --ssp all.ssp", "own.fmu", "the FMU 'pool'", "all.ssp"),
    ("cosim init", "own.fmu --out new.toml", "own.fmu", "the FMU", "new.toml"),
    ("energyplus add", "hall.idf --zone hall", "hall.idf", "the model itself", "hall_pool.idf"),
    ("energyplus add", "hall.idf --zone 'Pool hall' --scenario hall.toml", "hall.toml", "scenario", "hall_pool.idf"),
    ("energyplus run", "hall.idf --weather chicago", "hall.idf", "the model itself", "results/report.html"),
    ("openfoam run", "case", "case/evapfmu.toml", "settings", "results/faces.csv"),
]


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def folder(tmp_path, monkeypatch, logged_weather):
    """A working folder with an input of every kind."""
    monkeypatch.chdir(tmp_path)
    logged_weather(days=3).rename("weather.csv")
    texts = {
        "hall.toml": SCENARIO,
        "school.toml": f'{SCENARIO}bathers.count = "bathers.csv"',
        "own.toml": FIT,
        "system.toml": SYSTEM.format('file = "own.fmu"'),
        "own.fmu": "refused before it is opened",
        "hall.idf": hall(),
    }
    examples = {
        "bathers.csv": "school_pool_bathers.csv",
        "tank.toml": "channel_counter_current.toml",
        "fuel.toml": "fuel_inventory.toml",
        "fuel_inventory.csv": "fuel_inventory.csv",
        "readings.csv": "hotel_spa_readings.csv",
        "pans.csv": "measurements/pan_tests.csv",
        "log.csv": "measurements/balance_log.csv",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    for name, example in examples.items():
        shutil.copy(EXAMPLES / example, name)
    (openfoam.copy_example("case") / "system/evapfmuPrepared.json").write_text("{}")
    (tmp_path / "results").mkdir()
    return tmp_path


@pytest.fixture
def refused(folder, monkeypatch, capsys):
    """Run a command in this process. It must exit with 2 and change no file. Returns its error."""

    def run(line):
        before = snapshot(folder)
        monkeypatch.setattr(sys, "argv", ["evapfmu", *shlex.split(line)])
        with pytest.raises(SystemExit) as ending:
            main()
        assert ending.value.code == 2
        assert snapshot(folder) == before
        return capsys.readouterr().err

    return run


def commands(group, prefix=""):
    for name, member in group.commands.items():
        yield from commands(member, f"{name} ") if hasattr(member, "commands") else [(prefix + name, member)]


def test_every_command_is_covered_here():
    found = dict(commands(typer.main.get_command(app)))
    assert found.keys() - WRITE_NOTHING == {command for command, *_ in CLASHES} | NEED_A_NEW_FOLDER.keys()
    assert not [name for name in WRITE_NOTHING & found.keys() if any("--out" in p.opts for p in found[name].params)]
    assert {type(command).__name__ for command in found.values()} == {"GuardedCommand"}


@pytest.mark.parametrize(("command", "arguments", "source", "role", "output"), CLASHES)
def test_an_output_that_is_an_input_is_refused(refused, command, arguments, source, role, output):
    os.link(source, output)
    error = refused(f"{command} {arguments}")
    assert all(words in error for words in (f"{source} is ", role, f"{output} would replace it", "Choose another --"))


@pytest.mark.parametrize("command", NEED_A_NEW_FOLDER)
def test_a_case_is_never_written_over(refused, folder, command):
    (folder / "case/system/evapfmuPrepared.json").unlink()
    assert "case" in refused(f"{command} {NEED_A_NEW_FOLDER[command]}")


def test_the_readings_and_the_weather_in_the_results_folder(refused):
    shutil.move("readings.csv", "results/calibration.csv")
    shutil.move("weather.csv", "results/timeseries.csv")
    assert "would replace" in refused("calibrate hall.toml results/calibration.csv --out results")
    assert "would replace" in refused("run --weather results/timeseries.csv")


@pytest.mark.parametrize(
    ("weather", "out"),
    [
        ("link.csv", "results"),
        ("results/timeseries.csv", "linked"),
        ("case/../results/timeseries.csv", "results"),
        ("results/timeseries.csv", "new/../results"),
        ("results/TIMESERIES.CSV", "Results"),
    ],
)
def test_a_file_is_known_by_any_of_its_names(refused, folder, weather, out):
    shutil.move("weather.csv", "results/timeseries.csv")
    (folder / "link.csv").symlink_to("results/timeseries.csv")
    (folder / "linked").symlink_to("results")
    if not (folder / weather).exists():
        pytest.skip("letter case matters on this file system")
    assert "would replace" in refused(f"run --weather {weather} --out {out}")


def test_the_fmu_and_its_inputs_need_two_names(refused):
    assert "--inputs" in refused("export hall.toml -o a.fmu --inputs results/../a.fmu")


def test_a_command_can_be_repeated_but_not_on_its_own_result(cli, refused):
    for _ in range(2):
        cli("run", "hall.toml", "--weather", "weather.csv", "--out", ".")
    for source in ("summary.json", "."):
        assert "summary.json is the stored result" in refused(f"run {source} --out .")


def test_a_result_keeps_its_own_inputs_and_no_others(folder, monkeypatch):
    shutil.move("weather.csv", "results/timeseries.csv")
    scenario = load_scenario("hall.toml", {"weather.file": "results/timeseries.csv"})
    result = evapfmu.run(scenario, overrides={"water.area": 300}, spread=False)
    unrelated = evapfmu.run("hall.toml", spread=False)
    monkeypatch.chdir("results")
    with pytest.raises(evapfmu.InputError, match="is the weather"):
        evapfmu.write_results(result, ".")
    assert [path.name for path in (folder / "results").iterdir()] == ["timeseries.csv"]
    assert len(evapfmu.write_results(unrelated, ".")) == 3


def test_calls_that_write_keep_their_inputs(folder):
    scenario = load_scenario("school.toml")
    shutil.copy("pans.csv", "pans.toml")
    fit = evapfmu.fit("pans.toml", ["re", "sc"])
    os.link("hall.toml", "new.idf")
    os.link("hall.toml", "results/progress.sqlite")
    before = snapshot(folder)
    for call in (
        lambda: evapfmu.export(scenario, "a.fmu", inputs="bathers.csv"),
        lambda: evapfmu.export_ssp("system.toml", "system.toml"),
        lambda: evapfmu.add_basin("hall.idf", "Pool hall", "new.idf", scenario="hall.toml"),
        lambda: evapfmu.sweep("hall.toml", {"water.area": [200]}, folder="results"),
        lambda: fit.save("pans.toml"),
    ):
        with pytest.raises(evapfmu.InputError, match="would replace"):
            call()
    assert snapshot(folder) == before
    assert fit.save("own.toml").read_text(encoding="utf-8") == fit.text


@pytest.mark.parametrize("place", ["energyplus/basin_weather.epw", "energyplus/eplusout.eso", "timeseries.csv"])
def test_energyplus_spares_the_weather(refused, folder, place):
    need_module("pyenergyplus")
    evapfmu.add_basin("hall.idf", "Pool hall", route="api")
    (folder / "results/energyplus").mkdir()
    shutil.copy(find_weather("chicago"), f"results/{place}")
    assert "is the weather" in refused(f"energyplus run hall_pool.idf --weather results/{place}")


def test_energyplus_spares_a_file_that_the_model_names(refused, folder):
    need_module("pyenergyplus")
    (folder / "hall.idf").write_text(hall() + "Schedule:File, Use, , results/timeseries.csv, 1, 0;", encoding="utf-8")
    evapfmu.add_basin("hall.idf", "Pool hall", route="api")
    shutil.move("weather.csv", "results/timeseries.csv")
    assert "a file that hall_pool.idf names" in refused("energyplus run hall_pool.idf --weather chicago")


def test_energyplus_runs_in_the_folder_of_its_model(folder):
    need_module("pyenergyplus")
    added = evapfmu.add_basin("hall.idf", "Pool hall")
    before = added.fmu.stat().st_ino
    for _ in range(2):
        assert evapfmu.run_energyplus(added.idf, "chicago", ".").summary["finished"]
    assert added.fmu.stat().st_ino == before
    assert not [*folder.glob(".*"), *folder.rglob("earlier-*")]


def test_openfoam_does_not_clear_a_folder_that_holds_an_input(refused, folder):
    need_program("blockMesh")
    case = openfoam.prepare(openfoam.copy_example("hall"))
    (case / "100").mkdir()
    shutil.move("own.toml", case / "100")
    assert "would delete it" in refused(f"openfoam run {case} --model {case}/100/own.toml")
