"""Coupling without rollback: its error, the estimate of that, and the mass and energy that pass."""

import math

import fmpy
import numpy as np
import pytest
from cosim_mocks.members import SWITCH, Bucket, Mock
from hosts import EXAMPLES

import evapfmu
from evapfmu import InputError
from evapfmu.coupling.cosim.flows import our_totals
from evapfmu.coupling.cosim.fmu_file import Fmu
from evapfmu.coupling.cosim.page import cosim_page

EXAMPLE = (EXAMPLES / "cosim_basin_and_hall.toml").read_text(encoding="utf-8")
TOTALS = ("basin.evaporated_mass", "basin.pool_heat", "basin.fresh_water", "hall.air_heat")
TANK = {"u": "kg/s", "level": "kg"}


def split(folder, step, *changes):
    text = EXAMPLE.replace('step = "10 min"', f'step = "{step}"\niterations = 1')
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "system.toml").write_text(text, encoding="utf-8")
    return evapfmu.cosimulate(folder / "system.toml").summary


@pytest.fixture(scope="module")
def whole():
    record = evapfmu.run(spread=False).record
    return {name: record.final(name.partition(".")[2]) for name in TOTALS}


@pytest.mark.parametrize(("step", "limit"), [("15 min", 0.2), ("1 h", 0.2), ("2 h", 2)])
def test_the_split_year_is_near_the_single_models_and_knows_how_near(tmp_path, whole, step, limit):
    summary = split(tmp_path, step)
    errors = {name: abs(summary["final"][name] - total) for name, total in whole.items()}
    worst = max(100 * errors[name] / total for name, total in whole.items())
    assert summary["rounds_per_step"] == 1 and worst < limit
    assert worst / 2 < summary["coupling_error_percent"] < 5 * worst
    for name, error in errors.items():
        assert error / 2 < summary["coupling_errors"][name]["final"] < 3 * error
    assert any("Use a shorter step" in line for line in summary["warnings"]) == (step == "2 h")


@pytest.mark.parametrize("iterations", [1, 10])
@pytest.mark.parametrize("first", ["basin", "hall"])
def test_the_hall_receives_all_the_vapour_and_heat_that_the_basin_gives(tmp_path, first, iterations):
    basin = EXAMPLE[EXAMPLE.index("[fmus.basin]") : EXAMPLE.index("[fmus.hall]")]
    moved = [(basin, ""), ("sun_roof = 0 }\n", f"sun_roof = 0 }}\n{basin}")] * (first == "hall")
    recorded = EXAMPLE[EXAMPLE.index("record = [") : EXAMPLE.index("[fmus.basin]")]
    summary = split(
        tmp_path, "1 h", ("365 d", "3 d"), ("iterations = 1", f"iterations = {iterations}"), (recorded, ""), *moved
    )
    final = summary["final"]
    assert final["hall.evaporated_mass"] == pytest.approx(final["basin.evaporated_mass"], rel=1e-9)
    given = sum(final[f"basin.{name}_heat"] for name in ("vapour", "convective", "radiative"))
    assert final["hall.received_heat"] == pytest.approx(given, rel=1e-9)
    vapour = next(each for each in summary["exchanged"] if each["source"] == "basin.evaporation_rate")
    assert [vapour["given"], vapour["received"]] == pytest.approx([final["hall.evaporated_mass"]] * 2, rel=1e-9)


@pytest.mark.parametrize("component", ["basin", "outdoor-pool", "pool-hall", "spent-fuel-pool", "channel"])
def test_the_totals_that_stand_for_our_flows_are_their_integrals(tmp_path, component):
    totals = our_totals(Fmu.read("a", path := evapfmu.export(component, tmp_path / "a.fmu")))
    assert "evaporation_rate" in totals
    rows = fmpy.simulate_fmu(str(path), stop_time=7200, output_interval=10, output=[*totals, *totals.values()])
    for flow, total in totals.items():
        assert rows[total][-1] == pytest.approx(np.trapezoid(rows[flow], rows["time"]), rel=1e-3)


def decay(run, step, **top):
    """level' = 0.01 - 0.05 level, with the feedback through the coupling."""
    return run("0.01 - 0.05 * a.level -> a.u", a=Bucket(), duration=40, step=step, record=["a.level"], top=top)


def test_the_error_of_a_loop_falls_with_the_square_of_the_step(run):
    errors = [decay(run, step).series["a.level"][-1] - 0.2 * (1 - math.exp(-2)) for step in (0.5, 0.25)]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("step", [0.5, 2])
