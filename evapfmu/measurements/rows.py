"""A set of steady measurements: the bundled laboratory rows, or a user's table."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapfmu.correlations import Correlation, Film
from evapfmu.correlations.heights import fetch_warnings, in_film_at
from evapfmu.errors import InputError
from evapfmu.inputs.column_map import ColumnMap
from evapfmu.inputs.measurements import Array, Columns, Source, read_measurements
from evapfmu.inputs.understood import FileReading
from evapfmu.measurements.completion import SHERWOOD_NOTE, completed_film, completed_flux, objections
from evapfmu.physics import water
from evapfmu.physics.wind import USUAL_HEIGHT, speed_at

DATA = Path(__file__).parents[1] / "data"
BUNDLED = {"all": ("natural", "forced"), "natural": ("natural",), "forced": ("forced",)}
MISPRINTED_ROW = 101
"""Of the forced set: its water is printed as 61.8 °C, where its vapour pressure means 39.4 °C."""


@dataclass(frozen=True)
class Measurements:
    """The rows that can be used, as arrays of one length."""

    name: str
    film: Film
    flux: Array
    """The measured evaporation, in kg/(m² s)."""
    sources: NDArray[np.str_]
    lines: NDArray[np.int_]
    """Of each row in its file."""
    unused: dict[int, str] = field(default_factory=dict)
    """Why each other line could not be used."""
    notes: list[str] = field(default_factory=list)
    bundled: bool = False
    files: Sequence[FileReading] = ()
    """What was made of a user's table."""
    speed_height: Array | None = None
    """m at which each row's speed was measured, or NaN. Where it is known, `film` has the speed at 0.3 m."""

    def __len__(self) -> int:
        return len(self.flux)

    def as_taken_by(self, model: Correlation) -> tuple[Correlation, Film]:
        """A model, and the rows with the wind at its own height."""
        if self.speed_height is None:
            return model, self.film
        measured = speed_at(np.nan_to_num(self.speed_height, nan=USUAL_HEIGHT), self.film.air_speed, USUAL_HEIGHT)
        return in_film_at(self.speed_height, model, replace(self.film, air_speed=measured))

    def sherwood(self, flux: Array) -> Array:
        return flux * self.film.length / (self.film.diffusivity * self.film.concentration_difference)

    @property
    def by_source(self) -> dict[str, NDArray[np.bool_]]:
        return {name: self.sources == name for name in dict.fromkeys(self.sources.tolist())}

    @property
    def provenance(self) -> str:
        """What a fit to these rows gives as its source."""
        return f"Fitted to {''.join(filter(str.isprintable, self.name))} ({len(self)} rows)"

    @property
    def summary(self) -> dict[str, Any]:
        unused = [{"line": line, "reason": reason} for line, reason in self.unused.items()]
        files = [reading.plain() for reading in self.files]
        return {"data": self.name, "rows": len(self), "unused_rows": unused, "files": files}

    @property
    def warnings(self) -> list[str]:
        lines: dict[str, list[str]] = {}
        for line, reason in self.unused.items():
            lines.setdefault(reason, []).append(str(line))
        said = [
            f"Not used, line{'s' * (len(some) > 1)} {', '.join(some[:12])}{', ...' * (len(some) > 12)}: {reason}."
            for reason, some in lines.items()
        ]
        said = said if len(said) <= 10 else [*said[:10], f"{len(self.unused)} rows in all are not used."]
        if self.speed_height is not None:
            said += fetch_warnings(self.speed_height, USUAL_HEIGHT, self.film)
        return said + [warning for reading in self.files for warning in reading.warnings]


def bundled_columns(regime: str) -> tuple[Columns, list[str]]:
    return read_measurements(DATA / f"lab_{regime}.csv")


def _bundled(name: str) -> Measurements:
    parts = [bundled_columns(regime) for regime in BUNDLED[name]]
    for regime, (columns, _) in zip(BUNDLED[name], parts, strict=True):
        if regime == "forced":
            surface = columns.values["surface_vapour_pressure"][MISPRINTED_ROW - 1]
            columns.values["water_temperature"][MISPRINTED_ROW - 1] = water.saturation_temperature(surface)
    values = {key: np.concatenate([columns.values[key] for columns, _ in parts]) for key in parts[0][0].values}
    film = completed_film(values)
    return Measurements(
        "the laboratory rows" if name == "all" else f"the {name}-flow laboratory rows",
        film,
        completed_flux(values, film),
        np.concatenate([sources for _, sources in parts]),
        np.concatenate([columns.lines for columns, _ in parts]),
        bundled=True,
    )


def rows_of(film: Film, chosen: NDArray[Any] | Sequence[int]) -> Film:
    return Film(*(getattr(film, part.name)[chosen] for part in fields(Film)))


def measurements(source: Source = "all", mapping: ColumnMap | None = None) -> Measurements:
    """The bundled rows "all", "natural" or "forced", or else a table of your own, completed from what it records."""
    is_ready = isinstance(source, Measurements) or (isinstance(source, str) and source in BUNDLED)
    if is_ready and mapping not in (None, ColumnMap()):
        raise InputError("Columns, a date order and a sheet are for a table of your own.")
    if isinstance(source, Measurements):
        return source
    if isinstance(source, str) and source in BUNDLED:
        return _bundled(source)
    columns, sources = read_measurements(source, mapping)
    path, values, lines = columns.table.path, columns.values, columns.lines
    if "air_speed" not in values:
        raise InputError(f"{path} has no column 'air_speed'. For still air, add one with zeros or blanks.")
    film = completed_film(values)
    flux = completed_flux(values, film)
    reasons = objections(values, film, flux)
    if len(reasons) == len(lines):
        remarks = " ".join([*columns.reading.warnings, *columns.notes])
        raise InputError(f"{path}: no row can be used. Line {lines[0]}: {reasons[0]}. {remarks}".strip())
    keep = np.setdiff1d(np.arange(len(lines)), list(reasons))
    notes = list(columns.notes)
    for name, meaning in (("air_speed", "still air"), ("pressure", "101,325 Pa")):
        if count := np.isnan(values[name][keep]).sum() if name in values else len(keep):
            notes.append(f"{count} of the rows have no {name.replace('_', ' ')}, which is taken as {meaning}.")
    heights = values["speed_height"][keep] if "speed_height" in values else None
    if heights is not None:
        blank = int(np.isnan(heights).sum())
        notes.append(
            "Each model gets the wind at its own height, by the profile over open water; a fit gets that at 0.3 m."
            + f" {blank} of the rows have no speed_height, and their speed is used as given." * bool(blank)
        )
    if "sherwood" in values and not {"flux", "rate"} & values.keys():
        notes.append(f"The flux is worked out from Sh. {SHERWOOD_NOTE}")
    return Measurements(
        path.name,
        rows_of(film, keep),
        flux[keep],
        np.array(sources)[keep],
        np.array(lines)[keep],
        {lines[row]: reason for row, reason in reasons.items()},
        notes,
        files=[columns.reading],
        speed_height=heights,
    )
