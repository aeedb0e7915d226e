"""How `cosim` calls other people's FMUs, and what it does when they fail or end the run."""

import json
import re
import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from cosim_mocks import pyfmi_host
from cosim_mocks.members import COUNT, DISCARD, ERROR, FATAL, MODE, SWITCH, WARNING, Mock, system_file
from hosts import EXAMPLES

import evapfmu
from evapfmu import SolverError
from evapfmu.coupling.cosim import master
from evapfmu.coupling.cosim.member_log import Log
from evapfmu.coupling.cosim.page import cosim_page

HOSTS = [(1, "fmpy"), (2, "fmpy"), (3, "fmpy"), (2, "pyfmi")]
every_host = pytest.mark.parametrize(("version", "backend"), HOSTS)
hosts_since_fmi_2 = pytest.mark.parametrize(("version", "backend"), HOSTS[1:])
LOOP = ("a.squared_time -> b.u", "b.y -> a.u")
"""With `a` first, every step is repeated."""


@pytest.fixture(scope="module")
def pyfmi():
    yield (host := pyfmi_host.Host())
    assert host.close() == 0


@pytest.fixture
def run(tmp_path, pyfmi):
    """Run mocks, and check that none was called as the standard forbids."""

    def run(*connections, backend="fmpy", **arguments):
        system = system_file(tmp_path, *connections, **arguments)
        try:
            if backend == "pyfmi":
                return pyfmi.cosimulate(system)
            return evapfmu.cosimulate(system, backend=backend, keep_partial=True)
        finally:
            mocks = [mock for mock in arguments.values() if isinstance(mock, Mock)]
            assert [call for mock in mocks for call in mock.calls("ILLEGAL")] == []

    return run


@every_host
def test_an_instance_is_terminated_and_freed_once_and_its_chatter_is_no_warning(run, version, backend):
    result = run(a=(mock := Mock(version, values={"u": 2, "gain": 3})), backend=backend)
    assert mock.calls()[-2:] == ["terminate", "free"]
    assert result.summary["backends"]["a"].lower() == backend
    assert (result.summary["final"], result.summary["warnings"]) == ({"a.y": 6, "a.squared_time": 100**2}, [])


@every_host
def test_the_stop_time_the_fmus_tolerance_and_the_promise_not_to_go_back_are_passed(run, version, backend):
    a, b = Mock(version, experiment={"tolerance": 1e-7, "stopTime": 1}), Mock(version)
    run(*LOOP, a=a, b=b, backend=backend)
    assert set(a.calls("set_up")) == {f"set_up tolerance={'nan' if version == 1 else '1e-07'} stop=100"}
    assert set(b.calls("set_up")) == {"set_up tolerance=nan stop=100"}
    assert {line.split()[-1] for line in a.calls("step")} == {"1"}


@hosts_since_fmi_2
def test_only_the_categories_for_trouble_are_logged(run, version, backend):
    mock = Mock(version, categories=["logFmiCall", "logStatusWarning", "logStatusError"], fails=("step", DISCARD, 0))
    assert "The pump is dry." in run(a=mock, backend=backend).failure
    assert mock.calls("log") == ["log logStatusWarning", "log logStatusError"]


@every_host
@pytest.mark.parametrize("status", [DISCARD, ERROR, FATAL])
@pytest.mark.parametrize("call", ["instantiate", "set_up", "initialise", "set", "get"])
def test_a_failure_at_the_start_is_an_error_with_the_log(run, version, backend, call, status):
    healthy = Mock(version)
    with pytest.raises(SolverError, match=r"b could not be (loaded|initialised).*The pump is dry\."):
        run(*LOOP, a=healthy, b=Mock(version, fails=(call, status, 0)), backend=backend)
    assert healthy.calls()[-1] == "free"


