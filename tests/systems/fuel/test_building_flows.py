"""Each flow of the building over a spent-fuel pool against a hand calculation."""

import math

import numpy as np
import pytest
from dalton import FILM, close, exactly, flux, kelvin
from fuel_pool_by_hand import AIR, AREA, PRESSURE, SPEED, VAPOUR_PRESSURE, WATER, Concrete, probe, water_at
from steam_tables import (
    AIR_CONSTANT,
    AIR_SPECIFIC_HEAT,
    STEAM_CONSTANT,
    ZERO,
    dry_air_density,
    humidity_ratio,
    liquid_enthalpy,
    moist_air_enthalpy,
    radiation,
    saturation_pressure,
    steam_enthalpy,
)

from evapfmu.physics import droplets

VOLUME, SHELL_AREA, THICKNESS, INSULATION, FANS, LEAKAGE = 9300.0, 2700.0, 0.26, 0.9, 3.7, 0.45
WALL_FILM = 4.0
SHELL = Concrete("building_wall", SHELL_AREA, THICKNESS, 5, 2.0, 1 / WALL_FILM, INSULATION)
SLICES = ZERO + np.array([33, 31, 36, 30, 29])
DRY_SLICES = SLICES + 26
HALL, HALL_VAPOUR = ZERO + 54, 11000.0
OUTSIDE_DENSITY = dry_air_density(AIR, VAPOUR_PRESSURE, PRESSURE)
OUTSIDE_MOISTURE = humidity_ratio(VAPOUR_PRESSURE, PRESSURE)
OUTSIDE_ENTHALPY = moist_air_enthalpy(AIR, OUTSIDE_MOISTURE)
SPRAY, SPRAY_WATER, DROP, FALL = 2.6, ZERO + 16, 8e-4, 6.5
BUILDING = {
    "kind": "ventilated",
    "volume": VOLUME,
    "wall_area": SHELL_AREA,
    "wall_thickness": THICKNESS,
    "wall_insulation": INSULATION,
    "ventilation": FANS,
    "leakage": LEAKAGE,
}


@pytest.fixture(scope="module")
def building():
    spray = {"kind": "spray", "flow": SPRAY, "temperature": f"{SPRAY_WATER} K", "drop_diameter": DROP, "height": FALL}
    return probe(building=BUILDING, events={"nozzle": spray})


def hall_at(temperature=HALL, vapour_pressure=HALL_VAPOUR, surplus=0.0, slices=SLICES):
    """With gas that would take up `surplus` m³ more than the hall has."""
    dry = (VOLUME + surplus) * dry_air_density(temperature, vapour_pressure, PRESSURE)
    moisture = humidity_ratio(vapour_pressure, PRESSURE)
    energy = dry * moist_air_enthalpy(temperature, moisture)
    return {"hall_dry_air": dry, "hall_vapour": dry * moisture, "hall_energy": energy} | SHELL.at(slices) | water_at()


@pytest.fixture(scope="module")
def now(building):
    return building(hall_at(surplus=23.0))


@pytest.fixture(scope="module")
def foggy(building):
    return building(hall_at(vapour_pressure=saturation_pressure(HALL) + 2500, surplus=23.0))


def dew(vapour_pressure):
    """Spalding's transfer to the wall, with a Lewis number of one."""
    moistures = (humidity_ratio(each, PRESSURE) for each in (vapour_pressure, saturation_pressure(SLICES[0])))
    in_hall, at_wall = (moisture / (1 + moisture) for moisture in moistures)
    return WALL_FILM / AIR_SPECIFIC_HEAT * SHELL_AREA * math.log(1 + (in_hall - at_wall) / (1 - in_hall))


def fog(instant, vapour_pressure):
    """Vapour beyond saturation settles in ten seconds. Half of the 100 Pa of its onset is spared."""
    temperature = instant["hall_temperature"]
    return (vapour_pressure - saturation_pressure(temperature) - 50) * VOLUME / (STEAM_CONSTANT * temperature) / 10


def relief(instant):
    """m³/s that bring the gas back to the outside pressure in ten seconds."""
    gas_constant = instant.states["hall_dry_air"] * AIR_CONSTANT + instant.states["hall_vapour"] * STEAM_CONSTANT
    return (gas_constant * instant["hall_temperature"] / PRESSURE - VOLUME) / 10


