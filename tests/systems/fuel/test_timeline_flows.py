"""The decay heat and the events of a spent-fuel pool against a hand calculation."""

import functools

import pytest
from dalton import close, dalton, exactly, warns
from fuel_pool_by_hand import MARGIN, POWER, probe, scenario, water_at

import evapfmu
from evapfmu.physics import decay_heat

DAY = 86400.0
YEAR = 365 * DAY
METHODS = ("ans-1979", "asb-9-2", "way-wigner")
BREEDING, PU239, U238 = 0.62, 0.37, 0.07
OLD = {"power": 8.3e8, "time_at_power": 2.6 * YEAR, "cooling_time": 41 * DAY, "pu239_share": PU239, "u238_share": U238}
NEW = {"power": 1.3e9, "time_at_power": 0.4 * YEAR, "cooling_time": 1.7 * DAY, "pu239_share": 0.21, "u238_share": 0.04}
FIRST, LAST = 5000.0, 45000.0
"""s at which the offload of the new batch begins and ends."""


def tables(method):
    return {
        "decay_heat": {"method": method, "breeding": BREEDING},
        "batches": {"old": OLD, "new": NEW},
        "events": {"move": {"kind": "offload", "batch": "new", "time": FIRST, "until": LAST}},
    }


@functools.cache
def pool(method):
    return probe(**tables(method))


def heat(method, batch, time, margin=MARGIN, capture=True):
    """W of a whole batch."""
    age, at_power = batch["cooling_time"] + time, batch["time_at_power"]
    if method == "way-wigner":
        return margin * batch["power"] * 0.0622 * (age**-0.2 - (age + at_power) ** -0.2)
    actinides = decay_heat.actinides(age, at_power, BREEDING)
    if method == "asb-9-2":
        endless = functools.partial(decay_heat.asb_9_2, operation=1e20)
        return batch["power"] * (margin * endless(age) - endless(age + at_power) + margin * actinides)
    products = decay_heat.ans_1979(age, at_power, batch["pu239_share"], batch["u238_share"])
    return margin * batch["power"] * (products * (decay_heat.capture_factor(age) if capture else 1) + actinides)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("time", "arrived"), [(0, 0), (FIRST - 1, 0), (FIRST + 12000, 0.3), (LAST, 1), (LAST + 3 * DAY, 1)]
)
def test_the_given_power_and_the_batches_that_have_arrived_add_up(method, time, arrived):
    instant = pool(method)(time=time)
    by_hand = MARGIN * POWER + heat(method, OLD, time) + arrived * heat(method, NEW, time)
    assert instant["decay_power"] == instant["decay_energy"] == exactly(by_hand)


@pytest.mark.parametrize("method", METHODS)
def test_the_batches_go_on_decaying_between_events(method):
    source = scenario(**tables(method)) | {"duration": 3 * DAY, "output_step": DAY}
    kilowatts = evapfmu.run(source, model=dalton, spread=False).timeseries["decay_heat_kW"]
    by_hand = [MARGIN * POWER + heat(method, OLD, day * DAY) + heat(method, NEW, day * DAY) for day in (2, 3)]
    assert list(1e3 * kilowatts)[-2:] == close(by_hand, 1e-6)


def test_ans_1979_may_leave_out_neutron_capture():
    instant = pool("ans-1979")(decay_heat_power=0, decay_heat_capture=0)
    assert instant["decay_power"] == exactly(heat("ans-1979", OLD, 0, capture=False))


def test_a_margin_below_one_only_scales_asb_9_2():
    instant = pool("asb-9-2")(decay_heat_power=0, decay_heat_margin=0.8)
    assert instant["decay_power"] == exactly(0.8 * heat("asb-9-2", OLD, 0, margin=1))


def test_an_offload_without_an_end_brings_the_batch_at_once():
    def power(time):
        return pool("way-wigner")(time=time, move_until=1e30, decay_heat_power=0, old_power=0)["decay_power"]

    assert power(FIRST - 1) == 0
    assert power(FIRST) == exactly(heat("way-wigner", NEW, FIRST))


def test_a_batch_counts_as_a_second_old_until_it_is():
    instant = pool("way-wigner")(time=-50 * DAY, decay_heat_power=0)
    assert instant["decay_power"] == exactly(heat("way-wigner", OLD | {"cooling_time": 1.0}, 0))