@pytest.mark.parametrize("status", [DISCARD, ERROR, FATAL])
@pytest.mark.parametrize(
    ("version", "backend", "call"),
    [
        (version, backend, call)
        for version, backend in HOSTS
        for call in ("set", "step", "get", *(("save", "restore", "forget") if version > 1 else ()))
    ],
)
def test_a_failure_in_a_step_keeps_the_steps_before_it(run, version, backend, call, status):
    healthy = Mock(version)
    result = run(*LOOP, a=healthy, b=Mock(version, fails=(call, status, 30)), backend=backend)
    completed = 20 if call == "get" else 30
    assert re.match(rf"b failed in the step from t = {completed} s.*The pump is dry\.", result.failure)
    lag = 5 if version == 1 else 0  # without rollback, an input gets its source's value in the middle of the step
    assert result.series["b.y"].tolist() == [0, *((time - lag) ** 2 for time in range(10, completed + 1, 10))]
    assert healthy.calls()[-2:] == ["terminate", "free"]


@pytest.mark.parametrize(
    ("version", "backend", "status"),
    # PyFMI frees an instance even after Fatal from this call.
    [(*host, status) for host in HOSTS for status in (DISCARD, ERROR, FATAL) if (host[1], status) != ("pyfmi", FATAL)],
)
def test_a_failure_to_terminate_is_a_failure_with_every_step_kept(run, version, backend, status):
    healthy = Mock(version)
    result = run(a=Mock(version, fails=("terminate", status, 100)), b=healthy, backend=backend)
    assert re.match(r"a could not be terminated.*The pump is dry\.", result.failure) and result.time[-1] == 100
    assert healthy.calls()[-2:] == ["terminate", "free"]


@pytest.mark.parametrize("status", [DISCARD, ERROR, FATAL])
@pytest.mark.parametrize(
    ("version", "backend", "call"),
    [
        (version, backend, call)
        for version, backend in HOSTS
        for call in ("instantiate", "set_up", "enter", "initialise", "set", "get", "step", "save", "terminate")
        if version > 1 or call not in ("enter", "save")
        if (backend, call) != ("pyfmi", "terminate")  # PyFMI drops that status
    ],
)
def test_a_failure_needs_no_log_to_be_noticed(run, version, backend, call, status):
    try:
        failure = run(a=Mock(version, fails=(call, status, 0), quirk="silent"), backend=backend).failure
    except SolverError as error:
        failure = str(error)
    assert re.fullmatch(r"a (could not be|failed in) .* It logged no reason\.", failure)


@pytest.mark.parametrize("call", ["set", "get"])
def test_pyfmis_failure_on_a_warning_points_to_fmpy(run, call):
    assert "--backend fmpy" in run("a.y -> a.u", a=Mock(fails=(call, WARNING, 30)), backend="pyfmi").failure
    assert run("a.y -> a.u", a=Mock(fails=(call, WARNING, 30))).summary["warnings"] == ["a: The pump is dry."]


@pytest.mark.parametrize(("fails", "code"), [(("none", 0, 0), 0), (("step", FATAL, 30), 1)])
def test_the_command_takes_pyfmi_where_it_is_installed(tmp_path, fails, code):
    system = system_file(tmp_path, a=(mock := Mock(fails=fails)), b=Mock(3))
    command = [*pyfmi_host.command("from evapfmu.cli import main; main()"), "cosim", system]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert (done.returncode, mock.calls("ILLEGAL")) == (code, []), done.stderr
    assert json.loads((tmp_path / "results/summary.json").read_text())["backends"] == {"a": "PyFMI", "b": "FMPy"}


def test_our_own_fmus_give_the_same_under_pyfmi(tmp_path, pyfmi):
    text = (EXAMPLES / "cosim_basin_and_hall.toml").read_text().replace("365 d", "2 d")
    text = text.replace("hall.air_speed ->", "weather.wind_speed ->")  # outside the correlation's range: a warning
    for name in ("basin", "hall"):
        evapfmu.export(name, tmp_path / f"{name}.fmu")
        text = text.replace(f'component = "{name}"', f'file = "{name}.fmu"')
    (system := tmp_path / "system.toml").write_text(text)
    expected, summary = evapfmu.cosimulate(system, backend="fmpy").summary, pyfmi.cosimulate(system).summary
    assert summary["final"] == pytest.approx(expected["final"], rel=1e-12)
    assert summary["warnings"] == expected["warnings"] != []


