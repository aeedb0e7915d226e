"""Properties of pure water at or near saturation, from 0 to 110 °C. Enthalpies are zero for the liquid at 0 °C."""

import numpy as np

from evapfmu.conversion import to_si
from evapfmu.physics import Value
from evapfmu.physics.constants import VAPOUR_GAS_CONSTANT, ZERO_CELSIUS
from evapfmu.physics.smooth import clamp
from evapfmu.units import TEMPERATURE

CRITICAL_TEMPERATURE = 647.096
CRITICAL_PRESSURE = 22.064e6
HEAT_OF_FUSION = 333.4e3
ICE_SPECIFIC_HEAT = 2100.0
NOMINAL_SPECIFIC_HEAT = 4186.0
MAINS_DENSITY = 1000.0
EMISSIVITY = 0.96
SOLAR_ABSORPTANCE = 0.85

# Least-squares fits to IAPWS-95 along the saturation line, as polynomials in °C.
SPECIFIC_HEAT = (4217.67, -2.699189, 6.324341e-2, -5.854406e-4, 2.204532e-6)
VAPOUR_ENTHALPY = (2500.9e3, 1861.85, -1.0989)


def polynomial(coefficients: tuple[float, ...], x: Value) -> Value:
    """c0 + c1 x + c2 x² + ..."""
    result: Value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        result = result * x + coefficient
    return result


def saturation_pressure(temperature: Value) -> Value:
    """Pa over liquid water, supercooled below 0 °C. Wagner and Pruss 1993 (IAPWS)."""
    temperature = clamp(to_si(temperature, TEMPERATURE), 150.0, 640.0)
    tau = 1 - temperature / CRITICAL_TEMPERATURE
    root, cube = np.sqrt(tau), tau * tau * tau
    series = tau * (-7.85951783 + 1.84408259 * root) + cube * (
        -11.7866497 + 22.6807411 * root - 15.9618719 * tau + 1.80122502 * cube * tau * root
    )
    return CRITICAL_PRESSURE * np.exp(CRITICAL_TEMPERATURE / temperature * series)


def saturation_slope(temperature: Value, pressure: Value) -> Value:
    """Pa/K along the saturation curve at a point on it, by Clausius and Clapeyron; within 2 %."""
    return pressure * latent_heat(temperature) / (VAPOUR_GAS_CONSTANT * temperature * temperature)


def saturation_temperature(pressure: Value) -> Value:
    """K: the boiling point at a total pressure, or the dew point at a vapour pressure."""
    pressure = np.maximum(pressure, 1e-3)
    logarithm = np.log(pressure / 611.2)
    temperature = ZERO_CELSIUS + 243.12 * logarithm / (17.62 - logarithm)  # Magnus's formula as a first guess
    for _ in range(5):
        excess = np.log(saturation_pressure(temperature) / pressure)
        temperature = 1 / (1 / temperature + excess * VAPOUR_GAS_CONSTANT / latent_heat(temperature))
    return temperature


def density(temperature: Value) -> Value:
    """kg/m³ of the liquid. Kell 1975."""
    t = to_si(temperature, TEMPERATURE) - ZERO_CELSIUS
    numerator = (999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12)
    return polynomial(numerator, t) / (1 + 16.879850e-3 * t)


def specific_heat(temperature: Value) -> Value:
    """J/(kg K) of the liquid."""
    return polynomial(SPECIFIC_HEAT, temperature - ZERO_CELSIUS)


def enthalpy(temperature: Value) -> Value:
    """J/kg of the liquid."""
    t = temperature - ZERO_CELSIUS
    return t * polynomial(tuple(c / (power + 1) for power, c in enumerate(SPECIFIC_HEAT)), t)


def vapour_enthalpy(temperature: Value) -> Value:
    """J/kg of saturated vapour, which also serves for the vapour in air."""
    return polynomial(VAPOUR_ENTHALPY, temperature - ZERO_CELSIUS)


def latent_heat(temperature: Value) -> Value:
    """J/kg to evaporate the liquid."""
    temperature = to_si(temperature, TEMPERATURE)
    return vapour_enthalpy(temperature) - enthalpy(temperature)


def temperature_at(specific_enthalpy: Value) -> Value:
    """K of water that holds this many J/kg. It stays at 0 °C while it freezes."""
    liquid = np.maximum(specific_enthalpy, 0.0)
    temperature = ZERO_CELSIUS + liquid / NOMINAL_SPECIFIC_HEAT
    for _ in range(2):
        temperature = temperature - (enthalpy(temperature) - liquid) / specific_heat(temperature)
    return temperature + np.minimum(specific_enthalpy + HEAT_OF_FUSION, 0.0) / ICE_SPECIFIC_HEAT
