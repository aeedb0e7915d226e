"""The library that interprets any component. It is built with the wheel, so that a run needs no compiler.

`hatch_build.py` imports this module before any of the package's numerical dependencies is installed.
"""

from functools import cache
from pathlib import Path

from evapfmu.fmi import toolchain
from evapfmu.fmi.sources import ENGINE, runtime
from evapfmu.fmi.toolchain import Platform

SOURCES = (*ENGINE, "any_model.h", "table.c")
FOLDER = Path(__file__).parent / "runtime" / "built"


def shipped(platform: Platform) -> Path:
    """Where the wheel has it. The name follows from the sources, so that one which they have outdated is not found."""
    key = toolchain.digest(toolchain.FLAGS, toolchain.SYSTEM_LIBRARIES, sorted(runtime(*SOURCES, "windows.c").items()))
    return FOLDER / f"{platform.name}-{key[:12]}{platform.extension}"


def build(platform: Platform) -> Path:
    sources = runtime(*SOURCES)
    objects = [toolchain.compile_object(main, sources, platform, "-DANY_MODEL") for main in ("engine.c", "table.c")]
    return toolchain.link_library("interpreter", objects, platform)


@cache
def interpreter() -> Path:
    """Built into the cache, once, if the wheel was made on another platform."""
    platform = toolchain.native()
    return path if (path := shipped(platform)).is_file() else build(platform)
