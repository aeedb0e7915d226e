"""Packing binaries, sources, description and documentation into an FMU that is the same on every rebuild."""

import io
import struct
import uuid
import zipfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jinja2

from evapfmu.fmi import c_code, description, interface, toolchain
from evapfmu.fmi.compiled import Compiled
from evapfmu.fmi.description import Description
from evapfmu.fmi.hosts import STANDARD, Host
from evapfmu.fmi.sources import Sources, runtime
from evapfmu.fmi.toolchain import Platform
from evapfmu.version import __version__

HEADERS = {
    1: (),
    2: ("fmi2Functions.h", "fmi2FunctionTypes.h", "fmi2TypesPlatform.h"),
    3: ("fmi3Functions.h", "fmi3FunctionTypes.h", "fmi3PlatformTypes.h"),
}

INSTANCE = ("instance.c", "clock.c", "snapshots.c")

# FMI 2 wants the functions' prefix in the source. FMI 3 lets the importer give it, and FMPy's build relies on that.
NAMING = {
    1: "#define MODEL_IDENTIFIER {}",
    2: "#ifndef FMI2_FUNCTION_PREFIX\n#define FMI2_FUNCTION_PREFIX {}_\n#endif",
    3: "/* To link it statically, compile with -DFMI3_FUNCTION_PREFIX={}_ */",
}

ALL_SOURCES = """/* The whole FMU as one translation unit. Only the FMI functions are visible outside it. */
{naming}
#define SHARED_FUNCTION static inline
#define SHARED_DEFINITION static
#define DEFAULTS_ARE_DEFINED
#include "defaults.c"
#include "engine.c"
#include "instance.c"
#include "fmi{version}.c"
"""


def _library(compiled: Compiled, about: Description, version: int, defaults: str, platform: Platform) -> bytes:
    folder = toolchain.package_folder("fmpy") / "c-code"
    headers = {name: (folder / name).read_text(encoding="utf-8") for name in HEADERS[version]}
    shared = runtime("engine.h", "instance.h")
    wrapper = f"fmi{version}.c"
    visible = "__declspec(dllexport)" if platform.extension == ".dll" else '__attribute__((visibility("default")))'
    naming = f"-DMODEL_IDENTIFIER={about.identifier}" if version == 1 else f"-DFMI{version}_Export={visible}"
    objects = [
        compiled.engine(platform),
        toolchain.compile_object("instance.c", {**shared, **runtime(*INSTANCE)}, platform),
        toolchain.compile_object(wrapper, {**shared, **headers, **runtime(wrapper)}, platform, naming),
        toolchain.compile_object("defaults.c", {**shared, "defaults.c": defaults}, platform),
    ]
    return toolchain.link_library(about.identifier, objects, platform).read_bytes()


def _universal(slices: Sequence[bytes]) -> bytes:
    """One macOS library for several processors: a big-endian index, then each slice on a 16 KiB boundary."""
    alignment = 1 << 14
    index, body = struct.pack(">II", 0xCAFEBABE, len(slices)), b""
    for library in slices:
        body += bytes(-len(body) % alignment)
        processor, subtype = struct.unpack_from("<II", library, 4)
        index += struct.pack(">5I", processor, subtype, alignment + len(body), len(library), 14)
        body += library
    return index.ljust(alignment, b"\0") + body


def _place_binaries(libraries: Mapping[Platform, bytes], identifier: str, version: int) -> dict[str, bytes]:
    """FMI 1 and 2 have their own folder names for x86-64, and take FMI 3's for ARM.

    Many of their hosts look in the old folder on any processor. So an ARM library goes there too: on macOS into one
    file with the x86-64 library, and on Linux if that has left the place free.
    """
    folders: dict[str, list[bytes]] = {}
    for platform, library in libraries.items():
        names = [platform.name] if version == 3 or platform.name.startswith("aarch64") else []
        taken = platform.name == "aarch64-linux" and any(other.name == "x86_64-linux" for other in libraries)
        if version < 3 and not taken:
            names.append(platform.fmi2_folder)
        for name in names:
            folders.setdefault(f"binaries/{name}/{identifier}{platform.extension}", []).append(library)
    return {name: slices[0] if len(slices) == 1 else _universal(slices) for name, slices in folders.items()}


def _sources(compiled: Compiled, identifier: str, version: int, defaults: str) -> Sources:
    naming = NAMING[version].format(identifier)
    return {
        **compiled.engine_sources,
        **runtime("instance.h", *INSTANCE, f"fmi{version}.c"),
        "defaults.c": defaults,
        description.SOURCE_FILE: ALL_SOURCES.format(naming=naming, version=version),
    }


def _documentation(compiled: Compiled, about: Description, version: int) -> str:
    template = jinja2.Template((Path(__file__).parent / "documentation.html").read_text("utf-8"), autoescape=True)
    return template.render(about=about, component=compiled.component, fmi=version, version=__version__)


def zip_files(files: Mapping[str, bytes | str]) -> bytes:
    """A ZIP archive without dates or anything else of the machine that made it."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted(files.items()):
            member = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            member.create_system = 3
            member.external_attr = (0o100755 if name.startswith("binaries/") else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def build_fmu(
    compiled: Compiled,
    values: Mapping[str, Any],
    *,
    version: int,
    platforms: Sequence[Platform],
    segments: int = 0,
    stop_time: float,
    step: float,
    followers: Mapping[str, Sequence[str]] | None = None,
    host: Host = STANDARD,
) -> bytes:
    """The archive of a component with `values` as its start values, by FMU name.

    `followers` gives, for a parameter, those whose values were worked out from it.
    """
    component = compiled.component
    identifier = component.identifier
    starts = interface.start_vector(component, values, segments)
    code = sorted(_sources(compiled, identifier, version, "").items())
    fingerprint = toolchain.digest(code, segments, starts, host.title)
    token = f"{{{uuid.UUID(fingerprint)}}}"
    entries = [e for e in interface.entries(component, values, segments) if host.takes_time or e.role != "time"]
    about = Description(identifier, component.description, token, entries, stop_time, step, host.initialises_late)
    switch = next((entry.reference for entry in entries if entry.variable is interface.CLOCK_SWITCH), 0)
    defaults = c_code.defaults_source(
        component, token, segments, starts, followers or {}, clock_switch=switch, initialises_late=host.initialises_late
    )

    with ThreadPoolExecutor() as pool:
        built = pool.map(lambda platform: _library(compiled, about, version, defaults, platform), platforms)
        libraries = dict(zip(platforms, built, strict=True))
    page = "_main.html" if version == 1 else "index.html"
    files: dict[str, bytes | str] = {
        "modelDescription.xml": description.to_bytes(description.WRITERS[version](about)),
        f"documentation/{page}": _documentation(compiled, about, version),
        **{f"sources/{name}": text for name, text in _sources(compiled, identifier, version, defaults).items()},
        **_place_binaries(libraries, identifier, version),
    }
    if version == 3:
        files["sources/buildDescription.xml"] = description.to_bytes(description.build_description(identifier))
    return zip_files(files)
