"""A year of the example hall: both routes against each other, and against EnergyPlus's own pool."""

import runpy

import pytest
from hosts import EXAMPLES, need_module

import evapfmu
from evapfmu.coupling.energyplus import add_basin, find_weather, run_energyplus

need_module("pyenergyplus")
FOLDER = EXAMPLES / "energyplus"
OWN = runpy.run_path(str(FOLDER / "own_pool.py"))
YEAR_HOURS, AREA = 8760, 312.5

# The plant is the only way out for moisture, so its air streams tell what the zone really received.
AUDIT = """
EnergyManagementSystem:Sensor, flow, Hall supply, System Node Mass Flow Rate;
EnergyManagementSystem:Sensor, entering, Hall supply, System Node Humidity Ratio;
EnergyManagementSystem:Sensor, leaving, Pool hall, Zone Air Humidity Ratio;
EnergyManagementSystem:GlobalVariable, removed;
EnergyManagementSystem:Program, audit, SET removed = flow * (leaving - entering);
EnergyManagementSystem:ProgramCallingManager, auditing, EndOfSystemTimestepBeforeHVACReporting, audit;
EnergyManagementSystem:OutputVariable, Moisture Removed, removed, Averaged, SystemTimestep, , kg/s;
Output:Variable, *, Moisture Removed, RunPeriod;
"""


def removed_kg(values):
    return values["Moisture Removed"] * YEAR_HOURS * 3600


@pytest.fixture(scope="module")
def own():
    values, _ = OWN["simulate"](OWN["own_pool_idf"]() + AUDIT, "chicago")
    return OWN["pool_totals"](values) | {"removed_kg": removed_kg(values)}


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    def year(route):
        folder = tmp_path_factory.mktemp(route)
        (folder / "hall.idf").write_text((FOLDER / "pool_hall.idf").read_text() + AUDIT)
        added = add_basin(folder / "hall.idf", "Pool hall", scenario=FOLDER / "pool_hall.toml", route=route)
        summary = run_energyplus(added.idf, "chicago", folder).summary
        return summary | {"removed_kg": removed_kg(OWN["run_period_values"](folder))}

    return {route: year(route) for route in ("fmu", "api")}


def test_a_year_agrees_with_the_own_pool_and_between_routes_and_conserves_what_it_passes(years, own):
    for ours in years.values():
        assert (ours["duration_h"], ours["warnings"]) == (YEAR_HOURS, [])
        assert ours["evaporation_kg"] == pytest.approx(own["evaporation_kg"], rel=0.02)
        assert ours["pool_heat_kWh"] == pytest.approx(own["pool_heat_kWh"], rel=0.05)
        assert ours["removed_kg"] == pytest.approx(ours["evaporation_kg"], rel=0.005)
        lost = sum(ours[f"{flow}_heat_kWh"] for flow in ("vapour", "convection", "radiation"))
        assert sum(ours[f"zone_{gain}_kWh"] for gain in ("latent", "sensible", "radiant")) == pytest.approx(lost)
    for name in ("evaporation_kg", "pool_heat_kWh"):
        assert years["fmu"][name] == pytest.approx(years["api"][name], rel=0.01)


def test_the_difference_in_heating_is_convection(years, own):
    difference = own["air_temperature_C"] - own["water_temperature_C"]
    own_gain = 0.22 * difference ** (4 / 3) * AREA * YEAR_HOURS / 1e3  # the coefficient in EnergyPlus's source
    make_up = own["evaporation_kg"] * 4180 * (own["water_temperature_C"] - 10) / 3.6e6
    radiation = own["long_wave_gain_kWh"] + own["sun_and_lamps_kWh"]
    assert own["latent_heat_kWh"] + make_up - radiation - own_gain == pytest.approx(own["pool_heat_kWh"], rel=0.001)
    ours = years["api"]
    assert ours["pool_heat_kWh"] - ours["convection_heat_kWh"] == pytest.approx(
        own["pool_heat_kWh"] + own_gain, rel=0.005
    )


def test_the_own_pool_gives_its_zone_only_a_part_of_its_evaporation(own):
    """It passes on the latent heat, which the zone divides by the vapour's whole enthalpy."""
    enthalpy = 2500940 + 1858.95 * 30
    assert own["removed_kg"] / own["evaporation_kg"] == pytest.approx((enthalpy - 4180 * 30) / enthalpy, abs=0.003)


def test_our_own_hall_evaporates_as_much_where_outdoor_air_can_hold_the_humidity():
    ours = evapfmu.run(FOLDER / "pool_hall.toml", find_weather("buckley"), spread=False).summary
    assert ours["evaporation_kg"] == pytest.approx(OWN["run_own_pool"]("buckley")["evaporation_kg"], rel=0.02)
