"""Jobs as chains of operations in order on their machines, where an operation may block until the next begins.

Two jobs may swap machines at one instant, so the graph can have loops of no length. `order` is topological but
for those, and a pass goes back to whatever it finds that it has passed too soon.
"""

from typing import NamedTuple

from planner.engine.search.arrays import NONE, Row
from planner.engine.search.methods.shop_graph import Shop, changeover


class Operation(Row):
    """`earlier` and `later` are its neighbours in its job, `previous` and `following` those on its machine."""

    machine: int
    duration: int
    release: int
    blocks: int
    earlier: int
    delay: int
    later: int
    previous: int = NONE
    following: int = NONE
    setup: int = 0
    place: int = 0
    head: int = 0
    tail: int = 0
    label: int = 0


class Graph(NamedTuple):
    operations: list[Operation]
    first_on: list[int]
    order: list[int]


def connect(s: Shop, g: Graph, machine: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        g.first_on[machine] = later
    else:
        g.operations[earlier].following = later
    if later != NONE:
        g.operations[later].previous = earlier
        g.operations[later].setup = 0 if earlier == NONE else changeover(s, earlier, later)


def next_on(g: Graph, machine: int, after: int) -> int:
    return g.first_on[machine] if after == NONE else g.operations[after].following


def frees_machine(g: Graph, node: int) -> int:
    own = g.operations[node]
    return g.operations[own.later].head if own.blocks else own.head + own.duration


def waiter(g: Graph, own: Operation) -> int:
    """The operation that gets a machine when this one begins."""
    if own.earlier != NONE and g.operations[own.earlier].blocks:
        return g.operations[own.earlier].following
    return NONE


def measure_heads(g: Graph, count: int) -> int:
    """The earliest Begins of the first `count` in the order. Gives the makespan."""
    operations = g.operations
    for position in range(count):
        operations[g.order[position]].head, operations[g.order[position]].place = -1, position
    position = makespan = 0
    while position < count:
        own = operations[g.order[position]]
        time = own.release
        if own.earlier != NONE:
            time = max(time, operations[own.earlier].head + operations[own.earlier].duration + own.delay)
        if own.previous != NONE:
            time = max(time, frees_machine(g, own.previous) + own.setup)
        position += 1
        if time > own.head:
            own.head, makespan, other = time, max(makespan, time + own.duration), waiter(g, own)
            if other != NONE and operations[other].place < position and operations[other].head < time:
                position = operations[other].place
    return makespan


def measure_tails(g: Graph, count: int) -> None:
    """The longest paths from each Begin on."""
    operations = g.operations
    for position in range(count):
        operations[g.order[position]].tail = -1
    position = count - 1
    while position >= 0:
        own = operations[g.order[position]]
        time, other = 0, waiter(g, own)
        if own.later != NONE:
            time = operations[own.later].delay + operations[own.later].tail
        if own.following != NONE and not own.blocks:
            time = max(time, operations[own.following].setup + operations[own.following].tail)
        time += own.duration
        if other != NONE:
            time = max(time, operations[other].setup + operations[other].tail)
        position -= 1
        if time > own.tail:
            own.tail = time
            if own.previous != NONE and operations[own.previous].blocks:
                leaver = operations[operations[own.previous].later]
                if leaver.place > position and leaver.tail < time:
                    position = leaver.place


def copy_graph(source: Graph, target: Graph) -> None:
    for node in range(len(source.order)):
        old, new = source.operations[node], target.operations[node]
        new.previous, new.following, new.setup, new.head = old.previous, old.following, old.setup, old.head
        target.order[node] = source.order[node]
    for machine in range(len(source.first_on)):
        target.first_on[machine] = source.first_on[machine]
