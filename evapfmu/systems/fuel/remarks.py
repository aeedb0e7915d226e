"""What a safety engineer must know beside a spent-fuel pool's figures."""

from collections.abc import Iterator

import numpy as np

from evapfmu.fmi.simulation import Record
from evapfmu.physics.constants import HOUR
from evapfmu.systems.fuel.cooling import losses_of_cooling
from evapfmu.systems.fuel.equations.batches import MEASURED_AGES, SHORTFALLS, WITHOUT_CAPTURE, heat_share
from evapfmu.systems.fuel.equations.component import NEAR_BOILING
from evapfmu.systems.fuel.equations.pool import BAND
from evapfmu.systems.fuel.figures import FuelFigures
from evapfmu.systems.fuel.inputs import FuelProblem
from evapfmu.systems.fuel.keys import YEAR, Batch, DecayHeat, Event

SCOPE = "This is a well-mixed scoping model, not a licensed safety code."
LINGERING_SHARE = 0.05
"""Of the decay heat. Cooling that removes more after its loss lengthens the time to boil by enough to mention."""


def _ending(record: Record) -> Iterator[str]:
    hours = record.time[-1] / HOUR
    if record.stopped:
        why = "the level is at the top of the fuel, and uncovered fuel is not modelled"
        yield f"The run stops after {hours:.4g} h: {why}."
        return
    late = np.searchsorted(record.time, 0.95 * record.time[-1]) - 1
    trends = {
        "warming": record.final("water_temperature") - record["water_temperature"][late] > 0.01,
        "losing water": record["water_level"][late] - record.final("water_level") > 1e-3,
    }
    if going_on := " and ".join(name for name, holds in trends.items() if holds):
        yield f"After {hours:.4g} h the pool is still {going_on}. What is not reached by then may come later."


def _course(record: Record, figures: FuelFigures) -> Iterator[str]:
    """Where a headline figure alone would reassure."""
    near, boils = figures.times.near_boiling.from_start, figures.times.boiling.from_start
    cooling_lost = figures.times.cooling_lost_h or 0.0
    if near is not None:
        lost = min(cooling_lost, near)
        when = f"after {near:.4g} h" + (f", {near - lost:.4g} h after cooling is lost" if lost else "")
        text = f"The water comes within {NEAR_BOILING:g} K of boiling {when}"
        if boils is None:
            yield f"{text}. It does not quite boil in this run, but treat that as the time to boil."
        elif boils - near > max(0.25 * (near - lost), 1.0):
            yield f"{text}, long before it boils at {boils:.4g} h. Treat the earlier time as the time to boil."
    if len(losses := losses_of_cooling(record)) > 1:
        times = ", ".join(f"{time / HOUR:.4g}" for time in losses[:10]) + ", ..." * (len(losses) > 10)
        text = f"Cooling is lost {len(losses)} times, at {times} h. Times after the loss count from "
        text += f"{cooling_lost:.4g} h."
        if record.stopped and losses[-1] / HOUR > cooling_lost:
            text += f" The fuel is uncovered {(record.time[-1] - losses[-1]) / HOUR:.4g} h after the last."
        yield text
    if figures.overflow_kg > 1e-3 * record["pool_mass"][0]:
        yield f"{figures.overflow_kg / 1e3:,.0f} t of water overflow at water.rim, and the heat in them leaves too."


def _lost_suction(lowest_level: float, record: Record, figures: FuelFigures) -> Iterator[str]:
    """Two figures that are hopeful where the level, and no event, stops the cooling."""
    lost, near = figures.times.cooling_lost_h, figures.times.near_boiling.from_start
    if lost is None or near is None:
        return
    removed, released = (
        np.diff(np.interp([HOUR * lost, HOUR * near], record.time, record[total]))[0]
        for total in ("cooling_heat", "decay_energy")
    )
    at_suction = np.interp(HOUR * lost, record.time, record["water_level"]) < lowest_level + 2 * BAND
    if at_suction and near > lost and removed > LINGERING_SHARE * released > 0:
        yield (
            f"After the loss at {lost:.4g} h the exchanger still removes {100 * removed / released:.0f} % of the decay "
            "heat, as the warming water swells back up to cooling.lowest_level. If the pumps trip for good, the pool "
            f"boils about {figures.adiabatic.boiling.after_loss:.3g} h after the loss, by hand. For that case, add "
            "a cooling-off event at that time."
        )
    make_up, boil_off = figures.make_up_to_hold_level_kg_s, figures.adiabatic.boil_off_kg_s
    if lost and make_up < boil_off / 2:
        yield (
            f"The make-up of {make_up:.3g} kg/s holds the level only if it runs from the start, so that the pool stays "
            f"cooled. Once it boils, it loses about {boil_off:.3g} kg/s."
        )


def _idle_switches(problem: FuelProblem, plant: str, on: bool, at_first: str) -> Iterator[str]:
    """Events that switch plant to where it already is. `at_first` says what set it at the start."""
    switches = [
        (problem.values[f"{scope}.time"], kind.endswith("-on"), scope)
        for scope, kind in problem.plan.events.items()
        if kind.startswith(plant)
    ]
    since = at_first
    for time, wanted, scope in sorted(switches):
        clash = next((other for when, turns_on, other in switches if when == time and not turns_on), None)
        if wanted and clash:
            yield f"{scope} does nothing: {clash} switches the {plant} off at the same time."
        elif wanted == on:
            yield f"{scope} does nothing: the {plant} is already {'on' if on else 'off'}, {since}."
        else:
            on, since = wanted, f"after {scope}"


