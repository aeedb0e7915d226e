"""The 48 cases, the awkward states, and the channel scenario."""

import itertools
import math

import numpy as np
import pytest
from hosts import EXAMPLES
from hypothesis import example, given, settings
from hypothesis import strategies as st

import evapfmu
from evapfmu import Air, InputError, Profile, Water, march
from evapfmu.parts.air_volume import FOG_ROUNDING

SPEEDS = {"N": 0.05, "M": 0.6, "F": 5.0}
LENGTH, DURATION = 20.0, 7200.0


def table(letters, base, swing):
    """A value that rises by `swing` in time, along the surface, or both."""
    rise = np.array([0.0, swing])
    return {
        "S": base,
        "T": Profile(base + rise, time=[0, DURATION]),
        "L": Profile(base + rise, position=[0, LENGTH]),
        "TL": Profile(base + rise[:, None] + rise, time=[0, DURATION], position=[0, LENGTH]),
    }[letters]


@pytest.mark.parametrize(("flow", "air", "water"), list(itertools.product("NMF", *[("S", "T", "L", "TL")] * 2)))
def test_all_48_cases_run_and_collapse(flow, air, water):
    def run(air_swing, water_swing):
        above = Air(temperature=table(air, 293.0, air_swing), relative_humidity=0.5, speed=SPEEDS[flow])
        return march(LENGTH, 2.0, above, Water(temperature=table(water, 303.0, water_swing)), duration=DURATION)

    def expected(air_swing, water_swing):
        share = (np.arange(100) + 0.5) / 100
        rises = {"S": 0, "T": share[:, None], "L": share, "TL": share[:, None] + share}
        point = evapfmu.evaporation(
            303 + water_swing * rises[water], 293 + air_swing * rises[air], 0.5, SPEEDS[flow], 40.0
        )
        return np.mean(point.rate) * DURATION

    for swings, code in (((2, 3), (air, water)), ((0, 3), ("S", water)), ((2, 0), (air, "S")), ((0, 0), ("S", "S"))):
        result = run(*swings)
        assert result.case == "-".join((flow, *code))
        assert result.evaporated_mass == pytest.approx(expected(*swings), rel=2e-4)


AIRS = {"given": {}, "stream": {"height": 1.0}, "room": {"volume": 100.0, "ventilation": 0.05}}
WATERS = {"given": {}, "standing": {"depth": 0.1}, "with": {"flow": 0.5}, "against": {"flow": -0.5, "depth": 0.1}}


@pytest.mark.parametrize(("air", "water"), list(itertools.product(AIRS, WATERS)))
def test_solved_sides_balance_and_collapse_when_they_are_huge(air, water):
    def run(scale):
        above = Air(temperature=293.0, speed=5.0, **{key: scale * value for key, value in AIRS[air].items()})
        below = Water(temperature=303.0, **{key: min(scale, 1e5) * value for key, value in WATERS[water].items()})
        return march(LENGTH, 2.0, above, below, duration=DURATION, tolerance=1e-3)

    result = run(1.0)
    in_time = air == "room" or "depth" in WATERS[water]
    letters = {"given": "S", "room": "T", "standing": "T"}
    assert result.case == f"F-{letters.get(air, 'T' * in_time + 'L')}-{letters.get(water, 'T' * in_time + 'L')}"
    assert abs(result.energy_residual) < 1e-7 and abs(result.water_residual) < 1e-7
    assert run(1e5).mean_evaporation_rate == pytest.approx(
        evapfmu.evaporation(303.0, 293.0, 0.5, 5.0, 40.0).rate, rel=1e-3
    )


@pytest.mark.parametrize(
    ("name", "code"),
    [("long_pool", "N-L-S"), ("cooling_canal", "F-TL-TL"), ("hot_tank", "N-T-T"), ("counter_current", "F-L-L")],
)
def test_examples(name, code):
    summary = evapfmu.run(EXAMPLES / f"channel_{name}.toml").summary
    assert summary["case"] == code and summary["error_estimate"] < 2e-4
    assert abs(summary["energy_residual"]) < 1e-7 and abs(summary["water_residual"]) < 1e-7


def says(result, words):
    assert abs(result.energy_residual) < 1e-7 and abs(result.water_residual) < 1e-7
    return words in " ".join(result.warnings)


def test_condensation_and_fog():
    cold = march(50, 1, Air(temperature=303.0, relative_humidity=0.8, height=0.5), Water(temperature=280.0))
    assert cold.evaporation_rate < 0 and says(cold, "condenses")
    steaming = march(50, 1, Air(temperature=263.0, relative_humidity=0.9, height=0.5), Water(temperature=323.0))
    assert (
        says(steaming, "fog")
        and steaming.profiles["fog"].max() > 1e-3
        and steaming.profiles["relative_humidity"].max() == 1
    )


@pytest.mark.parametrize("direction", [1, -1])
def test_flowing_water_runs_dry_boils_and_freezes(direction):
    dry = march(1000, 2, Air(height=10.0, relative_humidity=0.1), Water(temperature=300.0, flow=0.01 * direction))
    assert dry.evaporation_rate == pytest.approx(0.01, rel=1e-4) and says(dry, "runs dry")
    boiling = march(10, 1, Air(height=10.0), Water(temperature=350.0, flow=1.0 * direction, heating=1e6))
    assert boiling.water_outlet_temperature == pytest.approx(373.124, abs=0.01) and says(boiling, "boils")
    icy = march(300, 2, Air(temperature=253.0, height=10.0), Water(temperature=278.0, flow=2.0 * direction))
    assert icy.water_outlet_temperature == 273.15 and says(icy, "freezing")


