"""Collects many changes to a plan, so that pasting ten thousand cells costs one pass and not one each."""

from typing import Any, get_args

from msgspec.structs import replace

from planner.model.assignments import ChangeKind
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.deleting import delete
from planner.model.project import Activity, Project, Resource

_ABOUT_ONE = ("group_definition", *get_args(ChangeKind))
_ABOUT_TWO = ("transition", "comes_before", "precedes")


class Draft:
    """Positions stay those of `sheet`: new items go at the end, and a removed one becomes None."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._sections: dict[str, list[Any]] = {}
        self._added: dict[int, dict[str, list[Any]]] = {}
        self._removed: dict[int, dict[str, set[str | None]]] = {}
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

    def add_row(self, resource: int, key: str, row: Any) -> None:
        self._added.setdefault(resource, {}).setdefault(key, []).append(row)

    def remove_rows(self, resource: int, key: str, activity: str) -> None:
        self._removed.setdefault(resource, {}).setdefault(key, set()).add(activity)

    def unlist(self, resource: int, activity: str) -> None:
        """Takes the activity off the resource, with every row about it."""
        for key in ("activities", "first_activity", "last_activity", *_ABOUT_ONE, *_ABOUT_TWO):
            self.remove_rows(resource, key, activity)

    def finish(self) -> Project:
        for position in self._added.keys() | self._removed.keys():
            self["resources"][position] = self._resource(position)
        sections = {key: tuple(filter(None, items)) for key, items in self._sections.items()}
        project = self.sheet.project
        project = replace(project, **{key: new for key, new in sections.items() if new != getattr(project, key)})
        return delete(project, "activities", self.deleted_activities).project if self.deleted_activities else project

    def _resource(self, position: int) -> Resource:
        resource: Resource = self["resources"][position]
        outright = self.sheet.names.outright
        changes: dict[str, Any] = {}
        for key, names in self._removed.get(position, {}).items():
            value = getattr(resource, key)
            if key.endswith("_activity"):
                changes[key] = None if value and outright(value) in names else value
            elif key == "activities":
                changes[key] = tuple(entry for entry in value if outright(entry) not in names)
            else:
                named = 2 if key in _ABOUT_TWO else 1
                changes[key] = tuple(
                    row for row in value if not any(outright(str(cell)) in names for cell in row[:named])
                )
        for key, rows in self._added.get(position, {}).items():
            changes[key] = (*(changes[key] if key in changes else getattr(resource, key)), *rows)
        return replace(resource, **changes)
