"""Finds a small set of rules that cannot all hold.

Rules are dropped in batches, and a batch stays dropped only if a solve proves that what is left
still has no schedule. So the set clashes at every moment, even if time runs out.
"""

from dataclasses import dataclass

from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.rules import ON_RESOURCES, Rule, RuleBook
from planner.engine.explain.sentences import Statement, digest, heading, statements
from planner.engine.windows import held_within_horizon
from planner.model.control import Control
from planner.model.errors import Finding
from planner.model.problem import Problem

_FIRST_PATIENCE = 0.4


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
    told = tuple(statements(book, rules))
    return Conflict(heading(book, rules, minimal), told, minimal, tuple(rules), tuple(digest(book, rules)))


class _Shrinking:
    def __init__(self, book: RuleBook, control: Control) -> None:
        self.book, self.control = book, control
        self.rules = list(book.rules())
        self.needed: set[Rule] = set()
        self.patience = _FIRST_PATIENCE

    def run(self) -> bool:
        # A clash of dates and links alone is the quickest to prove and the easiest to read.
        self._drop([rule for rule in self.rules if rule.kind == "timeline"])
        held = held_within_horizon(self.book.problem, Control())
        self._drop([rule for rule in self.rules if rule.kind == "work" and rule.item not in held])
        self._drop([rule for rule in self.rules if rule.kind in (*ON_RESOURCES, "constraint")])
        while not self.control.ended and not self.needed.issuperset(self.rules):
            self._sweep([rule for rule in self.rules if rule.kind == "work"])
            self._sweep([rule for rule in self.rules if rule.kind != "work"])
            self.patience *= 3
        return self.needed.issuperset(self.rules)

    def _sweep(self, waiting: list[Rule]) -> None:
        """A batch doubles after one that could go, and halves after one that could not."""
        size = len(waiting)
        while not self.control.ended:
            left = set(self.rules) - self.needed
            if not (waiting := [rule for rule in waiting if rule in left]):
                return
            batch = waiting[-size:]
            if self._drop(batch):
                size = 2 * len(batch)
            elif len(batch) > 1:
                size = len(batch) // 2
            else:
                waiting.pop()

    def _drop(self, batch: list[Rule]) -> bool:
        if self.control.ended or not batch:
            return False
        dropped = set(batch)
        rest = self.book.in_force([rule for rule in self.rules if rule not in dropped])
        feasible = is_feasible(self.book.with_only(rest), self.control.within(self.patience + len(rest) / 5000))
        if feasible is False:
            self.rules = rest
        elif feasible and len(batch) == 1:
            self.needed |= dropped
        return feasible is False
