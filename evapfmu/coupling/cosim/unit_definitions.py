"""What the unit of an FMU's variable is in SI, by its own definition or by its name."""

from dataclasses import dataclass

from evapfmu.conversion.factors import size_of
from evapfmu.coupling.cosim.fmu_file import BASES
from evapfmu.errors import InputError
from evapfmu.units import Unit

DIMENSIONS = ("[mass]", "[length]", "[time]", "[current]", "[temperature]", "[substance]", "[luminosity]")
"""pint's names for BASES."""
PURE = (0, 0, 0, 0, 0, 0, 0)
MASS = (1, 0, 0, 0, 0, 0, 0)
ENERGY = (1, 2, -2, 0, 0, 0, 0)
MASS_FLOW = (1, 0, -1, 0, 0, 0, 0)
HEAT_FLUX = (1, 0, -3, 0, 0, 0, 0)
TEMPERATURE = (0, 0, 0, 0, 1, 0, 0)
TIME = (0, 0, 1, 0, 0, 0, 0)


def multiplied(first: tuple[int, ...], second: tuple[int, ...], power: int = 1) -> tuple[int, ...]:
    """The exponents of one unit times a power of another."""
    return tuple(a + power * b for a, b in zip(first, second, strict=True))


@dataclass(frozen=True)
class Definition:
    """SI value = factor * value + offset"""

    exponents: tuple[int, ...]
    factor: float = 1.0
    offset: float = 0.0

    @property
    def is_temperature(self) -> bool:
        return self.exponents == TEMPERATURE

    @property
    def si_name(self) -> str:
        powers = (f"{base}^{power}" for base, power in zip(BASES, self.exponents, strict=True) if power)
        return " ".join(powers) or "1"


def _by_name(name: str) -> Definition | None:
    if not name.strip("[] ") or (size := size_of(name)) is None:
        return None
    return Definition(tuple(int(size.dimensions.get(name, 0)) for name in DIMENSIONS), size.factor, size.offset)


def definition(unit: Unit | None) -> Definition | None:
    """None for no unit, and for one that has no BaseUnit and whose name is unknown.

    What a BaseUnit leaves at its defaults, as for "%" with no factor or "degC" with no offset, the name fills in.
    """
    if unit is None:
        return None
    if not unit.base:
        return _by_name(unit.name)
    exponents = tuple(int(unit.base.get(base, 0)) for base in BASES)
    declared = Definition(exponents, unit.base.get("factor", 1.0), unit.base.get("offset", 0.0))
    if declared != Definition(exponents) or (named := _by_name(unit.name)) is None:
        return declared
    return named if named.exponents == exponents or not any(exponents) else declared


def known_unit(name: object) -> Unit:
    """One that the user declares."""
    if not isinstance(name, str) or _by_name(name) is None:
        raise InputError(f"the unit '{str(name)[:40]}' is unknown or ambiguous; write one such as K, degC, W/m2 or 1")
    return Unit(name.strip())
