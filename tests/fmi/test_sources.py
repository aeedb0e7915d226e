"""The sources in the archive compile elsewhere, and the runtime is clean under the sanitizers."""

import shutil
import sys

import pytest
from fmi.driving import FMI_HEADERS, HERE, HOUR, Fmu, assert_same_results, both_versions, last_row, run
from fmpy.build import build_platform_binary
from hosts import need_program

from evapfmu.fmi import prebuilt

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the compiler's flags are those for Linux")

WARNINGS = ("-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror")
SANITIZERS = ("-g", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all")


def gcc(*arguments):
    return run(need_program("gcc"), f"-I{FMI_HEADERS}", *arguments)


@pytest.mark.parametrize(
    ("name", "version"), [("surface", 1), ("surface", 2), ("surface", 3), ("spent-fuel-pool", 2), ("tank", 3)]
)
def test_gcc_has_no_warning(exported, tmp_path, name, version):
    gcc(*WARNINGS, "-O2", "-c", exported(name, version).folder / "sources" / "all.c", "-o", tmp_path / "all.o")
    symbols = run(need_program("nm"), "--defined-only", "--extern-only", "--just-symbols", tmp_path / "all.o").split()
    assert len(symbols) > 20
    assert [symbol for symbol in symbols if "fmi" not in symbol] == []


def test_gcc_has_no_warning_for_the_interpreter(tmp_path):
    gcc(*WARNINGS, "-DANY_MODEL", "-O1", "-c", prebuilt.FOLDER.parent / "engine.c", "-o", tmp_path / "engine.o")
    assert "engine_advance" in run(need_program("nm"), "--defined-only", "--extern-only", tmp_path / "engine.o")


def test_the_sources_of_two_fmus_link_into_one_program(exported, tmp_path):
    for name in ("surface", "basin"):
        source = exported(name, 3).folder / "sources" / "all.c"
        gcc("-fPIC", f"-DFMI3_FUNCTION_PREFIX={name}_", "-c", source, "-o", tmp_path / f"{name}.o")
    gcc("-shared", *tmp_path.glob("*.o"), "-lm", "-o", tmp_path / "both.so")
    symbols = run(need_program("nm"), "--dynamic", "--just-symbols", tmp_path / "both.so").split()
    assert {"surface_fmi3DoStep", "basin_fmi3DoStep"} <= set(symbols)


@both_versions
def test_fmpy_builds_a_working_binary_from_the_sources(exported, tmp_path, version):
    need_program("cmake")
    fmu = exported("tank", version)
    shutil.copytree(fmu.folder, tmp_path / "fmu", ignore=shutil.ignore_patterns("binaries"))
    build_platform_binary(tmp_path / "fmu")
    got, expected = (last_row(each.simulate(6 * HOUR, HOUR)) for each in (Fmu(None, tmp_path / "fmu"), fmu))
    assert_same_results(got, expected, 1e-6)


@pytest.mark.parametrize(
    ("name", "version"),
    [("surface", 1), ("surface", 3), ("spent-fuel-pool", 1), ("pool-hall", 2), ("leak", 3), ("canal", 2), ("tank", 3)],
)
def test_a_careless_host_trips_no_sanitizer(exported, tmp_path, name, version):
    fmu, library, host = exported(name, version), tmp_path / "fmu.so", tmp_path / "host"
    source = fmu.folder / "sources" / "all.c"
    gcc(*SANITIZERS, "-DFMI2_OVERRIDE_FUNCTION_PREFIX", "-shared", "-fPIC", source, "-lm", "-o", library)
    gcc(*SANITIZERS, f"-DVERSION={version}", HERE / "careless_host.c", "-ldl", "-lm", "-o", host)
    twin = exported(name, max(version, 2))  # FMI 1 lists only some of the variables that the binary has
    naming = fmu.description.coSimulation.modelIdentifier, fmu.description.guid
    assert run(host, library, *naming, len(twin.variables), len(twin.states)) == "finished\n"
