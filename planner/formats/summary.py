"""An outcome in plain words, for the terminal and the status bar."""

from planner.formats.characters import one_line
from planner.formats.exports.timetable import working_part
from planner.model.problem import Parallel, Resource
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import counted, number_text, objective_text
from planner.model.schedules.costs import activity_cost
from planner.model.schedules.outcome import Outcome

_MOST_OVERLOADS = 8
WIDEST_GAP = 0.5
"""A wider one tells of a weak bound, and nothing of the schedule."""
STATES = {
    "optimal": "Optimal: no better schedule exists",
    "feasible": "Valid schedule, not proven best",
    "infeasible": "No schedule can keep all the rules",
    "unknown": "No schedule was found in the time allowed",
}


def objective_parts(outcome: Outcome) -> list[str]:
    """The objectives, and the bound and gap of the first that is not proven, if that bound says anything."""
    if outcome.best is None:
        return []
    problem, at = outcome.best.problem, outcome.open_objective or 0
    pairs = zip(problem.objectives, outcome.best.objectives, strict=True)
    parts = [f"{_short(each.label)} {objective_text(problem, each, value)}" for each, value in pairs]
    if (gap := outcome.gap(at)) is not None and gap <= WIDEST_GAP and (bound := outcome.bounds[at]) is not None:
        parts[at + 1 : at + 1] = [f"bound {objective_text(problem, problem.objectives[at], bound)}", f"gap {gap:.1%}"]
    return parts


def _short(label: str) -> str:
    return label + ":" * (" " in label) if len(label) <= 30 else "objective"


def progress_line(outcome: Outcome) -> str:
    return ", ".join([*objective_parts(outcome), f"{outcome.elapsed:.1f} s"])


def status_line(outcome: Outcome) -> str:
    return f"{STATES[outcome.status]} ({progress_line(outcome)})."


def remarks(checked: Checked) -> list[str]:
    """Sentences on pieces, cost and overloads, for a schedule that has any."""
    problem, timeline, found = checked.problem, checked.problem.timeline, []
    if checked.schedule.splits:
        count = len(set(map(Outline(problem).shown_as, checked.schedule.splits)))
        found.append(f"In pieces: {counted(count, 'activity')}.")
    if cost := checked.evaluation.total("cost"):
        found.append(f"Cost: {number_text(cost)}.")
    for index, runs in list(checked.overloads.items())[:_MOST_OVERLOADS]:
        start, stop = runs[0]
        text = f"{one_line(problem.resources[index].label)} {_overload_words(problem.resources[index])}"
        text += f" from {timeline.label(start)} to {timeline.finish_label(start, stop)}"
        if len(runs) > 1:
            text += f", and {counted(len(runs) - 1, 'more time')}"
        found.append(f"{text}.")
    if len(checked.overloads) > _MOST_OVERLOADS:
        found.append(f"Overloaded as well: {counted(len(checked.overloads) - _MOST_OVERLOADS, 'resource')}.")
    return found


def _overload_words(resource: Resource) -> str:
    if isinstance(resource, Parallel) and (resource.kind == "stock" or resource.low > 0):
        return "is outside its range"
    return "is overloaded"


def schedule_table(checked: Checked) -> str:
    """A line for each row of the outline, and below it one for each piece. There is a Cost column if any has one."""
    problem, schedule = checked.problem, checked.schedule
    outline, timeline = Outline(problem), problem.timeline
    rows = [("Activity", "Start", "Finish", "Resources", "Cost")]
    for activity, depth in outline.rows:
        indent = "  " * depth
        name = indent + problem.activities[activity].label
        if not schedule.present[activity]:
            rows.append((name, "left out", "", "", ""))
            continue
        mode = outline.modes.chosen(activity, schedule.present)
        used = ", ".join(problem.resources[index].label for index in mode.resources(problem))
        cost = sum(activity_cost(checked.evaluation, part) for part in mode)
        begin, end = schedule.begins[activity], schedule.ends[activity]
        rows.append(
            (name, timeline.label(begin), timeline.finish_label(begin, end), used, number_text(cost) * bool(cost))
        )
        for number, (begin, end) in enumerate(schedule.splits.get(working_part(schedule, mode), ()), 1):
            rows.append((f"{indent}  piece {number}", timeline.label(begin), timeline.finish_label(begin, end), "", ""))
    columns = 5 if any(row[4] for row in rows[1:]) else 4
    lines = [[one_line(cell) for cell in row[:columns]] for row in rows]
    widths = [max(len(line[column]) for line in lines) for column in range(columns)]
    for line in lines:
        line[4:] = [cost.rjust(widths[4]) for cost in line[4:]]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
