"""Sweeps: many runs of one scenario, kept as they finish so that an interrupted sweep can go on."""

import hashlib
import inspect
import json
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from evapfmu.correlations import find
from evapfmu.display import Brief, Shown
from evapfmu.errors import InputError
from evapfmu.files import guarded, guarding, will_write
from evapfmu.fmi.simulation import Progress
from evapfmu.inputs import forms
from evapfmu.inputs.understood import FileReading, distinct
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.checking import check
from evapfmu.studies.loading import Source, WeatherFile, prepare
from evapfmu.studies.review import of_files
from evapfmu.studies.sampling import Design
from evapfmu.studies.sweep_case import run_case
from evapfmu.studies.workers import run_tasks
from evapfmu.version import __version__

PERCENTILES = (5, 25, 50, 75, 95)
JOURNAL = "progress.sqlite"


@dataclass(frozen=True)
class Sweep(Shown):
    scenario: Scenario
    design: Design
    table: pd.DataFrame
    """A row for each case: its index, the varied keys, `error`, every figure, and `warnings`."""
    resumed: int
    """How many cases an earlier, interrupted sweep had already done."""
    files: Sequence[FileReading] = ()
    """What was made of the weather and of the tables."""
    slips: Sequence[str] = ()
    """Warnings on the scenario that hold in every case."""

    @property
    def keys(self) -> list[str]:
        return [*self.design.grid, *self.design.random]

    @property
    def good(self) -> pd.DataFrame:
        return self.table[self.table["error"] == ""]

    @property
    def labels(self) -> dict[str, str]:
        return {name: label for name, label in self.scenario.kind.headlines.labels.items() if name in self.table}

    def percentiles(self, figure: str) -> dict[str, float | None]:
        """A time that is never reached counts as later than all others, and a percentile among those is None."""
        values = self.good[figure].astype(float).fillna(np.inf)
        found = np.percentile(values, PERCENTILES, method="linear" if np.isfinite(values).all() else "inverted_cdf")
        return {
            f"p{share}": float(value) if np.isfinite(value) else None
            for share, value in zip(PERCENTILES, found, strict=True)
        }

    def importance(self, figure: str) -> dict[str, float]:
        """The share of a figure's variance that each key explains alone. Sampled keys fall into up to 10 bins."""
        cases = self.good.dropna(subset=figure)
        values = cases[figure].astype(float)
        if len(values) < 2 or not values.var() > 1e-20 * values.abs().max() ** 2:
            return {}
        shares = {}
        for key in self.keys:
            sampled = key in self.design.random
            groups = (
                pd.qcut(cases[key], max(min(len(cases) // 8, 10), 2), duplicates="drop")
                if sampled
                else cases[key].astype(str)
            )
            unexplained = (values - values.groupby(groups, observed=True).transform("mean")).var() / values.var()
            chance = (len(cases) - 1) / max(len(cases) - groups.nunique(), 1) if sampled else 1.0
            shares[key] = float(np.clip(1 - unexplained * chance, 0.0, 1.0))
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    @property
    def failed(self) -> int:
        return len(self.table) - len(self.good)

    @property
    def warnings(self) -> list[str]:
        counts = {
            "failed, and are left out of the statistics. sweep.csv gives each one's error": self.failed,
            "have warnings of their own, which sweep.csv gives": (self.good["warnings"] != "").sum(),
        }
        return [*self.slips, *(f"{count} cases {what}." for what, count in counts.items() if count)]

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "cases": len(self.table),
            "failed": self.failed,
            "seed": self.design.seed,
            "percentiles": {figure: self.percentiles(figure) for figure in self.labels},
            "importance": {figure: self.importance(figure) for figure in self.labels},
            "warnings": self.warnings,
            "files": [reading.plain() for reading in self.files],
            "version": __version__,
            "scenario": self.scenario.resolved(),
        }

    def _brief(self) -> Brief:
        rows = {figure: list(self.percentiles(figure).values()) for figure in self.labels}
        title = f"{len(self.table)} cases of {', '.join(self.keys)}"
        return Brief(title, rows, self.warnings, [f"p{share}" for share in PERCENTILES], see=".table and .summary")


@contextmanager
def _journal(folder: str | PathLike[str] | None) -> Iterator[sqlite3.Connection]:
    path = Path(folder, JOURNAL) if folder is not None else ":memory:"
    try:
        if folder is not None:
            Path(folder).mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as journal:
            journal.execute(
                "CREATE TABLE IF NOT EXISTS cases (plan TEXT, number INTEGER, result TEXT, PRIMARY KEY (plan, number))"
            )
            yield journal
    except (sqlite3.Error, OSError) as error:
        raise InputError(f"Cannot keep the sweep's progress in {path}: {error}.") from None


def _is_file(value: object) -> bool:
    return isinstance(value, str | Path) and os.path.isfile(value)  # noqa: PTH113 (Path's raises on a long text)


def _absolute(scenario: Scenario, key: str, value: Any) -> Any:
    """Workers may have another working folder."""
    is_file = key != "model" and key in scenario.variables and _is_file(value)
    return str(Path(value).absolute()) if is_file else value


def _note_varied_files(scenario: Scenario, design: Design) -> None:
    """Workers read them, or did before an interruption, so this process would not know them as inputs."""
    for key, values in design.grid.items():
        variable = scenario.variables.get(key)
        for value in values if variable is None or variable.form not in forms.NUMBERS else ():
            with suppress(InputError), guarding(role=f"a table of {key}"):  # its case will report a bad value
                if key == "model":
                    find(value)
                elif variable and isinstance(value, str | Path | Mapping | list):
                    forms.read(value, variable, Path())


def _inputs(base: Scenario, design: Design, table: pd.DataFrame) -> tuple[list[FileReading], list[str]]:
    """The files of all cases, and the warnings that all share. Workers get the base's tables as bare numbers."""
    good = table[table["error"] == ""]
    if good.empty:
        return [], []
    first = design.case(int(good["index"].iloc[0]))
    checked = check(base, overrides=first)
    readings = list(checked.readings)
    for key, values in design.grid.items():
        for value in filter(_is_file, values if key != "model" else ()):
            with suppress(InputError):  # its cases have reported that
                readings += check(base, overrides={**first, key: value}).readings
    readings = distinct(readings)
    shared = [line for line in checked.warnings if good["warnings"].str.contains(line, regex=False).all()]
    return readings, list(dict.fromkeys([*shared, *of_files(base.readings.values())[0]]))


def _fingerprint(scenario: Scenario, design: Design) -> str:
    """It changes with anything that could change a result, so that stale cases are never reused."""
    named = [
        scenario["weather.file"],
        scenario.correlation.name,
        *(getattr(inspect.getmodule(item), "__file__", "") for item in scenario.plant),
        *(value for values in design.grid.values() for value in values),
    ]
    files = [Path(name).read_bytes() for name in named if _is_file(name)]
    content = [
        __version__,
        scenario.resolved(),
        sorted(scenario.given.items()),  # "6 ACH" follows the volume, as the same flow in m3/s does not
        repr(design),
        [hashlib.sha256(file).hexdigest() for file in files],
    ]
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()


@guarded
def sweep(
    scenario: Source,
    vary: Mapping[str, Any],
    weather: WeatherFile = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    folder: str | PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the listed values, each with `samples` draws from the distributions.

    `vary` maps a key, "model" or "weather" to a list, or to text such as "range(200, 400, 5)", "uniform(26, 30)",
    "normal(55, 3)" or "triangular(0.05, 0.1, 0.3)". With a `folder`, finished cases are kept there, and the same call
    goes on from them. `scheduler` is a Dask address; without one, `jobs` local processes are used, by default all.
    """
    base = prepare(scenario, weather, overrides)
    design = Design.of(base, vary, samples, seed)
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError("jobs must be from 1 to 1024.")
    _note_varied_files(base, design)
    will_write([] if folder is None else [Path(folder, JOURNAL)], "the sweep's journal")
    plan = _fingerprint(base, design)
    with _journal(folder) as journal:
        # A case that failed is tried again, since its cause may have been a full disk or a missing file.
        query = "SELECT number FROM cases WHERE plan = ? AND json_extract(result, '$.error') = ''"
        done = {number for (number,) in journal.execute(query, [plan])}
        tasks = (
            (index, (base.as_given(), {key: _absolute(base, key, value) for key, value in design.case(index).items()}))
            for index in range(design.size)
            if index not in done
        )
        workers = max(min(jobs or os.cpu_count() or 1, design.size - len(done)), 1)
        for count, (index, result) in enumerate(run_tasks(run_case, tasks, workers, scheduler), len(done) + 1):
            result = result or {"error": "This case killed its worker every time.", "warnings": ""}
            journal.execute("INSERT OR REPLACE INTO cases VALUES (?, ?, ?)", [plan, index, json.dumps(result)])
            if progress:
                progress(count / design.size)
        rows = journal.execute("SELECT number, result FROM cases WHERE plan = ? ORDER BY number", [plan])
        table = pd.DataFrame({"index": index, **design.case(index), **json.loads(result)} for index, result in rows)
    table = table[[*table.columns.drop("warnings"), "warnings"]]
    return Sweep(base, design, table, len(done), *_inputs(base, design, table))
