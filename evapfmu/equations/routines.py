"""Formulas that a component repeats for many items, such as batches of fuel. Each is traced only once."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any

import casadi

from evapfmu.equations.symbols import column, scalars, symbol
from evapfmu.physics import Value
from evapfmu.variables import Section


def _stand_in(argument: Any, found: list[Value]) -> Any:
    """All of an argument but its symbols, which are added to `found`. It may be a section of parameters."""
    if isinstance(argument, casadi.SX):
        found.append(argument)
        return ("symbol",)
    if isinstance(argument, Section):
        return type(argument), tuple((name, _stand_in(value, found)) for name, value in argument.given.items())
    return "constant", argument


def _filled(stand_in: Any, made: list[Value]) -> Any:
    match stand_in:
        case ("symbol",):
            made.append(symbol("argument"))
            return made[-1]
        case ("constant", value):
            return value
    section, fields = stand_in
    return section(**{name: _filled(field, made) for name, field in fields})


@cache
def _traced(formula: Callable[..., Any], stand_ins: Sequence[Hashable]) -> tuple[Any, list[int]]:
    """The formula as a function of the symbols that it uses, and the places of those among all."""
    made: list[Value] = []
    results = formula(*(_filled(stand_in, made) for stand_in in stand_ins))
    results = column(*results) if isinstance(results, tuple) else column(results)
    used = [place for place, each in enumerate(made) if casadi.depends_on(results, each)]
    arguments = column(*(made[place] for place in used))
    return casadi.Function(formula.__name__, [arguments], [results], {"never_inline": True}), used


def repeat(formula: Callable[..., Any], *arguments: Any) -> list[Value]:
    """The results of `formula(*arguments)`, as one call among the component's operations."""
    found: list[Value] = []
    function, used = _traced(formula, tuple(_stand_in(argument, found) for argument in arguments))
    return scalars(function(column(*(found[place] for place in used))))
