"""What a member needs of the library that calls its FMU."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol


class Status(IntEnum):
    """The same in every version of FMI."""

    OK = 0
    WARNING = 1
    DISCARD = 2
    ERROR = 3
    FATAL = 4
    PENDING = 5


@dataclass(frozen=True)
class Experiment:
    start: float
    stop: float
    tolerance: float | None


@dataclass(frozen=True)
class Ending:
    """An FMU's own wish to end the run."""

    time: float | None
    """None if it does not tell."""


class Driver(Protocol):
    """One instance. A call that fails raises an exception, after which only `close` may be called."""

    backend: str

    def get(self, kind: str, references: list[int]) -> Sequence[Any]: ...
    def get_array(self, kind: str, reference: int, size: int) -> Sequence[Any]: ...
    def set(self, kind: str, references: list[int], values: list[Any]) -> None: ...
    def enter_initialisation(self, experiment: Experiment) -> None: ...
    def exit_initialisation(self) -> None: ...
    def step(self, time: float, length: float) -> Ending | None: ...
    def save(self) -> None: ...
    def restore(self) -> None: ...

    def close(self, failure: Exception | None) -> None:
        """Terminate and free, as far as the standard allows after the call that failed, if one did."""
