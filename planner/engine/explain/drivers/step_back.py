"""The smallest trial move: one piece of a task goes to the nearest earlier place that its domain allows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Problem
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule, Splits, rest_of
from planner.model.schedules.trial_move import with_task_at
from planner.model.time.slots import Run

_MOST_STEPS_BACK = 5000


@dataclass(frozen=True)
class StepBack:
    """`old` and `new` have what is still to do of each activity of the mode. The piece would begin at `begin`."""

    mode: Mode
    old: Splits
    new: Splits
    begin: int

    @property
    def task(self) -> int:
        return self.mode[0]

    @property
    def extent(self) -> Run:
        """From where to where the task would then run."""
        return self.new[self.task][0][0], self.new[self.task][-1][1]

    def moves(self) -> Iterator[tuple[int, Run, Run]]:
        """Each activity whose piece moves, from where and to where."""
        for part in self.mode:
            yield from ((part, old, new) for old, new in zip(self.old[part], self.new[part], strict=True) if old != new)

    def schedule(self, checked: Checked, outline: Outline) -> Schedule:
        """The whole schedule after the step. Variables that have a definition follow it."""
        problem, schedule = checked.problem, with_task_at(checked, outline, self.task, self.new)
        values = list(schedule.variables)
        for index in ordered_despite_loops(problem.definition_needs):
            if (definition := problem.variables[index].definition) is not None:
                values[index] = Evaluation(problem, schedule).value(definition)
                schedule = replace(schedule, variables=tuple(values))
        return schedule


def lead_of(checked: Checked, mode: Mode) -> int:
    """The activity of the mode whose pieces are the task's."""
    split = (part for part in mode if len(rest_of(checked.problem, checked.schedule, part)) > 1)
    return next(split, mode.timed(checked.problem))


def step_back(checked: Checked, mode: Mode, piece: int = 0) -> StepBack | None:
    """The piece keeps its duration, and the task's other pieces stay. None if there is no such place."""
    problem, lead = checked.problem, lead_of(checked, mode)
    old = {part: rest_of(problem, checked.schedule, part) for part in mode}
    activity, domain, pieces = problem.activities[lead], problem.domains[lead], old[lead]
    by_size = len(pieces) > 1 or (activity.length is None and (activity.size is not None or activity.size_range))
    begin: int | None = pieces[piece][0]
    size, length = domain.count(*pieces[piece]), pieces[piece][1] - pieces[piece][0]
    for _ in range(_MOST_STEPS_BACK):
        if begin is None or (begin := domain.previous_open(begin - 1)) is None:
            return None
        end = domain.end_after(begin, size) if by_size else begin + length
        if end is None or (piece and begin < pieces[piece - 1][1]):
            return None
        moved = (*pieces[:piece], (begin, end), *pieces[piece + 1 :])
        first, last = moved[0][0], moved[-1][1]
        if all(_fits(problem, part, first, last) for part in mode):
            return StepBack(mode, old, {part: _between(old[part], first, last) for part in mode} | {lead: moved}, begin)
    return None


def _fits(problem: Problem, activity: int, begin: int, end: int) -> bool:
    domain = problem.domains[activity]
    if problem.activities[activity].contiguous and domain.count(begin, end) < end - begin:
        return False
    return begin in domain and max(begin, end - 1) in domain


def _between(pieces: tuple[Run, ...], begin: int, end: int) -> tuple[Run, ...]:
    if len(pieces) == 1:
        return ((begin, end),)
    return (begin, pieces[0][1]), *pieces[1:-1], (pieces[-1][0], end)
