"""The optional parts of the Modelica basin, against the Python basin or a closed form."""

import numpy as np
import openmodelica
import pytest
from hosts import slow
from modelica.comparing import BASIN, assert_agree, assert_all_agree, run_fmu

import evapfmu
from evapfmu.physics.constants import DAY, HOUR, ZERO_CELSIUS

IN_USE = "covered(value=0), bathers(value=20)"
METHOD = "method=EvapFMU.Types.Method"
EVERYTHING = """data=EvapFMU.Data.SportPool(), T_start=300.65, drainRecovery=0.7, QBather_flow=200,
    use_sun=true, sun=30, nSlides=1, nFountains=2, fountain(height=3), nSprays=1,
    use_TGround_in=true, TGround_in=278.15"""
SAME_IN_PYTHON = {
    "water.start_offset": -0.5,
    "treatment.heat_recovery": 0.7,
    "bathers.body_heat": 200,
    "walls.outside_temperature": 5,
    "attractions.slide.kind": "slide",
    "attractions.left.height": 3,
    "attractions.right.height": 3,
    "attractions.mist.kind": "spray",
}
CONDUCTANCE = (312.5 + 75 * 1.8) / (0.02 + 0.3 / 1.65 + 2)
"""W/K of the default basin's floor and walls."""


def heat_up_inputs(time):
    return {"covered": float(time < 27 * HOUR), "bathers": 25.0 * (time >= 30 * HOUR), "solar_irradiance": 30.0}


def test_sun_pump_recovery_attractions_and_ground_match_python(simulate, tmp_path):
    ours = simulate("BasinHeatUp", f"basin({EVERYTHING})")
    fmu = run_fmu(tmp_path, "basin", ours["time"], heat_up_inputs, SAME_IN_PYTHON)
    assert_all_agree(ours, fmu, BASIN)
    totals = {
        "QSun_flow": "water_solar_heat",
        "QPump_flow": "pump_heat",
        "PEl": "pump_electricity",
        "QRecovered_flow": "drain_recovered_heat",
        "mAttractions_flow": "attractions_evaporation",
    }
    for flow, total in totals.items():
        last = ours[f"basin.{flow}"][-2:].mean()
        assert last == pytest.approx(np.diff(fmu[total])[-1] / 1200, rel=1e-3) and last > 0, flow
    assert ours["basin.QHeater_flow"][-1] > 0


@slow
def test_openmodelica_gives_the_same_with_all_of_it(simulate, tmp_path):
    basin = f"basin({EVERYTHING}, use_waves=true, waves=0.5, initialState=EvapFMU.Types.Start.steadyState), {IN_USE}"
    source = f"model Case extends EvapFMU.Examples.BasinHeatUp({basin}); end Case;"
    rows = openmodelica.build(tmp_path, source, openmodelica.LOAD_LIBRARY, stop=HOUR, step=1200).run().rows
    ours = simulate("BasinHeatUp", basin, stop=HOUR)
    for name in (*BASIN, "basin.PEl", "basin.mAttractions_flow"):
        assert_agree(rows[name].iloc[[0, -1]], ours[name][[0, -1]], name)


def test_a_method_that_includes_attractions_does_not_get_them_twice(simulate, tmp_path):
    ours = simulate("BasinHeatUp", f"basin(T_start=301.15, nSlides=1, {METHOD}.vdi_2089, beta=50), {IN_USE}", stop=HOUR)
    expected = evapfmu.evaporation(301.15, 303.15, 0.55, 0.1, 312.5, model="vdi_2089", beta_m_h=50).rate
    np.testing.assert_allclose(ours["basin.mWat_flow"], expected, rtol=1e-6)


def test_a_pump_that_is_turned_down_matches_python_and_stops_the_heater(simulate, tmp_path):
    basin = (
        "data=EvapFMU.Data.SportPool(), T_start=301.15, use_pumpShare=true, pumpShare=if time < 7200 then 0.5 else 0"
    )
    ours = simulate("BasinHeatUp", f"basin({basin}), {IN_USE}", stop=4 * HOUR)

    def inputs(time):
        return {"bathers": 20.0, "pump_share": 0.5 * (time < 7200)}

    fmu = run_fmu(tmp_path, "basin", ours["time"], inputs, {"pump.night_share": 0.5})
    assert_all_agree(ours, fmu, BASIN)
    assert ours["basin.PEl"][0] * 7200 == pytest.approx(fmu["pump_electricity"][-1], rel=1e-6)
    assert ours["basin.QHeater_flow"][-1] == 0 < ours["basin.QHeater_flow"][0]


