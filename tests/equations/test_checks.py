"""Each slip in a user's equations gets an error that names its cause."""

import math

import numpy as np
import pytest
from own_components import Cup, cup, decay

from evapfmu import InputError
from evapfmu.modelling import Component, Section, declare, simulate, units
from evapfmu.parts import WaterBody

J, KG = units.JOULE, units.KILOGRAM


def then(write):
    """After a sound equation."""
    return lambda c, x: (c.equation(x, -x), write(c, x))


def two_totals(first, second):
    return then(lambda c, x: [c.total("loss", unit, "", x, 1.0, sign) for unit, sign in (first, second)])


def two_parameters(c, x):
    c.equation(x, c.parameter(declare(1.0, J, "", name="a")) + c.parameter(declare(2.0, J, "", name="a")))


SLIPS = {
    "'x' has no equation": lambda c, x: None,
    "'y' has no equation": then(lambda c, x: c.algebraic("y", 1.0, 1.0)),
    "'x' has an equation already": then(lambda c, x: c.equation(x, 1.0)),
    "Only what `state` or `algebraic` returned": then(lambda c, x: c.equation(2 * x, 1.0)),
    "'loss', and their signs differ: one enters (+1), and the other leaves (-1)": two_totals((J, +1), (J, -1)),
    "one leaves (-1), and the other stays inside (0)": two_totals((J, -1), (J, 0)),
    "Two flows are called 'loss', one in J and one in kg": two_totals((J, +1), (KG, +1)),
    "the unit of its total must be J or kg, not m3": two_totals((units.CUBIC_METRE, +1), (J, +1)),
    "is that of the total, so J for a flow in W": two_totals((units.WATT, 0), (J, 0)),
    "The points of np.interp must rise": lambda c, x: c.equation(x, np.interp(np.where(x > 0, x, 0), [3, 2], [1, 2])),
    "The sign of 'loss' must be +1, -1 or 0": two_totals((J, 2), (J, 2)),
    "Two variables would be called 'x'": then(lambda c, x: c.output("x", J, "", x)),
    "Two variables would be called 'time'": then(lambda c, x: c.output("time", J, "", x)),
    "Two variables would be called 'a'": two_parameters,
    "'heat loss' cannot name a variable": then(lambda c, x: c.output("heat loss", J, "", x)),
    "The unit of 'y' must be one of `units`, not 'W'": then(lambda c, x: c.output("y", "W", "", x)),
    "'Flow' has no name": then(lambda c, x: c.input(declare(1.0, J, "Flow"))),
    "2.0 is not a declaration": then(lambda c, x: c.parameter(2.0)),
    "Pass a class derived from Section": then(lambda c, x: c.parameters_of(Cup())),
    'Only "energy" and "water" can be stored': then(lambda c, x: c.store("salt", x)),
    "Use np.where, np.minimum and np.maximum": lambda c, x: c.equation(x, max(x, 0.0)),
    "cannot decide `if`": lambda c, x: c.equation(x, 1.0 if x > 0 else 0.0),
    "Use np.logical_and": lambda c, x: c.equation(x, (x > 0) & (x < 1)),
    "that function of NumPy does not take symbols": lambda c, x: c.equation(x, np.polyval([1, 2], x)),
    "The equation of 'x' is not a number. The functions of `math`": lambda c, x: c.equation(x, math.exp(-x)),
    "a declaration stands where its value should": lambda c, x: c.equation(x, Cup.conductance * x),
    "The equation of 'x' must be one number or expression, not (1, 2)": lambda c, x: c.equation(x, (1, 2)),
    "'y' must be one number or expression, not None": then(lambda c, x: c.output("y", J, "", None)),
    "uses 'heat' of another component": lambda c, x: c.equation(x, cup().states[0].value),
    "The start of 'y' depends on 'x'": then(lambda c, x: c.equation(c.state("y", J, "", x, 1.0), 0.0)),
    "The requirement 'Warm.' depends on 'x'": then(lambda c, x: c.require(x > 0, "Warm.")),
    "The nominal size of 'y' must be above zero": then(lambda c, x: c.total("y", J, "", x, 0.0)),
    "The equation of 'y' must depend on it": then(lambda c, x: c.equation(c.algebraic("y", 1.0, 1.0), x)),
    "'hot' is given a comparison": then(lambda c, x: c.mark("hot", "", x > 400)),
    "cannot have segments": then(lambda c, x: c.segments.output("y", J, "", x)),
    "a needs a value, since it has no default": lambda c, x: c.equation(x, c.parameter(declare(None, J, "", name="a"))),
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_is_named(message):
    with pytest.raises(InputError) as caught:
        simulate(lambda: decay(SLIPS[message]), 10)
    assert message in str(caught.value)


def test_the_error_gives_the_users_own_line():
    def tank():
        component = Component("tank")
        water = WaterBody(component, 100.0, 300.0, 1e5)
        water.gain_heat("wall", "", 10.0)
        water.lose_heat("wall", "", 20.0)
        return component

    with pytest.raises(InputError, match=rf"^test_checks.py, line {tank.__code__.co_firstlineno + 4}: Two flows are"):
        simulate(tank, 10)


def test_flows_of_one_name_and_sign_add_up():
    def twice(component, x):
        component.equation(x, 0.0)
        for flow in (2.0, 3.0):
            component.total("loss", J, "", flow, 1.0, -1)

    assert simulate(lambda: decay(twice), 10).timeseries.loss.iloc[-1] == pytest.approx(50)


@pytest.mark.parametrize(
    ("source", "message"),
    [(lambda: None, "must return its Component"), (Component("called"), "without calling it"), ("cup", "not 'cup'")],
)
def test_what_is_no_component_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        simulate(source, 10)


def test_a_users_own_exception_passes_unchanged():
    with pytest.raises(ZeroDivisionError):
        simulate(lambda: 1 / 0, 10)


def test_a_field_cannot_hide_what_a_section_needs():
    with pytest.raises(InputError, match="cannot have a field called 'table'"):

        class Furniture(Section):
            table = declare(1.0, units.ONE, "")
