"""The tables of a result. Each starts with its header."""

from collections.abc import Callable
from functools import partial

from planner.formats.characters import one_line
from planner.formats.exports.timetable import Cell, Line, Timetable, cell_text, short_kind
from planner.formats.report import Report
from planner.model.cases import plan_of
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.numbers import exact, plain
from planner.model.project import Project, field_titles
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import key_figures
from planner.model.schedules.costs import changeover_cost
from planner.model.schedules.saving import saved_outcome

Listing = list[list[Cell]]
_UNIT_LETTERS = {"hours": "h", "days": "d", "weeks": "w", "months": "mo", "slots": ""}


def schedule_listing(table: Timetable) -> Listing:
    """Its columns are ones that an import recognises, and then those that this plan calls for."""
    header: list[Cell] = ["ID", "Name", "Outline level", "Start", "Finish", f"Duration ({table.unit})"]
    rows = [[*header, "Predecessors", "Resources", "% complete", "Due", f"Late by ({table.unit})", "Notes"]]
    extras = _extra_columns(table)
    for title in field_titles(table.plan):
        heading = one_line(title)
        while heading.casefold() in (str(taken).casefold() for taken in (*rows[0], *extras)):
            heading += " (own)"
        extras[heading] = partial(_field, table, title)
    rows[0] += extras
    for line in table.lines:
        times = table.time(line.begin), table.finish(line.begin, line.end)
        duration = None if line.activity in table.outline.summaries else table.amount(line.size)
        late = table.amount(table.best.evaluation.lateness(line.activity)) or None
        links, uses = _predecessors(table, line), _resources(table, line)
        row = [line.number, line.label, line.depth + 1, *times, duration, links, uses]
        rows.append([*row, line.percent, table.due(line), late, line.notes, *(cell(line) for cell in extras.values())])
    return rows


def _extra_columns(table: Timetable) -> dict[str, Callable[[Line], Cell]]:
    """A summary has only its own work and cost, so that a column can be added up."""
    columns: dict[str, Callable[[Line], Cell]] = {}
    has_costs = any(line.cost for line in table.lines)
    if has_costs or any(activity.work is not None for activity in table.plan.activities):
        columns[f"Work ({table.unit})"] = lambda line: table.amount(line.work) or None
    if has_costs:
        columns["Cost"] = lambda line: plain(line.cost) or None
    if any(len(line.pieces) > 1 for line in table.lines):
        columns["Pieces"] = lambda line: _pieces(table, line)
    if any(map(table.code, table.lines)):
        columns["Activity ID"] = table.code
    return columns


def _field(table: Timetable, title: str, line: Line) -> Cell:
    return table.fields(line).get(title)


def _pieces(table: Timetable, line: Line) -> str:
    if len(line.pieces) == 1:
        return ""
    times = ((table.time(begin), table.finish(begin, end)) for begin, end in line.pieces)
    return "; ".join(f"{cell_text(start)} to {cell_text(finish)}" for start, finish in times)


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
    """A row for each piece, and for each changeover that the resource does."""
    rows: Listing = [["ID", "Name", "Start", "Finish", f"Duration ({table.unit})", "Amount", "Due", "Notes"]]
    for job in table.work_of.get(resource, ()):
        times = table.time(job.begin), table.finish(job.begin, job.end)
        cells = [job.label, *times, table.amount(job.size), plain(job.units) or None]
        if job.machine is None:
            rows.append([job.line.number, *cells, table.due(job.line), job.line.notes])
        else:
            rows.append([None, *cells, None, ""])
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


def overload_listing(table: Timetable) -> Listing:
    """A row for each stretch in which a resource that is not limited is beyond its limit."""
    rows: Listing = [["Resource", "Start", "Finish"]]
    for index, runs in table.best.overloads.items():
        label = one_line(table.problem.resources[index].label)
        rows += [[label, table.time(start), table.finish(start, stop)] for start, stop in runs]
    return rows


def changeover_cost_listing(table: Timetable) -> Listing:
    """The part of the cost that belongs to no activity."""
    rows: Listing = [["Resource", "Cost of changeovers"]]
    for index, machine in table.problem.machines.items():
        if cost := changeover_cost(table.best.evaluation, index):
            rows.append([one_line(machine.label), plain(cost)])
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
        if figure.kind == "date":
            figures[figure.label] = table.finish(*checked.evaluation.last_run or (first, first))
        elif figure.kind == "duration":
            figures[f"{figure.label} ({table.unit})"] = table.amount(exact(figure.value))
        else:
            figures[figure.label + " (%)" * (figure.kind == "percent")] = figure.value
    return figures
