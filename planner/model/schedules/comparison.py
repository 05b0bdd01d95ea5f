"""Key figures of a schedule, and what differs between two."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import Literal

from planner.model.case_records import SavedSchedule
from planner.model.errors import BadValue
from planner.model.expressions import Peak, Total
from planner.model.numbers import Number, plain
from planner.model.problem import Availability, Objective, Problem
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.time.slots import Run, SlotSet
from planner.model.time.steps import Steps, periods_of
from planner.model.time.timeline import DateTimeline, Timeline, last_worked


@dataclass(frozen=True)
class Figure:
    """The value of a date is its slot, and that of a duration a number of slots."""

    label: str
    value: int | float
    text: str
    kind: Literal["number", "date", "duration", "percent"] = "number"

    @property
    def in_slots(self) -> bool:
        return self.kind in ("date", "duration")


def time_text(timeline: Timeline, slots: Number) -> str:
    """A stretch of elapsed time in the largest unit that suits it: "2 days", "90 minutes"."""
    amount, unit = slots, "slot"
    if isinstance(timeline, DateTimeline) and not timeline.below_a_day:
        amount, unit = slots * timeline.step, timeline.unit
    elif isinstance(timeline, DateTimeline):
        minutes = slots * timeline.slot_minutes
        in_days = minutes >= 10 * 1440 or (minutes >= 2880 and not minutes % 1440)
        size, unit = (1440, "day") if in_days else (60, "hour") if minutes >= 120 or not minutes % 60 else (1, "minute")
        amount = round(Fraction(minutes, size), 1 if in_days else 2)
    return f"{number_text(amount)} {unit}{'' if amount == 1 else 's'}"


def number_text(number: Number | float) -> str:
    """For people: at most two decimals, or three digits of an amount below one."""
    return f"{float(number):,.2f}".rstrip("0").rstrip(".") if abs(float(number)) >= 1 else f"{float(number):.3g}"


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 piece" or "3 activities"."""
    plural = noun.removesuffix("y") + "ies" if noun.endswith("ty") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def _is_time(objective: Objective) -> bool:
    """Every total but the cost is counted in slots."""
    return isinstance(objective.expression, Total) and objective.expression.kind != "cost"


def objective_text(problem: Problem, objective: Objective, value: Number) -> str:
    """A value with its unit: time on a timeline of dates, and a peak in that of its resource."""
    if isinstance(objective.expression, Peak):
        return f"{number_text(value)} {problem.resources[objective.expression.resource].unit}".strip()
    if _is_time(objective) and isinstance(problem.timeline, DateTimeline) and value >= 0:
        return time_text(problem.timeline, value)
    return number_text(value)


def has_costs(problem: Problem) -> bool:
    """Whether the plan speaks of money at all."""
    return (
        any(resource.is_paid for resource in problem.resources)
        or any(machine.transition_costs for machine in problem.machines.values())
        or any(activity.cost for activity in problem.activities)
    )


def late_activities(checked: Checked) -> list[int]:
    """The positions of those that finish after their due date."""
    due = (index for index, activity in enumerate(checked.problem.activities) if activity.due is not None)
    return [index for index in due if checked.evaluation.lateness(index)]


def utilisation(checked: Checked, index: int) -> float | None:
    """The share of its open capacity that a resource uses up to the plan's finish. None for a stock.

    Appointments count as time that was open, and was used.
    """
    problem = checked.problem
    resource, domain, first = (problem.resources[index], problem.resource_domains[index], problem.timeline.first)
    if resource.kind == "stock":
        return None
    stop = checked.evaluation.last_end or first
    # A resource without a calendar of its own is idle by necessity whenever all its activities' calendars are closed.
    names = {problem.activities[activity].availability.calendar for activity in resource.activities}
    if names and None not in names and index not in problem.changeovers_needing:
        domain &= reduce(or_, (problem.calendars[name] for name in names if name))

    def area(steps: Steps, slots: SlotSet) -> Number:
        return sum(level * slots.count(a, b) for a, b, level in periods_of(steps, first, stop))

    limits, evaluation = problem.upper_limits[index], checked.evaluation
    used, offered = area(evaluation.level(index), domain), area(limits, domain)
    if resource.availability.appointments is not None:
        used += sum(evaluation.value(each.units) * evaluation.size_for(each) for each in resource.appointments)
        offered += area(limits, resource.availability.appointments)
    return float(used / offered) if offered > 0 else None


def date_figures(problem: Problem, ends: dict[int, int], last: Run | None) -> list[Figure]:
    """`ends` has the End of each present activity, and `last` the Begin and End of the one that finishes last."""
    timeline, activities = problem.timeline, problem.activities
    begin, end = last or (timeline.first, timeline.first)
    late = {a: by for a, each in ends.items() if (due := activities[a].due) is not None and (by := each - 1 - due) > 0}
    tardiness = sum(activities[activity].weight * by for activity, by in late.items())
    return [
        Figure("Finish", last_worked(begin, end), timeline.finish_label(begin, end), "date"),
        Figure("Duration", end - timeline.first, time_text(timeline, end - timeline.first), "duration"),
        Figure("Late activities", len(late), f"{len(late):,}"),
        Figure("Weighted lateness", plain(tardiness), time_text(timeline, tardiness), "duration"),
    ]


