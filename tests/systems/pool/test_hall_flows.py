"""A hall's air, envelope and plant at one instant, against hand calculations: alone, and round two basins."""

from types import SimpleNamespace

import pytest
from by_hand import (
    AIR_SPECIFIC_HEAT,
    HALF_HOUR,
    POOL,
    VAPOUR_SPECIFIC_HEAT,
    WATER_ABSORPTANCE,
    Slab,
    celsius,
    eased,
    latent_heat,
    liquid_enthalpy,
    long_wave,
    moist_air,
    near,
    saturation_pressure,
    says,
    sum_of,
    vapour_enthalpy,
    water_at,
)
from instants import Probe

import evapfmu

HALL = SimpleNamespace(
    hall_floor_area=610.0,
    hall_volume=4300.0,
    hall_infiltration=0.21,
    hall_lighting=3700.0,
    glazing_north=11.0,
    glazing_east=23.0,
    glazing_south=67.0,
    glazing_west=31.0,
    glazing_roof=17.0,
    glazing_u_value=1.3,
    glazing_solar_share=0.45,
    air_set_point=celsius(30.5),
    humidity_set_point=0.56,
    pool_air_speed=0.17,
    air_night_set_back=2.5,
    air_night_humidity=0.64,
    envelope_area=1150.0,
    envelope_thickness=0.18,
    envelope_insulation=3.3,
    area=POOL.area,
    ventilation_max_flow=6.2,
    ventilation_min_flow=0.8,
    ventilation_night_share=0.4,
    ventilation_heat_recovery=0.6,
    ventilation_frost_limit=celsius(3),
    ventilation_fan_pressure=1400.0,
    dehumidifier_capacity=0.003,
    dehumidifier_energy_use=1.3e6,
    dehumidifier_water_share=0.35,
    air_heater_power=140e3,
    outdoor_temperature=celsius(6),
    outdoor_relative_humidity=0.75,
    pressure=97e3,
    is_open=1.0,
    sun_north=40.0,
    sun_east=130.0,
    sun_south=310.0,
    sun_west=75.0,
    sun_roof=220.0,
)
LOADS = SimpleNamespace(
    evaporation_rate=0.021, vapour_enthalpy_flow=53.6e3, convective_heat_flow=-2100.0, radiative_heat_flow=1700.0
)
TEMPERATURE, HUMIDITY, SLICES = celsius(30.3), 0.567, (celsius(26.4), celsius(25.1))
"""A little too cold and too humid, with the dehumidifier at its limit and more than the least outdoor air."""

INSIDE = moist_air(TEMPERATURE, HUMIDITY, HALL.pressure)
OUTSIDE = moist_air(HALL.outdoor_temperature, HALL.outdoor_relative_humidity, HALL.pressure)
DRY_MASS = 1.14 * HALL.hall_volume
LEAKAGE, LEAST, MOST = (
    INSIDE.density * flow for flow in (HALL.hall_infiltration, HALL.ventilation_min_flow, HALL.ventilation_max_flow)
)
ENVELOPE = Slab("envelope", HALL.envelope_area, 1 / 3, (0.036, 0.144), HALL.envelope_insulation)
THROUGH_GLASS = HALL.glazing_u_value * (11 + 23 + 67 + 31 + 17) * (TEMPERATURE - HALL.outdoor_temperature)
SUN = HALL.glazing_solar_share * (11 * 40 + 23 * 130 + 67 * 310 + 31 * 75 + 17 * 220)
SUN_ON_FLOOR = SUN / HALL.hall_floor_area
COIL = celsius(10)


def air_at(probe, values, temperature, humidity):
    """The states of the air, as the start values of a hall with these set points, and those of the envelope."""
    start = probe(**values | {"air_set_point": temperature, "humidity_set_point": humidity, "is_open": 1}).states
    return {name: start[name] for name in ("air_vapour", "air_energy")} | ENVELOPE.states(*SLICES)


