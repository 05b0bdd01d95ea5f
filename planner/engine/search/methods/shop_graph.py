"""The order of operations on machines as a graph, with each operation's head and tail.

A head is the earliest Begin. A tail is the longest path from the Begin on. `order` is kept topological, so
that a move only has the part of each pass beyond it worked out again.

A deadline is a tail up to the `target`, one less than the best makespan. So a longest path that is no longer than
the target keeps every deadline, and is a new best.
"""

from typing import NamedTuple

from planner.engine.search.arrays import NEVER, NONE, Row


class State(Row):
    """`makespan` is the longest path. `round` is the least since the last restart, and `kept` that of `kept_order`."""

    tenure: int
    patience: int
    iteration: int = 0
    makespan: int = 0
    best: int = NEVER
    target: int = 0
    round: int = NEVER
    kept: int = NEVER
    stale: int = 0
    stamp: int = 0
    path: int = 0


class Pick(Row):
    """A move: a node, its mode and what it is to follow; and its old and new place on the path, if it stays on it."""

    score: int = NEVER
    ties: int = 0
    node: int = NONE
    mode: int = NONE
    after: int = NONE
    origin: int = NONE
    to: int = NONE


class Shop(NamedTuple):
    """Operations on machines. An operation's options are modes."""

    release: list[int]
    due: list[int]
    mode_from: list[int]
    machine: list[int]
    duration: list[int]
    group: list[int]
    groups: list[int]
    table_at: list[int]
    table: list[int]
    before_from: list[int]
    before: list[int]
    before_delay: list[int]
    after_from: list[int]
    after: list[int]
    after_delay: list[int]


class Tabu(NamedTuple):
    mode: list[int]
    takes: list[int]
    previous: list[int]
    following: list[int]
    setup: list[int]
    """From the previous operation on the machine."""
    first_on: list[int]
    order: list[int]
    place: list[int]
    head: list[int]
    tail: list[int]
    job_head: list[int]
    job_tail: list[int]
    path: list[int]
    scratch: list[int]
    heads: list[int]
    mark: list[int]
    banned_pair: list[int]
    banned_mode: list[int]
    best_mode: list[int]
    best_head: list[int]
    kept_mode: list[int]
    kept_order: list[int]
    random: list[int]
    picks: list[Pick]
    """The best move so far, and a forbidden one to fall back on."""
    state: State


def changeover(s: Shop, earlier_mode: int, later_mode: int) -> int:
    machine = s.machine[later_mode]
    if s.groups[machine] == 1:
        return int(s.table[s.table_at[machine]])
    return int(s.table[s.table_at[machine] + s.group[earlier_mode] * s.groups[machine] + s.group[later_mode]])


def join(s: Shop, t: Tabu, machine: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        t.first_on[machine] = later
    else:
        t.following[earlier] = later
    if later != NONE:
        t.previous[later] = earlier
        t.setup[later] = 0 if earlier == NONE else changeover(s, t.mode[earlier], t.mode[later])


def rebuild(s: Shop, t: Tabu) -> None:
    """From `mode` and `order`."""
    for machine in range(len(t.first_on)):
        t.first_on[machine] = NONE
    for position in range(len(t.order) - 1, -1, -1):
        node = t.order[position]
        machine = s.machine[t.mode[node]]
        t.place[node], t.takes[node] = position, s.duration[t.mode[node]]
        join(s, t, machine, node, t.first_on[machine])
        join(s, t, machine, NONE, node)
    measure(s, t, 0, len(t.order) - 1)


def measure(s: Shop, t: Tabu, first: int, last: int) -> None:
    """Heads from position `first` on, tails from position `last` back."""
    order, head, tail, takes = t.order, t.head, t.tail, t.takes
    for position in range(first, len(order)):
        node = order[position]
        time = s.release[node]
        for row in range(s.before_from[node], s.before_from[node + 1]):
            other = s.before[row]
            time = max(time, head[other] + takes[other] + s.before_delay[row])
        t.job_head[node] = time
        other = t.previous[node]
        head[node] = time if other == NONE else max(time, head[other] + takes[other] + t.setup[node])
    for position in range(last, -1, -1):
        node = order[position]
        time = max(0, t.state.target - s.due[node])
        for row in range(s.after_from[node], s.after_from[node + 1]):
            time = max(time, tail[s.after[row]] + s.after_delay[row])
        t.job_tail[node] = time
        other = t.following[node]
        tail[node] = takes[node] + (time if other == NONE else max(time, tail[other] + t.setup[other]))
    makespan = 0
    for node in range(len(order)):
        makespan = max(makespan, head[node] + tail[node])
    t.state.makespan = makespan


def reorder(s: Shop, t: Tabu, node: int, past: int, step: int) -> bool:
    """Carries the node past another in `order`, with all that depends on it. False if that one does."""
    t.state.stamp += 1
    stamp, start, stop = t.state.stamp, t.place[node], t.place[past]
    rows_from, rows = (s.after_from, s.after) if step > 0 else (s.before_from, s.before)
    on_machine = t.following if step > 0 else t.previous
    t.mark[node] = stamp
    for position in range(start, stop, step):
        other = t.order[position]
        if t.mark[other] == stamp:
            for row in range(rows_from[other], rows_from[other + 1]):
                t.mark[rows[row]] = stamp
            if on_machine[other] != NONE:
                t.mark[on_machine[other]] = stamp
    if t.mark[past] == stamp:
        return False
    carried, free = 0, start
    for position in range(start, stop + step, step):
        other = t.order[position]
        if t.mark[other] == stamp:
            t.scratch[carried] = other
            carried += 1
        else:
            t.order[free], t.place[other] = other, free
            free += step
    for row in range(carried):
        t.order[free], t.place[t.scratch[row]] = t.scratch[row], free
        free += step
    return True


def relink(s: Shop, t: Tabu, node: int, mode: int, after: int) -> None:
    join(s, t, s.machine[t.mode[node]], t.previous[node], t.following[node])
    t.mode[node], t.takes[node] = mode, s.duration[mode]
    machine = s.machine[mode]
    join(s, t, machine, node, t.first_on[machine] if after == NONE else t.following[after])
    join(s, t, machine, after, node)


def insert(s: Shop, t: Tabu, node: int, mode: int, after: int) -> bool:
    """Puts the node, in this mode, directly after another or first. False, and no change, if that makes a loop."""
    old_mode, old_after = t.mode[node], t.previous[node]
    first = last = t.place[node]
    relink(s, t, node, mode, after)
    before = t.following[node]
    if after != NONE and t.place[after] > first:
        last = t.place[after]
        possible = reorder(s, t, node, after, 1)
    elif before != NONE and t.place[before] < first:
        first = t.place[before]
        possible = reorder(s, t, node, before, -1)
    else:
        possible = True
    if possible:
        measure(s, t, first, last)
    else:
        relink(s, t, node, old_mode, old_after)
    return possible
