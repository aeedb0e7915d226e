"""EvapFMUFluid.Pool in OpenModelica: right with any medium, and refused where it is wrongly connected.

Each test runs on a stand-in for the Standard Library, and again on the library itself where that is installed.
"""

from functools import cache
from pathlib import Path

import numpy as np
import openmodelica
import pytest
from hosts import slow
from modelica.comparing import run_fmu

from evapfmu.physics import water
from evapfmu.physics.constants import HOUR, ZERO_CELSIUS

pytestmark = slow

HERE = Path(__file__).parent
SOUND = """
    Rigs.Hall usual, waterLast(redeclare package Medium = Rigs.WaterLast);
    Rigs.Hall unreduced(redeclare package Medium = Rigs.Unreduced);
    Rigs.Hall cold(pool(TSet=279.15, QHeater_max=0, depth=100));
    Rigs.Heated heated;
"""
PARTS = "extends Rigs.Parts; Rigs.Room room; Rigs.Source supply(m_flow=3), sink(holdsPressure=true);"
DUCT = "connect(supply.port, sink.port);"
MISTAKES = {
    "open ports": (f"{PARTS} equation {DUCT}", "not both connected"),
    "open water ports": ("extends Rigs.Hall(pool(use_waterPorts=true));", "water_b are not both connected"),
    "a circuit beside the heater": ("extends Rigs.Heated(pool(use_waterPorts=false));", "set use_waterPorts=true"),
    "dry air": ("extends Rigs.Hall(redeclare package Medium = Rigs.Dry);", "must be moist air"),
    "one port of the room": (
        f"{PARTS} equation {DUCT} connect(pool.air[1], room.ports[1]); connect(pool.air[2], room.ports[1]);",
        "do not see the same air",
    ),
    "a duct": (
        f"{PARTS} equation {DUCT} connect(pool.air[1], supply.port); connect(pool.air[2], supply.port);",
        "do not see the same air",
    ),
}


@pytest.fixture(scope="module", params=["stand-in", "Modelica"])
def program(request, tmp_path_factory):
    stand_in = request.param == "stand-in"
    standard = openmodelica.load_file(HERE / "StandIn.mo") if stand_in else openmodelica.need_library("Modelica")
    loads = standard, *openmodelica.LOAD_BOTH, openmodelica.load_file(HERE / "Rigs.mo")

    @cache
    def build(body):
        folder = tmp_path_factory.mktemp("rig")
        return openmodelica.build(folder, f"model Case {body} end Case;", *loads, stop=3 * HOUR, step=60)

    return build


@pytest.fixture(scope="module")
def rows(program):
    return program(SOUND).run().rows


def enthalpy(temperature, vapour):
    return 2500.9e3 * vapour + (1006 + 854 * vapour) * (temperature - ZERO_CELSIUS)


def python_basin(folder, times, air_temperature, vapour, overrides):
    def inputs(time):
        room = {"air_temperature": air_temperature(time), "mass_fraction": vapour(time), "pressure": 85e3}
        return {**room, "radiant_offset": 302.15 - air_temperature(time), "bathers": 20.0}

    return run_fmu(folder, "basin", times, inputs, {"pump.flow": 0, **overrides}, humidity="mass_fraction")


@pytest.mark.parametrize("hall", ["usual", "waterLast", "unreduced", "cold"])
def test_the_room_gains_what_the_python_basin_loses(rows, tmp_path, hall):
    last = rows.iloc[-1]
    air, vapour = last[f"{hall}.room.T"], last[f"{hall}.room.vapour"]
    overrides = {"water.temperature": last[f"{hall}.pool.TWater"] - ZERO_CELSIUS}
    basin = python_basin(tmp_path, [0.0], lambda _: air, lambda _: vapour, overrides)
    rate, heat = basin["evaporation_rate"][0], basin["vapour_enthalpy_flow"][0] + basin["convective_heat_flow"][0]
    assert (3 + rate) * vapour - 3 * 0.01 == pytest.approx(rate, rel=1e-3)
    assert (3 + rate) * enthalpy(air, vapour) - 3 * enthalpy(303.15, 0.01) == pytest.approx(heat, rel=1e-3)
    assert 3 / last[f"{hall}.room.C"] - 3 == pytest.approx(rate, rel=1e-3)
    assert last[f"{hall}.pool.mEva_flow"] == pytest.approx(rate, rel=1e-6)
    if hall == "cold":
        assert last["cold.pool.mQuiet_flow"] < 0
    else:
        assert last[f"{hall}.pool.QHeater_flow"] == pytest.approx(basin["heater_heat_flow"][0], rel=1e-3)


def test_a_circuit_heats_the_water_at_forward_zero_and_reversed_flow(rows):
    pool = rows.set_index("time").filter(like="heated.pool.").rename(columns=lambda name: name[len("heated.pool.") :])
    for time, flow, inlet in ((1800, 2, 313.15), (5400, 0, 0), (9000, 1, 323.15)):
        now = pool.loc[time]
        assert now["QCircuit_flow"] == pytest.approx(flow * 4184 * (inlet - now["TWater"]), abs=1e-3)
        losses = now[[f"{name}_flow" for name in ("HEva", "QCon", "QRad", "QWall", "QDrain")]].sum()
        stored = 562.5 * water.density(301.15) * np.diff(water.enthalpy(pool["TWater"][[time - 60, time + 60]])) / 120
        assert stored[0] == pytest.approx(now["QCircuit_flow"] - losses, rel=1e-3)
    assert not pool["QHeater_flow"].any() and not pool["PEl"].any()


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_wrong_connection_is_named(program, mistake):
    body, reason = MISTAKES[mistake]
    try:
        run = program(body).run()
    except openmodelica.BuildError as error:  # the compiler evaluates assertions on constants itself
        assert reason in str(error)
    else:
        assert not run.succeeded and reason in run.log, run.log


@pytest.mark.parametrize(("name", "value", "reason"), [("sealed", 1, "needs a way out"), ("dp", 50, "pressure loss")])
def test_a_sealed_room_and_a_pressure_loss_are_named(program, rows, name, value, reason):
    run = program(SOUND).run(**{f"usual.room.{name}": value})
    assert not run.succeeded and reason in run.log, run.log


def test_a_room_that_keeps_its_vapour_is_named(program, rows):
    run = program(SOUND).run(**{"usual.room.flush": 0})
    assert "Does its ventilation remove vapour?" in run.log and "remove vapour" not in program(SOUND).run().log
