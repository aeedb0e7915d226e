"""Quantities, Series, DataArrays and missing points keep their meaning in `evaporation`, `Film` and the studies."""

import json
import subprocess
import sys
from datetime import timedelta

import numpy as np
import pandas as pd
import pint
import pint_pandas  # noqa: F401 (it registers the dtype)
import pint_xarray  # noqa: F401 (it registers the accessor)
import pytest
import xarray as xr
from hosts import EXAMPLES

import evapfmu
from evapfmu import Film, InputError, evaporation
from evapfmu.correlations import CATALOGUE, Evaporation, find
from evapfmu.measurements.coefficients import Instruments
from evapfmu.physics.water import density, latent_heat, saturation_pressure

Q = pint.UnitRegistry().Quantity
HALL = {"water_temperature": 301.15, "air_temperature": 303.15, "relative_humidity": 0.55, "air_speed": 0.1}
WATER, AIR = np.array([299.0, 301.0, 305.0]), np.array([295.0, 303.0, 298.0])
FIELDS = [
    name
    for name, member in vars(Evaporation).items()
    if isinstance(member, property) and name not in ("_rate", "warnings", "missing", "flux_band", "rate_band")
]


def hall(**changes):
    return evaporation(**HALL | changes)


def flux(water, air):
    return evaporation(water, air, 0.5).flux


@pytest.mark.parametrize(
    ("name", "given", "si"),
    [
        ("area", Q(3363.7, "ft**2"), 3363.7 * 0.3048**2),
        ("area", pint.Quantity(2, "hectare"), 2e4),
        ("area", pint.UnitRegistry(system="cgs").Quantity(5, "m**2"), 5),
        ("water_temperature", Q(82.4, "degF"), 301.15),
        ("water_temperature", Q(np.array([20, 30]), "degC"), [293.15, 303.15]),
        ("water_temperature", [Q(20, "degC"), Q(86, "degF")], [293.15, 303.15]),
        ("water_temperature", pd.Series([20.0, 30.0], dtype="pint[degC]"), [293.15, 303.15]),
        ("water_temperature", xr.DataArray([20.0, 30.0]).pint.quantify("degC"), [293.15, 303.15]),
        ("relative_humidity", Q(60, "percent"), 0.6),
        ("relative_humidity", Q(0.6, ""), 0.6),
        ("air_speed", Q(100, "ft/min"), 0.508),
        ("pressure", Q(900, "mbar"), 9e4),
        *(
            ("air_temperature", xr.DataArray([25.0], attrs={"units": unit}), [298.15])
            for unit in ("degC", "°C", "Celsius", "degree_Celsius", "degrees_C", "deg_C")
        ),
        *(("air_speed", xr.DataArray([2.0], attrs={"units": unit}), [2.0]) for unit in ("m s-1", "m s**-1", "m/s")),
        ("air_speed", xr.DataArray([3.6], attrs={"units": "knots"}), [1.852]),
        ("relative_humidity", xr.DataArray([60.0], attrs={"units": "%"}), [0.6]),
        ("relative_humidity", xr.DataArray([0.6], attrs={"units": "1"}), [0.6]),
    ],
)
def test_quantities_are_converted(name, given, si):
    assert np.asarray(hall(**{name: given}).rate) == pytest.approx(hall(**{name: si}).rate, rel=1e-9)


def test_each_column_of_a_frame_has_its_own_unit():
    water = pd.DataFrame({"a": pd.Series([20.0], dtype="pint[degC]"), "b": pd.Series([68.0], dtype="pint[degF]")})
    assert flux(water, 290).to_numpy() == pytest.approx(flux(293.15, 290))


