"""What the variables of a building's FMU probably are, by their names, descriptions and units."""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass

from evapfmu.coupling.cosim.fmu_file import Fmu, Port
from evapfmu.coupling.cosim.unit_definitions import Definition, definition
from evapfmu.units import Unit

MOST_GUESSES = 3
OUTSIDE = r"out|amb|ext|wea|oa\b|dry ?bul|sky"
NOT_THE_AIR = rf"{OUTSIDE}|set|sup\b|supply|dev\b|der\(|start|nominal|default|port|dew|wet|wall|sur\b|surface|water t"
ELSEWHERE = r"\b(inf|sin|sou|bou|bus|coi|hvac|ahu|fan|duc\w*|leak\w*)\b"
"""In the name of a local variable: parts of a model that hold other air than the room's."""
ROOM = r"roo|zon|hall?\b|air\b|indoor"
TEMPERATURE = r"\bt\b|\btem|tdb|t(air|roo|zon)"


@dataclass(frozen=True)
class Role:
    """Something that a building has, with the patterns that its words must and must not hold."""

    name: str
    units: tuple[str, ...]
    """Those that it may be in. The first is the usual one."""
    patterns: tuple[str, ...]
    unless: str = r"$^"


AIR_TEMPERATURE = Role("air_temperature", ("K",), (TEMPERATURE, rf"{ROOM}|tdb"), rf"{NOT_THE_AIR}|\brad\b|radia")
RADIANT_TEMPERATURE = Role("radiant_temperature", ("K",), (TEMPERATURE, r"\brad\b|radiant|mrt"), NOT_THE_AIR)
HUMIDITIES = (
    Role("relative_humidity", ("1",), (r"\bphi\b|rel\w* hum|\brh\b",), rf"{NOT_THE_AIR}|\bxi\b"),
    Role("humidity_ratio", ("kg/kg",), (r"humidity ratio|hum rat|kg dry air",), NOT_THE_AIR),
    Role("mass_fraction", ("kg/kg",), (r"\bxi\b|\bx w\b|mass fraction",), rf"{NOT_THE_AIR}|\bm xi|\bco2|outflow"),
)
OTHERS = (
    Role("air_speed", ("m/s",), (r"air (speed|velocity)",), NOT_THE_AIR),
    Role("radiant_offset", ("K",), (r"radiant offset",)),
    Role("solar_irradiance", ("W/m2",), (r"^solar irradiance|sun.* on the water",)),
)
"""The names are those of the basin's inputs."""

NOT_A_GAIN = r"temp|coefficient|activate"
VAPOUR = Role("basin.evaporation_rate", ("kg/s",), (r"m wat|evap|vapou?r|moisture",), r"enthalpy|heat|activate")
ENTHALPY = Role("basin.vapour_enthalpy_flow", ("W",), (r"h wat|enthalpy",), NOT_A_GAIN)
LATENT = Role("basin.latent_heat_flow", ("W", "W/m2"), (r"\blat\b|latent|q gai flow 3",), NOT_A_GAIN)
SENSIBLE = Role(
    "basin.convective_heat_flow",
    ("W", "W/m2"),
    (r"(q|int|gai\w*) (conv?|sen)\b|convect|sensible|q gai flow 2",),
    NOT_A_GAIN,
)
SOURCES_OF_INPUTS = (
    VAPOUR,
    ENTHALPY,
    LATENT,
    Role("basin.radiative_heat_flow", ("W", "W/m2"), (r"(q|int|gai\w*) rad\b|radia\w* heat|q gai flow 1",), NOT_A_GAIN),
    SENSIBLE,
    Role("weather.sky_temperature", ("K",), (TEMPERATURE, r"sky")),
    Role("weather.outdoor_temperature", ("K",), (TEMPERATURE, OUTSIDE), r"set|dew|wet|activate"),
    Role("weather.outdoor_relative_humidity", ("1",), (r"\bphi\b|rel\w* hum|\brh\b", OUTSIDE)),
    Role("weather.outdoor_humidity_ratio", ("kg/kg",), (r"humidity ratio|hum rat", OUTSIDE)),
    Role("weather.pressure", ("Pa",), (r"\bp atm|atmospheric|barometric|^pressure$",)),
    Role("weather.wind_speed", ("m/s",), (r"win\w* spe",)),
    Role("weather.sun_roof", ("W/m2",), (r"glo\w* hor|\bghi\b|sun roof",)),
    Role("weather.sun_direct", ("W/m2",), (r"dir\w* nor|\bdni\b",)),
    Role("weather.sun_diffuse", ("W/m2",), (r"dif\w* hor|\bdhi\b",)),
    Role("weather.infrared", ("W/m2",), (r"hor ir\b|infrared",)),
    *(Role(f"weather.sun_{face}", ("W/m2",), (r"sun|sol", face)) for face in ("north", "east", "south", "west")),
    Role("schedule.is_open", ("1",), (r"\bopen\b",), r"valve|damper|window"),
)
"""The names are those of what would feed such an input."""


