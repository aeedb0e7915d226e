"""Ways to wire one of our water surfaces to a room that run, and lose its vapour or count its heat wrongly."""

import math
from collections import defaultdict
from collections.abc import Iterator

from evapfmu.coupling.cosim.ends import End
from evapfmu.coupling.cosim.guesses import floor_areas
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.unit_definitions import HEAT_FLUX, MASS_FLOW, Definition, definition

HUMIDITIES = {"relative_humidity", "humidity_ratio", "mass_fraction"}
RATE, ENTHALPY, LATENT = "evaporation_rate", "vapour_enthalpy_flow", "latent_heat_flow"
SENSIBLE, RADIATION = "convective_heat_flow", "radiative_heat_flow"
VAPOUR = {RATE, ENTHALPY, LATENT, "evaporation_flux", "evaporated_mass"}
VAPOUR_HEAT = 2.5e6
"""J/kg, near enough to tell whether it arrives once."""
ONCE = (0.8, 1.2)

Weights = dict[str, float]
"""By variable of the water: the sum of its factors, in SI units."""


def _weights(system: System, water: str, room: str) -> dict[tuple[int, ...], Weights]:
    """By the exponents of the inputs' unit, which are empty where that is not known."""
    found: dict[tuple[int, ...], Weights] = defaultdict(lambda: defaultdict(float))
    for connection in (each for each in system.connections if each.target.owner == room):
        unit = definition(connection.target.unit) or Definition(())
        for source, factor in zip(connection.sources, connection.factors, strict=True):
            if isinstance(source, End) and source.owner == water:
                found[unit.exponents][source.port.name] += factor * unit.factor
    return found


def _vapour_heat(weights: Weights) -> float:
    """The weight of the vapour's energy, in whichever form it comes."""
    return weights.get(ENTHALPY, 0.0) + weights.get(LATENT, 0.0) + weights.get(RATE, 0.0) / VAPOUR_HEAT


def _heat_warnings(water: str, room: str, by_unit: dict[tuple[int, ...], Weights]) -> Iterator[str]:
    heats = [
        weights
        for unit, weights in by_unit.items()
        if unit != MASS_FLOW and (weights.keys() & {SENSIBLE, ENTHALPY, LATENT} or abs(weights.get(RATE, 0)) > 1)
    ]
    if len(heats) == 1 and heats[0].get(SENSIBLE):  # all in one unit, so the sensible heat's factor is the measure
        times = _vapour_heat(heats[0]) / heats[0][SENSIBLE]
        if abs(times) < 0.01:
            yield (
                f"{room} gets the sensible heat of {water}, but not the vapour's energy. Unless it adds that itself, "
                f"its air pays the latent heat a second time: add {water}.{ENTHALPY} to its heat."
            )
        elif not ONCE[0] < times < ONCE[1]:
            yield (
                f"By the factor on its sensible heat, {room} gets the energy of {water}'s vapour {times:.1f} times, "
                f"and should get it once. {ENTHALPY} includes {LATENT}, and so does {RATE} times a latent heat."
            )
    elif all(any(weights.get(name, 0.0) > 0 for weights in heats) for name in (ENTHALPY, LATENT)):
        yield f"{room} gets both {water}.{ENTHALPY} and {water}.{LATENT}, which is part of it and so counts twice."


def _area_warnings(system: System, water: str, room: str, weights: Weights) -> Iterator[str]:
    """`weights` are those of the gains for each m²."""
    areas = set(floor_areas(system.fmus[room]).values())
    is_given = any(end.owner == room and end.port.name.endswith("AFlo") for end, _ in system.values)
    used = 1 / weights[SENSIBLE] if weights.get(SENSIBLE) else None
    if used and areas and not is_given and not any(math.isclose(used, a, rel_tol=0.01) for a in (*areas, sum(areas))):
        known = " or ".join(f"{area:.5g}" for area in sorted(areas)[:6])
        yield f"The heat of {water} is divided by {used:.5g} m², but {room} has a floor area (AFlo) of {known} m²."


def vapour_warnings(system: System) -> Iterator[str]:
    for connection in system.connections:
        water, room = connection.target.owner, connection.sources[0].owner
        fmu = system.fmus[water]
        is_water = fmu.is_ours and LATENT in fmu.ports and connection.target.port.name in HUMIDITIES
        if not is_water or room not in system.fmus or room == water:
            continue
        given = {end.port.name for end in system.sources if isinstance(end, End) and end.owner == water}
        if not given & VAPOUR:
            yield (
                f"{water} takes its humidity from {room}, and gives its vapour to no member. So that air stays drier "
                "than it would with the pool in it, and the evaporation is too high."
            )
            continue
        by_unit = _weights(system, water, room)
        yield from _heat_warnings(water, room, by_unit)
        yield from _area_warnings(system, water, room, by_unit.get(HEAT_FLUX, {}))
        if SENSIBLE in given and RADIATION in fmu.ports and RADIATION not in given:
            yield f"{water}.{RADIATION} reaches no member, so that heat is lost. Add it to one of the room's gains."
