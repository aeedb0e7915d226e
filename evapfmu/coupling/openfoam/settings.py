"""evapfmu.toml: how a case is coupled."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from evapfmu import units
from evapfmu.correlations import Correlation, find
from evapfmu.coupling.faces import REFERENCE_HEIGHT
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.files import note_read
from evapfmu.inputs import documents, forms
from evapfmu.inputs.quantities import quantity
from evapfmu.parts.open_water import Water
from evapfmu.variables import AREA_LIMITS, Section, Variable, declare, setting

FILE = "evapfmu.toml"
NAME = re.compile(r"[A-Za-z_][\w.-]{0,99}", re.ASCII)
"""Names that mean nothing but themselves in a dictionary, a path and a command."""


class Coupling(Section):
    patch = setting("water", "text", "The wall patch that is the water's surface")
    vapour = setting("H2O", "text", "The species that is water vapour")
    mode = setting("wall-function", "choice", "What sets the flux", choices=("wall-function", "resolved"))
    exchange_steps = declare(100, units.ONE, "Solver steps between exchanges", (1, 1e6), form="count")
    sample_height = declare(REFERENCE_HEIGHT, units.METRE, "Above the water, where the air is read", (1e-4, 100.0))
    tolerance = declare(1e-3, units.ONE, "Relative spread of the evaporation that ends a steady run", (0.0, 0.1))
    patience = declare(600.0, units.SECOND, "How long the solver may write nothing", (0.1, 1e7))


WHOLE_AREA = Variable(
    None, units.SQUARE_METRE, "Of the whole surface, if the patch is only a part", *AREA_LIMITS, key="water.area"
)
STANDING_WATER = {name: field for name, field in Water.fields.items() if name not in ("flow", "start_temperature")}
STANDING_WATER["temperature"] = replace(Water.fields["temperature"], description="Held, or at the start")
VARIABLES = {field.key: field for field in (*Coupling.fields.values(), *STANDING_WATER.values(), WHOLE_AREA)}


@dataclass(frozen=True)
class Settings:
    coupling: Coupling
    water: Water
    whole_area: float | None
    correlation: Correlation
    plain: dict[str, Any]
    """Every key that has a value, as a user would write it."""

    def toml(self) -> str:
        meanings = {key: f"  # {variable.description}" for key, variable in VARIABLES.items()}
        lines = (f"{key} = {json.dumps(value)}{meanings.get(key, '')}\n" for key, value in self.plain.items())
        return f"# A bare number is in degrees Celsius, and otherwise SI.\nformat = {documents.FORMAT}\n" + "".join(
            lines
        )


def _value(raw: Any, variable: Variable) -> Any:
    value = quantity(raw, variable) if variable.form == "profile" else forms.read(raw, variable, Path())
    if variable.form == "text" and not NAME.fullmatch(str(value)):
        raise InputError(f"{value!r:.60} is not a plain name of letters, digits, _, . and -")
    return value


def read_settings(case: Path, overrides: Mapping[str, Any] | None = None) -> Settings:
    """The case's file if it has one, with `overrides` by key on top."""
    note_read(path := case / FILE, "the file of settings")
    document = documents.tidy(documents.read_toml(path), path) if path.exists() else {}
    documents.check_format(document, path)
    changes = {documents.tidy_key(key): value for key, value in (overrides or {}).items()}
    if changes.get("model", document.get("model")) != document.get("model"):
        document.pop("options", None)
    raw = {key: value for key, value in documents.leaves(document) if value != {}} | changes
    try:
        correlation = find(str(raw.pop("model", "auto")))
    except InputError as error:
        raise InputError(f"{path}: model: {error}") from None
    options = {name: correlation.option_variable(name) for name in correlation.options}
    variables = VARIABLES | {variable.key: variable for variable in options.values()}

    values, problems = {key: variable.default for key, variable in variables.items()}, []
    for key, value in raw.items():
        try:
            if key not in variables:
                raise InputError(f"there is no such key.{suggestion(key, variables)}")
            values[key] = _value(value, variables[key])
        except InputError as error:
            cause = str(error) if str(error).endswith((".", "?")) else f"{error}."
            problems.append(f"{key}{' ' if cause.startswith(('is ', 'must ')) else ': '}{cause}")
    if "water.temperature" not in raw:
        problems.append("water.temperature is needed. Write it here, or pass --set water.temperature=28.")
    if values["water.heating"] and "water.depth" not in raw:
        problems.append("water.heating needs water.depth. Without a depth the water holds its temperature.")
    raise_problems(problems, str(path))
    plain = {key: forms.plain(value, variables[key]) for key, value in values.items() if value is not None}
    return Settings(
        Coupling.read(values),
        Water(**{name: values[field.key] for name, field in STANDING_WATER.items()}),
        values[WHOLE_AREA.key],
        correlation.with_options(**{name: values[variable.key] for name, variable in options.items()}),
        {"model": correlation.name, **plain},
    )
