"""The dates that a file has stored: as the plan's baseline, and as a check on the dates that its logic gives."""

from datetime import datetime

from planner.formats.programmes.grid import Grid
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.placed import Calendars, Dates
from planner.formats.programmes.records import Programme, Task, members_of
from planner.formats.report import Report
from planner.model.case_records import SavedSchedule
from planner.model.control import watched
from planner.model.time.slots import Run


class StoredDates:
    def __init__(
        self, programme: Programme, grid: Grid, worked: dict[Task, Hours | None], calendars: Calendars, dates: Dates
    ) -> None:
        self._programme, self._grid, self._worked = programme, grid, worked
        self._calendars, self._dates = calendars, dates
        self._members = members_of(programme.tasks)
        self._current = self._runs({task: (task.start, task.finish) for task in programme.tasks if task.start})

    def baseline(self, names: dict[Task, str]) -> SavedSchedule | None:
        """The one that the file has saved, and failing that its current dates."""
        saved = {task: task.baseline for task in self._programme.tasks if task.baseline}
        runs, write = self._runs(dict(saved)) if saved else self._current, self._grid.write
        tasks = [task for task in watched(self._programme.tasks, "Making the plan") if task in runs]
        return SavedSchedule({names[t]: (write(runs[t][0]), write(runs[t][1])) for t in tasks}) if tasks else None

    def _runs(self, given: dict[Task, tuple[datetime, datetime | None]]) -> dict[Task, Run]:
        runs: dict[Task, Run] = {}
        for task in watched(reversed(self._programme.tasks), "Making the plan"):
            inside = [] if task.spans else [runs[m] for m in self._members.get(task, ()) if m in runs]
            if inside:
                runs[task] = min(begin for begin, _ in inside), max(end for _, end in inside)
            elif task in given:
                runs[task] = self._run(task, *given[task])
        return runs

    def _run(self, task: Task, start: datetime, finish: datetime | None) -> Run:
        """Moved off closed slots, so that equal dates look equal."""
        size, domain = self._dates.tasks[task].size, self._calendars[self._worked[task]]
        begin, end = self._grid.slot(start), self._grid.slot(finish or start)
        if start != task.actual_start and begin >= 1:
            if task in self._members or size:
                if domain.count(begin, end) > 0:
                    begin, end = domain.next_open(begin) or begin, (domain.previous_open(end - 1) or 0) + 1
            else:
                begin = end = domain.next_open(begin) or begin
        if finish is None:
            end = domain.end_after(begin, size) or begin
        return begin, max(begin, end)

    def report_differences(self, report: Report) -> None:
        for task in watched(self._programme.tasks, "Making the plan"):
            if task not in self._current or task in self._members:
                continue
            placed, (begin, end) = self._dates.tasks[task], self._current[task]
            clock = self._calendars[self._worked[task] or (None if task.elapsed else self._programme.hours)]
            if clock.count(begin, placed.begin) or clock.count(end, placed.end):
                text = "Even with unlimited resources, links and durations give other dates than the file has for"
                report.about(text, task.label)
            elif (
                self._grid.shifts
                and task.at_finish
                and task.start
                and not placed.size
                and self._grid.written(task.start) != self._grid.write(placed.begin)
            ):
                report.about("Milestones at the end of a day stand at the start of the next working day", task.label)
