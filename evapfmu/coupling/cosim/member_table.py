"""One table [fmus.NAME] of a system's file: which FMU it is, and what the user says about it."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from evapfmu.coupling.cosim.clock import Clock
from evapfmu.coupling.cosim.ends import End, how_to_declare
from evapfmu.coupling.cosim.flows import our_totals, total_factor
from evapfmu.coupling.cosim.fmu_file import Fmu, is_multiple
from evapfmu.coupling.cosim.unit_definitions import known_unit
from evapfmu.errors import InputError
from evapfmu.files import note_read
from evapfmu.inputs import documents
from evapfmu.inputs.column_map import simple
from evapfmu.inputs.documents import Document, listed
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.exporting import export
from evapfmu.systems.registry import COMPONENTS, DEFAULT_KIND

MEMBER_KEYS = (
    "file", "component", "scenario", "model", "humidity", "interface", "fixed_step", "values", "unless_connected",
    "units", "absolute", "relative", "totals",
)  # fmt: skip
IS_MODEL_EXCHANGE = {"modelexchange": True, "me": True, "cosimulation": False, "cs": False}


def by_variable(table: Document, key: str) -> list[tuple[str, Any]]:
    if not isinstance(table.get(key, {}), dict):
        raise InputError(f"{key} must be a table")
    return list(documents.leaves(table.get(key, {})))


def flag(document: Document, key: str) -> bool | None:
    if not isinstance(value := document.get(key), bool | None):
        raise InputError(f"{key} must be true or false")
    return value


def _exported(table: Document, pool: Scenario, folder: Path, path: Path) -> list[str]:
    """Returns the warnings."""
    component = str(table["component"]) if "component" in table else None
    source: Path | Scenario | None = pool
    if "scenario" in table:
        source = folder / str(table["scenario"])
    elif COMPONENTS.get(component or "", DEFAULT_KIND) not in (DEFAULT_KIND, pool.kind):
        source = None  # its own kind's defaults
    options = {key: str(table[key]) for key in ("model", "humidity") if key in table}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        export(source, path, component=component, **options)  # type: ignore[arg-type]
    return [str(each.message) for each in caught if each.category is UserWarning]


def _with_interface(fmu: Fmu, table: Document) -> Fmu:
    if "interface" in table:
        if (wants_solver := IS_MODEL_EXCHANGE.get(simple(str(table["interface"])))) is None:
            raise InputError('interface must be "co-simulation" or "model-exchange"')
        if fmu.is_model_exchange and not wants_solver:
            raise InputError(f"{fmu.path} does not offer Co-Simulation")
        fmu = fmu.as_model_exchange() if wants_solver else fmu
    return replace(fmu, can_vary_step=False) if flag(table, "fixed_step") else fmu


def _with_units(fmu: Fmu, table: Document) -> Fmu:
    for name, text in by_variable(table, "units"):
        try:
            fmu = fmu.with_unit(name, known_unit(text))
        except InputError as error:
            raise InputError(f"units.{name}: {error}") from None
    absolute, relative = ([str(name) for name in listed(table, key)] for key in ("absolute", "relative"))
    for name in absolute + relative:
        if name in absolute and name in relative:
            raise InputError(f"'{name}' is listed as both absolute and relative")
        if (end := End(fmu.name, fmu.port(name))).unit is None:
            raise InputError(f"{end} has no unit, so it is neither absolute nor relative; {how_to_declare(end)}")
        fmu = fmu.with_unit(name, replace(end.unit, difference=name in relative))
    return fmu


def _with_totals(fmu: Fmu, table: Document) -> Fmu:
    declared = {fmu.port(flow).name: fmu.port(str(total)).name for flow, total in by_variable(table, "totals")}
    totals = our_totals(fmu) | declared
    for flow, total in totals.items():
        total_factor(fmu.port(flow), fmu.port(total))
    return replace(fmu, totals=totals)


def read_member(name: str, table: Document, pool: Scenario, folder: Path, scratch: Path) -> tuple[Fmu, list[str]]:
    """One of our own components is exported into `scratch`, with its values from `pool`, and may give warnings."""
    if ("file" in table) == ("component" in table or "scenario" in table):
        raise InputError("give either a file, or a component or scenario of ours")
    for key in ("values", "unless_connected"):
        by_variable(table, key)
    if "file" in table:
        note_read(path := folder / str(table["file"]), f"the FMU '{name}'")
        said = []
    else:
        said = _exported(table, pool, folder, path := scratch / f"{name}.fmu")
    return _with_totals(_with_units(_with_interface(Fmu.read(name, path), table), table), table), said


def experiment_warnings(fmu: Fmu, clock: Clock) -> Iterator[str]:
    """Where the run departs from what an FMU asks for, or from what it can do well."""
    step, own = clock.step, fmu.defaults
    if own.start and not math.isclose(own.start, clock.start):
        asks = f"{fmu.name} asks to start at t = {own.start:.9g} s (DefaultExperiment)"
        yield f"{asks}, but runs from {clock.start:.9g}."
    if not fmu.can_vary_step and own.step and not math.isclose(own.step, step):
        yield f"{fmu.name} takes a fixed step and asks for {own.step:.9g} s, but step is {step:.9g} s."
    if (internal := fmu.internal_step) > 0 and not is_multiple(step, internal):
        yield f"{fmu.name} moves in steps of {internal:.9g} s, and may lag, as {step:.9g} s is no multiple of that."
    if fmu.steps_by_euler:
        cure = 'Set interface = "model-exchange"' if fmu.description.modelExchange else "Export it for Model Exchange"
        yield f"{fmu.name} is from OpenModelica, whose Co-Simulation takes Euler steps of unchecked error. {cure}."
