"""Commands for co-simulation."""

from pathlib import Path
from typing import Annotated

import typer

from evapfmu.cli.console import OutOption, UnitsOption, WeatherOption, print_page, print_remarks, progress_bar
from evapfmu.errors import SolverError


def cosim(
    system: Annotated[Path, typer.Argument(help="A TOML file of FMUs and connections.")],
    weather: WeatherOption = None,
    backend: Annotated[str, typer.Option(help="fmpy, pyfmi, or auto for PyFMI where it is installed.")] = "auto",
    ssp: Annotated[Path | None, typer.Option(help="Write the system to this SSP archive, and do not run it.")] = None,
    out: OutOption = Path("results"),
    units: UnitsOption = "si",
) -> None:
    """Co-simulate our components with your own FMUs. `cosim init` writes a file to start from."""
    from evapfmu.coupling.cosim import master
    from evapfmu.coupling.cosim.page import cosim_page, write_cosimulation
    from evapfmu.report.output import reserve
    from evapfmu.report.unit_systems import in_units

    if ssp:
        warnings, notes = master.write_ssp(system, ssp, weather)
        print_remarks("Warning", warnings)
        print_remarks("Note", notes)
        print(f"Wrote {ssp}")
        return
    reserve(out)
    with progress_bar("Co-simulating") as progress:
        result = master.cosimulate(system, weather, backend=backend, keep_partial=True, progress=progress)
    written = write_cosimulation(result, out, units)
    if result.failure:
        warned = zip(result.summary["warnings"], in_units(cosim_page(result), units).warnings, strict=True)
        print_remarks("Warning", [shown for line, shown in warned if line not in result.failure])
        raise SolverError(f"{result.failure}\nThe steps before that are in {out}.")
    print_page(cosim_page(result), written, units)


def cosim_init(
    fmu: Annotated[Path, typer.Argument(help="Your room or building.")],
    out: Annotated[Path, typer.Option("--out", "-o", help="The file to write.")] = Path("system.toml"),
) -> None:
    """Write a file for `cosim`, with an FMU's ports and its likely connections to our basin."""
    from evapfmu.coupling.cosim.template import write_template

    write_template(fmu, out)
    print(f"Wrote {out}. Check the connections in it, and then run: evapfmu cosim {out}")


COMMANDS = (cosim,)
TWO_WORD_COMMANDS = {"cosim init": cosim_init}
