"""What one variable of an FMU gives to the inputs that it feeds, in each step, and the account of that.

An input is constant in a step, so it should get its source's mean over that step. A member that steps after the source
gets that mean. One that steps before it, in a step that cannot be repeated, gets a forecast.
"""

import math
from dataclasses import dataclass

from evapfmu.coupling.cosim.ends import End
from evapfmu.coupling.cosim.flows import flow_of, total_factor
from evapfmu.coupling.cosim.fmu_file import Fmu

REPAID = 0.5
"""The share of what forecasts of a flow have missed that is made up for in the next step. All at once would ring."""
ZIGZAG = -0.7
"""The correlation of successive changes below which a signal swings from step to step. Noise has -0.5."""
FEWEST_SWINGS = 6
MISMATCH = 0.2
"""The share by which a declared total may differ from the sum of its flow's samples."""


@dataclass(frozen=True)
class Exchange:
    """All of a flow that one member gave in the run, and all of it that another was given."""

    source: str
    to: str
    unit: str
    given: float
    received: float
    from_total: bool
    """Whether `given` is the source's own integral. If not, it is summed from one value in each step."""


def _smaller(first: float, second: float) -> float:
    """Zero if they differ in sign. So a jump or a swing is never extrapolated, and the coupling stays stable."""
    return min(first, second, key=abs) if first * second > 0 else 0.0


class Signal:
    def __init__(self, end: End, fmu: Fmu) -> None:
        self.end, self.flow = end, flow_of(end.port)
        self.total = fmu.port(fmu.totals[end.port.name]) if end.port.name in fmu.totals else None
        self._total_factor = total_factor(end.port, self.total) if self.total else 0.0
        self.value = self.mean = math.nan
        """At the end of the member's latest step, and over that step."""
        self.size = 1e-30
        """The largest that it has been."""
        self._amount = self._first_amount = self._first_value = math.nan
        self._rise = self._earlier_rise = self._trend = 0.0
        self._has_been_negative = False
        self._given = self._sampled = self._gross = 0.0
        self._received: dict[str, float] = {}
        self._change = self._squares = self._products = 0.0
        self._steps = 0

    def begin(self, value: float, amount: float) -> None:
        self.value = self.mean = self._first_value = value
        self._amount = self._first_amount = amount
        self.size = max(self.size, abs(value))

    def between(self, value: float) -> float:
        """The middle of a step, for a member that cannot be stopped there."""
        return (self._first_value + value) / 2 if self.end.port.is_continuous else value

    def see(self, value: float, middle: float, amount: float, length: float) -> None:
        """After its member has stepped by `length`. `amount` is its total, if it has one."""
        self.value, self._amount, self._rise = value, amount, value - middle
        self.mean = middle if self.end.port.is_real else value
        if self.total and length:
            self.mean = (amount - self._first_amount) * self._total_factor / length
        self.size = max(self.size, abs(value))

    def forecast(self, taker: str, length: float) -> float:
        """Its mean over the coming step, with a share of what `taker` is owed if it is a flow."""
        port = self.end.port
        if not port.is_continuous:
            return self.value
        owed = self._given - self._received.get(taker, 0.0) if self.flow else 0.0
        lowest = port.low if self._has_been_negative or self.value < 0 else max(port.low, 0.0)
        expected = self.value + self._trend + REPAID * owed / length
        return min(max(expected, min(lowest, self.value)), max(port.high, self.value))

    def close_step(self, length: float, sent: dict[str, float]) -> None:
        """`sent` is what each member got of it."""
        self._given += self.mean * length
        self._sampled += self.value * length
        self._gross += max(abs(self.value), abs(self.mean)) * length
        for taker, value in sent.items():
            self._received[taker] = self._received.get(taker, 0.0) + value * length
        self._trend, self._earlier_rise = _smaller(self._rise, self._earlier_rise), self._rise
        self._has_been_negative |= self.value < 0
        change = self.value - self._first_value
        self._products += change * self._change
        self._squares += change * change
        self._change, self._steps = change, self._steps + 1
        self._first_value, self._first_amount = self.value, self._amount

    def swings(self, tolerance: float) -> bool:
        """Whether it goes up and down in turns, by more than this share of its size."""
        is_large = math.sqrt(self._squares / max(self._steps, 1)) > tolerance * self.size
        return self._steps >= FEWEST_SWINGS and is_large and self._products < ZIGZAG * self._squares

    @property
    def belies_its_total(self) -> bool:
        return self._steps >= FEWEST_SWINGS and abs(self._given - self._sampled) > MISMATCH * self._gross

    @property
    def exchanges(self) -> list[Exchange]:
        if not self.flow:
            return []
        unit, size = self.flow
        return [
            Exchange(str(self.end), taker, unit, size * self._given, size * received, self.total is not None)
            for taker, received in self._received.items()
        ]
