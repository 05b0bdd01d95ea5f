"""Writes a result as an XLSX workbook."""

import io
import re
from collections.abc import Container, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from planner.formats.characters import printable
from planner.formats.exports import listings, timephased
from planner.formats.exports.timetable import Cell, Line, Timetable
from planner.formats.report import Report
from planner.model.project import Project
from planner.model.schedules.comparison import has_costs
from planner.model.timephased.earned_value import CostSheet
from planner.model.timephased.periods import Periods, periods_over, usual_scale
from planner.model.timephased.workload import Workload, extent_of

_LONGEST_TITLE = 31
_LONGEST_CELL = 32_767
_MOST_ROWS = 1_048_576
_DEEPEST_GROUP = 7
_NAME_COLUMN = 1


class _Level(NamedTuple):
    depth: int
    is_summary: bool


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
        if any(each.does_work for each in table.problem.resources):
            periods = _usual_periods(table, extent_of(table.best))
            _add_workload(book, Workload(table.plan, table.best, periods), with_activities=False)
        if has_costs(table.problem):
            costs = CostSheet(table.plan, table.best)
            _add_costs(book, costs, _usual_periods(table, costs.extent))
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


def workload_bytes(workload: Workload, report: Report) -> bytes:
    """The workload sheet alone, with each resource's activities grouped under it."""
    book = _Book(report)
    _add_workload(book, workload, with_activities=True)
    return book.saved()


def costs_bytes(costs: CostSheet, periods: Periods, report: Report) -> bytes:
    """The costs by activity and by period."""
    book = _Book(report)
    _add_costs(book, costs, periods)
    return book.saved()


def _usual_periods(table: Timetable, extent: tuple[int, int]) -> Periods:
    return periods_over(table.timeline, *extent, usual_scale(table.timeline, *extent))


def _add_workload(book: "_Book", workload: Workload, with_activities: bool) -> None:
    rows, depths, overloads = timephased.workload_listing(workload, with_activities)
    book.add("Workload", rows, [_Level(depth, False) for depth in depths], overloads, frozen="D2")


def _add_costs(book: "_Book", costs: CostSheet, periods: Periods) -> None:
    levels = [_Level(line.depth, line.is_summary) for line in costs.lines]
    book.add("Costs", timephased.cost_listing(costs), levels, frozen="C2")
    book.add("Costs over time", timephased.cost_curve_listing(costs, periods))


def _cut(text: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji takes two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


class _Book:
    def __init__(self, report: Report) -> None:
        self._book = Workbook(write_only=True)
        self._report = report
        self._titles = {"history"}  # Excel keeps this one for itself.
        self._bold, self._shade = Font(bold=True), PatternFill("solid", fgColor="E8ECF1")
        self._warning = PatternFill("solid", fgColor="FDE7E0")

    def add(
        self,
        label: str,
        rows: listings.Listing,
        lines: Sequence[Line | _Level] = (),
        shaded: Container[tuple[int, int]] = (),
        frozen: str = "A2",
    ) -> None:
        """`lines` outline the rows under the header, and `shaded` has cells of those by row and column."""
        sheet = self._book.create_sheet(self._title(label))
        if len(rows) > _MOST_ROWS:
            self._report.note(f"The sheet '{sheet.title}' is cut off at the {_MOST_ROWS:,} rows that a workbook holds.")
            rows = rows[:_MOST_ROWS]
        for column, cells in enumerate(zip(*rows[:500], strict=True)):
            indent = 2 * max((line.depth for line in lines), default=0) if lines and column == _NAME_COLUMN else 0
            widest = max(len(str(cell or "")) for cell in cells) + indent
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(widest + 4, 60)
        sheet.freeze_panes = frozen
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
            for column in (column for column in range(len(row)) if (at, column) in shaded) if shaded else ():
                cell = written[column] = WriteOnlyCell(sheet, row[column])
                cell.fill = self._warning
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
