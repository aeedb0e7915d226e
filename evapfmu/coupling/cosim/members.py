"""One running FMU in a system. Whatever fails in it becomes an error with its name, the time and its log."""

import math
import tempfile
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from evapfmu.coupling.cosim.driver import Driver, Ending, Experiment, Status
from evapfmu.coupling.cosim.fmpy_driver import FMPY_DRIVERS, LISTENER
from evapfmu.coupling.cosim.fmu_file import Fmu, Port
from evapfmu.coupling.cosim.member_log import Log
from evapfmu.coupling.cosim.pyfmi_driver import PyfmiDriver
from evapfmu.errors import EvapfmuError, InputError, SolverError, suggestion

BACKENDS = ("auto", "fmpy", "pyfmi")


def _negated(port: Port, value: Any) -> Any:
    return not value if port.type == "Boolean" else -value


class Batch:
    """Ports that are read or set together, with one call for each type."""

    def __init__(self, ports: Sequence[Port]) -> None:
        self.ports = ports
        self.negated = [index for index, port in enumerate(ports) if port.negated]
        self.calls: dict[str, tuple[list[int], list[int]]] = {}
        self.arrays: dict[tuple[str, int, int], list[tuple[int, int]]] = {}
        """By an array's type, reference and size: the index here and the position there of each element."""
        for index, port in enumerate(ports):
            if port.place:
                array = (port.type, port.reference, port.place.size)
                self.arrays.setdefault(array, []).append((index, port.place.position))
            else:
                indices, references = self.calls.setdefault(port.type, ([], []))
                indices.append(index)
                references.append(port.reference)


def uses_pyfmi(fmu: Fmu, backend: str) -> bool:
    """With "auto", PyFMI takes the members that it can run, where it is installed. Model Exchange is left to FMPy."""
    if backend not in BACKENDS:
        raise InputError(f"There is no backend '{backend}'.{suggestion(backend, BACKENDS)}")
    if fmu.is_model_exchange:
        return False
    usable = fmu.version == 2 and not fmu.interface.needsExecutionTool and find_spec("pyfmi") is not None
    if backend == "pyfmi" and not usable:
        raise InputError(
            f"PyFMI cannot run {fmu.name}: it must be installed, from conda-forge, and the FMU must be FMI 2 and "
            "need no other tool."
        )
    return usable and backend != "fmpy"


def _fmpy_driver(fmu: Fmu, folder: Path) -> Driver:
    if not fmu.is_model_exchange:
        return FMPY_DRIVERS[fmu.version](fmu, folder)
    from evapfmu.coupling.cosim.model_exchange import SOLVING_DRIVERS  # FMPy has no CVode on some platforms

    return SOLVING_DRIVERS[fmu.version](fmu, folder)


