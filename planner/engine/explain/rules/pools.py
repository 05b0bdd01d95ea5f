"""The rules of parallel resources."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import ceil, lcm
from typing import Self

from msgspec.structs import replace

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.resources import ResourceRule, unlevelled
from planner.engine.explain.rules.rule import Editor, Remedy, Teller
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import listing
from planner.model.expressions import Node
from planner.model.numbers import Number, plain
from planner.model.problem import Override, Parallel, Problem, Resource
from planner.model.project import Project, Value


def is_only_taken(pool: Parallel) -> bool:
    """Whether no activity can help another to keep the level in its range."""
    amounts = (amount for each in pool.assignments for amount in each.amounts)
    return pool.low <= pool.initial <= pool.high and all(not isinstance(x, Node) and x >= 0 for x in amounts)


class LevelRange(ResourceRule, frozen=True):
    key = "level_range"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return isinstance(resource, Parallel) and resource.limited

    def brings(self, problem: Problem) -> Iterable[int]:
        pool = problem.pools[self.item]
        return () if is_only_taken(pool) else pool.activities

    def lift(self, draft: Draft) -> None:
        draft.set_resource(self.item, limited=False)

    def sentence(self, say: Teller, resource: Resource) -> str:
        pool = say.problem.pools[self.item]
        rows = [(a.activity, x) for a in pool.assignments if a.activity in say.work for x in a.amounts if x]
        told_apart = [pool.capacities[row] for row in _short_shifts(pool)]
        others = listing(_limit(say, pool, row) for row in pool.capacities if row not in told_apart)
        high = say.amount(pool, pool.high) + f" ({others})" * bool(others)
        if pool.low <= pool.initial == 0 and pool.only_holds:
            needs = listing(f"{say.name(a)} needs {say.amount(pool, x)}{say.once(a, ' and ')}" for a, x in rows)
            return f"has {high}{'; ' * bool(needs)}{needs}"
        changes = listing(f"{say.name(a)} changes it by {say.amount(pool, amount)}" for a, amount in rows)
        limits = f"between {say.amount(pool, pool.low)} and {high}"
        return f"starts at {say.amount(pool, pool.initial)} and must stay {limits}{'; ' * bool(rows)}{changes}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        pool = edit.problem.pools[self.item]
        amounts = [x for each in pool.assignments for x in each.amounts if x and not isinstance(x, Node)]
        amounts += [units for _, units in edit.problem.changeovers_needing.get(self.item, ()) if units]
        if amounts and not edit.declared(pool.where).for_:
            yield from self._more(edit, pool, amounts)
        yield from unlevelled(edit, pool)

    def _more(self, edit: Editor, pool: Parallel, amounts: list[Number]) -> Iterator[Remedy]:
        declared = edit.declared(pool.where)
        step = Fraction(1, lcm(*(amount.denominator for amount in amounts)))
        most = max(2, int(sum(max(amount, -amount) for amount in amounts) / step))

        def raised(number: Number, steps: int) -> Value:
            return plain(number + steps * step)

        def more_capacity(steps: int) -> Project:
            shifts = zip(declared.capacity_by_calendar, pool.capacities, strict=False)
            dated = zip(declared.capacity, pool.capacities[len(declared.capacity_by_calendar) :], strict=False)
            return edit.with_keys(
                pool.where,
                level_range=(declared.level_range[0], raised(pool.high, steps)),
                capacity_by_calendar=tuple((name, raised(row.amount, steps)) for (name, _), row in shifts),
                capacity=tuple((a, b, raised(row.amount, steps)) for (a, b, _), row in dated),
            )

        def more_text(steps: int) -> str:
            if declared.capacity or declared.capacity_by_calendar:
                return f"Raise {pool.label} by {edit.amount(pool, steps * step)} throughout"
            return f"Raise {pool.label} to {edit.amount(pool, pool.high + steps * step)}"

        yield Remedy(more_text, more_capacity, most)
        if min(amounts) < 0 and (room := int((pool.high - pool.initial) / step)) > 1:
            yield Remedy(
                lambda steps: f"Start {pool.label} with {edit.amount(pool, pool.initial + steps * step)}",
                lambda steps: edit.with_keys(pool.where, initial_level=raised(pool.initial, steps)),
                min(most, room),
            )


def _limit(say: Teller, pool: Parallel, row: Override) -> str:
    if row.calendar is not None:
        return f"{say.amount(pool, row.amount)} {say.during(row.calendar)}"
    return f"{say.amount(pool, row.amount)} {say.slots(say.timeline.slots.clip(row.first, row.last))}"


def _short_shifts(pool: Parallel) -> dict[int, Number]:
    """The rows by calendar that lower the limit, each with the most that there could be without it."""
    found, most = {}, pool.high
    for position, row in enumerate(pool.capacities):
        if row.calendar is not None and row.amount < most:
            found[position] = most
        most = max(most, row.amount)
    return found


class ShortShift(ResourceRule, frozen=True, kw_only=True):
    """A shift that has fewer than usual. One that has more is no rule, and is told with the range."""

    row: int

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return (cls(at, row=row) for at, pool in survey.problem.pools.items() for row in _short_shifts(pool))

    def lift(self, draft: Draft) -> None:
        rows = list(draft.pool(self.item).capacities)
        rows[self.row] = replace(rows[self.row], amount=_short_shifts(draft.survey.problem.pools[self.item])[self.row])
        draft.set_resource(self.item, capacities=tuple(rows))

    def where(self, resource: Resource) -> str:
        return f"{resource.where}/capacity_by_calendar/{self.row}"

    def sentence(self, say: Teller, resource: Resource) -> str:
        pool = say.problem.pools[self.item]
        return f"has only {_limit(say, pool, pool.capacities[self.row])}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        pool = edit.problem.pools[self.item]
        declared, shift = edit.declared(pool.where), pool.capacities[self.row]

        def staffed(steps: int) -> Project:
            rows = list(declared.capacity_by_calendar)
            rows[self.row] = rows[self.row][0], plain(shift.amount + steps)
            return edit.with_keys(pool.where, capacity_by_calendar=tuple(rows))

        if not declared.for_:
            yield Remedy(
                lambda steps: (
                    f"Raise {pool.label} to {edit.amount(pool, shift.amount + steps)} {edit.during(shift.calendar)}"
                ),
                staffed,
                ceil(_short_shifts(pool)[self.row] - shift.amount),
            )


class Sharing(ResourceRule, frozen=True):
    key = "sharing"

    @classmethod
    def applies(cls, resource: Resource) -> bool:
        return isinstance(resource, Parallel) and resource.sharing is not None

    def lift(self, draft: Draft) -> None:
        draft.set_resource(self.item, sharing=None, transitions={})

    def sentence(self, say: Teller, resource: Resource) -> str:
        inside = listing(
            say.name(a) + f" ({', '.join(facts)})" * bool(facts)
            for a in say.users(self.item)
            for facts in [list(filter(None, [say.group(resource, a), say.once(a)]))]
        )
        if say.problem.pools[self.item].sharing == "group":
            return f"holds one group at a time, and is needed for {inside}"
        batch = "one batch at a time, of one group," if resource.groups else "one batch at a time,"
        return f"takes {batch} all starting and finishing together, and is needed for {inside}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        room = edit.problem.pools[self.item]
        name = edit.subject(room.where, room.label)
        if room.sharing == "batch":
            yield edit.remedy(f"Let work join and leave {name} while it runs", room.where, sharing="group")
        if room.groups:
            lifted = {"sharing": None, "group_set": None, "group_definition": (), "group_transition": ()}
            yield edit.remedy(f"Let different groups share {name}", room.where, **lifted)
