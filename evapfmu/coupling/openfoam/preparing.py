"""Making a coupled copy of a user's case. The original is only read."""

import json
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from evapfmu.coupling.openfoam import dictionaries
from evapfmu.coupling.openfoam.building import Builder
from evapfmu.coupling.openfoam.case import content, inspect, stored
from evapfmu.coupling.openfoam.copying import copy
from evapfmu.coupling.openfoam.programs import check_path
from evapfmu.coupling.openfoam.settings import FILE, Settings, read_settings
from evapfmu.errors import InputError
from evapfmu.files.interrupts import unwinding

EXAMPLE = Path(__file__).parent / "cases" / "pool-hall"
PREPARED = "system/evapfmuPrepared.json"
"""Marks a copy of ours, and says which patch and species were changed in it."""


@contextmanager
def _new_folder(target: Path) -> Iterator[Path]:
    """A draft that takes the place of `target` only when it is whole."""
    if target.exists() or target.is_symlink():
        raise InputError(f"{target} exists already. Remove it, or choose another folder with --out.")
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
    try:
        with unwinding():
            draft.mkdir(parents=True)
            yield draft
            draft.rename(target)
    except OSError as error:
        cause = f"{error.strerror}: {error.filename}" if error.strerror else error
        raise InputError(f"Cannot make {target}: {cause}.") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _append(path: Path, text: str) -> None:
    found = stored(path) or path
    before = content(found)
    found.unlink()
    path.write_bytes(before + text.encode())


def prepared_names(settings: Settings) -> dict[str, str]:
    return {"patch": settings.coupling.patch, "vapour": settings.coupling.vapour}


def prepare(
    case: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    as_is: bool = False,
) -> Path:
    """Write a copy of an OpenFOAM case that `run` can take. The original is only read.

    blockMesh, topoSet, createPatch and setFields are run if the case still needs them, and one that lacks any other
    step is refused.

    Args:
        case: The folder of the case.
        out: The folder of the copy, which must not exist yet. Left out, CASE-coupled beside the case.
        overrides: Values by their keys in evapfmu.toml. A bare number is in °C for a temperature, and otherwise SI.
        as_is: Whether to take the case's mesh and start fields as they stand.

    Returns:
        The folder of the copy.
    """
    source = Path(case)
    if not stored(source / "system/controlDict"):
        raise InputError(f"{source} is not an OpenFOAM case: it has no system/controlDict.")
    if (source / PREPARED).exists():
        raise InputError(f"{source} is prepared already. Run it, or prepare the case that it was copied from.")
    named = source.resolve() if source.name in ("", "..") else source
    target = named.with_name(f"{named.name}-coupled") if out is None else Path(out)
    if target.resolve().is_relative_to(source.resolve()):
        raise InputError(f"The copy {target} must lie outside {source}, which is left as it is.")
    check_path(target)
    settings = read_settings(source, overrides)
    coupling = settings.coupling
    with _new_folder(target) as draft:
        Builder(source, draft, coupling.patience).build(as_is).write(draft)
        found = inspect(draft, coupling, source)
        fields = draft / found.start
        _append(fields / "T", dictionaries.coupled_patch(coupling.patch, settings.water.temperature))
        _append(fields / coupling.vapour, dictionaries.coupled_patch(coupling.patch, 0.0))
        _append(draft / "system/controlDict", dictionaries.control_entries(found.start))
        (fields / dictionaries.MARKER).write_text(dictionaries.MARKER_FIELD)
        (draft / dictionaries.FUNCTIONS).write_text(dictionaries.functions(found, coupling))
        (draft / FILE).write_text(settings.toml(), encoding="utf-8")
        (draft / PREPARED).write_text(json.dumps(prepared_names(settings)))
    return target


def copy_example(out: str | PathLike[str]) -> Path:
    """Write the example case, a ventilated pool hall.

    Args:
        out: The folder to write, which must not exist yet.

    Returns:
        That folder.
    """
    with _new_folder(Path(out)) as draft:
        copy(EXAMPLE, draft)
    return Path(out)
