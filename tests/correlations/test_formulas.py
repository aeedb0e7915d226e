"""Every entry of the catalogue: its values, its warnings and its compiled form."""

import pickle

import casadi
import fmpy
import numpy as np
import pytest
from hosts import ROOT

import evapfmu
from evapfmu import Film, InputError, evaporation
from evapfmu.correlations import CATALOGUE
from evapfmu.correlations.validity import Range
from evapfmu.equations.symbols import column, tracing
from evapfmu.fmi.graph import program_of
from evapfmu.physics import water

C = 273.15
SATURATED = float(water.saturation_pressure(300.0))
# Water, air, vapour pressure, speed, pressure and area.
STATES = np.array(
    [
        (308, 295, 1200, 0.8, 101325, 2),
        (293, 305, 1000, 3.0, 90000, 1e5),
        (301, 303, 2300, 0.0, 101325, 300),  # still air
        (300, 300, SATURATED, 0.0, 101325, 300),  # equilibrium
        (300, 305, SATURATED, 0.5, 101325, 300),  # at the dew point
        (280, 300, 3000, 0.0, 101325, 300),  # condensation
        (280, 300, 3000, 100.0, 101325, 1e-6),
        (373.124, 353.15, 0, 100.0, 101325, 1e12),
    ]
)
LAKE = {"water_temperature": C + 25, "air_temperature": C + 20, "dew_point": C + 10, "air_speed": 3.0, "area": 1e6}
MM_HG, INCH_HG, MPH, DAY = 133.322, 3386.39, 0.44704, 86400
DP, LATENT = 3169.9 - 1228.2, 2441.7e3  # steam tables
BTU_FT2_DAY = 0.13144  # W/m²
VIRTUAL = 1.8 * ((C + 25) / (1 - 0.378 * 3169.9 / 101325) - (C + 20) / (1 - 0.378 * 1228.2 / 101325))
ADAMS_WIND = 24.2 * (1e6 / 4046.86) ** -0.05 * 3 / MPH
IN_OTHER_UNITS = {
    "brady_1969": (19 + 0.95 * 3**2) * 4.184e4 / DAY * DP / MM_HG / LATENT,
    "adams_1990": np.hypot(22.4 * VIRTUAL ** (1 / 3), ADAMS_WIND) * BTU_FT2_DAY * DP / MM_HG / LATENT,
    "harbeck_1962": ADAMS_WIND * BTU_FT2_DAY * DP / MM_HG / LATENT,
    "shuttleworth_1993_lake": ADAMS_WIND * BTU_FT2_DAY * DP / MM_HG / LATENT,
    "kohler_1955": (0.37 + 0.0041 * 24 * 3 / MPH) * (DP / INCH_HG) ** 0.88 * 25.4 / DAY,
    "penman_1948": (2.626 + 1.381 * 3) * DP / 1e3 / DAY,
    "penman_1954": (1.313 + 1.381 * 3) * DP / 1e3 / DAY,
    "wmo_1966_ussr": (0.1298 + 0.0934 * 3) * DP / 100 / DAY,
    "braslavski_vikulina_1954": (0.1298 + 0.0934 * 3) * DP / 100 / DAY,
    "meyer_1942_pan": 0.5 * (1 + 3 * 3.6 / 16) * DP / MM_HG / DAY,
    "meyer_1942_lake_11": 0.36 * (1 + 3 * 3.6 / 16) * DP / MM_HG / DAY,
    "rohwer_1931_forced": (0.44 + 0.0733 * 3 * 3.6) * DP / MM_HG / DAY,
    "linacre_1977": (700 * 20 / (100 - 45) + 15 * (20 - 10)) / (80 - 20) / DAY,
    "carrier_1918_parallel": (0.089 + 0.0782 * 3) * DP / LATENT,
    "shah_2012": 5e-5 * DP / 3600,
}


def test_the_published_entries_are_all_there():
    listed = [name for name, model in CATALOGUE.items() if model.origin.listed]
    assert len({*listed, "pooled_natural", "pooled_forced"}) == 158
    assert {name for name in listed if CATALOGUE[name].origin.checked} == set(IN_OTHER_UNITS)
    page = (ROOT / "docs" / "catalogue.md").read_text(encoding="utf-8")
    assert [name for name in (*listed, "mcjannet_2012", "coare") if f"\n| `{name}` |" not in page] == []


