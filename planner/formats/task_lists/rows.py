"""Picks the rows of a table that name a task or a phase, and reads their cells."""

import re
from contextlib import AbstractContextManager
from dataclasses import replace

from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.cells import Row
from planner.formats.tables.columns import Layout
from planner.formats.tables.contents import kind_of
from planner.formats.tables.guesses import Guesses
from planner.formats.task_lists.vocabulary import HEADERS, OPEN_ENDED
from planner.model.control import watched

_LIST_FIELDS = ("predecessors", "successors", "resources", "notes")
_MOST_KINDS = 8
_TIME_FIELDS = ("duration", "work", "start", "finish")


class TaskRows:
    """A layout without the rows that are no tasks. Rows go by their position in it."""

    def __init__(self, layout: Layout, guesses: Guesses) -> None:
        self.guesses, self.report = guesses, guesses.report
        self.layout = layout.with_rows(_kept(layout, self.report))
        self.label_columns = [_label_column(layout, row) for row in self.layout.rows]
        """Where each row has its name. That of a phase may stand in a column of its own."""
        self.labels = [" ".join(row[at].split()) for row, at in zip(self.layout.rows, self.label_columns, strict=True)]

        self._kinds = [at for at in self.layout.unused() if self.layout.content(at).distinct <= _MOST_KINDS]

    def __len__(self) -> int:
        return len(self.labels)

    def cell(self, row: int, field: str) -> str:
        """Empty if it is blank."""
        cell = self.layout.rows[row][self.layout.column(field)]
        return "" if words.is_blank(cell) else cell

    def is_marked(self, row: int, marks: tuple[str, ...]) -> bool:
        """Whether a column such as "Type" has one of the words in this row."""
        return any(words.folded(self.layout.rows[row][column]) in marks for column in self._kinds)

    def is_milestone(self, row: int) -> bool:
        marks = HEADERS["milestone"]
        only_milestones = words.folded(self.layout.header("name")).removesuffix("s") in marks
        if only_milestones and not (self.cell(row, "start") and self.cell(row, "finish")):
            return True
        title, colon, _ = self.labels[row].partition(":")
        if colon and words.folded(title).rstrip("0123456789") in marks and not self.cell(row, "finish"):
            return True
        return words.is_yes(self.cell(row, "milestone")) or self.is_marked(row, marks)

    def reading(
        self, row: int, field: str, essential: bool = True, column: int | None = None
    ) -> AbstractContextManager[str]:
        """See `Guesses.reading`. A column that was only guessed, a formula's error and "ongoing" stop no import."""
        layout = self.layout
        if column is None:
            column = layout.columns.get(field, layout.columns.get("start", [0]))[0]
        cell = layout.rows[row][column]
        is_open = words.folded(cell.partition("(")[0]) in OPEN_ENDED
        trusted = not (column in layout.guessed or cell.startswith(("#", "Err:")) or is_open)
        return self.guesses.reading(layout.rows[row], column, layout.table.title(column), essential and trusted)


def _label_column(layout: Layout, row: Row) -> int | None:
    name = layout.columns["name"][0]
    if re.search(r"\w", row[name]) or (row[name] and len(row.filled()) > 1):
        return name
    if phases := [at for at in layout.columns.get("group", ()) if row[at] and not row.continues(at)]:
        return phases[-1]
    code = layout.column("id")
    if row[code] and any(layout.content(at) and row[at].strip("0") for at in _columns(layout, _TIME_FIELDS)):
        return code
    # A heading is often typed at the left edge, whatever that column is for.
    filled = [at for at in row.filled() if at in layout.table.columns and not row.continues(at)]
    if len(filled) == 1 and filled[0] < name and kind_of(row[filled[0]]) in ("text", "period"):
        hint = len(row[filled[0]]) > 100
        return None if hint or words.is_blank(row[filled[0]]) else filled[0]
    return None


def _columns(layout: Layout, fields: tuple[str, ...]) -> list[int]:
    return [column for field in fields for column in layout.columns.get(field, ())]


def _kept(layout: Layout, report: Report) -> list[Row]:
    rows: list[Row] = []
    for row in watched(layout.rows, "Reading tasks"):
        row = _without_overflow(layout, row, report)
        column = _label_column(layout, row)
        if column is None or _is_total(layout, row, column):
            if any(kind_of(row[at]) not in ("number", "percent", "code") for at in row.filled()):
                report.about("Rows that name no task are left out", row.where)
        elif row.continues(column):
            if any(row[at] and not row.continues(at) for at in _columns(layout, (*_TIME_FIELDS, *_LIST_FIELDS))):
                report.about("Of a task whose name is merged over several rows, the first is read", row[column])
        else:
            rows.append(_heading_only(layout, row, column))
            if column == layout.column("id") and rows[-1][column] and len(row.filled()) > 1:
                report.about("Tasks without a name go by their ID", row[column])
    return rows


def _is_total(layout: Layout, row: Row, label_column: int) -> bool:
    """The word may also stand where a date should, next to the sum."""
    dates = (row[column] for column in _columns(layout, ("start", "finish")) if row[column][:1].isalpha())
    return any(words.folded(cell) in words.TOTALS for cell in (row[label_column], *(cell.split()[0] for cell in dates)))


def _heading_only(layout: Layout, row: Row, column: int) -> Row:
    """A heading that is typed in a column with another meaning moves to that of the names."""
    name = layout.columns["name"][0]
    if column in (name, *layout.columns.get("group", ())) or len(row.filled()) > 1:
        return row
    return replace(row, cells=[*[""] * name, row[column]], bold={name})


def _without_overflow(layout: Layout, row: Row, report: Report) -> Row:
    """In a text file, a list in the last column may have been left without its quotes."""
    table = layout.table
    if not table.sheet.separator or table.header_row is None or table.headers[-1]:
        return row
    last = max((column for column, header in enumerate(table.headers) if header), default=len(table.headers))
    extra = [cell for cell in row.cells[last + 1 :] if cell]
    if not extra or any(column > last for column in _columns(layout, tuple(layout.columns))):
        return row
    if last in _columns(layout, _LIST_FIELDS):
        return replace(row, cells=[*row.cells[:last], ",".join([row.cells[last], *extra])])
    advice = f"If a cell holds '{table.sheet.separator}', put it in quotes."
    report.note(f"The row has more cells than the header. {advice}", row.where)
    return row
