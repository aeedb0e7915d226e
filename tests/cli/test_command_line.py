"""The commands, their files, and what they do when things go wrong."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from hosts import EXAMPLES, need_program

import evapfmu
from evapfmu.files import write_atomically
from evapfmu.fmi import toolchain
from evapfmu.report.output import csv_text

HOSTILE = '</script><img src=x onerror="document.title=1">&amp;'


def test_rate(cli):
    hall = ("rate", "--air", 30, "--humidity", 55, "--speed", 0.1, "--area", 312.5)
    result = json.loads(cli(*hall, "--water", 28, "--json").stdout)
    assert 3600 * result["flux"] == pytest.approx(0.067, rel=0.01) and result["in_range"] is True
    assert "20.84 kg/h" in cli(*hall, "--water", "82.4 degF").stdout
    assert json.loads(cli("rate", "--water", 28, "--air", 30, "--dew-point", 20, "--json").stdout)["richardson"] is None


def test_rate_and_help_load_nothing_heavy():
    program = (
        "import sys, evapfmu.cli; print(sorted({'pandas', 'scipy', 'casadi', 'pint', 'fmpy'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("rate", "--water", 301, "--air", 30, "--humidity", 0.5), "2 problems"),
        (("run", "nothing.toml"), "Cannot read nothing.toml"),
        (("run", "--set", "water.aera=3"), "water.area"),
        (("run", "--weather", "."), "Cannot read"),
        (("init", "hall"), "pool-hall"),
        (("export", "surfac"), "surface"),
        (("export", "surface", "--fmi", 4), "1, 2 or 3"),
        (("export", "basin", "--platform", "amiga"), "windows"),
        (("sweep", "--vary", "water.area=range(1,9,999)", "--vary", "water.depth=range(1,2,9999)"), "limit is 1000000"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, arguments, message):
    assert message in cli(*arguments, code=2).stderr
    assert not list(tmp_path.iterdir())


def test_init_then_run(cli, tmp_path):
    (tmp_path / "hall.toml").write_text(cli("init", "pool-hall").stdout, encoding="utf-8")
    assert "Evaporation" in cli("run", "hall.toml", "--set", "water.area=400", "--out", "out").stdout
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "report.html",
        "summary.json",
        "timeseries.csv",
    ]
    summary, table = (
        json.loads((tmp_path / "out/summary.json").read_text()),
        pd.read_csv(tmp_path / "out/timeseries.csv"),
    )
    assert summary == evapfmu.run(tmp_path / "hall.toml", overrides={"water.area": 400}).summary
    assert len(table) == 8760 and table.evaporation_kg_h.sum() == pytest.approx(summary["evaporation_kg"])
    assert list(summary["evaporation_by_model_kg"]) == ["auto", "ashrae", "vdi_2089", "shah"]


@pytest.mark.parametrize(
    "example", ["hotel_spa", "outdoor_lido", "fuel_leak_and_spray", "channel_hot_tank", "channel_counter_current"]
)
def test_reports_draw_in_a_browser_offline_and_text_stays_text(example, tmp_path):
    evapfmu.write_results(
        evapfmu.run(EXAMPLES / f"{example}.toml", overrides={"title": HOSTILE}, spread=False), tmp_path
    )
    page = tmp_path / "report.html"
    flags = "--headless --disable-gpu --disable-quic --no-first-run"
    flags += " --disable-background-networking --disable-component-update --disable-sync"
    command = [
        need_program("chromium"),
        *flags.split(),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command += ["--virtual-time-budget=5000", "--dump-dom", page.as_uri()]
    body = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout.rpartition(
        "</head>"
    )[2]
    assert body.count("plot js-plotly-plot") == page.read_text(encoding="utf-8").count('<div class="plot">') > 0
    assert "&lt;img src=x" in body and not re.search(r"<img|\bnan\b", body)


def test_csv_cells_are_never_formulas():
    assert csv_text(pd.DataFrame({"=a": ["=1+1", "ok"], "b": [-1.0, 2.0]})) == "'=a,b\n'=1+1,-1\nok,2\n"


@pytest.mark.parametrize(
    ("trouble", "raised"),
    [(OSError(28, "No space left on device"), evapfmu.InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_full_disk_or_an_interrupt_leaves_earlier_files_whole(tmp_path, monkeypatch, trouble, raised):
    files = [tmp_path / name for name in "abc"]
    write_atomically(dict.fromkeys(files, "old"))
    calls = iter([None, None, trouble])

    def sync(_):
        if error := next(calls):
            raise error

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(raised):
        write_atomically(dict.fromkeys(files, "new"))
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == ["old"] * 3


def test_writers_at_once_never_mix_their_files(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda number: write_atomically({tmp_path / name: str(number) for name in "abc"}), range(64)))
    assert len({path.read_text() for path in tmp_path.iterdir()}) == 1


def test_a_damaged_or_contested_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("EVAPFMU_CACHE", str(tmp_path))

    def build(_=None):
        return toolchain.compile_object("a.c", {"a.c": "int a(void) { return 1; }"}, toolchain.native())

    with ThreadPoolExecutor(3) as pool:
        (path,) = set(pool.map(build, range(3)))
    whole = path.read_bytes()
    path.write_bytes(whole[:50])
    assert build().read_bytes() == whole


def test_changing_a_value_never_recompiles(monkeypatch):
    monkeypatch.setenv("EVAPFMU_EQUATIONS", "compiled")
    scenarios = {
        "pool-hall": {"water.area": 90, "cover.enabled": True, "dehumidifier.capacity": 0.01, "glazing.east": 9},
        "spent-fuel-pool": {"decay_heat.power": 1e6, "losses": False},
        "channel": {"length": 3, "segments": 7},
    }
    for kind in scenarios:
        evapfmu.run({"kind": kind}, spread=False)
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: pytest.fail("the compiler ran"))
    for kind, changes in scenarios.items():
        assert evapfmu.run({"kind": kind}, overrides=changes, spread=False).summary["kind"] == kind
