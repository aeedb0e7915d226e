"""`reduce` on simulated logs of pans and pools over several days, whose true loss is known."""

import json

import numpy as np
import pandas as pd
import pytest

from evapfmu import InputError, reduce

HOUR, DAY = 3600.0, 86400.0
DENSITY = 0.9982  # kg/m² in a millimetre at 20 °C


class Pan:
    """Its water in kg/m² by the minute. It loses `peak` kg/(m² h) at 13 h on an average day, and `night` at night."""

    def __init__(self, seed=0, days=6.0, peak=0.7, night=0.05, weather=0.25):
        self.random = np.random.default_rng(seed)
        self.hours = np.arange(round(days * 1440) + 1) / 60
        strength = 1 + weather * self.random.uniform(-1, 1, int(days) + 1)
        sun = np.maximum(np.cos((self.hours - 13) * np.pi / 12), 0) ** 2 * strength[(self.hours // 24).astype(int)]
        self.lost = np.append(0, np.cumsum(night + peak * sun)[:-1]) / 60
        self.held = 220 - self.lost

    def add(self, hour, amount, hours=0.01):
        self.held = self.held + amount * np.clip((self.hours - hour) / hours, 0, 1)
        return self

    def log(self, minutes=10, noise=0.02, without=(0, 0)):
        hours, held = self.hours[::minutes], self.held[::minutes]
        table = pd.DataFrame(
            {"time [h]": hours, "level [mm]": held / DENSITY + self.random.normal(0, noise, len(held))}
        )
        return table[~((without[0] < hours) & (hours < without[1]))]

    @property
    def daily(self):
        return np.diff(self.lost[::1440])

    @property
    def flux(self):
        return self.daily.mean() / DAY


def daily(result):
    return [day.evaporated for day in result.totals.whole_days]


def kinds(result):
    return [event.kind for event in result.totals.events]


def test_a_daily_cycle_has_no_refills_and_gives_its_mean_and_its_days(cli, tmp_path):
    pan = Pan(peak=0.916, weather=0.0)  # a mean of 0.05 + 0.916 / 4 = 0.279 kg/(m² h)
    pan.log().iloc[:-1].to_csv(tmp_path / "pan.csv", index=False)
    printed = cli("reduce", "pan.csv", "--area", 1.14).stdout
    summary = json.loads((tmp_path / "results" / "reduction.json").read_text(encoding="utf-8"))
    assert summary["refills"] == 0 and HOUR * summary["flux_kg_m2_s"] == pytest.approx(0.279, abs=5e-4)
    assert "0.279" in printed and not summary["warnings"]
    assert pd.read_csv(tmp_path / "results" / "reduction_days.csv")["evaporated_kg_m2"].tolist() == pytest.approx(
        [24 * 0.279] * 6, abs=0.1
    )


@pytest.mark.parametrize(("minutes", "noise"), [(1, 0.5), (10, 0.02), (10, 0.2), (60, 0.05), (180, 0.05)])
def test_refills_rain_and_gaps_are_taken_out_of_the_mean(minutes, noise):
    covered = 0
    for seed in range(10):
        pan = Pan(seed, days=8, night=(0.05, -0.04)[seed % 2])
        when = pan.random.uniform(0, 12, 4) + np.array([20, 60, 100, 140])
        pan.add(when[0], 25).add(when[1], 12, hours=7).add(when[3], 8)
        result = reduce(pan.log(minutes, noise, without=(when[2], when[2] + 20)))
        assert result.refills == 2 and kinds(result) == ["refill", "rain", "gap", "refill"]
        assert result.flux.value == pytest.approx(pan.flux, rel=0.04)
        covered += abs(result.flux.value - pan.flux) < result.flux.uncertainty < 0.25 * pan.flux
    assert covered >= 9


@pytest.mark.parametrize(("minutes", "noise"), [(1, 1.0), (5, 0.3), (10, 0.0), (30, 0.1), (120, 0.02), (1440, 0.1)])
def test_noise_and_night_condensation_are_not_taken_for_added_water(minutes, noise):
    for seed in range(5):
        pan = Pan(seed, days=10, night=-0.06, weather=0.5)
        result = reduce(pan.log(minutes, noise))
        assert not kinds(result) and result.totals.flux.value == pytest.approx(
            pan.flux, rel=0.08 if noise > 0.2 else 0.01
        )


def test_a_logged_dew_point_allows_for_heavy_condensation():
    pan = Pan(night=-0.3, peak=2.5)
    log = pan.log()
    log["water"], log["dew_point"] = 12 + 16 * np.maximum(np.cos((log["time [h]"] - 13) * np.pi / 12), 0) ** 2, 17
    result = reduce(log)
    assert not kinds(result) and daily(result) == pytest.approx(pan.daily, abs=0.1)


def test_a_refill_that_a_gap_hides_is_not_taken_for_a_day_without_loss():
    pan = Pan(weather=0.0).add(60, 6)
    result = reduce(pan.log(without=(40, 75)))
    assert daily(result) == pytest.approx(pan.daily, abs=0.1)
    assert result.totals.events[0].added == pytest.approx(6, abs=0.15)


@pytest.mark.parametrize("seed", range(6))
def test_a_cycle_that_is_logged_in_whole_millimetres_is_no_steady_state(seed):
    hours = np.arange(0, 168.1, 0.25)
    lost = 0.25 * (hours - 0.8 * 12 / np.pi * np.cos((hours - 7.2) * np.pi / 12))
    level = 200 - lost / DENSITY + 20 * (hours > 72.5) + np.random.default_rng(seed).normal(0, 0.1, len(hours))
    summary = reduce(pd.DataFrame({"time [h]": hours, "level [mm]": level.round()})).summary
    assert HOUR * summary["flux_kg_m2_s"] == pytest.approx(0.25, rel=0.04)


def test_a_part_of_a_day_does_not_tilt_the_mean():
    pan = Pan(days=1.75)
    result = reduce(pan.log())
    assert result.flux.value == pytest.approx(pan.flux, rel=0.01)
    assert result.totals.evaporated == pytest.approx(pan.lost[-1], rel=0.01)


def test_a_missing_last_hour_does_not_tilt_the_mean():
    pan = Pan(days=2)
    assert reduce(pan.log(60, 0.002).iloc[:-1]).flux.value == pytest.approx(pan.flux, rel=0.003)


def test_a_pan_that_is_read_once_a_day_and_topped_up_now_and_then():
    pan = Pan(days=30).add(230, 50).add(500, 55)
    result = reduce(pan.log(1440, 0.1))
    assert result.refills == 2 and result.flux.value == pytest.approx(pan.flux, rel=0.02)


def test_a_pool_that_is_covered_at_night_backwashed_and_topped_up():
    pool = Pan(days=7)
    pool.lost = np.cumsum(np.where(pool.hours % 24 >= 8, 0.2, 0.02)) / 60
    pool.held = 1500 - pool.lost
    result = reduce(pool.add(58, -15, hours=0.2).add(82, 25, hours=0.4).log(noise=0.1))
    assert kinds(result) == ["drain", "refill"] and "draining" in result.warnings[0]
    assert DAY * result.flux.value == pytest.approx(16 * 0.2 + 8 * 0.02, rel=0.02)


def test_a_gauge_that_dips_and_recovers_adds_nothing():
    pan = Pan().add(30, -5, hours=2.5).add(33, 5)
    result = reduce(pan.log())
    assert kinds(result) == ["swing"] and result.flux.value == pytest.approx(pan.flux, rel=0.02)


def test_a_pan_that_stands_empty_is_pointed_out():
    pan = Pan(days=8)
    pan.held = np.maximum(pan.held, pan.held[5 * 1440])
    assert "Next to nothing was lost on days 6 to 8" in reduce(pan.log()).warnings[0]


def test_a_log_without_a_steady_state_still_has_totals():
    pan = Pan()
    result = reduce(pan.log(), shortest=10 * DAY)
    assert result.summary["flux_is"] == "mean" and daily(result) == pytest.approx(pan.daily, abs=0.1)
    with pytest.raises(InputError, match="no steady state"):
        _ = result.longest


def test_an_experiment_of_several_days_keeps_its_steady_states():
    time = np.arange(0, 3 * DAY, 300)
    speed = np.select([time < 0.8 * DAY, time < 2.1 * DAY], [1.0, 3.0], 2.0)
    mass = 20 - np.cumsum(1e-5 * speed * 300) + np.random.default_rng(0).normal(0, 1e-3, len(time))
    result = reduce(pd.DataFrame({"time": time, "mass": mass, "speed": speed}), 0.1)
    assert len(result.states) == 3 and result.refills == 0 and not result.warnings
    assert result.summary["flux_kg_m2_s"] == pytest.approx(3e-4, rel=1e-3)


@pytest.mark.parametrize("days", [0.4, 0.6, 0.9])
def test_the_night_does_not_stand_for_a_log_of_under_a_day(days):
    pan = Pan(days=days)
    result = reduce(pan.log())
    assert result.flux.value == pytest.approx(pan.lost[-1] / (days * DAY), rel=0.03)
    assert result.refills == 0 and "shorter than a day" in result.notes[0]


@pytest.mark.parametrize(("first", "last", "is_steady"), [(0.4, 0.05, True), (0.05, 0.4, False)])
def test_only_a_state_that_the_log_settles_into_stands_for_it(first, last, is_steady):
    pan = Pan(days=7)
    pan.held = 220 - np.cumsum(np.where(pan.hours < (24 if is_steady else 144), first, last)) / 60
    expected = 0.05 if is_steady else (6 * 0.05 + 0.4) / 7
    assert HOUR * reduce(pan.log()).flux.value == pytest.approx(expected, rel=0.01)


def test_drizzle_that_passes_for_dew_is_pointed_out():
    assert "rose slowly" in reduce(Pan().add(30, 3, hours=20).log()).warnings[0]
