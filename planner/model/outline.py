"""How activities nest for people: spans make the outline, and an alternative's options hide behind it."""

from functools import cached_property

from planner.model.problem import Problem
from planner.model.schedule import Schedule


class Outline:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.options: dict[int, tuple[int, ...]] = {}
        """The members of each alternative."""
        self.option_of: dict[int, int] = {}
        """The alternative behind which an activity hides."""
        self.parent: dict[int, int] = {}
        """The first span that lists an activity."""
        self.summaries = {s.parent for s in problem.structures if s.kind == "span"}
        for structure in problem.structures:
            if structure.kind == "alternative":
                self.options[structure.parent] = self.options.get(structure.parent, ()) + structure.members
                for member in structure.members:
                    if member not in self.summaries and self.shown_as(structure.parent) != member:
                        self.option_of.setdefault(member, structure.parent)
        for structure in problem.structures:
            if structure.kind == "span" and structure.parent not in self.option_of:
                for member in structure.members:
                    if member not in self.option_of:
                        self.parent.setdefault(member, structure.parent)

    def shown_as(self, activity: int) -> int:
        """The activity whose row and bar stand for this one."""
        while activity in self.option_of:
            activity = self.option_of[activity]
        return activity

    def holds(self, span: int, activity: int) -> bool:
        """Whether the activity stands under the span, at any depth."""
        while activity in self.parent:
            if (activity := self.parent[activity]) == span:
                return True
        return False

    @cached_property
    def children(self) -> dict[int | None, list[int]]:
        """In the order of declaration. Those of None are at the top."""
        children: dict[int | None, list[int]] = {None: []}
        for activity in range(len(self._problem.activities)):
            if activity not in self.option_of:
                children.setdefault(self.parent.get(activity), []).append(activity)
        return children

    @cached_property
    def rows(self) -> list[tuple[int, int]]:
        """Each shown activity with its depth, from top to bottom."""
        rows: list[tuple[int, int]] = []
        waiting = [(activity, 0) for activity in reversed(self.children[None])]
        while waiting:
            activity, depth = waiting.pop()
            rows.append((activity, depth))
            waiting += [(child, depth + 1) for child in reversed(self.children.get(activity, ()))]
        return rows

    def doing(self, activity: int, schedule: Schedule) -> list[int]:
        """The activity and the options that are chosen for it."""
        found = [activity]
        for each in found:
            found += [o for o in self.options.get(each, ()) if schedule.present[o] and self.option_of.get(o) == each]
        return found

    def resources_used(self, activity: int, schedule: Schedule) -> list[int]:
        """The resources of its chosen options, and then its own."""
        listing = self._problem.resources_of
        return list(dict.fromkeys(r for each in reversed(self.doing(activity, schedule)) for r in listing[each]))
