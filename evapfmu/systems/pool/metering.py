"""The meters on which a pool can be calibrated."""

from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Record
from evapfmu.inputs.weather import Weather
from evapfmu.scenarios.feed import Inputs
from evapfmu.scenarios.kind import Metering
from evapfmu.scenarios.scenario import Scenario
from evapfmu.systems.pool.inputs import basin_scopes
from evapfmu.systems.pool.simulation import simulate
from evapfmu.variables import key

TOTALS = {"make_up": "fresh_water", "condensate": "condensate"}


def _factors(scenario: Scenario) -> list[str]:
    return [key(scope, "water.evaporation_factor") for scope in basin_scopes(scenario)]


def _total(scenario: Scenario, meter: str) -> str:
    if meter == "condensate" and not scenario.values.get("dehumidifier.capacity"):
        raise InputError(f"{scenario.place}: condensate readings need a dehumidifier.capacity.")
    return TOTALS[meter]


def _simulate(scenario: Scenario, weather: Weather) -> tuple[Record, Inputs]:
    record, table = simulate(scenario, weather)
    return record, Inputs(weather, table.warnings, table.notes)


METERING = Metering(_factors, _total, _simulate)
