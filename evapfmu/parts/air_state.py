"""The state of moist air, and the inputs through which a host gives it."""

from typing import NamedTuple

import numpy as np

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, suggestion
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import STANDARD_PRESSURE
from evapfmu.variables import AIR_LIMITS, HUMIDITY_LIMITS, PRESSURE_LIMITS, SPEED_LIMITS, Section, celsius, declare

HUMIDITY_FORMS = ("relative_humidity", "humidity_ratio", "mass_fraction")


class AirPorts(Section):
    air_temperature = declare(celsius(30), units.TEMPERATURE, "Air temperature", AIR_LIMITS)
    relative_humidity = declare(0.55, units.HUMIDITY, "Relative humidity, over liquid water", HUMIDITY_LIMITS)
    humidity_ratio = declare(0.0147, units.KG_PER_KG, "Vapour per kg of dry air", (0.0, 10.0))
    mass_fraction = declare(0.0145, units.KG_PER_KG, "Vapour per kg of moist air", (0.0, 0.99))
    air_speed = declare(0.1, units.SPEED, "Air speed 0.3 m above the water", SPEED_LIMITS)
    pressure = declare(STANDARD_PRESSURE, units.PASCAL, "Total air pressure", PRESSURE_LIMITS)


class AirState(NamedTuple):
    """The air above a surface, in the order that `Film` takes it."""

    temperature: Value
    """K."""
    vapour_pressure: Value
    """Pa."""
    speed: Value
    """m/s, 0.3 m above the water."""
    pressure: Value
    """Pa."""

    @classmethod
    def of(
        cls, temperature: Value, relative_humidity: Value, speed: Value = 0.1, pressure: Value = STANDARD_PRESSURE
    ) -> "AirState":
        """From K, a relative humidity from 0 to 1, m/s and Pa."""
        return cls(temperature, relative_humidity * water.saturation_pressure(temperature), speed, pressure)

    @property
    def moisture(self) -> Value:
        """kg of vapour per kg of dry air."""
        return air.humidity_ratio(self.vapour_pressure, self.pressure)

    @property
    def enthalpy(self) -> Value:
        """J per kg of dry air."""
        return air.enthalpy(self.temperature, self.moisture)

    @property
    def dry_density(self) -> Value:
        """kg of dry air per m³."""
        return air.dry_density(self.temperature, self.vapour_pressure, self.pressure)


def humidity_input(component: Component, form: str, temperature: Value, pressure: Value, prefix: str = "") -> Value:
    """Vapour pressure from an input in the form that suits the host."""
    if form not in HUMIDITY_FORMS:
        raise InputError(f"There is no humidity input '{form}'.{suggestion(form, HUMIDITY_FORMS)}")
    humidity = np.maximum(component.input(AirPorts.fields[form].prefixed(prefix)), 0.0)
    saturated = water.saturation_pressure(temperature)
    if form == "relative_humidity":
        vapour = humidity * saturated
        component.require(vapour < pressure, f"{prefix}{form} needs more vapour pressure than the total pressure.")
        return vapour
    vapour = air.vapour_pressure(humidity if form == "humidity_ratio" else humidity / (1 - humidity), pressure)
    # Hosts pass temperature and moisture one at a time, and may overshoot saturation on the way.
    component.warn(vapour > HUMIDITY_LIMITS[1] * saturated, f"{prefix}{form} is beyond saturation, and is cut to it.")
    return np.minimum(vapour, HUMIDITY_LIMITS[1] * saturated)


def air_inputs(component: Component, humidity: str = "relative_humidity") -> AirState:
    """Air that a host gives, through the inputs `air_temperature`, `air_speed`, `pressure` and one for its humidity.

    They start at 30 °C, 0.1 m/s, 101,325 Pa and 55 %.

    Args:
        component: The one that gets the inputs.
        humidity: "relative_humidity" from 0 to 1, or "humidity_ratio" or "mass_fraction" in kg/kg.
    """
    temperature, speed, pressure = (
        component.input(AirPorts.fields[name]) for name in ("air_temperature", "air_speed", "pressure")
    )
    return AirState(
        temperature, humidity_input(component, humidity, temperature, pressure), np.maximum(speed, 0.0), pressure
    )
