"""Flows of mass and energy, which a coupling must conserve, and the totals in which FMUs integrate them."""

from evapfmu.coupling.cosim.fmu_file import Fmu, Port
from evapfmu.coupling.cosim.unit_definitions import ENERGY, MASS, TIME, definition, multiplied
from evapfmu.errors import InputError
from evapfmu.systems.registry import COMPONENTS

OUR_TOTALS = {
    "evaporation_rate": "evaporated_mass",
    "vapour_enthalpy_flow": "vapour_heat",
    "latent_heat_flow": "latent_heat",
    "convective_heat_flow": "convective_heat",
    "radiative_heat_flow": "radiative_heat",
    "make_up_rate": "fresh_water",
}
AMOUNTS: dict[tuple[int, ...], str] = {MASS: "kg", ENERGY: "J"}


def is_amount(port: Port) -> bool:
    """Whether the variable is a mass or an energy."""
    defined = definition(port.unit)
    return defined is not None and defined.exponents in AMOUNTS


def flow_of(port: Port) -> tuple[str, float] | None:
    """If the variable is a flow of mass or energy: kg or J, and how much of that its unit brings in a second."""
    defined = definition(port.unit) if port.is_real else None
    amount = AMOUNTS.get(multiplied(defined.exponents, TIME)) if defined else None
    return (amount, defined.factor) if defined and amount else None


def our_totals(fmu: Fmu) -> dict[str, str]:
    if not fmu.is_ours or fmu.description.modelName.replace("_", "-") not in COMPONENTS:
        return {}
    outputs = {port.name for port in fmu.with_causality("output")}
    return {flow: total for flow, total in OUR_TOTALS.items() if {flow, total} <= outputs}


def total_factor(flow: Port, total: Port) -> float:
    """What turns the total's change in a second into the flow's unit."""
    rate, amount = (definition(port.unit) for port in (flow, total))
    if rate is None or amount is None:
        raise InputError(f"both {flow.name} and its total {total.name} need a unit; give them under units")
    if multiplied(rate.exponents, TIME) != amount.exponents:
        raise InputError(f"by their units, {total.name} cannot be the total of {flow.name}")
    return amount.factor / rate.factor
