"""What an FMU's description says about it and its variables, in the same terms for FMI 1, 2 and 3."""

import math
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import fmpy
from fmpy.model_description import ModelDescription, ModelVariable

from evapfmu.errors import InputError, suggestion
from evapfmu.units import Unit

REALS = ("Real", "Float64", "Float32")
BASES = ("kg", "m", "s", "A", "K", "mol", "cd")
TRUE = ("true", "1")
LARGEST_ARRAY = 10_000
"""Elements. A larger array of FMI 3 cannot be coupled."""


@dataclass(frozen=True)
class Enumeration:
    name: str
    items: dict[str, int]


class Place(NamedTuple):
    """Of an element in an array of FMI 3, which is read and set as a whole."""

    position: int
    size: int


@dataclass(frozen=True)
class Port:
    """Any variable of an FMU, or one element of it."""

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
    start: str | None = None
    place: Place | None = None

    @property
    def is_continuous(self) -> bool:
        return self.is_real and self.variability == "continuous"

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
        start=variable.start,
    )


def _elements(array: Port, shape: tuple[int, ...]) -> Iterator[Port]:
    """Named as in Modelica: T[1,1], T[1,2] and so on."""
    size, starts = math.prod(shape), str(array.start or "").split()
    for position, indices in enumerate(product(*(range(1, length + 1) for length in shape))):
        name = f"{array.name}[{','.join(map(str, indices))}]"
        start = starts[position % len(starts)] if starts else None
        yield replace(array, name=name, is_scalar=True, start=start, place=Place(position, size))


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
    ports: dict[str, Port] = {}
    for variable in description.modelVariables:
        attributes = own[(variable.alias or variable).name]
        port = _port(variable, types.get(attributes.get("declaredType", ""), {}) | attributes, bases)
        is_array = variable.dimensions and math.prod(variable.shape) <= LARGEST_ARRAY
        ports |= {each.name: each for each in (_elements(port, variable.shape) if is_array else [port])}
    return ports


@dataclass(frozen=True)
class Defaults:
    """The FMU's DefaultExperiment."""

    start: float | None
    stop: float | None
    tolerance: float | None
    step: float | None


def _defaults(root: Element) -> Defaults:
    given = {key: value for element in root.iterfind("DefaultExperiment") for key, value in element.items()}
    keys = ("startTime", "stopTime", "tolerance", "stepSize")
    return Defaults(*(float(given.get(key) or 0) or None for key in keys))


def is_multiple(length: float, step: float) -> bool:
    return math.isclose(length / step, round(length / step))


def _can_vary_step(description: ModelDescription, root: Element) -> bool:
    """Those from EnergyPlus say that they can, and stop at any step but their own."""
    return "energyplus" not in (description.generationTool or "").lower() and any(
        element.get("canHandleVariableCommunicationStepSize") in TRUE
        for element in (*root.iterfind("CoSimulation"), *root.iterfind("Implementation/*/Capabilities"))
    )


def _steps_by_euler(description: ModelDescription, archive: zipfile.ZipFile) -> bool:
    """OpenModelica's Co-Simulation has no other solver, unless a file of flags names one."""
    flags = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("_flags.json"))
    is_from_openmodelica = (description.generationTool or "").startswith("OpenModelica")
    return is_from_openmodelica and description.numberOfContinuousStates > 0 and b"cvode" not in flags


