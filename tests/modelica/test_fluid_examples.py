"""A year of each example of EvapFMUFluid: its balances, and its basin against Python's in the same air.

These need the libraries that the examples use, on the MODELICAPATH.
"""

import re

import numpy as np
import openmodelica
import pytest
from hosts import slow
from modelica.comparing import run_fmu

from evapfmu.physics.constants import DAY, HOUR

pytestmark = slow

STEP = 600
EXAMPLES = {
    "Hall": ((), {"treatment.heat_recovery": 0.6}),
    "BuildingsHall": (("Buildings",), {"pump.flow": 0}),
    "AixLibHall": (
        ("AixLib",),
        {
            "water.area": 400,
            "water.depth": 1.2,
            "heater.power": 900 * 400,
            "water.temperature": 30,
            "pump.flow": 480 / (1.5 * HOUR),
            "attractions.slide.kind": "slide",
            "attractions.left.kind": "fountain",
            "attractions.right.kind": "fountain",
        },
    ),
}
"""The libraries that each needs beside the standard one, and its basin in Python's keys."""
RECORDER = """model Case
  extends EvapFMUFluid.Examples.{example};
  output Real air_temperature = {air}.T, mass_fraction = {air}.Xi[1], pressure = {air}.p;
  output Real radiant_offset = radiation.port_b.T - air_temperature, solar_irradiance = {sun};
  output Real air_speed = use.airSpeed, bathers = use.bathers, covered = use.covered;
  output Real evaporated_mass = vapour.exchanged, pool_heat = poolHeat;
  output Real vapour_error = vapour.error, energy_error = energy.error;
end Case;"""
ROOMS = {
    "Hall": {"air": "room.medium", "sun": "0"},
    "BuildingsHall": {"air": "room.air.vol", "sun": "max(sun.y, 0)"},
    "AixLibHall": {"air": "zone.ROM.volMoiAir", "sun": "0"},
}
INPUTS = [
    "air_temperature",
    "mass_fraction",
    "pressure",
    "radiant_offset",
    "solar_irradiance",
    "air_speed",
    "bathers",
    "covered",
]
RESULTS = "evaporated_mass", "pool_heat", "vapour_error", "energy_error"


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_year_closes_its_balances_and_agrees_with_python(tmp_path, example):
    libraries, overrides = EXAMPLES[example]
    loads = [openmodelica.need_library(name) for name in ("Modelica", *libraries)]
    source = RECORDER.format(example=example, **ROOMS[example])
    settings = {"stop": 365 * DAY, "step": STEP, "tolerance": 1e-6, "keep": [*INPUTS, *RESULTS]}
    run = openmodelica.build(tmp_path, source, *loads, *openmodelica.LOAD_BOTH, **settings).run()
    rows = run.rows.drop_duplicates("time")
    assert rows["time"].iloc[-1] == 365 * DAY, run.log
    time, columns = np.array(rows["time"]), {name: np.array(rows[name]) for name in INPUTS}

    def inputs(now):
        return {name: np.interp(now, time, column) for name, column in columns.items()}

    months = np.append(np.arange(1, 12) * 30, 365) * DAY
    python = run_fmu(tmp_path, "basin", months, inputs, overrides, step=100, humidity="mass_fraction")
    errors = {name: abs(np.interp(months, time, rows[name])).max() for name in ("vapour_error", "energy_error")}
    ours = {name: np.interp(months, time, rows[name]) for name in ("evaporated_mass", "pool_heat")}
    print(f"\n{example}: largest", *(f"{name} {error:.1e}" for name, error in errors.items()))
    print(*(f"  warning: {text}\n" for text in sorted(set(re.findall(r'--> "(.*)"', run.log)))), sep="", end="")
    for name, total in ours.items():
        by_month = np.diff(total, prepend=0) / np.diff(python[name], prepend=0) - 1
        print(
            f"  {name} {total[-1]:.5g}: {total[-1] / python[name][-1] - 1:+.1e}, worst month {abs(by_month).max():.1e}"
        )
        assert abs(by_month).max() < 5e-3, name
    assert max(errors.values()) < 1e-3
