"""A component's own equations under SciPy, as a check on the generated C and on our integrator."""

import casadi
import numpy as np
from scipy.integrate import solve_ivp

from evapfmu.equations.symbols import column


class Equations:
    """LSODA with the exact Jacobian. CasADi evaluates both."""

    def __init__(self, component):
        unknowns = [*component.states, *component.totals]
        ports = [*component.parameters, *component.inputs]
        self.names, self.known = [unknown.name for unknown in unknowns], [port.name for port in ports]
        y, known = column(*(u.value for u in unknowns)), column(*(p.value for p in ports))
        rates = column(*(u.equation for u in unknowns))
        self.rate = casadi.Function("rate", [y, known], [rates])
        self.jacobian = casadi.Function("jacobian", [y, known], [casadi.jacobian(rates, y)])
        starts, nominals = column(*(u.start for u in unknowns)), column(*(u.nominal for u in unknowns))
        self.begin = casadi.Function("begin", [known], [starts, nominals])

    def start(self, known):
        self.state, self.nominal = (part.full().ravel() for part in self.begin(known))

    def advance(self, length, known, tolerance):
        self.state = solve_ivp(
            lambda _, y, given: self.rate(y, given).full().ravel(),
            (0, length),
            self.state,
            "LSODA",
            args=(casadi.DM(known),),
            jac=lambda _, y, given: self.jacobian(y, given).full(),
            rtol=tolerance,
            atol=tolerance * self.nominal,
        ).y[:, -1]

    def by_name(self):
        return dict(zip(self.names, self.state, strict=True))


def integrate(component, values, ends, inputs, tolerance):
    """The totals by name, for inputs that are constant in each interval."""
    equations = Equations(component)
    table = np.column_stack([np.broadcast_to(inputs.get(name, values[name]), len(ends)) for name in equations.known])
    equations.start(table[0])
    for length, row in zip(np.diff(ends, prepend=0.0), table, strict=True):
        equations.advance(length, row, tolerance)
    return equations.by_name()
