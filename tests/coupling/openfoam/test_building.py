"""The copy has the mesh and the start fields of the user's own run, or the case is refused."""

import os
import re
import shlex
import shutil

import pytest
from hosts import need_program

from evapfmu.coupling import openfoam
from evapfmu.coupling.openfoam.origin import read_origin
from evapfmu.coupling.openfoam.programs import output_of
from evapfmu.errors import InputError

HEADER = "FoamFile { version 2.0; format ascii; class dictionary; object dictionary; }\n"
HALF = "actions ({ name half; type cellSet; action new; source boxToCell; box (0 0 0) (5 6 4); });"
DAMP_HALF = """defaultFieldValues (volScalarFieldValue H2O 0.013);
regions (boxToCell { box (0 0 0) (5 6 4); fieldValues (volScalarFieldValue H2O 0.02); });"""
TWO_RANKS = "numberOfSubdomains 2; method simple; coeffs { n (2 1 1); }"
SNAP = """castellatedMesh true; snap false; addLayers false; mergeTolerance 1e-6;
geometry { deck { type searchableBox; min (5 -1 -1); max (11 7 5); } }
castellatedMeshControls
{
    maxLocalCells 9999; maxGlobalCells 9999; minRefinementCells 0; nCellsBetweenLevels 1; resolveFeatureAngle 30;
    features (); refinementRegions {} refinementSurfaces { deck { level (0 0); } }
    locationInMesh (1.1 1.1 1.1); allowFreeStandingZoneFaces true;
}
snapControls { nSmoothPatch 1; tolerance 2; nSolveIter 1; nRelaxIter 1; }
addLayersControls {}
meshQualityControls { #includeEtc "caseDicts/meshQualityDict" nSmoothScale 4; errorReduction 0.75; }"""
FAN = """internalFacesOnly true;
baffles { fan { type searchableSurface; surface searchablePlate; origin (5 -1 -1); span (0 9 9); patchPairs {
    type cyclic; patchFields {}
} } }"""
WHOLE_MESH = ["blockMesh", "topoSet", "createPatch -overwrite"]
CUTTING = ["topoSet -dict system/half", "subsetMesh half -patch walls -overwrite"]
WHOLE, CUT = 112, 56
"""Faces of 0.25 m²: 28 m² of water, and the 14 m² up to x = 5 m."""


@pytest.fixture
def hall(tmp_path):
    need_program("blockMesh")
    case = openfoam.copy_example(tmp_path / "hall")
    write(case, "half", HALF)
    write(case, "decomposeParDict", TWO_RANKS)
    return case


def write(case, name, text):
    (case / "system" / name).write_text(HEADER + text)


def allrun(case, *lines):
    """In the manner of OpenFOAM's tutorials, with the steps from line 4."""
    start = '#!/bin/sh\ncd "${0%/*}" || exit\n. ${WM_PROJECT_DIR:?}/bin/tools/RunFunctions\n'
    steps = (line if line.startswith(("restore", "run", "./")) else f"runApplication {line}" for line in lines)
    (case / "Allrun").write_text(start + "\n".join(steps) + "\nrunApplication $(getApplication)\n./plot\n")


def by_hand(case, *lines):
    for line in lines:
        program, *arguments = shlex.split(line)
        output_of(program, case, 60, *arguments)


def water_faces(case):
    return int(re.search(r"water\s*\{[^}]*nFaces\s+(\d+)", (case / "constant/polyMesh/boundary").read_text())[1])


def damp_cells(case):
    return (case / "0/H2O").read_text().split("boundaryField")[0].split().count("0.02")


def refused(case, message):
    with pytest.raises(InputError, match=message):
        openfoam.prepare(case)
    assert list(case.parent.iterdir()) == [case]


def test_the_usual_steps_of_allrun_give_the_mesh_and_the_fields(hall):
    (hall / "0").rename(hall / "0.orig")
    write(hall, "setFieldsDict", DAMP_HALF.replace("(5 6 4)", "(1 6 4)"))
    allrun(hall, *WHOLE_MESH, "restore0Dir", "decomposePar", "runParallel setFields", "renumberMesh -overwrite")
    copy = openfoam.prepare(hall)
    assert (water_faces(copy), damp_cells(copy)) == (WHOLE, 2 * 12 * 12)
    assert read_origin(copy).warnings == []


