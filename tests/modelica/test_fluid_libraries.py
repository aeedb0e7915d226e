"""EvapFMUFluid.Pool among the media and volumes of other libraries, which must be on the MODELICAPATH."""

import openmodelica
import pytest
from hosts import slow

from evapfmu.physics import water
from evapfmu.physics.constants import DAY, HOUR

pytestmark = slow

POOL = """
    inner Modelica.Fluid.System system(energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial);
    EvapFMUFluid.Pool pool(redeclare package MediumAir = Air, airSpeed=0.1, bathers=20, covered=0, {pool});
    Modelica.Thermal.HeatTransfer.Sources.FixedTemperature walls(T=302.15);
"""
BALANCED_FANS = """
    package Air = Buildings.Media.Air;
    Buildings.Fluid.MixingVolumes.MixingVolume room(redeclare package Medium = Air, V=4000, nPorts=4, m_flow_nominal=3,
      energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial, T_start=303.15);
    Buildings.Fluid.Sources.MassFlowSource_T supply(redeclare package Medium = Air, nPorts=1, m_flow=3, T=303.15);
    Buildings.Fluid.Sources.MassFlowSource_T extract(redeclare package Medium = Air, nPorts=1, m_flow=-3);
  equation
    connect(pool.air, room.ports[1:2]); connect(supply.ports[1], room.ports[3]);
    connect(extract.ports[1], room.ports[4]);
"""
CIRCUIT = """
    package Air = Modelica.Media.Air.MoistAir;
    package Water = {water};
    Modelica.Fluid.Sources.Boundary_pT room(redeclare package Medium = Air, nPorts=2, T=303.15, X={{0.014, 0.986}});
    Modelica.Fluid.Sources.MassFlowSource_T a(
      redeclare package Medium = Water, nPorts=1, T=313.15, use_m_flow_in=true, m_flow_in=2 - time/1800);
    Modelica.Fluid.Sources.Boundary_pT b(redeclare package Medium = Water, nPorts=1, T=323.15, p=2e5);
  equation
    connect(pool.air, room.ports); connect(a.ports[1], pool.water_a); connect(b.ports[1], pool.water_b);
"""
BALANCE_TANK = """
    package Air = Modelica.Media.Air.MoistAir;
    Modelica.Fluid.Sources.Boundary_pT room(redeclare package Medium = Air, nPorts=2, T=303.15, X={0.014, 0.986});
    Buildings.Fluid.MixingVolumes.MixingVolume tank(redeclare package Medium = Buildings.Media.Water, V=30, nPorts=1,
      m_flow_nominal=1, energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial, T_start=299.15);
    Buildings.Fluid.Sources.Boundary_pT vessel(redeclare package Medium = Buildings.Media.Water, nPorts=1);
  equation
    connect(pool.air, room.ports); connect(tank.heatPort, pool.water); connect(tank.ports, vessel.ports);
"""


def run(folder, library, pool, rest, stop):
    loads = [openmodelica.need_library(name) for name in ("Modelica", library)]
    source = f"model Case {POOL.format(pool=pool)} {rest} connect(walls.port, pool.radiation); end Case;"
    return openmodelica.build(folder, source, *loads, *openmodelica.LOAD_BOTH, stop=stop, step=1800).run()


@pytest.mark.parametrize(
    "medium", ["Modelica.Media.Water.StandardWater", "Buildings.Media.Water", "AixLib.Media.Water"]
)
def test_a_flow_that_slows_and_reverses_brings_the_heat_of_water(tmp_path, medium):
    pool = "use_waterPorts=true, redeclare package MediumWater = Water"
    rows = run(tmp_path, medium.partition(".")[0], pool, CIRCUIT.format(water=medium), 2 * HOUR).rows
    for time, flow, inlet in ((0, 2, 313.15), (HOUR, 0, 313.15), (2 * HOUR, 2, 323.15)):
        now = rows[rows["time"] == time].iloc[0]
        expected = flow * (water.enthalpy(inlet) - water.enthalpy(now["pool.TWater"]))
        assert now["pool.QCircuit_flow"] == pytest.approx(expected, rel=2e-3, abs=1e-3)  # the media's own cp differ


def test_a_room_with_balanced_fans_and_no_leak_is_named(tmp_path):
    done = run(tmp_path, "Buildings", "A=312.5", BALANCED_FANS, DAY)
    assert not done.succeeded and "needs a way out" in done.log, done.log


def test_a_free_start_takes_the_temperature_of_a_tank(tmp_path):
    rows = run(tmp_path, "Buildings", "initialState=EvapFMU.Types.Start.free", BALANCE_TANK, DAY).rows
    assert list(rows["pool.TWater"].iloc[[0, -1]]) == pytest.approx([299.15, 301.15], abs=1e-3)