class Member:
    def __init__(self, fmu: Fmu, backend: str) -> None:
        self.fmu, self.name, self.log = fmu, fmu.name, Log()
        self.doing = "could not be loaded"
        """How an error goes on after the member's name."""
        self._failure: Exception | None = None
        self._arrays: dict[tuple[str, int, int], list[Any]] = {}
        """Those of which an element has been set, with all their values."""
        self._backend = backend
        self._folder = tempfile.TemporaryDirectory(prefix="evapfmu-", ignore_cleanup_errors=True)
        try:
            self._driver = self._instantiate()
        except EvapfmuError:
            self._folder.cleanup()
            raise
        self.backend, self._is_open = self._driver.backend, True

    def _instantiate(self) -> Driver:
        if uses_pyfmi(self.fmu, self._backend):
            return self._call(PyfmiDriver, self.fmu, self.log)
        return self._call(_fmpy_driver, self.fmu, Path(tempfile.mkdtemp(dir=self._folder.name)))

    def error(self, reason: str) -> SolverError:
        return SolverError(f"{self.name} {self.doing}: {reason}")

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        self.log.begin_call()
        token = LISTENER.set(self.log)
        try:
            return function(*arguments)
        except Exception as error:
            self._failure = error
            words = self.log.latest_messages
            reason = str(error).rstrip(".") + (f". Its log: {words}" if words else ". It logged no reason.")
            raise self.error(reason) from None
        finally:
            LISTENER.reset(token)

    def get(self, batch: Batch) -> list[float]:
        values = [0.0] * len(batch.ports)
        for kind, (indices, references) in batch.calls.items():
            for index, value in zip(indices, self._call(self._driver.get, kind, references), strict=True):
                values[index] = float(bool(value) if kind == "Boolean" else value)
        for array, elements in batch.arrays.items():
            whole = self._call(self._driver.get_array, *array)
            for index, position in elements:
                values[index] = float(whole[position])
        for index in batch.negated:
            values[index] = float(_negated(batch.ports[index], values[index]))
        return values

    def set(self, batch: Batch, values: Sequence[Any]) -> None:
        values = list(values)
        for index in batch.negated:
            values[index] = _negated(batch.ports[index], values[index])
        for kind, (indices, references) in batch.calls.items():
            self._call(self._driver.set, kind, references, [values[index] for index in indices])
        for array, elements in batch.arrays.items():
            if array not in self._arrays:
                self._arrays[array] = list(self._call(self._driver.get_array, *array))
            for index, position in elements:
                self._arrays[array][position] = values[index]
            kind, reference, _ = array
            self._call(self._driver.set, kind, [reference], self._arrays[array])

    def enter_initialisation(self, start: float, stop: float) -> None:
        self._call(self._driver.enter_initialisation, Experiment(start, stop, self.fmu.defaults.tolerance))

    def exit_initialisation(self) -> None:
        self._call(self._driver.exit_initialisation)

    def step(self, time: float, length: float) -> Ending | None:
        """An ending's time is within the step, if it is known."""
        ending: Ending | None = self._call(self._driver.step, time, length)
        if ending is None:
            return None
        if self.log.worst >= Status.ERROR:
            raise self.error(f"it ended the run with an error. Its log: {self.log.latest_messages}")
        if ending.time is not None and not math.isfinite(ending.time):
            raise self.error(f"it ended the run at a time of {ending.time}.")
        slack = 1e-6 * length
        if ending.time is None or not time - slack <= ending.time <= time + length + slack:
            return Ending(None)
        return ending

    def save(self) -> None:
        self._call(self._driver.save)

    def restore(self) -> None:
        self._call(self._driver.restore)

    def close(self) -> None:
        self.doing = "could not be terminated"
        with self._folder:
            self._close_instance()

    def _close_instance(self) -> None:
        if self._is_open:
            self._is_open = False
            self._call(self._driver.close, self._failure)


class RestartingMember(Member):
    """For an FMU that takes no new start values once its initialisation has begun.

    That is put off until the FMU is first read, and a new instance replaces it if its inputs change before the run.
    """

    def __init__(self, fmu: Fmu, backend: str) -> None:
        super().__init__(fmu, backend)
        self._start: dict[str, tuple[Port, Any]] = {}
        self._is_outdated, self._has_begun, self._is_running = True, False, False

    def _bring_up_to_date(self) -> None:
        if not self._is_outdated:
            return
        if self._has_begun:
            self._close_instance()
            self._driver, self._is_open = self._instantiate(), True
        self._is_outdated, self._has_begun = False, True
        super().set(Batch([port for port, _ in self._start.values()]), [value for _, value in self._start.values()])
        super().enter_initialisation(*self._times)

    def get(self, batch: Batch) -> list[float]:
        if batch.ports:
            self._bring_up_to_date()
        return super().get(batch)

    def set(self, batch: Batch, values: Sequence[Any]) -> None:
        if self._is_running:
            super().set(batch, values)
            return
        given = {port.name: (port, value) for port, value in zip(batch.ports, values, strict=True)}
        self._is_outdated |= any(self._start.get(name) != pair for name, pair in given.items())
        self._start |= given

    def enter_initialisation(self, start: float, stop: float) -> None:
        self._times = start, stop

    def exit_initialisation(self) -> None:
        self._bring_up_to_date()
        self._is_running = True
        super().exit_initialisation()


def start_member(fmu: Fmu, backend: str) -> Member:
    return RestartingMember(fmu, backend) if fmu.initialises_once else Member(fmu, backend)
