"""Each flow of an open spent-fuel pool against a hand calculation."""

import math

import numpy as np
import pytest
from dalton import FILM, close, exactly, flux, kelvin, warns
from fuel_pool_by_hand import (
    AIR,
    AREA,
    BEHIND_WALL,
    CONDUCTANCE,
    COOLANT,
    DEPTH,
    FUEL_TOP,
    HUMIDITY,
    LEVEL,
    LINING,
    MARGIN,
    POWER,
    PRESSURE,
    RACK_CAPACITY,
    RIM,
    SPEED,
    START,
    SUCTION,
    SUN,
    VAPOUR_PRESSURE,
    WALL_AREA,
    WALL_THICKNESS,
    WATER,
    Concrete,
    probe,
    water_at,
)
from steam_tables import (
    GRAVITY,
    ZERO,
    boiling_point,
    humidity_ratio,
    latent_heat,
    liquid_density,
    liquid_enthalpy,
    radiation,
    steam_enthalpy,
)

import evapfmu
from evapfmu.physics import droplets

BOILING = boiling_point(PRESSURE)
WALL = Concrete("wall", WALL_AREA, WALL_THICKNESS, 12, 1.5, LINING, 0.13)
SLICES = ZERO + np.array([55, 52, 53.5, 47, 44, 45, 39, 33, 35, 29, 26, 31])
EVAPORATION = AREA * flux(WATER, VAPOUR_PRESSURE, SPEED, PRESSURE, AREA)
HOSE, HOSE_WATER = 3.4, ZERO + 14
SPRAY, SPRAY_WATER, DROP, FALL = 2.6, ZERO + 57, 8e-4, 6.5
EVENTS = {
    "crack": {"kind": "leak", "height": 3.2, "area": 7e-4, "discharge_coefficient": 0.66},
    "pipe": {"kind": "leak", "height": 8.4, "area": 1.9e-3, "discharge_coefficient": 0.82},
    "hose": {"kind": "make-up", "flow": HOSE, "temperature": f"{HOSE_WATER} K"},
    "nozzle": {
        "kind": "spray",
        "flow": SPRAY,
        "temperature": f"{SPRAY_WATER} K",
        "drop_diameter": DROP,
        "height": FALL,
    },
}


@pytest.fixture(scope="module")
def pool():
    marks = {"temperatures": ["61 degC", "80 degC"], "levels": [7.7, 5.5]}
    return probe(air={"sun": SUN}, events=EVENTS, marks=marks)


@pytest.fixture(scope="module")
def now(pool):
    return pool(water_at() | WALL.at(SLICES))


def at_level(pool, level, **values):
    """To a micrometre, which the steam tables' densities would miss."""
    filled = pool(depth=level, start_temperature=WATER).states
    return pool(filled, **values)


def superheated(pool, by, **values):
    return pool(start_temperature=pool(**values)["boiling_temperature"] + by, **values)


def torricelli(name, level):
    leak = EVENTS[name]
    jet = math.sqrt(2 * GRAVITY * (level - leak["height"]))
    return leak["discharge_coefficient"] * leak["area"] * jet * liquid_density(WATER)


def test_the_pool_starts_with_the_water_that_fits_around_the_racks(pool):
    start, by_hand = pool().states, water_at(DEPTH, START)
    assert start["water_mass"] == close(by_hand["water_mass"], 1e-4)
    assert start["water_energy"] == close(by_hand["water_energy"], 5e-4)


def test_the_start_gives_back_its_temperature_and_level(pool):
    assert pool()["water_temperature"] == kelvin(START, 1e-6)
    assert pool()["water_level"] == exactly(DEPTH)


@pytest.mark.parametrize(("level", "temperature"), [(LEVEL, WATER), (0.9, ZERO + 96), (11.7, ZERO + 4)])
def test_temperature_and_level_follow_from_the_mass_and_heat_with_the_racks(pool, level, temperature):
    instant = pool(water_at(level, temperature))
    assert instant["water_temperature"] == kelvin(temperature)
    assert instant["water_level"] == close(level, 1e-4)


