"""A kernel as the tables that `runtime/interpreter.c` takes: its instructions, sorted into batches of one operation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evapfmu.fmi.graph import SPELLINGS, Program, Slots

LANES = 8
"""Segments that the interpreter takes at a time."""

_CODES = np.zeros(max(SPELLINGS) + 1, np.int32)
_CODES[list(SPELLINGS)] = np.arange(len(SPELLINGS))


class Tables(NamedTuple):
    """In the order of the C structure."""

    arguments: Slots
    numbers: NDArray[np.float64]
    batches: Slots
    operands: Slots
    results: Slots

    @property
    def counts(self) -> list[int]:
        return [len(self.arguments), len(self.numbers), len(self.batches), len(self.results)]


def _depths(program: Program) -> Slots:
    """For each instruction, the longest chain of others that leads to it. Those of one depth are independent."""
    depths = [0] * program.first_instruction
    for a, b in zip(*program.operands.T.tolist(), strict=True):
        depths.append(1 + (depths[a] if depths[a] > depths[b] else depths[b]))
    return np.array(depths[program.first_instruction :], np.int32)


def tables(program: Program) -> Tables:
    keys = _depths(program) * len(SPELLINGS) + _CODES[program.operations]
    order = np.argsort(keys, kind="stable")
    moved = np.arange(program.slots, dtype=np.int32)
    moved[program.first_instruction + order] = np.arange(program.first_instruction, program.slots)
    kinds, lengths = np.unique(keys, return_counts=True)
    return Tables(
        np.array(program.arguments, np.int32),
        np.array(program.numbers, float),
        np.column_stack([kinds % len(SPELLINGS), lengths]).astype(np.int32),
        np.ascontiguousarray(moved[program.operands[order]]),
        moved[program.results],
    )
