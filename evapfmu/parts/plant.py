"""Items of plant: each is one class with its keys, its flows and its figures."""

from collections.abc import Iterable
from typing import Any, ClassVar

from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Record
from evapfmu.parts.control_volume import ControlVolume
from evapfmu.parts.room import Room
from evapfmu.parts.water_body import WaterBody
from evapfmu.variables import Section

STAGES = ("install", "dry", "heat")


class Plant(Section):
    """The base of `WaterPlant` and `AirPlant`. Declare an item's keys as those of any `Section`."""

    _TAKEN: ClassVar[set[str]] = {*Section._TAKEN, *STAGES, "figures"}

    def figures(self, record: Record) -> dict[str, float]:
        """Figures for a scenario's summary, beyond the totals that the item named. End each name in its unit.

        Here the item's keys hold numbers in SI units. `record[name]` is the series of an output or of a total,
        `record.time` is in s, and `record.hours(condition)` counts the hours for which a series of truths holds.
        """
        return {}


class WaterPlant(Plant):
    """Plant that serves a `WaterBody`. Write either method or both."""

    def install(self, body: WaterBody) -> None:
        """Add the flows that do not answer to the water's need of heat, such as a pump's or the sun's."""

    def heat(self, body: WaterBody) -> None:
        """Add the flows that answer to `body.heat_needed`, which is what the items before this one have left."""


class AirPlant(Plant):
    """Plant that serves a `Room`. Write any of the three methods."""

    def install(self, room: Room) -> None:
        """Add the flows that answer to no need of the room, such as those of lights or people."""

    def dry(self, room: Room) -> None:
        """Add the flows that answer to `room.drying_needed()`, which is what the items before this one have left."""

    def heat(self, room: Room) -> None:
        """Add the flows that answer to `room.heat_needed`, which is negative when the room is to be cooled."""


class Equipment:
    """Items of plant on one volume, whose stages can be written apart."""

    def __init__(self, volume: ControlVolume, items: Iterable[type[Plant]]) -> None:
        self._volume = volume
        self._items: list[Any] = []
        sort, served = (WaterPlant, WaterBody) if isinstance(volume, WaterBody) else (AirPlant, Room)
        stages = [stage for stage in STAGES if hasattr(sort, stage)]
        for item in items:
            if not (isinstance(item, type) and issubclass(item, sort) and isinstance(volume, served)):
                raise InputError(
                    f"{getattr(item, '__name__', item)!s:.80} cannot be installed on a {type(volume).__name__}. "
                    "A WaterBody takes classes derived from WaterPlant, and a Room those derived from AirPlant."
                )
            if all(getattr(item, stage) is getattr(sort, stage) for stage in stages):
                raise InputError(f"{item.__name__} would do nothing. Give it a method called {' or '.join(stages)}.")
            self._items.append(volume.component.parameters_of(item, volume.scope))

    def write(self, *stages: str) -> None:
        if isinstance(self._volume, WaterBody) and "heat" in stages:
            self._volume.has_its_heaters |= any(type(item).heat is not WaterPlant.heat for item in self._items)
        for stage in stages:
            for item in self._items:
                if hasattr(item, stage):
                    getattr(item, stage)(self._volume)


def install(volume: WaterBody | Room, *items: type[Plant]) -> None:
    """Put items of plant on a body of water or in a room, once all its other flows have been added.

    Every item's `install` comes first, then every `dry`, then every `heat`, each in the order of the items. So of two
    heaters, the first takes the load and the second makes up the rest.
    """
    Equipment(volume, items).write(*STAGES)
