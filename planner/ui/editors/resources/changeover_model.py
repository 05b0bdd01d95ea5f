"""The cells of a changeover matrix: times or costs, shaded by their amount, and the pairs that are forbidden."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from planner.model import problem
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources import changeovers
from planner.model.edits.resources.changeovers import COSTS, FORBIDDEN, Heading, Matrix
from planner.model.errors import BadValue
from planner.model.places import locate
from planner.model.project import Resource, Value
from planner.ui import theme
from planner.ui.editors.cells.model import Cell, CellModel, Look
from planner.ui.editors.entry.line import Typing
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.forms.fields import AMOUNT, Codec, duration
from planner.ui.editors.workspace import Workspace

_TIMES = {elapsed: duration(elapsed) for elapsed in (False, True)}
_SHADES = 24
_NEVER = "Never"
_FORBIDDING = ("x", "×", "never", "forbidden")
_NO_RESOURCE = Resource("", "sequential")


class Entry(NamedTuple):
    """A forbidden pair keeps its time, which still lies between the two when others come in between."""

    value: Value
    forbidden: bool = False


def time_codec(resource: Callable[[], Resource | None]) -> Codec:
    """Of a resource's changeovers, in which `1d` is a working day if they count working time."""

    def codec(sheet: Sheet) -> Codec:
        return _TIMES[changeovers.counts_elapsed_time(sheet.project, resource() or _NO_RESOURCE)]

    return replace(
        _TIMES[True],
        show=lambda sheet, slots: codec(sheet).show(sheet, slots),
        read=lambda sheet, text: codec(sheet).read(sheet, text),
    )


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
        self.costs = False
        self.headings: list[Heading] = []
        self._resource = _NO_RESOURCE
        self._matrices: dict[str, Matrix] = {}
        self._expanded: problem.Resource | None = None
        self._places: dict[str | None, int] = {}
        self._errors: dict[Cell, str] = {}
        self.show(None)

    def show(self, position: int | None, costs: bool = False) -> None:
        """Turns to the times, or the costs, of the resource at this position."""
        sheet, problem = self.workspace.sheet, self.workspace.problem
        self.position, self.costs = position, costs
        self._resource = resource = _NO_RESOURCE if position is None else sheet.project.resources[position]
        times, kept, self._matrices = changeovers.rows_key(resource), self._matrices, {}
        for key in (times, COSTS, FORBIDDEN):
            is_kept = key in kept and kept[key].rows is getattr(resource, key)
            self._matrices[key] = kept[key] if is_kept else Matrix(sheet, resource, key)
        self.matrix, self._forbidden = self._matrices[COSTS if costs else times], self._matrices[FORBIDDEN]
        self._codec = AMOUNT if costs else _TIMES[changeovers.counts_elapsed_time(sheet.project, resource)]
        self.headings = changeovers.headings(sheet, problem, resource)
        self._places = {heading.name: at for at, heading in enumerate(self.headings)}
        self._expanded = changeovers.expansion_of(problem, resource)
        self._largest = 0.0
        if self._expanded and self.matrix.rules:
            self._largest = float(max(self.matrix.worked_out(self._expanded).values(), default=0))
        self._errors = {}
        for finding in self.workspace.document.findings:
            section, at, keys = locate(finding.where)
            if (section, at) == ("resources", position) and len(keys) > 1 and keys[0] in (self.matrix.key, FORBIDDEN):
                cell = self.cell_of(keys[0], int(keys[1]))
                self._errors |= {cell: finding.text} if cell else {}

    def cell_of(self, key: str, position: int) -> Cell | None:
        """Where a row of the file is shown, if anywhere."""
        matrix = self._matrices.get(key)
        if matrix is None or position >= len(matrix.rows) or position in matrix.rules:
            return None
        earlier, later = matrix.pair_in(position)
        if earlier in self._places and later in self._places:
            return self._places[earlier], self._places[later]
        return None

    def rows_without_a_cell(self, key: str) -> list[int]:
        """The rules, and the rows about groups that there are not."""
        if (matrix := self._matrices.get(key)) is None:
            return []
        if key == "transition":
            return matrix.rules
        return [at for at in range(len(matrix.rows)) if self.cell_of(key, at) is None]

    def _is_idle(self, row: int, column: int) -> bool:
        """No activity follows itself. A group can, but it stays in a room without a changeover."""
        return row == column and (self._resource.group_set is None or self._resource.sharing == "group")

    def _typed(self, matrix: Matrix, row: int, column: int) -> Value | None:
        return matrix.value(self.headings[row], self.headings[column])

    def _by_rule(self, matrix: Matrix, row: int, column: int) -> Value:
        if not matrix.rules or self._expanded is None or self.workspace.problem is None:
            return 0
        return matrix.by_rule(self.workspace.problem, self._expanded, self.headings[row], self.headings[column])

    def _value(self, matrix: Matrix, row: int, column: int) -> Value:
        return self._typed(matrix, row, column) or self._by_rule(matrix, row, column)

    def entry(self, row: int, column: int) -> Entry:
        return Entry(self._value(self.matrix, row, column), bool(self._value(self._forbidden, row, column)))

    def _entry_text(self, entry: Entry) -> str:
        return _NEVER if entry.forbidden else self._codec.show(self.workspace.sheet, entry.value or None)

    def text(self, row: int, column: int) -> str:
        return self._entry_text(self.entry(row, column))

    def look(self, row: int, column: int) -> Look:
        colours, middle = theme.colours(), Qt.AlignmentFlag.AlignHCenter
        if self._is_idle(row, column):
            return Look("", fill=colours.window)
        entry = self.entry(row, column)
        if (row, column) in self._errors:
            return Look(self._entry_text(entry), fill=colours.error_fill, align=middle)
        if entry.forbidden:
            return Look(_NEVER, "error", bold=True, align=middle)
        if not entry.value:
            return Look("")
        share = 0 if isinstance(entry.value, str) else entry.value / max(self.matrix.largest, self._largest, 1)
        fill = _shade(colours.accent, round(_SHADES * min(max(share, 0), 1)))
        return Look(self._entry_text(entry), fill=fill, align=middle)

    def tip(self, row: int, column: int) -> str:
        if self._is_idle(row, column):
            return "One group needs no changeover." if self._resource.sharing else "An activity does not follow itself."
        entry = self.entry(row, column)
        text = self._entry_text(Entry(entry.value)) or ("no cost" if self.costs else "no time")
        if entry.value and not self._typed(self.matrix, row, column):
            text += ", by a rule"
        if entry.forbidden:
            text = f"never directly; {text}"
        pair = f"From {self.headings[row].label} to {self.headings[column].label}"
        return self._errors.get((row, column)) or f"{pair}: {text}"

    def typing(self, row: int, column: int) -> Typing | None:
        return None if self._is_idle(row, column) else _PLAIN

    def store(self, cells: dict[Cell, str], step: str) -> dict[Cell, str]:
        sheet, entries, reasons = self.workspace.sheet, {}, {}
        read = cache(lambda text: self._codec.read(sheet, text) if text.strip(" -–") else None)
        for cell, text in cells.items():
            try:
                entries[cell] = self._entered(cell, text, read)
            except BadValue as error:
                reasons[cell] = error.text
        self.set_values(entries, step or f"Change changeover {'cost' if self.costs else 'time'}")
        return reasons

    def _entered(self, cell: Cell, text: str, read: Callable[[str], Value | None]) -> Entry:
        """Clearing a forbidden cell allows the changeover again, with the time or cost that it had."""
        now = self.entry(*cell)
        if text.strip().casefold() in _FORBIDDING:
            if self._resource.usage == "parallel":
                raise BadValue("A room or an oven has no order, so no changeover can be forbidden.")
            if self._resource.group_set is None:
                raise BadValue("Changeovers are forbidden between groups. Choose “By group” first.")
            return Entry(now.value, True)
        if now.forbidden and not self._typed(self._forbidden, *cell):
            raise BadValue("A rule forbids this changeover. Change it under Rules.")
        refuse_thousands(text)
        if (value := read(text)) is None:
            value = now.value if now.forbidden else 0
        if now.value and value != now.value and not self._typed(self.matrix, *cell):
            if self.costs:
                raise BadValue("A rule gives this pair its cost. Change it under Rules.")
            if isinstance(value, int) and isinstance(now.value, int) and value < now.value:
                raise BadValue("A rule gives this pair more time, and the longer holds. Change it under Rules.")
        return Entry(value)

    def set_values(self, entries: Mapping[Cell, Entry], step: str) -> None:
        """Makes one undo step of those that differ."""
        values: dict[tuple[Heading, Heading], Value] = {}
        bans: dict[tuple[Heading, Heading], Value] = {}
        can_forbid = self._resource.usage == "sequential" and self._resource.group_set is not None
        for (row, column), entry in entries.items():
            if self._is_idle(row, column):
                continue
            pair, now = (self.headings[row], self.headings[column]), self.entry(row, column)
            if entry.value != now.value:
                values[pair] = entry.value
            if entry.forbidden != now.forbidden and can_forbid:
                bans[pair] = int(entry.forbidden)
        if (values or bans) and self.position is not None:
            project = self.matrix.change(self.workspace.sheet.project, self.position, values)
            self.workspace.document.apply(step, self._forbidden.change(project, self.position, bans))


_PLAIN = Typing()
