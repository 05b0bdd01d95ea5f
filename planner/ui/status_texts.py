"""A schedule's figures in a planner's words, for the status bar."""

from PySide6.QtCore import QDate, QLocale

from planner.formats.summary import WIDEST_GAP
from planner.model.edits.reading.money import money_text
from planner.model.expressions import Total
from planner.model.numbers import Number
from planner.model.problem import Objective
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import counted, late_activities, objective_text, time_text
from planner.model.schedules.outcome import Outcome
from planner.model.time.timeline import DateTimeline, last_worked
from planner.ui.editors.entry.dates import finish_text
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.labels import shortened

_NAMES = {"cost": "cost", "earliness": "early by", "transition_time": "changeovers take"}
_GAINS = {
    "makespan": "at most {} could still be gained",
    "tardiness": "at most {} of lateness could still be saved",
    "earliness": "at most {} of earliness could still be saved",
    "transition_time": "at most {} of changeovers could still be saved",
    "cost": "at most {} could still be saved",
}


def finish_phrase(checked: Checked) -> str:
    """Such as "Finish 26 May 2027"."""
    timeline, last = checked.problem.timeline, checked.evaluation.last_run
    if last is None:
        return "Nothing is scheduled"
    if not isinstance(timeline, DateTimeline) or timeline.label_format:
        return f"Finish {finish_text(timeline, *last)}"
    by_days = time_texts(checked.problem).by_days
    moment = timeline.moment(last_worked(*last)) if by_days else timeline.finish_moment(*last)
    day = QLocale().toString(QDate(moment.year, moment.month, moment.day), "d MMM yyyy")
    return f"Finish {day}" + f" {moment:%H:%M}" * (timeline.below_a_day and not by_days)


def figures_text(plan: Project, outcome: Outcome) -> str:
    """The finish, each other objective, and the most that a longer search could gain where that says anything."""
    if (best := outcome.best) is None:
        return ""
    problem, at = best.problem, outcome.open_objective

    def amount(objective: Objective, value: Number) -> str:
        if _kind(objective) == "cost":
            return money_text(float(value), plan.currency)
        if _kind(objective) and not isinstance(problem.timeline, DateTimeline):
            return time_text(problem.timeline, value)
        return objective_text(problem, objective, value)

    parts = [finish_phrase(best)]
    for objective, value in zip(problem.objectives, best.objectives, strict=True):
        if (kind := _kind(objective)) == "tardiness":
            parts.append(_lateness(best))
        elif kind != "makespan":
            parts.append(f"{_NAMES.get(kind) or _label(objective)} {amount(objective, value)}")
    if at is not None and (gap := outcome.gap(at)) is not None and gap <= WIDEST_GAP:
        objective, bound = problem.objectives[at], outcome.bounds[at]
        assert bound is not None
        gain = amount(objective, max(best.objectives[at] - bound, bound - best.objectives[at]))
        if (kind := _kind(objective)) in _GAINS:
            is_weighted = kind in ("tardiness", "earliness") and any(each.weight != 1 for each in problem.activities)
            parts.append(_GAINS[kind].format(gain).replace(" of ", " of weighted " if is_weighted else " of "))
        else:
            parts.append(f"{_label(objective)} could still improve by at most {gain}")
    return "; ".join(parts)


def _kind(objective: Objective) -> str:
    """Which total it makes least, if it is one."""
    return objective.expression.kind if isinstance(objective.expression, Total) and not objective.maximize else ""


def _label(objective: Objective) -> str:
    return shortened(" ".join(objective.label.split()), 30)


def _lateness(checked: Checked) -> str:
    if not (late := late_activities(checked)):
        return "nothing is late"
    by = time_text(checked.problem.timeline, sum(map(checked.evaluation.lateness, late)))
    return f"{counted(len(late), 'activity')} late, by {by}" + " in all" * (len(late) > 1)