def _words(text: str) -> str:
    """'zon.TRooAir_y' as 'zon t roo air y'."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text)
    return " ".join(re.findall(r"[a-z]+2?\(?|\d+", parted.lower()))


def _exponents(unit: Unit) -> tuple[int, ...]:
    return (definition(unit) or Definition(())).exponents


def _fits(role: Role, port: Port, words: str) -> bool:
    if not all(re.search(pattern, words) for pattern in role.patterns) or re.search(role.unless, words):
        return False
    return port.unit is None or _exponents(port.unit) in [_exponents(Unit(name)) for name in role.units]


def likely_variables(fmu: Fmu, role: Role, zone: Set[str] = frozenset()) -> list[Port]:
    """Outputs, or else the local variables of a room: one of each set of aliases, and the shortest first.

    Those whose names hold a word of `zone` go before all others.
    """
    found: list[tuple[tuple[int, ...], Port]] = []
    for port in fmu.ports.values():
        if not (port.is_continuous and port.is_scalar) or port.causality == "input":
            continue
        is_output, name = port.causality == "output", _words(port.name)
        is_of_room = (re.search(ROOM, name) or is_of_zone(port.name, zone)) and not re.search(ELSEWHERE, name)
        by_name = _fits(role, port, name) and bool(is_output or is_of_room)
        if by_name or (is_output and _fits(role, port, f"{name} {_words(port.description)}")):
            is_a_volume = bool(re.search(r"\bvol\b", name))
            found.append(((not is_output, not by_name, not is_a_volume, port.name.count("."), len(port.name)), port))
    distinct: dict[object, Port] = {}
    for _, port in sorted(found, key=lambda pair: pair[0]):
        distinct.setdefault((port.reference, port.place), port)
    ports = list(distinct.values())
    ports = [port for port in ports if is_of_zone(port.name, zone)] or ports
    return ([port for port in ports if port.causality == "output"] or ports)[:MOST_GUESSES]


def zone_words(temperatures: list[Port]) -> set[str]:
    """What sets the first of several rooms apart by name: 'cor' for TRooCor beside TRooEas."""
    first, *others = (set(_words(port.name).split()) for port in temperatures) if temperatures else (set(),)
    return first.difference(*others) if others else set()


def is_of_zone(name: str, zone: Set[str]) -> bool:
    return not zone.isdisjoint(_words(name).split())


def floor_areas(fmu: Fmu) -> dict[str, float]:
    """By variable, those of any zones of Buildings."""
    ports = (port for name, port in fmu.ports.items() if name.rpartition(".")[2] == "AFlo" and port.is_real)
    return {port.name: float(port.start) for port in ports if port.start and float(port.start) > 0}


def has_library_zone(fmu: Fmu) -> bool:
    """Whether it seems to hold a thermal zone of Buildings or AixLib."""
    return any("qGai_flow" in name or "conQLat_flow" in name for name in fmu.ports)


def likely_sources(inputs: list[Port], zone: Set[str]) -> dict[str, Role]:
    """By the name of an input. Each flow of the basin goes to one of them, or the room would get it twice.

    Of several, it is one whose name holds a word of `zone`. A description
    counts only if the name tells nothing, and if it has not been copied to another input.
    """
    counts = Counter(port.description for port in inputs)
    found: dict[str, Role] = {}
    for port in sorted(inputs, key=lambda port: not is_of_zone(port.name, zone)):
        texts = [port.name, *[port.description] * (counts[port.description] == 1)] if port.is_real else []
        roles = (role for text in texts for role in SOURCES_OF_INPUTS if _fits(role, port, _words(text)))
        if (role := next(roles, None)) and not (role.name.startswith("basin.") and role in found.values()):
            found[port.name] = role
    has_enthalpy = ENTHALPY in found.values()
    return {name: role for name, role in found.items() if not (role is LATENT and has_enthalpy)}
