"""The parts that every run's report has."""

from typing import Any

import numpy as np

from evapfmu.inputs import forms
from evapfmu.inputs.plausibility import readable
from evapfmu.inputs.schedules import Hours
from evapfmu.report.page import Block, Table
from evapfmu.scenarios.result import Result
from evapfmu.scenarios.scenario import Scenario
from evapfmu.variables import Variable


def _shown(value: Any, variable: Variable) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | int):
        return f"{value:.6g} {variable.unit.label}".strip()
    if isinstance(value, dict) and value:
        rows = np.size(value.get("values", ()))
        return f"a table of {rows:,} values" if rows else ", ".join(f"{name}: {text}" for name, text in value.items())
    text = (
        ", ".join(f"{item:g}" if isinstance(item, float) else str(item) for item in value)
        if isinstance(value, list)
        else str(value or "")
    )
    return (text if len(text) < 120 else f"{text[:117]}...") or "none"


def _taken_as(value: Any, variable: Variable) -> str:
    """In the scenario's convention, and in the everyday unit too where that is another."""
    if isinstance(value, Hours):
        return str(value)
    shown = _shown(forms.plain(value, variable), variable)
    everyday = readable(value, variable.unit) if isinstance(value, float) and value else ""
    return f"{shown} ({everyday})" if everyday and not everyday.endswith(f" {variable.unit.label}".rstrip()) else shown


def typed_values(scenario: Scenario) -> Table:
    """Each value that was given, as it was typed and as it was taken."""
    given = (variable for key, variable in scenario.variables.items() if key in scenario.given)
    rows = [(v.key, scenario.typed.get(v.key, "stored"), _taken_as(scenario[v.key], v), v.description) for v in given]
    return Table(("Key", "As typed", "Taken as", "Meaning"), rows, (0, 1, 2, 3))


def balances(result: Result) -> Block:
    return Block(
        "Balances",
        f"Inflow minus outflow minus change of storage, over throughput: {result.figures['energy_residual']:.1e} for "
        f"energy and {result.figures['water_residual']:.1e} for water. Each boundary flow is integrated on its own.",
    )


def typed_block(scenario: Scenario, title: str = "Your values") -> Block:
    given = typed_values(scenario)
    return Block(title, table=given) if given.rows else Block(title, "None: everything is a default.")


def value_blocks(scenario: Scenario) -> list[Block]:
    """What the user gave, and every default that was taken."""
    return [
        typed_block(scenario),
        Block(
            "Defaults used",
            "Check those marked as assumed against your own design.",
            table=Table(
                ("Key", "Value", "Meaning", "Source"),
                [(v.key, _shown(value, v), v.description, v.source) for v, value in scenario.defaults() if v.source],
                (0, 1, 2, 3),
            ),
        ),
    ]


def subtitle(result: Result, *parts: str) -> str:
    weather = [f"weather of {result.weather.location.name}"] if result.weather else []
    return " · ".join([*parts, *weather, f"model {result.scenario.correlation.name}"])
