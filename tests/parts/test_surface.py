"""What passes a water surface, and the choice of the model that says so."""

import pytest
from by_hand import celsius, near, saturation_pressure, vapour_enthalpy
from instants import Probe
from little_components import parameters, show

import evapfmu
from evapfmu.correlations import Film, Transfer, find
from evapfmu.modelling import Component
from evapfmu.parts import Exchange
from evapfmu.parts.surface import exchange_outputs, one_of

WATER, AIR, HUMIDITY, PRESSURE, AREA = celsius(35), celsius(27), 0.45, 97e3, 23.0
MODELS = "shah", "ashrae"


def film(speed=0.13):
    return Film(WATER, AIR, HUMIDITY * saturation_pressure(AIR), speed, PRESSURE, AREA)


def across(steam=0.0):
    return Exchange.across(AREA, film(), Transfer(7e-5, 3e-3, 4.2), steam)


def choice():
    component = Component("choice")
    speed = parameters(component, speed=0.13).speed
    transfer, in_range = one_of(component, [find(name) for name in MODELS], film(speed))
    show(component, flux=transfer.flux, heat_coefficient=transfer.heat_coefficient, in_range=in_range)
    return component


@pytest.fixture(scope="module")
def chosen():
    return Probe.written(choice)


def test_evaporation_is_the_flux_over_the_area_with_any_steam_on_top():
    assert across(steam=6e-4).evaporation == near(AREA * 7e-5 + 6e-4, 1e-12)


def test_vapour_and_steam_leave_with_the_enthalpy_of_vapour_as_warm_as_the_water():
    assert across(steam=6e-4).vapour_enthalpy == near((AREA * 7e-5 + 6e-4) * vapour_enthalpy(WATER), 2e-4)


def test_convection_follows_newtons_law_of_cooling():
    assert across().convection == near(AREA * 4.2 * 8, 1e-12)


def test_the_energy_of_an_exchange_is_that_of_its_vapour_and_its_convection():
    assert Exchange(0.002, 5100.0, 730.0).energy == 5830


def test_a_room_model_is_shown_the_vapour_and_each_form_of_heat():
    def write():
        component = Component("surface")
        exchange_outputs(component, Exchange(0.002, 5100.0, 730.0), 4800.0)
        return component

    heats = {"latent_heat_flow": 4800, "convective_heat_flow": 730, "vapour_enthalpy_flow": 5100}
    assert Probe.written(write)().outputs == {"evaporation_rate": 0.002} | heats


@pytest.mark.parametrize(("number", "options"), [(0, {}), (1, {}), (1, {"activity_factor": 0.65})])
def test_the_transfer_is_that_of_the_chosen_model_with_its_options(chosen, number, options):
    point = evapfmu.evaporation(WATER, AIR, HUMIDITY, 0.13, AREA, PRESSURE, MODELS[number], **options)
    now = chosen(chosen=number, **options)
    assert (now["flux"], now["heat_coefficient"]) == near((point.flux, point.heat_transfer_coefficient), 2e-4)


@pytest.mark.parametrize(
    ("number", "speed", "limit"), [(0, 0.14, None), (0, 0.16, 0.15), (1, 0.69, None), (1, 0.71, 0.7)]
)
def test_only_the_range_of_the_chosen_model_is_watched(chosen, number, speed, limit):
    now = chosen(chosen=number, speed=speed)
    assert now["in_range"] == (limit is None)
    assert now.warnings == [f"Outside the range of model '{MODELS[number]}': air speed 0 to {limit} m/s."] * bool(limit)
