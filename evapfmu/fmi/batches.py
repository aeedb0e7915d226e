"""A kernel as the tables that `runtime/interpreter.c` takes: its instructions, sorted into batches of one operation."""

from bisect import bisect
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evapfmu.fmi.graph import SPELLINGS, Program, Slots

LANES = 8
"""Segments that the interpreter takes at a time, as in `runtime/engine.c`."""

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


def _schedule(program: Program) -> tuple[list[int], list[int]]:
    """The batch of each instruction, and the operation of each batch.

    Instructions choose in the order of the longest chain that waits for them. Each joins the first batch of its
    operation that comes after its operands.
    """
    first, operands, operations = program.first_instruction, program.operands.tolist(), program.operations.tolist()
    waiting = [0] * program.slots
    for slot, (a, b) in zip(range(program.slots - 1, -1, -1), reversed(operands), strict=False):
        chain = waiting[slot] + 1
        waiting[a] = chain if chain > waiting[a] else waiting[a]
        waiting[b] = chain if chain > waiting[b] else waiting[b]
    batch_of, kinds = [-1] * program.slots, list[int]()
    batches: dict[int, list[int]] = {operation: [] for operation in SPELLINGS}
    for index in np.argsort(np.negative(waiting[first:]), kind="stable").tolist():
        (a, b), own = operands[index], batches[operations[index]]
        place = bisect(own, batch_of[a] if batch_of[a] > batch_of[b] else batch_of[b])
        if place == len(own):
            own.append(len(kinds))
            kinds.append(operations[index])
        batch_of[first + index] = own[place]
    return batch_of[first:], kinds


def tables(program: Program) -> Tables:
    batch_of, kinds = (np.array(part, np.int32) for part in _schedule(program))
    order = np.argsort(batch_of, kind="stable")
    moved = np.arange(program.slots, dtype=np.int32)
    moved[program.first_instruction + order] = np.arange(program.first_instruction, program.slots)
    return Tables(
        np.array(program.arguments, np.int32),
        np.array(program.numbers, float),
        np.column_stack([_CODES[kinds], np.bincount(batch_of)]).astype(np.int32),
        np.ascontiguousarray(moved[program.operands[order]]),
        moved[program.results],
    )
