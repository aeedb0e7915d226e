"""Properties against CoolProp."""

import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI

from evapfmu import Film
from evapfmu.physics import air, droplets, pipes, water

LIQUID = np.linspace(273.17, 378.15, 36)


def saturated(name, quality=0):
    return np.array([PropsSI(name, "T", temperature, "Q", quality, "Water") for temperature in LIQUID])


@pytest.mark.parametrize(
    ("function", "reference", "error"),
    [
        (water.saturation_pressure, lambda: saturated("P"), 1e-4),
        (water.density, lambda: saturated("D"), 1e-4),
        (water.specific_heat, lambda: saturated("C"), 6e-4),
        (water.latent_heat, lambda: saturated("H", 1) - saturated("H"), 5e-4),
    ],
)
def test_water(function, reference, error):
    assert function(LIQUID) == pytest.approx(reference(), rel=error)


def test_inverses():
    assert water.saturation_temperature(saturated("P")) == pytest.approx(LIQUID, abs=2e-3)
    assert water.temperature_at(water.enthalpy(LIQUID)) == pytest.approx(LIQUID, abs=1e-9)
    assert air.temperature_at(air.enthalpy(LIQUID, 0.3), 0.3) == pytest.approx(LIQUID, abs=1e-9)
    assert water.temperature_at(-water.HEAT_OF_FUSION / 2) == 273.15


@pytest.mark.parametrize("temperature", [223.15, 243.15, 263.15])
def test_humidity_is_over_liquid_water_below_freezing(temperature):
    """Murphy and Koop 2005, equation 10. Over ice it would be 9 to 38 % lower."""
    t, log = temperature, np.log(temperature)
    supercooled = 54.842763 - 6763.22 / t - 4.21 * log + 0.000367 * t
    supercooled += np.tanh(0.0415 * (t - 218.8)) * (53.878 - 1331.22 / t - 9.44523 * log + 0.014025 * t)
    assert water.saturation_pressure(t) == pytest.approx(np.exp(supercooled), rel=0.025 if t < 230 else 3e-3)


@pytest.mark.parametrize(
    ("temperatures", "density", "transport", "heat"),
    [(range(-50, 61, 10), 0.002, 0.02, 0.02), ((70, 80, 90, 99), 0.015, 0.07, 0.09)],
)
def test_moist_air(temperatures, density, transport, heat):
    for celsius, pressure, humidity in itertools.product(temperatures, (60e3, 101325, 110e3), (0.01, 0.5, 1.0)):
        kelvin = celsius + 273.15
        vapour = humidity * water.saturation_pressure(kelvin)
        if vapour < 0.93 * pressure:
            state = ("T", kelvin, "P", pressure, *(("psi_w", vapour / pressure) if celsius < 0 else ("R", humidity)))
            assert air.density(kelvin, vapour, pressure) == pytest.approx(1 / HAPropsSI("Vha", *state), rel=density)
            assert air.viscosity(kelvin, vapour, pressure) == pytest.approx(HAPropsSI("M", *state), rel=transport)
            assert air.conductivity(kelvin, vapour, pressure) == pytest.approx(HAPropsSI("K", *state), rel=transport)
            assert air.specific_heat(vapour, pressure) == pytest.approx(HAPropsSI("cp_ha", *state), rel=heat)


@pytest.mark.parametrize(("diameter", "measured"), [(0.2e-3, 0.72), (0.5e-3, 2.06), (1e-3, 4.03), (2e-3, 6.49)])
def test_drops_fall_as_gunn_and_kinzer_measured(diameter, measured):
    assert droplets.terminal_speed(diameter, 1.2, 1.81e-5) == pytest.approx(measured, rel=0.06)


def test_small_drops_follow_stokes():
    assert droplets.terminal_speed(1e-6, 1.2, 1.81e-5) == pytest.approx(997 * 9.81 * 1e-12 / (18 * 1.81e-5), rel=0.01)


@pytest.mark.parametrize(
    ("diameter", "start", "surrounding", "humidity"),
    [(1e-3, 303.15, 303.15, 0.5), (0.5e-3, 293.15, 333.15, 0.2), (3e-3, 310.15, 298.15, 0.6)],
)
def test_a_drop_agrees_with_its_differential_equations(diameter, start, surrounding, humidity):
    from scipy.integrate import solve_ivp

    vapour = humidity * water.saturation_pressure(surrounding)
    state = (surrounding, vapour, 101325.0)
    rho, mu, k, diffusivity = (
        air.density(*state),
        air.viscosity(*state),
        air.conductivity(*state),
        air.measured_diffusivity(surrounding, 101325.0),
    )

    def rates(_, y):
        _, speed, share, temperature = y
        d = diameter * share ** (1 / 3)
        reynolds, mass = rho * speed * d / mu + 1e-9, 997 * np.pi * d**3 / 6
        drag = 3 * np.pi * mu * d * speed * (1 + 0.15 * reynolds**0.687)  # Schiller and Naumann
        heat = np.pi * d * k * (2 + 0.6 * reynolds**0.5 * 0.71 ** (1 / 3)) * (surrounding - temperature)
        heat += np.pi * d**2 * 0.96 * 5.67e-8 * (surrounding**4 - temperature**4)
        loss = np.pi * d * diffusivity * (2 + 0.6 * reynolds**0.5 * (mu / rho / diffusivity) ** (1 / 3))
        loss *= (water.saturation_pressure(temperature) - vapour) / (461.5 * surrounding)
        return speed, 9.81 - drag / mass, -loss / mass * share, (heat - 2.43e6 * loss) / (4180 * mass)

    def landed(_, y):
        return y[0] - 3.0

    landed.terminal = True
    *_, share, temperature = solve_ivp(rates, (0, 60), [0, 0, 1, start], events=landed, rtol=1e-8).y[:, -1]
    landing = droplets.flight(diameter, 3.0, start, *state)
    assert landing.evaporated == pytest.approx(1 - share, rel=0.12)
    assert landing.temperature - start == pytest.approx(temperature - start, rel=0.12)


def test_the_lewis_number_is_that_of_the_handbooks():
    film = Film(298.15, 298.15, 1500.0, 0.0, 101325.0, 1.0)
    assert air.measured_diffusivity(298.15, 101325.0) == pytest.approx(2.55e-5, rel=0.03)
    assert film.lewis == pytest.approx(0.865, rel=0.03)


def test_pipe_friction_agrees_with_colebrook():
    speed, diameter, friction = 1.5, 0.15, 0.02
    for _ in range(30):
        friction = (2 * np.log10(1e-5 / diameter / 3.7 + 2.51 / (speed * diameter / 0.83e-6 * friction**0.5))) ** -2
    expected = friction * 100 / diameter * 996 * speed**2 / 2
    assert pipes.pressure_drop(speed * np.pi / 4 * diameter**2, 100, diameter) == pytest.approx(expected, rel=0.015)
