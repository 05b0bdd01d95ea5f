"""The rules that say what is to be done, and how much of it."""

from collections.abc import Iterable, Iterator
from math import ceil
from typing import Self

from planner.engine.explain.rules.activities import ActivityRule
from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.rule import Editor, Remedy, Rule, Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import Wording, listing
from planner.model.edits.references.deleting import delete
from planner.model.expressions import Node
from planner.model.numbers import plain
from planner.model.places import locate
from planner.model.problem import Activity, Bounds, Problem
from planner.model.project import Project

_MORE_PIECES = 6
"""How many further pieces are tried. Each one makes a solve harder."""


class Work(Rule, frozen=True):
    """An activity is to be done at all. That goes without saying, unless work or progress gave its duration."""

    kind = "work"

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        count = len(survey.problem.activities) if survey.can_leave_out_work else 0
        hidden = survey.outline.modes.option_of
        return (cls(index) for index in range(count) if index not in hidden and index not in survey.appointments)

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (self.item,)

    def brings(self, problem: Problem) -> Iterable[int]:
        return (self.item,)

    def lift(self, draft: Draft) -> None:
        """The activity is left out, unless another rule brings it."""

    def is_told(self, problem: Problem) -> bool:
        activity = problem.activities[self.item]
        return bool(activity.work) or (activity.done is not None and activity.percent != 100)

    def tell(self, say: Teller) -> Statement:
        problem, activity = say.problem, say.problem.activities[self.item]
        if activity.done is None:
            text = f"{activity.label} is {say.effort(self.item)}{say.once(self.item, ', so it ')}"
            return say.statement(f"{activity.where}/work", text, [self.item])
        pins = (pin for pin in problem.pins if pin.actual and say.outline.shown_as(pin.activity) == self.item)
        text = f"{activity.label} was worked {say.runs(activity.done_pieces)}{say.once(self.item, ', and ')}"
        return say.statement(next((pin.where for pin in pins), activity.where), text, [self.item])

    def leverage(self, say: Wording) -> int:
        return say.duration(self.item)[0]

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity = edit.problem.activities[self.item]
        if activity.percent is not None or edit.declared(activity.where).for_:
            return
        if edit.plans_work and activity.pieces == 1 and activity.least_size > 1 and isinstance(activity.size, int):
            yield _more_pieces(edit, activity)
        if activity.work is None:
            yield from self._shorter(edit, activity)
        elif (work := activity.work) > 1:
            yield from self._more_hands(edit, activity)
            working = not edit.problem.domains[self.item].unbroken
            yield Remedy(
                lambda steps: f"Cut the work of {activity.label} to {edit.time(ceil(work) - steps, working)}",
                lambda steps: edit.with_keys(activity.where, work=ceil(work) - steps),
                ceil(work) - 1,
            )

    def _shorter(self, edit: Editor, activity: Activity) -> Iterator[Remedy]:
        key, slots, bounds = "size", activity.size, activity.size_range
        if slots is None and bounds is None:
            key, slots, bounds = "length", activity.length, activity.length_range
        working = key == "size" and not edit.problem.domains[self.item].unbroken
        if isinstance(slots, int) and slots > 1:
            yield Remedy(
                lambda steps: f"Shorten {activity.label} to {edit.time(slots - steps, working)}",
                lambda steps: edit.with_keys(activity.where, **{key: slots - steps}),
                slots - 1,
            )
        elif bounds is not None and isinstance(least := bounds[0], int) and least > 1:
            most = getattr(edit.declared(activity.where), key)[1]
            yield Remedy(
                lambda steps: f"Let {activity.label} take as little as {edit.time(least - steps, working)}",
                lambda steps: edit.with_keys(activity.where, **{key: (least - steps, most)}),
                least - 1,
            )

    def _more_hands(self, edit: Editor, activity: Activity) -> Iterator[Remedy]:
        """From the crew that has the most to spare."""
        pools = edit.problem.pools
        spare = [
            (int(pools[each.resource].high - each.units), each.resource, each.units)
            for each in edit.problem.assignments_of[self.item]
            if each.resource in pools and pools[each.resource].does_work and not isinstance(each.units, Node)
        ]
        most, index, units = max(spare, default=(0, 0, 0))
        if most < 1 or (declared := edit.declared(pools[index].where)).for_:
            return

        def staffed(steps: int) -> Project:
            rows = list(declared.level_change)
            if (own := (activity.reference, plain(units))) in rows:
                rows[rows.index(own)] = activity.reference, plain(units + steps)
            else:  # Rows about one activity add up.
                rows.append((activity.reference, steps))
            return edit.with_keys(pools[index].where, level_change=tuple(rows))

        yield Remedy(lambda steps: f"Put {edit.share(index, units + steps)} on {activity.label}", staffed, most)


def _more_pieces(edit: Editor, activity: Activity) -> Remedy:
    name, pieces = edit.subject(activity.where, activity.label), activity.pieces + len(activity.done_pieces)
    return Remedy(
        lambda steps: f"Let {name} be split into {pieces + steps} pieces",
        lambda steps: edit.with_keys(activity.where, pieces=pieces + steps),
        _MORE_PIECES,
    )