def excess_vapour(air, temperature, limit=HALL.humidity_set_point):
    """kg/s that bring the air in half an hour to the limit at this temperature."""
    return DRY_MASS * (air.moisture - moist_air(temperature, limit, HALL.pressure).moisture) / HALF_HOUR


def drying_load(air=INSIDE, temperature=TEMPERATURE):
    """kg/s of vapour that the least outdoor air and the leakage leave to the plant."""
    let_in = air.density * (HALL.ventilation_min_flow + HALL.hall_infiltration)
    return LOADS.evaporation_rate - let_in * (air.moisture - OUTSIDE.moisture) + excess_vapour(air, temperature)


def warming(now):
    """W that go into the air's temperature, and not into its vapour."""
    return now.rates["air_energy"] - vapour_enthalpy(now["air_temperature"]) * now.rates["air_vapour"]


@pytest.fixture(scope="module")
def probe():
    return Probe.of("hall")


@pytest.fixture(scope="module")
def hall(probe):
    def at(temperature=TEMPERATURE, humidity=HUMIDITY, **changes):
        values = vars(HALL) | vars(LOADS) | changes
        return probe(air_at(probe, values, temperature, humidity), **values)

    return at


@pytest.mark.parametrize(("is_open", "degrees", "humidity"), [(1, 30.5, 0.56), (0, 28, 0.64)])
def test_the_hall_starts_at_the_set_points_of_the_hour_with_steady_walls(probe, is_open, degrees, humidity):
    start, air = probe(**vars(HALL) | {"is_open": is_open}), moist_air(celsius(degrees), humidity, HALL.pressure)
    expected = {"air_vapour": DRY_MASS * air.moisture, "air_energy": DRY_MASS * air.enthalpy}
    assert start.states == near(expected | ENVELOPE.steady_states(celsius(degrees), HALL.outdoor_temperature), 2e-4)


def test_the_airs_condition_follows_from_its_vapour_and_energy(probe):
    air = moist_air(celsius(24), 0.7, HALL.pressure)
    now = probe({"air_vapour": DRY_MASS * air.moisture, "air_energy": DRY_MASS * air.enthalpy}, **vars(HALL))
    assert now["air_temperature"] == pytest.approx(celsius(24), abs=0.01)
    assert now["relative_humidity"] == near(0.7)
    assert now["humidity_ratio"] == near(air.moisture)


@pytest.mark.parametrize(("is_open", "shortfall", "excess"), [(1, 0.2, 0.007), (0, -2.3, -0.073)])
def test_the_set_points_are_relaxed_at_night(hall, is_open, shortfall, excess):
    now = hall(is_open=is_open)
    assert (now["air_shortfall"], now["humidity_excess"]) == near((shortfall, excess))


def test_the_stores_are_the_air_and_the_envelope(hall):
    now = hall()
    assert now["stored_water"] == near(DRY_MASS * INSIDE.moisture)
    assert now["stored_energy"] == sum_of(DRY_MASS * INSIDE.enthalpy, *ENVELOPE.states(*SLICES).values())


def test_a_hall_alone_counts_what_it_receives_and_tells_a_basin_its_surroundings(hall):
    now = hall()
    assert now["evaporated_mass"] == LOADS.evaporation_rate
    assert now["received_heat"] == near(53.6e3 - 2100 + 1700)
    assert now["air_speed"] == HALL.pool_air_speed
    assert now["radiant_offset"] == near(SLICES[0] - TEMPERATURE)
    assert now["solar_irradiance"] == near(SUN_ON_FLOOR)


def test_the_hall_keeps_the_sun_that_the_water_does_not_absorb(hall):
    assert hall()["hall_solar_heat"] == sum_of(SUN, -WATER_ABSORPTANCE * SUN_ON_FLOOR * POOL.area)


