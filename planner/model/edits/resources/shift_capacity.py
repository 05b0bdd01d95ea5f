"""The edit of a resource's capacity in one shift."""

from planner.model import problem
from planner.model.edits.reading.members import with_exception
from planner.model.edits.reading.records import changed, position_of, with_item
from planner.model.errors import BadValue
from planner.model.project import Project, Value


def set_shift_capacity(project: Project, resource: problem.Resource, calendar: str, high: Value) -> Project:
    """Sets the upper limit in the open slots of a calendar that it has a row for. Its family keeps theirs."""
    position = position_of(resource.where)
    declared = project.resources[position]
    rows = declared.capacity_by_calendar
    places = [place for place, (name, _) in enumerate(rows) if name.casefold() == calendar.casefold()]
    if not places:
        raise BadValue(f"{resource.label} has no capacity of its own in {calendar}.")
    name, usual = rows[places[-1]]  # A later row wins.
    if declared.for_:
        high = with_exception(declared.for_, resource.reference, usual, high)
    return changed(project, "resources", position, capacity_by_calendar=with_item(rows, places[-1], (name, high)))
