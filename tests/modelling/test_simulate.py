"""Components that a user writes, against closed forms."""

import datetime

import numpy as np
import pandas as pd
import pytest
from own_components import Cup, cup, decay
from pint import Quantity

import evapfmu
from evapfmu import InputError, Profile
from evapfmu.modelling import Component, Section, celsius, declare, simulate, units
from evapfmu.parts import Heater, WaterBody, install


def test_a_cup_cools_as_newton_says():
    result = simulate(cup, duration=3600, step=60, values={"conductance": 2.0})
    table = result.timeseries
    assert list(table) == ["time", "heat", "temperature", "stored_energy", "lost_heat"]
    assert table.time.tolist() == list(range(0, 3601, 60))
    assert table.temperature.to_numpy() == pytest.approx(293.15 + 60 * np.exp(-table.time * 2.0 / 1500), rel=1e-6)
    assert table.lost_heat.iloc[-1] == pytest.approx(1500 * 60 * (1 - np.exp(-4.8)), rel=1e-5)
    assert result.units == {"time": "s", "heat": "J", "temperature": "K", "stored_energy": "J", "lost_heat": "J"}
    assert result.values == pytest.approx({"capacity": 1500, "conductance": 2, "start": 353.15, "room": 293.15})
    assert abs(result.residuals["energy"]) < 1e-12 and result.warnings == []


def test_a_mark_falls_between_the_rows():
    assert simulate(cup, 3600, 600).marks == {"time_to_drink": pytest.approx(3000 * np.log(60 / 35), rel=1e-5)}
    assert simulate(cup, 60).marks == {"time_to_drink": None}


def test_finishing_it_oneself_changes_nothing():
    assert simulate(lambda: cup().finish().finish(), 600).timeseries.equals(simulate(cup, 600).timeseries)


def test_the_last_row_is_at_the_duration():
    assert simulate(cup, 100, 30).timeseries.time.tolist() == [0, 30, 60, 90, 100]
    assert simulate(cup, 100, 500).timeseries.time.tolist() == [0, 100]
    assert len(simulate(cup, 100).timeseries) == 201


def test_quantities_and_spans_of_time_are_converted():
    typed = simulate(cup, datetime.timedelta(hours=1), Quantity(10, "min"), {"room": Quantity(41, "degF")})
    assert typed.timeseries.to_numpy() == pytest.approx(
        simulate(cup, 3600, 600, {"room": 278.15}).timeseries.to_numpy()
    )


@pytest.mark.parametrize(
    "room",
    [
        Profile([293.15, 329.15], time=[0, 3600]),
        pd.Series([293.15, 329.15], pd.date_range("2026-03-01", periods=2, freq="h")),
    ],
    ids=["profile", "series"],
)
def test_an_input_is_linear_between_its_points(room):
    """Behind a ramp of 0.01 K/s, the cup lags by that times its time constant of 3,000 s."""
    table = simulate(cup, 3600, 900, {"room": room}).timeseries
    expected = 293.15 + 0.01 * table.time - 30 + 90 * np.exp(-table.time / 3000)
    assert table.temperature.to_numpy() == pytest.approx(expected, rel=1e-6)


def test_a_pulse_between_two_rows_is_not_missed():
    pulse = Profile([293.15, 293.15, 393.15, 393.15, 293.15, 293.15], time=[0, 10, 10, 20, 20, 600])
    plain, pulsed = (simulate(cup, 600, 600, values).timeseries for values in ({}, {"room": pulse}))
    gain = 100 * (1 - np.exp(-10 / 3000)) * np.exp(-580 / 3000)
    assert len(pulsed) == 2 and pulsed.temperature[1] - plain.temperature[1] == pytest.approx(gain, rel=1e-3)


def test_after_switches_exactly_and_a_comparison_of_the_time_warns():
    def pulse(on):
        return lambda: decay(lambda c, x: c.equation(x, on(c)))

    told = simulate(pulse(lambda c: c.after(1000) * (1 - c.after(1010))), 3600, 600)
    assert told.timeseries.x.iloc[-1] == pytest.approx(310) and told.warnings == []
    compared = simulate(pulse(lambda c: (c.time > 1000) * (c.time < 1010)), 3600, 600)
    assert "Use `component.after`" in compared.warnings[0]
    smooth = simulate(pulse(lambda c: np.cos(c.time / 1000) / 1000), 3600, 600)
    assert smooth.timeseries.x.iloc[-1] == pytest.approx(300 + np.sin(3.6), abs=1e-3) and smooth.warnings == []


def test_an_algebraic_unknown_holds_its_equation():
    def root(component, x):
        component.equation(x, 1.0)
        y = component.algebraic("y", start=1.0, nominal=1.0)
        component.equation(y, y * y - x)
        component.output("root", units.ONE, "", y)

    assert simulate(lambda: decay(root), 100, 100).timeseries.root.tolist() == pytest.approx([300**0.5, 20], rel=1e-5)


