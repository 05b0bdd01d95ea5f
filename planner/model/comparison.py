"""Key figures of a schedule, and what differs between two."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from planner.model.checker import Checked
from planner.model.numbers import Number, plain
from planner.model.outline import Outline
from planner.model.problem import Parallel, Problem
from planner.model.timeline import DateTimeline, Timeline, last_worked


@dataclass(frozen=True)
class Figure:
    label: str
    value: int | float
    text: str
    in_slots: bool = False


def time_text(timeline: Timeline, slots: Number) -> str:
    """A stretch of elapsed time in the largest unit that suits it: "2 days", "90 minutes"."""
    amount, unit = slots, "slot"
    if isinstance(timeline, DateTimeline) and not timeline.below_a_day:
        amount, unit = slots * timeline.step, timeline.unit
    elif isinstance(timeline, DateTimeline):
        minutes = slots * timeline.slot_minutes
        size, unit = (
            (1440, "day") if minutes >= 2880 else (60, "hour") if minutes >= 120 or minutes % 60 == 0 else (1, "minute")
        )
        amount = Fraction(minutes, size)
    return f"{number_text(amount)} {unit}{'' if amount == 1 else 's'}"


def number_text(number: Number | float) -> str:
    return f"{float(number):,.2f}".rstrip("0").rstrip(".") if abs(float(number)) >= 1 else f"{float(number):.3g}"


def counted(count: int, noun: str) -> str:
    plural = noun.removesuffix("y") + "ies" if noun.endswith("ty") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def late_activities(checked: Checked) -> list[int]:
    due = (index for index, activity in enumerate(checked.problem.activities) if activity.due is not None)
    return [index for index in due if checked.evaluation.lateness(index)]


def utilisation(checked: Checked, index: int) -> float | None:
    """The share of its open capacity that a resource uses up to the plan's finish. None for a stock."""
    problem = checked.problem
    resource, domain, first = (problem.resources[index], problem.resource_domains[index], problem.timeline.first)
    if isinstance(resource, Parallel) and any(change.kind != "level_change" for change in resource.changes):
        return None
    stop = checked.evaluation.last_end or first

    def area(steps: list[tuple[int, Number]]) -> Number:
        return sum(
            level * domain.count(a, min(b, stop)) for (a, level), (b, _) in pairwise([*steps, (stop, 0)]) if a < stop
        )

    offered = area(resource.upper_limits(first) if isinstance(resource, Parallel) else [(first, 1)])
    return float(area(checked.levels[index]) / offered) if offered > 0 else None


def date_figures(problem: Problem, ends: dict[int, int], last_end: int | None) -> list[Figure]:
    """`ends` has the End of each present activity."""
    timeline, activities = problem.timeline, problem.activities
    end = timeline.first if last_end is None else last_end
    late = {a: by for a, each in ends.items() if (due := activities[a].due) is not None and (by := each - 1 - due) > 0}
    tardiness = sum(activities[activity].weight * by for activity, by in late.items())
    return [
        Figure("Finish", last_worked(timeline.first, end), timeline.finish_label(timeline.first, end), True),
        Figure("Duration", end - timeline.first, time_text(timeline, end - timeline.first), True),
        Figure("Late activities", len(late), f"{len(late):,}"),
        Figure("Weighted lateness", plain(tardiness), time_text(timeline, tardiness), True),
    ]


def key_figures(checked: Checked) -> list[Figure]:
    problem, schedule, changeovers = (checked.problem, checked.schedule, checked.evaluation.total("transition_time"))
    ends = {index: end for index, end in enumerate(schedule.ends) if schedule.present[index]}
    figures = date_figures(problem, ends, checked.evaluation.last_end)
    figures.append(Figure("Changeover time", plain(changeovers), time_text(problem.timeline, changeovers), True))
    for objective, value in zip(problem.objectives, checked.objectives, strict=True):
        figures.append(Figure(f"Objective: {objective.label}", plain(value), number_text(value)))
    for index, resource in enumerate(problem.resources):
        if (share := utilisation(checked, index)) is not None:
            figures.append(Figure(f"Utilisation of {resource.label}", round(100 * share, 1), f"{share:.0%}"))
    return figures


def moved_activities(before: Checked, after: Checked) -> Iterator[tuple[int, int]]:
    """The positions, before and after, of each bar that starts elsewhere or has changed its resource."""
    outline, named = Outline(after.problem), before.problem.activity_named
    old, new = before.schedule, after.schedule
    for index, activity in enumerate(after.problem.activities):
        was = named.get(activity.name)
        if (
            was is None
            or index in outline.option_of
            or index in outline.summaries
            or not (old.present[was] and new.present[index])
        ):
            continue
        chosen = (named.get(after.problem.activities[o].name) for o in outline.doing(index, new)[1:])
        if old.begins[was] != new.begins[index] or any(o is None or not old.present[o] for o in chosen):
            yield was, index


def effect_text(before: Checked, after: Checked) -> str:
    """Such as "7 activities moved, finish 2 days later, 1 more late"."""
    moved = sum(1 for _ in moved_activities(before, after))
    parts = [f"{counted(moved, 'activity')} moved" if moved else "Nothing moved"]
    slip = (after.evaluation.last_end or 0) - (before.evaluation.last_end or 0)
    if before.evaluation.last_end is not None and after.evaluation.last_end is not None:
        when = f"{time_text(after.problem.timeline, abs(slip))} {'later' if slip > 0 else 'earlier'}"
        parts.append(f"finish {when if slip else 'unchanged'}")
    if more := len(late_activities(after)) - len(late_activities(before)):
        parts.append(f"{abs(more):,} {'more' if more > 0 else 'fewer'} late")
    return ", ".join(parts)
