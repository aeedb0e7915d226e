"""The symbols on which equations are traced."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import casadi
import numpy as np

from evapfmu.errors import InputError
from evapfmu.physics import Value

_TRACING = threading.RLock()
_SCALARS = (float, int, np.float64)
_UFUNCS = {
    np.add: casadi.OP_ADD,
    np.subtract: casadi.OP_SUB,
    np.multiply: casadi.OP_MUL,
    np.divide: casadi.OP_DIV,
    np.minimum: casadi.OP_FMIN,
    np.maximum: casadi.OP_FMAX,
    np.exp: casadi.OP_EXP,
    np.log: casadi.OP_LOG,
    np.sqrt: casadi.OP_SQRT,
}


@contextmanager
def tracing() -> Iterator[None]:
    """Let NumPy's functions take symbols. CasADi's setting is global, so it is put back afterwards."""
    with _TRACING:
        before = casadi.GlobalOptions.getNumpyMode()
        casadi.GlobalOptions.setNumpyMode(-1)
        try:
            yield
        finally:
            casadi.GlobalOptions.setNumpyMode(before)


def _quick(value: casadi.SX) -> Value:
    value.__class__ = Symbol
    return value


def _kept_quick(value: Any) -> Any:
    return _quick(value) if type(value) is casadi.SX and value.is_scalar() else value


def _rises(points: Any) -> bool:
    """Points that are symbols cannot be checked."""
    if isinstance(points, casadi.SX) or any(isinstance(point, casadi.SX) for point in points):
        return True
    return bool((np.diff(points) >= 0).all())


def _is_scalar(value: Any) -> bool:
    return type(value) is Symbol or type(value) in _SCALARS or (type(value) is casadi.SX and value.is_scalar())


def _operator(name: str, operation: int, reflected: bool = False) -> Callable[[Any, Any], Value]:
    general = getattr(casadi.SX, name)

    def method(self: Any, other: Any) -> Value:
        if not _is_scalar(other):
            return general(self, other)
        return _quick(
            casadi.SX.binary(operation, other, self) if reflected else casadi.SX.binary(operation, self, other)
        )

    return method


class Symbol(casadi.SX):  # type: ignore[misc]
    """A scalar expression. CasADi's own operators try every kind of matrix first, which takes several times as long."""

    __add__, __radd__ = _operator("__add__", casadi.OP_ADD), _operator("__radd__", casadi.OP_ADD, True)
    __sub__, __rsub__ = _operator("__sub__", casadi.OP_SUB), _operator("__rsub__", casadi.OP_SUB, True)
    __mul__, __rmul__ = _operator("__mul__", casadi.OP_MUL), _operator("__rmul__", casadi.OP_MUL, True)
    __truediv__, __rtruediv__ = _operator("__truediv__", casadi.OP_DIV), _operator("__rtruediv__", casadi.OP_DIV, True)
    __pow__ = _operator("__pow__", casadi.OP_POW)
    __lt__, __gt__ = _operator("__lt__", casadi.OP_LT), _operator("__gt__", casadi.OP_LT, True)
    __le__, __ge__ = _operator("__le__", casadi.OP_LE), _operator("__ge__", casadi.OP_LE, True)

    def __neg__(self) -> Value:
        return _quick(casadi.SX.unary(casadi.OP_NEG, self))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Value:
        if ufunc in _UFUNCS and method == "__call__" and not options and all(map(_is_scalar, inputs)):
            return _quick((casadi.SX.unary if ufunc.nin == 1 else casadi.SX.binary)(_UFUNCS[ufunc], *inputs))
        return _kept_quick(super().__array_ufunc__(ufunc, method, *inputs, **options))

    def __array_function__(self, function: Callable[..., Any], _: Any, arguments: Any, options: Any) -> Value:
        if function is np.interp and not _rises(options["xp"] if "xp" in options else arguments[1]):
            raise InputError("The points of np.interp must rise. Reverse the table.")
        plain = (casadi.SX,)  # CasADi knows no subclass
        return _kept_quick(super().__array_function__(function, plain, arguments, options))


def symbol(name: str) -> Value:
    return _quick(casadi.SX.sym(name))


def scalars(vector: Value) -> list[Value]:
    return [_quick(entry) for entry in casadi.vertsplit(vector)]


def column(*values: Value) -> Value:
    """Expressions and numbers stacked as one dense symbolic vector."""
    return casadi.densify(casadi.vertcat(casadi.SX(0, 1), *values))
