"""The further runs of a scenario, on threads."""

import threading
import time

import pytest

import evapfmu
from evapfmu.scenarios import side_by_side as module
from evapfmu.scenarios.side_by_side import side_by_side


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(module.os, "cpu_count", lambda: 4)


@pytest.mark.parametrize("kind", ["pool-hall", "spent-fuel-pool"])
def test_threads_give_what_turns_give(monkeypatch, kind):
    together = evapfmu.run(kind, overrides={"duration": "20 d"}).figures
    monkeypatch.setattr(module, "MOST_ROWS", 0)
    assert evapfmu.run(kind, overrides={"duration": "20 d"}).figures == together


def test_an_interrupt_stops_the_runs_that_are_under_way():
    started, finished = threading.Event(), []

    def endless(progress):
        started.set()
        for _ in range(6000):
            progress(0.0)
            time.sleep(0.01)
        finished.append(True)

    def runs():
        yield endless
        started.wait()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(side_by_side(runs(), 1))
    assert started.is_set() and not finished
