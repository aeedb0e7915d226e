"""The weather, as inputs."""

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.surface import Air, AirPorts, humidity_input
from evapfmu.physics import Value
from evapfmu.physics.wind import USUAL_HEIGHT, speed_at
from evapfmu.variables import AIR_LIMITS, ASSUMED, SPEED_LIMITS, Section, celsius, declare

SUN = (0.0, 2000.0)


class WeatherPorts(Section):
    outdoor_temperature = declare(celsius(20), units.TEMPERATURE, "Outdoor air", (AIR_LIMITS[0], celsius(70)))
    wind_speed = declare(2.0, units.SPEED, "Wind at a weather station, 10 m up", SPEED_LIMITS)
    sky_temperature = declare(
        celsius(10), units.TEMPERATURE, "Of the black body that radiates as the sky does", (130.0, 350.0)
    )
    rain = declare(0.0, units.MASS_FLUX, "Rain and melted snow", (0.0, 0.2))
    sun_north = declare(0.0, units.HEAT_FLUX, "Sun on a wall that faces north", SUN)
    sun_east = declare(0.0, units.HEAT_FLUX, "Sun on a wall that faces east", SUN)
    sun_south = declare(0.0, units.HEAT_FLUX, "Sun on a wall that faces south", SUN)
    sun_west = declare(0.0, units.HEAT_FLUX, "Sun on a wall that faces west", SUN)
    sun_roof = declare(0.0, units.HEAT_FLUX, "Sun on a horizontal surface", SUN)


def outdoor_air(component: Component, humidity: str) -> Air:
    """The outdoor air, without its wind."""
    temperature = component.input(WeatherPorts.fields["outdoor_temperature"])
    pressure = component.input(AirPorts.fields["pressure"])
    return Air(temperature, humidity_input(component, humidity, temperature, pressure, "outdoor_"), 0.0, pressure)


class Wind(Section, table="site"):
    shelter = declare(
        0.6,
        units.ONE,
        "Wind at the pool over wind in the open: 1 exposed, 0.3 enclosed",
        (0.0, 2.0),
        ASSUMED,
        usual=(0.0, 1.5),
    )
    roughness = declare(
        0.03, units.METRE, "Roughness length of the ground", (1e-5, 0.1), "WMO: open grassland", usual=(5e-5, 0.1)
    )


def speed_over_water(wind: Value, site: Wind) -> Value:
    """m/s at 0.3 m from a station's wind at 10 m, by the logarithmic profile."""
    return speed_at(USUAL_HEIGHT, wind * site.shelter, 10.0, site.roughness)
