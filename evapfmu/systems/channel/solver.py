"""`march`: any of the 48 cases, from Python."""

import warnings
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import cast

import numpy as np

from evapfmu.arrays import Amount
from evapfmu.correlations import Model, find
from evapfmu.correlations.film import REGIMES
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Array, Progress, Record
from evapfmu.parts.open_water import Geometry, Water
from evapfmu.systems.channel.case import Case
from evapfmu.systems.channel.keys import Air, Numerics
from evapfmu.systems.channel.refinement import Refined, refine

NOTICEABLE = 0.02
"""The error in a single row that draws a warning. A smaller one does not show in a plot."""


@dataclass(frozen=True)
class March(Shown):
    """The result of `march`, in SI units. A steady state has one row, at time 0."""

    problem: Case
    refined: Refined

    @property
    def record(self) -> Record:
        return self.refined.best.record

    @property
    def segments(self) -> int:
        """The number of segments along the length."""
        return self.refined.best.segments

    @property
    def time(self) -> Array:
        """The time of each row of `series`, in s."""
        return self.record.time

    @cached_property
    def series(self) -> Mapping[str, Array]:
        """The whole channel's outputs against `time`, in SI units, such as "evaporation_rate" in kg/s."""
        series, case, recorded = {}, self.problem, self.record.values
        for side in ("air", "water"):
            if getattr(case.shape, side) == "given":
                series[f"{side}_outlet_temperature"] = case[f"{side}.temperature"].at(self.time, case["length"], "left")
        if isinstance(recorded, dict):
            return recorded | series
        return ChainMap(series, cast(dict[str, Array], recorded))  # a very long record stays in its file

    @property
    def position(self) -> Array:
        """The middle of each segment, in m along the length."""
        return (np.arange(self.segments) + 0.5) * self.problem["length"] / self.segments

    @property
    def profile_time(self) -> Array:
        """The time of each row of `profiles`, in s."""
        return self.refined.best.profile_time

    @cached_property
    def profiles(self) -> dict[str, np.ndarray]:
        """Arrays of `profile_time` by segments.

        They are flux in kg/(m² s), water_temperature and air_temperature in K, relative_humidity from 0 to 1, fog in kg
        per kg of dry air, regime and in_range.
        """
        along = self.refined.best.profiles
        return {**along, "regime": np.array(REGIMES)[along["regime"].astype(int)], "in_range": along["in_range"] > 0}

    @property
    def case(self) -> str:
        """Flow, air and water, such as "F-TL-TL". The flow is the regime of most of the surface and time."""
        natural, forced = self.record["natural_share"].mean(), self.record["forced_share"].mean()
        return self.problem.code("NMF"[int(np.argmax([natural, 1 - natural - forced, forced]))])

    @property
    def evaporation_rate(self) -> float:
        """Evaporation at the end, in kg/s."""
        return self.record.final("evaporation_rate")

    @property
    def evaporated_mass(self) -> float:
        """Evaporation over the duration, in kg; 0 for a steady state."""
        return self.record.final("evaporated_mass")

    @property
    def mean_evaporation_rate(self) -> float:
        """Mean evaporation over the duration, in kg/s."""
        return self.evaporated_mass / self.problem["duration"] if self.problem["duration"] else self.evaporation_rate

    @property
    def air_outlet_temperature(self) -> float:
        """Temperature of the air at its outlet at the end, in K."""
        return float(self.series["air_outlet_temperature"][-1])

    @property
    def water_outlet_temperature(self) -> float:
        """Temperature of the water at its outlet at the end, in K."""
        return float(self.series["water_outlet_temperature"][-1])

    @property
    def lumped_evaporation_rate(self) -> float:
        """Evaporation in kg/s from one call of the correlation, at the mean of the given, inlet and start values."""
        duration = self.problem["duration"] or 0.0
        film = self.problem.film((np.arange(5000) + 0.5) / 5000 * duration if duration else np.zeros(1))
        return float(self.problem.correlation.flux(film) * film.area)

    @property
    def error_estimate(self) -> float:
        """The relative error from the mesh and the time steps. It says nothing of the correlation's own.

        It covers the totals, the values at the end, and each series on average over time.
        """
        return self.refined.errors.size

    @property
    def worst_row_error_estimate(self) -> float:
        """The same for the worst single row of any series. It is far larger where a front passes the outlet."""
        return float(np.maximum(self.refined.errors.worst_row.max(), self.error_estimate))

    @property
    def energy_residual(self) -> float:
        """Energy in, less energy out and stored, as a share of the throughput."""
        return self.record.residual("energy")

    @property
    def water_residual(self) -> float:
        """Water in, less water out and stored, as a share of the throughput."""
        return self.record.residual("water")

    @property
    def warnings(self) -> list[str]:
        found, tolerance, refined = self.record.timed_warnings(), self.problem["tolerance"], self.refined
        if self.error_estimate > tolerance:
            shorter = "Use a shorter time_step." if self.problem["time_step"] else "Use a short time_step."
            found.append(
                f"The numerical error is about {self.error_estimate:.2g}, above the tolerance of {tolerance:g}. "
                + ("Use more segments." if refined.in_space.size > refined.in_time.size else shorter)
            )
        if self.worst_row_error_estimate > max(NOTICEABLE, tolerance, 2 * self.error_estimate):
            found.append(
                f"Single rows of the time series may be off by {100 * self.worst_row_error_estimate:.2g} % of the mean "
                "evaporation or of the span of temperatures, since a sudden change, such as a front in the water, "
                "is smeared. The totals and the values at the end are within the numerical error."
            )
        return found

    @property
    def notes(self) -> list[str]:
        case, correlation = self.problem, self.problem.correlation
        notes = list(filter(None, [correlation.size_note(case.area)]))
        if case.untraceable:
            notes.append(f"Model '{correlation.name}' ran in Python, which is slow: {case.untraceable}")
        if case.shape.water in ("mixed", "standing") and not case["duration"]:
            notes.append(
                "With no duration, standing water is at the temperature where it would settle, with its level kept."
            )
        if (
            self.record.steps
            and case["time_step"]
            and self.record.steps > case["duration"] / case["time_step"] + len(case.interval_ends())
        ):
            notes.append(f"Steps were cut below time_step where it was too long: there were {self.record.steps}.")
        for key, table in case.tables.items():
            if table.start is not None and table.varies_in_time and table.time[0] > 0:
                notes.append(
                    f"The table of {key} starts {table.time[0]:g} s after {table.start}, which is time 0, "
                    "and its first value is held until then."
                )
            for varies, axis, end in (
                (table.varies_in_time, table.time, case["duration"]),
                (table.varies_along, table.position, case["length"]),
            ):
                if varies and axis[-1] < end * (1 - 1e-9):
                    notes.append(
                        f"The table of {key} ends at {axis[-1]:g} of {end:g}, and its last value is held from there."
                    )
        return notes

    def _brief(self) -> Brief:
        figures = {"evaporation_rate [kg/s]": self.evaporation_rate}
        if self.problem["duration"]:
            figures |= {"duration [s]": self.problem["duration"], "evaporated_mass [kg]": self.evaporated_mass}
        figures["air_outlet_temperature [K]"] = self.air_outlet_temperature
        figures["water_outlet_temperature [K]"] = self.water_outlet_temperature
        figures |= {"segments": self.segments, "error_estimate": self.error_estimate}
        title = f"case {self.case}, model '{self.problem.correlation.name}'"
        return Brief(title, figures, self.warnings, see=".time, .series, .profiles, .warnings and .notes")


