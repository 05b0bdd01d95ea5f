"""Reads a table of tasks as a programme."""

import re
import unicodedata
from dataclasses import replace
from datetime import date, datetime, timedelta

from planner.formats.options import ReadOptions
from planner.formats.programmes.hours import at_minute
from planner.formats.programmes.records import Crew, Dependency, Programme, Task, members_of
from planner.formats.report import Report, listing
from planner.formats.tables import words
from planner.formats.tables.cells import Row
from planner.formats.tables.columns import Layout
from planner.formats.tables.numbers import read_amounts
from planner.formats.tables.outlines import with_outline
from planner.formats.tables.partial_dates import with_full_dates
from planner.formats.tables.predecessors import Mention, References
from planner.formats.tables.timing import WORKING_DAY, Timing
from planner.model.control import watched
from planner.model.errors import PlanError
from planner.model.time.timeline import read_moment

_LIST_FIELDS = ("predecessors", "successors", "resources", "notes")


def read_task_list(layout: Layout, options: ReadOptions, name: str, report: Report) -> Programme:
    if "name" not in layout.columns:
        headers = [header for header in layout.headers if header]
        found = f"Its headers are {listing(headers)}" if headers else "It has no header, so give a position such as #2"
        raise PlanError.at(
            layout.sheet.rows[0].where,
            f"Read as a table, the file has no column of task names. {found}. Say which with --column name=HEADER.",
        )
    layout = replace(layout, rows=_task_rows(layout, report))
    if not layout.rows:
        text = f"The table has no tasks: the column '{layout.header('name')}' names none."
        raise PlanError.at(layout.sheet.rows[0].where, text)
    _report_unused(layout, report)
    layout = with_full_dates(layout, read_moment(options.start).date() if options.start else date.today(), report)
    return _Reader(layout, options, report).read(name)


def _task_rows(layout: Layout, report: Report) -> list[Row]:
    named = max((column for column, header in enumerate(layout.headers) if header), default=len(layout.headers))
    rows = []
    for row in watched(layout.rows, "Reading tasks"):
        if layout.sheet.separator and (extra := [cell for cell in row.cells[named + 1 :] if cell]):
            if named in map(layout.columns.get, _LIST_FIELDS):
                row = replace(row, cells=[*row.cells[:named], ",".join([row.cells[named], *extra])])
            else:
                report.note(
                    "The row has more cells than the header. "
                    f"If a cell holds '{layout.sheet.separator}', put it in quotes.",
                    row.where,
                )
        label, code = row[layout.columns["name"]], row[layout.columns.get("id")]
        timed = any(row[layout.columns.get(field)] for field in ("duration", "start", "finish"))
        if words.folded(label or code) in words.TOTALS or not (label or (code and timed)):
            if sum(map(bool, row.cells)) > 1 or not code.isdecimal():
                report.about("Rows that name no task are left out", row.where)
        else:
            rows.append(row)
            if not label or layout.columns["name"] == layout.columns.get("id"):
                report.about("Tasks without a name go by their ID", code)
    return rows


def _report_unused(layout: Layout, report: Report) -> None:
    for column, header in enumerate(layout.headers):
        if column not in layout.columns.values() and any(row[column] for row in layout.rows):
            report.about("Columns that are left out (--column gives one a meaning)", header or f"#{column + 1}")
    header = layout.header("duration")
    if any(stem in words.folded(header) for stem in words.ESTIMATES):
        report.note(f"Durations are taken from the column '{header}'.")
    if layout.below:
        report.note("Another table starts here. It is left out.", layout.below[0].where)


