"""Says why a saved schedule no longer holds, and what mending it has changed."""

from collections.abc import Sequence

from planner.model.case_records import SavedSchedule
from planner.model.errors import BadValue
from planner.model.problem import Problem
from planner.model.schedules.checker import Checked, Violation
from planner.model.schedules.comparison import baseline_text, counted
from planner.model.schedules.schedule import Schedule
from planner.model.time.calendars import public_holidays
from planner.model.time.timeline import DateTimeline, last_worked

STALE = "The saved schedule no longer holds."
_MOST_REASONS = 3


def why_stale(problem: Problem, saved: SavedSchedule, schedule: Schedule, violations: Sequence[Violation]) -> str:
    """The first few causes, as sentences. Empty if the schedule only lacks what was meant not to be saved."""
    unsaved = {
        index for index, each in enumerate(problem.activities) if each.no_save and each.name not in saved.activities
    }
    violations = [violation for violation in violations if unsaved.isdisjoint(violation.activities)]
    if not saved.activities:
        return ""
    reasons = [_reason(problem, saved, schedule, violation) for violation in violations[:_MOST_REASONS]]
    if len(violations) > _MOST_REASONS:
        reasons.append(f"It breaks {counted(len(violations) - _MOST_REASONS, 'more rule')}.")
    return " ".join(dict.fromkeys(reasons))


def mended_text(saved: SavedSchedule, mended: Checked) -> str:
    """Such as "The saved schedule was mended: 3 activities moved, finish 1 day later."."""
    if changes := baseline_text(saved, mended):
        return f"The saved schedule was mended: {changes}."
    return "The saved schedule was mended."


def _reason(problem: Problem, saved: SavedSchedule, schedule: Schedule, violation: Violation) -> str:
    if len(violation.activities) != 1:
        return violation.text
    (index,) = violation.activities
    activity = problem.activities[index]
    if not schedule.present[index]:
        if activity.name in saved.activities:
            return f"The saved times of {activity.label} are not on this timeline."
        return f"{activity.label} has no saved times."
    begin, end, domain = schedule.begins[index], schedule.ends[index], problem.domains[index]
    last = last_worked(begin, end)
    if begin not in domain and (holiday := _holiday_in(problem, index, begin, begin)):
        return f"{activity.label} would start on {holiday}."
    if begin in domain and last not in domain and (holiday := _holiday_in(problem, index, last, last)):
        return f"{activity.label} would finish on {holiday}."
    too_short = isinstance(activity.size, int) and domain.count(begin, end) < activity.size
    if (
        violation.where == f"{activity.where}/size"
        and too_short
        and (holiday := _holiday_in(problem, index, begin, last))
    ):
        return f"{violation.text} Its saved times include {holiday}."
    return violation.text


def _holiday_in(problem: Problem, index: int, first_slot: int, last_slot: int) -> str:
    """The first public holiday that closes one of these slots to the activity."""
    timeline = problem.timeline
    if not isinstance(timeline, DateTimeline):
        return ""
    owners = [problem.activities[index], *(problem.resources[each] for each in problem.resources_of[index])]
    rules = [problem.calendars.rules[name] for owner in owners if (name := owner.availability.calendar)]
    try:
        first, last = timeline.moment(first_slot).date(), timeline.moment(last_slot).date()
    except BadValue:
        return ""
    met = [
        (day, name)
        for rule in rules
        for layer in rule.layers
        for place in layer.holidays
        for day, name in public_holidays(place, first.year, last.year).items()
        if first <= day <= last and (rule.shifts is None or rule.shifts[day.weekday()])
    ]
    if not met:
        return ""
    day, name = min(met)
    return f"a public holiday: {name}, {day.day} {day:%b %Y}"
