"""Writes a table as CSV."""

import csv
import io
from datetime import datetime

from planner.formats.exports.listings import Listing
from planner.formats.exports.timetable import Cell


def csv_bytes(rows: Listing) -> bytes:
    """With a byte-order mark, without which Excel takes the text for a legacy code page."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_written, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _written(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    # The apostrophe stops a spreadsheet from running a name as a formula.
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
