"""`fit`, and a saved fit as a model."""

import json
import pickle

import fmpy
import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

import evapfmu
from evapfmu import InputError, evaporation
from evapfmu.correlations import find
from evapfmu.inputs.documents import tidy
from evapfmu.measurements.fitting import fit

POINT = {"water_temperature": 303.15, "air_temperature": 295.15, "relative_humidity": 0.5, "air_speed": 2.0}


def rig(noise=0.0, offsets=(1.0, 1.0, 1.0), count=60):
    """Rows that follow Sh = 0.1 Re^0.75 Sc^⅓, from three sources that each have their own error."""
    random = np.random.default_rng(3)
    below, speed = random.uniform(25, 45, count), random.uniform(0.5, 5, count)
    film = evaporation(below + 273.15, 293.15, 0.4, speed, 0.5).film
    sherwood = 0.1 * film.reynolds**0.75 * film.schmidt ** (1 / 3) * np.exp(random.normal(0, noise, count))
    columns = {"water": below, "air": 20, "humidity": 40, "speed": speed, "area": 0.5}
    return pd.DataFrame(
        {**columns, "Sh": sherwood * np.resize(offsets, count), "source": np.resize(list("abc"), count)}
    )


@pytest.fixture(scope="module")
def forced():
    return fit("forced", name="tunnel")


@pytest.mark.parametrize(("regime", "printed"), [("natural", 0.7), ("forced", 0.24)])
def test_the_published_exponents_give_the_published_constants(regime, printed):
    result = fit(regime, published_exponents=True)
    low, high = result.source_intervals["constant"]
    assert result.constant == pytest.approx(printed, rel=0.03) and low < printed < high


def test_a_known_law_is_recovered_with_the_intervals_of_a_regression():
    exact = fit(rig(), ["re", "sc"])
    assert (exact.constant, exact.exponents["re"]) == pytest.approx((0.1, 0.75), rel=1e-9)
    noisy = fit(rig(0.05), "re,sc")
    film = noisy.data.film
    line = linregress(np.log(film.reynolds), np.log(noisy.measured / film.schmidt ** (1 / 3)))
    assert noisy.intervals["re"] == pytest.approx(line.slope + np.array([-2.0017, 2.0017]) * line.stderr, rel=1e-5)


def test_the_band_of_a_fit_to_few_rows_covers_new_ones():
    random, exact, covered = np.random.default_rng(0), rig(count=5), 0
    for _ in range(100):
        model = fit(exact.assign(Sh=exact.Sh * np.exp(random.normal(0, 0.08, 5))), "re,sc").correlation
        result = evaporation(**POINT, area=0.5, model=model)
        true = result.flux / result.sherwood * 0.1 * result.reynolds**0.75 * result.film.schmidt ** (1 / 3)
        low, high = result.flux_band
        covered += low < true * np.exp(random.normal(0, 0.08)) < high
    assert 82 <= covered <= 98


def test_a_row_that_is_ten_times_off_is_named():
    table = rig(0.05)
    table.loc[10, "Sh"] *= 10
    assert "Check them: 12." in fit(table, "re,sc").warnings[0] and not fit(rig(0.05), "re,sc").warnings


def test_a_source_that_is_left_out_is_predicted_from_the_others_alone():
    result = fit(rig(offsets=(1.0, 1.0, 1.3)), ["re", "sc"])
    assert result.agreement("c", left_out=True).re_percent == pytest.approx(30)
    assert result.agreement("c").re_percent < 22


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": "all"}, "Fit them apart"),
        ({"data": "natural", "groups": ["re"]}, "air speed is 0"),
        ({"data": "forced", "groups": ["ra", "re", "ri"], "hold": {"pr": 1}}, "no group 'pr'"),
        ({"data": "forced", "hold": {"re": float("nan")}}, "must be a number"),
        ({"data": "forced", "name": "auto"}, "built-in"),
        ({"data": "forced", "name": "../up"}, "letters"),
        ({"data": rig(count=4)}, "too few"),
        ({"data": rig().assign(water=30), "groups": ["re", "phi_t"]}, "cannot tell"),
    ],
)
def test_fits_that_cannot_be_made(arguments, message):
    with pytest.raises(InputError, match=message):
        fit(**arguments)


def test_a_fit_is_the_same_model_by_file_by_reference_and_by_pickle(forced, tmp_path):
    expected = evaporation(**POINT, model=forced.correlation)
    path = forced.save(tmp_path / "a.toml")
    stored = json.loads(json.dumps(tidy(forced.correlation.reference, "")))
    for model in (path, str(path), find("a.toml", tmp_path), stored, pickle.loads(pickle.dumps(forced.correlation))):
        result = evaporation(**POINT, model=model)
        assert (result.model, result.flux, result.in_range) == ("tunnel", expected.flux, True)
    assert forced.correlation.in_range(forced.data.film).all()
    still = evaporation(**POINT | {"air_speed": 0.0}, model=path)
    assert np.isfinite(still.flux) and not still.in_range


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "format is 2"),
        ("sherwood-fit", "channel", "not a saved fit"),
        ("constant = ", "constant = -", "above 0"),
        ("\nre = ", "\nrey = ", "Did you mean 're'"),
        ("area = [", "area = [9, ", "ranges.area"),
        ("[exponents]", "[exponents", "line"),
    ],
)
def test_a_damaged_file_is_explained(forced, tmp_path, old, new, message):
    (tmp_path / "a.toml").write_text(forced.text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"a.toml.*{message}"):
        find(tmp_path / "a.toml")


def test_from_the_command_to_a_rate_and_an_fmu(cli, tmp_path):
    rig().to_csv(tmp_path / "rig.csv", index=False)
    assert "Sh = 0.1 Re^0.75" in cli("fit", "rig.csv", "--groups", "re,sc", "--name", "mine").stdout
    flags = ("--water", 30, "--air", 22, "--humidity", 50, "--speed", 2, "--json")
    rate = json.loads(cli("rate", *flags, "--model", "results/mine.toml").stdout)
    film = evaporation(**POINT).film
    assert rate["sherwood"] == pytest.approx(0.1 * film.reynolds**0.75 * film.schmidt ** (1 / 3))

    fmu = evapfmu.export("surface", tmp_path / "mine.fmu", model=tmp_path / "results" / "mine.toml")
    got = fmpy.simulate_fmu(str(fmu), stop_time=1, start_values={**POINT, "area": 1.0})
    assert got["evaporation_rate"][-1] == pytest.approx(rate["rate"], rel=1e-9)
