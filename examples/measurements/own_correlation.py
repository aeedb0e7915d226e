"""Add a correlation with one function, and see how it ranks on the still-air laboratory rows."""

import evapfmu


@evapfmu.correlation(source="An example", gives="sherwood", air_speed=(0.0, 0.12), rayleigh=(1e4, 1e7))
def heated_plate(film: evapfmu.Film):
    """The textbook law for laminar flow above a warm plate, on area over perimeter, which is a quarter of the side."""
    return 4 * 0.54 * (film.rayleigh / 4**3) ** 0.25


for name, result in evapfmu.score("natural", ["heated_plate", "auto", "boelter_1946_flux", "shah"]).models.items():
    print(f"{name:20} RE {result.overall.re_percent:5.1f} %")
