"""What the air side and the water side of a channel share."""

from dataclasses import replace

from evapfmu import units
from evapfmu.equations.component import Component
from evapfmu.parts.control_volume import Typical
from evapfmu.parts.open_water import Geometry
from evapfmu.physics import Value
from evapfmu.systems.channel.keys import Shape
from evapfmu.variables import Variable

FOG = "The air saturates, and the surplus forms fog."


class Frame:
    def __init__(self, component: Component, shape: Shape) -> None:
        self.component, self.segments, self.shape = component, component.segments, shape
        self.geometry = component.parameters_of(Geometry)
        self.area = self.geometry.length * self.geometry.width
        self.segment_area = self.area / self.segments.count
        self.typical = Typical(water=self.area, heat=2.5e6 * self.area)

    def given(self, variable: Variable) -> Value:
        """An input, for the whole channel or for each segment."""
        owner = self.segments if variable.key in self.shape.along else self.component
        return owner.input(variable)

    def signed(self, variable: Variable, low: float, high: float) -> Value:
        """An input whose limits are narrower in this shape."""
        return self.component.input(replace(variable, low=low, high=high))

    def heat_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.JOULE, description, flow, self.typical.heat, sign)

    def mass_total(self, name: str, description: str, flow: Value, sign: int = 0) -> None:
        self.component.total(name, units.KILOGRAM, description, flow, self.typical.water, sign)

    def warn(self, in_segment: Value, message: str) -> None:
        self.component.warn(self.segments.sum(1.0 * in_segment), message)


def inlet_weight(transfer_units: Value) -> Value:
    """The weight of a segment's inlet in the mean state that drives its exchange. The outlet has the rest.

    It is 1/2 - NTU/12 for short segments, like the exact exponential, which gives second order. For long ones it
    stays below 1/(1.7 NTU), so that the outlet cannot pass equilibrium even where the coefficient is underestimated.
    """
    return 1 / (2 + transfer_units / 3 + transfer_units**2 / 4)
