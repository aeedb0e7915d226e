"""Co-simulation, with our own FMUs edited to stand in for other people's."""

import json
import re
import zipfile
from contextlib import nullcontext

import pytest
from cosim_mocks.members import Mock
from fmpy.ssp.ssd import read_ssd
from hosts import EXAMPLES, need_module

import evapfmu
from evapfmu import InputError, SolverError

EXAMPLE = EXAMPLES / "cosim_basin_and_hall.toml"
SURFACE = """
duration = "2 h"
connections = ["weather.outdoor_temperature -> a.air_temperature"]
[fmus.a]
file = "a.fmu"
values = {water_temperature = "28 degC", relative_humidity = 0.5, air_speed = 1, pressure = "1 bar", area = 10}
"""


def edited(folder, component, edit=lambda xml: xml, name="a.fmu", fmi=2):
    original = evapfmu.export(component, folder / "original.fmu", fmi=fmi)
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(folder / name, "w") as target:
        for member in source.namelist():
            content = source.read(member)
            target.writestr(member, edit(content.decode()) if member == "modelDescription.xml" else content)


def write(folder, text):
    (folder / "system.toml").write_text(text)
    return folder / "system.toml"


def test_the_split_basin_and_hall_give_the_single_models_year():
    split, whole = evapfmu.cosimulate(EXAMPLE), evapfmu.run(spread=False).record
    for name in ("basin.evaporated_mass", "basin.pool_heat", "basin.fresh_water", "hall.air_heat"):
        assert split.series[name][-1] == pytest.approx(whole.final(name.partition(".")[2]), rel=1e-3)
    assert split.summary["rounds_per_step"] > 1
    assert split.summary["warnings"] == ["hall: The humidity is above its limit."]  # in summer, as in the single model


@pytest.mark.parametrize("fmi", [1, 2, 3])
def test_a_users_fmu_under_weather(tmp_path, logged_weather, fmi):
    edited(tmp_path, "surface", fmi=fmi)
    result = evapfmu.cosimulate(write(tmp_path, SURFACE), logged_weather(temperature=12.0))
    assert result.series["a.evaporation_rate"] == pytest.approx(
        evapfmu.evaporation(301.15, 285.15, 0.5, 1, 10, 1e5).rate
    )


def test_units_are_converted_from_the_fmus_own_definitions(tmp_path):
    def per_hour(xml):  # the same numbers, now declared as km/h
        xml = xml.replace(
            "<UnitDefinitions>", '<UnitDefinitions><Unit name="km/h"><BaseUnit m="1" s="-1" factor="0.25"/></Unit>'
        )
        return xml.replace('unit="m/s"', 'unit="km/h"')

    edited(tmp_path, "surface", per_hour)
    text = SURFACE.replace("air_speed = 1, ", "").replace(
        '"]', '", "weather.wind_speed -> a.air_speed"]\nrecord = ["a.air_speed"]'
    )
    result = evapfmu.cosimulate(write(tmp_path, text))
    assert result.series["a.air_speed"][0] == pytest.approx(6.2 / 0.25) and "converted" in result.summary["notes"][0]


def test_without_rollback_it_steps_once_and_says_so(tmp_path):
    edited(tmp_path, "hall", lambda xml: xml.replace('canGetAndSetFMUstate="true"', ""))
    text = EXAMPLE.read_text().replace('component = "hall"', 'file = "a.fmu"').replace("365 d", "2 d")
    summary = evapfmu.cosimulate(write(tmp_path, text)).summary
    assert summary["rounds_per_step"] == 1 and "hall cannot roll back" in summary["notes"][0]
    assert summary["coupling_error_percent"] < 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("air_speed = 1, ", "", "a.air_speed is not connected"),
        ("a.air_temperature", "a.air_temperatur", "Did you mean 'air_temperature'"),
        ("outdoor_temperature", "wind_speed", "m/s, which cannot be converted to K"),
        ("a.air_temperature", "a.evaporation_rate", "not an input"),
        ("a.air_temperature", "a.pressure", "already has a source or a value"),
        ('"28 degC"', "28", "at least 263.15 K"),
        ("a.fmu", "system.toml", "not an FMU"),
        (' pressure = "1 bar",', "", 'It could take "weather.pressure -> a.pressure"'),
        ("duration", "duraton", "Did you mean 'duration'"),
    ],
)
def test_mistakes_in_the_wiring_are_refused(tmp_path, old, new, message):
    edited(tmp_path, "surface")
    with pytest.raises(InputError, match=message):
        evapfmu.cosimulate(write(tmp_path, SURFACE.replace(old, new)))


def test_a_failing_fmu_gives_its_log_and_the_steps_so_far(tmp_path, cli):
    edited(tmp_path, "surface", lambda xml: xml.replace('unit="m/s" ', ""))
    text = (
        SURFACE.replace("air_speed = 1, ", "")
        .replace('"]', '", "weather.sun_roof -> a.air_speed"]')
        .replace("2 h", "9 d")
    )
    assert re.search("a failed in the step.*air_speed is", cli("cosim", write(tmp_path, text), code=1).stderr)
    assert json.loads((tmp_path / "results/summary.json").read_text())["steps"] > 30


