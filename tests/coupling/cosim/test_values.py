"""What arrives at other people's FMUs: units, differences, types and limits, in a run and in an SSP archive."""

import zipfile
from xml.etree import ElementTree

import pytest
from cosim_mocks.members import COUNT, MODE, SWITCH, Mock, system_file
from fmpy.ssp.ssd import read_ssd

import evapfmu
from evapfmu import InputError

KELVIN, CELSIUS = {"K": {"K": 1}}, {"degC": {"K": 1, "offset": 273.15}}
RELATIVE = {"relativeQuantity": True}


def giving(value, unit, units=None, *, version=2, keys=None, **attributes):
    return Mock(version, values={"bias": value}, variables={"y": {"unit": unit, **attributes}}, units=units, keys=keys)


def taking(unit, units=None, *, version=2, keys=None, values=None, **attributes):
    return Mock(version, variables={"u": {"unit": unit, **attributes}}, units=units, keys=keys, values=values)


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        (giving(0.461, "1"), taking("%"), 46.1),
        (giving(0.461, "1", {"1": {}}), taking("%"), 46.1),
        (giving(0.461, "1"), taking("%", {"%": {"factor": 0.01}}), 46.1),
        (giving(0.461, "1", {"1": {}}), taking("%", {"%": {}}), 46.1),
        (giving(0.461, "-", version=1), taking("%", version=3), 46.1),
        (giving(46.1, "%"), taking("-"), 0.461),
        (giving(0.012, "1"), taking("g/kg"), 12),
        (giving(303.15, "K", KELVIN), taking("degC", {"degC": {"K": 1}}), 30),
        (giving(86, "degF"), taking("°C"), 30),
        (giving(2, "kg/s"), taking("tph", {"tph": {"kg": 1, "s": -1, "factor": 1 / 3.6}}), 7.2),
        (giving(6, "gal", {"gal": {"m": 3, "factor": 0.005}}), taking("gal", {"gal": {"m": 3, "factor": 0.004}}), 7.5),
        (giving(3, "widgets"), taking("widgets"), 3),
        (giving(5, "K", **RELATIVE), taking("degF", **RELATIVE), 9),
        (giving(303.15, "K", **RELATIVE), taking("K"), 303.15),
        (giving(303.15, "K", keys={"absolute": ["y"]}, **RELATIVE), taking("degC"), 30),
        (giving(5, "K", **RELATIVE), taking("degC", keys={"relative": ["u"]}), 5),
    ],
)
def test_units_are_converted(run, source, target, expected):
    assert run("a.y -> b.u", a=source, b=target).series["b.y"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "unit", "marks", "expected"),
    [
        ("303.15 K", "degC", {}, 30),
        ("86 degF", "°C", {}, 30),
        ("30 degC", "degF", {}, 86),
        ("303.15 K", "degF", {}, 86),
        ("30 degC", "degR", {}, 545.67),
        ("5 K", "degF", RELATIVE, 9),
        ("9 degF", "degC", RELATIVE, 5),
        ("2 kg/s", "tph", {"units": {"tph": {"kg": 1, "s": -1, "factor": 1 / 3.6}}}, 7.2),
        ("2 tph", "tph", {"units": {"tph": {"kg": 1, "s": -1, "factor": 1 / 3.6}}}, 2),
        ("2 gal", "gal", {"units": {"gal": {"m": 3, "factor": 0.004}}}, 2),
        ("2 bar", "barg", {"units": {"barg": {"kg": 1, "m": -1, "s": -2, "factor": 1e5, "offset": 101325}}}, 0.98675),
    ],
)
def test_a_given_value_is_converted_to_any_scale(run, text, unit, marks, expected):
    assert run(a=taking(unit, values={"u": text}, **marks)).series["a.y"] == pytest.approx(expected)


@pytest.mark.parametrize(("text", "unit"), [("2 kg", "degC"), ("2 kg", "widgets"), ("2 kg", "W/m2K^x")])
def test_a_given_value_of_another_kind_is_refused(run, text, unit):
    with pytest.raises(InputError, match="values.u|a.u"):
        run(a=taking(unit, values={"u": text}))


