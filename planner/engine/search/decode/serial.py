"""Serial schedule generation: each node of a list in turn goes to the earliest place that all its rules allow.

It always gives an answer. What misses a deadline, a link or a level is counted as a violation. A link that closes a
loop, such as a longest wait, is mended by unscheduling (Franck, Neumann and Schwindt 2001): what is too early gets a
later release, and the list is taken up again from there.
"""

from planner.engine.search.arrays import FIXED, NEVER, SPAN, WORK, Placement, Plan
from planner.engine.search.decode.booking import book
from planner.engine.search.decode.choosing import choose, cover_members
from planner.engine.search.decode.links import shortfall, times_if_postponed
from planner.engine.search.parameters import FUTILE_POSTPONEMENTS, MOST_POSTPONEMENTS
from planner.engine.search.score.totals import add_node, clear_tally, copy_tally, final_score, score_so_far
from planner.engine.search.timetables.entries import copy_timetables

__all__ = ["begin_list", "decode", "finish_list"]


def empty(f: Plan, p: Placement) -> None:
    copy_timetables(f, f.empty_timetables, p.timetables)
    clear_tally(f, p.tally)


def forget(f: Plan, p: Placement, start: int, stop: int) -> None:
    """Readies the nodes at these positions for being placed afresh."""
    for position in range(start, stop):
        own = p.nodes[p.order[position]]
        own.position, own.release, own.least_end, own.postponed = position, own.wish, f.origin, 0


def begin_list(f: Plan, p: Placement) -> None:
    empty(f, p)
    forget(f, p, 0, len(p.order))


def finish_list(f: Plan, p: Placement) -> float:
    """The score, once every node is placed."""
    return final_score(f, p)


def postpone(f: Plan, p: Placement, position: int) -> int:
    """Puts off whatever the node's links find too early, and then what that finds so. Gives the first such position."""
    first = at = position
    while at >= first:
        node = p.order[at]
        own = p.nodes[node]
        if at == position or own.release > own.begin or own.least_end > own.end:
            begin, end = times_if_postponed(f, own)
            for row in range(f.nodes[node].returns, f.nodes[node].returns_stop):
                link = f.links[row]
                target, kind = p.nodes[link.target], f.nodes[link.target].kind
                short = shortfall(f, p, link, own.mode, at, begin, end)
                if short == 0 or link.target == node or kind in (FIXED, SPAN) or target.postponed >= MOST_POSTPONEMENTS:
                    continue
                if link.to_end:
                    target.least_end = max(target.least_end, target.end + short)
                else:
                    target.release = max(target.release, target.begin + short)
                alone = target.begin >= p.history[target.position].finish
                target.postponed += FUTILE_POSTPONEMENTS if alone else 1
                first = min(first, target.position)
        at -= 1
    return first


def defer(f: Plan, p: Placement, position: int, skipped: int) -> bool:
    """Brings forward the next node but `skipped` whose predecessors are all placed. False if there is none."""
    order = p.order
    for at in range(position + 1, len(order)):
        node = order[at]
        is_ready = True
        for row in range(f.nodes[node].predecessors, f.nodes[node].predecessors_stop):
            is_ready = is_ready and p.nodes[f.neighbours[row]].position < position
        if is_ready and skipped > 0:
            skipped -= 1
        elif is_ready:
            for moved in range(at, position, -1):
                order[moved] = order[moved - 1]
                p.nodes[order[moved]].position = moved
            order[position], p.nodes[node].position = node, position
            return True
    return False


def commit(f: Plan, p: Placement, position: int) -> None:
    """Books the node at this position as it has been chosen, and adds it to the tally."""
    node, tally = p.order[position], p.tally
    own, row = p.nodes[node], f.nodes[node]
    copy_tally(tally, p.history[position])
    book(f, p, node, 1)
    add_node(f, p, node)
    for link in range(row.returns, row.returns_stop):
        tally.violation += shortfall(f, p, f.links[link], own.mode, position, own.begin, own.end)
    lookback = p.policy.lookback
    if lookback > 0:
        if row.kind == WORK and f.modes[own.mode].present:
            tally.block_begin = min(tally.block_begin, own.begin)
        if position % lookback == lookback - 1 and tally.block_begin < NEVER:
            tally.floor, tally.block_begin = tally.block_begin, NEVER


def decode(f: Plan, p: Placement, start: int, steps: int, limit: float) -> int:
    """Goes on from a position for so many steps, and gives the position reached; or -1 if the score passed `limit`."""
    position, deferred = start, 0
    while position < len(p.order) and (steps > 0 or deferred > 0):
        row, steps = f.nodes[p.order[position]], steps - 1
        if row.kind == SPAN:
            cover_members(f, p, position)
        elif choose(f, p, position) > 0 and deferred < p.policy.deferrals and defer(f, p, position, deferred):
            deferred += 1
            continue
        deferred = 0
        first = postpone(f, p, position) if f.has_loops and row.returns < row.returns_stop else position
        if first < position:
            for undone in range(position - 1, first - 1, -1):
                book(f, p, p.order[undone], -1)
            copy_tally(p.history[first], p.tally)
            position, p.policy.rewound_to = first, min(first, p.policy.rewound_to)
            continue
        commit(f, p, position)
        position += 1
        if score_so_far(f, p.tally) > limit:
            return -1
    return position
