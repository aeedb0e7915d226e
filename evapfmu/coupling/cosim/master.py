"""Running a system of FMUs from start to end, and summing up how that went."""

import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from evapfmu.coupling.cosim.accuracy import Estimate, estimate, step_ratio, verdict
from evapfmu.coupling.cosim.passes import Pass, run_pass
from evapfmu.coupling.cosim.ssp import ssp_archive
from evapfmu.coupling.cosim.stepping import Step
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.system_file import read_system
from evapfmu.display import Brief, Shown, picked
from evapfmu.errors import SolverError
from evapfmu.files import FromFiles, guarded, will_write, write_atomically
from evapfmu.fmi.simulation import Array, Progress
from evapfmu.inputs.understood import FileReading
from evapfmu.physics.constants import HOUR
from evapfmu.studies.loading import WeatherFile
from evapfmu.studies.review import of_files

MOST_CELLS = 20_000_000
"""Recorded values. A longer run records every second step, or every third, and so on."""
UNSETTLED = "The connections did not settle on start values, so a member may have started from other inputs than shown."


@dataclass(frozen=True)
class CoSimulation(Shown, FromFiles):
    title: str
    time: Array
    """The time of each recorded row on the FMUs' clock, in s."""
    series: dict[str, Array]
    """By "fmu.variable", in the variable's own unit."""
    units: dict[str, str]
    """The unit of each series, or "" if it has none."""
    summary: dict[str, Any]
    """The content of summary.json."""
    failure: str | None
    """Why the run broke off, if it did. The series then hold the steps before that."""
    descriptions: dict[str, str]
    """What each FMU says that its recorded variables are."""
    readings: Sequence[FileReading] = ()
    differences: Sequence[str] = ()
    """The series that are declared as differences, whose zero no conversion may shift."""

    def _brief(self) -> Brief:
        figures = picked(self.summary, ["duration_h", "steps"])
        for name, value in self.summary["final"].items():
            figures[f"final {name}" + (f" [{self.units[name]}]" if self.units[name] else "")] = value
        return Brief(self.title, figures, self.summary["warnings"], see=".time, .series and .summary")


def _last_step_warnings(step: Step) -> list[str]:
    warnings = [
        f"{name} ended the run at t = {step.end:.9g} s."
        if ending.time is not None
        else f"{name} ended the run in the step to t = {step.end:.9g} s, and did not tell when."
        for name, ending in step.endings.items()
    ]
    reason = "could not go back" if step.endings else "takes only whole steps, and cannot make the short last step"
    return warnings + [
        f"{name} {reason} to t = {step.end:.9g} s, so its values in the last row are interpolated."
        for name in step.overshot
    ]


def _share(progress: Progress | None, low: float, high: float) -> Progress | None:
    return (lambda done: progress(low + (high - low) * done)) if progress else None


def _warnings(system: System, done: Pass, of_coupling: list[str]) -> list[str]:
    failure = "\n".join(done.failures)
    disagreed = (
        f"In {done.disagreed} of {done.steps} steps the connections still disagreed after {system.rounds} rounds. "
        "Use a shorter step."
    )
    return [
        *done.failures,
        *(_last_step_warnings(done.last) if done.last else []),
        *[UNSETTLED] * (not done.settled),
        *[disagreed] * bool(done.disagreed),
        *of_coupling,
        *system.warnings,
        *done.stepper.warnings,
        *(f"{member.name}: {line}" for member in done.members for line in member.log.warnings if line not in failure),
    ]


