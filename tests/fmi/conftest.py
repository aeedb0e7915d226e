import zipfile
from functools import cache

import pytest
from fmi.driving import CS, SOURCES, Fmu, Instance
from hosts import EXAMPLES

import evapfmu


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """Export one of `SOURCES`, or an example by its name, and unpack it, once for each set of arguments."""

    @cache
    def export(name, version=2, **options):
        source, overrides = SOURCES.get(name, (EXAMPLES / f"{name}.toml", {}))
        folder = tmp_path_factory.mktemp("fmu")
        path = evapfmu.export(source, folder / f"{name}.fmu", fmi=version, overrides=overrides, **options)
        with zipfile.ZipFile(path) as archive:
            archive.extractall(folder / "unpacked")
        return Fmu(path, folder / "unpacked")

    return export


@pytest.fixture
def instance(exported):
    """Make instances, and free them after the test."""
    made = []

    def make(name, version=2, kind=CS, **options):
        made.append(Instance(exported(name, version, **options), kind))
        return made[-1]

    yield make
    for each in made:
        each.fmi.freeInstance()
