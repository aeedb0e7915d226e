"""Whether a log's steady states stand for it, and what to bear in mind about its totals."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from evapfmu.inputs.measurements import Array
from evapfmu.measurements.disturbances import SPARSE
from evapfmu.measurements.steady import State
from evapfmu.measurements.totals import Totals
from evapfmu.physics.constants import DAY, HOUR

MOSTLY_STEADY = 0.75
"""The share of a log of a day or more that its states must cover to stand for it."""
UNEVEN_DAYS = 0.15
"""The share by which the days of one steady state may differ."""
MOST_MISFIT = 0.05
"""The share by which states that cover a whole log may miss its mean flux."""
STANDSTILL = 0.1
"""A day that loses under this share of what the log's better days do is pointed out."""
MOST_SLOW_GAIN = 0.02
"""The share of the total loss that slow rises may take back without a warning."""
MOST_ESTIMATED = 0.2
"""The share of a log whose loss may be estimated without a warning."""


def unexplained(states: Sequence[State]) -> tuple[int, int] | None:
    """The numbers of the first two states that differ in flux although their logged conditions agree."""
    pairs = combinations(enumerate(states, 1), 2)
    return next(((a, b) for (a, one), (b, other) in pairs if one.shares(other.conditions)), None)


def _returns(states: Sequence[State]) -> int:
    """How often the log goes back to a state that it had left."""
    order = sorted((rows[0], number) for number, state in enumerate(states) for rows in state.stretches)
    return sum(one[1] != other[1] for one, other in pairwise(order)) - (len(states) - 1)


def _duration(time: Array, state: State) -> float:
    return float(sum(np.ptp(time[rows]) for rows in state.stretches))


def _settles(time: Array, states: Sequence[State]) -> bool:
    """Whether the longest state comes after all the others, as it does after a warm-up."""
    longest = max(states, key=lambda state: _duration(time, state))
    return all(state is longest or state.rows[-1] < longest.rows[0] for state in states)


def varies(time: Array, states: Sequence[State], fluxes: Sequence[float], totals: Totals) -> bool:
    """Whether the rate drifts or cycles, rather than holding one level after another as in an experiment."""
    shares = [_duration(time, state) / np.ptp(time) for state in states]
    days = [day.evaporated / day.duration for day in totals.whole_days]
    if not states:
        return True
    if unexplained(states) and not (_settles(time, states) and max(shares) >= (MOSTLY_STEADY if days else 0.5)):
        return True
    if not days:
        return False
    # Coarse readings can pass a daily cycle off as straight stretches with jumps between them.
    misfit = abs(np.average(fluxes, weights=shares) - totals.flux.value)
    if misfit > (MOST_MISFIT + 1 - sum(shares)) * abs(totals.flux.value) + totals.flux.uncertainty:
        return True
    one_state_hides_them = len(states) == 1 and np.ptp(days) > UNEVEN_DAYS * abs(np.mean(days))
    return bool(one_state_hides_them or sum(shares) < MOSTLY_STEADY or _returns(states) >= max(len(days) - 1, 1))


def _listed(numbers: Sequence[int]) -> str:
    """Such as 'days 2, 5 to 9'."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) > 1) + 1)
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"day{'s' * (len(numbers) > 1)} {', '.join(texts[:10])}{', ...' * (len(texts) > 10)}"


def _standstill(totals: Totals) -> list[str]:
    losses = np.array([day.evaporated for day in totals.whole_days])
    still = losses < STANDSTILL * np.quantile(losses, 0.8) if len(losses) else np.zeros(0, dtype=bool)
    if not still.any() or still.all():
        return []
    return [
        f"Next to nothing was lost on {_listed((1 + np.flatnonzero(still)).tolist())}. That may be drizzle, a slow "
        "top-up, ice, an empty vessel or a stuck gauge. The mean includes this time, and would be "
        f"{HOUR * losses[~still].mean() / DAY:.3g} kg/(m² h) without it."
    ]


def totals_warnings(totals: Totals) -> list[str]:
    warnings = _standstill(totals)
    if drains := [event for event in totals.events if event.kind == "drain"]:
        warnings.append(
            f"Falls too fast for evaporation: {len(drains)}, the first at {drains[0].start / HOUR:.4g} h. They are "
            "left out as draining. If the gauge is at fault, the rises after them are no refills either."
        )
    if totals.slow_gain > MOST_SLOW_GAIN * totals.evaporated > 0:
        warnings.append(
            f"The readings rose slowly by {totals.slow_gain:.2g} kg/m² in all, which counts as dew. If it was drizzle "
            f"or a top-up, the evaporation is at least {100 * totals.slow_gain / totals.evaporated:.0f} % higher."
        )
    share = sum(day.estimated for day in totals.days) / sum(day.duration for day in totals.days)
    if share > MOST_ESTIMATED:
        warnings.append(f"For {100 * share:.0f} % of the time, gaps and disturbances hide the course of evaporation.")
    return warnings


def totals_notes(totals: Totals, time: Array) -> list[str]:
    notes = {
        "The totals are net of dew and of drizzle that is as slow, and include any leak or splashing.": True,
        "A sudden gain counts as a refill and a gradual or small one as rain, though a cloudburst or a slow hose "
        "would pass for the other. Evaporation meanwhile is taken to be as usual at that hour.": (
            totals.count("refill", "rain")
        ),
        "A swing is a rise and a fast fall that undo each other, as when the gauge is disturbed. It is left out.": (
            totals.count("swing")
        ),
        "Across a gap, the fall of the readings counts, unless it is under half the usual loss. Then the usual loss "
        "counts, and the rest is taken as added water.": totals.count("gap"),
        "The readings are hours apart, so rain or a top-up that is smaller than the loss between two of them lowers "
        "the totals unseen.": np.median(np.diff(time)) >= SPARSE,
    }
    return [note for note, applies in notes.items() if applies]