def run_system(system: System, backend: str = "auto", progress: Progress | None = None) -> CoSimulation:
    """A failure before the first row is an error. A later one is part of the result."""
    clock, needs_check = system.clock, system.rounds == 1 and system.has_loop
    checks = needs_check if system.check is None else system.check
    every = clock.count * (len(system.recorded) + 1) // MOST_CELLS + 1
    first_share = 1 / (1 + 1 / step_ratio(system)) if checks else 1.0
    done = run_pass(system, backend, every, _share(progress, 0, first_share))
    found = (
        estimate(system, backend, done, _share(progress, first_share, 1))
        if checks
        else Estimate(why_not="check is false")
    )
    warnings, notes = verdict(system, found) if (checks or needs_check) and not done.failures else ([], [])

    failure = "\n".join(done.failures) or None
    thinned = [f"To limit its size, the time series holds one step in {every}."] if every > 1 else []
    table = np.array(done.rows)
    series = {str(end): table[:, column] for column, end in enumerate(system.recorded, 1)}
    units = {str(end): end.unit.name if end.unit else "" for end in system.recorded}
    summary = {
        "start_s": clock.start,
        "start_date": str(system.start) if system.start else None,
        "duration_h": (table[-1, 0] - clock.start) / HOUR,
        "planned_duration_h": clock.duration / HOUR,
        "ended_by": list(done.last.endings) if done.last else [],
        "failure": failure,
        "steps": done.steps,
        "rounds_per_step": done.rounds / max(done.steps, 1),
        "order": [wired.name for wired in done.stepper.members],
        "backends": {member.name: member.backend for member in done.members},
        "final": {name: float(values[-1]) for name, values in series.items()},
        "units": units,
        "exchanged": [asdict(exchange) for exchange in done.stepper.exchanges],
        "coupling_error_percent": found.percent,
        "coupling_errors": found.errors,
        "warnings": _warnings(system, done, warnings),
        "notes": list(dict.fromkeys([*notes, *system.notes, *of_files(system.readings)[1], *thinned])),
        "files": [reading.plain() for reading in system.readings],
    }
    descriptions = {str(end): end.port.description for end in system.recorded}
    differences = [str(end) for end in system.recorded if end.unit and end.unit.difference]
    return CoSimulation(
        system.title, table[:, 0], series, units, summary, failure, descriptions, system.readings, differences
    )


@guarded
def cosimulate(
    system: str | PathLike[str],
    weather: WeatherFile = None,
    *,
    backend: str = "auto",
    keep_partial: bool = False,
    progress: Progress | None = None,
) -> CoSimulation:
    """Run a system of connected FMUs. Nothing is written.

    Args:
        system: A TOML file of FMUs and their connections.
        weather: A weather file or a DataFrame, in place of the system's.
        backend: The library that calls the FMUs: "fmpy", "pyfmi", or "auto" for PyFMI where it is installed and can run
            the FMU. Model Exchange is always run by FMPy.
        keep_partial: Whether to return the steps so far if an FMU fails, where otherwise `SolverError` is raised.
        progress: Called with the share that is done, from 0 to 1.

    Returns:
        The recorded variables against time, each in its own unit, and a summary with the warnings.
    """
    with tempfile.TemporaryDirectory(prefix="evapfmu-") as scratch:
        result = run_system(read_system(Path(system), Path(scratch), weather), backend, progress)
    if result.failure and not keep_partial:
        raise SolverError(result.failure)
    return result


@guarded
def write_ssp(file: Path, path: Path, weather: WeatherFile) -> tuple[list[str], list[str]]:
    """Returns the warnings and the notes about the system."""
    will_write([path], "the archive", "--ssp")
    with tempfile.TemporaryDirectory(prefix="evapfmu-") as scratch:
        system = read_system(file, Path(scratch), weather)
        write_atomically({path: ssp_archive(system)})
    return system.warnings, system.notes


def export_ssp(system: str | PathLike[str], path: str | PathLike[str], weather: WeatherFile = None) -> Path:
    """Write a system of connected FMUs, with the FMUs themselves, as one SSP archive.

    Args:
        system: A TOML file of FMUs and their connections.
        path: The archive to write.
        weather: A weather file or a DataFrame, in place of the system's.

    Returns:
        The path of the archive.
    """
    write_ssp(Path(system), Path(path), weather)
    return Path(path)
