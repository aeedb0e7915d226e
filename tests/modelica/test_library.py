"""Every Modelica example, and variants that reach the models' other branches, against Python within 0.1 %."""

import re
import subprocess
import sys

import numpy as np
import pytest
from hosts import EXAMPLES, LIBRARY, ROOT, need_module
from modelica.comparing import BASIN, assert_agree, assert_all_agree, exchange, run_fmu

import evapfmu
from evapfmu.physics import air, water
from evapfmu.physics.constants import DAY, HOUR, STANDARD_PRESSURE, ZERO_CELSIUS

rumoca = need_module("rumoca")

METHODS = ("auto", "ashrae", "energyplus", "vdi_2089", "shah")
NO_PUMP = {"pump.flow": 0}
BARE_HALL = {**NO_PUMP, "glazing.south": 0, "hall.lighting": 0, "ventilation.fan_pressure": 0}


def test_every_example_has_a_test():
    for example in (LIBRARY / "Examples" / "package.order").read_text().split():
        assert "test" + re.sub("([A-Z])", r"_\1", example).lower() in globals()


@pytest.mark.parametrize("method", METHODS)
def test_warming_surface(simulate, method):
    ours = simulate("WarmingSurface", f"surface(method=EvapFMU.Types.Method.{method})")
    python = evapfmu.evaporation(283.15 + 80 * ours["time"] / HOUR, 303.15, 0.55, 0.1, 312.5, model=method)
    expected = {name: getattr(python, name.replace("evaporation_", "")) for name in exchange("surface").values()}
    assert_all_agree(ours, expected, exchange("surface"))
    assert_agree(ours["surface.water.Q_flow"], python.latent_heat_flow + python.convective_heat_flow)
    assert_agree(ours["surface.air.Q_flow"], -python.convective_heat_flow)
    np.testing.assert_array_equal(ours["surface.inRange"], python.in_range)
    assert python.in_range.any() and not python.in_range.all()


def test_surface_takes_a_mass_fraction_and_options(simulate):
    fraction = air.mass_fraction(0.55 * water.saturation_pressure(303.15), 84e3)
    surface = (
        "humidityForm=EvapFMU.Types.HumidityForm.massFraction, p=84e3, method=EvapFMU.Types.Method.vdi_2089, beta=40"
    )
    ours = simulate("WarmingSurface", f"surface({surface}), humidity(value={fraction})")
    python = evapfmu.evaporation(ours["surface.T"], 303.15, 0.55, 0.1, 312.5, 84e3, "vdi_2089", beta_m_h=40)
    assert_agree(ours["surface.mWat_flow"], python.rate)


@pytest.mark.parametrize("inlet", [293.15, 268.15], ids=["as shipped", "fog"])
def test_wind_over_canal(simulate, inlet):
    foggy = inlet < ZERO_CELSIUS
    ours = simulate("WindOverCanal", f"TAir(value={inlet})" if foggy else "", stop=600 if foggy else None)
    python = evapfmu.march(
        100,
        4,
        evapfmu.Air(temperature=inlet, relative_humidity=0.4, speed=evapfmu.Profile([1, 3], time=[0, HOUR]), height=1),
        evapfmu.Water(temperature=evapfmu.Profile([312.15, 304.15], position=[0, 100])),
        duration=ours["time"][-1],
        output_step=600,
        segments=4,
    )
    assert_all_agree(ours, python.series, {**exchange("canal"), "canal.TOut": "air_outlet_temperature"})
    assert_agree([ours[f"canal.flux[{i}]"][-1] for i in range(1, 5)], python.profiles["flux"][-1])
    assert (python.profiles["fog"].max() > 1e-4) == foggy


@pytest.mark.parametrize("method", METHODS)
def test_basin_heat_up(simulate, tmp_path, method):
    ours = simulate("BasinHeatUp", f"basin(method=EvapFMU.Types.Method.{method})")

    def inputs(time):
        return {"covered": float(time < 27 * HOUR), "bathers": 25.0 * (time >= 30 * HOUR)}

    fmu = run_fmu(tmp_path, "basin", ours["time"], inputs, {**NO_PUMP, "water.start_offset": -6}, method)
    assert_all_agree(ours, fmu, BASIN)
    assert_agree(-ours["basin.radiation.Q_flow"], fmu["radiative_heat_flow"])
    assert ours["basin.QHeater_flow"][0] == ours["basin.QHeater_flow"].max() > 2 * ours["basin.QHeater_flow"][-1]


