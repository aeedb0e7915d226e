"""Scenarios as people write them, and the results that they stored."""

import json
import math
import tomllib

import jsonschema
import pytest
from hosts import EXAMPLES, ROOT
from hypothesis import given
from hypothesis import strategies as st

import evapfmu
from evapfmu import InputError, units
from evapfmu.inputs.quantities import quantity
from evapfmu.studies.loading import load_scenario
from evapfmu.studies.templates import schema, template
from evapfmu.systems.registry import KINDS
from evapfmu.variables import Variable

SCENARIOS = sorted(path for path in EXAMPLES.glob("*.toml") if not path.name.startswith("cosim"))
STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize(
    ("text", "unit", "si"),
    [
        (28, units.TEMPERATURE, 301.15),
        ("82 degF", units.TEMPERATURE, 300.92778),
        ("28,5 °C", units.TEMPERATURE, 301.65),
        ("300 K", units.TEMPERATURE, 300),
        ("9 degF", units.TEMPERATURE_DIFFERENCE, 5),
        ("55 %", units.HUMIDITY, 0.55),
        ("65%", units.ONE, 0.65),
        ("8e6 Btu/h", units.WATT, 2.344569e6),
        ("44.3 MMBtu/hr", units.WATT, 12.98305e6),
        ("40 KW", units.WATT, 40e3),
        ("3.9 MW", units.WATT, 3.9e6),
        ("350,000.0 gal", units.CUBIC_METRE, 1324.894),
        ("1400 ft²", units.SQUARE_METRE, 130.0643),
        ("200 gpm", units.MASS_FLOW, 12.59281),
        ("70 t/d", units.MASS_FLOW, 0.810185),
        ("1000 cfm", units.VOLUME_FLOW, 0.4719474),
        ("14.7 psia", units.PASCAL, 101352.9),
        ("1 Btu/(h ft2 degF)", units.HEAT_TRANSFER, 5.678264),
        ("1 year", units.SECOND, 31536000),
    ],
)
def test_units(text, unit, si):
    assert quantity(text, Variable(None, unit, "")) == pytest.approx(si, rel=1e-6)


def test_all_problems_are_listed_at_once_with_their_place(tmp_path):
    path = tmp_path / "hall.toml"
    path.write_text(
        'kind = "pool-hall"\nmodel = "sha"\n[water]\naera = 3\ndepth = "3 kg"\ntemperature = 301\n'
        '[air]\nrelative_humidity = 0.55\n[heater]\npower = "1,500 kW"\n[air_heater]\npower = "90 MBtu/h"\n'
    )
    with pytest.raises(InputError) as caught:
        load_scenario(path)
    for words in (
        "hall.toml: 7 problems",
        "'shah'",
        "'water.area'",
        "expected one like m",
        '"301 K"',
        "mean 55",
        "1500 or 1.500",
        "kBtu or MMBtu",
    ):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[water]\narea = 3", "needs a kind"),
        ('format = 2\nkind = "channel"', "reads format 1"),
        ('kind = "channel"\nlength = 2,5', "(?s)line 2.*with a point"),
        ('kind = "channel"\nlength = 25 m', "in quotes"),
        ('kind = "channel"\nlength = nan', "not a number"),
        ('kind = "channel"\nlength = 1\nLength = 2', "twice"),
        ('kind = "channel"\nlength = "9**9**9 m"', "not a unit"),
        ('kind = "channel"\nsegments = 1e9', "at most 100000"),
        ('kind = "pool-hall"\nduration = "1000 year"', "at most"),
        ('kind = "pool-hall"\n[basins."a<b"]', "a to z"),
        ('kind = "pool-hall"\nopening.closed = ["02-30"]', "not a date"),
        ("#" * 11_000_000, "limit of 10 MB"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_files_are_explained(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "bad.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_line_ends_and_letter_case(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes('Kind = "Pool-Hall"\r\n[Water]\r\nTemperature = "29 °C"\r\n'.encode(encoding))
    assert (
        load_scenario(tmp_path / "a.toml").resolved() == load_scenario(overrides={"water.temperature": 29}).resolved()
    )


@pytest.mark.parametrize("kind", KINDS)
def test_templates_run_as_they_are_and_fit_the_schema(kind):
    document = tomllib.loads(template(KINDS[kind]))
    jsonschema.validate(document, schema())
    assert evapfmu.run(document, spread=False).summary["kind"] == kind
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**document, "water": {"aera": 1}}, schema())


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_examples_fit_the_schema_export_and_rerun_from_their_record(path, tmp_path):
    import fmpy.validation

    jsonschema.validate(tomllib.loads(path.read_text(encoding="utf-8")), schema())
    short = {"duration": "2 d"} if "canal" in path.name else {}
    result = evapfmu.run(path, overrides=short, spread=False)
    evapfmu.write_results(result, tmp_path)
    assert evapfmu.run(tmp_path / "summary.json", spread=False).figures == result.figures
    assert fmpy.validation.validate_fmu(evapfmu.export(path, tmp_path / "a.fmu", overrides=short)) == []


