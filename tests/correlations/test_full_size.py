"""`auto` on halls, ponds and lakes: against measurements, and as its fits are declared."""

import evidence
import fits
import numpy as np
import pytest
import tables
from hosts import ROOT, shared_file
from hypothesis import given
from hypothesis import strategies as st

import evapfmu
from evapfmu import evaporation
from evapfmu.correlations import large_water

C = 273.15
ASHRAE_KG_H = 0.207 * 312.5
LOAD, LOAD_BAND = "peak_evaporation_at_humidity_limit_kg_h", "peak_evaporation_at_humidity_limit_band_kg_h"
RECORDS = {"glubokoe": "Lake Glubokoe", "zub": "Lake Zub", "noaa_ocean": "Open ocean"}
MANUAL = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


def record_path(name):
    return shared_file(f"data/large_waters/{name}.csv")


def hall(density, **changes):
    overrides = {"bathers.count": density * 312.5, "air.pressure": 101325, "duration": "7 d", **changes}
    return evapfmu.run(overrides=overrides).summary


@pytest.mark.parametrize(
    ("density", "median", "measured"),
    [(0, None, (0.27, 0.29, 0.38, 0.5, 0.57, 0.74)), (0.08, 0.8, (0.48, 0.7, 0.8, 0.96)), (0.19, 1.02, (0.74, 1.26))],
)
def test_a_halls_load_is_near_the_measured_ones_and_its_band_covers_them(density, median, measured):
    summary = hall(density)
    low, high = np.array(summary[LOAD_BAND]) / ASHRAE_KG_H
    assert low < min(measured) and max(measured) < high
    assert median is None or summary[LOAD] / ASHRAE_KG_H == pytest.approx(median, rel=0.2)
    own = next(each for each in evidence.halls() if (each.source, each.bather_density) == ("Hens 2009", density))
    per_measured = 3600 * 312.5 * own.flux.item()
    assert [summary[LOAD], *summary[LOAD_BAND]] == pytest.approx(per_measured * np.array([own.ratio(), *own.band()]))


def test_the_constants_are_the_fits_that_they_claim_to_be():
    dalton, edge = fits.lake_constants()
    assert round(fits.stirring(), 2) == evidence.STIRRING
    assert (round(dalton, 5), round(edge)) == (large_water.DALTON_NUMBER, large_water.EDGE_LENGTH)


def test_each_large_water_is_predicted_from_the_others():
    errors, inside = [], []
    for name, site in RECORDS.items():
        record, constants = evidence.Record.read(record_path(name)), fits.lake_constants(without=site)
        ratio = fits.flux_with(constants, record.taken_by("auto")[1]).sum() / record.flux.sum()
        classes = next(each for each in evidence.large_waters() if each.source == site)
        assert fits.lake_ratio(constants, classes) == pytest.approx(ratio, rel=0.01)
        errors.append(abs(ratio - 1))
        inside.append(fits.days(record, constants)[1].mean())
    assert np.mean(errors) <= 0.25 and min(inside) >= 0.8
    assert f"are {100 * np.mean(errors):.0f} % off" in MANUAL


def test_the_manual_has_todays_tables():
    assert [table for table in (tables.halls(), tables.waters(), tables.lake_formulas()) if table not in MANUAL] == []


def test_the_manual_has_todays_days():
    lines = tables.records(list(map(record_path, RECORDS))).splitlines()
    assert [line for line in lines if line not in MANUAL] == []


def test_a_lake_goes_as_the_wind_and_a_pool_does_not():
    """The three records have exponents of 0.87 to 1.08, and the pans 0.64."""
    flux = evaporation(C + 4, C, 0.55, [[4.0], [8.0]], [300.0, 1e7]).flux
    pool, lake = np.log2(flux[1] / flux[0])
    assert pool == pytest.approx(0.64, abs=0.01) and 0.87 < lake < 1.08


@pytest.mark.parametrize(
    ("state", "released"),
    [
        ((28, 30, 0.55, 0.1, 400), 0.066695),
        ((29, 21, 0.45, 1, 400), 0.57573),
        ((15, 10, 0.7, 5.5, 400), 0.43508),
        ((80, 30, 0.5, 0, 120), 6.496),
    ],
)
def test_water_of_up_to_400_m2_keeps_its_released_flux(state, released):
    assert 3600 * evaporation(state[0] + C, state[1] + C, *state[2:]).flux == pytest.approx(released, rel=1e-4)


states = st.tuples(st.floats(C, C + 85), st.floats(C - 30, C + 45), st.floats(0, 1), st.floats(0, 20))


@given(states)
def test_with_size_the_flux_never_rises_the_rate_never_falls_and_the_band_never_narrows(state):
    result = evaporation(*state, np.geomspace(1.1, 1e12, 300))
    flux = np.abs(result.flux)
    assert (np.diff(flux) <= 1e-12 * flux[0]).all() and (np.diff(np.abs(result.rate)) >= 0).all()
    low, high = result.flux_band
    assert ((low <= result.flux) & (result.flux <= high)).all()
    assert (np.diff((high - low) / np.maximum(flux, 1e-300)) >= -1e-9).all()


@pytest.mark.parametrize("area", [400.0, 1e5])
def test_the_flux_has_no_kink_where_the_laws_join(area):
    below, at, above = evaporation(C + 25, C + 20, 0.6, 3.0, area * np.array([0.999, 1, 1.001])).flux
    assert abs(above - 2 * at + below) < 1e-6 * at


@given(st.floats(22, 40), st.floats(-6, 6), st.floats(0, 3), st.floats(4, 5000))
def test_use_grows_smoothly_with_the_bathers(water, warmer, speed, area):
    film = evidence.state(water, water + warmer, 0.5, speed, area)
    first = min(1 / area, 0.05)  # from where the gutter is wet all the time
    densities = np.linspace(0, 3 * first, 301)
    added = evidence.Evidence("", "", film, np.ones(1), bather_density=densities).terms()[1]
    slopes = np.diff(added)
    assert added[0] == 0 and (slopes > 0).all() and np.abs(np.diff(slopes)).max() < 0.03 * slopes[0]


def test_wind_is_in_range_further_on_a_lake_than_on_a_pool():
    assert evaporation(C + 15, C + 12, 0.7, [[9.0], [16.0]], [300.0, 1e6]).in_range.tolist() == [[0, 1], [0, 0]]
    pool, lake = (evaporation(C + 15, C + 12, 0.7, 3.0, area).warnings for area in (300.0, 1e6))
    assert "extrapolation" in pool[0] and "lake law" in lake[0]
