"""The water of a basin at one instant, against hand calculations: make-up, drain, pump, walls, heater and balances."""

import math

import pytest
from by_hand import (
    HALF_HOUR,
    POOL,
    ROOM,
    WATER_ABSORPTANCE,
    Slab,
    celsius,
    eased,
    liquid_density,
    liquid_enthalpy,
    near,
    says,
    sum_of,
    water_at,
)
from instants import Probe

VALUES = vars(POOL) | vars(ROOM)
WATER, LEVEL, SLICES = celsius(27.9), 0.9995, (celsius(26.1), celsius(22.4))
FULL = POOL.area * POOL.depth * liquid_density(POOL.water_set_point)
WALL = Slab("basin_wall", POOL.walls_area, POOL.walls_lining, (0.06, 0.18), POOL.walls_insulation)
FOR_VISITS = 1000 * POOL.treatment_fresh_water_per_visit * POOL.bathers / POOL.bathers_stay
BACKWASH = 1000 * POOL.treatment_backwash_per_week / (7 * 24 * 3600)
REPLACED = FOR_VISITS + BACKWASH
MAINS = liquid_enthalpy(POOL.treatment_fresh_temperature)


@pytest.fixture(scope="module")
def probe():
    return Probe.of("basin")


@pytest.fixture(scope="module")
def basin(probe):
    def at(water=WATER, level=LEVEL, **changes):
        values = VALUES | changes
        return probe(water_at(probe, values, water, level) | WALL.states(*SLICES), **values)

    return at


def warming(now):
    """W that go into the water's temperature, and not into its mass."""
    return now.rates["water_energy"] - now.states["water_energy"] / now.states["water_mass"] * now.rates["water_mass"]


def test_the_basin_starts_full_and_off_its_set_point_by_the_offset(probe):
    start, first = probe(**VALUES), celsius(26.3)
    assert start.states["water_mass"] == near(FULL, 1e-4)
    assert start.states["water_energy"] == near(FULL * liquid_enthalpy(first))
    assert start["water_temperature"] == pytest.approx(first, abs=1e-6)


def test_the_walls_start_in_steady_conduction(probe):
    start = probe(**VALUES)
    for name, energy in WALL.steady_states(celsius(26.3), POOL.walls_outside_temperature).items():
        assert start.states[name] == near(energy, 1e-6)
        assert start.rates[name] == pytest.approx(0, abs=1e-3)


def test_temperature_and_level_follow_from_mass_and_energy(probe):
    mass = 0.8 * FULL
    now = probe({"water_mass": mass, "water_energy": mass * liquid_enthalpy(celsius(35))}, **VALUES)
    assert now["water_temperature"] == pytest.approx(celsius(35), abs=0.02)
    assert now["water_level"] == near(0.8 * POOL.depth)


def test_the_stores_are_the_water_and_its_walls(basin):
    now = basin()
    assert now["stored_water"] == near(LEVEL * FULL, 1e-4)
    assert now["stored_energy"] == sum_of(LEVEL * FULL * liquid_enthalpy(WATER), *WALL.states(*SLICES).values())


def test_visits_and_backwash_send_water_to_the_drain(basin):
    assert basin()["drained_water"] == near(FOR_VISITS + BACKWASH)


def test_backwash_stops_out_of_season(basin):
    assert basin(in_season=0)["drained_water"] == near(FOR_VISITS)


def test_mains_water_replaces_what_leaves_and_restores_the_level(basin):
    now = basin()
    refill = (1 - LEVEL) * FULL / HALF_HOUR
    assert now["fresh_water"] == now["make_up_rate"] == sum_of(REPLACED, now["evaporated_mass"], refill)
    assert now.rates["water_mass"] == near(refill)
    assert now["rain_water"] == 0


def test_the_level_falls_when_the_mains_cannot_keep_up(basin):
    now = basin(treatment_most_make_up=0.09)
    assert now["fresh_water"] == near(0.09)
    assert now.rates["water_mass"] == sum_of(0.09, -REPLACED, -now["evaporated_mass"])


def test_a_surplus_overflows_and_shuts_the_mains(basin):
    now = basin(level=1.004)
    surplus = 0.004 * FULL / HALF_HOUR
    assert now["fresh_water"] == now["drain_recovered_heat"] == 0
    assert now["drained_water"] == sum_of(surplus, -now["evaporated_mass"])
    assert now["drain_heat"] == near(now["drained_water"] * liquid_enthalpy(WATER))
    assert now.rates["water_mass"] == near(-surplus)


