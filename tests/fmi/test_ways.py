"""The interpreter, compiled code and FMUs give the same results, and a run waits for no compiler."""

import copy
import importlib.metadata
import math
import os
import subprocess
import sys
from pathlib import Path

import fmpy
import many_items
import numpy as np
import pytest
from hosts import EXAMPLES, slow
from waiting import until

import evapfmu
from evapfmu import Air, InputError, Water
from evapfmu.errors import BuildError
from evapfmu.fmi import builds, c_code, compiled, job, prebuilt, toolchain
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.simulation import Simulation
from evapfmu.fmi.sources import runtime
from evapfmu.studies.exporting import plan_export

DAY = 86400.0
LEAK, CANAL = EXAMPLES / "fuel_leak_and_spray.toml", EXAMPLES / "channel_cooling_canal.toml"
SCENARIOS = [
    pytest.param("pool-hall", {"duration": "30 d"}, id="hall"),
    pytest.param(LEAK, {}, id="leak"),
    pytest.param(CANAL, {"duration": "1 d", "segments": 43}, id="canal"),
    pytest.param(many_items.hall(12), {"duration": "30 d"}, id="12 basins", marks=slow),
    pytest.param(many_items.fuel_pool(50), {}, id="50 batches", marks=slow),
    *(
        pytest.param(path, {}, id=path.stem, marks=slow)
        for path in sorted(EXAMPLES.glob("*.toml"))
        if not path.name.startswith("cosim") and path not in (LEAK, CANAL)
    ),
]


def assert_agree(got, expected):
    assert got.keys() == expected.keys()
    for name, series in expected.items():
        np.testing.assert_allclose(got[name], series, rtol=0, atol=1e-12 * np.abs(series).max(), err_msg=name)


def each_way(monkeypatch, run):
    for way in ("interpreted", "compiled"):
        monkeypatch.setenv("EVAPFMU_EQUATIONS", way)
        yield run()


@pytest.mark.parametrize(("source", "overrides"), SCENARIOS)
def test_interpreted_and_compiled_runs_agree(monkeypatch, source, overrides):
    first, second = each_way(monkeypatch, lambda: evapfmu.run(source, overrides=overrides, spread=False).record)
    assert first.steps == second.steps > 0 or len(first.time) == 1
    assert_agree(first.values, second.values)


def stepped(plan, tolerance=1e-6):
    simulation = Simulation(plan.compiled, plan.values, segments=plan.segments, tolerance=tolerance)
    simulation.advance(np.linspace(0, 4 * DAY, 9)[1:], {})
    return simulation.record()


@pytest.mark.parametrize("most_written_out", [c_code.MOST_WRITTEN_OUT, 0], ids=["as code", "as tables"])
def test_an_fmu_agrees_with_the_interpreter(monkeypatch, tmp_path, most_written_out):
    monkeypatch.setattr(c_code, "MOST_WRITTEN_OUT", most_written_out)
    monkeypatch.setattr(builds, "_BUILT", {})
    monkeypatch.setenv("EVAPFMU_EQUATIONS", "interpreted")
    expected = stepped(plan_export(LEAK)).values
    got = fmpy.simulate_fmu(str(evapfmu.export(LEAK, tmp_path / "a.fmu")), stop_time=4 * DAY, output_interval=DAY / 2)
    assert_agree({name: got[name] for name in expected}, expected)


def test_a_run_changes_to_compiled_code_midway_without_a_trace(monkeypatch):
    def run(ways):
        plan = plan_export(LEAK)
        simulation = Simulation(plan.compiled, plan.values)
        for day, way in enumerate(ways, 1):
            monkeypatch.setenv("EVAPFMU_EQUATIONS", way)
            simulation.advance([day * DAY], {})
        return simulation.record()

    straight, changing = run(["interpreted"] * 8), run(["interpreted", "compiled"] * 4)
    assert straight.steps == changing.steps
    assert_agree(changing.values, straight.values)


@slow
def test_a_model_that_runs_in_python_agrees_too(monkeypatch):
    def branching(film):
        return 3e-8 * math.sqrt(1 + film.air_speed) * max(film.pressure_difference, 0.0)

    sides = Air(temperature=293.0, speed=1.0, height=1.0), Water(temperature=310.0, flow=0.3, depth=0.05)
    first, second = each_way(monkeypatch, lambda: evapfmu.march(20, 1, *sides, branching, duration=600, segments=11))
    assert_agree(first.record.values, second.record.values)


@pytest.fixture
def fresh(monkeypatch, tmp_path):
    """A basin that this process has not met, with an empty cache. The interpreter is there, as after an install."""
    monkeypatch.delenv("EVAPFMU_EQUATIONS", raising=False)
    component = plan_export("basin").compiled.component
    monkeypatch.setenv("EVAPFMU_CACHE", str(tmp_path / "cache"))
    return Compiled(component)


def test_runs_and_studies_start_no_compiler(fresh, monkeypatch, tmp_path):
    monkeypatch.setattr(builds, "_BUILT", {})
    monkeypatch.setattr(toolchain, "Job", lambda *_: pytest.fail("The compiler was started."))
    for source in (many_items.hall(3), "outdoor-pool", many_items.fuel_pool(6), "channel"):
        assert evapfmu.run(source, overrides={"duration": "2 d"}).figures
    assert not (tmp_path / "cache").exists()


