"""Scheduled dates as people read them: with the time of day only where that matters."""

import math
from weakref import WeakKeyDictionary

from planner.model.problem import Problem
from planner.model.problem.modes import Modes
from planner.model.time.timeline import DateTimeline, last_worked
from planner.model.time.working_days import slots_in_a_day, working_day
from planner.ui.editors.entry.dates import date_text, finish_text, slot_text

_LONG_DAY_HOURS = 8


class TimeTexts:
    """A plan in hours or minutes goes `by_days` if most of its work takes a working day or more.

    There only the activities that are `short` show times of day. In any other such plan, all do.
    """

    def __init__(self, problem: Problem) -> None:
        self.timeline = timeline = problem.timeline
        self.by_days = False
        self.short: set[int] = set()
        if (day := slots_in_a_day(timeline)) == 1 or getattr(timeline, "label_format", None):
            return
        task_of, votes = Modes(problem).task_of, 0
        for index, activity in enumerate(problem.activities):
            if not (takes := activity.least_length) or activity.done is not None:
                continue
            if activity.work and not isinstance(activity.size, int):
                takes = math.ceil(activity.work)  # How many share it is still to be decided.
            usual = working_day(timeline, problem.domains[index])
            # Work that goes on around the clock changes hands at any hour, unless it is given in whole days.
            is_long = takes % day == 0 if usual == day else takes >= min(usual, day * _LONG_DAY_HOURS // 24)
            if not is_long:
                self.short.add(task_of(index))
            if not activity.interrupts:
                votes += 1 if is_long else -1
        self.by_days = votes > 0

    def start(self, begin: int, activity: int | None = None) -> str:
        """Of an activity, or without one of a group or the whole plan."""
        if self._is_day_enough(activity) and isinstance(self.timeline, DateTimeline):
            return date_text(self.timeline.moment(begin))
        return slot_text(self.timeline, begin)

    def finish(self, begin: int, end: int, activity: int | None = None) -> str:
        if self._is_day_enough(activity) and isinstance(self.timeline, DateTimeline):
            return date_text(self.timeline.moment(last_worked(begin, end)))
        return finish_text(self.timeline, begin, end)

    def period(self, begin: int, end: int, activity: int | None = None) -> str:
        start, finish = self.start(begin, activity), self.finish(begin, end, activity)
        return start if start == finish else f"{start} – {finish}"

    def _is_day_enough(self, activity: int | None) -> bool:
        return self.by_days and activity not in self.short


_known: WeakKeyDictionary[Problem, TimeTexts] = WeakKeyDictionary()


def time_texts(problem: Problem) -> TimeTexts:
    if problem not in _known:
        _known[problem] = TimeTexts(problem)
    return _known[problem]
