"""Works out the earliest dates that the logic gives, and relaxes whatever could not be met."""

import math
from datetime import datetime

from planner.formats.programmes.grid import Grid
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.levels_of_effort import extent_of, members_that_fit
from planner.formats.programmes.network import Node, begun_tasks
from planner.formats.programmes.placed import (
    Calendars,
    Dates,
    Placed,
    begin_to_keep,
    clock_of,
    end_after,
    first_open,
    nth,
    point_after,
    point_before,
    within_horizon,
    without,
)
from planner.formats.programmes.records import Dependency, Programme, Task, members_of
from planner.formats.programmes.retained_logic import RetainedLogic
from planner.formats.report import Report
from planner.model.control import watched
from planner.model.time.slots import Run, SlotSet


class ForwardPass:
    """It settles in `worked` the calendar of each task that has `shares`, and gives levels of effort their spans."""

    def __init__(self, programme: Programme, grid: Grid, worked: dict[Task, Hours | None], slots: Calendars) -> None:
        self._grid, self._worked, self._slots = grid, worked, slots
        self._now = grid.slot(programme.now) if programme.now else None
        self._members = members_of(programme.tasks)
        self._begun = begun_tasks(self._members, programme.tasks)
        self._splits_progress = programme.splits_progress
        self._into: dict[Task, list[Dependency]] = {task: [] for task in programme.tasks}
        self._gates: dict[Task | None, tuple[int, int, bool]] = {None: (1, 1, False)}
        """For a summary: the slot that its rules impose, its members' floor, and whether it can slip."""
        self.dates = Dates({task: Placed() for task in programme.tasks})
        for link in watched(programme.links, "Working out dates"):
            self._into[link.target].append(link)
            self.dates.delays[link] = grid.slots(link.lag, link.hours is None)
        self._logic = RetainedLogic(programme, grid, worked, slots, self.dates)

    def run(self, order: list[Node]) -> Dates:
        stretched = {task: None for task, _ in order if task.bounds is not None and task.actual_finish is None}
        for task, closing in watched(order, "Working out dates"):
            if closing:
                self._close(task)
            elif task in self._members:
                self._open(task)
            elif task not in stretched:
                self._place(task)
        self._postpone([task for task, _ in reversed(order) if task not in self._members])
        for task in watched(stretched, "Working out dates"):
            self._stretch(task)
        for task, closing in order:
            if closing:
                self._close(task)
        return self.dates

    def _slot(self, moment: datetime | None) -> int:
        return 1 if moment is None else max(1, self._grid.slot(moment))

    def _clock(self, link: Dependency) -> SlotSet | None:
        return clock_of(link, self._slots)

    def _allowed(self, link: Dependency, domain: SlotSet, size: int) -> int:
        point = point_after(self.dates.leaves_at(link), self.dates.delays[link], self._clock(link))
        return within_horizon(domain.begin_to_reach(point, size)) if link.to_end else point

    def _slips(self, task: Task) -> bool:
        limited = any(crew.capacity is not None and crew.limited for crew in task.demands)
        return (
            limited or self._gates[task.parent][2] or any(self.dates.tasks[k.source].can_slip for k in self._into[task])
        )

    def _open(self, task: Task) -> None:
        gate, floor, _ = self._gates[task.parent]
        if task in self._begun:
            floor = max(floor, self._slot(task.start_from))
        else:
            self.dates.tasks[task].first = first = self._slot(task.start_from)
            gate = max([gate, first, *(self._allowed(link, self._slots[None], 0) for link in self._into[task])])
        self._gates[task] = gate, floor, self._slips(task)

    def _close(self, task: Task) -> None:
        placed, members = self.dates.tasks[task], [self.dates.tasks[each] for each in self._members[task]]
        placed.begin, placed.end = min(m.begin for m in members), max(m.end for m in members)
        placed.can_slip = any(member.can_slip for member in members)
        limits = [self._grid.slot(moment) - 1 for moment in (task.deadline, task.finish_by) if moment]
        placed.due = min(limits, default=None)

    def _place(self, task: Task) -> None:
        placed = self.dates.tasks[task]
        added = self._logic.links_to_add(task, self._into[task])
        self._logic.ease_future_actuals(task, self._into[task])
        self._into[task] += added
        if task.shares:
            self._worked[task] = task.hours = hours = max(task.shares, key=lambda hours: self._share_ends(task, hours))
            if task.started:
                task.remaining = task.shares[hours]
            else:
                task.minutes = task.shares[hours]
        domain = self._slots[self._worked[task]]
        placed.size = self._grid.slots(task.minutes, task.elapsed)
        if placed.size:
            placed.pauses = self._pauses(task, domain)
            domain = without(domain, placed.pauses)
        if task.split and task.start and task.finish and placed.size:
            between = domain.count(self._slot(task.start), self._slot(task.finish))
            placed.size = max(1 if placed.pauses else placed.size, between)
        if task.started and (start := task.actual_start or task.start):
            begin = self._slot(start)
            self._fix(task, begin if task.actual_start else first_open(domain, begin), domain)
        else:
            self._place_unstarted(task, domain, placed.size)

    def _share_ends(self, task: Task, hours: Hours) -> int:
        domain, size = self._slots[hours], self._grid.slots(task.shares[hours])
        starts = [self._allowed(link, domain, size) for link in self._into[task] if not link.to_end]
        begin = max([self._slot(task.floor), self._slot(task.start_from), *starts])
        return end_after(domain, begin, size)

    def _pauses(self, task: Task, domain: SlotSet) -> tuple[Run, ...]:
        runs = SlotSet([(self._slot(start), self._slot(stop)) for start, stop in task.pauses]).runs()
        return tuple((first_open(domain, start), stop) for start, stop in runs if domain.count(start, stop) > 0)

    def _place_unstarted(self, task: Task, domain: SlotSet, size: int) -> None:
        placed = self.dates.tasks[task]
        placed.can_slip = self._slips(task)
        gate, floor, _ = self._gates[task.parent]
        own = self._slot(task.start_from)
        if task.finish_from:
            own = max(own, begin_to_keep(domain, self._slot(task.finish_from), size))
        latest = self._latest_begin(task, domain, size)
        if latest is not None and task.dates_beat_links:
            if latest < (soonest := first_open(domain, self._slot(task.data_date))) and task.data_date:
                latest = soonest
                self.dates.relaxed.append((task, "has a mandatory date that has passed. It is held at the data date."))
            if latest >= max(gate, self._now or 1):
                self._shorten_links(task, domain, size, latest)
        elif task.held and task.start_from:
            self._shorten_links(task, domain, size, first_open(domain, own))
        bound = max(gate, own, self._now or 1)
        self._restate_finish_links(task, domain, size, max(bound, floor, self._slot(task.floor)))
        by_logic = first_open(domain, max([bound, *(self._allowed(link, domain, size) for link in self._into[task])]))
        placed.begin = first_open(domain, max(by_logic, floor, self._slot(task.floor)))
        placed.end = end_after(domain, placed.begin, size)
        placed.first = placed.begin if placed.begin > by_logic else own
        if task.started:
            self._fix(task, placed.begin, domain)
            return
        if task.deadline:
            end = self._grid.slot(task.deadline)
            placed.due = (end if size else begin_to_keep(domain, end, 0)) - 1
        if latest is not None:
            self._limit(task, end_after(domain, latest, size), placed.begin > latest)

    def _latest_begin(self, task: Task, domain: SlotSet, size: int) -> int | None:
        limits = [begin_to_keep(domain, self._slot(task.start_by), 0)] if task.start_by else []
        limits += [begin_to_keep(domain, self._slot(task.finish_by), size)] if task.finish_by else []
        return min(limits, default=None)

    def _restate_finish_links(self, task: Task, domain: SlotSet, size: int, bound: int) -> None:
        """Other tools let a finish fall in closed time. Here it would take a slot of the next working period.

        So a link to the finish that does that is counted on the calendar of the task itself.
        """
        links = self._into[task]
        bound = max([bound, *(self._allowed(link, domain, size) for link in links if not link.to_end)])
        for at, link in enumerate(links):
            if not link.to_end or not size or self._allowed(link, domain, size) <= bound:
                continue
            leaves = self.dates.leaves_at(link)
            point = point_after(leaves, self.dates.delays[link], self._clock(link))
            if point - 1 not in domain:
                delay = domain.count(leaves, point)
                kind, delay = (link.kind, delay) if delay else (f"{link.kind[0]}S", -size)
                links[at] = Dependency(link.source, task, kind, delay, self._worked[task])
                if link in self.dates.carried:
                    self.dates.carried.add(links[at])
                del self.dates.delays[link]
                self.dates.delays[links[at]] = delay
                text = (
                    f"has a link from '{link.source.label}' that puts its finish in closed time. "
                    "The link is restated on its own calendar, with the same dates."
                )
                self.dates.relaxed.append((task, text))

    def _shorten_links(self, task: Task, domain: SlotSet, size: int, latest: int) -> None:
        for link in self._into[task]:
            if self._allowed(link, domain, size) > latest:
                leaves, arrives = self.dates.leaves_at(link), end_after(domain, latest, size) if link.to_end else latest
                clock = self._clock(link)
                delay = arrives - leaves if clock is None else clock.count(leaves, arrives)
                self.dates.delays[link] = min(delay, -1) if arrives < leaves else delay
                text = (
                    f"has a fixed date that its link from '{link.source.label}' would break. "
                    "The date is kept, and the link's delay shortened."
                )
                self.dates.relaxed.append((task, text))

    def _limit(self, task: Task, end: int, broken: bool) -> None:
        """A latest date stays hard only if it is met and no shortage of resources can change that."""
        placed = self.dates.tasks[task]
        if not broken and not placed.can_slip:
            placed.last = end - 1 if placed.size else end
            return
        placed.due = end - 1 if placed.due is None else min(placed.due, end - 1)
        why = "its links or the start of the plan break" if broken else "a shortage of resources could break"
        self.dates.relaxed.append((task, f"has a latest date that {why}. It becomes a due date."))

    def _fix(self, task: Task, begin: int, domain: SlotSet) -> None:
        placed, now = self.dates.tasks[task], self._now
        placed.begin, placed.percent, placed.can_slip = begin, min(task.percent, 100), False
        placed.due = self._grid.slot(task.deadline) - 1 if task.deadline else None
        if task.is_finished or not placed.size:
            finish = task.actual_finish or task.finish
            placed.end = max(begin, self._slot(finish)) if finish else end_after(domain, begin, placed.size)
            if task.actual_finish is None:  # A bare date, which may lie outside working hours.
                placed.end = end_after(domain, begin, domain.count(begin, placed.end) or placed.size)
            took_days = (
                task.actual_start and task.actual_finish and task.actual_finish.date() > task.actual_start.date()
            )
            placed.end, placed.percent = placed.end if placed.size or took_days else begin, 100
        elif now is None or task.remaining is None:
            placed.end = end_after(domain, begin, placed.size)
        else:
            self._place_the_rest(task, domain, now, max(1, self._grid.slots(task.remaining, task.elapsed)))

    def _place_the_rest(self, task: Task, domain: SlotSet, now: int, left: int) -> None:
        placed = self.dates.tasks[task]
        reported = max(now, self._slot(task.data_date))
        floor = max(reported, self._slot(task.resumes))
        if task.finish_from:
            floor = max(floor, begin_to_keep(domain, self._slot(task.finish_from), left))
        resumes = floor
        if self._splits_progress:
            self._restate_finish_links(task, domain, left, floor)
            resumes = max([floor, *(self._allowed(link, domain, left) for link in self._into[task])])
        placed.resumes = resumes = first_open(domain, resumes)
        placed.end = max(placed.begin + 1, end_after(domain, resumes, left))
        # A window does not bind started work, so a wait that no link explains is a pause.
        wait = (now, floor) if placed.begin < now else (max(reported, placed.begin + 1), resumes)
        if domain.count(*wait) > 0:
            placed.pauses = tuple(SlotSet([*placed.pauses, wait]).runs())
        size = self._grid.slots(task.minutes, task.elapsed)
        if placed.begin >= now:
            placed.size = max(1, without(domain, placed.pauses).count(placed.begin, placed.end))
            placed.percent = max(0, round(100 * (size - left) / size, 2))
            return
        if self._splits_progress:
            placed.can_slip = self._slips(task)
            placed.done = placed.begin, max(placed.begin, domain.previous_open(now - 1) or 0) + 1
        # The model takes what remains from the size and the percentage, so they must give `left`.
        placed.size = size if size > left else left + max(1, domain.count(placed.begin, now))
        placed.percent = math.ceil((placed.size - left) * 10**8 / placed.size) / 10**6

    def _stretch(self, task: Task) -> None:
        """A level of effort becomes a span if one fits, and otherwise a task of the length that it has now."""
        placed, domain = self.dates.tasks[task], self._slots[self._worked[task]]
        delays = {link: self._grid.slots(link.lag, link.hours is None) for link in task.bounds or ()}
        extent = extent_of(task, delays, self.dates, self._slots)
        placed.begin = first_open(domain, max(extent.begin or 1, self._slot(task.floor)))
        if task.started:
            placed.begin = self._slot(task.actual_start)
        rest = max(placed.begin, self._slot(task.data_date))
        placed.size = self._grid.slots(task.minutes if task.remaining is None else task.remaining)
        if extent.end is not None:
            placed.size = max(0, domain.count(rest, extent.end))
        if task.started:
            task.remaining = self._grid.minutes(placed.size)
            placed.size = max(1, placed.size)
            task.minutes = task.minutes or self._grid.minutes(placed.size)
            self._fix(task, placed.begin, domain)
        else:
            placed.first, placed.end = placed.begin, end_after(domain, placed.begin, placed.size)
        if members := members_that_fit(task, self.dates, domain):
            task.spans = members
            self._worked[task] = task.hours = None
            self.dates.tasks[task] = Placed()
            self._members[task] = members
            self._close(task)
        elif extent.driver and not task.started:
            self.dates.delays[extent.driver] = delays[extent.driver]
            if first_open(domain, extent.begin or 1) == placed.begin:
                placed.first = None

    def _postpone(self, backwards: list[Task]) -> None:
        """Work that is wanted as late as possible waits for as long as it delays nothing else."""
        finish = max((placed.end for placed in self.dates.tasks.values()), default=1)
        out_of: dict[Task, list[Dependency]] = {}
        for link in self.dates.delays:
            out_of.setdefault(link.source, []).append(link)
        for task in watched(backwards, "Working out dates"):
            placed = self.dates.tasks[task]
            if not task.as_late_as_possible or placed.percent is not None:
                continue
            domain = without(self._slots[self._worked[task]], placed.pauses)
            ends = [finish, *(last + bool(placed.size) for last in (placed.last, placed.due) if last is not None)]
            begin = begin_to_keep(domain, min(ends), placed.size)
            holder: Task | None = task
            while holder is not None:
                for link in out_of.get(holder, ()):
                    point = self._latest_departure(link)
                    size = placed.size if link.from_end else 0
                    begin = min(begin, nth(domain, domain.count_before(point + (not size)) - max(size, 1)))
                holder = holder.parent
            if begin > placed.begin:
                placed.begin = begin
                placed.end = end_after(domain, begin, placed.size)

    def _latest_departure(self, link: Dependency) -> int:
        target = self.dates.tasks[link.target]
        point = target.end if link.to_end else target.resumes or target.begin
        return point_before(point, self.dates.delays[link], self._clock(link))


def report_dates(dates: Dates, report: Report) -> None:
    for task, text in dates.relaxed:
        report.note(f"'{task.label}' {text}", task.where)
    for link in dates.delays:
        if link in dates.carried:
            report.about("Links are added for logic that runs through work done out of sequence, to", link.target.label)
    for task, placed in dates.tasks.items():
        if placed.pauses:
            report.about("Splits and waits to resume keep their dates, even if the work moves, in", task.label)
        if task.bounds is not None and not task.spans and not placed.finished:
            report.about("Levels of effort that no span can express keep the length that they have now", task.label)
