"""The bundled rows as the thesis evaluated them, so that its printed scores can be worked out again."""

import csv
from dataclasses import replace

import numpy as np

from evapfmu.correlations import Film
from evapfmu.inputs.measurements import Array
from evapfmu.measurements.completion import completed_film
from evapfmu.measurements.rows import DATA, Measurements, bundled_columns, measurements
from evapfmu.physics import water
from evapfmu.physics.constants import ZERO_CELSIUS

# Polynomials in °C for dry and for saturated air, from the thesis's Tables 11.12 and 11.13. They ignore pressure.
DENSITY = ((1.2931, -4.6688e-3, 1.6165e-5, -0.2703e-7), (1.2934, -5.5384e-3, 3.8602e-5, -5.2536e-7))
VISCOSITY = (
    (1.7226e-5, 4.9467e-8, -0.4241e-10, 0.0601e-12, -0.0058e-14),
    (1.7157e-5, 4.7224e-8, -3.6630e-10, 1.8732e-12, -8.0502e-14),
)
SUPERSEDED = ("sharpley_boelter_1938_flux", "sharpley_boelter_1938_sh")
"""The thesis gives these no points, since their authors replaced them."""


def _property(table: tuple[tuple[float, ...], ...], temperature: Array, humidity: Array | float) -> Array:
    """The rows of the tables for other humidities lie almost on the line between these two."""
    dry, saturated = (water.polynomial(row, temperature - ZERO_CELSIUS) for row in table)
    return dry + humidity * (saturated - dry)


def printed_rows(regime: str) -> Measurements:
    """With the printed vapour pressures, Sh, Ra, Re and Ri, the thesis's air properties, and its misprints."""
    columns, _ = bundled_columns(regime)
    table, values = columns.table, columns.values
    state = completed_film(values)
    film = Film(state.water_temperature, *state.in_bulk[:2], state.air_speed, state.pressure, state.area)
    sides = ((film.water_temperature, 1.0), (film.air_temperature, values["relative_humidity"]))
    densities = [_property(DENSITY, *side) for side in sides]
    viscosity = np.mean([_property(VISCOSITY, *side) for side in sides], axis=0) / np.mean(densities, axis=0)
    schmidt = viscosity / film.diffusivity

    def column(name: str) -> Array:
        return table.numbers(table.need(name))

    if regime == "natural":
        groups = {"grashof": column("Ra") / schmidt}
    else:
        groups = {"grashof": column("Ri") * column("Re") ** 2, "reynolds": column("Re")}
    # A film works out each property once and keeps it, so these stand in for its own.
    vars(film).update(
        groups,
        surface_vapour_pressure=values["surface_vapour_pressure"],
        relative_humidity=values["relative_humidity"],
        surface_density=densities[0],
        air_density=densities[1],
        kinematic_viscosity=viscosity,
    )
    flux = values["sherwood"] * film.diffusivity * film.concentration_difference / film.length
    return replace(measurements(regime), film=film, flux=flux)


def printed_scores(regime: str) -> dict[str, dict[str, float]]:
    """MAE, RE, RMSE and R² of the thesis's Table 5.6 or 5.12, by model."""
    with (DATA / "printed_scores.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["rows"] == regime]
    return {row["model"]: {key: float(row[key]) for key in ("mae", "re_percent", "rmse", "r2")} for row in rows}
