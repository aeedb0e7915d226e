"""libcosimpy and CasADi give what FMPy gives."""

import importlib

import casadi
import pytest
from fmi.driving import HOUR, SOURCES, assert_same_results, both_versions, last_row
from hosts import need_module
from scipy.integrate import solve_ivp


@pytest.mark.parametrize("name", SOURCES)
def test_libcosimpy(exported, name):
    need_module("libcosimpy")
    execution, slave, observer = (
        importlib.import_module(f"libcosimpy.Cosim{part}") for part in ("Execution", "Slave", "Observer")
    )
    fmu = exported(name)
    system = execution.CosimExecution.from_step_size(HOUR * 1e9)  # in nanoseconds
    member = slave.CosimLocalSlave(str(fmu.path), "tested")
    index = system.add_local_slave(member)
    watcher = observer.CosimObserver.create_last_value()
    assert system.add_observer(watcher)
    assert system.real_initial_value(index, fmu.variables["pressure"].valueReference, 90e3)
    assert system.step(6)

    names = fmu.named("output")
    values = watcher.last_real_values(index, [fmu.variables[name].valueReference for name in names])
    expected = last_row(fmu.simulate(6 * HOUR, HOUR, start_values={"pressure": 90e3}))
    assert_same_results(expected, dict(zip(names, values, strict=True)), 1e-12)


@both_versions
def test_casadi_evaluates_and_differentiates_the_surface(exported, instance, version):
    fmu = exported("surface", version)
    model = casadi.DaeBuilder("surface", str(fmu.folder))
    function = model.create("surface", ["u"], ["y"])
    values = {name: 1.01 * float(fmu.variables[name].start) for name in model.u()}
    inputs = casadi.MX.sym("u", len(values))
    jacobian = casadi.Function("jacobian", [inputs], [casadi.jacobian(function(inputs), inputs)])

    surface = instance("surface", version).start()
    surface.set(values)
    assert function(list(values.values())).full().ravel() == pytest.approx(surface.get(model.y()), rel=1e-12)
    for name, column in zip(values, jacobian(list(values.values())).full().T, strict=True):
        assert column == pytest.approx(surface.slopes(model.y(), {name: 1.0}), rel=1e-9)


@both_versions
@pytest.mark.parametrize("name", [name for name in SOURCES if name not in ("surface", "leak")])
def test_casadi_gives_the_rates_that_lead_to_the_same_states(exported, instance, name, version):
    """CasADi reads neither calculated start states, which therefore come from FMPy, nor the times of events."""
    fmu = exported(name, version)
    model = casadi.DaeBuilder("tested", str(fmu.folder))
    rates = model.create("rates", ["x", "u"], ["ode"])
    inputs = [float(fmu.variables[name].start) for name in model.u()]

    stepped = instance(name, version).start()
    first = stepped.get(model.x())
    last = stepped.step(HOUR).get(model.x())
    scale = abs(last) + 1e-3
    solved = solve_ivp(
        lambda _, states: rates(states, inputs).full().ravel(), (0, HOUR), first, "LSODA", rtol=1e-8, atol=1e-8 * scale
    )
    assert solved.y[:, -1] == pytest.approx(last, rel=1e-4, abs=1e-6)
