"""A port left open or an impossible value stops a Modelica model and names the mistake, in both compilers."""

from functools import cache

import openmodelica
import pytest
from hosts import LIBRARY, need_module, slow

AIR = {"humidity": 0.5, "airSpeed": 0.1}
ROOM = {"air": 303.15, "radiation": 302.15}
# For each model: modifiers, signals, and the temperatures at its heat ports. The modifiers give numbers to calculated
# defaults, which OpenModelica could not otherwise change after compiling.
RIGS = {
    "Basin": (
        "QHeater_max=1e5, VPump_flow=0.04, use_sun=true, use_waves=true, use_TGround_in=true",
        {**AIR, "bathers": 10, "covered": 0, "sun": 0, "waves": 0, "TGround_in": 285},
        ROOM,
    ),
    "SpentFuelPool": ("fuelTop=4.3", {**AIR, "QDecay_flow": 4e6, "mMakeUp_flow": 0}, ROOM),
    "Surface": ("", AIR, {"air": 303.15, "water": 301.15}),
    "SegmentedSurface": ("n=1", {**AIR, "TIn": 303.15}, {"water[1]": 301.15}),
    "HallAir": (
        "VMax_flow=6, VLeak_flow=0.06",
        {"TOut": 283.15, "phiOut": 0.8, "mWat_flow": 0.01, "HWat_flow": 25500},
        {"air": None},
    ),
    "Wall": ("A=100", {}, {"inside": 303.15, "outside": 283.15}),
}
NEEDED_PORTS = [(model, port) for model, (*_, ports) in RIGS.items() if model != "Wall" for port in ports]
MISTAKES = [
    ("Basin", "bathers", -5, "bathers must be"),
    ("Basin", "covered", -0.2, "covered must be"),
    ("Basin", "covered", 80, "covered must be"),
    ("Basin", "airSpeed", -1, "airSpeed must be"),
    ("Basin", "humidity", -0.5, "humidity is negative"),
    ("Basin", "humidity", 55, "per cent"),
    ("Basin", "T_radiation", 28, "radiant temperature"),
    ("Basin", "it.QHeater_max", -1e5, "must not be negative"),
    ("Basin", "it.ADeck", -2, "must not be negative"),
    ("Basin", "it.depth", -1, "depth and UCover"),
    ("Basin", "it.coverLeakage", 10, "coverLeakage"),
    ("Basin", "it.TFresh", 10, "TFresh"),
    ("Basin", "it.drainRecovery", 60, "drainRecovery"),
    ("Basin", "it.VPump_flow", 140, "m3/h"),
    ("Basin", "it.dpFilter", 80, "in kPa"),
    ("Basin", "it.wallThickness", 300, "in mm"),
    ("Basin", "it.waveHeight", 2, "waveHeight"),
    ("Basin", "sun", 30000, "W/m2"),
    ("Basin", "waves", 50, "waves and pumpShare"),
    ("Basin", "TGround_in", 12, "degC"),
    ("SpentFuelPool", "QDecay_flow", -1e6, "QDecay_flow must be"),
    ("SpentFuelPool", "mMakeUp_flow", -2, "mMakeUp_flow must be"),
    ("SpentFuelPool", "it.TMakeUp", 25, "TMakeUp"),
    ("SpentFuelPool", "it.VFuel", -60, "VFuel must"),
    ("SpentFuelPool", "it.fuelTop", -1, "fuelTop"),
    ("Surface", "T_water", 200, "water's temperature"),
    ("Surface", "T_air", 180, "air's temperature"),
    ("Surface", "it.p", 101.325, "p must be"),
    ("Surface", "it.activityFactor", -1, "activityFactor"),
    ("SegmentedSurface", "airSpeed", -1, "airSpeed must be"),
    ("SegmentedSurface", "it.height", -1, "height must be"),
    ("HallAir", "phiOut", -0.1, "phiOut must be"),
    ("HallAir", "phiOut", 80, "phiOut must be"),
    ("HallAir", "TOut", 10, "TOut must be"),
    ("HallAir", "HWat_flow", 0, "enthalpy of mWat_flow"),
    ("HallAir", "it.VLeak_flow", -1, "must not be negative"),
    ("HallAir", "it.VMax_flow", 20000, "m3/h"),
    ("HallAir", "it.heatRecovery", 65, "per cent"),
    ("Wall", "it.ROutside", -1, "must not be negative"),
    ("Wall", "T_outside", 10, "degC"),
]


