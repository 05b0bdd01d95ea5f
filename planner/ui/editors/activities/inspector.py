"""The inspector: everything about the selected activities."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from planner.model.edits.reading import entries
from planner.model.edits.reading.records import Path
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.usages import Usage, usages
from planner.model.places import locate
from planner.model.schedules.comparison import counted
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.activities import activity_fields, activity_sources, results
from planner.ui.editors.forms import link_fields, parts
from planner.ui.editors.forms.fields import ACTIVITY, AMOUNT, Field, date_range, or_else
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.page import Editor
from planner.ui.editors.forms.sources import ListAt
from planner.ui.editors.forms.table import Table
from planner.ui.editors.resources import usage_fields
from planner.ui.editors.workspace import Live


class ActivityForm(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.setAccessibleName("Activity details")
        self._rows: list[Row] = []
        self._names: tuple[str, ...] = ()
        self._count = 0
        self._live = Live(self, self.workspace, self._refresh)
        self._scope = parts.note()
        self._scope.setContentsMargins(parts.MARGIN, theme.SPACING, parts.MARGIN, 0)
        self._result = parts.note()
        self._result.setAccessibleName("As scheduled")
        general = self._form([*activity_fields.TIMING, *activity_fields.PROGRESS])
        more = self._form([*activity_fields.OPTIONS, *activity_fields.FORMULAS])
        source = ListAt(self._pauses_path, lambda _: (None, None))
        self._pauses = parts.titled("Pauses", Table(self.workspace, "Pauses", "pause", date_range(), source))
        self._tabs = parts.tabs(
            "Activity details",
            {
                "General": parts.scrolling(self._result, general, self._pauses, parts.STRETCH),
                "Links": self._links(),
                "Resources": self._resources(),
                "More": parts.scrolling(more, parts.STRETCH),
            },
        )
        nothing = parts.note("Select an activity to see its details.")
        nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedWidget()
        self._stack.addWidget(nothing)
        self._stack.addWidget(parts.column(self._scope, self._tabs))
        parts.fill(self, self._stack)
        document.selection_changed.connect(self._follow_selection)
        document.schedule_changed.connect(self._live.request)

    def _form(self, fields: Sequence[Field | str]) -> Form:
        return Form(
            self.workspace,
            fields,
            lambda: [("activities", at) for at in dict.fromkeys(r.position for r in self._selection())],
        )

    def _pauses_path(self) -> Path | None:
        row = self._one()
        return None if row is None else ("activities", row.position, "downtime")

    def _links(self) -> QWidget:
        def links(title: str, own: str, other: str) -> QWidget:
            fields = [link_fields.link_end("Activity", other), link_fields.SHORT_KIND, link_fields.DELAY]
            return parts.titled(
                title, Table(self.workspace, title, "link", fields, activity_sources.Links(self._one, own))
            )

        title, fields = "Starts and finishes with", [Field("Activity", (), ACTIVITY, required=True)]
        companions = Table(
            self.workspace, title, "synchronised activity", fields, activity_sources.Companions(self._one)
        )
        return parts.scrolling(
            links("Predecessors", "to", "from_"), links("Successors", "from_", "to"), parts.titled(title, companions)
        )

    def _resources(self) -> QWidget:
        def find(sheet: Sheet) -> list[Usage]:
            is_about = activity_sources.means(sheet, self._one())
            return [usage for at in range(len(sheet.project.resources)) for usage in usages(sheet, at, is_about)]

        def blank(sheet: Sheet) -> Usage:
            return Usage(None, entries.family_reference(sheet, self._selection()[0].position))

        def alternative() -> list[Path]:
            return [
                ("structures", at)
                for at in activity_sources.structures_of(self.workspace.sheet, self._one(), "alternative")[:1]
            ]

        source = usage_fields.Usages(lambda: self.document.selection, find, blank)
        fields = [usage_fields.RESOURCE, usage_fields.EFFECT, usage_fields.HOW_MUCH]
        needs = Table(self.workspace, "Needs", "resource use", fields, source)
        options = Table(
            self.workspace,
            "Eligible resources",
            "option",
            activity_sources.OPTION_FIELDS,
            activity_sources.Options(self._one),
        )
        count = Field("How many", ("count",), or_else(AMOUNT, 1), "How many of the eligible resources it needs at once")
        return parts.scrolling(
            parts.titled("Needs", needs),
            parts.titled("Eligible resources", options, explanation="The optimiser chooses among these."),
            Form(self.workspace, [count], alternative),
        )

    def _selection(self) -> list[Row]:
        sheet, names = self.workspace.sheet, self.document.selection
        rows = [row for row in map(sheet.rows.shown_as, names) if row is not None]
        # Between a rename and the news of the new name, the same declarations are meant.
        if not rows and names and names == self._names and self._count == len(sheet.project.activities):
            positions = {row.position for row in self._rows}
            rows = [row for row in sheet.rows.all if row.position in positions][: len(names)]
        self._rows, self._names, self._count = rows, names, len(sheet.project.activities)
        return rows

    def _one(self) -> Row | None:
        return rows[0] if len(self.document.selection) == 1 and (rows := self._selection()) else None

    def _follow_selection(self) -> None:
        self._live.request()
        self.refresh_parts()

    def _refresh(self) -> None:
        rows, sheet = self._selection(), self.workspace.sheet
        self._stack.setCurrentIndex(bool(rows))
        scope = f"Changes apply to all {len(rows):,} selected activities." if len(rows) > 1 else ""
        if len({row.position for row in rows}) == 1 and (family := sheet.declared(rows[0])).for_:
            members = counted(len(sheet.expanded.members.get(family.name, ())), "member")
            scope = f"This is a family of {members}. Change a single member in the grid."
        self._scope.setText(scope)
        self._scope.setVisible(bool(scope))
        self._pauses.setVisible(len(rows) == 1 and bool(sheet.declared(rows[0]).downtime))
        self._show_result(rows)
        for tab in (1, 2):
            self._tabs.setTabEnabled(tab, len(rows) <= 1)

    def _show_result(self, rows: list[Row]) -> None:
        """It stays while the plan is scheduled again, so that the fields under it do not jump."""
        text = results.summary_text(self.document.shown, self.workspace.sheet, rows)
        when = "As last scheduled" if self.document.outdated else "As scheduled"
        self._result.setText(f"{when}: {text}.")
        self._result.setVisible(bool(text))

    def reveal(self, where: str) -> None:
        """The grid selects the activity. This opens the field, unless the grid has it too."""
        if {"text", "size", "length", "calendar", "window", "due"}.isdisjoint(locate(where)[2][-1:]):
            any(form.reveal(where) for form in self.findChildren(Form))