def test_a_temperature_difference_is_not_shifted_and_a_small_heater_is_reported(tmp_path):
    air = "air_temperature = 300, relative_humidity = 0.5, air_speed = 0.1, pressure = 1e5, solar_irradiance = 0"
    use = 'bathers = 0, covered = 0, in_season = 1, radiant_offset = "-9 degF", heater_power = "1 kW"'
    text = 'duration = "9 d"\nstep = "1 d"\nrecord = ["a.radiant_offset"]\n[fmus.a]\ncomponent = "basin"\n'
    result = evapfmu.cosimulate(write(tmp_path, f"{text}values = {{{air}, {use}}}"))
    assert result.series["a.radiant_offset"][-1] == pytest.approx(-5)
    assert result.summary["warnings"] == ["a: Main basin: The water is too cold: the heater is at its limit."]


@pytest.mark.parametrize("fmi", [1, 2, 3])
def test_the_fuel_pool_ends_the_run_when_it_uncovers(tmp_path, fmi):
    edited(tmp_path, "spent-fuel-pool", fmi=fmi)
    values = "air_temperature = 300, relative_humidity = 0.5, air_speed = 0.1, pressure = 1e5, "
    values += "sun = 0, decay_heat_power = 2e7"
    text = f'duration = "30 d"\nstep = "1 h"\n[fmus.pool]\nfile = "a.fmu"\nvalues = {{{values}}}'
    result = evapfmu.cosimulate(write(tmp_path, text))
    assert "pool ended the run" in result.summary["warnings"][0]
    assert result.series["pool.water_level"][-1] == pytest.approx(4.3)
    assert result.time[-1] == pytest.approx(result.series["pool.time_to_uncover"][-1], rel=1e-9)


def test_the_ssp_archive_is_valid(tmp_path):
    system = write(tmp_path, EXAMPLE.read_text().replace("365 d", "1 d"))
    archive = evapfmu.export_ssp(system, tmp_path / "a.ssp")
    assert len(read_ssd(archive, validate=True).system.connections) == 16


def test_libcosim_runs_an_ssp_archive_with_its_values_and_connections(tmp_path):
    need_module("libcosimpy")
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver

    air = "air_temperature = 290, relative_humidity = 0.5, air_speed = 1, pressure = 1e5"
    idle = "radiant_offset = 0, solar_irradiance = 0, bathers = 0, covered = 0, in_season = 1"
    text = 'duration = "1 h"\nconnections = ["b.water_temperature -> a.water_temperature"]\n'
    text += f'[fmus.a]\ncomponent = "surface"\nvalues = {{{air}, area = 10}}\n'
    text += f'[fmus.b]\ncomponent = "basin"\nvalues = {{{air}, {idle}, water_set_point = 305, heater_power = 1e7}}'
    execution = CosimExecution.from_ssp_file(
        str(evapfmu.export_ssp(write(tmp_path, text), tmp_path / "a.ssp")), 600 * 10**9
    )
    execution.add_observer(observer := CosimObserver.create_last_value())
    execution.step(3)
    surface = execution.slave_index_from_instance_name("a")
    (rate,) = (
        variable.reference for variable in execution.slave_variables(surface) if variable.name == b"evaporation_rate"
    )
    assert observer.last_real_values(surface, [rate]) == pytest.approx(
        [evapfmu.evaporation(305, 290, 0.5, 1, 10, 1e5).rate]
    )


RATE, SENSIBLE, ENTHALPY = "basin.evaporation_rate", "basin.convective_heat_flow", "basin.vapour_enthalpy_flow"
LATENT, AS_HEAT = "basin.latent_heat_flow", f"2569.8 kJ/kg * {RATE}"


