"""Running a coupled IDF in a supervised EnergyPlus."""

import importlib.util
import math
import os
import sys
from collections.abc import Callable
from pathlib import Path

from evapfmu import units
from evapfmu.arrays import si_number
from evapfmu.coupling.energyplus.checks import check_fmu_route, check_preprocessors, runs_weather
from evapfmu.coupling.energyplus.coupled_file import CoupledFile
from evapfmu.coupling.energyplus.folder import ERRORS, LOG, MODEL, PROGRESS, STEPS, WEATHER, outputs, progress_so_far
from evapfmu.coupling.energyplus.idf import note_named_files
from evapfmu.coupling.energyplus.preparing import runnable
from evapfmu.coupling.energyplus.releases import check_release, release_mismatch
from evapfmu.coupling.energyplus.results import CoupledRun, collect, read_steps
from evapfmu.coupling.energyplus.warm_up import drop_warm_up_days
from evapfmu.coupling.process import HostProcess, find_program
from evapfmu.errors import InputError, SolverError
from evapfmu.files import guarded, note_read, replacing, will_write, write_atomically
from evapfmu.fmi.simulation import Progress
from evapfmu.inputs.text import read_bytes
from evapfmu.inputs.weather_files.formats import unpacked_text

PATIENCE = 300.0
MOST_MEGABYTES = 200


class UnfinishedRun(SolverError):
    """EnergyPlus died or hung after some steps, whose results are in `so_far`."""

    def __init__(self, message: str, so_far: CoupledRun) -> None:
        super().__init__(message)
        self.so_far = so_far


def _package() -> Path:
    spec = importlib.util.find_spec("pyenergyplus")
    if spec is None or not spec.submodule_search_locations:
        raise SolverError(
            "EnergyPlus was not found. Install it with `pip install 'evapfmu[energyplus]'`, or put the folder of "
            "your own EnergyPlus on PYTHONPATH."
        )
    return Path(next(iter(spec.submodule_search_locations)))


def find_weather(weather: str | os.PathLike[str]) -> Path:
    """Find an EPW file, among those that come with EnergyPlus if no path is given.

    Args:
        weather: The path of an EPW file, or a word in the name of exactly one of EnergyPlus's, such as `"chicago"`.

    Returns:
        The path of the file.
    """
    path = Path(weather)
    if path.exists() or path.suffix or len(path.parts) != 1:
        return path
    bundled = sorted((_package() / "data" / "weather").glob("*.epw"))
    found = [file for file in bundled if path.name.lower().replace(" ", ".") in file.stem.lower()]
    if len(found) != 1:
        choices = (
            f" These come with EnergyPlus: {', '.join(file.stem for file in found or bundled)}." if bundled else ""
        )
        raise InputError(f"'{path}' is neither a file nor a part of exactly one weather file's name.{choices}")
    return found[0]


def _inputs(model: CoupledFile, weather: Path, folder: Path, patience: float) -> dict[Path, bytes | str]:
    """The files that EnergyPlus needs in its folder, with model and weather in the one encoding that it reads."""
    note_read(weather, "the weather")
    note_named_files(model.idf)
    text = unpacked_text(read_bytes(weather, MOST_MEGABYTES), weather)
    if not text.upper().startswith("LOCATION,"):
        raise InputError(f"{weather}, line 1: EnergyPlus needs an EPW file, which starts with 'LOCATION,'.")
    check_release(model.idf)
    check_preprocessors(model.idf)
    if not runs_weather(model.idf):
        raise InputError(f"{model.idf.path} has no RunPeriod, or its SimulationControl switches run periods off.")
    if model.fmu:
        check_fmu_route(model.idf)
        if sys.platform != "win32":
            find_program("unzip", "EnergyPlus unpacks FMUs with it. Install it, or use the route 'api'.")
    coupled = runnable(model, _package().resolve().parent, patience)
    files: dict[str, bytes | str] = {MODEL: coupled.text, WEATHER: text, STEPS: "", PROGRESS: "0", ERRORS: ""}
    for name, archive in coupled.fmus.items():
        if not ((folder / name).is_file() and (folder / name).read_bytes() == archive):  # as in the model's own folder
            files[name] = archive
    return {folder / name: content for name, content in files.items()}


def _simulate(model: CoupledFile, epw: Path, place: Path, patience: float, progress: Progress | None) -> CoupledRun:
    def report_progress() -> bool:
        if progress and (done := progress_so_far(place)) is not None:
            progress(done)
        return False

    command = [sys.executable, "-P", "-m", f"{__package__}.worker", MODEL, WEATHER]
    # The worker starts in another folder, and must still import what we import.
    env = {
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "PYTHONIOENCODING": "utf-8",
        "input_path": str(model.idf.path.absolute().parent),  # where EnergyPlus looks for the files that a model names
    }
    try:
        with HostProcess("EnergyPlus", command, place, place / LOG, env) as host:
            host.wait_for(report_progress, patience)
    except SolverError as error:
        if (steps := read_steps(place)).empty:
            raise SolverError("\n".join([*release_mismatch(model.idf), str(error)])) from None
        raise UnfinishedRun(str(error), collect(model, steps, place, epw, finished=False)) from None
    if (steps := read_steps(place)).empty:
        raise host.failure("ended without simulating a run period")
    if model.fmu:
        drop_warm_up_days(place)
    return collect(model, steps, place, epw, finished=True)


@guarded
def run_energyplus(
    idf: str | os.PathLike[str],
    weather: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    patience: float = PATIENCE,
    progress: Progress | None = None,
    store: Callable[[CoupledRun], object] | None = None,
) -> CoupledRun:
    """Run an IDF that `add_basin` wrote, by the route that it was written for.

    If `store` or another write fails, or on an interrupt, an earlier run's files come back.

    Args:
        idf: The coupled model.
        weather: An EPW file, or a word that `find_weather` knows.
        folder: Where EnergyPlus's files go.
        patience: How long EnergyPlus may show no sign of life before it is stopped, in s.
        progress: Called with the share that is done, from 0 to 1.
        store: Called with the result, also that of an unfinished run, to write it.

    Returns:
        The summary, and a row for each zone time step. Each figure's name ends in its unit.

    Raises:
        UnfinishedRun: EnergyPlus died or hung after some steps, whose results are in its `so_far`.
    """
    patience = si_number("patience", patience, units.SECOND)
    if not 0 < patience < math.inf:
        raise InputError(f"The patience must be a positive number of seconds, not {patience:g}.")
    model, place = CoupledFile.read(Path(idf)), Path(folder)
    _package()
    epw = find_weather(weather)
    files = _inputs(model, epw, place, patience)
    will_write(files, "the run's own file")
    model.basin.start()  # compile here, where a slow first build is not taken for a hang
    failure: SolverError | None = None
    with replacing(lambda: [*files, *outputs(place)], "Choose another --out.", keep_leftovers=True):
        write_atomically(files)
        try:
            result: CoupledRun | None = _simulate(model, epw, place, patience, progress)
        except SolverError as error:  # the new files stay, since they show why
            result, failure = error.so_far if isinstance(error, UnfinishedRun) else None, error
        if result and store:
            store(result)
    if failure:
        raise failure
    assert result
    return result
