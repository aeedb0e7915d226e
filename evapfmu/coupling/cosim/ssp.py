"""A system as an SSP 1.0 archive. Weather, schedules and tables become its inputs, with their values in a CSV."""

from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from evapfmu.coupling.cosim.ends import End, Source
from evapfmu.coupling.cosim.fmu_file import BASES
from evapfmu.coupling.cosim.series import Series
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.unit_definitions import Definition, definition
from evapfmu.coupling.cosim.wiring import Connection
from evapfmu.errors import raise_problems
from evapfmu.fmi.archive import zip_files
from evapfmu.scenarios.export import input_csv
from evapfmu.units import Unit
from evapfmu.version import __version__

NAMESPACES = {
    "ssd": "http://ssp-standard.org/SSP1/SystemStructureDescription",
    "ssc": "http://ssp-standard.org/SSP1/SystemStructureCommon",
    "ssv": "http://ssp-standard.org/SSP1/SystemStructureParameterValues",
}


class _Definitions:
    """The units and enumerations that connectors refer to. FMUs may use one name for different things."""

    def __init__(self) -> None:
        self.units: dict[str, Definition] = {}
        self.enumerations: dict[str, dict[str, int]] = {}

    @staticmethod
    def _named(known: dict[str, Any], name: str, content: Any) -> str:
        unique, count = name, 1
        while known.setdefault(unique, content) != content:
            count += 1
            unique = f"{name}_{count}"
        return unique

    def unit(self, unit: Unit | None) -> dict[str, str]:
        """SSP has no unit without a definition, so one that is unknown is left to the FMU's own description."""
        defined = definition(unit)
        return {"unit": self._named(self.units, unit.name, defined)} if unit and defined else {}

    def attributes(self, end: Source) -> dict[str, str]:
        if isinstance(end, End) and (enumeration := end.port.enumeration):
            return {"name": self._named(self.enumerations, enumeration.name, enumeration.items)}
        return self.unit(end.unit) if _type(end) == "Real" else {}

    def write(self, root: Element) -> None:
        listing = SubElement(root, "ssd:Enumerations") if self.enumerations else root
        for name, items in self.enumerations.items():
            enumeration = SubElement(listing, "ssc:Enumeration", name=name)
            for item, number in items.items():
                SubElement(enumeration, "ssc:Item", name=item, value=str(number))
        listing = SubElement(root, "ssd:Units") if self.units else root
        for name, unit in self.units.items():
            base = {**dict(zip(BASES, unit.exponents, strict=True)), "factor": unit.factor, "offset": unit.offset}
            attributes = {key: f"{value:.15g}" for key, value in base.items() if value}
            SubElement(SubElement(listing, "ssc:Unit", name=name), "ssc:BaseUnit", attributes)


def _type(end: Source) -> str:
    if isinstance(end, Series) or end.port.is_real:
        return "Real"
    if end.port.enumeration:
        return "Enumeration"
    return end.port.type if end.port.type in ("Boolean", "String") else "Integer"


def _connector_name(end: Source) -> str:
    return end.port.name if isinstance(end, End) else f"{end.owner}_{end.name}"


def _connectors(parent: Element, ends: Sequence[Source], definitions: _Definitions) -> None:
    listing = SubElement(parent, "ssd:Connectors") if ends else parent
    for end in {str(end): end for end in ends}.values():
        kind = end.port.causality if isinstance(end, End) else "input"
        connector = SubElement(listing, "ssd:Connector", name=_connector_name(end), kind=kind)
        SubElement(connector, f"ssc:{_type(end)}", definitions.attributes(end))


def _value_text(end: End, value: Any) -> str:
    if end.port.enumeration:
        return next(name for name, number in end.port.enumeration.items.items() if number == value)
    return str(bool(value)).lower() if end.port.type == "Boolean" else str(value)


def _bindings(component: Element, values: list[tuple[End, Any]]) -> None:
    binding = SubElement(SubElement(component, "ssd:ParameterBindings"), "ssd:ParameterBinding")
    parameter_set = SubElement(
        SubElement(binding, "ssd:ParameterValues"), "ssv:ParameterSet", version="1.0", name="values"
    )
    parameters = SubElement(parameter_set, "ssv:Parameters")
    for end, value in values:
        parameter = SubElement(parameters, "ssv:Parameter", name=end.port.name)
        SubElement(parameter, f"ssv:{_type(end)}", value=_value_text(end, value))


def _connection(listing: Element, connection: Connection) -> None:
    (source,), (factor,), target = connection.sources, connection.factors, connection.target
    element = SubElement(
        listing,
        "ssd:Connection",
        {"startElement": source.owner} if isinstance(source, End) else {},
        startConnector=_connector_name(source),
        endElement=target.owner,
        endConnector=target.port.name,
    )
    element.set("suppressUnitConversion", "true")  # any conversion is spelt out, so that no tool applies it twice
    if (factor, connection.offset) != (1.0, 0.0):
        SubElement(element, "ssc:LinearTransformation", factor=repr(factor), offset=repr(connection.offset))


def _beyond_ssp(system: System) -> Iterator[str]:
    for connection in system.connections:
        if len(connection.sources) > 1:
            yield f"{connection.target} gets a sum, which SSP cannot hold."
    for end in (*system.sources, *(c.target for c in system.connections), *(end for end, _ in system.values)):
        if isinstance(end, End) and end.port.place:
            yield f"{end} is an element of an array, which SSP 1.0 cannot hold."
    for end in system.sources:
        if isinstance(end, End) and end.port.causality != "output":
            yield f"{end} is not an output, so SSP 1.0 cannot connect it."


def ssp_archive(system: System) -> bytes:
    raise_problems(list(_beyond_ssp(system)))
    attributes = {f"xmlns:{prefix}": address for prefix, address in NAMESPACES.items()}
    root = Element(
        "ssd:SystemStructureDescription",
        attributes,
        version="1.0",
        name="system",
        generationTool=f"evapfmu {__version__}",
    )
    whole = SubElement(root, "ssd:System", name="system", description=" ".join(system.title.split()))
    ends = [end for connection in system.connections for end in (*connection.sources, connection.target)]
    outside = [end for end in ends if isinstance(end, Series)]
    definitions = _Definitions()
    _connectors(whole, outside, definitions)
    elements = SubElement(whole, "ssd:Elements")
    for name, fmu in system.fmus.items():
        interface = "ModelExchange" if fmu.is_model_exchange else "CoSimulation"
        component = SubElement(
            elements, "ssd:Component", name=name, source=f"resources/{name}.fmu", implementation=interface
        )
        recorded = [end for end in system.recorded if end.port.causality == "output" and not end.port.place]
        _connectors(component, [end for end in (*ends, *recorded) if end.owner == name], definitions)
        if values := [pair for pair in system.values if pair[0].owner == name]:
            _bindings(component, values)

    listing = SubElement(whole, "ssd:Connections") if system.connections else whole
    for connection in system.connections:
        _connection(listing, connection)
    definitions.write(root)
    clock = system.clock
    SubElement(
        root, "ssd:DefaultExperiment", startTime=f"{clock.start:.17g}", stopTime=repr(clock.start + clock.duration)
    )

    ElementTree.indent(root)
    files: dict[str, bytes | str] = {
        f"resources/{name}.fmu": fmu.path.read_bytes() for name, fmu in system.fmus.items()
    }
    files["SystemStructure.ssd"] = ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)
    if outside:
        series = {_connector_name(end): end.curve.means(clock.edges) for end in outside}
        files["resources/inputs.csv"] = input_csv({"time": clock.start + clock.edges[:-1], **series})
    return zip_files(files)