def test_the_envelope_takes_sun_and_radiation_on_its_inner_slice_and_passes_heat_out(hall):
    now = hall()
    taken, passed, lost = ENVELOPE.flows(TEMPERATURE, SLICES, HALL.outdoor_temperature)
    assert now.rates["envelope_energy_1"] == sum_of(taken, now["hall_solar_heat"], LOADS.radiative_heat_flow, -passed)
    assert now.rates["envelope_energy_2"] == sum_of(passed, -lost)
    assert now["transmission_heat"] == sum_of(lost, THROUGH_GLASS)


def test_glass_mists_when_its_inner_face_is_below_the_dew_point(hall):
    inner_film = 0.13  # m² K/W, ISO 6946
    glass = TEMPERATURE - inner_film * HALL.glazing_u_value * (TEMPERATURE - HALL.outdoor_temperature)
    misting = saturation_pressure(glass) / saturation_pressure(TEMPERATURE)
    assert hall(humidity=misting - 0.002)["glazing_condensation"] == 0
    assert hall(humidity=misting + 0.002)["glazing_condensation"] == 1
    windowless = {f"glazing_{face}": 0 for face in ("north", "east", "south", "west", "roof")}
    assert hall(humidity=0.95, **windowless)["glazing_condensation"] == 0


@pytest.mark.parametrize(("is_open", "flow"), [(1, HALL.ventilation_min_flow), (0, 0)])
def test_a_dry_hall_gets_the_least_outdoor_air_while_it_is_open(hall, is_open, flow):
    now = hall(humidity=0.35, is_open=is_open, evaporation_rate=0.004)
    assert now["outdoor_air_flow"] == near(flow)
    assert now["outdoor_air"] == near(flow * moist_air(TEMPERATURE, 0.35, HALL.pressure).density)
    assert now["dehumidifier_water"] == now["condensate"] == 0


def test_the_dehumidifier_takes_what_the_least_outdoor_air_leaves(hall):
    now = hall(dehumidifier_capacity=0.02)
    assert now["dehumidifier_water"] == now["dehumidifier_rate"] == now["condensate"] == near(drying_load())
    assert now["outdoor_air"] == near(LEAST)
    assert now.rates["air_vapour"] == near(-excess_vapour(INSIDE, TEMPERATURE))


def test_more_outdoor_air_takes_what_the_dehumidifier_cannot(hall):
    now = hall()
    assert now["dehumidifier_water"] == near(HALL.dehumidifier_capacity)
    more = (drying_load() - HALL.dehumidifier_capacity) / (INSIDE.moisture - OUTSIDE.moisture)
    assert now["outdoor_air"] == sum_of(LEAST, more)


def test_outdoor_air_is_limited_to_the_supply_air(hall):
    assert hall(evaporation_rate=0.2)["outdoor_air"] == near(MOST)


@pytest.mark.parametrize(("humidity", "share"), [(0.573, eased(0.3)), (0.581, 1)])
def test_drying_rises_to_its_capacity_between_one_and_two_points_too_humid(hall, humidity, share):
    air = moist_air(TEMPERATURE, humidity, HALL.pressure)
    load = drying_load(air)
    assert hall(humidity=humidity, dehumidifier_capacity=0.02)["dehumidifier_water"] == near(
        load + share * (0.02 - load)
    )
    wanted = HALL.ventilation_min_flow + load / (air.moisture - OUTSIDE.moisture) / air.density
    assert hall(humidity=humidity, dehumidifier_capacity=0)["outdoor_air_flow"] == near(
        wanted + share * (HALL.ventilation_max_flow - wanted)
    )


@pytest.mark.parametrize(("above", "share"), [(-5, 0), (120, eased(0.6)), (205, 1)])
def test_the_dehumidifier_fades_over_the_last_200_pascals_above_its_coil(hall, above, share):
    humidity = (saturation_pressure(COIL) + above) / saturation_pressure(TEMPERATURE)
    now = hall(humidity=humidity, humidity_set_point=0.2)
    assert now["dehumidifier_water"] == near(share * HALL.dehumidifier_capacity, 2e-3)


