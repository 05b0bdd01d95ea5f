"""The order of work on machines that nothing links with each other: vans on their rounds, or lines with changeovers."""

from typing import NamedTuple

from planner.engine.search.arrays import NEVER, NONE, Plan, Row

FIRST, FREE, LAST = -1, 0, 1
"""Where a task must stand on its machine."""


class Visit(Row):
    """`latest` is the last Begin that keeps all windows from here on, and `rest` the least time from it to the end."""

    node: int = NONE
    mode: int = NONE
    group: int = 0
    duration: int = 0
    anchor: int = FREE
    end: int = 0
    latest: int = NEVER
    rest: int = 0


class Route(Row):
    """Its visits start at `first`. `table` and `groups` give a row of the tours' `slots` and `prices`."""

    first: int
    table: int
    groups: int
    count: int = 0
    end: int = 0
    price: float = 0.0


class Tours(NamedTuple):
    """`mode` is NONE for a task that is on no route. `room` is what is left of each profile, all being budgets."""

    routes: list[Route]
    visits: list[Visit]
    mode: list[int]
    room: list[int]


class Tables(NamedTuple):
    """By transition, and by mode. A mode without a `route` is that of being left out."""

    slots: list[int]
    prices: list[float]
    route: list[int]
    group: list[int]
    last_begin: list[int]
    price: list[float]
    anchor: list[int]
    """By node, as is the price of being left out."""
    absence: list[float]


def row_of(route: Route, earlier: int, later: int) -> int:
    return route.table + earlier * route.groups + later


def refresh(f: Plan, c: Tables, t: Tours, number: int) -> None:
    """Works out a route's times and its price, in which lateness is a violation."""
    route = t.routes[number]
    time, price, stop = f.origin, 0.0, route.first + route.count
    for at in range(route.first, stop):
        visit = t.visits[at]
        if at > route.first:
            row = row_of(route, t.visits[at - 1].group, visit.group)
            time, price = time + c.slots[row], price + c.prices[row]
        time = max(time, f.modes[visit.mode].first_begin)
        price += c.price[visit.mode] + f.weights.violation * max(0, time - c.last_begin[visit.mode])
        time = visit.end = time + visit.duration
    route.end, route.price = time, price
    latest, rest = NEVER, 0
    for at in range(stop - 1, route.first - 1, -1):
        visit = t.visits[at]
        takes = visit.duration + (c.slots[row_of(route, visit.group, t.visits[at + 1].group)] if at + 1 < stop else 0)
        latest, rest = min(latest - takes, c.last_begin[visit.mode]), rest + takes
        visit.latest, visit.rest = latest, rest


def spend(f: Plan, t: Tours, mode: int, sign: int) -> None:
    for row in range(f.modes[mode].loads, f.modes[mode].loads_stop):
        t.room[f.loads[row].profile] -= sign * f.loads[row].after


def can_afford(f: Plan, t: Tours, mode: int) -> bool:
    fits = True
    for row in range(f.modes[mode].loads, f.modes[mode].loads_stop):
        fits &= f.loads[row].after <= t.room[f.loads[row].profile]
    return fits


def insert(f: Plan, c: Tables, t: Tours, node: int, mode: int, at: int) -> None:
    route = t.routes[c.route[mode]]
    for later in range(route.first + route.count, at, -1):
        t.visits[later] = t.visits[later - 1]
    visit = t.visits[at]
    visit.node, visit.mode, visit.group = node, mode, c.group[mode]
    visit.duration, visit.anchor = f.modes[mode].duration, c.anchor[node]
    route.count, t.mode[node] = route.count + 1, mode
    spend(f, t, mode, 1)


def copy_tours(source: Tours, target: Tours, touched: list[int]) -> None:
    """Of the routes, only those that are `touched`."""
    for number in range(len(source.routes)):
        route = source.routes[number]
        for at in range(route.first, route.first + route.count if touched[number] else 0):
            target.visits[at] = source.visits[at]
        target.routes[number] = route
    for node in range(len(source.mode)):
        target.mode[node] = source.mode[node]
    for profile in range(len(source.room)):
        target.room[profile] = source.room[profile]