def test_the_stores_are_the_water_and_the_heat_in_pool_and_concrete(now):
    assert now["pool_mass"] == now["stored_water"] == exactly(water_at()["water_mass"])
    assert now["pool_energy"] == exactly(water_at()["water_energy"])
    assert now["stored_energy"] == exactly(water_at()["water_energy"] + sum(WALL.at(SLICES).values()))


def test_evaporation_is_the_flux_over_the_whole_surface(now):
    assert now["evaporated_mass"] == now["evaporation_rate"] == close(EVAPORATION)
    assert now["boiled_mass"] == 0


def test_the_vapour_carries_off_the_enthalpy_of_steam_at_the_water_temperature(now):
    assert now["vapour_heat"] == now["vapour_enthalpy_flow"] == close(EVAPORATION * steam_enthalpy(WATER))
    assert now["latent_heat_flow"] == close(EVAPORATION * latent_heat(WATER))


def test_convection_runs_from_the_warm_water_to_the_air(now):
    assert now["convective_heat"] == now["convective_heat_flow"] == close(FILM * AREA * (WATER - AIR))


def test_an_open_pool_radiates_to_surroundings_as_warm_as_the_air(now):
    assert now["radiative_heat"] == close(AREA * radiation(0.96, WATER, AIR))


def test_the_sun_falls_on_the_whole_surface(now):
    assert now["solar_heat"] == exactly(SUN * AREA)


def test_a_cold_pool_gains_dew_and_heat_from_the_air(pool):
    cold = ZERO + 4
    instant = pool(water_at(temperature=cold))
    assert instant["evaporated_mass"] == close(AREA * flux(cold, VAPOUR_PRESSURE, SPEED, PRESSURE, AREA))
    assert instant["convective_heat"] == close(FILM * AREA * (cold - AIR))
    assert instant["radiative_heat"] == close(AREA * radiation(0.96, cold, AIR))


def test_a_negative_air_speed_counts_as_still_air(pool):
    still = AREA * flux(WATER, VAPOUR_PRESSURE, 0, PRESSURE, AREA)
    assert pool(water_at(), air_speed=-0.4)["evaporated_mass"] == close(still)


@pytest.mark.parametrize("form", ["humidity_ratio", "mass_fraction"])
def test_the_humidity_may_come_in_another_form(form):
    ratio = humidity_ratio(6000.0, PRESSURE)
    given = {form: ratio if form == "humidity_ratio" else ratio / (1 + ratio)}
    instant = probe(humidity=form)(water_at(), air_temperature=ZERO + 45, **given)
    assert instant["evaporated_mass"] == close(AREA * flux(WATER, 6000.0, SPEED, PRESSURE, AREA))


def test_the_default_model_gives_the_pool_what_it_gives_at_a_point():
    pool = probe(model="auto")
    for temperature in (ZERO + 31, ZERO + 88):
        instant = pool(start_temperature=temperature)
        point = evapfmu.evaporation(temperature, AIR, HUMIDITY, SPEED, AREA, PRESSURE)
        assert instant["evaporated_mass"] == close(point.rate, 1e-6)
        assert instant["convective_heat"] == close(point.heat_transfer_coefficient * AREA * (temperature - AIR), 1e-6)
        assert instant["in_range"] == point.in_range


@pytest.mark.parametrize("pressure", [80000.0, 101325.0])
def test_the_water_stays_at_the_boiling_point_of_the_pressure_on_it(pool, pressure):
    instant = superheated(pool, 0.3, pressure=pressure)
    assert instant["water_temperature"] == instant["boiling_temperature"] == kelvin(boiling_point(pressure), 0.003)


def test_heat_beyond_the_boiling_point_flashes_to_steam_in_ten_seconds(pool):
    instant = superheated(pool, 0.3)
    surplus = 0.3 * (instant["pool_mass"] * 4186 + RACK_CAPACITY)
    assert instant["boiled_mass"] == close(surplus / 10 / latent_heat(BOILING), 3e-3)


