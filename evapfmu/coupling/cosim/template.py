"""A file to start from, for a building's FMU and our basin."""

import json
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from evapfmu.coupling.cosim import guesses
from evapfmu.coupling.cosim.fmu_file import TRUE, Fmu, Port
from evapfmu.coupling.cosim.guesses import Role
from evapfmu.coupling.cosim.member_table import read_member
from evapfmu.errors import InputError
from evapfmu.files import guarded, note_read, will_write, write_atomically
from evapfmu.physics.constants import DAY
from evapfmu.studies.loading import prepare

USUAL_DURATION, USUAL_STEP = 30 * DAY, 900.0
LONGEST_DESCRIPTION = 100
OUR_SOURCES = ("weather.pressure", "schedule.bathers", "schedule.covered", "schedule.in_season")
"""For the basin's inputs of the same names."""
ZONES_LATENT_HEAT = "2569.8 kJ/kg"
"""By which the zones of Buildings and AixLib turn a latent gain into vapour: their enthalpy of steam at 37 °C."""
HEAD = """\
# A pool's basin in the air of {file}. Run it with:  evapfmu cosim {own_name}
# Nothing joins the two until you take the # from their connections.
# Those are guesses from names and units, so check each against the model.
format = 1
"""
ADVICE = """\
    # The vapour's energy must reach the room once: as latent_heat_flow if the room takes moisture as a latent heat,
    # and as vapour_enthalpy_flow if it takes a flow of mass that brings no energy. A gain for each m2 of floor needs
    # the unit W/m2, and a source such as "basin.latent_heat_flow / 500 m2" with the room's area."""


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


def _about(port: Port) -> str:
    unit = port.unit.name + ", marked as a difference" * port.unit.difference if port.unit else "no unit"
    kind = unit if port.is_real else port.type
    return _comment(f"[{kind}] {port.description[:LONGEST_DESCRIPTION]}")