@pytest.mark.parametrize(
    ("model", "name", "given", "bare"),
    [
        ("ashrae", "activity_factor", Q(65, "percent"), 0.65),
        (None, "wind_height", Q(10, "ft"), 3.048),
        (None, "latitude", Q(45, "degree"), 45),
        (None, "salinity_ppm", Q(35, "g/kg"), 35000),
        (None, "salinity_ppm", Q(35000, "ppm"), 35000),
        (None, "beta_m_h", Q(0.01, "m/s"), 36),
        (None, "glass_above_air", Q(9, "delta_degF"), 5),
    ],
)
def test_options_are_converted(model, name, given, bare):
    model = find(model or next(entry for entry in CATALOGUE.values() if name in entry.options))
    assert model.with_options(**{name: given}).options[name] == pytest.approx(bare)
    assert hall(model=model, **{name: given}).flux == pytest.approx(hall(model=model, **{name: bare}).flux)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"area": Q(3, "ft")}, "area: 'foot' is the wrong kind"),
        ({"water_temperature": Q(300, "delta_degC")}, "water_temperature.*wrong kind"),
        ({"air_speed": timedelta(seconds=1)}, "air_speed.*span of time"),
        ({"air_speed": np.array(["1970-01-02"], dtype="datetime64[D]")}, "air_speed must be a number"),
        ({"air_speed": np.array([1j])}, "air_speed must be a number"),
        ({"water_temperature": Q(28, "K")}, r"is 28 K, outside the possible [^?]*$"),
        ({"water_temperature": xr.DataArray([300.0], attrs={"units": "degC"})}, "attribute, 'degC', still true"),
        ({"air_speed": [1, np.nan, np.inf]}, r"air_speed\[2\] is inf"),
        ({"air_speed": pd.Series(["1", "calm"])}, "not 'calm'"),
        ({"air_speed": xr.Dataset({"wind": 1})}, "pass one of them"),
        ({"air_speed": np.nan}, "air_speed is not a number"),
        ({"air_speed": pd.NA}, "air_speed is not a number"),
        ({"air_speed": pd.Series({"a": 1, "b": -1})}, r"air_speed\[b\] is -1"),
        ({"air_speed": xr.DataArray([1, -1], {"x": [5, 6]})}, r"air_speed\[x=6\]"),
        ({"air_speed": [pd.Series([1.0]), pd.Series([1.0])]}, "concat"),
        ({"water_temperature": [np.nan, 300, 380]}, r"water_temperature\[2\].*boils"),
        ({"relative_humidity": None, "dew_point": pd.Series({"a": None, "b": 320})}, r"dew_point\[b\]"),
    ],
)
def test_mistakes_name_the_place_and_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        hall(**change)


@pytest.mark.parametrize("seed", range(8))
def test_shuffled_series_with_gaps_give_what_each_label_gives_alone(seed):
    random, hours = np.random.default_rng(seed), pd.date_range("2026-07-01", periods=12, freq="h", tz="UTC")
    water, air = (pd.Series(random.uniform(285, 305, 12), hours).sample(10, random_state=random) for _ in range(2))
    water.iloc[0] = np.nan
    result = evaporation(water, air.tz_convert("Asia/Tokyo"), 0.5, 1.0)
    both = water.dropna().index.intersection(air.index)
    alone = {hour: evaporation(water[hour], air[hour], 0.5, 1.0) for hour in both}
    for name in FIELDS:
        values = getattr(result, name)
        assert values.name == name and set(values.index) == {*water.index, *air.index}
        assert values.dropna().to_dict() == pytest.approx({hour: getattr(one, name) for hour, one in alone.items()})
    assert result.missing.equals(result.flux.isna()) and result.flux_band[0].index.equals(result.flux.index)


def test_the_first_series_sets_the_order_and_nothing_is_warned_of():
    water, air = pd.Series(WATER, list("cab")), pd.Series(AIR, list("cab"))
    result = evaporation(water, air.sort_index(), 0.5)
    pd.testing.assert_series_equal(result.flux, pd.Series(flux(WATER, AIR), list("cab"), name="flux"))
    assert result.warnings == evaporation(WATER, AIR, 0.5).warnings and result.in_range.dtype == bool


def test_labels_that_one_argument_lacks_are_missing_and_warned_of():
    result = evaporation(pd.Series(WATER, list("abc")), pd.Series(AIR[:2], list("ab")), 0.5)
    assert result.warnings == ["air_temperature lacks 1 of the 3 labels, such as c. Those points are missing."]


def test_levels_of_an_index_are_matched_by_name():
    index = pd.MultiIndex.from_tuples([(1, 2), (2, 1), (1, 1)], names=["pool", "day"])
    assert flux(pd.Series(WATER, index), pd.Series(AIR, index).swaplevel()).tolist() == flux(WATER, AIR).tolist()


