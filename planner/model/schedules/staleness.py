"""Says why a saved schedule no longer holds, and what mending it has changed."""

from collections.abc import Iterator, Sequence

from planner.model.case_records import SavedSchedule
from planner.model.errors import BadValue
from planner.model.expressions import Total, walk
from planner.model.problem import Problem, Sequential, expressions_of
from planner.model.schedules.checker import Checked, Violation
from planner.model.schedules.comparison import baseline_text, counted
from planner.model.schedules.schedule import Schedule, rest_of
from planner.model.time.calendars import public_holidays
from planner.model.time.slots import Run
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


def changeover_calendars(problem: Problem, machine: Sequential) -> list[str | None]:
    """The calendars that say when a machine can be changed over: its own for that, and those of its setters."""
    return [machine.transition_calendar, *(problem.resources[n.resource].availability.calendar for n in machine.needs)]


def _reason(problem: Problem, saved: SavedSchedule, schedule: Schedule, violation: Violation) -> str:
    for names, (start, stop), words in _calendars_behind(problem, schedule, violation):
        if start < stop and (holiday := _holiday_in(problem, names, start, stop - 1)):
            return f"{violation.text} {words} {holiday}."
    if len(violation.activities) != 1:
        return violation.text
    (index,) = violation.activities
    activity = problem.activities[index]
    if not schedule.present[index]:
        if activity.name in saved.activities:
            return f"The saved times of {activity.label} are not on this timeline."
        return f"{activity.label} has no saved times."
    owners = [activity, *(problem.resources[each] for each in problem.resources_of[index])]
    names = [owner.availability.calendar for owner in owners]
    domain, pieces = problem.domains[index], rest_of(problem, schedule, index)
    for begin, end in pieces:
        last = last_worked(begin, end)
        if begin not in domain and (holiday := _holiday_in(problem, names, begin, begin)):
            verb = "start" if begin == schedule.begins[index] else "resume"
            return f"{activity.label} would {verb} on {holiday}."
        if begin in domain and last not in domain and (holiday := _holiday_in(problem, names, last, last)):
            verb = "finish" if end == schedule.ends[index] else "finish a piece"
            return f"{activity.label} would {verb} on {holiday}."
    too_long = isinstance(activity.size, int) and sum(domain.count(*piece) for piece in pieces) > activity.size
    if violation.where in [f"{activity.where}/{key}" for key in ("size", "work", "least_piece")] and not too_long:
        for begin, end in pieces:
            if holiday := _holiday_in(problem, names, begin, last_worked(begin, end)):
                return f"{violation.text} Its saved times include {holiday}."
    return violation.text


def _calendars_behind(
    problem: Problem, schedule: Schedule, violation: Violation
) -> Iterator[tuple[list[str | None], Run, str]]:
    """Where a holiday could break this rule through a changeover, a shift or a rate, and how to say so."""
    involved = violation.activities
    for index, machine in problem.machines.items():
        keys = ("transition", "group_transition", "transition_needs")
        if violation.where in [f"{machine.where}/{key}" for key in keys] and index in problem.resources_of[involved[0]]:
            earlier, later = (schedule.pieces(activity) for activity in involved)
            gaps = [(end, begin) for _, end in earlier for begin, _ in later if end <= begin]
            for gap in sorted(gaps, key=lambda gap: gap[1] - gap[0])[:1]:
                yield changeover_calendars(problem, machine), gap, "The time between them includes"
    for pool in problem.pools.values():
        if involved and violation.where == f"{pool.where}/level_range" and involved[0] in pool.activities:
            together = max(schedule.begins[a] for a in involved), min(schedule.ends[a] for a in involved)
            yield [row.calendar for row in pool.capacities], together, "Its shifts then include"
    broken = [each for rule in problem.constraints if rule.where == violation.where for each in expressions_of(rule)]
    if Total("cost") in walk(broken):
        for resource in problem.resources:
            for assignment in resource.assignments + resource.appointments if resource.rates else ():
                for piece in schedule.pieces(assignment.activity):
                    yield [row.calendar for row in resource.rates], piece, f"{resource.label} has another rate on"


def _holiday_in(problem: Problem, calendars: Sequence[str | None], first_slot: int, last_slot: int) -> str:
    """The first public holiday that closes one of these slots in one of the calendars."""
    timeline = problem.timeline
    rules = [problem.calendars.rules[name] for name in calendars if name]
    if not isinstance(timeline, DateTimeline):
        return ""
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
