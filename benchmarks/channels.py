"""The marching solver on a cooling canal under a daily swing of the air: its heaviest case, F-TL-TL."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np
from march_by_scipy import P, slopes
from scipy.integrate import solve_ivp
from timing import Row, at_most, faster, growth, seconds

from evapfmu import Air, Profile, Water, march
from evapfmu.physics import air, water
from evapfmu.systems.channel.solver import March

LENGTH, WIDTH, DEPTH, FLOW, INLET, SPEED, HEIGHT, DURATION = 2000.0, 10.0, 1.0, 1000.0, 305.0, 4.0, 30.0, 2 * 86400.0
HOURS = 3600.0 * np.arange(49)
OUTSIDE = 293 + 5 * np.sin(2 * np.pi * HOURS / 86400)


def canal(segments: int, height: float | None = HEIGHT, **numerics: float) -> March:
    above = Air(temperature=Profile(OUTSIDE, time=HOURS), speed=SPEED, height=height)
    below = Water(temperature=INLET, depth=DEPTH, flow=FLOW)
    return march(
        LENGTH,
        WIDTH,
        above,
        below,
        duration=DURATION,
        segments=segments,
        output_step=3600,
        profiles=1,
        estimate_error=False,
        **numerics,
    )


def scaling() -> Iterator[Row]:
    small, large = (partial(canal, count, time_step=600) for count in (1000, 10000))
    rate = 1000 * small().record.steps / seconds(small)
    yield Row("Segment-steps a second", f"{rate:,.0f}", "at least 500,000", rate >= 5e5)
    yield at_most("10,000 segments against 1,000", growth(small, large, 10, repeats=3), 12, "times")
    peaks = []
    for step in (600, 60):
        tracemalloc.start()
        canal(1000, time_step=step)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    yield Row(
        "Memory at ten times the steps",
        f"{peaks[1]:.2f} MB against {peaks[0]:.2f} MB",
        "flat",
        peaks[1] < 1.1 * peaks[0],
    )


def by_scipy(segments: int, height: float | None, tolerance: float) -> float:
    """The evaporated mass by the method of lines, with the same limiter. Solved air is swept by the midpoint rule."""
    area = LENGTH * WIDTH / segments
    mass = area * DEPTH * water.density(INLET)

    def rates(time: float, y: np.ndarray) -> np.ndarray:
        below, above = y[:-1], np.interp(time, HOURS, OUTSIDE)
        vapour = 0.5 * water.saturation_pressure(above)
        state = np.array([above, air.humidity_ratio(vapour, P)])
        flux, _, cooling = slopes(*state, below, SPEED, LENGTH * WIDTH)
        if height:
            share = area / (WIDTH * height * SPEED * air.dry_density(above, vapour, P))
            rise = share * np.array(slopes(*state, below[0], SPEED, LENGTH * WIDTH)[1::-1])
            for index, temperature in enumerate(below):
                flux[index], warming, cooling[index] = slopes(*(state + rise / 2), temperature, SPEED, LENGTH * WIDTH)
                rise = share * np.array([warming, flux[index]])
                state = state + rise
        behind, ahead = np.diff(below, prepend=2 * INLET - below[0]) / 2, np.diff(below, append=below[-1]) / 2
        faces = np.append(
            INLET, below + np.maximum(behind * ahead, 0) * (behind + ahead) / (behind**2 + ahead**2 + 1e-12)
        )
        flows = FLOW - np.append(0, np.cumsum(flux * area))
        carried = flows[:-1] * (faces[:-1] - below) - flows[1:] * (faces[1:] - below)
        return np.append((carried + area * cooling) / mass, area * flux.sum())

    return float(solve_ivp(rates, (0, DURATION), [*[INLET] * segments, 0], rtol=tolerance, atol=tolerance).y[-1, -1])


def _against_scipy(work: str, height: float | None, wanted: float | None) -> Row:
    """Each side gets the loosest tolerance that brings it within 1e-4 of its own tight run."""
    sides = (lambda t: canal(40, height, tolerance=t).evaporated_mass, lambda t: by_scipy(40, height, t))
    times, tight = [], []
    for side, tolerances, repeats in zip(sides, (range(1, 8), range(3, 9)), (5, 2), strict=True):
        tight.append(side(10.0 ** -tolerances[-1]))
        loosest = next(10.0**-digits for digits in tolerances if abs(side(10.0**-digits) / tight[-1] - 1) < 1e-4)
        times.append(seconds(partial(side, loosest), repeats))
    return faster(work, *times, wanted, f", {abs(tight[0] / tight[1] - 1):.0e} apart")


def scipy() -> Iterator[Row]:
    yield _against_scipy("The canal, against SciPy", HEIGHT, 30)
    yield _against_scipy("The same with given air, which NumPy can vectorise", None, None)
