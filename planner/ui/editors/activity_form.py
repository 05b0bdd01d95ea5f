"""The inspector: everything about the selected activities."""

from collections.abc import Callable, Sequence
from dataclasses import replace as adapted
from typing import Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from planner.model.comparison import counted
from planner.model.edits import entries
from planner.model.edits.assignments import NO_RESOURCE, assign, read_uses, uses_of, uses_text
from planner.model.edits.cells import own_duration, set_own_duration
from planner.model.edits.draft import Draft
from planner.model.edits.expanded import head_of
from planner.model.edits.predecessors import loop_through, require_linkable
from planner.model.edits.records import Path, without
from planner.model.edits.rows import Row
from planner.model.edits.sheet import Sheet
from planner.model.edits.usages import Usage, usages
from planner.model.errors import BadValue
from planner.model.project import Link, Project, Structure
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors import activity_fields, link_fields, parts, usage_fields
from planner.ui.editors.entry import LIST_ITEM
from planner.ui.editors.fields import ACTIVITY, AMOUNT, Field, declared, or_else
from planner.ui.editors.form import Form
from planner.ui.editors.page import Editor
from planner.ui.editors.sources import Changes, ListAt, Source
from planner.ui.editors.table import Table
from planner.ui.editors.workspace import Live

Selected = Callable[[], Row | None]


def _is_about(sheet: Sheet, row: Row | None) -> Callable[[str], bool]:
    """Whether a reference means the activity: outright, or as one of its whole family."""
    name = "" if row is None else sheet.declared(row).name
    plain, folded = sheet.names.positions, name.casefold()

    def is_about(reference: str) -> bool:
        if reference in plain or row is None:
            return reference == name
        return head_of(reference) == folded and sheet.names.outright(reference) in (None, row.name)

    return is_about


class _Links(ListAt):
    """`own` is the end of each link at which the selected activity stands."""

    def __init__(self, selected: Selected, own: str) -> None:
        def keep(sheet: Sheet) -> list[int]:
            is_about = _is_about(sheet, selected())
            return [at for at, link in enumerate(sheet.project.links) if is_about(getattr(link, own))]

        def blank(_: Sheet) -> Link:
            row = selected()
            return replace(Link("end_before_begin", "", ""), **{own: row.reference if row else ""})

        super().__init__(("links",), blank, keep)
        self._selected = selected

    def owner(self) -> Any:
        return (row := self._selected()) and row.name

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        project, targets = super().stored(sheet, changes, added), []
        for link in filter(None, (*changes.values(), *added)):
            source, target = (sheet.rows.named(sheet.names.outright(end) or "") for end in (link.from_, link.to))
            if source and target:
                require_linkable(sheet, source, target, link.kind)
                targets.append(target.name)
            elif not link.for_:
                raise BadValue("Choose one member of the family. Links for all of them are under Data and rules.")
        if loop := loop_through(sheet.after(project), targets):
            raise BadValue(loop[1])
        return project


class _Option(NamedTuple):
    resources: str = ""
    duration: str = ""


class _Options(Source):
    """The eligible resources, with the duration on each."""

    def __init__(self, selected: Selected) -> None:
        self._selected = selected
        self.blank = lambda _: _Option()

    def owner(self) -> object:
        return (row := self._selected()) and row.name

    def items(self, sheet: Sheet) -> Sequence[_Option]:
        row = self._selected()
        return [
            _Option(uses_text(uses_of(sheet, each)) or NO_RESOURCE, sheet.duration_text(*own_duration(sheet, each)))
            for each in (sheet.rows.options(row) if row else ())
        ]

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        row, before = self._selected(), self.items(sheet)
        assert row is not None
        after = [each for each in (*(changes.get(at, old) for at, old in enumerate(before)), *added) if each]
        draft = Draft(sheet)
        choice = [read_uses(draft, row, each.resources)[0] for each in after]
        offered = {use.label for uses in choice for use in uses}
        own = [use for use in uses_of(sheet, row) if before or use.label not in offered]
        for option, typed in zip(assign(draft, row, own, choice), after, strict=True):
            if typed.duration and typed not in before:
                set_own_duration(draft, option, typed.duration)
        return draft.finish()


def _store_option_duration(sheet: Sheet, option: _Option, text: str) -> _Option:
    entries.read_duration(sheet, text)
    return option._replace(duration=text)


_OPTION_FIELDS = [
    Field(
        "Resource",
        (0,),
        adapted(declared("resources", "resource"), part=LIST_ITEM),
        "One resource, or several that are needed together: Lathe 1 + Fitter[2]",
        width=20,
        required=True,
        show=lambda _, option: option.resources,
        store=lambda _, option, text: option._replace(resources=text.strip()),
    ),
    Field("Duration", (1,), width=9, store=_store_option_duration),
]


