"""Blocks of cells on the clipboard, as spreadsheets write them: tabs between cells, quotes where needed."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtWidgets import QApplication


def copy_block(rows: Iterable[list[str]]) -> None:
    written = io.StringIO()
    writer = csv.writer(written, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(row if any(row) or len(row) > 1 else [])
    QApplication.clipboard().setText(written.getvalue())


def pasted_block() -> list[list[str]]:
    text = QApplication.clipboard().text()
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # Plain text, in which a quote is just a quote.
        rows = [line.split("\t") for line in text.splitlines()]
    return [row or [""] for row in rows]
