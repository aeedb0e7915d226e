"""Which of a spent-fuel pool's flows cross its boundary, and which way."""

import pytest
from dalton import close, dalton
from fuel_pool_by_hand import AREA, DEPTH, FUEL_TOP, SUN, scenario
from steam_tables import GRAVITY

import evapfmu

EVENTS = {
    "crack": {"kind": "leak", "height": 3.2},
    "hose": {"kind": "make-up", "flow": 190.0, "holds_level": False},
    "nozzle": {"kind": "spray", "temperature": "57 degC", "holds_level": False},
}


@pytest.mark.parametrize("tables", [{"air": {"sun": SUN}}, {"building": {"kind": "ventilated"}}], ids=["open", "hall"])
def test_the_flows_across_the_boundary_add_up_to_what_is_stored(tables):
    summary = evapfmu.run(scenario(events=EVENTS, **tables) | {"duration": "2 h"}, model=dalton, spread=False).summary
    assert summary["overflow_kg"] > 0
    assert abs(summary["energy_residual"]) < 1e-9
    assert abs(summary["water_residual"]) < 1e-9


def test_a_run_ends_when_a_hole_in_the_floor_has_drained_the_pool_to_the_fuel():
    hole = {"kind": "leak", "height": 0, "area": 0.3, "discharge_coefficient": 0.7}
    result = evapfmu.run(scenario(events={"hole": hole}) | {"duration": "2 h"}, model=dalton, spread=False)
    hours = AREA / (0.7 * 0.3) * (2 / GRAVITY) ** 0.5 * (DEPTH**0.5 - FUEL_TOP**0.5) / 3600
    assert list(result.timeseries["time_h"])[-1] == close(hours)
