"""All the measurements that `auto` is held against, from pans to the sea. docs/validation.md names the sources."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from evapfmu import Film
from evapfmu.correlations import CATALOGUE, Correlation, band
from evapfmu.correlations.heights import for_wind_at, own_height
from evapfmu.measurements.rows import measurements, rows_of
from evapfmu.physics import Value, water
from evapfmu.physics.constants import HOUR, STANDARD_PRESSURE, ZERO_CELSIUS
from evapfmu.physics.wind import USUAL_HEIGHT, speed_at
from evapfmu.systems.pool.basin_keys import Bathers, Gutter
from evapfmu.systems.pool.equations.bathers import in_use

AUTO = CATALOGUE["auto"]
STIRRING = Bathers().stirring
PAN, QUIET, IN_USE, OUTDOORS, LAKE, BUDGET = KINDS = (
    "Laboratory pans",
    "Quiet halls",
    "Halls in use",
    "Outdoor pools",
    "Large waters, eddy covariance",
    "Large waters, published formulas",
)


@dataclass(frozen=True)
class Evidence:
    """One source's measurements, as fluxes in kg/(m² s)."""

    source: str
    kind: str
    film: Film
    flux: np.ndarray
    fitted: bool = False
    """Whether a constant of the model was fitted to it."""
    bather_density: float = 0.0

    @property
    def area(self) -> float:
        return float(np.median(self.film.area))

    def terms(self, stirring: float = STIRRING) -> tuple[Value, Value]:
        """Our flux from the quiet surface, and what use adds to it in a basin with the default keys."""
        quiet, area = AUTO.transfer(self.film), self.area
        gutter = Gutter.fields["area"].default({"water.area": area})
        added = in_use(AUTO, self.film, quiet, self.bather_density * area, Bathers(stirring=stirring), gutter)
        return quiet.flux, (added.stirring + added.skin + added.gutter + added.deck) / area

    def ratio(self, stirring: float = STIRRING) -> float:
        """Predicted over measured: of the totals, or for the pans' wide spans the geometric mean."""
        predicted = sum(self.terms(stirring))
        if self.kind == PAN:
            return np.exp(np.mean(np.log(predicted / self.flux)))
        return np.sum(predicted) / np.sum(self.flux)

    def band(self) -> tuple[float, ...]:
        """The ends of the 90 % band for the total, over the measured total."""
        quiet, added = self.terms()
        ends = zip(AUTO.band(self.film, AUTO.transfer(self.film).mass_coefficient), band.USE, strict=True)
        return tuple(np.sum(of_quiet * quiet + of_use * added) / np.sum(self.flux) for of_quiet, of_use in ends)


def state(
    water_celsius: float,
    air_celsius: float,
    humidity: float,
    speed: Value,
    area: float,
    pressure: float = STANDARD_PRESSURE,
) -> Film:
    air = air_celsius + ZERO_CELSIUS
    vapour = humidity * water.saturation_pressure(air)
    return Film(water_celsius + ZERO_CELSIUS, air, vapour, np.atleast_1d(speed), pressure, float(area))


def pans() -> list[Evidence]:
    rows = measurements("all")
    return [Evidence(name, PAN, rows_of(rows.film, own), rows.flux[own], True) for name, own in rows.by_source.items()]


HALL = (28, 30, 0.55, 0.1, 312.5)
FORT_COLLINS = (28.3, 24.75, 0.62, 0.03, 404, 84e3)
NORWAY = "Two halls in Norway 2022"
# The source, its state, and its share of ASHRAE's equation at factor 1 by the bathers on a m².
HALLS = (
    ("Biasin and Krumme 1974", (*HALL[:4], 64), {0: 0.27}),
    ("Hens 2009", HALL, {0: 0.29, 0.08: 0.48, 0.19: 0.74}),
    ("Shah 2013", HALL, {0: 0.38, 0.08: 0.80, 0.19: 1.02}),
    ("Smith et al. 1993, 1998", HALL, {0: 0.74, 0.08: 0.96, 0.19: 1.26}),
    ("The same in their own, cooler air", FORT_COLLINS, {0: 0.74, 0.19: 1.26}),
    (f"{NORWAY}, lower", HALL, {0: 0.50, 0.08: 0.70}),
    (f"{NORWAY}, higher", HALL, {0: 0.57, 0.08: 0.80}),
)
FITTED_HALLS = ("Hens 2009", "Shah 2013", "Smith et al. 1993, 1998")