def test_the_weathers_humidity_arrives_in_per_cent(tmp_path, logged_weather):
    system = system_file(tmp_path, "weather.outdoor_relative_humidity -> a.u", a=taking("%"))
    assert evapfmu.cosimulate(system, logged_weather(humidity=46.1)).series["a.y"] == pytest.approx(46.1)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (giving(0.461, "1"), taking("degC")),
        (giving(0.461, "1", {"1": {}}), taking("degC", {"degC": {}})),
        (giving(0.461, "-"), taking("W")),
        (giving(1, "1"), taking("widgets")),
        (giving(1, "A"), taking("s")),
    ],
)
def test_units_of_different_kinds_are_refused(run, source, target):
    with pytest.raises(InputError, match="cannot be converted"):
        run("a.y -> b.u", a=source, b=target)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_difference_on_one_end_is_refused_with_both_cures(run, version):
    with pytest.raises(InputError, match=r'absolute = \["y"\] to \[fmus.a\].*relative = \["u"\] to \[fmus.b\]'):
        run("a.y -> b.u", a=giving(303.15, "K", version=version, **RELATIVE), b=taking("degC", CELSIUS))
    typed = Mock(version, real_type={"unit": "degC", **RELATIVE}, variables={"u": {"declaredType": "Quantity"}})
    with pytest.raises(InputError, match=r'absolute = \["u"\] to \[fmus.a\]'):
        run("weather.outdoor_temperature -> a.u", a=typed)


def test_differences_on_both_ends_keep_their_zero_and_say_so(run):
    result = run("a.y -> b.u", a=giving(5, "K", **RELATIVE), b=taking("degC", **RELATIVE))
    assert result.series["b.y"] == pytest.approx(5) and "the zero is not shifted" in result.summary["notes"][0]


def test_a_variable_overrides_its_types_relative_quantity(run):
    variables = {"u": {"declaredType": "Quantity", "relativeQuantity": False}}
    target = Mock(real_type={"unit": "degC", **RELATIVE}, variables=variables)
    assert run("a.y -> b.u", a=giving(303.15, "K"), b=target).series["b.y"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("keys", "expected", "warned"), [({}, 28, 1), ({"absolute": ["u"]}, 301.15, 0), ({"relative": "u"}, 28, 0)]
)
def test_a_temperature_given_to_a_declared_difference(run, keys, expected, warned):
    result = run(a=taking("K", values={"u": "28 degC"}, keys=keys, **RELATIVE))
    assert result.series["a.y"] == pytest.approx(expected)
    assert ["is taken as 28 K" in line for line in result.summary["warnings"]] == [True] * warned


@pytest.mark.parametrize(("text", "unit", "expected"), [("0.461 1", "%", 46.1), ("46.1 %", "-", 0.461), (46, "%", 46)])
def test_a_ratio_is_given_in_the_variables_unit(run, text, unit, expected):
    assert run(a=taking(unit, values={"u": text})).series["a.y"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("version", "marks"), [(1, {"fixed": False}), (2, {"initial": "approx"}), (3, {"initial": "approx"})]
)
def test_a_value_that_is_only_a_guess_is_a_warning(run, version, marks):
    mock = Mock(version, variables={"u_at_start": {"start": 0, **marks}}, values={"u_at_start": 5})
    (warning,) = run(a=mock).summary["warnings"]
    assert "a.u_at_start is only a first guess" in warning


def test_an_input_that_is_marked_as_a_guess_keeps_its_value(run):
    result = run(a=Mock(variables={"u": {"initial": "approx"}}, values={"u": 5}))
    assert (result.summary["final"]["a.y"], result.summary["warnings"]) == (5, [])


def test_writing_an_ssp_archive_gives_the_warnings_too(tmp_path, cli):
    mock = Mock(variables={"u_at_start": {"start": 0, "initial": "approx"}}, values={"u_at_start": 5})
    assert "is only a first guess" in cli("cosim", system_file(tmp_path, a=mock), "--ssp", "a.ssp").stdout


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        (SWITCH, 25, "a Boolean is 0 or 1"),
        (SWITCH, 0.5, "takes a whole number"),
        (COUNT, 2.5, "takes a whole number"),
        (COUNT, 2**31, "holds -2147483648 to 2147483647"),
        ({**COUNT, "type": "UInt8"}, 300, "holds 0 to 255"),
        ({**COUNT, "type": "UInt8", "max": 10}, 11, "at most 10"),
        (MODE, 4, r"its items are 1 \(off\)"),
        (MODE, "hgh", "Did you mean 'high'"),
        ({"reference": 4, "causality": "input", "start": 0, "declaredType": "Quantity"}, 2, "at most 1"),
        ({"reference": 4, "causality": "local", "variability": "constant", "start": 0}, 2, "is a constant"),
    ],
)
def test_a_value_that_a_variable_cannot_take_is_refused(run, variable, value, message):
    with pytest.raises(InputError, match=f"a.x: .*{message}"):
        run(a=Mock(3, variables={"x": variable}, values={"x": value}, real_type={"max": 1}))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_value_past_a_limit_is_named_with_its_time(run, version):
    a = Mock(version, values={"u": -2}, variables={"y": {"min": -1}})
    b = Mock(version, real_type={"max": 1000}, variables={"u": {"declaredType": "Quantity"}})
    first, highest = (35**2, 95**2) if version == 1 else (40**2, 100**2)  # without rollback, the middle of each step
    assert run("a.squared_time -> b.u", a=a, b=b).summary["warnings"] == [
        f"b.u was {first} at t = 30 s, above its max of 1000. Its highest was {highest}.",
        "a.y was -2 at t = 0 s, below its min of -1. Its lowest was -2.",
    ]


