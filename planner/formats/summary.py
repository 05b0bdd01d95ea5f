"""An outcome in plain words, for the terminal and the status bar."""

from planner.formats.characters import one_line
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import objective_text
from planner.model.schedules.outcome import Outcome

STATES = {
    "optimal": "Optimal: no better schedule exists",
    "feasible": "Valid schedule, not proven best",
    "infeasible": "No schedule can keep all the rules",
    "unknown": "No schedule was found in the time allowed",
}


def objective_parts(outcome: Outcome) -> list[str]:
    """The objectives, and the bound and gap of the first that is not proven."""
    if outcome.best is None:
        return []
    problem, at = outcome.best.problem, outcome.open_objective or 0
    pairs = zip(problem.objectives, outcome.best.objectives, strict=True)
    parts = [f"{_short(each.label)} {objective_text(problem, each, value)}" for each, value in pairs]
    if (gap := outcome.gap(at)) is not None and (bound := outcome.bounds[at]) is not None:
        parts[at + 1 : at + 1] = [f"bound {objective_text(problem, problem.objectives[at], bound)}", f"gap {gap:.1%}"]
    return parts


def _short(label: str) -> str:
    return label + ":" * (" " in label) if len(label) <= 30 else "objective"


def progress_line(outcome: Outcome) -> str:
    return ", ".join([*objective_parts(outcome), f"{outcome.elapsed:.1f} s"])


def status_line(outcome: Outcome) -> str:
    return f"{STATES[outcome.status]} ({progress_line(outcome)})."


def schedule_table(checked: Checked) -> str:
    problem, schedule = checked.problem, checked.schedule
    outline, timeline = Outline(problem), problem.timeline
    rows = [("Activity", "Start", "Finish", "Resources")]
    for activity, depth in outline.rows:
        name, begin, end = (
            "  " * depth + problem.activities[activity].label,
            schedule.begins[activity],
            schedule.ends[activity],
        )
        if schedule.present[activity]:
            used = ", ".join(
                problem.resources[index].label
                for index in outline.modes.chosen(activity, schedule.present).resources(problem)
            )
            rows.append((name, timeline.label(begin), timeline.finish_label(begin, end), used))
        else:
            rows.append((name, "left out", "", ""))
    lines = [[one_line(cell) for cell in row] for row in rows]
    widths = [max(len(line[column]) for line in lines) for column in range(4)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
