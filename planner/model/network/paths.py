"""Longest paths in elapsed time. They ignore calendars, which makes them several times cheaper than time windows."""

from collections.abc import Sequence

from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Problem, least_known

Arcs = dict[int, list[tuple[int, int]]]
"""For each node, the nodes that it follows and by how much."""


def longest_paths(own: Sequence[int], arcs: Arcs) -> list[int]:
    """For each node, the greater of its own value and what its arcs add up to. Loops are cut."""
    reach = list(own)
    for node in ordered_despite_loops({node: [other for other, _ in row] for node, row in arcs.items()}):
        for other, gap in arcs.get(node, ()):
            reach[node] = max(reach[node], reach[other] + gap)
    return reach


def longest_chain(problem: Problem) -> int:
    """A generous critical path: every link counts as finish-to-start, and every option at its longest."""
    inside: Arcs = {}
    for structure in problem.structures:
        inside.setdefault(structure.parent, []).extend((member, 0) for member in structure.members)
    left = [0 if activity.percent == 100 else activity.least_length for activity in problem.activities]
    takes = longest_paths(left, inside)
    before: Arcs = {}
    for link in problem.links:
        before.setdefault(link.target, []).append((link.source, least_known(link.delay) + takes[link.target]))
    return max(longest_paths(takes, before), default=0)


def tails(problem: Problem, takes: Sequence[int]) -> list[int]:
    """The least time from each activity's End to the finish, given the least Length of each."""
    after: Arcs = {}
    for link in problem.links:
        forward = link.from_end and not link.to_end and isinstance(link.delay, int) and link.delay >= 0
        if forward and problem.surely_present[link.target]:
            after.setdefault(link.source, []).append((link.target, least_known(link.delay) + takes[link.target]))
    return longest_paths([0] * len(takes), after)
