"""Reads a delimited text file or a sheet of a workbook into rows of text."""

import csv
import io
import re
from collections import Counter

from planner.formats.decoding import decode
from planner.formats.formula_guards import unguarded
from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.tables.cells import Row, Sheet, cleaned
from planner.formats.tables.workbooks import is_workbook, read_workbook
from planner.model.control import watched
from planner.model.errors import PlanError

_SEPARATORS = "\t;,|"
_SAMPLE_CHARACTERS = 50_000


def read_sheets(data: bytes, options: ReadOptions, report: Report) -> list[Sheet]:
    """The sheet that the options name, or else all that have something in them."""
    if is_workbook(data):
        return read_workbook(data, options, report)
    text = decode(data, options.encoding, report)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000])) > 10:
        raise PlanError.at("", "The file is not text, and is in no format that Planner reads.")
    return [_read_text(text)]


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
        for number, cells in enumerate(watched(reader, "Reading rows", text.count("\n") + 1), 1):
            if cells and cells[-1].endswith("\n\x1e"):
                raise PlanError.at(f"line {line}", "A quotation mark opens here and is never closed.")
            cells = [_unguarded(cleaned(cell)) for cell in cells]
            if any(cells) and not re.match(r"#\s\w+ \w", cells[0]):
                rows.append(Row(f"line {line}", number, cells))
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


def _regularity(sample: str, separator: str) -> tuple[float, int]:
    """How many of the rows it splits, and splits alike, and into how many cells."""
    try:
        widths = [len(cells) for cells in csv.reader(_lines(sample, separator), delimiter=separator) if cells]
    except csv.Error:
        return 0, 0
    counts = Counter(width for width in widths if width > 1)
    scores = (((count + counts.total()) / len(widths), width) for width, count in counts.items())
    return max(scores, default=(0, separator == ","))
