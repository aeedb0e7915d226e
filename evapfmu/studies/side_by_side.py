"""The further runs of one scenario, on the machine's other cores. The engine works without Python's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from evapfmu.fmi.simulation import Record

MOST_ROWS = 50_000
"""Longer runs take their turn, so that they do not hold their memory together, and Ctrl-C need not wait for them."""

Run = Callable[[], Record]
"""A simulation that is ready to be marched."""


def side_by_side(runs: Iterable[Run], rows: int) -> Iterator[Record]:
    """The records in order. `runs` is gone through in this thread, so the next is made ready while others march."""
    threads = min(os.cpu_count() or 1, 4)
    if rows > MOST_ROWS or threads == 1:
        yield from (run() for run in runs)
        return
    marching: deque[Future[Record]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for run in runs:
            if len(marching) == threads:
                yield marching.popleft().result()
            marching.append(pool.submit(run))
        while marching:
            yield marching.popleft().result()
