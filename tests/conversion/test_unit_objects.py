"""Objects that carry a unit are converted or refused, and never stripped. Factors are from NIST SP 811."""

import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import pint
import pytest

from evapfmu import units
from evapfmu.conversion import to_si
from evapfmu.errors import InputError
from evapfmu.inputs.quantities import quantity
from evapfmu.variables import Variable

REGISTRY = pint.UnitRegistry(system="US")
REGISTRY.define("lane = 2.5 * meter")
Q = REGISTRY.Quantity


class OtherQuantity(np.ndarray):
    """As astropy's and unyt's are: an array that turns into bare numbers without complaint."""

    def __new__(cls, value, unit):
        self = np.asarray(value, dtype=float).view(cls)
        self.value, self.unit = np.asarray(value, dtype=float), unit
        return self


@pytest.mark.parametrize(
    ("value", "unit", "si"),
    [
        (Q(3363.7, "ft**2"), units.SQUARE_METRE, 3363.7 * 9.290304e-2),
        (pint.Quantity(82.4, "degF"), units.TEMPERATURE, 301.15),
        (Q(9, "degF"), units.TEMPERATURE_DIFFERENCE, 5),
        (Q(9, "delta_degF"), units.TEMPERATURE_DIFFERENCE, 5),
        (Q(55, "percent"), units.HUMIDITY, 0.55),
        (Q(0.55, ""), units.HUMIDITY, 0.55),
        (Q(12, "g/kg"), units.KG_PER_KG, 0.012),
        (Q(5, "lane"), units.METRE, 12.5),
        (Q(1, "gallon/minute"), units.MASS_FLOW, 6.309020e-5 * 998),
        (Q(1, "Btu/hour/ft**2/delta_degF"), units.HEAT_TRANSFER, 5.678263),
        (datetime.timedelta(hours=1, minutes=30), units.SECOND, 5400),
        (pd.Timedelta("36h"), units.SECOND, 129600),
        (np.timedelta64(1500, "ms"), units.SECOND, 1.5),
        (OtherQuantity(28, "deg_C"), units.TEMPERATURE, 301.15),
        (OtherQuantity(1, "ft**2"), units.SQUARE_METRE, 9.290304e-2),
    ],
)
def test_a_scalar_is_converted(value, unit, si):
    assert to_si(value, unit) == pytest.approx(si, rel=1e-6)
    assert quantity(value, Variable(None, unit, "")) == pytest.approx(si, rel=1e-6)


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        (Q(3, "kg"), units.METRE),
        (Q(28, ""), units.TEMPERATURE),
        (Q(28, "delta_degC"), units.TEMPERATURE),
        (Q(10, "g/kg"), units.HUMIDITY),
        (Q(10, "degree"), units.ONE),
        (datetime.timedelta(days=1), units.METRE),
        (np.timedelta64(1, "M"), units.SECOND),
        (OtherQuantity(1, "jansky"), units.HEAT_FLUX),
    ],
)
def test_another_kind_is_refused(value, unit):
    with pytest.raises(InputError):
        to_si(value, unit)


def test_arrays_keep_their_shape_mask_and_labels():
    masked = to_si(Q(np.ma.array([32.0, 212.0], mask=[False, True]), "degF"), units.TEMPERATURE)
    assert masked.tolist() == [pytest.approx(273.15), None]
    assert to_si([[Q(1, "ft"), 2.0]], units.METRE) == [[pytest.approx(0.3048), 2.0]]
    spans = pd.to_timedelta([0, 90], unit="min")
    assert list(to_si(spans, units.SECOND)) == [0, 5400]
    assert to_si(pd.Series(spans, index=["a", "b"]), units.SECOND).to_dict() == {"a": 0, "b": 5400}
    assert to_si(pd.Series([Q(1, "km")], index=["a"], dtype=object), units.METRE).to_dict() == {"a": 1000}


def test_plain_values_pass_through():
    for value in (3, 2.5, None, [1, 2], np.arange(3.0), pd.Series({"unit": 1.0}), pd.date_range("2026", periods=2)):
        assert to_si(value, units.TEMPERATURE) is value


def test_plain_values_and_our_own_spellings_need_no_pint():
    code = (
        "import sys; from evapfmu import units; from evapfmu.conversion import conversion, to_si;"
        "to_si([1.0], units.METRE); conversion('Deg C', units.TEMPERATURE); conversion('W/m^2', units.HEAT_FLUX);"
        "assert 'pint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
