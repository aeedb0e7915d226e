"""The left side of a connection: a sum of sources, each times a constant. It is parsed here, and never evaluated."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from evapfmu import units
from evapfmu.conversion import ForeignUnit
from evapfmu.coupling.cosim.ends import Source
from evapfmu.coupling.cosim.unit_definitions import PURE, definition, known_unit, multiplied
from evapfmu.errors import InputError
from evapfmu.inputs.quantities import QUANTITY, quantity
from evapfmu.units import Unit
from evapfmu.variables import Variable

LONGEST = 10_000
DEEPEST = 20
MARKS = re.compile(r"[()\[\]]|(?<=\s)[-+*/](?=\s)")
"""An operator stands between spaces, as names and units may hold the same signs."""
SPACING = "Put spaces around + - * and /"


@dataclass(frozen=True)
class Summand:
    """A source times a weight, or with no source a constant."""

    source: Source | None
    weight: float = 1.0
    """In SI units."""
    exponents: tuple[int, ...] = PURE
    """Of the weight's unit."""
    constant: tuple[float, Unit | None] = (1.0, None)
    """What stands in place of a source, as it was written."""

    def times(self, weight: float, exponents: tuple[int, ...] = PURE, power: int = 1) -> "Summand":
        return replace(self, weight=self.weight * weight**power, exponents=multiplied(self.exponents, exponents, power))


def _split(text: str, operators: str) -> list[tuple[str, str]]:
    """The pieces between these operators outside brackets, each with the one before it."""
    pieces, depth, operator, since = [], 0, operators[0], 0
    for mark in MARKS.finditer(text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if depth > DEEPEST:
            raise InputError("its brackets are nested too deeply")
        if depth == 0 and mark[0] in operators:
            pieces.append((operator, text[since : mark.start()].strip()))
            operator, since = mark[0], mark.end()
    if depth:
        raise InputError("its brackets do not match")
    return [*pieces, (operator, text[since:].strip())]


def _as_factor(summands: list[Summand]) -> tuple[float, tuple[int, ...]] | None:
    """The size in SI units and the exponents, if this is one constant."""
    if len(summands) > 1 or summands[0].source:
        return None
    (only,) = summands
    number, unit = only.constant
    if (defined := definition(unit)) is None:
        return only.weight * number, only.exponents
    if unit and defined.offset:
        raise InputError(f"a factor cannot be in {unit.name}; write a difference of temperature in K")
    return only.weight * number * defined.factor, multiplied(only.exponents, defined.exponents)


def _product(left: list[Summand], operator: str, right: list[Summand]) -> list[Summand]:
    if operator == "*" and _as_factor(right) is None:
        left, right = right, left
    if (factor := _as_factor(right)) is None:
        raise InputError("a source can be multiplied or divided only by a constant")
    if operator == "/" and not factor[0]:
        raise InputError("it divides by zero")
    return [each.times(*factor, power=1 if operator == "*" else -1) for each in left]


def _constant(text: str, unit_text: str) -> Summand:
    if re.match(r"[-+*/]", unit_text) or re.search(r"[A-Za-z_]\w*\.[A-Za-z_]\w\w\w", unit_text):
        raise InputError(f"'{text[:60]}' is not a number with a unit. {SPACING}")
    unit = known_unit(unit_text) if unit_text else None
    return Summand(
        None, constant=(quantity(text, Variable(None, ForeignUnit(unit_text) if unit else units.ONE, "")), unit)
    )


def _parse(text: str, find: Callable[[str], Source]) -> list[Summand]:
    if len(pieces := _split(text, "+-")) > 1:
        return [each.times(-1 if sign == "-" else 1) for sign, piece in pieces for each in _parse(piece, find)]
    if len(pieces := _split(text, "*/")) > 1:
        summands = _parse(pieces[0][1], find)
        for operator, piece in pieces[1:]:
            summands = _product(summands, operator, _parse(piece, find))
        return summands
    if not text:
        raise InputError("a source or a number is missing")
    if text.startswith("(") and text.endswith(")"):
        return _parse(text[1:-1].strip(), find)
    if match := QUANTITY.fullmatch(text):
        return [_constant(text, match[2])]
    if re.match(r"-\s*[^-\s]", text):
        return [each.times(-1) for each in _parse(text[1:].strip(), find)]
    try:
        return [Summand(find(text))]
    except InputError as error:
        if not re.search(r"[-+*/]", text):
            raise
        raise InputError(f"{str(error).rstrip('.')}{'' if str(error).endswith('?') else '.'} {SPACING}") from None


def parse(text: str, find: Callable[[str], Source]) -> list[Summand]:
    """`find` gives the source of a name."""
    if len(text) > LONGEST:
        raise InputError(f"it is longer than {LONGEST} characters")
    summands = _parse(text.strip(), find)
    if not any(each.source for each in summands):
        raise InputError("it has no source. Give a constant under values")
    if not all(math.isfinite(each.weight) for each in summands):
        raise InputError("a factor is too large")
    return summands
