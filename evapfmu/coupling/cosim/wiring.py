"""Connections between variables, with their units checked and converted."""

import math
from dataclasses import dataclass

from evapfmu.coupling.cosim.fmu_file import Fmu, Port
from evapfmu.coupling.cosim.unit_definitions import definition
from evapfmu.errors import InputError
from evapfmu.units import Unit


@dataclass(frozen=True)
class End:
    """A variable of an FMU, by the FMU's name in the system."""

    owner: str
    port: Port

    @classmethod
    def of(cls, fmu: Fmu, name: str) -> "End":
        port = fmu.port(name)
        if not port.is_scalar or port.type in ("Binary", "Clock"):
            raise InputError(f"{fmu.name}.{name} is not a scalar number, which is all that can be coupled")
        return cls(fmu.name, port)

    @property
    def unit(self) -> Unit | None:
        return self.port.unit

    @property
    def storage(self) -> tuple[str, str, int]:
        """What aliases of one variable have in common."""
        return self.owner, self.port.type, self.port.reference

    def __str__(self) -> str:
        return f"{self.owner}.{self.port.name}"


@dataclass(frozen=True)
class Series:
    """A quantity of the weather, or a schedule."""

    owner: str
    name: str
    unit: Unit

    def __str__(self) -> str:
        return f"{self.owner}.{self.name}"


Source = End | Series


@dataclass(frozen=True)
class Connection:
    """target = factor * source + offset"""

    source: Source
    target: End
    factor: float = 1.0
    offset: float = 0.0
    note: str | None = None
    """What the user should know about its units."""


def how_to_relabel(end: End, key: str) -> str:
    return f'add {key} = ["{end.port.name}"] to [fmus.{end.owner}]'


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


def _without_units(source: Source, target: End) -> Connection:
    ends = [end for end in (source, target) if isinstance(end, End)]
    if len(lists := [end.port.enumeration.items for end in ends if end.port.enumeration]) == 2:
        for name in lists[0].keys() & lists[1].keys():
            if lists[0][name] != lists[1][name]:
                raise InputError(f"'{name}' is item {lists[0][name]} of {source}, but {lists[1][name]} of {target}")
    bare = " and ".join(str(end) for end in ends if end.unit is None and end.port.is_real)
    return Connection(
        source, target, note=f"No unit is declared for {bare}, so the value passes unchecked." if bare else None
    )


def connect(source: Source, target: End) -> Connection:
    if any(isinstance(end, End) and not end.port.is_number for end in (source, target)):
        raise InputError("text cannot be coupled")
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
    return Connection(source, target, factor, offset, " ".join(notes) or None)
