"""Gives each task its dates and length, by the conventions that its list turns out to follow."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

from planner.formats.programmes.hours import DAY, OFFICE_HOURS, WHOLE_DAY, Hours, at_minute, minute_of_day
from planner.formats.programmes.records import Task
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.numbers import unit_in_header
from planner.formats.tables.periods import split_range
from planner.formats.task_lists.partial_dates import DATE_FIELDS
from planner.formats.task_lists.rows import TaskRows
from planner.formats.task_lists.times import WORKING_DAY, Convention, Length, Times
from planner.model.errors import BadValue

_LEAST_SHARE = 0.001


class Timing:
    """`leaves` are the rows that are no summaries, and `links` the rows at the ends of each link."""

    def __init__(self, rows: TaskRows, times: Times, leaves: list[int], links: list[tuple[int, int]]) -> None:
        self._rows, self._times, self._leaves, self._links = rows, times, leaves, links
        self._guesses, self._report = rows.guesses, rows.report
        self.convention = self._settle_convention()
        self.hours = self.convention.hours()
        self._every_day = Hours("Every day", (OFFICE_HOURS,) * 7)
        self._timed = self._times_matter()
        if WHOLE_DAY in self.hours.week:
            self._report.note("A list has no calendar. Work is planned round the clock, to fit its times of day.")
        else:
            self._guesses.settle("week", str(self.convention.days_per_week))
        self._work_unit = self._guess_work_unit()
        periods = times.periods(leaves, times.order)
        self._scheduled = bool(links) and 2 * times.agreement(periods, self.convention)[0] >= len(periods)
        """Whether it comes from a scheduler, whose dates also show its holidays and pauses."""

    def _settle_convention(self) -> Convention:
        times = self._times
        periods = times.periods(self._leaves, times.order)
        convention = max(times.conventions(), key=lambda each: times.agreement(periods, each))
        if not self._guesses.given("finish") and not times.agreement(periods, convention)[0] and self._links_abut():
            convention = replace(convention, inclusive=False)
        same_day = sum(start == finish for _, start, finish in periods)
        if not self._guesses.given("finish") and same_day > max(2, len(periods) / 5) and not self._links:
            convention = replace(convention, inclusive=True)  # Its durations are only the difference of its dates.
        if periods:
            self._guesses.settle("finish", "worked" if convention.inclusive else "after")
        bare = any(part.unit is None and part.number for each in times.durations if each for part in each.amounts)
        if bare and (times.named_unit is None or self._guesses.given("unit")):
            self._guesses.settle("unit", f"{convention.unit}s")
        return convention

    def _links_abut(self) -> bool:
        """Whether tasks mostly start on the very date on which their predecessors finish."""
        moment = self._times.moment
        gaps = [
            start - finish
            for source, target in self._links
            if (finish := moment(source, "finish")) and (start := moment(target, "start"))
            if finish != moment(source, "start") and start != moment(target, "finish")
        ]
        return 2 * gaps.count(timedelta()) > len(gaps)

    def _guess_work_unit(self) -> str:
        if unit := unit_in_header(self._rows.layout.header("work")):
            return unit
        bare = [part.number for each in self._times.work if each for part in each.amounts if part.unit is None]
        # Jira exports seconds.
        return "second" if bare and max(bare) >= 900 and not any(number % 60 for number in bare) else "hour"

    def _times_matter(self) -> bool:
        """Times of day beside whole days, or beside no other time, only show another tool's habits."""
        spellings, order = self._times.spellings, self._times.order
        timed = [each for field in ("start", "finish") for each in spellings[field] if each and each.timed]
        given = [length.amounts for row in self._leaves if (length := self._times.durations[row])]
        whole_days = given and not any(self.convention.minutes(amounts) % WORKING_DAY for amounts in given)
        if whole_days or not (given or self._times.periods(self._leaves, order)):
            if timed:
                self._report.note("Times of day are left out, as every duration is a whole number of days.")
            return False
        times = {minute_of_day(spelling.readings[order]) for spelling in timed}
        if any(not any(opens <= time <= closes for opens, closes in OFFICE_HOURS) for time in times - {DAY - 1}):
            self.hours = Hours("Standard", (WHOLE_DAY,) * 7)
        return bool(timed)

    def _moment(self, row: int, field: str) -> datetime | None:
        if (spelling := self._times.spellings[field][row]) is None:
            return None
        moment = spelling.readings[self._times.order]
        if self._timed and (spelling.timed or (field == "finish" and WHOLE_DAY in self.hours.week)):
            return moment
        return at_minute(moment.date(), DAY * (field == "due" or (field == "finish" and self.convention.inclusive)))

    def fill_dates(self, task: Task, row: int) -> None:
        task.start, task.finish, task.deadline = (self._moment(row, field) for field in DATE_FIELDS)

    def fill_length(self, task: Task, row: int) -> None:
        """For a task that is no summary, and that has its dates and resources."""
        duration, work = self._times.durations[row], self._times.work[row]
        if task.start and task.deadline and task.deadline > task.start and not (task.finish or duration or work):
            task.finish = task.deadline
        self._drop_early_finish(task, duration)
        if duration is None and self._rows.is_milestone(row):
            task.minutes = 0
        elif duration is not None:
            self._take_duration(task, duration)
        elif task.start and task.finish:
            task.minutes = self._between(task) if task.finish > task.start else 0
        elif work is not None:
            self._take_work(task, work)
            work = None
        else:
            task.minutes = WORKING_DAY
            self._work_days_off(task)
            self._report.about("Tasks with neither a duration nor two dates get one day", task.label)
        self._take_pauses(task, row)
        if work is not None and task.minutes:
            self._spread_work(task, work)
        if not task.minutes:
            task.start = task.finish = task.start or task.finish
        elif task.start is None:
            task.finish_from = task.finish

    def own_stretch(self, summary: Task, members: list[Task]) -> Task | None:
        """A member to hold the summary's own dates, if they reach beyond those of the tasks under it."""
        if summary.start is None or summary.finish is None or summary.finish <= summary.start:
            return None
        first = min((task.start for task in members if task.start), default=summary.start)
        last = max((task.finish for task in members if task.finish), default=summary.start)
        if any(task.finish is None and task.minutes != WORKING_DAY for task in members):
            last = summary.finish  # Their durations and links say when they end.
        beyond = self.hours.minutes_between(summary.start, first) + self.hours.minutes_between(last, summary.finish)
        if not beyond or self._guesses.settle("summaries", "own") != "own":
            return None
        self._report.about("Summaries that keep dates of their own, in a member marked (overall)", summary.label)
        task = Task(f"{summary.label} (overall)", summary.where, parent=summary, automatic=False)
        task.start, task.finish, task.percent = summary.start, summary.finish, summary.percent
        task.demands, summary.demands = summary.demands, {}
        task.minutes = self._between(task)
        return task

    def _drop_early_finish(self, task: Task, duration: Length | None) -> None:
        least = timedelta(minutes=not self._timed and self.convention.inclusive)
        if task.start and task.finish and task.finish < task.start + least:
            if duration is None or self.convention.minutes(duration.amounts):
                self._report.note(f"'{task.label}' finishes before it starts. Its finish is left out.", task.where)
            task.finish = None

    def _work_days_off(self, task: Task) -> None:
        days = [task.start.date()] if task.start else []
        if task.finish:
            last = (task.finish - timedelta(minutes=1)).date()
            # A finish on Monday morning says nothing of Sunday.
            if self.convention.inclusive or not self.hours.on(last + timedelta(days=1)):
                days.append(last)
        if not all(map(self.hours.on, days)) and self._guesses.settle("days-off", "worked") == "worked":
            task.hours = self._every_day
            self._report.about("These tasks are dated on a day off, and work every day", task.label)

    def _between(self, task: Task) -> int:
        assert task.start and task.finish
        self._work_days_off(task)
        return (task.hours or self.hours).minutes_between(task.start, task.finish) or WORKING_DAY

    def _take_duration(self, task: Task, duration: Length) -> None:
        task.minutes, task.elapsed = self.convention.minutes(duration.amounts), duration.amounts[0].elapsed
        lasting = task.start and task.finish and task.finish - task.start > timedelta(days=1)
        if task.elapsed or not (task.minutes or lasting):
            return
        if task.start and task.finish:
            # Part of a day may begin or end the work.
            slack = 1 if self._timed or not task.minutes % WORKING_DAY else 2 * WORKING_DAY - task.minutes % WORKING_DAY
            fits = 0 <= self.hours.minutes_between(task.start, task.finish) - task.minutes < slack
            if fits and self.hours.on(task.start.date()):
                return
            dated = self._between(task)
            if 0 <= dated - task.minutes < slack:
                return
            if self._guesses.settle("disagreement", "durations" if self._scheduled else "dates") == "dates":
                task.minutes = dated
                self._report.about("The duration is taken from the dates of", task.label)
        else:
            self._work_days_off(task)
            least = self.convention.minutes(duration.least or duration.amounts)
            if least < task.minutes and not task.started and self._guesses.settle("estimates", "range") == "range":
                # The lower end sets the plan's time step, so the upper one is rounded to fit it.
                step = next(step for step in (WORKING_DAY, 60, 30, 15, 1) if not round(least) % step)
                task.typed["duration"] = f"{round(least)}m–{math.ceil(task.minutes / step) * step}m"
                task.minutes = least

    def _take_pauses(self, task: Task, row: int) -> None:
        if not (task.start and task.finish and task.minutes) or task.elapsed:
            return
        hours, pauses = task.hours or self.hours, []
        for text in filter(None, self._rows.cell(row, "pauses").split(";")):
            with self._rows.reading(row, "pauses", essential=False):
                found = [spelling_of(end) for end in split_range(text) or ()]
                days = [day for each in found if each and (day := each.readings.get(self._times.order))]
                days = days or [each.readings["ymd"] for each in found if each and each.certain]
                if len(days) != 2:
                    raise BadValue(f"'{text.strip()}' is not two dates, such as 2027-03-08 to 2027-03-12.")
                pauses.append((at_minute(days[0].date(), 0), at_minute(days[1].date(), DAY)))
        pauses = [(a, b) for a, b in pauses if task.start < a and b < task.finish and hours.minutes_between(a, b)]
        worked = hours.minutes_between(task.start, task.finish) - sum(hours.minutes_between(*each) for each in pauses)
        if pauses and worked > 0 and self._guesses.settle("gaps", "pauses") == "pauses":
            task.pauses, task.split, task.minutes = pauses, True, worked

    def _spread_work(self, task: Task, work: Length) -> None:
        """Its dates are set, so the work decides how much of their time those who are assigned give to it."""
        if not task.demands or task.elapsed or task.typed:
            self._report.about("Work is only kept as a field, as it has no people to share it, for", task.label)
            return
        share = self._minutes_of(work) / (task.minutes * (sum(task.demands.values()) or 1))
        if not _LEAST_SHARE <= share <= 1:
            self._report.about("Work is only kept as a field, as it does not fit the people and dates of", task.label)
        elif self._guesses.settle("work", "part-time") == "part-time":
            task.demands = {crew: units * share for crew, units in task.demands.items()}
            task.effort_driven = True

    def _minutes_of(self, work: Length) -> int:
        unit = self._work_unit
        named = unit_in_header(self._rows.layout.header("work")) and not self._guesses.given("work-unit")
        if work.amounts[0].unit is None and not named:
            unit = self._guesses.settle("work-unit", f"{unit}s").removesuffix("s")
        return math.ceil(round(replace(self.convention, unit=unit).minutes(work.amounts), 3))

    def _take_work(self, task: Task, work: Length) -> None:
        """Those who are assigned share it."""
        minutes = self._minutes_of(work)
        step = next(step for step in (60, 15, 1) if not minutes % step)
        task.minutes = math.ceil(minutes / (sum(task.demands.values()) or 1) / step) * step
        task.typed["work"] = f"{minutes}m"
        self._work_days_off(task)
