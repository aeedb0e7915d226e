"""What modelDescription.xml and the documentation page say."""

import subprocess
import sys
import tomllib

import pytest
from fmi.driving import SOURCES, both_versions
from fmpy.validation import validate_fmu
from hosts import EXAMPLES, need_module, slow

import evapfmu

SCENARIO_FILES = [path for path in sorted(EXAMPLES.glob("*.toml")) if "kind" in tomllib.loads(path.read_text("utf-8"))]


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("name", SOURCES)
def test_fmpy_finds_nothing(exported, name, version):
    assert validate_fmu(str(exported(name, version).path)) == []


@both_versions  # fmutool does not read FMI 1
@pytest.mark.parametrize("name", SOURCES)
def test_fmutool_finds_nothing(exported, name, version):
    need_module("fmu_manipulation_toolbox")
    script = "from fmu_manipulation_toolbox.cli.fmutool import fmutool; fmutool()"
    command = [sys.executable, "-c", script, "-input", exported(name, version).path, "-check"]
    report = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True).stdout
    assert f"compliant with FMI-{version}.0" in report
    assert "No semantic error" in report
    assert not any(level in report for level in ("WARNING", "ERROR", "CRITICAL")), report


@slow
@pytest.mark.parametrize("scenario", SCENARIO_FILES, ids=lambda path: path.stem)
def test_every_example_is_valid(scenario, tmp_path):
    assert validate_fmu(str(evapfmu.export(scenario, tmp_path / "example.fmu"))) == []


@both_versions
@pytest.mark.parametrize("name", SOURCES)
def test_every_variable_has_a_defined_unit(exported, name, version):
    fmu = exported(name, version)
    units = {unit.name: unit for unit in fmu.description.unitDefinitions}
    for variable in fmu.variables.values():
        assert units[variable.unit].baseUnit is not None
        assert variable.displayUnit in (None, *(shown.name for shown in units[variable.unit].displayUnits))
        assert variable.description or variable.causality == "local"


@both_versions
def test_only_absolute_temperatures_are_shown_in_celsius(exported, version):
    fmu = exported("basin", version)
    (kelvin,) = (unit for unit in fmu.description.unitDefinitions if unit.name == "K")
    assert [(shown.name, shown.factor, shown.offset) for shown in kelvin.displayUnits] == [("degC", 1, -273.15)]
    assert fmu.variables["air_temperature"].displayUnit == "degC"
    text = (fmu.folder / "modelDescription.xml").read_text("utf-8")
    for difference in ("radiant_offset", "water_start_offset"):
        variable = fmu.variables[difference]
        assert (variable.unit, variable.displayUnit) == ("K", None)
        assert 'relativeQuantity="true"' in text.partition(f'name="{difference}"')[2].partition("/>")[0]


def test_no_value_reference_is_zero_which_energyplus_rejects(exported):
    assert min(variable.valueReference for variable in exported("surface", 1).variables.values()) > 0


def test_a_scenario_gives_the_start_values(exported):
    variables = exported("counter").variables
    assert float(variables["length"].start) == 40
    assert float(variables["water_temperature"].start) == pytest.approx(318.15)


@pytest.mark.parametrize(("version", "page"), [(1, "_main.html"), (2, "index.html"), (3, "index.html")])
def test_the_documentation_names_every_port(exported, version, page):
    fmu = exported("basin", version)
    text = (fmu.folder / "documentation" / page).read_text("utf-8")
    assert [name for name in fmu.named("input") + fmu.named("output") if f"<code>{name}</code>" not in text] == []
