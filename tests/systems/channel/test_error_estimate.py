"""The marching solver's error estimates against the errors that far finer marches show."""

import numpy as np
import pytest
import random_channels

from evapfmu import Air, Profile, Water, march
from evapfmu.physics import water

FOGGY = {
    "length": 356.4,
    "width": 0.569,
    "air": Air(temperature=280.154, relative_humidity=0.875, speed=0.1034, pressure=90760, height=0.6108),
    "water": Water(temperature=340.23, flow=0.396457578),
}
"""The air meets the water's temperature within a few metres, and coarse meshes agree with each other by chance."""
TEMPERATURES = ("air_outlet_temperature", "water_outlet_temperature", "water_mean_temperature")


def final_error(result, fine):
    """The largest at the end: of the evaporation as a share of itself, and of a temperature as one of their span."""
    given = [result.problem[f"{side}.temperature"].values.ravel() for side in ("air", "water")]
    span = np.ptp(np.concatenate([*given, *(fine.series[name] for name in TEMPERATURES)]))
    gross = max(np.abs(fine.profiles["flux"]).mean() * fine.problem.area, abs(fine.mean_evaporation_rate))
    errors = [abs(result.series[name][-1] - fine.series[name][-1]) / max(span, 1) for name in TEMPERATURES]
    return max(abs(result.mean_evaporation_rate - fine.mean_evaporation_rate) / gross, *errors)


def test_meshes_that_agree_by_chance_do_not_hide_the_error():
    fine = march(**FOGGY, segments=2560, estimate_error=False)
    coarse, chosen = march(**FOGGY, segments=80), march(**FOGGY)
    assert final_error(coarse, fine) == pytest.approx(9.1e-4, rel=0.02)
    assert coarse.error_estimate == pytest.approx(9.1e-4, rel=0.05) and "Use more segments" in coarse.warnings[-1]
    assert final_error(chosen, fine) <= chosen.error_estimate <= chosen.problem["tolerance"]


@pytest.mark.parametrize("segments", [None, 5, 30])
def test_the_estimate_of_a_steady_channel_is_its_error(segments):
    for seed in range(25):
        case = random_channels.steady(seed)
        result = march(**case, segments=segments)
        error = final_error(result, march(**case, segments=max(2560, 4 * result.segments), estimate_error=False))
        assert error < 1.1 * result.error_estimate + 1e-7 and result.error_estimate < 3 * error + 1e-7, seed


@pytest.mark.parametrize("seed", [0, 1, 5, 16])
def test_the_estimate_of_a_canal_covers_its_total_and_its_end(seed):
    """Seed 16 ends just as a front passes the outlet, where a fine mesh needs shorter steps than a coarse one."""
    case = random_channels.transient(seed)
    result = march(**case, segments=160 if seed == 16 else None)
    fine = march(**case, segments=4 * result.segments, tolerance=1e-5, estimate_error=False)
    assert final_error(result, fine) < 1.5 * result.error_estimate


def test_a_step_in_the_inlet_has_a_mean_error_and_a_far_larger_worst_row():
    """With a constant coefficient, the step arrives after one residence time, decayed by exp(-NTU)."""

    def heat_only(film):
        return 0.0 * film.pressure_difference, 12.0 + 0.0 * film.pressure_difference

    below = Water(temperature=Profile([306.0, 310.0], time=[2000, 2000]), depth=0.1, flow=1.0)
    result = march(100, 1, Air(temperature=306.0), below, heat_only, duration=20000.0, segments=80)
    arrived = result.time > 2000 + 10 * water.density(306.0)
    errors = np.abs(result.series["water_outlet_temperature"] - 306 - 4 * arrived * np.exp(-1200 / 4179.4)) / 4
    assert 0.8 * errors.mean() < result.error_estimate < 2 * errors.mean()
    assert 0.8 * errors.max() < result.worst_row_error_estimate < 3 * errors.max()
    assert "Single rows" in result.warnings[-1]
