"""Starting and stepping the members of a system, with values passing along its connections."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from evapfmu.coupling.cosim.driver import Ending
from evapfmu.coupling.cosim.ends import End
from evapfmu.coupling.cosim.members import Batch, Member
from evapfmu.coupling.cosim.port_values import Watch
from evapfmu.coupling.cosim.series import Series
from evapfmu.coupling.cosim.signals import Exchange
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.wired import SAME_TIME, Wired

MOST_START_ROUNDS = 50


@dataclass(frozen=True)
class Step:
    end: float
    rounds: int
    agreed: bool
    endings: dict[str, Ending]
    """By the name of each member that ended the run."""
    overshot: list[str]
    """Members that could not stop at `end`, whose recorded values are interpolated."""


def _sources_first(members: list[Wired], feeders: dict[str, set[str]], rank: Callable[[Wired], Any]) -> list[Wired]:
    """Each after those that feed it. A loop is entered at its lowest rank, or else in the file's order."""
    waiting, order = list(members), []
    while waiting:
        names = {wired.name for wired in waiting}
        ready = [w for w in waiting if all(w.name in feeders[other] for other in feeders[w.name] & names)]
        unfed = [w for w in waiting if not any(source.owner in names for c in w.feeds for source in c.sources)]
        order.append(unfed[0] if unfed else min(ready, key=rank))
        waiting.remove(order[-1])
    return order


def _giving_rank(wired: Wired) -> tuple[int, ...]:
    """Flows are conserved exactly if their giver steps first, so that the taker needs no forecast of them."""
    return -sum(bool(signal.total) for signal in wired.signals), -sum(bool(signal.flow) for signal in wired.signals)