@every_host
def test_a_warning_is_passed_on_once_and_the_run_goes_on(run, version, backend):
    result = run(a=Mock(version, fails=("step", WARNING, 30)), backend=backend)
    assert (result.failure, result.time[-1], result.summary["warnings"]) == (None, 100, ["a: The pump is dry."])


@every_host
@pytest.mark.parametrize("connections", [(), ("a.y -> b.u",)], ids=["recorded", "connected"])
def test_nan_is_a_failure_with_its_variable_and_time(run, version, backend, connections):
    record = ["b.y" if connections else "a.y"]
    result = run(*connections, a=Mock(version, nan=35), b=Mock(version), record=record, backend=backend)
    assert (result.failure, result.time[-1]) == ("a failed in the step from t = 30 s: a.y is NaN.", 30)
    with pytest.raises(SolverError, match="a could not be initialised at t = 0 s: a.y is NaN"):
        run(*connections, a=Mock(version, nan=0), b=Mock(version), record=record, backend=backend)


@every_host
def test_nan_in_an_output_that_is_not_used_is_a_warning(run, version, backend):
    (warning,) = run(a=Mock(version, nan=35), record=["a.squared_time"], backend=backend).summary["warnings"]
    assert warning.startswith("a.y is NaN at t = 100 s.")


def test_a_loop_that_overflows_is_a_failure(run):
    result = run("a.y -> a.u", a=Mock(values={"gain": 1e5, "bias": 1e-200}), duration=1000)
    assert "a.y is infinite" in result.failure


@pytest.mark.parametrize(
    "mock", [Mock(1, fails=("step", DISCARD, 30)), Mock(3, nan=35)], ids=["discard in FMI 1", "NaN"]
)
def test_the_command_exits_with_1_and_writes_the_steps_so_far(tmp_path, cli, mock):
    done = cli("cosim", system_file(tmp_path, a=mock), code=1)
    summary = json.loads((tmp_path / "results/summary.json").read_text())
    assert summary["failure"].startswith("a failed in the step from t = 30 s") and summary["failure"] in done.stderr
    assert (summary["duration_h"], summary["planned_duration_h"]) == pytest.approx((30 / 3600, 100 / 3600))
    assert pd.read_csv(tmp_path / "results/timeseries.csv")["time_s"].tolist() == [0, 10, 20, 30]
    assert "These are the results up to 30 s, of 100 s." in (tmp_path / "results/report.html").read_text("utf-8")


def test_a_thinned_record_keeps_the_last_step_before_a_failure(run, monkeypatch):
    monkeypatch.setattr(master, "MOST_CELLS", 10)
    result = run(a=Mock(fails=("step", ERROR, 70)))
    assert result.time.tolist() == [0, 40, 70] and "one step in 4" in result.summary["notes"][0]


def test_a_binary_that_cannot_be_loaded_leaves_the_working_folder_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system = system_file(tmp_path, a=Mock())
    with zipfile.ZipFile(tmp_path / "a.fmu") as archive:
        names, description = archive.namelist(), archive.read("modelDescription.xml")
    with zipfile.ZipFile(tmp_path / "a.fmu", "w") as archive:
        for name in names:
            archive.writestr(name, description)
    with pytest.raises(SolverError, match="a could not be loaded"):
        evapfmu.cosimulate(system, backend="fmpy")
    assert Path.cwd() == tmp_path


