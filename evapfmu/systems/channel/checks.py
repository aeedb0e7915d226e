"""What can be told of a channel scenario without running it."""

from evapfmu.scenarios.feed import Feed, Inputs, with_tables
from evapfmu.scenarios.scenario import Scenario
from evapfmu.systems.channel.run import channel_problem


def channel_feed(scenario: Scenario) -> Feed:
    problem = channel_problem(scenario)
    case, component = problem.case, problem.case.compiled.component
    read = ("duration", "segments", "tolerance", *(("time_step", "output_step") if case["duration"] else ()))
    values = with_tables(component, case.start_values(1), case.tables)
    return Feed(component, values, tuple(case[key] for key in read), problem.weather is not None)


def channel_inputs(scenario: Scenario) -> Inputs:
    problem = channel_problem(scenario)
    return Inputs(problem.weather, problem.warnings, problem.notes)
