"""One pass of a system from its start to its end, with the rows that it records."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from evapfmu.coupling.cosim.members import Member, start_member
from evapfmu.coupling.cosim.stepping import Step, Stepper
from evapfmu.coupling.cosim.system import System
from evapfmu.errors import SolverError
from evapfmu.fmi.simulation import Array, Progress


@dataclass
class Pass:
    """The steps that all members have completed."""

    stepper: Stepper
    members: list[Member]
    every: int
    failures: list[str]
    settled: bool = False
    """Whether the connections agreed at the start."""
    rows: list[Array] = field(default_factory=list)
    """Each has the time, and then the recorded values."""
    last: Step | None = None
    steps: int = 0
    rounds: int = 0
    disagreed: int = 0

    def _add(self, step: Step) -> None:
        """The latest row is always there, but stays only if it is one to record and time has moved on."""
        if self.steps % self.every or self.rows[-1][0] == step.end:
            self.rows.pop()
        self.rows.append(np.array([step.end, *self.stepper.row]))
        self.last = step
        self.steps += 1
        self.rounds += step.rounds
        self.disagreed += not step.agreed

    def run(self, progress: Progress | None) -> None:
        stepper, count = self.stepper, self.stepper.clock.count
        self.settled = stepper.initialise()
        self.rows.append(np.array([stepper.clock.start, *stepper.row]))
        for index in range(count):
            self._add(step := stepper.step(index))
            if step.endings:
                break
            if progress and index % 20 == 0:
                progress(index / count)
        stepper.check_unused_outputs(step.end)


@contextmanager
def _running(system: System, backend: str, failures: list[str]) -> Iterator[list[Member]]:
    """Every member is closed, whatever the others do. An error in that is added to `failures`."""
    members: list[Member] = []
    try:
        for fmu in system.fmus.values():
            members.append(start_member(fmu, backend))
        yield members
    finally:
        for member in members:
            try:
                member.close()
            except SolverError as error:
                failures.append(str(error))


def run_pass(system: System, backend: str, every: int, progress: Progress | None) -> Pass:
    """It records one step in `every`. Only a failure before the first row is raised."""
    failures: list[str] = []
    with _running(system, backend, failures) as members:
        done = Pass(Stepper(system, members, system.rounds), members, every, failures)
        try:
            done.run(progress)
        except SolverError as error:
            if not done.rows:
                raise SolverError("\n".join([str(error), *system.warnings])) from None
            failures.append(str(error))
    return done
