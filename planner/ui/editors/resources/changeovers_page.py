"""The Changeovers page: the time that a machine needs between one activity and the next."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from planner.model.edits.reading.records import Path, label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.edits.resources import changeovers
from planner.model.edits.resources.usages import Usage, usages
from planner.model.places import locate
from planner.model.project import Resource
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.cells.matrix_view import MatrixView
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.elements_table import elements_table
from planner.ui.editors.forms.fields import CHECK, TEXT_FORMULA, Field
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.page import Editor
from planner.ui.editors.forms.sources import ListAt
from planner.ui.editors.forms.table import Table
from planner.ui.editors.resources import usage_fields
from planner.ui.editors.resources.changeover_model import ChangeoverModel
from planner.ui.editors.workspace import Live

_ONLY_NEXT = Field(
    "Only between direct neighbours",
    ("transition_only_next",),
    CHECK,
    "Otherwise the time must also lie between two activities that have others in between",
)
_RULE = [
    Field("From", (0,), TEXT_FORMULA, "An activity or a group over an index, such as job(j)", required=True),
    Field("To", (1,), TEXT_FORMULA, required=True),
    Field("Time", (2,), fields.duration(elapsed=True), "A time, or a formula such as setup(j, k)", required=True),
]


class ChangeoversPage(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.live = Live(self, self.workspace, self._refresh)
        self._machines: list[int] = []
        self._chosen: int | None = None
        self.machine = parts.Pick("Machine")
        self.machine.setMinimumContentsLength(16)
        self.machine.activated.connect(lambda at: self._choose(self._machines[at]))
        self.mode = parts.Pick("Changeovers by", ["By activity", "By group"])
        self.mode.activated.connect(self._change_mode)
        self.times = ChangeoverModel(self.workspace)
        self.matrix = MatrixView(self.times, "Changeover times")
        mirror = parts.button(
            "Mirror",
            "swap",
            self._mirror,
            "Gives each selected time, or else each one above the diagonal, to the way back too",
        )
        self._copy = parts.button("Copy from", "copy", lambda: None, "Takes over the times of another machine")
        self._copy.setMenu(others := QMenu(self._copy))
        others.aboutToShow.connect(partial(self._list_others, others))
        only_next = Form(self.workspace, [_ONLY_NEXT], self._paths)
        self._bar = parts.row(
            theme.label("Machine", "muted"), self.machine, self.mode, only_next, parts.STRETCH, mirror, self._copy
        )
        hint = parts.note(
            "The time from the end of the row's activity to the start of the column's. "
            "To fill a block, select it, type a time and press Enter."
        )
        self._side = parts.tabs(
            "Groups and rules", {"Activities": self._members(), "Groups": self._groups(), "Rules": self._rules()}
        )
        left = parts.column(self._bar, self.matrix, hint, margin=parts.MARGIN)
        parts.fill(self, parts.side_by_side((left, 5), (self._side, 2)))

    def _resource(self) -> Resource | None:
        resources, position = self.document.project.resources, self._chosen
        return resources[position] if position is not None and position < len(resources) else None

    def _paths(self) -> list[Path]:
        return [] if self._chosen is None else [("resources", self._chosen)]

    def _members(self) -> QWidget:
        def find(sheet: Sheet) -> list[Usage]:
            return usages(sheet, self._chosen) if self._chosen is not None and self._resource() else []

        group = usage_fields.group_field(lambda _: [heading.label for heading in self.times.headings])
        source = usage_fields.Usages(lambda: self._chosen, find, lambda _: Usage(self._chosen, ""))
        self._users = Table(
            self.workspace, "Activities on the machine", "resource use", [usage_fields.USER, group], source
        )
        return parts.column(self._users, margin=parts.MARGIN)

    def _groups(self) -> QWidget:
        def group_set() -> Path | None:
            resource = self._resource()
            position = changeovers.group_set_of(self.document.project, resource) if resource else None
            return None if position is None else ("sets", position)

        source = Form(self.workspace, [Field("From the set", ("group_set",), fields.SET, required=True)], self._paths)
        return parts.column(source, elements_table(self.workspace, "Groups", "group", group_set), margin=parts.MARGIN)

    def _rules(self) -> QWidget:
        def path() -> Path | None:
            resource = self._resource()
            return (*self._paths()[0], changeovers.rows_key(resource)) if resource else None

        def keep(sheet: Sheet) -> list[int]:
            self.live.request()  # The matrix knows which rows are rules.
            return self.times.matrix.rules

        empty = "A rule gives times for a whole family, such as job(j), job(k), setup(j, k)."
        table = Table(
            self.workspace, "Rules", "changeover rule", _RULE, ListAt(path, lambda _: ("", "", None), keep), empty
        )
        return parts.column(table, margin=parts.MARGIN)

    def _choose(self, position: int | None) -> None:
        self._chosen = position
        self.times.refused.clear()
        self.matrix.reset()
        self._refresh()
        self.refresh_parts()

    def _refresh(self) -> None:
        resources = self.document.project.resources
        self._machines = [at for at, each in enumerate(resources) if each.usage == "sequential"]
        if self._chosen not in self._machines and (self._machines or self._chosen is not None):
            timed = (at for at in self._machines if resources[at].transition or resources[at].group_set)
            self._choose(next(timed, next(iter(self._machines), None)))
            return
        resource = self._resource()
        parts.offer(self.machine, [label_of(resources[at]) for at in self._machines], "")
        self.machine.setCurrentIndex(-1 if self._chosen is None else self._machines.index(self._chosen))
        grouped = resource is not None and resource.group_set is not None
        self.mode.setCurrentIndex(grouped)
        self.times.show(self._chosen)
        labels = [heading.label for heading in self.times.headings]
        if resource is None:
            self.matrix.empty_text = "Changeovers belong to a machine. Add one under Resources first."
        else:
            missing = "Type a group for each activity" if grouped else "Add the machine's activities"
            self.matrix.empty_text = f"{missing} in the table on the right."
        self.matrix.set_headings(labels, labels)
        self._users.setColumnHidden(1, not grouped)
        self._users.fit_columns()
        self._side.setTabVisible(1, grouped)
        self._copy.setEnabled(len(self._machines) > 1)
        for part in (self._bar, self._side):
            part.setEnabled(resource is not None)

    def _change_mode(self, grouped: int) -> None:
        position, resource, workspace = self._chosen, self._resource(), self.workspace
        if position is None or resource is None or bool(grouped) == (resource.group_set is not None):
            return

        def work() -> Edited:
            if grouped:
                return changeovers.by_group(workspace.sheet, position)
            return changeovers.by_activity(workspace.sheet, self.document.problem, position)

        step = f"Changeovers {self.mode.currentText().lower()}"
        self.mode.setCurrentIndex(not grouped)
        parts.confirm_edit(
            self, self.document, f"Set changeovers by {'group' if grouped else 'activity'}?", "Change", step, work
        )

    def _mirror(self) -> None:
        size, chosen = len(self.times.headings), self.matrix.selected_cells()
        cells = set(chosen) if len(chosen) > 1 else {(a, b) for a in range(size) for b in range(a + 1, size)}
        values = {(b, a): self.times.value(a, b) for a, b in cells if a < b or (b, a) not in cells}
        self.times.set_values(values, "Mirror changeovers")

    def _list_others(self, menu: QMenu) -> None:
        menu.clear()
        for position in self._machines:
            if position != self._chosen:
                action = menu.addAction(theme.menu_text(label_of(self.document.project.resources[position])))
                action.triggered.connect(partial(self._copy_from, position))

    def _copy_from(self, position: int, _: bool = False) -> None:
        other = ChangeoverModel(self.workspace)
        other.show(position)
        places = {heading.shared: at for at, heading in enumerate(other.headings)}
        common = [(at, places[each.shared]) for at, each in enumerate(self.times.headings) if each.shared in places]
        self.times.set_values({(a, b): other.value(c, d) for a, c in common for b, d in common}, "Copy changeovers")
        if not common:
            self.matrix.say("The two machines have no activities or groups in common.")

    def reveal(self, where: str) -> None:
        _, position, keys = locate(where)
        self.live.catch_up()
        if position is None or position not in self._machines:
            return
        self._choose(position)
        super().reveal(where)
        if keys == ["group_definition"]:
            parts.bring_forward(self._users)
            self._users.live.catch_up()
            self._users.go_to(next((at for at, each in enumerate(self._users.rows.items) if each.group is None), 0), 1)
            self._users.setFocus()
        elif keys[:1] in (["transition"], ["group_transition"]) and keys[-1].isdecimal():
            row = self.times.matrix.rows[int(keys[-1]) : int(keys[-1]) + 1]
            places = {heading.written: at for at, heading in enumerate(self.times.headings)}
            if row and row[0][0] in places and row[0][1] in places:
                self.matrix.go_to(places[row[0][0]], places[row[0][1]])
                self.matrix.setFocus()
