"""Makes a Project of a Programme."""

from collections.abc import Iterator
from functools import cache

from planner.formats.names import Names
from planner.formats.programmes import network, staffing
from planner.formats.programmes.baselines import StoredDates
from planner.formats.programmes.forward_pass import ForwardPass, report_dates
from planner.formats.programmes.grid import Grid, choose_grid, round_to_minutes
from planner.formats.programmes.hours import DAY, Hours
from planner.formats.programmes.loading import Loading, cut, work_of
from planner.formats.programmes.placed import Calendars, Dates, HorizonTooShort, Placed
from planner.formats.programmes.records import LINK_KINDS, Programme, Task, members_of
from planner.formats.programmes.typed_cells import with_typed_cells
from planner.formats.report import Report
from planner.model import limits, project
from planner.model.case_records import SavedSchedule
from planner.model.control import current_control, watched
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.time.slots import Run

_CARRIED = "Added by the import, for logic that runs through work done out of sequence."
_FIRST_GUESS_DAYS = 1500


def to_project(programme: Programme, report: Report, levelling: bool = True) -> project.Project:
    """The activities come in the order in which this leaves `programme.tasks`.

    Without `levelling` the dates follow from the logic alone, so the plan comes with its schedule.
    """
    if not programme.tasks:
        report.note("The file has no tasks.")
    network.tidy_outline(programme, report)
    round_to_minutes(programme, report)
    network.aim_links(programme, report)
    order = network.order_without_loops(programme, report)
    worked = staffing.settle_hours(programme, report)
    return with_typed_cells(_Conversion(programme, worked, report).convert(order, levelling), programme.tasks, report)


def _has_money(programme: Programme) -> bool:
    """Every file names a currency, whether or not its author thought of money."""
    paid = any(crew.rate or crew.rate_changes for crew in programme.crews)
    return paid or any(task.cost or "cost" in task.typed for task in programme.tasks)


