"""What every kind of rule has, and the means with which it tells of itself and offers remedies."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from msgspec import Struct
from msgspec.structs import replace

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import Wording
from planner.model.places import locate
from planner.model.problem import Problem
from planner.model.project import Project, Slot


@dataclass(frozen=True)
class Statement:
    """`activities` are the bars that it is about, by name."""

    where: str
    text: str
    activities: tuple[str, ...] = ()


class Teller(Wording):
    """Words one clash, among the activities in `work`."""

    def __init__(self, survey: Survey, work: set[int]) -> None:
        super().__init__(survey.problem, survey.outline)
        self.survey, self.work = survey, work
        self._told: set[int] = set()

    def statement(self, where: str, text: str, about: Iterable[int] = ()) -> Statement:
        bars = dict.fromkeys(map(self.outline.shown_as, about))
        return Statement(where, f"{text}.", tuple(self.problem.activities[bar].name for bar in bars))

    def once(self, activity: int, before: str = "", after: str = "") -> str:
        """What the activity takes, between these words, unless that has been told."""
        bar = self.outline.shown_as(activity)
        if bar in self._told or not (takes := self.takes(bar)):
            return ""
        self._told.add(bar)
        return f"{before}{takes}{after}"

    def users(self, resource: int) -> list[int]:
        """The activities of the clash that hold it."""
        return [activity for activity in self.problem.resources[resource].activities if activity in self.work]


@dataclass(frozen=True)
class Remedy:
    """A change by 1 to `most` steps, of which more never helps less."""

    text: Callable[[int], str]
    plan: Callable[[int], Project]
    most: int = 1
    removes_it: bool = False
    """Whether its one step takes a rule of the clash away, so that the clash need not be tried again."""


class Editor(Wording):
    """Makes changed copies of a plan, by the places that its problem remembers."""

    def __init__(self, plan: Project, survey: Survey) -> None:
        super().__init__(survey.problem, survey.outline)
        self.plan, self.survey = plan, survey
        self.plans_work = any(a.work is not None or a.pieces != 1 or a.interrupts for a in plan.activities) or any(
            each.kind is not None or not each.limited for each in plan.resources
        )
        """Only a plan that speaks of people and their work is offered splits and overloads."""

    def declared(self, where: str) -> Any:
        section, position, _ = locate(where)
        return getattr(self.plan, section)[position]

    def with_keys(self, where: str, **keys: Any) -> Project:
        """With no keys, without the declaration."""
        section, position, _ = locate(where)
        items = list(getattr(self.plan, section))
        assert position is not None
        items[position : position + 1] = [replace(items[position], **keys)] if keys else []
        return replace(self.plan, **{section: tuple(items)})

    def remedy(self, text: str, where: str, **keys: Any) -> Remedy:
        """One step that sets these keys, or without any removes the declaration."""
        return Remedy(lambda _: text, lambda _: self.with_keys(where, **keys), removes_it=not keys)

    def shifted(self, where: str, raw: Slot, slot: int, steps: int) -> Slot:
        """A family keeps its formula, so that each member moves by as much."""
        if isinstance(raw, str) and not self.timeline.looks_like_slot(raw) and self.declared(where).for_:
            return f"({raw}) {steps:+}"
        return self.timeline.write(slot + steps)

    def subject(self, where: str, label: str) -> str:
        """Whom a change of the declaration affects."""
        declared = self.declared(where)
        return f"every {declared.text or declared.name or 'member'}" if declared.for_ else label


class Rule(Struct, frozen=True):
    """One of the planner's own rules. `item` is a position in the problem's list for that kind."""

    item: int = 0

    kind: ClassVar[str] = ""
    """"work" for the rule that an activity is to be done at all."""

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        """Each place at which the problem has such a rule."""
        raise NotImplementedError

    def lift(self, draft: Draft) -> None:
        """Takes it out of the problem."""
        raise NotImplementedError

    def tell(self, say: Teller) -> Statement:
        """Its sentence and its place."""
        raise NotImplementedError

    def is_told(self, problem: Problem) -> bool:
        """Whether it has a sentence."""
        return True

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        """Changes of the plan that ease it."""
        yield from ()

    def leverage(self, say: Wording) -> int:
        """Of many rules of a kind, those that stand for the most time are worth changing."""
        return 0

    def about(self, problem: Problem) -> tuple[int, ...]:
        """The activities without which it says nothing."""
        return ()

    def brings(self, problem: Problem) -> Iterable[int]:
        """The work that stays while it does. Leaving out what helps, such as a delivery, would make a clash."""
        return ()
