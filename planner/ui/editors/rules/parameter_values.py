"""The values of a parameter: a grid for one or two indices, and otherwise a row for each value."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from planner.model.edits import tables
from planner.model.edits.reading.members import indices_of
from planner.model.edits.reading.records import Path, pointer, value_at
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Parameter, Value
from planner.ui.editors.cells.matrix_view import MatrixView
from planner.ui.editors.cells.model import Cell, CellModel, Look
from planner.ui.editors.entry.line import Typing
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.fields import Codec, Field
from planner.ui.editors.forms.sources import ListAt, below
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Live, Workspace


def _choices(name: str | None, sheet: Sheet) -> list[str]:
    return list(map(str, tables.listed_elements(sheet.project, name or "") or ()))


def _read_datum(sheet: Sheet, parameter: Parameter, text: str) -> Value | None:
    if not parameter.range:
        refuse_thousands(text)
    return tables.read_datum(sheet, parameter, text)


class _Grid(CellModel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.show(0, Parameter(""), [])

    def show(self, position: int, parameter: Parameter, axes: list[Sequence[tables.Element]]) -> None:
        self._position, self._parameter, self._axes = position, parameter, axes
        self._rows = tables.data_by_keys(parameter) if axes else {}

    def _keys(self, row: int, column: int) -> tuple[tables.Element, ...]:
        return tuple(axis[at] for axis, at in zip(self._axes, (row, column), strict=False))

    def text(self, row: int, column: int) -> str:
        found = self._rows.get(tuple(map(str, self._keys(row, column))))
        return tables.datum_text(self._workspace.sheet, self._parameter, found[-1]) if found else ""

    def look(self, row: int, column: int) -> Look:
        text, parameter = self.text(row, column), self._parameter
        default = tables.datum_text(self._workspace.sheet, parameter, parameter.default) or "0" * (not parameter.range)
        return Look(text or default, "text" if text else "muted", align=Qt.AlignmentFlag.AlignHCenter)

    def typing(self, row: int, column: int) -> Typing:
        source = self._parameter.range
        return Typing(partial(_choices, source, self._workspace.sheet) if source else None)

    def store(self, cells: dict[Cell, str], step: str) -> dict[Cell, str]:
        sheet, reasons = self._workspace.sheet, {}
        values: dict[tuple[tables.Element, ...], Value | None] = {}
        for cell, text in cells.items():
            try:
                values[self._keys(*cell)] = _read_datum(sheet, self._parameter, text)
            except BadValue as error:
                reasons[cell] = error.text
        self._workspace.document.apply(step or "Change value", tables.with_data(sheet.project, self._position, values))
        return reasons


class ParameterValues(QStackedWidget):
    def __init__(self, workspace: Workspace, path: Callable[[], Path | None]) -> None:
        super().__init__()
        self._workspace, self._path = workspace, path
        self._model = _Grid(workspace)
        self._grid = MatrixView(self._model, "Values")
        self._grid.empty_text = "Give its set some elements first, under Sets."
        self._none = parts.note()
        self._none.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lists: dict[tuple[str, ...], Table] = {}
        self.addWidget(self._none)
        self.addWidget(self._grid)
        self.live = Live(self, workspace, self._refresh)

    def _parameter(self) -> Parameter:
        path = self._path()
        return (path and value_at(self._workspace.sheet.project, path)) or Parameter("")

    def _refresh(self) -> None:
        project, path, parameter = self._workspace.sheet.project, self._path(), self._parameter()
        indices = tuple(indices_of(parameter.for_))
        axes = [each for each in (tables.listed_elements(project, name) for name in indices) if each is not None]
        timed = any(tables.is_over_time(project, name) for name in indices)
        if path is None or (not parameter.data and (parameter.definition is not None or not indices)):
            single = "It has one value. For a table of them, choose a set under For each."
            self._none.setText("" if path is None else "Its formula gives its values." if indices else single)
            self.setCurrentWidget(self._none)
        # A row that is wrong may have no cell in the grid.
        elif (
            0 < len(axes) == len(indices) <= 2
            and not timed
            and not self._workspace.finding_at(pointer((*path, "data")))
        ):
            self._model.show(int(path[1]), parameter, list(axes))
            down, *across = ([str(element) for element in axis] for axis in axes)
            self._grid.set_headings(down, across[0] if across else ["Value"])
            self.setCurrentWidget(self._grid)
        else:
            if indices not in self._lists:
                self._lists[indices] = self._list(indices)
                self.addWidget(self._lists[indices])
            self._lists[indices].live.request()
            self.setCurrentWidget(self._lists[indices])

    def _list(self, indices: tuple[str, ...]) -> Table:
        def element(at: int, name: str) -> Field:
            codec = Codec(
                lambda sheet, value: tables.element_text(sheet, name, value),
                lambda sheet, text: tables.read_element(sheet, name, text),
                "date" if tables.is_over_time(self._workspace.sheet.project, name) else "line",
                partial(_choices, name),
            )
            return Field(name, (at,), codec, required=True)

        def store(sheet: Sheet, row: tuple[Any, ...], text: str) -> tuple[Any, ...]:
            return (*row[: len(indices)], _read_datum(sheet, self._parameter(), text))

        def show(sheet: Sheet, row: tuple[Any, ...]) -> str:
            return tables.datum_text(sheet, self._parameter(), row[-1] if row else None)

        columns = [
            *(element(*each) for each in enumerate(indices)),
            Field("Value", required=True, show=show, store=store),
        ]
        source = ListAt(below(self._path, "data"), lambda _: (None,) * (len(indices) + 1))
        return Table(
            self._workspace, "Values", "value", columns, source, "Whatever is not listed has the default value."
        )