@hosts_since_fmi_2
@pytest.mark.parametrize("end", [34, 30 + 1e-12, 40])
def test_every_member_is_brought_to_the_time_at_which_one_ends_the_run(run, version, backend, end):
    result = run(before=Mock(version), a=Mock(version, ends=end), after=Mock(version), backend=backend)
    assert (result.failure, result.summary["ended_by"]) == (None, ["a"])
    assert result.summary["warnings"] == [f"a ended the run at t = {end:g} s."]
    assert result.time == pytest.approx(sorted({0, 10, 20, 30, round(end)}))
    for name in ("before", "a", "after"):
        assert result.series[f"{name}.squared_time"][-1] == pytest.approx(end**2)


def test_members_that_cannot_stop_at_the_end_are_interpolated_and_named(run):
    result = run(before=Mock(rolls_back=False), a=Mock(ends=34), fixed=Mock(varies_step=False), after=Mock())
    between = 30**2 + 0.4 * (40**2 - 30**2)
    final = [result.series[f"{name}.squared_time"][-1] for name in ("before", "a", "fixed", "after")]
    assert final == pytest.approx([between, 34**2, between, 34**2])
    assert [line.split()[0] for line in result.summary["warnings"] if "interpolated" in line] == ["before", "fixed"]


@hosts_since_fmi_2
def test_an_ending_with_an_error_in_the_log_is_a_failure(run, version, backend):
    failure = run(a=Mock(version, ends=34, quirk="asserts"), backend=backend).failure
    assert failure.endswith("from t = 30 s: it ended the run with an error. Its log: The pump is dry.")


def test_the_earlier_of_two_endings_counts(run):
    result = run(a=Mock(ends=38), b=Mock(ends=32))
    assert (result.time[-1], result.summary["ended_by"]) == (32, ["b"])


def test_an_ending_without_a_time_says_so(run):
    result = run(a=Mock(ends=34, fails=("last_time", DISCARD, 0)))
    assert result.failure is None and "in the step to t = 40 s, and did not tell when" in result.summary["warnings"][0]


@pytest.mark.parametrize("backend", ["fmpy", "pyfmi"])
@pytest.mark.parametrize("call", ["has_ended", "last_time"])
def test_an_error_in_telling_of_the_end_is_a_failure(run, backend, call):
    assert "The pump is dry." in run(a=Mock(ends=34, fails=(call, ERROR, 0)), backend=backend).failure


@every_host
def test_a_fixed_step_fmu_gets_only_whole_steps(run, version, backend):
    fixed = Mock(version, varies_step=False)
    result = run(a=fixed, b=Mock(version), duration=0.75, step=0.1, backend=backend)
    assert {float(line.split()[2]) for line in fixed.calls("step")} == {0.1}
    assert re.match(r"a takes only whole steps.*t = 0\.75 s", result.summary["warnings"][0])
    assert result.series["a.squared_time"][-1] == pytest.approx((0.7**2 + 0.8**2) / 2)
    assert result.series["b.squared_time"][-1] == pytest.approx(0.75**2)


def test_rounding_takes_no_step_past_the_stop_time(run):
    result = run(a=Mock(varies_step=False), duration=0.3, step=0.1)
    assert (result.time[-1], result.summary["warnings"]) == (0.3, [])


def test_a_run_that_departs_from_the_default_experiment_says_so(run):
    mock = Mock(varies_step=False, experiment={"startTime": 15552000, "stepSize": 60})
    start, step = run(a=mock, top={"start": 0}).summary["warnings"]
    assert "a asks to start at t = 15552000 s" in start and "asks for 60 s, but step is 10 s" in step
    with pytest.raises(SolverError, match="asks to start at"):
        run(a=Mock(experiment={"startTime": 15552000}, fails=("initialise", ERROR, 0)), top={"start": 0})


