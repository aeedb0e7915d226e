"""A user's component as an FMU, in FMPy."""

import re
import runpy

import fmpy
import numpy as np
import pytest
from fmpy.util import read_csv
from fmpy.validation import validate_fmu
from hosts import ROOT
from own_components import cup, decay

import evapfmu
from evapfmu import InputError, Profile
from evapfmu.modelling import simulate, units

CS, ME = "CoSimulation", "ModelExchange"


@pytest.mark.parametrize(("version", "interface"), [(1, CS), (2, CS), (2, ME), (3, CS), (3, ME)])
def test_the_cup_cools_in_a_host_as_newton_says(version, interface, tmp_path):
    fmu = evapfmu.export(cup, tmp_path / "cup.fmu", fmi=version, values={"capacity": 1200})
    assert validate_fmu(fmu) == []
    result = fmpy.simulate_fmu(fmu, fmi_type=interface, start_values={"conductance": 2.0}, relative_tolerance=1e-7)
    assert result["temperature"] == pytest.approx(293.15 + 60 * np.exp(-result["time"] / 600), rel=1e-5)


def test_overrides_are_typed_as_in_a_scenario_and_values_are_si(tmp_path):
    fmu = evapfmu.export(cup, tmp_path / "cup.fmu", overrides={"start": 90, "capacity": "2 kJ/K"}, values={"room": 280})
    starts = {each.name: float(each.start) for each in fmpy.read_model_description(fmu).modelVariables if each.start}
    assert (starts["start"], starts["capacity"], starts["room"]) == pytest.approx((363.15, 2000, 280))


def test_a_table_is_written_beside_the_fmu(tmp_path):
    values = {"room": Profile([290, 290, 320], time=[0, 600, 1800])}
    with pytest.warns(UserWarning, match="does not hold the table of room"):
        evapfmu.export(cup, tmp_path / "cup.fmu", values=values)
    fmu = evapfmu.export(cup, tmp_path / "cup.fmu", values=values, inputs=tmp_path / "room.csv")
    result = fmpy.simulate_fmu(fmu, fmi_type=ME, input=read_csv(tmp_path / "room.csv"), relative_tolerance=1e-7)
    lag = 0.025 * 3000  # K behind the ramp, once it has settled
    expected = 320 - lag + (63.15 * np.exp(-600 / 3000) + lag) * np.exp(-1200 / 3000)
    assert simulate(cup, 1800, values=values).timeseries.temperature.iloc[-1] == pytest.approx(expected, abs=1e-3)
    assert result["time"][-1] == 1800
    assert result["temperature"][-1] == pytest.approx(expected, abs=0.03)  # FMPy holds an input for each of its rows


def test_any_text_stays_text_and_any_unit_has_a_rate(tmp_path):
    text = '2 "tanks" */ <&> \\ ü\n#error'

    def write(component, x):
        component.equation(x, -1.0)
        component.output("y", units.HEAT_FLUX, text, x)
        component.warn(x < 0, text)

    fmu = evapfmu.export(lambda: decay(write, text, units.HEAT_FLUX), tmp_path / "odd.fmu")
    description = fmpy.read_model_description(fmu)
    assert validate_fmu(fmu) == [] and re.fullmatch(r"[A-Za-z]\w*", description.coSimulation.modelIdentifier, re.ASCII)
    rate = next(each for each in description.unitDefinitions if each.name == "(W/m2)/s").baseUnit
    assert (rate.kg, rate.m, rate.s) == (1, 0, -4)
    assert fmpy.simulate_fmu(fmu, stop_time=100)["y"][-1] == pytest.approx(200)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (cup, {"model": "shah"}, "go with a scenario"),
        (cup, {"values": {"capacity": 0}}, "The cup must hold something"),
        (cup, {"overrides": {"start": "3 m"}}, "cup: start"),
        (lambda: decay(lambda c, x: None), {}, "'x' has no equation"),
        ("basin", {"values": {"area": 2}}, "A scenario takes overrides"),
    ],
)
def test_nothing_is_written_for_what_is_refused(source, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        evapfmu.export(source, tmp_path / "bad.fmu", **options)
    assert list(tmp_path.iterdir()) == []


def test_the_tutorials_tank_is_short_and_uses_public_names_only(tmp_path):
    page = (ROOT / "docs" / "tutorials" / "component.md").read_text(encoding="utf-8")
    code = re.search(r'(?s)```python title="tank.py"\n(.*?)```', page)[1]
    assert len(code.splitlines()) <= 40
    for module, names in re.findall(r"(?m)^from (\S+) import (.+)", code):
        assert module in ("evapfmu.modelling", "evapfmu.parts")
        assert set(names.split(", ")) <= set(__import__(module, fromlist=["__all__"]).__all__)
    assert not re.search(r"\._|^import", code, re.MULTILINE)
    (tmp_path / "tank.py").write_text(code, encoding="utf-8")
    assert max(map(abs, simulate(runpy.run_path(tmp_path / "tank.py")["tank"], 3600).residuals.values())) < 1e-12
