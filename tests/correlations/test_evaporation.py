"""`evapfmu.evaporation` against printed scores, check values and physical rules."""

import casadi
import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from hypothesis import given
from hypothesis import strategies as st
from laboratory import conditions, rows, scores
from scipy.optimize import minimize_scalar

from evapfmu import Film, InputError, evaporation
from evapfmu.correlations import CATALOGUE, default, pooled
from evapfmu.equations.symbols import tracing
from evapfmu.physics import water

C = 273.15
HALL = {"water_temperature": 301.15, "air_temperature": 303.15, "air_speed": 0.1, "area": 312.5}


@pytest.mark.parametrize(
    ("name", "printed"), [("natural", (5.9, 11.9, 7.9, 0.88)), ("forced", (25.6, 12.4, 43.1, 0.91))]
)
def test_pooled_equations_reproduce_their_printed_scores(name, printed):
    table = rows(name)
    phi_p = (table.surface_vapour_pressure_Pa - table.air_vapour_pressure_Pa) / table.pressure_Pa
    if name == "natural":
        predicted = pooled.natural_sherwood(table.Ra, table.Sc, table.phi_T, phi_p)
    else:
        predicted = pooled.forced_sherwood(table.Ri * table.Re**2, table.Re, table.Sc, table.phi_T, phi_p)
    assert scores(table.Sh, predicted) == pytest.approx(printed, rel=0.006)


@pytest.mark.parametrize("model", ["auto", "pooled"])
@pytest.mark.parametrize("name", ["natural", "forced"])
def test_relative_error_on_the_laboratory_rows(name, model):
    table = rows(name)
    assert scores(table.flux, evaporation(**conditions(table), model=model).flux)[1] <= 13


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ((28.3, 25, 60, 0.03, 404), 0.151),
        ((28, 30, 55, 0.1, 312), 0.067),
        ((29, 21, 45, 1, 383), 0.577),
        ((36, 24, 58, 0.2, 126), 0.419),
        ((60, 30, 50, 0.1, 126), 2.14),
    ],
)
def test_auto_matches_the_prototype(state, expected):
    below, above, humidity, speed, area = state
    assert 3600 * evaporation(below + C, above + C, humidity / 100, speed, area).flux == pytest.approx(
        expected, rel=0.01
    )


def test_the_hot_water_factor_is_the_fit_that_it_claims_to_be():
    table = rows("natural")
    result = evaporation(**conditions(table))
    bare = result.flux / default.hot_water_factor(result.film)
    hot = np.flatnonzero(default.hot_water_factor(result.film) > 1)

    def misfit(gain):
        return np.log(table.flux.to_numpy() / (bare * default.hot_water_factor(result.film, gain)))

    def fit(used):
        return minimize_scalar(lambda gain: np.sum(misfit(gain)[used] ** 2), bounds=(0, 2), method="bounded").x

    left_out = [np.expm1(misfit(fit(hot[hot != row]))[row]) for row in hot]
    assert (len(hot), round(fit(hot), 2)) == (44, default.HOT_GAIN)
    assert np.mean(np.abs(left_out)) < 0.065
    assert abs((result.flux / table.flux)[table.water_temperature_C > 88].mean() - 1) < 0.02
    assert scores(table.flux, result.flux)[1] < scores(table.flux, bare)[1]
    assert default.hot_water_factor(Film(C + 50, C + 20, 1e3, 0.0, 60e3, 1.0)) == 1


@pytest.mark.parametrize(
    ("below", "above", "expected"),
    [(28, 28, 0.1360), (28, 30, 0.0968), (29, 29, 0.1463), (30, 28, 0.1959), (30, 30, 0.1575)],
)
def test_shah_matches_his_table(below, above, expected):
    assert 3600 * evaporation(below + C, above + C, 0.5, model="shah").flux == pytest.approx(expected, rel=0.003)


def test_designers_check_values():
    energyplus = evaporation(C + 27, C + 22, humidity_ratio=0.010, pressure=101400, area=10, model="energyplus")
    assert energyplus.rate == pytest.approx(7.88e-4, rel=0.002)
    assert 3600 * evaporation(C + 30, C + 32, 0.48, area=28, model="vdi_2089").rate == pytest.approx(2.74, rel=0.005)
    by_hand = (0.089 + 0.0782 * 0.1) * (3783.1 - 0.55 * 4247.0) / 2434.6e3 * 0.8  # steam tables at 28 and 30 °C
    assert evaporation(**HALL, relative_humidity=0.55, model="ashrae", activity_factor=0.8).flux == pytest.approx(
        by_hand, rel=5e-4
    )
    assert evaporation(C + 10, C + 30, 0.9, model="energyplus").flux == 0


@given(st.floats(22, 42), st.floats(0, 0.5))
def test_bathers_never_lower_shahs_rate(celsius, density):
    empty, used = (evaporation(C + celsius, C + 28, 0.5, model="shah", bather_density=n).flux for n in (0.0, density))
    assert used >= empty


states = st.tuples(
    st.floats(C, C + 85), st.floats(C - 50, C + 80), st.floats(0, 15), st.floats(0.01, 1e6), st.floats(60e3, 110e3)
)