def solve(
    case: Case, profiles: int | None = None, estimate_error: bool = True, progress: Progress | None = None
) -> March:
    return March(case, refine(case, profiles, estimate_error, progress))


def march(
    length: Amount,
    width: Amount,
    air: Air,
    water: Water,
    model: Model = "auto",
    *,
    duration: Amount | timedelta | None = None,
    segments: int | None = None,
    tolerance: float = Numerics.fields["tolerance"].default,
    time_step: Amount | timedelta | None = None,
    output_step: Amount | timedelta | None = None,
    profiles: int | None = None,
    estimate_error: bool = True,
    **options: float,
) -> March:
    """March a strip of water and the air above it. Bare numbers are SI, so kelvin and 0 to 1.

    Quantities and spans of time are converted. A Series or a DataArray in `air` or `water` is a `Profile`.

    Args:
        length: Length of the water along the flow of the air, in m.
        width: Width of the water across that flow, in m.
        air: The air's state, and whether it is given or solved.
        water: The water's state, and whether it is given or solved.
        model: The evaporation model: a name in the catalogue, a saved fit, a `Correlation`, or a function of a `Film`.
            One that cannot be compiled runs in Python, with a warning.
        duration: The time to march through, in s. Left out, the result is the steady state.
        segments: The number of segments along the length. Left out, as many as `tolerance` needs.
        tolerance: The relative numerical error to aim for.
        time_step: The longest time step, in s. Left out, the steps follow `tolerance`.
        output_step: The time between recorded rows, in s. Left out, about 200 rows are recorded.
        profiles: At how many times, spread evenly up to the end, every segment is recorded. Left out, at up to 101.
        estimate_error: Whether to estimate the numerical error. With False and a given `segments`, there is only one
            march, and `error_estimate` is NaN.
        **options: The model's own arguments, such as `activity_factor=0.5` for `"ashrae"`.

    Returns:
        The time series, the profiles along the surface and the totals in SI units, with the numerical error.
    """
    if not isinstance(air, Air) or not isinstance(water, Water):
        raise InputError("air must be an evapfmu.Air, and water an evapfmu.Water.")
    if profiles is not None and not (isinstance(profiles, int) and 1 <= profiles <= 1_000_000):
        raise InputError("profiles must be a whole number from 1 to 1000000.")
    numerics = Numerics(
        duration=duration, segments=segments, tolerance=tolerance, time_step=time_step, output_step=output_step
    )
    case = Case.of(Geometry(length=length, width=width), numerics, air, water, find(model).with_options(**options))
    if case.untraceable:
        warnings.warn(
            f"Model '{case.correlation.name}' runs in Python, which is slow: {case.untraceable}", stacklevel=2
        )
    return solve(case, profiles, estimate_error)
