"""Moist air, and the inputs through which a host or the weather gives it."""

import math

import pytest
from by_hand import celsius, moist_air, near, saturation_pressure
from instants import Probe
from little_components import show

from evapfmu.errors import InputError
from evapfmu.modelling import Component
from evapfmu.parts import AirState, air_inputs, outdoor_air, weather_input
from evapfmu.parts.air_state import humidity_input
from evapfmu.parts.outdoors import Wind, speed_over_water

TEMPERATURE, HUMIDITY, PRESSURE = celsius(35), 0.62, 93e3
AIR = moist_air(TEMPERATURE, HUMIDITY, PRESSURE)
FORMS = {
    "relative_humidity": HUMIDITY,
    "humidity_ratio": AIR.moisture,
    "mass_fraction": AIR.moisture / (1 + AIR.moisture),
}


def given_by(inputs, *form, **values):
    def write():
        component = Component("air")
        show(component, **{f"its_{name}": value for name, value in inputs(component, *form)._asdict().items()})
        return component

    return Probe.written(write, **values)


def indoors(form):
    return given_by(air_inputs, form, air_temperature=TEMPERATURE, air_speed=0.23, pressure=PRESSURE)


def test_air_has_the_properties_of_a_mixture_of_ideal_gases():
    air = AirState.of(TEMPERATURE, HUMIDITY, 0.23, PRESSURE)
    expected = AIR.vapour_pressure, AIR.moisture, AIR.enthalpy, AIR.density
    assert (air.vapour_pressure, air.moisture, air.enthalpy, air.dry_density) == near(expected, 2e-4)


def test_air_is_all_but_still_and_at_sea_level_unless_told_otherwise():
    assert AirState.of(TEMPERATURE, HUMIDITY)[2:] == (0.1, 101325)


def test_the_inputs_start_as_the_air_of_a_pool_hall():
    expected = [celsius(30), 0.55 * 4246.97, 0.1, 101325]
    assert list(given_by(air_inputs)().outputs.values()) == near(expected, 1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_humidity_gives_the_same_air(form):
    now = indoors(form)(**{form: FORMS[form]})
    assert list(now.outputs.values()) == near([TEMPERATURE, AIR.vapour_pressure, 0.23, PRESSURE], 1e-4)


def test_a_negative_humidity_or_speed_counts_as_none():
    now = indoors("humidity_ratio")(humidity_ratio=-0.002, air_speed=-0.3)
    assert (now["its_vapour_pressure"], now["its_speed"]) == (0, 0)


@pytest.mark.parametrize(("humidity", "warned"), [(1.05, False), (1.07, True)])
def test_moisture_more_than_six_percent_beyond_saturation_is_cut_with_a_warning(humidity, warned):
    now = indoors("humidity_ratio")(humidity_ratio=moist_air(TEMPERATURE, humidity, PRESSURE).moisture)
    assert now["its_vapour_pressure"] == near(min(humidity, 1.06) * saturation_pressure(TEMPERATURE), 1e-4)
    assert now.warnings == ["humidity_ratio is beyond saturation, and is cut to it."] * warned


@pytest.mark.parametrize(("humidity", "refused"), [(0.91, False), (0.92, True)])
def test_a_relative_humidity_that_needs_more_than_the_total_pressure_is_refused(humidity, refused):
    now = indoors("relative_humidity")(air_temperature=celsius(100), relative_humidity=humidity)
    assert now.refusals == ["relative_humidity needs more vapour pressure than the total pressure."] * refused


def test_an_unknown_form_of_humidity_is_refused_with_the_nearest():
    with pytest.raises(InputError, match="no humidity input 'humidity_ration'.*'humidity_ratio'"):
        humidity_input(Component("air"), "humidity_ration", TEMPERATURE, PRESSURE)


@pytest.mark.parametrize("form", FORMS)
def test_the_outdoor_air_has_inputs_of_its_own_and_no_wind(form):
    values = {"outdoor_temperature": TEMPERATURE, "pressure": PRESSURE, f"outdoor_{form}": FORMS[form]}
    now = given_by(outdoor_air, form, **values)()
    assert list(now.outputs.values()) == near([TEMPERATURE, AIR.vapour_pressure, 0, PRESSURE], 1e-4)


def test_a_weather_input_that_is_asked_for_twice_is_one_input():
    def write():
        component = Component("roofs")
        show(component, sun=3 * weather_input(component, "sun_roof") + 4 * weather_input(component, "sun_roof"))
        return component

    assert Probe.written(write, sun_roof=220)()["sun"] == 1540


def test_unknown_weather_is_refused_with_the_nearest():
    with pytest.raises(InputError, match="The weather has no 'windspeed'.*'wind_speed'"):
        weather_input(Component("pond"), "windspeed")


def test_the_wind_over_water_follows_the_logarithmic_profile_and_the_shelter():
    expected = 0.45 * 5.2 * math.log(0.3 / 0.02) / math.log(10 / 0.02)
    assert speed_over_water(5.2, Wind(shelter=0.45, roughness=0.02)) == near(expected, 1e-12)
