"""The Changeovers page: what a machine, a room or an oven needs between one activity and the next."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from planner.model.edits.reading import entries
from planner.model.edits.reading.records import Path, label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.edits.resources import changeovers
from planner.model.edits.resources.changeovers import COSTS, FORBIDDEN
from planner.model.edits.resources.usages import Usage, usages, usual_effect
from planner.model.errors import BadValue
from planner.model.places import locate
from planner.model.project import Resource
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.cells.matrix_view import MatrixView
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.elements_table import elements_table
from planner.ui.editors.forms.fields import AMOUNT, CHECK, TEXT_FORMULA, Field
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.sources import ListAt, below
from planner.ui.editors.forms.table import Table
from planner.ui.editors.resources import usage_fields
from planner.ui.editors.resources.changeover_model import ChangeoverModel, time_codec
from planner.ui.editors.resources.resource_editor import ResourceEditor
from planner.ui.editors.workspace import Live

_ONLY_NEXT = Field(
    "Only between direct neighbours",
    ("transition_only_next",),
    CHECK,
    "Otherwise the time must also lie between two activities that have others in between",
    when=lambda resource: resource.usage == "sequential" or resource.transition_only_next,
)
_RULE = [
    Field("From", (0,), TEXT_FORMULA, "An activity or a group over an index, such as job(j)", required=True),
    Field("To", (1,), TEXT_FORMULA, required=True),
]
_COST = Field("Cost", (2,), AMOUNT, "An amount, or a formula such as waste(g, h)", required=True)
_CALENDAR = Field(
    "Only during",
    ("transition_calendar",),
    fields.CALENDAR,
    "A changeover counts only the open time of this calendar",
    "Any time",
)
_HINTS = {
    "times": "The time from the end of the row's activity or group to the start of the column's. "
    "To fill a block, select it, type a time and press Enter.",
    "costs": "Paid each time that the column's group comes directly after the row's.",
    "forbidding": " Type x to forbid a changeover.",
    "unlimited": " These have no effect while its overloads are only reported.",
}


def _read_setter(sheet: Sheet, text: str) -> str:
    resources = sheet.project.resources
    if (position := entries.find_labelled(resources, text)) is None and "(" in text:
        return str(entries.read_formula(sheet, text))
    if position is not None and resources[position].usage == "sequential":
        raise BadValue(f"{label_of(resources[position])} has an order of its own. Add a person or a crew for this.")
    return entries.read_declared(resources, "resource", text) or ""


def _setters(sheet: Sheet) -> list[str]:
    return [label_of(each) for each in sheet.project.resources if each.usage == "parallel"]


_NEED = [
    Field(
        "Resource",
        (0,),
        replace(fields.declared("resources", "resource"), read=_read_setter, choices=_setters),
        required=True,
    ),
    Field("How many", (1,), AMOUNT, required=True, width=9),
]


class ChangeoversPage(ResourceEditor):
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
        self.shows = parts.Pick("Matrix of", ["Times", "Costs"])
        self.shows.setMinimumContentsLength(6)
        self.shows.activated.connect(lambda _: self._choose(self._chosen))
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
            theme.label("Machine", "muted"),
            self.machine,
            self.mode,
            self.shows,
            only_next,
            parts.STRETCH,
            mirror,
            self._copy,
        )
        self._hint = parts.note()
        tabs = {
            "Activities": self._members(),
            "Groups": self._groups(),
            "Setters": self._setting_up(),
            "Rules": self._rules(),
        }
        self._side = parts.tabs("Groups and rules", tabs)
        left = parts.column(self._bar, self.matrix, self._hint, margin=parts.MARGIN)
        parts.fill(self, parts.side_by_side((left, 5), (self._side, 2)))

    def _resource(self) -> Resource | None:
        resources, position = self.document.project.resources, self._chosen
        return resources[position] if position is not None and position < len(resources) else None

    def _paths(self) -> list[Path]:
        return [] if self._chosen is None else [("resources", self._chosen)]

    def _members(self) -> QWidget:
        def find(sheet: Sheet) -> list[Usage]:
            return usages(sheet, self._chosen) if self._chosen is not None and self._resource() else []

        def blank(_: Sheet) -> Usage:
            return Usage(self._chosen, "", *usual_effect(self._resource() or Resource("", "sequential")))

        group = usage_fields.group_field(lambda _: [heading.label for heading in self.times.headings])
        source = usage_fields.Usages(lambda: self._chosen, find, blank, of_groups=True)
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

    def _owner(self) -> Path | None:
        return self._paths()[0] if self._resource() else None

    def _setting_up(self) -> QWidget:
        source = ListAt(below(self._owner, "transition_needs"), lambda _: ("", 1))
        empty = "A setter, for example. A changeover waits until they are free, and pays their rate."
        needs = Table(self.workspace, "Done by", "setter", _NEED, source, empty)
        form = Form(self.workspace, [_CALENDAR], self._paths)
        self._any_hour = parts.note("Changeovers also go on at night and on days off. Choose a calendar to stop that.")
        return parts.column(form, self._any_hour, parts.titled("Done by", needs), margin=parts.MARGIN)

    def _rules(self) -> QWidget:
        def table(title: str, key: Callable[[], str], columns: list[Field], empty: str = "") -> Table:
            def keep(sheet: Sheet) -> list[int]:
                self.live.request()  # The matrix knows which rows are rules.
                return self.times.rows_without_a_cell(key())

            blank = ("", "", None)[: len(columns)]
            source = ListAt(lambda: below(self._owner, key())(), lambda _: blank, keep)
            return Table(self.workspace, title, "changeover rule", columns, source, empty)

        def times_key() -> str:
            return changeovers.rows_key(self._resource() or Resource("", "sequential"))

        time = Field(
            "Time", (2,), time_codec(self._resource), "A time, or a formula such as setup(j, k)", required=True
        )
        empty = "A rule gives times for a whole family, such as job(j), job(k), setup(j, k)."
        self._other_rules = {
            COSTS: parts.titled("Costs", table("Rules for costs", lambda: COSTS, [*_RULE, _COST])),
            FORBIDDEN: parts.titled("Forbidden", table("Rules that forbid", lambda: FORBIDDEN, _RULE)),
        }
        times = table("Rules", times_key, [*_RULE, time], empty)
        return parts.column(times, *self._other_rules.values(), margin=parts.MARGIN)

    def _choose(self, position: int | None) -> None:
        self._chosen = position
        self.times.refused.clear()
        self.matrix.reset()
        self._refresh()
        self.refresh_parts()

    def _refresh(self) -> None:
        resources = self.document.project.resources
        self._machines = [at for at, each in enumerate(resources) if changeovers.has_changeovers(each)]
        if self._chosen not in self._machines and (self._machines or self._chosen is not None):
            timed = (at for at in self._machines if resources[at].transition or resources[at].group_set)
            self._choose(next(timed, next(iter(self._machines), None)))
            return
        resource = self._resource()
        parts.offer(self.machine, [label_of(resources[at]) for at in self._machines], "")
        self.machine.setCurrentIndex(-1 if self._chosen is None else self._machines.index(self._chosen))
        grouped = resource is not None and resource.group_set is not None
        shared = resource is not None and resource.sharing is not None
        self.mode.setItemText(0, "No groups" if shared else "By activity")
        self.mode.setCurrentIndex(grouped)
        priced = grouped and not shared
        self.shows.setVisible(priced)
        self.shows.setCurrentIndex(self.shows.currentIndex() * priced)
        self.times.show(self._chosen, costs=self.shows.currentIndex() == 1)
        self.matrix.setAccessibleName(f"Changeover {self.shows.currentText().lower()}")
        hint = _HINTS["costs" if self.times.costs else "times"] + _HINTS["forbidding"] * priced
        self._hint.setText(hint + _HINTS["unlimited"] * (resource is not None and not resource.limited))
        labels = [heading.label for heading in self.times.headings]
        self._hint.setVisible(bool(labels))
        project = self.document.project
        self._any_hour.setVisible(
            resource is not None and bool(project.calendars) and changeovers.counts_elapsed_time(project, resource)
        )
        if resource is None:
            self.matrix.empty_text = (
                "Changeovers belong to a machine. Under Resources, add one or change a resource's kind."
            )
        elif shared and not grouped:
            self.matrix.empty_text = "All its activities can share it. Choose “By group” to keep some apart."
        else:
            missing = "Type a group for each activity" if grouped else "Add the machine's activities"
            self.matrix.empty_text = f"{missing} in the table on the right."
        self.matrix.set_headings(labels, labels)
        self._users.setColumnHidden(1, not grouped)
        self._users.fit_columns()
        self._side.setTabVisible(1, grouped)
        self._side.setTabVisible(
            2, not shared or bool(resource and (resource.transition_calendar or resource.transition_needs))
        )
        self._side.setTabVisible(3, grouped or not shared)
        for key, table in self._other_rules.items():
            table.setVisible(priced or bool(resource and getattr(resource, key)))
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
        values = {(b, a): self.times.entry(a, b) for a, b in cells if a < b or (b, a) not in cells}
        self.times.set_values(values, "Mirror changeovers")

    def _list_others(self, menu: QMenu) -> None:
        menu.clear()
        for position in self._machines:
            if position != self._chosen:
                action = menu.addAction(theme.menu_text(label_of(self.document.project.resources[position])))
                action.triggered.connect(partial(self._copy_from, position))

    def _copy_from(self, position: int, _: bool = False) -> None:
        other = ChangeoverModel(self.workspace)
        other.show(position, self.times.costs)
        places = {heading.shared: at for at, heading in enumerate(other.headings)}
        common = [(at, places[each.shared]) for at, each in enumerate(self.times.headings) if each.shared in places]
        self.times.set_values({(a, b): other.entry(c, d) for a, c in common for b, d in common}, "Copy changeovers")
        if not common:
            self.matrix.say("The two machines have no activities or groups in common.")

    def reveal(self, where: str) -> None:
        _, position, keys = locate(where)
        self.live.catch_up()
        if position is None or position not in self._machines:
            return
        self.shows.setCurrentIndex(keys[:1] == [COSTS])
        self._choose(position)
        super().reveal(where)
        if keys == ["group_definition"]:
            parts.bring_forward(self._users)
            self._users.live.catch_up()
            lines = range(len(self._users.rows.items))
            self._users.go_to(next((at for at in lines if not self._users.rows.text(at, 1)), 0), 1)
            self._users.setFocus()
        elif len(keys) > 1 and keys[1].isdecimal() and (cell := self.times.cell_of(keys[0], int(keys[1]))):
            self.matrix.go_to(*cell)
            self.matrix.setFocus()
