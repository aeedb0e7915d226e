"""The Modelica functions against the Python ones."""

import numpy as np
import pytest
from hosts import LIBRARY, need_module

from evapfmu.correlations import CATALOGUE, Film
from evapfmu.physics import air, water

rumoca = need_module("rumoca")

COUNT = 150
ARGUMENTS = ("TWater", "TAir", "phi", "v", "p", "A")
SPREADS = {
    "anywhere": ((272, 376), (248, 358), (0, 1), (0, 7), (80e3, 105e3), (0.01, 4000)),
    "lakes": ((274, 320), (268, 310), (0.2, 1), (0, 17), (95e3, 102e3), (400, 3e5)),
    "pans": ((280, 368), (278, 310), (0.2, 1), (0, 0.3), (84e3, 103e3), (0.02, 1.5)),
    "halls": ((291, 315), (286, 310), (0.25, 1), (0, 0.8), (95e3, 102e3), (10, 500)),
}
OPTIONS = {"auto": 0.0, "ashrae": 0.65, "energyplus": 0.8, "vdi_2089": 28.0, "shah": 0.03}
FILM = "Correlations.filmAt(TWater, TAir, phi*Properties.Water.saturationPressure(TAir), v, p, A)"


@pytest.fixture(scope="module")
def session():
    return rumoca.Session(roots=[str(LIBRARY)])


def evaluate(session, arguments, expressions, count):
    """Each expression of the arguments, which are expressions of time, at the times 0, 1, 2 and so on."""
    names = [f"y{index}" for index in range(len(expressions))]
    source = "\n".join(
        [
            "model Probe import EvapFMU.Correlations; import EvapFMU.Properties; import EvapFMU.Types;",
            *(f"Real {name} = {text};" for name, text in zip(ARGUMENTS, arguments, strict=True)),
            f"Correlations.Film film = {FILM};",
            *(f"Real {name} = {text};" for name, text in zip(names, expressions, strict=True)),
            "end Probe;",
        ]
    )
    result = session.loads(source, model="Probe").simulate(float(count), dt=1.0)
    below, above, humidity, speed, pressure, area = (result[name] for name in ARGUMENTS)
    film = Film(below, above, humidity * water.saturation_pressure(above), speed, pressure, area)
    return film, [result[name] for name in names]


def spread(limits):
    """Sines whose frequencies have irrational ratios fill the box."""
    return [
        f"{low} + {high - low}*(1 + sin(sqrt({prime})*time))/2"
        for (low, high), prime in zip(limits, (2, 3, 5, 7, 11, 13), strict=True)
    ]


def check_method(session, method, arguments, count):
    correlation, option = CATALOGUE[method], OPTIONS[method]
    chosen = f"Types.Method.{method}, film"
    coefficient = f"Correlations.massCoefficient({chosen}, {option})"
    expressions = [
        f"Correlations.{method}(film)",
        f"Correlations.fluxBy({chosen}, {option})",
        coefficient,
        f"Correlations.heatCoefficient(film, {coefficient})",
        f"Correlations.rangeMargin({chosen})",
    ]
    film, (by_default, *transfer, margin) = evaluate(session, arguments, expressions, count)
    # The absolute term covers equilibrium, where the flux is the rounding error of a difference.
    np.testing.assert_allclose(by_default, correlation.flux(film), rtol=1e-9, atol=1e-17)
    expected = correlation.transfer(film, **dict.fromkeys(correlation.options, option))
    np.testing.assert_allclose(transfer, expected, rtol=1e-9, atol=1e-17)
    return film, margin >= 0


@pytest.mark.parametrize("method", OPTIONS)
def test_correlation_matches_python(session, method):
    flags = []
    for limits in SPREADS.values():
        film, inside = check_method(session, method, spread(limits), COUNT)
        assert film.pressure_difference.min() < 0 < film.pressure_difference.max()
        np.testing.assert_array_equal(inside, CATALOGUE[method].in_range(film))
        flags.extend(inside)
    assert 5 < sum(flags) < len(flags) - 5


@pytest.mark.parametrize("method", OPTIONS)
def test_correlation_matches_python_in_a_calm_through_equilibrium(session, method):
    film, _ = check_method(session, method, ["300 + (time - 5)/10", "300", "1", "0", "101325", "312.5"], 10)
    assert 0 in film.pressure_difference