def test_outdoor_air_holds_a_cold_hall_at_the_dew_point_that_it_would_have_half_a_kelvin_too_cold(hall):
    cold, just_unmet = celsius(26), HALL.air_set_point - 0.5
    humidity = 0.565 * saturation_pressure(just_unmet) / saturation_pressure(cold)
    air = moist_air(cold, humidity, HALL.pressure)
    now = hall(cold, humidity, dehumidifier_capacity=0)
    more = drying_load(air, just_unmet) / (air.moisture - OUTSIDE.moisture)
    assert now["humidity_excess"] > 0.1
    assert now["outdoor_air"] == sum_of(HALL.ventilation_min_flow * air.density, more)


@pytest.fixture(scope="module")
def in_damp_weather():
    """A hall without a dehumidifier, in outdoor air that is so many kg/kg drier."""
    probe = Probe.of("hall", humidity="humidity_ratio")

    def at(drier, humidity, **changes):
        values = {name: value for name, value in vars(HALL).items() if name != "outdoor_relative_humidity"}
        values |= vars(LOADS) | {"outdoor_temperature": celsius(27), "dehumidifier_capacity": 0} | changes
        states = air_at(probe, values, TEMPERATURE, humidity)
        return probe(states, **values, outdoor_humidity_ratio=states["air_vapour"] / DRY_MASS - drier)

    return at


@pytest.mark.parametrize(("drier", "share"), [(-1e-3, 0), (0.6e-4, eased(0.3)), (2.1e-4, 1)])
def test_outdoor_air_is_brought_in_only_as_far_as_it_dries(in_damp_weather, drier, share):
    now = in_damp_weather(drier, 0.6)
    least, most = HALL.ventilation_min_flow, HALL.ventilation_max_flow
    assert now["outdoor_air_flow"] == near(least + share * (most - least))
    leakage = HALL.hall_infiltration * moist_air(TEMPERATURE, 0.6, HALL.pressure).density
    assert now["vented_vapour"] == near((now["outdoor_air"] + leakage) * drier)


def test_outdoor_air_that_is_only_a_fifth_of_a_gram_drier_is_given_half_the_load(in_damp_weather):
    now = in_damp_weather(2e-4, 0.56, evaporation_rate=3e-4, ventilation_min_flow=0, hall_infiltration=0)
    assert now["vented_vapour"] == near(3e-4 / 2)


@pytest.mark.parametrize(
    ("degrees", "outdoors", "humidity", "share"),
    [
        pytest.param(31.4, 6, 0.4, 0, id="under 1 K too warm"),
        pytest.param(33.3, 6, 0.4, eased(0.6), id="1 to 4 K too warm"),
        pytest.param(34.6, 6, 0.4, 1, id="over 4 K too warm"),
        pytest.param(35, 33.6, 0.4, eased(0.7), id="outdoors under 2 K cooler"),
        pytest.param(35, 36, 0.4, 0, id="outdoors warmer"),
        pytest.param(35, 6, 0.564, 1 - eased(0.4), id="under a point too humid"),
    ],
)
def test_cooler_outdoor_air_is_let_into_a_warm_hall(hall, degrees, outdoors, humidity, share):
    weather = {"outdoor_temperature": celsius(outdoors), "outdoor_relative_humidity": 0.3}
    now = hall(celsius(degrees), humidity, evaporation_rate=0.004, **weather)
    assert now["outdoor_air_flow"] == near(max(share * HALL.ventilation_max_flow, HALL.ventilation_min_flow))


def test_a_hall_is_not_cooled_down_to_its_night_set_back(hall):
    assert hall(celsius(31.4), 0.4, evaporation_rate=0.004, is_open=0)["outdoor_air"] == 0


