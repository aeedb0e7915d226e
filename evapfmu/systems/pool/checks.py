"""What can be told of a pool scenario without running it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evapfmu.inputs.weather import PORTS
from evapfmu.parts.outdoors import Wind
from evapfmu.scenarios.feed import Feed, Inputs
from evapfmu.scenarios.kind import Slip
from evapfmu.scenarios.scenario import Scenario
from evapfmu.systems.pool.inputs import (
    basin_scopes,
    drive,
    every_moment,
    fixed_weather,
    most_bathers,
    pool_component,
    use_inputs,
)
from evapfmu.systems.pool.opening import Opening
from evapfmu.systems.pool.run_keys import Tariffs
from evapfmu.variables import key, prefix

VARYING = np.array([0.0, 1.0])


def _changes(clock: NDArray[np.datetime64], series: NDArray[np.float64]) -> ArrayLike:
    """The times and values of a schedule's steps, or its one value."""
    rows = np.flatnonzero(np.diff(series, prepend=np.nan))
    return np.array([clock[rows].astype(float), series[rows]]) if len(rows) > 1 else series[0]


def pool_feed(scenario: Scenario) -> Feed:
    component, basins = pool_component(scenario).component, basin_scopes(scenario)
    values: dict[str, ArrayLike] = component.start_values(scenario.values)
    fixed = fixed_weather(scenario)
    values |= {name: fixed.get(name, VARYING) for name in values.keys() & PORTS.keys()}
    if "pressure" not in fixed:
        values["pressure"] = scenario.weather().port("pressure")
    clock = every_moment(scenario)  # so that a short run finds no fault with what comes later in the year
    use = use_inputs(scenario, Opening.read(scenario.values), clock)
    values |= {name: _changes(clock, series) for name, series in use.items()}
    read = ["duration", *(key(scope, "bathers.stay") for scope in basins)]
    read += [variable.key for variable in Tariffs.fields.values()]
    switches = {
        prefix(scope) + port: key(scope, switch)
        for scope in basins
        for port, switch in (("covered", "cover.enabled"), ("bathers", "bathers.count"))
    }
    overruled = {variable.key: "air.speed" for variable in Wind.fields.values() if "wind_speed" in fixed}
    return Feed(component, values, tuple(scenario[name] for name in read), True, switches, overruled)


def pool_inputs(scenario: Scenario) -> Inputs:
    weather = scenario.weather()
    table = drive(scenario, weather, pool_component(scenario).component)
    return Inputs(weather, table.warnings, table.notes)


def pool_slips(scenario: Scenario) -> Iterator[Slip]:
    use = scenario.correlation.use
    for scope in basin_scopes(scenario):
        for option, empty in use.empty.items() if use else ():  # use only ever adds to an empty pool's evaporation
            if scenario.values.get(name := key(scope, f"options.{option}"), empty) < empty:
                advice = "Use water.evaporation_factor."
                yield Slip(name, f"{name} has no effect below {empty:g}, which is an empty pool. {advice}")
        name, area = key(scope, "bathers.count"), scenario[key(scope, "water.area")]
        most = most_bathers(scenario, scope)
        if name in scenario.given and most > scenario.variables[name].usual_for(scenario.values)[1]:
            yield Slip(name, f"{name} puts {most:g} people on {area:g} m². It counts those in the water at one time.")
