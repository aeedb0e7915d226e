"""The bare water surface, and the air ports that every component with one shares."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evapfmu import units
from evapfmu.correlations import Correlation, Film, Transfer
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, suggestion
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import STANDARD_PRESSURE, ZERO_CELSIUS
from evapfmu.variables import (
    AIR_LIMITS,
    AREA_LIMITS,
    HUMIDITY_LIMITS,
    PRESSURE_LIMITS,
    SPEED_LIMITS,
    WATER_LIMITS,
    Section,
    Variable,
    celsius,
    declare,
)

HUMIDITY_FORMS = ("relative_humidity", "humidity_ratio", "mass_fraction")
CHOSEN_MODEL = Variable(0.0, units.ONE, "Which of the models applies, from 0", 0.0, name="chosen", key="chosen")


class AirPorts(Section):
    air_temperature = declare(celsius(30), units.TEMPERATURE, "Air temperature", AIR_LIMITS)
    relative_humidity = declare(0.55, units.HUMIDITY, "Relative humidity, over liquid water", HUMIDITY_LIMITS)
    humidity_ratio = declare(0.0147, units.KG_PER_KG, "Vapour per kg of dry air", (0.0, 10.0))
    mass_fraction = declare(0.0145, units.KG_PER_KG, "Vapour per kg of moist air", (0.0, 0.99))
    air_speed = declare(0.1, units.SPEED, "Air speed 0.3 m above the water", SPEED_LIMITS)
    pressure = declare(STANDARD_PRESSURE, units.PASCAL, "Total air pressure", PRESSURE_LIMITS)


class Surface(Section):
    water_temperature = declare(celsius(28), units.TEMPERATURE, "Temperature of the water surface", WATER_LIMITS)
    area = declare(312.5, units.SQUARE_METRE, "Area of the whole water surface", AREA_LIMITS)


class Air(NamedTuple):
    """The air above a surface, in the order that `Film` takes it."""

    temperature: Value
    vapour_pressure: Value
    speed: Value
    pressure: Value


@dataclass(frozen=True)
class Exchange:
    """What passes from water to air."""

    evaporation: Value
    vapour_enthalpy: Value
    convection: Value

    @property
    def energy(self) -> Value:
        return self.vapour_enthalpy + self.convection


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


def air_inputs(component: Component, humidity: str) -> Air:
    temperature, speed, pressure = (
        component.input(AirPorts.fields[name]) for name in ("air_temperature", "air_speed", "pressure")
    )
    return Air(
        temperature, humidity_input(component, humidity, temperature, pressure), np.maximum(speed, 0.0), pressure
    )


def with_option_parameters(component: Component, correlation: Correlation) -> Correlation:
    """The model with a parameter for each option, which its flux and its range then both follow."""
    options = {name: component.parameter(correlation.option_variable(name)) for name in correlation.options}
    return replace(correlation, options=options)


def watch_range(component: Component, correlation: Correlation, film: Film, lead: str = "", when: Value = 1) -> None:
    for limits in correlation.ranges:
        component.warn(when * limits.excludes(film), lead + correlation.range_warning(limits))


def one_of(component: Component, models: Sequence[Correlation], film: Film) -> tuple[Transfer, Value]:
    """The transfer by the model that `CHOSEN_MODEL` picks, and whether that is in range. Only its range is watched.

    Runs that differ in the model alone can so share their equations, which are slow to make ready if they are many.
    """
    results: list[Value] = []
    for number, model in enumerate(with_option_parameters(component, model) for model in models):
        is_chosen = component.parameter(CHOSEN_MODEL) == number if len(models) > 1 else 1
        own = [*model.transfer(film), model.in_range(film)]
        results = [np.where(is_chosen, *pair) for pair in zip(own, results, strict=True)] if number else own
        watch_range(component, model, film, when=is_chosen)
    return Transfer(*results[:-1]), results[-1]


def exchange_outputs(component: Component, exchange: Exchange, latent: Value) -> None:
    """The outputs that a room model needs. It takes the vapour's enthalpy or its latent heat, never both."""
    component.output("evaporation_rate", units.MASS_FLOW, "Vapour from water to air", exchange.evaporation)
    component.output("latent_heat_flow", units.WATT, "Latent heat of that vapour", latent)
    component.output("convective_heat_flow", units.WATT, "Sensible heat from water to air", exchange.convection)
    component.output(
        "vapour_enthalpy_flow",
        units.WATT,
        "Enthalpy of that vapour above liquid at 0 degC; it includes the latent heat",
        exchange.vapour_enthalpy,
    )


def surface(correlation: Correlation, humidity: str = "relative_humidity") -> Component:
    component = Component("surface", f"Steady evaporation from open water, by the model '{correlation.name}'.")
    temperature = component.input(Surface.fields["water_temperature"])
    area = component.parameter(Surface.fields["area"])
    film = Film(temperature, *air_inputs(component, humidity), area)
    correlation = with_option_parameters(component, correlation)
    transfer = correlation.transfer(film)

    rate = transfer.flux * area
    convection = transfer.heat_coefficient * film.temperature_difference * area
    exchange_outputs(
        component, Exchange(rate, rate * water.vapour_enthalpy(temperature), convection), rate * film.latent_heat
    )
    component.output("evaporation_flux", units.MASS_FLUX, "Evaporation per m2", transfer.flux)
    component.output("convective_coefficient", units.HEAT_TRANSFER, "Of heat transfer", transfer.heat_coefficient)
    component.output("regime", units.ONE, "0 natural, 1 mixed, 2 forced flow", film.regime)
    component.output("in_range", units.ONE, "1 where the model's data cover the state", correlation.in_range(film))
    watch_range(component, correlation, film)
    component.warn(temperature < ZERO_CELSIUS, "Water below 0 degC is treated as supercooled liquid, not as ice.")
    component.warn(water.saturation_pressure(temperature) > film.pressure, "The water boils, which is not included.")
    return component.finish()