def test_outdoor_air_and_leakage_carry_off_vapour_and_enthalpy(hall):
    now = hall()
    exchanged = now["outdoor_air"] + LEAKAGE
    assert now["vented_vapour"] == near(exchanged * (INSIDE.moisture - OUTSIDE.moisture))
    lost = exchanged * (INSIDE.enthalpy - OUTSIDE.enthalpy)
    assert now["ventilation_heat"] == sum_of(lost, -now["air_recovered_heat"])


def test_leakage_goes_on_at_night_and_passes_no_recovery(hall):
    now = hall(is_open=0, air_night_set_back=0, evaporation_rate=0.002, vapour_enthalpy_flow=5.1e3)
    assert now["outdoor_air"] == 0 < now["air_heat"]
    assert now["vented_vapour"] == near(LEAKAGE * (INSIDE.moisture - OUTSIDE.moisture))
    assert now["ventilation_heat"] == near(LEAKAGE * (INSIDE.enthalpy - OUTSIDE.enthalpy))


@pytest.mark.parametrize(
    ("changes", "rise"),
    [
        pytest.param({}, 0.6 * (30.3 - 6), id="by its effectiveness"),
        pytest.param({"ventilation_frost_limit": celsius(19)}, 30.3 - 19, id="until the exhaust is at the frost limit"),
    ],
)
def test_recovery_warms_the_outdoor_air(hall, changes, rise):
    now = hall(**changes)
    capacity_flow = now["outdoor_air"] * (AIR_SPECIFIC_HEAT + OUTSIDE.moisture * VAPOUR_SPECIFIC_HEAT)
    assert now["air_recovered_heat"] == near(capacity_flow * rise)


def test_nothing_is_recovered_into_warmer_outdoor_air(hall):
    assert hall(celsius(25), outdoor_temperature=celsius(28))["air_recovered_heat"] == 0


def test_recovery_is_partly_bypassed_when_it_is_more_than_enough(hall):
    now = hall(convective_heat_flow=22e3)
    assert now["air_heat"] == 0 < now["air_recovered_heat"] < 0.9 * hall()["air_recovered_heat"]
    assert warming(now) == near(DRY_MASS * AIR_SPECIFIC_HEAT * 0.2 / HALF_HOUR)


def test_a_hall_that_gains_more_than_it_loses_is_not_heated(hall):
    now = hall(convective_heat_flow=60e3)
    assert now["air_heat"] == now["air_recovered_heat"] == 0 < warming(now)


def test_the_heater_covers_the_rest_and_closes_a_small_gap_in_half_an_hour(hall):
    now = hall()
    assert 0 < now["air_heat"] == now["air_heater_heat_flow"] < HALL.air_heater_power
    assert warming(now) == near(DRY_MASS * AIR_SPECIFIC_HEAT * 0.2 / HALF_HOUR)


def test_the_heater_gives_no_more_than_its_power(hall):
    assert hall(air_heater_power=5e3)["air_heat"] == near(5e3)


@pytest.mark.parametrize(("gap", "share"), [(0.325, eased(0.3)), (0.501, 1)])
def test_heating_rises_to_its_capacity_between_a_quarter_and_half_a_kelvin(hall, gap, share):
    temperature, closing = HALL.air_set_point - gap, DRY_MASS * AIR_SPECIFIC_HEAT * gap / HALF_HOUR
    wanted = closing - warming(hall(temperature, air_heater_power=0))
    assert hall(temperature)["air_heat"] == near(wanted + share * (HALL.air_heater_power - wanted))

    available = hall(temperature)["air_recovered_heat"]
    unaided = hall(temperature, convective_heat_flow=22e3, air_heater_power=0, ventilation_heat_recovery=0)
    wanted = closing - warming(unaided)
    assert 0 < wanted < available
    recovered = hall(temperature, convective_heat_flow=22e3)["air_recovered_heat"]
    assert recovered == near(wanted + share * (available - wanted))