def test_a_start_before_a_shutdown_warns():
    assert warns(pool("way-wigner")(time=0.5 - OLD["cooling_time"]), "starts before a batch")
    assert not warns(pool("way-wigner")(time=1.5 - OLD["cooling_time"]), "starts before a batch")


@pytest.mark.parametrize(
    ("method", "age", "text"),
    [
        ("way-wigner", 100 * DAY, "Way-Wigner is meant for up to 100 days"),
        (
            "way-wigner",
            12 * YEAR,
            "past 12 years of cooling. Before any margin, way-wigner then gives as little as 81 %",
        ),
        ("ans-1979", 3 * YEAR, "past 3 years of cooling. Before any margin, ans-1979 then gives as little as 68 %"),
        ("asb-9-2", YEAR, "past 1 year of cooling. Before any margin, asb-9-2 then gives as little as 53 %"),
    ],
)
def test_fuel_that_grows_too_old_for_its_method_warns(method, age, text):
    time = age - OLD["cooling_time"]
    assert not warns(pool(method)(time=time - 60), text)
    assert warns(pool(method)(time=time + 60), text)


def test_the_bound_on_capture_warns_beyond_four_years_at_power():
    ans, text = pool("ans-1979"), "The bound on neutron capture"
    assert not warns(ans(old_time_at_power=4 * 365.25 * DAY), text)
    assert warns(ans(old_time_at_power=4.02 * YEAR), text)
    assert not warns(ans(old_time_at_power=4.02 * YEAR, decay_heat_capture=0), text)


@pytest.mark.parametrize(
    ("name", "allowed", "refused", "text"),
    [
        ("old_cooling_time", 1.0, 0.9, "batches.old is in the pool before its shutdown."),
        ("new_cooling_time", 1.0 - FIRST, 0.9 - FIRST, "batches.new is in the pool before its shutdown."),
        ("old_pu239_share", 0.99 - U238, 1.01 - U238, "batches.old: the shares add up to more than 1."),
    ],
)
def test_a_batch_that_cannot_be_is_refused(name, allowed, refused, text):
    assert pool("ans-1979")(**{name: allowed}).refusals == []
    assert pool("ans-1979")(**{name: refused}).refusals == [text]


@pytest.fixture(scope="module")
def eventful():
    return probe(
        events={
            "trip": {"kind": "cooling-off", "time": 700},
            "repair": {"kind": "cooling-on", "time": 1900},
            "second_trip": {"kind": "cooling-off", "time": 2600},
            "second_repair": {"kind": "cooling-on", "time": 4100},
            "crack": {"kind": "leak", "time": 300, "until": 1100},
            "hose": {"kind": "make-up", "time": 1300, "until": 2300},
            "nozzle": {"kind": "spray", "time": 2900, "until": 3700},
        }
    )


@pytest.mark.parametrize(
    ("flow", "start", "end"), [("leaked_mass", 300, 1100), ("added_mass", 1300, 2300), ("spray_vapour", 2900, 3700)]
)
def test_a_leak_make_up_or_spray_runs_in_full_from_its_time_until_its_end(eventful, flow, start, end):
    before, first, last, after = (eventful(water_at(), time)[flow] for time in (start - 1, start, end - 1, end))
    assert before == after == 0
    assert first == last > 0


@pytest.mark.parametrize(
    ("time", "on"), [(0, 1), (699, 1), (700, 0), (1899, 0), (1900, 1), (2599, 1), (2600, 0), (4099, 0), (4100, 1)]
)
def test_cooling_follows_whichever_event_came_last(eventful, time, on):
    instant = eventful(time=time)
    assert instant["cooling_works"] == on
    assert instant["cooling_heat"] == exactly(on * eventful()["cooling_heat"])


def test_cooling_that_is_off_at_first_waits_for_its_event(eventful):
    assert [eventful(time=time, cooling_running=0)["cooling_works"] for time in (0, 1899, 1900)] == [0, 0, 1]


def test_an_event_at_time_zero_overrules_how_cooling_starts(eventful):
    assert eventful(trip_time=0)["cooling_works"] == 0
    assert eventful(repair_time=0, cooling_running=0)["cooling_works"] == 1


def test_off_wins_over_on_at_the_same_time(eventful):
    assert eventful(time=700, repair_time=700)["cooling_works"] == 0
