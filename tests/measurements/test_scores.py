"""`score` against the thesis's tables, and on incomplete tables."""

import functools
import io
import json

import numpy as np
import pandas as pd
import pytest
from hosts import EXAMPLES

from evapfmu import InputError, evaporation
from evapfmu.measurements.printed import printed_scores
from evapfmu.measurements.rows import DATA, measurements
from evapfmu.measurements.scoring import score
from evapfmu.measurements.statistics import Agreement, agreement, points

PRINTED = pd.read_csv(DATA / "printed_scores.csv")
LEADERS = {
    "natural": {"pooled_natural": 68.6, "jodat_2012_natural": 58.5, "boelter_1946_flux": 58.1},
    "forced": {"pooled_forced": 77.6, "raimundo_2014_measured": 67.0, "moghiman_jodat_2007_sh": 65.8},
}
# Steam tables: 4247.0 Pa at 30 °C, and 2339.3 Pa at 20 °C.
ROW = {
    "air_temperature": 20.0,
    "relative_humidity": 50.0,
    "water_temperature": 30.0,
    "air_vapour_pressure": 1169.65,
    "surface_vapour_pressure": 4247.0,
    "vapour_pressure_difference": 3077.35,
}
REST = {"air_speed": 1.0, "pressure": 101325, "area": 0.25, "flux": 2e-4}
# Table 4.3, as the places in ROW that are known.
VARIANTS = ["012"] + [
    basics + pressures
    for basics, choices in (
        ("12", ("345", "34", "35", "45", "3")),
        ("02", ("345", "34", "35", "45", "3")),
        ("01", ("345", "34", "4", "35")),
        ("1", ("345", "34", "35", "45")),
        ("0", ("345", "34", "35", "45")),
    )
    for pressures in choices
]


@functools.cache
def as_published(regime):
    return score(regime, as_published=True)


@pytest.mark.parametrize("row", list(PRINTED.itertuples()), ids=list(PRINTED.model))
def test_the_printed_scores_are_reproduced_exactly_where_that_is_claimed(row):
    got = as_published(row.rows).models[row.model].overall
    close = (got.mae, got.re_percent, got.rmse) == pytest.approx((row.mae, row.re_percent, row.rmse), rel=0.02)
    assert (close and abs(got.r2 - row.r2) <= max(0.01, 0.02 * (1 - row.r2))) == (row.reproduced == "yes")


def test_34_are_claimed():
    assert PRINTED.reproduced.value_counts().to_dict() == {"yes": 34, "no": 7}


@pytest.mark.parametrize("regime", LEADERS)
def test_the_leaders_and_their_points(regime):
    got = as_published(regime).points
    assert list(got)[:3] == list(LEADERS[regime])
    reproduced = {name: value for name, value in LEADERS[regime].items() if name != "jodat_2012_natural"}
    assert {name: got[name] for name in reproduced} == pytest.approx(reproduced, rel=0.02)

    printed = points({name: Agreement(0, **row) for name, row in printed_scores(regime).items() if name in got})
    assert {name: printed[name] for name in LEADERS[regime]} == pytest.approx(LEADERS[regime], rel=0.01)


def test_the_measures_by_hand():
    got = agreement(np.array([10.0, 20, 30]), np.array([12.0, 16, 35]))
    limit = 1.64485 * 21**0.5
    expected = (3, 11 / 3, 100 * (1 / 6 + 1 / 4 + 1 / 7) / 3, 100 * (0.4 + 1 / 6) / 3, 15**0.5, 1 - 45 / 200, 1)
    assert got == pytest.approx((*expected, 1 - limit, 1 + limit, 1.12 ** (1 / 3)), rel=1e-5)


def test_the_whole_catalogue_on_all_rows():
    scores = score()
    assert len(scores.data) == 699 and sum(one.rows for one in scores.models["auto"].by_source.values()) == 699
    assert "fitted to these rows" in scores.remark("auto")
    assert not any(scores.models[name].correlation.doubtful for name in scores.points)
    assert "smolsky_sergeyev_1963" not in scores.points  # it skips the rows with warm water


def test_a_models_score_does_not_depend_on_which_others_are_asked_for():
    assert score("forced", "auto").points == {"auto": score("forced").points["auto"]}


