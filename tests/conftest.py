import gc
import importlib
import os
import pkgutil
from contextlib import closing

import pytest
from forking import Commands
from hypothesis import settings

import evapfmu

# Hundreds of processes start from here. None needs more than one thread, or to translate our modules again.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")
# Hypothesis also draws the constants of loaded modules. With all loaded, its cases do not depend on the tests' order.
for module in pkgutil.walk_packages(evapfmu.__path__, "evapfmu."):
    if module.name != "evapfmu.__main__":
        importlib.import_module(module.name)


def pytest_collection_finish():
    """Or Python would search all modules and tests for cycles, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def commands():
    with closing(Commands()) as started:
        yield started


@pytest.fixture
def cli(commands, tmp_path):
    """Run the command line in an empty folder, and check its exit code."""

    def run(*arguments, code=0):
        done = commands.run(list(map(str, arguments)), tmp_path)
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def logged_weather(tmp_path):
    """Write a logger's file of constant weather without sun."""

    def write(temperature=5.0, humidity=70.0, days=60, wind=2.0):
        import pandas as pd

        times = pd.date_range("2026-01-05 01:00", periods=24 * days, freq="h")
        columns = {"temperature": temperature, "humidity": humidity, "pressure": 101325, "wind": wind, "ghi": 0}
        path = tmp_path / f"weather_{temperature}_{humidity}.csv"
        pd.DataFrame({"time": times, **columns, "infrared": 300}).to_csv(path, index=False)
        return path

    return write
