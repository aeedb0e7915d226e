"""Every name that an earlier release offered is still there."""

import inspect
import json
import pkgutil
import re

import pytest
import typer.main
from hosts import ROOT, shared_file

import evapfmu
from evapfmu.cli import app
from evapfmu.studies.exporting import plan_export

RELEASES = ["2dc23b5"]


def released(release, start):
    lines = shared_file(f"released/{release}/names.txt").read_text(encoding="utf-8").splitlines()
    found = [line for line in lines if line.startswith(start)]
    assert found
    return found


def has_command(line):
    command = typer.main.get_command(app)
    for word in line.split()[2:]:
        if word.startswith("-"):
            return any(word in (*option.opts, *option.secondary_opts) for option in command.params)
        if (command := command.commands.get(word)) is None:
            return False
    return True


def has_python_name(line):
    owner, _, member, position, argument = re.fullmatch(
        r"([\w.]+(:\w+)?)(?:\.(\w+))?(?:\((?:#(\d+) )?(\w+)\))?", line
    ).groups()
    thing = pkgutil.resolve_name(owner)
    if member and not argument:
        return hasattr(thing, member) or member in getattr(thing, "__dataclass_fields__", ())
    if not argument:
        return True
    names = list(inspect.signature(getattr(thing, member) if member else thing).parameters)
    return argument in names and position in (None, str(names.index(argument)))


@pytest.mark.parametrize("release", RELEASES)
def test_commands_and_flags(release):
    assert [line for line in released(release, "$") if not has_command(line)] == []


@pytest.mark.parametrize("release", RELEASES)
def test_python_names_and_the_order_of_arguments(release):
    assert [line for line in released(release, "evapfmu") if not has_python_name(line)] == []


@pytest.mark.parametrize("release", RELEASES)
def test_models_and_modelica_classes(release):
    names = [line.removeprefix("model ") for line in released(release, "model ")]
    assert [evapfmu.correlations.find(name).name for name in names] == names
    assert [line for line in released(release, "modelica ") if not (ROOT / line.replace(" ", "/")).is_file()] == []


@pytest.mark.parametrize("release", RELEASES)
def test_fmu_variables(release):
    lines, offered = set(released(release, "fmu ")), set()
    for name in {line.split()[1] for line in lines}:
        component = plan_export(name).compiled.component
        outputs = [*component.outputs, *component.totals, *component.marks]
        for role, ports in {"input": component.inputs, "output": outputs, "parameter": component.parameters}.items():
            offered |= {f"fmu {name} {role} {port.name} [{port.variable.unit.name}]" for port in ports}
    assert lines - offered == set()


def test_the_modules_that_moved_offer_what_the_manual_named_in_them():
    from evapfmu.report.energyplus_page import write_coupled_run
    from evapfmu.studies.measurements.scoring import score
    from evapfmu.studies.measurements.selection import models, survey

    assert score is evapfmu.score and write_coupled_run is evapfmu.coupling.energyplus.write_coupled_run
    assert "shah" in models("shah") and survey is evapfmu.measurements.selection.survey


@pytest.mark.parametrize("release", RELEASES)
def test_what_a_release_stored_still_runs(release):
    folder = shared_file(f"released/{release}/names.txt").with_name("stored")
    for path in sorted(folder.iterdir()):
        if path.name == "fit.toml":
            assert evapfmu.evaporation(303.0, 293.0, 0.5, 2.0, 1.0, model=path).flux > 0
        else:
            summary = evapfmu.run(path, spread=False).summary
            assert summary["kind"] == path.stem.removeprefix("init_") and abs(summary["energy_residual"]) < 1e-6
            stored = json.loads(path.read_text(encoding="utf-8")) if path.suffix == ".json" else {}
            assert {name for name in stored if "by_model" not in name} <= summary.keys()
