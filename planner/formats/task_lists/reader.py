"""Reads a table of tasks as a programme."""

import re
from datetime import date, datetime, timedelta

from planner.formats.options import ReadOptions
from planner.formats.programmes.hours import at_minute
from planner.formats.programmes.records import Programme, Task, members_of
from planner.formats.report import Report, advised, listing
from planner.formats.tables import words
from planner.formats.tables.cells import Sheet
from planner.formats.tables.columns import Layout
from planner.formats.tables.guesses import Guesses
from planner.formats.tables.sheets import read_sheets
from planner.formats.task_lists import details
from planner.formats.task_lists.bars import BAR_HEADERS
from planner.formats.task_lists.columns import best_layout
from planner.formats.task_lists.links import Links
from planner.formats.task_lists.outlines import with_outline
from planner.formats.task_lists.partial_dates import first_day
from planner.formats.task_lists.resources import read_resources, without_owners
from planner.formats.task_lists.rows import TaskRows
from planner.formats.task_lists.times import WORKING_DAY, Times
from planner.formats.task_lists.timing import Timing
from planner.formats.task_lists.topics import TOPICS
from planner.formats.task_lists.vocabulary import ESTIMATES
from planner.model.control import watched
from planner.model.errors import PlanError


def read_task_list(
    data: bytes, name: str, options: ReadOptions, report: Report, sheets: list[Sheet] | None = None
) -> Programme:
    """Of the sheet that the options name, or else of the one that looks most like a task list."""
    guesses = Guesses(TOPICS, options.assume, report)
    sheets = sheets or read_sheets(data, options, report)
    layout = best_layout(sheets, options)
    if len(sheets) > 1:
        report.advise(f"Only the sheet '{layout.table.sheet.name}' is read.", "For another, use --sheet.")
    where = layout.table.sheet.rows[0].where
    if "name" not in layout.columns:
        headers = [layout.table.title(column) for column in layout.table.columns if layout.table.headers[column]]
        found = f"Its headers are {listing(headers)}" if headers else "It has no header, so give a position such as #2"
        text = f"Read as a table, the file has no column of task names. {found}."
        raise PlanError([advised(where, text, "Say which with --column name=HEADER.")])
    rows = TaskRows(layout, guesses)
    if not rows:
        raise PlanError.at(where, f"The table has no tasks: the column '{layout.header('name')}' names none.")
    _report_columns(layout, report)
    return _programme(rows, name, options)


def _report_columns(layout: Layout, report: Report) -> None:
    table, fields = layout.table, layout.schema.fields
    if table.header_row is None:
        report.advise("The table is read as having no header.", "To change that, use --assume header=ROW.")
    drawn = [column for column, header in enumerate(table.headers) if header in BAR_HEADERS and table.scale]
    if layout.column("start") in drawn and table.scale:
        report.note("Each task runs in the cells of its row that are coloured or marked.")
        if not table.scale.dated:
            start = next(filter(None, sorted(layout.cells("start"))))
            report.advise(
                f"The time scale has no full dates, and is read to start on {start}.", "For another day, use --start."
            )
    guessed = [
        f"'{table.title(column)}' as {fields[name].label}"
        for name, columns in layout.columns.items()
        for column in columns
        if name in fields and name not in layout.settled and column in layout.guessed and column not in drawn
    ]
    if guessed:
        report.advise(
            f"Going by their cells, columns are read so: {', '.join(guessed)}.", "To change that, use --column."
        )
    for column, name in layout.doubted.items():
        if column in layout.unused() and not layout.has(name) and name != "milestone":
            report.note(
                f"The column '{table.title(column)}' is not read as {fields[name].label}: its cells do not fit."
            )
    if any(stem in words.folded(layout.header("duration")) for stem in ESTIMATES):
        report.note(f"Durations are taken from the column '{layout.header('duration')}'.")
    if table.below:
        report.note("Another table starts here. It is left out.", table.below[0].where)


def _programme(rows: TaskRows, name: str, options: ReadOptions) -> Programme:
    listed = [_task(rows, row) for row in watched(range(len(rows)), "Reading tasks")]
    if all(re.fullmatch(r"(\d+\.0)?", task.code) for task in listed):
        for task in listed:
            task.code = task.code.removesuffix(".0")  # Whole numbers that a program wrote as decimals.
    times = Times(rows, options)
    links = Links(rows, times)
    tasks = with_outline(rows, listed, times, links.pairs)
    members = members_of(tasks)
    leaves = [row for row, task in enumerate(listed) if task not in members and not task.only_groups]
    timing = Timing(rows, times, leaves, links.pairs)
    crews = read_resources(rows, listed, times.numbers)
    details.read_progress(rows, listed, times.numbers)
    for row, task in enumerate(watched(listed, "Reading dates")):
        timing.fill_dates(task, row)
    for row in watched(leaves, "Reading durations"):
        timing.fill_length(listed[row], row)
    tasks += _own_stretches(members, timing)
    currency = details.read_money(rows, listed, leaves, times.numbers)
    crews = without_owners(rows, crews, tasks, members)
    programme = Programme(name, timing.hours, tasks=tasks, crews=crews, links=links.dependencies(listed, timing))
    programme.currency = currency
    programme.minutes_per_week = WORKING_DAY * timing.convention.days_per_week
    rows.guesses.raise_errors()
    details.keep_other_cells(rows, listed, set(members))
    programme.start = _start(rows, tasks, options.start)
    for task in tasks:
        above = task.parent.floor if task.parent and not task.finish else None
        task.floor = task.floor or task.start or above or programme.start
    return programme


def _own_stretches(members: dict[Task, list[Task]], timing: Timing) -> list[Task]:
    """Inner summaries come first, as what they keep counts for those round them."""
    added = []
    for summary, inside in reversed(members.items()):
        summary.typed.clear()
        if stretch := timing.own_stretch(summary, inside):
            added.append(stretch)
        summary.start = min((task.start for task in (summary, *inside) if task.start), default=None)
        summary.finish = max((task.finish for task in (summary, *inside) if task.finish), default=None)
    return added


def _task(rows: TaskRows, row: int) -> Task:
    code = rows.cell(row, "id") or rows.cell(row, "wbs")
    task = Task(rows.labels[row], rows.layout.rows[row].where, str(code), automatic=False)
    task.named_by_code = rows.cell(row, "id")[:1].isalpha()
    task.notes = str(rows.layout.rows[row][rows.layout.column("notes")])
    return task


def _start(rows: TaskRows, tasks: list[Task], given: str | None) -> datetime:
    """A task that has only a finish or a due date needs room before it."""

    def before(task: Task, end: datetime) -> datetime:
        days = 0 if task.minutes <= WORKING_DAY else task.minutes // WORKING_DAY * 7 // 5 + 2
        return at_minute((end - timedelta(days=min(days, 10_000) + 1)).date(), 0)

    starts = [task.start for task in tasks if task.start]
    early = [before(task, task.finish) for task in tasks if task.finish and not task.start]
    if starts:
        return min(starts + early)
    day = at_minute(first_day(rows.layout.table, given), 0)
    if given:
        return day
    if day.date() == date.today():
        day = min(early or [day, *(before(task, task.deadline) for task in tasks if task.deadline)])
    rows.report.advise(
        f"The list has no start dates, so the plan starts on {day.date()}.", "For another day, use --start."
    )
    return day
