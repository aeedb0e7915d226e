"""The bare water surface, with no state."""

from evapfmu import units
from evapfmu.correlations import Correlation, Film
from evapfmu.equations.component import Component
from evapfmu.parts.air_state import air_inputs
from evapfmu.parts.surface import Exchange, exchange_outputs, watch_range, with_option_parameters
from evapfmu.physics import water
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.variables import AREA_LIMITS, WATER_LIMITS, Section, celsius, declare


class Surface(Section):
    water_temperature = declare(celsius(28), units.TEMPERATURE, "Temperature of the water surface", WATER_LIMITS)
    area = declare(312.5, units.SQUARE_METRE, "Area of the whole water surface", AREA_LIMITS)


def surface(correlation: Correlation, humidity: str = "relative_humidity") -> Component:
    component = Component("surface", f"Steady evaporation from open water, by the model '{correlation.name}'.")
    temperature = component.input(Surface.fields["water_temperature"])
    area = component.parameter(Surface.fields["area"])
    film = Film(temperature, *air_inputs(component, humidity), area)
    correlation = with_option_parameters(component, correlation)
    transfer = correlation.transfer(film)

    exchange = Exchange.across(area, film, transfer)
    exchange_outputs(component, exchange, exchange.evaporation * film.latent_heat)
    component.output("evaporation_flux", units.MASS_FLUX, "Evaporation per m2", transfer.flux)
    component.output("convective_coefficient", units.HEAT_TRANSFER, "Of heat transfer", transfer.heat_coefficient)
    component.output("regime", units.ONE, "0 natural, 1 mixed, 2 forced flow", film.regime)
    component.output("in_range", units.ONE, "1 where the model's data cover the state", correlation.in_range(film))
    watch_range(component, correlation, film)
    component.warn(temperature < ZERO_CELSIUS, "Water below 0 degC is treated as supercooled liquid, not as ice.")
    component.warn(water.saturation_pressure(temperature) > film.pressure, "The water boils, which is not included.")
    return component.finish()
