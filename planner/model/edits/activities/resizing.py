"""Edits of one activity's own attributes."""

from msgspec.structs import replace

from planner.model import problem
from planner.model.edits.reading.members import with_exception
from planner.model.edits.reading.records import appended, changed, is_elapsed, position_of
from planner.model.project import Constraint, Project


def set_duration(project: Project, activity: problem.Activity, slots: int) -> Project:
    """Sets its size, or its length if it has that. The rest of its family stays as it is."""
    position, reference = position_of(activity.where), activity.reference
    declared = project.activities[position]
    key = "length" if is_elapsed(declared) else "size"
    if not declared.for_ or reference == declared.name:
        return changed(project, "activities", position, **{key: slots})
    if (general := getattr(declared, key)) is not None:
        own = with_exception(declared.for_, reference, general, slots)
        return changed(project, "activities", position, **{key: own})
    # No formula can say "free", so the others stay free only if this member gets a constraint.
    start = f"{reference}.{key.title()} = "
    others = tuple(rule for rule in project.constraints if not str(rule.definition).startswith(start))
    rule = Constraint(f"{start}({slots}) * {reference}.Present")
    return appended(replace(project, constraints=others), "constraints", rule)