def test_each_of_the_23_variants_completes_to_the_same_state():
    rows = [{**{name: x for i, (name, x) in enumerate(ROW.items()) if str(i) in known}, **REST} for known in VARIANTS]
    film = measurements(pd.DataFrame(rows)).film
    assert len(rows) == len(film.area) == 23
    assert film.water_temperature == pytest.approx(303.15, abs=0.01)
    assert film.air_temperature == pytest.approx(293.15, abs=0.01)
    assert film.relative_humidity == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"water_temperature": None}, "no water temperature"),
        ({"relative_humidity": None}, "no humidity"),
        ({"air_temperature": None, "air_vapour_pressure": 1170, "relative_humidity": None}, "no air temperature"),
        ({"area": None}, "no area"),
        ({"flux": None}, "no flux"),
        ({"flux": 0.72}, "at most 0.1"),
        ({"flux": -1e-5}, "not above zero"),
        ({"water_temperature": 303.15}, "at most 110"),
        ({"water_temperature": 5}, "as much vapour"),
        ({"surface_vapour_pressure": 7000}, "contradict"),
        ({"air_vapour_pressure": 1800}, "contradict"),
        ({"rate": 1e-4}, "not the flux times the area"),
        ({"diameter": 1.0}, "contradict"),
    ],
)
def test_a_row_that_cannot_be_used_is_named_with_its_reason(change, reason):
    good = {**dict(list(ROW.items())[:3]), **REST}
    data = measurements(pd.DataFrame([good, good | change]))
    assert len(data) == 1 and reason in data.unused[3] and "line 3" in data.warnings[0]


def test_the_misprint_in_the_bundled_table_is_caught_when_it_is_read_as_a_users():
    assert list(measurements(DATA / "lab_forced.csv").unused) == [102]


def test_units_in_headers_and_a_european_spreadsheet(tmp_path):
    text = "Trials\n\nWater (°F);Air_K;RH;Speed [ft/min];Diameter_cm;Rate [g/h];Colour\n"
    text += "86;293,15;50%;196,85;56,419;180;red\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-16")
    data = measurements(tmp_path / "a.csv")
    got = [data.film.water_temperature, data.film.vapour_pressure, data.film.air_speed, data.film.area, data.flux]
    assert np.ravel(got) == pytest.approx([303.15, 1169.65, 1, 0.25, 2e-4], rel=1e-4)
    assert "Colour" in data.notes[0] and "101,325" in data.notes[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("water,air,humidity,area,flux\n30,20,50,1,1e-4", "no column 'air_speed'"),
        ("water,air,humidity,speed,area,flux\n30,20,50,0,1,lots", "line 2, column 'flux'"),
        ("water,air,humidity,speed,flux\n30,20,50,0,1e-4", "no row can be used.*no area"),
        ("water,water_K,air\n30,303,20", "both give"),
    ],
)
def test_a_table_that_cannot_be_used(text, message):
    with pytest.raises(InputError, match=message):
        score(pd.read_csv(io.StringIO(text)))


def test_the_band_of_auto_is_that_of_its_residuals():
    for regime in ("natural", "forced"):
        data = measurements(regime)
        film = data.film
        state = (film.water_temperature, film.air_temperature, film.relative_humidity, film.air_speed, film.area)
        result = evaporation(*state, film.pressure)
        band = [np.mean(end / result.flux) for end in result.flux_band]
        assert band == pytest.approx(np.quantile(data.flux / result.flux, [0.05, 0.95]), abs=0.005)
    dew = evaporation(280, 300, 0.9, area=4)
    assert dew.rate_band[0] < dew.rate < dew.rate_band[1] < 0
    assert evaporation(300, 300, 0.5, model="ashrae").flux_band is None


def test_the_command_keeps_a_users_text_as_text(cli, tmp_path):
    table = pd.read_csv(EXAMPLES / "measurements" / "pan_tests.csv")
    table.loc[0, "source"] = "=1+1</script><b>"
    table.to_csv(tmp_path / "score.csv", index=False)
    assert "would replace" in cli("score", "score.csv", "-o", ".", code=2).stderr
    summary = json.loads(cli("score", "score.csv", "--json", "--model", "auto").stdout)
    assert summary["rows"] == 24 and summary["models"]["auto"]["by_source"]["=1+1</script><b>"]["rows"] == 1
    assert "=1+1</script>" not in (tmp_path / "results" / "score.html").read_text(encoding="utf-8")
    assert ",'=1+1" in (tmp_path / "results" / "score.csv").read_text(encoding="utf-8")
