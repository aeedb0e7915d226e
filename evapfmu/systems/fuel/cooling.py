"""When a spent-fuel pool lost its cooling, which is what a safety analysis counts its times from."""

import numpy as np

from evapfmu.fmi.simulation import Record


def losses_of_cooling(record: Record) -> list[float]:
    """s at which cooling stopped, by an event or for want of suction. The first is 0 if it was off at the start."""
    works = record["cooling_works"] >= 0.5
    last_rows = np.flatnonzero(works[:-1] & ~works[1:])
    times = record.time[last_rows] + np.diff(record["cooled_time"])[last_rows]
    return [0.0] * (not works[0]) + np.round(times, 3).tolist()


def deciding_loss(record: Record) -> float | None:
    """The last loss before the pool boils, or failing that nearly boils, is uncovered or is at its hottest.

    If there was none by then, it is the first one after.
    """
    reached = (record.final(f"time_to_{mark}") for mark in ("boil", "near_boiling", "uncover"))
    worst = next((time for time in reached if time >= 0), record.time[record["water_temperature"].argmax()])
    losses = losses_of_cooling(record)
    return max((time for time in losses if time <= worst), default=losses[0] if losses else None)
