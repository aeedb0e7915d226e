"""A system is one folder and one entry in the registry."""

import ast
import re
from dataclasses import replace

import pytest
from hosts import ROOT

import evapfmu
from evapfmu.systems.registry import KINDS

PACKAGE = ROOT / "evapfmu"
FOLDERS = {name: kind.run.__module__.split(".")[2] for name, kind in KINDS.items()}
MAY_NAME_ANY = ("systems/registry.py", "cli/")
SERVE_POOLS = ("coupling/energyplus/", "coupling/openfoam/preparing.py")


def texts(path):
    """The strings of a file, but for its docstrings."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_no_other_folder_names_a_kind():
    """'channel' is also a plain word, so it counts only as a whole string."""
    found = []
    for path in PACKAGE.rglob("*.py"):
        place, own = path.relative_to(PACKAGE).as_posix(), texts(path)
        for name, folder in FOLDERS.items():
            allowed = (f"systems/{folder}/", *MAY_NAME_ANY, *SERVE_POOLS * (folder == "pool"))
            pattern = re.escape(name) if "-" in name else f"^{name}$"
            if not place.startswith(allowed) and any(re.search(pattern, text) for text in own):
                found.append((place, name))
    assert found == []


def test_the_command_lines_help_lists_every_kind_and_component(cli):
    init, export = (re.sub(r"-\s+", "-", cli(command, "--help").stdout) for command in ("init", "export"))
    for kind in KINDS.values():
        assert kind.name in init and all(name in export for name in kind.components)


def test_a_kind_in_the_registry_gets_every_study(monkeypatch, tmp_path):
    monkeypatch.setitem(KINDS, "gutter", replace(KINDS["channel"], name="gutter"))
    result = evapfmu.run("gutter", overrides={"length": 2})
    assert result.summary["kind"] == evapfmu.check("gutter").kind == "gutter"
    assert "profiles.csv" in [path.name for path in evapfmu.write_results(result, tmp_path)]
    assert evapfmu.run(tmp_path / "summary.json").figures == result.figures
    longer = evapfmu.compare("gutter", {"long": {"length": 50}}).results["long"].figures["evaporation_kg_s"]
    assert evapfmu.sweep("gutter", {"length": [50]}, jobs=1).table.evaporation_kg_s[0] == pytest.approx(longer)