def test_a_case_that_allrun_cuts_is_refused_until_it_is_meshed_and_then_has_half_the_water(hall, cli):
    allrun(hall, *WHOLE_MESH, *CUTTING)
    refused(hall, "has no mesh .* does not run 'topoSet -dict system/half' .Allrun, line 7")
    by_hand(hall, *WHOLE_MESH, *CUTTING)
    with (hall / "system/controlDict").open("a") as file:
        file.write("endTime 1;")
    assert "Warning" not in cli("openfoam", "prepare", hall).stdout
    assert " 14 m² in 56 faces" in cli("openfoam", "run", "hall-coupled").stdout


@pytest.mark.parametrize(
    "script",
    [
        "#!/bin/bash\nset -e\n{whole}\nSET=half  # x < 5\necho '#1'; subsetMesh \\\n $SET > log.cut 2>&1",
        "{whole} | tee log.mesh\r\nrm log.*\r\nmpirun -np 4 subsetMesh half -parallel -overwrite\r\n",
        "\ufeff{whole}\ncut() {{\n  $FOAM_APPBIN/subsetMesh half\n}}",
    ],
)
def test_a_script_of_any_name_and_style_is_read(hall, script):
    (hall / "mesh.sh").write_bytes(script.format(whole="; ".join(WHOLE_MESH)).encode())
    allrun(hall)
    refused(hall, r"does not run '\S*subsetMesh .*mesh.sh")


@pytest.mark.parametrize(
    "line",
    [
        "python3 -c \"open('{kept}', 'w')\"",
        "cp system/half {kept}",
        "echo 1 > {kept}",
        "blockMesh -dict $(rm {kept})",
        "runParallel snappyHexMesh -overwrite",
        "[ -f fine ] && refineMesh -overwrite",
        "for i in 1 2; do refineMesh -overwrite; done",
        "rhoReactingBuoyantFoam; setFields",
    ],
)
def test_any_other_step_is_named_and_not_run(hall, tmp_path, line):
    kept = tmp_path / "kept"
    kept.write_text("mine")
    (hall / "Allrun").write_text("\n".join([*WHOLE_MESH, line.format(kept=kept)]))
    with pytest.raises(InputError, match=r"does not run .*\(Allrun, line 4\)"):
        openfoam.prepare(hall)
    assert kept.read_text() == "mine"


def test_a_dictionary_that_no_script_explains_is_warned_of(hall):
    names = ["createBafflesDict", "refineMeshDict", "setFieldsDict", "topoSetDict.2"]
    for name in names:
        write(hall, name, "")
    warnings = read_origin(openfoam.prepare(hall)).warnings
    assert re.findall(r"\(system/(\S+)\)", " ".join(warnings)) == names


def test_the_background_mesh_of_snappy_hex_mesh_is_refused_without_a_script(hall):
    write(hall, "snappyHexMeshDict", SNAP)
    refused(hall, "does not run 'snappyHexMesh'")
    by_hand(hall, *WHOLE_MESH)
    refused(hall, "from before 'snappyHexMesh'")


def test_a_makefile_that_does_more_than_the_usual_is_refused(hall):
    (hall / "Makefile").write_text("mesh:\n\tblockMesh\n\ttransformPoints -scale 0.3048\n")
    refused(hall, r"transformPoints' \(Makefile\)")


@pytest.mark.parametrize(
    "rest", [CUTTING, ["snappyHexMesh -overwrite"], ["transformPoints -scale 0.5"], ["createBaffles -overwrite"]]
)
def test_a_half_made_mesh_is_refused_and_the_finished_one_is_taken(hall, tmp_path, cli, rest):
    write(hall, "snappyHexMeshDict", SNAP)
    write(hall, "createBafflesDict", FAN)
    allrun(hall, *WHOLE_MESH, *rest)
    by_hand(hall, *WHOLE_MESH)
    refused(hall, f"from before '{rest[-1]}'")
    assert water_faces(openfoam.prepare(hall, tmp_path / "as-is", as_is=True)) == WHOLE
    by_hand(hall, *rest)
    assert "Warning" not in cli("openfoam", "prepare", hall).stdout
    points = "constant/polyMesh/points"
    assert (tmp_path / "hall-coupled" / points).read_bytes() == (hall / points).read_bytes()


def test_a_step_in_a_function_counts_though_it_is_named_first(hall):
    (hall / "Allrun").write_text("\n".join(["finer() { refineMesh -overwrite; }", *WHOLE_MESH, "finer"]))
    by_hand(hall, *WHOLE_MESH)
    refused(hall, "from before 'refineMesh")


def test_steps_that_cannot_be_confirmed_are_warned_of(hall, cli):
    by_hand(hall, *WHOLE_MESH)
    allrun(hall, "./makeBlocks", "blockMesh -dict system/blocks", *CUTTING, "sed -i s/0.013/0.02/ 0/H2O")
    warnings = re.findall(r"Warning: evapfmu did not run '(\w+)", cli("openfoam", "prepare", hall).stdout)
    assert warnings == ["subsetMesh", "sed"]
    (hall / "log.rhoReactingBuoyantFoam").touch()
    assert "Warning" not in cli("openfoam", "prepare", hall, "--out", "logged").stdout


