"""Connections between variables, with their units checked and converted."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from evapfmu.coupling.cosim.ends import End, Source, how_to_declare, how_to_relabel
from evapfmu.coupling.cosim.formulas import Summand
from evapfmu.coupling.cosim.unit_definitions import PURE, Definition, definition, multiplied
from evapfmu.errors import InputError
from evapfmu.units import Unit


@dataclass(frozen=True)
class Connection:
    """target = the sum of each source times its factor, plus the offset. All are in their own units."""

    sources: Sequence[Source]
    factors: Sequence[float]
    offset: float
    target: End
    note: str | None = None
    """What the user should know about its units."""

    def value(self, given: Sequence[float]) -> float:
        return sum(map(mul, self.factors, given), self.offset)

    @property
    def origin(self) -> str:
        return " with ".join(map(str, self.sources))


def _linear_map(source: Unit, target: Unit) -> tuple[float, float] | None:
    """Factor and offset for absolute values, or None if the units cannot be converted."""
    if source.name == target.name and (source.base == target.base or not (source.base and target.base)):
        return 1.0, 0.0
    given, wanted = definition(source), definition(target)
    if given is None or wanted is None or given.exponents != wanted.exponents:
        return None
    factor, offset = given.factor / wanted.factor, (given.offset - wanted.offset) / wanted.factor
    return 1.0 if math.isclose(factor, 1.0) else factor, offset if abs(offset) > 1e-9 else 0.0


def _difference_on_one_end(relative: Source, absolute: Source) -> InputError:
    cures = [
        f"If both are {meaning}, {how_to_relabel(end, key)}."
        for end, meaning, key in ((relative, "absolute", "absolute"), (absolute, "differences", "relative"))
        if isinstance(end, End)
    ]
    return InputError(
        f"{relative} is declared as a difference (relativeQuantity) and {absolute} is not, so it is unclear whether "
        f"the zero of the scale shifts. {' '.join(cures)}"
    )


def _unchecked(ends: Sequence[Source]) -> str | None:
    bare = " and ".join(str(end) for end in ends if end.unit is None and (not isinstance(end, End) or end.port.is_real))
    return f"No unit is declared for {bare}, so the value passes unchecked." if bare else None


def _without_units(source: Source, target: End) -> Connection:
    ends = [end for end in (source, target) if isinstance(end, End)]
    if len(lists := [end.port.enumeration.items for end in ends if end.port.enumeration]) == 2:
        for name in lists[0].keys() & lists[1].keys():
            if lists[0][name] != lists[1][name]:
                raise InputError(f"'{name}' is item {lists[0][name]} of {source}, but {lists[1][name]} of {target}")
    return Connection([source], [1.0], 0.0, target, _unchecked([source, target]))


def _plain(source: Source, target: End) -> Connection:
    if source.unit is None or target.unit is None:
        return _without_units(source, target)
    if (linear_map := _linear_map(source.unit, target.unit)) is None:
        raise InputError(f"{source} is in {source.unit.name}, which cannot be converted to {target.unit.name}")
    factor, offset = linear_map
    notes = []
    if source.unit.difference != target.unit.difference:
        if offset:
            raise _difference_on_one_end(*((source, target) if source.unit.difference else (target, source)))
        notes.append(f"Only one of {source} and {target} is declared as a difference.")
    elif source.unit.difference and offset:
        offset = 0.0
        notes.append(
            f"{source} ({source.unit.name}) and {target} ({target.unit.name}) are both declared as differences "
            "(relativeQuantity), so the zero is not shifted. If they are absolute, list each under absolute."
        )
    if (factor, offset) != (1.0, 0.0):
        notes.append(f"{source} is converted from {source.unit.name} to {target.unit.name}.")
    return Connection([source], [factor], offset, target, " ".join(notes) or None)


def _unit(summand: Summand) -> Unit | None:
    return summand.source.unit if summand.source else summand.constant[1]


def _is_bare_number(summand: Summand) -> bool:
    return summand.source is None and summand.constant[1] is None and summand.exponents == PURE


def _name(summand: Summand) -> str:
    number, unit = summand.constant
    return str(summand.source) if summand.source else f"{number:g} {unit.name if unit else ''}".strip()


def _as_written(summands: list[Summand], unknown: Source) -> tuple[list[float], float]:
    """The size of each summand and no shift, where an end has no unit to convert by."""
    named = {unit.name for each in summands if (unit := _unit(each))}
    if len(named) > 1 or any(each.exponents != PURE or (_unit(each) and not each.source) for each in summands):
        raise InputError(f"to work with units here, {unknown} needs a known one: {how_to_declare(unknown)}")
    return [each.weight for each in summands], 0.0


def _shift(summands: list[Summand], defined: list[Definition], target: End, wanted: Definition) -> float:
    """What the zeros of the scales add, in SI units. Only a mean or a difference of temperatures has a clear zero."""
    absolute = [
        (each, own)
        for each, own in zip(summands, defined, strict=True)
        if own.offset or (own.is_temperature and each.source)
        if not ((unit := _unit(each)) and unit.difference)
    ]
    if not wanted.offset and not any(own.offset for _, own in absolute):
        return 0.0
    is_difference = bool(target.unit and target.unit.difference) or not (wanted.offset or wanted.is_temperature)
    if not math.isclose(sum(each.weight for each, _ in absolute), 0 if is_difference else 1, abs_tol=1e-9):
        meaning = "a difference" if is_difference else "an absolute value"
        raise InputError(
            f"{target} is {meaning}, and this is not, so it is unclear where the zero of its scale lies. Write a "
            'difference of temperature in K. If a variable is a difference, say so with relative = ["NAME"]'
        )
    return sum(each.weight * own.offset for each, own in absolute) - (0.0 if is_difference else wanted.offset)


def _converted(summands: list[Summand], target: End, wanted: Definition) -> tuple[list[float], float]:
    """The size of each summand in the target's unit, and the shift of the zero. A bare number is in that unit."""
    sizes, defined = [], []
    for each in summands:
        own = definition(_unit(each)) or Definition(PURE)
        if _is_bare_number(each):
            own = Definition(wanted.exponents, wanted.factor)
        if (exponents := multiplied(own.exponents, each.exponents)) != wanted.exponents:
            raise InputError(
                f"the term with {_name(each)} is in {Definition(exponents).si_name}, which cannot be converted to "
                f'{target.unit and target.unit.name}. A factor may have a unit, as in "2.45e6 J/kg * " or " / 48 m2"'
            )
        sizes.append(each.weight * own.factor / wanted.factor)
        defined.append(own)
    return sizes, _shift(summands, defined, target, wanted) / wanted.factor


