"""Ruin and recreate on routes (Christiaens and Vanden Berghe 2020).

Strings of neighbouring work are taken from a few routes, and each task is put back at its cheapest place. A place is
now and then overlooked, so that the same tasks can come back in another way.
"""

import math
from typing import NamedTuple

from planner.engine.search.arrays import ENDLESS, NONE, Plan, Row
from planner.engine.search.methods.route_tables import (
    FIRST,
    FREE,
    LAST,
    Route,
    Tables,
    Tours,
    can_afford,
    copy_tours,
    insert,
    refresh,
    row_of,
    spend,
)
from planner.engine.search.parameters import BLINKS, GROUP_RUINS, LONGEST_STRING, MEAN_RUINED
from planner.engine.search.random_numbers import below, share

__all__ = ["search", "start"]

_MOST_RETRIED = 20


class Progress(Row):
    """The makespan alone would not tell good routes from bad. So every End counts, and more so past the `target`."""

    best: float = ENDLESS
    target: int = 0


class Routing(NamedTuple):
    current: Tours
    trial: Tours
    best: Tours
    touched: list[int]
    nearest: list[int]
    distance: list[float]
    waiting: list[int]
    random: list[int]
    progress: Progress


def end_price(f: Plan, r: Routing, end: int) -> float:
    return f.weights.finish * ((end - f.origin) / len(r.touched) + max(0, end - r.progress.target))


def scores(f: Plan, c: Tables, r: Routing, t: Tours) -> tuple[float, float]:
    """What leads the search, and what the plan's objectives come to."""
    price, ends, finish = 0.0, 0.0, f.origin
    for number in range(len(t.routes)):
        route = t.routes[number]
        price, ends, finish = price + route.price, ends + end_price(f, r, route.end), max(finish, route.end)
    for node in range(len(t.mode)):
        if t.mode[node] == NONE:
            price += c.absence[node]
    return price + ends, price + f.weights.finish * (finish - f.origin)


def cheapest_place(f: Plan, c: Tables, r: Routing, route: Route, mode: int, least: float) -> tuple[float, int]:
    """What the mode adds at its best place on its route, if that is below `least`; else the place is NONE."""
    visits, best, stop = r.trial.visits, NONE, route.first + route.count
    group, duration, first_begin = c.group[mode], f.modes[mode].duration, f.modes[mode].first_begin
    for at in range(route.first, stop + 1):
        begin, price = first_begin, c.price[mode]
        if at > route.first:
            previous = visits[at - 1]
            if previous.end > c.last_begin[mode] or previous.anchor == LAST:
                break
            row = row_of(route, previous.group, group)
            begin, price = max(begin, previous.end + c.slots[row]), price + c.prices[row]
        end = begin + duration
        if at < stop:
            row = row_of(route, group, visits[at].group)
            end += c.slots[row]
            if end > visits[at].latest or visits[at].anchor == FIRST:
                continue
            end, price = max(route.end, end + visits[at].rest), price + c.prices[row]
            if at > route.first:
                price -= c.prices[row_of(route, visits[at - 1].group, visits[at].group)]
        if price < least and f.weights.finish > 0.0:
            price += end_price(f, r, end) - end_price(f, r, route.end)
        if price < least and begin <= c.last_begin[mode] and below(r.random, BLINKS) > 0:
            least, best = price, at
    return least, best


def put_back(f: Plan, c: Tables, r: Routing, node: int) -> None:
    t, row = r.trial, f.nodes[node]
    least, best_mode, best_place = c.absence[node], NONE, NONE
    count = row.modes_stop - row.modes
    offset = below(r.random, count)
    for step in range(count):
        mode = row.modes + (offset + step) % count
        if c.route[mode] != NONE and can_afford(f, t, mode):
            least, place = cheapest_place(f, c, r, t.routes[c.route[mode]], mode, least)
            if place != NONE:
                best_mode, best_place = mode, place
    if best_mode != NONE:
        insert(f, c, t, node, best_mode, best_place)
        refresh(f, c, t, c.route[best_mode])
        r.touched[c.route[best_mode]] = 1


def find_neighbours(f: Plan, c: Tables, r: Routing, seed: int) -> None:
    """On each route that the seed could take, the visit that is nearest to it by changeover and by time."""
    t, time = r.trial, f.modes[f.nodes[seed].modes].first_begin
    for number in range(len(t.routes)):
        r.distance[number] = ENDLESS
        route = t.routes[number]
        for at in range(
            route.first, route.first + route.count if t.mode[seed] != NONE and number == c.route[t.mode[seed]] else 0
        ):
            if t.visits[at].node == seed:
                time, r.nearest[number], r.distance[number] = t.visits[at].end, at, -1.0
    per_slot = 0.3 * share(r.random) ** 3
    for mode in range(f.nodes[seed].modes, f.nodes[seed].modes_stop):
        number = c.route[mode]
        if number == NONE:
            continue
        route = t.routes[number]
        for at in range(route.first, route.first + route.count):
            visit = t.visits[at]
            distance = c.slots[row_of(route, c.group[mode], visit.group)] + per_slot * abs(visit.end - time)
            if distance < r.distance[number] and visit.anchor == FREE:
                r.nearest[number], r.distance[number] = at, distance + share(r.random)


