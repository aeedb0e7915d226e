"""Run the Python components, and compare Modelica's results with theirs."""

import fmpy
import numpy as np

import evapfmu
from evapfmu.physics.constants import ZERO_CELSIUS


def run_fmu(folder, component, times, inputs, overrides, model="auto", step=60.0, **options):
    """The exported FMU's outputs at these times. `inputs` gives them at a time; each step takes those of its middle."""
    file = evapfmu.export(component, folder / "reference.fmu", overrides=overrides, model=model, **options)
    description = fmpy.read_model_description(file)
    ports = {variable.name: variable.valueReference for variable in description.modelVariables}
    outputs = [variable.name for variable in description.modelVariables if variable.causality == "output"]
    fmu = fmpy.instantiate_fmu(fmpy.extract(file, folder / "fmu"), description, "CoSimulation")

    def drive(time):
        given = inputs(time)
        fmu.setReal([ports[name] for name in given], list(given.values()))

    fmu.setupExperiment(tolerance=1e-8, startTime=0.0)
    fmu.enterInitializationMode()
    drive(0.0)
    fmu.exitInitializationMode()
    rows, now = [], 0.0
    for time in times:
        while now < time:
            drive(now + step / 2)
            fmu.doStep(now, step)
            now += step
        drive(time)
        rows.append(fmu.getReal([ports[name] for name in outputs]))
    fmu.freeInstance()
    return dict(zip(outputs, np.transpose(rows), strict=True))


def assert_agree(actual, expected, label=""):
    """Within 0.1 % of each value. One near zero is held to 0.001 % of the largest instead."""
    np.testing.assert_allclose(actual, expected, rtol=1e-3, atol=1e-5 * np.abs(expected).max(), err_msg=label)


def assert_all_agree(ours, theirs, names):
    """Temperatures are compared in °C, since 0.1 % of one in kelvin would be 0.3 K."""
    for modelica, python in names.items():
        zero = ZERO_CELSIUS if python.endswith("temperature") else 0.0
        assert_agree(ours[modelica] - zero, theirs[python] - zero, modelica)


def exchange(name):
    return {
        f"{name}.mWat_flow": "evaporation_rate",
        f"{name}.HWat_flow": "vapour_enthalpy_flow",
        f"{name}.QLat_flow": "latent_heat_flow",
        f"{name}.QCon_flow": "convective_heat_flow",
    }


BASIN = {
    **exchange("basin"),
    "basin.T": "water_temperature",
    "basin.QHeater_flow": "heater_heat_flow",
    "basin.mFresh_flow": "make_up_rate",
}