@pytest.mark.parametrize("name", IN_OTHER_UNITS)
def test_entries_agree_with_other_statements_of_them(name):
    assert evaporation(**LAKE, model=name).flux == pytest.approx(IN_OTHER_UNITS[name], rel=0.02)


@pytest.mark.parametrize("name", list(CATALOGUE))
def test_symbols_give_what_arrays_give_with_finite_slopes(name):
    model, x = CATALOGUE[name], casadi.SX.sym("x", 6)
    options = casadi.SX.sym("options", len(model.options))
    with tracing():
        film = Film(*casadi.vertsplit(x))
        transfer = column(*model.transfer(film, **{key: options[i] for i, key in enumerate(model.options)}))
        outputs = column(transfer, model.in_range(film), casadi.vec(casadi.jacobian(transfer, x)))
    kernel = casadi.Function("kernel", [x, options], [casadi.densify(outputs)])
    traced = np.hstack([kernel(state, list(model.options.values())).full() for state in STATES])

    film = Film(*STATES.T)
    with np.errstate(divide="raise", over="raise", invalid="raise"):
        expected = np.broadcast_arrays(*model.transfer(film), model.in_range(film))
    assert np.isfinite(traced).all()
    assert traced[0] == pytest.approx(expected[0], rel=1e-7, abs=1e-12)
    assert traced[1:4, :3] == pytest.approx(np.array(expected[1:])[:, :3], rel=1e-7, abs=1e-12)
    assert (traced[2] >= 0).all()
    assert not np.isnan(program_of([x, options], outputs).numbers).any()


def test_no_published_model_is_in_range_with_a_flux_that_cannot_be():
    random = np.random.default_rng(0)
    below, above = random.uniform(C, C + 45, (2, 20000))
    speed = random.choice([0.0, 0.1, 0.3, 1.0, 3.0, 5.0], 20000)
    arguments = (below, above, random.uniform(0.05, 1, 20000), speed, 10 ** random.uniform(-2, 9, 20000))
    for name in (name for name, model in CATALOGUE.items() if model.origin.listed):
        result = evaporation(*arguments, model=name)
        assert (result.flux[result.in_range] > 0).all(), name
        assert not result.in_range[result.film.pressure_difference <= 0].any(), name


@pytest.mark.parametrize(
    ("name", "state", "words"),
    [
        ("biasin_krumme_1974_unoccupied", (25, 28, 0.68, 0.1, 62.2), "wrong sign"),
        ("marciano_harbeck_1954", (20, 20, 0.5, 0.0, 1e7), "next to no flux"),
        ("smolsky_sergeyev_1963", (40, 30, 0.3, 5.0, 0.0176), "unless the air is warmer"),
        ("rohwer_1931_natural", (12, 15, 0.7, 0.0, 0.28), "has no value"),
        ("pauken_1998_sh", (30, 20, 0.5, 0.0, 1.094), "still air"),
        ("carrier_1918_parallel", (10, 25, 0.9, 0.3, 1.0), "dew point"),
        ("linacre_1977", (60, 15, 0.6, 2.0, 1000.0), "ignores the water"),
        ("baturin_1972", (30, 20, 0.5, 1.0, 1.0), "no range of validity"),
        ("boelter_1946_flux", (50, 22, 0.6, 3.0, 0.073), "air speed"),
        ("hanssen_mathisen_1990", (32, 30, 0.5, 0.2, 72), "doubtful"),
    ],
)
def test_a_model_answers_and_says_what_is_wrong(name, state, words):
    result = evaporation(state[0] + C, state[1] + C, *state[2:], model=name)
    assert np.isfinite(result.flux) and result.in_range is False
    assert any(words in warning for warning in result.warnings)


def test_a_reminder_of_the_wind_height_leaves_a_model_in_range():
    result = evaporation(**LAKE, model="harbeck_1962")
    assert result.in_range and len(result.warnings) == 1 and "2 m above" in result.warnings[0]


def test_a_single_printed_value_covers_its_neighbourhood():
    film = Film(C + np.array([28.3, 29.2, 29.4]), C + 25, 1500.0, 0.0, 101325.0, 404.0)
    assert list(Range("water_temperature", C + 28.3, C + 28.3).excludes(film)) == [0, 0, 1]