@pytest.mark.parametrize("method", OPTIONS)
def test_range_ends_where_it_does_in_python(session, method):
    """Each limit is approached from a state in range, and must hold on itself and fail just beyond."""
    hall = {
        "water_temperature": 301.15,
        "air_temperature": 295.15,
        "relative_humidity": 0.5,
        "air_speed": 0.1,
        "pressure": 101325.0,
        "area": 100.0,
    }
    states = [
        hall
        | ({"air_speed": limits.speeds[0]} if limits.speeds else {})
        | ({"area": limits.areas[0] or hall["area"]} if limits.areas else {})
        | {limits.quantity: end * nudge}
        for limits in CATALOGUE[method].ranges
        if limits.quantity in hall
        for end in (limits.low, limits.high)
        for nudge in (1 - 1e-4, 1, 1 + 1e-4)
    ]
    # Dry air and hot water keep the other limits, that on condensation above all, out of the way.
    for state in states:
        if state["water_temperature"] < 296:
            state.update(air_temperature=288.15 if method not in ("auto", "shah") else 280.15, relative_humidity=0.3)
    arguments = [
        " + ".join(f"{state[name]!r}*max(1 - abs(time - {index}), 0)" for index, state in enumerate(states))
        for name in hall
    ]
    margin = f"Correlations.rangeMargin(Types.Method.{method}, film)"
    film, (margin,) = evaluate(session, arguments, [margin], len(states) - 1)
    assert (margin > 0).any() and (margin < 0).any()
    np.testing.assert_array_equal(margin >= 0, CATALOGUE[method].in_range(film))


def test_shah_matches_python_in_a_crowd(session):
    film, (flux,) = evaluate(session, spread(SPREADS["halls"]), ["Correlations.shah(film, 0.2)"], COUNT)
    np.testing.assert_allclose(flux, CATALOGUE["shah"].flux(film, bather_density=0.2), rtol=1e-9)


def test_properties_match_python(session):
    state, signal = "TAir, film.pVap, p", "Air.vapourPressureOfSignal(Types.HumidityForm"
    pairs = {
        "Water.saturationPressure(TAir)": lambda f: water.saturation_pressure(f.air_temperature),
        "Water.saturationTemperature(p)": lambda f: water.saturation_temperature(f.pressure),
        "Water.saturationTemperature(film.pVap)": lambda f: water.saturation_temperature(f.vapour_pressure),
        "Water.density(TWater)": lambda f: water.density(f.water_temperature),
        "Water.specificHeat(TWater)": lambda f: water.specific_heat(f.water_temperature),
        "Water.enthalpy(TWater)": lambda f: water.enthalpy(f.water_temperature),
        "Water.vapourEnthalpy(TWater)": lambda f: water.vapour_enthalpy(f.water_temperature),
        "Water.vapourEnthalpySlope(TWater)": lambda f: (
            water.vapour_enthalpy(f.water_temperature + 0.5) - water.vapour_enthalpy(f.water_temperature - 0.5)
        ),
        "Water.latentHeat(TWater)": lambda f: f.latent_heat,
        "Air.saturatedVapourPressure(TWater, p)": lambda f: f.surface_vapour_pressure,
        "Air.humidityRatio(film.pVap, p)": lambda f: air.humidity_ratio(*f.in_bulk[1:]),
        "Air.massFraction(film.pVap, p)": lambda f: air.mass_fraction(*f.in_bulk[1:]),
        "Air.specificHeat(film.pVap, p)": lambda f: air.specific_heat(*f.in_bulk[1:]),
        "Air.vapourPressure(0.01, p)": lambda f: air.vapour_pressure(0.01, f.pressure),
        "Air.enthalpy(TAir, 0.01)": lambda f: air.enthalpy(f.air_temperature, 0.01),
        f"Air.dryDensity({state})": lambda f: air.dry_density(*f.in_bulk),
        f"Air.density({state})": lambda f: air.density(*f.in_bulk),
        f"Air.viscosity({state})": lambda f: air.viscosity(*f.in_bulk),
        f"Air.conductivity({state})": lambda f: air.conductivity(*f.in_bulk),
        "Air.diffusivity(TAir, p)": lambda f: air.diffusivity(f.air_temperature, f.pressure),
        "Air.measuredDiffusivity(TAir, p)": lambda f: air.measured_diffusivity(f.air_temperature, f.pressure),
        f"{signal}.relativeHumidity, phi, TAir, p)": lambda f: f.vapour_pressure,
        f"{signal}.humidityRatio, Properties.Air.humidityRatio(film.pVap, p), TAir, p)": lambda f: f.vapour_pressure,
        f"{signal}.massFraction, Properties.Air.massFraction(film.pVap, p), TAir, p)": lambda f: f.vapour_pressure,
    }
    film, results = evaluate(session, spread(SPREADS["anywhere"]), [f"Properties.{call}" for call in pairs], COUNT)
    for (call, expected), result in zip(pairs.items(), results, strict=True):
        np.testing.assert_allclose(result, expected(film), rtol=1e-9, err_msg=call)
