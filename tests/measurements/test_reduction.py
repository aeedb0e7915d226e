"""`reduce` on simulated logs, whose true flux is known."""

import json

import numpy as np
import pandas as pd
import pytest
from hosts import EXAMPLES
from scipy.signal import lfilter

from evapfmu import InputError, evaporation
from evapfmu.measurements.coefficients import Instruments
from evapfmu.measurements.reducing import reduce
from evapfmu.measurements.rows import measurements

FLUX, AREA = 1e-4, 0.1
TIME = np.arange(0, 36000, 30.0)
LOST = FLUX * AREA * TIME
PERFECT = Instruments(*[0.0] * 8)
STATE = {"water_temperature": 303.15, "air_temperature": 293.15, "relative_humidity": 0.5}
LOGS = {
    "refills": lambda noise, random: -(LOST % 0.1) + 5e-4 * noise,
    "refills within the noise": lambda noise, random: -(LOST % 0.1) + 0.02 * noise,
    "slow refill": lambda noise, random: -LOST + 0.12 * np.clip((TIME - 12000) / 1500, 0, 1) + 1e-3 * noise,
    "slow refills in noise": lambda noise, random: np.interp(TIME % 7200, [0, 300, 7200], [0, 0.069, 0]) + 5e-3 * noise,
    "knocks": lambda noise, random: -(LOST % 0.1) + 5e-4 * noise + 0.05 * (random.random(len(TIME)) < 0.02),
    "coarse display": lambda noise, random: np.round(random.random() - LOST % 0.15, 2),
    "wandering noise": lambda noise, random: -(LOST % 0.1) + 5e-4 * lfilter([1], [1, -0.9], noise),
}


def log(**columns):
    return pd.DataFrame({"time": TIME, "mass": 5 - LOST, **columns})


@pytest.mark.parametrize("kind", LOGS)
def test_the_stated_uncertainty_covers_the_true_flux(kind):
    inside = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        mass = 5 + LOGS[kind](random.normal(size=len(TIME)), random)
        flux = reduce(log(mass=mass), AREA, instruments=PERFECT).longest.flux
        inside += abs(flux.value - FLUX) <= flux.uncertainty < 0.1 * FLUX
    assert inside >= 34  # a true 95 % interval falls short of this once in 300


def test_the_instruments_errors_add_in_quadrature():
    result = reduce(log(mass=5 - LOST % 0.1), AREA, instruments=Instruments(0, 0.01, 0, 0, 0.03, 0.04), **STATE)
    (state,) = result.states
    assert result.refills == 3 and state.flux == pytest.approx((FLUX, 0.05 * FLUX), rel=1e-3)
    difference = (4247.0 / 303.15 - 0.5 * 2339.3 / 293.15) / 461.52  # kg/m³
    by_humidity = 0.01 * 2339.3 / (461.52 * 293.15) / difference
    coefficient, sherwood = state.results["mass_transfer_coefficient_m_s"], state.results["sherwood"]
    assert coefficient.value == pytest.approx(FLUX / difference, rel=0.002)
    assert coefficient.uncertainty / coefficient.value == pytest.approx(np.hypot(0.05, by_humidity), rel=0.002)
    # Sh goes with the root of the area, so it takes half of that error.
    assert sherwood.uncertainty / sherwood.value == pytest.approx(np.linalg.norm([0.03, 0.02, by_humidity]), rel=0.002)


@pytest.mark.parametrize(
    "times",
    [
        {"time [min]": TIME / 60},
        {"elapsed_h": TIME / 3600},
        {"timestamp": pd.Timestamp("2026-03-01 20:00") + pd.to_timedelta(TIME, "s")},
        {"time": (pd.Timestamp("2026-03-01 20:00") + pd.to_timedelta(TIME, "s")).strftime("%H:%M:%S")},
    ],
)
def test_a_level_needs_no_area_whatever_the_clock(times):
    table = pd.DataFrame({**times, "level [mm]": 80 - 1e3 * FLUX * TIME / 995.65, "water": 30})
    assert reduce(table).longest.flux.value == pytest.approx(FLUX, rel=1e-4)


