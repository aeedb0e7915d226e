"""Members that have only Model Exchange, against closed forms and against the same FMU's own solver."""

import math
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import openmodelica
import pytest
from cosim_mocks.members import Bucket, Mock, system_file
from hosts import slow

import evapfmu
from evapfmu import InputError

every_version = pytest.mark.parametrize("version", [1, 2, 3])


@every_version
def test_a_state_follows_its_closed_form(run, version):
    result = run(a=Bucket(version, values={"u": 0.02, "leak": 0.05}))
    assert result.series["a.level"] == pytest.approx(0.4 * (1 - np.exp(-0.05 * result.time)), rel=1e-6)
    assert (result.summary["backends"], result.summary["warnings"]) == ({"a": "FMPy with CVode"}, [])


@every_version
def test_events_of_state_and_of_time_fall_inside_steps(run, version):
    final = run(a=Bucket(version, values={"u": 0.137, "period": 7})).summary["final"]
    assert final == pytest.approx({"a.level": 0.7, "a.tips": 13, "a.rings": 14}, rel=1e-6)


@every_version
def test_an_event_at_the_end_of_a_step_is_in_that_steps_row(run, version):
    result = run(a=Bucket(version, values={"period": 0.2}), duration=1, step=0.1)
    assert result.series["a.rings"].tolist() == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5]


@every_version
def test_an_input_that_changes_is_an_event(run, version):
    result = run("1e-6 * t.squared_time -> a.u", a=Bucket(version), t=Mock())
    middles = np.arange(5, 100, 10)
    assert result.series["a.level"][1:] == pytest.approx(np.cumsum(1e-5 * middles**2), rel=1e-6)


@every_version
def test_it_starts_at_its_own_time(run, version):
    bucket = Bucket(version, values={"u": 0.001, "period": 30}, experiment={"startTime": 1.8e7})
    final = run(a=bucket, record=["a.start", "a.level", "a.rings"]).summary["final"]
    assert final == pytest.approx({"a.start": 1.8e7, "a.level": 0.1, "a.rings": 3})


@every_version
def test_it_can_end_the_run(run, version):
    result = run(a=Bucket(version, values={"u": 0.08, "last": 3}))
    assert (result.time[-1], result.summary["ended_by"]) == (pytest.approx(37.5), ["a"])


@every_version
def test_rates_that_fail_are_a_failure_and_print_nothing(run, version, capfd):
    result = run(a=Bucket(version, values={"u": 0.001, "broken": 34}))
    assert re.match(r"a failed in the step from t = 30 s: .*Derivatives failed", result.failure)
    assert result.time[-1] == 30 and capfd.readouterr() == ("", "")


def test_a_model_that_chatters_is_stopped(run, monkeypatch):
    monkeypatch.setattr("evapfmu.coupling.cosim.model_exchange.MOST_SOLVER_STEPS", 1000)
    assert "chatter" in run(a=Bucket(values={"u": 1e7})).failure


def test_elements_of_arrays_are_read_and_set(run):
    a = Bucket(3, values={"many[1,2]": 5, "many[2,1]": None})
    result = run("c.y -> a.many[2, 1]", "a.twice[2,1] -> b.u", a=a, b=Mock(), c=Mock(values={"bias": 7}),
                 record=["a.twice[1,1]", "a.twice[1,2]", "b.y"])  # fmt: skip
    assert list(result.summary["final"].values()) == [0, 10, 14]
    with pytest.raises(InputError, match=r"a.twice is an array; name an element, from twice\[1,1\] to twice\[2,2\]"):
        run("a.twice -> b.u", a=Bucket(3), b=Mock())


@pytest.mark.parametrize(
    ("member", "interface", "message"),
    [(Bucket, "co-simulation", "not offer Co-Sim"), (Mock, "ME", "not offer Model Ex"), (Mock, "both", "must be")],
)
def test_an_interface_that_the_fmu_lacks_is_refused(run, member, interface, message):
    with pytest.raises(InputError, match=message):
        run(a=member(keys={"interface": interface}))


def test_ssp_names_the_interface_and_the_start(tmp_path):
    system = system_file(tmp_path, a=Bucket(experiment={"startTime": 86400}))
    with zipfile.ZipFile(evapfmu.export_ssp(system, tmp_path / "a.ssp")) as archive:
        root = ElementTree.fromstring(archive.read("SystemStructure.ssd"))
    assert root.find(".//{*}Component").get("implementation") == "ModelExchange"
    assert [float(time) for time in root.find("{*}DefaultExperiment").attrib.values()] == [86400, 86500]


