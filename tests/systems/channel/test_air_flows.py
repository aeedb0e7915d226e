"""Each flow on the air side of a channel against a hand calculation."""

import math

import numpy as np
import pytest
from channel_by_hand import (
    AIR,
    AREA,
    COUNT,
    DENSITY,
    HUMIDITY,
    MOISTURE,
    PIECE,
    PRESSURE,
    SPEED,
    VAPOUR_PRESSURE,
    WATER,
    WIDTH,
    along,
    each,
    entering,
    evaporation,
    heat_to_air,
    inlet_weight,
    probe,
)
from dalton import FILM, close, exactly, kelvin, permeance, warns
from steam_tables import (
    AIR_SPECIFIC_HEAT,
    STEAM_CONSTANT,
    ZERO,
    boiling_point,
    dry_air_density,
    humidity_ratio,
    latent_heat,
    liquid_enthalpy,
    moist_air_enthalpy,
    partial_pressure,
    saturation_pressure,
    steam_enthalpy,
)

import evapfmu

GIVEN = {
    "water_temperature": ZERO + np.array([47, 39, 58, 33]),
    "air_temperature": ZERO + np.array([24, 31, 17, 42]),
    "relative_humidity": np.array([0.3, 0.55, 0.8, 0.2]),
    "air_speed": np.array([1.6, 0.4, 2.9, 0.8]),
}
GIVEN_VAPOUR = GIVEN["relative_humidity"] * each(saturation_pressure, GIVEN["air_temperature"])
HEIGHT, LEAST_SPEED, FLOW = 0.45, 0.3, 0.8
VOLUME, VENTILATION, WALL_CONDUCTANCE, WALL_CAPACITY = 380.0, 0.65, 240.0, 1.9e6
ROOM, ROOM_MOISTURE = ZERO + 35, 0.024
ROOM_MASS = VOLUME * DENSITY
FOG = "forms fog"


def saturated_moisture(temperature):
    return humidity_ratio(each(saturation_pressure, temperature), PRESSURE)


def given_along(**options):
    air = {"temperature": along(20, 25), "relative_humidity": along("30 %", "40 %"), "speed": along(1, 2)}
    return probe(air, {"temperature": along(30, 40)}, **options)


@pytest.fixture(scope="module")
def given():
    return given_along()


@pytest.fixture(scope="module")
def stream():
    return probe({"height": HEIGHT, "least_speed": LEAST_SPEED})


@pytest.fixture(scope="module")
def metered():
    return probe({"flow": FLOW})


@pytest.fixture(scope="module")
def room():
    air = {
        "volume": VOLUME,
        "ventilation": VENTILATION,
        "wall_conductance": WALL_CONDUCTANCE,
        "wall_heat_capacity": WALL_CAPACITY,
    }
    return probe(air, duration=60)


def room_at(temperature=ROOM, moisture=ROOM_MOISTURE):
    energy = ROOM_MASS * moist_air_enthalpy(temperature, moisture) + WALL_CAPACITY * (temperature - ZERO)
    return {"air_vapour": ROOM_MASS * moisture, "air_energy": energy}


def test_each_segment_evaporates_by_its_own_air_and_water_and_the_whole_area(given):
    instant = given(**GIVEN)
    by_hand = evaporation(GIVEN["water_temperature"], GIVEN_VAPOUR, GIVEN["air_speed"])
    assert instant["local_flux"] == close(by_hand / PIECE, 2e-4)
    assert instant["evaporated_mass"] == instant["evaporation_rate"] == close(by_hand.sum(), 2e-4)


def test_the_heat_to_the_air_is_the_vapours_enthalpy_and_convection(given):
    instant, water = given(**GIVEN), GIVEN["water_temperature"]
    vapour = evaporation(water, GIVEN_VAPOUR, GIVEN["air_speed"])
    enthalpy, convection = vapour @ each(steam_enthalpy, water), FILM * PIECE * sum(water - GIVEN["air_temperature"])
    assert instant["vapour_enthalpy_flow"] == close(enthalpy)
    assert instant["latent_heat_flow"] == close(vapour @ each(latent_heat, water))
    assert instant["convective_heat_flow"] == exactly(convection)
    assert instant["exchanged_heat"] == close(enthalpy + convection)


