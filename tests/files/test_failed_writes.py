"""A write that fails leaves the earlier results as they were, and one that works leaves nothing misleading."""

import errno
import os
import signal
import sys
from itertools import count
from pathlib import Path

import pytest
from energyplus_models import hall
from hosts import EXAMPLES, need_module

import evapfmu
from evapfmu.cli import main
from evapfmu.files import write_atomically
from evapfmu.studies import running

LOCKED = PermissionError(errno.EACCES, "Access is denied")


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def hold_open(monkeypatch, name):
    """As on Windows, where an open file can be neither renamed nor replaced."""

    def refusing(move):
        def call(source, target):
            if name in (Path(source).name, Path(target).name):
                raise LOCKED
            return move(source, target)

        return call

    for function in ("rename", "replace"):
        monkeypatch.setattr(os, function, refusing(getattr(os, function)))


def command(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["evapfmu", *map(str, arguments)])
    with pytest.raises(SystemExit) as ending:
        main()
    return ending.value.code


def pool(**changes):
    return evapfmu.run(overrides={"duration": "1 d", **changes}, spread=False)


@pytest.fixture(params=["with hard links", "without"])
def any_disk(request, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "without":
        monkeypatch.setattr(os, "link", refuse)


@pytest.mark.parametrize("name", ["report.html", "timeseries.csv", "summary.json"])
def test_a_file_that_is_open_in_excel_changes_none(tmp_path, monkeypatch, any_disk, name):
    evapfmu.write_results(pool(), tmp_path)
    before, later = snapshot(tmp_path), pool(title="Later")
    hold_open(monkeypatch, name)
    with pytest.raises(evapfmu.InputError, match=rf"{name}: Access is denied\. It may be open in another program"):
        evapfmu.write_results(later, tmp_path)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("trouble", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt(), MemoryError()])
@pytest.mark.parametrize("after_it", [False, True])
def test_a_failure_at_any_step_is_undone(tmp_path, monkeypatch, any_disk, trouble, after_it):
    old, leftover = [tmp_path / "a", tmp_path / "c"], tmp_path / "leftover"
    write_atomically(dict.fromkeys([*old, leftover], "old"))
    before, files = snapshot(tmp_path), [old[0], tmp_path / "new/folder/b", old[1]]

    def failing(function):
        def call(*arguments):
            if next(steps) != step:
                return function(*arguments)
            if after_it:
                function(*arguments)
            raise trouble

        return call

    for name in ("rename", "replace", "fsync"):
        monkeypatch.setattr(os, name, failing(getattr(os, name)))
    for step in count():  # noqa: B007
        steps = count()
        try:
            write_atomically(dict.fromkeys(files, "new"), [leftover])
            break
        except (evapfmu.InputError, KeyboardInterrupt, MemoryError) as error:
            assert not isinstance(trouble, OSError) or "The disk is full" in str(error)
            assert snapshot(tmp_path) == before
    assert step >= 7
    assert {path.name: content for path, content in snapshot(tmp_path).items() if content} == {
        **dict.fromkeys("abc", b"new"),
        "earlier-leftover": b"old",
    }


@pytest.mark.parametrize(("moment", "content"), [("fsync", b"old"), ("replace", b"new")])
def test_a_request_to_end_leaves_one_whole_set(tmp_path, monkeypatch, moment, content):
    files, function = [tmp_path / name for name in "abc"], getattr(os, moment)
    write_atomically(dict.fromkeys(files, "old"))
    monkeypatch.setattr(os, moment, lambda *arguments: (signal.raise_signal(signal.SIGTERM), function(*arguments)))
    with pytest.raises(SystemExit):
        write_atomically(dict.fromkeys(files, "new"))
    assert snapshot(tmp_path) == dict.fromkeys(files, content)


def test_an_earlier_channels_profiles_are_renamed(cli, tmp_path):
    channel = evapfmu.run(EXAMPLES / "channel_counter_current.toml")
    for name in ("earlier-profiles.csv", "earlier-2-profiles.csv"):
        profiles = evapfmu.write_results(channel, tmp_path / "results")[-1].read_bytes()
        assert f"is now called {name}" in cli("run", "--set", "duration=1 d").stderr
        assert (tmp_path / "results" / name).read_bytes() == profiles
        assert not (tmp_path / "results/profiles.csv").exists()


def test_a_users_own_profiles_stay(tmp_path):
    (tmp_path / "profiles.csv").write_text("depth,temperature\n")
    evapfmu.write_results(pool(), tmp_path)
    assert (tmp_path / "profiles.csv").read_text() == "depth,temperature\n"


def test_energyplus_files_and_the_report_are_one_set(tmp_path, monkeypatch, capsys):
    need_module("pyenergyplus")
    monkeypatch.chdir(tmp_path)
    for days in (1, 2):
        Path(f"{days}.idf").write_text(hall(days), encoding="utf-8")
        evapfmu.add_basin(f"{days}.idf", "Pool hall", overrides={"water.area": 100 * days})
    assert not command(monkeypatch, "energyplus", "run", "1_pool.idf", "--weather", "chicago")
    Path("results/energyplus/eplustbl.xml").write_text("of the first run")
    before = snapshot(tmp_path)
    with monkeypatch.context() as patch:
        hold_open(patch, "timeseries.csv")
        assert command(monkeypatch, "energyplus", "run", "2_pool.idf", "--weather", "chicago") == 2
    assert "Excel" in capsys.readouterr().err
    assert snapshot(tmp_path) == before
    assert not command(monkeypatch, "energyplus", "run", "2_pool.idf", "--weather", "chicago")
    assert [path.name for path in tmp_path.rglob("earlier-*")] == ["earlier-eplustbl.xml"]
    assert not list(tmp_path.rglob(".*"))


@pytest.mark.parametrize("error", [MemoryError(), OSError(errno.ENOMEM, "No room"), RuntimeError("std::bad_alloc")])
def test_running_out_of_memory_is_one_line(tmp_path, monkeypatch, error):
    def run(*_, **__):
        raise error

    monkeypatch.setattr(running, "run", run)
    assert command(monkeypatch, "run", "--out", tmp_path).startswith("Error: There is not enough memory.")