def test_a_tank_boils_dry_at_the_rate_that_its_heat_allows():
    def sealed(film):
        return 0.0 * film.pressure_difference

    result = march(1, 1, Air(), Water(temperature=373.12, depth=0.02, heating=1e4), sealed, duration=6000.0)
    assert result.series["evaporation_rate"][50] == pytest.approx(1e4 / 2256.5e3, rel=1e-3)
    assert result.evaporated_mass == pytest.approx(0.02 * 958.4, rel=1e-3) and says(result, "runs dry")


def test_a_step_travels_down_a_canal_without_overshoot():
    def sealed(film):
        return 0.0 * film.pressure_difference

    inlet = Profile([290.0, 290.0, 310.0], time=[0, 1000, 1000])
    result = march(
        100, 1, Air(), Water(temperature=inlet, depth=1.0, flow=10.0), sealed, duration=20000.0, segments=200
    )
    outlet = result.series["water_outlet_temperature"]
    assert outlet.min() > 290 - 1e-3 and outlet.max() < 310 + 1e-3
    assert np.interp(300, outlet[80:140], result.time[80:140]) == pytest.approx(1000 + 100 * 998.8 / 10, rel=3e-3)


@settings(max_examples=60)
@given(
    st.floats(275, 365),
    st.floats(275, 350),
    st.floats(0.02, 1),
    st.floats(0, 4),
    st.floats(-1, 2),
    st.sampled_from([1, -1]),
    st.sampled_from([1, 2, 7, 60]),
)
@example(275.0, 304.0, 1.0, 4.0, 1.0, -1, 7)  # foggy air that settles on the temperature of the water
def test_no_segment_is_too_long(below, above, humidity, length, flow, direction, segments):
    """Nothing gets warmer than the warmest inlet, or colder than the coldest inlet's dew point."""
    air = Air(temperature=above, relative_humidity=humidity, height=0.2)
    result = march(
        10**length, 1, air, Water(temperature=below, flow=direction * 10**flow), segments=segments, estimate_error=False
    )
    dew = evapfmu.physics.water.saturation_temperature(humidity * evapfmu.physics.water.saturation_pressure(above))
    rounding = FOG_ROUNDING / 2 / 3e-4  # K; foggy air is that far beyond saturation, which gains 0.3 g/kg a K at 2 °C
    for outlet in (result.air_outlet_temperature, result.water_outlet_temperature):
        assert min(below, dew) - rounding <= outlet <= max(below, above) + 0.05
    assert abs(result.energy_residual) < 1e-7 and abs(result.water_residual) < 1e-7


def test_a_function_that_cannot_be_traced_runs_in_python_with_a_notice():
    def with_numpy(film):
        return 2e-8 * np.exp(0.1 * film.air_speed) * film.pressure_difference

    def with_math(film):
        return 2e-8 * math.exp(0.1 * film.air_speed) * film.pressure_difference

    def with_if(film):
        return with_numpy(film) if film.air_speed > 0.5 else 0.0

    arguments = (30, 1, Air(height=0.3), Water(temperature=313.0, flow=-0.2))
    expected = march(*arguments, with_numpy, segments=12)
    assert not any("Python" in note for note in expected.notes)
    for function in (with_math, with_if):
        with pytest.warns(UserWarning, match="runs in Python"):
            assert march(*arguments, function, segments=12).evaporation_rate == pytest.approx(
                expected.evaporation_rate, rel=1e-9
            )


def test_an_error_in_a_users_function_comes_through():
    def broken(film):
        return {}[float(film.air_speed)]

    with pytest.warns(UserWarning), pytest.raises(KeyError):
        march(30, 1, Air(height=0.3), Water(temperature=313.0, flow=-0.2), broken)


@pytest.mark.parametrize(
    ("air", "water", "extra", "message"),
    [
        (Air(temperature=20), Water(), {}, "20 °C"),
        (Air(height=1.0, speed=0.0), Water(), {}, "air.speed above 0"),
        (Air(height=1.0, volume=5.0), Water(), {"duration": 1.0}, "only one of"),
        (Air(), Water(heating=5.0), {}, "needs water.depth"),
        (Air(), Water(flow=0.0), {}, "flow of 0"),
        (Air(temperature=table("T", 290.0, 5)), Water(), {}, "needs a duration"),
        (Air(temperature=table("L", 290.0, 5), height=1.0), Water(), {}, "cannot vary along"),
        (Air(), Water(), {"segments": 10**7}, "segments"),
    ],
)
def test_impossible_channels_are_explained(air, water, extra, message):
    with pytest.raises(InputError, match=message):
        march(10, 1, air, water, **extra)


def test_tables_from_a_scenario_and_from_a_file_agree(tmp_path):
    (tmp_path / "air.csv").write_text(
        "Survey\n\nPosition [m];Time [h];Temperature [°C]\n0;0;20,5\n0;2;22\n20;0;25\n20;2;26,5\n", encoding="cp1252"
    )
    inline = {"time": [0, "2 h"], "position": [0, 20], "values": [[20.5, 25], [22, 26.5]]}
    base = {"kind": "channel", "length": 20, "duration": "2 h"}
    typed, read = (
        evapfmu.run(base, overrides={"air.temperature": value}).summary for value in (inline, str(tmp_path / "air.csv"))
    )
    assert typed["case"] == "M-TL-S" and read["evaporation_kg"] == pytest.approx(typed["evaporation_kg"], rel=1e-12)
