"""A channel problem, checked, with the shape of its equations and its case code worked out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from evapfmu.arrays import labels_of, si_array
from evapfmu.arrays.profile import Profile, extremes, named_profile, on_one_clock
from evapfmu.correlations import Correlation, Film
from evapfmu.correlations.arguments import check_limits
from evapfmu.errors import InputError, raise_problems
from evapfmu.fmi.builds import compiled
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.simulation import MOST_ROWS, Array, row_times
from evapfmu.fmi.traceable import why_not_traceable
from evapfmu.parts.open_water import Geometry, Water
from evapfmu.physics import air, water
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.systems.channel.equations.channel import channel
from evapfmu.systems.channel.keys import Air, Numerics, Shape
from evapfmu.variables import Section, Variable

START = np.zeros(1)
ROOM_ONLY = ("air.ventilation", "air.wall_conductance", "air.wall_heat_capacity")
SOLVED_WATER_ONLY = ("water.heating", "water.sun", "water.wall_u_value", "water.emissivity")


def _in_si(variable: Variable, value: Any) -> Profile | float:
    labels = labels_of(value)
    if variable.form == "profile" and (isinstance(value, Profile) or (labels and labels.shape)):
        return named_profile(variable.key, value, variable.unit)
    if isinstance(value, Profile) or (array := si_array(variable.key, value, variable.unit)).ndim:
        raise InputError(
            f"{variable.key} must be {'a number or a Profile' if variable.form == 'profile' else 'one number'}"
        )
    return float(array)


def _checked(variable: Variable, given: Any) -> Any:
    """An SI number, or a `Profile` where the declaration allows one."""
    if given is None and variable.default is None:
        return None
    value = _in_si(variable, given)
    ends = extremes(value)
    check_limits(variable.key, variable, ends, given)
    if variable.form == "count" and not ends[0].is_integer():
        raise InputError(f"{variable.key} must be a whole number")
    if variable.form == "profile":
        return value if isinstance(value, Profile) else Profile(value)
    return int(ends[0]) if variable.form == "count" else ends[0]


def checked_values(*sections: Section) -> dict[str, Any]:
    values: dict[str, Any] = {}
    problems = []
    for section in sections:
        for attribute, variable in section.fields.items():
            try:
                value = getattr(section, attribute)
                values[variable.key] = _checked(variable, variable.default_for(values) if value is None else value)
            except InputError as error:
                values[variable.key] = None
                problems.append(str(error))
    raise_problems(problems)
    return values | on_one_clock({key: table for key, table in values.items() if isinstance(table, Profile)})


@dataclass(frozen=True)
class Case:
    values: dict[str, Any]
    """By key, in SI units. Every given quantity is a `Profile`, even a constant one."""
    correlation: Correlation
    humidity: str = "relative_humidity"

    @classmethod
    def of(cls, geometry: Geometry, numerics: Numerics, above: Air, below: Water, correlation: Correlation) -> "Case":
        case = cls(checked_values(geometry, numerics, above, below), correlation)
        checks = (case._variation_problems, case._air_problems, case._water_problems, case._state_problems)
        raise_problems([problem for check in checks for problem in check()])
        return case

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def area(self) -> float:
        return self["length"] * self["width"]

    @cached_property
    def tables(self) -> dict[str, Profile]:
        return {key: value for key, value in self.values.items() if isinstance(value, Profile)}

    def _is_set(self, key: str) -> bool:
        value = self[key]
        return value is not None and bool(value.values.any() if isinstance(value, Profile) else value)

    @cached_property
    def untraceable(self) -> str | None:
        return why_not_traceable(self.correlation)

    @cached_property
    def shape(self) -> Shape:
        above: Literal["given", "stream", "metered stream", "room"] = "given"
        if self["air.volume"] is not None:
            above = "room"
        elif self["air.flow"] is not None or self["air.height"] is not None:
            above = "stream" if self["air.flow"] is None else "metered stream"
        below: Literal["given", "mixed", "standing", "flowing"] = "given"
        if self._is_set("water.flow"):
            below = "flowing"
        elif self["water.depth"] is not None:
            below = "mixed" if self["water.mixed"] else "standing"
        return Shape(
            above,
            below,
            stores_heat=self["water.depth"] is not None and self["duration"] is not None,
            against=below == "flowing" and bool(self["water.flow"].values.min() < 0),
            along=tuple(key for key, table in self.tables.items() if table.varies_along),
            optional=tuple(
                key for key in ("water.start_temperature", "water.radiant_temperature") if self[key] is not None
            ),
            humidity=self.humidity,
            traced=self.untraceable is None,
        )

    @cached_property
    def compiled(self) -> Compiled:
        return compiled(channel, self.correlation, self.shape, traced=False)

    def _variation_problems(self) -> Iterator[str]:
        shape, duration = self.shape, self["duration"]
        may_vary = {"water.sun", "water.radiant_temperature"}
        may_vary |= {"air.temperature", "air.relative_humidity", "air.speed"} if shape.air == "given" else set()
        may_vary |= {"air.speed"} if shape.air == "metered stream" else set()
        may_vary |= {"water.temperature"} if shape.water in ("given", "standing") else set()
        for key, table in self.tables.items():
            if table.varies_along and key not in may_vary:
                yield f"{key} cannot vary along the surface here: it is one value, or that at an inlet."
            if table.varies_in_time and not duration:
                yield f"{key} varies in time, so the channel needs a duration."
        rows = duration / min(self["output_step"] or duration, self["time_step"] or duration) if duration else 0
        if rows > MOST_ROWS:
            yield f"the duration holds {rows:.3g} steps, and the limit is {MOST_ROWS}."

    def _air_problems(self) -> Iterator[str]:
        kind = self.shape.air
        if kind != "room":
            yield from (f"{key} needs air.volume." for key in ROOM_ONLY if self._is_set(key))
        if sum(self[f"air.{key}"] is not None for key in ("height", "flow", "volume")) > 1:
            yield "give only one of air.height, air.flow and air.volume."
        if kind == "room" and not self["duration"]:
            yield "a room (air.volume) needs a duration."
        if kind == "stream" and not self._is_set("air.speed"):
            yield "air.height needs an air.speed above 0; for still air, give air.flow or air.volume."

    def _water_problems(self) -> Iterator[str]:
        kind, stores_heat, flow = self.shape.water, self.shape.stores_heat, self["water.flow"]
        if kind == "given":
            yield from (f"{key} needs water.depth or water.flow." for key in SOLVED_WATER_ONLY if self._is_set(key))
        if flow is not None and flow.values.min() < 0 < flow.values.max():
            yield "water.flow must keep one direction."
        if flow is not None and not flow.values.all() and not stores_heat and (flow.values.any() or kind == "given"):
            yield "a water.flow of 0 needs a water.depth and a duration."
        if self["water.temperature"].varies_in_time and kind in ("mixed", "standing"):
            yield (
                "standing water is solved, so water.temperature is only its start; "
                "leave out water.depth to give it in time."
            )
        if self["water.start_temperature"] is not None and not stores_heat:
            yield "water.start_temperature needs a water.depth and a duration."

    def _state_problems(self) -> list[str]:
        problems = []
        lowest, temperatures = (
            self["air.pressure"].values.min(),
            np.append(self["water.temperature"].values, self["water.start_temperature"] or []),
        )
        if temperatures.max() > (boiling := water.saturation_temperature(lowest)) + 0.5:
            problems.append(
                f"water.temperature is above the boiling point, which is {boiling - ZERO_CELSIUS:.1f} °C here."
            )
        if temperatures.min() < ZERO_CELSIUS and self.shape.water != "given":
            problems.append("water.temperature is below freezing.")
        if (
            self["air.relative_humidity"].values.min() * water.saturation_pressure(self["air.temperature"].values.max())
            >= lowest
        ):
            problems.append("air.relative_humidity needs more vapour pressure than the total pressure.")
        return problems

    @property
    def uniform(self) -> bool:
        """Whether every segment would be alike."""
        return not self.shape.along and "stream" not in self.shape.air and self.shape.water != "flowing"

    def code(self, flow: str) -> str:
        """Such as 'F-TL-TL'. A solved side varies in time and along the surface wherever something makes it."""
        shape = self.shape
        in_time = (
            shape.stores_heat or shape.air == "room" or any(table.varies_in_time for table in self.tables.values())
        )

        def letters(side: str, solved: bool, spread: bool) -> str:
            own = [table for key, table in self.tables.items() if key.startswith(side)]
            varies = in_time if solved else any(table.varies_in_time for table in own)
            along = spread and not self.uniform if solved else any(table.varies_along for table in own)
            return "T" * varies + "L" * along or "S"

        above = letters("air.", shape.air != "given", shape.air != "room")
        return f"{flow}-{above}-{letters('water.', shape.water != 'given', shape.water != 'mixed')}"

    def inputs(self, times: Array, segments: int, side: Literal["left", "right"] = "right") -> dict[str, Array]:
        """The component's inputs at these times, by FMU name."""
        component, edges = self.compiled.component, np.linspace(0.0, self["length"], segments + 1)
        shared = {
            port.name: self.tables[port.variable.key].at(times, side=side)
            for port in component.inputs
            if port.variable.key in self.tables
        }
        if self.humidity != "relative_humidity":
            vapour = self["air.relative_humidity"].at(times, side=side) * water.saturation_pressure(
                shared["air_temperature"]
            )
            shared[self.humidity] = getattr(air, self.humidity)(vapour, shared["pressure"])
        return shared | {
            port.name: self.tables[port.variable.key].means(times, edges, side) for port in component.segments.inputs
        }

    def start_values(self, segments: int) -> dict[str, Any]:
        """Every parameter, and the inputs at time 0, by FMU name."""
        first = self.film(START)
        densities = {
            "air_density": air.dry_density(*first.in_bulk),
            "water_density": water.density(self["water.start_temperature"] or first.water_temperature),
        }
        values = self.compiled.component.start_values({**self.values, **densities})
        return values | {name: rows[0] for name, rows in self.inputs(START, segments).items()}

    def film(self, times: Array) -> Film:
        """The given values, averaged over the surface and over these times."""
        whole = np.array([0.0, self["length"]])
        keys = ("water.temperature", "air.temperature", "air.relative_humidity", "air.speed", "air.pressure")
        below, above, humidity, speed, pressure = (np.float64(self[key].means(times, whole).mean()) for key in keys)
        return Film(below, above, humidity * water.saturation_pressure(above), speed, pressure, np.float64(self.area))

    def output_times(self) -> Array:
        """The times after 0 that are recorded."""
        if not (duration := self["duration"]):
            return np.empty(0)
        step = self["output_step"] or duration / 200
        if self["time_step"] and not self["output_step"]:
            step = self["time_step"] * np.ceil(step / self["time_step"] - 1e-9)
        return row_times(duration, step)

    def interval_ends(self) -> Array:
        """The output times and the tables' corners, so that every input is linear in each interval."""
        corners = [table.time for table in self.tables.values() if table.varies_in_time]
        times = np.unique(np.concatenate([self.output_times(), *corners]))
        return times[(times > 0) & (times <= (self["duration"] or 0))]
