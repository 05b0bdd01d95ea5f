"""Tabu search on a critical path, for the makespan of work on machines.

Within a block of the path on one machine, an operation moves to either end, or an end moves inside. Any
operation of the path may move to another machine. Moves are judged by the longest path through what they
shift, worked out from the present heads and tails.
"""

from planner.engine.search.arrays import NEVER, NONE
from planner.engine.search.methods.shop_graph import Shop, Tabu, changeover, insert, measure, rebuild
from planner.engine.search.random_numbers import below

__all__ = ["search", "start"]

_FINE = 16
"""Scores count in parts of a slot, so that less work on the machines breaks ties."""


def trace_path(s: Shop, t: Tabu) -> None:
    """A random critical path, in order."""
    state, node, seen = t.state, NONE, 0
    for other in range(len(t.order)):
        if t.head[other] == s.release[other] and t.head[other] + t.tail[other] == state.makespan:
            seen += 1
            node = other if below(t.random, seen) == 0 else node
    length = 0
    while node != NONE:
        t.path[length] = node
        length += 1
        rest, other = t.tail[node] - t.takes[node], t.following[node]
        chosen = other if other != NONE and t.tail[other] + t.setup[other] == rest else NONE
        seen = int(chosen != NONE)
        for row in range(s.after_from[node], s.after_from[node + 1]):
            if t.tail[s.after[row]] + s.after_delay[row] == rest:
                seen += 1
                chosen = s.after[row] if below(t.random, seen) == 0 else chosen
        node = chosen
    state.path = length


def pair(t: Tabu, earlier: int, later: int) -> int:
    return (earlier * 40503 + later * 7) & (len(t.banned_pair) - 1)


def offer(t: Tabu, score: int, banned: bool, node: int, mode: int, after: int, origin: int, to: int) -> None:
    pick = t.picks[0]
    if banned and score >= t.state.round * _FINE - _FINE // 2:
        pick, score = t.picks[1], 0
    if score > pick.score:
        return
    pick.ties = 1 if score < pick.score else pick.ties + 1
    if below(t.random, pick.ties) == 0:
        pick.score, pick.node, pick.mode, pick.after = score, node, mode, after
        pick.origin, pick.to = origin, to


def shifted(t: Tabu, origin: int, to: int, position: int) -> int:
    """What stands at a position of the path once the operation at `origin` has gone to `to`."""
    node: int = t.path[origin] if position == to else t.path[position + (1 if origin < to else -1)]
    return node


def try_shift(s: Shop, t: Tabu, origin: int, to: int) -> None:
    node, passed = t.path[origin], t.path[to]
    low, high = min(origin, to), max(origin, to)
    if high - low > 1:
        # Otherwise the move might make a loop.
        if origin < to and t.job_tail[node] > t.tail[passed]:
            return
        if origin > to and t.job_head[node] > t.head[passed] + t.takes[passed]:
            return
    banned = False
    last = t.previous[t.path[low]]
    time = 0 if last == NONE else t.head[last] + t.takes[last]
    for position in range(low, high + 1):
        other = shifted(t, origin, to, position)
        time = max(t.job_head[other], time if last == NONE else time + changeover(s, t.mode[last], t.mode[other]))
        t.heads[position] = time
        time, last = time + t.takes[other], other
        if other != node:
            banned |= t.banned_pair[pair(t, other, node) if origin < to else pair(t, node, other)] > t.state.iteration
    last = t.following[t.path[high]]
    time, longest = 0 if last == NONE else t.tail[last], 0
    for position in range(high, low - 1, -1):
        other = shifted(t, origin, to, position)
        time = max(t.job_tail[other], time if last == NONE else time + changeover(s, t.mode[other], t.mode[last]))
        time, last = time + t.takes[other], other
        longest = max(longest, t.heads[position] + time)
    offer(t, longest * _FINE, banned, node, t.mode[node], passed if origin < to else t.previous[passed], origin, to)


def try_machines(s: Shop, t: Tabu, node: int) -> None:
    ready, rest = t.job_head[node], t.job_tail[node]
    for mode in range(s.mode_from[node], s.mode_from[node + 1]):
        takes = s.duration[mode]
        extra = (takes - t.takes[node]) * _FINE
        if mode == t.mode[node] or (ready + takes + rest) * _FINE + extra > t.picks[0].score:
            continue
        best, best_after = NEVER, NONE
        after, before = NONE, t.first_on[s.machine[mode]]
        while True:
            # What ends before the node is ready and has the longer tail may be one of its predecessors.
            too_soon = before != NONE and t.head[before] + t.takes[before] <= ready and t.tail[before] > rest
            if not too_soon:
                head = (
                    ready
                    if after == NONE
                    else max(ready, t.head[after] + t.takes[after] + changeover(s, t.mode[after], mode))
                )
                tail = rest if before == NONE else max(rest, t.tail[before] + changeover(s, mode, t.mode[before]))
                if head + takes + tail < best:
                    best, best_after = head + takes + tail, after
                if before == NONE or t.tail[before] <= rest:
                    break
            after, before = before, t.following[before]
        offer(t, best * _FINE + extra, t.banned_mode[mode] > t.state.iteration, node, mode, best_after, NONE, NONE)


