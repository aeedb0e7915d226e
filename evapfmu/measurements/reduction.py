"""What `reduce` returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from evapfmu import units
from evapfmu.display import Brief, Shown, picked
from evapfmu.errors import InputError
from evapfmu.inputs.measurements import LOG, Array
from evapfmu.inputs.understood import FileReading
from evapfmu.measurements.coefficients import Estimate, Instruments
from evapfmu.measurements.totals import Totals


@dataclass(frozen=True)
class SteadyState:
    stretches: list[tuple[float, float]]
    """The start and end of each straight stretch of the log, in s."""
    r2: float
    conditions: dict[str, float]
    """SI means, by the names of `evaporation`'s arguments."""
    results: dict[str, Estimate]
    """The flux, the coefficients and the dimensionless groups. A name ends in its unit, if it has one."""

    @property
    def flux(self) -> Estimate:
        """Evaporation in kg/(m² s), with its uncertainty."""
        return self.results["flux_kg_m2_s"]

    @property
    def duration(self) -> float:
        """The stretches' total time, in s."""
        return sum(end - start for start, end in self.stretches)

    def as_dict(self) -> dict[str, float]:
        """One row of a table that `score` and `fit` read."""
        row = {"start_s": self.stretches[0][0], "end_s": self.stretches[-1][1], "duration_s": self.duration}
        row["r2"] = self.r2
        for name, value in self.conditions.items():
            unit = LOG[name].variable.unit if name in LOG else units.SQUARE_METRE
            row[name + unit.suffix] = unit.to_typed(value)
        for name, estimate in self.results.items():
            row |= {name: estimate.value, f"uncertainty_{name}": estimate.uncertainty}
        return row


@dataclass(frozen=True)
class Reduction(Shown):
    name: str
    reads: str
    """mass, level or evaporated."""
    time: Array
    """The time of each reading, in s."""
    readings: Array
    """The readings: masses in kg, or levels in m."""
    states: list[SteadyState]
    totals: Totals
    varies: bool
    """Whether the rate drifts or cycles, so that no steady state stands for the log."""
    instruments: Instruments
    warnings: list[str]
    notes: list[str]
    files: Sequence[FileReading] = ()
    """What was made of the log."""

    @property
    def longest(self) -> SteadyState:
        if not self.states:
            raise InputError(f"{self.name} has no steady state. Its mean flux is in `flux`, and its days in `totals`.")
        return max(self.states, key=lambda state: state.duration)

    @property
    def flux(self) -> Estimate:
        """Evaporation in kg/(m² s): the log's mean if its rate varies, or else that of its longest steady state."""
        return self.totals.flux if self.varies else self.longest.flux

    @property
    def refills(self) -> int:
        """In a steady experiment it does not rain, so every gain is a refill."""
        may_rain = self.varies and self.totals.whole_days
        return self.totals.count("refill") if may_rain else self.totals.count("refill", "rain")

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "format": 1,
            "log": self.name,
            "flux_kg_m2_s": self.flux.value,
            "uncertainty_flux_kg_m2_s": self.flux.uncertainty,
            "flux_is": "mean" if self.varies else "longest steady state",
            "mean_flux_kg_m2_s": self.totals.flux.value,
            "uncertainty_mean_flux_kg_m2_s": self.totals.flux.uncertainty,
            "evaporated_kg_m2": self.totals.evaporated,
            "refills": self.refills,
            "days": [day.as_dict() for day in self.totals.days],
            "events": [event.as_dict() for event in self.totals.events],
            "states": [{**state.as_dict(), "stretches_s": state.stretches} for state in self.states],
            "instruments": vars(self.instruments),
            "files": [reading.plain() for reading in self.files],
            "warnings": self.warnings,
            "notes": self.notes,
        }

    def _brief(self) -> Brief:
        names = ["flux_kg_m2_s", "uncertainty_flux_kg_m2_s", "flux_is", "evaporated_kg_m2", "refills"]
        figures = {**picked(self.summary, names), "states": len(self.states)}
        return Brief(self.name, figures, self.warnings, see=".states, .totals, .summary, .warnings and .notes")