@dataclass(frozen=True)
class Fmu:
    name: str
    path: Path
    description: ModelDescription
    defaults: Defaults
    can_vary_step: bool
    ports: dict[str, Port] = field(repr=False)
    is_model_exchange: bool
    """Whether it is run through that interface, by our solver."""
    steps_by_euler: bool
    """Whether its Co-Simulation makes one explicit Euler step for each of ours."""
    totals: dict[str, str] = field(default_factory=dict)
    """By the name of a flow: the variable in which the FMU integrates it."""

    @classmethod
    def read(cls, name: str, path: Path) -> "Fmu":
        """It is run as Co-Simulation if it offers that."""
        if not path.is_file():
            raise InputError(f"there is no file {path}")
        try:
            description = fmpy.read_model_description(path, validate=False)
            with zipfile.ZipFile(path) as archive:
                root = ElementTree.fromstring(archive.read("modelDescription.xml"))
                by_euler = _steps_by_euler(description, archive)
            fmu = cls(
                name,
                path,
                description,
                _defaults(root),
                _can_vary_step(description, root),
                _ports(description, root),
                is_model_exchange=False,
                steps_by_euler=by_euler,
            )
            platforms = fmpy.supported_platforms(path)
        except Exception as error:
            raise InputError(f"{path} is not an FMU that can be read ({error})") from None
        if description.coSimulation is None and description.modelExchange is None:
            raise InputError(f"{path} offers neither Co-Simulation nor Model Exchange")
        if fmpy.platform not in platforms and fmpy.platform_tuple not in platforms:
            raise InputError(f"{path} has no binary for {fmpy.platform}; it has: {', '.join(platforms) or 'none'}")
        return fmu if description.coSimulation else fmu.as_model_exchange()

    def as_model_exchange(self) -> "Fmu":
        if self.description.modelExchange is None:
            raise InputError(f"{self.path} does not offer Model Exchange")
        return replace(self, is_model_exchange=True, can_vary_step=True, steps_by_euler=False)

    def port(self, name: str) -> Port:
        if port := self.ports.get(name) or self.ports.get(name.replace(" ", "")):
            return port
        if elements := [each for each in self.ports if each.startswith(f"{name}[") and each.endswith("]")]:
            raise InputError(f"{self.name}.{name} is an array; name an element, from {elements[0]} to {elements[-1]}")
        spellings = {each.lower(): each for each in self.ports}
        close = get_close_matches(name.lower(), spellings, n=1, cutoff=0.7)
        hint = f" Did you mean '{spellings[close[0]]}'?" if close else suggestion(name, self.ports)
        raise InputError(f"{self.name} has no variable '{name}'.{hint}")

    def with_causality(self, causality: str) -> list[Port]:
        return [port for port in self.ports.values() if port.causality == causality]

    def with_unit(self, name: str, unit: Unit) -> "Fmu":
        """With the user's word for a variable's unit, in place of the FMU's."""
        port = self.port(name)
        return replace(self, ports=self.ports | {port.name: replace(port, unit=unit)})

    @property
    def interface(self) -> Any:
        """FMPy's description of the one in use."""
        return self.description.modelExchange if self.is_model_exchange else self.description.coSimulation

    @property
    def internal_step(self) -> float:
        """Zero unless it says that it moves in steps of one length."""
        return 0.0 if self.is_model_exchange else float(self.interface.fixedInternalStepSize or 0)

    def can_halve(self, step: float) -> bool:
        """Some FMUs say that they can vary their step, and mean whole multiples of the one that they ask for."""
        own = self.internal_step or (None if self.is_ours or self.is_model_exchange else self.defaults.step)
        return self.can_vary_step and (not own or is_multiple(step / 2, own))

    @property
    def version(self) -> int:
        return int(self.description.fmiVersion[0])

    @property
    def is_ours(self) -> bool:
        return (self.description.generationTool or "").startswith("evapfmu")

    @property
    def initialises_once(self) -> bool:
        """Whether its start states follow only from what is set before initialisation begins.

        FMI 1 has no later chance. JModelica and Optimica solve the initial equations as they enter that mode.
        """
        tool = (self.description.generationTool or "").lower()
        return self.version == 1 or tool.startswith(("jmodelica", "optimica"))

    @property
    def can_roll_back(self) -> bool:
        return not self.is_model_exchange and bool(self.interface.canGetAndSetFMUstate)

    @property
    def problem_categories(self) -> list[str]:
        """The log categories to ask for, if it has the standard's ones for trouble and others that would flood them."""
        names = [category.name for category in self.description.logCategories]
        trouble = [name for name in names if name.startswith("logStatus")]
        return trouble if "logStatusError" in trouble and trouble != names else []
