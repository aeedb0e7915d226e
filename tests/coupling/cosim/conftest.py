import pytest
from cosim_mocks.members import system_file

import evapfmu


@pytest.fixture
def run(tmp_path):
    def run(*connections, weather=None, **arguments):
        system = system_file(tmp_path, *connections, **arguments)
        return evapfmu.cosimulate(system, weather, backend="fmpy", keep_partial=True)

    return run
