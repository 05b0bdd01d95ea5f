"""Errors and warnings about a plan, each with its place and cause."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    """`where` is a JSON pointer into the project, or a place in an outside file, such as "line 3"."""

    where: str
    text: str
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        return f"{self.where}: {self.text}" if self.where else self.text

    @property
    def place(self) -> str:
        """`where`, if it means something to someone who has only the window. A JSON pointer does not."""
        return "" if self.where.startswith("/") else self.where

    @property
    def statement(self) -> str:
        """`text` without any advice on the command line's options."""
        return self.text


class PlanError(ValueError):
    """Bad input. `findings` has every problem that was found."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))

    @classmethod
    def at(cls, where: str, text: str) -> "PlanError":
        return cls([Finding(where, text)])


class BadValue(ValueError):
    """A value or formula is wrong. Whoever knows its place turns this into a finding."""

    def __init__(self, text: str, offset: int | None = None) -> None:
        super().__init__(text)
        self.text = text
        self.offset = offset


class LimitExceeded(BadValue):
    """The plan is too large to go on with."""


_MOST_CANDIDATES = 200


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    wanted = wrong.casefold()
    alike = {name.casefold(): name for name in known if abs(len(name) - len(wrong)) <= max(3, len(wrong))}
    if len(alike) > _MOST_CANDIDATES:
        letters = set(wanted)
        nearest_first = sorted(alike, key=lambda name: len(letters.symmetric_difference(name)))
        alike = {name: alike[name] for name in nearest_first[:_MOST_CANDIDATES]}
    matches = difflib.get_close_matches(wanted, alike, n=1, cutoff=0.5)
    return f" Did you mean '{alike[matches[0]]}'?" if matches else ""