class _Conversion:
    def __init__(self, programme: Programme, worked: dict[Task, Hours | None], report: Report) -> None:
        self._programme, self._worked, self._report = programme, worked, report
        self._members = members_of(programme.tasks)
        wanted = [programme.hours, *(task.hours for task in programme.tasks), *worked.values()]
        wanted += [link.hours for link in programme.links if link.lag]
        wanted += [link.hours for task in programme.tasks for link in task.bounds or () if link.lag]
        wanted += [hours for task in programme.tasks for hours in task.shares]
        wanted += [crew.hours for task in programme.tasks for crew in task.demands]
        self._used = [hours for hours in dict.fromkeys(wanted) if hours is not None]
        self._grid: Grid = choose_grid(programme, self._used)
        self._free_finish_milestones()
        self._names = Names()
        self._task_names = {
            task: self._names.new((task.named_by_code and task.code) or task.label, "task")
            for task in watched(programme.tasks, "Making the plan")
        }
        crews = sorted(programme.crews, key=lambda crew: crew.kind == "stock")
        self._crew_names = {crew: self._names.new(crew.label, "resource") for crew in crews}
        self._calendar_names: dict[Hours, str] = {}
        self._slots: Calendars = {}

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

    def convert(self, order: list[network.Node], levelling: bool) -> project.Project:
        programme, grid = self._programme, self._grid
        dates = self._forward_pass(order)
        self._members = members_of(programme.tasks)
        report_dates(dates, self._report)
        stored = StoredDates(programme, grid, self._worked, self._slots, dates)
        stored.report_differences(self._report)
        baseline = stored.baseline(self._task_names)
        self._give_summaries_hours(dates)
        loading = Loading(programme, grid, self._slots, self._report)
        for task in watched(programme.tasks, "Making the plan"):
            loading.settle(task, dates.tasks[task], self._worked[task])
        staffing.settle_capacities(programme, self._report)
        staffing.report_hidden_overloads(dates, self._grid, self._report)
        self._calendar_names = {h: self._names.new(h.label, "calendar") for h in self._kept_calendars(dates)}
        calendars = [grid.calendar(hours, self._calendar_names) for hours in self._calendar_names]
        activities = tuple(self._activity(task, dates) for task in watched(programme.tasks, "Making the plan"))
        dues = any(placed.due is not None for placed in dates.tasks.values())
        now = grid.slot(programme.now) if programme.now else 1
        return project.Project(
            programme.name,
            grid.timeline(),
            project.Settings(
                calendar=self._calendar_names[programme.hours],
                hours_per_day=cut(min(programme.minutes_per_day / 60, 24)) if programme.minutes_per_day >= 1 else 8,
                hours_per_week=cut(min(programme.minutes_per_week / 60, 168))
                if programme.minutes_per_week >= 1
                else 40,
            ),
            calendars=tuple(calendars),
            activities=activities,
            resources=tuple(loading.resources(self._crew_names, self._task_names, self._calendar_names)),
            links=tuple(self._links(dates)),
            structures=tuple(
                project.Structure("span", self._task_names[parent], tuple(self._task_names[m] for m in members))
                for parent, members in self._members.items()
            ),
            objectives=tuple(project.Objective(total) for total in ("tardiness", "makespan")) if dues else None,
            status_date=grid.write(now - 1) if now > 1 else None,
            progress=tuple(self._progress(dates)),
            schedule=None if levelling else self._schedule(dates),
            baseline=baseline,
            levelling=levelling,
            split_progress=programme.splits_progress,
            comment=programme.notes,
            currency=programme.currency if _has_money(programme) else "",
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

    def _give_summaries_hours(self, dates: Dates) -> None:
        """A summary that has people on it works to the usual calendar, unless that could bind its members."""
        usual = self._programme.hours
        slots = self._slots[usual]

        def keeps_hours(task: Task) -> bool:
            placed, hours = dates.tasks[task], self._worked[task]
            if task in self._members:
                return all(map(keeps_hours, self._members[task]))
            inside = hours is not None and usual.covers(hours)
            return inside and placed.size > 0 and placed.begin in slots and placed.end - 1 in slots

        for task in self._members:
            if task.demands and keeps_hours(task):
                self._worked[task] = task.hours = usual

    def _activity(self, task: Task, dates: Dates) -> project.Activity:
        placed, write = dates.tasks[task], self._grid.write
        first = write(placed.first) if placed.first is not None and placed.first > 1 else None
        last = None if placed.last is None else write(placed.last)
        size = None if task in self._members else placed.size
        work = work_of(task, size or 0)
        is_length = task.elapsed and not placed.pauses
        return project.Activity(
            self._task_names[task],
            length=size if is_length else None,
            size=None if is_length or work is not None else size,
            priority=task.priority,
            due=None if placed.due is None else write(placed.due),
            work=work,
            pieces=1 + len(placed.pauses) if task.split else 1,
            cost=cut(round(task.cost, 2)),
            calendar=self._calendar_names[task.hours] if task.hours else None,
            downtime=self._grid.closed(placed.pauses),
            window=(first, last) if first or last else None,
            colour=task.colour,
            text="" if task.label == self._task_names[task] else task.label,
            comment=task.notes,
            code=task.code,
            fields=tuple(task.fields.items()),
            as_late_as_possible=task.as_late_as_possible,
        )

    def _schedule(self, dates: Dates) -> SavedSchedule:
        write, names = cache(self._grid.write), self._task_names
        runs = {names[task]: (write(placed.begin), write(placed.end)) for task, placed in dates.tasks.items()}
        pieces: dict[str, tuple[tuple[project.Slot, project.Slot], ...]] = {}
        for task, placed in dates.tasks.items():
            if several := self._pieces(task, placed):
                pieces[names[task]] = tuple((write(begin), write(end)) for begin, end in several)
        return SavedSchedule(dict(runs), pieces=pieces)

    def _pieces(self, task: Task, placed: Placed) -> list[Run]:
        """Empty if it is done in one."""
        if placed.done and placed.resumes:
            return [placed.done, (placed.resumes, placed.end)]
        if not (task.split and placed.pauses) or not (placed.percent is None or placed.finished):
            return []
        pieces = placed.pieces(self._slots[self._worked[task]])
        return pieces if len(pieces) > 1 else []

    def _links(self, dates: Dates) -> Iterator[project.Link]:
        for link, delay in watched(dates.delays.items(), "Making the plan"):
            calendar = self._calendar_names[link.hours] if link.hours and link.lag and delay else None
            source, target = self._task_names[link.source], self._task_names[link.target]
            comment = _CARRIED if link in dates.carried else ""
            yield project.Link(LINK_KINDS[link.kind], source, target, delay, calendar, comment=comment)

    def _progress(self, dates: Dates) -> Iterator[project.Progress]:
        write = self._grid.write
        for task, placed in dates.tasks.items():
            if placed.percent is not None:
                end = write(placed.end) if placed.finished else None
                done = [placed.done] if placed.done else []
                if placed.finished:
                    done = self._pieces(task, placed)
                pieces = tuple((write(begin), write(end)) for begin, end in done)
                percent = float(placed.percent) or 0
                yield project.Progress(self._task_names[task], write(placed.begin), end, percent, pieces)
