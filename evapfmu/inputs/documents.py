"""TOML files and `--set` assignments as nested dictionaries."""

import copy
import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from evapfmu.errors import InputError
from evapfmu.inputs.numerals import split_list
from evapfmu.inputs.text import read_text

Document = dict[str, Any]
MOST_MEGABYTES = 10
MOST_TYPED = 120
"""Characters of a value that a report repeats."""
FORMAT = 1

QUOTE_UNITS = 'Put a number with its unit in quotes, as in "28 degC".'
HINTS = (
    (r"[“”‘’]", 'Use straight quotes ("), not curly ones.'),
    (r'"[^"]*\\', "In a path, use / or single quotes, since \\ starts an escape."),
    (r"""=\s*"[^"#]*\d ?""\s*(#|$)""", 'Write feet and inches as "4 ft 6 in", since " ends the text.'),
    (r"=\s*[-+]?[1-9]\d{0,2}([ ',]\d{3})+\s*(#|$)", "Write a bare number as 1500 or 1.5: in one piece, with no comma."),
    (r"=\s*[-+]?[\d.]+,\d+\s*(#|$)", "Write decimals with a point."),
    (r"=\s*\[[^\"']*\d ?[^\d\s,.\]e]", 'Put each number with its unit in quotes, as in ["60 degC", "80 degC"].'),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*[-+]?[\d.]+(e[-+]?\d+)?\s*[^\d\s#]|=\s*([$€£]|[RU](SI)?[- ]?\d|\d+ \d)", QUOTE_UNITS),
    (r"=\s*[A-Za-z]", "Put text in quotes."),
)


def read_toml(path: Path) -> Document:
    text = read_text(path, MOST_MEGABYTES).replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip()[:200] if place else ""
        hint = next((advice for pattern, advice in HINTS if re.search(pattern, line)), "")
        raise InputError(
            f"{path} is not valid TOML: {error}." + (f"\n  {line}\n{hint}".rstrip() if line else "")
        ) from None


def read_json(path: Path) -> Document:
    try:
        document = json.loads(read_text(path, 10 * MOST_MEGABYTES))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(f"{path} must hold one JSON object.")
    return document


def check_format(document: Document, place: object) -> None:
    """Take the format's number out of a document, and refuse one from a later release."""
    number = document.pop("format", FORMAT)
    if str(number).strip() not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(
            f"{place}: format is {number!r}, but this release reads format {FORMAT}. Is there a newer evapfmu?"
        )


def tidy_key(key: object) -> str:
    return re.sub(r"[\s-]+", "_", str(key).strip().lower())


def tidy(document: Mapping[str, Any], place: object, depth: int = 0) -> Document:
    """A copy with keys in lower case, and dotted keys made into tables."""
    if depth > 10:
        raise InputError(f"{place}: tables are nested too deeply.")
    result: Document = {}
    for key, value in document.items():
        if isinstance(value, Mapping):
            value = tidy(value, place, depth + 1)
        elif isinstance(value, list | tuple):
            value = [tidy(item, place, depth + 1) if isinstance(item, Mapping) else item for item in value]
        for leaf, content in leaves({tidy_key(key): value}):
            if assign(result, leaf, content):
                raise InputError(f"{place}: '{leaf}' is given twice.")
    return result


def leaves(document: Mapping[str, Any], prefix: str = "") -> Iterable[tuple[str, Any]]:
    for key, value in document.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def listed(document: Document, key: str) -> list[Any]:
    """One item may stand without its brackets."""
    return document.get(key, []) if isinstance(document.get(key, []), list) else [document[key]]


def assign(document: Document, key: str, value: Any) -> bool:
    """Set a dotted key. Returns whether that replaced a value."""
    *tables, last = key.split(".")
    replaced = False
    for table in tables:
        if not isinstance(document.get(table), dict):
            replaced |= table in document
            document[table] = {}
        document = document[table]
    replaced |= last in document
    document[last] = copy.copy(value)
    return replaced


def parse_value(text: str) -> Any:
    """A value from the command line: TOML if it is that, and otherwise text."""
    try:
        return tomllib.loads(f"value = {text}")["value"] if "\n" not in text else text
    except (ValueError, RecursionError):
        text = text.strip()
    if re.fullmatch(r"\[[^][{}]*\]", text):  # the shell took the quotes from ["60 degC", "80 degC"]
        return [parse_value(item) for item in split_list(text[1:-1]) if item.strip()]
    return match[1] if (match := re.fullmatch(r"[“„‘](.*)[”“’]", text)) else text


def as_typed(value: Any) -> str:
    """A value about as it stands in a TOML file, or the start of a long one."""
    if isinstance(value, Mapping):
        text = f"{{{', '.join(f'{key} = {as_typed(item)}' for key, item in value.items())}}}"
    elif isinstance(value, list | tuple):
        text = f"[{', '.join(map(as_typed, value[:MOST_TYPED]))}]"
    elif isinstance(value, str | Path):
        text = f'"{value}"'
    elif isinstance(value, float):
        text = f"{value:.12g}"
    else:
        text = f"a {type(value).__name__}" if getattr(value, "shape", None) else str(value)
        text = text.lower() if isinstance(value, bool) else text
    return text if len(text) <= MOST_TYPED else f"{text[: MOST_TYPED - 3]}..."


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    values = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"'{assignment}' must be KEY=VALUE, such as water.area=400.")
        values[key.strip()] = parse_value(text)
    return values
