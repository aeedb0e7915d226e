"""Time events, state events and the end of the run, in the spent-fuel pool."""

import numpy as np
import pytest
from fmi.driving import CS, DAY, DISCARD, HOUR, ME, SOURCES, both_versions, last_row

import evapfmu

both_kinds = pytest.mark.parametrize("kind", [CS, ME])


@pytest.fixture(scope="module")
def leak():
    return evapfmu.run(SOURCES["leak"][0], spread=False).summary


@pytest.fixture(scope="module")
def blackout():
    return evapfmu.run({"kind": "spent-fuel-pool"}, spread=False).summary


@both_versions
@pytest.mark.parametrize(("start", "hours"), [(0, [20, 24, 60, 100, 150]), (60, [100, 150])])
def test_model_exchange_announces_each_time_event_once(instance, version, start, hours):
    pool, announced = instance("leak", version, ME).start(start * HOUR), []
    while (time := pool.handle_events()) is not None and len(announced) < 10:
        announced.append(time / HOUR)
        pool.fmi.setTime(time)
        pool.fmi.enterEventMode()
    assert announced == hours


@both_versions
def test_a_time_event_acts_only_in_event_mode(instance, version):
    pool = instance("leak", version, ME).start(23 * HOUR)
    pool.fmi.setTime(pool.handle_events() + 1)  # a solver may look past the event
    assert pool["leak_rate"] == 0
    pool.fmi.setTime(24 * HOUR)
    pool.fmi.enterEventMode()
    pool.handle_events()
    assert pool["leak_rate"] > 0


@both_versions
@both_kinds
def test_events_between_communication_points_give_the_results_of_the_run(exported, leak, version, kind):
    got = last_row(exported("leak", version).simulate(8 * DAY, 2 * DAY if kind == CS else DAY / 16, kind))
    assert got["time_to_boil"] / HOUR == pytest.approx(leak["time_to_boil_h"], rel=1e-4)
    assert got["time_to_uncover"] == -1
    assert got["water_level"] == pytest.approx(leak["final_level_m"], rel=1e-4)
    assert got["water_temperature"] - 273.15 == pytest.approx(leak["final_temperature_C"], rel=1e-4)


@both_versions
@both_kinds
def test_the_run_ends_at_the_top_of_the_fuel(exported, blackout, version, kind):
    fmu = exported("spent-fuel-pool", version)
    result = fmu.simulate(30 * DAY, DAY, kind, early_return_allowed=(version, kind) == (3, CS))
    got = last_row(result)
    assert got["time"] / HOUR == pytest.approx(blackout["time_to_uncover_h"], rel=1e-4)
    assert got["water_level"] == pytest.approx(float(fmu.variables["fuel_top"].start), abs=1e-4)
    assert got["time_to_boil"] / HOUR == pytest.approx(blackout["time_to_boil_h"], rel=1e-4)
    assert np.unique(result["time_to_boil"]).tolist() == [-1, got["time_to_boil"]]
    assert got["time_to_uncover"] == got["time"]
    assert (result["time_to_uncover"][result["time"] < got["time"]] == -1).all()


@both_versions
def test_the_last_row_of_model_exchange_has_the_time_to_uncover(exported, version):
    """In rows of an hour, since a day of boiling takes about the 500 steps that FMPy allows CVode between rows."""
    got = last_row(exported("fuel_blackout", version).simulate(30 * DAY, HOUR, ME))
    assert got["time_to_uncover"] == pytest.approx(698_084, rel=1e-5)


@both_versions
def test_a_trial_state_below_the_top_of_the_fuel_leaves_no_trace(instance, version):
    pool = instance("spent-fuel-pool", version, ME).start()
    pool.handle_events()
    states = {name: pool[name] for name in ("water_mass", "water_energy")}
    pool.fmi.setTime(HOUR)
    pool.set({name: value / 4 for name, value in states.items()})
    assert pool["time_to_uncover"] == HOUR
    pool.set(states)
    assert pool["time_to_uncover"] == -1


@both_versions
def test_a_host_that_ignores_the_end_of_the_run_is_warned_once(instance, version):
    pool = instance("spent-fuel-pool", version, ME).start()
    pool.set({name: pool[name] / 4 for name in ("water_mass", "water_energy")})
    pool.handle_events()
    for _ in range(2):
        pool.fmi.completedIntegratorStep()
    assert sum("discard all later results" in text for *_, text in pool.log) == 1


def test_fmi2_discards_the_rest_of_the_step_and_can_be_rolled_back(instance):
    pool = instance("spent-fuel-pool").start()
    saved = pool.save()
    for _ in range(2):
        pool.refuses("ended the run", pool.step, 30 * DAY, status=DISCARD)
    last_successful_time, terminated = 2, 3
    assert pool.fmi.getBooleanStatus(terminated)
    assert pool.fmi.getRealStatus(last_successful_time) == pool["time_to_uncover"] > 0
    pool.restore(saved)
    assert pool.step(DAY)["time_to_uncover"] == -1


def test_fmi3_asks_to_terminate_without_an_early_return_that_the_host_did_not_allow(instance):
    pool = instance("spent-fuel-pool", 3).start()
    assert pool.fmi.doStep(0.0, 30 * DAY) == (False, True, False, pool["time_to_uncover"])


@both_versions
def test_a_mark_that_holds_at_the_start_is_recorded_there(instance, version):
    pool = instance("spent-fuel-pool", version)
    pool.set({"start_temperature": 373.5})
    assert pool.start(100.0)["time_to_boil"] == 100.0
