"""Running a user's component."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from evapfmu.arrays import Amount, si_number
from evapfmu.display import Brief, Shown
from evapfmu.equations.checks import traced
from evapfmu.equations.component import BALANCE_OF, Component, Port
from evapfmu.errors import InputError, SolverError
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.simulation import MOST_ROWS, Record, Simulation, open_balance, row_times
from evapfmu.modelling.values import ComponentValues, values_of
from evapfmu.units import ONE, SECOND

if TYPE_CHECKING:
    import pandas as pd

TOLERANCES = (1e-12, 1e-2)
USUAL_CAUSES = (
    "Look for a division by zero; a root, fractional power or logarithm of a number that can be zero or negative; "
    "or a np.where that switches to and fro."
)


@dataclass(frozen=True)
class Simulated(Shown):
    """What `simulate` returns, in SI units."""

    _record: Record
    _values: ComponentValues

    @property
    def _ports(self) -> list[Port]:
        component = self._record.component
        return [*component.states, *component.outputs, *component.totals]

    @cached_property
    def timeseries(self) -> "pd.DataFrame":
        """A row for each step, with the columns `time` in s, the states, the outputs and the totals."""
        import pandas as pd

        return pd.DataFrame({"time": self._record.time, **{port.name: self._record[port.name] for port in self._ports}})

    @property
    def units(self) -> dict[str, str]:
        """Of each column."""
        return {"time": "s"} | {port.name: port.variable.unit.name for port in self._ports}

    @property
    def values(self) -> dict[str, float]:
        """Of each parameter, and of each input at time 0, with the defaults that were taken."""
        return dict(self._values.first)

    @property
    def marks(self) -> dict[str, float | None]:
        """s at which each was reached, or None."""
        return {mark.name: self._record.reached(mark.name) for mark in self._record.component.marks}

    @property
    def residuals(self) -> dict[str, float]:
        """For "energy" and "water": (inflow − outflow − change of storage) / throughput.

        A balance is left out unless the component both stores it and has a total with a sign in it.
        """
        component = self._record.component
        crossed = {BALANCE_OF[total.variable.unit] for total in component.totals if total.sign}
        return {balance: self._record.residual(balance) for balance in component.stored if balance in crossed}

    @property
    def warnings(self) -> list[str]:
        """About the values, the balances and an early end, and the component's own with how long each applied."""
        unclosed = [line for balance, size in self.residuals.items() for line in open_balance(balance, size)]
        return [*self._values.warnings, *unclosed, *self._endings(), *self._record.timed_warnings()]

    def _endings(self) -> Iterator[str]:
        record = self._record
        for mark in record.component.marks:
            if mark.stops and self.marks[mark.name] is not None:
                yield f"The run ends early, at {record.time[-1]:.6g} s, since it reaches {mark.name}."
        for name, table in self._values.tables.items():
            if table.varies_in_time and (table.time[0] > 0 or table.time[-1] < record.time[-1]):
                span = f"{table.time[0]:.6g} to {table.time[-1]:.6g} s"
                yield f"The table of {name} covers only {span} of the run, and its ends are held beyond that."

    def _brief(self) -> Brief:
        component = self._record.component
        ports = (*component.outputs, *component.totals, *component.states)
        final = {f"{port.name} [{port.variable.unit.name}]": self._record.final(port.name) for port in ports}
        title = f"{component.name} at {self._record.time[-1]:.6g} s"
        return Brief(title, final, self.warnings, see=".timeseries, .units and .warnings")


def _seconds(name: str, value: Any) -> float:
    if not 0 < (seconds := si_number(name, value, SECOND)) < np.inf:
        raise InputError(f"{name} must be a number of seconds above zero, not {value!r:.40}.")
    return seconds


def simulate(
    component: Callable[[], Component],
    duration: Amount | timedelta,
    step: Amount | timedelta | None = None,
    values: Mapping[str, Any] | None = None,
    *,
    tolerance: float = 1e-6,
) -> Simulated:
    """Check a component's equations, and run them from time 0. It needs no compiler.

    Args:
        component: A function that writes a `Component` and returns it.
        duration: s, or a span of time.
        step: s between the recorded rows; left out, there are 200. The solver chooses its own steps.
        values: Parameters and inputs by name, in SI units or as quantities. An input may be an `evapfmu.Profile` in
            time or a pandas Series, and is linear between its points. The others keep their defaults.
        tolerance: The relative error that the solver aims for in each of its steps.

    Returns:
        The time series, and the warnings. Read those: they are not printed.

    Raises:
        InputError: For a slip in the equations or the values, with its place and cause.
        SolverError: If the equations have no solution on the way.
    """
    duration = _seconds("duration", duration)
    step = duration / 200 if step is None else _seconds("step", step)
    if duration / step > MOST_ROWS:
        raise InputError(f"The duration holds {duration / step:.3g} steps, and the limit is {MOST_ROWS}.")
    if not TOLERANCES[0] <= si_number("tolerance", tolerance, ONE) <= TOLERANCES[1]:
        raise InputError(f"tolerance must be from {TOLERANCES[0]:g} to {TOLERANCES[1]:g}.")
    written = traced(component)
    given = values_of(written, values)
    rows = row_times(duration, step)
    ends = np.union1d(rows, given.corners(duration))
    try:
        simulation = Simulation(Compiled(written), given.first, tolerance=tolerance, as_host=True)
        return Simulated(simulation.ramp_through(ends, given.inputs, wanted=np.isin(ends, rows)), given)
    except SolverError as error:
        raise SolverError("\n  ".join([f"{written.name}: {error}", USUAL_CAUSES, *given.warnings])) from None