@pytest.mark.parametrize("fmi", [2, 3])
def test_our_fuel_pool_uncovers_at_the_same_time_under_either_solver(tmp_path, fmi):
    evapfmu.export("spent-fuel-pool", tmp_path / "a.fmu", fmi=fmi)
    values = "air_temperature = 300, relative_humidity = 0.5, air_speed = 0.1, pressure = 1e5, sun = 0"
    text = f'duration = "30 d"\nstep = "1 h"\n[fmus.a]\nfile = "a.fmu"\nvalues = {{{values}, decay_heat_power = 2e7}}\n'
    ends = []
    for interface in ("co-simulation", "model-exchange"):
        (tmp_path / "system.toml").write_text(f'{text}interface = "{interface}"')
        ends.append(evapfmu.cosimulate(tmp_path / "system.toml").time[-1])
    assert ends[1] == pytest.approx(ends[0], rel=1e-4) and ends[0] < 10 * 86400


HALL = """
model Hall
  EvapFMU.HallAir air(TOut=278.15 + 5*sin(time*{turn}), phiOut=0.8);
  EvapFMU.Wall wall(A=1200, thickness=0.2, RInside=0.13, ROutside=3, TInside_start=303.15, TOutside_start=278.15);
  EvapFMU.Sources.Temperature outdoors(T=air.TOut);
  model Gain
    EvapFMU.Interfaces.HeatPort port;
    input Real Q;
  equation
    port.Q_flow = -Q;
  end Gain;
  Gain gain(Q=QSen_flow);
  {kind} Real mWat_flow(unit="kg/s"), HWat_flow(unit="W"), QSen_flow(unit="W");
  output Real heat(unit="J", start=0, fixed=true, nominal=1e9);
equation
  air.mWat_flow = mWat_flow;
  air.HWat_flow = HWat_flow;
  der(heat) = air.QHeater_flow;
  connect(gain.port, air.air);
  connect(wall.inside, air.air);
  connect(wall.outside, outdoors.port);
end Hall;
"""
WHOLE = """
model Case
  extends Hall;
  EvapFMU.Basin basin(humidity=air.phi, airSpeed=0.1, bathers=20, covered=0);
  EvapFMU.Sources.Temperature around(T=air.T), walls(T=air.T);
  Real evaporated(start=0, fixed=true);
equation
  connect(around.port, basin.air);
  connect(walls.port, basin.radiation);
  mWat_flow = basin.mWat_flow;
  HWat_flow = basin.HWat_flow;
  QSen_flow = -basin.air.Q_flow - basin.radiation.Q_flow;
  der(evaporated) = mWat_flow;
end Case;
"""
SPLIT = """
duration = "30 d"
step = "15 min"
connections = [
    "hall.air.T -> basin.air_temperature",
    "hall.air.phi -> basin.relative_humidity",
    "basin.evaporation_rate -> hall.mWat_flow",
    "basin.vapour_enthalpy_flow -> hall.HWat_flow",
    "basin.convective_heat_flow + basin.radiative_heat_flow -> hall.QSen_flow",
]
[fmus.hall]
file = "Hall.fmu"
[fmus.basin]
component = "basin"
[fmus.basin.values]
air_speed = 0.1
pressure = 101325
bathers = 20
covered = 0
in_season = 1
radiant_offset = 0
solar_irradiance = 0
"""


@slow
def test_a_hall_that_openmodelica_exports_runs_a_month_as_it_does_in_one_model(tmp_path):
    def hall(kind):
        return HALL.format(kind=kind, turn=2 * math.pi / 86400)

    (tmp_path / "Hall.mo").write_text(hall("input"))
    export = ('loadFile("Hall.mo")', 'buildModelFMU(Hall, version="2.0", fmuType="me")', "deleteClass(Hall)")
    whole = openmodelica.build(
        tmp_path, hall("") + WHOLE, openmodelica.LOAD_LIBRARY, *export, stop=30 * 86400, step=86400
    )
    expected = whole.run().rows.iloc[-1]
    (system := tmp_path / "system.toml").write_text(SPLIT)
    summary = evapfmu.cosimulate(system).summary
    assert summary["backends"]["hall"] == "FMPy with CVode" and summary["coupling_error_percent"] < 0.1
    assert summary["final"]["basin.evaporated_mass"] == pytest.approx(expected["evaporated"], rel=1e-3)
    assert summary["final"]["hall.heat"] == pytest.approx(expected["heat"], rel=1e-3)
