"""A genetic search on activity lists with forward-backward improvement, for the makespan of work on crews."""

from planner.engine.search.methods.crew_lists import Crews, Population, improve, missed
from planner.engine.search.methods.crew_modes import draw_modes, recount, vary_modes
from planner.engine.search.parameters import GENERATIONS_WITHOUT_GAIN
from planner.engine.search.random_numbers import below

__all__ = ["adopt", "breed"]

_PENALTY = 2
"""Slots of length for each that a deadline is missed by. A member that misses a little is still a good parent."""

_MISSED = 1 << 32


def admit(c: Crews, p: Population, rival: int) -> None:
    """The child is improved, and takes a free place, or that of a member that is no better and most like it."""
    state, count = p.state, len(p.child)
    length = improve(c, p)
    over = missed(c, p)
    if length + _MISSED * over < state.best:
        state.best, state.stale = length + _MISSED * over, 0
        for node in range(count):
            p.best_start[node], p.best_mode[node] = p.start[node], p.mode[node]
    length += _PENALTY * over
    signature = 0
    for node in range(count):
        signature = (signature * 1000003 + p.start[node] + 31 * p.mode[node]) & 0xFFFFFFFFFF
    worst = rival
    for member in range(state.filled):
        if p.signatures[member] == signature:
            return
        worst = member if p.lengths[member] > p.lengths[worst] else worst
    if state.filled < state.size:
        worst = state.filled
        state.filled += 1
    elif length <= p.lengths[rival]:
        worst = rival
    elif length >= p.lengths[worst]:
        return
    p.lengths[worst], p.signatures[worst] = length, signature
    for position in range(count):
        p.lists[worst * count + position], p.starts[worst * count + position] = p.child[position], p.start[position]
        p.modes[worst * count + position] = p.mode[position]


def jiggle(c: Crews, p: Population, moves: int) -> None:
    """Moves random entries of the list, each as far as its links allow at most."""
    child, state = p.child, p.state
    for _ in range(moves):
        position = below(p.random, len(child))
        node, step = child[position], 1 if below(p.random, 2) else -1
        rows_from, rows = (c.after_from, c.after) if step > 0 else (c.before_from, c.before)
        state.stamp += 1
        for row in range(rows_from[node], rows_from[node + 1]):
            p.mark[rows[row]] = state.stamp
        for _ in range(1 + below(p.random, len(child) // 2 + 1)):
            if not 0 <= position + step < len(child) or p.mark[child[position + step]] == state.stamp:
                break
            child[position] = child[position + step]
            position += step
        child[position] = node


def cross(c: Crews, p: Population, father: int, mother: int) -> None:
    """Keeps a stretch of the father in which the crews are well used, and orders the rest as the mother does."""
    state, count, crews = p.state, len(p.child), len(p.loads)
    width = count // 8 + below(p.random, count // 2 + 1)
    first, densest = 0, -1.0
    for _ in range(3):
        at = below(p.random, count - width)
        work = 0.0
        for position in range(at, at + width):
            mode = p.modes[father * count + p.lists[father * count + position]]
            for crew in range(crews):
                work += c.strain[mode * crews + crew]
        opens, closes = p.lists[father * count + at], p.lists[father * count + at + width]
        density = work / (1 + p.starts[father * count + closes] - p.starts[father * count + opens])
        if density > densest:
            first, densest = at, density
    state.stamp += 2
    early, kept = state.stamp - 1, state.stamp
    for position in range(first + width):
        p.mark[p.lists[father * count + position]] = early if position < first else kept
    front, back = 0, first + width
    for position in range(count):
        node = p.lists[mother * count + position]
        p.mode[node] = p.modes[(father if p.mark[node] == kept else mother) * count + node]
        if p.mark[node] == early:
            p.child[front] = node
            front += 1
        elif p.mark[node] != kept:
            p.child[back] = node
            back += 1
    for position in range(first, first + width):
        p.child[position] = p.lists[father * count + position]


def adopt(c: Crews, p: Population) -> None:
    """Lets the list in `child` join, with the modes in `mode`."""
    recount(c, p)
    p.state.haste = 0.0
    admit(c, p, below(p.random, max(1, p.state.filled)))


def breed(c: Crews, p: Population, children: int) -> None:
    """A population that has gone stale starts again, larger."""
    state, count = p.state, len(p.child)
    has_modes = len(c.duration) > count
    for _ in range(children):
        state.stale += 1
        if state.stale > GENERATIONS_WITHOUT_GAIN * state.size:
            state.filled, state.stale, state.size = 0, 0, min(len(p.lengths), 2 * state.size)
        father, moves = 0, 2 * count
        if state.filled < state.size:
            for position in range(count):
                p.child[position] = position
            if has_modes:
                draw_modes(c, p)
        else:
            father, moves = below(p.random, state.size), 1 + below(p.random, 4)
            cross(c, p, father, below(p.random, state.size))
        jiggle(c, p, moves)
        if has_modes:
            vary_modes(c, p)
        admit(c, p, father)
