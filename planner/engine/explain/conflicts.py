"""Finds a small set of rules that cannot all hold.

Rules are dropped in batches, and a batch stays dropped only if a solve proves that what is left
still has no schedule. So the set clashes at every moment, even if time runs out. In a large plan the first batch is
all but the work that has least room, so that the later trials are small.
"""

from dataclasses import dataclass, replace

from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.rules import RuleBook
from planner.engine.explain.rules.activities import ActivityDomain, EarliestStart
from planner.engine.explain.rules.network import Formula
from planner.engine.explain.rules.resources import ResourceDomain, ResourceRule, ResourceWindow
from planner.engine.explain.rules.rule import Rule, Statement
from planner.engine.explain.rules.timeline import DerivedStart, TimelineEnd, sources_of_timeline
from planner.engine.explain.rules.work import Work
from planner.engine.explain.sentences import digest, heading, statements
from planner.engine.explain.suspects import suspects
from planner.model.control import Control
from planner.model.errors import Finding
from planner.model.network.windows import held_within_horizon
from planner.model.problem import Problem

_FIRST_PATIENCE = 0.4
_PATIENCE_FOR_THE_START = 3.0


@dataclass(frozen=True)
class Conflict:
    """`minimal`: dropping any one rule was seen to end the clash. `digest` is `statements`, shortened if long."""

    heading: str
    statements: tuple[Statement, ...]
    minimal: bool
    rules: tuple[Rule, ...]
    digest: tuple[Statement, ...]

    def findings(self) -> list[Finding]:
        """One for each place, as the two sides of a window, or the members of a family, share theirs."""
        texts: dict[str, list[str]] = {}
        for statement in self.statements:
            texts.setdefault(statement.where, []).append(statement.text)
        return [Finding(where, " ".join(each[:8]) + " …" * (len(each) > 8)) for where, each in texts.items()]


def find_conflict(problem: Problem, control: Control) -> Conflict:
    """The problem must be known to have no schedule."""
    book = RuleBook(problem)
    shrinking = _Shrinking(book, control)
    minimal = shrinking.run()
    rules = shrinking.rules
    if minimal and _derived_start_matters(book, rules, control):
        rules = [DerivedStart(), *rules]
    told = tuple(statements(book, rules))
    return Conflict(
        heading(book, rules, minimal, control.ended), told, minimal, tuple(rules), tuple(digest(book, rules))
    )


def _derived_start_matters(book: RuleBook, rules: list[Rule], control: Control) -> bool:
    """Whether the clash would end if a derived timeline began sooner. Nobody typed that start, so few suspect it."""
    problem = book.problem
    if not problem.timeline_is_derived or TimelineEnd() in rules or not sources_of_timeline(problem, ends=False):
        return False
    # The timeline's start stood in for the earliest starts that it was derived from.
    implied = [
        rule
        for rule in book.rules()
        if isinstance(rule, EarliestStart | ActivityDomain | ResourceWindow | ResourceDomain)
    ]
    part = book.with_only([*rules, *implied])
    timeline = replace(part.timeline, first=part.timeline.first - book.elbow_room)
    sooner = replace(part, timeline=timeline, calendars=part.calendars.on(timeline))
    return is_feasible(sooner, control.within(_PATIENCE_FOR_THE_START)) is True


class _Shrinking:
    def __init__(self, book: RuleBook, control: Control) -> None:
        self.book, self.control = book, control
        self.rules = book.rules()
        self.needed: set[Rule] = set()
        self.patience = _FIRST_PATIENCE
        self.worth_another_round = True
        """Not after a round in which nothing was dropped and no trial ran out of time: the solver is failing."""

    def run(self) -> bool:
        is_narrowed = any(map(self._keep_only, suspects(self.book.problem, self.book.outline)))
        # A clash of dates and links alone is the quickest to prove and the easiest to read.
        self._drop([rule for rule in self.rules if isinstance(rule, TimelineEnd)])
        if not is_narrowed:
            held = held_within_horizon(self.book.problem, Control())
            self._drop([rule for rule in self.rules if isinstance(rule, Work) and rule.item not in held])
        self._drop([rule for rule in self.rules if isinstance(rule, ResourceRule | Formula)])
        while not self.control.ended and self._in_doubt() and self.worth_another_round:
            self.worth_another_round = False
            self._sweep([rule for rule in self.rules if isinstance(rule, Work)])
            self._sweep([rule for rule in self.rules if not isinstance(rule, Work)])
            self.patience *= 3
        brought = self._brought()
        self.rules = [rule for rule in self.rules if rule not in brought]
        return not self._in_doubt()

    def _brought(self) -> set[Rule]:
        """The work that other rules keep in the problem. Were it dropped now, those would seem needed for it."""
        others = [rule for rule in self.rules if not isinstance(rule, Work)]
        return set(map(Work, self.book.work_in(others)))

    def _in_doubt(self) -> set[Rule]:
        return set(self.rules) - self.needed - self._brought()

    def _sweep(self, waiting: list[Rule]) -> None:
        """A batch doubles after one that could go, and halves after one that could not."""
        size = len(waiting)
        while not self.control.ended:
            left = self._in_doubt()
            if not (waiting := [rule for rule in waiting if rule in left]):
                return
            batch = waiting[-size:]
            if self._drop(batch):
                size = 2 * len(batch)
            elif len(batch) > 1:
                size = len(batch) // 2
            else:
                waiting.pop()

    def _keep_only(self, work: set[int]) -> bool:
        return not self.control.ended and self._try(self.book.within(work)) is False

    def _drop(self, batch: list[Rule]) -> bool:
        if self.control.ended or not (dropped := set(batch) - self._brought()):
            return False
        feasible = self._try([rule for rule in self.rules if rule not in dropped])
        if feasible and len(batch) == 1:
            self.needed |= dropped
        return feasible is False

    def _try(self, rules: list[Rule]) -> bool | None:
        """Whether these rules have a schedule. If they are proven to have none, the others are gone."""
        rest = self.book.in_force(rules)
        problem = self.book.with_only(rest)
        trial = self.control.within(self.patience + len(rest) / 5000)
        feasible = is_feasible(problem, trial)
        self.worth_another_round |= feasible is False or trial.ended
        if feasible is False:
            self.rules = rest
        return feasible
