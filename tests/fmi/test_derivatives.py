"""Directional derivatives agree with differences, and with the dependencies that the description lists."""

import numpy as np
import pytest
from fmi.driving import HOUR, ME, SOURCES, both_versions


def underway(instance, name, version):
    """A Model Exchange instance at the states that five hours lead to, away from the corners of the start."""
    model = instance(name, version, ME).start()
    model.handle_events()
    model.fmi.setTime(5 * HOUR)
    states = model.fmu.states
    model.set(dict(zip(states, instance(name, version).start().step(5 * HOUR).get(states), strict=True)))
    return model


def smooth_unknowns(fmu):
    indicators = [name for name in fmu.variables if name.endswith("_indicator")]
    return [name for name in fmu.named("output") if fmu.variables[name].variability == "continuous"] + indicators


def assert_slopes_match_differences(model, unknowns, knowns):
    """Each slope lies between the differences to either side, which also holds at a corner."""
    values, compared = model.get(unknowns), 0
    for known in knowns:
        centre = model[known]
        if centre == 0 or str(centre) in (model.fmu.variables[known].min, model.fmu.variables[known].max):
            continue  # at a limit, where there is only one side
        nudge, changes = 1e-6 * abs(centre), []
        for side in (-1, 1):
            model.set({known: centre + side * nudge})
            changes.append(side * (model.get(unknowns) - values))
        model.set({known: centre})
        exact = model.slopes(unknowns, {known: nudge})
        low, high = np.min(changes, axis=0), np.max(changes, axis=0)
        slack = 1e-5 * abs(exact) + 1e-11 * abs(values) + 1e-8
        wrong = (exact < low - slack) | (exact > high + slack)
        assert not wrong.any(), (known, np.array(unknowns)[wrong], exact[wrong], low[wrong], high[wrong])
        compared += np.count_nonzero(abs(exact) > 100 * slack)
    assert compared >= 10


@both_versions
@pytest.mark.parametrize("name", SOURCES)
def test_slopes_by_states_and_inputs(instance, name, version):
    model = underway(instance, name, version)
    fmu = model.fmu
    assert_slopes_match_differences(model, smooth_unknowns(fmu) + fmu.rates, fmu.states + fmu.named("input"))


@both_versions
@pytest.mark.parametrize("name", SOURCES)
def test_slopes_during_initialisation_go_through_the_start_states(instance, name, version):
    model = instance(name, version, ME).initialise()
    fmu = model.fmu
    knowns = [known for known in fmu.named("parameter") + fmu.named("input") if not known.endswith(("_time", "_until"))]
    assert_slopes_match_differences(model, smooth_unknowns(fmu) + fmu.states + fmu.rates, knowns)


@both_versions
def test_slopes_are_linear_in_the_seeds_and_leave_a_run_as_it_was(instance, version):
    asked, left_alone = (instance("canal", version).start().step(HOUR) for _ in range(2))
    unknowns = ["evaporation_rate", "air_outlet_temperature"]
    apart = 2 * asked.slopes(unknowns, {"air_speed": 1.0}) - 3 * asked.slopes(unknowns, {"air_temperature": 1.0})
    assert asked.slopes(unknowns, {"air_speed": 2.0, "air_temperature": -3.0}) == pytest.approx(apart, rel=1e-9)
    assert (asked.step(HOUR).outputs() == left_alone.step(HOUR).outputs()).all()


@pytest.mark.parametrize("model", ["auto", "shah", "ashrae"])
@pytest.mark.parametrize(
    "state",
    [{"air_speed": 0.0}, {"relative_humidity": 0.0}, {"air_temperature": 301.15, "relative_humidity": 1.0}],
    ids=["still air", "dry air", "equilibrium"],
)
def test_slopes_are_finite_where_a_driving_force_vanishes(instance, model, state):
    surface = instance("surface", model=model).start()
    surface.set(state)
    for known in surface.fmu.named("input"):
        assert np.isfinite(surface.slopes(surface.fmu.named("output"), {known: 1.0})).all()


@pytest.mark.parametrize(
    "positive", [lambda x: np.where(x > 0, x, 0), lambda x: np.maximum(x, 0)], ids=["where", "max"]
)
def test_a_users_free_convection_term_has_no_slope_over_cold_water(instance, positive):
    def mine(film):
        return 1e-5 * (1 + positive(film.water_temperature - film.air_temperature) ** (1 / 3))

    surface = instance("surface", model=mine).start()
    surface.set({"water_temperature": 300.0, "air_temperature": 303.0})
    assert surface.slopes(["evaporation_rate"], {"water_temperature": 1.0}) == [0]


def test_the_slope_of_decay_heat_is_whole_at_an_event(instance):
    """At time 0 one batch decays, and the offload of another begins."""
    pool = instance("leak", 3, ME).start()
    pool.handle_events()
    at_first, slope = pool["decay_power"], pool.slopes(["decay_power"], {"time": 1.0})[0]
    pool.fmi.setTime(1.0)
    assert slope == pytest.approx(pool["decay_power"] - at_first, rel=1e-5)


@both_versions
@pytest.mark.parametrize("name", SOURCES)
def test_no_dependency_is_left_out(instance, name, version):
    model = underway(instance, name, version)
    fmu = model.fmu
    unknowns = fmu.description.outputs + fmu.description.derivatives + fmu.description.eventIndicators
    names = [unknown.variable.name for unknown in unknowns]
    listed = [{variable.name for variable in unknown.dependencies} for unknown in unknowns]
    for known in ["time", *fmu.states, *fmu.named("input"), *(fmu.named("parameter") if version == 3 else ())]:
        slopes = model.slopes(names, {known: 1.0})
        moved = zip(names, slopes, listed, strict=True)
        assert [name for name, slope, knowns in moved if slope != 0 and known not in knowns] == [], known


def test_the_basin_temperature_has_no_feedthrough_so_a_host_sees_no_algebraic_loop(exported):
    outputs = {unknown.variable.name: unknown.dependencies for unknown in exported("basin").description.outputs}
    assert {variable.causality for variable in outputs["water_temperature"]} == {"local"}
