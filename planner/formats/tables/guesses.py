"""What a reader had to assume about a table, and the cells that it could not read. A preview corrects both."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from planner.formats.report import Advised, Report
from planner.formats.tables.cells import Row
from planner.model import limits
from planner.model.errors import BadValue, PlanError, suggestion

Topics = Mapping[str, Mapping[str, str]]
"""For each matter in doubt, the choices, each with a sentence that says what it does."""

_BAD_CELLS = {
    "refuse": "A cell that cannot be read stops the import.",
    "skip": "Cells that cannot be read count as empty. Their text is kept in a field of its own.",
}


@dataclass(frozen=True)
class Guess(Advised):
    """An entry of the report that `ReadOptions.assume` can overrule. `choices` pairs each with its sentence."""

    topic: str = ""
    chosen: str = ""
    choices: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class BadCell(Advised):
    """An entry about one cell, which `ReadOptions.corrections` can replace."""

    number: int = 0
    column: int = 0


class Guesses:
    """Settles each topic as the user said, or else as the reader guesses, and puts that in the report."""

    def __init__(self, topics: Topics, assume: tuple[str, ...], report: Report) -> None:
        self.report = report
        self._topics: Topics = {**topics, "bad-cells": _BAD_CELLS}
        self._given = dict(map(self._read, assume))
        self.bad_cells: dict[tuple[int, int], BadCell] = {}

    def _read(self, text: str) -> tuple[str, str]:
        topic, _, choice = (part.strip().lower() for part in text.partition("="))
        if topic == "header":
            if not (choice == "none" or (choice.isdecimal() and len(choice) < 8)):
                raise PlanError.at("", f"--assume header= takes the number of a row, or none, not '{choice}'.")
        elif topic not in self._topics:
            known = ["header", *self._topics]
            hint = f"{suggestion(topic, known)} The topics are: {', '.join(known)}."
            raise PlanError.at("", f"--assume takes topic=choice, not '{text}'.{hint}")
        elif choice not in self._topics[topic]:
            raise PlanError.at("", f"--assume {topic}= takes {', '.join(self._topics[topic])}, not '{choice}'.")
        return topic, choice

    def given(self, topic: str) -> str | None:
        return self._given.get(topic)

    def settle(self, topic: str, guessed: str) -> str:
        """Call it only where the choice makes a difference."""
        choices = self._topics[topic]
        chosen = self._given.get(topic, guessed)
        others = "|".join(choice for choice in choices if choice != chosen)
        advice = f"To change that, use --assume {topic}={others}."
        text = f"{choices[chosen]} {advice}"
        self.report.add(Guess("", text, "warning", topic, chosen, tuple(choices.items()), advice=advice))
        return chosen

    @contextmanager
    def reading(self, row: Row, column: int, title: str, essential: bool = True) -> Iterator[str]:
        """Gives the cell's place. A bad value ends the block, and is kept for `raise_errors` or the report."""
        where = f"{row.where}, column '{title}'"
        try:
            yield where
        except BadValue as error:
            if essential and self.given("bad-cells") != "skip":
                advice = "Correct it, or let it count as empty with --assume bad-cells=skip."
                found = BadCell(where, f"{error.text} {advice}", "error", row.number, column, advice=advice)
            else:
                found = BadCell(where, f"{error.text} It counts as empty.", "warning", row.number, column)
                if len(self.bad_cells) < limits.FINDINGS:
                    self.report.add(found)
            self.bad_cells.setdefault((row.number, column), found)

    def raise_errors(self) -> None:
        if errors := [cell for cell in self.bad_cells.values() if cell.severity == "error"]:
            raise PlanError(errors[: limits.FINDINGS])
