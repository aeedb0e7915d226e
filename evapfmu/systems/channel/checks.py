"""What can be told of a channel scenario without running it."""

from evapfmu.scenarios.feed import Feed, Inputs, with_tables
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.weather_tables import weather_warnings
from evapfmu.systems.channel.run import channel_case


def channel_feed(scenario: Scenario) -> Feed:
    case, weather, *_ = channel_case(scenario)
    component = case.compiled.component
    read = ("duration", "segments", "tolerance", *(("time_step", "output_step") if case["duration"] else ()))
    values = with_tables(component, case.start_values(1), case.tables)
    return Feed(component, values, tuple(case[key] for key in read), weather is not None)


def channel_inputs(scenario: Scenario) -> Inputs:
    _, weather, taken, notes = channel_case(scenario)
    return Inputs(weather, weather_warnings(weather, taken), notes)
