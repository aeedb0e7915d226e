"""A host's mistake gives an error status and a message through its logger, and changes nothing."""

import math

import pytest
from fmi.driving import DISCARD, ERROR, HOUR, ME, WARNING, Instance, both_versions, doubles

pytestmark = both_versions


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"air_temperature": math.nan}, "air_temperature is not a finite number"),
        ({"air_speed": math.inf}, "air_speed is not a finite number"),
        ({"air_speed": -1.0}, "air_speed is -1, outside the possible 0 to 100"),
        ({"air_temperature": 30.0}, "Is it in degrees Celsius?"),
        ({"relative_humidity": 55.0}, "Is it in per cent?"),
        ({"air_speed": 2.0, "pressure": 1.0}, "pressure is 1"),
        ({0: 1.0}, "No variable has the value reference 0"),
        ({2**32 - 1: 1.0}, "No variable has the value reference 4294967295"),
        ({"evaporation_rate": 1.0}, "cannot be set"),
        ({"area": 100.0}, "Setting a parameter is not allowed"),
        ({"evaporated_mass": 1.0}, "Setting a state is not allowed"),
    ],
)
def test_a_refused_value_leaves_the_instance_as_it_was(instance, version, values, reason):
    basin = instance("basin", version).start()
    before = basin.serialise()
    basin.refuses(reason, basin.set, values)
    assert basin.log[0][1] == "logStatusError"
    assert basin.serialise() == before


def test_references_are_checked_when_reading(instance, version):
    surface = instance("surface", version).start()
    beyond = len(surface.fmu.variables) + 1
    surface.refuses("No variable", surface.get, [beyond])
    surface.refuses("No variable", surface.slopes, [beyond], {"air_speed": 1.0})
    surface.refuses("must be an output", surface.slopes, ["air_speed"], {"air_speed": 1.0})
    surface.refuses("must be a parameter, input or state", surface.slopes, ["regime"], {"regime": 1.0})
    surface.refuses("not a finite number", surface.slopes, ["regime"], {"air_speed": math.nan})
    surface.refuses("64-bit reals", surface.fmi.getBoolean, [2])


def test_inputs_that_are_impossible_together_fail_the_step_until_rollback(instance, version):
    basin = instance("basin", version).start()
    saved = basin.save()
    basin.set({"air_temperature": 400.0, "relative_humidity": 1.0})
    basin.refuses("more vapour pressure than the total", basin.outputs)
    basin.refuses("more vapour pressure than the total", basin.step, HOUR)
    basin.refuses("after a failed step", basin.step, HOUR)
    basin.restore(saved)
    assert basin.step(HOUR)["evaporated_mass"] > 0


def test_co_simulation_calls_out_of_order(instance, version):
    basin = instance("basin", version)
    basin.refuses("not allowed before initialisation", basin.step, HOUR)
    basin.refuses("not allowed before initialisation", basin.fmi.exitInitializationMode)
    basin.refuses("not allowed before initialisation", basin.fmi.terminate)
    basin.initialise()
    basin.refuses("not allowed during initialisation", basin.step, HOUR)
    basin.fmi.exitInitializationMode()
    basin.refuses("not allowed between Co-Simulation steps", basin.initialise)
    basin.step(HOUR).fmi.terminate()
    basin.refuses("not allowed after termination", basin.step, HOUR)
    basin.refuses("not allowed after termination", basin.set, {"air_speed": 1.0})
    assert basin["evaporated_mass"] > 0


def test_model_exchange_calls_out_of_order(instance, version):
    basin = instance("basin", version, ME)
    basin.refuses("not allowed before initialisation", basin.fmi.enterEventMode)
    basin.start()
    basin.refuses("not allowed in Event Mode", basin.fmi.completedIntegratorStep)
    basin.handle_events()
    basin.refuses("not allowed in Continuous-Time Mode", basin.handle_events)
    basin.refuses("values, not 1", basin.fmi.setContinuousStates, *doubles([1.0]))
    basin.refuses("not a finite number", basin.fmi.setContinuousStates, *doubles([math.nan] * len(basin.fmu.states)))
    basin.refuses("not a finite number", basin.fmi.setTime, math.nan)


def test_steps_must_follow_one_another_up_to_the_stop_time(instance, version):
    basin = instance("basin", version)
    basin.refuses("stop time must not be before", basin.initialise, 10.0, 5.0)
    basin.start(0.0, HOUR)
    for step in (-1.0, math.nan, math.inf):
        basin.refuses("is impossible", basin.step, step)
    basin.refuses("but the FMU is at 0 s", basin.fmi.doStep, 60.0, 60.0)
    basin.refuses("after the stop time", basin.step, HOUR + 1)
    assert basin.step(HOUR / 7000, 7000)["time"] == pytest.approx(HOUR)


def test_a_wild_trial_state_asks_the_solver_for_a_shorter_step(instance, version):
    basin = instance("basin", version, ME).start()
    basin.handle_events()
    states, rates = basin.get(basin.fmu.states), basin.get(basin.fmu.rates)
    basin.fmi.setContinuousStates(*doubles([0.0] * len(states)))
    get_rates = basin.either("getDerivatives", "getContinuousStateDerivatives")
    basin.refuses("no finite result", get_rates, *doubles(rates), status=DISCARD)
    basin.fmi.setContinuousStates(*doubles(states))
    assert (basin.get(basin.fmu.rates) == rates).all()


def test_a_description_from_another_binary_is_refused(exported, version):
    with pytest.raises(Exception, match="Failed to instantiate"):
        Instance(exported("surface", version), token=exported("basin", version).description.guid)


def test_leaving_the_range_of_the_model_is_logged_once_and_is_no_error(instance, version):
    surface = instance("surface", version).start()
    assert (surface["in_range"], surface.log) == (1, [])
    surface.set({"air_speed": 40.0})
    assert surface.step(60.0, 3)["in_range"] == 0
    assert [(status, category) for status, category, text in surface.log if "speed" in text] == [
        (WARNING, "logStatusWarning")
    ]


def test_with_logging_off_warnings_go_to_standard_error_and_errors_to_the_host(exported, version, capfd):
    surface = Instance(exported("surface", version), logging=False).start()
    surface.set({"air_speed": 40.0})
    assert surface.step(60.0).log == [] and "tested: Outside the range" in capfd.readouterr().err
    surface.refuses("not a finite number", surface.set, {"air_speed": float("nan")})
    surface.fmi.freeInstance()


def test_a_new_area_warns_of_the_sizes_that_do_not_follow_it(instance, version):
    changed, whole = instance("basin", version), instance("basin", version)
    changed.set({"area": 100.0})
    ((status, _, text),) = changed.start().log
    assert status == WARNING and text.startswith("area was changed") and "walls_area" in text
    whole.set({"depth": 1.0, "walls_area": 400.0, "pump_flow": 0.02, "pump_pipe_diameter": 0.13})
    assert whole.start().log == []


def test_a_host_can_turn_off_a_log_category(instance, version):
    surface = instance("surface", version).start()
    surface.fmi.setDebugLogging(False, ["logStatusWarning"])
    surface.set({"air_speed": 40.0})
    assert surface.step(60.0).log == []
    surface.refuses("no log category 'logEvents'", surface.fmi.setDebugLogging, True, ["logEvents"])
    assert surface.log[0][0] == ERROR