def _key(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else _quoted(name)


def _start_value(port: Port) -> str:
    if port.type == "String":
        return _quoted(port.start or "")
    if port.type == "Boolean":
        return json.dumps(port.start in TRUE)
    first_item = next(iter(port.enumeration.items.values())) if port.enumeration else 0
    value = min(max(float(port.start or first_item), port.low), port.high)
    return f"{value:.10g}" if port.is_real else str(round(value))


def _inputs(fmu: Fmu) -> list[Port]:
    """One of each set of aliases."""
    ports = reversed(fmu.with_causality("input"))
    return list({(port.type, port.reference, port.place): port for port in ports if port.is_scalar}.values())[::-1]


def _held(fmu: Fmu, ports: list[Port]) -> Iterator[str]:
    yield f"\n[fmus.{fmu.name}.unless_connected]  # its inputs, at start values that may make no sense"
    yield from (f"{_key(port.name)} = {_start_value(port)}  # {_about(port)}" for port in ports)


def _duration(seconds: float) -> str:
    size, unit = next((each for each in ((DAY, "d"), (60, "min")) if seconds % each[0] == 0), (1, "s"))
    return f'"{seconds / size:.12g} {unit}"'


def _times(room: Fmu) -> Iterator[str]:
    own = room.defaults
    span = (own.stop or 0.0) - (own.start or 0.0)
    yield f"# start = {_duration(own.start)}  # the FMU's own" if own.start else '# start = "01-01"'
    yield f"duration = {_duration(min(span, USUAL_DURATION) if span >= DAY else USUAL_DURATION)}"
    yield f"step = {_duration(USUAL_STEP if room.can_vary_step or not own.step else own.step)}"
    yield '# weather = "site.epw"  # for the source weather; left out: the built-in year'
    yield '# scenario = "pool.toml"  # the basin and its bathers, as from `evapfmu init`; left out: a 25 m pool'


def _heat_formulas(room: Fmu, found: set[Role]) -> dict[Role, str]:
    """For the inputs that need more than one flow of the basin, to get its vapour and all of its heat."""
    sensible, enthalpy = guesses.SENSIBLE, guesses.ENTHALPY
    if {guesses.LATENT, sensible} <= found and guesses.has_library_zone(room):
        latent = f"{ZONES_LATENT_HEAT} * {guesses.VAPOUR.name}"
        return {guesses.LATENT: latent, sensible: f"({sensible.name} + {enthalpy.name} - {latent})"}
    if guesses.VAPOUR in found and not found & {enthalpy, guesses.LATENT}:
        return {sensible: f"({sensible.name} + {enthalpy.name})"}
    return {}


class _Guessed:
    """The likely connections, and the units that they need."""

    def __init__(self, room: Fmu) -> None:
        self.room, self.units, self.absolute = room, dict[str, str](), list[str]()
        self.temperatures = guesses.likely_variables(room, guesses.AIR_TEMPERATURE)
        self.zone = guesses.zone_words(self.temperatures)
        humidities = [(role, guesses.likely_variables(room, role, self.zone)) for role in guesses.HUMIDITIES]
        self.humidity, self.humidities = max(humidities, key=lambda pair: self._merit(pair[1]))
        self.lines = [*self._to_basin(), "", *self._to_room()]

    def _merit(self, ports: list[Port]) -> tuple[bool, ...]:
        """Of the guesses for one form of humidity."""
        is_of_zone = any(guesses.is_of_zone(port.name, self.zone) for port in ports)
        return bool(ports), is_of_zone, any(port.causality == "output" for port in ports)

    def _floor_area(self) -> str:
        areas = guesses.floor_areas(self.room)
        of_zone = {area for name, area in areas.items() if guesses.is_of_zone(name, self.zone)} or set(areas.values())
        return f"{of_zone.pop():.6g}" if len(of_zone) == 1 else "FLOOR_AREA"

    def _end(self, port: Port, role: Role, unit: str = "") -> str:
        if port.unit is None:
            self.units[port.name] = unit or role.units[0]
        elif port.unit.difference and role.units == ("K",) and port.name not in self.absolute:
            self.absolute.append(port.name)
        return f"{self.room.name}.{port.name}"

    def _line(self, source: str, target: str, remark: str) -> str:
        return f"    # {_quoted(f'{source} -> {target}')},  # {remark}"

    def _to_basin(self) -> Iterator[str]:
        for role, ports in ((guesses.AIR_TEMPERATURE, self.temperatures), (self.humidity, self.humidities)):
            if not ports:
                yield f"    # No variable of {self.room.name} looks like a source for basin.{role.name}."
            for port in ports[:1]:
                yield self._line(self._end(port, role), f"basin.{role.name}", _about(port))
            if ports[1:]:
                yield f"    #   or from {_comment(', '.join(port.name for port in ports[1:]))}"
        others = {role: guesses.likely_variables(self.room, role) for role in guesses.OTHERS}
        for role, ports in others.items():
            if ports and ports[0].causality == "output":
                yield self._line(f"{self.room.name}.{ports[0].name}", f"basin.{role.name}", _about(ports[0]))
        if len(self.temperatures) > 1:
            yield "    # There may be several zones. Take every connection from the same one."
        elif self.temperatures and (radiant := guesses.likely_variables(self.room, guesses.RADIANT_TEMPERATURE)):
            ends = (self._end(port, guesses.AIR_TEMPERATURE) for port in (radiant[0], self.temperatures[0]))
            yield self._line(" - ".join(ends), "basin.radiant_offset", _about(radiant[0]))

    def _to_room(self) -> Iterator[str]:
        inputs = _inputs(self.room)
        roles = guesses.likely_sources(inputs, self.zone)
        found = set(roles.values())
        formulas = _heat_formulas(self.room, found)
        for port in (port for port in inputs if port.name in roles):
            role, remark = roles[port.name], _about(port)
            source = formulas.get(role, role.name)
            is_per_area = "m2" in port.unit.name if port.unit else bool(guesses.floor_areas(self.room))
            if is_per_area := is_per_area and len(role.units) > 1:
                source, remark = f"{source} / {self._floor_area()} m2", f"{remark} Divide by the room's floor area."
            yield self._line(source, self._end(port, role, "W/m2" * is_per_area), remark)
        if not any(role.name.startswith("basin.") for role in found):
            yield f"    # No input of {self.room.name} looks like one for the pool's vapour or heat."
            return
        yield ADVICE


def _room_table(room: Fmu, file: str, guessed: _Guessed) -> Iterator[str]:
    yield f"\n[fmus.{room.name}]"
    yield f"file = {_quoted(file)}"
    if room.steps_by_euler and room.description.modelExchange:
        yield 'interface = "model-exchange"  # its own Co-Simulation takes Euler steps'
    if guessed.absolute:
        yield f"# absolute = [{', '.join(map(_quoted, guessed.absolute))}]  # marked as differences, but likely not"
    if guessed.units:
        yield "# These have no unit, and pass unchecked until you confirm one:"
        yield from (f"# units.{_key(name)} = {_quoted(unit)}" for name, unit in guessed.units.items())
    if outputs := room.with_causality("output"):
        yield "# Its outputs. Local variables can be sources too."
        yield from (f"#   {_comment(port.name)} {_about(port)}" for port in outputs)
    if inputs := _inputs(room):
        yield from _held(room, inputs)


def _lines(room: Fmu, file: str, own_name: str, scratch: Path) -> Iterator[str]:
    guessed = _Guessed(room)
    table = {"component": "basin", "humidity": guessed.humidity.name}
    basin, _ = read_member("basin", table, prepare(None, None, None), scratch, scratch)
    fed = {source.partition(".")[2]: source for source in OUR_SOURCES}
    watched = [f"{room.name}.{port.name}" for port in (*guessed.temperatures[:1], *guessed.humidities[:1])]
    watched += [f"{room.name}.{port.name}" for port in room.with_causality("output")[:4] if port.is_number]
    recorded = ["basin.evaporated_mass", "basin.pool_heat", "basin.evaporation_rate", "basin.water_temperature"]

    yield HEAD.format(file=_comment(room.path.name), own_name=_comment(own_name)).rstrip()
    yield from _times(room)
    yield "\nconnections = ["
    yield from (*(f'    "{source} -> basin.{name}",' for name, source in fed.items()), "", *guessed.lines, "]")
    yield "record = ["
    yield from (*(f"    {_quoted(name)}," for name in dict.fromkeys([*recorded, *watched])), "]")
    yield from _room_table(room, file, guessed)
    yield "\n[fmus.basin]"
    yield from (f'{key} = "{value}"' for key, value in table.items())
    yield from _held(basin, [port for port in _inputs(basin) if port.name not in fed])


@guarded
def write_template(fmu: Path, path: Path) -> None:
    """A file that is already there may hold the user's work, and is refused."""
    note_read(fmu, "the FMU")
    will_write([path])
    if path.exists():
        raise InputError(f"{path} is already there. Name another file with --out, or remove it.")
    room = Fmu.read("room", fmu)
    try:
        file = Path(os.path.relpath(fmu.resolve(), path.resolve().parent))
    except ValueError:  # on another drive
        file = fmu.resolve()
    with tempfile.TemporaryDirectory(prefix="evapfmu-") as scratch:
        write_atomically({path: "\n".join(_lines(room, file.as_posix(), str(path), Path(scratch))) + "\n"})
