"""What would happen if one task were somewhere else, and nothing else moved. Drags and reasons both ask this."""

from dataclasses import replace
from functools import cached_property

from msgspec.structs import replace as changed

from planner.model.problem import Availability, Problem
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked, Violation, check
from planner.model.schedules.schedule import Schedule, Splits, in_time_order, rest_of
from planner.model.time.slots import Run, SlotSet


def is_held_by_window(problem: Problem, index: int) -> bool:
    """Whether the activity is an appointment whose window leaves it just one place, so that it needs no pin."""
    activity, domain = problem.activities[index], problem.domains[index]
    if not activity.interrupts or (activity.availability.first is None and activity.availability.last is None):
        return False
    if not any(pin.activity == index and pin.begin is not None for pin in problem.pins):
        return True
    if isinstance(activity.length, int):
        return domain.last - domain.first < max(activity.length, 1)
    return len(domain) <= max(activity.least_size, 1)


def with_task_at(checked: Checked, outline: Outline, task: int, rests: Splits) -> Schedule:
    """`rests` has what is still to do of each activity of the task's new mode. The summaries over it follow."""
    problem, old = checked.problem, checked.schedule
    present, begins, ends, splits = list(old.present), list(old.begins), list(old.ends), dict(old.splits)
    for activity in outline.modes.chosen(task, old.present):
        present[activity] = False
    for activity, rest in rests.items():
        splits[activity] = problem.activities[activity].done_pieces + rest
        present[activity], begins[activity], ends[activity] = True, splits[activity][0][0], rest[-1][1]
    for summary in outline.summaries_over(task):
        members = [member for member in outline.children[summary] if present[member]]
        begins[summary], ends[summary] = min(begins[m] for m in members), max(ends[m] for m in members)
    ranks = {index: checked.evaluation.place_in_sequence(index) for index in old.sequences}
    return in_time_order(problem, present, begins, ends, old.variables, ranks, splits)


