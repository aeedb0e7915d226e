"""Units that the user declares, and factors, offsets and sums on a connection."""

import pytest
from cosim_mocks.members import Mock, system_file

import evapfmu
from evapfmu import InputError

RELATIVE = {"relative": ["u"]}


@pytest.fixture
def arrives(run):
    """Each source is a value and a unit, and they are called a and b."""

    def arrives(formula, target, *sources, keys=None):
        def member(name, unit, **arguments):
            return Mock(variables={name: {"unit": unit}} if unit else None, **arguments)

        givers = {name: member("y", unit, values={"bias": x}) for name, (x, unit) in zip("ab", sources, strict=False)}
        return run(f"{formula} -> c.u", c=member("u", target, keys=keys), **givers).series["c.y"][-1]

    return arrives


@pytest.mark.parametrize(
    ("formula", "target", "sources", "expected"),
    [
        ("2 * a.y + 3", None, [(5, None)], 13),
        ("a.y - 273.15", None, [(300, "K")], 26.85),
        ("-a.y", "W", [(2, "kW")], -2000),
        ("a.y * -0.5 + 100", "W", [(2, "kW")], -900),
        ("a.y + 0.5 kW", "W", [(2, "W")], 502),
        ("40 % * a.y", "W", [(2, "kW")], 800),
        ("a.y + b.y", "W", [(2, "kW"), (30, "W")], 2030),
        ("(a.y - b.y) / 50 m2", "W/m2", [(2, "kW"), (500, "W")], 30),
        ("a.y / 2 / 10 m2 * 3", "W/m2", [(100, "W")], 15),
        ("a.y - 2500 kJ/kg * b.y", "kW", [(30, "kW"), (36, "kg/h")], 5),
        ("4 W/(m2.K) * 10 m2 * (a.y - b.y)", "W", [(30, "degC"), (293.15, "K")], 400),
        ("0.25 * a.y + 0.75 * b.y", "degF", [(20, "degC"), (313.15, "K")], 95),
        ("a.y + 2 K", "K", [(20, "degC")], 295.15),
        ("a.y + 2", "degF", [(20, "degC")], 70),
        ("1 - a.y", "1", [(40, "%")], 0.6),
        ("2 * a.y", "widgets", [(3, "widgets")], 6),
    ],
)
def test_a_formula_is_worked_out_with_its_units(arrives, formula, target, sources, expected):
    assert arrives(formula, target, *sources) == pytest.approx(expected)


@pytest.mark.parametrize(("formula", "expected"), [("a.y - b.y", 18), ("a.y - 28 degC", 3.6)])
def test_a_difference_of_temperatures_has_no_zero(arrives, formula, expected):
    assert arrives(formula, "degF", (30, "degC"), (293.15, "K"), keys=RELATIVE) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "target", "sources", "message"),
    [
        ("a.y - 273.15", "degC", [(300, "K")], "convert it twice"),
        ("a.y / 100", "1", [(50, "%")], "convert it twice"),
        ("3600 * a.y", "kg/h", [(1, "kg/s")], "convert it twice"),
        ("2.45e6 * a.y", "W", [(1, "kg/s")], "A factor may have a unit"),
        ("a.y + b.y", "W", [(1, "W"), (1, "kg/s")], "the term with b.y is in kg"),
        ("a.y + b.y", None, [(1, "W"), (1, "kW")], r'c.u needs a known one: add units = \{"u"'),
        ("a.y / 48 m2", None, [(1, "W")], "c.u needs a known one"),
        ("a.y + b.y", "K", [(20, "degC"), (20, "degC")], "unclear where the zero"),
        ("a.y - b.y", "degC", [(300, "K"), (290, "K")], "unclear where the zero"),
        ("a.y + 2 degC", "K", [(300, "K")], "unclear where the zero"),
        ("a.y * b.y", None, [(1, None), (1, None)], "only by a constant"),
        ("1 / a.y", None, [(1, None)], "only by a constant"),
        ("a.y / 0", None, [(1, None)], "divides by zero"),
        ("2*a.y", None, [(1, None)], "Put spaces around"),
        ("a.y+b.y", None, [(1, None), (1, None)], "Put spaces around"),
        ("(a.y + 1", None, [(1, None)], "brackets do not match"),
        ("(" * 30 + "a.y" + ")" * 30, None, [(1, None)], "too deeply"),
        ("a.y +  + 1", None, [(1, None)], "is missing"),
        ("5", None, [], "no source"),
        ("a.u", None, [(1, None)], "a.u is an input"),
        ("__import__('os').getcwd()", None, [], "there is no FMU"),
    ],
)
def test_a_formula_that_is_wrong_or_unclear_is_refused(arrives, formula, target, sources, message):
    with pytest.raises(InputError, match=message):
        arrives(formula, target, *sources)


@pytest.mark.parametrize("wrong", [{}, {"unit": "K"}, {"unit": "kg"}, {"unit": "K", "relativeQuantity": True}])
def test_a_declared_unit_fills_in_or_replaces_the_fmus(run, wrong):
    a = Mock(values={"bias": 30}, variables={"y": wrong}, keys={"units": {"y": "degC"}})
    b = Mock(keys={"units": {"u": "K", "bias": "kW"}}, values={"bias": "500 W"})
    result = run("a.y -> b.u", a=a, b=b)
    assert result.series["b.y"] == pytest.approx(303.65) and result.units["a.y"] == "degC"
    assert not any("unchecked" in note for note in result.summary["notes"])


@pytest.mark.parametrize(("units", "message"), [({"y": "widgets"}, "is unknown"), ({"Y": "K"}, "Did you mean 'y'")])
def test_a_declared_unit_must_be_known_and_so_must_its_variable(run, units, message):
    with pytest.raises(InputError, match=f"fmus.a: units.*{message}"):
        run(a=Mock(keys={"units": units}))


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("name", ["zon.roo.air.vol.Xi[1]", "der(x)", "'a + b'", "T-air"])
def test_a_local_variable_is_a_source_whatever_its_name(run, version, name):
    a = Mock(version, values={"bias": 7}, variables={name: {"reference": 1, "causality": "local"}})
    assert run(f"a.{name} -> b.u", a=a, b=Mock()).series["b.y"] == pytest.approx(7)


def test_a_value_unless_connected_yields_to_a_connection_and_is_otherwise_a_warning(run):
    def held():
        return Mock(values={"u": None}, keys={"unless_connected": {"u": 3}})

    result = run("a.y -> b.u", a=held(), b=held(), top={"check": False})
    assert result.series["b.y"] == pytest.approx(3)
    assert ["a.u = 3." in line and "b.u" not in line for line in result.summary["warnings"]] == [True]


@pytest.mark.parametrize(("line", "message"), [("a.y + a.squared_time", "a sum"), ("a.u_at_start", "not an output")])
def test_ssp_refuses_what_it_cannot_hold(tmp_path, line, message):
    with pytest.raises(InputError, match=message):
        evapfmu.export_ssp(system_file(tmp_path, f"{line} -> b.u", a=Mock(), b=Mock()), tmp_path / "a.ssp")
    assert not (tmp_path / "a.ssp").exists()
