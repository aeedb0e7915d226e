"""An evaporation model that is simple enough for a hand calculation, and still reads all that a model is given."""

import pytest
from steam_tables import saturation_pressure

FILM = 6.3
"""W/(m² K)"""


def permeance(speed, pressure, area):
    """kg/(m² s Pa)"""
    return 4e-8 * (1 + 0.6 * speed) * (1e5 / pressure) * area**-0.1


def dalton(film, vapour=1.0, heat=1.0):
    """The options scale the two transfers."""
    return vapour * permeance(film.air_speed, film.pressure, film.area) * film.pressure_difference, heat * FILM


def flux(water_temperature, vapour_pressure, speed, pressure, area):
    return permeance(speed, pressure, area) * (saturation_pressure(water_temperature) - vapour_pressure)


def close(expected, rel=1.5e-3):
    """As near as the steam tables and the package's fits agree."""
    return pytest.approx(expected, rel=rel, abs=1e-12)


def exactly(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-12)


def kelvin(expected, within=0.03):
    return pytest.approx(expected, abs=within)


def warns(instant, words):
    return any(words in text for text in instant.warnings)
