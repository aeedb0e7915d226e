"""Writing a copy of a user's IDF with a basin in one of its zones."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from evapfmu.correlations import Model
from evapfmu.coupling.energyplus.checks import check_fmu_route, check_preprocessors, model_warnings, templates
from evapfmu.coupling.energyplus.coupled_file import latent_gain
from evapfmu.coupling.energyplus.idf import Idf, read_idf
from evapfmu.coupling.energyplus.releases import check_release, meter_warnings
from evapfmu.coupling.energyplus.room import Room
from evapfmu.coupling.energyplus.stored import has_values
from evapfmu.coupling.energyplus.warm_up import WARM_UP_KEY
from evapfmu.coupling.energyplus.writing import with_basin, without_basin
from evapfmu.coupling.energyplus.zone_basin import ZoneBasin
from evapfmu.display import Brief, Shown, picked
from evapfmu.errors import InputError, suggestion
from evapfmu.files import guarded, will_write, write_atomically
from evapfmu.fmi.toolchain import find_platforms
from evapfmu.inputs.understood import FileReading
from evapfmu.parts.sizes import water_area
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.loading import Source, prepare
from evapfmu.studies.review import of_files, slips
from evapfmu.studies.running import error_context
from evapfmu.systems.pool.basin_keys import BASIN_SECTIONS

ROUTES = ("fmu", "api")
USED = (*(section.table for section in BASIN_SECTIONS), "basins", "attractions", "opening", "options", "title")


@dataclass(frozen=True)
class CoupledModel(Shown):
    idf: Path
    fmu: Path | None
    """It must stay beside the IDF. The route 'api' has none."""
    zone: str
    route: str
    warnings: list[str]
    notes: list[str]
    space: str | None = None
    """The one with the pool, if the zone has several."""
    readings: Sequence[FileReading] = ()
    """What was made of the scenario's tables."""

    def _brief(self) -> Brief:
        figures = picked(vars(self), ["zone", "space", "route"])
        return Brief(self.idf.name, figures, self.warnings, see=".idf, .fmu, .warnings and .notes")


def _basin(source: Source, overrides: Mapping[str, Any] | None, model: Model | None) -> ZoneBasin:
    scenario = prepare(source, None, overrides, model)
    with error_context(scenario):
        if scenario.kind.name != "pool-hall":
            raise InputError(
                f"a basin takes its values from a pool-hall scenario, and this kind is '{scenario.kind.name}'."
            )
        if not scenario.correlation.built_in:
            raise InputError(
                f"an IDF can name only a model of the catalogue, and '{scenario.correlation.name}' is not."
            )
        basin = ZoneBasin.of(scenario)
        basin.start()  # refuse now what would be refused inside EnergyPlus
    return basin


def _notes(scenario: Scenario, idf: Idf, output: Path, route: str) -> Iterator[str]:
    of_air = ("air.speed", "air.temperature") if route == "fmu" else ("air.speed",)  # it centres the sizing tables
    unused = [name for name in scenario.given if name.partition(".")[0] not in USED and name not in of_air]
    if tables := dict.fromkeys(name if name.startswith("air.") else name.partition(".")[0] for name in unused):
        yield f"Hall, air and weather are EnergyPlus's, so the run does not use: {', '.join(tables)}."
    yield (
        "The basin loses heat through its own walls, and the zone keeps all of its floor and sun. "
        "Make the floor under the water adiabatic, or its loss to the ground counts twice."
    )
    if output.resolve().parent != idf.path.resolve().parent and idf.of_kind("Schedule:File"):
        yield "The new file is in another folder, so check the paths in its Schedule:File objects."
    if idf.of_kind("Sizing:Zone"):
        yield (
            "Zone sizing counts on the heat of a full pool at its set point. Unless Sizing:Zone's load sizing method "
            "is latent too, it sizes nothing for the pool's moisture."
        )
    if latent_gain(idf):
        yield "The model had a basin that had lost its values. Its objects and schedules are replaced."
    if route == "fmu":
        yield (
            f"Output:Diagnostics has {WARM_UP_KEY}, which keeps the warm-up days off EnergyPlus's meters. Without "
            "`run`, its daily and finer output lists those days first; leave them out of any sum."
        )
        if templates(idf):
            yield "`run` expands the HVACTemplate objects. EnergyPlus alone needs its option -x for that."


@guarded
def add_basin(
    idf: str | PathLike[str],
    zone: str,
    output: str | PathLike[str] | None = None,
    *,
    space: str | None = None,
    scenario: Source = None,
    overrides: Mapping[str, Any] | None = None,
    model: Model | None = None,
    route: str = "fmu",
    platforms: str | Iterable[str] = (),
) -> CoupledModel:
    """Write a copy of an IDF with the basins of a pool-hall scenario in one of its zones.

    Args:
        idf: The EnergyPlus model.
        zone: The name of the zone with the pool.
        output: The IDF to write. Left out, NAME_pool.idf beside the model.
        space: The name of the space with the pool, which a zone of several spaces needs.
        scenario: A pool-hall scenario as `run` takes it. Left out, a 25 m public pool.
        overrides: Values by key, written as in a scenario: a bare number is in °C, per cent for humidity, and otherwise
            SI.
        model: A built-in evaporation model, in place of the scenario's.
        route: With "fmu", an FMI 1.0 FMU is written beside the IDF, and any EnergyPlus can run the pair. With "api",
            `run_energyplus` drives the basin through EnergyPlus's Python API.
        platforms: What the FMU is compiled for, such as "linux", "windows" or "macos". Left out, this machine.

    Returns:
        The paths of the IDF and the FMU, with the warnings and the notes.
    """
    if (route := route.strip().lower()) not in ROUTES:
        raise InputError(f"There is no route '{route}'.{suggestion(route, ROUTES)}")
    targets = find_platforms([platforms] if isinstance(platforms, str) else platforms)
    building = read_idf(Path(idf))
    path = Path(output) if output else building.path.with_name(f"{building.path.stem}_pool.idf")
    if path.suffix.lower() != ".idf":
        raise InputError(f"The name of the new file must end in .idf, and '{path}' does not.")
    will_write([path], "the new file")
    if (gain := latent_gain(building)) and has_values(building):
        raise InputError(
            f"{building.path}, line {gain.line}: this model already has a basin. Start from the file without it; "
            "further basins go into the scenario, as [basins.NAME]."
        )
    check_release(building)
    check_preprocessors(building)
    room = Room.find(building, zone, space)
    if route == "fmu":
        check_fmu_route(building)
    basin = _basin(scenario, overrides, model)
    if misfit := room.misfit(water_area(basin.scenario.values)):
        raise InputError(misfit)

    coupled = with_basin(replace(room, idf=without_basin(building)) if gain else room, basin, route, targets)
    fmus = {path.with_name(name): archive for name, archive in coupled.fmus.items()}
    write_atomically({**fmus, path: coupled.text})
    warnings = [*slips(basin.scenario), *model_warnings(room), *(meter_warnings(building.release) if fmus else ())]
    readings = list(basin.scenario.readings.values())
    notes = [*of_files(readings)[1], *_notes(basin.scenario, building, path, route)]
    chosen = room.name if room.was_a_choice else None
    return CoupledModel(path, next(iter(fmus), None), room.zone[0], route, warnings, notes, chosen, readings)
