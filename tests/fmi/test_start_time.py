"""A host whose run does not start at time 0."""

import pytest
from fmi.driving import CS, DAY, HOUR, ME, WARNING, assert_same_results, both_versions, last_row

both_kinds = pytest.mark.parametrize("kind", [CS, ME])
FROM_START = {"counts_from_start": 1.0}


def clock_warnings(pool):
    return [text for status, _, text in pool.log if status == WARNING and "counts_from_start" in text]


@both_versions
@both_kinds
@pytest.mark.parametrize(
    ("name", "start", "effect"),
    [("leak", 200 * DAY, "skipped"), ("leak", -HOUR, "later"), ("spent-fuel-pool", DAY, "time_to_boil")],
)
def test_a_start_away_from_zero_warns_once_and_names_the_cure(instance, version, kind, name, start, effect):
    pool = instance(name, version, kind).start(start)
    pool.outputs()
    (text,) = clock_warnings(pool)
    assert f"t = {start:.9g} s" in text and effect in text


def test_fmi1_warns_too(exported, capfd):
    exported("leak", 1).simulate(200 * DAY + HOUR, HOUR, start_time=200 * DAY)
    assert "Events before the start are skipped" in capfd.readouterr().err


@both_versions
def test_no_warning_where_the_start_time_does_no_harm(instance, version):
    counting = instance("leak", version)
    counting.set(FROM_START)
    assert not clock_warnings(counting.start(200 * DAY)) and not clock_warnings(instance("leak", version).start())
    basin = instance("basin", version).start(200 * DAY)
    assert basin.log == [] and "counts_from_start" not in basin.fmu.variables


@pytest.mark.parametrize(("version", "kind"), [(1, CS), (2, CS), (3, CS), (2, ME), (3, ME)])
def test_counting_from_the_start_gives_the_run_that_starts_at_zero(exported, version, kind):
    fmu, start = exported("leak", version), 200 * DAY
    expected = last_row(fmu.simulate(8 * DAY, 6 * HOUR, kind))
    got = last_row(fmu.simulate(start + 8 * DAY, 6 * HOUR, kind, start_time=start, start_values=FROM_START))
    assert got["leaked_mass"] > 1e5
    names = ("leaked_mass", "added_mass", "decay_energy", "decay_power", "water_level", "time_to_boil")
    assert_same_results(got, {name: expected[name] for name in names}, 1e-5)


@both_versions
def test_an_event_is_due_at_the_announced_time_however_the_start_rounds(instance, version):
    pool, start, announced = instance("leak", version, ME).initialise(1.7e9 + 0.1), 1.7e9 + 0.1, []
    pool.set({**FROM_START, "crack_time": 100.1})  # after the start time, which the switch must pick up
    pool.fmi.exitInitializationMode()
    while (time := pool.handle_events()) is not None and len(announced) < 10:
        announced.append(time - start)
        pool.fmi.setTime(time)
        pool.fmi.enterEventMode()
    assert announced == pytest.approx([100.1, *(HOUR * hours for hours in (20, 24, 60, 100, 150))], abs=1e-6)
    assert pool["time"] == pytest.approx(start + 150 * HOUR, abs=1e-6)


@both_versions
def test_a_saved_state_carries_the_start_time_and_a_reset_forgets_it(instance, version):
    first, second = instance("leak", version), instance("leak", version)
    first.set(FROM_START)
    second.deserialise(*first.start(200 * DAY).step(20 * HOUR).serialise())
    assert (first.step(DAY).outputs() == second.step(DAY).outputs()).all() and second["leaked_mass"] > 0
    second.fmi.reset()
    assert second.get(["counts_from_start", "time"]).tolist() == [0, 0]


@both_versions
def test_the_switch_is_a_fixed_zero_or_one(instance, version):
    pool = instance("leak", version)
    pool.refuses("must be 0 or 1", pool.set, {"counts_from_start": 0.5})
    pool.start().refuses("Setting a parameter is not allowed", pool.set, FROM_START)


@pytest.mark.parametrize(("days", "is_told"), [(-700, False), (-800, True)])
def test_a_start_before_a_batchs_shutdown_is_warned_of(instance, days, is_told):
    """The batch that is in the pool from the start was shut down 739 days before time 0."""
    pool = instance("leak").start(days * DAY)
    assert any("was shut down" in text for _, _, text in pool.log) == is_told


def test_from_its_shutdown_on_such_a_batch_has_its_true_heat(instance):
    early, late = (instance("leak").start(days * DAY) for days in (-740, -738))
    assert early.step(3 * DAY)["decay_power"] == pytest.approx(late.step(DAY)["decay_power"], rel=1e-9)