def rig(model, without="", changes=""):
    """The model as `it`, with a parameter for each signal and temperature. `without` is a port that stays open."""
    modifiers, signals, ports = RIGS[model]
    parts = [f"EvapFMU.{model} it({modifiers});"]
    equations = [f"it.{name} = {name};" for name in signals if name != without]
    parts += [f"parameter Real {name} = {value};" for name, value in signals.items()]
    for port, temperature in ports.items():
        name = port.partition("[")[0]
        if port != without and temperature:
            parts.append(f"parameter Real T_{name} = {temperature}; EvapFMU.Sources.Temperature {name}(T=T_{name});")
            equations.append(f"connect({name}.port, it.{port});")
        elif port != without:  # the model sets this temperature itself
            parts.append("EvapFMU.Wall wall(A=100); EvapFMU.Sources.Temperature outdoors;")
            equations.append(f"connect(wall.inside, it.{port}); connect(wall.outside, outdoors.port);")
    case = f"model Case extends Rig({changes}); end Case;"
    return "\n".join(["model Rig", *parts, "equation", *equations, "end Rig;", case])


@pytest.fixture(scope="module")
def in_rumoca():
    """Why rumoca refuses a model, or nothing if it runs."""
    rumoca = need_module("rumoca")
    session = rumoca.Session(roots=[str(LIBRARY)])

    def refusal(source):
        try:
            session.loads(source, model="Case").simulate(60.0, dt=60.0)
        except rumoca.RumocaError as error:
            return str(error)
        return ""

    return refusal


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    @cache
    def build(model, without=""):
        folder = tmp_path_factory.mktemp("rig")
        return openmodelica.build(folder, rig(model, without), openmodelica.LOAD_LIBRARY, stop=60, step=60)

    return build


@pytest.mark.parametrize("model", RIGS)
def test_rumoca_runs_a_sound_model(in_rumoca, model):
    assert in_rumoca(rig(model)) == ""


@pytest.mark.parametrize(("model", "port"), NEEDED_PORTS)
def test_rumoca_names_an_open_port(in_rumoca, model, port):
    assert f"port {port.partition('[')[0]} is not connected" in in_rumoca(rig(model, port))


def test_rumoca_takes_a_connection_of_whole_arrays(in_rumoca):
    source = """model Case
      EvapFMU.Surface surfaces[2](each humidity=0.5, each airSpeed=0.1);
      EvapFMU.Sources.Temperature water[2](each T=301.15), air[2](each T=303.15);
    equation
      connect(water.port, surfaces.water); connect(air.port, surfaces.air);
    end Case;"""
    assert in_rumoca(source) == ""


def test_rumoca_names_drops_and_pipes_in_millimetres(in_rumoca):
    assert "Is it in mm" in in_rumoca(rig("Basin", changes="it(nFountains=1, fountain(dropDiameter=3))"))
    assert "in mm" in in_rumoca(rig("Basin", changes="it(pipeDiameter=200)"))


def test_rumoca_refuses_an_open_signal(in_rumoca):
    assert in_rumoca(rig("Basin", "bathers"))


@pytest.mark.parametrize(("model", "name", "value", "reason"), MISTAKES)
def test_rumoca_names_an_impossible_value(in_rumoca, model, name, value, reason):
    change = f"it({name.removeprefix('it.')}={value})" if name.startswith("it.") else f"{name}={value}"
    assert reason in in_rumoca(rig(model, changes=change))


@slow
@pytest.mark.parametrize("model", RIGS)
def test_openmodelica_runs_a_sound_model_and_names_each_impossible_value(program, model):
    sound = program(model).run()
    assert sound.succeeded and "LOG_ASSERT" not in sound.log, sound.log
    runs = [(reason, program(model).run(**{name: value})) for own, name, value, reason in MISTAKES if own == model]
    assert [(reason, run.log) for reason, run in runs if run.succeeded or reason not in run.log] == []


@slow
@pytest.mark.parametrize(("model", "port"), NEEDED_PORTS)
def test_openmodelica_names_an_open_port(program, model, port):
    run = program(model, port).run()
    assert not run.succeeded and f"port {port.partition('[')[0]} is not connected" in run.log


@slow
@pytest.mark.parametrize(
    ("name", "value", "reason"), [("covered", 1, "under a closed cover"), ("it.activityFactor", 1.5, "has no effect")]
)
def test_openmodelica_warns_of_settings_that_were_probably_not_meant(program, name, value, reason):
    run = program("Basin").run(**{name: value})
    assert run.succeeded and reason in run.log, run.log


@slow
def test_openmodelica_warns_of_a_wall_that_ends_nowhere(program):
    run = program("Wall", "outside").run()
    assert run.succeeded and "port outside is not connected" in run.log


@slow
def test_openmodelica_warns_of_ports_that_lead_only_to_each_other(tmp_path):
    basin = "EvapFMU.Basin it(humidity=0.5, airSpeed=0.1, bathers=10, covered=0);"
    source = f"model Case {basin} equation connect(it.air, it.radiation); end Case;"
    assert (
        "leads nowhere" in openmodelica.build(tmp_path, source, openmodelica.LOAD_LIBRARY, stop=60, step=60).run().log
    )
