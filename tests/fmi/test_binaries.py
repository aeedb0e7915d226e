"""What the libraries need and export on each platform, and that a rebuild gives the same bytes."""

import os
import re
import shutil
import struct
import sys
from pathlib import Path

import pytest
from fmi.driving import FMI_HEADERS, HERE, HOUR, assert_same_results, last_row, run
from hosts import lacking, need_program, slow

import evapfmu
from evapfmu.fmi import prebuilt, toolchain

pytestmark = pytest.mark.skipif(toolchain.native().name != "x86_64-linux", reason="the tools are those of x86-64 Linux")
every_version = pytest.mark.parametrize("version", [1, 2, 3])

ARM_LIBRARIES = Path("/usr/aarch64-linux-gnu")
FMI1_FUNCTIONS = """GetTypesPlatform GetVersion SetDebugLogging InstantiateSlave InitializeSlave TerminateSlave
    ResetSlave FreeSlaveInstance GetReal GetInteger GetBoolean GetString SetReal SetInteger SetBoolean SetString DoStep
    CancelStep SetRealInputDerivatives GetRealOutputDerivatives GetStatus GetRealStatus GetIntegerStatus
    GetBooleanStatus GetStringStatus"""


def standard_functions(version, identifier):
    if version == 1:
        return {f"{identifier}_fmi{name}" for name in FMI1_FUNCTIONS.split()}
    return set(re.findall(r"_Export\s+\w+TYPE\s+(\w+);", (FMI_HEADERS / f"fmi{version}Functions.h").read_text("utf-8")))


def library_of(fmu, platform, version):
    platform = toolchain.PLATFORMS[platform]
    old_name = version < 3 and platform.name.startswith("x86_64")
    (library,) = (fmu.folder / "binaries" / (platform.fmi2_folder if old_name else platform.name)).iterdir()
    return library


def assert_needs_only_an_old_glibc(library):
    report = run(need_program("readelf"), "--wide", "--dynamic", "--version-info", library)
    needed = set(re.findall(r"Shared library: \[(.+)\]", report))
    assert {"libc.so.6"} <= needed <= {"libc.so.6", "libm.so.6", "libpthread.so.0", "libdl.so.2"}
    assert max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", report)) <= 17


@every_version
def test_linux_exports_all_of_the_standard_and_nothing_else(exported, version):
    library = library_of(exported("basin", version), "x86_64-linux", version)
    symbols = run(need_program("nm"), "--dynamic", "--defined-only", "--just-symbols", library).split()
    assert set(symbols) == standard_functions(version, "basin")


@pytest.mark.parametrize("name", ["surface", "pool-hall", "leak", "canal"])
def test_linux_needs_no_python_and_no_glibc_after_2_17(exported, name):
    assert_needs_only_an_old_glibc(library_of(exported(name), "x86_64-linux", 2))


def run_small_host(exported, folder, name, version, platform, *launcher, **options):
    """Run a platform's library in a C host of that platform, and compare it with this machine's in FMPy."""
    fmu, target = exported(name, version, platforms=platform), toolchain.PLATFORMS[platform].target
    host = folder / "host.exe"
    caches = {"ZIG_GLOBAL_CACHE_DIR": str(toolchain.cache_folder() / "zig"), "ZIG_LOCAL_CACHE_DIR": str(folder)}
    compiler = (sys.executable, "-m", "ziglang", "cc", "-target", target, "-O2", "-s", f"-DVERSION={version}")
    run(*compiler, HERE / "small_host.c", "-o", host, env=os.environ | caches)

    names = fmu.named("output")
    naming = fmu.description.coSimulation.modelIdentifier, fmu.description.guid
    references = (fmu.variables[name].valueReference for name in [fmu.named("input")[0], *names])
    printed = run(*launcher, host, library_of(fmu, platform, version), *naming, 72, *references, **options)
    got = dict(zip(names, map(float, printed.split()), strict=True))
    assert_same_results(last_row(exported(name, version).simulate(72 * HOUR, HOUR)), got, 1e-6)


foreign_cases = pytest.mark.parametrize(("name", "version"), [("surface", 1), ("leak", 2), ("canal", 3)])


@pytest.fixture(scope="module")
def wine_environment(tmp_path_factory):
    """A Windows of its own, without the parts that wine would offer to download."""
    need_program("wine")
    settings = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}
    prefix = tmp_path_factory.mktemp("wine")
    environment = os.environ | settings | {"WINEPREFIX": str(prefix)}
    yield environment
    run(need_program("wineserver"), "--wait", env=environment)
    shutil.rmtree(prefix)


@slow
@foreign_cases
def test_windows_under_wine(exported, wine_environment, tmp_path, name, version):
    run_small_host(exported, tmp_path, name, version, "x86_64-windows", "wine", env=wine_environment)


