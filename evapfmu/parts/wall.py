"""A wall with mass."""

from evapfmu import units
from evapfmu.errors import InputError
from evapfmu.parts.control_volume import ControlVolume, Name
from evapfmu.physics import Value
from evapfmu.physics.constants import ZERO_CELSIUS
from evapfmu.physics.walls import Layers
from evapfmu.variables import prefix


class Wall:
    """Slices that conduct heat from a volume to the outside. They start in their steady state.

    Args:
        inside: The water or air that it holds.
        name: Starts the names of its states, and of the total of its loss, `{name}_loss`.
        area: m², which may be 0.
        layers: Its heat capacities and resistances.
        outside_temperature: K.
        loss: Another name for that total, with its description.

    Attributes:
        temperature: K of the innermost slice.
        taken: W from the inside.
    """

    def __init__(
        self,
        inside: ControlVolume,
        name: str,
        area: Value,
        layers: Layers,
        outside_temperature: Value,
        loss: Name | None = None,
    ) -> None:
        if not 1 <= len(layers.capacities) == len(layers.resistances) - 1:
            raise InputError(
                f"The wall '{name}' needs at least one slice, and one resistance more than it has slices. "
                "For a wall without mass, use `lose_heat`."
            )
        if isinstance(outside_temperature, ControlVolume):
            raise InputError(
                f"The wall '{name}' cannot join two volumes. For that, give each of them a flow with `take`."
            )
        self._component = component = inside.component
        inside.expect(area >= 0, f"The area of the wall '{name}' is negative.")
        inside.expect_kelvin(f"The temperature behind the wall '{name}'", outside_temperature)
        area = area + 1e-9  # so that a wall of no area still has temperatures
        starts = layers.steady_temperatures(inside.start_temperature, outside_temperature)
        self._energies, temperatures = [], []
        for number, (per_area, start) in enumerate(zip(layers.capacities, starts, strict=True), 1):
            capacity = per_area * area
            energy = component.state(
                f"{prefix(inside.scope)}{name}_energy_{number}",
                units.JOULE,
                f"Heat in slice {number} of the wall, counted from inside",
                start=capacity * (start - ZERO_CELSIUS),
                nominal=capacity * 100,
            )
            component.store("energy", energy)
            self._energies.append(energy)
            temperatures.append(ZERO_CELSIUS + energy / capacity)

        flows = [area * flux for flux in layers.fluxes(inside.temperature, temperatures, outside_temperature)]
        for energy, entering, leaving in zip(self._energies, flows, flows[1:], strict=False):
            component.equation(energy, entering - leaving)
        self.temperature, self.taken = temperatures[0], flows[0]
        inside.take(heat=-self.taken)
        total, description = loss or (f"{name}_loss", "Heat lost behind the wall")
        inside.tally(total, units.JOULE, description, flows[-1], sign=-1)

    def absorb(self, flow: Value) -> None:
        """Add W to the innermost slice, such as radiation from another part of the same component."""
        self._component.add(self._energies[0], flow)
