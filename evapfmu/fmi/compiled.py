"""A component made ready to run: as data for the interpreter, and as C for FMUs and for long work."""

import ctypes
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from evapfmu.components.component import Component
from evapfmu.components.symbols import tracing
from evapfmu.errors import EvapfmuError, InputError, suggestion
from evapfmu.fmi import c_code, interpreted, prebuilt, toolchain
from evapfmu.fmi.kernels import Kernels, derive, tangents
from evapfmu.fmi.sources import ENGINE, Sources, runtime
from evapfmu.fmi.toolchain import Platform

WAYS = ("auto", "interpreted", "compiled")
PATIENCE = 3
"""Equations are compiled once the interpreter has worked on them this many times as long as that is likely to take.

Compiled, they run about twice as fast. So a short run never waits, and none is more than a third slower for trying.
"""
COMPILED_PER_SECOND = 5000
"""Instructions."""
SECONDS_TO_LINK = 0.5


def chosen_way() -> str:
    way = os.environ.get("EVAPFMU_EQUATIONS", "").strip().lower() or "auto"
    if way not in WAYS:
        raise InputError(f"The environment variable EVAPFMU_EQUATIONS cannot be '{way}'.{suggestion(way, WAYS)}")
    return way


@dataclass(eq=False)
class Compiled:
    component: Component
    worked_for: float = 0.0
    """s that engines have spent on it in this process."""

    def __deepcopy__(self, memo: object) -> "Compiled":
        """Copies of a result share it, as results do."""
        return self

    @cached_property
    def kernels(self) -> Kernels:
        with tracing():
            return derive(self.component)

    @cached_property
    def model(self) -> ctypes.Structure:
        return interpreted.model(self.kernels)

    @cached_property
    def engine_sources(self) -> Sources:
        with tracing():
            header = c_code.model_header(self.kernels, tangents(self.component))
        return {**runtime(*ENGINE, "tangent.c"), "model.h": header}

    def engine(self, platform: Platform) -> Path:
        """The object file that holds the equations and their solver. It serves any parameters and segment count."""
        return toolchain.compile_object("engine.c", self.engine_sources, platform)

    @cached_property
    def _key(self) -> str:
        """It names the compiled library without the time that writing its C would take."""
        return toolchain.digest(self.kernels.digest(), prebuilt.shipped(toolchain.native()).name)

    @cached_property
    def _found(self) -> Path | None:
        return toolchain.find_library("table", toolchain.native(), self._key)

    @cached_property
    def _built(self) -> Path:
        platform = toolchain.native()
        front = toolchain.compile_object("table.c", runtime("engine.h", "table.c"), platform)
        return toolchain.link_library("table", [self.engine(platform), front], platform, self._key)

    @cached_property
    def _built_if_possible(self) -> Path | None:
        try:
            return self._built
        except (EvapfmuError, OSError):  # the interpreter gives the same results
            return None

    @cached_property
    def _patience(self) -> float:
        programs = self.kernels.programs
        if c_code.is_tabled("shared_jacobian", programs["shared_jacobian"]):  # compiling would gain next to nothing
            return float("inf")
        written_out = sum(len(each.operations) for name, each in programs.items() if not c_code.is_tabled(name, each))
        return PATIENCE * (SECONDS_TO_LINK + written_out / COMPILED_PER_SECOND)

    def library(self) -> Path:
        """The one to run on now. They all give the same results, so a run may change between them."""
        way = chosen_way()
        if way == "compiled":
            return self._found or self._built
        is_due = self.worked_for > 1 and self.worked_for > self._patience
        return (way == "auto" and (self._found or (is_due and self._built_if_possible))) or prebuilt.interpreter()
