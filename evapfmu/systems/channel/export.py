"""The FMU of a channel."""

from dataclasses import replace

from evapfmu.errors import InputError
from evapfmu.physics.constants import HOUR
from evapfmu.scenarios.export import Export, ramp_table
from evapfmu.scenarios.scenario import Scenario
from evapfmu.systems.channel.run import channel_problem
from evapfmu.systems.channel.solver import solve


def channel_export(scenario: Scenario, name: str, humidity: str) -> Export:
    """The FMU has the segments that the scenario fixes, or else those that its tolerance needs."""
    problem = channel_problem(scenario)
    case = problem.case
    if case.untraceable:
        raise InputError(f"Model '{case.correlation.name}' cannot be compiled into an FMU: {case.untraceable}")
    if humidity != "relative_humidity" and {"air.temperature", "air.relative_humidity"} & set(case.shape.along):
        raise InputError("air that is given along the surface takes its humidity only as relative_humidity.")
    segments = case["segments"] or solve(case, profiles=1).segments
    case = replace(case, humidity=humidity)
    varies = any(profile.varies_in_time for profile in case.tables.values())
    table = ramp_table(case.interval_ends(), lambda times, side: case.inputs(times, segments, side)) if varies else {}
    stop, warnings = case["duration"] or HOUR, problem.warnings
    return Export(case.compiled, case.start_values(segments), stop, stop / 200, segments, table, warnings=warnings)
