"""Reads a delimited text file or a sheet of a workbook into rows of text."""

import csv
import io
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from planner.formats.decoding import decode
from planner.formats.files import ZIP_MARK
from planner.formats.formula_guards import unguarded
from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.model.control import watched
from planner.model.errors import PlanError

_SEPARATORS = "\t;,|"
_SAMPLE_CHARACTERS = 50_000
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


def read_sheets(data: bytes, options: ReadOptions, report: Report) -> list[Sheet]:
    """The sheet that the options name, or else all that have something in them."""
    if data.startswith(ZIP_MARK):
        from planner.formats.tables.workbooks import read_workbook

        return read_workbook(data, options.sheet, report)
    text = decode(data, options.encoding, report)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000])) > 10:
        raise PlanError.at("", "The file is not text, and is in no format that Planner reads.")
    return [_read_text(text)]


def cleaned(cell: str) -> str:
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", re.sub(r"\x1b\[[\d;]*m", "", cell).translate(_INVISIBLE))
    return cell.rstrip()


def _read_text(text: str) -> Sheet:
    text = re.sub(r"\r+\n?", lambda ends: "\n" if ends[0].endswith("\n") else "\n" * len(ends[0]), text)
    if declared := re.match(r'\s*"?sep=([^\n"])"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _regularity(text[:_SAMPLE_CHARACTERS], each))
    reader = csv.reader(_lines(text + "\n\x1e", separator), delimiter=separator)
    rows = []
    line = 1
    try:
        for cells in watched(reader, "Reading rows", text.count("\n") + 1):
            if cells and cells[-1].endswith("\n\x1e"):
                raise PlanError.at(f"line {line}", "A quotation mark opens here and is never closed.")
            cells = [_unguarded(cleaned(cell)) for cell in cells]
            if any(cells) and not re.match(r"#\s\w+ \w", cells[0]):
                rows.append(Row(f"line {line}", line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise PlanError.at(f"line {line}", "A cell is too long. Is a quotation mark never closed?") from None
    return Sheet(rows, separator=separator)


def _lines(text: str, separator: str) -> io.StringIO:
    """Spaces before an opening quote would hide it, but the reader's own cure would take indents too."""
    mark = re.escape(separator)
    return io.StringIO(re.sub(rf'("(?:[^"]|"")*+")|(?:(?<={mark})|^) +(?=")', r"\1", text, flags=re.MULTILINE))


def _unguarded(cell: str) -> str:
    """Undoes the two ways of telling a spreadsheet that a cell is text."""
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return unguarded(cell)


def _regularity(sample: str, separator: str) -> tuple[int, int]:
    try:
        widths = [len(cells) for cells in csv.reader(_lines(sample, separator), delimiter=separator)]
    except csv.Error:
        return 0, 0
    counts = Counter(width for width in widths if width > 1)
    return max(((count + counts.total(), width) for width, count in counts.items()), default=(0, separator == ","))
