"""The package works outside the checkout, installed from a wheel and from a git URL."""

import json
import os
import subprocess
import sys

import pytest
from hosts import ROOT, need_module, need_program, slow


@slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_a_year_and_an_export_from_an_install(route, tmp_path):
    if route == "wheel":
        need_module("build")
        subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT], check=True)
        source = next(tmp_path.glob("*.whl"))
    else:
        need_program("git")
        source = f"git+{ROOT.as_uri()}"
    target = tmp_path / "site"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", target, source], check=True
    )

    def run(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(target), "EVAPFMU_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, encoding="utf-8")

    assert run("-c", "import evapfmu; print(evapfmu.__file__)").startswith(str(target))
    assert json.loads(run("-m", "evapfmu", "run", "--json"))["duration_h"] == 8760
    assert not (tmp_path / "cache").exists(), "the run needed the compiler"
    assert "basin.fmu" in run("-m", "evapfmu", "export", "basin")
