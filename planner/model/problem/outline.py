"""How activities nest for people: spans make the outline, and an alternative's options hide behind it."""

from functools import cached_property

from planner.model.problem import Problem
from planner.model.problem.modes import Modes


class Outline:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.modes = Modes(problem)
        self.shown_as = self.modes.task_of
        """The activity whose row and bar stand for this one."""
        self.parent: dict[int, int] = {}
        """The first span that lists an activity."""
        self.summaries = {s.parent for s in problem.structures if s.kind == "span"}
        hidden = self.modes.option_of
        for structure in problem.structures:
            if structure.kind == "span" and structure.parent not in hidden:
                for member in structure.members:
                    if member not in hidden:
                        self.parent.setdefault(member, structure.parent)

    def holds(self, span: int, activity: int) -> bool:
        """Whether the activity stands under the span, at any depth."""
        return span in self.summaries_over(activity)

    @cached_property
    def children(self) -> dict[int | None, list[int]]:
        """In the order of declaration. Those of None are at the top."""
        children: dict[int | None, list[int]] = {None: []}
        for activity in range(len(self._problem.activities)):
            if activity not in self.modes.option_of:
                children.setdefault(self.parent.get(activity), []).append(activity)
        return children

    @cached_property
    def rows(self) -> list[tuple[int, int]]:
        """Each shown activity with its depth, from top to bottom."""
        rows: list[tuple[int, int]] = []
        children = self.children
        waiting = [(activity, 0) for activity in reversed(self.children[None])]
        while waiting:
            activity, depth = waiting.pop()
            rows.append((activity, depth))
            if activity in children:
                waiting += [(child, depth + 1) for child in reversed(children[activity])]
        return rows

    def summaries_over(self, activity: int) -> list[int]:
        """From the nearest outwards."""
        found = []
        while activity in self.parent:
            found.append(activity := self.parent[activity])
        return found