def test_given_sides_are_reported_as_given(given):
    instant = given(**GIVEN)
    for name in ("water_temperature", "air_temperature", "relative_humidity"):
        assert instant[f"local_{name}"] == exactly(GIVEN[name])
    assert instant["air_outlet_temperature"] == exactly(GIVEN["air_temperature"][-1])
    assert instant["air_outlet_relative_humidity"] == exactly(GIVEN["relative_humidity"][-1])
    assert instant["water_outlet_temperature"] == exactly(GIVEN["water_temperature"][-1])
    assert instant["water_mean_temperature"] == exactly(GIVEN["water_temperature"].mean())
    assert instant["water_left"] == 1
    assert not instant["local_fog"].any()


def test_the_default_model_gives_each_segment_what_it_gives_at_a_point():
    state = GIVEN | {
        "air_speed": np.array([0.05, 0.6, 9.0, 6.0]),
        "water_temperature": ZERO + np.array([30, 39, 25, 33]),
    }
    instant, point = given_along(model="auto")(**state), evapfmu.evaporation(**state, area=AREA, pressure=PRESSURE)
    assert instant["local_flux"] == close(point.flux, 1e-6)
    assert instant["convective_heat_flow"] == close(point.convective_heat_flow.mean(), 1e-6)
    assert list(point.regime) == ["natural", "mixed", "forced", "forced"]
    assert list(instant["local_regime"]) == [0, 1, 2, 2]
    assert (instant["natural_share"], instant["forced_share"]) == (0.25, 0.5)
    assert list(instant["local_in_range"]) == list(point.in_range)
    assert 0 < instant["in_range"] == point.in_range.mean() < 1


def test_a_negative_air_speed_counts_as_still_air(given):
    instant = given(**GIVEN | {"air_speed": -0.4})
    assert instant["evaporated_mass"] == close(evaporation(GIVEN["water_temperature"], GIVEN_VAPOUR, 0).sum())


@pytest.mark.parametrize("form", ["humidity_ratio", "mass_fraction"])
def test_the_humidity_may_come_in_another_form(form):
    ratio = humidity_ratio(6000.0, PRESSURE)
    humidity = {form: ratio if form == "humidity_ratio" else ratio / (1 + ratio)}
    instant = probe(humidity=form)(air_temperature=ZERO + 45, **humidity)
    assert instant["evaporated_mass"] == close(COUNT * evaporation(WATER, 6000.0))


def test_more_vapour_than_the_total_pressure_is_cut_with_a_warning(given):
    boiling = boiling_point(PRESSURE)
    below, above = (given(air_temperature=boiling + step, relative_humidity=1) for step in (-0.1, 9))
    assert not warns(below, "is cut")
    assert warns(above, "is cut")
    assert above["air_outlet_relative_humidity"] == close(PRESSURE / saturation_pressure(boiling + 9))


def test_one_segment_below_the_dew_point_warns_of_condensation(given):
    def instant(step):
        dew_point = boiling_point(VAPOUR_PRESSURE)
        water = [WATER, dew_point + step, WATER, WATER]
        return given(water_temperature=water, air_temperature=AIR, relative_humidity=HUMIDITY)

    assert not warns(instant(0.02), "condenses")
    assert warns(instant(-0.02), "condenses")
    assert instant(-0.02)["local_flux"][1] < 0


def test_air_at_the_dew_point_does_not_warn_of_condensation(given):
    assert not warns(given(water_temperature=AIR, air_temperature=AIR, relative_humidity=1), "condenses")


