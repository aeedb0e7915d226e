"""Whole runs with the real solver. Run with -s to see the figures of docs/openfoam.md."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from hosts import need_program, slow

import evapfmu
from evapfmu.coupling import openfoam
from evapfmu.coupling.faces import vapour_pressure
from evapfmu.coupling.openfoam.page import openfoam_page
from evapfmu.errors import SolverError
from evapfmu.physics import water

DUCT_MESH = """FoamFile { version 2.0; format ascii; class dictionary; object blockMeshDict; }
vertices ((0 0 0) (10 0 0) (10 1 0) (0 1 0) (0 0 0.6) (10 0 0.6) (10 1 0.6) (0 1 0.6));
blocks (hex (0 1 2 3 4 5 6 7) (40 1 LAYERS) simpleGrading (1 1 STRETCH));
boundary
(
    supply  { type patch; faces ((0 4 7 3)); }
    exhaust { type patch; faces ((1 2 6 5)); }
    water   { type wall;  faces ((0 3 2 1)); }
    lid     { type wall;  faces ((4 5 6 7)); }
);
defaultPatch { name sides; type empty; }
"""
OMEGA = """FoamFile { version 2.0; format ascii; class volScalarField; object omega; }
dimensions [0 0 -1 0 0 0 0];
internalField uniform 5;
boundaryField
{
    supply  { type turbulentMixingLengthFrequencyInlet; mixingLength 0.03; value $internalField; }
    exhaust { type zeroGradient; }
    wall    { type omegaWallFunction; value $internalField; }
    sides   { type empty; }
}
"""
OUTLET = """
functions
{
    outlet
    {
        type surfaceFieldValue; libs ("libfieldFunctionObjects.so"); regionType patch; name exhaust;
        operation weightedAverage; weightField phi; fields (T); writeFields false; log false;
    }
}
"""
DUCT_VAPOUR = 0.008


@pytest.fixture(autouse=True)
def _solver():
    need_program("rhoReactingBuoyantFoam")


@pytest.fixture
def hall(tmp_path):
    return openfoam.copy_example(tmp_path / "hall")


def edit(path, **entries):
    text = path.read_text()
    for key, value in entries.items():
        text, count = re.subn(rf"\b{key}\s[^;]*;", f"{key} {value};", text, count=1)
        assert count == 1
    path.write_text(text)


def solved(case, overrides=None):
    result = openfoam.run(openfoam.prepare(case, overrides=overrides))
    assert result.failure is None
    return result


def duct(hall, layers, stretch, mode):
    """10 m by 1 m of water at 35 °C, under 0.6 m of air that enters at 25 °C and 1 m/s."""
    for name in ("system/topoSetDict", "system/createPatchDict", "0/epsilon"):
        (hall / name).unlink()
    (hall / "system/blockMeshDict").write_text(DUCT_MESH.replace("LAYERS", str(layers)).replace("STRETCH", stretch))
    (hall / "0/omega").write_text(OMEGA)
    for name, text in (("controlDict", OUTLET), ("fvSchemes", "wallDist { method meshWave; }")):
        with (hall / "system" / name).open("a") as file:
            file.write(text)
    edit(hall / "constant/conditions", supplyVelocity="(1 0 0)", supplyTemperature=298.15, supplyVapour=DUCT_VAPOUR)
    edit(hall / "constant/turbulenceProperties", RASModel="kOmegaSST")
    solution = hall / "system/fvSolution"
    edit(solution, momentumPredictor="yes", maxDeltaT=0.1, nCorrectors=2)
    solution.write_text(solution.read_text().replace("epsilon", "omega"))
    summary = solved(hall, {"water.temperature": 35, "mode": mode}).summary
    outlet = np.loadtxt(next(hall.parent.glob("hall-coupled/postProcessing/outlet/0/*.dat")))[-1, 1]
    humidity = vapour_pressure(DUCT_VAPOUR, 101325.0) / water.saturation_pressure(298.15)
    stream = evapfmu.Air(temperature=298.15, relative_humidity=humidity, speed=1.0, height=0.6)
    marched = evapfmu.march(10.0, 1.0, stream, evapfmu.Water(temperature=308.15))
    print(f"\n{mode}, {layers} layers: {3600 * summary['evaporation_kg_s']:.3f} kg/h, outlet {outlet - 273.15:.2f} °C,")
    print(f"y+ {summary['mean_y_plus']:.2f}, residual {summary['vapour_residual']:.2%}, {summary['warnings']}")
    print(f"sampled air: {summary['mean_air_speed_m_s']:.2f} m/s, {summary['mean_air_temperature_C']:.2f} °C")
    print(f"march: {3600 * marched.evaporation_rate:.3f} kg/h, outlet {marched.air_outlet_temperature - 273.15:.2f} °C")
    assert summary["converged"]
    assert any("ends at the patch 'sides'" in note for note in summary["notes"])
    # 0.6 m³/s of air at 1.178 kg/m³ and 1013 J/(kg K), which the vapour warms too as it cools from 35 °C
    heat = summary["convective_heat_W"] + summary["evaporation_kg_s"] * 1880 * (308.15 - outlet)
    assert 0.6 * 1.178 * 1013 * (outlet - 298.15) == pytest.approx(heat, rel=0.03)
    return summary, summary["evaporation_kg_s"] / marched.evaporation_rate


def test_the_example_from_the_command_line_balances_its_vapour(cli, tmp_path):
    cli("openfoam", "example")
    cli("openfoam", "prepare", "pool-hall")
    assert "converged" in cli("openfoam", "run", "pool-hall-coupled").stdout
    summary = json.loads((tmp_path / "results/summary.json").read_text())
    assert summary["converged"]
    assert summary["warnings"] == []
    assert summary["area_m2"] == pytest.approx(28)
    assert summary["vapour_outflow_kg_s"] == pytest.approx(summary["evaporation_kg_s"], rel=0.02)

    faces = pd.read_csv(tmp_path / "results/faces.csv")
    air = faces.air_temperature_C + 273.15, faces.relative_humidity_percent / 100, faces.air_speed_m_s
    point = evapfmu.evaporation(301.15, *air, area=28.0)
    assert point.flux @ faces.area_m2 == pytest.approx(summary["evaporation_kg_s"], rel=1e-3)
    assert "Evaporation map" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert (tmp_path / f"pool-hall-coupled/{summary['iteration'] + 1:.0f}/H2O").is_file()


def test_a_run_that_ends_too_early_says_so_and_can_be_repeated(hall):
    edit(hall / "system/controlDict", endTime=25, writeFormat="binary")
    case = openfoam.prepare(hall, overrides={"exchange_steps": 20})
    first = openfoam.run(case).summary
    assert first["converged"] is False
    assert "has not converged" in first["warnings"][0]
    assert "vapour balance is off" in first["warnings"][1]
    assert openfoam.run(case).summary == first


@pytest.mark.parametrize(
    ("overrides", "warning"),
    [
        ({"mode": "resolved"}, "boundary layer is not resolved"),
        ({"sample_height": 0.1}, "first cell is taller"),
        ({"sample_height": 5}, "on or behind a wall"),
        ({"water.temperature": 90}, "too tall to carry"),
    ],
)
def test_a_mesh_that_does_not_suit_the_mode_is_warned_about(hall, overrides, warning):
    edit(hall / "system/controlDict", endTime=25)
    warnings = solved(hall, {"exchange_steps": 20, **overrides}).summary["warnings"]
    assert any(warning in text for text in warnings), warnings


@pytest.mark.parametrize(
    "wall",
    [
        "type externalWallHeatFluxTemperature; mode coefficient; h uniform 1e6; Ta constant 299.15;",
        "type lumpedMassWallTemperature; mass 1e9; Cp 800;",
    ],
)
def test_a_wall_that_exchanges_heat_runs_and_at_its_limit_is_a_fixed_temperature(hall, tmp_path, wall):
    edit(hall / "system/controlDict", endTime=25)
    fixed = openfoam.run(openfoam.prepare(hall, tmp_path / "fixed", {"exchange_steps": 20})).summary
    with (hall / "0/T").open("a") as file:
        file.write(f"boundaryField {{ glazing {{ {wall} kappaMethod fluidThermo; }} }}")
    summary = solved(hall, {"exchange_steps": 20}).summary
    assert summary["evaporation_kg_s"] == pytest.approx(fixed["evaporation_kg_s"], rel=1e-3)
    assert summary["mean_air_temperature_C"] == pytest.approx(fixed["mean_air_temperature_C"], abs=0.01)


def test_the_headline_of_a_continued_half_model_says_what_it_covers(hall):
    schemes = hall / "system/fvSchemes"
    schemes.write_text(schemes.read_text().replace("localEuler", "Euler"))
    (hall / "0").rename(hall / "1000")
    edit(hall / "system/controlDict", startTime=1000, endTime=1005.5, deltaT=0.5)
    result = solved(hall, {"water.area": 56, "exchange_steps": 10})
    summary, tiles = result.summary, {tile.label: tile for tile in openfoam_page(result).tiles}
    assert summary["whole_evaporation_kg_s"] == pytest.approx(2 * summary["evaporation_kg_s"])
    assert summary["duration_s"] == 5
    assert summary["mean_evaporation_kg_s"] == pytest.approx(summary["evaporation_kg"] / 5)
    loss, tile = summary["latent_heat_W"] + summary["convective_heat_W"], tiles["Heat to hold the water"]
    assert float(tile.value.replace(",", "")) == pytest.approx(loss, rel=0.005)
    assert "no sun, radiation, wall losses or make-up water" in tile.detail
    assert "at the last exchange" in tiles["Evaporation"].detail
    assert tiles["Evaporated"].detail.startswith("in 5 s")
    assert float(tiles["Whole surface"].value) == pytest.approx(7200 * summary["evaporation_kg_s"], rel=0.01)


def test_the_series_closes_its_balances_and_rare_exchanges_are_warned_of(hall):
    schemes = hall / "system/fvSchemes"
    schemes.write_text(schemes.read_text().replace("localEuler", "Euler"))
    edit(hall / "system/controlDict", endTime=20.5, deltaT=0.5)
    given = {"water.temperature": 32, "water.depth": 0.02, "water.heating": "20 kW", "exchange_steps": 20}
    result = solved(hall, given)
    series = pd.DataFrame(result.series)
    stayed = series.vapour_in_air_kg - series.vapour_in_air_kg[0]
    found = series.vapour_outflow_kg + stayed + series.vapour_unaccounted_kg
    assert found.to_numpy() == pytest.approx(series.evaporation_kg.to_numpy(), abs=1e-12)
    assert series.other_heat_gain_W.to_numpy() == pytest.approx(20e3)
    warming = 28 * 0.02 * 995 * 4180 * (result.summary["water_temperature_C"] - 32)
    assert result.summary["water_heat_gain_J"] == pytest.approx(warming, rel=0.002)
    gap = 100 * (np.trapezoid(series.evaporation_kg_s, series.time_s) / result.summary["evaporation_kg"] - 1)
    assert f"is {gap:.2g} % below the integral of the rates" in " ".join(result.summary["warnings"])


def test_the_cause_of_an_abort_is_shown_above_its_stack_trace(hall):
    edit(hall / "constant/thermophysicalProperties", foamChemistryThermoFile='"<constant>/reactions"')
    with pytest.raises(SolverError, match="(?s)was ended by signal.*primitive entry"):
        solved(hall)


@slow
def test_the_total_moves_little_when_the_mesh_is_refined_twofold(hall, tmp_path):
    fine = openfoam.copy_example(tmp_path / "fine")
    mesh = fine / "system/blockMeshDict"
    mesh.write_text(mesh.read_text().replace("(20 12 12)", "(40 24 24)"))
    coarse, fine = solved(hall).summary, solved(fine).summary
    for summary in (coarse, fine):
        print(f"\n{3600 * summary['evaporation_kg_s']:.3f} kg/h, residual {summary['vapour_residual']:.2%}")
        assert summary["converged"]
    assert fine["faces"] == 4 * coarse["faces"]
    assert fine["evaporation_kg_s"] == pytest.approx(coarse["evaporation_kg_s"], rel=0.1)


@slow
@pytest.mark.parametrize("layers", [6, 12])
def test_the_wall_function_in_a_duct_agrees_with_the_marching_solver(hall, layers):
    _, ratio = duct(hall, layers, "1", "wall-function")
    assert ratio == pytest.approx(1, abs=0.15)  # the two differ in the air's profile, and share the correlation


@slow
def test_a_resolved_duct_agrees_with_the_turbulent_flat_plate(hall):
    """Sh = 0.037 Re^0.8 at the solver's Sc of 1. Neither has the buoyant mixing that the correlation includes."""
    summary, _ = duct(hall, 48, "((0.5 0.5 40) (0.5 0.5 0.025))", "resolved")
    plate = 0.037 * (1.0 * 10 / 1.6e-5) ** -0.2 * 1.15 * (0.0353 - DUCT_VAPOUR) * 10
    assert summary["evaporation_kg_s"] == pytest.approx(plate, rel=0.2)
    assert summary["mean_y_plus"] < 5
    assert "Schmidt" in summary["warnings"][0]
    assert "for the same air" in summary["warnings"][1]


