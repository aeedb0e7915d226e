"""Quantities, spans of time, dates and labels in profiles, in `march` and on CFD faces."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import evapfmu
from evapfmu import Air, InputError, Profile, Water, march
from evapfmu.coupling.faces import FaceSurface

Q = pint.UnitRegistry().Quantity
VALUES, SECONDS = [290.0, 295.0, 300.0], [0, 3600, 7200]
SPANS = pd.to_timedelta([0, 1, 2], unit="h")
DATES = pd.date_range("2026-03-29 01:00", periods=3, freq="h", tz="Europe/Zurich")  # the clocks go forward
CEST = timezone(timedelta(hours=2))


@pytest.mark.parametrize(
    "time",
    [
        *(SPANS.as_unit(unit) for unit in ("s", "ms", "us", "ns")),
        np.array([0, 60, 120], dtype="timedelta64[m]"),
        [timedelta(hours=hours) for hours in range(3)],
        pd.Series(SPANS),
        Q([0, 1, 2], "hour"),
        xr.DataArray([0, 60, 120], attrs={"units": "minutes"}),
        DATES,
        pd.Series(DATES),
        list(DATES),
        [
            datetime(2026, 1, 1, 0, tzinfo=UTC),
            datetime(2026, 1, 1, 3, tzinfo=CEST),
            datetime(2026, 1, 1, 2, tzinfo=UTC),
        ],
        np.arange("2026-01-01T00", "2026-01-01T03", dtype="datetime64[h]"),
        xr.DataArray(pd.date_range("2026", periods=3, freq="h")),
    ],
)
def test_times_become_seconds(time):
    assert Profile(VALUES, time=time).time.tolist() == SECONDS


@pytest.mark.parametrize(
    "values",
    [
        pd.Series(VALUES, SPANS),
        pd.Series(VALUES, DATES),
        pd.Series(VALUES, pd.Index(SECONDS, name="time")),
        xr.DataArray(VALUES, {"when": SPANS}),
        xr.DataArray([16.85, 21.85, 26.85], {"t": ("t", [0, 1, 2], {"units": "h"})}, attrs={"units": "degC"}),
    ],
)
def test_labels_are_the_times(values):
    profile = Profile(values)
    assert profile.time.tolist() == SECONDS and profile.values.ravel() == pytest.approx(VALUES)
    assert profile.at(Q([30], "min"), Q(1, "ft")) == pytest.approx([292.5])
    assert "0 to 7200" in repr(profile) and "290 to 300" in profile._repr_html_()


def test_time_and_position_are_told_apart_by_their_labels():
    table = np.arange(6.0).reshape(3, 2)
    grid = xr.DataArray(table, {"time": SPANS, "along": ("along", [0, 100], {"units": "ft"})})
    frame = pd.DataFrame(table, SPANS, [0, 30.48])
    for profile in (*map(Profile, (grid, grid.T, frame, frame.T)), Profile(grid.T, time=SECONDS, position=[0, 30.48])):
        assert profile.values.tolist() == table.tolist() and profile.time.tolist() == SECONDS
        assert profile.position == pytest.approx([0, 30.48])


def test_two_columns_of_a_table():
    table = pd.DataFrame({"x": [0, 5, 9], "value": VALUES})
    assert Profile(table["value"], position=table["x"]).position.tolist() == [0, 5, 9]
    with pytest.raises(InputError, match="different labels"):
        Profile(table["value"][::-1], position=table["x"])


@pytest.mark.parametrize(
    ("values", "axes", "message"),
    [
        ([290, np.nan, 300], {"time": SECONDS}, r"values\[1\] is missing"),
        (np.ma.masked_equal(VALUES, 300), {"time": SECONDS}, r"values\[2\] is missing"),
        (pd.Series([290, None, 300], DATES), {}, r"values\[2026-03-29 03:00:00\+02:00\] is missing"),
        (VALUES, {"time": pd.to_timedelta([0, None, 2], unit="h")}, r"time\[1\] is missing"),
        (VALUES, {"time": pd.to_datetime(["2026", None, "2027"])}, r"time\[1\] is missing"),
        (VALUES, {"time": [datetime(2026, 1, 1), *DATES[1:]]}, "time zone"),
        (pd.Series(VALUES, DATES[::-1]), {}, "must not fall, but 2026-03-29 03:00"),
        (pd.Series(VALUES), {}, "whether they are times or positions"),
        (xr.DataArray(VALUES, dims="time"), {}, "no coordinate"),
        (VALUES, {"position": SPANS}, "position: a span of time"),
        (VALUES, {"time": Q([0, 1, 2], "m")}, "time.*wrong kind"),
        (Q(VALUES, "volt"), {"time": SECONDS}, "unit of the values"),
    ],
)
def test_mistakes_in_a_profile(values, axes, message):
    with pytest.raises(InputError, match=message):
        Profile(values, **axes)


def test_march_converts_everything():
    air = Air(temperature=pd.Series(VALUES, SPANS), speed=Q(3.6, "km/h"), relative_humidity=Q(40, "percent"))
    water = Water(temperature=Profile(Q([77, 86], "degF"), position=Q([0, 100], "ft")))
    found = march(
        Q(100, "ft"), Q(500, "cm"), air, water, duration=timedelta(hours=2), output_step=np.timedelta64(1, "h")
    )
    air = Air(temperature=Profile(VALUES, time=SECONDS), speed=1, relative_humidity=0.4)
    water = Water(temperature=Profile([298.15, 303.15], position=[0, 30.48]))
    assert found.time.tolist() == SECONDS
    assert found.evaporated_mass == pytest.approx(
        march(30.48, 5, air, water, duration=7200, output_step=3600).evaporated_mass
    )


def test_a_flow_of_water_may_be_a_volume():
    found = march(10, 5, Air(), Water(flow=Profile(Q([1, 2], "L/s"), time=[0, 60])), duration=60, segments=2)
    assert found.problem["water.flow"].values.ravel() == pytest.approx([0.998, 1.996])


def test_tables_with_dates_share_one_clock():
    air, water = pd.Series(VALUES, DATES), pd.Series([300.0, 310.0], DATES[1:].tz_convert("UTC"))
    found = march(10, 5, Air(temperature=air), Water(temperature=water), duration=7200, output_step=3600)
    assert found.series["water_outlet_temperature"].tolist() == [300, 300, 310]
    assert any("water.temperature starts 3600 s after 2026-03-29 01:00" in note for note in found.notes)
    with pytest.raises(InputError, match="time zone"):
        march(10, 5, Air(temperature=air), Water(temperature=water.tz_localize(None)), duration=7200)


@pytest.mark.parametrize(
    ("air", "message"),
    [
        (Air(speed=Profile(Q([1, 2], "K"), time=[0, 1])), "air.speed.*wrong kind"),
        (Air(height=Q(1, "s")), "air.height.*wrong kind"),
        (Air(height=pd.Series([1, 2, 3], SPANS)), "air.height must be one number"),
        (Air(speed=pd.Series([1, None, 3], SPANS)), r"air.speed: values\[0 days 01:00:00\] is missing"),
        (Air(speed=[1, 2]), "air.speed must be a number or a Profile"),
    ],
)
def test_mistakes_in_a_march(air, message):
    with pytest.raises(InputError, match=message):
        march(10, 5, air, Water(), duration=60)


def test_a_profile_in_a_scenario_must_be_of_the_right_kind():
    with pytest.raises(InputError, match="air.speed.*wrong kind"):
        evapfmu.run("channel", overrides={"air.speed": Profile(Q([1, 2], "K"), position=[0, 1])})


def test_faces_convert_quantities():
    typed = FaceSurface(Q([100, 200], "ft**2"), Water(temperature=Q(86, "degF"), depth=Q(10, "cm"), heating=Q(1, "kW")))
    bare = FaceSurface([9.290304, 18.580608], Water(temperature=303.15, depth=0.1, heating=1000))
    flows = typed.wall_function(Q(20, "degC"), Q(8, "g/kg"), Q([3.6, 7.2], "km/h"), Q(950, "hPa"))
    typed.advance(timedelta(minutes=1), flows)
    bare.advance(60, bare.wall_function(293.15, 0.008, [1, 2], 95000))
    assert typed.evaporated_mass == pytest.approx(bare.evaporated_mass)
    assert typed.temperature == pytest.approx(bare.temperature, abs=1e-9)
    assert typed.total(Q(3.6, "kg/m**2/h")) == pytest.approx(27.870912e-3)
    assert typed.resolved(Q(3.6, "kg/m**2/h"), Q(1, "kW/m**2"), 293, 0.008).heat_flux == pytest.approx(1000)
    assert "2 faces" in repr(flows)


@pytest.mark.parametrize("kind", [pd.Series.copy, pd.Series.to_xarray])
def test_faces_are_matched_by_label(kind):
    faces = pd.Index(list("abc"), name="face")
    areas, speed = pd.Series([1.0, 2.0, 3.0], faces), pd.Series([0.5, 1.0, 2.0], faces)
    surface, bare = (FaceSurface(given, Water(depth=0.1, mixed=False)) for given in (kind(areas), areas.to_numpy()))
    flows, expected = surface.wall_function(293, 0.008, kind(speed[::-1])), bare.wall_function(293, 0.008, [0.5, 1, 2])
    assert float(flows.flux.loc["c"]) == expected.flux[2] and surface.warnings == []
    assert surface.total(flows.flux[::-1]) == pytest.approx(bare.total(expected.flux))
    surface.advance(10, flows)
    bare.advance(10, expected)
    assert float(surface.temperature.loc["a"]) == bare.temperature[0]
    assert type(surface.heat_gain(flows)) is type(surface.saturation().mass_fraction) is type(flows.flux)
    with pytest.raises(InputError, match="labels of the faces"):
        surface.wall_function(293, 0.008, kind(speed.rename({"a": "z"})))
    bare.wall_function(293, 0.008, kind(speed))
    assert bare.warnings == ["areas has no labels, so it is paired with air_speed by position."]


def test_no_face_may_be_missing():
    with pytest.raises(InputError, match=r"air_speed\[1\] is not a number"):
        FaceSurface([1, 1], Water()).wall_function(293, 0.008, np.ma.array([1, 1], mask=[0, 1]))