def key_figures(checked: Checked) -> list[Figure]:
    """What cases are compared by. Cost and overloads are given only where the plan can have them."""
    problem, schedule, changeovers = (checked.problem, checked.schedule, checked.evaluation.total("transition_time"))
    ends = {index: end for index, end in enumerate(schedule.ends) if schedule.present[index]}
    figures = date_figures(problem, ends, checked.evaluation.last_run)
    figures.append(Figure("Changeover time", plain(changeovers), time_text(problem.timeline, changeovers), "duration"))
    if has_costs(problem):
        cost = checked.evaluation.total("cost")
        figures.append(Figure("Cost", plain(cost), number_text(cost)))
    if not all(resource.limited for resource in problem.resources):
        figures.append(Figure("Overloaded resources", len(checked.overloads), f"{len(checked.overloads):,}"))
    for objective, value in zip(problem.objectives, checked.objectives, strict=True):
        text = objective_text(problem, objective, value)
        label = f"Objective: {objective.label}"
        figures.append(Figure(label, plain(value), text, "duration" if _is_time(objective) else "number"))
    for index, resource in enumerate(problem.resources):
        if (share := utilisation(checked, index)) is not None:
            figures.append(Figure(f"Utilisation of {resource.label}", round(100 * share, 1), f"{share:.0%}", "percent"))
    return figures


def moved_activities(before: Checked, after: Checked) -> Iterator[tuple[int, int]]:
    """The positions, before and after, of each bar that starts or resumes elsewhere, or has changed its resource."""
    outline, named = Outline(after.problem), before.problem.activity_named
    old, new = before.schedule, after.schedule
    for index, activity in enumerate(after.problem.activities):
        was = named.get(activity.name)
        if (
            was is None
            or index in outline.modes.option_of
            or index in outline.summaries
            or not (old.present[was] and new.present[index])
        ):
            continue
        chosen = (named.get(after.problem.activities[o].name) for o in outline.modes.chosen(index, new.present)[1:])
        if old.begins[was] != new.begins[index] or any(o is None or not old.present[o] for o in chosen):
            yield was, index
        elif old.splits or new.splits:
            for part in outline.modes.chosen(index, new.present):
                then = old.pieces(named[after.problem.activities[part].name])
                if _restarts(after.problem, part, then) != _restarts(after.problem, part, new.pieces(part)):
                    yield was, index
                    break


def _restarts(problem: Problem, activity: int, pieces: Sequence[Run]) -> list[int]:
    """Where work resumes after a gap. Pieces with only closed time between them are as good as one."""
    if len(pieces) < 2:
        return []
    clock = problem.domain_with(activity, Availability(problem.activities[activity].availability.calendar))
    return [begin for (_, end), (begin, _) in pairwise(pieces) if clock.count(end, begin)]


def effect_text(before: Checked, after: Checked) -> str:
    """Such as "7 activities moved, finish 2 days later, 1 more late"."""
    moved = sum(1 for _ in moved_activities(before, after))
    parts = _moves_and_slip(after, moved, before.evaluation.last_end)
    if more := _left_out(after) - _left_out(before):
        parts.append(f"{abs(more):,} {'more' if more > 0 else 'fewer'} left out")
    if more := len(late_activities(after)) - len(late_activities(before)):
        parts.append(f"{abs(more):,} {'more' if more > 0 else 'fewer'} late")
    return ", ".join(parts)


def _left_out(checked: Checked) -> int:
    present = checked.schedule.present
    return 0 if all(present) else sum(not present[bar] for bar, _ in Outline(checked.problem).rows)


def times_in(saved: SavedSchedule | None, timeline: Timeline) -> dict[str, Run]:
    """A baseline is a record of dates, which need not keep today's rules."""
    slots: dict[int | str, int] = {}
    try:
        for times in saved.activities.values() if saved else ():
            slots.update({written: timeline.read(written) for written in times if written not in slots})
    except BadValue:
        return {}
    return {name: (slots[begin], slots[end]) for name, (begin, end) in saved.activities.items()} if saved else {}


def pieces_in(saved: SavedSchedule | None, timeline: Timeline) -> dict[str, tuple[Run, ...]]:
    """The same for the pieces of those that were split."""
    try:
        return {
            name: tuple((timeline.read(begin), timeline.read(end)) for begin, end in pieces)
            for name, pieces in (saved.pieces.items() if saved else ())
        }
    except BadValue:
        return {}


def baseline_text(baseline: SavedSchedule, after: Checked) -> str:
    """A sentence on how a schedule differs from the baseline."""
    problem, schedule, times = after.problem, after.schedule, times_in(baseline, after.problem.timeline)
    outline = Outline(problem)
    bars = (bar for bar, _ in outline.rows if bar not in outline.summaries and schedule.present[bar])
    splits = pieces_in(baseline, problem.timeline)

    def has_moved(bar: int) -> bool:
        if (then := times.get(problem.activities[bar].name)) is None:
            return False
        if then[0] != schedule.begins[bar]:
            return True
        return bool(splits or schedule.splits) and any(
            _restarts(problem, part, splits.get(problem.activities[part].name, ()))
            != _restarts(problem, part, schedule.pieces(part))
            for part in outline.modes.chosen(bar, schedule.present)
        )

    moved = sum(map(has_moved, bars))
    parts = _moves_and_slip(after, moved, max((end for _, end in times.values()), default=None))
    return ", ".join(parts).replace("Nothing", "nothing") if times else ""


def _moves_and_slip(after: Checked, moved: int, old_end: int | None) -> list[str]:
    parts = [f"{counted(moved, 'activity')} moved" if moved else "Nothing moved"]
    if old_end is not None and (end := after.evaluation.last_end) is not None:
        when = f"{time_text(after.problem.timeline, abs(end - old_end))} {'later' if end > old_end else 'earlier'}"
        parts.append(f"finish {'unchanged' if end == old_end else when}")
    return parts
