"""The files of the hand-written runtime."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

Sources = Mapping[str, str]
"""C text by file name."""

ENGINE = (
    "engine.h",
    "engine.c",
    "operations.h",
    "interpreter.c",
    "equations.c",
    "linear.c",
    "newton.c",
    "results.c",
    "events.c",
    "integrator.c",
)


@cache
def runtime(*names: str) -> Sources:
    return {name: (Path(__file__).parent / "runtime" / name).read_text(encoding="utf-8") for name in names}
