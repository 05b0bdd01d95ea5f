"""Changes that end a clash, each as small as it can be and each confirmed by a solve."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from planner.engine.explain.conflicts import Conflict
from planner.engine.explain.feasibility import is_feasible
from planner.engine.explain.rules import RuleBook
from planner.engine.explain.rules.activities import Deadline, EarliestStart
from planner.engine.explain.rules.network import LinkRule, MandatoryOptions, PinRule
from planner.engine.explain.rules.pools import LevelRange
from planner.engine.explain.rules.rule import Editor, Remedy, Rule
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.rules.timeline import DerivedStart, TimelineEnd
from planner.model.control import Control, Stopped
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.problem import Problem
from planner.model.project import Project

_PATIENCE = 3.0
_MOST_REMEDIES = 14
_MOST_ALIKE = 3
_FIRST = (MandatoryOptions, DerivedStart, PinRule, Deadline, LevelRange, EarliestStart, TimelineEnd, LinkRule)


@dataclass(frozen=True)
class Fix:
    """`complete`: the whole plan then has a schedule. Otherwise this clash ends, but there is another."""

    text: str
    plan: Project
    complete: bool


def find_fixes(plan: Project, problem: Problem, conflict: Conflict, control: Control) -> Iterator[Fix]:
    """The ways out of a clash, as they are confirmed."""
    edit = Editor(plan, Survey(problem))
    by_kind: dict[type[Rule], list[Remedy]] = {kind: [] for kind in _FIRST}
    for rule in sorted(conflict.rules, key=lambda rule: rule.leverage(edit), reverse=True):
        if not isinstance(rule, PinRule) and any(problem.activities[at].operation for at in rule.about(problem)):
            continue  # An operation follows from its order, and has no keys of its own to change.
        if len(alike := by_kind.setdefault(type(rule), [])) < _MOST_ALIKE:
            alike += rule.remedies(edit)
    remedies = [remedy for alike in by_kind.values() for remedy in alike]
    offered: set[str] = set()
    for remedy in remedies[:_MOST_REMEDIES]:
        try:
            fix = _least(remedy, problem, conflict, control)
        except Stopped:
            return
        if fix is not None and fix.text not in offered:
            offered.add(fix.text)
            yield fix


def _least(remedy: Remedy, problem: Problem, conflict: Conflict, control: Control) -> Fix | None:
    @lru_cache(maxsize=2)
    def expanded(steps: int) -> Problem | None:
        try:
            return expand(remedy.plan(steps), control, reach=problem.timeline.last)
        except PlanError:
            return None

    def works(steps: int, whole: bool) -> bool:
        if (changed := expanded(steps)) is None:
            return False
        if not whole:
            changed = RuleBook(changed).with_only(list(conflict.rules))
        return is_feasible(changed, control.within(_PATIENCE)) is True

    # The few rules of the clash are quick to try, and the whole plan needs at least as much as they do.
    for_clash = 1 if remedy.removes_it else _fewest_steps(lambda steps: works(steps, False), 1, remedy.most)
    if for_clash is None or expanded(for_clash) is None:
        return None
    steps = for_clash if works(for_clash, True) else None
    if steps is None and for_clash < remedy.most and works(remedy.most, True):
        steps = _fewest_steps(lambda steps: works(steps, True), for_clash + 1, remedy.most)
    control.checkpoint()
    if steps is None and not conflict.minimal and remedy.removes_it:
        return None
    return Fix(remedy.text(steps or for_clash), remedy.plan(steps or for_clash), steps is not None)


def _fewest_steps(works: Callable[[int], bool], least: int, most: int) -> int | None:
    failing, stride = least - 1, 1
    while not works(passing := min(failing + stride, most)):
        if passing == most:
            return None
        failing, stride = passing, stride * 4
    while passing - failing > 1:
        middle = (passing + failing) // 2
        failing, passing = (failing, middle) if works(middle) else (middle, passing)
    return passing
