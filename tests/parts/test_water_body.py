"""A body of water on its own, under given air and in a room."""

import math

import pytest
from by_hand import (
    HALF_HOUR,
    Slab,
    celsius,
    latent_heat,
    liquid_enthalpy,
    long_wave,
    near,
    saturation_pressure,
    says,
    vapour_enthalpy,
)
from instants import Probe
from little_components import TANK, parameters, show, tank_with

import evapfmu
from evapfmu.modelling import Component, simulate
from evapfmu.parts import AirState, AirVolume, Exchange, Layers, Wall, WaterBody

MASS, START, PRESSURE, SOLIDS = TANK.mass, TANK.start, TANK.pressure, 6.3e6
AREA, AIR, HUMIDITY, SPEED, SKY = 5.2, celsius(24), 0.45, 0.3, celsius(4)
BOILS = celsius(90)
THIN_AIR = saturation_pressure(BOILS)
SLAB = Slab("roof", 64.0, 0.13, (0.05, 0.15), 2.1)


def holding(temperature, mass=MASS, solids=0.0):
    return {"water_mass": mass, "water_energy": mass * liquid_enthalpy(temperature) + solids * (temperature - 273.15)}


def at_a_point(model="auto", **options):
    return evapfmu.evaporation(START, AIR, HUMIDITY, SPEED, AREA, PRESSURE, model, **options)


@pytest.fixture(scope="module")
def tank():
    return Probe.written(tank_with())


@pytest.fixture(scope="module")
def steel_tank():
    return Probe.written(tank_with(solids=SOLIDS))


def test_it_starts_with_its_mass_and_the_enthalpy_of_the_steam_table(tank):
    assert tank().states == near(holding(START), 5e-4)


def test_its_temperature_follows_from_its_enthalpy(tank):
    assert tank(holding(celsius(60), 2100.0))["water_temperature"] == pytest.approx(celsius(60), abs=0.02)


def test_its_states_count_as_stored(tank):
    now = tank({"water_mass": 2100.0, "water_energy": 3e8})
    assert (now["stored_water"], now["stored_energy"]) == (2100, 3e8)


def test_solids_hold_heat_at_the_temperature_of_the_water(steel_tank):
    assert steel_tank().states == near(holding(START, solids=SOLIDS), 5e-4)


def test_water_and_solids_share_their_heat_at_one_temperature(steel_tank):
    now = steel_tank(holding(celsius(60), 2100.0, SOLIDS))
    assert now["water_temperature"] == pytest.approx(celsius(60), abs=0.02)


@pytest.mark.parametrize("degrees", [7, 55, 96])
def test_with_solids_it_starts_at_its_temperature_to_rounding_error(steel_tank, degrees):
    assert steel_tank(start=celsius(degrees))["water_temperature"] == pytest.approx(celsius(degrees), abs=1e-11)


def test_it_stays_at_the_ice_point_while_it_freezes(tank):
    assert tank({"water_energy": -0.9 * MASS * 333.4e3})["water_temperature"] == celsius(0)


def test_with_solids_it_is_supercooled_instead(steel_tank):
    now = steel_tank({"water_energy": -2 * (MASS * 4220 + SOLIDS)})
    assert now["water_temperature"] == pytest.approx(celsius(-2), abs=2e-3)


@pytest.mark.parametrize(("energy", "warned"), [(50.0, False), (-50.0, True)])
def test_freezing_gets_a_warning(tank, steel_tank, energy, warned):
    for each in (tank, steel_tank):
        assert says(each({"water_energy": energy}).warnings, "The water freezes") == warned


@pytest.mark.parametrize(("superheat", "warned"), [(-0.01, False), (0.01, True)])
def test_boiling_gets_a_warning(tank, superheat, warned):
    assert tank(start=BOILS + superheat, pressure=THIN_AIR).warnings == ["The water boils."] * warned


def test_it_stops_at_the_boiling_point_of_its_pressure(tank):
    assert tank(start=BOILS + 4, pressure=THIN_AIR)["water_temperature"] == pytest.approx(BOILS, abs=2e-3)


def test_the_superheat_of_water_and_solids_turns_to_steam_in_ten_seconds(steel_tank):
    expected = (MASS * 4186 + SOLIDS) * 4 / 10 / latent_heat(BOILS)
    assert steel_tank(start=BOILS + 4, pressure=THIN_AIR)["steam"] == near(expected)


@pytest.mark.parametrize(("mass", "refused"), [(0.001, False), (0.0, True), (-3.0, True)])
def test_it_must_start_with_a_mass(tank, mass, refused):
    assert says(tank(mass=mass).refusals, "mass above zero") == refused


@pytest.mark.parametrize(
    ("start", "refused"), [(celsius(-0.01), True), (celsius(0), False), (BOILS + 0.49, False), (BOILS + 0.51, True)]
)
def test_it_must_start_as_a_liquid_to_within_half_a_kelvin_of_boiling(tank, start, refused):
    assert says(tank(start=start, pressure=THIN_AIR).refusals, "must start as a liquid") == refused


