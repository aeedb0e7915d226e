"""Keys whose values are possible, but probably not what the user meant."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evapfmu import units
from evapfmu.arrays.profile import Profile
from evapfmu.inputs.counts import Counts
from evapfmu.inputs.plausibility import is_usual, readable, typical, unusual_column, unusual_value
from evapfmu.inputs.quantities import with_point_as_thousands
from evapfmu.inputs.schedules import Hours
from evapfmu.scenarios.scenario import Scenario
from evapfmu.variables import Variable

LEADING_NUMBER = re.compile(r'"\s*([-+]?\d+\.?\d*)(?![\d,.e:]).*')
SHORTEST_TABLE = 0.01
"""The share of a run below which a table's times were probably not meant as seconds."""


def _typed_number(scenario: Scenario, variable: Variable, value: float) -> float | None:
    """What stood before the unit."""
    typed = scenario.typed.get(variable.key, "")
    if '"' not in typed.rpartition("values")[2].partition("]")[0]:
        return variable.unit.to_typed(value)
    return float(match[1]) if (match := LEADING_NUMBER.fullmatch(typed)) else None


def _table(scenario: Scenario, variable: Variable, table: Profile) -> Iterator[str | None]:
    key, reading = variable.key, scenario.readings.get(variable.key)
    assumed = {column.meaning: column.assumed for column in reading.used} if reading else {}
    place = f"{key}, from {reading.file}," if reading else key
    usual, middle = variable.usual_for(scenario.values), typical(table.values)
    if middle < usual[0] and is_usual(peak := float(table.values.max()), usual, variable.unit):
        middle = peak  # as decay heat does, it may start usual and fall far
    if not reading:
        yield unusual_value(variable, middle, _typed_number(scenario, variable, middle), usual)
    elif not reading.warnings:
        has_unit = not any(bare for meaning, bare in assumed.items() if meaning not in ("time", "position"))
        yield unusual_column(place, middle, replace(variable, usual=usual), has_unit)
    span, duration = float(np.ptp(table.time)), scenario.variables["duration"]
    shortest = min(duration.usual_for(scenario.values)[0], SHORTEST_TABLE * (scenario["duration"] or np.inf))
    if variable.fading_time and table.values.flat[0]:
        shortest = max(shortest, variable.fading_time * (1 - table.values.flat[-1] / table.values.flat[0]))
    if 0 < span < shortest and assumed.get("time", '"' not in scenario.typed.get(key, '"')):
        yield (
            f"{place} spans only {readable(span, units.SECOND)}, since a time without a unit is in seconds. "
            + ("Add [h] or [d] to its header." if reading else f'For hours, write "{table.time[-1]:g} h".')
        )


def _point_as_thousands(scenario: Scenario, variable: Variable, value: float) -> str | None:
    typed = scenario.typed.get(variable.key, "")
    other = with_point_as_thousands(typed.strip('"'), variable)
    if not other or not is_usual(other[1], variable.usual_for(scenario.values), variable.unit):
        return None
    taken = readable(value, variable.unit)
    return f'{variable.key} = {typed} is taken as {taken}. If the point ends the thousands, write "{other[0]}".'


def _remarks(scenario: Scenario, variable: Variable) -> Iterator[str | None]:
    value, usual = scenario[variable.key], variable.usual_for(scenario.values)
    if isinstance(value, Counts):  # they have a typical size only beside other keys, which their kind knows
        return
    if isinstance(value, Profile):
        yield from _table(scenario, variable, value)
    elif isinstance(value, float) and (warning := _point_as_thousands(scenario, variable, value)):
        yield warning
    else:
        for number in value if isinstance(value, list) else [value]:
            yield unusual_value(variable, number, _typed_number(scenario, variable, number), usual)


def unusual_keys(scenario: Scenario) -> list[str]:
    """A warning for each value outside its usual range. A stored result gives every key, so its defaults are passed."""
    own = dict(scenario.kind.slips(scenario))
    warnings = list(own.values())
    for key, variable in scenario.variables.items():
        if key in scenario.given and isinstance(hours := scenario[key], Hours) and hours.is_ambiguous:
            warnings.append(f'{key} = "{hours.text}" is taken as {hours}. To be sure, write it as in "09:00-17:00".')
        if variable.usual is None or key not in scenario.given or key in own:
            continue
        if key in scenario.typed or not scenario.is_default(key):
            warnings += filter(None, _remarks(scenario, variable))
    return warnings
