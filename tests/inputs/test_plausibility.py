"""Values that are possible but were not meant, and keys that have no effect."""

import random
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hosts import shared_file

import evapfmu
from evapfmu import InputError, units
from evapfmu.equations import influence
from evapfmu.equations.component import Component
from evapfmu.equations.symbols import tracing
from evapfmu.inputs import forms
from evapfmu.report.page import render
from evapfmu.studies.idle_keys import idle_keys
from evapfmu.studies.loading import load_scenario
from evapfmu.studies.result_files import page_of
from evapfmu.studies.review import review, slips
from evapfmu.studies.templates import template
from evapfmu.systems.registry import KINDS
from evapfmu.variables import Variable

EXAMPLES = Path(__file__).parents[2] / "examples"
HALL, LIDO, FUEL, CHANNEL = KINDS
NUMERIC = (*forms.NUMBERS, "profile", "counts", "list")


def with_items(kind):
    return load_scenario({"kind": kind, **{group: {"a": {}} for group in KINDS[kind].groups}})


@pytest.mark.parametrize("kind", KINDS)
def test_every_quantity_has_a_usual_range_that_holds_its_default(kind):
    scenario = with_items(kind)
    for key, variable in scenario.variables.items():
        assert variable.form not in NUMERIC or variable.usual, key
    assert slips(load_scenario(scenario.resolved())) == []


@pytest.mark.parametrize("area", [4, 12, 32, 80, 312.5, 1250, 5000])
def test_defaults_are_usual_from_a_spa_to_a_lagoon(area):
    for kind in (HALL, LIDO):
        assert slips(load_scenario(load_scenario(kind, {"water.area": area, "water.depth": 1}).resolved())) == []


@pytest.mark.parametrize("path", [path for path in EXAMPLES.rglob("*.toml") if "cosim" not in path.name], ids=str)
@pytest.mark.parametrize("short", [False, True])
def test_an_example_gets_no_warning_however_short_its_run(path, short):
    is_pool = load_scenario(path).kind.name in (HALL, LIDO)
    assert review(load_scenario(path, {"duration": "1 d"} if short and is_pool else {})) == []


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_gets_no_warning(kind):
    assert review(load_scenario(tomllib.loads(template(KINDS[kind])))) == []


@pytest.mark.parametrize(
    ("kind", "key", "typed", "meant"),
    [
        (HALL, "dehumidifier.energy_use", 0.4, '"0.4 kWh/kg"'),
        (HALL, "dehumidifier.capacity", 40, '"40 kg/h"'),
        (HALL, "water.temperature", 82, '"82 degF"'),
        (HALL, "heater.power", 200, '"200 kW"'),
        (HALL, "heater.power", "200 MW", '"200 kW"'),
        (HALL, "hall.infiltration", 200, '"200 m3/h"'),
        (HALL, "basins.spa.bathers.stay", 90, '"90 min"'),
        (HALL, "envelope.insulation", 20, '"20 h.ft2.degF/Btu"'),
        (HALL, "air.speed", 30, '"30 ft/min"'),
        (HALL, "pump.filter_pressure_drop", 0.8, '"0.8 bar"'),
        (HALL, "pump.pipe_diameter", 200, '"200 mm"'),
        (LIDO, "air.altitude", 5280, '"5280 ft"'),
        (LIDO, "duration", 365, '"365 d"'),
        (FUEL, "water.depth", 38, '"38 ft"'),
        (FUEL, "water.area", 1400, '"1400 ft2"'),
        (FUEL, "decay_heat.power", 3.9, '"3.9 MW"'),
        (FUEL, "decay_heat.power", {"time": ["0 d", "9 d"], "values": [3, 3]}, '"3 MW"'),
        (FUEL, "decay_heat.power", {"time": [0, 72], "values": [3e6, 2e6]}, '"72 h"'),
        (FUEL, "batches.a.power", 1100, '"1100 MW"'),
        (FUEL, "batches.a.time_at_power", 4, '"4 year"'),
        (FUEL, "marks.levels", [24], '"24 ft"'),
        (FUEL, "decay_heat.margin", 10, "write 1.1"),
        (FUEL, "decay_heat.margin", 0.2, "write 1.2"),
        (FUEL, "decay_heat.margin", 0, "write 1."),
        (CHANNEL, "duration", 48, '"48 h"'),
    ],
)
def test_a_slip_gets_one_warning_that_guesses_it(kind, key, typed, meant):
    (warning,) = slips(load_scenario(kind, {key: typed}))
    assert warning.startswith(key)
    assert meant in warning
    if meant.startswith('"') and not isinstance(typed, dict):
        assert slips(load_scenario(kind, {key: meant.strip('"')})) == []


