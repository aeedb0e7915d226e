"""A member of a running system, with what it takes, gives and records."""

import math
from collections.abc import Sequence

from evapfmu.coupling.cosim.driver import Ending
from evapfmu.coupling.cosim.ends import End
from evapfmu.coupling.cosim.members import Batch, Member
from evapfmu.coupling.cosim.port_values import Watch, why_not_held, without_noise
from evapfmu.coupling.cosim.signals import Signal
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.wiring import Connection

MOST_FAULTS_NAMED = 3
SAME_TIME = 1e-9
"""As a share of the step."""


class Wired:
    def __init__(self, member: Member, system: System, *, is_iterated: bool) -> None:
        self.member, self.name, self.clock, self._is_iterated = member, member.name, system.clock, is_iterated
        self.feeds = [c for c in system.connections if c.target.owner == member.name]
        self.watches = [Watch(c.target) for c in self.feeds]
        self.source_names = list(dict.fromkeys(str(source) for c in self.feeds for source in c.sources))
        self._source_places = [[self.source_names.index(str(source)) for source in c.sources] for c in self.feeds]
        self._inputs = Batch([c.target.port for c in self.feeds])
        self._strict_inputs = [
            (index, c.target.port)
            for index, c in enumerate(self.feeds)
            if member.fmu.is_ours and any(isinstance(source, End) for source in c.sources)
        ]
        """Our own FMUs refuse a value past a limit, be it only by another solver's noise."""
        ends = {str(end): end for end in system.sources if isinstance(end, End) and end.owner == member.name}
        self.signals = [Signal(end, member.fmu) for end in ends.values()]
        ports = [signal.end.port for signal in self.signals]
        self._outputs = Batch(ports + [signal.total for signal in self.signals if signal.total])
        needs_middle = not is_iterated and any(each.end.port.is_real and not each.total for each in self.signals)
        self._stops_halfway = needs_middle and member.fmu.can_halve(system.clock.step)
        self.columns = [column for column, end in enumerate(system.recorded) if end.owner == member.name]
        self.recorded = Batch([system.recorded[column].port for column in self.columns])
        self.sent: list[float] = []
        """What each source gave when its inputs were last set."""
        self.values: list[float] = []
        """What each input got from that."""
        self.ahead = 0.0
        """How far it is past the start of the present step."""
        self.ending: Ending | None = None

    def _not_finite(self, batch: Batch, values: list[float]) -> str:
        faults = [
            f"{self.name}.{port.name} is {'NaN' if math.isnan(value) else 'infinite'}"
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

    def _as_input(self, connection: Connection, value: float) -> float:
        port = connection.target.port
        if port.type in ("Real", "Float64") and math.isfinite(value):
            return value
        if reason := why_not_held(port, value):
            raise self.member.error(f"{connection.origin} gives {value:.6g} to {connection.target}, but {reason}.")
        return value if port.is_real else round(value)

    def _values(self, given: Sequence[float]) -> list[float]:
        pairs = zip(self.feeds, self._source_places, strict=True)
        values = [connection.value([given[place] for place in places]) for connection, places in pairs]
        for index, port in self._strict_inputs:
            values[index] = without_noise(port, values[index])
        return values

    def _set_inputs(self) -> None:
        self.member.set(self._inputs, list(map(self._as_input, self.feeds, self.values)))

    def send(self, given: list[float]) -> None:
        self.sent, self.values = given, self._values(given)
        self._set_inputs()

    def send_once(self, means: list[float], latest: list[float], forecasts: dict[int, float]) -> None:
        """For a step that is not repeated. The lists go by `source_names`, and so do the keys of `forecasts`.

        A forecast that would take an input past its limits is dropped. An input for whole numbers takes no mean.
        """
        self.sent = [forecasts.get(place, mean) for place, mean in enumerate(means)]
        self.values = self._values(self.sent)
        beyond = [
            place
            for c, places, value in zip(self.feeds, self._source_places, self.values, strict=True)
            if not c.target.port.low <= value <= c.target.port.high
            for place in forecasts.keys() & places
        ]
        for place in beyond:
            self.sent[place] = latest[place]
        self.values = self._values(self.sent) if beyond else self.values
        for index, (connection, places) in enumerate(zip(self.feeds, self._source_places, strict=True)):
            if not connection.target.port.is_real:
                self.values[index] = connection.value([latest[place] for place in places])
        self._set_inputs()

    def send_what_is_known(self, given: list[float]) -> None:
        self.sent, self.values = given, self._values(given)
        known = [(c, value) for c, value in zip(self.feeds, self.values, strict=True) if not math.isnan(value)]
        self.member.set(Batch([c.target.port for c, _ in known]), [self._as_input(*pair) for pair in known])

    def _with_totals(self, values: list[float]) -> list[tuple[Signal, float, float]]:
        totals = iter(values[len(self.signals) :])
        pairs = zip(self.signals, values, strict=False)
        return [(signal, value, next(totals) if signal.total else 0.0) for signal, value in pairs]

    def read_start(self, *, is_final: bool) -> None:
        """An output may be NaN until the FMU has all its inputs. It is then not passed on."""
        values = self.read_finite(self._outputs) if is_final else self.member.get(self._outputs)
        for signal, value, amount in self._with_totals(values):
            if math.isfinite(value):
                signal.begin(value, amount)

    def _pieces(self, time: float, length: float) -> list[float]:
        clock = self.clock
        if not self.member.fmu.can_vary_step:
            return clock.fixed_steps(length)
        if self._stops_halfway and length == clock.step:
            return [length / 2, (time + length) - (time + length / 2)]
        return [length]

    def step(self, time: float, length: float) -> None:
        """From the start of the present step, with the inputs that were sent."""
        pieces, middles, since = self._pieces(time, length) if length else [], None, time
        for number, piece in enumerate(pieces, 1):
            self.ending = self.member.step(since, piece)
            since, self.ahead = since + piece, self.ahead + piece
            if self.ending:
                reached = self.ahead if self.ending.time is None else min(self.ending.time - time, self.ahead)
                self.ahead, middles = reached if reached > SAME_TIME * self.clock.step else 0.0, None
                break
            if number == 1 and len(pieces) == 2:
                middles = self.read_finite(self._outputs)
        if middles is not None and self.member.fmu.can_vary_step:
            self.ahead = length
        for index, (signal, value, amount) in enumerate(self._with_totals(self.read_finite(self._outputs))):
            middle = value if self._is_iterated else middles[index] if middles else signal.between(value)
            signal.see(value, middle, amount, self.ahead)
