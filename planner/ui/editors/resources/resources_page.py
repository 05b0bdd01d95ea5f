"""The Resources page: persons, crews, machines and stocks."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from planner.model.edits.reading import entries
from planner.model.edits.reading.records import label_of, value_at
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.deleting import delete_resources
from planner.model.edits.resources.assignments import read_use_amount, share_text
from planner.model.edits.resources.kinds import AMPLE, as_kind, new_resource, with_capacity, with_sharing
from planner.model.edits.resources.usages import Usage, usages, usual_effect
from planner.model.errors import BadValue
from planner.model.project import Rate, Resource, ResourceKind, is_shop, kind_of
from planner.ui.document import Document
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.fields import ACTIVITY, AMOUNT, CHECK, Field, end_of, or_else, pick, slot
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.members_table import members_table
from planner.ui.editors.forms.page import list_and_details, position_in
from planner.ui.editors.forms.sources import ListAt, below
from planner.ui.editors.forms.table import Table
from planner.ui.editors.resources import rate_fields, usage_fields
from planner.ui.editors.resources.resource_editor import ResourceEditor
from planner.ui.editors.resources.workload_note import WorkloadNote
from planner.ui.editors.workspace import Live

_KINDS: dict[ResourceKind, tuple[str, str, str]] = {
    "person": ("Person", "user", "Shares an activity's work, and can give it part of their time"),
    "machine": ("Machine", "gear-six", "Does one activity at a time, and may need changeovers"),
    "crew": ("Crew", "users-three", "Several people or tools, shared by activities while they run"),
    "stock": ("Stock or budget", "coin", "A level that activities take from and add to"),
}
_KIND = pick({kind: title for kind, (title, _, _) in _KINDS.items()})


def _has_levels(resource: Resource) -> bool:
    return resource.usage == "parallel"


_LEAST = end_of("Minimum level", "level_range", 0, or_else(AMOUNT, 0), (0, 1), when=_has_levels)
_MOST = end_of("Maximum level", "level_range", 1, AMOUNT, (0, 1), when=_has_levels)


def _store_capacity(sheet: Sheet, resource: Resource, text: str) -> Resource:
    if not text.strip() and usual_effect(resource)[0] == "at_begin":
        return with_capacity(resource, AMPLE)
    return with_capacity(resource, read_use_amount(sheet, text) or 0)


def _capacity_text(sheet: Sheet, resource: Resource) -> str:
    if not _has_levels(resource):
        return "1"
    if resource.kind == "person" and isinstance(most := value_at(resource, _MOST.key), int | float):
        return share_text(most)
    return "" if value_at(resource, _MOST.key) == AMPLE else _MOST.text(sheet, resource)


_LIST = [
    fields.NAME,
    Field(
        "Kind",
        ("kind",),
        _KIND,
        "\n".join(f"{title}: {tip.lower()}" for title, _, tip in _KINDS.values()),
        show=lambda _, resource: _KINDS[kind_of(resource)][0],
        store=lambda sheet, resource, text: as_kind(resource, _KIND.read(sheet, text)),
    ),
    Field(
        "Capacity",
        ("level_range",),
        AMOUNT,
        "The most there can be at once: 3 for a crew, or 50% for someone who works half time",
        "No limit",
        width=9,
        show=_capacity_text,
        store=_store_capacity,
    ),
    Field(
        "Opening level",
        ("initial_level",),
        or_else(AMOUNT, 0),
        "What a stock starts with",
        width=12,
        when=_has_levels,
        show=lambda _, each: str(each.initial_level) * bool(each.initial_level or kind_of(each) == "stock"),
    ),
    Field(
        "Calendar", ("calendar",), fields.CALENDAR, "Its activities are worked only while it is open", "Any time", 12
    ),
    rate_fields.RATE,
]
_SHARED = pick({None: "Not by group", "group": "Room: one group at a time", "batch": "Batch oven: in and out together"})
_RULES = [
    Field(
        "Report overloads, but do not prevent them",
        ("limited",),
        CHECK,
        "Its calendar and days off still hold. Its capacity, order and changeovers then move nothing.",
        show=lambda sheet, resource: CHECK.show(sheet, not resource.limited),
        store=lambda sheet, resource, text: replace(resource, limited=not CHECK.read(sheet, text)),
    ),
    Field(
        "Shared as",
        ("sharing",),
        _SHARED,
        "Which activities may be in it at once. Give them their groups under Changeovers.",
        when=lambda resource: resource.sharing or kind_of(resource) in ("machine", "crew"),
        store=lambda sheet, resource, text: with_sharing(resource, _SHARED.read(sheet, text)),
    ),
]
_DETAILS: list[Field | str] = [
    fields.NAME,
    Field("Unit", ("unit",), tip="Shown beside its level, such as people or EUR"),
    _LEAST,
    _MOST,
    Field("Opening level", ("initial_level",), or_else(AMOUNT, 0), when=_has_levels),
    *_RULES,
    fields.COLOURED,
    fields.COMMENT,
    "For formulas",
    fields.IDENTIFIER,
    fields.FOR_EACH,
    fields.DOMAIN,
    fields.NOT_SAVED,
]
_AVAILABILITY = [
    Field("Calendar", ("calendar",), fields.CALENDAR, hint="Any time"),
    end_of("Available from", "window", 0, slot(), (None, None), hint="The start of the plan"),
    end_of("Available until", "window", 1, slot(True), (None, None), hint="The end of the plan"),
]


def _store_condition(sheet: Sheet, row: tuple[Any, ...], text: str) -> tuple[Any, ...]:
    return (*row[:2], entries.read_formula(sheet, text)) if text.strip() else row[:2]


_PAIR = [
    Field("First", (0,), ACTIVITY, required=True),
    Field("Then", (1,), ACTIVITY, required=True),
    Field("Only if", (2,), fields.FORMULA, "A condition on the indices of a family", width=9, store=_store_condition),
]


def _may_be_paid(resource: Resource) -> bool:
    return bool(resource.rate) or resource.kind == "person"


def _blank(sheet: Sheet) -> Resource:
    return new_resource("machine" if is_shop(sheet.project) else "person", "", "")


class ResourcesPage(ResourceEditor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        source = ListAt(("resources",), _blank, delete=delete_resources)
        empty = "Add a resource with the buttons above,\nor type a name in an activity's Resources cell."
        self.listing = listing = Table(self.workspace, "Resources", "resource", _LIST, source, empty)
        self._members = parts.titled("Members", members_table(self.workspace, listing.path))
        self._tabs = parts.tabs(
            "Resource details",
            {
                "Activities": self._activities(),
                "Availability": self._availability(),
                "Order": self._order(),
                "Rates": self._rates(),
                "Details": parts.scrolling(Form(self.workspace, _DETAILS, listing.paths), self._members, parts.STRETCH),
            },
        )
        buttons = [
            parts.button(f"Add {title.lower()}", icon, partial(self._add, kind), tip)
            for kind, (title, icon, tip) in _KINDS.items()
        ]
        # Enter in the list goes on to the next resource, so the tabs must say whose they are.
        self._title = parts.heading("")
        self._title.setContentsMargins(parts.MARGIN, parts.MARGIN, parts.MARGIN, 0)
        parts.fill(self, list_and_details(listing, parts.column(self._title, self._tabs), *buttons))
        self.live = Live(self, self.workspace, self._refresh)
        listing.drives(self, self._workload)

    def _resource(self) -> Resource | None:
        path = self.listing.path()
        return value_at(self.document.project, path) if path else None

    def _add(self, kind: ResourceKind) -> None:
        self.listing.add(new_resource(kind, self.workspace.sheet.name_maker.make(f"new_{kind}"), f"New {kind}"))

    def _activities(self) -> QWidget:
        def find(sheet: Sheet) -> list[Usage]:
            position = position_in(self.listing.path())
            return [] if position is None or position >= len(sheet.project.resources) else usages(sheet, position)

        def blank(_: Sheet) -> Usage:
            if (resource := self._resource()) is None:
                raise BadValue("Add a resource first.")
            return Usage(position_in(self.listing.path()), "", *usual_effect(resource))

        columns = [usage_fields.USER, usage_fields.EFFECT, usage_fields.WIDE_AMOUNT]
        source = usage_fields.Usages(self.listing.path, find, blank)
        empty = "Type the name or row number of an activity that uses it."
        self._users = Table(self.workspace, "Activities on it", "resource use", columns, source, empty)
        self._workload = WorkloadNote(self.workspace, self._resource)
        return parts.column(self._users, self._workload, margin=parts.MARGIN)

    def _inner(self, title: str, noun: str, key: str, columns: list[Field], blank: Any, empty: str = "") -> QWidget:
        source = ListAt(below(self.listing.path, key), lambda _: blank)
        return parts.titled(title, Table(self.workspace, title, noun, columns, source, empty))

    def _availability(self) -> QWidget:
        capacity = [*fields.date_range(required=False), Field("Capacity", (2,), AMOUNT, required=True, width=10)]
        example = "For example, two fitters in August where there are usually three."
        self._capacity = self._inner("Capacity by date", "capacity", "capacity", capacity, (None, None, None), example)
        reasons = "Leave, illness or maintenance. Its work pauses or moves."
        days_off = self._inner("Days off", "days off", "downtime", fields.date_range(), (None, None), reasons)
        shifts = [
            Field("During", (0,), fields.CALENDAR, required=True),
            Field("Capacity", (1,), AMOUNT, required=True, width=10),
        ]
        example = "For example, one operator in the night shift. A later row wins."
        self._shifts = self._inner("Capacity by shift", "capacity", "capacity_by_calendar", shifts, ("", None), example)
        form = Form(self.workspace, _AVAILABILITY, self.listing.paths)
        return parts.scrolling(form, days_off, self._capacity, self._shifts)

    def _rates(self) -> QWidget:
        columns = rate_fields.other_rate_fields(lambda: self._resource() or Resource("", "sequential"))
        example = "A night shift, a tariff or a pay rise. A later row wins."
        others = self._inner("Other rates", "rate", "rates", columns, Rate(""), example)
        return parts.scrolling(Form(self.workspace, [rate_fields.RATE], self.listing.paths), others)

    def _order(self) -> QWidget:
        ends = [
            Field(title, (key,), or_else(ACTIVITY, None), hint="Any")
            for title, key in (("First activity", "first_activity"), ("Last activity", "last_activity"))
        ]
        return parts.scrolling(
            Form(self.workspace, ends, self.listing.paths),
            self._inner("Somewhere before", "order rule", "comes_before", _PAIR, ("", "")),
            self._inner("Directly before", "order rule", "precedes", _PAIR, ("", "")),
        )

    def _refresh(self) -> None:
        resource = self._resource()
        self._title.setText("No resource is selected" if resource is None else label_of(resource))
        levels = resource is not None and _has_levels(resource)
        for column in (1, 2):
            self._users.setColumnHidden(column, not levels)
        self._users.fit_columns()
        self._capacity.setVisible(levels)
        self._shifts.setVisible(levels or bool(resource and resource.capacity_by_calendar))
        self.listing.setColumnHidden(len(_LIST) - 1, not any(map(_may_be_paid, self.document.project.resources)))
        self.listing.fit_columns()
        self._members.setVisible(bool(resource and resource.for_))
        self._tabs.setTabVisible(2, not levels)