def test_repeated_labels_pair_only_with_the_same():
    water, air = pd.Series(WATER, list("aab")), pd.Series(AIR, list("aab"))
    assert flux(water, air).tolist() == flux(WATER, AIR).tolist()
    with pytest.raises(InputError, match="label a more than once"):
        flux(water, air[::-1])


@pytest.mark.parametrize(
    ("water", "air", "message"),
    [
        (pd.Series(WATER, list("abc")), pd.Series(AIR), "no label in common"),
        (
            pd.Series(WATER, pd.date_range("2026", periods=3)),
            pd.Series(AIR, pd.date_range("2026", periods=3, tz="UTC")),
            r"no label in common.*\+00:00",
        ),
        (pd.Series(300, pd.to_datetime(["2026-01-01"])), pd.Series(300, ["2026-01-01"]), "labelled with dates"),
        (pd.Series(WATER), xr.DataArray(AIR, dims="time"), "named after one of them: time"),
        (pd.DataFrame(np.full((3, 3), 300)), pd.Series(AIR), "both the rows and the columns"),
        (xr.DataArray(WATER, dims="x"), xr.DataArray(AIR[:2], dims="x"), "lengths differ"),
        (
            xr.DataArray(WATER, {"x": ("x", [0, 1, 2], {"units": "m"})}),
            xr.DataArray(AIR, {"x": ("x", [0, 1, 2], {"units": "km"})}),
            "Give it one unit",
        ),
    ],
)
def test_what_cannot_be_paired_is_refused(water, air, message):
    with pytest.raises(InputError, match=message):
        flux(water, air)


def test_a_plain_array_is_never_paired_with_labels_silently():
    water = pd.Series(WATER, list("abc"))
    assert "air_temperature has no labels" in evaporation(water, AIR, 0.5).warnings[0]
    assert evaporation(pd.Series(WATER), AIR, 0.5).warnings == []
    grid = evaporation(water, AIR[:, None], 0.5)
    assert grid.flux.shape == (3, 3) and "are dropped" in grid.warnings[0]
    with pytest.raises(InputError, match="no one order"):
        evaporation(water, pd.Series(AIR, list("cba")), [0.5, 0.6, 0.7])


def test_a_series_lies_along_the_axis_of_a_frame_that_has_its_labels():
    water = pd.DataFrame({"lap": WATER, "spa": WATER + 5}, index=[10, 11, 12])
    air, area = pd.Series(AIR, water.index)[::-1], pd.Series({"spa": 6.0, "lap": 300.0})
    rate = evaporation(water, air, 0.5, area=area).rate
    for pool in water:
        expected = evaporation(water[pool].to_numpy(), AIR, 0.5, area=area[pool]).rate
        assert rate[pool][water.index].to_numpy() == pytest.approx(expected)
    assert evaporation(water.mask(water > 309), 300, 0.5).in_range.isna().sum().sum() == 1


def test_data_arrays_broadcast_by_name_and_keep_their_coordinates():
    water = xr.DataArray(WATER, {"pool": list("abc"), "depth": ("pool", [1, 2, 3])}, "pool", attrs={"note": "water"})
    air = xr.DataArray(AIR, {"time": pd.date_range("2026", periods=3)})
    humidity = xr.full_like(air + water, 0.5).isel(pool=[2, 0, 1]).drop_attrs()
    result = evaporation(water, air, humidity)
    ordered = result.flux.sel(pool=list("abc")).transpose("pool", "time")
    assert ordered.to_numpy() == pytest.approx(flux(WATER[:, None], AIR))
    assert ordered.depth.to_numpy().tolist() == [1, 2, 3] and ordered.time.equals(air.time)
    assert ordered.attrs == {"units": "kg/m^2/s"} and result.regime.attrs == {}
    assert all(getattr(result, name).name == name for name in FIELDS)
    assert result.heat_transfer_coefficient.pint.quantify().data.check("[power] / [area] / [temperature]")


