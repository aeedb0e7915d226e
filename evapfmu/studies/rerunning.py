"""How the figures of a stored result have moved when it is run again."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from evapfmu.scenarios.result import Result
from evapfmu.scenarios.scenario import StoredFigures
from evapfmu.version import __version__

LEAST_MOVE = 1e-3
"""The share by which a figure must change to count, which is beyond the solvers' tolerances."""
LEAST_DEGREES = 0.05
"""The same for temperatures and points of humidity, whose zero is arbitrary or is their usual value."""
FORMER_HEADLINES = {
    "boils_after_loss_h": "time_to_boil_h",
    "uncovers_after_loss_h": "time_to_uncover_h",
    "peak_decay_heat_kW": "initial_decay_heat_kW",
}
"""What the report showed in a figure's place, for stored results that lack that figure."""
OF_THE_SOLVER = ("_residual", "error_estimate", "segments", "time_steps")
"""How the names end of figures that describe the calculation rather than its answer."""


def _is_figure(value: Any) -> bool:
    return value is None or (isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300)


@dataclass(frozen=True)
class Move:
    name: str
    stored_as: str
    """The name under which the stored result had this figure."""
    stored: float | None
    now: float | None

    @property
    def counts(self) -> bool:
        if self.stored is None or self.now is None:
            return self.stored is not self.now
        if self.name.endswith(("_C", "_K")):
            return abs(self.now - self.stored) > LEAST_DEGREES
        least = LEAST_DEGREES if self.name.endswith("_percent") else 1e-9
        return not math.isclose(self.now, self.stored, rel_tol=LEAST_MOVE, abs_tol=least)

    @property
    def size(self) -> float:
        """The change as a share of the larger value, or 1 for a figure that came or went."""
        if self.stored is None or self.now is None:
            return 1.0
        return abs(self.now - self.stored) / max(abs(self.now), abs(self.stored))

    def __str__(self) -> str:
        stored, now = (
            "none" if value is None else format(value, ",.4g" if abs(value) < 1e3 else ",.0f")
            for value in (self.stored, self.now)
        )
        name = self.name if self.name == self.stored_as else f"the headline {self.stored_as}, now {self.name},"
        text = f"{name} from {stored} to {now}"
        if self.stored and self.now and not self.name.endswith("_C"):
            text += f" ({100 * (self.now / self.stored - 1):+,.1f} %)"
        return text


def _moves(figures: Mapping[str, Any], stored: Mapping[str, Any]) -> Iterator[Move]:
    for name, now in figures.items():
        stored_as = name if name in stored or now is None else FORMER_HEADLINES.get(name, name)
        is_answer = _is_figure(now) and not name.endswith(OF_THE_SOLVER)
        if is_answer and stored_as in stored and _is_figure(stored[stored_as]):
            yield Move(name, stored_as, stored[stored_as], now)


def with_moves(result: Result, earlier: StoredFigures) -> Result:
    """The result with a warning and a figure `moved` for what differs from the stored one, the largest move first."""
    compared = list(_moves(result.figures, earlier.figures))
    if all(move.stored is None for move in compared):
        return result
    moves = sorted((move for move in compared if move.counts), key=lambda move: -move.size)
    since = f"the result that evapfmu {earlier.version} stored"
    if not moves:
        unmoved = f"No figure has moved by more than {100 * LEAST_MOVE:g} % from {since}."
        return result if earlier.version == __version__ else replace(result, notes=[unmoved, *result.notes])
    warning = f"These figures have moved from {since}: {'; '.join(map(str, moves))}."
    table = {move.name: {"stored": move.stored, "now": move.now} for move in moves}
    return replace(result, figures={**result.figures, "moved": table}, warnings=[warning, *result.warnings])
