"""Answers "Can it be earlier?": the earliest start of an activity, and what that would cost."""

from dataclasses import dataclass

from msgspec.structs import replace

from planner.engine.solve import solve
from planner.model.control import Control
from planner.model.edits.activities.pinning import unpinned
from planner.model.expansion import expand
from planner.model.problem.outline import Outline
from planner.model.project import Objective, Pin, Project
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.comparison import effect_text, objective_text, time_text
from planner.model.schedules.saving import from_saved, to_saved


@dataclass(frozen=True)
class Earlier:
    """`plan` has the activity pinned at its earliest start and the schedule that goes with it, if there is one."""

    text: str
    plan: Project | None = None


def can_be_earlier(plan: Project, checked: Checked, bar: int, control: Control) -> Earlier:
    problem = checked.problem
    activity, outline = problem.activities[bar], Outline(problem)
    pins = unpinned(plan, problem, outline, bar).pins
    objectives = (Objective(minimize="makespan"),) if plan.objectives is None else plan.objectives
    question = replace(
        plan,
        pins=(*pins, Pin(activity.reference)),
        objectives=(Objective(minimize=f"{activity.reference}.Begin"), *objectives),
        schedule=to_saved(checked),
    )
    outcome = solve(question, control)
    if outcome.best is None:
        return Earlier(
            "It cannot take place at all." if outcome.status == "infeasible" else "No answer was found in time."
        )
    begin, was = outcome.best.schedule.begins[bar], checked.schedule.begins[bar]
    proven = outcome.open_objective != 0
    if checked.schedule.present[bar] and begin >= was:
        return Earlier(
            "No. No schedule lets it start sooner." if proven else "No sooner start was found in the time allowed."
        )
    timeline = problem.timeline
    pinned = replace(
        plan, pins=(*pins, Pin(activity.reference, timeline.write(begin))), schedule=to_saved(outcome.best)
    )
    assert pinned.schedule is not None
    expanded = expand(pinned)
    if (after := passed(expanded, from_saved(expanded, pinned.schedule))) is None:
        return Earlier("No answer was found that passes the checker.")
    gain = f", {time_text(timeline, was - begin)} sooner" if checked.schedule.present[bar] else ""
    changes = [
        f" {objective.label} goes from {objective_text(problem, objective, old)} "
        f"to {objective_text(problem, objective, new)}."
        for objective, old, new in zip(problem.objectives, checked.objectives, after.objectives, strict=True)
        if old != new and not objective.is_least_makespan
    ]
    start = f"Yes: {'at the earliest' if proven else 'the earliest found is'} {timeline.label(begin)}{gain}."
    return Earlier(f"{start} {effect_text(checked, after)}.{''.join(changes)}", pinned)