def test_data_arrays_with_other_labels_a_series_and_a_scalar():
    water = xr.DataArray(WATER, {"x": [0, 1, 2]})
    result = evaporation(water, pd.Series(AIR, pd.Index([3, 2, 1], name="x")), xr.DataArray(0.5)).flux
    expected = [np.nan, flux(WATER[1], AIR[2]), flux(WATER[2], AIR[1]), np.nan]
    xr.testing.assert_allclose(result, xr.DataArray(expected, {"x": [0, 1, 2, 3]}))


def test_stacked_and_single_data_arrays():
    water = xr.DataArray(np.tile(WATER, (2, 1)), {"y": [0, 1], "x": [0, 1, 2]}).stack(cell=("y", "x"))
    assert flux(water, (water - 2)[::-1]).unstack().sel(y=1).to_numpy() == pytest.approx(flux(WATER, WATER - 2))
    assert flux(water[1:], (water - 2)[:-1]).unstack().isnull().to_numpy().tolist() == [[1, 0, 0], [0, 0, 1]]
    assert float(flux(water[0], 297)) == pytest.approx(flux(299, 297))
    assert flux(pd.Series(WATER), water[0]).tolist() == flux(WATER, 299).tolist()


def test_options_are_aligned_too():
    water, factor = pd.Series(WATER, list("abc")), pd.Series({"c": 2.0, "b": None, "a": 1.0})
    result = hall(water_temperature=water, model="ashrae", activity_factor=factor)
    unit = hall(water_temperature=WATER, model="ashrae", activity_factor=1).flux
    assert result.flux.to_numpy() == pytest.approx(unit * [1, np.nan, 2], nan_ok=True)
    assert result.as_dict()["options"] == {"activity_factor": [1.0, None, 2.0]}


@pytest.mark.parametrize("junk", [-9999.0, np.inf, 9.97e36])
@pytest.mark.parametrize("unit", [None, "K"])
def test_masked_points_stay_masked_whatever_they_hide(junk, unit):
    water = np.ma.array([299.0, junk, 305.0], mask=[0, 1, 0])
    result, rest = evaporation(Q(water, unit) if unit else water, AIR, 0.5), evaporation(WATER[::2], AIR[::2], 0.5)
    for name in FIELDS:
        assert getattr(result, name).mask.tolist() == [False, True, False]
        assert getattr(result, name).compressed().tolist() == getattr(rest, name).tolist()
    assert result.warnings == rest.warnings == [] and result.in_range.all()


@pytest.mark.parametrize(
    "water",
    [
        [299.0, np.nan],
        [299.0, None],
        [299.0, pd.NA],
        [299.0, np.ma.masked],
        pd.Series([299, pd.NA], dtype="Int64"),
        pd.Series([299, None], dtype=object),
        pd.Series([299.0, pd.NA], dtype="pint[K]"),
        xr.DataArray([299.0, np.nan]),
    ],
)
def test_a_missing_point_is_left_out_of_the_warnings(water):
    result = evaporation(water, 295, 0.5, air_speed=[0.0, 50.0])
    assert np.asarray(result.flux) == pytest.approx([flux(299, 295), np.nan], nan_ok=True)
    assert result.warnings == [] and np.asarray(result.missing).tolist() == [False, True]
    assert json.loads(json.dumps(result.as_dict()))["in_range"] == [True, None]
    assert "missing" in repr(result) and "1 of 1" in repr(result)


@pytest.mark.parametrize("model", ["auto", "ashrae", lambda film: 1e-8 * film.pressure_difference])
def test_every_point_may_be_missing(model):
    result = evaporation([np.nan, np.nan], 295, 0.5, area=1e4, model=model)
    assert np.isnan(result.rate).all() and result.warnings == [] and not result.in_range.any()
    assert all(len(getattr(result, name)) == 2 for name in FIELDS) and result._repr_html_()
    assert evaporation(np.ma.masked, 295, 0.5, model=model).flux is np.ma.masked


def test_gaps_in_large_arrays():
    water = np.linspace(290, 310, 200_000)
    gappy = np.where(np.arange(water.size) % 7, water, np.nan)
    result = evaporation(gappy, 295, 0.5)
    np.testing.assert_allclose(result.flux, flux(water, 295) + 0 * gappy, rtol=1e-12)
    assert len(repr(result)) < 500


