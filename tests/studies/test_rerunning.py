"""A stored result that is run again says which of its figures have moved."""

import json

import pytest
from hosts import ROOT

import evapfmu

OWN_MAKE_UP = ROOT / "tests" / "stored" / "format_1" / "fuel_own_make_up.json"


def test_a_corrected_figure_is_named_with_both_values(cli, tmp_path):
    printed = cli("run", OWN_MAKE_UP).stdout
    assert "moved from the result that evapfmu 0.1.0 stored: make_up_to_hold_level_kg_s from 0.03" in printed
    summary = json.loads((tmp_path / "results" / "summary.json").read_text(encoding="utf-8"))
    assert summary["moved"] == {"make_up_to_hold_level_kg_s": pytest.approx({"stored": 0.035, "now": 1.64}, abs=2e-3)}
    assert summary["record"]["version"] == evapfmu.__version__ != "0.1.0"
    assert "moved" not in evapfmu.run(tmp_path / "results", spread=False).summary


def test_a_headline_that_another_figure_has_replaced_is_compared_with_it():
    result = evapfmu.run(OWN_MAKE_UP.with_name("fuel_cooled_at_first.json"), spread=False)
    assert result.summary["moved"] == {
        "peak_decay_heat_kW": pytest.approx({"stored": 231, "now": 4000}, rel=2e-3),
        "boils_after_loss_h": pytest.approx({"stored": 48.67, "now": 24.67}, abs=0.01),
    }
    assert "the headline time_to_boil_h, now boils_after_loss_h, from 48.67 to 24.67 (-49.3 %)" in result.warnings[0]


def test_a_summary_without_figures_gives_no_assurance(tmp_path):
    stored = json.loads(OWN_MAKE_UP.read_text(encoding="utf-8"))
    as_text = {name: str(value) if isinstance(value, float) else value for name, value in stored.items()}
    (tmp_path / "summary.json").write_text(json.dumps(as_text), encoding="utf-8")
    again = evapfmu.run(tmp_path, spread=False)
    assert "moved" not in " ".join(again.warnings + again.notes)


def test_a_changed_scenario_is_not_compared_with_the_stored_one():
    assert "moved" not in evapfmu.run(OWN_MAKE_UP, overrides={"decay_heat.power": "1 MW"}, spread=False).summary


@pytest.mark.parametrize(
    ("stored", "told"),
    [
        ({"time_to_boil_h": None}, "time_to_boil_h from none to "),
        ({"boil_off_kg_s": 0.864}, "boil_off_kg_s from 0.864 to 1.728 (+100.0 %)"),
        ({"peak_temperature_C": 99.0}, "peak_temperature_C from 99 to 99.97."),
        ({"energy_residual": 1.0, "evaporation_kg": "lost"}, "No figure has moved"),
    ],
)
def test_how_a_move_is_told(stored, told, tmp_path):
    summary = evapfmu.run("spent-fuel-pool", spread=False).summary
    summary = {**summary, **stored, "record": {**summary["record"], "version": "0.1.0"}}
    (tmp_path / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
    again = evapfmu.run(tmp_path, spread=False)
    assert told in " ".join(again.warnings + again.notes)


def test_another_mesh_or_error_estimate_is_no_move():
    again = evapfmu.run(OWN_MAKE_UP.with_name("channel_fog.json"))
    assert again.summary["segments"] > 80 and "No figure has moved" in again.notes[0]
