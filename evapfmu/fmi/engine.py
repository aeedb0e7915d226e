"""One engine of the C runtime, called through `runtime/table.c`."""

import ctypes
import time
import weakref
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapfmu.equations.component import Call
from evapfmu.errors import InputError, SolverError
from evapfmu.fmi.compiled import Compiled

Array = NDArray[np.float64]
Counts = NDArray[np.uintp]

_CALLBACK_TYPE = ctypes.CFUNCTYPE(None, ctypes.POINTER(ctypes.c_double), ctypes.POINTER(ctypes.c_double), ctypes.c_int)


@cache
def _load(path: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(path))
    pointer, real, failure = ctypes.c_void_p, ctypes.c_double, ctypes.c_char_p
    signatures: dict[str, tuple[Any, list[Any]]] = {
        "new": (pointer, [pointer, ctypes.c_size_t]),
        "free": (None, [pointer]),
        "stopped": (ctypes.c_int, [pointer]),
        "steps": (real, [pointer]),
        "memory_size": (ctypes.c_size_t, [pointer]),
        "save": (None, [pointer] * 2),
        "resume": (None, [pointer] * 3),
        "start": (failure, [pointer, pointer, real, real, real, pointer]),
        "record": (failure, [pointer] * 3),
        "march": (failure, [pointer] * 8),
    }
    for name, (result, arguments) in signatures.items():
        function = getattr(library, f"evapfmu_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def counts(**wanted: int) -> Counts:
    """How many variables to read from each of the engine's groups."""
    groups = ("time", "parameters", "inputs", "states", "rates", "outputs", "marks", "indicators", "warnings")
    return np.array([wanted.get(group, 0) for group in groups], dtype=np.uintp)


class _PythonFunction:
    """Evaluates a function that could not be traced when the engine calls back, with gradients by differences."""

    def __init__(self, call: Call) -> None:
        self.call = call
        self.error: BaseException | None = None
        self.callback = _CALLBACK_TYPE(self._evaluate)

    def _evaluate(self, inputs: Any, outputs: Any, with_gradient: int) -> None:
        arguments = inputs[: self.call.arguments.numel()]
        count = self.call.results.numel()
        try:
            if self.error is not None:
                raise self.error
            results = np.array(self.call.function(*arguments), dtype=float)
            values = list(results)
            for index, argument in enumerate(arguments if with_gradient else ()):
                nudge = 1e-8 * max(abs(argument), 1.0)
                moved = [*arguments[:index], argument + nudge, *arguments[index + 1 :]]
                values += list((np.array(self.call.function(*moved), dtype=float) - results) / nudge)
        except BaseException as error:  # it cannot pass through C, so it is kept until the engine gives up
            self.error = error
            values = [np.nan] * count
        for index, value in enumerate(values):
            outputs[index] = value


class Engine:
    """Before each piece of work it moves to the library that `Compiled` then offers, with all that it remembers."""

    def __init__(self, compiled: Compiled, segments: int) -> None:
        self._compiled, self._model, self._segments = compiled, compiled.model, segments
        call = compiled.component.segments.call
        self._python_function = _PythonFunction(call) if call and not call.traced else None
        self._callback = self._python_function and self._python_function.callback
        self._open(compiled.library())

    def _open(self, path: Path) -> None:
        self._path, self._library = path, _load(path)
        self._pointer = self._library.evapfmu_new(ctypes.byref(self._model), self._segments)
        if not self._pointer:
            raise SolverError(f"There is not enough memory for {self._segments} segments.")
        self._free = weakref.finalize(self, self._library.evapfmu_free, self._pointer)

    def _move_to(self, path: Path) -> None:
        memory = ctypes.create_string_buffer(self._library.evapfmu_memory_size(self._pointer))
        self._library.evapfmu_save(self._pointer, memory)
        self._free()
        self._open(path)
        self._library.evapfmu_resume(self._pointer, memory, self._callback)

    def _work(self, function: str, *arguments: Any) -> None:
        """Call a function that can fail. Arrays are passed by their addresses."""
        addresses = (each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments)
        began = time.perf_counter()
        failure = getattr(self._library, function)(self._pointer, *addresses)
        if not self._python_function:  # or the time is Python's, and compiling would not shorten it
            self._compiled.worked_for += time.perf_counter() - began
        elif self._python_function.error:
            raise self._python_function.error
        if failure:
            message, requirements = failure.decode(), self._compiled.component.requirements
            refused = "outside the possible" in message or message in (each.message for each in requirements)
            raise (InputError if refused else SolverError)(message)

    def start(self, values: Array, time: float, tolerance: float, longest_step: float) -> None:
        """`values` are the parameters followed by the inputs."""
        self._work("evapfmu_start", values, time, tolerance, longest_step, self._callback)

    def read(self, wanted: Counts) -> Array:
        row = np.empty(int(wanted.sum()))
        self._work("evapfmu_record", wanted, row)
        return row

    def march(self, ends: Array, first: Array, last: Array | None, picks: NDArray[np.uint8], wanted: Counts) -> Array:
        """A row of results for each picked interval, and for a stop."""
        if (path := self._compiled.library()) != self._path:
            self._move_to(path)
        results, rows = np.empty((np.count_nonzero(picks) + 1, int(wanted.sum()))), ctypes.c_size_t(len(ends))
        self._work("evapfmu_march", ctypes.byref(rows), ends, first, last, picks, wanted, results)
        return results[: rows.value]

    @property
    def stopped(self) -> bool:
        return bool(self._library.evapfmu_stopped(self._pointer))

    @property
    def steps(self) -> int:
        return int(self._library.evapfmu_steps(self._pointer))