def run_of_group(t: Tours, route: Route, at: int, groups: int) -> tuple[int, int]:
    """The start and length of the string that runs from a visit's group through a few more, if that is not too long."""
    first = stop = at
    while first > max(route.first, at - 3 * MEAN_RUINED) and t.visits[first - 1].group == t.visits[at].group:
        first -= 1
    while stop < min(route.first + route.count, at + 3 * MEAN_RUINED) and groups > 1:
        stop += 1
        groups -= int(t.visits[stop].group != t.visits[stop - 1].group)
    return first, stop - first


def ruin(f: Plan, c: Tables, r: Routing) -> int:
    """Gives the number of tasks that it has put in `waiting`, after some that were left out already."""
    t, count, used = r.trial, 0, 0
    seed = below(r.random, len(t.mode))
    for step in range(len(t.mode)):
        node = seed + step - (len(t.mode) if seed + step >= len(t.mode) else 0)
        if t.mode[node] == NONE and count < _MOST_RETRIED:
            r.waiting[count], count = node, count + 1
    seed = r.waiting[0] if count > 0 and below(r.random, 2) else seed
    find_neighbours(f, c, r, seed)
    for number in range(len(t.routes)):
        used += int(r.distance[number] < ENDLESS)
    longest = min(LONGEST_STRING, 1 + len(t.mode) // max(1, used))
    by_group = below(r.random, GROUP_RUINS) == 0
    for _ in range(min(used, 1 + below(r.random, 4 * MEAN_RUINED // (1 + longest) - 1))):
        number = 0
        for other in range(len(t.routes)):
            number = other if r.distance[other] < r.distance[number] else number
        route, r.distance[number], r.touched[number] = t.routes[number], ENDLESS, 1
        length = 1 + below(r.random, min(longest, route.count))
        first, stop = r.nearest[number] - below(r.random, length), route.first + route.count
        spared = first + 1 + below(r.random, length) if below(r.random, 2) else stop
        if by_group:
            first, length = run_of_group(t, route, r.nearest[number], 2 + below(r.random, 3))
            spared = stop
        route.count = 0
        for at in range(route.first, stop):
            visit = t.visits[at]
            if first <= at < first + length + int(spared < stop) and at != spared and visit.anchor == FREE:
                spend(f, t, visit.mode, -1)
                t.mode[visit.node], r.waiting[count], count = NONE, visit.node, count + 1
            else:
                t.visits[route.first + route.count] = visit
                route.count += 1
        refresh(f, c, t, number)
    return count


def shuffle(f: Plan, r: Routing, count: int) -> None:
    """At random, or the narrowest windows first, or the longest work first; or it leaves the strings as they are."""
    way, waiting = below(r.random, 6), r.waiting
    for at in range(1, count if way > 0 else 0):
        other = below(r.random, at + 1)
        waiting[at], waiting[other] = waiting[other], waiting[at]
    for at in range(1, count if way > 3 else 0):
        while at > 0 and urgency(f, waiting[at], way) < urgency(f, waiting[at - 1], way):
            waiting[at], waiting[at - 1] = waiting[at - 1], waiting[at]
            at -= 1


def urgency(f: Plan, node: int, way: int) -> int:
    mode = f.modes[f.nodes[node].modes]
    return mode.last_end - mode.first_begin if way == 4 else -mode.duration


def keep(f: Plan, c: Tables, r: Routing) -> None:
    t = r.trial
    copy_tours(t, r.current, r.touched)
    score = scores(f, c, r, t)[1]
    if score < r.progress.best:
        total = finish = 0
        for number in range(len(t.routes)):
            total, finish = total + t.routes[number].end - f.origin, max(finish, t.routes[number].end - f.origin)
            r.touched[number] = 1
        r.progress.best, r.progress.target = score, f.origin + (total // len(t.routes) + finish - 1) // 2
        copy_tours(t, r.best, r.touched)


def start(f: Plan, c: Tables, r: Routing, count: int, listed: int, target: int) -> None:
    """Builds the routes anew from `waiting`. The first `listed` go last on their routes, in the trial's modes."""
    t = r.trial
    for number in range(len(t.routes)):
        route, r.touched[number] = t.routes[number], 1
        for at in range(route.first, route.first + route.count):
            spend(f, t, t.visits[at].mode, -1)
        route.count = 0
    for at in range(listed):
        mode = t.mode[r.waiting[at]]
        insert(f, c, t, r.waiting[at], mode, t.routes[c.route[mode]].first + t.routes[c.route[mode]].count)
    for number in range(len(t.routes)):
        refresh(f, c, t, number)
    r.progress.target = target
    for at in range(listed, count):
        put_back(f, c, r, r.waiting[at])
    keep(f, c, r)


def search(f: Plan, c: Tables, r: Routing, iterations: int, temperature: float) -> None:
    for _ in range(iterations):
        for number in range(len(r.touched)):
            r.touched[number] = 0
        allowed = scores(f, c, r, r.current)[0] - temperature * math.log(share(r.random))
        count = ruin(f, c, r)
        shuffle(f, r, count)
        for at in range(count):
            put_back(f, c, r, r.waiting[at])
        if scores(f, c, r, r.trial)[0] <= allowed:
            keep(f, c, r)
        else:
            copy_tours(r.current, r.trial, r.touched)
