"""An FMU gives the numbers that Python gives, whatever its version, interface and step."""

import fmpy.util
import pytest
from fmi.driving import CS, DAY, HOUR, ME, SOURCES, assert_same_results, both_versions, last_row
from hosts import EXAMPLES, slow

import evapfmu
from evapfmu.fmi.simulation import Simulation
from evapfmu.physics import air, water
from evapfmu.studies.exporting import plan_export

every_interface = pytest.mark.parametrize(("version", "kind"), [(1, CS), (2, CS), (2, ME), (3, CS), (3, ME)])
QUICK_MODELS = ("auto", "pooled", "ashrae", "vdi_2089", "shah", "lewis")
MODELS = [name if name in QUICK_MODELS else pytest.param(name, marks=slow) for name in evapfmu.correlations.CATALOGUE]
POINT = {
    "water_temperature": 305.0,
    "air_temperature": 298.0,
    "relative_humidity": 0.4,
    "air_speed": 0.6,
    "pressure": 95000.0,
    "area": 40.0,
}


@every_interface
@pytest.mark.parametrize("name", SOURCES)
def test_every_output_matches_the_run_in_python(exported, name, version, kind):
    source, overrides = SOURCES[name]
    plan = plan_export(source, overrides=overrides)
    simulation = Simulation(plan.compiled, plan.values, segments=plan.segments, tolerance=1e-9)
    simulation.advance([12 * HOUR], {})
    expected = {name: series[-1] for name, series in simulation.record().values.items()}

    got = last_row(exported(name, version).simulate(12 * HOUR, HOUR, kind))
    assert got.keys() == {"time", *expected}
    assert_same_results(got, expected, 1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_the_surface_matches_the_function_for_every_model(exported, model):
    got = exported("surface", model=model).simulate(1.0, 1.0, start_values=POINT)
    expected = evapfmu.evaporation(**POINT, model=model)
    assert got["evaporation_rate"] == pytest.approx(expected.rate, rel=1e-12)
    assert (got["in_range"] == expected.in_range).all()


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("form", ["relative_humidity", "humidity_ratio", "mass_fraction"])
def test_each_humidity_form_describes_the_same_air(exported, form, version):
    values = dict(POINT)
    relative = values.pop("relative_humidity")
    vapour = relative * water.saturation_pressure(POINT["air_temperature"])
    forms = {
        "relative_humidity": relative,
        "humidity_ratio": air.humidity_ratio(vapour, POINT["pressure"]),
        "mass_fraction": air.mass_fraction(vapour, POINT["pressure"]),
    }
    fmu = exported("surface", version, humidity=form)
    assert forms.keys() & fmu.named("input") == {form}
    got = fmu.simulate(1.0, 1.0, start_values={**values, form: forms[form]})
    assert got["evaporation_rate"] == pytest.approx(evapfmu.evaporation(**POINT).rate, rel=1e-10)


@pytest.mark.parametrize("form", ["humidity_ratio", "mass_fraction"])
@pytest.mark.parametrize("name", ["basin", "pool-hall", "spent-fuel-pool", "channel"])
def test_start_values_mean_the_same_air_in_each_form(exported, name, form):
    got, expected = (last_row(fmu.simulate(HOUR, HOUR)) for fmu in (exported(name, humidity=form), exported(name)))
    assert_same_results(got, expected, 1e-6)


@pytest.mark.parametrize("kind", [CS, ME])
def test_a_scenario_with_its_table_of_inputs_matches_its_run(tmp_path, kind):
    scenario, overrides = EXAMPLES / "outdoor_lido.toml", {"duration": "3 d"}
    path = evapfmu.export(scenario, tmp_path / "lido.fmu", overrides=overrides, inputs=tmp_path / "inputs.csv")
    table = fmpy.util.read_csv(tmp_path / "inputs.csv")
    got = fmpy.simulate_fmu(path, fmi_type=kind, input=table, output_interval=HOUR, relative_tolerance=1e-7)
    expected = evapfmu.run(scenario, overrides=overrides, spread=False).summary
    assert got["evaporated_mass"][-1] == pytest.approx(expected["evaporation_kg"], rel=1e-3)


def test_a_steady_channel_matches_its_run(exported):
    got = last_row(exported("counter").simulate(1.0, 1.0))
    expected = evapfmu.run(SOURCES["counter"][0], spread=False).summary
    assert got["evaporation_rate"] == pytest.approx(expected["evaporation_kg_s"], rel=1e-6)
    assert got["water_outlet_temperature"] - 273.15 == pytest.approx(expected["water_outlet_temperature_C"], rel=1e-6)


@pytest.mark.parametrize("name", SOURCES)
def test_steps_of_a_second_an_hour_and_a_day_agree(instance, name):
    fine = instance(name).start().step(1.0, int(DAY))
    names = fine.fmu.named("output")
    expected = dict(zip(names, fine.outputs(), strict=True))
    for step in (HOUR, DAY):
        assert_same_results(instance(name).start().step(step, int(DAY / step)), expected, 1e-4)


@both_versions
def test_the_step_may_change_from_call_to_call(instance, version):
    uneven = instance("tank", version).start()
    for step in (0.001, 5000.0, 0.5, 20000.0, 7.0):
        uneven.step(step)
    whole = instance("tank", version).start().step(uneven.time)
    assert uneven.outputs() == pytest.approx(whole.outputs(), rel=1e-4)


@both_versions
@pytest.mark.parametrize("kind", [CS, ME])
def test_outputs_follow_an_input_at_once_in_every_mode(instance, version, kind):
    surface = instance("surface", version, kind)
    surface.set(POINT)

    def follows(temperature):
        surface.set({"water_temperature": temperature})
        expected = evapfmu.evaporation(**{**POINT, "water_temperature": temperature}).rate
        return surface["evaporation_rate"] == pytest.approx(expected, rel=1e-12)

    surface.initialise()
    assert follows(300.0)
    assert follows(310.0)
    surface.fmi.exitInitializationMode()
    assert follows(320.0)
    surface.step(60.0) if kind == CS else surface.handle_events()
    assert follows(330.0)


@both_versions
def test_start_states_follow_parameters_during_initialisation(instance, version):
    pool = instance("spent-fuel-pool", version).initialise()
    for temperature in (300.0, 330.0):
        pool.set({"start_temperature": temperature})
        assert pool["water_temperature"] == pytest.approx(temperature, abs=1e-6)
    during = pool.outputs()
    pool.fmi.exitInitializationMode()
    assert (pool.outputs() == during).all()


def test_algebraic_unknowns_follow_an_input_without_a_step(instance):
    moved, fresh = instance("counter").start().step(60.0), instance("counter")
    for channel in (moved, fresh):
        channel.set({"water_temperature": 340.0, "air_speed": 1.5})
    assert moved["evaporation_rate"] == pytest.approx(fresh.start()["evaporation_rate"], rel=1e-9)
