"""The wind at the height where it was measured, and the two bulk methods for large water."""

import json

import numpy as np
import pandas as pd
import pint
import pytest
from hosts import EXAMPLES, shared_file

import evapfmu
from evapfmu import InputError, evaporation
from evapfmu.correlations import CATALOGUE
from evapfmu.measurements.selection import survey

C = 273.15
LAKE = {"water_temperature": C + 25, "air_temperature": C + 20, "relative_humidity": 0.6, "area": 1e6}
FROM_10_M = {0.3: 0.69542, 2.0: 0.86021, 8.0: 0.98062}
"""ln(z / 0.1 mm) / ln(10 m / 0.1 mm)"""


@pytest.mark.parametrize(
    ("model", "height", "guessed"),
    [
        ("auto", 0.3, False),
        ("ashrae", 0.3, False),
        ("harbeck_1962", 2.0, False),
        ("mcjannet_2012", 2.0, False),
        ("marciano_harbeck_1954", 8.0, False),
        ("wmo_1966_usa", 2.0, True),
        ("smith_1994", 0.3, True),
    ],
)
def test_each_model_gets_the_wind_at_its_own_height(model, height, guessed):
    result = evaporation(**LAKE, air_speed=5.0, speed_height=10.0, model=model)
    assert (result.model_air_speed, result.model_speed_height) == pytest.approx((5 * FROM_10_M[height], height), 1e-5)
    assert result.flux == pytest.approx(evaporation(**LAKE, air_speed=result.model_air_speed, model=model).flux)
    said = " ".join(result.warnings)
    assert "takes the air speed as" not in said and ("names no height" in said) == guessed


def test_one_wind_gives_one_flux_wherever_it_was_measured():
    for name in CATALOGUE.keys() - {"coare", "monteith_unsworth_1973"}:
        low, high = evaporation(**LAKE, air_speed=[5 * FROM_10_M[2.0], 5], speed_height=[2, 10], model=name).flux
        assert low == pytest.approx(high, rel=1e-3), name


def test_a_model_for_any_height_takes_the_wind_as_measured_unless_its_option_is_set():
    as_measured = evaporation(**LAKE, air_speed=5.0, speed_height=10.0, model="coare")
    assert as_measured.flux == pytest.approx(evaporation(**LAKE, air_speed=5.0, model="coare", wind_height=10.0).flux)
    moved = evaporation(**LAKE, air_speed=5.0, speed_height=10.0, model="coare", wind_height=8.0)
    assert moved.model_air_speed == pytest.approx(5 * FROM_10_M[8.0], rel=1e-5)


@pytest.mark.parametrize("model", ["auto", "coare"])
def test_heights_may_be_labelled_missing_many_or_in_feet(model):
    one = evaporation(**LAKE, air_speed=5.0, speed_height=pint.Quantity(10 / 0.3048, "ft"), model=model).flux
    heights = pd.Series([10.0, np.nan, 2.0], index=list("abc"))
    some = evaporation(**LAKE, air_speed=5.0, speed_height=heights, model=model)
    assert some.flux["a"] == pytest.approx(one) and some.missing.tolist() == [False, True, False]
    speeds = np.full(200_000, 5.0)
    many = evaporation(**LAKE, air_speed=speeds, speed_height=np.tile([10.0, 2.0], 100_000), model=model)
    assert many.flux[-2:] == pytest.approx(some.flux[["a", "c"]].to_numpy()) and (speeds == 5).all()


@pytest.mark.parametrize("height", [0.0, -2.0, 1000.0, float("nan")])
def test_an_impossible_height_is_refused(height):
    with pytest.raises(InputError, match="speed_height"):
        evaporation(**LAKE, air_speed=5.0, speed_height=height)


def test_a_stations_wind_beside_a_pool_draws_a_warning():
    pool, lake = (evaporation(**LAKE | {"area": area}, air_speed=3.0, speed_height=10.0) for area in (300.0, 1e6))
    assert ["the land's" in " ".join(result.warnings) for result in (pool, lake)] == [True, False]


def test_the_commands_take_a_height(cli):
    flags = ("--water", 25, "--air", 20, "--humidity", 60, "--area", "100 ha", "--speed", 5, "--speed-height", 10)
    expected = evaporation(**LAKE, air_speed=5.0, speed_height=10.0, model="harbeck_1962").flux
    printed = cli("rate", *flags, "--model", "harbeck_1962").stdout
    assert "4.301 m/s at 2 m above the water, from 5 m/s at 10 m" in printed
    covering = json.loads(cli("models", *flags, "--json").stdout)["covering"]
    assert covering["harbeck_1962"]["flux_kg_m2_s"] == pytest.approx(expected)
    # Harbeck's flux is in proportion to the wind, at any height.
    speed = json.loads(cli("sensitivity", *flags, "--model", "harbeck_1962", "--json").stdout)["inputs"]["air_speed"]
    assert (speed["base"], speed["higher"]["value"]) == pytest.approx((5, 5.5))


def test_a_surveys_curves_are_against_the_wind_as_measured():
    speeds, fluxes = survey(**LAKE, air_speed=5.0, speed_height=10.0).curves("speed")
    expected = evaporation(**LAKE, air_speed=speeds[-1], speed_height=10.0, model="harbeck_1962").flux
    assert fluxes["harbeck_1962"][-1] == pytest.approx(expected)