def test_given_water_below_freezing_warns(given):
    assert not warns(given(water_temperature=ZERO + 0.01), "supercooled")
    assert warns(given(water_temperature=ZERO - 0.01), "supercooled")


@pytest.mark.parametrize(("speed", "renewal"), [(SPEED, SPEED), (0.29, LEAST_SPEED), (0.31, 0.31)])
def test_a_stream_fills_its_cross_section_at_no_less_than_the_least_speed(stream, speed, renewal):
    instant, flow = stream(air_speed=speed), HEIGHT * WIDTH * renewal * DENSITY
    assert instant["air_moisture_in"] == close(flow * MOISTURE, 3e-4)
    assert instant["air_heat_in"] == close(flow * moist_air_enthalpy(AIR, MOISTURE), 3e-4)
    assert warns(instant, "slower than air.least_speed") == (speed < LEAST_SPEED)


def test_a_metered_stream_has_its_flow_at_any_speed(metered):
    assert metered(air_speed=0.02)["air_moisture_in"] == close(FLOW * MOISTURE, 3e-4)
    assert metered()["air_heat_in"] == close(FLOW * moist_air_enthalpy(AIR, MOISTURE), 3e-4)


@pytest.fixture(scope="module", params=["stream", "metered"])
def clear(request):
    """A stream without fog, and its kg/s."""
    instant = request.getfixturevalue(request.param)(water_temperature=ZERO + 30, air_temperature=ZERO + 44)
    inlet_vapour = HUMIDITY * saturation_pressure(ZERO + 44)
    flow = HEIGHT * WIDTH * SPEED * dry_air_density(ZERO + 44, inlet_vapour, PRESSURE)
    assert not warns(instant, FOG)
    return instant, FLOW if request.param == "metered" else flow, humidity_ratio(inlet_vapour, PRESSURE)


def test_a_segment_exchanges_at_a_weighted_mean_of_its_inlet_and_outlet(clear):
    instant, _, inlet_moisture = clear
    weight = instant.solved["air_inlet_weight"]
    temperature, moisture = (
        weight * entering(inlet, instant.solved[name]) + (1 - weight) * instant.solved[name]
        for name, inlet in (("air_outlet_temperature", ZERO + 44), ("air_outlet_moisture", inlet_moisture))
    )
    vapour_pressure = partial_pressure(moisture, PRESSURE)
    assert instant["local_air_temperature"] == exactly(temperature)
    assert instant["local_relative_humidity"] == close(vapour_pressure / each(saturation_pressure, temperature), 2e-4)
    assert instant["local_flux"] == close(evaporation(ZERO + 30, vapour_pressure) / PIECE)


def test_the_stream_takes_up_the_vapour_and_heat_of_each_segment(clear):
    instant, flow, inlet_moisture = clear
    vapour, moisture = PIECE * instant["local_flux"], instant.solved["air_outlet_moisture"]
    enthalpy = each(moist_air_enthalpy, instant.solved["air_outlet_temperature"], moisture)
    convection = FILM * PIECE * (ZERO + 30 - instant["local_air_temperature"])
    assert flow * (moisture - entering(inlet_moisture, moisture)) == close(vapour)
    gained = flow * (enthalpy - entering(moist_air_enthalpy(ZERO + 44, inlet_moisture), enthalpy))
    assert gained - convection == close(vapour * steam_enthalpy(ZERO + 30), 3e-3)


def test_the_stream_leaves_as_its_last_segment_does(clear):
    instant, flow, _ = clear
    temperature, moisture = instant.solved["air_outlet_temperature"][-1], instant.solved["air_outlet_moisture"][-1]
    humidity = partial_pressure(moisture, PRESSURE) / saturation_pressure(temperature)
    assert instant["air_outlet_temperature"] == exactly(temperature)
    assert instant["air_outlet_relative_humidity"] == close(humidity, 2e-4)
    assert instant["air_moisture_out"] == close(flow * moisture, 2e-4)
    assert instant["air_heat_out"] == close(flow * moist_air_enthalpy(temperature, moisture), 2e-4)


