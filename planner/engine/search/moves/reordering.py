"""Moves a task, or its whole job, to another place in the list, or swaps it with another."""

from typing import NamedTuple

from planner.engine.search.arrays import Plan
from planner.engine.search.random_numbers import below, of_any_size

_STRAGGLERS = 60
"""The rest of a job is looked for so far beyond the last of its nodes that was found."""


class Scratch(NamedTuple):
    """`state` has the random seed and then a stamp. A node is marked while its `mark` equals the stamp."""

    state: list[int]
    mark: list[int]
    spare: list[int]


def pull(f: Plan, order: list[int], s: Scratch, start: int, at: int, limit: int) -> int:
    """Brings the node at `at` forward to `start`, with all that must precede it. Gives where the changes stop.

    What else its job has before `limit` comes along.
    """
    s.state[1] += 1
    stamp, job, stop = s.state[1], f.nodes[order[at]].job, at + 1
    s.mark[order[at]] = stamp
    position = start
    while position < min(limit, stop + _STRAGGLERS):
        if f.nodes[order[position]].job == job:
            s.mark[order[position]], stop = stamp, max(stop, position + 1)
        position += 1
    moved, free = 0, stop
    for position in range(stop - 1, start - 1, -1):
        node = order[position]
        if s.mark[node] == stamp:
            for row in range(f.nodes[node].predecessors, f.nodes[node].predecessors_stop):
                s.mark[f.neighbours[row]] = stamp
            s.spare[moved] = node
            moved += 1
        else:
            free -= 1
            order[free] = node
    for step in range(moved):
        order[start + step] = s.spare[moved - 1 - step]
    return stop


def push(f: Plan, order: list[int], s: Scratch, at: int, stop: int, whole_job: bool) -> None:
    """Sends the node at `at` back behind all before `stop`, with all that must follow it."""
    s.state[1] += 1
    stamp, job = s.state[1], f.nodes[order[at]].job
    s.mark[order[at]] = stamp
    moved, free = 0, at
    for position in range(at, stop):
        node = order[position]
        if s.mark[node] == stamp or (whole_job and f.nodes[node].job == job):
            for row in range(f.nodes[node].successors, f.nodes[node].successors_stop):
                s.mark[f.neighbours[row]] = stamp
            s.spare[moved] = node
            moved += 1
        else:
            order[free] = node
            free += 1
    for step in range(moved):
        order[free + step] = s.spare[step]


def job_boundary(f: Plan, order: list[int], position: int, count: int) -> int:
    while 0 < position < count and f.nodes[order[position]].job == f.nodes[order[position - 1]].job:
        position += 1
    return position


def reorder(f: Plan, order: list[int], s: Scratch, start: int, count: int, whole_job: bool) -> int:
    """Changes only [start, count). Gives the position at which the changes stop: `start` if there are none."""
    first = job_boundary(f, order, start, count) if whole_job else start
    least = job_boundary(f, order, first + 1, count) if whole_job else first + 1
    if least >= count:
        return start
    stride = least - first
    at = min(least + stride * (of_any_size(s.state, 1 + (count - least - 1) // stride) - 1), count - 1)
    way, stop = below(s.state, 3), job_boundary(f, order, at + 1, count) if whole_job else at + 1
    if way != 0:
        wanted = order[at]
        push(f, order, s, first, stop, whole_job)
        while order[at] != wanted and at > first:
            at -= 1
    if way != 1:
        stop = max(stop, pull(f, order, s, first, at, count if whole_job else 0))
    return stop