class FewPieces(ActivityRule, frozen=True):
    key = "pieces"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.pieces > 1 and not (isinstance(activity.size, int) and activity.size <= activity.pieces)

    def lift(self, draft: Draft) -> None:
        draft.set_activity(self.item, pieces=draft.activities[self.item].pieces + _MORE_PIECES)

    def sentence(self, say: Teller, activity: Activity) -> str:
        more = "more " * bool(activity.done)
        return f"{say.once(self.item, after=' and ')}may be done in at most {activity.pieces} {more}pieces"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        yield _more_pieces(edit, edit.problem.activities[self.item])


class LeastPiece(ActivityRule, frozen=True):
    key = "least_piece"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.pieces > 1 and activity.least_piece > 1

    def lift(self, draft: Draft) -> None:
        draft.set_activity(self.item, least_piece=1)

    def sentence(self, say: Teller, activity: Activity) -> str:
        least = say.time(activity.least_piece, not say.problem.domains[self.item].unbroken)
        return f"{say.once(self.item, after=' and ')}may be split only into pieces of at least {least}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity, working = edit.problem.activities[self.item], not edit.problem.domains[self.item].unbroken
        name, least = edit.subject(activity.where, activity.label), activity.least_piece
        yield Remedy(
            lambda steps: f"Let {name} have pieces as short as {edit.time(least - steps, working)}",
            lambda steps: edit.with_keys(activity.where, least_piece=least - steps),
            least - 1,
        )


class LongestSize(ActivityRule, frozen=True):
    """The upper end of a range. The lower end is taken as given, as a duration is."""

    key = "size"

    @classmethod
    def bounds(cls, activity: Activity) -> Bounds:
        return activity.size_range or (0, None)

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return cls.bounds(activity)[1] is not None

    def lift(self, draft: Draft) -> None:
        draft.set_activity(self.item, **{f"{self.key}_range": (self.bounds(draft.activities[self.item])[0], None)})

    def _time(self, say: Wording, slots: int) -> str:
        return say.time(slots, type(self) is LongestSize and not say.problem.domains[self.item].unbroken)

    def sentence(self, say: Teller, activity: Activity) -> str:
        most = self.bounds(activity)[1]
        more = " more" * bool(activity.done)
        return f"may take at most {self._time(say, most) + more if isinstance(most, int) else 'what its formula says'}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity = edit.problem.activities[self.item]
        declared, most = edit.declared(activity.where), self.bounds(activity)[1]
        if isinstance(most, int) and activity.done is None and not declared.for_:
            least = getattr(declared, self.key)[0]
            yield Remedy(
                lambda steps: f"Let {activity.label} take up to {self._time(edit, most + steps)}",
                lambda steps: edit.with_keys(activity.where, **{self.key: (least, most + steps)}),
                edit.survey.elbow_room,
            )


class LongestLength(LongestSize, frozen=True):
    key = "length"

    @classmethod
    def bounds(cls, activity: Activity) -> Bounds:
        return activity.length_range or (0, None)


class Appointment(Rule, frozen=True):
    """An appointment takes place, where it is fixed, and takes its slots from its resources."""

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return map(cls, survey.appointments)

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (self.item,)

    def brings(self, problem: Problem) -> Iterable[int]:
        return (self.item,)

    def lift(self, draft: Draft) -> None:
        """Where formulas keep it in the problem, it is in nobody's way."""
        if draft.appointments.pop(self.item) is None:
            draft.set_activity(self.item, optional=True)
            draft.pins = {at: pin for at, pin in draft.pins.items() if pin.activity != self.item}

    def tell(self, say: Teller) -> Statement:
        problem, activity = say.problem, say.problem.activities[self.item]
        hosts = listing(problem.resources[index].label for index in problem.resources_of[self.item])
        text = f"{activity.label} is an appointment" + f" of {hosts}" * bool(hosts)
        if activity.recurrence is not None:
            return say.statement(f"{activity.where}/repeat", f"{text} that recurs", [self.item])
        if (place := say.survey.appointments[self.item]) is not None:
            return say.statement(f"{activity.where}/interrupts", f"{text} {say.runs([place])}", [self.item])
        own = activity.availability
        bounds = [say.takes(self.item)]
        bounds += [
            f"is pinned to start {say.on(p.begin)}"
            for p in problem.pins
            if p.activity == self.item and p.begin is not None
        ]
        bounds += [] if own.first is None else [f"cannot start before {say.date(own.first)}"]
        bounds += [] if own.last is None else [f"must finish by {say.finish(own.last)}"]
        bounds += [] if own.calendar is None else [f"must be {say.during(own.calendar)}"]
        return say.statement(
            f"{activity.where}/interrupts", f"{text} that {listing(filter(None, bounds))}", [self.item]
        )

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity = edit.problem.activities[self.item]
        position = locate(activity.where)[1]
        if position is not None and activity.percent is None:
            text = f"Cancel {edit.subject(activity.where, activity.label)}"
            yield Remedy(lambda _: text, lambda _: delete(edit.plan, "activities", [position]).project, removes_it=True)
