"""An FMU of FMI 1, 2 or 3, called through FMPy: what both interfaces share, and Co-Simulation."""

import contextlib
import ctypes
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import fmpy
from fmpy import fmi1, fmi2, fmi3
from fmpy.logging import addLoggerProxy

from evapfmu.coupling.cosim.driver import Driver, Ending, Experiment, Status
from evapfmu.coupling.cosim.fmu_file import Fmu
from evapfmu.coupling.cosim.member_log import Log

# FMPy sends the logs of all FMUs in a process to the logger that it was given last, even after that FMU is freed.
# So the loggers live as long as the process, and serve whichever member is being called.
LISTENER: ContextVar[Log | None] = ContextVar("listener", default=None)


def _log(*arguments: Any) -> None:
    *_, status, _category, message = arguments
    text = (message or b"").decode(errors="replace")
    if (log := LISTENER.get()) is None:
        print(text)  # someone else's FMU, for which FMPy would do the same
    else:
        log.add(status, text)


_FMI1_CALLBACKS = (
    fmi1.fmi1CallbackLoggerTYPE(_log),
    fmi1.fmi1CallbackAllocateMemoryTYPE(fmpy.calloc),
    fmi1.fmi1CallbackFreeMemoryTYPE(fmpy.free),
)
_FMI2_CALLBACKS = (
    fmi2.fmi2CallbackLoggerTYPE(_log),
    fmi2.fmi2CallbackAllocateMemoryTYPE(fmpy.calloc),
    fmi2.fmi2CallbackFreeMemoryTYPE(fmpy.free),
)


def _formatting(callbacks: ctypes.Structure) -> ctypes.Structure:
    """ctypes cannot take printf's arguments, so FMPy's proxy in C fills them in."""
    addLoggerProxy(ctypes.byref(callbacks))
    return callbacks


def _status(failure: Exception | None) -> int:
    return Status.OK if failure is None else getattr(failure, "status", Status.ERROR)


class FmpyDriver:
    """What the versions share. Steps say that no earlier state will be restored, as only their own start ever is."""

    backend = "FMPy"
    enumeration_type = "Integer"
    fmpy_class: type

    def __init__(self, fmu: Fmu, folder: Path) -> None:
        self.fmu, self.folder = fmu, fmpy.extract(fmu.path, folder)
        self.model: Any = None
        self.is_initialised = False
        self._state: Any = None
        self._instantiate()

    def _instantiate(self) -> None:
        raise NotImplementedError

    def _load(self) -> Any:
        with contextlib.chdir(Path.cwd()):  # FMPy stays in the library's folder if that cannot be loaded
            return self.fmpy_class(
                guid=self.fmu.description.guid,
                modelIdentifier=self.fmu.interface.modelIdentifier,
                unzipDirectory=self.folder,
            )

    def _method(self, verb: str, kind: str) -> Any:
        return getattr(self.model, verb + kind.replace("Enumeration", self.enumeration_type))

    def get(self, kind: str, references: list[int]) -> Sequence[Any]:
        return self._method("get", kind)(references)

    def get_array(self, kind: str, reference: int, size: int) -> Sequence[Any]:
        return self._method("get", kind)([reference], size)

    def set(self, kind: str, references: list[int], values: list[Any]) -> None:
        self._method("set", kind)(references, values)

    def _log_only_problems(self) -> None:
        if categories := self.fmu.problem_categories:
            self.model.setDebugLogging(False, [])
            self.model.setDebugLogging(True, categories)

    def exit_initialisation(self) -> None:
        self.model.exitInitializationMode()
        self.is_initialised = True

    def _state_method(self, verb: str) -> Any:
        return self._method(verb, "FMUstate" if self.fmu.version == 2 else "FMUState")

    def save(self) -> None:
        if self._state is not None:
            self._state_method("free")(self._state)
        self._state = self._state_method("get")()

    def restore(self) -> None:
        self._state_method("set")(self._state)

    def close(self, failure: Exception | None) -> None:
        """After Error an instance may only be freed, and after Fatal or Pending not even that."""
        model, self.model = self.model, None
        try:
            if self.is_initialised and failure is None:
                model.terminate()
        except fmi1.FMICallException as error:
            failure = error
            raise
        finally:
            if model is not None and _status(failure) <= Status.ERROR:
                model.freeInstance()