@pytest.mark.parametrize(
    "path", sorted(STORED.glob("format_*/*.json")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_results_stored_by_earlier_releases_open_whole(path):
    """Never rewrite these files. A new format gets a folder of its own."""
    stored = json.loads(path.read_text(encoding="utf-8"))
    again = json.loads(json.dumps(evapfmu.run(path).summary))
    kept, given = (dict(evapfmu.inputs.documents.leaves(summary["record"]["scenario"])) for summary in (again, stored))
    assert given.items() <= kept.items()
    assert stored.keys() <= again.keys()


@pytest.mark.parametrize("path", sorted(STORED.glob("format_*/fit_*.toml")), ids=lambda path: path.parent.name)
def test_fits_stored_by_earlier_releases_give_their_law(path):
    stored = tomllib.loads(path.read_text(encoding="utf-8"))
    result = evapfmu.evaporation(303.15, 295.15, 0.5, air_speed=0.6, area=0.1, model=str(path))
    groups = {"re": result.reynolds, "sc": result.film.schmidt}
    law = stored["constant"] * math.prod(groups[name] ** power for name, power in stored["exponents"].items())
    assert result.sherwood == pytest.approx(law, rel=1e-6) and result.in_range
    assert result.flux_band == pytest.approx([result.flux * ratio for ratio in stored["scatter"]])


def test_a_rerun_on_other_weather_says_so(logged_weather, tmp_path):
    path = logged_weather(days=2)
    evapfmu.write_results(evapfmu.run(weather=path, spread=False), tmp_path)
    path.write_text(path.read_text().replace("70.0", "60.0"))
    assert "not the one" in evapfmu.run(tmp_path, spread=False).warnings[0]


def test_sizes_follow_the_water():
    small, large = (load_scenario(overrides={"water.area": area}) for area in (100, 400))
    assert large["heater.power"] == 4 * small["heater.power"] and large["hall.volume"] == 4 * small["hall.volume"]


anything = st.recursive(
    st.one_of(
        st.booleans(),
        st.integers(),
        st.floats(),
        st.text(max_size=12),
        st.dates(),
        st.from_regex(r"-?\d{1,3}[.,:-]?\d{0,3} ?[a-zKW%°/()^23 ]{0,8}", fullmatch=True),
    ),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["time", "values", "position", "name", "kind", "a"]), inner, max_size=3)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_any_value_is_read_or_refused_clearly(kind, data):
    variables = KINDS[kind].variables([f"{group}.a" for group in KINDS[kind].groups])
    one_of_each = {(variable.form, variable.unit): key for key, variable in variables.items()}
    key = data.draw(
        st.sampled_from([*one_of_each.values(), *KINDS[kind].groups, "model", "options", "format", "water"])
    )
    try:
        scenario = load_scenario({"kind": kind, key: data.draw(anything)})
    except InputError as error:
        assert str(error).startswith("scenario")
    else:
        assert load_scenario(scenario.resolved()).resolved() == scenario.resolved()


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"kind": "pool-hall", "duration": "1 d", "basins.a.cover.leakage": 0.2}, "no effect without cover.enabled"),
        ({"kind": "spent-fuel-pool", "cooling.conductance": 1e5}, "no effect without cooling.running"),
        ({"kind": "spent-fuel-pool", "batches.a.cooling_time": 5}, "only 5 seconds"),
        ({"kind": "channel", "start": "07-01"}, "no effect without weather"),
    ],
)
def test_idle_keys_and_forgotten_units_get_a_warning(scenario, words):
    assert words in evapfmu.run(scenario, spread=False).warnings[0]


@pytest.mark.parametrize("change", [{"pump.flow": 140}, {"ventilation.max_flow": 20000}, {"opening.weekdays": "9-5"}])
def test_slips_that_make_no_sense_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        evapfmu.run(overrides=change)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"dehumidifier.capacity": 10}, "36,000 kg/h"),
        ({"bathers.count": 400}, "400 people on 312.5 m²"),
        ({"model": "ashrae", "options.activity_factor": 0.2}, "no effect below 0.5"),
    ],
)
def test_likely_slips_in_a_pool_are_pointed_out(overrides, words):
    assert words in evapfmu.run(overrides={"duration": "1 d", **overrides}, spread=False).warnings[0]


def test_an_export_says_that_it_does_not_hold_a_table(tmp_path):
    scenario = {"kind": "spent-fuel-pool", "decay_heat": {"power": {"time": [0, 3600], "values": [1e6, 1e7]}}}
    with pytest.warns(UserWarning, match="table of decay_heat.power"):
        evapfmu.export(scenario, tmp_path / "a.fmu")


def test_sun_at_night_points_to_the_longitude():
    with pytest.raises(InputError, match="shines at night"):
        evapfmu.run(overrides={"weather.longitude": 79.95}, spread=False)
