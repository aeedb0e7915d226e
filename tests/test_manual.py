"""The manual's commands and snippets run, and its links and reference page are right."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from evapfmu.inputs.scenario import load_scenario
from hosts import EXAMPLES, ROOT, need_module, need_program, slow

import evapfmu
from evapfmu.studies.loading import load_scenario

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NEEDS = {
    "energyplus": lambda: need_module("pyenergyplus"),
    "openfoam": lambda: need_program("blockMesh"),
    "modelica": lambda: need_module("rumoca"),
}


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"))
    return [(language, code) for language, code in found if language in languages]


@slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh", "python")], ids=lambda page: page.stem)
def test_commands_and_snippets_run(page, tmp_path):
    NEEDS.get(page.stem, lambda: None)()
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copytree(ROOT / "modelica", tmp_path / "modelica")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    python = "\n".join(code for language, code in blocks(page, "python"))
    for command in (*(["bash", "-ec", code] for _, code in blocks(page, "sh")), [sys.executable, "-c", python]):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8", check=False
        )
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_scenarios_load_and_links_lead_somewhere(page):
    for _, code in blocks(page, "toml"):
        if "kind" in (document := tomllib.loads(code)):
            assert load_scenario(document).kind.name == document["kind"]
    links = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_python_reference_has_every_public_name():
    listed = re.findall(r"(?m)(?:^::: |`)evapfmu\.(\w+)(?:$|`)", (DOCS / "api.md").read_text(encoding="utf-8"))
    assert set(evapfmu.__all__) - set(listed) == set()


def test_the_reference_page_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs" / "write_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run python docs/write_reference.py"