def test_the_inlets_weight_follows_the_transfer_units_of_heat_where_they_are_larger(metered):
    transfer_units = FILM * PIECE / (0.07 * AIR_SPECIFIC_HEAT)
    assert metered(air_flow=0.07, vapour=0.1).solved["air_inlet_weight"] == close(
        [inlet_weight(transfer_units)] * COUNT
    )


def test_the_inlets_weight_follows_the_transfer_units_of_vapour_where_they_are_larger(metered):
    instant = metered(air_flow=0.07, heat=0.2, air_temperature=ZERO + 70, relative_humidity=0.02)
    air = instant["local_air_temperature"]
    vapour_pressure = instant["local_relative_humidity"] * each(saturation_pressure, air)
    metres_a_second = permeance(SPEED, PRESSURE, AREA) * STEAM_CONSTANT * (air + WATER) / 2
    transfer_units = metres_a_second * PIECE * dry_air_density(air, vapour_pressure, PRESSURE) / 0.07
    assert instant.solved["air_inlet_weight"] == close(inlet_weight(transfer_units))


def test_dry_air_nears_the_waters_temperature_exponentially(metered):
    instant = metered(vapour=0, relative_humidity=0)
    left = np.exp(-FILM * PIECE * np.arange(1, COUNT + 1) / (FLOW * AIR_SPECIFIC_HEAT))
    assert WATER - instant.solved["air_outlet_temperature"] == close((WATER - AIR) * left, 2e-4)


@pytest.mark.parametrize("transfer_units", [2.0, 6.0, 60.0])
def test_a_long_segment_does_not_carry_the_air_past_the_waters_temperature(metered, transfer_units):
    instant = metered(vapour=0, relative_humidity=0, air_flow=FILM * PIECE / (transfer_units * AIR_SPECIFIC_HEAT))
    left = (WATER - instant.solved["air_outlet_temperature"][0]) / (WATER - AIR)
    assert math.exp(-transfer_units) < left < 1 / (1 + transfer_units)


@pytest.fixture(scope="module")
def misty(metered):
    return metered(water_temperature=ZERO + 66, air_temperature=ZERO + 6, relative_humidity=0.9)


def test_a_stream_carries_what_is_beyond_saturation_as_fog(misty):
    weight, leaving = misty.solved["air_inlet_weight"], misty.solved["air_outlet_moisture"]
    inlet = humidity_ratio(0.9 * saturation_pressure(ZERO + 6), PRESSURE)
    moisture = weight * entering(inlet, leaving) + (1 - weight) * leaving
    assert misty["local_fog"] == close(moisture - saturated_moisture(misty["local_air_temperature"]) - 5e-6)
    assert misty["air_moisture_out"] == exactly(FLOW * leaving[-1])
    assert warns(misty, FOG)


def test_the_water_sees_a_foggy_stream_as_saturated(misty):
    saturated = each(saturation_pressure, misty["local_air_temperature"])
    assert misty["local_flux"] == close(evaporation(ZERO + 66, saturated) / PIECE)
    assert list(misty["local_relative_humidity"]) == [1] * COUNT
    assert misty["air_outlet_relative_humidity"] == 1


def test_fog_holds_the_heat_of_a_liquid(misty):
    temperature, moisture = misty["air_outlet_temperature"], misty.solved["air_outlet_moisture"][-1]
    vapour = saturated_moisture(temperature)
    enthalpy = moist_air_enthalpy(temperature, vapour) + (moisture - vapour) * liquid_enthalpy(temperature)
    assert misty["air_heat_out"] == close(FLOW * enthalpy)
    assert misty["air_heat_out"] == exactly(misty["air_heat_in"] + misty["exchanged_heat"])