def halls() -> list[Evidence]:
    sets = []
    for source, conditions, shares in HALLS:
        film = state(*conditions)
        for density, share in shares.items():
            kind, flux = IN_USE if density else QUIET, share * CATALOGUE["ashrae"].flux(film)
            sets.append(Evidence(source, kind, film, flux, bool(density) and source in FITTED_HALLS, density))
    return sets


# The formula that a site's measurers fitted, and a state in its range: °C, °C, humidity, its own winds, m².
OUTDOOR_POOLS = {
    "smith_1994": (29, 21, 0.46, [0.1, 1.65, 3.2], 383),
    "hahne_kubler_1994": (25, 21, 0.6, [0.55, 1.5, 2.45], 1700),
    "molineaux_1994": (22.5, 17, 0.6, [0.25, 0.35, 0.45], 2000),
}
LAKE_FORMULAS = (
    ("harbeck_1962", (20, 18, 0.6, [2, 4, 6], 4046)),
    ("adams_1990", (45, 20, 0.6, [1, 2.5, 4], 4e4)),
    ("ficke_1972", (20, 18, 0.6, [2, 4, 6], 1.87e5)),
    ("adams_1990", (35, 20, 0.6, [2, 3.5, 5], 1e6)),
    ("turner_1966", (20, 18, 0.6, [2, 4, 6], 1.94e6)),
    ("mcmillan_1971", (19, 9, 0.75, [2, 4, 6], 5e6)),
    ("brady_1969", (30, 20, 0.6, [2, 4, 6], 5e6)),
    ("marciano_harbeck_1954", (20, 18, 0.6, [3, 6, 9], 1e7)),
    ("webb_1960", (20, 18, 0.6, [2, 4, 6], 1.45e8)),
    ("harbeck_1958", (20, 22, 0.3, [2, 4, 6], 6.4e8)),
)


def by_formula(name: str, conditions: tuple[Value, ...], kind: str, fitted: bool = False) -> Evidence:
    model, (*temperatures_and_humidity, winds, area) = CATALOGUE[name], conditions
    near_the_water = speed_at(USUAL_HEIGHT, np.array(winds), own_height(model))
    film = state(*temperatures_and_humidity, near_the_water, area)
    return Evidence(f"`{name}`", kind, film, model.flux(state(*conditions)), fitted)


def outdoor_pools() -> list[Evidence]:
    return [by_formula(name, each, OUTDOORS, name != "smith_1994") for name, each in OUTDOOR_POOLS.items()]


def lake_formulas() -> list[Evidence]:
    return [by_formula(name, each, BUDGET) for name, each in LAKE_FORMULAS]


UNFITTED_LAKE = "Romaine-2 reservoir"


def large_waters() -> list[Evidence]:
    """From the means of five classes of wind at each site, which give its total within 1 %."""
    rows = measurements(Path(__file__).with_name("large_waters.csv"))
    return [
        Evidence(name, LAKE, rows_of(rows.film, own), rows.flux[own], name != UNFITTED_LAKE)
        for name, own in rows.by_source.items()
    ]


def everything() -> list[Evidence]:
    return [*pans(), *halls(), *outdoor_pools(), *large_waters(), *lake_formulas()]


@dataclass(frozen=True)
class Record:
    """A site's own rows, with the wind at the height where it was measured."""

    table: pd.DataFrame

    @classmethod
    def read(cls, path: str | Path) -> "Record":
        return cls(pd.read_csv(path, parse_dates=["time"]))

    @property
    def flux(self) -> np.ndarray:
        return self.table["evaporation_kg_m2_h"].to_numpy() / HOUR

    def taken_by(self, name: str) -> tuple[Correlation, Film]:
        """The model and its film. Salt lowers the surface's vapour pressure, which is the same as damper air."""
        column = {title: values.to_numpy() for title, values in self.table.items()}
        below, above = (column[f"{side}_temperature_C"] + ZERO_CELSIUS for side in ("water", "air"))
        vapour = column["relative_humidity_percent"] / 100 * water.saturation_pressure(above)
        vapour = vapour + (1 - column.get("water_activity", 1.0)) * water.saturation_pressure(below)
        model, speed = for_wind_at(column["wind_height_m"], CATALOGUE[name], column["wind_m_s"])
        if "air_height" in model.options:
            model = model.with_options(air_height=column.get("air_height_m", 0.0))
        return model, Film(below, above, vapour, speed, column["pressure_Pa"], column["area_m2"].astype(float))

    def daily(self, values: np.ndarray) -> np.ndarray:
        return pd.Series(values).groupby(self.table["time"].dt.date).mean().to_numpy()
