"""Compile a model with OpenModelica, and run it as often as needed."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from hosts import LIBRARY, need_program

COMPANION = LIBRARY.with_name("EvapFMUFluid")


def load_file(file):
    return f'loadFile("{file.as_posix()}")'


LOAD_LIBRARY = load_file(LIBRARY / "package.mo")
LOAD_BOTH = LOAD_LIBRARY, load_file(COMPANION / "package.mo")


class BuildError(Exception):
    """With all that the compiler printed."""


def _call(folder, *command):
    """The compiler's own folder goes first on the PATH, as it may hold its C compiler."""
    tools = Path(need_program(os.environ.get("EVAPFMU_OMC", "omc"))).absolute().parent
    environment = {**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=900
    )


def _script(folder, *statements):
    """What the compiler prints for these statements, its errors included."""
    (folder / "script.mos").write_text("".join(f"{statement};\ngetErrorString();\n" for statement in statements))
    return _call(folder, "omc", "--numProcs=2", "script.mos").stdout


def need_library(name):
    """The statement that loads another library. No package offers these, so a lack is a skip in CI too.

    Only the MODELICAPATH is searched: with its own folder on the path, the compiler tries to download what it lacks.
    """
    folders = [Path(folder) for folder in os.environ.get("MODELICAPATH", "").split(os.pathsep) if folder]
    if not any(any(folder.glob(f"{pattern}/package.mo")) for folder in folders for pattern in (name, f"{name} *")):
        pytest.skip(f"the Modelica library '{name}' is not on the MODELICAPATH")
    path = os.pathsep.join(folder.absolute().as_posix() for folder in folders)
    return f'setModelicaPath("{path}"); loadModel({name})'


@dataclass
class Run:
    succeeded: bool
    log: str
    file: Path

    @property
    def rows(self):
        assert self.succeeded, self.log
        return pd.read_csv(self.file)


@dataclass
class Program:
    folder: Path

    def run(self, *flags, **parameters):
        """Flags are those of the simulation, such as ``-stopTime=60``."""
        overrides = ",".join(f"{name}={value}" for name, value in parameters.items())
        done = _call(self.folder, self.folder / "Case", *flags, *([f"-override={overrides}"] if overrides else []))
        return Run(done.returncode == 0, done.stdout, self.folder / "Case_res.csv")


def build(folder, source, *preparations, stop, step, tolerance=1e-8, keep=()):
    """Compile `source`, which declares the model `Case`, after statements that load what it needs.

    `keep` names the variables to store, if not all.
    """
    (folder / "Case.mo").write_text(source)
    settings = f'stopTime={stop}, numberOfIntervals={round(stop / step)}, tolerance={tolerance}, outputFormat="csv"'
    settings += f', variableFilter="{"|".join(keep)}"' if keep else ""
    printed = _script(folder, *preparations, 'loadFile("Case.mo")', f"buildModel(Case, {settings})")
    if not (folder / "Case").is_file():
        raise BuildError(printed)
    return Program(folder)
