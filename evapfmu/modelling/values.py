"""The values of a user's component: those that are given, checked, and the defaults of the rest."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from evapfmu.arrays import Array, labels_of, si_number
from evapfmu.arrays.profile import Profile, extremes, named_profile, on_one_clock
from evapfmu.correlations.arguments import check_limits
from evapfmu.equations.checks import timing_warnings
from evapfmu.equations.component import Component
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.variables import Variable

START = np.zeros(1)


@dataclass(frozen=True)
class ComponentValues:
    first: dict[str, float]
    """Of each parameter, and of each input at time 0, by FMU name and in SI units."""
    tables: dict[str, Profile]
    """The inputs that change."""
    warnings: list[str]

    def inputs(self, times: Array, side: Literal["left", "right"]) -> dict[str, Array]:
        return {name: table.at(times, side=side) for name, table in self.tables.items()}

    def corners(self, duration: float) -> Array:
        """The times within a run at which a table bends."""
        times = np.concatenate([np.empty(0), *(table.time for table in self.tables.values())])
        return times[(times > 0) & (times < duration)]


def declared(component: Component) -> list[Variable]:
    return [port.variable for port in (*component.declared_parameters, *component.inputs)]


def find_variable(component: Component, name: object) -> Variable:
    """By its name in an FMU, or by its key."""
    known = {each: variable for variable in declared(component) for each in (variable.key, variable.name) if each}
    if name not in known:
        raise InputError(f"there is no parameter or input '{name}'.{suggestion(str(name), known)}")
    return known[str(name)]


def _checked(variable: Variable, given: Any, may_change: bool) -> float | Profile:
    value: float | Profile
    if isinstance(given, Profile) or ((labels := labels_of(given)) and labels.shape):
        if not may_change:
            raise InputError(f"{variable.name} is a parameter, and cannot change in time. Declare it as an input.")
        value = named_profile(variable.name, given, variable.unit)
        if len(value.position) > 1:
            raise InputError(f"{variable.name} can vary only in time.")
    else:
        value = si_number(variable.name, given, variable.unit)
    check_limits(variable.name, variable, extremes(value), given)
    return value


class _Resolver(dict[str, float]):
    """Values by key. A default is worked out when it is first asked for, from those that it asks for in turn."""

    def __init__(self, component: Component, given: Mapping[str, float]) -> None:
        self._variables = {variable.key or variable.name: variable for variable in declared(component)}
        self._begun: set[str] = set()
        self.used: set[str] = set()
        """The names of those that have been asked for."""
        super().__init__({key: given[each.name] for key, each in self._variables.items() if each.name in given})

    def __getitem__(self, key: str) -> float:
        self.used.add(self._variables[key].name)
        return super().__getitem__(key)

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def __contains__(self, key: object) -> bool:
        return key in self._variables

    def __missing__(self, key: str) -> float:
        variable = self._variables[key]
        if key in self._begun:
            raise InputError(f"{variable.name} needs a value, since its default follows itself.")
        self._begun.add(key)
        try:
            default = variable.default_for(self)
        except KeyError as lacking:
            raise InputError(
                f"{variable.name} needs a value, since its default follows {lacking}, which this lacks."
            ) from None
        finally:
            self._begun.discard(key)
        if default is None:
            raise InputError(f"{variable.name} needs a value, since it has no default.")
        if callable(variable.default):
            default = min(max(default, variable.low), variable.high)
        self[key] = extremes(_checked(variable, default, may_change=False))[0]
        return self[key]


def _remarks(component: Component, values: Mapping[str, float | Profile], used: set[str]) -> list[str]:
    remarks = []
    for variable in (each for each in declared(component) if each.name in values):
        if variable.name not in used:
            remarks.append(f"{variable.name} has no effect, since no equation uses it.")
        elif slip := next(filter(None, map(variable.likely_slip, extremes(values[variable.name]))), None):
            remarks.append(f"{variable.name} {slip}")
    return remarks + timing_warnings(component)


def values_of(component: Component, values: Mapping[str, Any] | None) -> ComponentValues:
    """`values` are by FMU name or by key: SI numbers or quantities, and for inputs also tables in time."""
    if not isinstance(values := {} if values is None else values, Mapping):
        raise InputError(f"values must be a dictionary from names to values, not a {type(values).__name__}.")
    inputs, problems = {port.name for port in component.inputs}, []
    given: dict[str, float | Profile] = {}
    for name, value in values.items():
        try:
            variable = find_variable(component, name)
            if variable.name in given:
                raise InputError(f"{variable.name} is given twice.")
            given[variable.name] = _checked(variable, value, variable.name in inputs)
        except InputError as error:
            problems.append(str(error))
    raise_problems(problems, component.name)

    tables = on_one_clock({name: value for name, value in given.items() if isinstance(value, Profile)})
    numbers = {name: float(tables[name].at(START)[0]) if isinstance(v, Profile) else v for name, v in given.items()}
    resolver, first = _Resolver(component, numbers), {}
    for port in (*component.parameters, *component.inputs):
        try:
            first[port.name] = resolver[port.variable.key or port.name]
        except InputError as error:
            problems.append(str(error))
    raise_problems(list(dict.fromkeys(problems)), component.name)
    return ComponentValues(first, tables, _remarks(component, {**first, **given}, resolver.used))
