"""Starting and stepping the members of a system, with values passing along its connections."""

import math
from dataclasses import dataclass

from evapfmu.coupling.cosim.driver import Ending
from evapfmu.coupling.cosim.members import Batch, Member
from evapfmu.coupling.cosim.port_values import Watch, why_not_held
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.wiring import Connection, End, Series

MOST_START_ROUNDS = 50
MOST_FAULTS_NAMED = 3
SAME_TIME = 1e-9
"""As a share of the step."""


@dataclass(frozen=True)
class Step:
    end: float
    rounds: int
    agreed: bool
    endings: dict[str, Ending]
    """By the name of each member that ended the run."""
    overshot: list[str]
    """Members that could not stop at `end`, whose recorded values are interpolated."""


class _Wired:
    """A member, with what it takes, gives and records."""

    def __init__(self, member: Member, system: System) -> None:
        self.member = member
        self.feeds = [c for c in system.connections if c.target.owner == member.name]
        self.source_names = [str(c.source) for c in self.feeds]
        self.inputs = Batch([c.target.port for c in self.feeds])
        sources = [c.source for c in system.connections if isinstance(c.source, End) and c.source.owner == member.name]
        self.outputs = Batch(list({end.port.name: end.port for end in sources}.values()))
        self.output_names = [f"{member.name}.{port.name}" for port in self.outputs.ports]
        self.columns = [column for column, end in enumerate(system.recorded) if end.owner == member.name]
        self.recorded = Batch([system.recorded[column].port for column in self.columns])
        self.sent: list[float] = []
        """What the sources gave when its inputs were last set."""
        self.ahead = 0.0
        """How far it is past the start of the present step."""
        self.ending: Ending | None = None

    def _not_finite(self, batch: Batch, values: list[float]) -> str:
        faults = [
            f"{self.member.name}.{port.name} is {'NaN' if math.isnan(value) else 'infinite'}"
            for port, value in zip(batch.ports, values, strict=True)
            if not math.isfinite(value)
        ]
        return ", ".join(faults[:MOST_FAULTS_NAMED])

    def read_finite(self, batch: Batch) -> list[float]:
        values = self.member.get(batch)
        if not all(map(math.isfinite, values)):
            raise self.member.error(f"{self._not_finite(batch, values)}.")
        return values

    def outputs_not_finite(self) -> str:
        outputs = Batch([port for port in self.member.fmu.with_causality("output") if port.is_real and port.is_scalar])
        return self._not_finite(outputs, self.member.get(outputs))

    def as_input(self, connection: Connection, source_value: float) -> float:
        value, port = connection.factor * source_value + connection.offset, connection.target.port
        if port.type in ("Real", "Float64") and math.isfinite(value):
            return value
        if reason := why_not_held(port, value):
            raise self.member.error(f"{connection.source} gives {value:.6g} to {connection.target}, but {reason}.")
        return value if port.is_real else round(value)


def _sources_first(members: list[_Wired]) -> list[_Wired]:
    """A loop is entered at a member of FMI 2 or 3, which can give outputs before its start is final."""
    waiting, order = list(members), []
    while waiting:
        names = {wired.member.name for wired in waiting}
        ready = [wired for wired in waiting if not any(c.source.owner in names for c in wired.feeds)]
        order.append(ready[0] if ready else min(waiting, key=lambda wired: wired.member.fmu.version == 1))
        waiting.remove(order[-1])
    return order


