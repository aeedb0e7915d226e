"""The page and the files of a co-simulation."""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from evapfmu.coupling.cosim.master import CoSimulation
from evapfmu.physics.constants import HOUR, KWH, ZERO_CELSIUS
from evapfmu.report import charts
from evapfmu.report.inch_pound import Target, target_of
from evapfmu.report.output import csv_pieces, json_text, write_folder
from evapfmu.report.page import Block, Figure, Page, Table, number, render
from evapfmu.report.rewording import LARGEST_DIFFERENCE
from evapfmu.report.texts import either, verbatim
from evapfmu.report.unit_systems import in_units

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


def _target(result: CoSimulation, name: str) -> Target | None:
    """The inch-pound unit of a series. In an FMU, a K is absolute unless it is declared as a difference."""
    unit = result.units[name]
    target = target_of(unit, name, result.descriptions[name])
    if target is None or name in result.differences:
        return target and Target(target.name, target.factor)
    if unit != "K":
        return target
    may_be_a_difference = result.series[name].min() <= LARGEST_DIFFERENCE
    return None if may_be_a_difference else Target(target.name, target.factor, 32 - target(ZERO_CELSIUS))


def _cells(values: Iterable[float], unit: str, target: Target | None, digits: int = 6) -> list[str]:
    """The values, and then their unit."""
    cells = [either(number(value, digits), number(target(value) if target else value, digits)) for value in values]
    return [*cells, either(unit, target.name if target else unit)]


def _row(result: CoSimulation, name: str) -> tuple[str, ...]:
    values = result.series[name]
    cells = _cells((values[-1], values.min(), values.max()), result.units[name], _target(result, name))
    return verbatim(name), *cells, verbatim(result.descriptions[name])


def _plot(result: CoSimulation, name: str, scale: float, time_unit: str) -> Figure:
    unit, target = result.units[name], _target(result, name)
    label = "Time since the start" if result.time[0] else "Time"
    plot = charts.lines(
        (result.time - result.time[0]) / scale,
        {name: result.series[name]},
        f"{label}, {time_unit}",
        unit,
        showlegend=True,
    )
    title = plot["layout"]["yaxis"]["title"]
    title["text"] = either(title["text"], target.name if target else title["text"], target)
    return plot


def _exchange_block(result: CoSimulation) -> list[Block]:
    rows = []
    for each in result.summary.get("exchanged", ()):
        size, unit = (KWH, "kWh") if each["unit"] == "J" else (1.0, "kg")
        cells = _cells((each["given"] / size, each["received"] / size), unit, target_of(unit))
        how = "Its own total" if each["from_total"] else "One value a step"
        rows.append((verbatim(each["source"]), verbatim(each["to"]), *cells, how))
    header = ("Flow", "To", "Given", "Received", "Unit", "Summed from")
    text = "All that each flow brought in the run, before any factor on its connection."
    return [Block("Mass and energy exchanged", text, table=Table(header, rows, (0, 1, 4, 5)))] if rows else []


def _error_block(result: CoSimulation) -> list[Block]:
    rows = []
    for name, error in result.summary.get("coupling_errors", {}).items():
        target = _target(result, name)
        of_difference = target and Target(target.name, target.factor)
        rows.append((verbatim(name), *_cells((error["final"], error["rms"]), result.units[name], of_difference, 2)))
    header = ("Variable", "In the last row", "Root mean square of the rows", "Unit")
    text = "From a second run with another step."
    return [Block("Estimated error of the coupling", text, table=Table(header, rows, (0, 3)))] if rows else []


def _remarks(result: CoSimulation, sort: str) -> list[str]:
    """Those about a file or an evaporation model are ours. The others quote FMUs, in their own units."""
    of_files = [note for reading in result.readings for note in reading.notes]
    lines = result.summary[sort]
    return [line if line in of_files or re.search(r"\b[Mm]odel '", line) else verbatim(line) for line in lines]


def cosim_page(result: CoSimulation) -> Page:
    summary = result.summary
    scale, time_unit = (HOUR, "h") if summary["planned_duration_h"] >= 1 else (1.0, "s")
    reached, planned = (
        f"{summary[key] * HOUR / scale:.6g} {time_unit}" for key in ("duration_h", "planned_duration_h")
    )
    header = ("Variable", f"At {reached}", "Lowest", "Highest", "Unit", "Meaning")
    rows = [_row(result, name) for name in result.series]
    changing = [name for name, values in result.series.items() if values.min() != values.max()]
    plots = [_plot(result, name, scale, time_unit) for name in changing[:MOST_PLOTS]]
    more = f"The first {MOST_PLOTS} that change; `record` picks others." if len(changing) > MOST_PLOTS else ""
    members = ", ".join(f"{name} ({backend})" for name, backend in summary["backends"].items())
    since = f" from {summary['start_date']}" if summary.get("start_date") else ""
    through = [Block("Through the run", more, plots)] if plots else []
    return Page(
        result.title,
        f"{members} · {_outcome(summary, reached, planned)}{since} · {summary['steps']} steps of "
        f"{summary['rounds_per_step']:.2f} rounds",
        blocks=[*through, *_exchange_block(result), *_error_block(result)],
        warnings=_remarks(result, "warnings"),
        notes=[*_remarks(result, "notes"), SAMPLING],
        banner=f"An FMU failed. These are the results up to {reached}, of {planned}." if result.failure else "",
        headline=Table(header, rows, (0, 4, 5)),
        readings=result.readings,
    )


def write_cosimulation(result: CoSimulation, folder: str | PathLike[str], units: str = "si") -> list[Path]:
    """`units` are those of report.html: "si" or "ip". The other files keep each variable's own unit."""
    table = pd.DataFrame({"time_s": result.time, **result.series})
    return write_folder(
        folder,
        {
            "report.html": render(in_units(cosim_page(result), units)),
            "timeseries.csv": csv_pieces(table),
            "summary.json": json_text(result.summary),
        },
        result,
    )