def test_boiling_sets_in_smoothly_over_the_first_millikelvin(pool):
    per_kelvin = (superheated(pool, 0)["pool_mass"] * 4186 + RACK_CAPACITY) / 10 / latent_heat(BOILING)
    assert superheated(pool, -1e-5)["boiled_mass"] == 0
    assert superheated(pool, 6e-4)["boiled_mass"] == close(per_kelvin * 6e-4**2 / 2e-3)


def test_the_steam_of_boiling_adds_to_the_evaporation(pool):
    instant = superheated(pool, 0.002)
    surface = AREA * flux(BOILING, VAPOUR_PRESSURE, SPEED, PRESSURE, AREA)
    assert instant["evaporated_mass"] - instant["boiled_mass"] == close(surface)
    assert instant["vapour_heat"] == close(instant["evaporated_mass"] * steam_enthalpy(BOILING))


def test_the_concrete_starts_in_its_steady_state(pool):
    start = pool()
    u_value = 1 / (LINING + WALL_THICKNESS / 1.65 + 0.13)
    assert WALL.of(start.states) == exactly(WALL.of(WALL.at(WALL.steady(START, BEHIND_WALL))))
    assert start["wall_heat"] == close(u_value * WALL_AREA * (START - BEHIND_WALL), 1e-6)
    assert WALL.of(start.rates) == pytest.approx([0] * 12, abs=0.01)


def test_each_slice_of_concrete_keeps_what_it_does_not_pass_on(now):
    flows = WALL.flows(now["water_temperature"], SLICES, BEHIND_WALL)
    assert now["wall_heat"] == exactly(flows[0])
    assert now["behind_wall_heat"] == exactly(flows[-1])
    assert WALL.of(now.rates) == exactly(flows[:-1] - flows[1:])


def test_without_losses_surface_sun_and_walls_pass_nothing(pool):
    instant = pool(water_at(), losses=0)
    for name in ("evaporated_mass", "vapour_heat", "convective_heat", "radiative_heat", "solar_heat", "wall_heat"):
        assert instant[name] == pytest.approx(0, abs=1e-4), name


def test_without_losses_the_pool_still_boils(pool):
    instant = superheated(pool, 0.3, losses=0)
    assert instant["evaporated_mass"] == exactly(superheated(pool, 0.3)["boiled_mass"])


def test_the_heat_exchanger_removes_its_conductance_times_the_lead_over_the_coolant(now):
    assert now["cooling_heat"] == close(CONDUCTANCE * (WATER - COOLANT))
    assert now["cooling_works"] == now["cooled_time"] == 1


def test_the_heat_exchanger_does_not_warm_a_pool_that_is_colder_than_its_coolant(pool):
    assert pool(water_at(temperature=COOLANT - 6))["cooling_heat"] == 0


@pytest.mark.parametrize("values", [{"cooling_running": 0}, {"cooling_conductance": 0}])
def test_cooling_that_is_off_or_has_no_conductance_does_not_work(pool, values):
    instant = pool(water_at(), **values)
    assert instant["cooling_heat"] == instant["cooling_works"] == instant["cooled_time"] == 0


@pytest.mark.parametrize(("above", "share"), [(-0.001, 0), (0.005, 0.5), (0.011, 1)])
def test_the_pumps_lose_suction_over_the_last_centimetre(pool, above, share):
    instant = at_level(pool, SUCTION + above)
    assert instant["cooling_heat"] == close(share * CONDUCTANCE * (WATER - COOLANT))
    assert instant["cooling_works"] == instant["cooled_time"] == close(share)


def test_leaks_add_up_by_torricellis_law(now):
    assert now["leaked_mass"] == now["leak_rate"] == close(torricelli("crack", LEVEL) + torricelli("pipe", LEVEL), 3e-4)


def test_a_hole_above_the_water_does_not_leak(pool):
    assert at_level(pool, 6.0)["leaked_mass"] == close(torricelli("crack", 6.0), 3e-4)


def test_a_leak_fades_out_over_its_last_tenth_of_a_millimetre(pool):
    level = EVENTS["crack"]["height"] + 1e-4
    assert at_level(pool, level)["leaked_mass"] == close(torricelli("crack", level) / math.sqrt(2))