class Stepper:
    """The members in the order in which they step, and what passes between them."""

    def __init__(self, system: System, members: list[Member], rounds: int) -> None:
        self.system, self.clock, self.rounds = system, system.clock, rounds
        self._listed = [Wired(member, system, is_iterated=rounds > 1) for member in members]
        self.members = _sources_first(self._listed, system.feeders, _giving_rank)
        self.signals = {str(signal.end): signal for wired in self.members for signal in wired.signals}
        known = [source for source in system.sources if isinstance(source, Series)]
        self._series = {str(series): series.curve.means(self.clock.edges).tolist() for series in known}
        self._index = 0
        place = {wired.name: number for number, wired in enumerate(self.members)}
        self.forecasts = {
            wired.name: {
                name
                for name in wired.source_names
                if rounds == 1 and name in self.signals and place[self.signals[name].end.owner] >= place[wired.name]
            }
            for wired in self.members
        }
        """By member: the sources that it needs before they have stepped."""
        self.row = [0.0] * len(system.recorded)
        """The recorded values after the last whole step."""
        ends = [end for end in (*system.sources, *system.recorded) if isinstance(end, End)]
        self._output_watches = {str(end): Watch(end) for end in ends if _has_limits(end)}
        self._recorded_names = [str(end) for end in system.recorded]
        self._unused_warnings: list[str] = []

    def _means(self, wired: Wired) -> list[float]:
        signals, index = self.signals, self._index
        return [signals[name].mean if name in signals else self._series[name][index] for name in wired.source_names]

    def _send(self, wired: Wired, length: float) -> None:
        means = self._means(wired)
        if self.rounds > 1:
            wired.send(means)
            return
        latest, forecasts = list(means), {}
        for place, name in enumerate(wired.source_names):
            if signal := self.signals.get(name):
                latest[place] = signal.value
                if name in self.forecasts[wired.name]:
                    forecasts[place] = signal.forecast(wired.name, length)
        wired.send_once(means, latest, forecasts)

    def _agrees(self) -> bool:
        """Whether every input got what its source gives now, relative to the largest value that it ever gave."""
        return all(
            abs(sent - signal.mean) <= self.system.tolerance * signal.size
            for wired in self.members
            for name, sent in zip(wired.source_names, wired.sent, strict=True)
            if (signal := self.signals.get(name))
        )

    def initialise(self) -> bool:
        """Returns whether the connections settled."""
        start = self.clock.start
        for wired in self._listed:
            member = wired.member
            member.doing = f"could not be initialised at t = {start:.9g} s"
            given = [(end.port, value) for end, value in self.system.values if end.owner == member.name]
            member.set(Batch([port for port, _ in given]), [value for _, value in given])
            member.enter_initialisation(start, self.clock.stop(member.fmu.can_vary_step))
        # Some give outputs only once their start is final, so a loop is entered at another member.
        order = _sources_first(self._listed, self.system.feeders, lambda wired: wired.member.fmu.initialises_once)
        for _ in range(MOST_START_ROUNDS):
            for wired in order:
                wired.send_what_is_known(self._means(wired))
                wired.read_start(is_final=False)
            if self._agrees():
                break
        for wired in order:
            wired.send_what_is_known(self._means(wired))  # some FMUs calculate outputs only as they leave this mode
            wired.member.exit_initialisation()
            wired.read_start(is_final=True)
        self._record(0.0, 0.0)
        self._watch_outputs(start)
        return self._agrees()

    def _advance(self, wired: Wired, time: float, length: float) -> None:
        if wired.ahead:
            wired.member.restore()
        elif self.rounds > 1:
            wired.member.save()
        wired.ahead = 0.0
        if moves := length > SAME_TIME * self.clock.step:
            self._send(wired, length)
        wired.step(time, length if moves else 0.0)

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
        """Gauss-Seidel. If all can roll back, it is repeated until the connections agree or a member ends the run."""
        time, planned, end = self.clock.span(index)
        self._index = index
        for wired in self.members:
            wired.ahead, wired.member.doing = 0.0, f"failed in the step from t = {time:.9g} s"
        rounds, agreed = 0, False
        while rounds < self.rounds and not agreed:
            length = self._round(time, planned)
            rounds += 1
            agreed = self.rounds == 1 or any(wired.ending for wired in self.members) or self._agrees()
        end = end if length == planned else time + length
        reach = length + SAME_TIME * self.clock.step
        self._record(length, reach)
        self._close_accounts(time, length)
        self._watch_outputs(end)
        endings = {w.name: w.ending for w in self._listed if w.ending and w.ahead <= reach}
        return Step(end, rounds, agreed, endings, [w.name for w in self._listed if w.ahead > reach])

    def _record(self, length: float, reach: float) -> None:
        """The values at `length` into the step. Those of a member that is past `reach` are interpolated."""
        row = list(self.row)
        for wired in self.members:
            values = wired.read_finite(wired.recorded)
            for column, port, value in zip(wired.columns, wired.recorded.ports, values, strict=True):
                if wired.ahead <= reach or port.causality == "input":
                    row[column] = value
                elif port.is_continuous:
                    row[column] += (value - row[column]) * length / wired.ahead
        self.row = row

    def _close_accounts(self, time: float, length: float) -> None:
        sent: dict[str, dict[str, float]] = {name: {} for name in self.signals}
        for wired in (wired for wired in self.members if wired.ahead):
            for watch, value in zip(wired.watches, wired.values, strict=True):
                watch.see(value, time)
            for name, value in zip(wired.source_names, wired.sent, strict=True):
                if name in sent:
                    sent[name][wired.name] = value
        for name, signal in self.signals.items():
            signal.close_step(length, sent[name])

    def _watch_outputs(self, time: float) -> None:
        if self._output_watches:
            recorded = dict(zip(self._recorded_names, self.row, strict=True))
            for name, watch in self._output_watches.items():
                watch.see(recorded[name] if name in recorded else self.signals[name].value, time)

    def check_unused_outputs(self, time: float) -> None:
        """NaN in an output that is neither connected nor recorded may be all that shows of a broken member."""
        self._unused_warnings = [
            f"{faults} at t = {time:.9g} s. The run does not use that, but check {wired.name}'s other results."
            for wired in self._listed
            if (faults := wired.outputs_not_finite())
        ]

    @property
    def exchanges(self) -> list[Exchange]:
        return [exchange for signal in self.signals.values() for exchange in signal.exchanges]

    @property
    def warnings(self) -> list[str]:
        watches = [*(watch for wired in self._listed for watch in wired.watches), *self._output_watches.values()]
        forecast = sorted(set().union(*self.forecasts.values()))
        swinging = [name for name in forecast if self.signals[name].swings(self.system.tolerance)]
        swings = f"From step to step, {' and '.join(swinging)} went up and down in turns. The step is too long for "
        return [
            *[f"{swings}this loop, so do not trust its peaks. Use a shorter one."] * bool(swinging),
            *(
                f"{name} was passed on as the change of its total, {signal.total.name}, but does not add up to that. "
                "Check totals and their units, or use a shorter step."
                for name, signal in self.signals.items()
                if signal.total and signal.belies_its_total
            ),
            *(warning for watch in watches for warning in watch.warnings),
            *self._unused_warnings,
        ]


def _has_limits(end: End) -> bool:
    """Inputs are watched as they are set."""
    return end.port.causality != "input" and (end.port.low, end.port.high) != (-math.inf, math.inf)
