"""The further runs of one scenario, on the machine's other cores. The engine works without Python's lock."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor

from evapfmu.fmi.simulation import Progress, Record

MOST_ROWS = 50_000
"""Longer runs take their turn, so that they do not hold their memory together."""

Run = Callable[[Progress | None], Record]
"""A simulation that is ready to be marched."""


def side_by_side(runs: Iterable[Run], rows: int) -> Iterator[Record]:
    """The records in order. `runs` is gone through in this thread, so the next is made ready while others march."""
    threads = min(os.cpu_count() or 1, 4)
    if rows > MOST_ROWS or threads == 1:
        yield from (run(None) for run in runs)
        return
    marching: deque[Future[Record]] = deque()
    abandoned = threading.Event()

    def stop_if_abandoned(_: float) -> None:
        if abandoned.is_set():
            raise CancelledError

    with ThreadPoolExecutor(threads) as pool:
        try:
            for run in runs:
                if len(marching) == threads:
                    yield marching.popleft().result()
                marching.append(pool.submit(run, stop_if_abandoned))
            while marching:
                yield marching.popleft().result()
        finally:  # so that Ctrl-C or a failure need not wait for the others
            abandoned.set()
