"""Works out the earliest dates that the logic gives, and relaxes whatever could not be met."""

import math
from dataclasses import dataclass, field
from datetime import datetime

from planner.formats.programmes.grid import Grid
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.network import Node, begun_tasks
from planner.formats.programmes.records import Dependency, Programme, Task, members_of
from planner.formats.report import Report
from planner.model.control import watched
from planner.model.time.slots import SlotSet


class HorizonTooShort(Exception):
    pass


@dataclass(slots=True)
class Placed:
    """A task in slots. `first` and `last` are its window, and `percent` is None until it starts."""

    size: int = 0
    begin: int = 1
    end: int = 1
    first: int | None = None
    last: int | None = None
    due: int | None = None
    percent: float | None = None
    can_slip: bool = False
    """Whether a shortage of resources could delay it."""


@dataclass
class Dates:
    tasks: dict[Task, Placed] = field(default_factory=dict)
    delays: dict[Dependency, int] = field(default_factory=dict)
    relaxed: list[tuple[Task, str]] = field(default_factory=list)


def point_after(slot: int, delay: int, clock: SlotSet | None) -> int:
    """The earliest slot that a link allows, given the one that it leaves from."""
    if clock is None or not delay:
        return slot + delay
    return max(clock.first, _within_horizon(clock.after_delay(slot, delay)))


def _within_horizon(slot: int | None) -> int:
    if slot is None:
        raise HorizonTooShort
    return slot


def _nth(slots: SlotSet, count: int) -> int:
    return _within_horizon(slots.nth(max(0, count)))


def _end(domain: SlotSet, begin: int, size: int) -> int:
    return _within_horizon(domain.end_after(begin, size))


def _begin_to_keep(domain: SlotSet, end: int, size: int) -> int:
    """The first open slot, if even that is too late. For a milestone, the start of work counts too."""
    return _nth(domain, domain.count_before(end) - size)


