"""Makes a Project of a Programme."""

import math
from collections.abc import Iterator
from datetime import timedelta

from planner.formats.names import Names
from planner.formats.programmes import network, staffing
from planner.formats.programmes.forward_pass import Dates, ForwardPass, HorizonTooShort, report_dates
from planner.formats.programmes.grid import Grid, choose_grid, round_to_minutes
from planner.formats.programmes.hours import DAY, Hours
from planner.formats.programmes.records import LINK_KINDS, Crew, Programme, Task, members_of
from planner.formats.programmes.typed_cells import with_typed_cells
from planner.formats.report import Report
from planner.model import limits, project
from planner.model.assignments import Declared, with_assignments
from planner.model.case_records import SavedSchedule
from planner.model.control import current_control, watched
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.time.slots import SlotSet

_FIRST_GUESS_DAYS = 1500


def to_project(programme: Programme, report: Report) -> project.Project:
    """The activities come in the order in which this leaves `programme.tasks`."""
    if not programme.tasks:
        report.note("The file has no tasks.")
    network.tidy_outline(programme, report)
    round_to_minutes(programme, report)
    network.aim_links(programme, report)
    order = network.order_without_loops(programme, report)
    worked = staffing.settle_hours(programme, report)
    staffing.settle_capacities(programme, report)
    return with_typed_cells(_Conversion(programme, worked, report).convert(order), programme.tasks, report)


