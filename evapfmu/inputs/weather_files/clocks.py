"""Moving weather from its file's clock to the site's standard time, on which opening hours run."""

from dataclasses import replace

import numpy as np

from evapfmu.inputs.dates import Stamps, Times, offset_text
from evapfmu.inputs.weather_columns import CLOCK, Remark
from evapfmu.inputs.weather_files.parsed import Parsed
from evapfmu.physics.constants import DAY, HOUR

FARTHEST_ZONE = 3.2
"""Hours between a zone and the sun. Western China, at 3, has the most."""


def _zone(hours: float) -> str:
    return f"UTC{offset_text(hours * HOUR)}" if hours else "UTC"


def standard_times(stamps: Stamps) -> tuple[Times, float | None, float | None]:
    """The times without daylight saving, their clock's hours ahead of UTC, and the site's zone if they tell it."""
    if stamps.offsets is None:
        return stamps.times, None, None
    clock = float(stamps.offsets.min()) / HOUR
    return stamps.on_clock(clock), clock, clock if stamps.offsets.any() else None


def _site_zone(parsed: Parsed, clock: float) -> tuple[float, Remark | None]:
    place = parsed.location
    if place.utc_offset is not None:
        text = f"its times were moved from {_zone(clock)} to the site's standard time, {_zone(place.utc_offset)}."
        return place.utc_offset, Remark(text, CLOCK) if place.utc_offset != clock else None
    mend = "Set weather.utc_offset to the site's standard time."
    if place.longitude is None:
        text = f"its times are in {_zone(clock)}, so opening hours and other schedules follow that clock. {mend}"
        return clock, Remark(text, CLOCK, "warning")
    zone = float(round(place.longitude / 15))
    text = (
        f"its times are in {_zone(clock)}, and the site's zone was guessed from its longitude as {_zone(zone)}. {mend}"
    )
    return zone, Remark(text, CLOCK, "warning")


def on_site_clock(parsed: Parsed) -> Parsed:
    """Times that state no clock are on the site's already."""
    if parsed.clock is not None:
        zone, remark = _site_zone(parsed, parsed.clock)
        shift = (zone - parsed.clock) * HOUR
        # A typical year still starts at New Year: the rows that leave it at one end come in at the other.
        rows = round(shift / parsed.step) if parsed.is_typical and parsed.step * len(parsed.lines) >= 365 * DAY else 0
        parsed = replace(
            parsed.with_remarks(*filter(None, [remark])),
            location=replace(parsed.location, utc_offset=zone),
            start=parsed.start + np.timedelta64(round(shift - rows * parsed.step), "s"),
            columns={name: np.roll(values, rows) if rows else values for name, values in parsed.columns.items()},
            lines=np.roll(parsed.lines, rows),
            clock=zone,
        )
    place = parsed.location
    if place.hours_from_the_sun <= FARTHEST_ZONE:
        return parsed
    text = (
        f"its clock, {_zone(place.utc_offset or 0.0)}, is {place.hours_from_the_sun:.0f} h from the sun's at longitude "
        f"{place.longitude:g}, and opening hours follow that clock. West is negative. If a table's times are in UTC, "
        "write [UTC] in their header or mapping, and set weather.utc_offset to the site's standard time."
    )
    return parsed.with_remarks(Remark(text, CLOCK, "warning"))
