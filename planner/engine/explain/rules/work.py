"""The rules that say what is to be done, and how much of it."""

from collections.abc import Iterable, Iterator
from typing import Self

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.rule import Editor, Remedy, Rule
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import Wording
from planner.model.problem import Problem


class Work(Rule, frozen=True):
    """An activity is to be done at all. That goes without saying, so it has no sentence."""

    kind = "work"

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        count = len(survey.problem.activities) if survey.can_leave_out_work else 0
        return (cls(index) for index in range(count) if index not in survey.outline.modes.option_of)

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (self.item,)

    def brings(self, problem: Problem) -> Iterable[int]:
        return (self.item,)

    def lift(self, draft: Draft) -> None:
        """The activity is left out, unless another rule brings it."""

    def leverage(self, say: Wording) -> int:
        return say.duration(self.item)[0]

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity = edit.problem.activities[self.item]
        key, slots = ("length", activity.length) if activity.size is None else ("size", activity.size)
        if isinstance(slots, int) and slots > 1 and activity.percent is None and not edit.declared(activity.where).for_:
            working = key == "size" and not edit.problem.domains[self.item].unbroken
            yield Remedy(
                lambda steps: f"Shorten {activity.label} to {edit.time(slots - steps, working)}",
                lambda steps: edit.with_keys(activity.where, **{key: slots - steps}),
                slots - 1,
            )
