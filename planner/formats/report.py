"""Collects what an import or export left out or approximated."""

from dataclasses import dataclass, field
from typing import Literal

from planner.model.errors import Finding

_NAMED = 8


@dataclass(frozen=True)
class Advised(Finding):
    """Its text ends with `advice` on an option of the command line, for which the window has a control."""

    advice: str = field(default="", kw_only=True)

    @property
    def statement(self) -> str:
        return self.text.removesuffix(self.advice).rstrip()


@dataclass(frozen=True)
class BadOption(Finding):
    """`where` is an option of the command line."""

    @property
    def place(self) -> str:
        return ""


def advised(where: str, text: str, advice: str, severity: Literal["error", "warning"] = "error") -> Advised:
    return Advised(where, f"{text} {advice}", severity, advice=advice)


class Report:
    def __init__(self) -> None:
        self._notes: dict[Finding, None] = {}
        self._subjects: dict[str, list[str]] = {}

    def note(self, text: str, where: str = "") -> None:
        self.add(Finding(where, text, "warning"))

    def advise(self, text: str, advice: str) -> None:
        """A note, and the option of the command line that changes what it says."""
        self.add(advised("", text, advice, "warning"))

    def add(self, finding: Finding) -> None:
        self._notes[finding] = None

    def about(self, text: str, subject: str) -> None:
        """For what may hold for thousands of items: they share one entry, which counts them."""
        subjects = self._subjects.setdefault(text, [])
        if subjects[-1:] != [subject]:
            subjects.append(subject)

    @property
    def findings(self) -> tuple[Finding, ...]:
        grouped = [Finding("", f"{text}: {listing(subjects)}.", "warning") for text, subjects in self._subjects.items()]
        return (*sorted(self._notes, key=lambda note: bool(note.where)), *grouped)


def listing(subjects: list[str]) -> str:
    named = ", ".join(f"'{subject}'" for subject in subjects[:_NAMED])
    return named + (f" and {len(subjects) - _NAMED:,} more" if len(subjects) > _NAMED else "")
