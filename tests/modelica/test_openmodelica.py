"""The Modelica library in OpenModelica: its examples, and the derivatives that the compiler makes of its functions."""

import re

import numpy as np
import openmodelica
import pytest
from hosts import LIBRARY, need_module, slow

from evapfmu.correlations import CATALOGUE, Film
from evapfmu.physics import air, water

EXAMPLES = {
    "WarmingSurface": ["surface.mWat_flow", "surface.QCon_flow"],
    "WindOverCanal": ["canal.mWat_flow", "canal.QCon_flow", "canal.xOut"],
    "BasinHeatUp": ["basin.dT", "basin.mWat_flow", "basin.QHeater_flow"],
    "BasinInHall": ["evaporated", "poolHeat", "airHeat", "hall.phi", "hall.mFresh_flow"],
    "LossOfCooling": ["pool.level", "pool.superheat", "pool.mWat_flow"],
}


def build(folder, body, **settings):
    return openmodelica.build(folder, f"model Case {body} end Case;", openmodelica.LOAD_LIBRARY, **settings)


@slow
@pytest.mark.parametrize("example", (LIBRARY / "Examples" / "package.order").read_text().split())
def test_example_runs_cleanly_and_gives_what_rumoca_gives(tmp_path, example):
    file = LIBRARY / "Examples" / f"{example}.mo"
    stop, step = map(float, re.search(r"StopTime=(\S+), Interval=(\S+),", file.read_text()).groups())
    run = build(tmp_path, f"extends EvapFMU.Examples.{example};", stop=stop, step=step).run()
    assert not re.search("(?i)division by zero|non-?linear|constraint|nowhere", run.log), run.log

    rumoca = need_module("rumoca")
    model = rumoca.Session(roots=[str(LIBRARY)]).load(file, model=f"EvapFMU.Examples.{example}")
    other = model.simulate(stop, dt=step, config=rumoca.SimConfig(rtol=1e-8, atol=1e-8))
    rows = run.rows
    assert rows["time"].iloc[-1] == pytest.approx(other.time[-1], rel=1e-4)
    steps = np.arange(0, other.time[-1], step)
    times = [time for time in steps if (abs(rows["time"] - time) < 1).sum() == 1]  # an event has a row on either side
    assert len(times) >= len(steps) - 3
    for name in EXAMPLES[example]:
        expected = np.interp(times, other.time, other[name])
        got = np.interp(times, rows["time"], rows[name])
        np.testing.assert_allclose(got, expected, rtol=1e-3, atol=1e-5 * np.abs(expected).max(), err_msg=name)


@slow
def test_the_level_rises_as_fast_as_its_derivative_says(tmp_path):
    case = "extends EvapFMU.Examples.LossOfCooling; Real rise = der(pool.level);"
    rows = build(tmp_path, case, stop=7200, step=10).run().rows.drop_duplicates("time")
    assert np.interp(3600, rows["time"], rows["rise"]) == pytest.approx(2.64e-6, rel=5e-3)
    np.testing.assert_allclose(rows["rise"][1:-1], np.gradient(rows["pool.level"], rows["time"])[1:-1], rtol=1e-3)


def film_at(time):
    """A state that moves in every argument, as in `MOVING`."""
    return Film(305 + 40 * time, 300 + 5 * time, 1500 + 500 * time, 0.05 + time, 1e5 - 5e3 * time, 100.0)


MOVING = """
    import EvapFMU.Correlations; import EvapFMU.Properties.Air; import EvapFMU.Properties.Water; import EvapFMU.Types;
    Real TWater = 305 + 40*time; Real TAir = 300 + 5*time; Real pVap = 1500 + 500*time; Real p = 1e5 - 5e3*time;
    Correlations.Film film = Correlations.filmAt(TWater, TAir, pVap, 0.05 + time, p, 100);
"""
FUNCTIONS = {
    "Water.saturationPressure(TWater)": lambda f: water.saturation_pressure(f.water_temperature),
    "Water.saturationTemperature(p)": lambda f: water.saturation_temperature(f.pressure),
    "Water.saturationTemperature(pVap)": lambda f: water.saturation_temperature(f.vapour_pressure),
    "Water.density(TWater)": lambda f: water.density(f.water_temperature),
    "Water.specificHeat(TWater)": lambda f: water.specific_heat(f.water_temperature),
    "Water.enthalpy(TWater)": lambda f: water.enthalpy(f.water_temperature),
    "Water.latentHeat(TWater)": lambda f: f.latent_heat,
    "Air.enthalpy(TAir, 0.01)": lambda f: air.enthalpy(f.air_temperature, 0.01),
    "Air.viscosity(TAir, pVap, p)": lambda f: air.viscosity(*f.in_bulk),
    "Air.conductivity(TAir, pVap, p)": lambda f: air.conductivity(*f.in_bulk),
    "Air.vapourPressureOfSignal(Types.HumidityForm.relativeHumidity, 0.5, TAir, p)": lambda f: (
        0.5 * water.saturation_pressure(f.air_temperature)
    ),
    **{
        f"Correlations.{name}(film)": CATALOGUE[name].flux
        for name in ("auto", "ashrae", "energyplus", "vdi_2089", "shah")
    },
    "Correlations.heatCoefficient(film, Correlations.autoCoefficient(film))": lambda f: (
        CATALOGUE["auto"].transfer(f).heat_coefficient
    ),
}


@slow
def test_derivatives_of_the_functions_are_the_slopes_of_pythons(tmp_path):
    probes = (f"Real y{i} = {call}; Real slope{i} = der(y{i});" for i, call in enumerate(FUNCTIONS))
    rows = build(tmp_path, MOVING + "\n".join(probes), stop=1, step=0.125).run().rows
    time, nudge = rows["time"].to_numpy(), 1e-5
    for index, (call, function) in enumerate(FUNCTIONS.items()):
        slope = (function(film_at(time + nudge)) - function(film_at(time - nudge))) / (2 * nudge)
        np.testing.assert_allclose(rows[f"slope{index}"], slope, rtol=1e-5, err_msg=call)


def test_no_assignment_reads_its_own_target():
    """OpenModelica differentiates `y := y*x` with the new y."""
    for file in LIBRARY.rglob("*.mo"):
        code = re.sub(r'"(?:[^"\\]|\\.)*"|//.*', "", file.read_text())
        for target, value in re.findall(r"(\w+)(?:\[[^]]*\])? := ([^;]*);", code):
            assert not re.search(rf"(?<![\w.]){target}\b(?!=)", value), (file.name, target)
