"""Compiling C for any platform with the compiler in the `ziglang` wheel, cached by content."""

import hashlib
import os
import platform as machine
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from evapfmu.errors import BuildError, InputError, suggestion
from evapfmu.files import write_atomically
from evapfmu.fmi.job import Job
from evapfmu.fmi.sources import Sources, runtime

Steps = Mapping[str, Sequence[str]]
"""The compiler's arguments for each file that it makes in turn. The last is the product."""


@dataclass(frozen=True)
class Platform:
    name: str
    """Also its folder in FMI 3."""
    target: str
    extension: str
    fmi2_folder: str


PLATFORMS = {
    platform.name: platform
    for platform in (
        Platform("x86_64-linux", "x86_64-linux-gnu.2.17", ".so", "linux64"),
        Platform("aarch64-linux", "aarch64-linux-gnu.2.17", ".so", "linux64"),
        Platform("x86_64-windows", "x86_64-windows-gnu", ".dll", "win64"),
        Platform("x86_64-darwin", "x86_64-macos.11.0", ".dylib", "darwin64"),
        Platform("aarch64-darwin", "aarch64-macos.11.0", ".dylib", "darwin64"),
    )
}
ALIASES = {
    "all": list(PLATFORMS),
    "linux": ["x86_64-linux"],
    "linux64": ["x86_64-linux"],
    "linux-x86_64": ["x86_64-linux"],
    "linux-aarch64": ["aarch64-linux"],
    "aarch64": ["aarch64-linux"],
    "windows": ["x86_64-windows"],
    "win64": ["x86_64-windows"],
    "macos": ["x86_64-darwin", "aarch64-darwin"],
    "darwin64": ["x86_64-darwin"],
}

# Without fused multiply-adds, every platform rounds alike, and compiled equations round like interpreted ones.
FLAGS = ("-std=c99", "-O2", "-g0", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off", "-fno-math-errno")

# Libraries link to these alone. The compiler would take five seconds to build its own support code, and over a minute
# for Windows.
_WINDOWS_RUNTIME = ("heap", "math", "private", "stdio", "string")
SYSTEM_LIBRARIES = {
    ".so": ("-Wl,-z,defs", "-lm"),
    ".dylib": ("-lm",),
    ".dll": ("-nostdlib", *(f"-lapi-ms-win-crt-{part}-l1-1-0" for part in _WINDOWS_RUNTIME)),
}


def native() -> Platform:
    processor = {"amd64": "x86_64", "arm64": "aarch64"}.get(machine.machine().lower(), machine.machine().lower())
    name = f"{processor}-{machine.system().lower()}"
    if name not in PLATFORMS:
        raise BuildError(f"evapfmu cannot build for {name}; it knows {', '.join(PLATFORMS)}.")
    return PLATFORMS[name]


def find_platforms(names: Iterable[str]) -> list[Platform]:
    """The platforms that a user's words name, which is this machine's if there are none."""
    chosen: set[str] = set()
    for word in (part.strip().lower() for name in names for part in name.split(",")):
        if word not in PLATFORMS and word not in ALIASES:
            raise InputError(f"There is no platform '{word}'.{suggestion(word, [*ALIASES, *PLATFORMS], listed=20)}")
        chosen.update(ALIASES.get(word, [word]))
    return [platform for name, platform in PLATFORMS.items() if name in chosen] or [native()]


def cache_folder() -> Path:
    return Path(os.environ.get("EVAPFMU_CACHE") or platformdirs.user_cache_dir("evapfmu")).absolute()


def package_folder(name: str) -> Path:
    """Where a package is installed, without the time that importing it takes."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise BuildError(f"The package '{name}' is missing; reinstall evapfmu.")
    return Path(spec.origin).parent


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


@cache
def _compiler_version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("ziglang")
    except PackageNotFoundError:
        raise BuildError("This needs the C compiler, which is missing. Get it with: pip install ziglang") from None


def _place(key: str, product: str) -> tuple[Path, Path]:
    """Of a product in the cache, and of the seal that shows it to be whole."""
    path = cache_folder() / "builds" / f"{key}-{product}"
    return path, path.with_name(f"{path.name}.sha256")


def _find(key: str, product: str) -> Path | None:
    path, seal = _place(key, product)
    try:
        return path if seal.read_bytes() == _seal(path.read_bytes()) else None
    except OSError:
        return None


def _seal(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


class Build:
    """The compiler, at work on these files until `finish` takes its product or the build is dropped."""

    def __init__(self, key: str, platform: Platform, files: Mapping[str, str | bytes], steps: Steps) -> None:
        _compiler_version()  # which tells if it is missing
        self._key, self._platform, self._product = key, platform, list(steps)[-1]
        compiler = [sys.executable, "-m", "ziglang", "cc", "-target", platform.target]
        commands = [[*compiler, *arguments, "-o", product] for product, arguments in steps.items()]
        caches = {"ZIG_GLOBAL_CACHE_DIR": str(cache_folder() / "zig"), "ZIG_LOCAL_CACHE_DIR": "zig"}
        self.job = Job(commands, files, caches)

    def finish(self) -> Path:
        """Wait for the product, and put it into the cache."""
        with closing(self.job) as job:
            if (failure := job.failure()) is not None:
                raise BuildError(
                    f"Compiling {self._product} for {self._platform.name} failed. The cache is {cache_folder()}; set "
                    f"EVAPFMU_CACHE to use another folder.\n{failure}"
                )
            built = (job.folder / self._product).read_bytes()
        path, seal = _place(self._key, self._product)
        write_atomically({path: built, seal: _seal(built)})
        return path


def _build(product: str, platform: Platform, files: Mapping[str, str | bytes], arguments: Sequence[str]) -> Path:
    """Run the compiler on these files, unless the cache holds a whole result."""
    key = digest(_compiler_version(), platform.target, product, arguments, sorted(files.items()))
    return _find(key, product) or Build(key, platform, files, {product: arguments}).finish()


def _compiling(main: str, *flags: str) -> list[str]:
    return [*FLAGS, *flags, "-I.", "-c", main]


def compile_object(main: str, sources: Sources, platform: Platform, *flags: str) -> Path:
    """Compile `main`, which may include the other sources."""
    return _build(main.removesuffix(".c") + ".o", platform, sources, _compiling(main, *flags))


def _support(platform: Platform) -> Sources:
    return runtime("windows.c") if platform.extension == ".dll" else {}


def _linking(parts: Iterable[str], platform: Platform) -> list[str]:
    return ["-shared", "-s", "-O2", "-rtlib=none", *parts, *SYSTEM_LIBRARIES[platform.extension]]


def link_library(stem: str, objects: Sequence[Path], platform: Platform) -> Path:
    support = _support(platform)
    objects = [*objects, *(compile_object(main, support, platform) for main in support)]
    files = {f"part{index}.o": path.read_bytes() for index, path in enumerate(objects)}
    return _build(stem + platform.extension, platform, files, _linking(files, platform))


def start_library(key: str, mains: Sequence[str], sources: Sources, platform: Platform) -> Build:
    """Compile and link without waiting. `find_library` finds the product again by its key alone."""
    support = _support(platform)
    objects = {f"{main}.o": _compiling(main) for main in (*mains, *support)}
    steps = {**objects, "library" + platform.extension: _linking(objects, platform)}
    return Build(key, platform, {**sources, **support}, steps)


def find_library(key: str, platform: Platform) -> Path | None:
    return _find(key, "library" + platform.extension)