@pytest.mark.parametrize(
    ("gains", "unit", "message"),
    [
        ([], "W", "gives its vapour to no member"),
        ([RATE], None, None),
        ([RATE, SENSIBLE, "basin.radiative_heat_flow"], None, "a second time"),
        ([ENTHALPY, LATENT], "W", "counts twice"),
        ([ENTHALPY, SENSIBLE], "W", "radiative_heat_flow reaches no member"),
        *(
            ([first, second, "basin.radiative_heat_flow"], "kW", message)
            for first, second, message in (
                (LATENT, SENSIBLE, None),
                (AS_HEAT, f"{SENSIBLE} + {ENTHALPY} - {AS_HEAT}", None),
                (AS_HEAT, f"{SENSIBLE} + {ENTHALPY}", "2.0 times"),
                (LATENT, f"{SENSIBLE} + {LATENT}", "2.0 times"),
                (f"-{ENTHALPY}", SENSIBLE, "-1.0 times"),
            )
        ),
        *(
            ([f"{flow} / {area} m2" for flow in (LATENT, SENSIBLE, "basin.radiative_heat_flow")], "W/m2", message)
            for area, message in ((640, None), (312.5, "divided by 312.5 m², but room has a floor area (AFlo) of 640"))
        ),
    ],
)
def test_wiring_that_loses_the_vapour_or_miscounts_its_heat_is_a_warning(tmp_path, gains, unit, message):
    inputs = {
        f"q{at}": {"reference": at, "causality": "input", "start": 0, **({"unit": unit} if unit else {})}
        for at in (4, 5, 0)[: len(gains)]
    }
    area = {"zone.AFlo": {"reference": 2, "causality": "parameter", "variability": "fixed", "start": 640}}
    Mock(variables=inputs | area).write(tmp_path / "room.fmu")
    lines = [f"{source} -> room.{name}" for source, name in zip(gains, inputs, strict=True)]
    air = "air_temperature = 303, air_speed = 0.1, pressure = 1e5, radiant_offset = 0, solar_irradiance = 0"
    text = f"""
        duration = "1 h"
        connections = {json.dumps(["room.y -> basin.relative_humidity", *lines])}
        [fmus.basin]
        component = "basin"
        values = {{{air}, bathers = 0, covered = 0, in_season = 1}}
        [fmus.room]
        file = "room.fmu"
        values = {{gain = 0, bias = 0.5{", u = 0" * (len(gains) < 3)}}}
    """
    warnings = evapfmu.cosimulate(write(tmp_path, text), backend="fmpy").summary["warnings"]
    assert [message in line for line in warnings] == [True] * bool(message)


@pytest.mark.parametrize(("sun", "is_taken"), [(-2.6e-6, True), (-1, False)])
def test_another_solvers_noise_below_a_limit_does_not_stop_our_basin(tmp_path, sun, is_taken):
    Mock().write(tmp_path / "sun.fmu")
    text = EXAMPLE.read_text().replace("365 d", "1 h").replace("hall.solar_irradiance ->", "sun.y ->")
    system = write(tmp_path, f'{text}[fmus.sun]\nfile = "sun.fmu"\nvalues = {{u = 0, bias = {sun}}}')
    with nullcontext() if is_taken else pytest.raises(SolverError, match="solar_irradiance"):
        assert evapfmu.cosimulate(system).summary["warnings"] == []


def test_each_members_warnings_carry_its_own_name(tmp_path):
    text = (
        EXAMPLE.read_text()
        .replace("365 d", "1 h")
        .replace("hall.air_speed -> basin.air_speed", "weather.wind_speed -> basin.air_speed")
    )
    warnings = evapfmu.cosimulate(write(tmp_path, text)).summary["warnings"]
    assert {line.partition(":")[0] for line in warnings if "Outside the range" in line} == {"basin"}


def test_an_outdoor_pool_takes_the_values_of_the_systems_scenario(tmp_path):
    (tmp_path / "lido.toml").write_text('kind = "outdoor-pool"\nwater.temperature = 21')
    ports = (
        "outdoor_temperature",
        "outdoor_relative_humidity",
        "pressure",
        "wind_speed",
        "sky_temperature",
        "sun_roof",
        "rain",
    )
    connections = json.dumps([f"weather.{name} -> pool.{name}" for name in ports])
    member = 'component = "outdoor-pool"\nvalues = {bathers = 0, covered = 0, in_season = 1}'
    text = f'duration = "1 h"\nscenario = "lido.toml"\nconnections = {connections}\n[fmus.pool]\n{member}'
    assert evapfmu.cosimulate(write(tmp_path, text)).series["pool.water_temperature"][0] == pytest.approx(294.15)


def test_the_inputs_of_optional_plant_come_from_the_schedule_in_their_units(tmp_path):
    plant = {"collector.area": 150, "mains.seasonal": True, "water.night_set_back": 0.3, "pump.night_share": 0.6}
    keys = "".join(f"{key} = {json.dumps(value)}\n" for key, value in (plant | {"spectators.count": 40}).items())
    (tmp_path / "hall.toml").write_text(f'kind = "pool-hall"\nduration = "20 d"\n{keys}')
    ports = ["collector_sun", "mains_temperature", "water_set_point_shift", "pump_share"]
    more = [f"schedule.{port} -> basin.{port}" for port in ports]
    more += ["schedule.spectators -> hall.spectators", "weather.outdoor_temperature -> basin.outdoor_temperature"]
    text = EXAMPLE.read_text().replace('duration = "365 d"', 'duration = "20 d"\nscenario = "hall.toml"')
    text = text.replace("connections = [", f"connections = [{json.dumps(more)[1:-1]},")
    split = evapfmu.cosimulate(write(tmp_path, text.replace("record = [", 'record = ["basin.collector_heat",')))
    whole = evapfmu.run(tmp_path / "hall.toml", spread=False).record
    for name in ("basin.evaporated_mass", "basin.pool_heat", "basin.collector_heat", "hall.air_heat"):
        assert split.series[name][-1] == pytest.approx(whole.final(name.partition(".")[2]), rel=5e-3)
