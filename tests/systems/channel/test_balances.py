"""A channel's timeseries.csv closes the balances of each solved side from its own columns."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
from hosts import EXAMPLES

import evapfmu
from evapfmu import Air, Water, march
from evapfmu.fmi.simulation import Record
from evapfmu.report.output import csv_text
from evapfmu.systems.channel.page import channel_page

BALANCES = {
    "water": (
        {"water_in": 1, "water_out": -1, "evaporated": -1, "water_stored": -1},
        {"water_heat_in": 1, "water_heat_out": -1, "gained_heat": 1, "exchanged_heat": -1, "water_heat_stored": -1},
    ),
    "stream": (
        {"air_moisture_in": 1, "air_moisture_out": -1, "evaporated": 1},
        {"air_heat_in": 1, "air_heat_out": -1, "exchanged_heat": 1},
    ),
    "room": (
        {"evaporated": 1, "room_moisture_out": -1, "room_moisture_stored": -1},
        {"exchanged_heat": 1, "room_heat_out": -1, "room_heat_stored": -1},
    ),
}
SHAPES = [
    *itertools.product(("given", "stream", "room"), ("given", "standing", "with", "against"), [True]),
    ("stream", "standing", False),
    ("stream", "with", False),
]


def scenario(air, water, timed, seed):
    """From frost to damp heat, so that fog and condensation occur."""
    uniform = np.random.default_rng(seed).uniform
    above = {"temperature": uniform(-10, 35), "relative_humidity": uniform(20, 98), "speed": uniform(0.05, 5)}
    above |= {
        "given": {},
        "stream": {"height": uniform(0.2, 5)},
        "room": {"volume": uniform(50, 2000), "ventilation": uniform(0, 1), "wall_conductance": uniform(0, 500)},
    }[air]
    below = {"temperature": uniform(5, 70)}
    below |= {
        "given": {},
        "standing": {"depth": uniform(0.05, 3)},
        "with": {"flow": uniform(0.2, 5)},
        "against": {"flow": -uniform(0.2, 5), "depth": uniform(0.05, 1)},
    }[water]
    if water != "given":
        below |= {"heating": uniform(0, 2e4), "sun": uniform(0, 500), "wall_u_value": 3, "emissivity": 0.96}
    keys = {"kind": "channel", "length": uniform(5, 60), "width": 2, "segments": 12, "air": above, "water": below}
    return keys | {"duration": uniform(600, 1e5)} if timed else keys


@pytest.mark.parametrize(("air", "water", "timed"), [shape for shape in SHAPES if shape[:2] != ("given", "given")])
def test_the_written_series_closes_in_every_row(air, water, timed):
    for seed in range(4):
        result = evapfmu.run(scenario(air, water, timed, seed))
        assert not any("does not close" in warning for warning in result.warnings)
        table = pd.read_csv(io.StringIO(csv_text(result.timeseries)))
        table["evaporated_kg_s"] = table["evaporation_kg_s"]
        for side in {air, "given" if water == "given" else "water"} - {"given"}:
            for signs, unit in zip(BALANCES[side], ("kg", "kWh") if timed else ("kg_s", "kW"), strict=True):
                terms = np.array(
                    [sign * table[key] for name, sign in signs.items() if (key := f"{name}_{unit}") in table]
                )
                assert len(terms) > 1 and np.abs(terms.sum(axis=0)).max() < 1e-6 * np.abs(terms).max()


def test_the_columns_are_the_amounts_that_their_names_say():
    keys = {"kind": "channel", "length": 10, "width": 2, "duration": "10 h"}
    end = evapfmu.run(keys | {"water": {"temperature": 30, "flow": 0.5, "heating": "3 kW"}}).timeseries.iloc[-1]
    assert (end["water_in_kg"], end["gained_heat_kWh"]) == pytest.approx((18000, 30))
    assert end["water_heat_in_kWh"] == pytest.approx(18000 * 125.8 / 3600, rel=1e-3)  # steam tables: 125.8 kJ/kg


def test_a_store_is_the_heat_and_the_water_that_the_tank_has_lost():
    keys = {"kind": "channel", "length": 2, "width": 1, "duration": "5 h", "water": {"temperature": 40, "depth": 0.1}}
    end = evapfmu.run(keys).timeseries.iloc[-1]
    first = 0.2 * 992.2  # steam tables: kg/m³ at 40 °C, and 4.19 kJ/(kg K) from 0 °C
    heat = 4.19 * ((first - end["evaporated_kg"]) * end["water_mean_temperature_C"] - first * 40) / 3600
    assert (end["water_stored_kg"], end["water_heat_stored_kWh"]) == pytest.approx(
        (-end["evaporated_kg"], heat), rel=5e-3
    )


def test_an_open_balance_warns(monkeypatch):
    monkeypatch.setattr(Record, "residual", lambda record, balance: 2e-6 * (balance == "water"))
    assert "water balance does not close" in evapfmu.run(EXAMPLES / "channel_hot_tank.toml").warnings[0]


def test_a_tank_in_a_room_shows_its_peak_and_has_no_outlets():
    result = evapfmu.run(EXAMPLES / "channel_hot_tank.toml")
    at_the_start = evapfmu.evaporation(353.15, 293.15, 0.5, 0.0, 3.0).rate
    assert result.summary["peak_evaporation_kg_s"] == pytest.approx(at_the_start, rel=1e-3)
    assert {"Peak evaporation", "Room air", "Water"} <= {tile.label for tile in channel_page(result).tiles}


@pytest.mark.parametrize("mixed", [True, False])
@pytest.mark.parametrize("heating", [1.6e6, 2e6, 3e6, 5e6, 3e7])
def test_standing_water_that_boils_settles_where_all_its_heat_leaves(heating, mixed):
    """At 95 kPa, the steam tables give 98.18 °C and 2,261.3 kJ/kg."""
    above = Air(temperature=297.15, relative_humidity=0.3, speed=1.6, pressure=95e3)
    below = Water(temperature=320.15, depth=0.23, heating=heating, mixed=mixed)
    result = march(34, 2.7, above, below, "shah", segments=4, estimate_error=False)
    assert result.water_outlet_temperature == pytest.approx(371.33, abs=0.02)
    latent = heating - result.series["convective_heat_flow"][-1]
    assert result.evaporation_rate == pytest.approx(latent / 2261.3e3, rel=1e-3)
