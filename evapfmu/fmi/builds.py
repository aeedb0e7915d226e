"""Tracing components once, however many runs use them."""

from collections.abc import Callable
from typing import Any

from evapfmu.correlations import Correlation
from evapfmu.equations import checks
from evapfmu.equations.component import Component
from evapfmu.equations.symbols import tracing
from evapfmu.errors import InputError
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.traceable import why_not_traceable

_BUILT: dict[tuple[Any, ...], Compiled] = {}
MOST_KEPT = 64


def compiled(
    make: Callable[..., Component],
    correlation: Correlation,
    *shape: Any,
    traced: bool = True,
    has_own_parts: bool = False,
) -> Compiled:
    """`make(correlation, *shape)`, kept if all its equations are ours. A user's code may change between calls."""
    key = (make, correlation, repr(shape))
    if key in _BUILT:
        return _BUILT[key]
    if traced and (reason := why_not_traceable(correlation)):
        raise InputError(f"Model '{correlation.name}' cannot be compiled, which this needs: {reason}")
    if has_own_parts:
        return Compiled(checks.traced(lambda: make(correlation, *shape)))
    with tracing():
        result = Compiled(make(correlation, *shape))
    if correlation.built_in:
        if len(_BUILT) >= MOST_KEPT:
            _BUILT.clear()
        _BUILT[key] = result
    return result
