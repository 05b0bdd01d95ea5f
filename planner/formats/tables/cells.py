"""A table as rows of text, whatever file it came from."""

import re
import unicodedata
from dataclasses import dataclass

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\x00\x1a")) | dict.fromkeys(
    map(ord, "\xa0\u202f\u2009\u3000"), " "
)


class Exact(str):
    """A cell that a workbook held as a number. Its decimal mark is a point, whatever the locale."""


@dataclass(frozen=True)
class Row:
    """Cells keep their leading spaces, which may be an indent. Indexing trims them."""

    where: str
    number: int
    cells: list[str]

    def __getitem__(self, column: int | None) -> str:
        if column is None or column >= len(self.cells):
            return ""
        cell = self.cells[column]
        return cell if isinstance(cell, Exact) else cell.strip()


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
