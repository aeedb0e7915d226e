"""What a scenario says that was probably not meant, as far as that shows before it is run."""

from collections.abc import Iterable

from evapfmu.inputs.understood import FileReading
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.idle_keys import idle_keys
from evapfmu.studies.unusual_keys import unusual_keys


def of_files(readings: Iterable[FileReading]) -> tuple[list[str], list[str]]:
    """Their warnings and their notes."""
    readings = list(readings)
    return [line for each in readings for line in each.warnings], [line for each in readings for line in each.notes]


def slips(scenario: Scenario) -> list[str]:
    """Unusual values, in keys and in their tables. These matter wherever the scenario is used."""
    return [*unusual_keys(scenario), *of_files(scenario.readings.values())[0]]


def review(scenario: Scenario) -> list[str]:
    """The slips, and the keys that have no effect on the scenario's own run."""
    return [*slips(scenario), *idle_keys(scenario).values()]