def test_fans_lights_and_compressor_heat_the_air_but_half_the_fans_heat_leaves_with_the_exhaust(hall):
    now = hall()
    fans = HALL.ventilation_fan_pressure * HALL.ventilation_max_flow
    compressor = HALL.dehumidifier_capacity * HALL.dehumidifier_energy_use
    assert now["fan_electricity"] == near(fans)
    assert now["lighting_electricity"] == near(HALL.hall_lighting)
    assert now["dehumidifier_electricity"] == near(compressor)
    assert now["internal_heat"] == sum_of(fans / 2, HALL.hall_lighting, compressor)


def test_at_night_the_lights_are_off_and_the_fans_power_falls_with_the_cube_of_the_flow(hall):
    full_power = HALL.ventilation_fan_pressure * HALL.ventilation_max_flow
    idling, drying = (hall(humidity=0.64, is_open=0, evaporation_rate=rate) for rate in (0.004, 0.07))
    assert idling["lighting_electricity"] == 0
    assert idling["fan_electricity"] == near(full_power * HALL.ventilation_night_share**3)
    share = drying["outdoor_air_flow"] / HALL.ventilation_max_flow
    assert HALL.ventilation_night_share < share < 0.9
    assert drying["fan_electricity"] == near(full_power * share**3)


def test_condensate_leaves_as_cold_as_the_coil(hall):
    assert hall()["condensate_heat"] == near(HALL.dehumidifier_capacity * liquid_enthalpy(COIL), 2e-3)


def test_a_hall_alone_has_no_water_to_heat(hall):
    assert hall()["heat_pump_water_heat"] == 0


@pytest.fixture(scope="module")
def foggy(probe):
    def at(beyond):
        values = vars(HALL) | vars(LOADS)
        states = air_at(probe, values, TEMPERATURE, 1.0)
        states["air_vapour"] += DRY_MASS * beyond
        states["air_energy"] += DRY_MASS * beyond * vapour_enthalpy(TEMPERATURE)
        return probe(states, **values)

    return at


@pytest.mark.parametrize(("beyond", "settling"), [(-1e-5, 0), (3e-5, 2.5e-5), (2e-3, 1.995e-3)])
def test_fog_sets_in_over_a_hundredth_of_a_gram_and_settles_in_ten_seconds(foggy, beyond, settling):
    now, fog = foggy(beyond), DRY_MASS * settling / 10
    assert now["condensate"] - now["dehumidifier_water"] == near(fog)
    from_coil = HALL.dehumidifier_capacity * liquid_enthalpy(COIL)
    assert now["condensate_heat"] == near(fog * liquid_enthalpy(TEMPERATURE) + from_coil, 2e-3)
    assert says(now.warnings, "The hall's air is saturated, and fog settles out.") == (beyond > 0)
    assert now["relative_humidity"] <= 1


@pytest.mark.parametrize("in_fog", [False, True])
def test_the_airs_vapour_and_energy_change_by_all_that_enters_and_leaves(hall, foggy, in_fog):
    now = foggy(2e-4) if in_fog else hall()
    assert now.rates["air_vapour"] == sum_of(
        LOADS.evaporation_rate, -now["vented_vapour"], -now["condensate"], rel=1e-9
    )
    to_envelope = ENVELOPE.flows(TEMPERATURE, SLICES, HALL.outdoor_temperature)[0]
    gains = LOADS.vapour_enthalpy_flow, LOADS.convective_heat_flow, now["air_heat"], now["internal_heat"]
    losses = -now["ventilation_heat"], -now["condensate_heat"], -THROUGH_GLASS, -to_envelope
    assert now.rates["air_energy"] == sum_of(*gains, *losses, rel=1e-6)


@pytest.mark.parametrize(
    ("words", "quiet", "warned"),
    [
        ("The air is too cold: its heater is at its limit.", (celsius(30.01), 0.5), (celsius(29.99), 0.5)),
        ("The humidity is above its limit.", (TEMPERATURE, 0.579), (TEMPERATURE, 0.581)),
    ],
)
def test_warnings_start_at_their_thresholds(hall, words, quiet, warned):
    assert hall(*quiet).warnings == []
    assert hall(*warned).warnings == [words]