@slow
@foreign_cases
def test_arm_linux_under_qemu(exported, tmp_path, name, version):
    if not ARM_LIBRARIES.is_dir():
        lacking("the C library for ARM (Debian's libc6-arm64-cross) is not installed")
    launcher = (need_program("qemu-aarch64"), "-L", ARM_LIBRARIES)
    run_small_host(exported, tmp_path, name, version, "aarch64-linux", *launcher)
    fmu = exported(name, version, platforms="aarch64-linux")
    assert_needs_only_an_old_glibc(library_of(fmu, "aarch64-linux", version))


@slow
@every_version
def test_windows_exports_the_standard_and_needs_only_the_system(exported, version):
    library = library_of(exported("surface", version, platforms="all"), "x86_64-windows", version)
    report = run(need_program("objdump"), "--private-headers", library)
    table = report.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    assert set(re.findall(r"\w*fmi\w+", table)) == standard_functions(version, "surface")
    needed = re.findall(r"DLL Name: (\S+)", report)
    assert needed
    assert [name for name in needed if not name.lower().startswith(("kernel32", "api-ms-win-crt-"))] == []


def mach_commands(library):
    """The processor of a Mach-O library, and its load commands as (kind, bytes)."""
    magic, processor, _, file_type, count = struct.unpack_from("<5I", library)
    assert (magic, file_type) == (0xFEEDFACF, 6)  # a 64-bit dynamic library
    commands, place = [], 32
    for _ in range(count):
        kind, size = struct.unpack_from("<II", library, place)
        commands.append((kind, library[place : place + size]))
        place += size
    return processor, commands


@slow
@every_version
def test_macos_libraries_are_well_formed(exported, version):
    intel, arm = 0x01000007, 0x0100000C
    load_library, code_signature = 0xC, 0x1D
    fmu = exported("surface", version, platforms="all")
    libraries = [library_of(fmu, name, version).read_bytes() for name in ("x86_64-darwin", "aarch64-darwin")]
    if version < 3:  # darwin64 holds both
        universal, arm_alone = libraries
        assert struct.unpack_from(">II", universal) == (0xCAFEBABE, 2)
        index = [struct.unpack_from(">5I", universal, 8 + 20 * place) for place in range(2)]
        assert [(processor, start % (1 << power)) for processor, _, start, _, power in index] == [(intel, 0), (arm, 0)]
        libraries = [universal[start : start + size] for _, _, start, size, _ in index]
        assert libraries[1] == arm_alone
    for library, expected in zip(libraries, (intel, arm), strict=True):
        processor, commands = mach_commands(library)
        assert processor == expected
        needed = [body[24:].rstrip(b"\0") for kind, body in commands if kind == load_library]
        assert needed == [b"/usr/lib/libSystem.B.dylib"]
        assert expected == intel or code_signature in dict(commands)  # Apple silicon loads nothing unsigned
        assert all(f"_{name}\0".encode() in library for name in standard_functions(version, "surface"))


@slow
@pytest.mark.parametrize(
    ("version", "platforms", "folders"),
    [
        (2, "all", {"linux64", "aarch64-linux", "win64", "darwin64", "aarch64-darwin"}),
        (2, "aarch64-linux", {"linux64", "aarch64-linux"}),
        (3, "all", set(toolchain.PLATFORMS)),
    ],
)
def test_folder_names(exported, version, platforms, folders):
    binaries = exported("surface", version, platforms=platforms).folder / "binaries"
    assert {folder.name for folder in binaries.iterdir()} == folders


@pytest.mark.parametrize("platforms", ["linux", pytest.param("all", marks=slow)])
def test_a_rebuild_from_an_empty_cache_gives_the_same_bytes(tmp_path, platforms):
    expected = evapfmu.export("basin", tmp_path / "first.fmu", platforms=platforms).read_bytes()
    cache = tmp_path / "cache"
    environment = os.environ | {"EVAPFMU_CACHE": str(cache), "PYTHONHASHSEED": "random", "TZ": "Pacific/Auckland"}
    command = (sys.executable, "-m", "evapfmu", "export", "basin", "--platform", platforms, "-o", "second.fmu")
    run(*command, cwd=tmp_path, env=environment)
    assert list((cache / "builds").glob("*-engine.o"))
    assert (tmp_path / "second.fmu").read_bytes() == expected
    slow_to_build = [path.name for path in (cache / "zig").rglob("*") if re.search("compiler_rt|mingw", path.name)]
    assert slow_to_build == []


@slow
@pytest.mark.parametrize("name", toolchain.PLATFORMS)
def test_the_interpreter_builds_for_every_platform(name):
    """It holds every operation, so the system's libraries then have all the functions that equations can use."""
    assert b"evapfmu_march" in prebuilt.build(toolchain.PLATFORMS[name]).read_bytes()