def test_water_above_the_rim_runs_off_in_ten_seconds(pool):
    instant = at_level(pool, RIM + 0.08)
    assert instant["overflow_mass"] == instant["overflow_rate"] == close(0.08 * AREA * liquid_density(WATER) / 10)


def test_the_overflow_sets_in_smoothly_at_the_rim(pool):
    assert at_level(pool, RIM - 1e-6)["overflow_mass"] == 0
    assert at_level(pool, RIM + 6e-5)["overflow_mass"] == close(6e-5**2 / 2e-4 * AREA * liquid_density(WATER) / 10)


def test_leaks_and_overflow_take_the_heat_of_the_pools_water(pool):
    instant = at_level(pool, RIM + 0.002)
    lost = instant["leaked_mass"] + instant["overflow_mass"]
    assert instant["outflow_heat"] == close(lost * liquid_enthalpy(WATER))


def test_make_up_and_spray_bring_the_heat_of_their_own_water(now):
    assert now["added_mass"] == now["added_rate"] == exactly(HOSE + SPRAY)
    assert now["added_heat"] == close(HOSE * liquid_enthalpy(HOSE_WATER) + SPRAY * liquid_enthalpy(SPRAY_WATER))


def test_the_holding_flow_comes_at_25_degrees_beside_the_events(pool, now):
    instant = pool(water_at(), holding_flow=1.8)
    assert instant["added_mass"] == exactly(HOSE + SPRAY + 1.8)
    assert instant["added_heat"] - now["added_heat"] == close(1.8 * liquid_enthalpy(ZERO + 25))


@pytest.mark.parametrize(("below", "share"), [(0.011, 1), (0.005, 0.5), (-0.001, 0)])
def test_valves_close_over_the_last_centimetre_below_the_starting_level(pool, now, below, share):
    instant = at_level(pool, DEPTH - below, holding_flow=1.8)
    assert instant["added_mass"] == close(share * (HOSE + SPRAY + 1.8))
    assert instant["spray_vapour"] == close(share * now["spray_vapour"])


def test_make_up_that_does_not_hold_the_level_runs_on_into_a_full_pool(pool):
    assert at_level(pool, DEPTH + 0.2, hose_holds_level=0)["added_mass"] == exactly(HOSE)


@pytest.mark.parametrize("supply", [SPRAY_WATER, ZERO + 3])
def test_a_spray_gives_the_air_what_its_drops_lose_in_flight(pool, supply):
    instant = pool(water_at(), nozzle_temperature=supply)
    drop = droplets.flight(DROP, FALL, supply, AIR, VAPOUR_PRESSURE, PRESSURE)
    landing = SPRAY * (1 - drop.evaporated)
    assert instant["spray_vapour"] == instant["spray_vapour_rate"] == close(SPRAY - landing)
    assert instant["spray_heat"] == close(
        SPRAY * liquid_enthalpy(supply) - landing * liquid_enthalpy(drop.temperature), 3e-3
    )


def test_two_sprays_add_up(now):
    instant = probe(events={"one": EVENTS["nozzle"], "two": EVENTS["nozzle"] | {"flow": 0.4 * SPRAY}})(water_at())
    assert instant["spray_vapour"] == exactly(1.4 * now["spray_vapour"])
    assert instant["spray_heat"] == exactly(1.4 * now["spray_heat"])


def test_a_spray_without_a_fall_loses_next_to_nothing(pool, now):
    assert 0 < pool(water_at(), nozzle_height=0)["spray_vapour"] < 0.03 * now["spray_vapour"]


def test_a_given_decay_heat_takes_the_margin(now):
    assert now["decay_energy"] == now["decay_power"] == exactly(MARGIN * POWER)


@pytest.fixture(scope="module")
def busy(pool):
    """Boiling over the rim, with every flow running."""
    values = {"depth": RIM + 0.003, "hose_holds_level": 0, "nozzle_holds_level": 0}
    instant = pool(WALL.at(SLICES), start_temperature=pool()["boiling_temperature"] + 0.02, **values)
    assert all(instant.flows.values())
    return instant


