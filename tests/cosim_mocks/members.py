"""Mock FMUs that stand in for other people's, and small systems of them. The C files say how they behave."""

import json
import math
import re
import zipfile
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from fmpy import fmi1, fmi2, fmi3

from evapfmu.fmi import toolchain

WARNING, DISCARD, ERROR, FATAL = 1, 2, 3, 4
MODES = {"off": 1, "low": 2, "high": 3}
VARIABLES = {
    "u": {"reference": 0, "causality": "input", "start": 0},
    "y": {"reference": 1, "causality": "output"},  # gain * u + bias
    "gain": {"reference": 2, "causality": "parameter", "variability": "fixed", "start": 1},
    "bias": {"reference": 3, "causality": "parameter", "variability": "fixed", "start": 0},
    "u_at_start": {"reference": 4, "causality": "local"},
    "squared_time": {"reference": 5, "causality": "output"},
}
WHOLE_INPUT = {"causality": "input", "variability": "discrete", "start": 1}
COUNT = {"type": "Integer", "reference": 0, **WHOLE_INPUT}
MODE = {"type": "Enumeration", "reference": 1, "declaredType": "Mode", **WHOLE_INPUT}
SWITCH = {"type": "Boolean", "reference": 2, **WHOLE_INPUT}


@cache
def _library(version, file):
    """FMPy wants every function of the standard, so those that the mock lacks return Error."""
    source = Path(__file__).with_name(file).read_text()
    classes = {1: (fmi1.FMU1Slave, fmi1.FMU1Model), 2: (fmi2.FMU2Slave, fmi2.FMU2Model)}.get(version)
    names = {name for each in classes or (fmi3.FMU3Slave, fmi3.FMU3Model) for name in dir(each)}
    prefix = "mock_fmi" if version == 1 else f"fmi{version}"
    others = "".join(
        f'__attribute__((weak, visibility("default"))) int {prefix}{name[4:]}(void) {{ return 3; }}\n'
        for name in sorted(names)
        if re.match(r"fmi\d", name)
    )
    platform, header = toolchain.native(), {"version.h": Path(__file__).with_name("version.h").read_text()}
    objects = [
        toolchain.compile_object(name, {name: text, **header}, platform, f"-DVERSION={version}")
        for name, text in {file: source, "others.c": others}.items()
    ]
    return toolchain.link_library("mock", objects, platform)


def _add(parent, tag, **attributes):
    texts = {key: json.dumps(value) if isinstance(value, bool) else str(value) for key, value in attributes.items()}
    return SubElement(parent, tag, texts)


def _variable(listing, version, name, reference, type="Real", **attributes):
    identity = {"name": name, "valueReference": reference}
    if version == 3:
        _add(listing, {"Real": "Float64", "Integer": "Int32"}.get(type, type), **identity, **attributes)
        return
    outer_keys = ("causality", "variability", "initial", "alias", "description")
    outer = {key: attributes.pop(key) for key in outer_keys if key in attributes}
    if version == 1 and outer["causality"] in ("parameter", "local"):
        outer |= {"causality": "internal", "variability": "parameter" if "variability" in outer else "continuous"}
    _add(_add(listing, "ScalarVariable", **identity, **outer), type, **attributes)


def _types(root, version, modes, real_type):
    types = _add(root, "TypeDefinitions")
    for name, kind, attributes in (("Mode", "Enumeration", {}), ("Quantity", "Real", real_type)):
        if version == 3:
            element = _add(types, f"{kind.replace('Real', 'Float64')}Type", name=name, **attributes)
        else:
            outer = _add(types, "Type" if version == 1 else "SimpleType", name=name)
            element = _add(outer, kind + "Type" * (version == 1), **attributes)
        for item, value in modes.items() if name == "Mode" else ():
            _add(element, "Item", name=item, **({"value": value} if version > 1 else {}))


