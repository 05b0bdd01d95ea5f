"""The ways in which a task can be done. The file states them as optional activities under an alternative."""

from collections.abc import Sequence
from itertools import combinations, product
from math import comb, prod

from planner.model.problem import Problem, Structure

_MOST_MODES = 2000
_DEEPEST = 20


class Mode(tuple[int, ...]):
    """The activities that are present, and begin and end together, when a task is done in one way. Its own is first."""

    __slots__ = ()

    def timed(self, problem: Problem) -> int:
        """The activity that gives the mode its duration."""
        return next((each for each in reversed(self) if problem.activities[each].has_duration), self[0])

    def resources(self, problem: Problem) -> list[int]:
        """Those of its options, and then the task's own."""
        return list(dict.fromkeys(resource for each in reversed(self) for resource in problem.resources_of[each]))


ABSENT = Mode()


class Entangled(Exception):
    """The tasks have no lists of modes of their own: they share options, or there are too many combinations."""


class Modes:
    """Which activities are tasks, and which only stand for a way of doing one."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.options: dict[int, tuple[int, ...]] = {}
        """The members of each alternative."""
        self.option_of: dict[int, int] = {}
        """The alternative behind which an activity hides."""
        self._ties: dict[int, list[Structure]] = {}
        summaries = {each.parent for each in problem.structures if each.kind == "span"}
        for structure in problem.structures:
            if structure.kind != "span":
                self._ties.setdefault(structure.parent, []).append(structure)
            if structure.kind == "alternative":
                self.options[structure.parent] = self.options.get(structure.parent, ()) + structure.members
                for member in structure.members:
                    if member not in summaries and self.task_of(structure.parent) != member:
                        self.option_of.setdefault(member, structure.parent)

    def task_of(self, activity: int) -> int:
        """The activity itself, or the one that it is a way of doing."""
        while activity in self.option_of:
            activity = self.option_of[activity]
        return activity

    def with_options(self, task: int) -> list[int]:
        """The task and all that hides behind it."""
        found = [task]
        for each in found:
            found += [option for option in self.options.get(each, ()) if self.option_of.get(option) == each]
        return found

    def chosen(self, task: int, present: Sequence[bool]) -> Mode:
        """The mode that the task has when these activities are present. That of an absent task is the task alone."""
        return Mode(each for each in self.with_options(task) if each == task or present[each])

    def by_task(self) -> dict[int, list[Mode]]:
        """Every mode of every task, for a search to choose from. Raises Entangled.

        What is synchronized with a task is part of its modes, if it is mandatory, and no task of its own.
        """
        problem, present = self._problem, self._problem.surely_present
        tied: set[int] = set()
        for structure in (each for ties in self._ties.values() for each in ties):
            if not tied.isdisjoint(structure.members) or not isinstance(structure.count, int):
                raise Entangled
            if structure.kind == "synchronize" and not present[structure.parent]:
                raise Entangled
            tied.update(structure.members)
        reached: set[int] = set()
        modes = {
            task: self._modes_of(task, reached) + [ABSENT] * (not present[task])
            for task in range(len(problem.activities))
            if task not in tied
        }
        if len(reached) < len(problem.activities) or not all(modes.values()):
            raise Entangled
        return modes

    def _modes_of(self, activity: int, reached: set[int], depth: int = 0) -> list[Mode]:
        reached.add(activity)
        if activity not in self._ties:
            return [Mode((activity,))]
        if depth > _DEEPEST:
            raise Entangled
        present = self._problem.surely_present
        factors = [[Mode((activity,))]]
        for structure in self._ties[activity]:
            inner = {member: self._modes_of(member, reached, depth + 1) for member in structure.members}
            needed = [member for member in structure.members if present[member]]
            free = [member for member in structure.members if not present[member]]
            assert isinstance(structure.count, int)
            more = structure.count - len(needed) if structure.kind == "alternative" else 0
            if more < 0 or comb(len(free), more) > _MOST_MODES:
                raise Entangled
            picks = ([inner[member] for member in (*needed, *picked)] for picked in combinations(free, more))
            factors.append([mode for pick in picks for mode in _combined(pick)])
        return _combined(factors)


def _combined(factors: list[list[Mode]]) -> list[Mode]:
    if len(factors) == 1:
        return factors[0]
    if prod(map(len, factors)) > _MOST_MODES:
        raise Entangled
    return [Mode(sum(picked, ())) for picked in product(*factors)]
