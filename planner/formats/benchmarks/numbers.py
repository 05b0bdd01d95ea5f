"""A text file as a stream of integers that remembers their lines."""

import re

from planner.model import limits
from planner.model.control import current_control, watched
from planner.model.errors import Finding, PlanError


class BadLine(PlanError):
    """`line` is how far the reader got, or 0 in an empty file."""

    def __init__(self, line: int, text: str) -> None:
        super().__init__([Finding(f"line {line}" if line else "", text)])
        self.line = line


class Numbers:
    def __init__(self, lines: list[tuple[int, str]]) -> None:
        """`lines` has each line with its number."""
        self._lines = [(number, words) for number, line in watched(lines, "Reading lines") if (words := line.split())]
        self._control = current_control()
        self._row = 0
        self._column = 0

    @classmethod
    def of(cls, text: str) -> "Numbers":
        return cls(numbered_lines(text))

    @property
    def done(self) -> bool:
        return self._row >= len(self._lines)

    @property
    def left_on_line(self) -> int:
        return 0 if self.done else len(self._lines[self._row][1]) - self._column

    def error(self, text: str, just_read: bool = False) -> PlanError:
        row = min(self._row - (just_read and self._column == 0), len(self._lines) - 1)
        return BadLine(self._lines[row][0] if self._lines else 0, text)

    def word(self, what: str) -> str:
        if self.done:
            raise self.error(f"The file ends where {what} should follow.")
        words = self._lines[self._row][1]
        word = words[self._column]
        self._column += 1
        if self._column == len(words):
            self._row, self._column = self._row + 1, 0
            self._control.progress = "Reading numbers", self._row / len(self._lines)
            self._control.checkpoint()
        return word

    def take(self, what: str, least: int = 0, most: int = limits.SLOT) -> int:
        word = self.word(what)
        try:
            number = int(word.strip("[]"))
        except ValueError:
            raise self.error(f"'{word[:30]}' stands where {what} should, and is no whole number.", True) from None
        if not least <= number <= most:
            raise self.error(f"{number} stands where {what} should, which must be from {least} to {most:,}.", True)
        return number

    def count(self, what: str, least: int = 0) -> int:
        return self.take(what, least, limits.EXPANDED_ITEMS)

    def several(self, count: int, what: str, least: int = 0, most: int = limits.SLOT) -> list[int]:
        return [self.take(what, least, most) for _ in range(count)]

    def expect_line_end(self, what: str) -> None:
        if self._column:
            raise self.error(f"The line does not end with {what}.")

    def expect_end(self) -> None:
        if not self.done:
            raise self.error("The file goes on after all that its first line announces.")


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """Without comments."""
    return list(enumerate(re.sub(r"#(?<![^\n]#).*|\x1a", "", text).splitlines(), 1))
