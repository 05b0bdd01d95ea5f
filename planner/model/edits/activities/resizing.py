"""What dragging the end of a bar does to the plan."""

from msgspec.structs import replace

from planner.model import expressions as ex
from planner.model import problem
from planner.model.edits.activities.timing import with_own_duration
from planner.model.edits.reading.amounts import written_amount
from planner.model.edits.reading.members import with_exception
from planner.model.edits.reading.records import appended, changed, is_elapsed, position_of
from planner.model.errors import BadValue
from planner.model.expansion import expand
from planner.model.project import Constraint, Project


def set_duration(project: Project, activity: problem.Activity, slots: int) -> Project:
    """Sets its size, or its length if it has that. The rest of its family stays as it is.

    A range becomes this one duration. Work becomes what the same people do in that time.
    """
    if activity.operation is not None:
        raise BadValue("An operation's time follows from its order's quantity and its routing. Change it there.")
    position, reference = position_of(activity.where), activity.reference
    declared = project.activities[position]
    key = "length" if is_elapsed(declared) else "size"
    is_member = bool(declared.for_) and reference != declared.name
    if declared.work is not None:
        workers = _workers(project, activity.name)
        if isinstance(workers, ex.Node):
            return _constrained(project, reference, key, slots)
        work = written_amount(slots * (workers or 1))
        if is_member:
            work = with_exception(declared.for_, reference, declared.work, work)
        return changed(project, "activities", position, work=work)
    if not is_member:
        return changed(project, "activities", position, **{key: slots})
    if getattr(declared, key) is None:
        return _constrained(project, reference, key, slots)
    return changed(project, "activities", position, **{key: with_own_duration(declared, reference, key, slots)})


def _workers(project: Project, name: str) -> ex.Expression:
    """Its units on all persons and crews. Formulas may give them, so only expansion can tell."""
    expanded = expand(project)
    assignments = expanded.assignments_of[expanded.activity_named[name]]
    return ex.add(*(each.units for each in assignments if expanded.resources[each.resource].does_work))


def _constrained(project: Project, reference: str, key: str, slots: int) -> Project:
    """Where no key can say it: the rest of a family has no duration, or the optimiser decides how many work."""
    start = f"{reference}.{key.title()} = "
    others = tuple(rule for rule in project.constraints if not str(rule.definition).startswith(start))
    rule = Constraint(f"{start}({slots}) * {reference}.Present")
    return appended(replace(project, constraints=others), "constraints", rule)
