"""A user's own plant in a pool's scenario."""

import fmpy
import numpy as np
import pytest
from fmpy.util import read_csv

import evapfmu
from evapfmu import InputError, SolverError
from evapfmu.modelling import celsius, declare, units
from evapfmu.parts import AirPlant, WaterBody, WaterPlant, supply, weather_input

WEEK = {"duration": "7 d"}


class HeatPump(WaterPlant, table="heat_pump"):
    power = declare(10e3, units.WATT, "Most heat", usual=(1e3, 1e6))
    cop = declare(4.0, units.ONE, "Heat over electricity")

    def heat(self, body):
        heat = supply(body.heat_needed, self.power, body.too_cold_by)
        body.gain_heat("heat_pump_heat", "From <the> heat pump", heat)
        body.tally("heat_pump_electricity", units.JOULE, "For its compressor", heat / self.cop)
        body.output("heat_pump_load", units.ONE, "Share of its power", heat / self.power)

    def figures(self, record):
        return {"heat_pump_full_load_hours": record.final("heat_pump_heat") / self.power / 3600}


class Spectators(AirPlant, table="spectators"):
    heat_each = declare(75.0, units.WATT, "Sensible")

    def install(self, room):
        room.gain_heat("spectator_heat", "From forty people", 40 * self.heat_each)


def run(*plant, kind="pool-hall", **changes):
    return evapfmu.run(kind, overrides=WEEK | changes, plant=plant, spread=False)


@pytest.fixture(scope="module")
def plain():
    return run().summary


@pytest.fixture(scope="module")
def pumped():
    return run(HeatPump, **{"heat_pump.cop": 5})


def test_it_takes_the_base_load_and_the_built_in_heater_the_rest(plain, pumped):
    """The pool always needs more than its 10 kW, so it gives 1,680 kWh in a week."""
    got = pumped.summary
    assert (got["heat_pump_heat_kWh"], got["heat_pump_electricity_kWh"]) == pytest.approx((1680, 336), rel=1e-6)
    assert plain["pool_heat_kWh"] - got["pool_heat_kWh"] == pytest.approx(1680, rel=1e-3)
    assert got["electricity_kWh"] - plain["electricity_kWh"] == pytest.approx(336, rel=1e-3)
    assert plain["cost"] - got["cost"] == pytest.approx(1680 * 0.10 - 336 * 0.25, rel=2e-3)
    assert got["heat_pump_full_load_hours"] == pytest.approx(168) and abs(got["energy_residual"]) < 1e-9


