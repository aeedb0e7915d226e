"""Which of a channel's flows cross its boundary, and which way."""

import pytest
from dalton import dalton

import evapfmu

STREAM, ROOM = {"flow": 0.8}, {"volume": 380, "ventilation": 0.65, "wall_conductance": 240}
SUN = {"sun": 410}


@pytest.mark.parametrize(
    ("air", "water", "duration"),
    [
        pytest.param(STREAM, {}, None, id="a stream over given water"),
        pytest.param({}, SUN | {"depth": 0.23}, None, id="given air over settled water"),
        pytest.param(STREAM, SUN | {"flow": -0.6}, None, id="a stream against passing water"),
        pytest.param(ROOM, SUN | {"depth": 0.23, "flow": 0.6}, "10 min", id="a room over flowing water"),
    ],
)
def test_the_flows_across_the_boundary_add_up_to_what_is_stored(air, water, duration):
    scenario = {
        "kind": "channel",
        "length": 34,
        "width": 2.7,
        "segments": 2,
        "tolerance": 0.01,
        "air": air,
        "water": water,
    }
    summary = evapfmu.run(
        scenario | ({"duration": duration, "output_step": duration} if duration else {}), model=dalton
    ).summary
    assert abs(summary["energy_residual"]) < 1e-7
    assert abs(summary["water_residual"]) < 1e-7


@pytest.mark.parametrize("flow", [2.0, -2.0])
def test_water_without_storage_may_neither_stop_nor_turn_round(flow):
    inputs = evapfmu.march(
        9, 2, evapfmu.Air(), evapfmu.Water(flow=flow), segments=2, estimate_error=False
    ).record.component.inputs
    declared = next(port.variable for port in inputs if port.name == "water_flow")
    assert [bool(declared.problem(value)) for value in (flow, 0.0, -flow)] == [False, True, True]
