"""One condition, and the states around it in which one input differs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from evapfmu.correlations import Correlation, Evaporation, Film, Model, evaporation
from evapfmu.correlations.arguments import LIMITS, checked
from evapfmu.correlations.heights import in_film_at
from evapfmu.errors import InputError
from evapfmu.physics import Value, water


@dataclass(frozen=True)
class Condition:
    """A film whose speed is as the user gave it, with that speed's height if it is known."""

    film: Film
    speed_height: float | None = None

    def taken_by(self, model: Correlation) -> tuple[Correlation, Film]:
        return in_film_at(self.speed_height, model, self.film)

    def flux(self, model: Correlation) -> Value:
        model, film = self.taken_by(model)
        return model.flux(film)

    def in_range(self, model: Correlation) -> Value:
        model, film = self.taken_by(model)
        return model.in_range(film)

    def varied(self, name: str, values: Value) -> "Condition":
        """With one input changed. The air keeps its vapour pressure, unless the humidity is that input."""
        if name == "relative_humidity":
            name, values = "vapour_pressure", values * water.saturation_pressure(self.film.air_temperature)
        return replace(self, film=replace(self.film, **{name: values}))


def one_condition(model: Model, conditions: dict[str, Any]) -> tuple[Evaporation, Condition]:
    if arrays := [name for name, value in conditions.items() if np.ndim(value)]:
        raise InputError(f"This takes one condition, and {arrays[0]} is an array.")
    given = {name: value for name, value in conditions.items() if value is not None and name in LIMITS}
    numbers = {name: float(checked(name, value)) for name, value in given.items()}
    result = evaporation(**conditions | numbers, model=model)
    film = replace(result.film, air_speed=np.float64(numbers.get("air_speed", 0.0)))
    return result, Condition(film, numbers.get("speed_height"))


def possible(film: Film) -> Value:
    """Neither boiling nor fog."""
    below_boiling = water.saturation_pressure(film.water_temperature) <= film.pressure
    return below_boiling & (film.relative_humidity <= 1 + 1e-9) & (film.vapour_pressure < film.pressure)
