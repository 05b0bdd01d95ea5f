"""The tables of a result. Each starts with its header."""

from planner.formats.characters import one_line
from planner.formats.exports.timetable import Cell, Line, Timetable, short_kind
from planner.formats.report import Report
from planner.model.cases import plan_of
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.numbers import exact, plain
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import key_figures
from planner.model.schedules.saving import saved_outcome

Listing = list[list[Cell]]
_UNIT_LETTERS = {"hours": "h", "days": "d", "weeks": "w", "months": "mo", "slots": ""}


def schedule_listing(table: Timetable) -> Listing:
    """Its columns are ones that an import recognises."""
    header: list[Cell] = ["ID", "Name", "Outline level", "Start", "Finish", f"Duration ({table.unit})"]
    rows = [[*header, "Predecessors", "Resources", "% complete", "Due", f"Late by ({table.unit})", "Notes"]]
    for line in table.lines:
        times = table.time(line.begin), table.finish(line.begin, line.end)
        duration = None if line.activity in table.outline.summaries else table.amount(line.size)
        late = table.amount(table.best.evaluation.lateness(line.activity)) or None
        links, uses = _predecessors(table, line), _resources(table, line)
        row = [line.number, line.label, line.depth + 1, *times, duration, links, uses]
        rows.append([*row, line.percent, table.due(line), late, line.notes])
    return rows


def _predecessors(table: Timetable, line: Line) -> str:
    entries = []
    for source, link in table.links_into.get(line.activity, ()):
        delay, kind = table.amount(table.best.evaluation.value(link.delay)), short_kind(link)
        elapsed = "e" if link.calendar is None and table.unit != "slots" else ""
        lag = f"{delay:+}{elapsed}{_UNIT_LETTERS[table.unit]}" if delay else ""
        entries.append(f"{source.number}{kind if lag or kind != 'FS' else ''}{lag}")
    return "; ".join(entries)


def _resources(table: Timetable, line: Line) -> str:
    labels = ((one_line(table.problem.resources[index].label), amount) for index, amount in line.uses.items())
    return "; ".join(label if amount in (0, 1) else f"{label}[{plain(amount)}]" for label, amount in labels)


def work_listing(table: Timetable, resource: int) -> Listing:
    rows: Listing = [["ID", "Name", "Start", "Finish", f"Duration ({table.unit})", "Amount", "Due", "Notes"]]
    for line in table.work_of.get(resource, ()):
        times = table.time(line.begin), table.finish(line.begin, line.end)
        amount = plain(line.uses[resource]) or None
        rows.append([line.number, line.label, *times, table.amount(line.size), amount, table.due(line), line.notes])
    return rows


def level_listing(table: Timetable) -> Listing:
    """A row wherever a level or its limit changes."""
    rows: Listing = [["Resource", "From", "Level", "Limit", "Unit"]]
    first = table.timeline.first
    for index, resource in enumerate(table.problem.resources):
        levels, limits = dict(table.best.levels[index]), dict(table.problem.upper_limits[index])
        level, limit = levels[first], limits[first]
        for slot in sorted(levels | limits):
            level, limit = levels.get(slot, level), limits.get(slot, limit)
            rows.append([one_line(resource.label), table.time(slot), plain(level), plain(limit), resource.unit])
    return rows


def case_listing(table: Timetable, stored: Project, case: str | None, report: Report) -> Listing:
    """`table` is of the case on view, whose schedule need not have been saved yet."""
    columns: dict[str | None, dict[str, Cell]] = {}
    for name in (None, *(each.name for each in stored.cases)):
        checked = table.best if name == case else _saved_schedule(stored, name)
        if checked is None:
            report.about("These cases have no valid schedule to compare, so solve them first", name or "Base")
        columns[name] = {} if checked is None else _figures(checked, table)
    labels = dict.fromkeys(label for figures in columns.values() for label in figures)
    rows: Listing = [["Figure", *(name or "Base" for name in columns)]]
    return rows + [[label, *(figures.get(label) for figures in columns.values())] for label in labels]


def _saved_schedule(stored: Project, name: str | None) -> Checked | None:
    try:
        plan = plan_of(stored, name)
        outcome = plan.schedule and saved_outcome(plan, expand(plan))
    except PlanError:
        return None
    return outcome.best if outcome else None


def _figures(checked: Checked, like: Timetable) -> dict[str, Cell]:
    """As dates and numbers, with the unit in the label, so that a spreadsheet can calculate with them."""
    table = like if checked is like.best else Timetable(Project(), checked)
    figures: dict[str, Cell] = {}
    first = table.timeline.first
    for figure in key_figures(checked):
        if figure.label == "Finish":
            figures[figure.label] = table.finish(*checked.evaluation.last_run or (first, first))
        elif figure.label in ("Duration", "Weighted lateness", "Changeover time"):
            figures[f"{figure.label} ({table.unit})"] = table.amount(exact(figure.value))
        else:
            figures[figure.label + " (%)" * figure.text.endswith("%")] = figure.value
    return figures
