"""A component as the data that the library for any model takes. `runtime/any_model.h` declares the same structures."""

import ctypes
from collections.abc import Sequence
from ctypes import POINTER, c_char_p, c_double, c_int
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from evapfmu.fmi.batches import LANES, tables
from evapfmu.fmi.graph import Program
from evapfmu.fmi.kernels import FOR_EACH_SEGMENT, Kernels


def _structure(*values: Any) -> ctypes.Structure:
    """With these as its fields. It keeps alive all that they point to."""
    fields = [(f"field{index}", type(value)) for index, value in enumerate(values)]
    return type("Fields", (ctypes.Structure,), {"_fields_": fields})(*values)


def _pointer(kind: Any, values: Sequence[Any]) -> Any:
    return ctypes.cast((kind * (len(values) + 1))(*values), POINTER(kind))


def _numbers(kind: Any, values: ArrayLike) -> Any:
    array = np.ascontiguousarray(values, dtype=kind)
    return ctypes.cast((kind * array.size).from_buffer(array.ravel()), POINTER(kind))


def _program(program: Program) -> ctypes.Structure:
    content = tables(program)
    arrays = (_numbers(c_double if array.dtype == float else c_int, array) for array in content)
    return _structure(*map(c_int, content.counts), *arrays)


class _Limits(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("unit", c_char_p), ("low", c_double), ("high", c_double))


def model(kernels: Kernels) -> ctypes.Structure:
    declared = kernels.declared
    work = max(program.slots * (LANES if name in FOR_EACH_SEGMENT else 1) for name, program in kernels.programs.items())
    return _structure(
        *map(c_int, [*kernels.sizes.values(), work]),
        _pointer(_Limits, [_Limits(name.encode(), unit.encode(), *ends) for name, unit, *ends in declared.limits]),
        _numbers(c_double, declared.floor),
        _numbers(c_double, declared.stride),
        _numbers(c_int, declared.mark_stops),
        _pointer(c_char_p, [text.encode() for text in declared.requirement_text]),
        _pointer(c_char_p, [text.encode() for text in declared.warning_text]),
        *(_structure(c_int(b.first), c_int(len(b.places)), _numbers(c_int, b.places)) for b in kernels.blocks.values()),
        *map(_program, kernels.programs.values()),
    )
