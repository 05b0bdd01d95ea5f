"""A genetic search on activity lists with forward-backward improvement, for the makespan of work on crews."""

from planner.engine.fast.kernels.arrays import Crews, Population
from planner.engine.fast.kernels.chance import below

__all__ = ["adopt", "breed"]

BEST, FILLED, SIZE, STAMP, STALE, STATES = range(1, 7)
"""Places in `state`, after the random seed."""


def generate(c: Crews, p: Population, forward: bool) -> int:
    """Places `child` in order, with time running either way, and gives the length."""
    free, start, words = p.free, p.start, c.words
    rows_from, rows, delays = (
        (c.before_from, c.before, c.before_delay) if forward else (c.after_from, c.after, c.after_delay)
    )
    length = cleared = 0
    for position in range(len(start)):
        node = p.child[position]
        takes = c.duration[node]
        time = c.release[node] if forward else 0
        for row in range(rows_from[node], rows_from[node + 1]):
            time = max(time, start[rows[row]] + c.duration[rows[row]] + delays[row])
        while cleared < max(length, time) + takes:
            for word in range(words):
                free[cleared * words + word] = c.capacity[word]
            cleared += 1
        # From the last slot back: a clash there rules out the most starts.
        slot, checked = time + takes - 1, time
        while slot >= checked:
            fits = True
            for word in range(words):
                fits &= (free[slot * words + word] - c.need[node * words + word]) & c.guard[word] == c.guard[word]
            if fits:
                slot -= 1
            else:
                checked, time = time + takes, slot + 1
                slot = time + takes - 1
        for slot in range(time, time + takes):
            for word in range(words):
                free[slot * words + word] -= c.need[node * words + word]
        start[node] = time
        length = max(length, time + takes)
    return length


def sort_child(c: Crews, p: Population, length: int, turn: bool) -> None:
    """By start; or, to `turn` time round, by end from the last. Ties keep the precedence order."""
    count, counts = len(p.child), p.counts
    for time in range(length + 2):
        counts[time] = 0
    for node in range(count):
        counts[1 + (length - p.start[node] - c.duration[node] if turn else p.start[node])] += 1
    for time in range(length + 1):
        counts[time + 1] += counts[time]
    for position in range(count):
        node = p.child[count - 1 - position if turn else position]
        key = length - p.start[node] - c.duration[node] if turn else p.start[node]
        p.scratch[counts[key]] = node
        counts[key] += 1
    for position in range(count):
        p.child[position] = p.scratch[position]


def improve(c: Crews, p: Population) -> int:
    length = generate(c, p, True)
    while True:
        sort_child(c, p, length, True)
        sort_child(c, p, generate(c, p, False), True)
        before, length = length, generate(c, p, True)
        if length >= before or length > p.state[BEST] + p.state[BEST] // 25:
            sort_child(c, p, length, False)
            return length


def admit(p: Population, length: int, rival: int) -> None:
    """The child takes a free place, or that of a member that is no better and most like it."""
    state, count = p.state, len(p.child)
    if length < state[BEST]:
        state[BEST], state[STALE] = length, 0
        for node in range(count):
            p.best_start[node] = p.start[node]
    signature = 0
    for node in range(count):
        signature = (signature * 1000003 + p.start[node]) & 0xFFFFFFFFFF
    worst = rival
    for member in range(state[FILLED]):
        if p.signatures[member] == signature:
            return
        worst = member if p.lengths[member] > p.lengths[worst] else worst
    if state[FILLED] < state[SIZE]:
        worst = state[FILLED]
        state[FILLED] += 1
    elif length <= p.lengths[rival]:
        worst = rival
    elif length >= p.lengths[worst]:
        return
    p.lengths[worst], p.signatures[worst] = length, signature
    for position in range(count):
        p.lists[worst * count + position], p.starts[worst * count + position] = (p.child[position], p.start[position])


def jiggle(c: Crews, p: Population, moves: int) -> None:
    """Moves random entries of the list, each as far as its links allow at most."""
    child, state = p.child, p.state
    for _ in range(moves):
        position = below(state, len(child))
        node, step = child[position], 1 if below(state, 2) else -1
        rows_from, rows = (c.after_from, c.after) if step > 0 else (c.before_from, c.before)
        state[STAMP] += 1
        for row in range(rows_from[node], rows_from[node + 1]):
            p.mark[rows[row]] = state[STAMP]
        for _ in range(1 + below(state, len(child) // 2 + 1)):
            if not 0 <= position + step < len(child) or p.mark[child[position + step]] == state[STAMP]:
                break
            child[position] = child[position + step]
            position += step
        child[position] = node


def cross(c: Crews, p: Population, father: int, mother: int) -> None:
    """Keeps a stretch of the father in which the crews are well used, and orders the rest as the mother does."""
    state, count = p.state, len(p.child)
    width = count // 8 + below(state, count // 2 + 1)
    first, densest = 0, -1.0
    for _ in range(3):
        at = below(state, count - width)
        work = 0.0
        for position in range(at, at + width):
            work += c.strain[p.lists[father * count + position]]
        opens, closes = p.lists[father * count + at], p.lists[father * count + at + width]
        density = work / (1 + p.starts[father * count + closes] - p.starts[father * count + opens])
        if density > densest:
            first, densest = at, density
    state[STAMP] += 2
    early, kept = state[STAMP] - 1, state[STAMP]
    for position in range(first + width):
        p.mark[p.lists[father * count + position]] = early if position < first else kept
    front, back = 0, first + width
    for position in range(count):
        node = p.lists[mother * count + position]
        if p.mark[node] == early:
            p.child[front] = node
            front += 1
        elif p.mark[node] != kept:
            p.child[back] = node
            back += 1
    for position in range(first, first + width):
        p.child[position] = p.lists[father * count + position]


def adopt(c: Crews, p: Population) -> None:
    """Lets the list in `child` join."""
    admit(p, improve(c, p), below(p.state, max(1, p.state[FILLED])))


def breed(c: Crews, p: Population, children: int) -> None:
    """A population that has gone stale starts again, larger."""
    state, count = p.state, len(p.child)
    for _ in range(children):
        state[STALE] += 1
        if state[STALE] > 250 * state[SIZE]:
            state[FILLED], state[STALE], state[SIZE] = 0, 0, min(len(p.lengths), 2 * state[SIZE])
        if state[FILLED] < state[SIZE]:
            for position in range(count):
                p.child[position] = position
            jiggle(c, p, 2 * count)
            admit(p, improve(c, p), 0)
            continue
        father, mother = below(state, state[SIZE]), below(state, state[SIZE])
        cross(c, p, father, mother)
        jiggle(c, p, 1 + below(state, 4))
        admit(p, improve(c, p), father)
