"""Both Modelica libraries as files: order, versions, documentation, labels, and a second front end."""

import re

import pytest
from hosts import LIBRARY, need_module
from openmodelica import COMPANION

import evapfmu

FILES = sorted([*LIBRARY.rglob("*.mo"), *COMPANION.rglob("*.mo")])


def test_package_order_lists_every_class():
    for folder in (file.parent for file in FILES if file.name == "package.mo"):
        classes = [path.stem for path in folder.iterdir() if path.stem != "package"]
        assert sorted((folder / "package.order").read_text().split()) == sorted(classes)


def test_every_file_is_documented_and_its_links_resolve():
    for file in FILES:
        text = file.read_text(encoding="ascii")
        assert "Documentation(info=" in text, file
        for link in re.findall(r"modelica://(EvapFMU[\w.]+)", text):
            target = LIBRARY.parent / link.replace(".", "/")
            if not target.with_suffix(".mo").is_file():
                assert f"end {target.name};" in target.parent.with_suffix(".mo").read_text(), (file, link)


def test_the_versions_are_that_of_the_python_package():
    own, companion = ((folder / "package.mo").read_text() for folder in (LIBRARY, COMPANION))
    assert re.findall(r'(?:\s|EvapFMU\()version="(.*?)"', own + companion) == [evapfmu.__version__] * 3


def test_only_the_examples_named_after_a_library_need_it():
    for file in FILES:
        code = re.sub(r'"(?:[^"\\]|\\.)*"|//.*', "", file.read_text())
        allowed = {name for name in ("Buildings", "AixLib") if file.name.startswith(name)}
        allowed |= {"Modelica"} if COMPANION in file.parents else set()
        assert set(re.findall(r"\b(Modelica|Buildings|AixLib)\.", code)) <= allowed, file


def test_every_port_of_a_model_has_a_label():
    for file in (*LIBRARY.glob("*.mo"), COMPANION / "Pool.mo"):
        text = file.read_text()
        labels = re.findall(r'textString="(\w+)"', text)
        ports = (
            re.findall(r"(?:Port|Ports?_[ab]|Input|Output) (\w+)[^;]*Placement", text) if file.stem != "Sources" else []
        )
        assert [port for port in ports if not any(port.startswith(label) for label in labels)] == [], file


@pytest.mark.parametrize("library", [LIBRARY, COMPANION], ids=lambda folder: folder.name)
def test_pymoca_parses_every_file(library):
    need_module("pymoca")
    from pymoca.parser import parse

    for file in library.rglob("*.mo"):
        found = parse(file.read_text(), bypass_cache=True)
        path = file.relative_to(library.parent).with_suffix("").parts
        for name in path[:-1] if file.stem == "package" else path:
            assert found is not None and name in found.classes, file
            found = found.classes[name]