def vented(instant, intake, exhaust):
    """The net kg/s of dry air and of vapour, and the W, that leave with these m³/s."""
    outside = intake * OUTSIDE_DENSITY * np.array([1, OUTSIDE_MOISTURE, OUTSIDE_ENTHALPY])
    held = np.array([instant.states[name] for name in ("hall_dry_air", "hall_vapour", "hall_energy")])
    return exhaust * held / VOLUME - outside


def venting(instant):
    return [-instant.rates["hall_dry_air"], instant["vented_vapour"], instant["vented_heat"]]


def test_the_hall_starts_full_of_outside_air_within_walls_as_warm(building):
    start = building()
    dry = VOLUME * OUTSIDE_DENSITY
    assert start.states["hall_dry_air"] == close(dry, 1e-4)
    assert start.states["hall_vapour"] == close(dry * OUTSIDE_MOISTURE, 2e-4)
    assert start.states["hall_energy"] == close(dry * OUTSIDE_ENTHALPY, 2e-4)
    assert SHELL.of(start.states) == exactly(SHELL.of(SHELL.at([AIR] * 5)))


@pytest.mark.parametrize(("temperature", "vapour_pressure"), [(HALL, HALL_VAPOUR), (ZERO + 8, 700.0)])
def test_temperature_and_humidity_follow_from_what_the_hall_holds(building, temperature, vapour_pressure):
    instant = building(hall_at(temperature, vapour_pressure))
    assert instant["hall_temperature"] == kelvin(temperature)
    assert instant["hall_relative_humidity"] == close(vapour_pressure / saturation_pressure(temperature))


def test_the_stores_include_the_hall_and_its_walls(now):
    assert now["stored_water"] == exactly(now.states["water_mass"] + now.states["hall_vapour"])
    assert now["stored_energy"] == exactly(sum(value for name, value in now.states.items() if "energy" in name))


def test_the_pool_exchanges_with_the_halls_air(now):
    assert now["evaporated_mass"] == close(AREA * flux(WATER, HALL_VAPOUR, SPEED, PRESSURE, AREA))
    assert now["convective_heat"] == close(FILM * AREA * (now["water_temperature"] - now["hall_temperature"]))


def test_the_pool_radiates_to_the_inner_face_of_the_walls_and_gets_no_sun(now):
    assert now["radiative_heat"] == close(AREA * radiation(0.96, WATER, SLICES[0]))
    assert now["solar_heat"] == 0


def test_a_cold_spray_gathers_vapour_and_heat_from_the_hall(now):
    drop = droplets.flight(DROP, FALL, SPRAY_WATER, HALL, HALL_VAPOUR, PRESSURE)
    landing = SPRAY * (1 - drop.evaporated)
    assert landing > SPRAY
    assert now["spray_vapour"] == close(SPRAY - landing)
    assert now["spray_heat"] == close(
        SPRAY * liquid_enthalpy(SPRAY_WATER) - landing * liquid_enthalpy(drop.temperature)
    )


def test_dew_forms_on_walls_below_the_dew_point(now):
    assert now["condensate"] == close(dew(HALL_VAPOUR), 3e-4)


def test_dew_grows_without_the_air_that_holds_steam_back(building):
    assert building(hall_at(ZERO + 96, 80000.0))["condensate"] == close(dew(80000.0), 3e-4)


def test_walls_above_the_dew_point_stay_dry(building):
    assert building(hall_at(slices=DRY_SLICES))["condensate"] == 0


def test_vapour_beyond_saturation_settles_as_fog_beside_the_dew(foggy):
    saturated = saturation_pressure(foggy["hall_temperature"])
    assert foggy["condensate"] == close(dew(saturated) + fog(foggy, saturation_pressure(HALL) + 2500), 5e-4)


def test_fog_sets_in_smoothly_over_100_pascals(building):
    cool = ZERO + 20
    vapour_pressure = saturation_pressure(cool) + 60
    instant = building(hall_at(cool, vapour_pressure))
    beyond = vapour_pressure - saturation_pressure(instant["hall_temperature"])
    assert instant["condensate"] == close(beyond**2 / 200 * VOLUME / (STEAM_CONSTANT * cool) / 10, 0.01)


def test_the_pool_sees_foggy_air_as_saturated(foggy):
    assert foggy["hall_relative_humidity"] == 1
    saturated = saturation_pressure(foggy["hall_temperature"])
    assert foggy["evaporated_mass"] == close(AREA * flux(foggy["water_temperature"], saturated, SPEED, PRESSURE, AREA))


