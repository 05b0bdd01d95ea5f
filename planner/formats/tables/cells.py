"""A table as rows of text, whatever file it came from."""

import re
import unicodedata
from dataclasses import dataclass, field

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\x00\x1a")) | dict.fromkeys(
    map(ord, "\xa0\u202f\u2009\u3000"), " "
)


class Exact(str):
    """A cell that a workbook held as a number. Its decimal mark is a point, whatever the locale.

    A unit that its number format shows follows after a space.
    """


@dataclass(frozen=True)
class Row:
    """Cells keep their leading spaces, which may be an indent. Indexing trims them.

    `number` is the one that a spreadsheet shows. The text of merged cells stands in the first column of each row.
    """

    where: str
    number: int
    cells: list[str]
    fills: dict[int, str] = field(default_factory=dict)
    """The colour of each cell that has one."""
    bold: set[int] = field(default_factory=set)
    merged: dict[int, tuple[int, int]] = field(default_factory=dict)
    """For each merged cell, the row number and the column at which its range begins."""
    level: int = 0
    """How deep it lies in the sheet's own grouping of rows."""

    def __getitem__(self, column: int | None) -> str:
        if column is None or column >= len(self.cells):
            return ""
        cell = self.cells[column]
        return cell if isinstance(cell, Exact) else cell.strip()

    def filled(self) -> list[int]:
        """The columns that have something in them."""
        return [column for column, cell in enumerate(self.cells) if cell]

    def spread(self, column: int) -> str:
        """The text that a reader sees over the column, which may come from a merged cell to its left."""
        return self[self.merged[column][1] if column in self.merged else column]

    def continues(self, column: int | None) -> bool:
        """Whether the cell is merged with the one above it."""
        return column in self.merged and self.merged[column][0] < self.number


@dataclass(frozen=True)
class Sheet:
    """`rows` leaves out the empty ones. A workbook has no `separator`, and a text file no `name`."""

    rows: list[Row]
    name: str = ""
    separator: str = ""


def cleaned(cell: str) -> str:
    """The text without colour codes, invisible marks and trailing spaces."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", re.sub(r"\x1b\[[\d;]*m", "", cell).translate(_INVISIBLE))
    return cell.rstrip()


def column_letters(column: int) -> str:
    """As a spreadsheet heads it: 0 is A, and 26 is AA."""
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)
