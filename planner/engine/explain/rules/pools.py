"""The rules of parallel resources."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import lcm

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.resources import ResourceRule
from planner.engine.explain.rules.rule import Editor, Remedy, Teller
from planner.engine.explain.wording import listing
from planner.model.expressions import Node
from planner.model.numbers import Number, plain
from planner.model.problem import Parallel, Problem, Resource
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
        if self.item not in draft.survey.in_formulas:
            draft.set_resource(self.item, limited=False)

    def sentence(self, say: Teller, resource: Resource) -> str:
        pool = say.problem.pools[self.item]
        rows = [(a.activity, x) for a in pool.assignments if a.activity in say.work for x in a.amounts if x]
        others = listing(
            f"{say.amount(pool, row.amount)} {say.slots(say.timeline.slots.clip(row.first, row.last))}"
            for row in pool.capacities
        )
        high = say.amount(pool, pool.high) + f" ({others})" * bool(others)
        if pool.low <= pool.initial == 0 and pool.only_holds:
            needs = listing(f"{say.name(a)} needs {say.amount(pool, x)}{say.once(a, ' and ')}" for a, x in rows)
            return f"has {high}; {needs}"
        changes = listing(f"{say.name(a)} changes it by {say.amount(pool, amount)}" for a, amount in rows)
        limits = f"between {say.amount(pool, pool.low)} and {high}"
        return f"starts at {say.amount(pool, pool.initial)} and must stay {limits}{'; ' * bool(rows)}{changes}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        pool = edit.problem.pools[self.item]
        amounts = [x for each in pool.assignments for x in each.amounts if x and not isinstance(x, Node)]
        declared = edit.declared(pool.where)
        if declared.for_ or not amounts:
            return
        step = Fraction(1, lcm(*(amount.denominator for amount in amounts)))
        most = max(2, int(sum(max(amount, -amount) for amount in amounts) / step))

        def raised(number: Number, steps: int) -> Value:
            return plain(number + steps * step)

        def more_capacity(steps: int) -> Project:
            dated = zip(declared.capacity, pool.capacities, strict=False)
            return edit.with_keys(
                pool.where,
                level_range=(declared.level_range[0], raised(pool.high, steps)),
                capacity=tuple((a, b, raised(row.amount, steps)) for (a, b, _), row in dated),
            )

        def more_text(steps: int) -> str:
            if declared.capacity:
                return f"Raise {pool.label} by {edit.amount(pool, steps * step)} throughout"
            return f"Raise {pool.label} to {edit.amount(pool, pool.high + steps * step)}"

        yield Remedy(more_text, more_capacity, most)
        if min(amounts) < 0 and (room := int((pool.high - pool.initial) / step)) > 1:
            yield Remedy(
                lambda steps: f"Start {pool.label} with {edit.amount(pool, pool.initial + steps * step)}",
                lambda steps: edit.with_keys(pool.where, initial_level=raised(pool.initial, steps)),
                min(most, room),
            )
