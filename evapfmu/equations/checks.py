"""Tracing a user's equations, with an error that names the place and the cause for each common slip."""

import math
import traceback
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import casadi

from evapfmu.equations.component import Component
from evapfmu.equations.symbols import column, tracing
from evapfmu.errors import InputError, raise_problems
from evapfmu.physics import Value

LIBRARIES = ("evapfmu", "casadi", "numpy", "contextlib")
JUMPS = (casadi.OP_LT, casadi.OP_LE, casadi.OP_EQ, casadi.OP_NE, casadi.OP_FLOOR, casadi.OP_CEIL, casadi.OP_SIGN)
HINTS = {
    "truth value": "a symbol has no value yet, so it cannot decide `if`, `min`, `max`, `and` or `or`. "
    "Use np.where, np.minimum and np.maximum.",
    "for &:": "symbols do not take & and |. Use np.logical_and and np.logical_or.",
    "for |:": "symbols do not take & and |. Use np.logical_and and np.logical_or.",
    "no implementation found for 'numpy": "that function of NumPy does not take symbols. Write it out with arithmetic.",
    "'Variable'": "a declaration stands where its value should. "
    "Take its symbol from `parameters_of` or `inputs_of` of the component.",
}
"""By some words of the error that Python or CasADi raises."""


def _place(error: Exception) -> str:
    """The last line of the user's own code that it passed."""
    lines = [
        f"{Path(frame.f_code.co_filename).name}, line {number}: "
        for frame, number in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] not in LIBRARIES
    ]
    return lines[-1] if lines else ""


def _is_scalar(value: Value) -> bool:
    try:
        return not isinstance(value, list | tuple | None) and casadi.SX(value).is_scalar()
    except NotImplementedError:  # CasADi's word for an argument of the wrong type
        return False


def _expressions(component: Component) -> Iterator[tuple[str, Value, bool]]:
    """Each with what to call it, and whether it must be known before the states are."""
    for unknown in (*component.unknowns, *component.totals):
        yield f"The equation of '{unknown.name}'", unknown.equation, False
        yield f"The start of '{unknown.name}'", unknown.start, True
        yield f"The nominal size of '{unknown.name}'", unknown.nominal, True
    yield from ((f"'{port.name}'", port.value, False) for port in (*component.outputs, *component.marks))
    yield from ((f"The warning '{each.message}'", each.value, False) for each in component.warnings)
    yield from ((f"The requirement '{each.message}'", each.value, True) for each in component.requirements)
    yield from ((f"The stored {balance}", amount, False) for balance, amount in component.stored.items())
    yield from (("The time given to `after`", time, True) for time in component.event_times)


def _has_nan(values: Sequence[Value]) -> bool:
    together = column(*values)
    function = casadi.Function("listed", casadi.symvar(together), [together])
    constants = (
        index for index in range(function.n_instructions()) if function.instruction_id(index) == casadi.OP_CONST
    )
    return any(math.isnan(function.instruction_constant(index)) for index in constants)


def _switches_with_time(component: Component) -> bool:
    """Whether a rate jumps at a time that the solver is not told of, as it does after a comparison of the time."""
    rates = column(*(each.equation for each in (*component.unknowns, *component.totals)))
    if not casadi.depends_on(rates, component.time):
        return False
    symbols = casadi.symvar(rates)
    unknowns = {each.value.element_hash() for each in component.unknowns}
    function = casadi.Function("listed", symbols, [rates])
    sources: dict[int, set[str]] = {}
    for index in range(function.n_instructions()):
        operation, operands = function.instruction_id(index), function.instruction_input(index)
        if operation == casadi.OP_INPUT:
            own = symbols[operands[0]].element_hash()
            found = {"time"} if own == component.time.element_hash() else {"state"} if own in unknowns else set()
        else:
            found = set().union(*(sources[place] for place in operands))
        if operation in JUMPS and found == {"time"}:
            return True
        if operation != casadi.OP_OUTPUT:
            sources |= dict.fromkeys(function.instruction_output(index), found)
    return False


def timing_warnings(component: Component) -> list[str]:
    return [
        "The equations compare the time, so the results may be wrong: the solver can miss what is shorter than a step. "
        "Use `component.after`, or an input, to switch something."
    ] * _switches_with_time(component)


def _problems(component: Component) -> Iterator[str]:
    ports = (*component.parameters, *component.inputs)
    known = [component.time, component.last_event, component.strength, *(port.value for port in ports)]
    given = {symbol.element_hash() for symbol in known}
    unknown = {each.value.element_hash() for each in (*component.unknowns, *component.totals)}
    expressions = list(_expressions(component))
    for what, value, comes_first in expressions:
        for symbol in casadi.symvar(column(value)):
            if symbol.element_hash() in unknown and comes_first:
                yield f"{what} depends on '{symbol.name()}', but may depend only on parameters and inputs."
            elif symbol.element_hash() not in given | unknown:
                yield f"{what} uses '{symbol.name()}' of another component."
    if _has_nan([value for _, value, _ in expressions]):
        what = next(what for what, value, _ in expressions if _has_nan([value]))
        yield f"{what} is not a number. The functions of `math`, and `float`, make that of a symbol: use NumPy's."
    for each in (*component.unknowns, *component.totals):
        if (nominal := column(each.nominal)).is_constant() and not float(nominal) > 0:
            yield f"The nominal size of '{each.name}' must be above zero."
    for each in component.algebraics:
        if not casadi.depends_on(column(each.equation), each.value):
            yield f"The equation of '{each.name}' must depend on it."
    for mark in component.marks:
        if (reached := column(mark.value)).is_op(casadi.OP_LT) or reached.is_op(casadi.OP_LE):
            yield f"'{mark.name}' is given a comparison, which is never below zero. Write a - b in place of a > b."


def _watch_expectations(component: Component) -> None:
    """What can be told before the run is refused then, and the rest warns."""
    unknowns = column(*(each.value for each in (*component.unknowns, *component.totals)), component.time)
    for each in component.expectations:
        if casadi.depends_on(column(each.value), unknowns):
            component.warn(1 - each.value, each.message)
        elif isinstance(each.value, casadi.SX):
            names = [symbol.name() for symbol in casadi.symvar(each.value)]
            component.require(each.value, each.message + f" Check {', '.join(names)}." * (0 < len(names) <= 6))


def traced(write: Callable[[], Component]) -> Component:
    """The finished component that a function writes."""
    if isinstance(write, Component):
        raise InputError("Pass the function that writes the component, without calling it.")
    if not callable(write):
        raise InputError(f"A component is a function that returns a Component, and not {write!r:.60}.")
    with tracing():
        try:
            component = write()
        except Exception as error:
            hints = (hint for words, hint in HINTS.items() if words in str(error))
            if cause := str(error) if isinstance(error, InputError) else next(hints, None):
                raise InputError(_place(error) + cause) from None
            raise
        if not isinstance(component, Component):
            name = getattr(write, "__name__", "The function")
            raise InputError(f"{name} must return its Component, and returned {component!r:.60}.")
        segments = component.segments
        if segments.unknowns or segments.inputs or segments.outputs or segments.sums:
            raise InputError(
                f"{component.name}: a component of your own cannot have segments. Write its cells in a loop."
            )
        odd = [(what, value) for what, value, _ in _expressions(component) if not _is_scalar(value)]
        problems = [f"{what} must be one number or expression, not {value!r:.60}." for what, value in odd]
        raise_problems(component.missing_equations() or problems, component.name)
        _watch_expectations(component)
        component.finish()
        raise_problems(list(dict.fromkeys(_problems(component))), component.name)
    return component