class Mock:
    """`variables` adds variables, or attributes to those of VARIABLES. `fails` is a call, its status and from when."""

    source = "member.c"

    def __init__(self, version=2, *, values=None, keys=None, fails=("none", 0, 0), ends=math.inf, nan=math.inf,
                 variables=None, units=None, real_type=None, modes=MODES, experiment=None, categories=(),
                 rolls_back=True, varies_step=True, quirk="none"):  # fmt: skip
        self.version, self.values, self.keys = version, values or {}, keys or {}
        self.order = " ".join(map(str, (*fails, ends, nan, quirk)))
        self.root = root = Element("fmiModelDescription", fmiVersion=f"{version}.0", modelName="mock")
        steps = {"canHandleVariableCommunicationStepSize": varies_step}
        if version == 1:
            root.attrib |= {"modelIdentifier": "mock", "numberOfContinuousStates": "0", "numberOfEventIndicators": "0"}
        else:
            states = {f"canGetAndSetFMU{'state' if version == 2 else 'State'}": rolls_back}
            _add(root, "CoSimulation", modelIdentifier="mock", **steps, **states)
        definitions = _add(root, "UnitDefinitions") if units else None
        for name, base in (units or {}).items():
            _add(_add(definitions, "Unit", name=name), "BaseUnit", **base)
        _types(root, version, modes, real_type or {})
        listing = _add(root, "LogCategories") if categories else None
        for name in categories:
            _add(listing, "Category", name=name)
        _add(root, "DefaultExperiment", **experiment or {})
        listing, variables = _add(root, "ModelVariables"), variables or {}
        for name in VARIABLES | variables:
            _variable(listing, version, name, **VARIABLES.get(name, {}) | variables.get(name, {}))
        if version == 1:
            _add(_add(_add(root, "Implementation"), "CoSimulation_StandAlone"), "Capabilities", **steps)
        else:
            _add(root, "ModelStructure")

    def write(self, path):
        self.journal = path.with_suffix(".calls")
        self.journal.write_text("")
        self.root.set("instantiationToken" if self.version == 3 else "guid", f"{self.order} {self.journal}")
        platform = toolchain.native()
        folder = platform.name if self.version == 3 else platform.fmi2_folder
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("modelDescription.xml", tostring(self.root))
            archive.write(_library(self.version, self.source), f"binaries/{folder}/mock{platform.extension}")

    def calls(self, start=""):
        return [line for line in self.journal.read_text().splitlines() if line.startswith(start)]


class Bucket(Mock):
    """For Model Exchange only. `units` go by variable."""

    source = "bucket.c"

    def __init__(self, version=2, *, values=None, keys=None, experiment=None, units=None):
        self.version, self.values, self.keys, self.order = version, values or {}, keys or {}, ""
        self.root = root = Element("fmiModelDescription", fmiVersion=f"{version}.0", modelName="bucket")
        root.attrib |= {"numberOfEventIndicators": "1"} if version < 3 else {}
        if version == 1:
            root.attrib |= {"modelIdentifier": "mock", "numberOfContinuousStates": "1"}
        else:
            _add(root, "ModelExchange", modelIdentifier="mock")
        _add(root, "DefaultExperiment", **{"tolerance": 1e-9} | (experiment or {}))
        parameter = {"causality": "parameter", "variability": "fixed", "start": 0}
        variables = {
            "u": VARIABLES["u"] | {"reference": 0},
            "level": {"causality": "output"},
            "der(level)": {"causality": "local"},
            **{name: {"causality": "output", "variability": "discrete"} for name in ("tips", "rings")},
            **dict.fromkeys(("leak", "period", "last", "broken"), parameter),
            "start": {"causality": "local"},
        }
        listing = _add(root, "ModelVariables")
        for reference, (name, attributes) in enumerate(variables.items()):
            unit = {"unit": units[name]} if name in (units or {}) else {}
            _variable(listing, version, name, **{"reference": reference} | attributes | unit)
        if version == 2:
            _add(_add(_add(root, "ModelStructure"), "Derivatives"), "Unknown", index=3)
        if version == 3:
            for name, reference, role in (("many", 10, {"causality": "input", "start": 0}), ("twice", 11, {})):
                array = _add(listing, "Float64", name=name, valueReference=reference, **role)
                for _ in range(2):
                    _add(array, "Dimension", start=2)
            self.values = {f"many[{i},{k}]": 0 for i in (1, 2) for k in (1, 2)} | self.values
            structure = _add(root, "ModelStructure")
            _add(structure, "ContinuousStateDerivative", valueReference=2)
            _add(structure, "EventIndicator", valueReference=1)


def _toml(value):
    if isinstance(value, dict):
        return f"{{{', '.join(f'{json.dumps(key)} = {_toml(item)}' for key, item in value.items())}}}"
    return json.dumps(value)


def system_file(folder, *connections, duration=100, step=10, record=(), top=None, **members):
    """An input `u` with no connection and no value is 0. A value of None is left out. `top` has further keys."""
    top = {"duration": duration, "step": step, "connections": connections} | (top or {})
    lines = [f"{key} = {_toml(value)}" for key, value in top.items()]
    lines.append(f"record = {json.dumps(record)}")
    for name, mock in members.items():
        mock.write(folder / f"{name}.fmu")
        is_fed = any(re.search(rf"> {name}\.(minus_)?u$", line) for line in connections)
        lines += [f"[fmus.{name}]", f'file = "{name}.fmu"']
        lines += [f"{key} = {_toml(value)}" for key, value in mock.keys.items()]
        values = ({} if is_fed else {"u": 0}) | mock.values
        lines.append(f"values = {_toml({key: value for key, value in values.items() if value is not None})}")
    (folder / "system.toml").write_text("\n".join(lines))
    return folder / "system.toml"
