import re

import numpy as np
import pytest
from hosts import LIBRARY, need_module


@pytest.fixture(scope="module")
def simulate():
    """Run an example as its experiment annotation says, with modifiers. The rows that events add are dropped."""
    rumoca = need_module("rumoca")
    session = rumoca.Session(roots=[str(LIBRARY)])

    def run(example, modifiers="", extra="", stop=None):
        text = (LIBRARY / "Examples" / f"{example}.mo").read_text()
        settings = re.search(r"experiment\(StopTime=(\S+), Interval=(\S+), Tolerance=(\S+)\)", text)
        end, step, tolerance = map(float, settings.groups())
        source = f"model Case extends EvapFMU.Examples.{example}({modifiers}); {extra} end Case;"
        result = session.loads(source, model="Case").simulate(
            stop or end, dt=step, config=rumoca.SimConfig(rtol=tolerance, atol=tolerance)
        )
        time = np.asarray(result.time)
        rows = np.append(np.diff(time) > 1e-3, True) & (np.abs(time / step - np.round(time / step)) < 1e-9)
        columns = {name: result[name][rows] for name in result.names}
        return {**columns, "time": time[rows], "all": result}

    return run
