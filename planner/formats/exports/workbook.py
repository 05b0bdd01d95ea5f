"""Writes a result as an XLSX workbook."""

import io
import re
from datetime import date, datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from planner.formats.characters import printable
from planner.formats.exports import listings
from planner.formats.exports.timetable import Cell, Line, Timetable
from planner.formats.report import Report
from planner.model.project import Project

_LONGEST_TITLE = 31
_LONGEST_CELL = 32_767
_MOST_ROWS = 1_048_576
_DEEPEST_GROUP = 7
_NAME_COLUMN = 1


def workbook_bytes(table: Timetable, stored: Project, case: str | None, resource: int | None, report: Report) -> bytes:
    """With a `resource`, only its work list."""
    book = _Book(report)
    if resource is None:
        book.add("Schedule", listings.schedule_listing(table), table.lines)
        if table.problem.resources:
            book.add("Levels", listings.level_listing(table))
        for title, rows in (
            ("Overloads", listings.overload_listing(table)),
            ("Changeover costs", listings.changeover_cost_listing(table)),
        ):
            if len(rows) > 1:
                book.add(title, rows)
        book.add("Cases", listings.case_listing(table, stored, case, report))
    for index in table.work_of if resource is None else [resource]:
        book.add(table.problem.resources[index].label, listings.work_listing(table, index))
    return book.saved()


def sheets_bytes(sheets: dict[str, listings.Listing], report: Report) -> bytes:
    """A workbook of these tables, by their titles."""
    book = _Book(report)
    for title, rows in sheets.items():
        book.add(title, rows)
    return book.saved()


def _cut(text: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji takes two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


class _Book:
    def __init__(self, report: Report) -> None:
        self._book = Workbook(write_only=True)
        self._report = report
        self._titles = {"history"}  # Excel keeps this one for itself.
        self._bold, self._shade = Font(bold=True), PatternFill("solid", fgColor="E8ECF1")

    def add(self, label: str, rows: listings.Listing, lines: list[Line] | None = None) -> None:
        sheet = self._book.create_sheet(self._title(label))
        if len(rows) > _MOST_ROWS:
            self._report.note(f"The sheet '{sheet.title}' is cut off at the {_MOST_ROWS:,} rows that a workbook holds.")
            rows = rows[:_MOST_ROWS]
        for column, cells in enumerate(zip(*rows[:500], strict=True)):
            indent = 2 * max((line.depth for line in lines), default=0) if lines and column == _NAME_COLUMN else 0
            widest = max(len(str(cell or "")) for cell in cells) + indent
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(widest + 4, 60)
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(rows[0]))}{len(rows)}"
        sheet.sheet_properties.outlinePr.summaryBelow = False
        header = [self._cell(sheet, value) for value in rows[0]]
        for cell in header:
            cell.font, cell.fill = self._bold, self._shade
        sheet.append(header)
        for at, row in enumerate(rows[1:]):
            written = [
                value if value is None or isinstance(value, int | float) else self._cell(sheet, value) for value in row
            ]
            if lines:
                name: Any = written[_NAME_COLUMN]
                name.alignment = Alignment(indent=min(lines[at].depth, 250))
                sheet.row_dimensions[at + 2].outlineLevel = min(lines[at].depth, _DEEPEST_GROUP)
                if lines[at].is_summary:
                    name.font = self._bold
            sheet.append(written)

    def _cell(self, sheet: Any, value: Cell) -> Any:
        if isinstance(value, date):
            cell = WriteOnlyCell(sheet, value)
            cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
            return cell
        text = printable(str(value))
        if len(text) > _LONGEST_CELL:
            self._report.about(f"Texts are cut to the {_LONGEST_CELL:,} characters that a cell holds", text[:30])
        cell = WriteOnlyCell(sheet, text or None)
        if text.startswith(("=", "+", "-", "@", "#")):
            cell.data_type, cell.quotePrefix = "s", True  # Text, and still so after it is edited.
        return cell

    def _title(self, label: str) -> str:
        stem = _cut(re.sub(r"[\\/?*\[\]:\s]+", " ", printable(label)), _LONGEST_TITLE).strip(" '") or "Resource"
        title, count = stem, 1
        while title.casefold() in self._titles:
            count += 1
            title = f"{_cut(stem, _LONGEST_TITLE - len(str(count)) - 1)} {count}"
        self._titles.add(title.casefold())
        return title

    def saved(self) -> bytes:
        file = io.BytesIO()
        self._book.save(file)
        return file.getvalue()