def _refuse_converting_twice(summands: list[Summand], target: End) -> None:
    added = sum(each.weight * each.constant[0] for each in summands if _is_bare_number(each))
    for each in summands:
        if each.source and each.source.unit and target.unit and each.exponents == PURE:
            factor, offset = _linear_map(each.source.unit, target.unit) or (1.0, 0.0)
            repeats_factor = factor != 1 and math.isclose(abs(each.weight), factor, rel_tol=1e-3)
            if repeats_factor or (offset and math.isclose(added, offset, rel_tol=1e-3)):
                raise InputError(
                    f"{each.source} is converted from {each.source.unit.name} to {target.unit.name} anyway, so this "
                    "would convert it twice. Leave the number out; if a unit is wrong, give the right one under units"
                )


def _combined(summands: list[Summand], target: End) -> Connection:
    sources = [each.source for each in summands if each.source]
    unknown = [end for end in (*sources, target) if definition(end.unit) is None]
    if unknown or (wanted := definition(target.unit)) is None:
        sizes, offset = _as_written(summands, unknown[0])
    else:
        _refuse_converting_twice(summands, target)
        sizes, offset = _converted(summands, target, wanted)
    factors = [size for each, size in zip(summands, sizes, strict=True) if each.source]
    offset += sum(size * each.constant[0] for each, size in zip(summands, sizes, strict=True) if not each.source)
    offset = offset if abs(offset) > 1e-9 * max(map(abs, factors)) else 0.0
    terms = [
        re.sub(r"^(-?)1 × ", r"\1", f"{factor:.6g} × {source}") for factor, source in zip(factors, sources, strict=True)
    ]
    formula = " + ".join(terms + [f"{offset:.6g}"] * bool(offset)).replace("+ -", "− ")
    checked = f"The unit of {' and '.join(map(str, unknown))} is not known, so it is unchecked." if unknown else ""
    return Connection(sources, factors, offset, target, f"In their own units, {target} = {formula}. {checked}".strip())


def connect(summands: list[Summand], target: End) -> Connection:
    if any(isinstance(end, End) and not end.port.is_number for end in (*(each.source for each in summands), target)):
        raise InputError("text cannot be coupled")
    source = summands[0].source
    return _plain(source, target) if source and summands == [Summand(source)] else _combined(summands, target)
