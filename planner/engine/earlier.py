"""Answers "Can it be earlier?": the earliest start of an activity, and what that would cost."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from planner.engine.explain.wording import listing
from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.activities.pinning import unpinned
from planner.model.expansion import expand
from planner.model.expressions import Total
from planner.model.problem.outline import Outline
from planner.model.project import Objective, Pin, Project
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.comparison import effect_text, number_text, objective_text, time_text
from planner.model.schedules.saving import from_saved, to_saved


@dataclass(frozen=True)
class Earlier:
    """`plan` has the activity pinned at its earliest start and the schedule that goes with it, if there is one."""

    text: str
    plan: Project | None = None


def can_be_earlier(plan: Project, checked: Checked, bar: int, control: Control) -> Earlier:
    """Solves for the bar's earliest start. Work under way has started, so it is asked for its earliest finish."""
    problem, timeline = checked.problem, checked.problem.timeline
    activity, outline = problem.activities[bar], Outline(problem)
    if activity.interrupts:
        return Earlier("It is an appointment, so it stays where you put it. Drag it to try another time.")
    under_way = activity.done is not None
    verb, suffix = ("finish", "End") if under_way else ("start", "Begin")
    pins = unpinned(plan, problem, outline, bar).pins
    objectives = (Objective(minimize="makespan"),) if plan.objectives is None else plan.objectives
    question = replace(
        plan,
        pins=(*pins, Pin(activity.reference)),
        objectives=(Objective(minimize=f"{activity.reference}.{suffix}"), *objectives),
        schedule=to_saved(checked),
    )
    outcome = solve(question, control)
    if outcome.best is None:
        return Earlier(
            "It cannot take place at all." if outcome.status == "infeasible" else "No answer was found in time."
        )
    time, was = ((each.ends if under_way else each.begins)[bar] for each in (outcome.best.schedule, checked.schedule))
    proven = outcome.open_objective != 0
    if checked.schedule.present[bar] and time >= was:
        return Earlier(
            f"No. No schedule lets it {verb} sooner." if proven else f"No sooner {verb} was found in the time allowed."
        )
    begin = outcome.best.evaluation.resumes[bar]
    pinned = replace(
        plan, pins=(*pins, Pin(activity.reference, timeline.write(begin))), schedule=to_saved(outcome.best)
    )
    assert pinned.schedule is not None
    expanded = expand(pinned)
    if (after := passed(expanded, from_saved(expanded, pinned.schedule))) is None:
        return Earlier("No answer was found that passes the checker.")
    when = f"{'at the earliest' if proven else 'the earliest found is'} {timeline.label(begin)}"
    if under_way:
        when = f"the rest can run from {timeline.label(begin)} to {timeline.finish_label(begin, time)}"
    gain = f", {time_text(timeline, was - time)} sooner" if checked.schedule.present[bar] else ""
    return Earlier(
        " ".join([f"Yes: {when}{gain}.", f"{effect_text(checked, after)}.", *_prices(checked, after)]), pinned
    )


def _prices(before: Checked, after: Checked) -> Iterator[str]:
    """What changes besides the dates."""
    problem = before.problem
    for objective, old, new in zip(problem.objectives, before.objectives, after.objectives, strict=True):
        if old != new and not objective.is_least_makespan:
            values = (objective_text(problem, objective, value) for value in (old, new))
            yield f"{objective.label} goes from {' to '.join(values)}."
    old, new = (each.evaluation.total("cost") for each in (before, after))
    if old != new and all(objective.expression != Total("cost") for objective in problem.objectives):
        yield f"The cost goes from {number_text(old)} to {number_text(new)}."
    if overloaded := sorted(after.overloads.keys() - before.overloads.keys()):
        yield f"That overloads {listing(problem.resources[index].label for index in overloaded)}."
