"""Bounds on the objectives that take no search: the critical path, and the load on each resource."""

import math
from fractions import Fraction
from functools import cached_property
from typing import cast

from planner.model import expressions as ex
from planner.model.network.paths import tails
from planner.model.network.windows import Windows
from planner.model.numbers import Number
from planner.model.problem import Problem


def quick_floors(problem: Problem, windows: Windows) -> list[Number | None]:
    """The least cost of each objective, where it is evident. These hold whatever the horizon."""
    floors = _Floors(problem, windows)
    return [floors.least(ex.multiply(-1 if each.maximize else 1, each.expression)) for each in problem.objectives]


class _Floors:
    def __init__(self, problem: Problem, windows: Windows) -> None:
        self.problem, self.windows = problem, windows
        self.present = problem.surely_present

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
            case ex.Total("earliness") if all(activity.weight >= 0 for activity in self.problem.activities):
                return 0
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
        ends += self._after_shared_work()
        for machine in problem.machines.values():
            ends += self._after_all_work({a: 1 for a in machine.ordered if self.present[a]})
        for pool in problem.pools.values():
            room = max([pool.high, *(row.amount for row in pool.capacities)]) - pool.initial
            if pool.only_holds and pool.checked_from is None and room > 0:
                held = (each for each in pool.assignments if each.units and self.present[each.activity])
                ends += self._after_all_work(
                    {each.activity: cast(Number, each.units) / Fraction(room) for each in held}
                )
        return max(ends, default=problem.timeline.first)

    @cached_property
    def _choices(self) -> dict[int, tuple[int, ...]]:
        """The options of each activity that is done in exactly one way."""
        return {
            each.parent: each.members
            for each in self.problem.structures
            if each.kind == "alternative" and each.count == 1 and each.members and self.present[each.parent]
        }

    @cached_property
    def _takes(self) -> list[int]:
        """The least time for which each activity holds its resources."""
        activities = self.problem.activities
        own = [activity.least_size if activity.pieces > 1 else activity.least_length for activity in activities]
        for parent, options in self._choices.items():
            if any(activities[option].pieces > 1 for option in options):
                own[parent] = 0  # It lasts through the gaps of its option, which holds nothing then.
        return [
            max(takes, min(own[option] for option in self._choices[index])) if index in self._choices else takes
            for index, takes in enumerate(own)
        ]

    @cached_property
    def _tails(self) -> list[int]:
        return tails(self.problem, self._takes)

    def _after_shared_work(self) -> list[int]:
        """The same for machines that can take over each other's work, if they share it out evenly."""
        problem, seen = self.problem, set[int]()
        pools: list[tuple[set[int], list[int]]] = []
        for parent, options in self._choices.items():
            held = [[r for r in problem.resources_of[o] if self._is_machine_for(r, o)] for o in options]
            if all(held) and seen.isdisjoint(options):
                seen.update(options)
                machines, work = {each[0] for each in held}, [parent]
                for pool in [pool for pool in pools if not machines.isdisjoint(pool[0])]:
                    pools.remove(pool)
                    pool[1].extend(work)
                    machines, work = machines | pool[0], pool[1]
                pools.append((machines, work))
        for machines, work in pools:
            listed = {a for index in machines for a in problem.machines[index].ordered if self.present[a]}
            work += listed - seen - self._choices.keys()
        return [
            min(self.windows.earliest[2 * activity] for activity in work)
            + math.ceil(Fraction(sum(self._takes[activity] for activity in work), len(machines)))
            + min(self._tails[activity] for activity in work)
            for machines, work in pools
        ]

    def _is_machine_for(self, index: int, activity: int) -> bool:
        machine = self.problem.machines.get(index)
        takes_a_place = not self.problem.activities[activity].interrupts
        return machine is not None and machine.limited and takes_a_place and activity not in machine.excused

    def _after_all_work(self, shares: dict[int, Number]) -> list[int]:
        """When a resource is done at the earliest, if it works without a break from its first chance."""
        if not shares:
            return []
        problem = self.problem
        start = min(self.windows.earliest[2 * activity] for activity in shares)
        held = sum(share * self._takes[activity] for activity, share in shares.items())
        ends = [start + math.ceil(held) + min(self._tails[activity] for activity in shares)]
        if len({problem.domains[activity].pattern for activity in shares}) == 1:
            worked = math.ceil(sum(share * problem.activities[a].least_size for a, share in shares.items()))
            pattern = problem.domains[next(iter(shares))].pattern
            wanted = min(pattern.count_before(start) + worked, pattern.before[-1])
            ends += [pattern.nth(wanted - 1) + 1] if worked and wanted else []
        return ends
