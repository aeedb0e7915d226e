"""What a user's own plant adds to a pool's figures and columns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from evapfmu import units
from evapfmu.equations.component import Port, Total
from evapfmu.errors import InputError
from evapfmu.fmi.simulation import Array, Record
from evapfmu.parts.plant import WaterPlant
from evapfmu.physics.constants import HOUR, KWH
from evapfmu.scenarios.scenario import Scenario
from evapfmu.systems.pool.inputs import pool_component

AMOUNTS = {units.JOULE: ("_kWh", 1 / KWH), units.KILOGRAM: ("_kg", 1.0), units.SECOND: ("_h", 1 / HOUR)}
RATES = {units.JOULE: ("_kW", 1e-3), units.KILOGRAM: ("_kg_h", HOUR)}
"""By the unit of a total: how the name of its figure or of its column ends, and the factor from SI."""


def _names(scenario: Scenario) -> set[str]:
    component = pool_component(scenario).component
    return {port.name for port in (*component.totals, *component.outputs, *component.marks)}


@dataclass(frozen=True)
class OwnPlant:
    scenario: Scenario
    record: Record

    @cached_property
    def _built_in(self) -> set[str]:
        return _names(replace(self.scenario, plant=()))

    @property
    def totals(self) -> list[Total]:
        return [total for total in self.record.component.totals if total.name not in self._built_in]

    @property
    def _outputs(self) -> list[Port]:
        return [port for port in self.record.component.outputs if port.name not in self._built_in]

    @cached_property
    def on_water(self) -> set[str]:
        """The names of all totals but those that only its plant for the air has."""
        return _names(replace(self.scenario, plant=tuple(i for i in self.scenario.plant if issubclass(i, WaterPlant))))

    def figures(self, built_in: set[str]) -> dict[str, float | None]:
        """Its totals and marks, and what each item works out."""
        figures: dict[str, float | None] = {}
        for total in self.totals:
            suffix, factor = AMOUNTS.get(
                total.variable.unit, (replace(total.variable.unit, typed_in_display=False).suffix, 1.0)
            )
            figures[total.name + suffix] = factor * self.record.final(total.name)
        for mark in self.record.component.marks:
            figures[f"{mark.name}_h"] = self.record.reached(mark.name, HOUR)
        for item in self.scenario.plant:
            figures |= {name: float(x) for name, x in item.read(self.scenario.values).figures(self.record).items()}
        for name in figures.keys() & built_in:
            raise InputError(f"plant: its figure {name} would hide a built-in one. Give it another name.")
        return figures

    def warnings(self) -> Iterator[str]:
        """Heat or water that comes from nowhere lowers the bill. Heat beside some electricity is taken as paid for."""
        gains = [total for total in self.totals if total.sign > 0 and self.record.final(total.name) > 0]
        water = [total.name for total in gains if total.variable.unit == units.KILOGRAM]
        with_water = {f"{name.removesuffix('_mass')}_heat" for name in water}
        heat = [total.name for total in gains if total.name not in (*water, *with_water)]
        if heat and not any(total.name.endswith("_electricity") for total in self.totals):
            yield (
                f"Your plant's {', '.join(heat)} counts as free in the cost and the CO₂, as sun or people are. "
                "To have heat priced, name it pool_heat or air_heat."
            )
        if liquid := [name for name in water if name in self.on_water]:
            yield f"Your plant's {', '.join(liquid)} is not in fresh_water_m3, and counts as free in the cost."

    def columns(self) -> dict[str, Array]:
        """Its flows as means over each interval, and its outputs at the end of each."""
        columns = {}
        for total in (each for each in self.totals if each.variable.unit in RATES):
            suffix, factor = RATES[total.variable.unit]
            columns[total.name + suffix] = factor * self.record.mean_flow(total.name)
        for port in self._outputs:
            columns[port.name + port.variable.unit.suffix] = port.variable.unit.to_typed(self.record[port.name][1:])
        return columns
