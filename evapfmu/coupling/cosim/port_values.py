"""Values for an FMU's variables: what their types can hold, their limits, and those that a file gives."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from evapfmu.conversion import ForeignUnit
from evapfmu.coupling.cosim.ends import End, how_to_relabel
from evapfmu.coupling.cosim.fmu_file import Port
from evapfmu.coupling.cosim.unit_definitions import definition
from evapfmu.errors import InputError, suggestion
from evapfmu.inputs.quantities import QUANTITY, quantity
from evapfmu.variables import Variable

ROUNDING = 1e-6
"""A solver may pass a limit by this share of it, or of the nominal value, and a sum may miss a whole number by it."""
NOISE = 1e-4
"""In SI units, as our own inputs are."""
LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
WHOLE_NUMBERS = {
    "Boolean": (0, 1),
    "Integer": (-(2**31), 2**31 - 1),
    **{f"Int{bits}": (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (8, 16, 32, 64)},
    **{f"UInt{bits}": (0, 2**bits - 1) for bits in (8, 16, 32, 64)},
}


def why_not_held(port: Port, value: float) -> str | None:
    """Why the port's type cannot hold the value, even rounded."""
    if not math.isfinite(value) or (port.type == "Float32" and abs(value) > LARGEST_FLOAT32):
        return f"a {port.type} must be finite"
    if port.enumeration and round(value) not in port.enumeration.items.values():
        return "its items are " + ", ".join(f"{number} ({name})" for name, number in port.enumeration.items.items())
    low, high = WHOLE_NUMBERS.get(port.type, (-math.inf, math.inf))
    if low - ROUNDING <= value <= high + ROUNDING:
        return None
    return "a Boolean is 0 or 1" if port.type == "Boolean" else f"its type {port.type} holds {low} to {high}"


def without_noise(port: Port, value: float) -> float:
    """A value that is past a limit by next to nothing, such as a sun of -1e-6 W/m², is taken as that limit."""
    if port.low - NOISE <= value < port.low:
        return port.low
    return port.high if port.high < value <= port.high + NOISE else value


class Watch:
    """Remembers the first time that a variable passes its limits or is rounded."""

    def __init__(self, end: End) -> None:
        self.end, port = end, end.port
        self._low = port.low - ROUNDING * max(abs(port.low), port.nominal)
        self._high = port.high + ROUNDING * max(abs(port.high), port.nominal)
        self._is_whole = not port.is_real
        self._first: dict[str, tuple[float, float]] = {}
        self._least, self._most = math.inf, -math.inf

    def see(self, value: float, time: float) -> None:
        if value < self._low:
            self._first.setdefault("min", (value, time))
            self._least = min(self._least, value)
        elif value > self._high:
            self._first.setdefault("max", (value, time))
            self._most = max(self._most, value)
        if self._is_whole and abs(value - round(value)) > ROUNDING:
            self._first.setdefault("fraction", (value, time))

    @property
    def warnings(self) -> list[str]:
        port = self.end.port
        consequences = {
            "min": f"below its min of {port.low:.6g}. Its lowest was {self._least:.6g}",
            "max": f"above its max of {port.high:.6g}. Its highest was {self._most:.6g}",
            "fraction": f"but its type is {port.type}, so that and any later fractions were rounded",
        }
        return [
            f"{self.end} was {value:.6g} at t = {time:.9g} s, {consequences[kind]}."
            for kind, (value, time) in self._first.items()
        ]


def _in_own_unit(port: Port, raw: Any, *, difference: bool) -> float:
    unit = ForeignUnit(port.unit.name, difference=difference) if port.unit else ForeignUnit("1")
    own = definition(port.unit)
    typed = match[2] if isinstance(raw, str) and (match := QUANTITY.fullmatch(raw)) else ""
    if own and typed and typed != unit.name and (own != definition(unit) or not any(own.exponents)):
        # Only the FMU's own definition says what its unit is. A ratio may go by any name.
        si = quantity(raw, Variable(None, ForeignUnit(own.si_name, difference=difference), ""))
        raw = (si - own.offset * (not difference)) / own.factor
    return quantity(float(raw) if isinstance(raw, bool) else raw, Variable(None, unit, "", port.low, port.high))


def given_value(end: End, raw: Any) -> Any:
    """A value in a file, as the FMU takes it. A bare number is in the variable's own unit."""
    port = end.port
    if port.variability == "constant":
        raise InputError("it is a constant, and cannot be given a value")
    if port.initial == "calculated" and port.causality != "parameter":
        raise InputError("it is calculated, and cannot be given a value")
    if port.type == "String":
        return str(raw)
    if port.enumeration and isinstance(raw, str) and not raw.strip().isdecimal():
        if raw not in port.enumeration.items:
            raise InputError(f"there is no item '{raw}'.{suggestion(raw, port.enumeration.items)}")
        return port.enumeration.items[raw]
    value = _in_own_unit(port, raw, difference=bool(port.unit and port.unit.difference))
    if reason := why_not_held(port, value):
        raise InputError(f"is {value:g}, but {reason}")
    if port.is_real:
        return value
    if value != round(value):
        raise InputError(f"is {value:g}, but its type {port.type} takes a whole number")
    return raw if type(raw) is int else round(value)


def no_effect_warning(end: End) -> str | None:
    if end.port.initial == "approx":
        return (
            f'The value for {end} is only a first guess (initial="approx"), which the FMU replaces as it starts. '
            "Set the parameter that it starts from."
        )
    if end.port.initial == "calculated":
        return f"The value for {end} may have no effect: the FMU gives it no start value, and so calculates it."
    return None


def difference_warning(end: End, raw: Any, value: Any) -> str | None:
    """For a value such as "28 degC", which is read as a difference only because the FMU says so."""
    if not (end.unit and end.unit.difference and end.port.is_real):
        return None
    if math.isclose(value, _in_own_unit(replace(end.port, low=-math.inf, high=math.inf), raw, difference=False)):
        return None
    return (
        f'{end} is declared as a difference (relativeQuantity), so "{raw}" is taken as {value:.6g} {end.unit.name}. '
        f"If it is absolute, {how_to_relabel(end, 'absolute')}; if not, list it under relative."
    )
