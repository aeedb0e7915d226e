"""Water and moist air for hand calculations, in SI units. Enthalpies count from liquid water and dry air at 0 °C."""

import numpy as np

ZERO = 273.15
GRAVITY = 9.81
STEFAN_BOLTZMANN = 5.67037e-8
AIR_CONSTANT = 8314.4626 / 28.965
STEAM_CONSTANT = 8314.4626 / 18.0153
AIR_SPECIFIC_HEAT = 1006.0

# Saturated water by IAPWS-95: °C, Pa, the liquid's kg/m³, and J/kg of the liquid and of the vapour.
TABLE = np.array(
    [
        (0.01, 611.65, 999.79, 1, 2500915),
        (10, 1228.20, 999.65, 42021, 2519208),
        (20, 2339.32, 998.16, 83914, 2537433),
        (30, 4246.97, 995.61, 125734, 2555545),
        (40, 7384.94, 992.18, 167533, 2573510),
        (50, 12351.95, 988.00, 209342, 2591289),
        (60, 19946.43, 983.16, 251180, 2608835),
        (70, 31200.93, 977.73, 293065, 2626096),
        (80, 47414.47, 971.77, 335012, 2643016),
        (90, 70181.77, 965.30, 377039, 2659530),
        (100, 101418.0, 958.35, 419166, 2675570),
        (110, 143378.7, 950.95, 461415, 2691061),
    ]
)
KELVIN, PRESSURE, DENSITY, LIQUID, VAPOUR = ZERO + TABLE[:, 0], *TABLE[:, 1:].T


def _between(known, wanted, at):
    """The polynomial through the five nearest rows."""
    rows = np.argsort(abs(known - at))[:5]
    return float(np.polyfit(known[rows] - at, wanted[rows], 4)[-1])


def saturation_pressure(temperature):
    return float(np.exp(_between(KELVIN, np.log(PRESSURE), temperature)))


def boiling_point(pressure):
    return _between(np.log(PRESSURE), KELVIN, np.log(pressure))


def liquid_density(temperature):
    return _between(KELVIN, DENSITY, temperature)


def liquid_enthalpy(temperature):
    return _between(KELVIN, LIQUID, temperature)


def liquid_temperature(enthalpy):
    return _between(LIQUID, KELVIN, enthalpy)


def steam_enthalpy(temperature):
    return _between(KELVIN, VAPOUR, temperature)


def latent_heat(temperature):
    return steam_enthalpy(temperature) - liquid_enthalpy(temperature)


def humidity_ratio(vapour_pressure, pressure):
    return AIR_CONSTANT / STEAM_CONSTANT * vapour_pressure / (pressure - vapour_pressure)


def partial_pressure(moisture, pressure):
    """Of the vapour in air with this humidity ratio."""
    return pressure * moisture * STEAM_CONSTANT / (moisture * STEAM_CONSTANT + AIR_CONSTANT)


def dry_air_density(temperature, vapour_pressure, pressure):
    return (pressure - vapour_pressure) / (AIR_CONSTANT * temperature)


def moist_air_enthalpy(temperature, moisture):
    """Per kg of dry air."""
    return AIR_SPECIFIC_HEAT * (temperature - ZERO) + moisture * steam_enthalpy(temperature)


def radiation(emissivity, temperature, surroundings):
    return emissivity * STEFAN_BOLTZMANN * (temperature**4 - surroundings**4)
