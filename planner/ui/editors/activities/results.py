"""What the schedule on view says about an activity, by its name."""

from planner.model.schedules.checker import Checked
from planner.model.time.timeline import last_worked


def times_of(checked: Checked | None, name: str) -> tuple[int, int] | None:
    """Its Begin and End; None if it is absent, or not in the schedule at all."""
    if checked is None or (index := checked.problem.activity_named.get(name)) is None:
        return None
    schedule = checked.schedule
    return (schedule.begins[index], schedule.ends[index]) if schedule.present[index] else None


def is_absent(checked: Checked | None, name: str) -> bool:
    return checked is not None and name in checked.problem.activity_named and times_of(checked, name) is None


def is_late(checked: Checked | None, name: str) -> bool:
    if checked is None or (index := checked.problem.activity_named.get(name)) is None:
        return False
    return checked.evaluation.lateness(index) > 0


def has_moved(checked: Checked | None, before: Checked | None, name: str, finish: bool) -> bool:
    now, then = times_of(checked, name), times_of(before, name)
    if checked is None or before is None or now is None or then is None:
        return False
    slots = [last_worked(*times) if finish else times[0] for times in (now, then)]
    return checked.problem.timeline.write(slots[0]) != before.problem.timeline.write(slots[1])
