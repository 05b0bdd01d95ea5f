"""Collects many changes to a plan, so that pasting ten thousand cells costs one pass and not one each."""

from typing import Any

from msgspec.structs import replace

from planner.model.assignments import Change, Declared, assignments_of, reassigned
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.unit_ranges import without_idle_ranges
from planner.model.edits.references.deleting import delete
from planner.model.project import Activity, Project, Resource, Value

PAIR_KEYS = ("transition", "comes_before", "precedes")
END_KEYS = ("first_activity", "last_activity")


class Draft:
    """Positions stay those of `sheet`: new items go at the end, and a removed one becomes None."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._sections: dict[str, list[Any]] = {}
        self._changes: dict[int, list[Change]] = {}
        self._groups: dict[int, dict[str, tuple[str, Value | None]]] = {}
        self._unlisted: dict[int, set[str]] = {}
        self.deleted_activities: list[int] = []

    def __getitem__(self, section: str) -> list[Any]:
        if section not in self._sections:
            self._sections[section] = list(getattr(self.sheet.project, section))
        return self._sections[section]

    def activity(self, row: Row) -> Activity:
        found: Activity = self._sections.get("activities", self.sheet.project.activities)[row.position]
        return found

    def resources(self) -> list[Resource]:
        """With those that are new, for reading only."""
        return self._sections.get("resources") or list(self.sheet.project.resources)

    def change(self, row: Row, **keys: Any) -> None:
        self["activities"][row.position] = replace(self.activity(row), **keys)

    def reassign(self, old: Declared | None, new: Declared | None) -> None:
        """Adds, changes or takes away an assignment. Its activity stays on the resource until `unlist`."""
        if old and not (new and new.resource == old.resource):
            self._changes.setdefault(old.resource, []).append((old, None))
            old = None
        if new:
            self._changes.setdefault(new.resource, []).append((old, new))

    def give_group(self, resource: int, reference: str, group: Value | None) -> None:
        self._groups.setdefault(resource, {})[self.sheet.identity(reference)] = reference, group

    def unlist(self, resource: int, activity: str) -> None:
        """Takes the activity off the resource, with every row about it."""
        self._unlisted.setdefault(resource, set()).add(activity)

    def finish(self) -> Project:
        for position in {*self._changes, *self._groups, *self._unlisted}:
            self["resources"][position] = self._resource(position)
        sections = {key: tuple(filter(None, items)) for key, items in self._sections.items()}
        project = self.sheet.project
        project = replace(project, **{key: new for key, new in sections.items() if new != getattr(project, key)})
        if "resources" in sections:
            project = without_idle_ranges(project)
        return delete(project, "activities", self.deleted_activities).project if self.deleted_activities else project

    def _resource(self, position: int) -> Resource:
        identity, outright = self.sheet.identity, self.sheet.names.outright
        gone, groups = self._unlisted.get(position, set()), dict(self._groups.get(position, {}))
        resource = reassigned(self["resources"][position], self._changes.get(position, ()), identity)
        rows = [groups.pop(identity(row[0]), row) for row in resource.group_definition] + list(groups.values())
        keys: dict[str, Any] = {
            "group_definition": tuple(r for r in rows if r[1] is not None and identity(r[0]) not in gone)
        }
        if gone:
            resource = reassigned(
                resource, [(a, None) for a in assignments_of(resource) if identity(a.activity) in gone]
            )
            keys["activities"] = tuple(entry for entry in resource.activities if identity(entry) not in gone)
            keys |= {key: None for key in END_KEYS if outright(getattr(resource, key) or "") in gone}
            for key in PAIR_KEYS:
                keys[key] = tuple(r for r in getattr(resource, key) if gone.isdisjoint(outright(str(c)) for c in r[:2]))
        return replace(resource, **keys)
