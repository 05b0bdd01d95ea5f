"""The list scheduler: each node in turn goes to the earliest place that all its rules allow.

It always gives an answer. What breaks a deadline, a loop of links or a level is counted as a breach.
"""

from planner.engine.fast.kernels.arrays import (
    BLOCK_START,
    BREACH,
    COST,
    EDGES_OPEN,
    FINISH,
    FIXED,
    FLOOR,
    LOOKBACK,
    LOYALTY,
    NEVER,
    NO_PAUSE,
    NONE,
    SETUP_DISLIKE,
    SPAN,
    THRIFT,
    WORK,
    Flat,
    Placement,
)
from planner.engine.fast.kernels.lanes import (
    added_changeover,
    book,
    copy_lanes,
    first_above,
    machine_free,
    overflow,
    room_during,
    room_for_good,
    take,
)
from planner.engine.fast.kernels.working_time import open_before, open_slot, run_at

__all__ = ["place_range", "restart", "settle"]

ENDLESS = 1e300


def restart(f: Flat, p: Placement) -> None:
    copy_lanes(f, f.empty_lanes, p.lanes)
    p.tally[COST] = p.tally[BREACH] = 0.0
    p.tally[FINISH] = p.tally[FLOOR] = f.origin
    p.tally[BLOCK_START] = NEVER


def link_bound(f: Flat, p: Placement, link: int) -> int:
    """The earliest time that the link allows its target's point; the origin if it does not bind."""
    source = f.link_source[link]
    mode = p.mode[source]
    if not f.present[mode] or (f.link_source_mode[link] != NONE and f.link_source_mode[link] != mode):
        return int(f.origin)
    time = int(p.end[source] if f.link_from_end[link] else p.begin[source])
    if f.link_calendar[link] == NONE:
        return time + int(f.link_delay[link])
    return open_slot(f, f.link_calendar[link], time, f.link_delay[link] - 1) + 1


def begin_to_reach(f: Flat, mode: int, end: int) -> int:
    """The earliest Begin from which the mode ends no sooner than `end`."""
    duration: int = f.duration[mode]
    if f.calendar[mode] == NONE:
        return end - duration
    return open_slot(f, f.calendar[mode], end - 1, 1 - duration)


def calendars_allow(f: Flat, mode: int, begin: int, end: int) -> int:
    """`begin` if the mode's other calendars agree, else a later time to try."""
    for row in range(f.demand_from[mode], f.demand_from[mode + 1]):
        calendar, demand = f.demand_calendar[row], f.demand[row]
        run = run_at(f, calendar, begin)
        if f.run_start[run] > begin:
            return int(f.run_start[run])
        if demand == NO_PAUSE and end > f.run_stop[run]:
            return int(f.run_start[run + 1])
        if end > begin:
            opens = f.run_start[run_at(f, calendar, end - 1)]
            if opens >= end:
                return max(begin + 1, begin_to_reach(f, mode, opens + 1))
        counts = demand > EDGES_OPEN and begin < f.last_end[mode]
        if counts and open_before(f, calendar, end) - open_before(f, calendar, begin) != demand:
            return begin + 1
    return begin


def earliest_fit(f: Flat, p: Placement, mode: int, ready: int, give_up: float) -> tuple[int, int, int]:
    """Begin, End, and the amount that fits nowhere. It gives up, with an End of NEVER, past `give_up`."""
    lanes, calendar, least = p.lanes, f.calendar[mode], f.duration[mode]
    begin = ready
    while True:
        end = begin + least
        if calendar != NONE:
            run = run_at(f, calendar, begin)
            begin = max(begin, f.run_start[run])
            end = begin + least
            while end > f.run_stop[run]:
                end += f.run_start[run + 1] - f.run_stop[run]
                run += 1
        if end > give_up:
            return begin, NEVER, 0
        later = calendars_allow(f, mode, begin, end)
        for row in range(f.hold_from[mode], f.hold_from[mode + 1]):
            if later == begin:
                later = machine_free(f, lanes, f.hold_machine[row], f.hold_kind[row], begin, end, least)
        unplaced = 0
        for row in range(f.load_from[mode], f.load_from[mode + 1]):
            at, during, after = f.lane_at[f.load_profile[row]], f.load_during[row], f.load_after[row]
            if later == begin and after > 0:
                since = begin if during >= after else end
                free = room_for_good(lanes, at, since, after)
                if free == NEVER:
                    unplaced += after
                elif free > since:
                    later = free if during >= after else max(begin + 1, begin_to_reach(f, mode, free))
            if later == begin and during > 0 and during != after and end > begin:
                free = room_during(lanes, at, begin, end, least, during)
                unplaced += during if free == NEVER else 0
                later = begin if free == NEVER else free
        if later == begin:
            return begin, end, unplaced
        begin = later


def overrun(f: Flat, mode: int, begin: int, end: int) -> int:
    slots: int = max(0, begin - f.last_begin[mode], end - f.last_end[mode])
    return slots


