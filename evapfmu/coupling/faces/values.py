"""A value for each mesh face, from whatever a caller gives, and back as the caller's type."""

from typing import Any

import numpy as np

from evapfmu.arrays import Array, Labels, align, by_position, labels_of, place_in, si_array
from evapfmu.correlations.arguments import checked
from evapfmu.errors import InputError
from evapfmu.units import Unit


def finite(name: str, value: Any, unit: Unit) -> Array:
    """In SI. A mesh has no missing faces, so a NaN means that the CFD code has diverged."""
    array = si_array(name, value, unit)
    if not (good := np.isfinite(array)).all():
        raise InputError(f"{place_in(name, np.argwhere(~good)[0], labels_of(value))} is not a finite number.")
    return array


class FaceValues:
    """Plain arrays are in the order of the areas. The faces take the labels of the first argument that has any."""

    def __init__(self, count: int, labels: Labels | None, warnings: list[str]) -> None:
        self.shape, self.labels, self._warnings = (count,), labels, warnings

    def possible(self, name: str, value: Any) -> Array:
        """Of an argument that `evaporation` has too."""
        return self._in_order(name, checked(name, value), labels_of(value))

    def finite(self, name: str, value: Any, unit: Unit) -> Array:
        return self._in_order(name, finite(name, value, unit), labels_of(value))

    def _in_order(self, name: str, array: Array, own: Labels | None) -> Array:
        if array.shape not in ((), self.shape):
            raise InputError(f"{name} has the shape {array.shape}, but there are {self.shape[0]} faces.")
        if array.shape and own and self.labels:
            found = align({"the surface": np.empty(self.shape), name: array}, {"the surface": self.labels, name: own})
            if found.unmatched or found.arrays[name].shape != self.shape:
                raise InputError(f"{name} does not have the labels of the faces.")
            return found.arrays[name]
        if array.shape and own:
            self.labels = own
            self._warnings += [] if own.are_positions else [by_position("areas", name)]
        return np.broadcast_to(array, self.shape)

    def labelled(self, array: Any, name: str, unit: str = "") -> Any:
        return self.labels.attach(np.array(array), name, unit) if self.labels else array
