"""The kind `channel`."""

from evapfmu.inputs.weather_files import WeatherSource
from evapfmu.parts.open_water import Geometry, Water
from evapfmu.parts.outdoors import Wind
from evapfmu.scenarios.keys import Dated
from evapfmu.scenarios.kind import Headlines, Kind
from evapfmu.systems.channel.checks import channel_feed, channel_inputs
from evapfmu.systems.channel.export import channel_export
from evapfmu.systems.channel.keys import Air, Numerics
from evapfmu.systems.channel.page import channel_page, profiles_csv
from evapfmu.systems.channel.run import channel_problem, run_channel

LABELS = {
    "evaporation_kg_s": "Evaporation, kg/s",
    "air_outlet_temperature_C": "Air outlet, °C",
    "water_outlet_temperature_C": "Water outlet, °C",
}

CHANNEL = Kind(
    name="channel",
    summary="A strip of water and the air above it, marched in time and along the surface.",
    sections=(Dated, Geometry, Numerics, Air, Water, Wind, WeatherSource),
    essentials=("length", "width", "air.temperature", "air.relative_humidity", "air.speed", "water.temperature"),
    example={"air.height": 0.5, "water.flow": 5.0},
    inputs=channel_inputs,
    shape=lambda scenario: channel_problem(scenario).case.shape,
    feed=channel_feed,
    run=run_channel,
    headlines=Headlines(LABELS, ("evaporation_kg_s", "air_outlet_temperature_C")),
    page=channel_page,
    files={"profiles.csv": profiles_csv},
    components=("channel",),
    export=channel_export,
)
