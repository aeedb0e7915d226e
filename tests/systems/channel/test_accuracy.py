"""The marching solver against closed forms and SciPy, at its default tolerance."""

import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from march_by_scipy import P, slopes, steady_channel
from scipy.integrate import solve_ivp

from evapfmu import Air, Profile, Water, march
from evapfmu.physics import air, water

SIGMA, ALPHA = 0.01, 12.0


def constant_sigma(film):
    return SIGMA * film.humidity_ratio_difference


def heat_only(film):
    return 0.0 * film.pressure_difference, ALPHA + 0.0 * film.pressure_difference


def test_exponential_approach_along_a_duct():
    result = march(
        60, 1, Air(temperature=303.15, relative_humidity=0.3, flow=0.4), Water(temperature=298.15), constant_sigma
    )
    gap = 0.62197 * (3169.9 / (P - 3169.9) - 1274.1 / (P - 1274.1))
    assert result.evaporation_rate == pytest.approx(0.4 * gap * (1 - np.exp(-SIGMA * 60 / 0.4)), rel=3e-4)


@pytest.mark.parametrize("flow", [0.2, -0.2, -0.05])
def test_heat_exchanger_effectiveness(flow):
    result = march(
        50, 1, Air(temperature=303.0, relative_humidity=0.0, flow=0.4), Water(temperature=313.0, flow=flow), heat_only
    )
    least, most = sorted((0.4 * 1006, abs(flow) * 4179.4))
    units, ratio = ALPHA * 50 / least, least / most
    decay = np.exp(-units * (1 + np.sign(flow) * ratio))
    effectiveness = (1 - decay) / (1 + ratio if flow > 0 else 1 - ratio * decay)
    assert 0.4 * 1006 * (result.air_outlet_temperature - 303) == pytest.approx(effectiveness * least * 10, rel=5e-4)


def test_a_cooling_tank():
    result = march(1, 1, Air(temperature=303.0), Water(temperature=313.0, depth=0.05), heat_only, duration=40000.0)
    expected = 10 * np.exp(-ALPHA * result.time / (0.05 * 992.27 * 4179.4))
    assert result.series["water_mean_temperature"] - 303 == pytest.approx(expected, rel=5e-4)


def test_adiabatic_saturation():
    result = march(
        2000, 1, Air(temperature=313.15, relative_humidity=0.2, height=0.1), Water(temperature=300.0, depth=1.0)
    )
    wet_bulb = HAPropsSI("B", "T", 313.15, "P", P, "W", air.humidity_ratio(0.2 * 7384.9, P))
    # CoolProp's air holds 0.4 % more vapour at saturation than an ideal gas, which is worth 0.05 K.
    assert (result.air_outlet_temperature, result.water_outlet_temperature) == pytest.approx(
        (wet_bulb, wet_bulb), abs=0.07
    )
    ideal = air.humidity_ratio_at_wet_bulb(313.15, result.air_outlet_temperature, P)
    assert ideal == pytest.approx(air.humidity_ratio(0.2 * 7384.9, P), rel=1e-4)


@pytest.mark.parametrize("flow", [0.3, -0.3])
def test_the_nonlinear_problem_second_order_and_the_error_estimate(flow):
    rate, air_outlet, water_outlet = steady_channel(40, 1, 0.2, 3, 298.15, 0.3, 313.15, flow)
    sides = Air(temperature=298.15, relative_humidity=0.3, speed=3.0, height=0.2), Water(temperature=313.15, flow=flow)
    result = march(40, 1, *sides)
    assert result.evaporation_rate == pytest.approx(rate, rel=2e-4)
    assert (result.air_outlet_temperature, result.water_outlet_temperature) == pytest.approx(
        (air_outlet, water_outlet), abs=0.005
    )
    meshes = [march(40, 1, *sides, segments=count) for count in (10, 20, 40)]
    outlets = np.array([(mesh.air_outlet_temperature, mesh.water_outlet_temperature) for mesh in meshes])
    errors = np.abs(outlets - [air_outlet, water_outlet]).max(axis=1) / (313.15 - min(water_outlet, 298.15))
    errors = np.maximum(errors, [abs(mesh.evaporation_rate / rate - 1) for mesh in meshes])
    assert (np.log2(errors[:-1] / errors[1:]) > 1.9).all()
    for mesh, error in zip(meshes, errors, strict=True):
        assert 0.7 * error < mesh.error_estimate < 3 * error


def test_a_tank_in_a_closed_room_against_scipy():
    vapour = 0.3 * water.saturation_pressure(303.15)
    dry = 5000 * (P - vapour) / (287.052 * 303.15)

    def rates(_, y):
        flux, air_rise, water_rise = slopes(y[0], y[1], y[2], 0.0, 2.0)
        return 2 * np.array([air_rise / dry, flux / dry, water_rise / y[3], -flux])

    start = [303.15, air.humidity_ratio(vapour, P), 333.15, 0.4 * water.density(333.15)]
    end = solve_ivp(rates, (0, 30000), start, rtol=1e-9, atol=1e-12).y[:, -1]
    room = Air(temperature=303.15, relative_humidity=0.3, speed=0.0, volume=5000.0)
    result = march(2, 1, room, Water(temperature=333.15, depth=0.2), duration=30000.0)
    assert result.evaporated_mass == pytest.approx(start[3] - end[3], rel=1e-4)
    assert (result.air_outlet_temperature, result.water_outlet_temperature) == pytest.approx(
        (end[0], end[2]), abs=0.002
    )


def test_a_wave_in_a_canal_is_damped_and_delayed_at_second_order():
    """With a constant coefficient, the outlet is the inlet one residence time ago, decayed by exp(-NTU)."""
    time = np.linspace(0, 40000, 4001)
    inlet = Profile(306 + 2 * (1 - np.cos(time / 4000)), time=time)
    below = Water(temperature=inlet, depth=0.1, flow=1.0)
    errors = []
    for count in (25, 50, 100):
        result = march(
            100,
            1,
            Air(temperature=306.0),
            below,
            heat_only,
            duration=40000.0,
            segments=count,
            tolerance=1e-6,
            estimate_error=False,
        )
        earlier = np.maximum(result.time - 10 * water.density(306.0), 0)
        exact = 306 + 2 * (1 - np.cos(earlier / 4000)) * np.exp(-ALPHA * 100 / 4179.4)
        errors.append(np.abs(result.series["water_outlet_temperature"] - exact).mean())
    assert errors[-1] < 2e-3 and (np.log2(np.divide(errors[:-1], errors[1:])) > 1.8).all()


def test_a_fixed_time_step_is_kept_and_its_error_reported():
    sides = Air(temperature=303.0), Water(temperature=313.0, depth=0.05)
    result = march(1, 1, *sides, heat_only, duration=40000.0, time_step=5000.0)
    exact = 10 * np.exp(-ALPHA * result.time / (0.05 * 992.27 * 4179.4))
    error = np.abs(result.series["water_mean_temperature"] - 303 - exact).mean() / 10
    assert result.record.steps == 8 and result.error_estimate == pytest.approx(error, rel=0.5)
