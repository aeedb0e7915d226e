"""The page and the files of a co-simulation."""

from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from evapfmu.coupling.cosim.master import CoSimulation
from evapfmu.physics.constants import HOUR
from evapfmu.report import charts
from evapfmu.report.output import csv_pieces, json_text, write_folder
from evapfmu.report.page import Block, Page, Table, number, render

MOST_PLOTS = 24
SAMPLING = (
    "The lowest and highest values are those of the recorded rows, with the start, so they miss a peak inside a step."
)


def _outcome(summary: dict[str, Any], reached: str, planned: str) -> str:
    if summary["failure"]:
        return f"failed, with results for {reached} of {planned}"
    if summary["ended_by"]:
        return f"ended by {' and '.join(summary['ended_by'])} after {reached} of {planned}"
    return reached


def cosim_page(result: CoSimulation) -> Page:
    summary = result.summary
    scale, time_unit = (HOUR, "h") if summary["planned_duration_h"] >= 1 else (1.0, "s")
    reached, planned = (
        f"{summary[key] * HOUR / scale:.6g} {time_unit}" for key in ("duration_h", "planned_duration_h")
    )
    header = ("Variable", f"At {reached}", "Lowest", "Highest", "Unit", "Meaning")
    rows = [
        (
            name,
            *(number(value, 6) for value in (values[-1], values.min(), values.max())),
            result.units[name],
            result.descriptions[name],
        )
        for name, values in result.series.items()
    ]
    changing = [name for name, values in result.series.items() if values.min() != values.max()]
    plots = [
        charts.lines(
            result.time / scale, {name: result.series[name]}, f"Time, {time_unit}", result.units[name], showlegend=True
        )
        for name in changing[:MOST_PLOTS]
    ]
    more = f"The first {MOST_PLOTS} that change; `record` picks others." if len(changing) > MOST_PLOTS else ""
    members = ", ".join(f"{name} ({backend})" for name, backend in summary["backends"].items())
    return Page(
        result.title,
        f"{members} · {_outcome(summary, reached, planned)} · {summary['steps']} steps of "
        f"{summary['rounds_per_step']:.2f} rounds",
        blocks=[Block("Through the run", more, plots)] if plots else [],
        warnings=summary["warnings"],
        notes=[*summary["notes"], SAMPLING],
        banner=f"An FMU failed. These are the results up to {reached}, of {planned}." if result.failure else "",
        headline=Table(header, rows, (0, 4, 5)),
        readings=result.readings,
    )


def write_cosimulation(result: CoSimulation, folder: str | PathLike[str]) -> list[Path]:
    table = pd.DataFrame({"time_s": result.time, **result.series})
    return write_folder(
        folder,
        {
            "report.html": render(cosim_page(result)),
            "timeseries.csv": csv_pieces(table),
            "summary.json": json_text(result.summary),
        },
        result,
    )
