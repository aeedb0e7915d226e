"""Rollback, serialisation and reset are exact, and instances share nothing."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from fmi.driving import DAY, HOUR, ME, SOURCES, both_versions, doubles
from hosts import ROOT

FROM_ANOTHER_PROCESS = """
import sys
from pathlib import Path
from fmi.driving import DAY, Fmu, Instance

pool = Instance(Fmu(None, Path(sys.argv[1])))
pool.deserialise(sys.stdin.buffer.read(), DAY / 2)
sys.stdout.buffer.write(pool.step(DAY, 3).outputs().tobytes())
"""


def history(instance, pressure):
    """Every bit of every output, through some steps with a changing input."""
    rows = []
    for index in range(4):
        instance.set({"pressure": pressure + 100 * index})
        rows.append(instance.step(HOUR).outputs().tobytes())
    return rows


@both_versions
@pytest.mark.parametrize("name", SOURCES)
def test_rollback_is_exact_whatever_was_tried_in_between(instance, name, version):
    straight, rolled = (instance(name, version).start().step(HOUR) for _ in range(2))
    saved = rolled.save()
    tried = history(rolled, 85e3)
    rolled.restore(saved)
    assert (rolled.outputs() == straight.outputs()).all()
    assert history(rolled, 99e3) == history(straight, 99e3) != tried


@both_versions
def test_rollback_undoes_events(instance, version):
    pool = instance("leak", version).start().step(20 * HOUR)
    saved = pool.save()
    first = pool.step(DAY, 3).outputs()
    assert pool["time_to_boil"] > 0
    pool.restore(saved)
    assert pool["time_to_boil"] == -1
    assert (pool.step(DAY, 3).outputs() == first).all()


@both_versions
def test_rollback_in_model_exchange_restores_time_states_and_events(instance, version):
    pool = instance("leak", version, ME).start()
    next_event = pool.handle_events()
    names = ["time", *pool.fmu.states, *pool.fmu.rates]
    before, saved = pool.get(names), pool.save()
    pool.fmi.setTime(next_event)
    pool.fmi.setContinuousStates(*doubles(1.01 * pool.get(pool.fmu.states)))
    pool.fmi.enterEventMode()
    assert pool.handle_events() > next_event
    pool.restore(saved)
    assert (pool.get(names) == before).all()
    pool.fmi.enterEventMode()
    assert pool.handle_events() == next_event


@both_versions
def test_serialised_bytes_carry_a_run_to_another_process(instance, version):
    pool = instance("leak", version).start().step(DAY / 2)
    content, _ = pool.serialise()
    command = [sys.executable, "-c", FROM_ANOTHER_PROCESS, pool.fmu.folder]
    done = subprocess.run(command, input=content, cwd=ROOT / "tests", capture_output=True, check=True)
    assert done.stdout == pool.step(DAY, 3).outputs().tobytes()


@both_versions
def test_equal_states_are_equal_bytes_so_they_hold_no_pointers(instance, version):
    first, second = (instance("canal", version).start().step(HOUR).serialise() for _ in range(2))
    assert first == second


@both_versions
def test_a_state_from_a_different_build_or_interface_is_refused(instance, version):
    saved = instance("surface", version).start().serialise()
    other_model, other_interface = instance("surface", version, model="ashrae"), instance("surface", version, ME)
    other_model.refuses("different build", other_model.deserialise, *saved)
    other_interface.refuses("between Model Exchange and Co-Simulation", other_interface.deserialise, *saved)


@both_versions
def test_any_damaged_byte_is_refused_and_changes_nothing(instance, version):
    surface = instance("surface", version).start()
    content, time = surface.serialise()
    for place in range(len(content)):
        damaged = content[:place] + bytes([content[place] ^ 0x10]) + content[place + 1 :]
        surface.refuses("state", surface.deserialise, damaged, time)
    for damaged in (content[:-1], content[:10], content + b"\0"):
        surface.refuses("damaged", surface.deserialise, damaged, time)
    assert surface.serialise() == (content, time)


@both_versions
@pytest.mark.parametrize("name", ["pool-hall", "leak", "canal"])
def test_reset_gives_a_new_instance(instance, name, version):
    used = instance(name, version)
    parameter = "width" if name == "canal" else "area"
    used.set({parameter: 1.1 * used[parameter]})
    history(used.start(DAY, 2 * DAY), 85e3)
    used.fmi.terminate()
    used.fmi.reset()
    assert used.start().serialise() == instance(name, version).start().serialise()
    assert history(used, 99e3) == history(instance(name, version).start(), 99e3)


@both_versions
@pytest.mark.parametrize("name", ["pool-hall", "canal"])
def test_a_hundred_instances_on_eight_threads_do_not_disturb_one_another(instance, name, version):
    pressures = [85e3 + 150 * index for index in range(100)]
    alone = [history(instance(name, version).start(), pressure) for pressure in pressures]
    crowd = [instance(name, version) for _ in pressures]
    with ThreadPoolExecutor(8) as threads:
        together = list(threads.map(lambda member, pressure: history(member.start(), pressure), crowd, pressures))
    assert together == alone
    assert len({rows[-1] for rows in together}) == 100