def test_its_name_starts_its_variables_and_its_messages():
    now = Probe.written(tank_with(name="spa"))(start=BOILS + 4, pressure=THIN_AIR)
    assert [*now.states, *now.marks] == ["spa_water_mass", "spa_water_energy", "spa_time_to_empty"]
    assert [text[:14] for text in now.warnings + now.refusals] == ["spa: The water"] * 2


def test_it_is_too_cold_by_the_gap_to_its_set_point_while_its_plant_runs(tank):
    assert tank(start=START - 1.7, running=0.6)["too_cold_by"] == near(0.6 * 1.7, 1e-9)


def test_it_needs_the_heat_that_brings_water_and_solids_to_the_set_point_in_half_an_hour(steel_tank):
    shortfall = MASS * (liquid_enthalpy(START) - liquid_enthalpy(START - 6)) + 6 * SOLIDS
    assert steel_tank(start=START - 6)["heat_needed"] == near(shortfall / HALF_HOUR)


def test_it_needs_the_heat_that_is_lost_and_that_warms_water_which_comes_in(tank):
    assert tank(heat=-5200.0, water=0.03)["heat_needed"] == near(5200 + 0.03 * liquid_enthalpy(START))


def test_it_needs_no_heat_when_it_is_too_warm_or_its_plant_is_off(tank):
    assert tank(start=START + 2, heat=-5200.0)["heat_needed"] == tank(heat=-5200.0, running=0.0)["heat_needed"] == 0


def test_its_set_point_is_its_first_temperature_unless_told_otherwise():
    assert WaterBody(Component("tank"), MASS, START, PRESSURE).set_point == START


def flushed(sort=WaterBody, **options):
    def write():
        component = Component("flushed")
        given = parameters(component, inflow=0.0, outflow=0.0)
        body = sort(component, MASS, START, PRESSURE, **options)
        body.fill("tap", "From the tap", given.inflow, celsius(60))
        body.drain("plug", "Through the plug", given.outflow)
        return component

    return write


def test_filling_brings_the_enthalpy_of_the_water_that_comes():
    now, expected = Probe.written(flushed())(inflow=0.7), [0.7, 0.7 * liquid_enthalpy(celsius(60))]
    assert [now["tap_mass"], now["tap_heat"]] == list(now.rates.values()) == near(expected, 5e-4)


@pytest.mark.parametrize("solids", [None, SOLIDS])
def test_draining_takes_the_enthalpy_of_the_water_alone(solids):
    now, expected = Probe.written(flushed(solids=solids))(outflow=0.4), [0.4, 0.4 * liquid_enthalpy(START)]
    assert [now["plug_mass"], now["plug_heat"]] == [-rate for rate in now.rates.values()] == near(expected, 5e-4)


def test_water_that_is_filled_in_mixes_by_mass():
    end = simulate(flushed(), 2000, values={"inflow": 0.7}).timeseries.iloc[-1]
    mixed = (MASS * liquid_enthalpy(START) + 1400 * liquid_enthalpy(celsius(60))) / (MASS + 1400)
    assert liquid_enthalpy(end.water_temperature) == near(mixed, 1e-4)


def test_the_run_ends_when_a_hundredth_of_the_water_is_left():
    result = simulate(flushed(), 20000, values={"outflow": 0.4})
    assert [result.marks["time_to_empty"], result.timeseries.time.iloc[-1]] == near([0.99 * MASS / 0.4] * 2, 1e-5)


def test_an_offset_of_the_energy_state_changes_nothing_but_that_state():
    class Offset(WaterBody):
        _ENTHALPY_OFFSET = 4e5

    plain, offset = (Probe.written(flushed(sort))(inflow=0.7, outflow=0.4) for sort in (WaterBody, Offset))
    assert offset.outputs | offset.flows == near(plain.outputs | plain.flows, 1e-12)
    assert offset.rates["water_energy"] == near(plain.rates["water_energy"] + 4e5 * 0.3, 1e-12)


def test_it_cools_exponentially_through_a_conductance():
    def write():
        component = Component("cooling")
        body = WaterBody(component, MASS, celsius(40), PRESSURE, solids=SOLIDS)
        body.lose_heat("loss", "Heat lost", 310 * (body.temperature - celsius(30)))
        return component

    end = simulate(write, 86400, tolerance=1e-8).timeseries.iloc[-1]
    assert end.water_temperature - celsius(30) == near(10 * math.exp(-310 * 86400 / (MASS * 4179.6 + SOLIDS)))


def pond(model="auto", name=""):
    def write():
        component = Component("pond")
        given = parameters(component, start=START, pressure=PRESSURE, speed=SPEED, area=AREA, sky_area=0.0, heat=0.0)
        body = WaterBody(component, MASS, given.start, given.pressure, name=name)
        exchange = body.evaporate(given.area, AirState.of(AIR, HUMIDITY, given.speed, given.pressure), model)
        body.gain_heat("fire", "Heat from below", given.heat)
        show(component, passed=exchange.energy, radiated=body.radiate(given.sky_area, SKY))
        return component

    return write


