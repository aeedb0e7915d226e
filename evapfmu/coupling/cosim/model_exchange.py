"""A Model Exchange FMU of FMI 1, 2 or 3 with a solver around it, so that it steps as a Co-Simulation FMU does."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fmpy import fmi1, fmi2, fmi3

from evapfmu.coupling.cosim.cvode import Cvode
from evapfmu.coupling.cosim.driver import Driver, Ending, Experiment
from evapfmu.coupling.cosim.fmpy_driver import Fmi1Driver, Fmi2Driver, Fmi3Driver, FmpyDriver
from evapfmu.coupling.cosim.fmu_file import Fmu

TOLERANCE = 1e-6
"""For an FMU that asks for none."""
MOST_UPDATES = 1000
"""Of the discrete states, in one event."""
MOST_SOLVER_STEPS, LEAST_PROGRESS = 100_000, 1e-2
"""A model is stuck if so many steps of the solver cover less than this share of one step of ours."""
ROUNDING = 1e-14
"""Times that differ by less than this share are the same to CVode."""


class _Solving(FmpyDriver):
    """A change of inputs is an event, after which the solver starts afresh."""

    backend = "FMPy with CVode"
    _SOLVER_METHODS: tuple[str, str]
    _UPDATE_METHOD: str

    def __init__(self, fmu: Fmu, folder: Path) -> None:
        super().__init__(fmu, folder)
        self._solver: Cvode | None = None
        self._inputs: dict[tuple[str, tuple[int, ...]], list[Any]] = {}
        self._is_in_event, self._has_ended = True, False
        self._next_event = math.inf

    def _update_discrete_states(self) -> tuple[bool, bool, float]:
        """Returns whether another update is needed, whether the run ends, and the time of the next event."""
        is_unsettled, has_ended, _, _, is_timed, time = getattr(self.model, self._UPDATE_METHOD)()
        return is_unsettled, has_ended, time if is_timed else math.inf

    def _enter_event_mode(self) -> None:
        self.model.enterEventMode()

    def _leave_event_mode(self) -> None:
        self.model.enterContinuousTimeMode()

    def _complete_step(self) -> tuple[bool, bool]:
        """Returns whether there is an event, and whether the run ends."""
        return self.model.completedIntegratorStep()

    def enter_initialisation(self, experiment: Experiment) -> None:
        self._time, self._tolerance = experiment.start, experiment.tolerance or TOLERANCE
        super().enter_initialisation(replace(experiment, tolerance=self._tolerance))  # type: ignore[misc]

    def exit_initialisation(self) -> None:
        super().exit_initialisation()
        self._settle()
        description = self.fmu.description
        sizes = description.numberOfContinuousStates, description.numberOfEventIndicators
        self._solver = Cvode(self.model, self._SOLVER_METHODS, sizes, self._time, self._tolerance)

    def set(self, kind: str, references: list[int], values: list[Any]) -> None:
        if self._solver:
            if self._has_ended or self._inputs.get(key := (kind, tuple(references))) == values:
                return
            self._inputs[key] = list(values)
            self._begin_event()
        super().set(kind, references, values)

    def _begin_event(self) -> None:
        if not self._is_in_event:
            self._enter_event_mode()
            self._is_in_event = True

    def _settle(self) -> None:
        """Bring an event to its end."""
        for _ in range(MOST_UPDATES):
            is_unsettled, self._has_ended, self._next_event = self._update_discrete_states()
            if self._has_ended:
                return
            if not is_unsettled:
                self._leave_event_mode()
                self._is_in_event = False
                return
        raise RuntimeError(f"its discrete states did not settle in {MOST_UPDATES} updates.")

    def _advance(self, solver: Cvode, time: float, end: float) -> float:
        """One step of the solver, with any event at its end. Returns that end."""
        is_due = self._next_event <= end + ROUNDING * abs(end)
        stop, has_crossed = max(self._next_event, time) if is_due else end, False
        if stop - time > ROUNDING * abs(stop):
            time, has_crossed = solver.advance(time, stop)
        else:
            self.model.setTime(time := stop)
        asks_for_event, self._has_ended = self._complete_step()
        if not self._has_ended and (has_crossed or asks_for_event or time >= self._next_event):
            self._begin_event()
            self._settle_and_restart(solver, time)
        return time

    def _settle_and_restart(self, solver: Cvode, time: float) -> None:
        self._settle()
        if not self._has_ended:
            solver.reset(time)

    def step(self, time: float, length: float) -> Ending | None:
        solver, end = self._solver, time + length
        assert solver, "it is initialised"
        time = max(time, self._time)  # an event may have taken it further by a rounding error
        if self._is_in_event and not self._has_ended:
            self._settle_and_restart(solver, time)
        count, mark = 0, time
        while time < end and not self._has_ended:
            time, count = self._advance(solver, time, end), count + 1
            if count % MOST_SOLVER_STEPS == 0:
                if time - mark < LEAST_PROGRESS * length:
                    raise RuntimeError(f"the solver is stuck at t = {time:.9g} s, as if a switch in it chattered.")
                mark = time
        self._time = time
        return Ending(time) if self._has_ended else None


class Fmi1Solving(_Solving, Fmi1Driver):
    """This version has no modes, and its initialisation is its first event."""

    fmpy_class = fmi1.FMU1Model
    _STATUS_FUNCTIONS = ()
    _SOLVER_METHODS = ("getDerivatives", "getNominalContinuousStates")
    _first_event: tuple[Any, ...] | None = None

    def _initialise(self, experiment: Experiment) -> None:
        self.model.setTime(experiment.start)
        self._first_event = self.model.initialize(fmi1.fmi1True, experiment.tolerance)

    def _update_discrete_states(self) -> tuple[bool, bool, float]:
        first, self._first_event = self._first_event, None
        has_converged, _, _, has_ended, is_timed, time = first or self.model.eventUpdate()
        return not (first or has_converged), has_ended, time if is_timed else math.inf

    def _enter_event_mode(self) -> None:
        pass

    def _leave_event_mode(self) -> None:
        pass

    def _complete_step(self) -> tuple[bool, bool]:
        return self.model.completedIntegratorStep(), False


class Fmi2Solving(_Solving, Fmi2Driver):
    fmpy_class = fmi2.FMU2Model
    _SOLVER_METHODS = ("getDerivatives", "getNominalsOfContinuousStates")
    _UPDATE_METHOD = "newDiscreteStates"


class Fmi3Solving(_Solving, Fmi3Driver):
    fmpy_class = fmi3.FMU3Model
    _SOLVER_METHODS = ("getContinuousStateDerivatives", "getNominalsOfContinuousStates")
    _UPDATE_METHOD = "updateDiscreteStates"


SOLVING_DRIVERS: dict[int, Callable[[Fmu, Path], Driver]] = {1: Fmi1Solving, 2: Fmi2Solving, 3: Fmi3Solving}