def test_thermal_expansion_is_taken_out_of_a_level_or_pointed_out():
    warming = TIME / TIME[-1]  # from 29.5 to 30.5 °C, where water expands by 3.03e-4 for each K
    table = pd.DataFrame({"time": TIME, "level": 2 * 3.03e-4 * warming - FLUX * TIME / 995.65, "water": 29.5 + warming})
    corrected, plain = reduce(table, depth=2.0), reduce(table)
    assert corrected.longest.flux.value == pytest.approx(FLUX, rel=2e-3) and not corrected.warnings
    assert plain.longest.flux.value < 0.85 * FLUX and "10 % for each metre" in plain.warnings[0]


def test_a_sensors_error_codes_are_dropped_and_its_death_is_pointed_out():
    result = reduce(log(water=np.where(np.arange(len(TIME)) % 40 == 7, 85.0, 28.0)), AREA)
    assert result.longest.conditions["water_temperature"] == pytest.approx(301.15)
    assert "Values of water_temperature left out as spikes: 30." in result.notes
    assert "missing for 90 %" in reduce(log(water=np.where(TIME < 3600, 28.0, np.nan)), AREA).warnings[0]


def test_times_that_may_be_a_stopwatchs_and_a_flux_that_is_too_small_are_pointed_out():
    clock = [f"{second // 60:02}:{second % 60:02}" for second in range(len(TIME))]
    assert "hours and minutes" in reduce(log(time=clock), AREA).notes[0]
    assert "Check the units" in reduce(log(time=1e3 * TIME), AREA).warnings[0]


def test_a_gain_is_condensation_only_below_the_dew_point():
    assert reduce(log(mass=5 + LOST), AREA, **STATE | {"water_temperature": 275.0}).longest.flux.value < 0
    with pytest.raises(InputError, match="call the column 'evaporated'"):
        reduce(log(mass=5 + LOST), AREA, **STATE)
    counted = pd.DataFrame({"time": TIME, "evaporated_g": 1e3 * LOST})
    assert reduce(counted, AREA).longest.flux.value == pytest.approx(FLUX)


def test_a_drift_without_a_logged_cause_is_pointed_out():
    result = reduce(log(mass=5 - LOST + 0.02 * np.exp(-TIME / 2000)), AREA)
    assert result.longest.flux.value == pytest.approx(FLUX, rel=0.01) and "drifting" in result.warnings[0]


@pytest.mark.parametrize(
    ("table", "arguments", "message"),
    [
        (log(), {}, "needs the area"),
        (log(level=1), {"area": 1}, "one of the columns"),
        (log(time=np.minimum(TIME, 90)), {"area": 1}, "line 6.*later"),
        (log(time=46000 + TIME / 86400), {"area": 1}, "count of days"),
        (log(time=1.8e12 + 1e3 * TIME), {"area": 1}, "milliseconds"),
        (log().head(5), {"area": 1}, "at least 8"),
        (log(mass=5.0), {"area": 1}, "no steady state"),
        (log(water=60 - TIME / 1000), {"area": 1}, "no steady state"),
        (log(water=300), {"area": 1}, "line 2: water_temperature"),
        (log(water=30), {"area": 1, "water_temperature": 300}, "also a column"),
        (log(), {"area": 1, "water_temperature": 30}, "30 °C"),
        (log(), {"area": 1, **STATE, "relative_humidity": None, "dew_point": 320}, "relative humidity"),
    ],
)
def test_logs_that_cannot_be_reduced(table, arguments, message):
    with pytest.raises(InputError, match=message):
        reduce(table, **arguments)


def test_the_example_gives_back_the_three_states_that_made_it(cli, tmp_path):
    flags = ("--area", 0.06, "--conductance", 0.3, "--error", "heat_loss=2", "--json")
    states = json.loads(cli("reduce", EXAMPLES / "measurements" / "balance_log.csv", *flags).stdout)["states"]
    true = evaporation(313.15, 295.15, 0.45, [0.5, 1.5, 3.0], 0.06)
    assert len(states) == 3 and states[0]["start_s"] > 3600  # after the warm-up
    for state, flux, alpha in zip(states, true.flux, true.heat_transfer_coefficient, strict=True):
        expected = {"flux_kg_m2_s": flux, "heat_transfer_coefficient_W_m2_K": alpha, "chilton_colburn_ratio": 1}
        for key, value in expected.items():
            assert abs(state[key] - value) < state[f"uncertainty_{key}"] < 0.1 * value
    assert measurements(tmp_path / "results" / "reduction.csv").flux == pytest.approx(true.flux, rel=0.005)
