"""Ways to wire one of our water surfaces to a room that run, and lose its vapour or count its heat wrongly."""

from collections.abc import Iterator

from evapfmu.coupling.cosim.ends import End
from evapfmu.coupling.cosim.system import System

HUMIDITIES = {"relative_humidity", "humidity_ratio", "mass_fraction"}
VAPOUR = {"evaporation_rate", "evaporation_flux", "evaporated_mass"}
ENTHALPY, LATENT, SENSIBLE = "vapour_enthalpy_flow", "latent_heat_flow", "convective_heat_flow"


def _given(system: System, water: str, room: str) -> dict[str, float]:
    """The variables of the water that reach the room, each with the sum of its factors."""
    given: dict[str, float] = {}
    for connection in (each for each in system.connections if each.target.owner == room):
        for source, factor in zip(connection.sources, connection.factors, strict=True):
            if isinstance(source, End) and source.owner == water:
                given[source.port.name] = given.get(source.port.name, 0.0) + factor
    return given


def _is_converted_to_heat(system: System, water: str) -> bool:
    """Whether a formula takes the flow of vapour, which it may well multiply by a latent heat."""
    return any(
        abs(factor) > 1e4 and str(source) == f"{water}.evaporation_rate"
        for connection in system.connections
        for source, factor in zip(connection.sources, connection.factors, strict=True)
    )


def vapour_warnings(system: System) -> Iterator[str]:
    for connection in system.connections:
        water, room = connection.target.owner, connection.sources[0].owner
        fmu = system.fmus[water]
        is_water = fmu.is_ours and LATENT in fmu.ports and connection.target.port.name in HUMIDITIES
        if not is_water or room not in system.fmus or room == water:
            continue
        given = _given(system, water, room)
        if not any(_given(system, water, other).keys() & {*VAPOUR, ENTHALPY, LATENT} for other in system.fmus):
            yield (
                f"{water} takes its humidity from {room}, and gives its vapour to no member. So that air stays drier "
                "than it would with the pool in it, and the evaporation is too high."
            )
        elif given.get(ENTHALPY, 0.0) > 0 and given.get(LATENT, 0.0) > 0:
            yield (
                f"{room} gets both {water}.{ENTHALPY} and {water}.{LATENT}. The first includes the second, so the "
                "latent heat counts twice if both enter its balance."
            )
        elif SENSIBLE in given and not given.keys() & {ENTHALPY, LATENT} and not _is_converted_to_heat(system, water):
            yield (
                f"{room} gets the vapour and the sensible heat of {water}, but not the vapour's energy. Unless it adds "
                f"that itself, its air pays the latent heat a second time: add {water}.{ENTHALPY} to its heat."
            )
