"""What would happen if one task were somewhere else, and nothing else moved. Drags and reasons both ask this."""

from functools import cached_property

from planner.model.problem import Availability
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked, Violation, check
from planner.model.schedules.schedule import Schedule, in_time_order
from planner.model.time.slots import Run, SlotSet

_MOST_STEPS_BACK = 5000


class TrialMove:
    """Tries places for a task in `mode`, which need not be the one that it has now."""

    def __init__(self, checked: Checked, outline: Outline, mode: Mode) -> None:
        self._checked, self._outline, self._problem = checked, outline, checked.problem
        self.mode, self.task = mode, mode[0]
        self._timed = mode.timed(checked.problem)
        self.timed = checked.problem.activities[self._timed]
        self._begin, self._end = checked.schedule.begins[self.task], checked.schedule.ends[self.task]

    @cached_property
    def _working_time(self) -> SlotSet:
        """Its domain without its window, so that a place outside that can be tried too."""
        return self._problem.domain_with(self._timed, Availability(self.timed.availability.calendar))

    def snapped(self, time: float, step: int = 0) -> int:
        """The open slot nearest to the time; or, with a step, the next in that direction."""
        own = self.timed.availability
        domain = self._problem.domain_with(self._timed, Availability(own.calendar, slots=own.slots))
        slot = round(time) + step
        candidates = [domain.next_open(slot)] * (step >= 0) + [domain.previous_open(slot)] * (step <= 0)
        open_slots = (each for each in candidates if each is not None)
        return min(open_slots, key=lambda each: abs(each - time), default=round(time))

    def end_from(self, begin: int) -> int:
        """Where it would end from this Begin. A duration that the solver decided stays as it is."""
        size, length = self.timed.size, self.timed.length
        if length is not None or size is None:
            return begin + (length if isinstance(length, int) else self._end - self._begin)
        if not isinstance(size, int):
            size = int(self._checked.evaluation.value(size))
        if self.timed.contiguous:
            return begin + size
        end = self._working_time.end_after(begin, size)
        return begin + size if end is None else end

    def duration_up_to(self, end: int) -> int:
        """The duration, in its own kind of time, that would make it end there."""
        if self.timed.length is not None:
            return max(0, end - self._begin)
        return max(0, self._working_time.count(self._begin, end))

    def previous_place(self) -> Run | None:
        """The latest earlier Begin and End that its domains allow."""
        begin: int | None = self._begin
        for _ in range(_MOST_STEPS_BACK):
            if begin is None or (begin := self._problem.domains[self._timed].previous_open(begin - 1)) is None:
                return None
            end = self.end_from(begin)
            if all(self._fits(activity, begin, end) for activity in self.mode):
                return begin, end
        return None

    def _fits(self, activity: int, begin: int, end: int) -> bool:
        domain = self._problem.domains[activity]
        if self._problem.activities[activity].contiguous and domain.count(begin, end) < end - begin:
            return False
        return begin in domain and max(begin, end - 1) in domain

    def schedule(self, begin: int, end: int) -> Schedule:
        """With the task there, and the summaries over it stretched to match."""
        old, outline = self._checked.schedule, self._outline
        present, begins, ends = list(old.present), list(old.begins), list(old.ends)
        for activity in outline.modes.chosen(self.task, old.present):
            present[activity] = False
        for activity in self.mode:
            present[activity], begins[activity], ends[activity] = True, begin, end
        for summary in outline.summaries_over(self.task):
            members = [member for member in outline.children[summary] if present[member]]
            begins[summary], ends[summary] = min(begins[m] for m in members), max(ends[m] for m in members)
        ranks = {index: self._checked.evaluation.place_in_sequence(index) for index in old.sequences}
        return in_time_order(self._problem, present, begins, ends, old.variables, ranks)

    def violations(self, begin: int, end: int) -> list[Violation]:
        """What the move would break, apart from the task's own pin and duration, which a move replaces."""
        problem = self._problem
        if end > problem.timeline.last and problem.timeline.open_ended:
            return []
        leaves = self._outline.modes.chosen(self.task, self._checked.schedule.present)
        own = {pin.where for pin in problem.pins if pin.activity in leaves}
        own |= {f"{problem.activities[each].where}/{key}" for each in self.mode for key in ("size", "length")}
        return [violation for violation in check(problem, self.schedule(begin, end)) if violation.where not in own]
