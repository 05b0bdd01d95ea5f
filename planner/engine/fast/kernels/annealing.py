"""Simulated annealing on the list scheduler's order and choices, for any plan that it can place.

A cursor sweeps along the list. All before it stays booked in `prefix`, and each move changes only what
follows, so a trial places half the list on average, and less once it is clearly worse.
"""

import math

from planner.engine.fast.kernels.arrays import FIXED, NONE, TALLIES, Annealing, Flat, Placement
from planner.engine.fast.kernels.chance import below, share
from planner.engine.fast.kernels.lanes import copy_lanes
from planner.engine.fast.kernels.placing import commit, place_range, restart, settle

__all__ = ["anneal"]

CURSOR, STAMP, STRIDE, JOB_MOVES, MODE_MOVES, STATES = range(1, 7)
"""Places in `state`, after the random seed. The two kinds of move are in percent."""

CURRENT, BEST, RISE, TRIFLE = range(4)
"""Places in `figures`. RISE follows the lowest fifth of the moves for the worse by more than a TRIFLE."""


def copy_nodes(source: Placement, target: Placement, start: int, stop: int) -> None:
    for position in range(start, stop):
        node = target.order[position] = source.order[position]
        target.choice[node], target.mode[node] = source.choice[node], source.mode[node]
        target.begin[node], target.end[node] = source.begin[node], source.end[node]


def pull(f: Flat, a: Annealing, start: int, at: int, whole_job: bool) -> None:
    """Brings the node at `at` forward to `start`, with all that must precede it."""
    order, mark, spare = a.trial.order, a.mark, a.spare
    a.state[STAMP] += 1
    stamp, job, stop = a.state[STAMP], f.job[order[at]], at + 1
    mark[order[at]] = stamp
    if whole_job:
        for position in range(start, len(order)):
            if f.job[order[position]] == job:
                mark[order[position]], stop = stamp, max(stop, position + 1)
    moved, free = 0, stop
    for position in range(stop - 1, start - 1, -1):
        node = order[position]
        if mark[node] == stamp:
            for link in range(f.link_from[node], f.link_from[node + 1]):
                mark[f.link_source[link]] = stamp
            for row in range(f.member_from[node], f.member_from[node + 1]):
                mark[f.member[row]] = stamp
            spare[moved] = node
            moved += 1
        else:
            free -= 1
            order[free] = node
    for step in range(moved):
        order[start + step] = spare[moved - 1 - step]


def push(f: Flat, a: Annealing, at: int, stop: int, whole_job: bool) -> None:
    """Sends the node at `at` back behind all before `stop`, with all that must follow it."""
    order, mark, spare = a.trial.order, a.mark, a.spare
    a.state[STAMP] += 1
    stamp, job = a.state[STAMP], f.job[order[at]]
    mark[order[at]] = stamp
    moved, free = 0, at
    for position in range(at, stop):
        node = order[position]
        if mark[node] == stamp or (whole_job and f.job[node] == job):
            for row in range(f.successor_from[node], f.successor_from[node + 1]):
                mark[f.successor[row]] = stamp
            spare[moved] = node
            moved += 1
        else:
            order[free] = node
            free += 1
    for step in range(moved):
        order[free + step] = spare[step]


def job_boundary(f: Flat, a: Annealing, position: int) -> int:
    order = a.trial.order
    while 0 < position < len(order) and f.job[order[position]] == f.job[order[position - 1]]:
        position += 1
    return position


def move(f: Flat, a: Annealing, start: int) -> bool:
    state, order = a.state, a.trial.order
    node, kind = order[start], below(state, 100)
    modes = f.mode_from[node + 1] - f.mode_from[node]
    if modes > 1 and (below(state, 100) < state[MODE_MOVES] or f.kind[node] == FIXED):
        other = f.mode_from[node] + (a.trial.mode[node] - f.mode_from[node] + 1 + below(state, modes - 1)) % modes
        a.trial.choice[node] = NONE if a.trial.choice[node] != NONE and below(state, 2) else other
        return True
    room = len(order) - start - 1
    if room < 1 or f.kind[node] == FIXED:
        return False
    # Distances of every order of size are equally likely.
    at = start + min(room, int(math.exp(share(state) * math.log(room + 1))))
    whole_job = kind < state[JOB_MOVES]
    if whole_job:
        start = job_boundary(f, a, start)
        at = max(at, job_boundary(f, a, start + 1))
        if at >= len(order):
            return False
    way = below(state, 3)
    if way != 0:
        stop = job_boundary(f, a, at + 1) if whole_job else at + 1
        wanted = order[at]
        push(f, a, start, stop, whole_job)
        while order[at] != wanted and at > start:
            at -= 1
    if way != 1:
        pull(f, a, start, at, whole_job)
    return True


def advance(f: Flat, a: Annealing) -> int:
    """Moves the cursor on, or back to the start, and gives its place."""
    state = a.state
    start: int = state[CURSOR] + below(state, state[STRIDE] + 1)
    if start >= len(a.current.order):
        restart(f, a.prefix)
        start = state[CURSOR] = 0
    copy_nodes(a.current, a.prefix, state[CURSOR], start)
    for position in range(state[CURSOR], start):
        commit(f, a.prefix, position)
    state[CURSOR] = start
    return start


def anneal(f: Flat, a: Annealing, trials: int, temperature: float) -> None:
    current, trial, figures, stop = a.current, a.trial, a.figures, len(a.current.order)
    for _ in range(trials):
        start = advance(f, a)
        if not move(f, a, start):
            continue
        copy_lanes(f, a.prefix.lanes, trial.lanes)
        for place in range(TALLIES):
            trial.tally[place] = a.prefix.tally[place]
        allowed = figures[CURRENT] - temperature * math.log(share(a.state))
        limit = max(allowed, figures[CURRENT] + figures[RISE])
        cost = settle(f, trial, False) if place_range(f, trial, start, stop, limit) else math.inf
        if cost > figures[CURRENT] + figures[TRIFLE]:
            figures[RISE] = min(
                figures[RISE] * (1.01 if cost > figures[CURRENT] + figures[RISE] else 0.96), f.breach_weight / 100
            )
        if cost > allowed:
            copy_nodes(current, trial, start, stop)
            continue
        copy_nodes(trial, current, start, stop)
        figures[CURRENT] = cost
        if cost < figures[BEST]:
            figures[BEST] = cost
            copy_nodes(current, a.best, 0, stop)
