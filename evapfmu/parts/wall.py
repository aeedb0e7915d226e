"""A wall with mass, as states of a component."""

from collections.abc import Sequence

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.physics import Value
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.physics.walls import Wall


class MassiveWall:
    """Each slice's state is its energy. The wall starts in the steady state between two temperatures."""

    def __init__(self, component: Component, name: str, wall: Wall, area: Value, start: tuple[Value, Value]) -> None:
        self.component, self.wall = component, wall
        self.area = area + 1e-9  # so that a wall can be switched off with an area of zero
        self.energies: list[Value] = []
        self.temperatures: list[Value] = []
        for index, (per_area, first) in enumerate(zip(wall.capacities, wall.steady_temperatures(*start), strict=True)):
            capacity = per_area * self.area
            energy = component.state(
                f"{name}_energy_{index + 1}",
                units.JOULE,
                f"Heat in slice {index + 1} of the wall, counted from inside",
                start=capacity * (first - ZERO_CELSIUS),
                nominal=capacity * 100,
            )
            component.store("energy", energy)
            self.energies.append(energy)
            self.temperatures.append(ZERO_CELSIUS + energy / capacity)

    def conduct(self, inside: Value, outside: Value, absorbed: Value = 0.0) -> tuple[Value, Value]:
        """Write the slices' balances, with W `absorbed` by the first. Returns W taken from inside and given outside."""
        flows: Sequence[Value] = [self.area * flux for flux in self.wall.fluxes(inside, self.temperatures, outside)]
        for index, energy in enumerate(self.energies):
            self.component.equation(energy, flows[index] - flows[index + 1] + (0 if index else absorbed))
        return flows[0], flows[-1]
