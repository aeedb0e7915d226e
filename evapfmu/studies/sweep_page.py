"""The page of a sweep."""

import numpy as np

from evapfmu.report import charts
from evapfmu.report.page import Block, Page, Table, number
from evapfmu.scenarios.page_blocks import typed_block
from evapfmu.studies.review import of_files
from evapfmu.studies.sweeping import PERCENTILES, Sweep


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