class Fmi1Driver(FmpyDriver):
    """FMI 1 has no initialisation mode, so entering that is all of its initialisation."""

    fmpy_class = fmi1.FMU1Slave
    _STATUS_FUNCTIONS: tuple[str, ...] = ("InitializeSlave", "DoStep", "GetRealStatus")
    """FMPy would read their status as a string."""

    def _instantiate(self) -> None:
        model = self._load()
        for function in self._STATUS_FUNCTIONS:
            getattr(model.dll, f"{model.modelIdentifier}_fmi{function}").restype = ctypes.c_int
        model.instantiate(functions=_formatting(fmi1.fmi1CallbackFunctions(*_FMI1_CALLBACKS)), loggingOn=True)
        if not model.component:
            raise RuntimeError("fmiInstantiateSlave returned no instance.")
        self.model = model

    def set(self, kind: str, references: list[int], values: list[Any]) -> None:
        for reference, value in zip(references, values, strict=True):  # FMPy cannot set two Booleans at once
            super().set(kind, [reference], [value])

    def _initialise(self, experiment: Experiment) -> None:
        self.model.initialize(experiment.start, experiment.stop)

    def enter_initialisation(self, experiment: Experiment) -> None:
        self._initialise(experiment)
        self.is_initialised = True

    def exit_initialisation(self) -> None:
        pass

    def step(self, time: float, length: float) -> Ending | None:
        try:
            self.model.doStep(time, length)
        except fmi1.FMICallException as error:
            # This version cannot tell the end of a run from a step that failed. Ours discard a step only at the end.
            if error.status == Status.DISCARD and self.fmu.is_ours:
                return Ending(self.model.getRealStatus(fmi1.fmi1LastSuccessfulTime).value)
            raise
        return None


class Fmi2Driver(FmpyDriver):
    fmpy_class = fmi2.FMU2Slave

    def _instantiate(self) -> None:
        model = self._load()
        model.instantiate(callbacks=_formatting(fmi2.fmi2CallbackFunctions(*_FMI2_CALLBACKS)), loggingOn=True)
        self.model = model

    def enter_initialisation(self, experiment: Experiment) -> None:
        self._log_only_problems()
        self.model.setupExperiment(experiment.tolerance, experiment.start, experiment.stop)
        self.model.enterInitializationMode()

    def _inquire(self, method: Any, kind: int) -> Any:
        """None if the FMU does not keep that status."""
        try:
            return method(kind)
        except fmi1.FMICallException as error:
            if error.status != Status.DISCARD:
                raise
            return None

    def step(self, time: float, length: float) -> Ending | None:
        try:
            self.model.doStep(time, length, noSetFMUStatePriorToCurrentPoint=True)
        except fmi1.FMICallException as error:
            if error.status == Status.DISCARD and self._inquire(self.model.getBooleanStatus, fmi2.fmi2Terminated):
                return Ending(self._inquire(self.model.getRealStatus, fmi2.fmi2LastSuccessfulTime))
            raise
        return None


class Fmi3Driver(FmpyDriver):
    enumeration_type = "Int64"
    fmpy_class = fmi3.FMU3Slave

    def _instantiate(self) -> None:
        model = self._load()
        model.instantiate(loggingOn=True, logMessage=_log)
        self.model = model

    def enter_initialisation(self, experiment: Experiment) -> None:
        self._log_only_problems()
        self.model.enterInitializationMode(experiment.tolerance, experiment.start, experiment.stop)

    def step(self, time: float, length: float) -> Ending | None:
        _, has_ended, is_early, reached = self.model.doStep(time, length, noSetFMUStatePriorToCurrentPoint=True)
        if has_ended:
            return Ending(reached)
        if is_early and not reached >= time + length:
            raise RuntimeError(f"fmi3DoStep returned early, at t = {reached:.9g} s, which it was not allowed to.")
        return None


FMPY_DRIVERS: dict[int, Callable[[Fmu, Path], Driver]] = {1: Fmi1Driver, 2: Fmi2Driver, 3: Fmi3Driver}
