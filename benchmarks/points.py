"""Steady evaporation on many points. Each function does its set-up, and returns the call to time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from evapfmu import Film, evaporation
from evapfmu.correlations import CATALOGUE
from evapfmu.measurements.scoring import score
from evapfmu.physics import water

AREA, PRESSURE = 312.5, 101325.0


def _conditions() -> list[Any]:
    """Water and air temperature, humidity and air speed."""
    random = np.random.default_rng(0)
    return [random.uniform(*span, 1_000_000) for span in ((280, 330), (270, 310), (0.1, 0.9), (0, 5))]


def million_points() -> Callable[[], Any]:
    """The public function, with its checks of the arguments."""
    conditions = _conditions()
    return lambda: evaporation(*conditions, AREA, PRESSURE).flux


def million_points_in_numpy() -> Callable[[], Any]:
    """The same formula on the whole arrays at once, with no checks."""
    below, above, humidity, speed = _conditions()
    auto = CATALOGUE["auto"]
    return lambda: auto.flux(Film(below, above, humidity * water.saturation_pressure(above), speed, PRESSURE, AREA))


def score_catalogue() -> Callable[[], Any]:
    """Every model on the 699 rows, overall and by source, from reading the tables on."""
    return lambda: score("all").summary
