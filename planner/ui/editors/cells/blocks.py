"""Blocks of cells on the clipboard, as spreadsheets write them: tabs between cells, quotes where needed."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtGui import QTextDocument, QTextTable
from PySide6.QtWidgets import QApplication


def copy_block(rows: Iterable[list[str]]) -> None:
    written = io.StringIO()
    writer = csv.writer(written, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(row if any(row) or len(row) > 1 else [])
    QApplication.clipboard().setText(written.getvalue())


def pasted_block() -> list[list[str]]:
    text, given = QApplication.clipboard().text(), QApplication.clipboard().mimeData()
    if "\t" not in text and given is not None and (table := _from_html(given.html()) or _from_markdown(text)):
        return table
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # Plain text, in which a quote is just a quote.
        rows = [line.split("\t") for line in text.splitlines()]
    return [row or [""] for row in rows]


def _from_html(html: str) -> list[list[str]]:
    """Some viewers copy a table's text with a line for each cell."""
    if "<table" not in html:
        return []
    document = QTextDocument()
    document.setHtml(html)
    table = next((frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)), None)
    if table is None:
        return []
    return [
        [table.cellAt(row, column).firstCursorPosition().block().text() for column in range(table.columns())]
        for row in range(table.rows())
    ]


def _from_markdown(text: str) -> list[list[str]]:
    lines = [line.strip() for line in text.strip().splitlines()]
    if len(lines) < 2 or not all(line.startswith("|") and line.endswith("|") for line in lines):
        return []
    return [[cell.strip() for cell in line[1:-1].split("|")] for line in lines if "-" not in line or line.strip("|-: ")]
