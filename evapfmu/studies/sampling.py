"""The cases of a sweep: a grid over some keys, and random samples of others."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from evapfmu.arrays import is_a, si_array
from evapfmu.conversion import has_unit
from evapfmu.errors import InputError, raise_problems, suggestion
from evapfmu.inputs import documents, forms
from evapfmu.inputs.numerals import split_list
from evapfmu.inputs.quantities import quantity
from evapfmu.inputs.relative import read_relative
from evapfmu.scenarios.scenario import Scenario
from evapfmu.variables import Values, Variable

MOST_CASES = 1_000_000
ARGUMENTS = {
    "uniform": "low, high",
    "normal": "mean, deviation",
    "triangular": "low, mode, high",
    "range": "first, last, count",
}


@dataclass(frozen=True)
class Distribution:
    """In the scenario's own convention for the key. A normal one is cut off at the key's limits."""

    kind: str
    numbers: tuple[float, ...]
    limits: tuple[float, float]
    whole: bool

    def at(self, share: float) -> float:
        if self.kind == "normal":
            mean, deviation = self.numbers
            value = stats.truncnorm.ppf(share, *((limit - mean) / deviation for limit in self.limits), mean, deviation)
        elif self.kind == "triangular":
            low, mode, high = self.numbers
            value = stats.triang.ppf(share, (mode - low) / (high - low), low, high - low)
        else:
            value = self.numbers[0] + share * (self.numbers[1] - self.numbers[0])
        return round(value) if self.whole else float(f"{value:.9g}")


def _absolute(text: str, variable: Variable, values: Values) -> str:
    """A value such as "6 ACH" as a bare number, from the values that the sweep leaves fixed."""
    try:
        relative = read_relative(text, variable)
    except InputError:
        return text
    if relative is None:
        return text
    if not values.keys() >= set(relative.basis.keys):
        raise InputError(f"{relative.basis} varies too, so list the values, as in {relative.text},...")
    return repr(relative.value(variable, values))


def _call(kind: str, arguments: list[str], variable: Variable | None, fixed: Values) -> Distribution | list[Any]:
    if kind not in ARGUMENTS:
        raise InputError(f"there is no '{kind}'.{suggestion(kind, ARGUMENTS)}")
    if variable is None or variable.form not in (*forms.NUMBERS, "profile", "counts"):
        raise InputError("is not a number, so list its values")
    if len(arguments) != ARGUMENTS[kind].count(",") + 1:
        raise InputError(f"write {kind}({ARGUMENTS[kind]})")
    arguments = [_absolute(text, variable, fixed) for text in arguments]
    unit, whole = variable.unit, variable.form == "count"
    values = arguments[:1] if kind == "normal" else arguments[:2] if kind == "range" else arguments
    numbers = [round(unit.to_typed(quantity(text, variable)), 10) for text in values]
    if kind == "range":
        if not arguments[2].strip().isdecimal() or not 2 <= int(arguments[2][:20]) <= MOST_CASES:
            raise InputError(f"the count must be a whole number from 2 to {MOST_CASES}")
        return [
            round(x) if whole else float(f"{x:.9g}") for x in np.linspace(numbers[0], numbers[1], int(arguments[2]))
        ]
    if kind == "normal":
        spread = type(unit)(unit.name, difference=True)
        typed = re.search(r"[A-Za-z%°]\S*\s*$", arguments[1]) and not re.fullmatch(r"[\d.\seE+-]+", arguments[1])
        numbers.append(
            quantity(arguments[1], Variable(None, spread, "", 1e-30))
            * (unit.factor if typed and unit.typed_in_display else 1)
        )
    elif numbers != sorted(numbers) or numbers[0] == numbers[-1]:
        raise InputError(f"{ARGUMENTS[kind]} must rise")
    return Distribution(kind, tuple(numbers), (unit.to_typed(variable.low), unit.to_typed(variable.high)), whole)


def _converted(spec: Any, variable: Variable) -> list[Any]:
    """Values that carry a unit, as a scenario would write them, so that the table and the workers get plain numbers."""
    numbers = si_array("the values", spec, variable.unit).ravel()
    if np.isnan(numbers).any():
        raise InputError("one of the values is missing")
    return [forms.typed(number, variable) for number in numbers]


def _spread(spec: Any, variable: Variable | None, fixed: Values) -> Distribution | list[Any]:
    if variable is not None and has_unit(spec):
        if not isinstance(spec, list | tuple):
            return _converted(spec, variable)
        spec = [_converted(item, variable)[0] if has_unit(item) and not np.ndim(item) else item for item in spec]
    if is_a(spec, "xarray.DataArray", "numpy.ma.MaskedArray"):
        spec = [np.nan if item is None else item for item in np.ma.ravel(spec).tolist()]
    if not isinstance(spec, str):
        return [item.item() if isinstance(item, np.generic) else item for item in spec] if np.iterable(spec) else [spec]
    if match := re.fullmatch(r"\s*([A-Za-z]+)\((.*)\)\s*", spec):
        return _call(match[1].lower(), split_list(match[2]), variable, fixed)
    listed = documents.parse_value(spec)
    return listed if isinstance(listed, list) else [documents.parse_value(part) for part in split_list(spec)]


def _fixed_values(scenario: Scenario, varied: set[str]) -> Values:
    """The values that no varied key moves, by itself or through a default."""
    moved = set(varied)
    for key in varied:
        if isinstance(value := scenario.values.get(key), float):
            with suppress(InputError):
                nudged = scenario.with_value(key, 0.99 * value).values
                moved |= {name for name, new in nudged.items() if isinstance(new, float) and new != scenario[name]}
    return {key: value for key, value in scenario.values.items() if key not in moved}


@dataclass(frozen=True)
class Design:
    grid: Mapping[str, Sequence[Any]]
    random: Mapping[str, Distribution]
    samples: int
    seed: int

    @classmethod
    def of(cls, scenario: Scenario, vary: Mapping[str, Any], samples: int | None, seed: int) -> "Design":
        if not isinstance(vary, Mapping):
            raise InputError(f"vary must be a dictionary from each key to its values, not a {type(vary).__name__}.")
        spreads, problems, fixed = {}, [], _fixed_values(scenario, {documents.tidy_key(name) for name in vary})
        for name, spec in vary.items():
            key = {"weather": "weather.file"}.get(documents.tidy_key(name), documents.tidy_key(name))
            try:
                if key != "model" and key not in scenario.variables and not key.startswith("options."):
                    raise InputError(f"there is no such key.{suggestion(key, scenario.variables)}")
                spreads[key] = _spread(spec, scenario.variables.get(key), fixed)
                if not spreads[key]:
                    raise InputError("has no values")
            except InputError as error:
                problems.append(f"{key}: {error}")
        grid = {key: spread for key, spread in spreads.items() if isinstance(spread, list)}
        random = {key: spread for key, spread in spreads.items() if isinstance(spread, Distribution)}
        design = cls(grid, random, samples if samples is not None else 100 if random else 1, seed)
        rules = [
            (not vary, "Name at least one key to vary."),
            (design.samples < 1 or seed < 0, "samples must be at least 1, and seed at least 0."),
            (
                design.samples > 1 and not random and not problems,
                "samples needs a key with a distribution, such as uniform(26, 30).",
            ),
            (design.size > MOST_CASES, f"The sweep has {design.size} cases, and the limit is {MOST_CASES}."),
        ]
        raise_problems(problems + [message for broken, message in rules if broken])
        return design

    @property
    def size(self) -> int:
        return self.samples * math.prod(map(len, self.grid.values()))

    def case(self, index: int) -> dict[str, Any]:
        """It depends on the seed and the index alone. Every point of the grid gets the same samples."""
        point, sample = divmod(index, self.samples)
        places = np.unravel_index(point, [len(values) for values in self.grid.values()]) if self.grid else ()
        shares = np.random.default_rng([self.seed, sample]).random(len(self.random))
        return {
            **{key: values[int(place)] for (key, values), place in zip(self.grid.items(), places, strict=True)},
            **{key: self.random[key].at(share) for key, share in zip(sorted(self.random), shares, strict=True)},
        }