def plan_warnings(problem: FuelProblem) -> Iterator[str]:
    """Those that need no run."""
    running, building = problem.values["cooling.running"], problem.plan.building
    advice = "true" if running else "false. Set it to true for a pool that is cooled until then"
    yield from _idle_switches(problem, "cooling", running, f"since cooling.running is {advice}")
    yield from _idle_switches(problem, "ventilation", building == "ventilated", f'since building.kind is "{building}"')
    if _uses_asb(problem) and problem.values["decay_heat.margin"] <= 1:
        yield "The decay heat lacks ASB 9-2's uncertainty factor. For K = 0.1, set decay_heat.margin = 1.1."


def _idle_events(problem: FuelProblem, record: Record) -> Iterator[str]:
    for scope, kind in problem.plan.events.items():
        event = Event(**{name: problem.values.get(f"{scope}.{name}") for name in Event.fields})
        during = (record.time >= event.time) & (record.time <= event.until)
        if event.time >= record.time[-1] > 0:
            yield f"{scope} does nothing: it comes at {event.time / HOUR:.4g} h, and the run has ended by then."
        elif kind == "leak" and (record["water_level"][during] <= event.height).all():
            yield f"{scope} does nothing: its height of {event.height:.3g} m above the floor is above the water."


def _uses_asb(problem: FuelProblem) -> bool:
    return problem.plan.method == "asb-9-2" and bool(problem.plan.batches)


def _old_fuel(problem: FuelProblem, record: Record) -> Iterator[str]:
    """How much heat the method may be missing, at the moment of the highest decay heat."""
    method, settings = problem.plan.method, DecayHeat.read(problem.values)
    bands = WITHOUT_CAPTURE if method == "ans-1979" and not settings.capture else SHORTFALLS[method]
    bare = DecayHeat(margin=1.0, breeding=settings.breeding, capture=settings.capture)
    row = record["decay_power"].argmax()
    time, total = record.time[row], record["decay_power"][row]
    old, ages, missing = {}, [], 0.0
    for scope in problem.plan.batches:
        batch = Batch.read(problem.values, scope)
        years = (batch.cooling_time + time) / YEAR
        if reached := [band for band in bands if years >= band.from_age]:
            old[scope] = reached[-1]
            ages.append(years)
            at_worst = heat_share(method, batch, bare, time) / reached[-1].lowest
            missing += batch.power * (at_worst - heat_share(method, batch, settings, time))
    if not old:
        return
    names = ", ".join(list(old)[:3]) + (f" and {len(old) - 3} more" if len(old) > 3 else "")
    lowest, highest = min(band.lowest for band in old.values()), max(band.highest for band in old.values())
    text = (
        f"For fuel as old as {names} ({'up to ' * (len(old) > 1)}{max(ages):.3g} years), {method} with no margin gives "
        f"{100 * lowest:.0f} to {100 * highest:.0f} % of the heat that calorimeters measured."
    )
    if missing > 0:
        yield (
            f"The decay heat may be up to {100 * missing / (total + missing):.2g} % too low: "
            f"{total / 1e3:,.4g} kW here, where it could be {(total + missing) / 1e3:,.4g} kW. {text}"
        )
    if min(ages) < MEASURED_AGES[0] - 0.05 or max(ages) > MEASURED_AGES[1]:
        first, last = MEASURED_AGES
        yield f"The measurements of decay heat span only {first:g} to {last:g} years, so its error may be larger here."


def fuel_warnings(problem: FuelProblem, record: Record, figures: FuelFigures) -> list[str]:
    return [
        *_ending(record),
        *_course(record, figures),
        *_lost_suction(problem.values["cooling.lowest_level"], record, figures),
        *plan_warnings(problem),
        *_idle_events(problem, record),
        *_old_fuel(problem, record),
        *record.timed_warnings(),
    ]


def fuel_notes(problem: FuelProblem, record: Record) -> Iterator[str]:
    yield from problem.notes
    if problem.plan.batches and (fixed := problem.tables["decay_heat.power"].at(record.time[:1])[0]):
        fixed, total = fixed * problem.values["decay_heat.margin"], record["decay_power"][0]
        yield (
            f"The decay heat at the start is {fixed / 1e3:,.4g} kW from decay_heat.power, "
            f"plus {max(total - fixed, 0.0) / 1e3:,.4g} kW from the batches."
        )
    if problem.plan.building == "open":
        yield "The pool is open to air that it does not change. In a building it boils sooner; set building.kind."
    if _uses_asb(problem) and (margin := problem.values["decay_heat.margin"]) > 1:
        yield (
            f"decay_heat.margin is taken as ASB 9-2's 1 + K, with K = {margin - 1:.3g}. K multiplies only the first of "
            "its two terms, so it adds more than that share, most of all to old fuel."
        )
    for key, table in problem.tables.items():
        if table.varies_in_time and table.time[0] > 0:
            yield f"The table of {key} starts at {table.time[0] / HOUR:.4g} h, and its first value holds until then."
        if table.varies_in_time and table.time[-1] < record.time[-1]:
            yield f"The table of {key} ends at {table.time[-1] / HOUR:.4g} h, and its last value is held from there."
