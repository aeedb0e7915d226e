"""The pages and files of a comparison, a calibration and a sweep."""

import numpy as np
import pandas as pd

from evapfmu.inputs.understood import distinct
from evapfmu.report import charts
from evapfmu.report.page import Block, Page, Table, Tile, number
from evapfmu.scenarios.page_blocks import typed_block
from evapfmu.studies.calibration import Calibration
from evapfmu.studies.comparing import Comparison
from evapfmu.studies.review import of_files
from evapfmu.studies.sweeping import PERCENTILES, Sweep


def comparison_table(comparison: Comparison) -> pd.DataFrame:
    savings = comparison.summary["savings"]
    return pd.DataFrame(
        {
            "variant": name,
            **{key: result.figures[key] for key in comparison.labels},
            **{f"saved_{key}": x for key, x in savings.get(name, {}).items()},
        }
        for name, result in comparison.results.items()
    )


def comparison_page(comparison: Comparison) -> Page:
    results, labels = comparison.results, comparison.labels
    (base_name, base), *others = results.items()
    headlines = comparison.headlines

    def cell(value: float | None, first: float | None) -> str:
        change = (
            f" ({100 * (value / first - 1):+.1f} %)"
            if value is not None and first and abs(value / first - 1) >= 5e-4
            else ""
        )
        return ("not reached" if value is None and headlines.are_times else number(value, 4)) + change

    rows = [
        (label, cell(base.figures[key], None), *(cell(r.figures[key], base.figures[key]) for _, r in others))
        for key, label in labels.items()
    ]
    tiles = [tile for name, result in others for tile in headlines.savings(name, result, base)]
    plots = [
        charts.ranking(
            {name: r.figures[key] for name, r in results.items() if r.figures[key] is not None}, labels[key], base_name
        )
        for key in headlines.plotted
    ]
    shared = [note for note in base.notes if all(note in result.notes for result in results.values())]
    notes = shared + [f"{name}: {note}" for name, r in results.items() for note in r.notes if note not in shared]
    return Page(
        "Comparison",
        f"against {base_name}",
        tiles,
        [Block("Side by side", figures=plots)],
        comparison.warnings,
        notes,
        headline=Table(("", *results), rows),
        readings=distinct(reading for result in results.values() for reading in result.readings),
        appendix=[typed_block(result.scenario, f"Your values: {name}") for name, result in results.items()],
    )


def calibration_table(calibration: Calibration) -> pd.DataFrame:
    times = calibration.readings.times.astype("datetime64[s]")
    return pd.DataFrame(
        {
            "start": times[:-1],
            "end": times[1:],
            "read_kg": calibration.readings.amounts,
            "fitted_kg": calibration.fitted,
            "unfitted_kg": calibration.unfitted,
        }
    )


def calibration_page(calibration: Calibration) -> Page:
    readings, (low, high) = calibration.readings, calibration.interval
    days = np.diff(readings.times) / np.timedelta64(1, "D")
    traces = [
        {**charts.line(readings.times[1:], readings.amounts / days, "Read"), "mode": "markers"},
        charts.line(readings.times[1:], calibration.fitted / days, "With the factor"),
        charts.line(readings.times[1:], calibration.unfitted / days, "As published", dash="dash"),
    ]
    what = readings.what.replace("_", "-")
    return Page(
        "Calibration",
        f"model {calibration.model} against {calibration.summary['periods']} periods of {what} water",
        [Tile("Evaporation factor", f"{calibration.factor:.3f}", "", f"95 % interval: {low:.3f} to {high:.3f}")],
        [Block("Readings and model", figures=[charts.figure(traces, "", f"{what.capitalize()}, kg a day")])],
        calibration.warnings,
        [
            *calibration.notes,
            "This is a fit to your readings. To use it, "
            f"set water.evaporation_factor = {calibration.factor:.3f} in every basin.",
        ],
        readings=calibration.files,
        appendix=[typed_block(calibration.scenario)] if calibration.scenario else [],
    )


def sweep_page(sweep: Sweep) -> Page:
    summary = sweep.summary
    rows = [
        (label, *(number(value, 4) for value in summary["percentiles"][key].values()))
        for key, label in sweep.labels.items()
    ]
    blocks = []
    for key, label in sweep.labels.items():
        if shares := summary["importance"][key]:
            counts, edges = np.histogram(sweep.good[key].dropna().astype(float), bins=min(30, len(sweep.good)))
            histogram = charts.figure(
                [{"type": "bar", "x": (edges[1:] + edges[:-1]) / 2, "y": counts}],
                label,
                "Cases",
                bargap=0.05,
                height=240,
            )
            ranking = charts.ranking(
                {name: round(100 * share, 1) for name, share in shares.items()},
                "Share of the variance that each input explains alone, %",
            )
            blocks.append(Block(label, figures=[ranking, histogram]))
    notes = [f"{sweep.resumed} cases were taken from an earlier run of this sweep."] * bool(sweep.resumed)
    notes += of_files(sweep.files)[1]
    if sweep.scenario.kind.headlines.are_times:
        never = {label: int(sweep.good[key].isna().sum()) for key, label in sweep.labels.items()}
        notes += [
            f"{label}: not reached in {count} cases. They are left out of its plots, and count as the latest (–)."
            for label, count in never.items()
            if count
        ]
    notes += sweep.scenario.kind.headlines.caveats
    header = ("Percentile", *(f"{share} %" for share in PERCENTILES))
    return Page(
        "Sweep",
        f"{summary['cases']} cases of {', '.join(sweep.keys)}",
        (),
        blocks,
        summary["warnings"],
        notes,
        headline=Table(header, rows),
        readings=sweep.files,
        appendix=[typed_block(sweep.scenario, "Your values, before any is varied")],
    )
