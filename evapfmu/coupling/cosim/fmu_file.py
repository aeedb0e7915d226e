"""What an FMU's description says about it and its variables, in the same terms for FMI 1, 2 and 3."""

import math
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import fmpy
from fmpy.model_description import ModelDescription, ModelVariable

from evapfmu.errors import InputError, suggestion
from evapfmu.units import Unit

REALS = ("Real", "Float64", "Float32")
BASES = ("kg", "m", "s", "A", "K", "mol", "cd")
TRUE = ("true", "1")


@dataclass(frozen=True)
class Enumeration:
    name: str
    items: dict[str, int]


@dataclass(frozen=True)
class Port:
    """Any variable of an FMU."""

    name: str
    reference: int
    type: str
    causality: str
    variability: str
    initial: str
    """What a value set before initialisation is: "exact", "approx" for a first guess, or "calculated" for ignored."""
    is_scalar: bool
    unit: Unit | None
    low: float
    high: float
    nominal: float
    negated: bool
    """An alias in FMI 1 that stands for minus the variable behind its reference."""
    enumeration: Enumeration | None
    description: str

    @property
    def is_real(self) -> bool:
        return self.type in REALS

    @property
    def is_number(self) -> bool:
        return self.is_scalar and self.type not in ("String", "Binary", "Clock")


def _initial(variable: ModelVariable, attributes: dict[str, str]) -> str:
    if variable.causality == "input":  # it keeps its value, although some tools mark it as "approx"
        return "exact"
    if variable.initial:
        return variable.initial
    if variable.start is None:  # FMI 1 has no such attribute, and tells by `start` and `fixed`
        return "calculated"
    return "exact" if attributes.get("fixed", "true") in TRUE else "approx"


def _port(variable: ModelVariable, attributes: dict[str, str], bases: dict[str, dict[str, float]]) -> Port:
    unit, declared = attributes.get("unit"), variable.declaredType
    items = {item.name: int(item.value) for item in declared.items} if declared else {}
    return Port(
        variable.name,
        variable.valueReference,
        variable.type,
        variable.causality,
        variable.variability,
        _initial(variable, attributes),
        is_scalar=not variable.dimensions,
        unit=Unit(unit, bases.get(unit, {}), difference=attributes.get("relativeQuantity") in TRUE) if unit else None,
        low=float(attributes.get("min") or -math.inf),
        high=float(attributes.get("max") or math.inf),
        nominal=abs(float(attributes.get("nominal") or 1)),
        negated=attributes.get("alias") == "negatedAlias",
        enumeration=Enumeration(declared.name, items) if items else None,
        description=variable.description or "",
    )


def _attributes_by_name(root: Element, path: str) -> dict[str, dict[str, str]]:
    """FMI 1 and 2 spread a definition over an element and the child that names its type."""
    return {
        element.get("name", ""): {
            key: value for part in (*element, element) if part.tag != "Alias" for key, value in part.items()
        }
        for element in root.iterfind(path)
    }


def _ports(description: ModelDescription, root: Element) -> dict[str, Port]:
    """From the XML too, as FMPy drops `relativeQuantity`, `alias`, `fixed` and some limits."""
    types, own = _attributes_by_name(root, "TypeDefinitions/*"), _attributes_by_name(root, "ModelVariables/*")
    bases = {
        unit.name: {key: getattr(unit.baseUnit, key) for key in (*BASES, "rad", "factor", "offset")}
        for unit in description.unitDefinitions
        if hasattr(unit.baseUnit, "factor")
    }
    ports = {}
    for variable in description.modelVariables:
        attributes = own[(variable.alias or variable).name]
        ports[variable.name] = _port(variable, types.get(attributes.get("declaredType", ""), {}) | attributes, bases)
    return ports


@dataclass(frozen=True)
class Defaults:
    """The FMU's DefaultExperiment."""

    start: float | None
    tolerance: float | None
    step: float | None


def _defaults(root: Element) -> Defaults:
    given = {key: value for element in root.iterfind("DefaultExperiment") for key, value in element.items()}
    return Defaults(*(float(given.get(key) or 0) or None for key in ("startTime", "tolerance", "stepSize")))


@dataclass(frozen=True)
class Fmu:
    name: str
    path: Path
    description: ModelDescription
    defaults: Defaults
    can_vary_step: bool
    ports: dict[str, Port] = field(repr=False)

    @classmethod
    def read(cls, name: str, path: Path) -> "Fmu":
        if not path.is_file():
            raise InputError(f"there is no file {path}")
        try:
            description = fmpy.read_model_description(path, validate=False)
            with zipfile.ZipFile(path) as archive:
                root = ElementTree.fromstring(archive.read("modelDescription.xml"))
            can_vary_step = any(
                element.get("canHandleVariableCommunicationStepSize") in TRUE
                for element in (*root.iterfind("CoSimulation"), *root.iterfind("Implementation/*/Capabilities"))
            )
            fmu = cls(name, path, description, _defaults(root), can_vary_step, _ports(description, root))
            platforms = fmpy.supported_platforms(path)
        except Exception as error:
            raise InputError(f"{path} is not an FMU that can be read ({error})") from None
        if description.coSimulation is None:
            raise InputError(f"{path} is for Model Exchange only; export it for Co-Simulation")
        if fmpy.platform not in platforms and fmpy.platform_tuple not in platforms:
            raise InputError(f"{path} has no binary for {fmpy.platform}; it has: {', '.join(platforms) or 'none'}")
        return fmu

    def port(self, name: str) -> Port:
        if name not in self.ports:
            raise InputError(f"{self.name} has no variable '{name}'.{suggestion(name, self.ports)}")
        return self.ports[name]

    def with_causality(self, causality: str) -> list[Port]:
        return [port for port in self.ports.values() if port.causality == causality]

    def relabelled(self, name: str, *, difference: bool) -> "Fmu":
        """With the user's word for whether a variable is a difference, in place of its `relativeQuantity`."""
        port = self.port(name)
        if port.unit is None:
            raise InputError(f"{self.name}.{name} has no unit, so it is neither absolute nor relative")
        unit = replace(port.unit, difference=difference)
        return replace(self, ports=self.ports | {name: replace(port, unit=unit)})

    @property
    def version(self) -> int:
        return int(self.description.fmiVersion[0])

    @property
    def is_ours(self) -> bool:
        return (self.description.generationTool or "").startswith("evapfmu")

    @property
    def can_roll_back(self) -> bool:
        return bool(self.description.coSimulation.canGetAndSetFMUstate)

    @property
    def problem_categories(self) -> list[str]:
        """The log categories to ask for, if it has the standard's ones for trouble and others that would flood them."""
        names = [category.name for category in self.description.logCategories]
        trouble = [name for name in names if name.startswith("logStatus")]
        return trouble if "logStatusError" in trouble and trouble != names else []
