"""Groups activities that begin and end together into nodes, and lists the ways in which each can be done."""

from dataclasses import dataclass, field
from itertools import combinations, product
from math import comb, prod

from planner.model.expressions import Node
from planner.model.problem import Problem, Structure

Mode = tuple[int, ...]
"""The activities that are present. None at all is the mode of being absent."""

_MOST_MODES = 2000
_DEEPEST = 20


class Unsupported(Exception):
    """The list scheduler cannot place this plan at all."""


@dataclass
class Grouping:
    """`modes` has those of each top activity. `exact` says that no way of doing the plan is left out."""

    modes: dict[int, list[Mode]] = field(default_factory=dict)
    spans: dict[int, tuple[int, ...]] = field(default_factory=dict)
    exact: bool = True


def group(problem: Problem) -> Grouping:
    _require_known_amounts(problem)
    grouping, sure = Grouping(), problem.surely_present
    below: dict[int, list[Structure]] = {}
    tied: set[int] = set()
    for structure in problem.structures:
        if structure.kind == "span":
            if structure.parent in grouping.spans:
                raise Unsupported
            grouping.spans[structure.parent] = structure.members
        else:
            if not tied.isdisjoint(structure.members) or (
                structure.kind == "synchronize" and not sure[structure.parent]
            ):
                raise Unsupported
            below.setdefault(structure.parent, []).append(structure)
            tied.update(structure.members)
    if any(span in tied or span in below for span in grouping.spans):
        raise Unsupported
    reached: set[int] = set()

    def ways(activity: int, depth: int) -> list[Mode]:
        reached.add(activity)
        if activity not in below:
            return [(activity,)]
        if depth > _DEEPEST:
            raise Unsupported
        parts: list[list[Mode]] = [[(activity,)]]
        for structure in below[activity]:
            inner = {member: ways(member, depth + 1) for member in structure.members}
            needed = [member for member in structure.members if sure[member]]
            free = [member for member in structure.members if not sure[member]]
            more = int(structure.count) - len(needed) if structure.kind == "alternative" else 0  # type: ignore[arg-type]
            grouping.exact &= structure.kind == "alternative" or not free
            if more < 0 or comb(len(free), more) > _MOST_MODES:
                raise Unsupported
            parts.append(
                [
                    mode
                    for picked in combinations(free, more)
                    for mode in _joined([inner[m] for m in (*needed, *picked)])
                ]
            )
        return _joined(parts)

    for activity in range(len(problem.activities)):
        if activity not in tied:
            grouping.modes[activity] = ways(activity, 0) + ([] if sure[activity] else [()])
            if not grouping.modes[activity]:
                raise Unsupported
    if len(reached) < len(problem.activities):
        raise Unsupported
    return grouping


def _joined(parts: list[list[Mode]]) -> list[Mode]:
    if len(parts) == 1:
        return parts[0]
    if prod(map(len, parts)) > _MOST_MODES:
        raise Unsupported
    return [sum(picked, ()) for picked in product(*parts)]


def _require_known_amounts(problem: Problem) -> None:
    decided = (
        any(isinstance(a.size, Node) or isinstance(a.length, Node) for a in problem.activities)
        or any(isinstance(link.delay, Node) for link in problem.links)
        or any(isinstance(structure.count, Node) for structure in problem.structures)
        or any(assignment.is_decided for pool in problem.pools.values() for assignment in pool.assignments)
    )
    if decided or not problem.activities:
        raise Unsupported