@pytest.mark.parametrize("surplus", [23.0, -17.0])
def test_fans_and_leaks_bring_outside_air_and_the_exhaust_relieves_the_pressure(building, surplus):
    instant = building(hall_at(surplus=surplus, slices=DRY_SLICES))
    assert relief(instant) == close(surplus / 10, 0.03)
    assert venting(instant) == close(vented(instant, FANS + LEAKAGE, FANS + LEAKAGE + relief(instant)))


def test_a_hall_whose_steam_collapses_draws_air_in_and_lets_none_out(building):
    instant = building(hall_at(surplus=-310.0, slices=DRY_SLICES))
    assert venting(instant) == close(vented(instant, -relief(instant), 0))


def test_the_tightest_building_still_changes_a_thousandth_of_its_air_in_an_hour(building):
    # The start under other weather is at the outside pressure to rounding error, so that nothing needs relief.
    humid = building(air_temperature=HALL, relative_humidity=0.6).states
    tight = building(humid, building_ventilation=0, building_leakage=0)
    assert tight["vented_vapour"] == close(vented(tight, 1e-3 * VOLUME / 3600, 1e-3 * VOLUME / 3600)[1])


@pytest.mark.parametrize(
    ("kind", "first", "then", "running"),
    [("ventilated", "off", "on", [True, False, True]), ("closed", "on", "off", [False, True, False])],
)
def test_events_switch_the_fans_and_leave_the_leakage(kind, first, then, running):
    events = {"one": {"kind": f"ventilation-{first}", "time": 400}, "two": {"kind": f"ventilation-{then}", "time": 900}}
    building = probe(building=BUILDING | {"kind": kind}, events=events)
    for time, on in zip((399, 400, 900), running, strict=True):
        instant, supply = building(hall_at(surplus=23.0, slices=DRY_SLICES), time), on * FANS + LEAKAGE
        assert venting(instant) == close(vented(instant, supply, supply + relief(instant)))


def test_dew_drains_as_warm_as_the_wall_and_fog_as_warm_as_the_air(foggy):
    on_walls = dew(saturation_pressure(foggy["hall_temperature"]))
    drained = on_walls * liquid_enthalpy(SLICES[0]) + (foggy["condensate"] - on_walls) * liquid_enthalpy(HALL)
    with_air = vented(foggy, FANS + LEAKAGE, FANS + LEAKAGE + relief(foggy))[2]
    assert foggy["vented_heat"] - with_air == close(drained)


def test_the_inner_slice_takes_convection_radiation_and_the_heat_of_the_dew(now):
    flows = SHELL.flows(now["hall_temperature"], SLICES, AIR)
    condensing = dew(HALL_VAPOUR) * (steam_enthalpy(HALL) - liquid_enthalpy(SLICES[0]))
    radiated = AREA * radiation(0.96, WATER, SLICES[0])
    assert now.rates["building_wall_energy_1"] == close(flows[0] + radiated + condensing - flows[1], 3e-4)


def test_the_other_slices_only_conduct(now):
    flows = SHELL.flows(HALL, SLICES, AIR)
    assert SHELL.of(now.rates)[1:] == exactly(flows[1:-1] - flows[2:])
    assert now["building_wall_heat"] == exactly(flows[-1])


def test_the_halls_vapour_changes_by_pool_and_spray_less_condensate_and_venting(foggy):
    gained = foggy["evaporated_mass"] + foggy["spray_vapour"]
    assert foggy.rates["hall_vapour"] == exactly(gained - foggy["condensate"] - foggy["vented_vapour"])


def test_hall_and_walls_keep_the_heat_of_pool_and_spray_that_does_not_leave_the_building(foggy):
    gained = sum(foggy[f"{name}_heat"] for name in ("vapour", "convective", "radiative", "spray"))
    kept = foggy.rates["hall_energy"] + sum(SHELL.of(foggy.rates))
    assert kept == exactly(gained - foggy["vented_heat"] - foggy["building_wall_heat"])


def test_no_condensate_returns_to_the_pool(foggy):
    assert foggy.rates["water_mass"] == exactly(SPRAY - foggy["spray_vapour"] - foggy["evaporated_mass"])


@pytest.mark.parametrize(
    "states", [{"hall_dry_air": -5.0}, {"hall_vapour": -5.0}, {"hall_energy": -1e12}, {"hall_energy": 1e13}]
)
def test_a_state_that_cannot_be_still_has_finite_rates(building, states):
    assert np.isfinite(list(building(hall_at() | states).rates.values())).all()