def table(flux, speeds, heights):
    conditions = {"water": 25, "air": 20, "humidity": 60, "area_m2": 1e6, "pressure": 101325}
    return pd.DataFrame({**conditions, "air_speed": speeds, "speed_height": heights, "flux_kg_m2_s": flux})


def test_score_gives_each_row_and_model_its_own_wind_and_takes_a_blank_height_as_given():
    at_2_m = np.array([3.0, 4.0, 5.0, 6.0])
    flux = 3.367e-8 * 1e6**-0.05 * at_2_m * (3169.9 - 0.6 * 2339.3)  # Harbeck, with steam tables
    rows = table(flux, at_2_m / [1, FROM_10_M[2.0], 1, FROM_10_M[2.0]], [2, 10, np.nan, 10])
    scores = evapfmu.score(rows, ["harbeck_1962", "coare"])
    assert scores.models["harbeck_1962"].overall.re_percent < 0.05 and scores.models["coare"].overall.rows == 4
    assert "1 of the rows have no speed_height" in " ".join(scores.data.notes)


def test_a_fit_is_to_the_wind_near_the_water_and_gives_its_rows_back():
    speeds, heights = np.linspace(2, 9, 8), np.tile([2.0, 10.0], 4)
    flux = 3e-5 * speeds / np.log(heights / 1e-4)
    fit = evapfmu.fit(table(flux, speeds, heights), "re")
    assert fit.law.exponents["re"] == pytest.approx(1)
    assert evaporation(**LAKE, air_speed=speeds, speed_height=heights, model=fit.correlation).flux == pytest.approx(
        flux
    )


def test_reduce_passes_the_height_on_to_score(cli, tmp_path):
    log = pd.read_csv(EXAMPLES / "measurements" / "balance_log.csv")
    log.drop(columns=[title for title in log if "speed" in title]).to_csv(tmp_path / "log.csv", index=False)
    cli("reduce", "log.csv", "--area", 0.06, "--speed", 2, "--speed-height", 10)
    assert evapfmu.score(tmp_path / "results" / "reduction.csv", "auto").data.film.air_speed == pytest.approx(
        2 * FROM_10_M[0.3], rel=1e-4
    )


def test_a_lakes_own_file_is_scored_as_it_is():
    scores = evapfmu.score(shared_file("data/large_waters/zub.csv"), "mcjannet_2012")
    model = scores.models["mcjannet_2012"]
    assert evapfmu.check(shared_file("data/large_waters/zub.csv")).warnings == []
    assert model.predicted.sum() / model.measured.sum() == pytest.approx(1.08, abs=0.02)


def test_a_loose_name_does_not_clash_with_a_proper_one():
    rows = table(1e-4, [1.0, 2.0], 0.3).assign(wind="from the west")
    assert evapfmu.score(rows, "auto").data.film.air_speed == pytest.approx([1, 2])


def test_mcjannet_agrees_with_his_form_by_fetch():
    by_fetch = (2.33 + 1.65 * 3) * 1000**-0.1 * (3.1699 - 0.6 * 2.3393) / 86400
    assert evaporation(**LAKE, air_speed=3.0, model="mcjannet_2012").flux == pytest.approx(by_fetch, rel=0.02)


@pytest.mark.parametrize(
    ("water", "air", "humidity", "wind", "heights", "expected"),
    [
        (25, 20, 60, 5, (10, 10), 0.37117),
        (25, 20, 60, 0.5, (2, 2), 0.14385),
        (10, 16, 50, 4, (2, 2), 0.03602),
        (10, 14, 40, 6, (10, 2), 0.08558),
        (29, 27, 78, 7, (15, 14), 0.28019),
        (4, -8, 50, 18, (10, 10), 0.43811),
        (32, 10, 70, 2, (10, 2), 0.71794),
    ],
)
def test_coare_agrees_with_pycoare(water, air, humidity, wind, heights, expected):
    """kg/(m² h) by pycoare 0.4.3, for fresh water without a cool skin."""
    options = {"speed_height": heights[0], "air_height": heights[1]}
    result = evaporation(C + water, C + air, humidity / 100, wind, 1e6, model="coare", **options)
    assert 3600 * result.flux == pytest.approx(expected, rel=0.01)


def test_coare_is_out_of_range_where_it_dies_away():
    """At 10 m, air that is 14 K warmer has a bulk Richardson number of 0.02 in a wind of 15.6 m/s."""
    result = evaporation(C + 8, C + 22, 0.3, [2.0, 15.0, 16.0], 5e7, speed_height=10.0, model="coare")
    assert result.in_range.tolist() == [False, False, True] and "dies away" in result.warnings[0]


@pytest.mark.parametrize(("kind", "keys"), [("outdoor-pool", {"duration": "2 d"}), ("channel", {})])
def test_coare_says_how_to_take_a_scenarios_wind_until_it_does(kind, keys):
    for height, said in ((2.0, True), (0.3, False)):
        result = evapfmu.run({"kind": kind, "model": "coare", "options.wind_height": height, **keys}, spread=False)
        assert ("set the option to that" in " ".join(result.warnings + result.notes)) == said
