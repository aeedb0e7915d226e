"""Comparisons, calibration and sweeps."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import numpy as np
import pandas as pd
import pytest
from hosts import EXAMPLES, need_module
from waiting import until

import evapfmu
from evapfmu import InputError
from evapfmu.studies.loading import load_scenario
from evapfmu.studies.sampling import Design

WEEK = {"kind": "pool-hall", "duration": "7 d"}
VARY = {"water.temperature": "uniform(26, 32)", "tariffs.water": "normal(4, 0.5)", "model": ["auto", "shah"]}


def test_compare_gives_the_savings_of_separate_runs(cli, tmp_path):
    cli("compare", "--variant", "cover: cover.enabled=true", "--variant", "air.relative_humidity=60; air.speed=0.05")
    savings = json.loads((tmp_path / "results/comparison.json").read_text())["savings"]
    base, covered = (evapfmu.run(overrides={"cover.enabled": on}, spread=False).summary for on in (False, True))
    assert savings["cover"]["cost"] == pytest.approx(base["cost"] - covered["cost"]) and savings["cover"]["cost"] > 0
    assert len(savings) == 2
    assert "durations" in evapfmu.compare(WEEK, {"longer": {"duration": "8 d"}}).warnings[0]
    with pytest.raises(InputError, match="cannot be compared"):
        evapfmu.compare(WEEK, {"other": {"kind": "channel"}})


def daily(scenario, column, factor):
    table = evapfmu.run(
        scenario, overrides={"water.evaporation_factor": factor, "duration": "28 d"}, spread=False
    ).timeseries
    return table[column].to_numpy().reshape(28, 24).sum(axis=1)


def readings(path, header, values):
    pd.DataFrame({"date": pd.date_range("2024-01-01", periods=len(values)), header: values}).to_csv(
        path, index=False
    )  # a Monday
    return path


def test_calibration_recovers_a_known_factor_and_its_interval_holds(tmp_path):
    scenario = {
        "kind": "pool-hall",
        "dehumidifier.capacity": 0.05,
        "ventilation.min_flow": 0.3,
        "opening.weekends": "closed",
    }
    truth, noises = daily(scenario, "condensate_kg_h", 1.4), np.random.default_rng(7).normal(1, 0.05, (20, 28))
    fits = [
        evapfmu.calibrate(scenario, readings(tmp_path / "a.csv", "condensate [L]", [0, *(truth * noise)]))
        for noise in noises / noises.mean()  # so that a bias is the fit's own
    ]
    assert sum(low < 1.4 < high for low, high in (fit.interval for fit in fits)) >= 17
    assert np.mean([fit.factor for fit in fits]) == pytest.approx(1.4, abs=0.01) and np.ptp(fits[0].interval) < 0.1


def test_the_example_readings_hold_the_factor_that_the_manual_states():
    low, high = evapfmu.calibrate(EXAMPLES / "hotel_spa.toml", EXAMPLES / "hotel_spa_readings.csv").interval
    assert 1.2 < low < 1.3 < high < 1.4


def test_calibration_on_a_make_up_meter_warns_that_little_of_it_is_evaporation(tmp_path, cli):
    meter = 500 + np.cumsum([0, *daily(None, "fresh_water_kg_h", 0.8)]) / 1000
    output = cli("calibrate", "pool-hall", readings(tmp_path / "a.csv", "Make-up meter (m3)", meter)).stdout
    assert "0.800" in output and "interval does not include" in output
    with pytest.raises(InputError, match="No factor"):
        evapfmu.calibrate(None, readings(tmp_path / "a.csv", "make_up_meter [kg]", meter))


def test_samples_have_the_distributions_that_were_asked_for():
    vary = {
        "water.temperature": "normal(82.4 degF, 1.8 degF)",
        "air.relative_humidity": "triangular(50, 50, 65)",
        "water.area": "range(100, 300, 3)",
    }
    design = Design.of(load_scenario(), vary, 1500, 3)
    cases = pd.DataFrame(design.case(index) for index in range(1500))
    assert (cases["water.temperature"].mean(), cases["water.temperature"].std()) == pytest.approx((28, 1), abs=0.08)
    assert cases["air.relative_humidity"].mean() == pytest.approx(55, abs=0.3)
    assert design.size == 4500 and design.case(3007) == {**design.case(7), "water.area": 300}


def test_a_grid_equals_single_runs_and_a_failed_case_is_recorded(logged_weather):
    files = [str(logged_weather(temperature)) for temperature in (0.0, 15.0)]
    result = evapfmu.sweep(WEEK, {"water.area": [100, -5, "2000 ft2"], "weather": files}, jobs=1)
    assert (
        list(result.table["error"] != "") == [False, False, True, True, False, False]
        and "water.area" in result.table["error"][2]
    )
    single = evapfmu.run(WEEK, files[1], {"water.area": "2000 ft2"}, spread=False).summary
    assert result.table["air_heat_kWh"][5] == single["air_heat_kWh"] and result.summary["failed"] == 2


@pytest.fixture(scope="module")
def alone():
    return evapfmu.sweep(WEEK, VARY, samples=40, seed=5, jobs=1)


def test_percentiles_and_which_inputs_matter(alone):
    assert alone.percentiles("cost")["p50"] == pytest.approx(alone.table["cost"].median())
    shares = alone.importance("evaporation_kg")
    assert shares["model"] + shares["water.temperature"] > 0.9 and shares["tariffs.water"] < 0.15


def finished(folder):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{folder}/progress.sqlite?mode=ro", uri=True)) as journal,
    ):
        return journal.execute("SELECT COUNT(*) FROM cases").fetchone()[0]
    return 0


def start_sweep(folder, *extra):
    vary = [f"--vary={key}={','.join(spec) if isinstance(spec, list) else spec}" for key, spec in VARY.items()]
    command = [
        sys.executable,
        "-m",
        "evapfmu",
        "sweep",
        "--set=duration=7 d",
        *vary,
        "--samples=40",
        "--seed=5",
        f"--out={folder}",
    ]
    return subprocess.Popen([*command, *extra], stdout=subprocess.PIPE, encoding="utf-8")


def assert_same(folder, alone):
    table = pd.read_csv(folder / "sweep.csv")
    assert list(table["index"]) == list(range(80)) and table["cost"].to_numpy() == pytest.approx(
        alone.table["cost"].to_numpy(), rel=1e-8
    )


def test_a_killed_worker_and_a_killed_sweep_lose_nothing(tmp_path, alone):
    psutil = need_module("psutil")
    with start_sweep(tmp_path, "--jobs=2") as first:
        until(lambda: finished(tmp_path) >= 3)
        next(
            child for child in psutil.Process(first.pid).children() if "spawn_main" in " ".join(child.cmdline())
        ).kill()
        until(lambda: finished(tmp_path) >= 20)
        first.kill()
    with start_sweep(tmp_path, "--jobs=2") as second:
        assert "taken from an earlier run" in second.stdout.read()
    assert_same(tmp_path, alone)


def test_a_dask_cluster_gives_the_same_table_though_a_worker_dies(tmp_path, alone):
    need_module("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    worker = [*dask, "worker", address, "--nthreads=1", "--no-nanny", f"--local-directory={tmp_path}", *local]
    cluster = [
        subprocess.Popen(command) for command in ([*dask, "scheduler", f"--port={port}", *local], worker, worker)
    ]

    def listening():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    try:
        until(listening)
        with start_sweep(tmp_path, f"--scheduler={address}") as sweep:
            until(lambda: finished(tmp_path) >= 5)
            os.kill(cluster[1].pid, signal.SIGKILL)
            sweep.communicate(timeout=300)
        assert_same(tmp_path, alone)
    finally:
        for process in cluster:
            process.kill()
            process.wait()