def test_a_solvers_rounding_past_a_limit_is_no_warning(run):
    assert run("a.y -> b.u", a=giving(-1e-12, "1", min=0), b=taking("1", min=0)).summary["warnings"] == []


@pytest.mark.parametrize(("variable", "reason"), [(SWITCH, "a Boolean is 0 or 1"), (MODE, "its items are")])
def test_a_value_that_an_input_cannot_hold_stops_the_run(run, variable, reason):
    a = Mock(values={"gain": 0.24, "bias": 1})
    result = run("a.y -> b.x", "t.squared_time -> a.u", t=Mock(), a=a, b=Mock(variables={"x": variable}))
    assert result.failure.startswith(f"b failed in the step from t = 0 s: a.y gives 25 to b.x, but {reason}")


def test_a_rounded_fraction_is_a_warning(run):
    result = run("a.y -> b.x", a=Mock(values={"bias": 0.7}), b=Mock(variables={"x": SWITCH}), record=["b.x"])
    assert result.series["b.x"][-1] == 1
    assert result.summary["warnings"][0].startswith("b.x was 0.7 at t = 0 s, but its type is Boolean")


def test_enumerations_that_number_an_item_differently_are_refused(run):
    a = Mock(
        variables={
            "x": {
                "type": "Enumeration",
                "declaredType": "Mode",
                "reference": 1,
                "causality": "output",
                "variability": "discrete",
            }
        }
    )
    with pytest.raises(InputError, match="'off' is item 1 of a.x, but 0 of b.x"):
        run("a.x -> b.x", a=a, b=Mock(variables={"x": MODE}, modes={"off": 0, "on": 1}))


def test_an_input_and_its_alias_take_one_source(run):
    a = Mock(variables={"twin": {"reference": 0, "causality": "input", "start": 0}}, values={"u": 1, "twin": 2})
    with pytest.raises(InputError, match="a.twin already has a source or a value, as its alias a.u"):
        run(a=a)


def test_ssp_defines_units_by_their_names_and_keeps_enumerations(tmp_path):
    output = {"type": "Enumeration", "declaredType": "Mode", "reference": 1, "causality": "output"}
    a = Mock(
        variables={"y": {"unit": "1"}, "mode": output | {"variability": "discrete"}, "squared_time": {"unit": "odd"}}
    )
    b = Mock(variables={"u": {"unit": "%"}, "y": {"unit": "degC"}, "mode": MODE})
    c = Mock(variables={"mode": MODE}, values={"mode": 2})
    system = system_file(tmp_path, "a.y -> b.u", "a.mode -> b.mode", a=a, b=b, c=c)
    archive = evapfmu.export_ssp(system, tmp_path / "a.ssp")
    assert len(read_ssd(archive, validate=True).system.connections) == 2
    with zipfile.ZipFile(archive) as files:
        root = ElementTree.fromstring(files.read("SystemStructure.ssd"))
    assert {unit.get("name"): unit[0].attrib for unit in root.find("{*}Units")} == {
        "1": {"factor": "1"},
        "%": {"factor": "0.01"},
        "degC": {"K": "1", "factor": "1", "offset": "273.15"},
    }
    assert root.find(".//{*}LinearTransformation").attrib == {"factor": "100.0", "offset": "0.0"}
    assert [item.get("name") for item in root.find("{*}Enumerations/*[@name='Mode']")] == ["off", "low", "high"]
    assert [kind.get("name") for kind in root.iterfind(".//{*}Connector/{*}Enumeration")] == ["Mode", "Mode"]
    assert root.find(".//{*}Parameter[@name='mode']/{*}Enumeration").get("value") == "low"
