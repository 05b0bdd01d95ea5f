"""One version of a plan with the indexes that editors need. An edit keeps those that it leaves true."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from operator import attrgetter
from typing import TypeVar, cast

from planner.model.assignments import Declared, assignments_of
from planner.model.edits.reading.durations import Durations
from planner.model.edits.reading.expanded import NOTHING, Expanded, Names
from planner.model.edits.reading.open_time import OpenTime
from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.rows import Row, Rows, list_rows
from planner.model.edits.reading.vocabulary import NameMaker, Vocabulary
from planner.model.errors import PlanError
from planner.model.expansion import timeline_of
from planner.model.project import Activity, Project, Slot, Value
from planner.model.time.timeline import IntegerTimeline, Timeline

T = TypeVar("T")
_NAME, _BINDING = attrgetter("name"), attrgetter("for_")


@dataclass(frozen=True)
class SlotStyle:
    """How slots are shown and typed. The flag says that the slot is the last of a range."""

    show: Callable[[Timeline, Slot | None, bool], str]
    read: Callable[[Timeline, str, bool], Slot]


UNSTYLED = SlotStyle(lambda _timeline, slot, _last: str(slot), lambda _timeline, text, _last: text)
"""Slots as the file writes them."""


def _kept_while(*sections: str) -> Callable[[Callable[["Sheet"], T]], "cached_property[T]"]:
    """An index that later sheets take over, while these sections and the activities' names stay the same."""

    def decorate(build: Callable[["Sheet"], T]) -> "cached_property[T]":
        @wraps(build)
        def get(sheet: "Sheet") -> T:
            needs = [sheet.identities, sheet.expanded, *(getattr(sheet.project, key) for key in sections)]
            if (kept := sheet.indexes.get(build.__name__)) is None or kept[0] != needs:
                kept = sheet.indexes[build.__name__] = needs, build(sheet)
            return cast(T, kept[1])

        return cached_property(get)

    return decorate


class Sheet:
    def __init__(self, project: Project, style: SlotStyle, expanded: Expanded = NOTHING) -> None:
        self.project = project
        self.style = style
        self.expanded = expanded
        self.indexes: dict[str, tuple[list[object], object]] = {}
        """The latest of each, with what it was built from. All sheets that follow each other share this."""

    def after(self, project: Project, expanded: Expanded | None = None) -> "Sheet":
        sheet = Sheet(project, self.style, expanded or self.expanded)
        sheet.indexes = self.indexes
        return sheet

    @cached_property
    def identities(self) -> list[list[object]]:
        """The activities' names and bindings. While they stay, so does this very list, which compares at once."""
        activities = self.project.activities
        (known,), kept = self.indexes.get("identities", ([None], None))
        if known is not activities:
            found = [list(map(part, activities)) for part in (_NAME, _BINDING)]
            kept = kept if found == kept else found
            self.indexes["identities"] = [activities], kept
        return cast(list[list[object]], kept)

    @cached_property
    def timeline(self) -> Timeline:
        try:
            return timeline_of(self.project)
        except PlanError:
            return IntegerTimeline(0, 0, True)

    @cached_property
    def durations(self) -> Durations:
        return Durations.of(self.project, self.timeline)

    @cached_property
    def tells_elapsed_apart(self) -> bool:
        """Where all time is working time, the mark for elapsed time would only be noise."""
        return bool(self.project.calendars) or self.durations.working != self.durations.elapsed

    @cached_property
    def open_time(self) -> OpenTime:
        return OpenTime(self.project, self.timeline)

    @_kept_while("timeline", "calendars", "sets", "parameters", "variables", "resources", "cases")
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.project)

    @cached_property
    def name_maker(self) -> NameMaker:
        """It remembers what it has made, so an edit that may be refused works on a sheet of its own."""
        return NameMaker(self.vocabulary)

    @_kept_while()
    def names(self) -> Names:
        return Names(self.project.activities)

    @_kept_while()
    def _listed(self) -> tuple[list[Row], dict[str, int]]:
        return list_rows(self.project, self.expanded)

    @_kept_while("structures")
    def rows(self) -> Rows:
        return Rows(self.project, self.names, self._listed, self.expanded)

    @_kept_while("links")
    def links_into(self) -> dict[str | None, list[int]]:
        """The positions of the links that spell out each activity as their successor."""
        found: dict[str | None, list[int]] = {}
        plain, outright = self.names.positions, self.names.outright
        for position, link in enumerate(self.project.links):
            if not link.for_ and (link.from_ in plain or outright(link.from_)):
                found.setdefault(link.to if link.to in plain else outright(link.to), []).append(position)
        return found

    @_kept_while("resources")
    def listings(self) -> dict[str | None, list[int]]:
        """The positions of the resources that spell out each activity."""
        found: dict[str | None, list[int]] = {}
        for position, resource in enumerate(self.project.resources):
            for name in () if resource.for_ else dict.fromkeys(map(self.names.outright, resource.activities)):
                found.setdefault(name, []).append(position)
        return found

    @_kept_while("resources")
    def _assignments(self) -> dict[int, dict[str, list[Declared]]]:
        return {}

    def assignments(self, resource: int, activity: str) -> list[Declared]:
        """Those on the resource that spell out the activity."""
        if resource not in self._assignments:
            found = self._assignments[resource] = {}
            for each in assignments_of(self.project.resources[resource], resource, self.identity):
                found.setdefault(self.identity(each.activity), []).append(each)
        return self._assignments[resource].get(activity, [])

    def identity(self, reference: str) -> str:
        """What all ways of writing one activity have in common."""
        return self.names.outright(reference) or reference

    @_kept_while("pins")
    def pins(self) -> dict[str | None, int]:
        return {self.names.outright(pin.activity): at for at, pin in enumerate(self.project.pins)}

    @_kept_while("progress")
    def progress(self) -> dict[str | None, int]:
        return {self.names.outright(row.activity): at for at, row in enumerate(self.project.progress)}

    @cached_property
    def labelled(self) -> dict[str, list[Row]]:
        """By their labels in folded case."""
        found: dict[str, list[Row]] = {}
        for row in self.rows.all:
            found.setdefault(self.label(row).casefold(), []).append(row)
        return found

    def declared(self, row: Row) -> Activity:
        return self.project.activities[row.position]

    def label(self, row: Row) -> str:
        label = label_of(self.declared(row))
        if row.member is None:
            return label
        return f"{label} ({row.name.partition('(')[2].replace(',', ', ')}"

    def slot_text(self, written: Slot | None, last: bool = False) -> str:
        return self.style.show(self.timeline, written, last)

    def duration_text(self, slots: Value | None, elapsed: bool = False) -> str:
        if not isinstance(slots, int):
            return "" if slots is None else str(slots)
        marked = elapsed and self.tells_elapsed_apart
        return self.durations.text(slots, marked) + "e" * (marked and not self.durations.bare)