def test_the_mass_changes_by_what_is_added_less_all_that_leaves(busy):
    leaving = ("spray_vapour", "evaporated_mass", "leaked_mass", "overflow_mass")
    assert busy.rates["water_mass"] == exactly(busy["added_mass"] - sum(busy[name] for name in leaving))


def test_the_heat_changes_by_decay_sun_and_make_up_less_every_loss(busy):
    gained = busy["decay_energy"] + busy["solar_heat"] + busy["added_heat"]
    losses = ("spray", "outflow", "vapour", "convective", "radiative", "wall", "cooling")
    assert busy.rates["water_energy"] == exactly(gained - sum(busy[f"{name}_heat"] for name in losses))


@pytest.mark.parametrize(
    ("mark", "temperature"),
    [
        ("time_to_boil", BOILING),
        ("time_to_near_boiling", BOILING - 1),
        ("time_to_temperature_mark_1", ZERO + 61),
        ("time_to_temperature_mark_2", ZERO + 80),
    ],
)
def test_a_temperature_is_marked_as_the_water_warms_to_it(pool, mark, temperature):
    before, after = (pool(start_temperature=temperature + step).marks[mark] for step in (-0.01, 0.01))
    assert before < 0 <= after


@pytest.mark.parametrize(("beyond", "reached"), [(0.09, True), (0.11, False)])
def test_a_mark_within_a_tenth_of_a_kelvin_above_the_boiling_point_means_boiling(pool, beyond, reached):
    def marked(superheat):
        return (
            superheated(pool, superheat, temperature_mark_1=BOILING + beyond).marks["time_to_temperature_mark_1"] >= 0
        )

    assert not marked(-0.002)
    assert marked(0.002) == marked(3.0) == reached


@pytest.mark.parametrize(
    ("mark", "level"), [("time_to_uncover", FUEL_TOP), ("time_to_level_mark_1", 7.7), ("time_to_level_mark_2", 5.5)]
)
def test_a_level_is_marked_as_the_water_falls_to_it(pool, mark, level):
    before, after = (at_level(pool, level + step).marks[mark] for step in (0.001, -0.001))
    assert before < 0 <= after


def test_running_pumps_warn_once_they_have_lost_half_their_suction(pool):
    text = "Cooling is on, but the level is below"
    assert not warns(at_level(pool, SUCTION + 0.0055), text)
    assert warns(at_level(pool, SUCTION + 0.0045), text)
    assert not warns(at_level(pool, SUCTION - 1, cooling_running=0), text)


def test_water_below_freezing_warns(pool):
    assert not warns(pool(start_temperature=ZERO + 0.01), "ice is not modelled")
    assert warns(pool(start_temperature=ZERO - 0.01), "ice is not modelled")


def test_water_half_a_kelvin_above_its_boiling_point_warns(pool):
    assert not warns(superheated(pool, 0.49), "flashes")
    assert warns(superheated(pool, 0.51), "flashes")


@pytest.mark.parametrize(
    ("name", "allowed", "refused", "text"),
    [
        ("fuel_top", DEPTH - 0.01, DEPTH, "fuel.top must be below water.depth."),
        ("water_rim", DEPTH, DEPTH - 0.01, "water.rim must not be below water.depth."),
        ("fuel_volume", AREA * FUEL_TOP - 0.1, AREA * FUEL_TOP + 0.1, "fuel.volume must fit below fuel.top."),
    ],
)
def test_a_pool_that_cannot_be_built_is_refused(pool, name, allowed, refused, text):
    assert pool(**{name: allowed}).refusals == []
    assert pool(**{name: refused}).refusals == [text]


def test_more_vapour_than_the_total_pressure_is_refused(pool):
    assert pool(air_temperature=BOILING - 0.1, relative_humidity=1).refusals == []
    assert pool(air_temperature=BOILING + 0.1, relative_humidity=1).refusals == [
        "relative_humidity needs more vapour pressure than the total pressure."
    ]