def test_a_film_converts_and_aligns():
    water, air = pd.Series([*WATER[:2], None], list("abc")), pd.Series(AIR, list("abc"))[::-1]
    film = Film(water, air, Q(12, "hPa"), 0.5, Q(1, "atm"), Q(100, "ft**2"))
    plain, auto = Film(WATER[:2], AIR[:2], 1200, 0.5, 101325, 9.290304), find("auto")
    assert film.rayleigh.dropna().to_numpy() == pytest.approx(plain.rayleigh)
    assert auto.flux(film)[["a", "b"]].to_numpy() == pytest.approx(auto.flux(plain))
    assert auto.transfer(film).heat_coefficient.isna().tolist() == auto.in_range(film).isna().tolist() == [0, 0, 1]
    assert evaporation(water, air, 0.5).film.rayleigh.index.equals(water.index)


def test_the_limits_of_a_correlation_are_converted(monkeypatch):
    monkeypatch.setitem(CATALOGUE, "in_celsius", find(lambda film: 0))

    @evapfmu.correlation(water_temperature=Q([20, 30], "degC"), measured_area=Q(1e4, "cm**2"))
    def in_celsius(film):
        return 1e-8 * film.pressure_difference

    assert evaporation([300, 305], 295, 0.5, model="in_celsius").in_range.tolist() == [True, False]
    assert find("in_celsius").measured_area == pytest.approx(1)


def test_the_properties_of_water_convert():
    assert saturation_pressure(Q(212, "degF")) == pytest.approx(101418, rel=1e-4)  # IAPWS-95
    assert float(density(xr.DataArray(20, attrs={"units": "degC"}))) == pytest.approx(998.2, rel=1e-4)
    assert latent_heat(Q(100, "degC")) == pytest.approx(2256.4e3, rel=1e-3)


def test_a_frame_of_cases_is_not_taken_for_a_grid():
    for study in (evapfmu.sweep, evapfmu.compare):
        with pytest.raises(InputError, match="not a DataFrame"):
            study("channel", pd.DataFrame({"length": [10, 20]}))


def test_sensitivity_converts():
    typed = {"water_temperature": xr.DataArray(28.0, attrs={"units": "degC"}), "area": Q(1e4, "cm**2")}
    found = evapfmu.sensitivity(change=Q(10, "percent"), **HALL | typed)
    assert found.summary["flux_kg_m2_s"] == pytest.approx(hall().flux) and found.change == pytest.approx(0.1)


def test_reduce_converts():
    log = EXAMPLES / "measurements/balance_log.csv"
    instruments = Instruments(temperature=Q(0.9, "delta_degF"), pressure=Q(1, "hPa"))
    typed = {"shortest": timedelta(minutes=20), "conductance": Q(0.002, "kW/K"), "depth": Q(5, "cm")}
    found = evapfmu.reduce(log, Q(1000, "cm**2"), instruments=instruments, **typed)
    bare = evapfmu.reduce(
        log, 0.1, instruments=Instruments(0.5, pressure=100), shortest=1200, conductance=2, depth=0.05
    )
    assert found.longest.as_dict() == pytest.approx(bare.longest.as_dict())


@pytest.mark.parametrize(
    "values",
    [
        Q([82.4, 86.0], "degF"),
        [Q(301.15, "K"), 30],
        pd.Series([301.15, 303.15], dtype="pint[K]"),
        xr.DataArray([301.15, 303.15], attrs={"units": "K"}),
        xr.DataArray([28.0, 30.0]),
    ],
)
def test_a_sweep_lists_quantities_as_a_scenario_would(values):
    table = evapfmu.sweep("channel", {"water.temperature": values}, overrides={"length": Q(50, "ft")}, jobs=1).table
    assert table["water.temperature"].tolist() == pytest.approx([28, 30]) and not table["error"].any()
    assert table["water_outlet_temperature_C"].tolist() == pytest.approx([28, 30])


def test_plain_numbers_import_none_of_these_libraries():
    code = "import sys, evapfmu; repr(evapfmu.evaporation([300, None], 295, 0.5)); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "xarray", "pint"} & set(loaded)
