"""The per-face interface, against the point call, the marching solver and sums done by hand."""

import runpy

import numpy as np
import pytest
from hosts import ROOT

import evapfmu
from evapfmu import Air, Water
from evapfmu.coupling.faces import FaceSurface, vapour_pressure
from evapfmu.coupling.faces.surface import BLOCK
from evapfmu.errors import InputError, SolverError
from evapfmu.physics import air, water

AREAS = np.array([1.0, 2.0, 3.0, 4.0])
PRESSURE = 101325.0


def fraction(temperature, humidity):
    return air.mass_fraction(humidity * water.saturation_pressure(temperature), PRESSURE)


ROOM = (293.15, fraction(293.15, 0.5), 1.0)


@pytest.mark.parametrize(("model", "options"), [("auto", {}), ("ashrae", {"activity_factor": 0.5}), ("shah", {})])
def test_each_face_gets_the_point_value_for_the_whole_surface(model, options):
    count = 2 * BLOCK + 7
    uniform = np.random.default_rng(1).uniform
    temperature, humidity, speed = uniform(290, 310, count), uniform(0.2, 0.95, count), uniform(0, 8, count)
    surface = FaceSurface(np.full(count, 900 / count), Water(temperature=301.15), model, **options)
    flows = surface.wall_function(temperature, fraction(temperature, humidity), speed)
    point = evapfmu.evaporation(301.15, temperature, humidity, speed, 900.0, model=model, **options)
    np.testing.assert_allclose(flows.flux, point.flux, rtol=1e-7, atol=1e-15)
    np.testing.assert_allclose(flows.heat_flux, point.convective_heat_flow / 900, rtol=1e-7, atol=1e-12)
    np.testing.assert_array_equal(flows.in_range, point.in_range)


def test_the_total_does_not_depend_on_how_the_surface_is_cut():
    def total(areas, **whole):
        surface = FaceSurface(areas, Water(temperature=303.15), "pooled_forced", **whole)
        return surface.total(surface.wall_function(*ROOM).flux)

    assert total(np.full(1000, 0.01)) == pytest.approx(total([10.0]))
    assert 2 * total([5.0], whole_area=10.0) == pytest.approx(total([10.0]))
    assert 2 * total([5.0]) > 1.05 * total([10.0])


def test_the_saturated_surface_matches_the_psychrometric_table():
    surface = FaceSurface(AREAS, Water(temperature=303.15))
    saturated = surface.saturation().mass_fraction
    np.testing.assert_allclose(saturated / (1 - saturated), 0.0273, rtol=0.005)
    np.testing.assert_allclose(vapour_pressure(saturated, PRESSURE), 4247.0, rtol=1e-3)


def test_the_conductance_is_close_to_the_slope_of_the_flux():
    surface = FaceSurface(AREAS, Water(temperature=303.15))
    dry, damp = (surface.wall_function(ROOM[0], ROOM[1] + more, 1.0) for more in (0.0, 1e-4))
    np.testing.assert_allclose((dry.flux - damp.flux) / 1e-4, dry.mass_conductance, rtol=0.2)


def test_flags_and_warnings_tell_where_the_model_is_left():
    surface = FaceSurface(AREAS, Water(temperature=303.15))
    assert surface.wall_function(*ROOM).warnings == ()
    flows = surface.wall_function(293.15, fraction(293.15, np.array([1.2, 0.5, 0.5, 0.5])), [1, 1, 1, 9])
    assert flows.in_range.tolist() == [False, True, True, False]
    assert any("air speed" in text and "40 % of the surface" in text for text in flows.warnings)
    assert any("supersaturated" in text and "10 % of the surface" in text for text in flows.warnings)
    assert "extrapolation" in surface.notes[0]


def test_held_water_stays_and_counts_what_it_loses():
    surface = FaceSurface(AREAS, Water(temperature=283.15))
    flows = surface.wall_function(303.15, fraction(303.15, 0.8), 1.0)
    surface.advance(1e6, flows)
    assert surface.settle(flows) == 0
    np.testing.assert_array_equal(surface.temperature, 283.15)
    assert surface.evaporated_mass == pytest.approx(1e7 * flows.flux[0])
    assert surface.evaporated_mass < 0


FREE = {"temperature": 323.15, "depth": 0.1, "heating": 2e3, "sun": 50.0, "wall_u_value": 2.0, "emissivity": 0.96}


def test_free_water_cools_as_in_the_marching_solver():
    surface = FaceSurface(AREAS, Water(**FREE))
    for _ in range(720):
        surface.advance(10.0, surface.wall_function(*ROOM))
    marched = evapfmu.march(5.0, 2.0, Air(temperature=293.15, speed=1.0), Water(**FREE), duration=7200.0)
    assert 323.15 - surface.temperature[0] == pytest.approx(323.15 - marched.water_outlet_temperature, rel=0.005)
    assert surface.evaporated_mass == pytest.approx(marched.evaporated_mass, rel=0.005)
    assert surface.warnings == []


