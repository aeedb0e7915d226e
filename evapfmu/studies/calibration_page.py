"""The page and the table of a calibration."""

import numpy as np
import pandas as pd

from evapfmu.report import charts
from evapfmu.report.page import Block, Page, Tile
from evapfmu.scenarios.page_blocks import typed_block
from evapfmu.studies.calibration import Calibration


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
