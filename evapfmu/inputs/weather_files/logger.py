"""A table of weather in no service's format, such as a spreadsheet or a Campbell logger's TOA5."""

from dataclasses import replace

import numpy as np

from evapfmu.inputs.dates import Times, as_duration
from evapfmu.inputs.tables import Table
from evapfmu.inputs.weather_columns import Location
from evapfmu.inputs.weather_files.clocks import standard_times
from evapfmu.inputs.weather_files.headers import choose, indoor_remarks, left_out_remarks
from evapfmu.inputs.weather_files.parsed import Parsed
from evapfmu.inputs.weather_files.samples import evenly, need_temperature, sampled
from evapfmu.physics.constants import DAY


def _typical_year(times: Times) -> Times | None:
    """The times in one year, if they are those of a typical year, whose months come from different ones."""
    gaps = np.diff(times) / np.timedelta64(1, "s")
    step = float(np.median(gaps)) if len(gaps) else 0.0
    jumps = gaps[gaps != step]
    if (
        step * len(times) != 365 * DAY
        or len(jumps) > 13
        or not (jumps < -300 * DAY).any()
        or ((jumps - step) % DAY).any()
    ):
        return None
    since_new_year = times[0] - times[0].astype("datetime64[Y]")
    return np.datetime64("2001-01-01") + since_new_year + as_duration(step * np.arange(len(times), dtype=np.float64))


def read_logger(table: Table) -> Parsed:
    table = table.with_time_aliases()
    chosen = choose(table)
    need_temperature(table, chosen)
    times, clock, zone = standard_times(table.stamps())
    name = "TOA5" if table.preamble.lstrip('" \n').startswith("TOA5") else ""
    typical = _typical_year(times)
    times = times if typical is None else typical
    parsed = evenly(table, name, Location(table.path.stem, utc_offset=zone), sampled(table, chosen, times))
    remarks = (*indoor_remarks(table, chosen), *left_out_remarks(table, chosen))
    return replace(parsed, clock=clock, is_typical=typical is not None).with_remarks(*remarks)