def _crew_key(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


class _Reader:
    def __init__(self, layout: Layout, options: ReadOptions, report: Report) -> None:
        self._layout, self._options, self._report = layout, options, report
        cells = zip(layout.rows, layout.cells("name"), layout.cells("id"), layout.cells("notes"), strict=True)
        self._tasks = [
            Task(
                " ".join((label or code).split()),
                row.where,
                code if code[:1].isalpha() else "",
                automatic=False,
                notes=notes,
            )
            for row, label, code, notes in watched(cells, "Reading tasks")
        ]
        self._references = self._choose_references()

    def read(self, name: str) -> Programme:
        tasks = with_outline(self._layout, self._tasks, self._references, self._report)
        members = members_of(tasks)
        leaves = [row for row, task in enumerate(self._tasks) if task not in members and not task.only_groups]
        self._timing = timing = Timing(self._layout, self._options, leaves, self._report)
        for row, task in enumerate(watched(self._tasks, "Reading tasks")):
            timing.fill(task, row, task not in members and not task.only_groups)
        programme = Programme(
            name, timing.hours, tasks=tasks, minutes_per_week=WORKING_DAY * timing.convention.days_per_week
        )
        self._read_links(programme)
        self._read_percentages()
        programme.crews = self._read_resources()
        timing.raise_errors()
        programme.start = self._start(tasks)
        for task in tasks:
            task.floor = task.floor or task.start or programme.start
        return programme

    def _start(self, tasks: list[Task]) -> datetime:
        if starts := [task.start for task in tasks if task.start]:
            return min(starts)
        if self._options.start:
            return at_minute(read_moment(self._options.start).date(), 0)
        if early := [
            t.finish - timedelta(days=t.minutes // WORKING_DAY * 7 // 5 + 3)
            for t in tasks
            if t.finish and t.minutes < 1e7
        ]:
            return at_minute(min(early).date(), 0)
        self._report.note(
            f"The list has no start dates, so the plan starts today, {date.today()}. For another day, use --start."
        )
        return at_minute(date.today(), 0)

    def _choose_references(self) -> References:
        """Without IDs a number is a row, counted from the first task unless the sheet's own fit better."""
        layout = self._layout
        names, ids, numbers = layout.cells("name"), layout.cells("id"), layout.cells("wbs")
        positions = [str(position) for position in range(1, len(names) + 1)]
        keys = [ids, numbers] if any(ids) else [positions, numbers, [str(row.number) for row in layout.rows]]
        candidates = [References(each, numbers if each is ids else [], names) for each in keys if any(each)]
        cited = [
            (row, cell)
            for field in ("predecessors", "successors")
            for row, cell in enumerate(layout.cells(field))
            if cell
        ]

        def fit(references: References) -> int:
            return sum(
                m.row not in (None, row)
                for row, cell in watched(cited[:500], "Reading links")
                for m in references.mentions(cell)
            )

        chosen = max(candidates, key=fit)
        if any(ids) and cited and not fit(chosen):
            chosen = max(chosen, References(positions, names), key=fit)
        seen = set()
        for row, key in zip(layout.rows, ids, strict=True):
            if key in seen and key and cited:
                self._report.note(f"The ID '{key}' is used twice. Links go to the first task that has it.", row.where)
            seen.add(key)
        return chosen

    def _read_links(self, programme: Programme) -> None:
        for field in ("predecessors", "successors"):
            for row, (task, cell) in enumerate(
                zip(watched(self._tasks, "Reading links"), self._layout.cells(field), strict=True)
            ):
                for mention in self._references.mentions(cell):
                    if mention.row is None:
                        self._report.note(
                            f"'{task.label}' is linked to '{mention.text}', which is not in the list. "
                            "The link is left out.",
                            task.where,
                        )
                        continue
                    pair = self._tasks[mention.row], task
                    link = Dependency(
                        *(pair if field == "predecessors" else pair[::-1]), mention.kind, 0, programme.hours
                    )
                    with self._timing.reading(row, field) as where:
                        self._read_lag(link, mention, where)
                    programme.links.append(link)
        for link in programme.links:
            # Lists give a milestone the date on which the work before it finishes.
            target, finish = link.target, link.source.finish
            if not target.minutes and target.start and finish == target.start + timedelta(days=1) and link.kind == "FS":
                target.start = target.finish = finish
                target.floor = link.source.start
            target.at_finish = link.from_end

    def _read_lag(self, link: Dependency, mention: Mention, where: str) -> None:
        timing = self._timing
        if mention.lag.endswith("%"):
            link.lag = link.source.minutes * timing.numbers.read(mention.lag[:-1], where) / 100
            self._report.about("Delays given as a percentage become fixed times, in links to", link.target.label)
        elif mention.lag:
            amounts = read_amounts(mention.lag, timing.numbers, where)
            link.lag, link.hours = (timing.convention.minutes(amounts), None if amounts[0].elapsed else link.hours)
        link.lag *= -1 if mention.negative else 1

    def _read_percentages(self) -> None:
        bare = []
        for row, (task, cell) in enumerate(
            zip(watched(self._tasks, "Reading resources"), self._layout.cells("percent"), strict=True)
        ):
            if not words.is_blank(cell):
                with self._timing.reading(row, "percent") as where:
                    task.percent = max(
                        0, self._timing.numbers.read(cell.removesuffix("%") if "%" in cell else cell, where)
                    )
                    bare += [] if "%" in cell else [task]
        if all(task.percent <= 1 for task in bare) and any(0 < task.percent < 1 for task in bare):
            self._report.note(f"The column '{self._layout.header('percent')}' is read as shares, in which 1 is 100%.")
            for task in bare:
                task.percent = round(task.percent * 100, 6)
        elif max((task.percent for task in bare), default=0) == 1:
            self._report.note(
                f"In the column '{self._layout.header('percent')}', 1 is read as 1%. For finished work, write 100%."
            )

    def _read_resources(self) -> list[Crew]:
        crews: dict[str, Crew] = {}
        for row, (task, cell) in enumerate(
            zip(watched(self._tasks, "Reading resources"), self._layout.cells("resources"), strict=True)
        ):
            marks = ";\n" if ";" in cell else ",\n，、"
            for entry in re.findall(rf"(?:\[[^\]]*\]|[^{marks}])+", cell):
                share = re.fullmatch(r"(.+?)\s*\[\s*([\d.,]+)\s*(%?)\s*\]\s*", entry)
                label = " ".join((share[1] if share else entry).split())
                if not words.is_blank(label):
                    with self._timing.reading(row, "resources") as where:
                        amount = self._timing.numbers.read(share[2], where) / (100 if share[3] else 1) if share else 1
                        task.demands[crews.setdefault(_crew_key(label), Crew(label))] = amount
        if crews:
            self._report.note("A list gives no capacities. Each resource gets a capacity of 1, or its largest demand.")
        return list(crews.values())
