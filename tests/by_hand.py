"""What an engineer has on the desk to check a pool: a steam table, textbook formulas and one described basin.

None of it comes from evapfmu. Temperatures are in kelvin, and enthalpies count from the liquid and dry air at 0 °C.
"""

import math
from types import SimpleNamespace

import numpy as np
import pytest

ICE_POINT = 273.15
STEFAN_BOLTZMANN = 5.670e-8
WATER_EMISSIVITY = 0.96
WATER_ABSORPTANCE = 0.85
AIR_CONSTANT, VAPOUR_CONSTANT = 287.05, 461.52
AIR_SPECIFIC_HEAT, VAPOUR_SPECIFIC_HEAT = 1006, 1880
HALF_HOUR = 1800
"""s in which a controller closes a small gap."""

# IAPWS-95 at saturation: °C, Pa, kg/m³ of the liquid, and kJ/kg of the liquid and of the vapour.
STEAM_TABLE = np.array(
    [
        (0.01, 611.65, 999.79, 0.001, 2500.9),
        (5, 872.58, 999.92, 21.020, 2510.1),
        (10, 1228.20, 999.65, 42.021, 2519.2),
        (15, 1705.79, 999.06, 62.981, 2528.3),
        (20, 2339.32, 998.16, 83.914, 2537.4),
        (25, 3169.93, 997.00, 104.829, 2546.5),
        (30, 4246.97, 995.61, 125.734, 2555.5),
        (35, 5629.02, 993.99, 146.634, 2564.5),
        (40, 7384.94, 992.18, 167.533, 2573.5),
        (45, 9595.00, 990.17, 188.435, 2582.4),
        (50, 12351.95, 988.00, 209.342, 2591.3),
        (60, 19946.4, 983.16, 251.18, 2608.8),
        (70, 31200.9, 977.73, 293.07, 2626.1),
        (80, 47414.5, 971.77, 335.01, 2643.0),
        (90, 70181.8, 965.30, 377.04, 2659.5),
        (100, 101418.0, 958.35, 419.17, 2675.6),
    ]
)


def celsius(degrees):
    return ICE_POINT + degrees


def _look_up(column, temperature):
    """By a cubic through the four nearest rows."""
    offsets = celsius(STEAM_TABLE[:, 0]) - temperature
    nearest = np.argsort(abs(offsets))[:4]
    return float(np.polyfit(offsets[nearest], column[nearest], 3)[-1])


def saturation_pressure(temperature):
    return math.exp(_look_up(np.log(STEAM_TABLE[:, 1]), temperature))


def liquid_density(temperature):
    return _look_up(STEAM_TABLE[:, 2], temperature)


def liquid_enthalpy(temperature):
    return 1000 * _look_up(STEAM_TABLE[:, 3], temperature)


def vapour_enthalpy(temperature):
    return 1000 * _look_up(STEAM_TABLE[:, 4], temperature)


def latent_heat(temperature):
    return vapour_enthalpy(temperature) - liquid_enthalpy(temperature)


def moist_air(temperature, relative_humidity, pressure):
    """The humidity ratio, and the enthalpy and density, both for the dry air in it."""
    vapour_pressure = relative_humidity * saturation_pressure(temperature)
    moisture = 0.62197 * vapour_pressure / (pressure - vapour_pressure)
    return SimpleNamespace(
        vapour_pressure=vapour_pressure,
        moisture=moisture,
        enthalpy=AIR_SPECIFIC_HEAT * (temperature - ICE_POINT) + moisture * vapour_enthalpy(temperature),
        density=(pressure - vapour_pressure) / (AIR_CONSTANT * temperature),
    )


def long_wave(water, surroundings):
    """W/m² from water to black surroundings."""
    return WATER_EMISSIVITY * STEFAN_BOLTZMANN * (water**4 - surroundings**4)


def eased(share):
    """The S-curve by which plant comes on across a band: a cubic that is level at 0 and at 1."""
    return 3 * share**2 - 2 * share**3


class Slab:
    """Two slices of concrete (ISO 10456), each with its temperature at its middle, between two resistances."""

    def __init__(self, name, area, inside, widths, outside):
        conductivity, density, specific_heat = 1.65, 2200, 1000
        first, second = (width / conductivity for width in widths)
        self.names = f"{name}_energy_1", f"{name}_energy_2"
        self.capacities = [area * width * density * specific_heat for width in widths]
        self.resistances = np.array([inside + first / 2, first / 2 + second / 2, second / 2 + outside]) / area

    def states(self, *slices):
        return {n: c * (t - ICE_POINT) for n, c, t in zip(self.names, self.capacities, slices, strict=True)}

    def flows(self, inside, slices, outside):
        """W into the first slice, from it to the second, and out of that."""
        return -np.diff([inside, *slices, outside]) / self.resistances

    def steady_states(self, inside, outside):
        flow = (inside - outside) / self.resistances.sum()
        return self.states(inside - flow * self.resistances[0], outside + flow * self.resistances[2])


def near(expected, rel=1e-3):
    return pytest.approx(expected, rel=rel, abs=1e-12)


def sum_of(*terms, rel=1e-3):
    """Their sum, to a share of the largest, but never so loosely that a tenth of the smallest could hide."""
    sizes = [abs(term) for term in terms if term]
    return pytest.approx(sum(terms), abs=min(rel * max(sizes), 0.1 * min(sizes)))


def says(messages, words):
    return any(words in message for message in messages)


# By FMU name. No two values are alike and none is 0 or 1, so that no term hides behind another.
POOL = SimpleNamespace(
    area=230.0,
    depth=1.6,
    water_set_point=celsius(28),
    water_start_offset=-1.7,
    evaporation_factor=1.15,
    cover_leakage=0.14,
    cover_conductance=7.5,
    cover_solar_share=0.35,
    bathers_stay=2700.0,
    bathers_surface=2.2,
    bathers_stirring=0.41,
    bathers_wet_deck=1.7,
    gutter_area=9.5,
    treatment_fresh_water_per_visit=0.034,
    treatment_backwash_per_week=21.0,
    treatment_fresh_temperature=celsius(13),
    treatment_heat_recovery=0.55,
    treatment_most_make_up=3.1,
    pump_flow=0.028,
    pump_pipe_length=140.0,
    pump_pipe_diameter=0.13,
    pump_filter_pressure_drop=65e3,
    pump_efficiency=0.62,
    walls_area=340.0,
    walls_thickness=0.24,
    walls_lining=0.035,
    walls_insulation=1.4,
    walls_outside_temperature=celsius(11),
    heater_power=260e3,
    heater_conductance=9e3,
    heater_supply_temperature=celsius(65),
    bathers=17.0,
    covered=0.3,
)
ROOM = SimpleNamespace(
    air_temperature=celsius(30.5),
    relative_humidity=0.52,
    air_speed=0.16,
    pressure=97e3,
    radiant_offset=-5.5,
    solar_irradiance=65.0,
)
"""What a host gives to a basin."""


def water_at(probe, values, temperature, level=1.0, prefix=""):
    """The states of a basin's water, with a share of its full mass.

    They are the start values for that temperature, because a heater answers to the last digit of a steam table.
    """
    offset = {f"{prefix}water_start_offset": temperature - values[f"{prefix}water_set_point"]}
    start = probe(**values | offset).states
    return {prefix + name: level * start[prefix + name] for name in ("water_mass", "water_energy")}
