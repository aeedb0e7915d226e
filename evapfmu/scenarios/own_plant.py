"""The items of plant that a user adds to a scenario, and the keys and figures that they bring."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from evapfmu import units
from evapfmu.errors import InputError
from evapfmu.parts.plant import Plant
from evapfmu.scenarios.kind import Kind
from evapfmu.variables import Variable, degrees

USUAL_TEMPERATURE = degrees(-50, 150)
"""For a key that declares no usual range, so that kelvin typed where a scenario takes °C get a warning."""


def read_plant(given: object, kind: Kind) -> tuple[type[Plant], ...]:
    """A class, or a list of them. A stored result has only their names."""
    items: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if names := [item for item in items if isinstance(item, str)]:
        listed = ", ".join(name[:60] for name in names[:10])
        raise InputError(f"it needs plant of your own, which no file can hold. In Python, pass plant=[{listed}].")
    sorts = " or ".join(sort.__name__ for sort in kind.plant)
    for item in items:
        if not sorts:
            raise InputError(f"a {kind.name} takes no plant of your own.")
        if not (isinstance(item, type) and issubclass(item, kind.plant)):
            raise InputError(
                f"plant: {item!r:.80} is not a class derived from {sorts}, which is what a {kind.name} takes."
            )
        if items.count(item) > 1:
            raise InputError(
                f"plant: {item.__name__} is listed twice. For a second one, derive a class with another table."
            )
    return tuple(items)


def plant_keys(plant: Sequence[type[Plant]], taken: Mapping[str, Variable]) -> dict[str, Variable]:
    """By key. None may be one of those that the scenario has already."""
    keys: dict[str, Variable] = {}
    for item in plant:
        for variable in item.fields.values():
            if variable.key in taken or variable.key in keys or variable.key in ("kind", "model", "plant", "format"):
                raise InputError(
                    f"plant: {item.__name__} declares {variable.key}, which the scenario has already. "
                    f'Give it a table of its own, as in class {item.__name__}(..., table="my_plant").'
                )
            if isinstance(variable.default, float | int) and (slip := variable.likely_slip(variable.default)):
                raise InputError(f"plant: the default of {variable.key} {slip}")
            unranged = variable.unit == units.TEMPERATURE and variable.usual is None
            keys[variable.key] = replace(variable, usual=USUAL_TEMPERATURE) if unranged else variable
    return keys