def test_a_range_follows_the_options():
    pan = (C + 25, C + 22, 0.5, 3.0, 0.02)
    assert [evaporation(*pan, model="chuck_sparrow_1987", rim_height=h).in_range for h in (0.02, 0.1)] == [True, False]


def test_a_doubtful_model_is_not_offered_for_a_misspelling():
    with pytest.raises(InputError) as error:
        evaporation(**LAKE, model="stelling_1881")
    assert "stelling_1882" not in str(error.value)


def test_a_function_without_a_range_does_not_claim_one():
    result = evaporation(**LAKE, model=lambda film: 2e-8 * film.pressure_difference)
    assert result.flux == pytest.approx(2e-8 * DP, rel=1e-3) and not result.in_range


def test_every_entry_pickles_after_use():
    film = Film(*STATES[0])
    for model in CATALOGUE.values():
        inside = model.in_range(film)
        copy = pickle.loads(pickle.dumps(model))
        assert (copy.flux(film), copy.in_range(film), copy.reference) == (model.flux(film), inside, model.reference)


def test_the_analogies_give_the_flux_from_a_heat_transfer_coefficient():
    lewis, colburn = (
        evaporation(**LAKE, model=m, heat_transfer_coefficient=12.0) for m in ("lewis", "chilton_colburn")
    )
    assert lewis.flux == pytest.approx(12 / 1018 * (0.02009 - 0.00763), rel=0.003)  # psychrometric tables
    assert lewis.heat_transfer_coefficient == colburn.heat_transfer_coefficient == 12
    auto = evaporation(**LAKE)
    back = evaporation(**LAKE, model="chilton_colburn", heat_transfer_coefficient=auto.heat_transfer_coefficient)
    assert back.flux == pytest.approx(auto.flux, rel=1e-12)


@pytest.mark.parametrize("name", ["boelter_1946_sh", "adams_1990", "shah_2013"])
def test_march_between_fixed_air_and_water_gives_the_steady_rate(name):
    air = evapfmu.Air(temperature=C + 20, relative_humidity=0.5, speed=0.0)
    result = evapfmu.march(8.0, 2.0, air, evapfmu.Water(temperature=C + 35), name)
    steady = evaporation(C + 35, C + 20, 0.5, 0.0, 16.0, model=name)
    assert result.mean_evaporation_rate == pytest.approx(steady.rate, rel=1e-9)
    assert any("Outside the range" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["al_shammiri_2002", "shah_2002", "jodat_2012_sh"])
def test_water_cools_through_a_formulas_jump_or_cusp(name):
    air = evapfmu.Air(temperature=298.0, relative_humidity=0.4, speed=1.0, height=0.3)
    result = evapfmu.march(10.0, 1.0, air, evapfmu.Water(temperature=308.0, depth=0.05), name, duration=86400.0)
    # Between neutral buoyancy and the wet bulb of 289.2 K, which Le < 1 lowers by about half a kelvin.
    assert 288.5 < result.series["water_mean_temperature"][-1] < 296


def test_a_march_crosses_the_jump_of_the_pooled_equations():
    air = evapfmu.Air(speed=evapfmu.Profile([0.05, 2.0], time=[0, 21600]), height=0.5)
    result = evapfmu.march(25.0, 12.5, air, evapfmu.Water(depth=0.05), "pooled", duration=21600.0)
    assert result.time[-1] == 21600 and result.evaporated_mass > 0


def test_an_fmu_logs_that_its_model_is_doubtful_and_negative(tmp_path, capfd):
    path = evapfmu.export("surface", tmp_path / "folse.fmu", model="folse_1929")
    start = {"water_temperature": C + 20, "air_temperature": C + 15, "relative_humidity": 0.6, "air_speed": 2.0}
    got = fmpy.simulate_fmu(str(path), stop_time=1, start_values=start)
    by_hand = 1e-8 * (2.77 + 6.95 * (2 - 4.83)) * (2339.3 - 0.6 * 1705.8)
    assert got["evaporation_flux"][-1] == pytest.approx(by_hand, rel=1e-3) and got["in_range"][-1] == 0
    log = capfd.readouterr().err
    assert "doubtful" in log and "wrong sign" in log