def test_a_mesh_in_a_time_folder_is_taken_only_if_the_run_starts_there(hall):
    by_hand(hall, *WHOLE_MESH, CUTTING[0], "subsetMesh half -patch walls")
    refused(hall, "the mesh in 1/polyMesh")
    with (hall / "system/controlDict").open("a") as file:
        file.write("startFrom latestTime;")
    assert water_faces(openfoam.prepare(hall)) == CUT


def decompose_changed(hall, tmp_path, *lines, options=""):
    """Leave the case as steps in parallel would: changed only in its processor folders."""
    other = shutil.copytree(hall, tmp_path / "other")
    by_hand(other, *lines, f"decomposePar {options}")
    for rank in other.glob("processor*"):
        rank.rename(hall / rank.name)
    shutil.rmtree(other)


@pytest.mark.parametrize("options", ["", "-fileHandler collated"])
def test_a_case_meshed_in_parallel_is_refused_but_one_that_is_only_decomposed_is_not(hall, tmp_path, options):
    by_hand(hall, *WHOLE_MESH)
    decompose_changed(hall, tmp_path, *CUTTING, options=options)
    refused(hall, "meshed in parallel. Run 'reconstructParMesh")
    by_hand(hall, *CUTTING)
    assert water_faces(openfoam.prepare(hall)) == CUT


def test_fields_that_only_the_processor_folders_have_are_refused(hall, tmp_path):
    """The damp half is just one rank's share, so that each part of the field is uniform."""
    by_hand(hall, *WHOLE_MESH)
    write(hall, "damp", DAMP_HALF)
    decompose_changed(hall, tmp_path, "setFields -dict system/damp")
    refused(hall, "0/H2O is uniform, and initialised only in the processor folders")
    by_hand(hall, "reconstructPar -withZero")
    assert damp_cells(openfoam.prepare(hall, tmp_path / "whole")) == 1440

    shutil.rmtree(tmp_path / "whole")
    (hall / "processor0/500").mkdir()
    with (hall / "system/controlDict").open("a") as file:
        file.write("startFrom latestTime;")
    refused(hall, "latest time, 500, which only the processor folders have")


@pytest.mark.parametrize("folder", ["0", "0.orig"])
def test_a_meshed_case_gets_the_start_fields_that_it_still_lacks(hall, folder):
    by_hand(hall, *WHOLE_MESH)
    (hall / "0").rename(hall / folder)
    write(hall, "setFieldsDict", DAMP_HALF)
    allrun(hall, *WHOLE_MESH, "restore0Dir", "setFields")
    assert damp_cells(openfoam.prepare(hall)) == 1440


def test_fields_that_the_user_initialised_are_not_set_again(hall):
    write(hall, "setFieldsDict", DAMP_HALF.replace("(5 6 4)", "(1 6 4)"))
    by_hand(hall, *WHOLE_MESH, "setFields")
    write(hall, "setFieldsDict", DAMP_HALF)
    allrun(hall, *WHOLE_MESH, "setFields")
    assert damp_cells(openfoam.prepare(hall)) == 288


def test_a_stale_folder_0_never_stands_in_for_0_orig(hall, tmp_path):
    shutil.copytree(hall / "0", hall / "0.orig")
    field = hall / "0.orig/H2O"
    field.write_text(field.read_text().replace("$supplyVapour;", "0.02 ;"))
    os.utime(hall / "0/H2O", (0, 0))
    allrun(hall, "restore0Dir", *WHOLE_MESH)
    assert damp_cells(openfoam.prepare(hall)) == 1
    shutil.rmtree(tmp_path / "hall-coupled")
    by_hand(hall, *WHOLE_MESH)
    refused(hall, "0.orig/H2O is newer than 0/H2O")


@pytest.mark.parametrize(("steps", "warned"), [([], False), (CUTTING, True)])
def test_a_case_prepared_by_0_1_0_runs_and_says_if_it_missed_a_step(hall, steps, warned):
    with (hall / "system/controlDict").open("a") as file:
        file.write("endTime 1;")
    copy = openfoam.prepare(hall)
    (copy / "system/evapfmuOrigin.json").unlink()
    allrun(copy, *WHOLE_MESH, *steps)
    assert ("prepared by evapfmu 0.1.0" in openfoam.run(copy).summary["warnings"][0]) == warned
