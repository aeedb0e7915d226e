"""The exports that the tests share, and an FMI 2 or 3 instance that is driven by variable names."""

import ctypes
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy import fmi2, fmi3
from fmpy.fmi1 import FMICallException
from hosts import EXAMPLES

from evapfmu.studies.exporting import COMPONENTS

CS, ME = "CoSimulation", "ModelExchange"
WARNING, DISCARD, ERROR = 1, 2, 3
HOUR, DAY = 3600.0, 86400.0
HERE = Path(__file__).parent
FMI_HEADERS = Path(fmpy.__file__).parent / "c-code"

SCENARIOS = {
    "leak": (EXAMPLES / "fuel_leak_and_spray.toml", {}),  # time events, and decay heat that falls with time
    "tank": (EXAMPLES / "channel_hot_tank.toml", {}),  # still air in a closed room
    "canal": (EXAMPLES / "channel_cooling_canal.toml", {"segments": 6}),  # states and algebraic unknowns in a row
    "counter": (EXAMPLES / "channel_counter_current.toml", {}),  # algebraic unknowns alone
}
SOURCES = {name: (name, {}) for name in COMPONENTS} | SCENARIOS

both_versions = pytest.mark.parametrize("version", [2, 3])


@dataclass
class Fmu:
    path: Path
    folder: Path

    @cached_property
    def description(self):
        return fmpy.read_model_description(self.folder)

    @cached_property
    def variables(self):
        return {variable.name: variable for variable in self.description.modelVariables}

    def named(self, causality):
        return [name for name, variable in self.variables.items() if variable.causality == causality]

    @property
    def states(self):
        return [unknown.variable.derivative.name for unknown in self.description.derivatives]

    @property
    def rates(self):
        return [unknown.variable.name for unknown in self.description.derivatives]

    def simulate(self, stop, step, kind=CS, **options):
        """FMPy's own loop. Its solver is held tight, so that a difference is the FMU's."""
        if kind == ME:
            options.setdefault("relative_tolerance", 1e-8)
        return fmpy.simulate_fmu(self.folder, fmi_type=kind, stop_time=stop, output_interval=step, **options)


class Instance:
    """`fmi` is FMPy's object, for the calls that are not wrapped here. `log` holds (status, category, message)."""

    def __init__(self, fmu, kind=CS, token=None, logging=True):
        self.fmu, self.log, self.time = fmu, [], 0.0
        self.is_fmi3 = fmu.description.fmiVersion == "3.0"
        classes = {CS: (fmi2.FMU2Slave, fmi3.FMU3Slave), ME: (fmi2.FMU2Model, fmi3.FMU3Model)}
        self.fmi = classes[kind][self.is_fmi3](
            guid=token or fmu.description.guid,
            unzipDirectory=str(fmu.folder),
            modelIdentifier=fmu.description.coSimulation.modelIdentifier,
            instanceName="tested",
        )
        if self.is_fmi3:
            self.fmi.instantiate(loggingOn=logging, logMessage=self._hear)
        else:
            callbacks = fmi2.fmi2CallbackFunctions(logger=fmi2.fmi2CallbackLoggerTYPE(self._hear))
            self.fmi.instantiate(loggingOn=logging, callbacks=callbacks)

    def _hear(self, *arguments):
        status, category, message = arguments[-3:]
        self.log.append((status, category.decode(), message.decode()))

    def either(self, in_fmi2, in_fmi3):
        return getattr(self.fmi, in_fmi3 if self.is_fmi3 else in_fmi2)

    def references(self, names):
        return [name if isinstance(name, int) else self.fmu.variables[name].valueReference for name in names]

    def get(self, names):
        return np.array(self.either("getReal", "getFloat64")(self.references(names)))

    def __getitem__(self, name):
        return self.get([name])[0]

    def set(self, values):
        self.either("setReal", "setFloat64")(self.references(values), list(values.values()))

    def outputs(self):
        return self.get(self.fmu.named("output"))

    def initialise(self, start=0.0, stop=None):
        """Enter Initialization Mode."""
        self.time = start
        if self.is_fmi3:
            self.fmi.enterInitializationMode(startTime=start, stopTime=stop)
        else:
            self.fmi.setupExperiment(startTime=start, stopTime=stop)
            self.fmi.enterInitializationMode()
        return self

    def start(self, start=0.0, stop=None):
        self.initialise(start, stop).fmi.exitInitializationMode()
        return self

    def handle_events(self):
        """From Event Mode to Continuous-Time Mode. Returns the time of the next event, or None."""
        *_, has_next, next_time = self.either("newDiscreteStates", "updateDiscreteStates")()
        self.fmi.enterContinuousTimeMode()
        return next_time if has_next else None

    def step(self, step, count=1):
        for _ in range(count):
            self.fmi.doStep(self.time, step)
            self.time += step
        return self

    def slopes(self, unknowns, seeds):
        knowns = self.references(seeds)
        return np.array(self.fmi.getDirectionalDerivative(self.references(unknowns), knowns, list(seeds.values())))

    def save(self):
        return self.either("getFMUstate", "getFMUState")(), self.time

    def restore(self, saved):
        self.either("setFMUstate", "setFMUState")(saved[0])
        self.time = saved[1]

    def serialise(self):
        return self.either("serializeFMUstate", "serializeFMUState")(self.save()[0]), self.time

    def deserialise(self, content, time):
        self.restore((self.either("deSerializeFMUstate", "deserializeFMUState")(content), time))

    def refuses(self, reason, call, *arguments, status=ERROR):
        """Check that a call fails, and that the host's logger is told why."""
        self.log.clear()
        with pytest.raises(FMICallException) as failure:
            call(*arguments)
        assert failure.value.status == status
        assert [entry[0] for entry in self.log if reason in entry[2]] == [status], self.log


def doubles(values):
    """The arguments of a call that takes an array and its length."""
    return (ctypes.c_double * len(values))(*values), len(values)


def assert_same_results(got, expected, tolerance):
    """Compare values by name. Each may be off by the tolerance times its own size, or by a speck if it is near 0."""
    assert {name: got[name] for name in expected} == pytest.approx(expected, rel=tolerance, abs=1e-3 * tolerance)


def last_row(result):
    return {name: float(result[name][-1]) for name in result.dtype.names}


def run(*command, **options):
    """The output of a program that must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
