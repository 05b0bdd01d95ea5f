"""Lists of work on crews of fixed size, placed slot by slot, forwards or backwards in time."""

from typing import NamedTuple

from planner.engine.search.arrays import NEVER, Row


class Crews(NamedTuple):
    """Several crews' amounts are packed in a word, each under a guard bit. The first `pinned` nodes cannot move.

    `need`, `strain` and `spend` have a row for each mode: of words, of the slots for which it would keep each whole
    crew busy, and of what it takes from each budget.
    """

    pinned: int
    has_deadlines: int
    mode_from: list[int]
    duration: list[int]
    need: list[int]
    strain: list[float]
    spend: list[int]
    capacity: list[int]
    guard: list[int]
    budget: list[int]
    release: list[int]
    due: list[int]
    before_from: list[int]
    before: list[int]
    before_delay: list[int]
    after_from: list[int]
    after: list[int]
    after_delay: list[int]


class State(Row):
    """`best` is the least length, once nothing is missed. `haste` is what a slot of a node's End weighs in a pass."""

    size: int
    best: int = NEVER // 2
    filled: int = 0
    stamp: int = 0
    stale: int = 0
    cleared: int = 0
    haste: float = 0.0


class Population(NamedTuple):
    """`lists`, `starts` and `modes` hold a row for each member. From `child` on, all is about the one in hand."""

    lists: list[int]
    starts: list[int]
    modes: list[int]
    lengths: list[int]
    signatures: list[int]
    best_start: list[int]
    best_mode: list[int]
    child: list[int]
    start: list[int]
    end: list[int]
    mode: list[int]
    spent: list[int]
    worth: list[float]
    """By mode: roughly what it adds to the length."""
    prices: list[float]
    """Of a unit of each budget, in slots."""
    loads: list[float]
    free: list[int]
    scratch: list[int]
    mark: list[int]
    counts: list[int]
    random: list[int]
    state: State


def first_fit(c: Crews, p: Population, mode: int, time: int) -> int:
    """From the last slot back, as a clash there rules out the most starts."""
    words, takes = len(c.guard), c.duration[mode]
    slot, checked = time + takes - 1, time
    while slot >= checked:
        fits = True
        for word in range(words):
            fits &= (p.free[slot * words + word] - c.need[mode * words + word]) & c.guard[word] == c.guard[word]
        if fits:
            slot -= 1
        else:
            checked, time = time + takes, slot + 1
            slot = time + takes - 1
    return time


def earliest(c: Crews, p: Population, mode: int, ready: int, length: int) -> int:
    """Slots are made free only as they come within reach."""
    stop = max(length, ready) + c.duration[mode]
    for slot in range(p.state.cleared, stop):
        for word in range(len(c.guard)):
            p.free[slot * len(c.guard) + word] = c.capacity[word]
    p.state.cleared = max(p.state.cleared, stop)
    return first_fit(c, p, mode, ready)


def occupy(c: Crews, p: Population, node: int, time: int) -> None:
    words, mode = len(c.guard), p.mode[node]
    p.start[node], p.end[node] = time, time + c.duration[mode]
    for slot in range(time, time + c.duration[mode]):
        for word in range(words):
            p.free[slot * words + word] -= c.need[mode * words + word]


def excess_added(c: Crews, p: Population, old: int, new: int) -> int:
    """By how much more the budgets are overspent, if a node changes its mode."""
    added, count = 0, len(c.budget)
    for at in range(count):
        over = p.spent[at] - c.budget[at]
        added += max(0, over + c.spend[new * count + at] - c.spend[old * count + at]) - max(0, over)
    return added


def set_mode(c: Crews, p: Population, node: int, mode: int) -> None:
    count = len(c.budget)
    for at in range(count):
        p.spent[at] += c.spend[mode * count + at] - c.spend[p.mode[node] * count + at]
    p.mode[node] = mode


def generate(c: Crews, p: Population, mirror: int, haste: float) -> int:
    """Places `child` in order, and gives the length. With a `mirror`, time runs back from there.

    With `haste`, a node takes the mode that the budgets allow and that is best by its worth and its End.
    """
    rows_from, rows, delays = (
        (c.after_from, c.after, c.after_delay) if mirror else (c.before_from, c.before, c.before_delay)
    )
    length = p.state.cleared = 0
    for position in range(-c.pinned, len(p.child)):
        node = position + c.pinned if position < 0 else p.child[position]
        if position >= 0 and node < c.pinned:
            continue
        ready = max(0, mirror - c.due[node]) if mirror else c.release[node]
        for row in range(rows_from[node], rows_from[node + 1] if position >= 0 else 0):
            ready = max(ready, p.end[rows[row]] + delays[row])
        time = earliest(c, p, p.mode[node], ready, length)
        for other in range(c.mode_from[node], c.mode_from[node + 1] if haste > 0.0 else 0):
            mode = p.mode[node]
            to_beat = p.worth[mode] - p.worth[other] + haste * (time + c.duration[mode] - c.duration[other])
            if other != mode and haste * ready < to_beat and excess_added(c, p, mode, other) <= 0:
                sooner = earliest(c, p, other, ready, length)
                if haste * sooner < to_beat:
                    set_mode(c, p, node, other)
                    time = sooner
        occupy(c, p, node, time)
        length = max(length, p.end[node])
    return length


def missed(c: Crews, p: Population) -> int:
    """By how much the child is over its budgets, and late for deadlines and pins."""
    total = 0
    for at in range(len(c.budget)):
        total += max(0, p.spent[at] - c.budget[at])
    for node in range(len(p.child) if c.has_deadlines else 0):
        total += max(0, p.end[node] - c.due[node])
        for row in range(c.before_from[node], c.before_from[node + 1] if node < c.pinned else 0):
            total += max(0, p.end[c.before[row]] + c.before_delay[row] - p.start[node])
    return total


def sort_child(p: Population, length: int, turn: bool) -> None:
    """By start; or, to `turn` time round, by end from the last. Ties keep the precedence order."""
    count, counts = len(p.child), p.counts
    for time in range(length + 2):
        counts[time] = 0
    for node in range(count):
        counts[1 + (length - p.end[node] if turn else p.start[node])] += 1
    for time in range(length + 1):
        counts[time + 1] += counts[time]
    for position in range(count):
        node = p.child[count - 1 - position if turn else position]
        key = length - p.end[node] if turn else p.start[node]
        p.scratch[counts[key]] = node
        counts[key] += 1
    for position in range(count):
        p.child[position] = p.scratch[position]


def improve(c: Crews, p: Population) -> int:
    """Forward-backward improvement (Li and Willis 1992), for as long as it gains and the child is promising."""
    length, before, turn = 0, NEVER, 0
    while True:
        mirror = max(1, length) if turn % 2 else 0
        length = generate(c, p, mirror, p.state.haste if 0 < turn <= 2 else 0.0)
        is_done = turn > 0 and not mirror and (length >= before or length > p.state.best + p.state.best // 25)
        sort_child(p, length, not is_done)
        if is_done:
            return length
        before, turn = before if mirror else length, turn + 1
