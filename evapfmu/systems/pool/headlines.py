"""The figures by which studies judge a pool."""

from collections.abc import Iterator

from evapfmu.report.page import Tile, number
from evapfmu.scenarios.kind import Headlines
from evapfmu.scenarios.result import Result

LABELS = {
    "evaporation_kg": "Evaporation, kg",
    "pool_heat_kWh": "Pool heat, kWh",
    "air_heat_kWh": "Air heat, kWh",
    "electricity_kWh": "Electricity, kWh",
    "fresh_water_m3": "Fresh water, m³",
    "cost": "Cost",
    "co2_kg": "CO₂, kg",
    "peak_evaporation_kg_h": "Peak evaporation, kg/h",
    "peak_pool_heat_kW": "Peak pool heat, kW",
    "unmet_water_hours": "Unmet water hours",
    "unmet_air_hours": "Unmet air hours",
    "unmet_humidity_hours": "Unmet humidity hours",
    "glazing_condensation_hours": "Hours of misted glazing",
}
NOTICEABLE = 0.01
"""The share of a run by which a variant's unmet hours must exceed the base's to count."""


def _savings(name: str, variant: Result, base: Result) -> Iterator[Tile]:
    def saved(*figures: str) -> str:
        return number(sum(base.figures[figure] - variant.figures[figure] for figure in figures))

    detail = (
        f"{saved('pool_heat_kWh', 'air_heat_kWh')} kWh of heat · "
        f"{saved('electricity_kWh')} kWh of electricity · {saved('co2_kg')} kg of CO₂"
    )
    yield Tile(f"{name} saves", saved("cost"), base.scenario["tariffs.currency"], detail)


def _false_savings(name: str, variant: Result, base: Result) -> Iterator[str]:
    """Plant that is too small uses less energy, too."""
    more_unmet = max(variant.figures[key] - base.figures[key] for key in LABELS if key.startswith("unmet_"))
    if more_unmet > NOTICEABLE * base.figures["duration_h"] and variant.figures["cost"] < base.figures["cost"]:
        yield f"{name} misses its set points for longer than the base, so part of its saving is comfort given up."


HEADLINES = Headlines(
    LABELS, ("cost", "co2_kg", "pool_heat_kWh", "evaporation_kg"), savings=_savings, false_savings=_false_savings
)
