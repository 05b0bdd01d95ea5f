"""How a schedule uses time and resources: the slots worked, orders, changeovers, levels and overloads."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from planner.model.expressions import Expression
from planner.model.numbers import Number, simplest
from planner.model.problem import Assignment, Parallel, Problem
from planner.model.schedules.schedule import Schedule, pieces_in_order, rest_of, resumes
from planner.model.time.slots import Run
from planner.model.time.steps import Steps, amount_at, periods_of

Piece = tuple[int, int, int]
"""An activity, and the Begin and End of one of its pieces."""


class Changeover(NamedTuple):
    """Between direct neighbours. It is done in the last `slots` slots that count before `later`, over [begin, end)."""

    earlier: Piece
    later: Piece
    slots: int
    begin: int
    end: int


class Excess(NamedTuple):
    """Over [start, stop), where the range applies, the level is beyond this limit."""

    start: int
    stop: int
    level: Number
    limit: Number


class Usage(ABC):
    """Whatever takes a pass over a resource is worked out once."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self._orders: dict[int, list[Piece]] = {}
        self._places: dict[int, dict[int, int]] = {}
        self._changeovers: dict[int, list[Changeover]] = {}
        self._levels: dict[int, Steps] = {}

    @abstractmethod
    def value(self, expression: Expression) -> Number:
        """What an amount comes to under this schedule."""

    @cached_property
    def resumes(self) -> list[int]:
        """For each activity, the Begin of what is still to do."""
        return resumes(self.problem, self.schedule)

    def worked(self, activity: int) -> list[Run]:
        """The slots worked: those of its domain inside its pieces, after any that are done."""
        done, domain = self.problem.activities[activity].done, self.problem.domains[activity]
        runs = done.worked.runs() if done is not None and self.schedule.present[activity] else []
        return runs + [run for piece in rest_of(self.problem, self.schedule, activity) for run in domain.runs(*piece)]

    def size(self, activity: int) -> int:
        """How many slots are worked."""
        schedule, domain = self.schedule, self.problem.domains[activity]
        if activity not in schedule.splits:
            return domain.count(schedule.begins[activity], schedule.ends[activity])
        done = self.problem.activities[activity].done
        rest = sum(domain.count(*piece) for piece in rest_of(self.problem, schedule, activity))
        return rest + (0 if done is None else len(done.worked))

    def piece_size(self, activity: int, begin: int, end: int) -> int:
        """How many slots are worked in one of its pieces."""
        done = self.problem.activities[activity].done
        if done is not None and (begin, end) in done.pieces:
            return done.worked.count(begin, end)
        return self.problem.domains[activity].count(begin, end)

    def workers(self, activity: int) -> Number:
        """Its units on all persons and crews."""
        resources, assignments = self.problem.resources, self.problem.assignments_of[activity]
        return simplest(sum(self.value(each.units) for each in assignments if resources[each.resource].does_work))

    def work(self, activity: int) -> Number:
        """Its units on all persons and crews, times the slots that each of them works."""
        if self.problem.activities[activity].recurrence is None:
            return simplest(self.workers(activity) * self.size(activity))
        people = (a for a in self.problem.assignments_of[activity] if self.problem.resources[a.resource].does_work)
        return simplest(sum(self.value(each.units) * self.size_for(each) for each in people))

    @cached_property
    def last_end(self) -> int | None:
        schedule = self.schedule
        return max((end for end, here in zip(schedule.ends, schedule.present, strict=True) if here), default=None)

    @cached_property
    def first_begin(self) -> int:
        """Of all that does not recur."""
        schedule, recurring = self.schedule, set(self.problem.recurring)
        begins = (begin for at, begin in enumerate(schedule.begins) if schedule.present[at] and at not in recurring)
        return min(begins, default=self.problem.timeline.first)

    def occasions(self, activity: int) -> tuple[Run, ...]:
        """Its pieces as people see them: for a recurring activity, each time that it takes place."""
        if (recurrence := self.problem.activities[activity].recurrence) is None:
            return self.schedule.pieces(activity)
        times = recurrence.times
        if recurrence.until_the_end:
            times = times[: max(1, bisect_left(times, (self.last_end or 0,)))]
        if recurrence.from_the_start and self.problem.finish_by is not None:
            times = times[bisect_left(times, (self.first_begin,)) :] or times[-1:]
        return times

    def worked_by(self, assignment: Assignment) -> list[Run]:
        """The slots in which a resource works on an activity. It misses what recurs on its days off."""
        if (recurrence := self.problem.activities[assignment.activity].recurrence) is None:
            return self.worked(assignment.activity)
        there = self.problem.domains_for_appointments[assignment.resource]
        times = self.occasions(assignment.activity)
        held = recurrence.slots.runs(times[0][0], times[-1][1])
        return [part for run in held for part in there.runs(*run)]

    def size_for(self, assignment: Assignment) -> int:
        """How many slots those are."""
        if self.problem.activities[assignment.activity].recurrence is None:
            return self.size(assignment.activity)
        return sum(stop - start for start, stop in self.worked_by(assignment))

    def order(self, index: int) -> list[Piece]:
        """The pieces on a sequential resource. One that is not limited has them by time, though they may overlap."""
        if index not in self._orders:
            self._orders[index] = self._order(index)
        return self._orders[index]

    def _order(self, index: int) -> list[Piece]:
        schedule, resource = self.schedule, self.problem.machines[index]
        if not resource.limited:
            return self.pieces_on(index)
        begins, ends, splits = schedule.begins, schedule.ends, schedule.splits
        pieces = {a: iter(pieces_in_order(self.problem, schedule, resource, a)) for a in splits}
        return [(a, *next(pieces[a])) if a in pieces else (a, begins[a], ends[a]) for a in schedule.sequences[index]]

    def pieces_on(self, index: int) -> list[Piece]:
        """All that hold a resource, by time."""
        held = [(a, *piece) for a in self.problem.resources[index].activities for piece in self.schedule.pieces(a)]
        return sorted(held, key=lambda piece: piece[1:])

    def place_in_sequence(self, index: int) -> dict[int, int]:
        """A split activity has the place of its last piece."""
        if index not in self._places:
            self._places[index] = {a: place for place, a in enumerate(self.schedule.sequences[index])}
        return self._places[index]

    def changeovers(self, index: int) -> list[Changeover]:
        """Those that take time on a sequential resource, in order."""
        if index not in self._changeovers:
            self._changeovers[index] = list(self._find_changeovers(index))
        return self._changeovers[index]

    def _find_changeovers(self, index: int) -> Iterator[Changeover]:
        for earlier, later in pairwise(self.order(index)) if self.problem.machines[index].transitions else ():
            if changeover := self.changeover_between(index, earlier, later):
                yield changeover

    def changeover_between(self, index: int, earlier: Piece, later: Piece) -> Changeover | None:
        """That of two direct neighbours on a sequential resource, if it takes time."""
        if slots := self.problem.machines[index].transition(earlier[0], later[0]):
            clock = self.problem.changeover_slots[index]
            begin, last = clock.begin_to_keep(later[1], slots), clock.previous_open(later[1] - 1)
            if begin is not None and last is not None:  # Otherwise the checker objects.
                return Changeover(earlier, later, slots, begin, last + 1)
        return None

    def level(self, index: int) -> Steps:
        if index not in self._levels:
            self._levels[index] = self._level(index)
        return self._levels[index]

    def _level(self, index: int) -> Steps:
        resource, schedule, value = self.problem.resources[index], self.schedule, self.value
        changes: dict[int, Number] = defaultdict(int, {self.problem.timeline.first: 0})
        for assignment in resource.assignments:
            if not schedule.present[activity := assignment.activity]:
                continue
            units = value(assignment.units)
            for begin, end in schedule.pieces(activity):
                changes[begin] += units
                changes[end] -= units
            if not assignment.is_pulse:
                changes[schedule.begins[activity]] += value(assignment.at_begin)
                changes[schedule.ends[activity]] += value(assignment.at_end)
        for machine, units in self.problem.changeovers_needing.get(index, ()):
            for changeover in self.changeovers(machine):
                changes[changeover.begin] += units
                changes[changeover.end] -= units
        level = resource.initial if isinstance(resource, Parallel) else 0
        steps: Steps = []
        for slot in sorted(changes):
            level += changes[slot]
            if not steps or changes[slot]:
                steps.append((slot, simplest(level)))
        return steps

    def peak(self, index: int) -> Number:
        """The highest level on the resource's own domain."""
        slots = self.problem.level_slots(index)
        periods = periods_of(self.level(index), slots.first, slots.last + 1)
        return max((level for start, stop, level in periods if slots.count(start, stop)), default=0)

    def excesses(self, index: int) -> Iterator[Excess]:
        """Wherever the level is outside the resource's range, whether or not it is limited."""
        problem, resource = self.problem, self.problem.resources[index]
        low = resource.low if isinstance(resource, Parallel) else 0
        levels, limits, checked = self.level(index), problem.upper_limits[index], problem.checked_slots(index)
        slots = sorted({slot for slot, _ in levels + limits})
        for start, stop in pairwise([*slots, max(slots[-1], problem.timeline.last) + 1]):
            level, high = amount_at(levels, start), amount_at(limits, start)
            if not low <= level <= high and (slot := checked.next_open(start)) is not None and slot < stop:
                yield Excess(slot, stop, level, high if level > high else low)

    def overloads(self, index: int) -> list[Run]:
        """The slots in which a resource is above its limit, or a stock has run short."""
        checked, runs = self.problem.checked_slots(index), list[Run]()
        for excess in self.excesses(index):
            for start, stop in checked.runs(excess.start, excess.stop):
                if runs and runs[-1][1] == start:
                    start = runs.pop()[0]
                runs.append((start, stop))
        return runs
