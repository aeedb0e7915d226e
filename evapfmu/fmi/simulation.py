"""Running a component through a table of inputs, in this process."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evapfmu.display import Brief, Shown
from evapfmu.equations.component import BALANCE_OF, Balance, Component
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.engine import Engine, counts
from evapfmu.fmi.recording import Recording

Array = NDArray[np.float64]
Inputs = Mapping[str, ArrayLike]
"""By FMU name: a number, a value for each interval, or for a segment input an array of intervals by segments."""
Ramps = Callable[[Array, Literal["left", "right"]], Mapping[str, Array]]
"""Gives the inputs by FMU name just before, or just after, each of some times."""
Progress = Callable[[float], None]
MOST_ROWS = 2_000_000
"""That a user may ask a run to record."""
ROWS_AT_ONCE = 1000
LARGEST_RESIDUAL = 1e-6


def _pieces(rows: int, progress: Progress | None) -> Iterator[slice]:
    """Only between calls to the engine can Ctrl-C and progress get through."""
    for first in range(0, rows, ROWS_AT_ONCE):
        yield slice(first, first + ROWS_AT_ONCE)
        if progress:
            progress(min((first + ROWS_AT_ONCE) / rows, 1.0))


def row_times(duration: float, step: float) -> Array:
    """Each whole step after 0, and the end, with no sliver of a step from rounding."""
    return np.append(step * np.arange(1, np.ceil(duration / step - 1e-9)), duration)


def open_balance(balance: str, residual: float) -> list[str]:
    """A warning if the residual is more than rounding can explain."""
    return [
        f"The {balance} balance does not close: {abs(residual):.1e} of the throughput is unaccounted for. "
        "Do not rely on the figures to better than that."
    ] * (not abs(residual) <= LARGEST_RESIDUAL)


@dataclass(frozen=True)
class Record(Shown):
    """What a run recorded, in SI units, with a row for each time."""

    component: Component
    time: Array
    values: Mapping[str, Array]
    """Totals, outputs and marks by name. Those of a very long run are read from a temporary file at each use."""
    flows: dict[str, float]
    """The rate of each total at the end."""
    warnings: dict[str, NDArray[np.bool_]]
    """For each message that ever applied, the rows at which it did."""
    steps: int
    stopped: bool

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def final(self, name: str) -> float:
        return float(self.values[name][-1])

    def reached(self, mark: str, per: float = 1.0) -> float | None:
        """When a mark was reached, in units of `per` seconds. None if it never was."""
        return time / per if (time := self.final(mark)) >= 0 else None

    def mean_flow(self, total: str) -> Array:
        """The mean flow behind a total, over each interval."""
        return np.diff(self.values[total]) / np.diff(self.time)

    def hours(self, where: NDArray[np.bool_]) -> float:
        """The length of the intervals at whose end a condition holds."""
        return float(np.diff(self.time)[where[1:]].sum() / 3600)

    def timed_warnings(self) -> list[str]:
        """The component's warnings, each with how long it applied."""
        if len(self.time) == 1:
            return list(self.warnings)
        spans = {message: self.hours(where) for message, where in self.warnings.items()}
        times = {text: f"for {hours:.4g} h" if hours else "at the start" for text, hours in spans.items()}
        return [f"{text.removesuffix('.')} ({when})." for text, when in times.items()]

    def residual(self, balance: Balance) -> float:
        """(inflow - outflow - change of storage) / throughput, from separately integrated boundary flows."""
        amount = self.final if len(self.time) > 1 else self.flows.__getitem__  # a steady state has only its flows
        flows = [t.sign * amount(t.name) for t in self.component.totals if BALANCE_OF.get(t.variable.unit) == balance]
        stored = self.values.get(f"stored_{balance}", np.zeros(1))
        change = stored[-1] - stored[0]
        # A store is known only to its rounding error, which must not count when next to nothing flows.
        floor = 1e-7 * np.abs(stored).max() + (1e-3 if balance == "energy" else 1e-9)
        throughput = max((sum(map(abs, flows)) + abs(change)) / 2, floor)
        return float((sum(flows) - change) / throughput)

    def _brief(self) -> Brief:
        title = f"{len(self.values)} variables at {len(self.time)} times, in SI units"
        return Brief(title, self.values, self.timed_warnings(), see=".time and .values")