def test_a_price_is_judged_only_in_a_currency_of_known_worth():
    assert "tariffs.heat is 12" in slips(load_scenario(HALL, {"tariffs.heat": 12}))[0]
    assert slips(load_scenario(HALL, {"tariffs.heat": 12, "tariffs.currency": "JPY"})) == []


def test_a_margin_in_per_cent_is_questioned_beside_the_headline_and_again_in_a_rerun(tmp_path):
    result = evapfmu.run(shared_file("faults/scenarios/fuel_margin_percent.toml"), spread=False)
    assert "for 10 % more, write 1.1" in result.warnings[0]
    assert any("a factor of 0.1" in tile.detail for tile in page_of(result).tiles)
    evapfmu.write_results(result, tmp_path)
    assert evapfmu.run(tmp_path, spread=False).warnings[0] == result.warnings[0]


def test_a_slip_is_named_beside_the_error_that_it_causes():
    with pytest.raises(InputError, match=r'(?s)above the boiling point.*Did you mean "104 degF"'):
        evapfmu.run(FUEL, overrides={"water.temperature": 104})


def test_an_export_warns_of_a_slip(tmp_path):
    with pytest.warns(UserWarning, match="write 1.1"):
        evapfmu.export(FUEL, tmp_path / "a.fmu", overrides={"decay_heat.margin": "10 %"})


def test_batches_added_to_the_template_say_that_its_heat_stays():
    scenario = tomllib.loads(template(KINDS[FUEL]) + '[batches.new]\npower = "1100 MW"\n')
    result = evapfmu.run(scenario, overrides={"duration": "1 h"}, spread=False)
    assert "on top of decay_heat.power, which is still the template's 3.9 MW" in result.warnings[0]
    assert any("3,900 kW from decay_heat.power, plus" in note for note in result.notes)


IDLE = [
    (HALL, {"cover.conductance": 5}, "without cover.enabled"),
    (HALL, {"heater.supply_temperature": 70}, "without heater.conductance"),
    (HALL, {"dehumidifier.water_share": 0.2}, "without dehumidifier.capacity"),
    (HALL, {"walls.area": 0, "walls.outside_temperature": 5}, "without walls.area"),
    (HALL, {"pump.flow": 0, "pump.efficiency": 0.5}, "without pump.flow"),
    (HALL, {"glazing.south": 0, "glazing.u_value": 2}, "glazing.south"),
    (HALL, {"ventilation.heat_recovery": 0, "ventilation.frost_limit": 5}, "without ventilation.heat_recovery"),
    (HALL, {"bathers.count": 0, "bathers.wet_deck": 3}, "without bathers.count"),
    (HALL, {"opening.weekdays": "00:00-24:00", "cover.enabled": True}, "while it is closed"),
    (HALL, {"opening.weekdays": "00:00-24:00", "air.night_set_back": 3}, "while closed"),
    (HALL, {"opening.preheat": "2 d"}, "before the season"),
    (HALL, {"model": "ashrae", "gutter.area": 5}, "with the model ashrae"),
    (HALL, {"weather.altitude": 1500}, "air.altitude"),
    (HALL, {"air.pressure": 9e4, "air.altitude": 1500}, "since air.pressure is given"),
    (LIDO, {"air.speed": 1, "site.shelter": 0.3}, "since air.speed is given"),
    (FUEL, {"decay_heat.method": "way-wigner"}, "For batches"),
    (FUEL, {"air.sun": 0, "site.shelter": 0.3}, "without weather.file"),
    (FUEL, {"building.kind": "closed", "building.ventilation": 5}, "ventilation-on"),
    (FUEL, {"losses": False, "walls.thickness": 1}, "without losses"),
    (CHANNEL, {"water.depth": 1, "water.radiant_temperature": 5}, "without water.emissivity"),
    (CHANNEL, {"water.flow": 5, "air.least_speed": 0.1}, "stream"),
]


@pytest.mark.parametrize(("kind", "overrides", "reason"), IDLE)
def test_a_key_without_effect_is_named_and_a_run_without_it_agrees(kind, overrides, reason):
    *others, key = overrides
    assert list(found := idle_keys(load_scenario(kind, overrides))) == [key]
    assert reason in found[key]
    span = {} if kind == CHANNEL else {"duration": "2 d"}
    given, left_out = (
        evapfmu.run(kind, overrides=span | {name: overrides[name] for name in names}, spread=False)
        for names in (overrides, others)
    )
    for name, figure in given.figures.items():
        if isinstance(figure, float) and not name.endswith("_residual"):
            assert figure == pytest.approx(left_out.figures[name], rel=1e-6, abs=1e-6), name


