"""Edits of links."""

from planner.model.edits.reading.records import appended
from planner.model.errors import BadValue
from planner.model.project import Link, LinkKind, Project


def add_link(
    project: Project, source_reference: str, target_reference: str, kind: LinkKind = "end_before_begin"
) -> Project:
    """A link that is there already is left as it is."""
    if source_reference == target_reference:
        raise BadValue("An activity cannot be linked to itself.")
    wanted = source_reference, target_reference, kind
    if any((link.from_, link.to, link.kind) == wanted for link in project.links):
        return project
    return appended(project, "links", Link(kind, source_reference, target_reference))
