"""A system of FMUs that is ready to run."""

from dataclasses import dataclass, field
from typing import Any

from evapfmu.coupling.cosim.clock import Clock, Start
from evapfmu.coupling.cosim.ends import End, Source
from evapfmu.coupling.cosim.fmu_file import Fmu
from evapfmu.coupling.cosim.wiring import Connection
from evapfmu.inputs.understood import FileReading


@dataclass
class System:
    title: str
    clock: Clock
    start: Start | None
    """None if it starts at time 0, with the first row of the weather."""
    tolerance: float
    iterations: int
    check: bool | None
    """Whether to estimate the coupling's error by a second run. None to do so if a loop cannot be iterated."""
    fmus: dict[str, Fmu]
    values: list[tuple[End, Any]] = field(default_factory=list)
    connections: list[Connection] = field(default_factory=list)
    recorded: list[End] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    readings: list[FileReading] = field(default_factory=list)
    """Of the files behind the sources that are connected."""

    @property
    def sources(self) -> list[Source]:
        return list({str(source): source for c in self.connections for source in c.sources}.values())

    @property
    def feeders(self) -> dict[str, set[str]]:
        """By member: those that feed it, directly or through others."""
        feeders: dict[str, set[str]] = {name: set() for name in self.fmus}
        for connection in self.connections:
            feeders[connection.target.owner] |= {source.owner for source in connection.sources} & self.fmus.keys()
        for between in self.fmus:
            for own in feeders.values():
                own |= feeders[between] if between in own else set()
        return feeders

    @property
    def has_loop(self) -> bool:
        return any(name in own for name, own in self.feeders.items())

    @property
    def cannot_roll_back(self) -> list[str]:
        return [name for name, fmu in self.fmus.items() if not fmu.can_roll_back]

    @property
    def rounds(self) -> int:
        """How often a step may be run."""
        return 1 if self.cannot_roll_back else self.iterations