def test_basin_takes_heat_at_its_water_port_and_overflows_with_condensate(simulate, tmp_path):
    sun = "model Sun EvapFMU.Interfaces.HeatPort port; equation port.Q_flow = -0.85*100*312.5; end Sun; Sun sun;"
    modifiers = "basin(T_start=281.15, QHeater_max=0, mBackwash_flow=0), covered(value=0)"
    ours = simulate("BasinHeatUp", modifiers, f"{sun} equation connect(sun.port, basin.water);", stop=DAY)
    overrides = {**NO_PUMP, "water.start_offset": -20, "heater.power": 0, "treatment.backwash_per_week": 0}
    fmu = run_fmu(tmp_path, "basin", ours["time"], lambda _: {"solar_irradiance": 100.0}, overrides)
    assert_all_agree(ours, fmu, {**exchange("basin"), "basin.T": "water_temperature"})
    assert (ours["basin.mDrain_flow"] > 0).all() and not ours["basin.mFresh_flow"].any()


@pytest.mark.parametrize("method", ["auto", "ashrae"])
def test_a_small_basin_is_in_full_use_with_half_a_bather(simulate, tmp_path, method):
    modifiers = (
        f"basin(A=6, T_start=301.15, method=EvapFMU.Types.Method.{method}), covered(value=0), bathers(value=0.5)"
    )
    ours = simulate("BasinHeatUp", modifiers, stop=HOUR)
    fmu = run_fmu(tmp_path, "basin", ours["time"], lambda _: {"bathers": 0.5}, {**NO_PUMP, "water.area": 6}, method)
    assert_all_agree(ours, fmu, BASIN)


def test_ports_connect_to_those_of_another_library(simulate):
    """The port and the signal are declared as the Modelica Standard Library declares its own."""
    foreign = """
        connector Port
          Real T(final quantity="ThermodynamicTemperature", final unit="K");
          flow Real Q_flow(final quantity="Power", final unit="W");
        end Port;
        connector Input = input Real;
        model Heater Port port; Input Q_flow; equation port.Q_flow = -Q_flow; end Heater;
        Heater giveBack;
        equation connect(giveBack.port, basin.water); connect(basin.QLat_flow, giveBack.Q_flow);
    """
    ours = simulate("BasinHeatUp", "basin(T_start=301.15), covered(value=0)", foreign, stop=HOUR)
    alone = simulate("BasinHeatUp", "basin(T_start=301.15), covered(value=0)", stop=HOUR)
    assert_agree(ours["giveBack.port.T"], alone["basin.T"])
    assert_agree(ours["basin.QHeater_flow"], alone["basin.QHeater_flow"] - alone["basin.QLat_flow"])


def test_the_manuals_wiring_to_a_mixing_volume_conserves_energy():
    """The stand-in has the volume's ports, and like it takes `mWat_flow` as mass without energy."""
    page = (ROOT / "docs" / "modelica.md").read_text(encoding="utf-8")
    wiring = re.search(r"(?s)```modelica\n[^`]*MixingVolumeMoistAir[^`]*?equation\n(.*?)```", page)[1]
    source = f"""model Case
      model Volume "Flushed by 3 kg/s of air at 30 degC and 10 g/kg"
        EvapFMU.Interfaces.HeatPort heatPort; EvapFMU.Interfaces.RealInput mWat_flow;
        EvapFMU.Interfaces.RealOutput X_w(start=0.01, fixed=true);
        Real h(start=55500, fixed=true) "Above dry air and liquid water at 0 degC";
      equation
        500*der(X_w) = 3*(0.01 - X_w) + mWat_flow;
        500*der(h) = 3*(55500 - h) + heatPort.Q_flow;
        heatPort.T = 273.15 + (h - 2501e3*X_w)/(1006*(1 - X_w) + 1860*X_w);
      end Volume;
      model Source EvapFMU.Interfaces.HeatPort port; EvapFMU.Interfaces.RealInput Q_flow;
      equation port.Q_flow = -Q_flow; end Source;
      Volume room; Source vapourEnthalpy;
      EvapFMU.Basin basin(humidityForm=EvapFMU.Types.HumidityForm.massFraction, airSpeed=0.1, bathers=20, covered=0,
        vStirring=0);
    equation {wiring} end Case;"""
    result = rumoca.Session(roots=[str(LIBRARY)]).loads(source, model="Case").simulate(2 * HOUR, dt=HOUR)
    assert result["room.heatPort.T"][-1] - ZERO_CELSIUS == pytest.approx(29.0, abs=0.1)  # as with Buildings itself
    assert result["basin.QHeater_flow"][-1] == pytest.approx(37.7e3, rel=0.01)


def test_basin_refuses_to_freeze(simulate):
    with pytest.raises(rumoca.SimulationError, match="freezes"):
        simulate("BasinHeatUp", "basin(T_start=274.15, QHeater_max=0, depth=0.1), room(T=253.15)")