def choose_span(f: Flat, p: Placement, node: int) -> None:
    begin, end = NEVER, -NEVER
    for row in range(f.member_from[node], f.member_from[node + 1]):
        member = f.member[row]
        if f.present[p.mode[member]] and (f.member_mode[row] == NONE or f.member_mode[row] == p.mode[member]):
            begin, end = min(begin, p.begin[member]), max(end, p.end[member])
    empty = begin == NEVER
    p.mode[node] = f.mode_from[node + 1] - 1 if empty else f.mode_from[node]
    p.begin[node], p.end[node] = (f.origin, f.origin) if empty else (begin, end)


def choose(f: Flat, p: Placement, node: int) -> None:
    """Takes the mode that looks best, by its End and by taste."""
    first, count = f.mode_from[node], f.mode_from[node + 1] - f.mode_from[node]
    wanted = p.choice[node]
    floor = max(p.release[node], int(p.tally[FLOOR])) if f.kind[node] == WORK else p.release[node]
    best = ENDLESS
    for step in range(1 if wanted != NONE and p.taste[LOYALTY] >= NEVER else count):
        mode = first + step if wanted == NONE else first + (wanted - first + step) % count
        ready = max(floor, f.first_begin[mode])
        for link in range(f.link_from[node], f.link_from[node + 1]):
            if f.link_target_mode[link] == NONE or f.link_target_mode[link] == mode:
                bound = link_bound(f, p, link)
                ready = max(ready, begin_to_reach(f, mode, bound) if f.link_to_end[link] else bound)
        handicap = f.price[mode] / f.slot_worth + p.taste[THRIFT] * f.duration[mode]
        handicap += p.taste[LOYALTY] if wanted != NONE and step > 0 else 0.0
        begin, end, unplaced = earliest_fit(f, p, mode, ready, best - handicap)
        if end == NEVER:
            continue
        score = end + handicap + (unplaced + overrun(f, mode, begin, end)) * f.breach_weight / f.slot_worth
        if count > 1 and p.taste[SETUP_DISLIKE] > 0:
            for row in range(f.hold_from[mode], f.hold_from[mode + 1]):
                machine = f.hold_machine[row]
                entry = first_above(p.lanes, f.lane_at[machine], 1, begin)
                score += p.taste[SETUP_DISLIKE] * max(0, added_changeover(f, p.lanes, machine, f.hold_kind[row], entry))
        if score < best:
            best = score
            p.mode[node], p.begin[node], p.end[node] = mode, begin, end


def commit(f: Flat, p: Placement, position: int) -> None:
    """Books the node at this position of the list, as it has been chosen."""
    node, tally = p.order[position], p.tally
    mode, begin, end = p.mode[node], p.begin[node], p.end[node]
    tally[COST] += f.price[mode]
    if f.present[mode]:
        for row in range(f.hold_from[mode], f.hold_from[mode + 1]):
            tally[COST] += f.transition_weight * book(f, p.lanes, f.hold_machine[row], f.hold_kind[row], begin, end)
        for row in range(f.load_from[mode], f.load_from[mode + 1]):
            take(p.lanes, f.lane_at[f.load_profile[row]], begin, end, f.load_during[row], f.load_after[row])
        tally[COST] += f.begin_weight[mode] * (begin - f.origin) + f.end_weight[mode] * (end - f.origin)
        tally[COST] += f.late_weight[mode] * max(0, end - 1 - f.due[mode])
        tally[BREACH] += overrun(f, mode, begin, end)
        if f.sets_finish[mode]:
            tally[FINISH] = max(tally[FINISH], end)
        if f.kind[node] == WORK:
            tally[BLOCK_START] = min(tally[BLOCK_START], begin)
    lookback = int(p.taste[LOOKBACK])
    if lookback > 0 and position % lookback == lookback - 1 and tally[BLOCK_START] < NEVER:
        tally[FLOOR], tally[BLOCK_START] = tally[BLOCK_START], NEVER


def total(f: Flat, p: Placement) -> float:
    cost: float = p.tally[COST] + f.finish_weight * (p.tally[FINISH] - f.origin) + f.breach_weight * p.tally[BREACH]
    return cost


def place_range(f: Flat, p: Placement, start: int, stop: int, limit: float) -> bool:
    """False if the cost passed `limit` on the way."""
    for position in range(start, stop):
        node = p.order[position]
        if f.kind[node] == SPAN:
            choose_span(f, p, node)
        else:
            choose(f, p, node)
        commit(f, p, position)
        if total(f, p) > limit:
            return False
    return True


def settle(f: Flat, p: Placement, postpone: bool) -> float:
    """Counts what can only be judged at the end, and gives the cost.

    With `postpone`, whatever starts too early for a link that closes a loop gets a later release.
    """
    for link in range(f.link_from[len(f.kind)], len(f.link_source)):
        node = f.link_target[link]
        mode = p.mode[node]
        if f.present[mode] and (f.link_target_mode[link] == NONE or f.link_target_mode[link] == mode):
            bound = link_bound(f, p, link)
            short = bound - (p.end[node] if f.link_to_end[link] else p.begin[node])
            p.tally[BREACH] += max(short, 0)
            if short > 0 and postpone and f.kind[node] != FIXED:
                p.release[node] = max(p.release[node], begin_to_reach(f, mode, bound) if f.link_to_end[link] else bound)
    for row in range(len(f.may_overflow)):
        p.tally[BREACH] += overflow(p.lanes, f.lane_at[f.may_overflow[row]])
    return total(f, p)
