"""One case of a sweep. It stands alone so that workers need not import the sweep's statistics, which takes a second."""

from typing import Any

from evapfmu.errors import EvapfmuError
from evapfmu.studies.running import run


def run_case(document: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Whatever goes wrong is part of the result."""
    try:
        result = run(document, overrides=changes, spread=False)
    except Exception as error:
        return {"error": str(error) if isinstance(error, EvapfmuError) else repr(error), "warnings": ""}
    scalars = {name: value for name, value in result.figures.items() if not isinstance(value, dict | list)}
    return {"error": "", **scalars, "warnings": " ".join(result.warnings)}
