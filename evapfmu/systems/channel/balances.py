"""Every flow and store of a channel's solved sides, as the columns of its time series."""

import numpy as np

from evapfmu import units
from evapfmu.fmi.simulation import Array, Record
from evapfmu.physics.constants import KWH

KILOWATT = 1e3
EVAPORATION = "evaporated_mass"
"""The time series has this flow already, as `evaporated_kg` and `evaporation_kg_s`."""


def _flows(record: Record) -> dict[str, Array]:
    columns = {}
    for total in record.component.totals:
        name, is_heat = total.name, total.variable.unit == units.JOULE
        if name == EVAPORATION:
            continue
        if len(record.time) == 1:
            suffix, factor = ("kW", KILOWATT) if is_heat else ("kg_s", 1.0)
            columns[f"{name}_{suffix}"] = np.array([record.flows[name] / factor])
        else:
            suffix, factor = ("kWh", KWH) if is_heat else ("kg", 1.0)
            columns[f"{name}_{suffix}"] = record[name] / factor
    return columns


def _stores(record: Record, water_stores: bool) -> dict[str, Array]:
    def gain(name: str) -> Array:
        series = record.values.get(name, np.zeros(len(record.time)))
        return series - series[0]

    columns = {}
    if water_stores:
        columns["water_stored_kg"] = gain("stored_water") - gain("room_vapour")
        columns["water_heat_stored_kWh"] = (gain("stored_energy") - gain("room_energy")) / KWH
    if "room_vapour" in record.values:
        columns["room_moisture_stored_kg"] = gain("room_vapour")
        columns["room_heat_stored_kWh"] = gain("room_energy") / KWH
    return columns


def balance_columns(record: Record, water_stores: bool) -> dict[str, Array]:
    """Amounts since the start, or the rates of a steady state.

    A store counts from the start too, so that a small change of a large one survives the rounding of a CSV file.
    """
    return _flows(record) | _stores(record, water_stores)