@pytest.mark.parametrize(("most", "smaller_stream"), [(3.1, REPLACED), (0.09, 0.09)])
def test_drain_recovery_works_on_the_smaller_stream(basin, most, smaller_stream):
    available = smaller_stream * (liquid_enthalpy(WATER) - MAINS)
    assert basin(treatment_most_make_up=most)["drain_recovered_heat"] == near(POOL.treatment_heat_recovery * available)


def test_drain_recovery_never_cools_the_mains_water(basin):
    assert basin(treatment_fresh_temperature=celsius(33))["drain_recovered_heat"] == 0


def test_the_drain_takes_its_heat_less_that_of_the_mains_and_the_recovery(basin):
    now = basin()
    recovered = POOL.treatment_heat_recovery * REPLACED * (liquid_enthalpy(WATER) - MAINS)
    assert now["drain_heat"] == sum_of(REPLACED * liquid_enthalpy(WATER), -now["fresh_water"] * MAINS, -recovered)


def test_drain_recovery_warms_the_water(basin):
    with_it, without = (basin(heater_power=0, treatment_heat_recovery=share) for share in (0.55, 0))
    gain = with_it.rates["water_energy"] - without.rates["water_energy"]
    assert gain == near(0.55 * REPLACED * (liquid_enthalpy(WATER) - MAINS))


def test_the_pump_leaves_its_hydraulic_power_in_the_water(basin):
    density, viscosity, roughness, bore = 996.2, 0.832e-3, 0.01e-3, POOL.pump_pipe_diameter
    speed = POOL.pump_flow / (math.pi * (bore / 2) ** 2)
    reynolds, friction = density * speed * bore / viscosity, 0.02
    for _ in range(10):  # Colebrook's equation, which explicit formulas meet within 1.5 %
        friction = (2 * math.log10(roughness / (3.7 * bore) + 2.51 / (reynolds * math.sqrt(friction)))) ** -2
    in_pipes = friction * POOL.pump_pipe_length / bore * density * speed**2 / 2
    hydraulic = POOL.pump_flow * (in_pipes + POOL.pump_filter_pressure_drop)
    now = basin()
    assert now["pump_heat"] == near(hydraulic, 5e-3)
    assert now["pump_electricity"] == near(hydraulic / POOL.pump_efficiency, 5e-3)


def test_heat_passes_from_slice_to_slice_into_the_ground(basin):
    now = basin()
    taken, passed, lost = WALL.flows(WATER, SLICES, POOL.walls_outside_temperature)
    assert now.rates["basin_wall_energy_1"] == sum_of(taken, -passed)
    assert now.rates["basin_wall_energy_2"] == sum_of(passed, -lost)
    assert now["ground_heat"] == near(lost)


def test_walls_of_no_area_take_no_heat(probe):
    assert probe(**VALUES | {"walls_area": 0})["ground_heat"] == pytest.approx(0, abs=1e-6)


def test_the_water_absorbs_the_sun_on_its_open_part_and_some_through_the_cover(basin):
    in_the_open, under_cover = (ROOM.solar_irradiance * POOL.area * share for share in (0.7, 0.3))
    reaching = in_the_open + POOL.cover_solar_share * under_cover
    assert basin()["water_solar_heat"] == near(WATER_ABSORPTANCE * reaching)


@pytest.mark.parametrize("water", [WATER, celsius(24), celsius(31)], ids=["held", "cold", "warm"])
def test_the_waters_energy_changes_by_all_that_enters_and_leaves(basin, water):
    now = basin(water)
    to_walls = WALL.flows(water, SLICES, POOL.walls_outside_temperature)[0]
    gains = [now[name] for name in ("pool_heat", "pump_heat", "water_solar_heat")]
    losses = [-now[name] for name in ("drain_heat", "vapour_heat", "convective_heat", "radiative_heat")]
    assert now.rates["water_energy"] == sum_of(*gains, *losses, -to_walls, rel=1e-6)


@pytest.mark.parametrize("gap", [0.1, 0.24, -0.02])
def test_the_heater_covers_the_losses_and_closes_a_small_gap_in_half_an_hour(basin, gap):
    water = POOL.water_set_point - gap
    now = basin(water)
    missing = LEVEL * FULL * (liquid_enthalpy(POOL.water_set_point) - liquid_enthalpy(water))
    assert 0 < now["pool_heat"] == now["heater_heat_flow"] < POOL.heater_power
    assert warming(now) == near(missing / HALF_HOUR)


