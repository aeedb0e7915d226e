"""A strip of water cut into quasi-steady segments, between any air side and any water side."""

import numpy as np

from evapfmu import units
from evapfmu.correlations import Correlation, Film, Transfer
from evapfmu.equations.component import Component
from evapfmu.parts.open_water import OtherGains, Water, other_gains
from evapfmu.parts.surface import Exchange, exchange_outputs, with_option_parameters
from evapfmu.physics import Value, air, water
from evapfmu.physics.constants import VAPOUR_GAS_CONSTANT, ZERO_CELSIUS
from evapfmu.systems.channel import keys
from evapfmu.systems.channel.equations.air_sides import AIR_SIDES, GivenAir
from evapfmu.systems.channel.equations.frame import Frame
from evapfmu.systems.channel.equations.water_sides import GivenWater, water_side

FLASHING = 4.2e6
"""W/(m² K) of superheat that turn to steam. It holds boiling water within 0.03 K."""


def _transfer(frame: Frame, correlation: Correlation, film: Film) -> Transfer:
    options = correlation.options

    def evaluate(*arguments: Value) -> Transfer:
        return correlation.transfer(Film(*arguments[:6]), **dict(zip(options, arguments[6:], strict=True)))

    state = (
        film.water_temperature,
        film.air_temperature,
        film.vapour_pressure,
        film.air_speed,
        film.pressure,
        film.area,
    )
    return Transfer(*frame.segments.evaluate(evaluate, (*state, *options.values()), 3, frame.shape.traced))


def _other_gains(frame: Frame, film: Film, incoming_air: Value) -> OtherGains:
    fields, is_given = Water.fields, "water.radiant_temperature" in frame.shape.optional
    radiant = frame.given(fields["radiant_temperature"]) if is_given else incoming_air
    supplied = frame.given(fields["heating"]) / frame.area + frame.given(fields["sun"])
    return other_gains(frame.component.parameters_of(Water), film.water_temperature, supplied, radiant)


def _outputs(
    frame: Frame, correlation: Correlation, film: Film, above: GivenAir, below: GivenWater, exchange: Exchange
) -> None:
    component, segments = frame.component, frame.segments
    whole = Exchange(
        *(segments.sum(flow) for flow in (exchange.evaporation, exchange.vapour_enthalpy, exchange.convection))
    )
    exchange_outputs(component, whole, segments.sum(exchange.evaporation * film.latent_heat))
    humidity = above.outlet.vapour_pressure / water.saturation_pressure(above.outlet.temperature)
    water_outlet = segments.is_first if frame.shape.against else segments.is_last
    for name, unit, description, value in (
        (
            "air_outlet_temperature",
            units.TEMPERATURE,
            "Of the air at the far end",
            segments.is_last * above.outlet.temperature,
        ),
        (
            "air_outlet_relative_humidity",
            units.HUMIDITY,
            "Of the air at the far end",
            segments.is_last * np.minimum(humidity, 1.0),
        ),
        (
            "water_outlet_temperature",
            units.TEMPERATURE,
            "Of the water at its far end",
            water_outlet * below.outlet_temperature,
        ),
    ):
        component.output(name, unit, description, segments.sum(value))
    in_range = correlation.in_range(film)
    for name, unit, description, value in (
        ("water_mean_temperature", units.TEMPERATURE, "Along the surface", film.water_temperature),
        ("water_left", units.ONE, "Share of the depth, or else of the flow, that is left", below.level),
        ("natural_share", units.ONE, "Share of the surface in natural flow", 1.0 * (film.regime < 1)),
        ("forced_share", units.ONE, "Share of the surface in forced flow", 1.0 * (film.regime > 1)),
        ("in_range", units.ONE, "Share of the surface where the model's data cover the state", in_range),
    ):
        component.output(name, unit, description, segments.mean(value))

    segments.output("local_flux", units.MASS_FLUX, "Evaporation per m2", exchange.evaporation / frame.segment_area)
    segments.output("local_water_temperature", units.TEMPERATURE, "Water temperature", film.water_temperature)
    segments.output("local_air_temperature", units.TEMPERATURE, "Air temperature", film.air_temperature)
    segments.output(
        "local_relative_humidity", units.HUMIDITY, "Relative humidity", np.minimum(film.relative_humidity, 1.0)
    )
    segments.output("local_fog", units.KG_PER_KG, "Fog per kg of dry air", above.fog)
    segments.output("local_regime", units.ONE, "0 natural, 1 mixed, 2 forced flow", film.regime)
    segments.output("local_in_range", units.ONE, "1 where the model's data cover the state", in_range)
    for limits in correlation.ranges:
        frame.warn(limits.excludes(film), correlation.range_warning(limits))
    frame.warn(exchange.evaporation < -1e-10 * frame.segment_area, "Vapour condenses on the water.")
    if below.solved:
        frame.warn(below.wet < 0.9, "The water runs dry.")
    else:
        frame.warn(
            film.water_temperature < ZERO_CELSIUS, "Water below 0 degC is treated as supercooled liquid, not as ice."
        )


def channel(correlation: Correlation, shape: keys.Shape) -> Component:
    component = Component("channel", f"Water and air that change along a surface. Evaporation by '{correlation.name}'.")
    frame = Frame(component, shape)
    above = AIR_SIDES[shape.air](frame)
    below = water_side(frame, above.local.pressure)
    # The correlation sees the area of the whole surface, so that the answer does not depend on the mesh.
    film = Film(below.temperature, *above.local, frame.area)
    correlation = with_option_parameters(component, correlation)
    transfer = _transfer(frame, correlation, film)

    area = frame.segment_area * below.wet * component.strength
    exchange = Exchange.across(area, film, transfer, below.boiling.steam(area * FLASHING) if below.solved else 0.0)
    gain, stiffness = _other_gains(frame, film, above.incoming.temperature) if below.solved else (0.0, 0.0)

    mass_conductance = transfer.mass_coefficient * air.dry_density(*film.in_bulk)
    air_units = above.transfer_units(
        area * np.maximum(mass_conductance, transfer.heat_coefficient / air.DRY_SPECIFIC_HEAT)
    )
    slope = water.saturation_slope(film.water_temperature, film.surface_vapour_pressure)
    evaporative = transfer.mass_coefficient * film.latent_heat * slope / (VAPOUR_GAS_CONSTANT * film.water_temperature)
    water_units = below.transfer_units(area * (transfer.heat_coefficient + evaporative + stiffness))
    if not shape.against:  # streams that run together close their gap at the sum of their rates
        air_units = water_units = air_units + water_units
    above.close(exchange, air_units)
    below.close(exchange, area * gain, water_units)

    # The boundary lies around the sides that are solved.
    sign = int(above.solved) - int(below.solved)
    frame.mass_total("evaporated_mass", "All evaporation", frame.segments.sum(exchange.evaporation), sign)
    frame.heat_total(
        "exchanged_heat",
        "Vapour enthalpy and sensible heat from water to air",
        frame.segments.sum(exchange.energy),
        sign,
    )
    if below.solved:
        frame.heat_total(
            "gained_heat", "Heating and sun, less wall loss and radiation", frame.segments.sum(area * gain), +1
        )
    _outputs(frame, correlation, film, above, below, exchange)
    return component.finish()