@pytest.mark.parametrize(
    ("words", "name", "taken", "refused"),
    [
        ("min_flow must not exceed max_flow", "ventilation_min_flow", 6.2, 6.21),
        ("changes the air in under 10 s", "ventilation_max_flow", 429, 431),
        ("outdoor_relative_humidity needs more vapour pressure", "pressure", 710, 690),
    ],
)
def test_values_beyond_a_requirement_are_refused(hall, words, name, taken, refused):
    assert hall(**{name: taken}).refusals == []
    assert says(hall(**{name: refused}).refusals, words)


SPA = {
    "spa_area": 26.0,
    "spa_depth": 0.9,
    "spa_water_set_point": celsius(36),
    "spa_evaporation_factor": 0.85,
    "spa_heater_power": 55e3,
    "spa_bathers": 4.0,
}
BASINS = {"": (POOL.area, POOL.evaporation_factor, celsius(27.97)), "spa_": (26.0, 0.85, celsius(35.9))}
"""The area, the evaporation factor and the temperature of each, by its prefix."""
QUIET = {"bathers": 0, "spa_bathers": 0, "covered": 0}


@pytest.fixture(scope="module")
def pool_hall():
    probe = Probe.of("pool-hall", {"basins.spa.water.area": 26})

    def at(humidity=0.59, **changes):
        values = vars(POOL) | vars(HALL) | SPA | changes
        states = air_at(probe, values, TEMPERATURE, humidity)
        for prefix, (*_, water) in BASINS.items():
            states |= water_at(probe, values, water, 0.9995, prefix)
        return probe(states, **values)

    return at


def test_both_basins_meet_the_halls_air_and_radiate_to_its_envelope(pool_hall):
    flows = []
    for area, factor, water in BASINS.values():
        quiet = evapfmu.evaporation(water, TEMPERATURE, 0.59, HALL.pool_air_speed, area, HALL.pressure)
        vapour = factor * quiet.flux * area
        convection = quiet.heat_transfer_coefficient * area * (water - TEMPERATURE)
        radiation = area * long_wave(water, SLICES[0])
        flows.append((vapour, vapour * vapour_enthalpy(water), vapour * latent_heat(water), convection, radiation))
    totals = ("evaporated_mass", "vapour_heat", "latent_heat", "convective_heat", "radiative_heat")
    outputs = ("evaporation_rate", "vapour_enthalpy_flow", *(f"{name}_flow" for name in totals[2:]))
    now = pool_hall(**QUIET)
    for total, output, *of_each in zip(totals, outputs, *flows, strict=True):
        assert now[total] == sum_of(*of_each), total
        assert now[output] == sum_of(*of_each), output


def test_the_sun_is_shared_between_water_and_hall_by_floor_area(pool_hall):
    now, on_water = pool_hall(**QUIET), WATER_ABSORPTANCE * SUN_ON_FLOOR * (POOL.area + 26)
    assert now["water_solar_heat"] == near(on_water)
    assert now["hall_solar_heat"] == sum_of(SUN, -on_water)


def test_the_heat_pump_gives_its_share_to_the_basins_in_proportion_to_their_demand(pool_hall):
    now, without = pool_hall(), pool_hall(dehumidifier_capacity=0)
    from_vapour = HALL.dehumidifier_capacity * (vapour_enthalpy(TEMPERATURE) - liquid_enthalpy(COIL))
    given = HALL.dehumidifier_water_share * (from_vapour + HALL.dehumidifier_capacity * HALL.dehumidifier_energy_use)
    assert now["heat_pump_water_heat"] == near(given)
    demands = {prefix: without[f"{prefix}heater_heat_flow"] for prefix in BASINS}
    for prefix, demand in demands.items():
        assert demand - now[f"{prefix}heater_heat_flow"] == near(given * demand / sum(demands.values()))
        assert now.rates[f"{prefix}water_energy"] == near(without.rates[f"{prefix}water_energy"], 1e-9)
    assert now["pool_heat"] == sum_of(*demands.values(), -given)


