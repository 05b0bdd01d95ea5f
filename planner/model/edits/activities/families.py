"""Turns an activity into a family, or a family into another, with the rows about it following."""

from typing import Any

from msgspec.structs import replace

from planner.model.edits.reading.records import changed
from planner.model.edits.reading.vocabulary import Word
from planner.model.edits.references.fields import Holds, Walk
from planner.model.project import Project


def with_binding(project: Project, position: int, binding: str | None) -> Project:
    """What held for the activity as a whole now holds for each member."""
    declared = project.activities[position]
    old, new = (Word(declared.name, "activity", each).written for each in (declared.for_, binding))

    def is_whole(reference: str) -> bool:
        return reference.replace(" ", "").casefold() == old.replace(" ", "").casefold()

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        listed = walk.section == "resources" or (walk.section == "structures" and walk.key == "members")
        return new if holds is Holds.ACTIVITY and listed and is_whole(value) else value

    links = []
    for link in project.links:
        ends = {key: new for key in ("from_", "to") if is_whole(getattr(link, key))}
        links.append(replace(link, for_=binding, **ends) if ends and link.for_ == declared.for_ else link)
    followed = replace(Walk(visit).over(project), links=tuple(links)) if old != new else project
    return changed(followed, "activities", position, for_=binding)
