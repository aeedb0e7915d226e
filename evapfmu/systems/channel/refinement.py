"""Choosing the mesh and the time step for a tolerance, and estimating the error that is left."""

from dataclasses import dataclass

import numpy as np

from evapfmu.fmi.simulation import Progress
from evapfmu.systems.channel.case import Case
from evapfmu.systems.channel.errors import NONE, UNKNOWN, Errors, difference, richardson
from evapfmu.systems.channel.stepping import Pass, march_once

COARSE, FIRST, FINEST = 10, 40, 10_240
MOST_WORK = 1.5e6
"""Segment-steps in one pass, beyond which the mesh is not refined again. The next pass would take some seconds."""
LITTLE_WORK = 6e4
"""Segment-steps in one pass, up to which a finer mesh is run merely as a check."""
START_WORK = 8
"""The steps that finding the first state costs. A steady state has no others."""
FINEST_CHECK = 16
"""How many times finer than the result's mesh its check may be."""
SAFEGUARD = 2e-3
"""The integrator's tolerance under a fixed time step. A step that would be wrong by about 0.3 K is still cut."""
TIGHTEST = 1e-10


@dataclass(frozen=True)
class Refined:
    best: Pass
    in_space: Errors
    in_time: Errors

    @property
    def errors(self) -> Errors:
        return self.in_space + self.in_time


class _Meshes:
    """The marches of one case at one tolerance of the integrator. Each is run once."""

    def __init__(self, case: Case, tolerance: float, profiles: int | None) -> None:
        self.case, self.tolerance, self.profiles = case, tolerance, profiles
        self.step: float = case["time_step"] or 0.0
        self._passes: dict[int, Pass] = {}

    @property
    def can_tighten(self) -> bool:
        return not self.step and self.tolerance >= TIGHTEST

    def tightened(self) -> "_Meshes":
        return _Meshes(self.case, self.tolerance / 10, self.profiles)

    def run(self, segments: int) -> Pass:
        if segments not in self._passes:
            rows = self.profiles or int(np.clip(300_000 // segments, 5, 101))
            self._passes[segments] = march_once(self.case, segments, self.tolerance, self.step, rows)
        return self._passes[segments]

    def work(self, segments: int) -> int:
        return segments * (self.run(segments).record.steps + START_WORK)

    def is_cheap(self, segments: int) -> bool:
        return self.case.shape.traced and self.work(segments) <= LITTLE_WORK

    def space_error(self, segments: int) -> Errors:
        """The difference from the finest mesh that is cheap to run, plus that mesh's own error."""
        if self.case.uniform:
            return NONE
        check = segments
        while check < FIRST or (check < FINEST_CHECK * segments and self.is_cheap(check)):
            check *= 2
        beyond = richardson(self.case, self.run(check // 4), self.run(check // 2), self.run(check))
        return difference(self.case, self.run(segments), self.run(check)) + beyond

    def time_error(self, segments: int) -> Errors:
        """From a march whose steps are at most half as long, which leaves a quarter of the error or less.

        A tighter tolerance alone would change nothing where the recorded rows set the steps.
        """
        case, usual = self.case, self.run(segments)
        if not case["duration"]:
            return NONE
        longest = min(np.diff(case.interval_ends(), prepend=0.0).max(), self.step or np.inf)
        finer = march_once(case, segments, self.tolerance / (8 if self.step else 20), longest / 2)
        return difference(case, usual, finer) * (4 / 3)


def refine(case: Case, profiles: int | None, estimate: bool, progress: Progress | None) -> Refined:
    target, fixed = case["tolerance"], case["segments"] or int(case.uniform)
    meshes = _Meshes(case, SAFEGUARD if case["time_step"] else max(target / 10, 1e-11), profiles)
    if fixed and not estimate:
        return Refined(meshes.run(fixed), UNKNOWN, UNKNOWN)

    # A coarse mesh shows cheaply how tight the steps must be. The last mesh has sharper fronts, and is checked again.
    timed_on = 1 if case.uniform else min(fixed or COARSE, COARSE)
    while (in_time := meshes.time_error(timed_on)).size > target / 3 and meshes.can_tighten:
        meshes = meshes.tightened()

    segments = fixed or FIRST
    while True:
        in_space = meshes.space_error(segments)
        missed = (in_space + in_time).size > target and meshes.work(segments) <= MOST_WORK
        if missed and in_space.size >= in_time.size and not fixed and segments < FINEST:
            segments *= 2
        elif timed_on != segments and not case.uniform:
            in_time, timed_on = meshes.time_error(segments), segments
        elif missed and in_space.size < in_time.size and meshes.can_tighten:
            meshes = meshes.tightened()
            in_time = meshes.time_error(timed_on)
        else:
            return Refined(meshes.run(segments), in_space, in_time)
        if progress and missed:
            progress(float(np.sqrt(target / max((in_space + in_time).size, target))))
