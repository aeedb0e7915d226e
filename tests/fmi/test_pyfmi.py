"""Our FMUs in PyFMI, which has a Python of its own."""

import json

import pytest
from fmi.driving import DAY, HERE, HOUR, assert_same_results, last_row, run
from hosts import need_pyfmi_python

both_kinds = pytest.mark.parametrize("kind", ["CS", "ME"])


def last_row_in_pyfmi(fmu, kind, start, stop, folder, **parameters):
    arguments = fmu.path, kind, start, stop, json.dumps(parameters)
    printed = run(need_pyfmi_python(), HERE / "in_pyfmi.py", *arguments, cwd=folder)
    return json.loads(printed.splitlines()[-1])


@both_kinds
def test_the_last_row_has_the_time_to_uncover(exported, tmp_path, kind):
    got = last_row_in_pyfmi(exported("fuel_blackout"), kind, 0, 30 * DAY, tmp_path)
    assert got["time_to_uncover"] == pytest.approx(698_084, rel=1e-5)


@both_kinds
def test_events_count_from_a_late_start(exported, tmp_path, kind):
    fmu, names = exported("leak"), ("leaked_mass", "added_mass", "water_level", "time_to_boil")
    got = last_row_in_pyfmi(fmu, kind, 200 * DAY, 208 * DAY, tmp_path, counts_from_start=1)
    assert_same_results(last_row(fmu.simulate(8 * DAY, HOUR)), {name: got[name] for name in names}, 1e-4)
