"""The rules that say when a resource is there."""

from collections.abc import Iterable, Iterator
from typing import ClassVar, Self

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.rule import Editor, Remedy, Rule, Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.model.problem import Resource


class ResourceRule(Rule, frozen=True):
    """`key` is the key of the declaration that states it, if one does."""

    key: ClassVar[str] = ""

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        raise NotImplementedError

    def sentence(self, say: Teller, resource: Resource) -> str:
        """What follows the resource's name."""
        raise NotImplementedError

    def where(self, resource: Resource) -> str:
        return f"{resource.where}/{self.key}" if self.key else resource.where

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return (cls(index) for index, resource in enumerate(survey.problem.resources) if cls.applies(resource))

    def tell(self, say: Teller) -> Statement:
        resource = say.problem.resources[self.item]
        text = f"{resource.label} {self.sentence(say, resource)}"
        return say.statement(self.where(resource), text, say.users(self.item))


class ResourceWindow(ResourceRule, frozen=True):
    key = "window"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return resource.availability.first is not None or resource.availability.last is not None

    def lift(self, draft: Draft) -> None:
        draft.open_resource(self.item, first=None, last=None)

    def sentence(self, say: Teller, resource: Resource) -> str:
        own = resource.availability
        sides = [] if own.first is None else [f"from {say.date(own.first)}"]
        sides += [] if own.last is None else [f"until {say.finish(own.last)}"]
        return f"is available only {' '.join(sides)}"


class ResourceCalendar(ResourceRule, frozen=True):
    key = "calendar"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return resource.availability.calendar is not None

    def lift(self, draft: Draft) -> None:
        draft.open_resource(self.item, calendar=None)

    def sentence(self, say: Teller, resource: Resource) -> str:
        return f"works only {say.during(resource.availability.calendar)}"


class ResourceDomain(ResourceRule, frozen=True):
    key = "domain"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return resource.availability.slots is not None

    def lift(self, draft: Draft) -> None:
        draft.open_resource(self.item, slots=None)

    def sentence(self, say: Teller, resource: Resource) -> str:
        return f"is available only {say.slots(resource.availability.slots)}"


class Downtime(ResourceRule, frozen=True):
    key = "downtime"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return bool(resource.availability.downtime)

    def lift(self, draft: Draft) -> None:
        draft.open_resource(self.item, downtime=None)

    def sentence(self, say: Teller, resource: Resource) -> str:
        return f"is down {say.slots(resource.availability.downtime)}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        resource = edit.problem.resources[self.item]
        yield edit.remedy(f"Remove the downtime of {resource.label}", resource.where, downtime=())


def unlevelled(edit: Editor, resource: Resource) -> Iterator[Remedy]:
    """The remedy of letting it be overloaded."""
    if edit.plans_work:
        text = f"Stop levelling {edit.subject(resource.where, resource.label)}, and show its overloads"
        yield edit.remedy(text, resource.where, limited=False)