def step(s: Shop, t: Tabu) -> None:
    state = t.state
    trace_path(s, t)
    t.picks[0].score = t.picks[1].score = NEVER
    first, length = 0, state.path
    for position in range(length):
        try_machines(s, t, t.path[position])
        if position + 1 < length and t.following[t.path[position]] == t.path[position + 1]:
            continue
        setups = s.groups[s.machine[t.mode[t.path[first]]]] > 1
        # Long blocks are sampled, as each move costs as much as its distance.
        stride = 1 + (position - first) // 24
        for inner in range(first + below(t.random, stride), position, stride):
            if position + 1 < length or setups or t.job_tail[t.path[position]] > 0:
                try_shift(s, t, inner, position)
                if inner + 1 < position:
                    try_shift(s, t, position, inner)
            if first > 0 or setups or s.release[t.path[0]] > 0:
                try_shift(s, t, inner + 1, first)
                if inner > first:
                    try_shift(s, t, first, inner + 1)
            if setups:
                try_shift(s, t, inner, inner + 1)
        first = position + 1
    pick = t.picks[0 if t.picks[0].score < NEVER else 1]
    if pick.score == NEVER:
        shake(s, t)
        return
    node, mode, after, origin, to = (pick.node, pick.mode, pick.after, pick.origin, pick.to)
    until = state.iteration + state.tenure + below(t.random, state.tenure)
    old_mode = t.mode[node]
    made = insert(s, t, node, mode, after)
    if origin == NONE:
        t.banned_mode[old_mode if made else mode] = until + below(t.random, length)
        return
    for position in range(min(origin, to), max(origin, to) + 1):
        other = t.path[position]
        if other != node:
            t.banned_pair[pair(t, node, other) if (origin < to) == made else pair(t, other, node)] = until


def shake(s: Shop, t: Tabu) -> None:
    """A random operation of the path swaps with the next on its machine, or changes machine."""
    node = t.path[below(t.random, t.state.path)]
    mode = s.mode_from[node] + below(t.random, s.mode_from[node + 1] - s.mode_from[node])
    if mode != t.mode[node]:
        after, before = NONE, t.first_on[s.machine[mode]]
        while before != NONE and t.place[before] < t.place[node]:
            after, before = before, t.following[before]
        insert(s, t, node, mode, after)
    elif t.following[node] != NONE:
        insert(s, t, node, mode, t.following[node])


def note(s: Shop, t: Tabu) -> None:
    state = t.state
    if state.makespan <= state.target:
        state.best = remember(t)
        state.target = state.best - 1
        measure(s, t, len(t.order), len(t.order) - 1)
        state.kept = state.round = NEVER
    if state.makespan < state.round:
        state.round, state.stale = state.makespan, 0
    if state.makespan <= state.kept and state.makespan == state.round:
        state.kept = state.makespan
        for node in range(len(t.order)):
            t.kept_mode[node], t.kept_order[node] = t.mode[node], t.order[node]


def remember(t: Tabu) -> int:
    """Keeps the schedule as the best, and gives its latest End."""
    finish = 0
    for node in range(len(t.order)):
        t.best_mode[node], t.best_head[node] = t.mode[node], t.head[node]
        finish = max(finish, t.head[node] + t.takes[node])
    return finish


def start(s: Shop, t: Tabu) -> None:
    """Goes on from `mode` and `order`. Until the deadlines are kept, the target is so far off that only they count."""
    rebuild(s, t)
    if t.state.best == NEVER:
        t.state.target = 2 * remember(t)
        rebuild(s, t)
    t.state.kept = t.state.round = NEVER
    note(s, t)


def search(s: Shop, t: Tabu, iterations: int) -> None:
    """When a round stops improving, the next starts near the schedule that is kept."""
    state = t.state
    for _ in range(iterations):
        state.iteration += 1
        state.stale += 1
        if state.stale > state.patience:
            for node in range(len(t.order)):
                t.mode[node], t.order[node] = t.kept_mode[node], t.kept_order[node]
            rebuild(s, t)
            for _ in range(2 + below(t.random, 12)):
                trace_path(s, t)
                shake(s, t)
            # The bar drops a little with each round that fails, so that the search can leave a valley.
            state.kept += 1 + state.kept // 2000
            state.round, state.stale = NEVER, 0
        else:
            step(s, t)
        note(s, t)