class Simulation:
    """One run. `values` gives every parameter and the first inputs, by FMU name.

    `recorded` names the only totals, outputs and marks to keep, where not all are needed. Warnings are then left out.
    `as_host` keeps all that the host of an FMU would see: the states too, and the warnings that are only for hosts.
    """

    def __init__(
        self,
        compiled: Compiled,
        values: Inputs,
        *,
        segments: int = 0,
        start: float = 0.0,
        tolerance: float = 1e-6,
        longest_step: float = 0.0,
        recorded: Collection[str] | None = None,
        as_host: bool = False,
    ) -> None:
        self._component = component = compiled.component
        self._values, self._segments, self._as_host = values, segments, as_host
        self._engine = Engine(compiled, segments)

        self._states, outputs = len(component.states) + len(component.totals), len(component.outputs)
        self._counts = counts(
            time=1, states=self._states, outputs=outputs, marks=len(component.marks), warnings=len(component.warnings)
        )

        first = np.append([values[port.name] for port in component.parameters], self._table({}, 1)).astype(float)
        self._engine.start(first, start, tolerance, longest_step)

        # A row holds the time, these ports, and a flag for each warning.
        ports = list(enumerate((*component.states, *component.totals, *component.outputs, *component.marks), 1))
        ports = ports if as_host else ports[len(component.states) :]
        self._places = {port.name: place for place, port in ports if recorded is None or port.name in recorded}
        width, self._warnings = int(self._counts.sum()), component.warnings if recorded is None else []
        self._recording = Recording([0, *self._places.values(), *range(width - len(self._warnings), width)])
        self._recording.add(self._engine.read(self._counts)[None])

    def profiles(self) -> dict[str, Array]:
        """Each segment's outputs now, by name."""
        shared, ports = len(self._component.outputs), self._component.segments.outputs
        along = self._engine.read(counts(outputs=shared + self._segments * len(ports)))[shared:]
        return {port.name: along[index :: len(ports)] for index, port in enumerate(ports)}

    def _table(self, inputs: Inputs, rows: int) -> Array:
        """A row of all inputs for each interval, in the engine's order."""
        shared, local = self._component.inputs, self._component.segments.inputs
        table = np.empty((rows, len(shared) + self._segments * len(local)))
        for index, port in enumerate(shared):
            table[:, index] = inputs.get(port.name, self._values[port.name])
        for index, port in enumerate(local):
            table[:, len(shared) + index :: len(local)] = inputs.get(port.name, self._values[port.name])
        return table

    @property
    def stopped(self) -> bool:
        """Whether the component has ended the run."""
        return self._engine.stopped

    def advance(
        self, ends: ArrayLike, first: Inputs, last: Inputs | None = None, wanted: ArrayLike | None = None
    ) -> None:
        """Go through the intervals with these ends. Inputs hold their `first` values, or go linearly to `last`."""
        self._recording.add(self._march(ends, first, last, wanted))

    def _march(self, ends: ArrayLike, first: Inputs, last: Inputs | None, wanted: ArrayLike | None) -> Array:
        times = np.ascontiguousarray(ends, dtype=float)
        picks = np.ascontiguousarray(np.ones(len(times)) if wanted is None else wanted, dtype=np.uint8)
        ramped = None if last is None else self._table(last, len(times))
        return self._engine.march(times, self._table(first, len(times)), ramped, picks, self._counts)

    def step(self, end: float, inputs: Inputs) -> dict[str, float]:
        """Hold the inputs until `end`, and return the totals and outputs there. Nothing is recorded."""
        component = self._component
        row = self._march([end], inputs, None, None)[0, 1 + len(component.states) :].tolist()
        return {port.name: value for port, value in zip((*component.totals, *component.outputs), row, strict=False)}

    def hold_through(self, ends: Array, inputs: Mapping[str, Array], progress: Progress | None = None) -> "Record":
        """Advance with inputs that are constant in each interval."""
        for piece in _pieces(len(ends), progress):
            self.advance(ends[piece], {name: series[piece] for name, series in inputs.items()})
        return self.record()

    def ramp_through(
        self, ends: Array, inputs: Ramps, progress: Progress | None = None, wanted: NDArray[np.bool_] | None = None
    ) -> "Record":
        """The same with inputs that are linear in each interval. Only the `wanted` ends are recorded."""
        starts = np.append(0.0, ends[:-1])
        for piece in _pieces(len(ends), progress):
            picks = None if wanted is None else wanted[piece]
            self.advance(ends[piece], inputs(starts[piece], "right"), inputs(ends[piece], "left"), picks)
        return self.record()

    def record(self) -> Record:
        component = self._component
        columns = {name: column for column, name in enumerate(self._places, 1)}
        flags = {}
        for column, condition in enumerate(self._warnings, 1 + len(columns)):
            if (self._as_host or not condition.for_hosts) and (where := self._recording.column(column) > 0).any():
                flags[condition.message] = where
        rates = self._engine.read(counts(rates=self._states))[len(component.states) :]
        return Record(
            component,
            self._recording.column(0),
            self._recording.series(columns),
            {total.name: float(rate) for total, rate in zip(component.totals, rates, strict=True)},
            flags,
            self._engine.steps,
            self.stopped,
        )
