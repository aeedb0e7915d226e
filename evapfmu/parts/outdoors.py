"""The weather, as inputs."""

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, suggestion
from evapfmu.parts.air_state import AirPorts, AirState, humidity_input
from evapfmu.physics import Value
from evapfmu.physics.wind import USUAL_HEIGHT, speed_at
from evapfmu.variables import AIR_LIMITS, ASSUMED, SPEED_LIMITS, Section, celsius, declare

SUN = (0.0, 2000.0)


class WeatherPorts(Section):
    """Inputs that a scenario's weather drives."""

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


def weather_input(component: Component, name: str) -> Value:
    """An input that a scenario's weather drives.

    Args:
        component: The one that gets the input.
        name: "outdoor_temperature" or "sky_temperature" in K, "wind_speed" in m/s at 10 m, "rain" in kg/(m² s), or
            "sun_roof", "sun_north", "sun_east", "sun_south" or "sun_west" in W/m².
    """
    if name not in WeatherPorts.fields:
        raise InputError(f"The weather has no '{name}'.{suggestion(name, WeatherPorts.fields)}")
    return component.input(WeatherPorts.fields[name])


def outdoor_air(component: Component, humidity: str = "relative_humidity") -> AirState:
    """The outdoor air without wind, from the inputs `outdoor_temperature`, `pressure` and `outdoor_{humidity}`."""
    temperature = weather_input(component, "outdoor_temperature")
    pressure = component.input(AirPorts.fields["pressure"])
    return AirState(temperature, humidity_input(component, humidity, temperature, pressure, "outdoor_"), 0.0, pressure)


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
