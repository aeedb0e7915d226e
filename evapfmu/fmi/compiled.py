"""A component made ready to run: as data for the interpreter, and as C for FMUs and for long work."""

import ctypes
import os
import threading
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from evapfmu.equations.component import Component
from evapfmu.equations.symbols import tracing
from evapfmu.errors import EvapfmuError, InputError, suggestion
from evapfmu.fmi import c_code, interpreted, prebuilt, toolchain
from evapfmu.fmi.kernels import Kernels, derive, tangents
from evapfmu.fmi.sources import ENGINE, Sources, runtime
from evapfmu.fmi.toolchain import Platform

WAYS = ("auto", "interpreted", "compiled")
PATIENCE = 2
"""The compiler starts once the interpreter has worked this many times as long as compiling is likely to take.

The run goes on meanwhile, and never waits for it. Where no core is free, a build that comes too late has still taken
some of the run's time, and this bounds that share.
"""
COMPILED_PER_SECOND = 5000
"""Instructions."""
SECONDS_FOR_THE_RUNTIME = 1.0
_CHOOSING = threading.Lock()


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
    _build: toolchain.Build | None = field(default=None, init=False, repr=False)
    _has_failed: bool = field(default=False, init=False, repr=False)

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
    def _library(self) -> Path | None:
        """The compiled one, from the cache or else once it has been built."""
        return toolchain.find_library(self._key, toolchain.native())

    def _compile(self, *, wait: bool) -> None:
        """Start the compiler, or take its product if that is ready."""
        if not self._build:
            sources = {**self.engine_sources, **runtime("table.c")}
            self._build = toolchain.start_library(self._key, ("engine.c", "table.c"), sources, toolchain.native())
        if wait or self._build.job.has_ended:
            build, self._build = self._build, None
            self._library = build.finish()

    @cached_property
    def _patience(self) -> float:
        programs = self.kernels.programs
        if c_code.is_tabled("shared_jacobian", programs["shared_jacobian"]):  # compiling would gain next to nothing
            return float("inf")
        written_out = sum(len(each.operations) for name, each in programs.items() if not c_code.is_tabled(name, each))
        return PATIENCE * (SECONDS_FOR_THE_RUNTIME + written_out / COMPILED_PER_SECOND)

    def library(self) -> Path:
        """The one to run on now. They all give the same results, so a run may change between them."""
        way = chosen_way()
        with _CHOOSING:
            if way == "compiled" and not self._library:
                self._compile(wait=True)
            if way == "auto" and not (self._library or self._has_failed) and self.worked_for > self._patience:
                try:
                    self._compile(wait=False)
                except (EvapfmuError, OSError):  # the interpreter gives the same results
                    self._has_failed = True
            return (way != "interpreted" and self._library) or prebuilt.interpreter()