def test_the_heat_pump_gives_the_basins_no_more_than_they_want(pool_hall):
    now, without = pool_hall(dehumidifier_capacity=0.2), pool_hall(dehumidifier_capacity=0)
    assert now["heat_pump_water_heat"] == near(without["pool_heat"])
    assert now["pool_heat"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("changes", [{"spa_in_season": 0}, {"spa_water_set_point": celsius(30)}])
def test_a_basin_that_wants_no_heat_gets_none_from_the_heat_pump(pool_hall, changes):
    now, without = pool_hall(**changes), pool_hall(**changes, dehumidifier_capacity=0)
    assert now.rates["spa_water_energy"] == without.rates["spa_water_energy"]
    assert without["heater_heat_flow"] - now["heater_heat_flow"] == near(now["heat_pump_water_heat"])


def test_the_air_and_the_envelope_receive_what_the_basins_give(pool_hall):
    now = pool_hall()
    taken, passed, _ = ENVELOPE.flows(TEMPERATURE, SLICES, HALL.outdoor_temperature)
    assert now.rates["air_vapour"] == sum_of(now["evaporated_mass"], -now["vented_vapour"], -now["condensate"])
    assert now.rates["envelope_energy_1"] == sum_of(taken, now["radiative_heat"], now["hall_solar_heat"], -passed)
    gains = [now[f"{name}_heat"] for name in ("vapour", "convective", "air", "internal")]
    losses = [-now[f"{name}_heat"] for name in ("ventilation", "condensate", "heat_pump_water")]
    assert now.rates["air_energy"] == sum_of(*gains, *losses, -THROUGH_GLASS, -taken, rel=1e-6)


def test_the_building_stores_all_that_crosses_its_boundary(pool_hall):
    now = pool_hall()
    energies = [name for name in now.states if "energy" in name]
    gains = [now[f"{name}_heat"] for name in ("pool", "pump", "water_solar", "air", "internal", "hall_solar")]
    losses = [-now[f"{name}_heat"] for name in ("drain", "ground", "ventilation", "transmission", "condensate")]
    assert sum(now.rates[name] for name in energies) == sum_of(*gains, *losses, rel=1e-9)
    assert now["stored_energy"] == near(sum(now.states[name] for name in energies), 1e-12)

    masses = ("water_mass", "spa_water_mass", "air_vapour")
    flows = now["make_up_rate"], now["spa_make_up_rate"], -now["drained_water"], -now["vented_vapour"]
    assert sum(now.rates[name] for name in masses) == sum_of(*flows, -now["condensate"], rel=1e-9)
    assert now["stored_water"] == near(sum(now.states[name] for name in masses), 1e-12)


def test_a_warning_names_its_basin(pool_hall):
    warnings = pool_hall(0.5, spa_water_set_point=celsius(37)).warnings
    assert warnings == ["Basin 'spa': The water is too cold: the heater is at its limit."]


def test_the_hall_is_in_range_only_while_every_basin_is(pool_hall):
    assert pool_hall()["in_range"] == 1
    assert pool_hall(pool_air_speed=5, spa_bathers_stirring=4)["in_range"] == 0


@pytest.mark.parametrize(("floor", "refused"), [(256, False), (255, True)])
def test_the_floor_must_hold_all_the_water(pool_hall, floor, refused):
    assert says(pool_hall(hall_floor_area=floor).refusals, "floor_area must be at least the area") == refused


def test_a_days_totals_count_on_the_right_side_of_both_balances():
    summary = evapfmu.run(overrides={"duration": "1 d", "dehumidifier.capacity": 0.003}, spread=False).summary
    assert abs(summary["energy_residual"]) < 1e-9 and abs(summary["water_residual"]) < 1e-9