HALLS = {
    "as shipped": ("", {}),
    "small plant": (
        "hall(QHeater_max=5e3, VMin_flow=0.1, VMax_flow=0.1)",
        {"air_heater.power": 5e3, "ventilation.min_flow": 0.1, "ventilation.max_flow": 0.1},
    ),
    "cooling in a humid hall": (
        "basin(TSet=307.15), hall(TSet=293.15, phiSet=0.75)",
        {"water.temperature": 34, "air.temperature": 20, "air.relative_humidity": 75},
    ),
    "too cold": ("hall(QHeater_max=0, heatRecovery=0)", {"air_heater.power": 0, "ventilation.heat_recovery": 0}),
    "warm water": (
        "basin(TSet=311.15), hall(TSet=293.15, phiSet=0.9)",
        {"water.temperature": 38, "air.temperature": 20, "air.relative_humidity": 90},
    ),
}


@pytest.mark.parametrize("case", HALLS)
def test_basin_in_hall(simulate, tmp_path, case):
    modifiers, overrides = HALLS[case]
    ours = simulate("BasinInHall", modifiers)

    def inputs(time):
        wave = np.cos(2 * np.pi * time / DAY)
        weather = {"outdoor_temperature": 288.15 - 5 * wave, "outdoor_relative_humidity": 0.8}
        return {**weather, "pressure": STANDARD_PRESSURE, "bathers": 35 - 30 * wave, "is_open": 1.0, "covered": 0.0}

    fmu = run_fmu(tmp_path, "pool-hall", ours["time"], inputs, {**BARE_HALL, **overrides})
    hall = {"hall.T": "air_temperature", "hall.phi": "relative_humidity", "hall.QHeater_flow": "air_heater_heat_flow"}
    totals = {"evaporated": "evaporated_mass", "poolHeat": "pool_heat", "airHeat": "air_heat"}
    assert_all_agree(ours, fmu, {**BASIN, **hall, **totals})
    fresh, humidity, temperature = ours["hall.mFresh_flow"], ours["hall.phi"], ours["hall.T"] - ZERO_CELSIUS
    if case == "as shipped":
        assert fresh.max() > 1.5 * fresh.min() and humidity.min() < 0.52 < humidity.max() < 0.551
    elif case == "cooling in a humid hall":
        assert ((temperature > 21.1) & (humidity > 0.75)).any()
    elif case == "too cold":
        assert ((temperature < 28) & (humidity > 0.6) & (fresh < 5)).any()
    elif case == "small plant":
        assert temperature.min() < 29 and humidity.max() > 0.8
    else:
        assert temperature.max() > 21 and ours["hall.mFog_flow"].max() > 0


FUEL_POOLS = {
    "as shipped": ("", {}),
    "racks at altitude": (
        "pool(VFuel=60, p=84e3), decayHeat(value=8e6)",
        {"fuel": {"volume": 60}, "air": {"pressure": 84e3}, "decay_heat": {"power": 8e6}},
    ),
    "overflowing": (
        "makeUp(value=20)",
        {"events": [{"kind": "make-up", "flow": 20, "holds_level": False}], "duration": 10 * DAY},
    ),
}


@pytest.mark.parametrize("case", FUEL_POOLS)
def test_loss_of_cooling(simulate, case):
    modifiers, tables = FUEL_POOLS[case]
    ours = simulate("LossOfCooling", modifiers)
    python = evapfmu.run({"kind": "spent-fuel-pool", "output_step": HOUR, **tables}, spread=False)
    record, rows = python.record, len(ours["time"])
    np.testing.assert_allclose(record.time[:rows], ours["time"])
    names = {**exchange("pool"), "pool.T": "water_temperature", "pool.level": "water_level"}
    assert_all_agree(ours, {name: record[name][:rows] for name in names.values()}, names)
    np.testing.assert_array_equal(ours["pool.inRange"], record["in_range"][:rows])
    if case == "overflowing":
        assert ours["pool.mOverflow_flow"][-1] > 10
    else:
        assert "top of the fuel" in ours["all"].termination
        assert_agree(ours["all"].time[-1] / HOUR, python.summary["time_to_uncover_h"])


def test_basin_fmu_against_the_modelica_hall():
    command = [sys.executable, EXAMPLES / "modelica_hall.py"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    rows = re.findall(r"([\d.]+) +([\d.]+) +\S+ %$", done.stdout, re.MULTILINE)
    assert len(rows) == 4
    np.testing.assert_allclose(*np.array(rows, dtype=float).T, rtol=1e-3)