def test_its_flows_and_outputs_are_columns_and_show_in_the_report(pumped, tmp_path):
    row = pumped.timeseries.iloc[-1]
    assert (row.heat_pump_heat_kW, row.heat_pump_electricity_kW, row.heat_pump_load) == pytest.approx((10, 2, 1))
    evapfmu.write_results(pumped, tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "From &lt;the&gt; heat pump" in page and "Heat pump heat" in page and "heat_pump.cop" in page


def test_plant_in_the_hall_relieves_the_air_heater(plain):
    got = run(Spectators).summary
    assert got["spectator_heat_kWh"] == pytest.approx(3 * 168)
    assert plain["air_heat_kWh"] - got["air_heat_kWh"] == pytest.approx(3 * 168, rel=0.01)


def test_it_serves_the_main_basin_alone():
    assert run(HeatPump, **{"basins.spa.water.area": 200}).summary["heat_pump_heat_kWh"] == pytest.approx(
        1680, rel=1e-4
    )


def test_it_may_take_the_sun_on_a_side_that_has_no_glass():
    class Facade(WaterPlant):
        def install(self, body):
            body.gain_heat("facade_heat", "", weather_input(body.component, "sun_west"))

    result = run(Facade)
    assert result.summary["facade_heat_kWh"] == pytest.approx(
        result.weather.port("sun_west")[:168].sum() / 1e3, rel=1e-6
    )
    assert result.summary["facade_heat_kWh"] > 1


def test_its_keys_are_read_and_checked_like_any_other():
    assert run(HeatPump, **{"heat_pump.power": "5 kW"}).summary["heat_pump_heat_kWh"] == pytest.approx(840)
    assert "heat_pump.power" in run(HeatPump, **{"heat_pump.power": 5}).warnings[0]
    with pytest.raises(InputError, match="Did you mean 'heat_pump.power'"):
        run(HeatPump, **{"heat_pump.powr": 5e3})


def test_a_stored_result_runs_again_only_with_its_plant(pumped, tmp_path):
    evapfmu.write_results(pumped, tmp_path)
    with pytest.raises(InputError, match=r"needs plant of your own.*plant=\[HeatPump\]"):
        evapfmu.run(tmp_path / "summary.json")
    assert evapfmu.run(tmp_path / "summary.json", plant=[HeatPump], spread=False).figures == pumped.figures


def test_a_comparison_a_sweep_and_the_other_models_keep_it(pumped):
    compared = evapfmu.compare("pool-hall", {"pumped": {"plant": [HeatPump]}}, overrides=WEEK)
    assert compared.summary["savings"]["pumped"]["pool_heat_kWh"] == pytest.approx(1680, rel=1e-3)
    swept = evapfmu.sweep(pumped.scenario, {"heat_pump.power": [2e3, 4e3]}, jobs=1)
    assert swept.table.heat_pump_heat_kWh.tolist() == pytest.approx([336, 672])
    with_it, without = (evapfmu.run(overrides=WEEK, plant=plant).summary for plant in ([HeatPump], []))
    saved = without["pool_heat_by_model_kWh"]["ashrae"] - with_it["pool_heat_by_model_kWh"]["ashrae"]
    assert saved == pytest.approx(1680, rel=1e-3)


def test_a_class_that_is_edited_is_traced_anew():
    class Lamp(WaterPlant):
        watts = 1000.0

        def install(self, body):
            body.gain_heat("lamp_heat", "", self.watts)

    first = run(Lamp).summary["lamp_heat_kWh"]
    Lamp.watts = 2000.0
    assert (first, run(Lamp).summary["lamp_heat_kWh"]) == pytest.approx((168, 336))


def test_the_fmu_has_it_too(pumped, tmp_path):
    fmu = evapfmu.export(
        "pool-hall", tmp_path / "hall.fmu", overrides=WEEK, plant=[HeatPump], inputs=tmp_path / "in.csv"
    )
    result = fmpy.simulate_fmu(fmu, input=read_csv(tmp_path / "in.csv"), start_values={"heat_pump_cop": 5})
    for name in ("heat_pump_electricity", "pool_heat"):
        assert result[name][-1] == pytest.approx(pumped.record.final(name), rel=1e-3)


def test_heat_and_water_that_cost_nothing_are_warned_of(pumped):
    class Flush(WaterPlant):
        def install(self, body):
            body.fill("flush", "", 0.05, celsius(10))

    assert [text for text in pumped.warnings if "free" in text] == []
    assert "spectator_heat counts as free in the cost" in run(Spectators).warnings[-1]
    assert [text for text in run(Flush).warnings if "free" in text] == [
        "Your plant's flush_mass is not in fresh_water_m3, and counts as free in the cost."
    ]


def test_a_timer_that_the_solver_could_step_over_warns():
    class Timer(WaterPlant):
        def install(self, body):
            body.gain_heat("pool_heat", "", np.where(body.component.time % 86400 < 600, 6e4, 0.0))

    assert "The equations compare the time" in run(Timer).warnings[0]
    assert "The equations compare the time" in evapfmu.check(overrides={"plant": [Timer]}).warnings[0]


def test_a_temperature_in_the_wrong_scale_is_caught_either_way():
    class Coil(WaterPlant, table="coil"):
        inlet = declare(celsius(60), units.TEMPERATURE, "Supply")

        def install(self, body):
            body.gain_heat("pool_heat", "", 10 * (self.inlet - body.temperature))

    class ColdCoil(Coil):
        inlet = declare(60, units.TEMPERATURE, "Supply")

    assert run(Coil, **{"coil.inlet": 70}).warnings == []
    assert "coil.inlet" in run(Coil, **{"coil.inlet": 333.15}).warnings[0]
    with pytest.raises(InputError, match=r"the default of coil.inlet is 60 K. If you meant °C, write celsius\(60\)"):
        run(ColdCoil)


class Idle(WaterPlant):
    def heats(self, body):
        pass


class Clashing(HeatPump, table="heater"):
    pass


class Opposed(WaterPlant):
    def install(self, body):
        body.lose_heat("pool_heat", "", 1.0)


class Branching(WaterPlant):
    def heat(self, body):
        body.gain_heat("some_heat", "", min(body.heat_needed, 1.0))


class Unsized(WaterPlant, table="unsized"):
    power = declare(None, units.WATT, "")

    def install(self, body):
        body.gain_heat("some_heat", "", self.power)


class Hiding(HeatPump):
    def figures(self, record):
        return {"cost": np.nan}


@pytest.mark.parametrize(
    ("plant", "kind", "message"),
    [
        ([Idle], "pool-hall", "Idle would do nothing. Give it a method called install or heat"),
        ([Clashing], "pool-hall", "Clashing declares heater.power, which the scenario has already"),
        ([Opposed], "pool-hall", "Two flows are called 'pool_heat', and their signs differ"),
        ([Branching], "pool-hall", r"test_own_plant.py, line \d+: a symbol has no value yet"),
        ([Unsized], "pool-hall", "unsized.power needs a value"),
        ([Hiding], "pool-hall", "its figure cost would hide a built-in one"),
        ([HeatPump, HeatPump], "pool-hall", "listed twice"),
        ([HeatPump()], "pool-hall", "is not a class derived from WaterPlant or AirPlant"),
        ([Spectators], "outdoor-pool", "is not a class derived from WaterPlant, which is what"),
        ([HeatPump], "spent-fuel-pool", "takes no plant of your own"),
    ],
)
def test_plant_that_cannot_work_is_refused(plant, kind, message):
    with pytest.raises(InputError, match=message):
        run(*plant, kind=kind)


def test_plant_that_ends_the_run_gives_no_figures():
    class Barrel(WaterPlant):
        def install(self, body):
            WaterBody(body.component, 100.0, 300.0, 1e5, name="barrel").drain("tap", "", 0.0275)

    with pytest.raises(SolverError, match="ends the run after 1 h, at its mark barrel_time_to_empty"):
        run(Barrel)