def test_long_work_goes_on_while_it_is_compiled_and_that_is_found_again(fresh):
    assert fresh.library() == prebuilt.interpreter()
    fresh.worked_for = 1000.0
    assert fresh.library() == prebuilt.interpreter()
    until(lambda: fresh.library() != prebuilt.interpreter())
    assert fresh.library() == Compiled(fresh.component).library() != prebuilt.interpreter()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_run_that_ends_first_stops_its_compiler_and_leaves_nothing(tmp_path):
    script = """
from evapfmu.studies.exporting import plan_export
equations = plan_export("pool-hall").compiled
equations.library()
equations.worked_for = 1000.0
equations.library()
print(equations._build.job._process.pid)
"""
    (temporary := tmp_path / "temporary").mkdir()
    environment = {**os.environ, "EVAPFMU_CACHE": str(tmp_path), "EVAPFMU_EQUATIONS": "auto", "TMPDIR": str(temporary)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, check=True)
    assert not done.stderr and not Path(f"/proc/{int(done.stdout)}").exists()
    assert not [*temporary.iterdir(), *tmp_path.glob("builds/*library*")]


@pytest.mark.skipif(sys.platform == "win32", reason="a killed run leaves its temporary folder there")
def test_a_job_clears_up_after_a_run_that_was_killed(tmp_path):
    script = f"""
import os, runpy
waiting = "while kill -0 %d; do sleep 0.05; done" % os.getpid()
job = runpy.run_path({job.__file__!r})["Job"]([["sh", "-c", waiting]], {{}}, {{}})
print(job.folder, flush=True)
os._exit(0)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "TMPDIR": str(tmp_path)})
    folder = Path(os.fsdecode(printed.strip()))
    until(lambda: not folder.exists(), seconds=60)
    assert folder.parent == tmp_path and not folder.exists()


@slow
@pytest.mark.parametrize("platform", toolchain.PLATFORMS.values(), ids=toolchain.PLATFORMS)
def test_long_work_can_be_compiled_on_every_platform(fresh, platform):
    sources = {**fresh.engine_sources, **runtime("table.c")}
    library = toolchain.start_library("key", ("engine.c", "table.c"), sources, platform).finish()
    assert b"evapfmu_march" in library.read_bytes()
    assert toolchain.find_library("key", platform) == library


def test_equations_that_the_compiler_refuses_stay_in_the_interpreter(fresh):
    fresh.engine_sources, fresh.worked_for = {"engine.c": "#error refused"}, 1000.0
    fresh.library()
    assert "refused" in fresh._build.job.failure()
    assert fresh.library() == fresh.library() == prebuilt.interpreter() and fresh._build is None


def test_the_work_that_is_counted_is_the_engines(fresh):
    Simulation(fresh, plan_export("basin").values).advance([DAY], {})
    assert 0 < fresh.worked_for < compiled.PATIENCE * compiled.SECONDS_FOR_THE_RUNTIME


def test_a_failing_compiler_stops_only_those_who_ask_for_it(fresh, monkeypatch):
    tries = []

    def fail(*arguments):
        tries.append(arguments)
        raise BuildError("Compiling failed.")

    monkeypatch.setattr(toolchain, "Job", fail)
    fresh.worked_for = 1000.0
    assert fresh.library() == fresh.library() == prebuilt.interpreter() and len(tries) == 1
    monkeypatch.setenv("EVAPFMU_EQUATIONS", "Compiled")
    with pytest.raises(BuildError):
        fresh.library()


def test_without_the_compiler_long_work_goes_on_and_an_export_says_what_is_missing(fresh, monkeypatch, tmp_path):
    def missing(name):
        raise importlib.metadata.PackageNotFoundError(name)

    monkeypatch.setattr(importlib.metadata, "version", missing)
    toolchain._compiler_version.cache_clear()
    fresh.worked_for = 1000.0
    assert fresh.library() == prebuilt.interpreter()
    with pytest.raises(BuildError, match="pip install ziglang"):
        evapfmu.export("basin", tmp_path / "basin.fmu")


def test_other_equations_never_find_this_library():
    """The limits, the messages and the numbers in the equations are all compiled in."""
    changes = ({}, {"model": "shah"}, {"model": "ashrae"}, {"humidity": "humidity_ratio"})
    assert len({plan_export("basin", **change).compiled.kernels.digest() for change in changes}) == len(changes)
    numbers = (lambda film, n=n: n * 1e-8 * film.pressure_difference for n in (3, 3, 4))
    same, again, other = (plan_export("surface", model=model).compiled.kernels.digest() for model in numbers)
    assert same == again != other


def test_a_misspelt_way_is_refused(monkeypatch):
    monkeypatch.setenv("EVAPFMU_EQUATIONS", "compield")
    with pytest.raises(InputError, match="EVAPFMU_EQUATIONS cannot be 'compield'.*'compiled'"):
        evapfmu.run("channel")


def test_results_can_be_copied():
    marched = evapfmu.march(30.0, 1.0, Air(height=0.3), Water(flow=0.2))
    assert copy.deepcopy(marched).evaporation_rate == marched.evaporation_rate
    for kind in ("pool-hall", "outdoor-pool", "spent-fuel-pool", "channel"):
        result = evapfmu.run(kind, overrides={"duration": "1 d"}, spread=False)
        assert copy.deepcopy(result).summary == result.summary
