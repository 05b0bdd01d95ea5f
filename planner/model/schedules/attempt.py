"""What is shown in place of a schedule while none has been found."""

from functools import cached_property

from planner.model.problem import Problem
from planner.model.schedules.checker import check
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule
from planner.model.time.slots import Run


class Attempt:
    """Times that break the rules which `violations` lists. It is no `Checked`, so no save or export can take it."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self.evaluation = Evaluation(problem, schedule)
        self.violations = tuple(dict.fromkeys(check(problem, schedule)))

    @cached_property
    def overloads(self) -> dict[int, list[Run]]:
        """The slots in which each overloaded resource is so, whether or not it is limited."""
        resources = range(len(self.problem.resources))
        return {index: runs for index in resources if (runs := self.evaluation.overloads(index))}
