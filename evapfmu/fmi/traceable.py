"""Finding out whether a user's correlation can be compiled."""

import casadi
import numpy as np

from evapfmu.correlations import Correlation, Film
from evapfmu.equations.symbols import column, tracing
from evapfmu.fmi.graph import program_of

# Water and air temperature, vapour pressure, speed, pressure and area: a hall, a hot tank, a lake and condensation.
PROBES = (
    (301.0, 303.0, 2300.0, 0.1, 101325.0, 300.0),
    (343.0, 293.0, 1200.0, 0.02, 95000.0, 2.0),
    (288.0, 280.0, 700.0, 4.0, 84000.0, 1e4),
    (283.0, 298.0, 2500.0, 1.0, 101325.0, 50.0),
)


def why_not_traceable(correlation: Correlation) -> str | None:
    """None if the function gives the same on symbols as on numbers.

    That it raises nothing is not enough: `math.exp` turns a symbol into NaN without a word.
    """
    if correlation.built_in:
        return None
    state = casadi.SX.sym("state", 6)
    try:
        with tracing():
            results = column(*correlation.transfer(Film(*casadi.vertsplit(state))))
        traced, program = casadi.Function("traced", [state], [results]), program_of([state], results)
    except Exception as error:
        cause = (
            "it branches on a value with if, min or max"
            if "truth value" in str(error)
            else f"it raised {type(error).__name__}"
        )
        return f"{cause}. Use NumPy's functions, such as np.where and np.maximum."
    differs = np.isnan(program.numbers).any()
    for probe in PROBES:
        try:
            with np.errstate(all="ignore"):
                expected = np.array(correlation.transfer(Film(*map(np.float64, probe))), dtype=float)
        except (ArithmeticError, ValueError):
            continue
        differs |= not np.allclose(np.array(traced(probe)).ravel(), expected, rtol=1e-9, atol=0, equal_nan=True)
    return (
        "it gives other results on symbols than on numbers. Use NumPy's functions, not those of math."
        if differs
        else None
    )
