"""How a coupled IDF keeps its basin's values, so that it can be run without the scenario's files.

Editors drop comments, sort objects and change the case of names. So the values are packed, in numbered pieces, into
the names of objects that have no effect. Version 0.1.0 wrote them as comments, which are still read.
"""

import base64
import json
import re
import zlib
from dataclasses import dataclass

from evapfmu.coupling.energyplus.idf import Idf, one_line
from evapfmu.errors import InputError
from evapfmu.scenarios.scenario import Scenario
from evapfmu.studies.loading import load_scenario
from evapfmu.version import __version__

KIND, LEAD = "ScheduleTypeLimits", "evapfmu values"
WIDTH = 72
"""A name may have 100 characters."""
MOST_BYTES = 50_000_000
COMMENT = re.compile(r"^[ \t]*!evapfmu (\S+)[ \t]*$", re.MULTILINE)


@dataclass(frozen=True)
class Stored:
    scenario: Scenario
    version: str | None
    """Of the evapfmu that wrote the file. The comments do not say."""


def stored_text(scenario: Scenario) -> str:
    document = {name: value for name, value in scenario.resolved().items() if name != "weather"}
    packed = zlib.compress(json.dumps({"version": __version__, "scenario": document}).encode(), 9)
    text = base64.b32encode(packed).decode().replace("=", "0")
    pieces = [text[start : start + WIDTH] for start in range(0, len(text), WIDTH)]
    lines = [one_line(KIND, f"{LEAD} {number} {piece}") for number, piece in enumerate(pieces, 1)]
    return "\n".join(["! The basin's values. To change them, run `evapfmu energyplus add` again.", *lines]) + "\n"


def _pieces(idf: Idf) -> list[str]:
    names = (re.fullmatch(rf"{LEAD} (\d{{1,9}}) (\S+)", entry[0], re.IGNORECASE) for entry in idf.of_kind(KIND))
    return [piece for _, piece in sorted((int(name[1]), name[2]) for name in names if name)]


def has_values(idf: Idf) -> bool:
    return bool(_pieces(idf) or COMMENT.search(idf.text))


def read_stored(idf: Idf) -> Stored:
    try:
        if pieces := _pieces(idf):
            unpacker = zlib.decompressobj()
            text = unpacker.decompress(base64.b32decode("".join(pieces).replace("0", "="), casefold=True), MOST_BYTES)
            if not unpacker.eof:
                raise ValueError("the end is missing")
            record = json.loads(text)
            return Stored(load_scenario(dict(record["scenario"])), str(record["version"]))
        return Stored(load_scenario(dict(json.loads("".join(COMMENT.findall(idf.text))))), None)
    except (ValueError, TypeError, KeyError, zlib.error) as error:
        raise InputError(
            f"{idf.path}: the basin's '{LEAD}' objects or comments are damaged ({error}). "
            "Run `evapfmu energyplus add` again."
        ) from None
