"""Exporting a component or a scenario as an FMU."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from evapfmu.arrays.profile import Profile
from evapfmu.correlations import Model
from evapfmu.equations.checks import traced
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, suggestion
from evapfmu.files import guarded, will_write, write_atomically
from evapfmu.fmi.archive import build_fmu
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.hosts import find_host
from evapfmu.fmi.simulation import Simulation
from evapfmu.fmi.toolchain import find_platforms
from evapfmu.inputs import forms
from evapfmu.modelling.values import find_variable, values_of
from evapfmu.parts.plant import Plant
from evapfmu.physics.constants import HOUR
from evapfmu.scenarios.export import Export, input_csv, ramp_table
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
    plant: Sequence[type[Plant]] | None = None,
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
    kind = COMPONENTS.get(name, DEFAULT_KIND)
    overrides = {kind.short_keys.get(name, {}).get(key, key): value for key, value in (overrides or {}).items()}
    scenario = prepare(source or {"kind": kind.name, **kind.example}, weather, overrides, model, plant)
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


def plan_own_export(
    write: Callable[[], Component], values: Mapping[str, Any] | None, overrides: Mapping[str, Any] | None
) -> Export:
    """Of a user's component. `values` are in SI units, and `overrides` are written as in a scenario."""
    component, converted = traced(write), {}
    for name, raw in (overrides or {}).items():
        try:
            converted[name] = forms.read(raw, find_variable(component, name), Path())
        except InputError as error:
            raise InputError(f"{component.name}: {name}: {error}") from None
    given, built = values_of(component, {**(values or {}), **converted}), Compiled(component)
    Simulation(built, given.first)  # refuse now what the FMU would refuse in a host
    ends = np.unique(given.corners(np.inf))
    table, stop = (ramp_table(ends, given.inputs), float(ends[-1])) if len(ends) else ({}, HOUR)
    return Export(
        built, given.first, stop, stop / 200, table=table, tabled=tuple(given.tables), warnings=given.warnings
    )


@guarded
def export(
    source: Source | Callable[[], Component],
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
    values: Mapping[str, Any] | None = None,
    plant: Sequence[type[Plant]] | None = None,
) -> Path:
    """Write an FMU: of a built-in component, of a scenario with its values as the defaults, or of your own component.

    Args:
        source: The name of a component, such as "basin"; a scenario; or a function that returns a `Component`.
        path: The .fmu file to write.
        fmi: The version, 1, 2 or 3. FMI 1 is Co-Simulation only.
        platforms: "linux", "linux-aarch64", "windows", "macos" or "all". Left out, this machine's.
        component: Export only this part of a scenario.
        model: The evaporation model, in place of the scenario's.
        humidity: The humidity input: "relative_humidity" from 0 to 1, or "humidity_ratio" or "mass_fraction" in kg/kg.
        overrides: Values by key, written as in a scenario: a bare number is in °C, per cent for humidity, and
            otherwise SI.
        weather: A weather file or a DataFrame. Weather and schedules stay inputs of the FMU.
        inputs: A CSV file to write those inputs to, in SI units, which FMPy can play.
        host: An importing tool that needs something special: "openmodelica".
        values: For your own component: parameters and inputs by name in SI units, as `simulate` takes them.
        plant: Your own items of plant for a scenario, as `run` takes them.

    Returns:
        The path of the FMU.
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
    if callable(source) or isinstance(source, Component):
        if component or model or plant or weather is not None or humidity != "relative_humidity":
            raise InputError("component, model, humidity, weather and plant go with a scenario, not with a function.")
        plan = plan_own_export(source, values, overrides)
    elif values is not None:
        raise InputError("values go with a component of your own. A scenario takes overrides.")
    else:
        plan = plan_export(
            source,
            component=component,
            model=model,
            humidity=humidity,
            overrides=overrides,
            weather=weather,
            plant=plant,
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
