"""An FMU of FMI 2, called through PyFMI."""

import ctypes
import io
import re
import shutil
from collections.abc import Callable, Sequence
from typing import Any

from fmpy.fmi2 import fmi2LastSuccessfulTime, fmi2Terminated

from evapfmu.coupling.cosim.driver import Ending, Experiment, Status
from evapfmu.coupling.cosim.fmu_file import Fmu
from evapfmu.coupling.cosim.member_log import Log

INFO_LEVEL = 4
"""The lowest at which PyFMI passes on why a step was discarded."""
FMU_MESSAGE = re.compile(r"\[FMU status:(\w+)\] ?(.*)", re.DOTALL)


class _LogStream(io.TextIOBase):
    """PyFMI writes each message whole, the FMU's among its own."""

    def __init__(self, log: Log) -> None:
        self.log = log

    def write(self, text: str) -> int:
        if message := FMU_MESSAGE.search(text):
            self.log.add(Status.__members__.get(message[1].upper(), Status.ERROR), message[2])
        return len(text)


class PyfmiDriver:
    """PyFMI's destructor terminates and frees the instance, even if that was done before. So both are left to it."""

    backend = "PyFMI"

    def __init__(self, fmu: Fmu, log: Log) -> None:
        import pyfmi

        self.fmu, self.log = fmu, log
        self.model = self._strict(
            pyfmi.load_fmu, str(fmu.path), kind="CS", log_file_name=_LogStream(log), log_level=INFO_LEVEL
        )
        self._state: Any = None

    def _strict(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """A call in which PyFMI refuses more than FMPy does: a flaw in the XML, or the status Warning."""
        try:
            return function(*arguments, **options)
        except Exception as error:
            if self.log.worst > Status.WARNING:
                raise
            raise RuntimeError(f"{str(error).rstrip('.')}. PyFMI is strict here, so try --backend fmpy.") from None

    def _method(self, verb: str, kind: str) -> Any:
        return getattr(self.model, f"{verb}_{kind.replace('Enumeration', 'Integer').lower()}")

    def get(self, kind: str, references: list[int]) -> Sequence[Any]:
        return self._strict(self._method("get", kind), references)

    def get_array(self, kind: str, reference: int, size: int) -> Sequence[Any]:
        raise NotImplementedError("FMI 2 has no arrays.")

    def set(self, kind: str, references: list[int], values: list[Any]) -> None:
        self._strict(self._method("set", kind), references, values)

    def enter_initialisation(self, experiment: Experiment) -> None:
        if categories := self.fmu.problem_categories:
            self.model.set_debug_logging(False, [])
            self.model.set_debug_logging(True, categories)
            self.model.set_log_level(INFO_LEVEL)
        self.model.setup_experiment(
            tolerance_defined=experiment.tolerance is not None,
            tolerance=experiment.tolerance or 0.0,
            start_time=experiment.start,
            stop_time_defined=True,
            stop_time=experiment.stop,
        )
        self.model.enter_initialization_mode()

    def exit_initialisation(self) -> None:
        self.model.exit_initialization_mode()

    def _has_ended(self) -> bool:
        try:
            return bool(self.model.get_boolean_status(fmi2Terminated))
        except Exception:  # the FMU does not tell, so the discarded step is the failure to report
            return False

    def step(self, time: float, length: float) -> Ending | None:
        status = self.model.do_step(time, length, True)  # its `new_step` is noSetFMUStatePriorToCurrentPoint
        if status == Status.DISCARD and self._has_ended():
            return Ending(self.model.get_real_status(fmi2LastSuccessfulTime))
        if status not in (Status.OK, Status.WARNING):
            label = Status(status).name.lower() if status in tuple(Status) else "unknown"
            raise RuntimeError(f"fmi2DoStep failed with status {status} ({label}).")
        return None

    def save(self) -> None:
        if self._state is not None:
            self.model.free_fmu_state(self._state)
        self._state = self.model.get_fmu_state()

    def restore(self) -> None:
        self.model.set_fmu_state(self._state)

    def close(self, failure: Exception | None) -> None:
        if failure is not None:
            self._abandon()
        del self.model
        if self.log.worst > Status.WARNING:  # PyFMI drops the status of fmi2Terminate, so the log is all that tells
            raise RuntimeError("fmi2Terminate failed.")

    def _abandon(self) -> None:
        """Keep the destructor from ever running, as an instance that has failed must not be terminated."""
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self.model))
        if unpacked := getattr(self.model, "get_unpacked_fmu_path", None):  # older releases lack it
            shutil.rmtree(unpacked(), ignore_errors=True)
