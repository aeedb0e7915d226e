"""What describes a channel: a strip of water with air above it. Position runs from where the air enters."""

from dataclasses import dataclass
from typing import Literal

from evapfmu import units
from evapfmu.inputs.altitude import ALTITUDE, pressure_table
from evapfmu.parts.open_water import per_area
from evapfmu.physics.constants import DAY, HOUR
from evapfmu.variables import (
    AIR_LIMITS,
    ASSUMED,
    FRACTION,
    SPEED_LIMITS,
    Basis,
    Section,
    Values,
    celsius,
    declare,
    degrees,
)

MOST_SEGMENTS = 100_000


def _usual_step(values: Values) -> tuple[float, float]:
    duration = values["duration"] or 0.0
    return 2e-6 * duration, duration or 1e10


class Numerics(Section):
    duration = declare(
        None, units.SECOND, "Left out, the steady state", (1e-3, 36600 * DAY), form="optional", usual=(60.0, 3660 * DAY)
    )
    segments = declare(
        None,
        units.ONE,
        "Left out, as many as the tolerance needs",
        (1, MOST_SEGMENTS),
        form="count",
        usual=(1, MOST_SEGMENTS),
    )
    tolerance = declare(
        2e-4,
        units.ONE,
        "Relative error to aim for",
        (1e-8, 0.1),
        "Far below any correlation's error",
        usual=(1e-8, 0.02),
    )
    time_step = declare(
        None, units.SECOND, "Left out, steps follow the tolerance", (1e-6, 1e10), form="optional", usual=_usual_step
    )
    output_step = declare(
        None,
        units.SECOND,
        "Between recorded rows; left out, 200 rows or one an hour",
        (1e-6, 1e10),
        form="optional",
        usual=_usual_step,
    )


class Air(Section, table="air"):
    """The air is given unless it has a `height` or a `volume`. Then its state is that of the incoming air."""

    temperature = declare(
        celsius(20),
        units.TEMPERATURE,
        "Given, or of the air that enters",
        AIR_LIMITS,
        ASSUMED,
        form="profile",
        usual=degrees(-45, 150),
    )
    relative_humidity = declare(
        0.5,
        units.HUMIDITY,
        "Given, or of the air that enters",
        FRACTION,
        ASSUMED,
        name="relative_humidity",
        form="profile",
        usual=FRACTION,
    )
    altitude = ALTITUDE
    pressure = pressure_table("Total pressure")
    height = declare(
        None,
        units.METRE,
        "Of a stream that takes up vapour and heat on its way",
        (1e-4, 1e5),
        form="optional",
        usual=(0.002, 2000.0),
    )
    least_speed = declare(
        0.001,
        units.SPEED,
        "At which that stream is renewed in a calm; under weather, 0.5 m/s",
        (1e-6, 100.0),
        ASSUMED,
        usual=(1e-4, 3.0),
    )
    flow = declare(
        None,
        units.AIR_MASS_FLOW,
        "Or that stream's dry air, such as a weak ventilation",
        (1e-9, 1e12),
        form="profile",
        usual=per_area(1e-7, 200.0),
    )
    volume = declare(
        None,
        units.CUBIC_METRE,
        "Or a well-mixed room, which starts as the air outside",
        (1e-6, 1e12),
        form="optional",
        usual=per_area(0.01, 1e6),
    )
    speed = declare(
        lambda v: 1.0 if v["air.volume"] is None and v["air.flow"] is None else 0.1,
        units.SPEED,
        "0.3 m above the water",
        SPEED_LIMITS,
        "Assumed: 1 m/s, or 0.1 m/s with air.volume or air.flow",
        form="profile",
        usual=(0.0, 30.0),
    )
    ventilation = declare(
        0.0,
        units.VOLUME_FLOW,
        "Outside air into the room",
        (0.0, 1e9),
        "A closed room",
        form="profile",
        usual=lambda v: (0.0, (v["air.volume"] or 0.0) * 200 / HOUR),
        per=(Basis(units.CUBIC_METRE, ("air.volume",)),),
    )
    wall_conductance = declare(
        0.0, units.CONDUCTANCE, "From the room to the air outside", (0.0, 1e12), "No loss", usual=per_area(0.01, 1e6)
    )
    wall_heat_capacity = declare(
        0.0, units.HEAT_CAPACITY, "Of what warms with the room's air", (0.0, 1e16), "None", usual=per_area(100.0, 1e10)
    )


@dataclass(frozen=True)
class Shape:
    """What decides a channel's equations, as opposed to their numbers."""

    air: Literal["given", "stream", "metered stream", "room"]
    water: Literal["given", "mixed", "standing", "flowing"]
    stores_heat: bool
    against: bool
    """Whether the water flows against the air."""
    along: tuple[str, ...]
    """The keys of inputs that each segment has its own of."""
    optional: tuple[str, ...]
    """The keys of optional values that are given."""
    humidity: str = "relative_humidity"
    traced: bool = True