@pytest.mark.parametrize(
    ("kind", "overrides"),
    [
        (HALL, {"opening.weekdays": "7:00-21:00", "opening.closed": ["12-25"], "heater.power": "900 kW"}),
        (LIDO, {"opening.weekdays": "10:00-18:00", "opening.weekends": "10:00-18:00", "tariffs.currency": "EUR"}),
        (FUEL, {"cooling.conductance": 1e5, "events.back": {"kind": "cooling-on", "time": "9 h"}}),
        (FUEL, {"weather.file": "built-in", "start": "01-01", "site.shelter": 0.6}),
        (CHANNEL, {"water.depth": 1}),
    ],
)
def test_a_key_that_could_matter_gets_no_warning(kind, overrides):
    assert review(load_scenario(kind, overrides)) == []


def test_what_has_no_influence_changes_no_random_formula():

    operations = [np.add, np.subtract, np.multiply, np.minimum, np.maximum, lambda a, b: np.where(a > b, a, 0 * b)]
    names, cut_off = "abcde", 0
    for seed in range(300):
        draw = random.Random(seed)
        recipe = [(draw.choice(operations), draw.randrange(6 + n), draw.randrange(3 + n, 6 + n)) for n in range(5)]

        def formula(terms, recipe=recipe):
            terms = [*terms, 0.0]
            for operation, first, second in recipe:
                terms.append(operation(terms[first], terms[second]))
            return terms[-1]

        with tracing():
            component = Component("random", "")
            symbols = [component.parameter(Variable(0, units.ONE, "", name=name)) for name in names]
            component.total("answer", units.ONE, "", formula(symbols), 1.0)
        constants = {name: draw.choice([0.0, 0.0, 1.0, -2.0]) for name in names[:3]}
        found = influence.Influence(component, constants)
        for name in (name for name in names if not found.matters(name)):
            cut_off += bool(found.shut_off_by(name))
            for _ in range(10):
                values = {each: draw.uniform(-3, 3) for each in names} | constants
                changed = formula((values | {name: draw.uniform(-3, 3)}).values())
                assert changed == pytest.approx(formula(values.values()), abs=1e-12), seed
    assert cut_off > 30


def test_altitude_lowers_the_boiling_point_by_either_key():
    """The standard atmosphere has 84.56 kPa at 1,500 m, where the steam tables give 95.0 °C."""
    path = shared_file("faults/scenarios/fuel_altitude.toml")
    for result in (
        evapfmu.run(path, spread=False),
        evapfmu.run(FUEL, overrides={"building.kind": "closed", "air.altitude": "4921 ft"}, spread=False),
    ):
        assert result.figures["boiling_temperature_C"] == pytest.approx(94.98, abs=0.02)
        assert result.figures["time_to_boil_h"] == pytest.approx(29.0, abs=0.06)
        assert not any("no effect" in warning for warning in result.warnings)


@pytest.mark.parametrize("kind", KINDS)
def test_altitude_overrules_the_weather_in_every_kind(kind):
    given = {"duration": "1 d", "weather.file": "built-in"}
    by_altitude, by_pressure, by_weather = (
        evapfmu.run(kind, overrides=given | more, spread=False).figures["evaporation_kg"]
        for more in ({"air.altitude": 3000}, {"air.pressure": "70.11 kPa"}, {})
    )
    assert by_altitude == pytest.approx(by_pressure, rel=2e-4)
    assert by_altitude != pytest.approx(by_weather, rel=2e-3)


def test_the_report_shows_each_value_as_typed_and_as_taken():
    overrides = {"water.temperature": "82 degF", "heater.power": "400000 Btu/h", "duration": "1 d", "title": "<b>"}
    page = page_of(evapfmu.run(overrides=overrides, spread=False))
    rows = {row[0]: row[1:3] for row in page.appendix[0].table.rows}
    assert rows["water.temperature"] == ('"82 degF"', "27.7778 °C")
    assert rows["heater.power"] == ('"400000 Btu/h"', "117228 W (117.2 kW)")
    assert "&#34;&lt;b&gt;&#34;" in render(page)


def test_cooling_that_is_too_weak_is_not_blamed_on_the_suction():
    overrides = {"events.a": {"kind": "cooling-on", "time": "5 h"}, "cooling.conductance": 1e4}
    assert not any("swells" in warning for warning in evapfmu.run(FUEL, overrides=overrides, spread=False).warnings)
