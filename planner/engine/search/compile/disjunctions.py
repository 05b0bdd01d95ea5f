"""Finds machines and batch ovens in formulas that keep activities apart pair by pair."""

from typing import NamedTuple

from planner.model import expressions as ex

_MOST_MACHINES_EACH = 8


class Pair(NamedTuple):
    """Two activities that do not overlap, unless they `may_share` their Begin."""

    one: int
    other: int
    may_share: bool


def as_pair(rule: ex.Expression) -> Pair | None:
    """For `a.End <= b.Begin or b.End <= a.Begin`, perhaps with `or a.Begin = b.Begin`."""
    if not isinstance(rule, ex.Junction) or rule.operator != "or" or len(rule.operands) > 3:
        return None
    involved = sorted({node.activity for node in ex.walk([rule]) if isinstance(node, ex.Suffix)})
    if len(involved) != 2:
        return None
    a, b = involved
    apart = {("<=", frozenset({(1, ex.Suffix(x, "end")), (-1, ex.Suffix(y, "begin"))})) for x, y in ((a, b), (b, a))}
    together = {("=", frozenset({(s, ex.Suffix(a, "begin")), (-s, ex.Suffix(b, "begin"))})) for s in (1, -1)}
    stated = {
        (each.relation, frozenset(each.difference.terms))
        if isinstance(each, ex.Comparison) and isinstance(each.difference, ex.Linear) and not each.difference.constant
        else None
        for each in rule.operands
    }
    return Pair(a, b, stated != apart) if apart <= stated <= apart | together else None


def machines_for(pairs: list[Pair]) -> list[dict[int, int]]:
    """Cliques that cover all the pairs, each with a group for every member; none if that takes too many."""
    shares: dict[int, dict[int, bool]] = {}
    for one, other, may_share in pairs:
        may_share = may_share and shares.get(one, {}).get(other, True)
        shares.setdefault(one, {})[other] = shares.setdefault(other, {})[one] = may_share
    machines: list[dict[int, int]] = []
    on: dict[int, set[int]] = {activity: set() for activity in shares}
    for one, other, _ in pairs:
        if on[one] & on[other]:
            continue
        members = [one, other]
        for candidate in shares[one]:
            if all(candidate in shares[member] for member in members):
                members.append(candidate)
        groups: list[list[int]] = []
        for member in members:
            on[member].add(len(machines))
            if len(on[member]) > _MOST_MACHINES_EACH:
                return []
            if (group := next((each for each in groups if all(shares[member][m] for m in each)), None)) is None:
                groups.append(group := [])
            group.append(member)
        machines.append({member: number for number, group in enumerate(groups) for member in group})
    return machines