@pytest.mark.parametrize(
    ("method", "formula"),
    [("auto", {"model": "vdi_2089", "beta_m_h": 50}), ("ashrae", {"model": "ashrae", "activity_factor": 1.5})],
)
def test_waves_evaporate_by_the_designers_formula_for_their_share_of_the_time(simulate, method, formula):
    basin = f"T_start=301.15, {METHOD}.{method}, use_waves=true, waves=time/7200, waveHeight=0.8, waveWidth=10"
    ours = simulate("BasinHeatUp", f"basin({basin}), {IN_USE}", stop=2 * HOUR)
    calm, share = ours["basin.mWat_flow"][0], ours["time"] / 7200
    waves = evapfmu.evaporation(301.15, 303.15, 0.55, 0.1, 312.5, **formula).rate
    assert waves > 1.2 * calm
    assert_agree(ours["basin.mWat_flow"], calm + share * (waves - calm))
    assert_agree(ours["basin.PEl"], share * 10 * (3500 + 6000) / 2)


def test_sun_from_the_room_leaves_it_through_the_radiant_port(simulate):
    basin = "basin(T_start=301.15, use_sun=true, sun=100, sunFromRoom=true), room(T=301.15)"
    ours = simulate("BasinHeatUp", f"{basin}, {IN_USE}", stop=HOUR)
    np.testing.assert_allclose(ours["basin.radiation.Q_flow"], 0.85 * 100 * 312.5, rtol=1e-6)


def test_the_walls_follow_the_ground_from_one_steady_state_to_the_next(simulate):
    ground = "use_TGround_in=true, TGround_in=if time < 86400 then 291.15 else 276.15"
    loss = simulate("BasinHeatUp", f"basin(T_start=301.15, {ground}), {IN_USE}", stop=8 * DAY)["basin.QWall_flow"]
    assert_agree(loss[[0, 36, -1]], CONDUCTANCE * np.array([10, 10, 25]))


@pytest.mark.parametrize("power", [187500, 20000], ids=["ample heater", "small heater"])
def test_a_steady_start_stays_where_python_settles(simulate, tmp_path, power):
    basin = f"basin(initialState=EvapFMU.Types.Start.steadyState, QHeater_max={power})"
    ours = simulate("BasinHeatUp", f"{basin}, {IN_USE}", stop=DAY)
    overrides = {"pump.flow": 0, "heater.power": power}
    settled = run_fmu(tmp_path, "basin", [90 * DAY], lambda _: {"bathers": 20.0}, overrides, step=DAY)
    np.testing.assert_allclose(ours["basin.T"], settled["water_temperature"][0], atol=1e-3)


@slow
def test_a_free_start_takes_the_temperature_of_a_water_volume(tmp_path):
    source = """model Case
      extends EvapFMU.Examples.BasinHeatUp(basin(initialState=EvapFMU.Types.Start.free));
      model Tank
        EvapFMU.Interfaces.HeatPort port(T(start=297.15, fixed=true));
      equation
        1e9*der(port.T) = port.Q_flow;
      end Tank;
      Tank tank;
    equation
      connect(tank.port, basin.water);
    end Case;"""
    rows = openmodelica.build(tmp_path, source, openmodelica.LOAD_LIBRARY, stop=60, step=60).run().rows
    first = rows.iloc[0]
    assert first["basin.T"] == pytest.approx(297.15, abs=1e-9)
    assert first["basin.QWall_flow"] == pytest.approx(CONDUCTANCE * 12)
    losses = first[[f"basin.{name}_flow" for name in ("HWat", "QCon", "QRad", "QWall", "QDrain")]].sum()
    rise = (rows["basin.T"].iloc[-1] - 297.15) / 60
    assert rise == pytest.approx((187500 - losses) / (562.5 * 996.2 * 4182 + 1e9), rel=1e-3)


POOLS = {
    "CompetitionPool": (1250, 2, 26.5, 4, 600),
    "TeachingPool": (100, 0.9, 30, 1.5, 900),
    "LeisurePool": (400, 1.2, 30, 1.5, 900),
    "TherapyPool": (60, 1.2, 34, 1, 1500),
    "Spa": (6, 0.8, 37, 1 / 6, 3000),
}
"""Area, depth, °C, hours of a turnover and the heater's W/m², as the manual lists them."""


@pytest.mark.parametrize("pool", POOLS)
def test_a_record_gives_the_python_basin_of_its_size(simulate, tmp_path, pool):
    area, depth, celsius, hours, heater = POOLS[pool]
    basin = f"data=EvapFMU.Data.{pool}(), T_start={celsius + ZERO_CELSIUS}, {METHOD}.vdi_2089"
    ours = simulate("BasinHeatUp", f"basin({basin}), covered(value=0), bathers(value=2)", stop=HOUR)
    overrides = {"water.area": area, "water.depth": depth, "water.temperature": celsius}
    overrides |= {"pump.flow": area * depth / (hours * HOUR), "heater.power": heater * area}
    assert_all_agree(
        ours,
        run_fmu(
            tmp_path,
            "basin",
            ours["time"],
            lambda _: {"bathers": 2.0, "air_temperature": 303.15},
            overrides,
            "vdi_2089",
        ),
        BASIN,
    )
