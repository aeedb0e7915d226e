"""Exporting a component or a scenario as an FMU."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from evapfmu.arrays.profile import Profile
from evapfmu.correlations import Model
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, suggestion
from evapfmu.files import guarded, will_write, write_atomically
from evapfmu.fmi.archive import build_fmu
from evapfmu.fmi.hosts import find_host
from evapfmu.fmi.simulation import Simulation
from evapfmu.fmi.toolchain import find_platforms
from evapfmu.scenarios.export import Export, input_csv
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.loading import Source, WeatherFile, prepare
from evapfmu.studies.review import slips
from evapfmu.studies.running import error_context
from evapfmu.systems.registry import COMPONENTS, DEFAULT_KIND


def _followers(component: Component, scenario: Scenario) -> dict[str, list[str]]:
    values = scenario.values
    variables = [port.variable for port in component.parameters if isinstance(values.get(port.variable.key), float)]
    derived = [one for one in variables if callable(one.default) and one.key not in scenario.given]
    found: dict[str, list[str]] = {}
    for leader in variables:
        nudged = {**values, leader.key: 0.99 * values[leader.key]}
        names = [one.name for one in derived if one is not leader and one.default(nudged) != one.default(values)]
        found |= {leader.name: names} if names else {}
    return found


def plan_export(
    source: Source,
    *,
    component: str | None = None,
    model: Model | None = None,
    humidity: str = "relative_humidity",
    overrides: Mapping[str, Any] | None = None,
    weather: WeatherFile = None,
) -> Export:
    if (
        isinstance(source, str)
        and not Path(source).is_file()
        and not Path(source).suffix
        and not Path(source, "summary.json").is_file()
    ):
        component, source = source, None
    name = (component or "").strip().lower().replace("_", "-")
    if name and name not in COMPONENTS:
        raise InputError(f"There is no component or file '{component}'.{suggestion(name, COMPONENTS)}")
    if name == "surface" and "area" in (overrides or {}):
        overrides = {"water.area" if key == "area" else key: value for key, value in (overrides or {}).items()}
    kind = COMPONENTS.get(name, DEFAULT_KIND)
    scenario = prepare(source or {"kind": kind.name, **kind.example}, weather, overrides, model)
    with error_context(scenario):
        if name and kind is not scenario.kind:
            raise InputError(f"a {name} takes its values from a {kind.name} scenario, not from a {scenario.kind.name}.")
        plan = scenario.kind.export(scenario, name or scenario.kind.name, humidity.strip().lower().replace("-", "_"))
        Simulation(plan.compiled, plan.values, segments=plan.segments)  # refuse now what the FMU would refuse in a host
    tabled = (key for key, value in scenario.values.items() if isinstance(value, Profile) and value.varies_in_time)
    return replace(
        plan,
        followers=_followers(plan.compiled.component, scenario),
        tabled=tuple(tabled),
        warnings=[*slips(scenario), *plan.warnings],
    )


@guarded
def export(
    source: Source,
    path: str | PathLike[str],
    *,
    fmi: int = 2,
    platforms: str | Iterable[str] = (),
    component: str | None = None,
    model: Model | None = None,
    humidity: str = "relative_humidity",
    overrides: Mapping[str, Any] | None = None,
    weather: WeatherFile = None,
    inputs: str | PathLike[str] | None = None,
    host: str | None = None,
) -> Path:
    """Write an FMU of a component, such as ``"basin"``, or of a scenario with its values as the defaults.

    `component` exports only that part of a scenario. `humidity` names the humidity input: ``"relative_humidity"``,
    ``"humidity_ratio"`` or ``"mass_fraction"``. Weather and schedules stay inputs of the FMU; `inputs` names a CSV
    file to write them to, which FMPy can play. `host` names an importing tool that needs something special:
    ``"openmodelica"``.
    """
    if Path(path).suffix.lower() != ".fmu":
        raise InputError(f"The name of the FMU must end in .fmu, and '{path}' does not.")
    if fmi not in (1, 2, 3):
        raise InputError(f"The FMI version must be 1, 2 or 3, not {fmi!r}.")
    importer = find_host(host, fmi)
    targets = find_platforms([platforms] if isinstance(platforms, str) else platforms)
    if inputs and os.path.realpath(inputs) == os.path.realpath(path):
        raise InputError(f"{path} cannot be both the FMU and its table of inputs. Choose another --inputs.")
    will_write([Path(path)], "the FMU")
    will_write([Path(inputs)] if inputs else [], "the table of inputs", "--inputs")
    plan = plan_export(
        source, component=component, model=model, humidity=humidity, overrides=overrides, weather=weather
    )
    if inputs and not plan.table:
        raise InputError(
            f"This {plan.compiled.component.name} has no inputs that change, so there is no table to write."
        )
    archive = build_fmu(
        plan.compiled,
        plan.values,
        version=fmi,
        platforms=targets,
        segments=plan.segments,
        stop_time=plan.stop_time,
        step=plan.step,
        followers=plan.followers,
        host=importer,
    )
    for warning in plan.warnings:
        warnings.warn(warning, stacklevel=2)
    if plan.tabled and not inputs:
        warnings.warn(
            f"The FMU does not hold the table of {', '.join(plan.tabled)}: that is an input, which keeps its first "
            "value until the host sets it. The option 'inputs' writes the table to a file.",
            stacklevel=3,
        )
    write_atomically({Path(path): archive, **({Path(inputs): input_csv(plan.table)} if inputs else {})})
    return Path(path)