def test_a_curve_from_a_catalogue_can_be_interpolated():
    def curve(component, x):
        component.equation(x, 1.0)
        component.output("y", units.ONE, "", np.interp(x, [310, 320, 340], [1, 3, 4]))

    assert simulate(lambda: decay(curve), 45, 15).timeseries.y.tolist() == pytest.approx([1, 2, 3.5, 4])


def test_a_flow_that_is_left_out_of_a_balance_warns():
    def leaky():
        component = cup()
        component.add(component.states[0].value, 5.0)
        return component

    assert "The energy balance does not close" in simulate(leaky, 600).warnings[0]


def test_what_was_probably_not_meant_warns():
    assert simulate(cup, 60, values={"colour": 2}).warnings == ["colour has no effect, since no equation uses it."]
    assert simulate(cup, 60, values={"start": 80}).warnings == ["start is 80 K. If you meant °C, write celsius(80)."]
    short = simulate(cup, 600, values={"room": Profile([290, 300], time=[0, 24])})
    assert short.warnings == ["The table of room covers only 0 to 24 s of the run, and its ends are held beyond that."]


def test_a_tank_that_runs_empty_ends_the_run_and_says_so():
    def draining():
        component = Component("draining")
        WaterBody(component, 100.0, 300.0, 1e5).drain("tap", "", 0.5)
        return component

    result = simulate(draining, 600, 60)
    assert result.timeseries.time.iloc[-1] == pytest.approx(198, rel=1e-5)
    assert result.warnings == ["The run ends early, at 198 s, since it reaches time_to_empty."]


def test_a_default_follows_other_values_and_says_what_it_lacks():
    class Size(Section, table="water"):
        area = declare(2.0, units.SQUARE_METRE, "")

    def heated(*sections):
        component = Component("heated")
        install(WaterBody(component, 1000.0, celsius(20), 1e5, set_point=celsius(60)), Heater)
        for section in sections:
            component.parameters_of(section)
        return component

    sized = simulate(lambda: heated(Size), 60, values={"water.area": 3})
    assert sized.values["heater_power"] == 1800
    assert [text for text in sized.warnings if "no effect" in text] == []
    assert "The water is too cold: the heater is at its limit (for" in sized.warnings[-1]
    with pytest.raises(InputError, match="heater_power needs a value, since its default follows 'water.area'"):
        simulate(heated, 60)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": {"conductanse": 1}}, "cup: there is no parameter or input 'conductanse'. Did you mean 'conduct"),
        ({"values": {"conductance": -1}}, "conductance is -1"),
        ({"values": {"conductance": float("nan")}}, "conductance is not a number"),
        ({"values": {"conductance": "much"}}, "conductance must be a number"),
        ({"values": {"conductance": [1, 2]}}, "conductance must be one number"),
        ({"values": {"conductance": Quantity(1, "m")}}, "conductance: "),
        ({"values": {"conductance": Profile([1, 2], time=[0, 1])}}, "is a parameter, and cannot change in time"),
        ({"values": {"room": Profile([290, 300], position=[0, 1])}}, "room can vary only in time"),
        ({"values": {"room": 20}}, "room is 20"),
        ({"values": {"capacity": 0}}, "The cup must hold something"),
        ({"values": [1]}, "values must be a dictionary"),
        ({"duration": 0}, "duration must be a number of seconds above zero"),
        ({"duration": float("inf")}, "duration must be a number of seconds above zero"),
        ({"step": -1}, "step must be a number of seconds above zero"),
        ({"duration": 1e12, "step": 1}, "the limit is 2000000"),
        ({"tolerance": 1}, "tolerance must be from"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError) as caught:
        simulate(cup, **{"duration": 60, **arguments})
    assert message in str(caught.value)


def test_a_section_shows_its_fields_to_help():
    import inspect

    assert str(inspect.signature(Cup)).startswith("(*, capacity: 'J/K' = 1500.0, conductance: 'W/K' = 0.5")
    assert "temperature" in inspect.signature(evapfmu.Air).parameters


def test_a_section_derived_with_another_table_moves_its_keys():
    class Spare(Heater, table="spare"):
        pass

    assert (Spare.fields["power"].key, Spare.fields["power"].name) == ("spare.power", "spare_power")
    assert Heater.fields["power"].key == "heater.power"


def test_a_humidity_in_per_cent_warns():
    def write(component, x):
        component.equation(x, component.parameter(declare(55.0, units.HUMIDITY, "", name="damp")))

    assert simulate(lambda: decay(write), 1).warnings == ["damp is 55. A relative humidity is from 0 to 1."]


def test_a_failure_of_the_solver_suggests_its_usual_causes():
    with pytest.raises(evapfmu.SolverError, match=r"(?s)toy: .*t = 0 s.*fractional power"):
        simulate(lambda: decay(lambda c, x: c.equation(x, (x - 400) ** 1.25)), 1)
