"""Bounds on the objectives that take no search: the critical path, and the load on each resource."""

import math
from fractions import Fraction

from planner.engine.windows import Windows, surely_present
from planner.model import expressions as ex
from planner.model.numbers import Number
from planner.model.problem import Parallel, Problem, Sequential


def quick_floors(problem: Problem, windows: Windows) -> list[Number | None]:
    """The least cost of each objective, where it is evident. These hold whatever the horizon."""
    floors = _Floors(problem, windows)
    return [floors.least(ex.multiply(-1 if each.maximize else 1, each.expression)) for each in problem.objectives]


class _Floors:
    def __init__(self, problem: Problem, windows: Windows) -> None:
        self.problem, self.windows = problem, windows
        self.present = surely_present(problem)

    def least(self, expression: ex.Expression) -> Number | None:
        match expression:
            case ex.Linear(terms, constant):
                parts = [self.least(term) if weight > 0 else self.most(term) for weight, term in terms]
                known = [weight * part for (weight, _), part in zip(terms, parts, strict=True) if part is not None]
                return constant + sum(known) if len(known) == len(terms) else None
            case ex.Extreme("max", operands):
                return max((part for part in map(self.least, operands) if part is not None), default=None)
            case ex.Suffix(activity, "present"):
                return int(self.present[activity])
            case ex.Suffix(activity, "begin" | "end" as part) if self.present[activity]:
                return self.windows.earliest[2 * activity + (part == "end")]
            case ex.Total("makespan"):
                return self._finish() - self.problem.timeline.first
            case ex.Total("tardiness"):
                return self._tardiness()
            case ex.Total("transition_time") | ex.Truth():
                return 0
            case ex.Node():
                return None
        return expression

    def most(self, node: ex.Node) -> Number | None:
        return 1 if ex.is_condition(node) else None

    def _tardiness(self) -> Number | None:
        total: Number = 0
        for index, activity in enumerate(self.problem.activities):
            if activity.due is not None and activity.weight < 0:
                return None
            if activity.due is not None and self.present[index]:
                total += activity.weight * max(0, self.windows.earliest[2 * index + 1] - 1 - activity.due)
        return total

    def _finish(self) -> int:
        problem, earliest = self.problem, self.windows.earliest
        ends = [earliest[2 * index + 1] for index, present in enumerate(self.present) if present]
        for resource in problem.resources:
            shares: dict[int, Number] = {}
            if isinstance(resource, Sequential):
                shares = dict.fromkeys(resource.activities, 1)
            elif (room := _steady_room(resource)) > 0:
                for change in resource.changes:
                    assert not isinstance(change.amount, ex.Node)
                    shares[change.activity] = shares.get(change.activity, 0) + Fraction(change.amount) / room
            ends += self._after_all_work({a: share for a, share in shares.items() if self.present[a]})
        return max(ends, default=problem.timeline.first)

    def _after_all_work(self, shares: dict[int, Number]) -> list[int]:
        """When a resource is done at the earliest, if it works without a break from its first chance."""
        if not shares:
            return []
        problem = self.problem
        start = min(self.windows.earliest[2 * activity] for activity in shares)
        sizes = [(share, problem.activities[a].size, problem.activities[a].length) for a, share in shares.items()]
        held = sum(share * max(_known(size), _known(length)) for share, size, length in sizes)
        ends = [start + math.ceil(held)]
        if len({problem.domains[activity].pattern for activity in shares}) == 1:
            worked = math.ceil(sum(share * _known(size) for share, size, _ in sizes))
            pattern = problem.domains[next(iter(shares))].pattern
            wanted = min(pattern.count_before(start) + worked, pattern.before[-1])
            ends += [pattern.nth(wanted - 1) + 1] if worked and wanted else []
        return ends


def _known(slots: ex.Expression | None) -> int:
    return slots if isinstance(slots, int) else 0


def _steady_room(resource: Parallel) -> Number:
    """The most that pulses can ever add up to, if pulses of known size are all that it has."""
    pulses = all(
        c.kind == "level_change" and not isinstance(c.amount, ex.Node) and c.amount > 0 for c in resource.changes
    )
    if not pulses or resource.checked_from is not None:
        return 0
    return max([resource.high, *(row.high for row in resource.capacities)]) - resource.initial