@pytest.fixture(scope="module")
def open_pond():
    return Probe.written(pond())


def test_it_evaporates_as_the_model_says_at_a_point(open_pond):
    now, rate = open_pond(), at_a_point().rate
    assert [now["evaporation_rate"], now["evaporated_mass"], -now.rates["water_mass"]] == near([rate] * 3, 1e-8)


def test_evaporation_takes_the_enthalpy_of_the_vapour_and_the_convected_heat(open_pond):
    now, point = open_pond(), at_a_point()
    heats = [point.rate * vapour_enthalpy(START), point.convective_heat_flow]
    assert [now["vapour_heat"], now["convective_heat"]] == near(heats, 2e-4)
    assert [now["passed"], -now.rates["water_energy"]] == near([sum(heats)] * 2, 2e-4)


def test_the_options_of_its_model_are_parameters_under_its_name():
    now = Probe.written(pond("ashrae", "spa"), spa_activity_factor=0.65)()
    assert now["spa_evaporation_rate"] == near(at_a_point("ashrae", activity_factor=0.65).rate, 1e-8)


@pytest.mark.parametrize(("speed", "warned"), [(0.69, False), (0.71, True)])
def test_a_state_outside_the_range_of_its_model_gets_a_warning(speed, warned):
    now = Probe.written(pond("ashrae", "spa"))(speed=speed)
    assert now.warnings == ["spa: Outside the range of model 'ashrae': air speed 0 to 0.7 m/s."] * warned


def test_it_radiates_as_a_grey_surface(open_pond):
    now, flow = open_pond(sky_area=3.9), 3.9 * long_wave(START, SKY)
    assert [now["radiated"], now["radiative_heat"]] == near([flow] * 2, 2e-4)
    assert now.rates["water_energy"] - open_pond().rates["water_energy"] == near(-flow, 2e-4)


def test_boiling_water_loses_the_heat_over_the_latent_heat():
    values = {"start": BOILS, "pressure": THIN_AIR, "area": 1e-4, "heat": 2.3e5}
    end = simulate(pond("ashrae"), 600, values=values).timeseries.iloc[-1]
    assert end.evaporation_rate == near(2.3e5 / latent_heat(BOILS))


def test_both_balances_close_in_the_open():
    result = simulate(pond(), 7200, values={"sky_area": 3.9, "heat": 800})
    assert result.residuals == pytest.approx({"water": 0, "energy": 0}, abs=1e-9)


def bathhouse():
    component = Component("bathhouse")
    air = AirVolume(component, 160.0, AirState.of(AIR, HUMIDITY, SPEED, PRESSURE))
    roof = Wall(air, "roof", 64.0, Layers.concrete(0.2, (1, 3), 0.13, 2.1), SKY)
    body = WaterBody(component, MASS, START, PRESSURE)
    body.evaporate(AREA, air)
    body.radiate(AREA, roof)
    air.ventilate(parameters(component, flow=0.0).flow, AirState.of(SKY, 0.8, 0.0, PRESSURE))
    return component


@pytest.fixture(scope="module")
def indoors():
    return Probe.written(bathhouse)


def test_the_air_of_a_room_takes_up_what_the_water_loses(indoors):
    rates, point = indoors(SLAB.states(AIR, AIR)).rates, at_a_point()
    assert [rates["air_vapour"], -rates["water_mass"]] == near([point.rate] * 2, 1e-8)
    assert rates["air_energy"] == near(point.rate * vapour_enthalpy(START) + point.convective_heat_flow, 2e-4)


def test_a_wall_absorbs_what_the_water_radiates_to_its_innermost_slice(indoors):
    slices = celsius(19), celsius(16)
    now, radiated = indoors(SLAB.states(*slices)), AREA * long_wave(START, slices[0])
    entering, between, _ = SLAB.flows(AIR, slices, SKY)
    assert now["radiative_heat"] == near(radiated, 2e-4)
    assert now.rates["roof_energy_1"] == pytest.approx(entering - between + radiated, abs=2e-4 * radiated)


def test_both_balances_close_in_a_room_with_a_wall():
    result = simulate(bathhouse, 7200, values={"flow": 0.11})
    assert result.residuals == pytest.approx({"water": 0, "energy": 0}, abs=1e-9)


def test_water_that_gives_to_a_room_twice_is_one_of_its_waters():
    component = Component("bathhouse")
    air = AirVolume(component, 160.0, AirState.of(AIR, HUMIDITY))
    body = WaterBody(component, MASS, START, PRESSURE)
    for _ in range(2):
        body.give(Exchange(0.002, 5100.0, 730.0), air)
    assert air.waters == [body]