@given(states)
def test_auto_has_the_sign_of_the_driving_force_and_falls_with_the_dew_point(state):
    below, above, speed, area, pressure = state
    result = evaporation(below, above, np.linspace(0, 1, 400), speed, area, pressure)
    assert np.array_equal(np.sign(result.flux), np.sign(result.film.pressure_difference))
    assert (np.diff(result.flux) <= 0).all()


@given(states, st.floats(0, 1))
def test_auto_never_falls_with_air_speed(state, humidity):
    below, above, _, area, pressure = state
    speeds = np.append(0, np.geomspace(1e-4, 20, 200))
    assert (np.diff(np.abs(evaporation(below, above, humidity, speeds, area, pressure).flux)) >= -1e-18).all()


@pytest.mark.parametrize("model", ["auto", "pooled", "ashrae", "energyplus", "vdi_2089", "shah"])
def test_values_and_slopes_are_finite_at_the_awkward_points(model):
    x = casadi.SX.sym("x", 6)
    with tracing():
        transfer = casadi.vertcat(*CATALOGUE[model].transfer(Film(*casadi.vertsplit(x))))
    evaluate = casadi.Function("f", [x], [transfer, casadi.jacobian(transfer, x)])
    surface = water.saturation_pressure(300.0)
    equal_density = (101325 - (101325 - 0.378 * surface) * 303 / 300) / 0.378
    for state in (
        (300, 300, surface, 0),
        (300, 303, equal_density, 0),
        (300, 305, surface, 0.5),
        (373.124, 300, 2e3, 0),
        (280, 300, 3e3, 0),
    ):
        assert all(np.isfinite(part.full()).all() for part in evaluate([*state, 101325, 300]))


def test_the_four_forms_of_humidity_agree_with_coolprop():
    expected = evaporation(**HALL, relative_humidity=0.55).flux
    for name, key in (("humidity_ratio", "W"), ("dew_point", "D"), ("wet_bulb", "B")):
        humidity = HAPropsSI(key, "T", 303.15, "P", 101325, "R", 0.55)
        assert evaporation(**HALL, **{name: humidity}).flux == pytest.approx(expected, rel=0.015)


def test_driving_forces_regimes_and_broadcasting():
    result = evaporation(
        [300, 300, 300, 285, 300], [305, 295, 300, 300, 300], [0.5, 0.5, 0.5, 0.9, 1], [[0.0], [0.3], [5.0]], 100
    )
    assert list(result.driving_force[0]) == ["air warmer", "water warmer", "isothermal", "condensation", "equilibrium"]
    assert list(result.regime[:, 1]) == ["natural", "mixed", "forced"]
    assert result.flux.shape == result.in_range.shape == result.richardson.shape == (3, 5)
    assert result.rayleigh / result.film.schmidt == pytest.approx(
        np.where(result.reynolds > 0, result.film.richardson * result.reynolds**2, result.film.grashof)
    )


def test_heat_flows_follow_from_the_rate():
    result = evaporation(C + 40, C + 20, 0.5, 1.0, 10.0)
    assert result.latent_heat_flow == pytest.approx(result.rate * 2406.0e3, rel=2e-4)
    assert result.vapour_enthalpy_flow == pytest.approx(result.rate * 2573.5e3, rel=2e-4)
    analogous = result.mass_transfer_coefficient * 1.147 * 1030 * 0.85 ** (2 / 3)  # handbook ρ, cp and Le
    assert result.heat_transfer_coefficient == pytest.approx(analogous, rel=0.02)


def test_range_and_size_are_reported_apart():
    hall = evaporation(**HALL, relative_humidity=0.55)
    assert (hall.in_range, hall.size_extrapolated, len(hall.warnings)) == (True, True, 1)
    windy = evaporation(300, 290, 0.5, air_speed=9)
    assert windy.flux > 0 and windy.in_range is False and "air speed" in windy.warnings[0]
    assert not evaporation(C + 80, C + 20, 0.5, air_speed=3).in_range
    assert not evaporation(**HALL, relative_humidity=0.55, model="pooled").in_range


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"water_temperature": 28}, "28 °C.*301.15"),
        ({"relative_humidity": 55}, "per cent.*0.55"),
        ({"pressure": 101.3}, "kPa"),
        ({"air_speed": [1, -1]}, r"air_speed\[1\]"),
        ({"area": float("nan")}, "area"),
        ({"water_temperature": C + 95, "pressure": 70e3}, "boils"),
        ({"dew_point": 290}, "exactly one"),
        ({"relative_humidity": None, "humidity_ratio": 14}, "g/kg"),
        ({"relative_humidity": None, "dew_point": 310}, "relative humidity"),
        ({"model": "ashrea"}, "ashrae"),
        ({"activity_factor": 1.0}, "no option"),
        ({"area": [1, 2], "air_speed": [1, 2, 3]}, "broadcast"),
    ],
)
def test_mistakes_are_explained(change, message):
    with pytest.raises(InputError, match=message):
        evaporation(**{**HALL, "relative_humidity": 0.55, **change})
