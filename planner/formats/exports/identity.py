"""What tells one plan from another of the same name, outside Planner."""

import os
import uuid
from pathlib import Path

from planner.model.project import Project


def plan_uid(plan: Project, source: Path | None) -> str:
    """The plan's own `uid`, or else one that stands for the file that it was read from.

    A plan that has neither goes by its name, its first slot and its first activity, which few edits change.
    """
    if plan.uid:
        return plan.uid
    if source is not None:
        return derived_uid(os.path.normcase(os.path.realpath(source)))
    first_slot = plan.timeline and plan.timeline.first
    return derived_uid(plan.name, first_slot, [(each.name, each.text) for each in plan.activities[:1]])


def derived_uid(*parts: object) -> str:
    """The same UUID for the same parts, which cannot be read back from it."""
    return str(uuid.uuid5(uuid.NAMESPACE_OID, ascii(parts)))
