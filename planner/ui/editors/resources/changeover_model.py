"""The cells of a changeover matrix, shaded by their time."""

from collections.abc import Mapping
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from planner.model.edits.reading.entries import read_duration
from planner.model.edits.resources import changeovers
from planner.model.edits.resources.changeovers import Heading, Matrix
from planner.model.errors import BadValue
from planner.model.problem import Sequential
from planner.model.project import Resource, Value
from planner.ui import theme
from planner.ui.editors.cells.model import Cell, CellModel, Look
from planner.ui.editors.entry.line import Typing
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.forms.fields import duration
from planner.ui.editors.workspace import Workspace

_TIME = duration(elapsed=True)
_SHADES = 24


@cache
def _shade(accent: str, level: int) -> str:
    colour = QColor(accent)
    colour.setAlphaF(0.06 + 0.42 * level / _SHADES)
    return colour.name(QColor.NameFormat.HexArgb)


class ChangeoverModel(CellModel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.position: int | None = None
        self.headings: list[Heading] = []
        self.matrix = Matrix(workspace.sheet, Resource("", "sequential"))
        self._grouped = False
        self._expanded: Sequential | None = None
        self._largest = 0

    def show(self, position: int | None) -> None:
        sheet, problem, self.position = self.workspace.sheet, self.workspace.problem, position
        resource = Resource("", "sequential") if position is None else sheet.project.resources[position]
        if getattr(resource, changeovers.rows_key(resource)) is not self.matrix.rows:
            self.matrix = Matrix(sheet, resource)
        self.headings, self._grouped = (changeovers.headings(sheet, problem, resource), resource.group_set is not None)
        self._expanded = changeovers.expansion_of(problem, resource) if self.matrix.rules else None
        self._largest = max(self._expanded.transitions.values(), default=0) if self._expanded else 0

    def _is_idle(self, row: int, column: int) -> bool:
        """No activity follows itself, but a group can."""
        return row == column and not self._grouped

    def typed(self, row: int, column: int) -> Value | None:
        return self.matrix.value(self.headings[row], self.headings[column])

    def _by_rule(self, row: int, column: int) -> int:
        if self._expanded is None or self.workspace.problem is None:
            return 0
        names = self.headings[row].name, self.headings[column].name
        return changeovers.worked_out(self.workspace.problem, self._expanded, *names)

    def value(self, row: int, column: int) -> Value:
        return self.typed(row, column) or self._by_rule(row, column)

    def text(self, row: int, column: int) -> str:
        return _TIME.show(self.workspace.sheet, self.value(row, column) or None)

    def look(self, row: int, column: int) -> Look:
        colours = theme.colours()
        if self._is_idle(row, column):
            return Look("", fill=colours.window)
        if not (slots := self.value(row, column)):
            return Look("")
        share = slots / max(self.matrix.largest, self._largest, 1) if not isinstance(slots, str) else 0
        return Look(
            _TIME.show(self.workspace.sheet, slots),
            fill=_shade(colours.accent, round(_SHADES * min(max(share, 0), 1))),
            align=Qt.AlignmentFlag.AlignHCenter,
        )

    def tip(self, row: int, column: int) -> str:
        if self._is_idle(row, column):
            return "An activity does not follow itself."
        time = self.text(row, column) or "no time"
        source = ", by a rule" * bool(self.value(row, column) and not self.typed(row, column))
        return f"From {self.headings[row].label} to {self.headings[column].label}: {time}{source}"

    def typing(self, row: int, column: int) -> Typing | None:
        return None if self._is_idle(row, column) else _PLAIN

    def store(self, cells: dict[Cell, str], step: str) -> dict[Cell, str]:
        sheet, values, reasons = self.workspace.sheet, {}, {}
        read = cache(lambda text: read_duration(sheet, text, elapsed=True)[0] if text.strip(" -–") else 0)
        for cell, text in cells.items():
            try:
                refuse_thousands(text)
                values[cell] = slots = read(text)
                if self._expanded and isinstance(slots, int) and not self.typed(*cell) and slots < self._by_rule(*cell):
                    del values[cell]
                    raise BadValue("A rule gives this pair more time, and the longer holds. Change it under Rules.")
            except BadValue as error:
                reasons[cell] = error.text
        self.set_values(values, step or "Change changeover time")
        return reasons

    def set_values(self, values: Mapping[Cell, Value], step: str) -> None:
        pairs = {
            (self.headings[row], self.headings[column]): slots
            for (row, column), slots in values.items()
            if not self._is_idle(row, column) and slots != self.value(row, column)
        }
        if pairs and self.position is not None:
            self.workspace.document.apply(step, self.matrix.change(self.workspace.sheet.project, self.position, pairs))


_PLAIN = Typing()
