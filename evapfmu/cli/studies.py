"""Commands that make many runs."""

from pathlib import Path
from typing import Annotated

import typer

from evapfmu.cli.console import (
    OutOption,
    SetOption,
    UnitsOption,
    WeatherOption,
    print_page,
    progress_bar,
)
from evapfmu.cli.table_options import ColumnOption, DateOrderOption, SheetOption, columns_from
from evapfmu.errors import InputError
from evapfmu.files import note_read


def compare(
    scenarios: Annotated[
        list[str] | None, typer.Argument(help="The base, then any variants. Left out: the default hall.")
    ] = None,
    variant: Annotated[
        list[str] | None, typer.Option(metavar="'[NAME:] KEY=VALUE; ...'", help="Changes to the base; may be repeated.")
    ] = None,
    weather: WeatherOption = None,
    assignments: SetOption = None,
    out: OutOption = Path("results"),
    units: UnitsOption = "si",
) -> None:
    """Put variants side by side, with their savings."""
    from evapfmu.inputs.documents import parse_assignments
    from evapfmu.report.study_files import reserve_study, write_study
    from evapfmu.studies import comparing
    from evapfmu.studies.comparison_page import comparison_page, comparison_table
    from evapfmu.studies.loading import Source
    from evapfmu.systems.registry import DEFAULT_KIND

    reserve_study(out, "comparison")
    files = scenarios or [DEFAULT_KIND.name]
    stems = [Path(file).stem for file in files]
    names = stems if len(set(stems)) == len(stems) else [f"{number}: {file}" for number, file in enumerate(files, 1)]
    variants: dict[str, Source] = dict(zip(names[1:], files[1:], strict=True))
    for text in variant or []:
        name, colon, changes = text.partition(":")
        name, changes = (name.strip(), changes) if colon and "=" not in name else (text, text)
        if name in variants:
            raise InputError(f"Two variants are called '{name}'.")
        variants[name] = parse_assignments(filter(str.strip, changes.split(";")))
    with progress_bar("Comparing") as progress:
        comparison = comparing.compare(
            files[0], variants, weather, parse_assignments(assignments or []), base_name=names[0], progress=progress
        )
    page = comparison_page(comparison)
    written = write_study(out, "comparison", page, comparison.summary, comparison_table(comparison), units=units)
    print_page(page, written, units)


def calibrate(
    scenario: Annotated[str, typer.Argument(help="The pool.")],
    readings: Annotated[Path, typer.Argument(help="A table of dates, and make_up, condensate, heat or gas.")],
    column: ColumnOption = None,
    date_order: DateOrderOption = "",
    sheet: SheetOption = "",
    weather: WeatherOption = None,
    assignments: SetOption = None,
    out: OutOption = Path("results"),
    units: UnitsOption = "si",
) -> None:
    """Fit a pool's evaporation factor to its readings of water, or its bills for heat or gas."""
    from evapfmu.inputs.documents import parse_assignments
    from evapfmu.report.study_files import reserve_study, write_study
    from evapfmu.studies import calibration
    from evapfmu.studies.calibration_page import calibration_page, calibration_table

    reserve_study(out, "calibration")
    note_read(readings, "the table of readings")
    with progress_bar("Calibrating"):
        fit = calibration.calibrate(
            scenario,
            readings,
            weather,
            parse_assignments(assignments or []),
            columns=columns_from(column),
            date_order=date_order,
            sheet=sheet,
        )
    page = calibration_page(fit)
    print_page(page, write_study(out, "calibration", page, fit.summary, calibration_table(fit), units=units), units)


def sweep(
    scenario: Annotated[str | None, typer.Argument(help="Left out: the default hall.")] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A key, model or weather with a,b,c or range(first,last,count), uniform(low,high), "
            "normal(mean,deviation) or triangular(low,mode,high); may be repeated.",
        ),
    ] = None,
    samples: Annotated[
        int | None, typer.Option(help="Draws from the distributions at each point of the grid; 100 by default.")
    ] = None,
    seed: int = 0,
    jobs: Annotated[int | None, typer.Option(help="Local processes. Left out: one for each core.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    weather: WeatherOption = None,
    assignments: SetOption = None,
    out: OutOption = Path("results"),
    units: UnitsOption = "si",
) -> None:
    """Run a grid or Monte Carlo samples. The same command resumes an interrupted sweep."""
    specs = dict(text.partition("=")[::2] for text in vary or [])
    if len(specs) < len(vary or []) or not all(specs.values()):
        raise InputError("Give each --vary once, as KEY=VALUES, such as water.area=200,300,400.")
    from evapfmu.inputs.documents import parse_assignments
    from evapfmu.report.study_files import reserve_study, write_study
    from evapfmu.studies import sweeping

    reserve_study(out, "sweep")
    overrides = parse_assignments(assignments or [])
    with progress_bar("Sweeping") as progress:
        result = sweeping.sweep(
            scenario,
            specs,
            weather,
            overrides,
            samples=samples,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            folder=out,
            progress=progress,
        )
    if result.good.empty:
        raise InputError(f"Every case failed. The first: {result.table['error'].iloc[0]}")
    from evapfmu.studies.sweep_page import sweep_page

    page = sweep_page(result)
    print_page(page, write_study(out, "sweep", page, result.summary, result.table, units=units), units)


COMMANDS = (compare, sweep, calibrate)