def test_a_stream_warns_of_fog_from_a_hundredth_of_a_gram_in_a_kilogram(metered):
    def instant(beyond):
        humidity = partial_pressure(saturated_moisture(AIR) + beyond, PRESSURE) / saturation_pressure(AIR)
        return metered(vapour=0, heat=0, relative_humidity=humidity)

    assert not warns(instant(1.4e-5), FOG)
    assert warns(instant(1.6e-5), FOG)


def test_the_room_starts_as_the_air_outside(room):
    assert room().states == close(room_at(AIR, MOISTURE), 2e-4)


def test_the_rooms_air_follows_from_its_vapour_and_the_heat_in_air_and_walls(room):
    instant = room(room_at())
    humidity = partial_pressure(ROOM_MOISTURE, PRESSURE) / saturation_pressure(ROOM)
    assert instant["air_outlet_temperature"] == kelvin(ROOM, 0.01)
    assert instant["air_outlet_relative_humidity"] == close(humidity)
    assert instant["room_vapour"] == instant["stored_water"] == room_at()["air_vapour"]
    assert instant["room_energy"] == instant["stored_energy"] == room_at()["air_energy"]


def test_ventilation_and_walls_take_vapour_and_heat_out_of_the_room(room):
    instant, flow = room(room_at()), VENTILATION * DENSITY
    with_air = flow * (moist_air_enthalpy(ROOM, ROOM_MOISTURE) - moist_air_enthalpy(AIR, MOISTURE))
    assert instant["room_moisture_out"] == close(flow * (ROOM_MOISTURE - MOISTURE), 2e-4)
    assert instant["room_heat_out"] == close(with_air + WALL_CONDUCTANCE * (ROOM - AIR), 5e-4)


def test_the_room_keeps_what_the_water_gives_and_does_not_leave(room):
    instant, vapour_pressure = room(room_at()), partial_pressure(ROOM_MOISTURE, PRESSURE)
    vapour, heat = COUNT * evaporation(WATER, vapour_pressure), COUNT * heat_to_air(WATER, ROOM, vapour_pressure)
    assert instant.rates["air_vapour"] + instant["room_moisture_out"] == close(vapour)
    assert instant.rates["air_energy"] + instant["room_heat_out"] == close(heat)


def test_the_weather_changes_the_density_of_the_ventilation_but_not_the_rooms_mass(room):
    cold = ZERO + 3
    instant, vapour_pressure = room(room_at(), air_temperature=cold), HUMIDITY * saturation_pressure(cold)
    flow = VENTILATION * dry_air_density(cold, vapour_pressure, PRESSURE)
    assert instant["air_outlet_temperature"] == kelvin(ROOM, 0.01)
    assert instant["room_moisture_out"] == close(flow * (ROOM_MOISTURE - humidity_ratio(vapour_pressure, PRESSURE)))


def test_fog_settles_out_of_a_room_in_ten_seconds_as_a_liquid(room):
    instant = room(room_at(moisture=saturated_moisture(ROOM) + 0.02), air_ventilation=0, air_wall_conductance=0)
    settling = 0.02 * ROOM_MASS / 10
    assert instant["room_moisture_out"] == close(settling)
    assert instant["room_heat_out"] == close(settling * liquid_enthalpy(ROOM))
    assert instant["evaporated_mass"] == close(COUNT * evaporation(WATER, saturation_pressure(ROOM)))


@pytest.mark.parametrize(("beyond", "settling"), [(-2e-6, 0), (6e-6, 6e-6**2 / 2e-5), (3e-5, 2.5e-5)])
def test_fog_sets_in_smoothly_over_a_hundredth_of_a_gram_in_a_kilogram(room, beyond, settling):
    humidity = partial_pressure(saturated_moisture(AIR) + beyond, PRESSURE) / saturation_pressure(AIR)
    instant = room(relative_humidity=humidity, air_ventilation=0)
    assert instant["room_moisture_out"] == close(settling * ROOM_MASS / 10)
    assert warns(instant, FOG) == (beyond > 0)
