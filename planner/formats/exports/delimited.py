"""Writes a table as CSV."""

import re

from planner.formats.characters import printable
from planner.formats.exports.listings import Listing
from planner.formats.exports.timetable import Cell, cell_text
from planner.formats.formula_guards import guarded

# The csv module quotes for its own separator alone, and readers guess among these.
_NEEDS_QUOTES = re.compile('[,;\t\n"]')


def csv_bytes(rows: Listing) -> bytes:
    """With a byte-order mark, without which Excel takes the text for a legacy code page."""
    return "".join(",".join(map(_written, row)) + "\r\n" for row in rows).encode("utf-8-sig")


def _written(cell: Cell) -> str:
    if not isinstance(cell, str):
        return cell_text(cell)
    text = guarded(printable(cell))
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