class TrialMove:
    """Tries places for a task in `mode`, which need not be the one that it has now.

    Only what is still to do moves, so a Begin here is that of the rest of work under way.
    """

    def __init__(self, checked: Checked, outline: Outline, mode: Mode) -> None:
        self._checked, self._outline, self._problem = checked, outline, checked.problem
        self.mode, self.task = mode, mode[0]
        self._timed = mode.timed(checked.problem)
        self.timed = checked.problem.activities[self._timed]
        self._begin, self._end = checked.evaluation.resumes[self.task], checked.schedule.ends[self.task]
        self._pieces = rest_of(checked.problem, checked.schedule, self._timed) or ((self._begin, self._end),)

    @cached_property
    def _working_time(self) -> SlotSet:
        """Its domain without its window, so that a place outside that can be tried too."""
        return self._problem.domain_with(self._timed, Availability(self.timed.availability.calendar))

    @property
    def is_elapsed(self) -> bool:
        """Whether its duration counts closed time too."""
        return self.timed.length is not None or self.timed.length_range is not None

    def snapped(self, time: float, step: int = 0) -> int:
        """The open slot nearest to the time; or, with a step, the next in that direction."""
        own = self.timed.availability
        domain = self._problem.domain_with(self._timed, Availability(own.calendar, slots=own.slots))
        if self.timed.done is not None:
            domain = domain.clip(own.not_before, None)
        slot = round(time) + step
        candidates = [domain.next_open(slot)] * (step >= 0) + [domain.previous_open(slot)] * (step <= 0)
        open_slots = (each for each in candidates if each is not None)
        nowhere = round(time) if self.timed.done is None else self._begin
        return min(open_slots, key=lambda each: abs(each - time), default=nowhere)

    def end_from(self, begin: int) -> int:
        """Where it would end from this Begin. A duration that the solver decided stays as it is."""
        if len(self._pieces) > 1:
            return self._shifted(begin)[-1][1]
        size, length = self.timed.size, self.timed.length
        is_chosen = self._checked.schedule.present[self._timed]
        if size is None and self.timed.size_range is not None:
            size = self._working_time.count(self._begin, self._end) if is_chosen else self.timed.least_size
        if self.timed.length_range is not None and not is_chosen:
            length = self.timed.least_length
        if length is not None or size is None:
            return begin + (length if isinstance(length, int) else self._end - self._begin)
        return self._end_of_work(begin, int(self._checked.evaluation.value(size)))

    def end_with(self, duration: int) -> int:
        """Where it would end if it stayed, and took so long in its own kind of time."""
        if self.is_elapsed:
            return self._begin + duration
        return self._end_of_work(self._begin, duration)

    def _end_of_work(self, begin: int, size: int) -> int:
        end = None if self.timed.contiguous else self._working_time.end_after(begin, size)
        return begin + size if end is None else end

    def _shifted(self, begin: int) -> list[Run]:
        """The pieces from this Begin on. Each keeps its size, and its distance from the first in working time."""
        clock, pieces = self._working_time, list[Run]()
        for start, stop in self._pieces:
            moved = clock.nth(clock.count_before(begin) + clock.count(self._begin, start))
            if not pieces:
                moved = begin
            elif moved is None:  # Beyond the timeline.
                moved = max(start + begin - self._begin, pieces[-1][1])
            pieces.append((moved, self._end_of_work(moved, clock.count(start, stop))))
        return pieces

    def pieces(self, begin: int, end: int) -> tuple[Run, ...]:
        """What is still to do, if it ran from `begin` to `end`. The last piece takes up a change of duration."""
        if len(self._pieces) == 1:
            return ((begin, end),)
        *before, last = [piece for piece in self._shifted(begin) if piece[0] < end] or [(begin, end)]
        return *before, (last[0], end)

    def duration_up_to(self, end: int) -> int:
        """The duration, in its own kind of time, that would make it end there."""
        if self.is_elapsed:
            return max(0, end - self._begin)
        return max(0, sum(self._working_time.count(*piece) for piece in self.pieces(self._begin, end)))

    def schedule(self, begin: int, end: int) -> Schedule:
        """With the task there."""
        rests = {part: self.pieces(begin, end) if part == self._timed else ((begin, end),) for part in self.mode}
        return with_task_at(self._checked, self._outline, self.task, rests)

    def violations(self, begin: int, end: int) -> list[Violation]:
        """What the move would break, apart from the task's own pin and duration, which a move replaces."""
        problem = self._with_window_moved() if self.timed.interrupts else self._problem
        if end > problem.timeline.last and problem.timeline.open_ended:
            return []
        leaves = self._outline.modes.chosen(self.task, self._checked.schedule.present)
        own = {pin.where for pin in problem.pins if pin.activity in leaves}
        own |= {f"{problem.activities[each].where}/{key}" for each in self.mode for key in ("size", "length", "work")}
        return [violation for violation in check(problem, self.schedule(begin, end)) if violation.where not in own]

    def _with_window_moved(self) -> Problem:
        """A window that just holds an appointment goes with it."""
        if not is_held_by_window(self._problem, self._timed):
            return self._problem
        activities = list(self._problem.activities)
        own = changed(self.timed.availability, first=None, last=None)
        activities[self._timed] = changed(self.timed, availability=own)
        return replace(self._problem, activities=tuple(activities))

    def interrupted(self, begin: int, end: int) -> list[int]:
        """The activities that an appointment would meet there on its resources. Other work interrupts nothing."""
        problem, schedule = self._problem, self._checked.schedule
        if not self.timed.interrupts:
            return []
        resources = (problem.resources[index] for index in problem.resources_of[self._timed])
        others = {each.activity for resource in resources for each in resource.assignments + resource.appointments}
        return [
            other
            for other in sorted(others - {self._timed})
            if any(start < end and begin < stop for start, stop in schedule.pieces(other))
        ]