def test_free_water_settles_where_the_marching_solver_does():
    surface = FaceSurface(AREAS, Water(**FREE))
    changes = [surface.settle(surface.wall_function(*ROOM)) for _ in range(20)]
    marched = evapfmu.march(5.0, 2.0, Air(temperature=293.15, speed=1.0), Water(**FREE))
    assert changes[-1] < 1e-6
    assert surface.temperature[0] == pytest.approx(marched.water_outlet_temperature, abs=0.01)


def test_resolved_water_loses_just_the_flows_that_the_cfd_found():
    surface = FaceSurface(AREAS, Water(temperature=303.15, depth=1.0, mixed=False))
    flux = np.array([0.0, 1e-4, 2e-4, -1e-4])
    surface.advance(600.0, surface.resolved(flux, 20.0, *ROOM[:2]))
    by_hand = 600 * (flux * 2430e3 + 20) / (995.6 * 4180)
    np.testing.assert_allclose(303.15 - surface.temperature, by_hand, rtol=2e-3)
    assert surface.evaporated_mass == pytest.approx(600 * 4e-4)


def test_the_callers_arrays_may_be_reused():
    surface, flux = FaceSurface(AREAS, Water(temperature=303.15)), np.full(4, 1e-4)
    flows = surface.resolved(flux, 0.0, *ROOM[:2])
    flux[:] = 0
    assert surface.total(flows.flux) == pytest.approx(1e-3)


def test_a_long_step_is_warned_about_or_refused():
    surface = FaceSurface(AREAS, Water(temperature=303.15, depth=0.01))
    flows = surface.wall_function(*ROOM)
    with pytest.raises(InputError, match="time constant"):
        surface.advance(1e4, flows)
    assert (surface.time, surface.temperature[0]) == (0, pytest.approx(303.15))
    surface.advance(400.0, flows)
    assert "Exchange more often" in surface.warnings[0]


def test_boiling_drying_and_freezing_are_not_passed_over():
    hot = FaceSurface(AREAS, Water(temperature=372.0, depth=0.1, heating=1e7))
    with pytest.raises(SolverError, match="boils"):
        hot.advance(1.0, hot.wall_function(*ROOM))
    with pytest.raises(SolverError, match="boils"):
        for _ in range(60):
            hot.settle(hot.wall_function(*ROOM))
    film = FaceSurface(AREAS, Water(temperature=293.15, depth=1e-4))
    with pytest.raises(SolverError, match="dries out"):
        film.advance(1e4, film.wall_function(*ROOM))
    cold = FaceSurface(AREAS, Water(temperature=273.16, depth=0.1))
    cold.advance(100.0, cold.wall_function(253.15, 1e-4, 3.0))
    assert cold.temperature[0] == pytest.approx(273.15)
    assert "freezing" in cold.warnings[0]


@pytest.mark.parametrize(
    ("areas", "given", "message"),
    [
        ([], {}, "positive area"),
        ([1.0, 0.0], {}, "positive area"),
        ([1.0, np.nan], {}, r"areas\[1\] is not a finite"),
        (AREAS, {"temperature": 28}, "Did you mean 28 °C"),
        (AREAS, {"temperature": [300.0, 301.0]}, "there are 4 faces"),
        (AREAS, {"depth": -1.0}, "water.depth is -1 m"),
        (AREAS, {"flow": 1.0}, "flowing water"),
        (AREAS, {"heating": 1e3}, "needs water.depth"),
        (AREAS, {"depth": 1.0, "sun": [1.0, 2.0]}, "one number"),
    ],
)
def test_impossible_surfaces_are_refused(areas, given, message):
    with pytest.raises(InputError, match=message):
        FaceSurface(areas, Water(**given))


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ((20.0, 0.01, 1.0), "Did you mean 20 °C"),
        ((293.15, [0.01, 0.01, 12, 0.01], 1.0), r"mass_fraction\[2\] is 12"),
        ((293.15, 0.01, [1, np.nan, 1, 1]), r"air_speed\[1\]"),
        ((293.15, 0.01, np.ones((4, 3))), "shape"),
        ((293.15, 0.01, 1.0, 3.0), "pressure is 3"),
    ],
)
def test_impossible_air_is_refused(state, message):
    with pytest.raises(InputError, match=message):
        FaceSurface(AREAS, Water()).wall_function(*state)


def test_the_benchmark_does_a_real_step():
    step = runpy.run_path(str(ROOT / "benchmarks" / "faces.py"))["one_step"](1000)
    first, second = step(), step()
    assert first.flux.shape == (1000,)
    assert (first.flux > 0).all()
    assert (second.temperature < first.temperature).all()
