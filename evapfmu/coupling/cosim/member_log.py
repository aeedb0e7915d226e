"""What an FMU logs: its warnings for the summary, and its last words for an error."""

import re
from collections import deque

from evapfmu.coupling.cosim.driver import Status

MOST_WARNINGS = 20
MOST_LATEST = 5
LONGEST_LINE = 600
MARKUP = re.compile(r"""<\w+ (?:category|name)="[^<>]*">|</(?:value|vector|[A-Z]\w+)>|&##?10;""")
"""JModelica and Optimica write their logs as XML."""


def _one_line(text: str) -> str:
    line = " ".join(MARKUP.sub(" ", text).split())
    return line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]} ..."


class Log:
    def __init__(self) -> None:
        self.worst: int = Status.OK
        """The status of the gravest message in the present call."""
        self._warnings: list[str] = []
        self._left_out = 0
        self._problems: deque[str] = deque(maxlen=MOST_LATEST)
        self._remarks: deque[str] = deque(maxlen=MOST_LATEST)

    def begin_call(self) -> None:
        self.worst = Status.OK
        self._problems.clear()
        self._remarks.clear()

    def add(self, status: int, text: str) -> None:
        if status == Status.OK:
            self._remarks.append(text)
            return
        self.worst = max(self.worst, status)
        self._problems.append(text)
        if not (line := _one_line(text)) or line in self._warnings:
            return
        if len(self._warnings) < MOST_WARNINGS:
            self._warnings.append(line)
        else:
            self._left_out += 1

    @property
    def latest_messages(self) -> str:
        """From the present call. Some FMUs give the reason for an error with the status OK."""
        return " ".join(dict.fromkeys(map(_one_line, self._problems or self._remarks)))

    @property
    def warnings(self) -> list[str]:
        return self._warnings + [f"{self._left_out} more messages are left out."] * bool(self._left_out)
