"""What passes a water surface, and the range of the model that says so."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evapfmu import units
from evapfmu.correlations import Correlation, Film, Transfer
from evapfmu.equations.component import Component
from evapfmu.physics import Value, water
from evapfmu.variables import (
    Variable,
    within,
)

CHOSEN_MODEL = Variable(0.0, units.ONE, "Which of the models applies, from 0", 0.0, name="chosen", key="chosen")


@dataclass(frozen=True)
class Exchange:
    """What passes from water to air."""

    evaporation: Value
    """kg/s."""
    vapour_enthalpy: Value
    """W in that vapour, above liquid at 0 °C."""
    convection: Value
    """W of sensible heat."""

    @classmethod
    def across(cls, area: Value, film: Film, transfer: Transfer, steam: Value = 0.0) -> "Exchange":
        """For m² of a surface, with kg/s of steam on top."""
        evaporation = area * transfer.flux + steam
        convection = area * transfer.heat_coefficient * film.temperature_difference
        return cls(evaporation, evaporation * water.vapour_enthalpy(film.water_temperature), convection)

    @property
    def energy(self) -> Value:
        """W in all."""
        return self.vapour_enthalpy + self.convection


def with_option_parameters(component: Component, correlation: Correlation, scope: str = "") -> Correlation:
    """The model with a parameter for each option, which its flux and its range then both follow."""
    options = {
        name: component.parameter(within(scope, correlation.option_variable(name))) for name in correlation.options
    }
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