class _Conversion:
    def __init__(self, programme: Programme, worked: dict[Task, Hours | None], report: Report) -> None:
        self._programme, self._worked, self._report = programme, worked, report
        self._members = members_of(programme.tasks)
        wanted = [programme.hours, *(task.hours for task in programme.tasks), *worked.values()]
        wanted += [link.hours for link in programme.links if link.lag]
        wanted += [crew.hours for task in programme.tasks for crew in task.demands]
        self._used = [hours for hours in dict.fromkeys(wanted) if hours is not None]
        self._grid: Grid = choose_grid(programme, self._used)
        self._free_finish_milestones()
        self._names = Names()
        self._task_names = {
            task: self._names.new((task.named_by_code and task.code) or task.label, "task")
            for task in watched(programme.tasks, "Making the plan")
        }
        self._crew_names = {crew: self._names.new(crew.label, "resource") for crew in programme.crews}
        self._calendar_names: dict[Hours, str] = {}
        self._slots: dict[Hours | None, SlotSet] = {}

    def _free_finish_milestones(self) -> None:
        """A milestone needs an open slot, and the moment at which work stops is not one.

        In whole days it may as well stand on the next working day, unless that would delay what follows.
        """
        worked = self._worked
        delaying = {
            link.source
            for link in self._programme.links
            if link.to_end
            or (link.lag and link.hours is not worked[link.source])
            or worked[link.target] not in (worked[link.source], None)
            or link.target.elapsed
        }
        for task in self._programme.tasks:
            if task.at_finish and not task.minutes and (task in delaying or not self._grid.shifts):
                task.hours = worked[task] = None

    def _kept_calendars(self, dates: Dates) -> Iterator[Hours]:
        programme = self._programme
        wanted = [programme.hours, *programme.calendars, *(task.hours for task in programme.tasks)]
        wanted += [*(crew.hours for crew in programme.crews), *(k.hours for k in dates.delays if k.lag)]
        for hours in dict.fromkeys(wanted):
            if hours is not None and (hours in self._used or self._grid.holds(hours)):
                yield hours
            elif hours is not None:
                self._report.about(
                    "Calendars that no activity uses, and that need a finer time step, are left out", hours.label
                )

    def convert(self, order: list[network.Node]) -> project.Project:
        programme, grid = self._programme, self._grid
        dates = self._forward_pass(order)
        report_dates(dates, self._report)
        self._calendar_names = {h: self._names.new(h.label, "calendar") for h in self._kept_calendars(dates)}
        dues = any(placed.due is not None for placed in dates.tasks.values())
        now = grid.slot(programme.now) if programme.now else 1
        return project.Project(
            programme.name,
            grid.timeline(),
            project.Settings(
                calendar=self._calendar_names[programme.hours],
                hours_per_day=_plain(min(programme.minutes_per_day / 60, 24)) if programme.minutes_per_day >= 1 else 8,
                hours_per_week=_plain(min(programme.minutes_per_week / 60, 168))
                if programme.minutes_per_week >= 1
                else 40,
            ),
            calendars=tuple(grid.calendar(hours, self._calendar_names) for hours in self._calendar_names),
            activities=tuple(self._activity(task, dates) for task in watched(programme.tasks, "Making the plan")),
            resources=tuple(self._resources()),
            links=tuple(self._links(dates)),
            structures=tuple(
                project.Structure("span", self._task_names[parent], tuple(self._task_names[m] for m in members))
                for parent, members in self._members.items()
            ),
            objectives=tuple(project.Objective(total) for total in ("tardiness", "makespan")) if dues else None,
            status_date=grid.write(now - 1) if now > 1 else None,
            progress=tuple(self._progress(dates)),
            baseline=self._baseline(dates),
            comment=programme.notes,
        )

    def _forward_pass(self, order: list[network.Node]) -> Dates:
        # The model reads the calendars itself, so that this pass and the solver cannot disagree on them.
        names = {hours: f"c{number}" for number, hours in enumerate(self._used)}
        calendars = tuple(self._grid.calendar(hours, names) for hours in names)
        problem = expand(project.Project(timeline=self._grid.timeline(), calendars=calendars), current_control())
        last = _FIRST_GUESS_DAYS * DAY // self._grid.step
        finishes = (task.finish for task in self._programme.tasks)
        last = max([last, *(self._grid.slot(finish) + last // 4 for finish in finishes if finish)])
        while True:
            problem = problem.until(last)
            self._slots = {hours: problem.calendars[names[hours]] for hours in names}
            self._slots[None] = problem.timeline.slots
            try:
                return ForwardPass(self._programme, self._grid, self._worked, self._slots).run(order)
            except HorizonTooShort:
                if last >= problem.timeline.farthest:
                    longest = max(self._programme.tasks, key=lambda task: task.minutes)
                    text = (
                        f"The plan runs for more than the limit of {limits.CALENDAR_YEARS} years. "
                        f"Its longest task is '{longest.label}'."
                    )
                    raise PlanError.at(longest.where, text) from None
                last *= 4

    def _activity(self, task: Task, dates: Dates) -> project.Activity:
        placed, write = dates.tasks[task], self._grid.write
        first = write(placed.first) if placed.first is not None and placed.first > 1 else None
        last = None if placed.last is None else write(placed.last)
        size = None if task in self._members else placed.size
        return project.Activity(
            self._task_names[task],
            length=size if task.elapsed else None,
            size=None if task.elapsed else size,
            priority=task.priority,
            due=None if placed.due is None else write(placed.due),
            calendar=self._calendar_names[task.hours] if task.hours else None,
            window=(first, last) if first or last else None,
            colour=task.colour,
            text="" if task.label == self._task_names[task] else task.label,
            comment=task.notes,
            code=task.code,
            fields=tuple(task.fields.items()),
        )

    def _resources(self) -> Iterator[project.Resource]:
        rows: dict[Crew, list[tuple[str, int | float]]] = {crew: [] for crew in self._programme.crews}
        for task in self._programme.tasks:
            for crew, amount in task.demands.items():
                rows[crew].append((self._task_names[task], _plain(amount)))
        for position, (crew, name) in enumerate(self._crew_names.items()):
            unlimited = max(1, math.ceil(sum(amount for _, amount in rows[crew])))
            steps = [(None, unlimited if crew.capacity is None else crew.capacity), *crew.changes]
            periods = [
                (day.isoformat() if day else None, (following - timedelta(days=1)).isoformat(), _plain(amount))
                for (day, amount), (following, _) in zip(steps, crew.changes, strict=False)
                if amount != steps[-1][1] and following > self._grid.origin.date()
            ]
            declared = project.Resource(
                name,
                "parallel",
                level_range=(0, _plain(steps[-1][1])),
                capacity=tuple(periods),
                calendar=self._calendar_names.get(crew.hours) if crew.hours else None,
                text="" if crew.label == name else crew.label,
                comment=crew.notes,
            )
            yield with_assignments(declared, (Declared(task, position, amount) for task, amount in rows[crew]))

    def _links(self, dates: Dates) -> Iterator[project.Link]:
        for link, delay in watched(dates.delays.items(), "Making the plan"):
            calendar = self._calendar_names[link.hours] if link.hours and link.lag and delay else None
            source, target = self._task_names[link.source], self._task_names[link.target]
            yield project.Link(LINK_KINDS[link.kind], source, target, delay, calendar)

    def _progress(self, dates: Dates) -> Iterator[project.Progress]:
        write = self._grid.write
        for task, placed in dates.tasks.items():
            if placed.percent is not None:
                end = write(placed.end) if placed.percent == 100 else None
                yield project.Progress(self._task_names[task], write(placed.begin), end, float(placed.percent) or 0)

    def _baseline(self, dates: Dates) -> SavedSchedule | None:
        """The file's dates, moved off closed slots so that equal dates look equal."""
        grid = self._grid
        runs: dict[Task, tuple[int, int]] = {}
        for task in watched(reversed(self._programme.tasks), "Making the plan"):
            placed, domain = dates.tasks[task], self._slots[self._worked[task]]
            inside = [] if task.spans else [runs[m] for m in self._members.get(task, ()) if m in runs]
            if inside:
                runs[task] = min(begin for begin, _ in inside), max(end for _, end in inside)
            elif task.start is not None:
                begin, end = grid.slot(task.start), grid.slot(task.finish or task.start)
                if task.actual_start is None and begin >= 1:
                    if task in self._members or placed.size:
                        if domain.count(begin, end) > 0:
                            begin, end = (domain.next_open(begin) or begin, (domain.previous_open(end - 1) or 0) + 1)
                    else:
                        begin = end = domain.next_open(begin) or begin
                if task.finish is None:
                    end = domain.end_after(begin, placed.size) or begin
                runs[task] = begin, max(begin, end)
        for task in watched(self._programme.tasks, "Making the plan"):
            if task in runs and task not in self._members:
                self._compare(task, runs[task], dates)
        written: dict[str, tuple[project.Slot, project.Slot]] = {
            name: (grid.write(runs[task][0]), grid.write(runs[task][1]))
            for task, name in watched(self._task_names.items(), "Making the plan")
            if task in runs
        }
        return SavedSchedule(written) if written else None

    def _compare(self, task: Task, stored: tuple[int, int], dates: Dates) -> None:
        placed = dates.tasks[task]
        clock = self._slots[self._worked[task] or (None if task.elapsed else self._programme.hours)]
        if clock.count(stored[0], placed.begin) or clock.count(stored[1], placed.end):
            text = "Even with unlimited resources, links and durations give other dates than the file has for"
            self._report.about(text, task.label)
        elif (
            self._grid.shifts
            and task.at_finish
            and task.start
            and not placed.size
            and self._grid.written(task.start) != self._grid.write(placed.begin)
        ):
            self._report.about("Milestones at the end of a day stand at the start of the next working day", task.label)


def _plain(amount: float) -> int | float:
    """Cut to four decimals, so that three thirds still fit in one."""
    cut = math.floor(round(amount * 10_000, 3)) / 10_000
    return int(cut) if cut == int(cut) else cut
