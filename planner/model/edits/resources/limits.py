"""Edits of a resource's limits and days off."""

from planner.model import problem
from planner.model.edits.reading.members import as_term, member_condition, with_exception
from planner.model.edits.reading.records import changed, position_of
from planner.model.errors import BadValue
from planner.model.formulas.syntax import quote
from planner.model.project import Project, Slot, Value


def set_capacity(
    project: Project, resource: problem.Resource, high: Value, first: Slot | None = None, last: Slot | None = None
) -> Project:
    """Sets the upper limit, from `first` to `last` if either is given. Its family keeps theirs."""
    position = position_of(resource.where)
    declared = project.resources[position]
    if declared.usage != "parallel":
        raise BadValue(f"{resource.label} does one thing at a time, so it has no capacity to change.")
    low, usual = declared.level_range or (0, 0)
    if first is None and last is None:
        high = with_exception(declared.for_, resource.reference, usual, high) if declared.for_ else high
        return changed(project, "resources", position, level_range=(low, high))
    rows = declared.capacity
    if not declared.for_:
        rows = (*(row for row in rows if row[:2] != (first, last)), (first, last, high))
    elif rows and rows[-1][:2] == (first, last):
        rows = (*rows[:-1], (first, last, with_exception(declared.for_, resource.reference, rows[-1][2], high)))
    else:
        # A later row wins: put first, this one cannot undo the rows that the other members have.
        own = (first, last, with_exception(declared.for_, resource.reference, usual, high))
        rows = (own, *rows)
    return changed(project, "resources", position, capacity=rows)


def add_downtime(project: Project, resource: problem.Resource, first: Slot, last: Slot) -> Project:
    """Closes one resource for a period, even if it is a member of a family."""
    position = position_of(resource.where)
    declared = project.resources[position]
    if not declared.for_:
        rows = tuple(dict.fromkeys([*declared.downtime, (first, last)]))
        return changed(project, "resources", position, downtime=rows)
    # `downtime` is shared by a family, but its domain can tell the members apart.
    condition = member_condition(declared.for_, resource.reference)
    ends = [quote(end) if isinstance(end, str) else end for end in (first, last)]
    down = f"(if {condition} then {{{ends[0]} .. {ends[1]}}} else {{1 .. 0}} endif)"
    return changed(project, "resources", position, domain=f"({as_term(declared.domain or 'Timeline')}) - {down}")