@slow
def test_heated_water_settles_where_its_losses_match_the_heater(hall):
    summary = solved(hall, {"water.depth": 1.5, "water.heating": "1.2 kW"}).summary
    assert summary["converged"]
    assert summary["latent_heat_W"] + summary["convective_heat_W"] == pytest.approx(1200, rel=0.005)
    assert summary["water_temperature_C"] < 27.5  # holding 28 °C takes 1.6 kW


@slow
def test_in_real_time_the_water_cools_by_what_the_air_takes(hall):
    schemes = hall / "system/fvSchemes"
    schemes.write_text(schemes.read_text().replace("localEuler", "Euler"))
    edit(hall / "system/controlDict", endTime=300, deltaT=0.5)
    result = solved(hall, {"water.temperature": 32, "water.depth": 0.02, "exchange_steps": 30})
    series, summary = result.series, result.summary
    print(f"\n{summary['evaporation_kg']:.4f} kg, residual {summary['vapour_residual']:.2%}")
    assert summary["time_s"] == 300
    assert abs(summary["vapour_residual"]) < 0.02
    assert not any("integral of the rates" in text for text in summary["warnings"])
    lost = np.trapezoid(series["latent_heat_W"] + series["convective_heat_W"], series["time_s"])
    assert 28 * 0.02 * 995 * 4180 * (32 - summary["water_temperature_C"]) == pytest.approx(lost, rel=0.03)
