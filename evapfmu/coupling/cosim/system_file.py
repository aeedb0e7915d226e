"""A file of FMUs and connections, read and checked."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from evapfmu import units
from evapfmu.coupling.cosim import formulas
from evapfmu.coupling.cosim.clock import Clock, Start, new_year, read_start, start_at_time
from evapfmu.coupling.cosim.ends import End, Source
from evapfmu.coupling.cosim.fmu_file import Fmu
from evapfmu.coupling.cosim.member_table import MEMBER_KEYS, by_variable, experiment_warnings, flag, read_member
from evapfmu.coupling.cosim.port_values import difference_warning, given_value, no_effect_warning
from evapfmu.coupling.cosim.series import Site
from evapfmu.coupling.cosim.system import System
from evapfmu.coupling.cosim.tables import TABLE_KEYS, UserTable
from evapfmu.coupling.cosim.vapour import vapour_warnings
from evapfmu.coupling.cosim.wiring import connect
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.files import note_read
from evapfmu.inputs import documents
from evapfmu.inputs.documents import Document, listed
from evapfmu.inputs.quantities import quantity
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.loading import WeatherFile, prepare
from evapfmu.studies.review import of_files, slips
from evapfmu.variables import Variable

MOST_STEPS = 5_000_000
KEYS = (
    "title", "start", "duration", "step", "tolerance", "iterations", "check", "weather", "scenario", "fmus", "tables",
    "connections", "record",
)  # fmt: skip
NUMBERS = {
    "duration": Variable(None, units.SECOND, "", 1e-9, 1e10),
    "step": Variable(600.0, units.SECOND, "", 1e-9, 1e10),
    "tolerance": Variable(1e-4, units.ONE, "", 1e-14, 1.0),
    "iterations": Variable(10, units.ONE, "", 1, 1000),
}
SOURCES = ("weather", "schedule")
MOST_NAMED = 12


def _lower_keys(table: Any, known: tuple[str, ...]) -> Document:
    """Our own keys take any letter case. The names of FMUs and their variables do not."""
    if not isinstance(table, dict):
        raise InputError("must be a table")
    lowered = {key.lower(): value for key, value in table.items()}
    for key in lowered.keys() - set(known):
        raise InputError(f"there is no key '{key}'.{suggestion(key, known)}")
    return lowered


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z_]\w{0,59}", name, re.ASCII) or name in SOURCES:
        raise InputError("a name is letters, digits and _, and not 'weather' or 'schedule'")


class _Reader:
    """It reads in stages, and reports all the problems of a stage together."""

    def __init__(self, path: Path, weather: WeatherFile) -> None:
        note_read(path, "the file of connections")
        self.path, self.problems = path, list[str]()
        self.members: dict[str, Document] = {}
        self.tables: dict[str, UserTable] = {}
        self._sources: dict[str, Source] = {}
        self._taken: dict[object, End] = {}
        """By their storage: the variables that have a source or a value."""
        if path.suffix.lower() == ".fmu":
            raise InputError(
                f"{path} is an FMU, and not a file of connections. Write one with: evapfmu cosim init {path}"
            )
        raw = documents.read_toml(path)
        documents.check_format(raw, path)
        with self._noting("top level"):
            self.document = _lower_keys(raw, KEYS)
            self.pool, self.check = self._pool(weather), flag(self.document, "check")
        self._end_stage()

    @contextmanager
    def _noting(self, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems.append(f"{place}: {error}" + ("" if str(error).endswith((".", "?")) else "."))

    def _end_stage(self) -> None:
        raise_problems(self.problems, str(self.path))

    def _pool(self, weather: WeatherFile) -> Scenario:
        """It gives our components their values, and is the source of weather and schedules."""
        document, folder = self.document, self.path.parent
        if not isinstance(document.get("fmus"), dict) or not document["fmus"] or "duration" not in document:
            raise InputError("it needs a duration, and at least one table such as [fmus.basin]")
        if not isinstance(document.get("tables", {}), dict):
            raise InputError("give each table its own name, as in [tables.loads]")
        if weather is None and document.get("weather", "built-in") != "built-in":
            weather = folder / str(document["weather"])
        pool = prepare(folder / str(document["scenario"]) if "scenario" in document else None, weather, None)
        if not pool.kind.schedule:
            raise InputError("scenario must be a pool; give other kinds under their own [fmus.NAME]")
        return pool

    def _numbers(self) -> dict[str, float]:
        numbers = {}
        for key, variable in NUMBERS.items():
            with self._noting(key):
                numbers[key] = quantity(self.document.get(key, variable.default), variable)
        if not self.problems and (steps := numbers["duration"] / numbers["step"]) > MOST_STEPS:
            self.problems.append(f"duration holds {steps:.3g} steps, and the limit is {MOST_STEPS}.")
        self._end_stage()
        return numbers

    def _fmus(self, scratch: Path, warnings: list[str]) -> dict[str, Fmu]:
        fmus = {}
        for name, table in self.document["fmus"].items():
            with self._noting(f"fmus.{name}"):
                self.members[name] = _lower_keys(table, MEMBER_KEYS)
                _check_name(name)
                fmus[name], said = read_member(name, self.members[name], self.pool, self.path.parent, scratch)
                warnings += [f"{name}: {line}" for line in said if line not in warnings]
        return fmus

    def _start(self, fmus: dict[str, Fmu], notes: list[str]) -> Start | None:
        """By default the latest that a member asks for."""
        if "start" in self.document:
            return read_start(self.document["start"], self.site.whole_weather)
        if not (asked := {name: fmu.defaults.start for name, fmu in fmus.items() if fmu.defaults.start}):
            return None
        name = max(asked, key=asked.__getitem__)
        start = start_at_time(asked[name], self.site.whole_weather)
        notes.append(f"The run starts at t = {start.time:.9g} s, which is {start}, as {name} asks. start changes that.")
        return start

    def read(self, scratch: Path) -> System:
        numbers, warnings, notes, start = self._numbers(), slips(self.pool), list[str](), None
        self.site, fmus = Site(self.pool, numbers["duration"]), self._fmus(scratch, warnings)
        with self._noting("start"):
            self.site.start = start = self._start(fmus, notes)
        self._end_stage()
        clock = Clock.of(start.time if start else 0.0, numbers["duration"], numbers["step"])
        warnings += [warning for fmu in fmus.values() for warning in experiment_warnings(fmu, clock)]
        title, iterations = str(self.document.get("title", "Co-simulation")), int(numbers["iterations"])
        self.system = System(
            title, clock, start, numbers["tolerance"], iterations, self.check, fmus, notes=notes, warnings=warnings
        )
        self._read_tables()
        self._end_stage()
        self._wire()
        self._choose_recorded()
        self._end_stage()
        self._add_remarks_on_sources()
        self.system.warnings += vapour_warnings(self.system)
        return self.system

    def _read_tables(self) -> None:
        lines = " ".join(map(str, listed(self.document, "connections")))
        for name, table in self.document.get("tables", {}).items():
            with self._noting(f"tables.{name}"):
                _check_name(name)
                if name in self.members:
                    raise InputError("an FMU has that name")
                keys = _lower_keys({"file": table} if isinstance(table, str) else table, TABLE_KEYS)
                columns = re.findall(rf"(?<![\w.]){name}\.([\w.]+)", lines)
                self.tables[name] = UserTable.read(name, keys, self.path.parent, columns, self.system.clock, self.site)

    def _end(self, text: str) -> Source:
        owner, _, name = text.strip().partition(".")
        if owner in self.system.fmus:
            return End.of(self.system.fmus[owner], name)
        makers = {"weather": self.site.weather, "schedule": self.site.schedule}
        makers |= {each.name: each.series for each in self.tables.values()}
        if owner not in makers:
            raise InputError(f"there is no FMU '{owner}'.{suggestion(owner, [*self.system.fmus, *makers])}")
        if (key := f"{owner}.{name}") not in self._sources:
            self._sources[key] = makers[owner](name)
        return self._sources[key]

    def _source(self, text: str) -> Source:
        if isinstance(source := self._end(text), End) and source.port.causality == "input":
            raise InputError(f"{source} is an input, and not an output or a local variable")
        return source

    def _need_free(self, end: End) -> None:
        if taken := self._taken.get(end.storage):
            how = f", as its alias {taken}" if taken != end else '. A sum is written as "a.y + b.y -> c.u"'
            raise InputError(f"{end} already has a source or a value{how}")

    def _give_value(self, end: End, raw: Any) -> None:
        self._need_free(end)
        self.system.values.append((end, value := given_value(end, raw)))
        self._taken[end.storage] = end
        is_confirmed = self.system.fmus[end.owner].is_ours or end.port.name in listed(
            self.members[end.owner], "relative"
        )
        self.system.warnings += filter(
            None, [no_effect_warning(end), None if is_confirmed else difference_warning(end, raw, value)]
        )

    def _connect(self, line: Any) -> None:
        parts = str(line).split("->")
        if len(parts) != 2:
            raise InputError('write it as "hall.air_temperature -> basin.air_temperature"')
        owner, _, name = parts[0].strip().partition(".")
        is_one_name = owner in self.system.fmus and name in self.system.fmus[owner].ports  # whatever signs it holds
        summands = [formulas.Summand(self._source(parts[0]))] if is_one_name else formulas.parse(parts[0], self._source)
        if not isinstance(target := self._end(parts[1]), End) or target.port.causality != "input":
            raise InputError(f"{target} is not an input")
        self._need_free(target)
        self.system.connections.append(connection := connect(summands, target))
        self._taken[target.storage] = target
        self.system.notes += filter(None, [connection.note])

    def _wire(self) -> None:
        lines, fmus, held = listed(self.document, "connections"), self.system.fmus, []
        mentioned = {str(line).rpartition("->")[2].strip() for line in lines}
        for name, table in self.members.items():
            for port, raw in by_variable(table, "values"):
                mentioned.add(f"{name}.{port}")
                with self._noting(f"{name}.{port}"):
                    self._give_value(End.of(fmus[name], port), raw)
        for line in lines:
            with self._noting(f'"{str(line)[:300]}"'):
                self._connect(line)
        for name, table in self.members.items():
            for port, raw in by_variable(table, "unless_connected"):
                mentioned.add(f"{name}.{port}")
                with self._noting(f"{name}.{port}"):
                    if (end := End.of(fmus[name], port)).storage not in self._taken:
                        self._give_value(end, raw)
                        held.append(f"{end} = {documents.as_typed(raw)}")
        if held:
            more = f" and {len(held) - MOST_NAMED} more" * (len(held) > MOST_NAMED)
            self.system.warnings.append(
                f"These inputs are not connected, and hold their values of unless_connected: "
                f"{', '.join(held[:MOST_NAMED])}{more}. Connect each, or move it to values."
            )
        self.problems += [problem for fmu in fmus.values() for problem in self._loose_inputs(fmu, mentioned)]

    def _likely_source(self, fmu: Fmu, end: End) -> str:
        """The inputs of our own components are named as the weather and the schedules are."""
        for owner in SOURCES if fmu.is_ours else ():
            with suppress(InputError):
                source = self._end(f"{owner}.{end.port.name}")
                return f' It could take "{source} -> {end}".'
        return ""

    def _loose_inputs(self, fmu: Fmu, mentioned: set[str]) -> list[str]:
        """An input is also served through any of its aliases."""
        inputs = [End(fmu.name, port) for port in fmu.with_causality("input")]
        served = {end.storage for end in inputs if str(end) in mentioned} | self._taken.keys()
        return [
            f"{end} is not connected, and has no value in fmus.{fmu.name}.values.{self._likely_source(fmu, end)}"
            for end in inputs
            if end.storage not in served
        ]

    def _choose_recorded(self) -> None:
        outputs = [
            f"{name}.{port.name}"
            for name, fmu in self.system.fmus.items()
            for port in fmu.with_causality("output")
            if port.is_number
        ]
        for text in listed(self.document, "record") or outputs:
            with self._noting("record"):
                if not isinstance(end := self._end(str(text)), End) or not end.port.is_number:
                    raise InputError(f"{end} is not a number of an FMU")
                self.system.recorded.append(end)

    def _add_remarks_on_sources(self) -> None:
        system, site, owners = self.system, self.site, {source.owner for source in self.system.sources}
        used = [table for name, table in self.tables.items() if name in owners]
        readings = [table.reading for table in used]
        system.readings = [*site.readings, *readings]
        system.notes += [*site.notes, *(note for table in used for note in table.notes)]
        system.warnings += [line for line in (*site.warnings, *of_files(readings)[0]) if line not in system.warnings]
        system.warnings += [f"No connection uses the table '{name}'." for name in self.tables if name not in owners]
        if not site.start and owners & set(SOURCES) and not all(fmu.is_ours for fmu in system.fmus.values()):
            first = site.whole_weather.start
            if first != new_year(first):
                system.notes.append(
                    f"Time 0 is {Start(0.0, first)}, where the weather begins. If an FMU counts its time from "
                    "1 January, give that date as start."
                )


def read_system(path: Path, scratch: Path, weather: WeatherFile = None) -> System:
    """Our own components are exported into `scratch`."""
    return _Reader(path, weather).read(scratch)