def test_the_heater_never_cools(basin):
    assert basin(celsius(29))["pool_heat"] == 0


def test_the_heater_gives_no_more_than_its_power(basin):
    now = basin(heater_power=45e3)
    assert now["pool_heat"] == now["heater_limit"] == near(45e3)


def test_the_heater_rises_to_its_power_between_a_quarter_and_half_a_kelvin(basin):
    ample = {"heater_power": 2e6, "heater_conductance": 0}
    water = POOL.water_set_point - 0.325
    closing = LEVEL * FULL * (liquid_enthalpy(POOL.water_set_point) - liquid_enthalpy(water)) / HALF_HOUR
    wanted = closing - warming(basin(water, heater_power=0))
    assert basin(water, **ample)["pool_heat"] == near(wanted + eased(0.3) * (2e6 - wanted))
    assert basin(POOL.water_set_point - 0.501, **ample)["pool_heat"] == near(2e6, 1e-9)


@pytest.mark.parametrize(("supply", "limit"), [(41, 9e3 * (41 - 24)), (65, POOL.heater_power), (20, 0)])
def test_a_heat_exchanger_limits_the_heater_by_its_temperature_difference(basin, supply, limit):
    now = basin(celsius(24), heater_supply_temperature=celsius(supply))
    assert now["heater_limit"] == near(limit) and now["pool_heat"] == near(limit)


def test_without_a_heat_exchanger_the_supply_temperature_does_not_matter(basin):
    assert basin(heater_conductance=0, heater_supply_temperature=celsius(20))["heater_limit"] == POOL.heater_power


def test_heater_and_pump_are_off_out_of_season(basin):
    now = basin(celsius(20), in_season=0)
    assert now["pool_heat"] == now["pump_heat"] == now["pump_electricity"] == 0
    assert not says(now.warnings, "too cold")


@pytest.mark.parametrize(("level", "share"), [(0.051, 1), (0.0325, eased(0.3)), (0.024, 0)])
def test_flows_fade_as_the_last_twentieth_of_the_water_halves(basin, level, share):
    full, low = basin(), basin(level=level)
    at_the_surface = ("evaporated_mass", "convective_heat", "radiative_heat", "water_solar_heat")
    for name in (*at_the_surface, "drained_water", "pump_heat"):
        assert low[name] == near(share * full[name], 1e-6), name


@pytest.mark.parametrize(
    ("words", "quiet", "warned"),
    [
        ("Main basin: The water is too cold", {"water": celsius(27.51)}, {"water": celsius(27.49)}),
        ("Main basin: The water is too cold", {"water": celsius(20), "heater_power": 0}, {"water": celsius(20)}),
        ("Main basin: Make-up water cannot hold the level.", {"level": 0.901}, {"level": 0.899}),
        # Water boils at 90 °C under 70.18 kPa.
        (
            "Main basin: The water boils",
            {"water": celsius(90), "pressure": 70.3e3},
            {"water": celsius(90), "pressure": 70.1e3},
        ),
    ],
)
def test_warnings_start_at_their_thresholds(basin, words, quiet, warned):
    assert not says(basin(**quiet).warnings, words)
    assert says(basin(**warned).warnings, words)


@pytest.mark.parametrize(("enthalpy", "freezes", "solid"), [(100, 0, 0), (-100, 1, 0), (-333e3, 1, 0), (-334e3, 1, 1)])
def test_water_stays_at_the_ice_point_until_it_is_solid(probe, enthalpy, freezes, solid):
    now = probe({"water_mass": FULL, "water_energy": FULL * enthalpy}, **VALUES)
    assert says(now.warnings, "The water freezes. Ice is treated as open water") == freezes
    assert says(now.warnings, "The water freezes solid") == solid
    assert (now["water_temperature"] == celsius(0)) == (freezes and not solid)


@pytest.mark.parametrize(
    ("words", "name", "taken", "refused"),
    [
        ("must start between 0 and 95 degC", "water_start_offset", -27.9, -28.1),
        ("must start between 0 and 95 degC", "water_start_offset", 67, 68),
        ("turns the water over in under 30 s", "pump_flow", 230 * 1.6 / 30.1, 230 * 1.6 / 29.9),
    ],
)
def test_values_beyond_a_requirement_are_refused(probe, words, name, taken, refused):
    assert probe(**VALUES | {name: taken}).refusals == []
    assert says(probe(**VALUES | {name: refused}).refusals, words)
