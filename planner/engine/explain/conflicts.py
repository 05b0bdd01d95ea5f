"""Finds a small set of rules that cannot all hold.

Rules are dropped in ever smaller batches, and a batch stays dropped only if a solve proves that what is left
still has no schedule. So the set clashes at every moment, even if time runs out.
"""

from collections.abc import Callable
from dataclasses import dataclass

from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.rules import ON_RESOURCES, Rule, RuleBook
from planner.engine.explain.sentences import Statement, heading, statements
from planner.model.control import Control
from planner.model.errors import Finding
from planner.model.problem import Problem

_FIRST_PATIENCE = 0.4


@dataclass(frozen=True)
class Conflict:
    """`minimal`: dropping any one rule was seen to end the clash. `work` has the activities that take part."""

    heading: str
    statements: tuple[Statement, ...]
    minimal: bool
    rules: tuple[Rule, ...]
    work: tuple[int, ...]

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
    work = sorted(activity for activity in book.work_in(rules) if activity not in book.outline.option_of)
    return Conflict(heading(book, rules, minimal), tuple(statements(book, rules)), minimal, tuple(rules), tuple(work))


class _Shrinking:
    def __init__(self, book: RuleBook, control: Control) -> None:
        self.book, self.control = book, control
        self.rules = list(book.rules())
        self.patience = _FIRST_PATIENCE
        self.undecided = False

    def run(self) -> bool:
        # A clash of dates and links alone is the quickest to prove and the easiest to read.
        for kinds in (("timeline",), (*ON_RESOURCES, "constraint")):
            self._drop([rule for rule in self.rules if rule.kind in kinds])
        while not self.control.ended:
            before, self.undecided = len(self.rules), False
            self._sweep(lambda rule: rule.kind == "work")
            self._sweep(lambda rule: rule.kind != "work")
            if len(self.rules) == before and not self.undecided:
                return True
            self.patience *= 3 if self.undecided else 1
        return False

    def _sweep(self, wanted: Callable[[Rule], bool]) -> None:
        batches = [[rule for rule in self.rules if wanted(rule)]]
        while batches:
            left = set(self.rules)
            batch = [rule for rule in batches.pop() if rule in left]
            if batch and not self._drop(batch) and len(batch) > 1:
                batches += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]

    def _drop(self, batch: list[Rule]) -> bool:
        if self.control.ended:
            self.undecided = True
            return True
        dropped = set(batch)
        rest = self.book.in_force([rule for rule in self.rules if rule not in dropped])
        if len(rest) == len(self.rules):
            return True
        patience = self.patience + len(rest) / 5000
        feasible = is_feasible(self.book.with_only(rest), self.control.within(patience))
        self.undecided |= feasible is None and len(batch) == 1
        if feasible is False:
            self.rules = rest
        return feasible is False
