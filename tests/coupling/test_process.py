"""Supervising a host, on small Python programs that stand in for one."""

import os
import signal
import subprocess
import sys
import time

import pytest

from evapfmu.coupling.process import HostProcess, find_program
from evapfmu.errors import SolverError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs process groups and signals")

# The host's child ignores SIGTERM, and holds a lock for as long as it lives.
STUBBORN = """
import fcntl, signal, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
lock = open("lock", "w")
fcntl.flock(lock, fcntl.LOCK_EX)
open("ready", "w").close()
time.sleep(120)
"""
WITH_CHILD = f"""
import os, subprocess, sys, time
subprocess.Popen([sys.executable, "-c", {STUBBORN!r}])
while not os.path.exists("ready"):
    print("waiting", flush=True)
    time.sleep(0.05)
"""


def host(folder, code, **options):
    return HostProcess("Mock", [sys.executable, "-u", "-c", code], folder, folder / "host.log", **options)


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


def child_is_gone(folder):
    import fcntl

    with (folder / "lock").open() as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
    return True


def test_a_host_runs_in_its_folder_with_our_environment_and_its_own(tmp_path):
    code = (
        "import os, sys; print(os.getcwd(), os.environ['EXTRA'], os.environ['PATH']); print('aside', file=sys.stderr)"
    )
    with host(tmp_path, code, env={"EXTRA": "given"}) as process:
        process.wait(60)
    assert (tmp_path / "host.log").read_text() == f"{tmp_path.resolve()} given {os.environ['PATH']}\naside\n"


def test_a_failure_gives_the_exit_code_and_only_the_end_of_the_log(tmp_path):
    code = "for n in range(5000): print('line', n)\nraise SystemExit(3)"
    with pytest.raises(SolverError, match="Mock failed with exit code 3") as error, host(tmp_path, code) as process:
        process.wait(60)
    assert str(error.value).endswith("line 4999")
    assert "line 4900" not in str(error.value)


def test_a_crash_names_the_signal(tmp_path):
    code = "import os; os.kill(os.getpid(), 9)"
    with pytest.raises(SolverError, match="signal 9.*is empty"), host(tmp_path, code) as process:
        process.wait(60)


def test_a_silent_host_is_stopped_with_its_children(tmp_path):
    with host(tmp_path, WITH_CHILD + "print('last words'); time.sleep(120)") as process:
        assert process.wait_for(lambda: "last words" in process.log_path.read_text(), 60)
        assert not child_is_gone(tmp_path)
        with pytest.raises(SolverError, match="(?s)wrote nothing for 0.3 s.*last words"):
            process.wait(0.3)
    assert eventually(lambda: child_is_gone(tmp_path))


def test_children_do_not_outlive_a_host_that_ends_cleanly(tmp_path):
    with host(tmp_path, WITH_CHILD) as process:
        assert not process.wait_for(lambda: False, 60)
    assert eventually(lambda: child_is_gone(tmp_path))


def test_a_hosts_last_act_is_seen(tmp_path):
    with host(tmp_path, "open('done', 'w').close()") as process:
        assert process.wait_for((tmp_path / "done").exists, 60)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGHUP"])
def test_a_signal_to_us_ends_the_host(tmp_path, name):
    caller = f"""
import signal, sys
from pathlib import Path
from evapfmu.coupling.process import HostProcess
signal.signal(signal.SIGINT, signal.default_int_handler)  # a test run in the background inherits 'ignore'
signal.signal(signal.SIGHUP, signal.SIG_DFL)
with HostProcess("Mock", [sys.executable, "-c", {WITH_CHILD + "time.sleep(120)"!r}], Path(), Path("log")) as host:
    host.wait(120)
"""
    with subprocess.Popen([sys.executable, "-c", caller], cwd=tmp_path, stderr=subprocess.DEVNULL) as running:
        started = eventually((tmp_path / "ready").exists)
        running.send_signal(getattr(signal, name))
    assert started
    assert running.returncode != 0
    assert eventually(lambda: child_is_gone(tmp_path))


def test_a_missing_program_is_explained_and_signals_are_put_back(tmp_path):
    with pytest.raises(SolverError, match="'no-such-host' was not found. Install it so."):
        find_program("no-such-host", "Install it so.")
    before = signal.getsignal(signal.SIGTERM)
    missing = HostProcess("Mock", [tmp_path / "absent"], tmp_path, tmp_path / "log")
    with pytest.raises(SolverError, match="Mock could not be started.*absent"), missing:
        pass
    assert signal.getsignal(signal.SIGTERM) == before
