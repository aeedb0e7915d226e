"""Figures that a reader could take for something else say beside them what they are."""

import pytest
from hosts import EXAMPLES

import evapfmu
from evapfmu.measurements.model_pages import sensitivity_page
from evapfmu.measurements.score_pages import fit_page, score_page

PAN_TESTS = EXAMPLES / "measurements" / "pan_tests.csv"


def test_a_rate_does_not_pass_a_pans_band_and_range_off_as_a_pools(cli):
    flags = ("rate", "--water", 28, "--air", 26, "--humidity", 55, "--area")
    pan, pool = cli(*flags, 1).stdout, cli(*flags, 312.5).stdout
    for caveat in ("the few measurements at full size", "except for the size"):
        assert caveat in pool and caveat not in pan
    assert "no bathers" in pool and "0 m/s at 0.3 m" in pool and "must also cover radiation" in pool


def test_a_fit_that_is_scored_on_its_own_rows_is_marked(tmp_path):
    saved = evapfmu.fit(PAN_TESTS, "re,sc", name="mine").save(tmp_path / "mine.toml")
    assert "fitted to these rows" in evapfmu.score(PAN_TESTS, saved).remark("mine")
    assert "fitted to these rows" not in evapfmu.score("forced", saved).remark("mine")


def test_a_ranking_says_what_its_rows_cover():
    notes = " ".join(score_page(evapfmu.score("all", "auto")).notes)
    assert "to 1.09 m²" in notes and "full-size or occupied pool" in notes


def test_a_fit_shows_a_band_that_holds_its_rows_and_names_its_diffusivity():
    fit = evapfmu.fit("forced")
    low, high = fit.summary["scatter"]
    ratios = fit.measured / fit.predicted
    assert ((low <= ratios) & (ratios <= high)).mean() == pytest.approx(0.92, abs=0.03)
    page = fit_page(fit)
    assert "90 % band" in [tile.label for tile in page.tiles] and "diffusivity" in " ".join(page.notes)


def test_a_sensitivity_of_condensation_says_which_way_is_more():
    result = evapfmu.sensitivity(water_temperature=283.15, air_temperature=303.15, relative_humidity=0.85)
    assert "condensation" in sensitivity_page(result).tiles[0].detail
