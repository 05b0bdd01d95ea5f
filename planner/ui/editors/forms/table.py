"""A table of items with a field in each column, and an empty last row for adding one."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from planner.model.edits.activities.naming import after_naming
from planner.model.edits.reading.records import Path, pointer
from planner.model.errors import BadValue, Finding
from planner.model.schedules.comparison import counted
from planner.ui import theme
from planner.ui.editors.cells.model import Cell, CellModel, Index, Look
from planner.ui.editors.cells.view import CellView
from planner.ui.editors.entry.dates import widest_slot_text
from planner.ui.editors.entry.line import Typing
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.fields import NAME, Field
from planner.ui.editors.forms.sources import Changes, Source
from planner.ui.editors.workspace import Live, Workspace


class _Items(CellModel):
    def __init__(self, workspace: Workspace, noun: str, fields: Sequence[Field], source: Source) -> None:
        super().__init__()
        self.workspace, self.noun, self.fields, self.source = workspace, noun, fields, source
        self.grows = source.blank is not None
        self.items: Sequence[Any] = ()
        self.draft: Any = None
        """What has been typed in the last row, while a required field is still empty."""
        self.set_headers([field.title for field in fields], [field.tip for field in fields])

    def item_in(self, row: int) -> Any:
        return self.items[row] if row < len(self.items) else self.draft

    def text(self, row: int, column: int) -> str:
        item, field = self.item_in(row), self.fields[column]
        return field.text(self.workspace.sheet, item) if item is not None and field.when(item) else ""

    def look(self, row: int, column: int) -> Look:
        item, field, text = self.item_in(row), self.fields[column], self.text(row, column)
        if item is None:
            first = next(at for at, each in enumerate(self.fields) if not each.read_only)
            return Look("Add…" * (column == first), "muted")
        fill = theme.colours().error_fill if self._finding(row, column) else ""
        if field.codec.editor == "check":
            return Look("", fill=fill, checked=bool(text))
        if not text and field.when(item):
            return Look("Needed" if field.required else field.hint, "warning" if field.required else "muted", fill)
        return Look(text, field.ink or ("muted" if field.read_only else "text"), fill)

    def _finding(self, row: int, column: int) -> Finding | None:
        """The first column answers for the whole row."""
        path, key = self.source.path_of(row), self.fields[column].key
        if path is None or not self.workspace.document.findings or (column and not key):
            return None
        return self.workspace.finding_at(pointer((*path, key[0]) if column else path))

    def tip(self, row: int, column: int) -> str:
        finding = self._finding(row, column)
        return finding.text if finding else self.text(row, column) or self.fields[column].tip

    def typing(self, row: int, column: int) -> Typing | None:
        item, field = self.item_in(row), self.fields[column]
        return (
            None
            if field.read_only or (item is not None and not field.when(item))
            else field.codec.typing(self.workspace)
        )

    def column_to_add_in(self) -> int:
        missing = (at for at, field in enumerate(self.fields) if field.required and not self.text(len(self.items), at))
        return 0 if self.draft is None else next(missing, 0)

    def is_alike(self, column: int) -> bool:
        return not self.fields[column].required

    def store(self, cells: dict[Cell, str], step: str) -> dict[Cell, str]:
        sheet, count = self.workspace.fresh_sheet(), len(self.items)
        edited: Changes = {}
        reasons: dict[Cell, str] = {}
        for (row, column), text in sorted(cells.items()):
            field, path = self.fields[column], self.source.path_of(row)
            if row >= count and (self.source.blank is None or not text.strip()):
                continue
            item = edited.get(row, self.item_in(row) if row <= count else None)
            try:
                if row < count and text == field.text(sheet, item):
                    continue
                if field.apply is None or path is None:
                    start = self.source.blank(sheet) if item is None and self.source.blank else item
                    edited[row] = field.entered(sheet, start, text)
                elif len(cells) > 1:
                    raise BadValue(f"Change one {field.title.lower()} at a time.")
                else:
                    field.apply(self.workspace, [path], text)
            except BadValue as error:
                reasons[row, column] = error.text
        if edited:
            self._apply(edited, cells, reasons, step)
        return reasons

    def _apply(self, edited: Changes, cells: dict[Cell, str], reasons: dict[Cell, str], step: str) -> None:
        sheet, count, first = self.workspace.sheet, len(self.items), next(iter(cells))
        required = [field for field in self.fields if field.required]
        new = {row: item for row, item in edited.items() if row >= count}
        added = {row: item for row, item in new.items() if all(field.text(sheet, item) for field in required)}
        changes = {row: item for row, item in edited.items() if row < count}
        try:
            project = self.source.stored(sheet, changes, list(added.values())) if changes or added else sheet.project
        except BadValue as error:
            reasons[first] = error.text
            return
        if new:
            self.draft = next((item for row, item in new.items() if row not in added), None)
        if len(cells) == 1 and changes and self.fields[first[1]] is NAME:
            project = after_naming(sheet.after(project), changes[first[0]])
        self.workspace.document.apply(step or (f"Add {self.noun}" if added else self.fields[first[1]].step), project)
        # Pasted rows that could not be added have no place of their own: the last row tells of one.
        places = {row: count + at for at, row in enumerate(added)}
        for row, column in [cell for cell in reasons if cell[0] >= count]:
            cell, reason = (places.get(row, count + len(added)), column), reasons.pop((row, column))
            if cell not in reasons:
                cells[cell], reasons[cell] = cells[row, column], reason


class Table(CellView):
    """`noun` is what a row is, as in "Add resource"."""

    current_changed = Signal()
    """`path` is another."""
    least_editor_width = 90

    def __init__(
        self, workspace: Workspace, name: str, noun: str, fields: Sequence[Field], source: Source, empty_text: str = ""
    ) -> None:
        self.rows = _Items(workspace, noun, fields, source)
        self.workspace, self.source = workspace, source
        self._driving = False
        self._owner: object = None
        self._path: Path | None = None
        super().__init__(self.rows, name)
        self.empty_text = empty_text
        self.live = Live(self, workspace, self.refresh)
        workspace.document.loaded.connect(self._start_afresh)

    def path(self) -> Path | None:
        """Of the item that the cursor is on, or of the last one while the cursor is below it."""
        return self.source.path_of(min(self.currentIndex().row(), len(self.rows.items) - 1))

    def paths(self) -> list[Path]:
        return [path] if (path := self.path()) else []

    def drives(self, *details: Any) -> None:
        """The forms and tables that show what is selected in this one."""
        self._driving = True
        self.current_changed.connect(self.viewport().update)
        for detail in details:
            self.current_changed.connect(detail.live.request)

    def _start_afresh(self) -> None:
        self.rows.draft = None
        self.rows.refused.clear()
        self.reset()

    def refresh(self) -> None:
        rows = self.rows
        if (owner := self.source.owner()) != self._owner:
            self._owner = owner
            self._start_afresh()
        items = self.source.items(self.workspace.sheet)
        if len(items) < len(rows.items):
            rows.refused.clear()
        rows.items = items
        rows.setRowCount(len(items) + rows.grows)
        if not self.currentIndex().isValid() and rows.rowCount():
            self.selectionModel().setCurrentIndex(
                rows.index(0, self.shown_columns()[0]), self.selectionModel().SelectionFlag.NoUpdate
            )
        self.fit_columns()
        self.viewport().update()
        self._announce()

    def _announce(self) -> None:
        if (path := self.path()) != self._path:
            self._path = path
            self.current_changed.emit()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._announce()

    def is_cursor_row(self, row: int) -> bool:
        """A table that drives others always shows which row they are about."""
        return self._driving and row == min(self.currentIndex().row(), len(self.rows.items) - 1)

    def fit_columns(self) -> None:
        """The columns share the width in proportion, but dates are never cut short."""
        measure, fields, shown = self.fontMetrics().horizontalAdvance, self.rows.fields, self.shown_columns()
        date = measure(widest_slot_text(self.workspace.sheet.timeline)) + 16
        wanted = {column: measure("0" * fields[column].width) or date for column in shown}
        scale = self.viewport().width() / sum(wanted.values())
        edge = 0.0
        for column, width in wanted.items():
            least = max(measure(fields[column].title) + 16, 0 if fields[column].width else date)
            start, edge = round(edge), edge + max(width * scale, least)
            self.setColumnWidth(column, round(edge) - start)
        if (over := round(edge) - self.viewport().width()) > 0:
            widest = max(shown, key=lambda column: fields[column].width)
            self.setColumnWidth(widest, max(self.columnWidth(widest) - over, 70 if fields[widest].width else date))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns()

    def delete(self) -> None:
        """With the first column, or one that a row cannot do without, the whole row goes."""
        columns, fields = self.selected_columns(), self.rows.fields
        if self.rows.grows and any(column == 0 or fields[column].required for column in columns):
            self.delete_rows()
        else:
            super().delete()

    def _chosen_rows(self) -> list[int]:
        current = self.currentIndex().row()
        return self.selected_rows() or [current] * (0 <= current < len(self.rows.items))

    def delete_rows(self) -> None:
        self.rows.draft = None
        self.viewport().update()
        if rows := self._chosen_rows():
            noun = self.rows.noun
            what = f"“{self.rows.text(rows[0], 0)}”" if len(rows) == 1 else counted(len(rows), noun)
            try:
                parts.confirm_edit(
                    self,
                    self.workspace.document,
                    f"Delete {what}?",
                    "Delete",
                    f"Delete {noun}",
                    lambda: self.source.deleted(self.workspace.sheet, rows),
                )
            except BadValue as error:
                self.say(error.text)

    def add(self, item: Any, edit: bool = True) -> None:
        """Adds a ready-made row, and puts the cursor in it."""
        self.live.catch_up()
        self.workspace.document.apply(f"Add {self.rows.noun}", self.source.stored(self.workspace.sheet, {}, [item]))
        self.go_to(len(self.rows.items) - 1, 0)
        self.setFocus()
        if edit:
            self.edit(self.currentIndex())

    def move_row(self, step: int) -> None:
        items, row = self.rows.items, self.currentIndex().row()
        if self.rows.grows and 0 <= row < len(items) and 0 <= row + step < len(items):
            swapped = {row: items[row + step], row + step: items[row]}
            project = self.source.stored(self.workspace.sheet, swapped, [])
            self.workspace.document.apply(f"Move {self.rows.noun}", project)
            self.go_to(row + step, self.currentIndex().column())

    def order_buttons(self) -> list[QWidget]:
        return [
            parts.button("Move up", "arrow-up", lambda: self.move_row(-1), bare=True),
            parts.button("Move down", "arrow-down", lambda: self.move_row(1), bare=True),
        ]

    def delete_button(self) -> QWidget:
        return parts.button(f"Delete {self.rows.noun}", "trash", self.delete_rows, bare=True)

    def reveal(self, where: str) -> bool:
        """Puts the cursor on the row that the place is in, if the table has one."""
        self.live.catch_up()
        for row in range(len(self.rows.items)):
            if (path := self.source.path_of(row)) and f"{where}/".startswith(f"{pointer(path)}/"):
                fitting = (at for at in self.shown_columns() if pointer((*path, *self.rows.fields[at].key)) == where)
                parts.bring_forward(self)
                self.go_to(row, next(fitting, self.shown_columns()[0]))
                self.setFocus()
                return True
        return False
