"""Our FMUs in OpenModelica's importFMU, and its order of calls replayed without it."""

import fmpy
import openmodelica
import pytest
from fmi.driving import CS, DAY, HOUR, ME, assert_same_results, both_versions, last_row
from fmpy.validation import validate_fmu
from hosts import slow

import evapfmu

HOST = {"host": "openmodelica"}
SIGNALS = """
package Modelica "All that an imported FMU needs of the Standard Library"
  package Blocks
    package Interfaces connector RealInput = input Real; connector RealOutput = output Real; end Interfaces;
  end Blocks;
end Modelica;
"""


def imported(fmu, folder, inputs, stop):
    """The FMU as `fmu`, with constant inputs."""
    equations = "".join(f"fmu.{name} = {value};" for name, value in inputs.items())
    model = f"model Case {fmu.description.modelExchange.modelIdentifier}_me_FMU fmu; equation {equations} end Case;"
    allow = 'setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms")'
    load = f'loadFile(importFMU("{fmu.path.as_posix()}"))'
    return openmodelica.build(folder, SIGNALS + model, allow, load, stop=stop, step=HOUR)


def other_inputs(fmu):
    """Temperatures 1 K above those at export, so that start states which follow them must do so here."""
    return {name: float(fmu.variables[name].start) + ("temperature" in name) for name in fmu.named("input")}


def compare(program, fmu, names, start, duration, **parameters):
    times = f"-startTime={start}", f"-stopTime={start + duration}", f"-stepSize={HOUR}"
    run = program.run(*times, **{f"fmu.{name}": value for name, value in parameters.items()})
    got = {name: run.rows[f"fmu.{name}"].iloc[-1] for name in names}
    values = other_inputs(fmu) | parameters
    assert_same_results(
        last_row(fmu.simulate(start + duration, HOUR, start_time=start, start_values=values)), got, 1e-4
    )
    return run


@slow
@pytest.mark.parametrize(
    ("name", "outputs"),
    [
        ("surface", ["evaporation_rate"]),
        ("pool-hall", ["evaporated_mass", "pool_heat", "air_heat", "transmission_heat", "relative_humidity"]),
        ("canal", ["evaporation_rate", "water_outlet_temperature", "gained_heat"]),
    ],
)
def test_import_gives_what_fmpy_gives_from_any_start_time(exported, tmp_path, name, outputs):
    fmu = exported(name, **HOST)
    program = imported(fmu, tmp_path, other_inputs(fmu), HOUR)
    for start in (0, 200 * DAY, -DAY):
        compare(program, fmu, outputs, start, 6 * HOUR)


@slow
def test_import_follows_events_changed_parameters_and_the_start_time(exported, tmp_path):
    fmu, names = exported("leak", **HOST), ["leaked_mass", "added_mass", "water_level", "time_to_boil"]
    program = imported(fmu, tmp_path, other_inputs(fmu), HOUR)
    assert compare(program, fmu, names, 0, 8 * DAY).rows["fmu.leaked_mass"].iloc[-1] > 1e6
    compare(program, fmu, names, 0, 8 * DAY, depth=11.0, start_temperature=320.0)
    compare(program, fmu, names, 200 * DAY, 8 * DAY, counts_from_start=1.0)
    assert "Events before the start are skipped" in compare(program, fmu, names, 200 * DAY, DAY).log


@slow
def test_import_warns_when_it_runs_on_below_the_top_of_the_fuel(exported, tmp_path):
    fmu = exported("fuel_blackout", **HOST)
    inputs = {name: fmu.variables[name].start for name in fmu.named("input")}
    run = imported(fmu, tmp_path, inputs, 9 * DAY).run()
    assert run.rows["fmu.time_to_uncover"].iloc[-1] == pytest.approx(698_084, rel=1e-5)
    assert "discard all later results" in run.log


def test_the_export_has_no_time_and_serves_other_hosts_too(exported):
    special, plain = exported("leak", **HOST), exported("leak")
    assert set(plain.variables) - set(special.variables) == {"time"}
    assert validate_fmu(str(special.path)) == []
    assert (special.states, special.rates) == (plain.states, plain.rates)
    for kind in (CS, ME):
        expected = last_row(plain.simulate(2 * DAY, HOUR, kind))
        assert_same_results(last_row(special.simulate(2 * DAY, HOUR, kind)), expected, 1e-9)


def test_inputs_that_come_after_initialisation_still_set_the_start_states(instance):
    cold = {"outdoor_temperature": 263.15}
    early, late = instance("pool-hall", kind=ME), instance("pool-hall", kind=ME, **HOST)
    early.set(cold)
    late.start().set(cold)
    assert late.fmi.newDiscreteStates()[3], "the host must be told to read the states again"
    assert (late.get(late.fmu.states) == early.start().get(early.fmu.states)).all()
    late.refuses("Setting a parameter is not allowed", late.set, {"area": 100.0})


def test_states_can_be_set_even_if_the_first_event_update_is_left_out(instance):
    pool = instance("spent-fuel-pool", kind=ME, **HOST).start()
    pool.fmi.enterContinuousTimeMode()
    pool.set({"water_mass": 1.4e6})
    assert pool["water_mass"] == 1.4e6


@both_versions
@pytest.mark.parametrize("kind", [CS, ME])
def test_every_parameter_may_be_set_to_its_present_value_in_every_mode(instance, version, kind):
    pool = instance("leak", version, kind)
    pool.set({"depth": 11.0})
    names = pool.fmu.named("parameter")
    present = dict(zip(names, pool.get(names), strict=True))
    move_on = pool.handle_events if kind == ME else lambda: pool.step(HOUR)
    for next_mode in (pool.start, move_on, pool.fmi.terminate):
        next_mode()
        before = pool.outputs()
        pool.set(present)
        pool.set({name: float(f"{value:.15g}") for name, value in present.items()})
        assert (pool.outputs() == before).all() and pool.get(names).tolist() == list(present.values())
        pool.refuses("Setting a parameter is not allowed", pool.set, {"depth": 11.001})


def test_so_may_a_parameter_in_fmi1(exported):
    fmu = exported("basin", 1)
    basin, area = fmpy.instantiate_fmu(fmu.folder, fmu.description, CS), fmu.variables["area"]
    basin.initialize()
    basin.setReal([area.valueReference], [float(area.start)])
    basin.freeInstance()


def test_the_command_takes_the_host(cli, tmp_path):
    cli("export", "surface", "--host", "OpenModelica")
    assert "time" not in [
        variable.name for variable in fmpy.read_model_description(tmp_path / "surface.fmu").modelVariables
    ]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"host": "openmodelika"}, "openmodelica"),
        ({**HOST, "fmi": 3}, "needs FMI 2"),
        ({**HOST, "fmi": 1}, "needs FMI 2"),
    ],
)
def test_an_unknown_host_or_a_version_that_it_cannot_import_is_refused(tmp_path, options, reason):
    with pytest.raises(evapfmu.InputError, match=reason):
        evapfmu.export("surface", tmp_path / "surface.fmu", **options)