@pytest.mark.parametrize("other", [1, 2, 3])
def test_fmi_1_starts_from_its_connections(run, other):
    a = Mock(1)
    chain = run("b.y -> a.u", a=a, b=Mock(other, values={"bias": 7}), record=["a.u_at_start"])
    assert chain.series["a.u_at_start"][0] == 7 and a.calls("instantiate") == ["instantiate"]
    a, b = Mock(1, values={"gain": 0.5, "bias": 1}), Mock(other, values={"gain": 0.5, "bias": 4})
    loop = run("b.y -> a.u", "a.y -> b.u", a=a, b=b, record=["a.u_at_start", "b.u_at_start"])
    assert [values[0] for values in loop.series.values()] == pytest.approx([6, 4], rel=1e-3)


@pytest.mark.parametrize("backend", ["fmpy", "pyfmi"])
def test_an_fmu_of_jmodelica_starts_from_its_connections(run, backend):
    a, b = Mock(values={"gain": 0.5, "bias": 1}, quirk="early"), Mock(values={"gain": 0.5, "bias": 4})
    a.root.set("generationTool", "JModelica.org")
    loop = run("b.y -> a.u", "a.y -> b.u", a=a, b=b, record=["a.u_at_start", "b.u_at_start"], backend=backend)
    assert [values[0] for values in loop.series.values()] == pytest.approx([6, 4], rel=1e-3)


def test_a_log_in_jmodelicas_xml_is_shown_as_text():
    (log := Log()).add(WARNING, '<Assertion category="warning"><value name="msg">T < 200 K&##10;</value></Assertion>')
    assert log.warnings == ["T < 200 K"]


@every_host
def test_a_member_starts_from_an_output_that_is_calculated_late(run, version, backend):
    late = Mock(values={"bias": 7}, quirk="late")
    result = run("b.y -> a.u", a=Mock(version), b=late, record=["a.u_at_start"], backend=backend)
    assert result.series["a.u_at_start"][0] == 7
    assert not any("did not settle" in warning for warning in result.summary["warnings"])


def test_a_loop_that_starts_from_such_an_output_says_so(run):
    result = run("b.y -> a.u", "a.y -> b.u", a=Mock(values={"gain": 0.5}), b=Mock(values={"bias": 7}, quirk="late"))
    assert "did not settle on start values" in result.summary["warnings"][0]


def test_the_page_says_what_each_figure_is_and_how_far_the_run_got(run):
    variables = {"squared_time": {"unit": "s2", "description": "Time, squared"}}
    page = cosim_page(run(a=Mock(ends=34, variables=variables), record=["a.squared_time"]))
    assert "ended by a after 34 s of 100 s" in page.subtitle and page.headline.header[1] == "At 34 s"
    assert page.headline.rows == [("a.squared_time", "1,156.00", "0", "1,156.00", "s2", "Time, squared")]


def test_a_negated_alias_has_its_sign_flipped(run):
    aliases = {
        "minus_u": {"reference": 0, "causality": "input", "alias": "negatedAlias"},
        "minus_y": {"reference": 1, "causality": "output", "alias": "negatedAlias"},
        "on": SWITCH,
        "off": {**SWITCH, "alias": "negatedAlias"},
    }
    a, b = Mock(1, variables=aliases, values={"u": 5, "off": False}), Mock(1, variables=aliases, values={"on": False})
    result = run("a.y -> b.minus_u", a=a, b=b, record=["a.minus_y", "b.y", "a.on", "b.off"])
    assert result.summary["final"] == {"a.minus_y": -5, "b.y": -5, "a.on": 1, "b.off": 1}


@every_host
def test_whole_numbers_of_every_type_arrive(run, version, backend):
    variables = {"count": COUNT, "mode": MODE, "on": SWITCH, "lit": {**SWITCH, "reference": 3}}
    b = Mock(version, variables=variables, values={"mode": "high", "on": True, "lit": True})
    record = [f"b.{name}" for name in variables]
    result = run("a.squared_time -> b.count", a=Mock(version), b=b, record=record, backend=backend)
    assert list(result.summary["final"].values()) == [100**2, 3, 1, 1]
