"""One-dimensional conduction through a wall that is cut into slices."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from evapfmu.physics import Value

# Concrete of medium density, from ISO 10456.
CONCRETE_CONDUCTIVITY = 1.65
CONCRETE_HEAT_CAPACITY = 2200 * 1000.0


@dataclass(frozen=True)
class Layers:
    """Slices with heat capacities, J/(m² K), and the resistances around and between them, m² K/W.

    There is one resistance more than there are slices.
    """

    capacities: Sequence[Value]
    resistances: Sequence[Value]

    @classmethod
    def concrete(cls, thickness: Value, shares: Sequence[float], inside: Value, outside: Value) -> "Layers":
        """A slab of concrete, cut into slices.

        Args:
            thickness: m.
            shares: The slices' relative thicknesses, from the inside out.
            inside: m² K/W between the water or air and the slab.
            outside: m² K/W behind it, such as insulation.
        """
        slices = [thickness * share / sum(shares) for share in shares]
        halves = [inside, *(width / (2 * CONCRETE_CONDUCTIVITY) for width in slices), outside]
        return cls([width * CONCRETE_HEAT_CAPACITY for width in slices], [a + b for a, b in pairwise(halves)])

    def fluxes(self, inside: Value, slices: Sequence[Value], outside: Value) -> list[Value]:
        """W/m² outwards through each resistance, from the temperatures."""
        drops = (a - b for a, b in pairwise([inside, *slices, outside]))
        return [drop / resistance for drop, resistance in zip(drops, self.resistances, strict=True)]

    def steady_temperatures(self, inside: Value, outside: Value) -> list[Value]:
        """K of each slice once nothing changes."""
        *behind, total = accumulate(self.resistances)
        return [inside + (outside - inside) * resistance / total for resistance in behind]
