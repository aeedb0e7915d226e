"""What can be told of a spent-fuel scenario without running it."""

from collections.abc import Iterator

from evapfmu.scenarios.feed import Feed, Inputs, with_tables
from evapfmu.scenarios.kind import Slip
from evapfmu.scenarios.scenario import Scenario
from evapfmu.scenarios.weather_tables import weather_warnings
from evapfmu.systems.fuel.inputs import fuel_problem
from evapfmu.systems.fuel.keys import REFERENCE_POWER
from evapfmu.systems.fuel.remarks import plan_warnings
from evapfmu.variables import scopes


def fuel_feed(scenario: Scenario) -> Feed:
    problem = fuel_problem(scenario)
    component = problem.compiled.component
    values = with_tables(component, problem.start_values(), problem.tables)
    moments = [scenario[f"{event}.time"] for event in problem.plan.events]  # an idle event has its own warning
    return Feed(component, values, (problem.duration, scenario["output_step"], *moments), problem.weather is not None)


def fuel_inputs(scenario: Scenario) -> Inputs:
    problem = fuel_problem(scenario)
    warnings = [*weather_warnings(problem.weather, problem.from_weather), *plan_warnings(problem)]
    return Inputs(problem.weather, warnings, problem.notes)


def fuel_slips(scenario: Scenario) -> Iterator[Slip]:
    """The template sets a power, and batches that are added to it do not replace that."""
    if scopes(scenario.values, "batches") and scenario["decay_heat.power"] == REFERENCE_POWER:
        yield Slip(
            "batches",
            f"The batches come on top of decay_heat.power, which is still the template's {REFERENCE_POWER / 1e6:g} MW. "
            "If they are all the fuel, delete that line.",
        )
