"""Each flow on the water side of a channel against a hand calculation."""

import numpy as np
import pytest
from channel_by_hand import (
    AIR,
    AREA,
    COUNT,
    HUMIDITY,
    LENGTH,
    PIECE,
    PRESSURE,
    SPEED,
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
from dalton import FILM, close, dalton, exactly, kelvin, permeance, warns
from steam_tables import (
    AIR_SPECIFIC_HEAT,
    STEFAN_BOLTZMANN,
    ZERO,
    boiling_point,
    latent_heat,
    liquid_density,
    liquid_enthalpy,
    liquid_temperature,
    radiation,
    saturation_pressure,
    steam_enthalpy,
)

from evapfmu import Air, Water, march

DEPTH, FLOW, START = 0.23, 0.6, ZERO + 38
HEATING, SUN, U_VALUE, BEHIND_WALL, EMISSIVITY, SKY = 27000.0, 410.0, 8.5, ZERO + 13, 0.9, ZERO - 7
GAINS = {
    "heating": HEATING,
    "sun": SUN,
    "wall_u_value": U_VALUE,
    "wall_temperature": f"{BEHIND_WALL} K",
    "emissivity": EMISSIVITY,
    "radiant_temperature": f"{SKY} K",
}
NO_GAINS = {"water_heating": 0, "water_sun": 0, "water_wall_u_value": 0, "water_emissivity": 0}
OFFSET = 4e5
"""J/kg that the state `water_energy` holds beside the water's heat."""
FULL = DEPTH * PIECE * liquid_density(START)
"""kg in a segment."""
BOILING = boiling_point(PRESSURE)
STORED = {"depth": DEPTH, "start_temperature": f"{START} K"} | GAINS
TEMPERATURES = ZERO + np.array([52, 58, 71, 66])
MASSES = FULL * np.array([1.02, 0.97, 1.01, 0.99])


def gain(water, sun=SUN, surroundings=SKY):
    """W to each segment."""
    loss = U_VALUE * (water - BEHIND_WALL) + radiation(EMISSIVITY, water, surroundings)
    return HEATING / COUNT + PIECE * (sun - loss)


def holding(mass, enthalpy):
    return {"water_mass": mass, "water_energy": mass * (enthalpy + OFFSET)}


def water_at(mass, temperature):
    return holding(mass, each(liquid_enthalpy, temperature))


def heat_rate(instant):
    return instant.rates["water_energy"] - OFFSET * instant.rates["water_mass"]


def steady(**water):
    """The steady state by the package's own solver, where the equations have corners."""
    air = Air(temperature=AIR, relative_humidity=HUMIDITY, speed=SPEED, pressure=PRESSURE)
    return march(LENGTH, WIDTH, air, Water(temperature=WATER, **water), dalton, segments=COUNT, estimate_error=False)


@pytest.fixture(scope="module")
def tank():
    return probe(water=STORED, duration=60)


@pytest.fixture(scope="module")
def standing():
    return probe(water=STORED | {"mixed": False, "sun": along(100, 500)}, duration=60)


def test_stored_water_starts_at_its_depth_and_start_temperature(tank, standing):
    assert tank().states == close(water_at(COUNT * FULL, START), 2e-4)
    for name, by_hand in water_at(FULL, START).items():
        assert standing().states[name] == close([by_hand] * COUNT, 2e-4)


def test_without_a_start_temperature_the_water_starts_as_given():
    start = probe(water={"depth": DEPTH}, duration=60)().states
    assert start == close(water_at(DEPTH * AREA * liquid_density(WATER), WATER), 2e-4)


def test_temperature_level_and_stores_follow_from_mass_and_heat(standing):
    instant = standing(water_at(0.7 * MASSES, TEMPERATURES))
    assert instant["local_water_temperature"] == kelvin(TEMPERATURES)
    assert instant["water_mean_temperature"] == kelvin(TEMPERATURES.mean())
    assert instant["water_outlet_temperature"] == kelvin(TEMPERATURES[-1])
    assert instant["water_left"] == close(0.7 * MASSES.mean() / FULL, 2e-4)
    assert instant["stored_water"] == exactly(0.7 * MASSES.sum())
    assert instant["stored_energy"] == exactly(0.7 * MASSES @ each(liquid_enthalpy, TEMPERATURES))


@pytest.mark.parametrize(
    ("name", "value", "watts"),
    [
        ("water_heating", HEATING, HEATING),
        ("water_sun", SUN, SUN * AREA),
        ("water_wall_u_value", U_VALUE, -U_VALUE * AREA * (START - BEHIND_WALL)),
        ("water_emissivity", EMISSIVITY, -AREA * radiation(EMISSIVITY, START, SKY)),
    ],
)
def test_heating_and_sun_warm_the_water_and_walls_and_radiation_cool_it(tank, name, value, watts):
    assert tank(**NO_GAINS | {name: value})["gained_heat"] == close(watts, 1e-5)


def test_without_a_radiant_temperature_the_water_radiates_to_the_air_that_enters():
    instant = probe({"flow": 0.8}, {"depth": DEPTH, "emissivity": EMISSIVITY}, duration=60)()
    assert instant["air_outlet_temperature"] > AIR + 5
    assert instant["gained_heat"] == close(-AREA * radiation(EMISSIVITY, WATER, AIR), 1e-5)


def test_a_mixed_tank_loses_the_vapour_and_heat_of_the_whole_surface(tank):
    hot = ZERO + 63
    instant = tank(water_at(3 * FULL, hot))
    assert instant.rates["water_mass"] == close(-COUNT * evaporation(hot))
    assert heat_rate(instant) == close(COUNT * (gain(hot) - heat_to_air(hot)))
    assert instant["stored_water"] == exactly(3 * FULL)
    assert instant["stored_energy"] == exactly(3 * FULL * liquid_enthalpy(hot))


def test_unmixed_water_keeps_a_balance_in_each_segment(standing):
    sun = np.array([130.0, 720.0, 340.0, 560.0])
    instant = standing(water_at(MASSES, TEMPERATURES), water_sun=sun)
    assert instant.rates["water_mass"] == close(-evaporation(TEMPERATURES))
    assert heat_rate(instant) == close(gain(TEMPERATURES, sun) - heat_to_air(TEMPERATURES))


def test_a_room_and_a_tank_pass_each_other_the_same_vapour_and_heat():
    instant = probe({"volume": 380.0}, STORED, duration=60)()
    assert instant.rates["air_vapour"] == exactly(-instant.rates["water_mass"])
    assert instant.rates["air_energy"] + heat_rate(instant) == close(COUNT * gain(START), 1e-5)
    assert instant["stored_water"] == exactly(instant.states["air_vapour"] + instant.states["water_mass"])


def test_a_tonne_of_water_a_second_on_each_square_metre_flashes_its_superheat(tank):
    instant = tank(holding(3 * FULL, liquid_enthalpy(BOILING) + 40000))
    steam = 1000 * AREA * 40000 / latent_heat(BOILING)
    assert instant["water_mean_temperature"] == kelvin(BOILING, 0.003)
    assert instant.rates["water_mass"] == close(-steam, 5e-3)
    assert heat_rate(instant) == close(-steam * steam_enthalpy(BOILING), 5e-3)


def test_boiling_sets_in_at_the_boiling_point_and_warns(tank):
    below, above = (tank(water_start_temperature=BOILING + step) for step in (-0.01, 0.01))
    assert below["evaporated_mass"] == close(COUNT * evaporation(BOILING - 0.01))
    assert above["evaporated_mass"] > 2 * below["evaporated_mass"]
    assert not warns(below, "boils")
    assert warns(above, "boils")


@pytest.mark.parametrize(("left", "wet"), [(0.99e-4, 0), (1.5e-4, 0.5), (2.01e-4, 1)])
def test_all_exchange_stops_as_the_last_ten_thousandth_of_the_depth_is_reached(tank, left, wet):
    full = tank()
    instant = tank({name: left * state for name, state in full.states.items()})
    assert instant.rates == close({name: wet * rate for name, rate in full.rates.items()})
    assert instant["gained_heat"] == close(wet * COUNT * gain(START))
    assert warns(instant, "runs dry") == (wet < 1)


@pytest.mark.parametrize(
    ("enthalpy", "celsius", "freezing", "solid"),
    [
        (42.0, 0.01, False, False),
        (-42.0, 0, True, False),
        (-333e3, 0, True, False),
        (-333.4e3 - 3 * 2100, -3, True, True),
    ],
)
def test_stored_water_stays_at_freezing_until_all_is_ice(tank, enthalpy, celsius, freezing, solid):
    instant = tank(holding(3 * FULL, enthalpy))
    assert instant["water_mean_temperature"] == kelvin(ZERO + celsius, 1e-3)
    assert (warns(instant, "reaches freezing"), warns(instant, "freezes solid")) == (freezing, solid)


@pytest.mark.parametrize("mixed", [True, False])
def test_settled_water_loses_what_it_gains_and_is_made_up_at_its_own_temperature(mixed):
    sun = np.array([130.0, 720.0, 340.0, 560.0])
    instant = probe(water=GAINS | {"depth": DEPTH, "mixed": mixed, "sun": along(100, 500)})(water_sun=sun)
    water = instant["local_water_temperature"]
    make_up = evaporation(water) * each(liquid_enthalpy, water)
    gather = np.sum if mixed else np.asarray
    assert (np.ptp(water) == 0) == mixed
    assert gather(gain(water, sun) + make_up) == close(gather(heat_to_air(water)), 3e-4)
    assert instant["water_in"] == close(evaporation(water).sum())
    assert instant["water_heat_in"] == close(make_up.sum())


def test_settled_water_is_supercooled_and_does_not_freeze():
    instant = probe(water={"depth": DEPTH})(vapour=0, water_heating=-HEATING)
    celsius = AIR - HEATING / (FILM * AREA) - ZERO
    assert instant["water_mean_temperature"] == kelvin(ZERO + celsius, 1e-6)
    assert instant.solved["water_enthalpy"] == close(4218 * celsius)
    assert warns(instant, "reaches freezing")


def test_settled_water_boils_away_the_heat_that_its_surface_cannot_lose():
    instant = probe(water={"depth": DEPTH})(water_heating=3e6, water_temperature=BOILING + 1)  # the first guess
    assert instant["water_mean_temperature"] == kelvin(BOILING, 0.003)
    assert instant["evaporated_mass"] == close((3e6 - FILM * AREA * (BOILING - AIR)) / latent_heat(BOILING))


@pytest.fixture(scope="module", params=[1, -1], ids=["with the air", "against the air"])
def direction(request):
    return request.param


@pytest.fixture(scope="module")
def passing(direction):
    return probe(water=GAINS | {"flow": direction * FLOW})


def downstream(by_name, direction):
    """Each segment's values in the order in which the water meets them."""
    return {name: value[::direction] for name, value in by_name.items() if np.ndim(value)}


def water_transfer_units(water, flow):
    """From how fast each of a segment's losses grows with the water's temperature."""
    slope = (each(saturation_pressure, water + 0.01) - each(saturation_pressure, water - 0.01)) / 0.02
    evaporative = permeance(SPEED, PRESSURE, AREA) * slope * each(latent_heat, water)
    radiative = 4 * EMISSIVITY * STEFAN_BOLTZMANN * water**3
    return PIECE * (FILM + evaporative + U_VALUE + radiative) / (flow * 4186)


def test_passing_water_loses_each_segments_vapour_and_heat_on_its_way(passing, direction):
    instant = passing()
    own = downstream(instant.outputs | instant.solved, direction)
    water, flow = own["local_water_temperature"], own["water_outlet_flow"]
    heat = flow * own["water_outlet_enthalpy"]
    assert entering(FLOW, flow) - flow == close(evaporation(water))
    assert entering(instant["water_heat_in"], heat) - heat == close(heat_to_air(water) - gain(water))


def test_passing_water_exchanges_at_a_weighted_mean_of_inlet_and_outlet(passing, direction):
    instant = passing()
    own = downstream(instant.solved, direction)
    weight, leaving = own["water_inlet_weight"], own["water_outlet_enthalpy"]
    mean = weight * entering(liquid_enthalpy(WATER), leaving) + (1 - weight) * leaving
    assert instant["local_water_temperature"][::direction] == kelvin(each(liquid_temperature, mean))


def test_passing_water_is_counted_where_it_enters_and_leaves(passing, direction):
    instant = passing()
    own = downstream(instant.solved, direction)
    flow, enthalpy = own["water_outlet_flow"], own["water_outlet_enthalpy"]
    assert instant["water_in"] == FLOW
    assert instant["water_heat_in"] == close(FLOW * liquid_enthalpy(WATER), 3e-4)
    assert instant["water_out"] == instant["water_outlet_flow"] == exactly(flow[-1])
    assert instant["water_heat_out"] == close(flow[-1] * enthalpy[-1], 1e-5)
    assert instant["water_outlet_temperature"] == kelvin(liquid_temperature(enthalpy[-1]))
    assert instant["water_left"] == exactly(flow.mean() / FLOW)


def test_the_weight_of_the_waters_inlet_follows_its_transfer_units(passing, direction):
    instant = passing(water_flow=direction * 0.09, air_temperature=WATER - 4, relative_humidity=0.6)
    own = downstream(instant.solved, direction)
    water = instant["local_water_temperature"][::direction]
    transfer_units = water_transfer_units(water, entering(0.09, own["water_outlet_flow"]))
    assert own["water_inlet_weight"] == close(inlet_weight(transfer_units), 0.01)


def test_passing_water_nears_the_airs_temperature_exponentially(passing, direction):
    instant = passing(**NO_GAINS, vapour=0, water_flow=direction * 0.2)
    left = np.exp(-FILM * AREA / (0.2 * 4180))
    assert instant["water_outlet_temperature"] - AIR == close((WATER - AIR) * left)


def test_two_streams_add_their_transfer_units_only_if_they_run_together(direction):
    instant = probe({"flow": 0.17}, {"flow": direction * 0.06})(vapour=0, relative_humidity=0)
    of_air, of_water = FILM * PIECE / (0.17 * AIR_SPECIFIC_HEAT), FILM * PIECE / (0.06 * 4186)
    together = direction > 0
    assert instant.solved["air_inlet_weight"] == close([inlet_weight(of_air + together * of_water)] * COUNT)
    assert instant.solved["water_inlet_weight"] == close([inlet_weight(of_water + together * of_air)] * COUNT)


def test_two_streams_have_the_effectiveness_of_a_heat_exchanger(direction):
    instant = probe({"flow": 0.8}, {"flow": direction * 0.3}, segments=12)(vapour=0, relative_humidity=0)
    least = 0.8 * AIR_SPECIFIC_HEAT
    units, ratio = FILM * AREA / least, least / (0.3 * 4180)
    if direction > 0:
        effectiveness = (1 - np.exp(-units * (1 + ratio))) / (1 + ratio)
    else:
        effectiveness = (1 - np.exp(-units * (1 - ratio))) / (1 - ratio * np.exp(-units * (1 - ratio)))
    assert instant["exchanged_heat"] == close(effectiveness * least * (WATER - AIR))


def test_passing_water_boils_away_the_heat_beyond_its_boiling_point():
    result = steady(flow=2.1, heating=3e6)
    flows = result.record.flows
    assert result.water_outlet_temperature == kelvin(BOILING, 0.003)
    assert flows["water_heat_out"] == close(flows["water_out"] * liquid_enthalpy(BOILING))
    assert flows["exchanged_heat"] == close(3e6 + 2.1 * liquid_enthalpy(WATER) - flows["water_heat_out"])
    assert flows["evaporated_mass"] == close(2.1 - flows["water_out"])
    assert warns(result, "boils")


def test_passing_water_that_runs_dry_takes_no_more_heat_than_evaporates_it():
    result = steady(flow=0.004, heating=2e5)
    flows = result.record.flows
    assert flows["evaporated_mass"] == close(0.004)
    assert 0 <= flows["water_out"] < 1e-6
    assert flows["gained_heat"] == close(flows["exchanged_heat"] - 0.004 * liquid_enthalpy(WATER))
    assert flows["gained_heat"] < 0.1 * 2e5
    assert warns(result, "runs dry")


@pytest.fixture(scope="module")
def canal(direction):
    """Takes and gives each segment's values in the order in which the water meets them."""
    flowing = probe(water=STORED | {"flow": direction * FLOW}, duration=60)

    def at(states, **values):
        instant = flowing(downstream(states, direction), **values)
        return instant, downstream(instant.solved | instant.rates | {"heat": heat_rate(instant)}, direction)

    return at


def van_albada(behind, ahead):
    """The limited slope from the differences to either side."""
    return behind * ahead * (behind + ahead) / (behind**2 + ahead**2)


def test_flowing_water_passes_on_its_inflow_less_vapour_and_evens_its_level_in_ten_minutes(canal):
    instant, own = canal(water_at(MASSES, TEMPERATURES))
    full = canal({})[0].states["water_mass"][0]
    draining = (MASSES - full) / 600
    assert FLOW - own["water_outlet_flow"] + np.cumsum(draining) == close(np.cumsum(evaporation(TEMPERATURES)))
    assert own["water_mass"] == exactly(-draining)
    assert instant["water_in"] == FLOW
    assert instant["water_out"] == instant["water_outlet_flow"] == exactly(own["water_outlet_flow"][-1])


def test_a_drained_segment_keeps_all_its_inflow_and_draws_none_back(canal):
    _, own = canal(water_at(FULL * np.array([0.6, 0.9, 0.9, 0.9]), TEMPERATURES))
    assert own["water_outlet_flow"] == pytest.approx([0] * COUNT, abs=1e-9)
    assert own["water_mass"] - [FLOW, 0, 0, 0] == close(-evaporation(TEMPERATURES))


def test_the_outflow_is_extrapolated_by_van_albadas_slope_except_at_a_peak_and_the_end(canal):
    mean = each(liquid_enthalpy, TEMPERATURES)
    instant, own = canal(holding(MASSES, mean))
    from_inlet = 2 * (mean[0] - instant["water_heat_in"] / FLOW)  # which is half a segment away
    slopes = [van_albada(from_inlet, mean[1] - mean[0]), van_albada(mean[1] - mean[0], mean[2] - mean[1]), 0, 0]
    assert own["water_outlet_enthalpy"] - mean == pytest.approx(np.array(slopes) / 2, abs=0.1)


def test_a_steady_fall_in_temperature_is_extrapolated_exactly(canal):
    inlet = canal({})[0]["water_heat_in"] / FLOW
    _, own = canal(holding(MASSES, inlet - 9000 * (np.arange(COUNT) + 0.5)))
    assert inlet - own["water_outlet_enthalpy"][:-1] == close([9000, 18000, 27000], 1e-5)


def test_the_limiter_fades_out_below_30_joules_a_kilogram_over_the_whole_length(canal):
    step = 30 / COUNT
    mean = 2e5 + step * np.arange(COUNT)
    _, own = canal(holding(MASSES, mean))
    assert own["water_outlet_enthalpy"][1] - mean[1] == close(step / 2 / 3)


def test_each_segment_of_flowing_water_keeps_the_heat_that_it_does_not_pass_on(canal):
    instant, own = canal(water_at(MASSES, TEMPERATURES))
    carried = own["water_outlet_flow"] * own["water_outlet_enthalpy"]
    assert instant["water_heat_in"] == close(FLOW * liquid_enthalpy(WATER), 3e-4)
    assert instant["water_heat_out"] == exactly(carried[-1])
    assert instant["water_outlet_temperature"] == kelvin(TEMPERATURES[-1])
    by_flow = entering(instant["water_heat_in"], carried) - carried
    assert own["heat"] - by_flow == close(gain(TEMPERATURES) - heat_to_air(TEMPERATURES))
