"""What the rules of a problem need to know about it, worked out once."""

from dataclasses import replace
from functools import cached_property

from planner.engine.explain.appointments import appointment_places
from planner.model import expressions as ex
from planner.model.expansion.horizon import guess_last, serial_length
from planner.model.problem import Problem
from planner.model.problem.outline import Outline
from planner.model.time.slots import Run

_MOST_ELBOW_ROOM = 10_000


class Survey:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.outline = Outline(problem)
        nodes = list(ex.walk(replace(problem, objectives=()).expressions()))
        self.in_formulas = {node.resource for node in nodes if isinstance(node, ex.Neighbour)}
        """The machines whose order a formula reads."""
        self.can_leave_out_work = not nodes
        """Formulas know activities by position, so with any formula all must stay."""

    @cached_property
    def appointments(self) -> dict[int, Run | None]:
        """The place of each appointment, or None if its domain has no room for it."""
        return appointment_places(self.problem)

    @cached_property
    def unhurried(self) -> Problem:
        """The problem on a timeline that is long enough for all its work."""
        problem, timeline = self.problem, self.problem.timeline
        if problem.reads_horizon:
            return problem
        longer = max(timeline.last + serial_length(problem), 2 * guess_last(problem) - timeline.first)
        return problem.until(min(longer, 20 * timeline.last + 1000))

    @property
    def elbow_room(self) -> int:
        """So many slots more, at either end of the timeline, would hold all the work."""
        span = self.unhurried.timeline.last - self.problem.timeline.first
        return min(_MOST_ELBOW_ROOM, 2 * serial_length(self.problem) + span)
