"""The links between nodes, and an order in which the nodes can be placed."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from planner.engine.search.arrays import NONE, WORK, Link, Member, Plan
from planner.model.graphs import ordered_despite_loops, strong_components
from planner.model.problem import Link as Rule
from planner.model.problem import Problem

T = TypeVar("T")


class Arc(NamedTuple):
    """From one task to another. It `holds_back` its target, as opposed to hurrying its source."""

    source: int
    target: int
    holds_back: bool


def links_of_order(problem: Problem) -> Iterator[Rule]:
    """Sequencing rules are links too, though of `precedes` a link says only half."""
    for resource in problem.machines.values():
        for rule in resource.orders:
            if rule.other is not None:
                pairs = [(rule.activity, rule.other)]
            else:
                others = (other for other in resource.ordered if other != rule.activity)
                pairs = [(rule.activity, o) if rule.kind == "first_activity" else (o, rule.activity) for o in others]
            yield from (Rule("end_before_begin", a, b, 0, None, rule.where) for a, b in pairs)


def placing_order(
    count: int, arcs: list[Arc], members: list[Arc], fixed: list[int]
) -> tuple[list[int], dict[int, int]]:
    """Fixed nodes first. Also gives a leader for each node that is in a loop, the same for all that loops join.

    Within a loop, the arcs that hold work back are kept, and a span comes after its members whatever gives way.
    """
    first = set(fixed)
    waiting = [0] * count
    successors: list[list[int]] = [[] for _ in range(count)]
    for source, target, _ in (*arcs, *members):
        if target not in first and source != target:
            waiting[target] += 1
            successors[source].append(target)
    order = fixed + [node for node in range(count) if not waiting[node] and node not in first]
    for node in order:
        for successor in successors[node]:
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    if len(order) == count:
        return order, {}
    leader = strong_components({node: successors[node] for node in range(count) if waiting[node]})
    needs: dict[int, list[int]] = {node: [] for node in leader}
    inside: dict[int, list[int]] = {node: [] for node in leader}
    leaders: dict[int, list[int]] = {each: [] for each in sorted(leader.values())}
    for source, target, holds_back in (*members, *arcs):
        if waiting[source] and waiting[target]:
            leaders[leader[target]].append(leader[source])
            if holds_back:
                needs[target].append(source)
    for source, target, _ in members:
        if waiting[source]:
            inside[target].append(source)
    rank = {each: place for place, each in enumerate(ordered_despite_loops(leaders))}
    rest = ordered_despite_loops({node: inside[node] for node in ordered_despite_loops(dict(sorted(needs.items())))})
    looped = {each for node, each in leader.items() if node != each}
    return order + sorted(rest, key=lambda node: rank[leader[node]]), {
        n: each for n, each in leader.items() if each in looped
    }


def add_links(
    rows: Plan, links: Iterable[Link], members: dict[int, list[Member]], loops: dict[int, int], fixed: int
) -> None:
    """Gives every node its links and its neighbours. The first `fixed` nodes do not wait for any other."""
    count = len(rows.nodes)
    into: list[list[Link]] = [[] for _ in range(count)]
    into_mode: dict[int, list[Link]] = {}
    returns: dict[int, list[Link]] = {}
    before: list[dict[int, None]] = [{} for _ in range(count)]
    for link in links:
        source, target = link.source, link.target
        if source != target:
            (into[target] if link.target_mode == NONE else into_mode.setdefault(link.target_mode, [])).append(link)
        hurries = source in loops and loops[source] == loops.get(target) and not holds_back(link)
        if fixed <= target and source < target and not hurries:
            before[target][source] = None
        else:
            returns.setdefault(source, []).append(link)
    for span, inside in members.items():
        rows.nodes[span].members = len(rows.members)
        rows.members.extend(inside)
        rows.nodes[span].members_stop = len(rows.members)
        before[span].update(dict.fromkeys(member.node for member in inside))
    for number, own in into_mode.items():
        rows.modes[number].links, rows.modes[number].links_stop = _appended(rows.links, own)
    after: list[list[int]] = [[] for _ in range(count)]
    for target, sources in enumerate(before):
        for source in sources:
            after[source].append(target)
    for number, node in enumerate(rows.nodes):
        node.links, node.links_stop = _appended(rows.links, into[number])
        node.predecessors, node.predecessors_stop = _appended(rows.neighbours, before[number])
        node.successors, node.successors_stop = _appended(rows.neighbours, after[number])
    for number, own in returns.items():
        rows.nodes[number].returns, rows.nodes[number].returns_stop = _appended(rows.links, own)
    _number_jobs(rows, before, loops)


def holds_back(link: Link) -> bool:
    return link.delay >= 0 and bool(link.from_end or not link.to_end)


def _appended(rows: list[T], more: Iterable[T]) -> tuple[int, int]:
    first = len(rows)
    rows.extend(more)
    return first, len(rows)


def _number_jobs(rows: Plan, before: list[dict[int, None]], loops: dict[int, int]) -> None:
    nodes = rows.nodes
    leader = [loops.get(node, node) for node in range(len(nodes))]

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for target, sources in enumerate(before):
        for source in sources:
            if nodes[source].kind == WORK == nodes[target].kind:
                leader[find(target)] = find(source)
    for number, node in enumerate(nodes):
        node.job = find(number)