def _structures_of(sheet: Sheet, row: Row | None, kind: str) -> list[int]:
    is_about = _is_about(sheet, row)
    return [at for at, each in enumerate(sheet.project.structures) if each.kind == kind and is_about(each.parent)]


class _Companions(Source):
    """Those that the activity is synchronised with, whichever of the two is the parent."""

    def __init__(self, selected: Selected) -> None:
        self._selected = selected
        self.blank = lambda _: ""

    def owner(self) -> object:
        return (row := self._selected()) and row.name

    def _pairs(self, sheet: Sheet) -> list[tuple[int, str, str]]:
        """The position of the structure, its member, and the other activity: that member or its parent."""
        is_about = _is_about(sheet, self._selected())
        return [
            (at, member, member if is_about(each.parent) else each.parent)
            for at, each in enumerate(sheet.project.structures)
            if each.kind == "synchronize"
            for member in each.members
            if is_about(each.parent) or is_about(member)
        ]

    def items(self, sheet: Sheet) -> Sequence[str]:
        return [other for _, _, other in self._pairs(sheet)]

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        row, pairs, structures = self._selected(), self._pairs(sheet), list(sheet.project.structures)
        assert row is not None
        new = tuple(filter(None, (*changes.values(), *added)))
        if row.reference in new:
            raise BadValue("Choose another activity than this one.")
        for at, member, _ in (pairs[changed_row] for changed_row in changes):
            structures[at] = replace(structures[at], members=tuple(m for m in structures[at].members if m != member))
        if own := _structures_of(sheet, row, "synchronize"):
            structures[own[0]] = replace(structures[own[0]], members=(*structures[own[0]].members, *new))
        elif new:
            structures.append(Structure("synchronize", row.reference, new))
        emptied = [at for at, _, _ in pairs if not structures[at].members]
        return replace(sheet.project, structures=without(tuple(structures), emptied))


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
        general = self._form([*activity_fields.TIMING, *activity_fields.PROGRESS])
        more = self._form([*activity_fields.OPTIONS, *activity_fields.FORMULAS])
        self._tabs = parts.tabs(
            "Activity details",
            {
                "General": parts.scrolling(general, parts.STRETCH),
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

    def _form(self, fields: Sequence[Field | str]) -> Form:
        return Form(
            self.workspace,
            fields,
            lambda: [("activities", at) for at in dict.fromkeys(r.position for r in self._selection())],
        )

    def _links(self) -> QWidget:
        def links(title: str, own: str, other: str) -> QWidget:
            fields = [link_fields.link_end("Activity", other), link_fields.SHORT_KIND, link_fields.DELAY]
            return parts.titled(title, Table(self.workspace, title, "link", fields, _Links(self._one, own)))

        title, fields = "Starts and finishes with", [Field("Activity", (), ACTIVITY, required=True)]
        companions = Table(self.workspace, title, "synchronised activity", fields, _Companions(self._one))
        return parts.scrolling(
            links("Predecessors", "to", "from_"), links("Successors", "from_", "to"), parts.titled(title, companions)
        )

    def _resources(self) -> QWidget:
        def find(sheet: Sheet) -> list[Usage]:
            is_about = _is_about(sheet, self._one())
            return [usage for at in range(len(sheet.project.resources)) for usage in usages(sheet, at, is_about)]

        def blank(sheet: Sheet) -> Usage:
            return Usage(None, entries.family_reference(sheet, self._selection()[0].position))

        def alternative() -> list[Path]:
            return [("structures", at) for at in _structures_of(self.workspace.sheet, self._one(), "alternative")[:1]]

        source = usage_fields.Usages(lambda: self.document.selection, find, blank)
        fields = [usage_fields.RESOURCE, usage_fields.EFFECT, usage_fields.HOW_MUCH]
        needs = Table(self.workspace, "Needs", "resource use", fields, source)
        options = Table(self.workspace, "Eligible resources", "option", _OPTION_FIELDS, _Options(self._one))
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
        if not rows and names == self._names and self._count == len(sheet.project.activities):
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
        for tab in (1, 2):
            self._tabs.setTabEnabled(tab, len(rows) <= 1)

    def reveal(self, where: str) -> None:
        """The grid selects the activity. This opens the field, unless the grid has it too."""
        if not where.endswith(("/text", "/size", "/length", "/calendar", "/window", "/due")):
            any(form.reveal(where) for form in self.findChildren(Form))