class ForwardPass:
    """`slots` has the open slots of each calendar, and under None the whole timeline."""

    def __init__(
        self, programme: Programme, grid: Grid, worked: dict[Task, Hours | None], slots: dict[Hours | None, SlotSet]
    ) -> None:
        self._grid, self._worked, self._slots = grid, worked, slots
        self._now = grid.slot(programme.now) if programme.now else None
        self._members = members_of(programme.tasks)
        self._begun = begun_tasks(self._members, programme.tasks)
        self._into: dict[Task, list[Dependency]] = {task: [] for task in programme.tasks}
        self._out_of: dict[Task, list[Dependency]] = {task: [] for task in programme.tasks}
        self._gates: dict[Task | None, tuple[int, int, bool]] = {None: (1, 1, False)}
        """For a summary: the slot that its rules impose, its members' floor, and whether it can slip."""
        self.dates = Dates({task: Placed() for task in programme.tasks})
        for link in watched(programme.links, "Working out dates"):
            self._into[link.target].append(link)
            self._out_of[link.source].append(link)
            self.dates.delays[link] = grid.slots(link.lag, link.hours is None)

    def run(self, order: list[Node]) -> Dates:
        for task, closing in watched(order, "Working out dates"):
            if closing:
                self._close(task)
            elif task in self._members:
                self._open(task)
            else:
                self._place(task)
        self._postpone([task for task, _ in reversed(order) if task not in self._members])
        return self.dates

    def _slot(self, moment: datetime | None) -> int:
        return 1 if moment is None else max(1, self._grid.slot(moment))

    def _clock(self, link: Dependency) -> SlotSet | None:
        return self._slots[link.hours] if link.hours and link.lag else None

    def _leaves_at(self, link: Dependency) -> int:
        source = self.dates.tasks[link.source]
        return source.end if link.from_end else source.begin

    def _allowed(self, link: Dependency, domain: SlotSet, size: int) -> int:
        point = point_after(self._leaves_at(link), self.dates.delays[link], self._clock(link))
        return _within_horizon(domain.begin_to_reach(point, size)) if link.to_end else point

    def _slips(self, task: Task) -> bool:
        limited = any(crew.capacity is not None for crew in task.demands)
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
        placed, domain = self.dates.tasks[task], self._slots[self._worked[task]]
        placed.size = size = self._grid.slots(task.minutes, task.elapsed)
        if task.split and task.start and task.finish and size:
            placed.size = size = max(size, domain.count(self._slot(task.start), self._slot(task.finish)))
        if task.started and (start := task.actual_start or task.start):
            begin = self._slot(start)
            self._fix(task, begin if task.actual_start else _begin_to_keep(domain, begin, 0), domain)
            return
        placed.can_slip = self._slips(task)
        gate, floor, _ = self._gates[task.parent]
        own = self._slot(task.start_from)
        if task.finish_from:
            own = max(own, _begin_to_keep(domain, self._slot(task.finish_from), size))
        latest = self._latest_begin(task, domain, size)
        if latest is not None and task.dates_beat_links and latest >= max(gate, self._now or 1):
            self._shorten_links(task, domain, size, latest)
        bound = max(gate, own, self._now or 1)
        self._restate_finish_links(task, domain, size, max(bound, floor, self._slot(task.floor)))
        bound = max([bound, *(self._allowed(link, domain, size) for link in self._into[task])])
        by_logic = _nth(domain, domain.count_before(bound))
        placed.begin = _nth(domain, domain.count_before(max(by_logic, floor, self._slot(task.floor))))
        placed.end = _end(domain, placed.begin, size)
        placed.first = placed.begin if placed.begin > by_logic else own
        if task.started:
            self._fix(task, placed.begin, domain)
            return
        if task.deadline:
            end = self._grid.slot(task.deadline)
            placed.due = (end if size else _begin_to_keep(domain, end, 0)) - 1
        if latest is not None:
            self._limit(task, _end(domain, latest, size), placed.begin > latest)

    def _latest_begin(self, task: Task, domain: SlotSet, size: int) -> int | None:
        limits = [_begin_to_keep(domain, self._slot(task.start_by), 0)] if task.start_by else []
        limits += [_begin_to_keep(domain, self._slot(task.finish_by), size)] if task.finish_by else []
        return min(limits, default=None)

    def _restate_finish_links(self, task: Task, domain: SlotSet, size: int, bound: int) -> None:
        """Other tools let a finish fall in closed time. Here it would take a slot of the next working period.

        So a finish-to-finish link that does that is counted on the calendar of the task itself.
        """
        links = self._into[task]
        bound = max([bound, *(self._allowed(link, domain, size) for link in links if not link.to_end)])
        for at, link in enumerate(links):
            if link.kind != "FF" or not size or self._allowed(link, domain, size) <= bound:
                continue
            leaves = self._leaves_at(link)
            point = point_after(leaves, self.dates.delays[link], self._clock(link))
            if point - 1 not in domain:
                delay = domain.count(leaves, point)
                kind, delay = ("FF", delay) if delay else ("FS", -size)
                links[at] = Dependency(link.source, task, kind, delay, self._worked[task])
                self._out_of[link.source][self._out_of[link.source].index(link)] = links[at]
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
                leaves, arrives = self._leaves_at(link), _end(domain, latest, size) if link.to_end else latest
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
        if task.actual_finish or task.percent >= 100 or not placed.size:
            finish = task.actual_finish or task.finish
            placed.end = max(begin, self._slot(finish)) if finish else _end(domain, begin, placed.size)
            if task.actual_finish is None:  # A bare date, which may lie outside working hours.
                placed.end = _end(domain, begin, domain.count(begin, placed.end) or placed.size)
            placed.end, placed.percent = placed.end if placed.size else begin, 100
        elif now is None or task.remaining is None:
            placed.end = _end(domain, begin, placed.size)
        else:
            resumes = max(now, begin)
            left = max(1, self._grid.slots(task.remaining, task.elapsed))
            if task.split and task.finish:
                left = max(left, domain.count(resumes, self._slot(task.finish)))
            placed.end = _end(domain, resumes, left)
            if begin >= now:
                placed.size = left
                return
            # The model takes what remains from the size and the percentage, so they must give `left`.
            size = self._grid.slots(task.minutes, task.elapsed)
            placed.size = size if size > left else left + max(1, domain.count(begin, now))
            placed.percent = math.ceil((placed.size - left) * 10**8 / placed.size) / 10**6

    def _postpone(self, backwards: list[Task]) -> None:
        """Work that is wanted as late as possible waits for as long as it delays nothing else."""
        finish = max((placed.end for placed in self.dates.tasks.values()), default=1)
        for task in watched(backwards, "Working out dates"):
            placed, domain = self.dates.tasks[task], self._slots[self._worked[task]]
            if not task.as_late_as_possible or placed.percent is not None:
                continue
            ends = [finish, *(last + bool(placed.size) for last in (placed.last, placed.due) if last is not None)]
            begin = _begin_to_keep(domain, min(ends), placed.size)
            holder: Task | None = task
            while holder is not None:
                for link in self._out_of[holder]:
                    point = self._latest_departure(link)
                    size = placed.size if link.from_end else 0
                    begin = min(begin, _nth(domain, domain.count_before(point + (not size)) - max(size, 1)))
                holder = holder.parent
            if begin > placed.begin:
                placed.first = placed.begin = begin
                placed.end = _end(domain, begin, placed.size)

    def _latest_departure(self, link: Dependency) -> int:
        target, clock, delay = self.dates.tasks[link.target], self._clock(link), self.dates.delays[link]
        point = target.end if link.to_end else target.begin
        if clock is None:
            return point - delay
        latest = _nth(clock, clock.count_before(point) - delay)
        return min(latest, point) if delay >= 0 else latest


def report_dates(dates: Dates, report: Report) -> None:
    for task, text in dates.relaxed:
        report.note(f"'{task.label}' {text}", task.where)
    for task, placed in dates.tasks.items():
        if task.as_late_as_possible and placed.percent is None:
            report.about(
                "'As late as possible' becomes an earliest start, the latest that delays nothing else", task.label
            )
        if task.split:
            report.about("Work that is split, or waits to resume, runs unbroken between the file's dates", task.label)
