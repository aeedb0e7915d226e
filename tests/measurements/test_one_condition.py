"""`models` and `sensitivity`."""

import json

import numpy as np
import pytest

from evapfmu import InputError, evaporation
from evapfmu.correlations import CATALOGUE
from evapfmu.measurements.selection import models, survey
from evapfmu.measurements.sensitivity import sensitivity

C = 273.15
HALL = {
    "water_temperature": C + 28,
    "air_temperature": C + 30,
    "relative_humidity": 0.55,
    "air_speed": 0.1,
    "area": 312.5,
}
FLAGS = ("--water", 28, "--air", 30, "--humidity", 55, "--speed", 0.1, "--area", 312.5)


def test_filters():
    assert set(models("hefner kohler")) == {"kohler_1954_lake", "kohler_1955", "kohler_parmele_1967"}
    assert set(models(case="n-t-t")) == {"box_1876_b", "rohwer_1931_natural"}
    assert "boelter_1946_sh" in models(regime="natural").keys() - models(regime="forced").keys()
    with pytest.raises(InputError, match="natural"):
        models(regime="naturel")


def test_a_survey_offers_what_is_in_range_and_never_what_is_doubtful():
    result = survey(**HALL)
    assert set(result.covering) == {name for name in CATALOGUE if evaporation(**HALL, model=name).in_range}
    assert {"auto", "shah", "ashrae"} <= set(result.covering)
    assert ["doubtful" in reason for reason in result.objections("shah_2002")] == [True]
    assert result.spread["median"] == np.median([evaporation(**HALL, model=name).flux for name in result.covering])
    speeds, fluxes = result.curves("speed")
    assert np.array_equal(np.isfinite(fluxes["shah"]), speeds <= 0.15 + 1e-9)


def test_sensitivity_of_a_linear_formula_in_closed_form():
    inputs = sensitivity("ashrae", 0.1, **HALL, activity_factor=0.5).inputs
    assert inputs["air_speed"].higher.value == pytest.approx(0.1 + 0.1 * (0.089 / 0.0782 + 0.1))
    assert inputs["air_speed"].slope == pytest.approx(1 / (0.089 / 0.0782 + 0.1), rel=1e-5)
    assert inputs["relative_humidity"].lower.value == pytest.approx(0.55 + 0.1 * (3783.1 / 4247.0 - 0.55), rel=1e-4)
    assert inputs["air_speed"].lower is inputs["area"].higher is inputs["air_temperature"].higher is None


def test_sensitivity_matches_table_5_16():
    state = {"water_temperature": C + 25.9, "air_temperature": C + 31.2, "relative_humidity": 0.61, "air_speed": 2.67}
    forced = sensitivity("pooled_forced", **state, pressure=84297, area=0.279).summary["inputs"]
    state = {"water_temperature": C + 23.1, "air_temperature": C + 21.7, "relative_humidity": 0.53}
    natural = sensitivity("pooled_natural", **state, pressure=101133, area=0.073).summary["inputs"]
    for inputs, name, printed, within in (
        (forced, "air_speed", (2.26, 3.10), 0.01),
        (forced, "water_temperature", (25.6, 26.2), 0.1),
        (forced, "relative_humidity", (62, 60), 0.5),
        (natural, "water_temperature", (22.6, 23.6), 0.1),
        (natural, "relative_humidity", (58, 48), 0.5),
    ):
        assert (inputs[name]["lower"]["value"], inputs[name]["higher"]["value"]) == pytest.approx(printed, abs=within)


def test_no_flux_has_no_sensitivity():
    with pytest.raises(InputError, match="no flux"):
        sensitivity("harbeck_1962", **HALL | {"air_speed": 0})


def test_the_commands(cli, tmp_path):
    assert "hectares" in cli("models", "adams_1990").stdout
    assert sum(entry["doubtful"] for entry in json.loads(cli("models", "--json").stdout)) == 10
    assert "vdi_2089" in cli("models", *FLAGS, "--plot", "water").stdout
    assert "Water temperature, °C" in (tmp_path / "results" / "models.html").read_text(encoding="utf-8").replace(
        "\\u00b0", "°"
    )
    assert "--water" in cli("models", "--speed", 1, code=2).stderr
    assert (
        json.loads(cli("sensitivity", *FLAGS, "--json").stdout)["inputs"]["water_temperature"]["higher"]["value"] > 28
    )
    assert "90 % band" in cli("rate", *FLAGS).stdout