class Stepper:
    """The members, and the latest value of every output that feeds an input."""

    def __init__(self, system: System, members: list[Member], rounds: int) -> None:
        self.system, self.rounds = system, rounds
        self.members = [_Wired(member, system) for member in members]
        sources = {str(c.source): c.source for c in system.connections}
        self.series = {name: system.source_series(s).tolist() for name, s in sources.items() if isinstance(s, Series)}
        self.latest: dict[str, float] = {}
        self.sizes = dict.fromkeys(sources, 1e-30)
        self.row = [0.0] * len(system.recorded)
        """The recorded values after the last whole step."""
        ends = [end for end in (*sources.values(), *system.recorded) if isinstance(end, End)]
        self._input_watches = [[Watch(c.target) for c in wired.feeds] for wired in self.members]
        self._output_watches = {str(end): Watch(end) for end in ends if _has_limits(end)}
        self._recorded_names = [str(end) for end in system.recorded]
        self._unused_warnings: list[str] = []

    def _take_series(self, index: int) -> None:
        self.latest |= {name: values[index] for name, values in self.series.items()}

    def _keep(self, name: str, value: float) -> None:
        self.latest[name] = value
        self.sizes[name] = max(self.sizes[name], abs(value))

    def _send(self, wired: _Wired) -> None:
        wired.sent = [self.latest[name] for name in wired.source_names]
        wired.member.set(wired.inputs, list(map(wired.as_input, wired.feeds, wired.sent)))

    def _fetch(self, wired: _Wired) -> None:
        for name, value in zip(wired.output_names, wired.read_finite(wired.outputs), strict=True):
            self._keep(name, value)

    def _send_what_is_known(self, wired: _Wired) -> None:
        wired.sent = [self.latest.get(name, math.nan) for name in wired.source_names]
        known = [(c, value) for c, value in zip(wired.feeds, wired.sent, strict=True) if not math.isnan(value)]
        wired.member.set(Batch([c.target.port for c, _ in known]), [wired.as_input(*pair) for pair in known])

    def _exchange_what_is_known(self, wired: _Wired) -> None:
        """An output may be NaN until the FMU has all its inputs. It is then not passed on."""
        self._send_what_is_known(wired)
        for name, value in zip(wired.output_names, wired.member.get(wired.outputs), strict=True):
            if math.isfinite(value):
                self._keep(name, value)

    def _agrees(self) -> bool:
        """Whether every input got what its source gives now, relative to the largest value that it ever gave."""
        tolerance = self.system.numbers["tolerance"]
        return all(
            abs(sent - self.latest.get(name, math.nan)) <= tolerance * self.sizes[name]
            for wired in self.members
            for name, sent in zip(wired.source_names, wired.sent, strict=True)
        )

    def initialise(self) -> bool:
        """Returns whether the connections settled."""
        self._take_series(0)
        for wired in self.members:
            member = wired.member
            member.doing = "could not be initialised at t = 0 s"
            given = [(end.port, value) for end, value in self.system.values if end.owner == member.name]
            member.set(Batch([port for port, _ in given]), [value for _, value in given])
            member.enter_initialisation(self.system.stop_time(member.fmu))
        order = _sources_first(self.members)
        for _ in range(MOST_START_ROUNDS):
            for wired in order:
                self._exchange_what_is_known(wired)
            if self._agrees():
                break
        for wired in order:
            self._send_what_is_known(wired)  # some FMUs calculate their outputs only as they leave initialisation
            wired.member.exit_initialisation()
            self._fetch(wired)
        self._record(0.0, 0.0)
        self._watch_outputs(0.0)
        return self._agrees()

    def _advance(self, wired: _Wired, time: float, length: float) -> None:
        member, step = wired.member, self.system.step
        if wired.ahead:
            member.restore()
        elif self.rounds > 1:
            member.save()
        wired.ahead = 0.0
        if length > SAME_TIME * step:
            self._send(wired)
            wired.ahead = length if member.fmu.can_vary_step else step
            wired.ending = member.step(time, wired.ahead)
            if wired.ending and wired.ending.time is not None:
                reached = wired.ending.time - time
                wired.ahead = min(reached, wired.ahead) if reached > SAME_TIME * step else 0.0
        self._fetch(wired)

    def _round(self, time: float, length: float) -> float:
        """Step each member once, and return the length up to where any ended the run."""
        for wired in self.members:
            self._advance(wired, time, length)
            if wired.ending:
                length = min(length, wired.ahead)
        for wired in self.members:
            if self.rounds > 1 and wired.ahead > length and not wired.ending and wired.member.fmu.can_vary_step:
                self._advance(wired, time, length)
                if wired.ending:
                    length = min(length, wired.ahead)
        return length

    def step(self, index: int) -> Step:
        """Gauss-Seidel, repeated from saved states until the connections agree or a member ends the run."""
        time, planned, end = self.system.span(index)
        self._take_series(index)
        for wired in self.members:
            wired.ahead, wired.member.doing = 0.0, f"failed in the step from t = {time:.9g} s"
        rounds, agreed = 0, False
        while rounds < self.rounds and not agreed:
            length = self._round(time, planned)
            rounds, agreed = rounds + 1, any(wired.ending for wired in self.members) or self._agrees()
        end = end if length == planned else time + length
        reach = length + SAME_TIME * self.system.step
        self._record(length, reach)
        self._watch_inputs(time)
        self._watch_outputs(end)
        endings = {w.member.name: w.ending for w in self.members if w.ending and w.ahead <= reach}
        return Step(end, rounds, agreed, endings, [w.member.name for w in self.members if w.ahead > reach])

    def _record(self, length: float, reach: float) -> None:
        """The values at `length` into the step. Those of a member that is past `reach` are interpolated."""
        row = list(self.row)
        for wired in self.members:
            values = wired.read_finite(wired.recorded)
            for column, port, value in zip(wired.columns, wired.recorded.ports, values, strict=True):
                if wired.ahead <= reach or port.causality == "input":
                    row[column] = value
                elif port.is_real and port.variability == "continuous":
                    row[column] += (value - row[column]) * length / wired.ahead
        self.row = row

    def _watch_inputs(self, time: float) -> None:
        for wired, watches in zip(self.members, self._input_watches, strict=True):
            for connection, watch, sent in zip(wired.feeds, watches, wired.sent, strict=True):
                if wired.ahead:
                    watch.see(connection.factor * sent + connection.offset, time)

    def _watch_outputs(self, time: float) -> None:
        if self._output_watches:
            values = self.latest | dict(zip(self._recorded_names, self.row, strict=True))
            for name, watch in self._output_watches.items():
                watch.see(values[name], time)

    def check_unused_outputs(self, time: float) -> None:
        """NaN in an output that is neither connected nor recorded may be all that shows of a broken member."""
        self._unused_warnings = [
            f"{faults} at t = {time:.9g} s. The run does not use that, but check {wired.member.name}'s other results."
            for wired in self.members
            if (faults := wired.outputs_not_finite())
        ]

    @property
    def warnings(self) -> list[str]:
        watches = [*(watch for watches in self._input_watches for watch in watches), *self._output_watches.values()]
        return [warning for watch in watches for warning in watch.warnings] + self._unused_warnings


def _has_limits(end: End) -> bool:
    """Inputs are watched as they are set."""
    return end.port.causality != "input" and (end.port.low, end.port.high) != (-math.inf, math.inf)
