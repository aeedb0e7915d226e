"""FMPy's CVode, made to take one step at a time and to survive a call into the FMU that fails."""

import ctypes
from types import SimpleNamespace
from typing import Any

import numpy as np
from fmpy.fmi1 import FMICallException
from fmpy.sundials import CVodeSolver
from fmpy.sundials.cvode import CV_ROOT_RETURN, CVode
from fmpy.sundials.libraries import sundials_core, sundials_cvode
from fmpy.sundials.nvector_serial import NV_DATA_S
from fmpy.sundials.sundials_context import SUNContext_PushErrHandler

from evapfmu.coupling.cosim.driver import Status

ONE_STEP = 2
RETRY, GIVE_UP = 1, -1
"""What a callback tells CVode of its failure."""
STALLED = 1e-12
"""A step of less than this share of the time, after a failure, has found no way around it."""

_set_stop_time = sundials_cvode.CVodeSetStopTime
_set_stop_time.argtypes, _set_stop_time.restype = [ctypes.c_void_p, ctypes.c_double], ctypes.c_int


class Cvode(CVodeSolver):  # type: ignore[misc]
    """An exception in a callback would be printed and lost, and the solver would go on with stale rates."""

    def __init__(self, model: Any, names: tuple[str, str], sizes: tuple[int, int], time: float, tolerance: float):
        """`names` are those of the model's methods for rates and nominals; `sizes` count states and indicators."""
        rates, nominals = (getattr(model, name) for name in names)
        self._failure: BaseException | None = None
        super().__init__(
            *sizes,
            model.getContinuousStates,
            model.setContinuousStates,
            rates,
            model.getEventIndicators,
            nominals,
            model.setTime,
            SimpleNamespace(apply=lambda time: None),  # inputs are constant in a step
            time,
            relativeTolerance=tolerance,
        )
        sundials_core.SUNContext_ClearErrHandlers(ctypes.cast(self.sunctx, ctypes.c_void_p))  # the first one prints
        SUNContext_PushErrHandler(self.sunctx, self.ehfun_, None)
        sundials_cvode.CVodeSetMaxHnilWarns(ctypes.c_void_p(self.cvode_mem), -1)  # and so do its warnings

    def f(self, time: float, states: Any, rates: Any, _: Any) -> int:
        try:
            super().f(time, states, rates, None)
        except BaseException as error:
            self._failure = error
            # Building models also give Error at a trial point that is out of range, and go on from a nearer one.
            return RETRY if isinstance(error, FMICallException) and error.status <= Status.ERROR else GIVE_UP
        if np.isfinite(np.ctypeslib.as_array(NV_DATA_S(rates), (self.nx,))).all():
            return 0
        self._failure = RuntimeError(f"the rate of a state is not finite at t = {time:.9g} s.")
        return RETRY

    def g(self, time: float, states: Any, indicators: Any, _: Any) -> int:
        try:
            return int(super().g(time, states, indicators, None))
        except BaseException as error:
            self._failure = error
            return GIVE_UP

    def advance(self, time: float, stop: float) -> tuple[float, bool]:
        """One step from `time`, which looks no further than `stop`, and leaves the model at its end.

        Returns that end, and whether an indicator crossed zero there.
        """
        self._failure, reached = None, ctypes.c_double()
        _set_stop_time(self.cvode_mem, stop)
        flag = CVode(self.cvode_mem, stop, self.x, ctypes.byref(reached), ONE_STEP)
        if flag < 0 or (self._failure and reached.value - time < STALLED * max(abs(time), 1.0)):
            raise self._failure or RuntimeError(f"CVode failed: {self.error_info[-1] if self.error_info else flag}")
        self.set_time(reached.value)
        if not self.discrete:
            self.set_x(self.px, self.nx)
        return reached.value, flag == CV_ROOT_RETURN