def test_the_estimate_is_of_the_size_of_the_error(run, step):
    result = decay(run, step)
    rms = np.sqrt(np.mean((result.series["a.level"] - 0.2 * (1 - np.exp(-0.05 * result.time))) ** 2))
    assert rms < result.summary["coupling_errors"]["a.level"]["rms"] < 4 * rms


def test_the_second_run_can_be_refused_or_asked_for(run):
    summary = decay(run, 1, check=False).summary
    assert summary["coupling_error_percent"] is None and "not estimated, as check is false" in summary["warnings"][0]
    assert run(a=Mock()).summary["coupling_error_percent"] is None
    assert run(a=Mock(), top={"check": True}).summary["coupling_error_percent"] == 0


def test_a_second_run_that_fails_costs_only_the_estimate(run):
    """The longer step overshoots to a level at which the input is more than a Boolean holds."""
    b = Mock(variables={"on": SWITCH})
    result = run("0.09 * (0.5 - a.level) -> a.u", "1.5 * a.level -> b.on", a=Bucket(), b=b)
    assert result.failure is None and result.summary["coupling_error_percent"] is None
    assert "not estimated, as a second run with twice the step failed (b failed" in result.summary["warnings"][0]


@pytest.mark.parametrize("gain", [0.5, 1.2, 1.9])
def test_a_forecast_keeps_a_loop_as_stable_as_a_held_value_does(run, gain):
    """Held values converge up to a gain of 2 in a step, and plain extrapolation only up to 1."""
    result = run(f"{gain / 10} * (0.2 - a.level) -> a.u", a=Bucket(), duration=2000, top={"check": False})
    assert result.series["a.level"][-1] == pytest.approx(0.2, rel=1e-6)
    assert any("up and down in turns" in line for line in result.summary["warnings"]) == (gain > 1.7)


def test_a_flow_that_must_be_forecast_is_made_up_for(run):
    """Two tanks pour into each other, so that one of the flows is needed before it is known."""
    a, b = (Bucket(values={"leak": 0.1}, units={"u": "kg/s", "level": "kg/s"}) for _ in "ab")
    result = run("0.02 + 0.05 * b.level -> a.u", "0.1 * a.level -> b.u", a=a, b=b, duration=600, step=5)
    exchanged = result.summary["exchanged"]
    assert len(exchanged) == 2
    for each in exchanged:
        assert each["received"] == pytest.approx(each["given"], rel=1e-9) and not each["from_total"]


def test_a_declared_total_gives_the_exact_mean_and_a_wrong_one_is_caught(run):
    def giver(total_unit):
        variables = {"y": {"unit": "kg/s"}, "squared_time": {"unit": total_unit}}
        return Mock(rolls_back=False, variables=variables, keys={"totals": {"y": "squared_time"}}, values={"bias": 0.1})

    result = run("a.y -> b.u", a=giver("g"), b=Bucket(units=TANK), duration=20, step=2)
    assert result.series["b.level"] == pytest.approx(result.time**2 / 1000)
    assert "a.y was passed on as the change of its total, squared_time, but" in result.summary["warnings"][0]
    with pytest.raises(InputError, match="squared_time cannot be the total of y"):
        run("a.y -> b.u", a=giver("J"), b=Bucket(units=TANK))


@pytest.mark.parametrize(
    "quirk", [{"varies_step": False}, {"experiment": {"stepSize": 10}}, {"keys": {"fixed_step": True}}]
)
def test_a_member_that_needs_whole_steps_gets_them_in_both_runs(run, quirk):
    a = Mock(rolls_back=False, **quirk)
    result = run("a.squared_time -> b.u", "0 * b.y -> a.u", a=a, b=Mock(), duration=90)
    assert result.series["b.y"][1:3].tolist() == [(0 + 100) / 2, (100 + 400) / 2]
    assert {float(line.split()[2]) % 10 for line in a.calls("step")} == {0} and a.calls("ILLEGAL") == []
    assert a.calls("instantiate") == ["instantiate"] * 2


def test_the_page_shows_what_was_exchanged_and_the_errors(tmp_path):
    split(tmp_path, "15 min", ("365 d", "1 d"))
    blocks = {block.title: block.table for block in cosim_page(evapfmu.cosimulate(tmp_path / "system.toml")).blocks}
    source, taker, given, received, unit, _ = blocks["Mass and energy exchanged"].rows[0]
    assert (source, taker, unit, given) == ("basin.evaporation_rate", "hall", "kg", received)
    assert [row[0] for row in blocks["Estimated error of the coupling"].rows][:4] == list(TOTALS)
