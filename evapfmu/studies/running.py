"""Running a scenario of any kind."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from evapfmu.correlations import Model
from evapfmu.errors import InputError, SolverError
from evapfmu.files import guarded
from evapfmu.fmi.simulation import Progress
from evapfmu.parts.plant import Plant
from evapfmu.scenarios.result import Result, open_balances
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.loading import Source, WeatherFile, prepare
from evapfmu.studies.rerunning import with_moves
from evapfmu.studies.review import of_files, review, slips


@contextmanager
def error_context(scenario: Scenario) -> Iterator[None]:
    """To an error that is found only when a scenario is used, add its name and the slips that may be the cause."""
    try:
        yield
    except (InputError, SolverError) as error:
        place = f"{scenario.place}: " * (scenario.place != "scenario" and isinstance(error, InputError))
        raise type(error)("\n  ".join([f"{place}{error}", *slips(scenario)])) from None


@guarded
def run(
    scenario: Source = None,
    weather: WeatherFile = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    model: Model | None = None,
    spread: bool = True,
    progress: Progress | None = None,
    plant: Sequence[type[Plant]] | None = None,
) -> Result:
    """Simulate a scenario. Nothing is written; see `write_results`.

    Args:
        scenario: A TOML file, a stored summary.json, a dictionary or the name of a kind. Left out, a 25 m public pool.
            A stored result that is run unchanged says which of its figures have moved.
        weather: A weather file or a DataFrame, in place of the scenario's.
        overrides: Values by key, written as in a scenario: a bare number is in °C, per cent for humidity, and
            otherwise SI. For example `{"water.area": 400, "air.temperature": "86 degF"}`.
        model: The evaporation model, in place of the scenario's.
        spread: Whether other evaporation models are run too, to show how far they disagree.
        progress: Called with the share that is done, from 0 to 1.
        plant: Your own items of plant, as classes derived from `WaterPlant` or `AirPlant` of `evapfmu.parts`.

    Returns:
        The figures, the time series and the warnings. Each figure's name ends in its unit.
    """
    loaded = prepare(scenario, weather, overrides, model, plant)
    with error_context(loaded):
        result = loaded.kind.run(loaded, progress, spread)
    result.warnings[:0] = open_balances(result.figures)
    if loaded.earlier:
        result = with_moves(result, loaded.earlier)
    result.warnings[:0] = review(loaded)
    result.notes[:0] = of_files(loaded.readings.values())[1]
    if loaded.weather_sha256 and result.weather and loaded.weather_sha256 != result.weather.sha256:
        result.warnings.insert(0, "The weather file is not the one that the stored result was run on.")
    return result
