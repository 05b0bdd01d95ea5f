"""The outline, the choices and the assignments of a plan, as far as its declarations spell them out."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from msgspec.structs import replace

from planner.model.cases.fields import ACTIVITY
from planner.model.edits.reading.amounts import known_amount
from planner.model.edits.reading.expanded import Names
from planner.model.edits.reading.records import changed, label_of
from planner.model.edits.references.deleting import delete
from planner.model.project import Activity, Project, StructureKind

Duration = dict[str, Any]
NO_DURATION: Duration = dict.fromkeys(ACTIVITY.together["duration"])


class Layout:
    """Activities go by their names. Families, and rules that come from formulas, are left out."""

    def __init__(self, plan: Project) -> None:
        self.plan = plan

    @cached_property
    def names(self) -> Names:
        return Names(self.plan.activities)

    @cached_property
    def activities(self) -> dict[str, Activity]:
        return {each.name: each for each in self.plan.activities}

    @cached_property
    def children(self) -> dict[str, list[str]]:
        return self._members("span")

    @cached_property
    def options(self) -> dict[str, list[str]]:
        return self._members("alternative")

    @cached_property
    def uses(self) -> dict[str, list[str]]:
        """The resources that list each activity."""
        found: dict[str, list[str]] = {}
        for resource in self.plan.resources:
            for name in self.plain(resource.activities):
                found.setdefault(name, []).append(resource.name)
        return found

    def plain(self, references: Iterable[str]) -> list[str]:
        return [name for name in map(self.names.outright, references) if name in self.activities]

    def _members(self, kind: StructureKind) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for structure in self.plan.structures:
            if structure.kind == kind and not structure.for_:
                for parent in self.plain([structure.parent]):
                    found.setdefault(parent, []).extend(self.plain(structure.members))
        return found

    def below(self, name: str) -> set[str]:
        """All that stands under it, at any depth."""
        found: set[str] = set()
        waiting = [name]
        while waiting:
            children = set(self.children.get(waiting.pop(), ())) - found
            found |= children
            waiting += children
        return found

    def label(self, name: str) -> str:
        return label_of(self.activities[name]) if name in self.activities else name

    def duration(self, name: str) -> Duration:
        if name not in self.activities:
            return NO_DURATION
        return {key: getattr(self.activities[name], key) for key in NO_DURATION}

    def takes_time(self, name: str) -> bool:
        """Whether its duration, the least of its range or its work is known to be above 0."""
        least = (each[0] if isinstance(each, tuple) else each for each in self.duration(name).values())
        return any(known_amount(each) for each in least if each is not None)

    def changed(self, name: str, **keys: Any) -> Project:
        return changed(self.plan, "activities", self.names.positions[name], **keys)

    def without_activities(self, names: Iterable[str]) -> Project:
        """Along with the rows about them."""
        return delete(self.plan, "activities", [self.names.positions[name] for name in names]).project

    def without_members(self, kind: StructureKind, parent: str, names: list[str]) -> Project:
        structures = [
            replace(each, members=tuple(one for one in each.members if self.names.outright(one) not in names))
            if each.kind == kind and self.names.outright(each.parent) == parent
            else each
            for each in self.plan.structures
        ]
        return replace(self.plan, structures=tuple(structures))
