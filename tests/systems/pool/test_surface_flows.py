"""What crosses a water surface at one instant, against hand calculations: bare, covered and in use.

The flux and the coefficients of quiet water come from `evapfmu.evaporation`, and a drop's flight from `droplets`.
"""

import math

import pytest
from by_hand import (
    AIR_SPECIFIC_HEAT,
    POOL,
    ROOM,
    VAPOUR_CONSTANT,
    celsius,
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
from evapfmu.physics import droplets

WATER = celsius(27.2)
AIR = moist_air(ROOM.air_temperature, ROOM.relative_humidity, ROOM.pressure)
BARE = {
    "water_temperature": WATER,
    "air_temperature": ROOM.air_temperature,
    "relative_humidity": ROOM.relative_humidity,
    "air_speed": ROOM.air_speed,
    "area": POOL.area,
    "pressure": ROOM.pressure,
}
FACTOR = POOL.evaporation_factor
OPEN, COVERED = 0.7 * POOL.area, 0.3 * POOL.area
EVAPORATING = OPEN + POOL.cover_leakage * COVERED
CAUSES = ("surface", "bathers", "deck", "gutter", "attractions")
JET = {"jet_flow": 3.4, "jet_height": 1.9, "jet_drop_diameter": 1.4e-3, "jet_drop_share": 0.45}


def quiet(**changes):
    return evapfmu.evaporation(**BARE | changes)


def among_bathers(name, count=POOL.bathers, **changes):
    """A flux or coefficient, as the mean of still water and of the share within 20 m² of a bather."""
    stirred_share = 1 - math.exp(-20 * count / (BARE | changes)["area"])
    stirred = quiet(**changes, air_speed=math.hypot(ROOM.air_speed, POOL.bathers_stirring))
    return stirred_share * getattr(stirred, name) + (1 - stirred_share) * getattr(quiet(**changes), name)


def exchanging_area(coefficient):
    """m² of open water that pass as much heat. The cover is in series with convection and 5.8 W/(m² K) of radiation."""
    film_resistance, cover_resistance = 1 / (coefficient + 5.8), 1 / POOL.cover_conductance
    return OPEN + COVERED * film_resistance / (film_resistance + cover_resistance)


def drops(passes, water=WATER):
    """kg/s that the jet's drops lose in the air, and the W by which the water that returns is poorer."""
    size, height, thrown = JET["jet_drop_diameter"], JET["jet_height"], JET["jet_flow"] * JET["jet_drop_share"]
    landing = droplets.flight(size, height, water, ROOM.air_temperature, AIR.vapour_pressure, ROOM.pressure, passes)
    lost = thrown * landing.evaporated
    return lost, thrown * liquid_enthalpy(water) - (thrown - lost) * liquid_enthalpy(landing.temperature)


def basin_with(model="auto", jet=None):
    probe = Probe.of("basin", {"attractions.jet.kind": jet} if jet else None, model=model)
    used = {name: value for name, value in (vars(POOL) | vars(ROOM) | JET).items() if name in probe.values}

    def at(water=WATER, **changes):
        values = used | changes
        return probe(water_at(probe, values, water), **values)

    return at


@pytest.fixture(scope="module")
def surface():
    probe = Probe.of("surface")
    return lambda **changes: probe(**BARE | changes)


@pytest.fixture(scope="module")
def basin():
    return basin_with()


@pytest.fixture(scope="module")
def fountain():
    return basin_with(jet="fountain")


@pytest.fixture(scope="module")
def ashrae():
    return basin_with("ashrae", "spray")


@pytest.fixture(scope="module")
def vdi():
    return basin_with("vdi_2089", "slide")


def test_a_bare_surface_evaporates_the_models_flux_over_its_area(surface):
    now, flux = surface(), quiet().flux
    assert now["evaporation_flux"] == near(flux)
    assert now["evaporation_rate"] == near(flux * POOL.area)
    assert now["latent_heat_flow"] == near(flux * POOL.area * latent_heat(WATER))
    assert now["vapour_enthalpy_flow"] == near(flux * POOL.area * vapour_enthalpy(WATER))


def test_a_bare_surface_takes_heat_from_warmer_air(surface):
    now, coefficient = surface(), quiet().heat_transfer_coefficient
    assert now["convective_coefficient"] == near(coefficient)
    assert now["convective_heat_flow"] == near(-coefficient * POOL.area * (ROOM.air_temperature - WATER))


@pytest.mark.parametrize(("speed", "regime"), [(0.05, 0), (0.4, 1), (4.0, 2)])
def test_the_regime_goes_from_natural_to_forced_with_the_speed(surface, speed, regime):
    assert surface(water_temperature=celsius(40), air_speed=speed)["regime"] == regime


@pytest.mark.parametrize("name", ["air_speed", "relative_humidity"])
def test_an_input_that_undershoots_zero_counts_as_zero(surface, name):
    assert surface(**{name: -0.3}).outputs == surface(**{name: 0}).outputs


@pytest.mark.parametrize("form", ["humidity_ratio", "mass_fraction"])
def test_other_forms_of_humidity_describe_the_same_air_and_are_cut_6_percent_beyond_saturation(surface, form):
    probe = Probe.of("surface", humidity=form)
    others = {name: value for name, value in BARE.items() if name != "relative_humidity"}
    for given, taken in [(0.52, 0.52), (1.05, 1.05), (1.07, 1.06)]:
        vapour = moist_air(ROOM.air_temperature, given, ROOM.pressure).moisture
        now = probe(**others, **{form: vapour if form == "humidity_ratio" else vapour / (1 + vapour)})
        assert now["evaporation_rate"] == near(surface(relative_humidity=taken)["evaporation_rate"])
        assert says(now.warnings, f"{form} is beyond saturation, and is cut to it.") == (given > taken)


def test_an_unknown_form_of_humidity_is_refused():
    with pytest.raises(evapfmu.InputError, match="no humidity input 'wetness'"):
        Probe.of("surface", humidity="wetness")


@pytest.mark.parametrize(("humidity", "refused"), [(0.95, False), (0.96, True)])
def test_more_vapour_pressure_than_total_pressure_is_refused(surface, humidity, refused):
    now = surface(air_temperature=celsius(100), relative_humidity=humidity)  # 101.42 kPa at saturation
    assert says(now.refusals, "relative_humidity needs more vapour pressure") == refused


@pytest.mark.parametrize(
    ("words", "below", "above"),
    [("supercooled", (-0.1, True), (0.1, False)), ("The water boils", (98.7, False), (98.8, True))],
)
def test_a_bare_surface_warns_below_the_ice_point_and_above_the_boiling_point(surface, words, below, above):
    for degrees, warned in (below, above):  # water boils at 98.76 °C under 97 kPa
        assert says(surface(water_temperature=celsius(degrees)).warnings, words) == warned


@pytest.mark.parametrize(("speed", "inside"), [(5.77, True), (5.79, False)])
def test_a_bare_surface_tells_when_it_leaves_the_models_range(surface, speed, inside):
    now = surface(air_speed=speed)
    assert now["in_range"] == inside
    assert says(now.warnings, "Outside the range of model 'auto': air speed") != inside


def test_a_models_options_are_parameters_of_surface_and_basin():
    flux = quiet(model="chilton_colburn", heat_transfer_coefficient=3.7).flux
    bare = Probe.of("surface", model="chilton_colburn")(**BARE, heat_transfer_coefficient=3.7)
    assert bare["evaporation_flux"] == near(flux)
    in_use = basin_with("chilton_colburn")(heat_transfer_coefficient=3.7)
    assert in_use["surface_evaporation"] == near(FACTOR * flux * EVAPORATING)
    assert in_use["evaporation_by_stirring"] == 0


def test_a_cover_lets_its_leakage_evaporate(basin):
    assert basin()["surface_evaporation"] == near(FACTOR * quiet().flux * EVAPORATING)


def test_an_empty_basin_loses_water_from_its_surface_alone(basin):
    now = basin(bathers=0)
    assert now["evaporated_mass"] == now["surface_evaporation"] > 0
    assert [now[f"{cause}_evaporation"] for cause in CAUSES[1:]] == [0, 0, 0, 0]


def test_a_cover_holds_back_convection(basin):
    coefficient = quiet().heat_transfer_coefficient
    expected = coefficient * exchanging_area(coefficient) * (WATER - ROOM.air_temperature)
    assert basin(bathers=0)["convective_heat"] == near(expected)


def test_the_water_radiates_to_the_room_through_the_same_area(basin):
    flux = long_wave(WATER, ROOM.air_temperature + ROOM.radiant_offset)
    assert basin()["radiative_heat"] == near(flux * exchanging_area(quiet().heat_transfer_coefficient))


def test_bathers_stir_the_air_over_the_open_water(basin):
    assert basin()["evaporation_by_stirring"] == near(FACTOR * (among_bathers("flux") - quiet().flux) * OPEN)


def test_each_bather_adds_wet_skin_to_that(basin):
    now = basin()
    skin = FACTOR * among_bathers("flux") * POOL.bathers * POOL.bathers_surface
    assert now["bathers_evaporation"] == sum_of(now["evaporation_by_stirring"], skin)


@pytest.mark.parametrize(
    ("area", "count", "wet"),
    [(230, 17, 1), (230, 1, 1), (230, 0.4, 1 - 0.6**2), (12, 0.6, 1), (12, 0.18, 1 - 0.7**2)],
)
def test_the_gutter_is_wet_from_one_bather_or_one_for_20_square_metres(basin, area, count, wet):
    flux = among_bathers("flux", count, area=area)
    assert basin(area=area, bathers=count)["gutter_evaporation"] == near(FACTOR * flux * POOL.gutter_area * wet)


def test_the_wet_deck_evaporates_by_penmans_equation_without_radiation(basin):
    air = ROOM.air_temperature
    slope = saturation_pressure(air + 0.5) - saturation_pressure(air - 0.5)
    psychrometer_constant = AIR_SPECIFIC_HEAT * ROOM.pressure / (0.622 * latent_heat(WATER))
    deficit = (saturation_pressure(air) - AIR.vapour_pressure) / (VAPOUR_CONSTANT * air)
    drying_power = among_bathers("mass_transfer_coefficient") * deficit
    flux = drying_power / (1 + slope / psychrometer_constant)
    assert basin()["deck_evaporation"] == near(FACTOR * flux * POOL.bathers * POOL.bathers_wet_deck, 3e-3)


def test_the_deck_stays_wet_in_fog(basin):
    assert basin(relative_humidity=1.03)["deck_evaporation"] == 0


def test_vapour_condenses_on_cold_water_but_not_on_bathers_gutter_or_drops(fountain):
    cold = celsius(12)
    now = fountain(cold)
    assert now["surface_evaporation"] == near(FACTOR * quiet(water_temperature=cold).flux * EVAPORATING)
    assert now["surface_evaporation"] < 0
    assert now["bathers_evaporation"] == now["gutter_evaporation"] == now["attractions_evaporation"] == 0


def test_stirring_adds_convection_and_the_deck_takes_its_latent_heat_from_the_air(basin):
    now = basin()
    coefficient, warmer = quiet().heat_transfer_coefficient, WATER - ROOM.air_temperature
    still = coefficient * exchanging_area(coefficient) * warmer
    stirred = (among_bathers("heat_transfer_coefficient") - coefficient) * OPEN * warmer
    assert now["convective_heat"] == sum_of(still, stirred, -now["deck_evaporation"] * latent_heat(WATER))


def test_all_causes_add_up_to_vapour_that_leaves_at_the_waters_temperature(fountain):
    now = fountain()
    rate = now["evaporated_mass"]
    assert rate == now["evaporation_rate"] == sum_of(*(now[f"{cause}_evaporation"] for cause in CAUSES), rel=1e-9)
    assert now["vapour_heat"] == now["vapour_enthalpy_flow"] == near(rate * vapour_enthalpy(WATER))
    assert now["latent_heat"] == now["latent_heat_flow"] == near(rate * latent_heat(WATER))
    assert now["convective_heat_flow"] == now["convective_heat"]
    assert now["radiative_heat_flow"] == now["radiative_heat"]


@pytest.mark.parametrize(("speed", "count", "inside"), [(5.77, 0, True), (5.77, 3, False), (5.79, 0, False)])
def test_stirring_can_take_a_basin_out_of_the_models_range(basin, speed, count, inside):
    now = basin(air_speed=speed, bathers=count)
    assert now["in_range"] == inside
    assert says(now.warnings, "Main basin: Outside the range of model 'auto': air speed") != inside


def test_a_basin_in_ordinary_use_is_in_range(basin):
    now = basin(POOL.water_set_point)
    assert now["in_range"] == 1 and now.warnings == now.refusals == []


@pytest.mark.parametrize(("count", "running"), [(17, 1), (0.4, 0.4), (0, 0)])
def test_a_fountains_drops_rise_and_fall_while_the_basin_is_in_use(basin, fountain, count, running):
    vapour, energy = (FACTOR * running * flow for flow in drops(passes=2))
    now, without = fountain(bathers=count), basin(bathers=count)
    assert now["attractions_evaporation"] == near(vapour)
    added = sum(now[name] - without[name] for name in ("vapour_heat", "convective_heat"))
    assert added == pytest.approx(energy, rel=1e-3, abs=1e-6)


def test_the_drops_of_sprays_and_slides_only_fall(ashrae, vdi):
    vapour, _ = drops(passes=1)
    assert ashrae()["attractions_evaporation"] == near(FACTOR * vapour)
    assert vdi()["attractions_evaporation"] == near(FACTOR * vapour)


def test_attractions_add_up():
    probe = Probe.of("basin", {"attractions.jet.kind": "fountain", "attractions.mist.kind": "spray"})
    values = vars(POOL) | vars(ROOM) | JET | {name.replace("jet", "mist"): value for name, value in JET.items()}
    now, off = (
        probe(water_at(probe, values, WATER), **values | flows) for flows in ({}, {"jet_flow": 0, "mist_flow": 0})
    )
    vapours, energies = zip(drops(passes=2), drops(passes=1), strict=True)
    assert now["attractions_evaporation"] == near(FACTOR * sum(vapours))
    assert sum(now[name] - off[name] for name in ("vapour_heat", "convective_heat")) == near(FACTOR * sum(energies))


@pytest.mark.parametrize(("count", "in_use"), [(17, 1), (0.4, 0.4), (0, 0)])
def test_ashraes_activity_factor_stands_for_bathers_deck_and_gutter(ashrae, count, in_use):
    difference = saturation_pressure(WATER) - AIR.vapour_pressure
    carrier = FACTOR * (0.089 + 0.0782 * ROOM.air_speed) * difference / latent_heat(WATER)
    now = ashrae(bathers=count, activity_factor=1.3)
    assert now["surface_evaporation"] == near(0.5 * carrier * EVAPORATING)
    assert now["bathers_evaporation"] == near((1.3 - 0.5) * carrier * POOL.area * in_use)
    assert now["deck_evaporation"] == now["gutter_evaporation"] == now["evaporation_by_stirring"] == 0


def test_use_never_lowers_the_evaporation(ashrae):
    assert ashrae(activity_factor=0.3)["bathers_evaporation"] == 0


def test_a_method_with_its_own_allowance_has_the_convection_of_its_empty_pool(ashrae):
    coefficient = quiet(model="ashrae", activity_factor=0.5).heat_transfer_coefficient
    expected = coefficient * exchanging_area(coefficient) * (WATER - ROOM.air_temperature)
    assert ashrae(jet_flow=0)["convective_heat"] == near(expected)


def test_vdi_2089_rises_from_7_to_28_metres_an_hour(vdi):
    difference = saturation_pressure(WATER) - AIR.vapour_pressure
    per_beta = FACTOR * difference / (VAPOUR_CONSTANT * (WATER + ROOM.air_temperature) / 2) / 3600
    now = vdi()
    assert now["surface_evaporation"] == near(7 * per_beta * EVAPORATING)
    assert now["bathers_evaporation"] == near((28 - 7) * per_beta * POOL.area)


@pytest.mark.parametrize(("depth", "beta"), [(1.34, 40), (1.36, 28)])
def test_vdi_2089_takes_more_for_a_shallow_basin(depth, beta):
    assert Probe.of("basin", {"water.depth": depth}, model="vdi_2089").values["beta_m_h"] == beta


def test_shah_takes_the_bathers_per_square_metre():
    empty, busy = (quiet(model="shah", bather_density=count / POOL.area).flux for count in (0, POOL.bathers))
    now = basin_with("shah")()
    assert now["surface_evaporation"] == near(FACTOR * empty * EVAPORATING)
    assert now["bathers_evaporation"] == near(FACTOR * (busy - empty) * POOL.area)


@pytest.mark.parametrize(
    ("method", "option", "threshold"), [("ashrae", "activity_factor", 1.5), ("vdi", "beta_m_h", 50)]
)
def test_an_allowance_that_includes_attractions_turns_them_off(request, method, option, threshold):
    basin, words = request.getfixturevalue(method), f"Main basin: This {option} includes attractions"
    below, at = basin(**{option: 0.99 * threshold}), basin(**{option: threshold})
    assert below["attractions_evaporation"] > 0 and not says(below.warnings, words)
    assert at["attractions_evaporation"] == 0 and says(at.warnings, words)
    assert at["convective_heat"] == basin(jet_flow=0)["convective_heat"]
