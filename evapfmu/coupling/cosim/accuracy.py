"""An estimate of a coupling's error, from a second pass with another step.

It takes the error to fall in proportion to the step, and so is up to three times too large if it falls with the square.
It knows nothing of what both passes miss alike.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from evapfmu.coupling.cosim.flows import is_amount
from evapfmu.coupling.cosim.passes import Pass, run_pass
from evapfmu.coupling.cosim.system import System
from evapfmu.errors import SolverError
from evapfmu.fmi.simulation import Progress

FEWEST_STEPS = 4
LONGEST_DOUBLED = 900.0
"""s. Doubling is cheaper than halving, but a longer step would blur the weather and the opening hours."""
ACCEPTABLE = 1.0
"""Per cent. A larger error is a warning."""
MINOR = 0.05
"""A total counts as at least this share of the largest of its unit, so that one near zero raises no alarm."""


@dataclass(frozen=True)
class Estimate:
    percent: float | None = None
    """The largest error among the totals, or where there are none among the recorded variables."""
    worst: str = ""
    errors: dict[str, dict[str, float]] = field(default_factory=dict)
    """By recorded variable, in its own unit: in the `final` value, and as the root mean square of the rows."""
    why_not: str = ""
    """Why there is no estimate."""


def _total_gaps(system: System, first: Pass, second: Pass) -> dict[str, float]:
    """As shares, for the recorded masses and energies and for the flows that were exchanged."""
    found: dict[str, tuple[str, float, float]] = {}
    table = np.array(first.rows)
    for column, end in enumerate(system.recorded, 1):
        if is_amount(end.port) and end.unit:
            size = np.abs(table[:, column] - table[0, column]).max()
            found[str(end)] = end.unit.name, abs(table[-1, column] - second.rows[-1][column]), size
    for own, other in zip(first.stepper.exchanges, second.stepper.exchanges, strict=False):
        found[f"the total of {own.source}"] = own.unit, abs(own.received - other.received), abs(own.received)
    largest = {unit: max(size for same, _, size in found.values() if same == unit) for unit, _, _ in found.values()}
    return {
        name: error / max(size, MINOR * largest[unit]) for name, (unit, error, size) in found.items() if largest[unit]
    }


def step_ratio(system: System) -> float:
    """Of the second pass's step to the first's."""
    step, is_short_run = system.clock.step, system.clock.count < FEWEST_STEPS
    can_halve = all(fmu.can_halve(step) for fmu in system.fmus.values())
    return 0.5 if can_halve and (step > LONGEST_DOUBLED or is_short_run) else 2.0


def _second_run(system: System) -> str:
    return f"a second run with {'half' if step_ratio(system) < 1 else 'twice'} the step"


def _compared(system: System, first: Pass, second: Pass) -> Estimate:
    ours, theirs, scale = np.array(first.rows), np.array(second.rows), 1 / abs(step_ratio(system) - 1)
    coarse, fine = sorted((ours, theirs), key=len)
    shared = coarse[coarse[:, 0] <= fine[-1, 0]]
    errors, of_ranges = {}, {}
    for column, end in enumerate(system.recorded, 1):
        gaps = np.interp(shared[:, 0], fine[:, 0], fine[:, column]) - shared[:, column]
        rms = float(np.hypot.reduce(np.abs(gaps)) / np.sqrt(len(gaps)))
        errors[str(end)] = {"final": scale * float(abs(ours[-1, column] - theirs[-1, column])), "rms": scale * rms}
        extent = max(np.ptp(ours[:, column]), system.tolerance * np.abs(ours[:, column]).max())
        of_ranges[f"{end}, against its range"] = rms / extent if extent else 0.0
    shares = _total_gaps(system, first, second) or of_ranges
    if not shares:
        return Estimate(why_not="nothing is recorded")
    worst = max(shares, key=shares.__getitem__)
    return Estimate(float(100 * scale * shares[worst]), worst, errors)


def estimate(system: System, backend: str, first: Pass, progress: Progress | None) -> Estimate:
    ratio = step_ratio(system)
    if first.failures:
        return Estimate(why_not="the run failed")
    if first.steps < FEWEST_STEPS and ratio > 1:
        return Estimate(why_not=f"the run has fewer than {FEWEST_STEPS} steps")
    other = replace(system, clock=replace(system.clock, step=ratio * system.clock.step), warnings=[])
    try:
        second = run_pass(other, backend, first.every, progress)
        failures = second.failures
    except SolverError as error:
        failures = [str(error)]
    if failures:
        return Estimate(why_not=f"{_second_run(system)} failed ({failures[0].rstrip('.')})")
    return _compared(system, first, second)


def verdict(system: System, found: Estimate) -> tuple[list[str], list[str]]:
    """A warning or a note."""
    lead = ""
    if system.rounds == 1:
        names = system.cannot_roll_back
        lead = f"As {', '.join(names) + ' cannot roll back' if names else 'iterations is 1'}, no step is repeated. "
    if found.percent is None:
        advice = "Check that a shorter step gives the same result."
        return [f"{lead}The coupling's error is not estimated, as {found.why_not}. {advice}"], []
    size = f"about {found.percent:.2g} %" if found.percent >= 1e-3 else "below 0.001 %"
    line = f"{lead}By {_second_run(system)}, the coupling's largest error is {size}, in {found.worst}."
    return ([f"{line} Use a shorter step."], []) if found.percent > ACCEPTABLE else ([], [line])
