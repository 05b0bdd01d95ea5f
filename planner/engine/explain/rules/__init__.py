"""A problem as a list of the user's own rules, any subset of which is a problem again.

Each kind of rule is a class that says where it occurs, how it is lifted, its sentence and its remedies.
"""

from functools import cached_property
from operator import attrgetter

from planner.engine.explain.rules.activities import ActivityCalendar, ActivityDomain, Deadline, EarliestStart, NoPause
from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.machines import (
    Forbidden,
    OneAtATime,
    OrderRule,
    Setter,
    TransitionCalendar,
    Transitions,
)
from planner.engine.explain.rules.network import Formula, LinkRule, MandatoryOptions, PinRule, StructureRule
from planner.engine.explain.rules.pools import LevelRange, Sharing, ShortShift
from planner.engine.explain.rules.resources import Downtime, ResourceCalendar, ResourceDomain, ResourceWindow
from planner.engine.explain.rules.rule import Rule
from planner.engine.explain.rules.side_effects import undo_side_effects
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.rules.timeline import StatusDate, TimelineEnd
from planner.engine.explain.rules.work import Appointment, FewPieces, LeastPiece, LongestLength, LongestSize, Work
from planner.model.problem import Problem

KINDS: tuple[tuple[type[Rule], ...], ...] = (
    (TimelineEnd, StatusDate),
    (Work, Appointment, EarliestStart, Deadline, ActivityCalendar, ActivityDomain, NoPause),
    (FewPieces, LeastPiece, LongestSize, LongestLength),
    (PinRule,),
    (LinkRule,),
    (StructureRule,),
    (MandatoryOptions,),
    (Formula,),
    (ResourceWindow, ResourceCalendar, ResourceDomain, Downtime, OneAtATime, LevelRange, Transitions, OrderRule),
    (ShortShift, Sharing, TransitionCalendar, Setter, Forbidden),
)
"""Within a row, the rules of one activity or resource are listed together."""


class RuleBook(Survey):
    @cached_property
    def _about(self) -> dict[Rule, tuple[int, ...]]:
        rows = (sorted((r for kind in row for r in kind.found_in(self)), key=attrgetter("item")) for row in KINDS)
        return {rule: rule.about(self.problem) for row in rows for rule in row}

    def rules(self) -> list[Rule]:
        """All that the problem has."""
        return list(self._about)

    def work_in(self, rules: list[Rule]) -> set[int]:
        """The activities that these rules keep in the problem."""
        if not self.can_leave_out_work:
            return set(range(len(self.problem.activities)))
        bars = {self.outline.shown_as(a) for rule in rules if rule in self._about for a in rule.brings(self.problem)}
        return {activity for bar in bars for activity in self.outline.modes.with_options(bar)}

    def within(self, work: set[int]) -> list[Rule]:
        """The rules that speak of these activities alone, and keep no others in the problem."""
        about = self._about.items()
        return [rule for rule, its in about if work.issuperset(its) and work.issuperset(rule.brings(self.problem))]

    def in_force(self, rules: list[Rule]) -> list[Rule]:
        """Without those that the problem does not have, or that speak of work that is left out."""
        cancelled = self.appointments.keys() - {rule.item for rule in rules if isinstance(rule, Appointment)}
        work, about = self.work_in(rules) - cancelled, self._about
        return [rule for rule in rules if rule in about and work.issuperset(about[rule])]

    def with_only(self, rules: list[Rule]) -> Problem:
        """The problem with all other rules lifted. It has a schedule if the whole problem has one."""
        kept, work, draft = set(self.in_force(rules)), self.work_in(rules), Draft(self)
        for rule in self._about:
            if rule not in kept:
                rule.lift(draft)
        draft.settle_appointments()
        undo_side_effects(draft, work)
        return draft.finished(work)
