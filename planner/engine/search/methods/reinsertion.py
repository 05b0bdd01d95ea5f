"""Ruin and recreate on whole jobs: take a few out, and put each back where the makespan grows least.

A job is swept from the front of its machines to the back. Whenever one of its operations passes another's, all that
leads up to that one must come before the rest of the job, or the graph would have a loop (Gröflin and Klinkert 2007).
So every insertion is feasible, even if operations block.
"""

import math
from typing import NamedTuple

from planner.engine.search.arrays import NEVER, NONE, Row
from planner.engine.search.methods.job_graph import (
    Graph,
    connect,
    copy_graph,
    frees_machine,
    measure_heads,
    measure_tails,
    next_on,
)
from planner.engine.search.methods.shop_graph import Shop, changeover
from planner.engine.search.parameters import MOST_JOBS_RUINED
from planner.engine.search.random_numbers import below, share

__all__ = ["search", "start"]

_OUT = -2
"""The label of an operation that has been taken out."""


class Progress(Row):
    """Makespans. Jobs `may_swap` machines at one instant unless there are changeovers."""

    may_swap: int
    current: int = NEVER
    best: int = NEVER


class Reinsertion(NamedTuple):
    """`jobs` has the first operation of each. `chain`, `after` and `chosen` go by step in the job that is put back."""

    current: Graph
    trial: Graph
    jobs: list[int]
    best_head: list[int]
    random: list[int]
    progress: Progress
    chain: list[int]
    after: list[int]
    chosen: list[int]
    stack: list[int]
    counts: list[int]
    spare: list[int]


def mark(r: Reinsertion, passed: int, step: int) -> None:
    """Labels what leads up to the end of `passed`: 2 × step if it does so in no time, and else one less."""
    operations, stack = r.trial.operations, r.stack
    row = operations[passed]
    node, label = (row.later, 2 * step - 1 + r.progress.may_swap) if row.blocks else (passed, 2 * step - 1)
    if operations[node].label <= label:
        return
    operations[node].label, stack[0], size = label, node, 1
    while size > 0:
        size -= 1
        own = operations[stack[size]]
        in_time = own.label - 1 + (own.label & 1)
        if own.earlier != NONE and operations[own.earlier].label > in_time:
            operations[own.earlier].label, stack[size] = in_time, own.earlier
            size += 1
        if own.previous != NONE:
            row = operations[own.previous]
            node, label = (row.later, own.label) if row.blocks else (own.previous, in_time)
            if operations[node].label > label:
                operations[node].label, stack[size] = label, node
                size += 1


def close(r: Reinsertion, steps: int) -> None:
    """Moves each operation of the job behind all that must come before it."""
    g, step = r.trial, 0
    while step < steps:
        own, moved = g.operations[r.chain[step]], False
        other = next_on(g, own.machine, r.after[step])
        while other != NONE and g.operations[other].label <= 2 * step + own.blocks:
            r.after[step], other, moved = other, g.operations[other].following, True
        if moved:
            mark(r, r.after[step], step)
        step = max(0, step - 1) if moved else step + 1


def estimate(s: Shop, r: Reinsertion, steps: int) -> tuple[int, int, int]:
    """The longest path that runs through the job once, the step from which it leaves it, and the job's End."""
    g = r.trial
    time, longest, worst, rest = 0, 0, NONE, NONE
    for step in range(steps):
        node, after = r.chain[step], r.after[step]
        own = g.operations[node]
        time = max(time + own.delay, own.release)
        if after != NONE:
            time = max(time, frees_machine(g, after) + changeover(s, after, node))
        if rest != NONE and time + rest > longest:
            longest, worst = time + rest, step - 1
        time += own.duration
        other = next_on(g, own.machine, after)
        rest = NONE if other == NONE else changeover(s, node, other) + g.operations[other].tail
        if not own.blocks:
            if rest != NONE and time + rest > longest:
                longest, worst = time + rest, step
            rest = NONE
    return max(longest, time), worst, time


def unlabel(g: Graph, count: int, steps: int) -> None:
    for position in range(count):
        g.operations[g.order[position]].label = 2 * steps


def put_back(s: Shop, r: Reinsertion, first: int, count: int) -> int:
    """Inserts a job among the first `count` of the order, whose heads are known. Gives the new count."""
    g, steps, node = r.trial, 0, first
    while node != NONE:
        r.chain[steps], r.after[steps] = node, NONE
        steps, node = steps + 1, g.operations[node].later
    measure_tails(g, count)
    unlabel(g, count, steps)
    best = NEVER
    while True:
        longest, worst, end = estimate(s, r, steps)
        if longest < best:
            best = longest
            for step in range(steps):
                r.chosen[step] = r.after[step]
        if worst == NONE or end >= best:
            break
        r.after[worst] = next_on(g, g.operations[r.chain[worst]].machine, r.after[worst])
        mark(r, r.after[worst], worst)
        close(r, steps)
    unlabel(g, count, steps)
    for step in range(steps):
        if r.chosen[step] != NONE:
            mark(r, r.chosen[step], step)
    merge_order(r, count, steps)
    for step in range(steps - 1, -1, -1):
        node, machine = r.chain[step], g.operations[r.chain[step]].machine
        connect(s, g, machine, node, next_on(g, machine, r.chosen[step]))
        connect(s, g, machine, r.chosen[step], node)
    return count + steps


def merge_order(r: Reinsertion, count: int, steps: int) -> None:
    """Each operation of the job comes right after what leads up to it: a counting sort by label."""
    g, counts = r.trial, r.counts
    for step in range(steps):
        g.order[count + step], g.operations[r.chain[step]].label = r.chain[step], 2 * step
    for label in range(2 * steps + 3):
        counts[label] = 0
    for position in range(count + steps):
        r.spare[position] = g.order[position]
        counts[g.operations[g.order[position]].label + 2] += 1
    for label in range(2 * steps + 2):
        counts[label + 1] += counts[label]
    for position in range(count + steps):
        label = g.operations[r.spare[position]].label + 1
        g.order[counts[label]] = r.spare[position]
        counts[label] += 1


def take_out(s: Shop, r: Reinsertion, ruined: int) -> int:
    """Draws so many jobs to the front of `jobs`, and gives the number of operations that are left."""
    g, jobs = r.trial, r.jobs
    for at in range(ruined):
        other = at + below(r.random, len(jobs) - at)
        node = jobs[other]
        jobs[other], jobs[at] = jobs[at], node
        while node != NONE:
            own = g.operations[node]
            connect(s, g, own.machine, own.previous, own.following)
            own.label, node = _OUT, own.later
    count = 0
    for position in range(len(g.order)):
        if g.operations[g.order[position]].label != _OUT:
            g.order[count] = g.order[position]
            count += 1
    return count


def keep(r: Reinsertion, makespan: int) -> None:
    copy_graph(r.trial, r.current)
    r.progress.current = makespan
    if makespan < r.progress.best:
        r.progress.best = makespan
        for node in range(len(r.best_head)):
            r.best_head[node] = r.trial.operations[node].head


def start(s: Shop, r: Reinsertion, from_order: bool) -> None:
    """Goes on from the trial's order, which must be that of a valid schedule, or else from nothing."""
    g, count = r.trial, 0
    for machine in range(len(g.first_on)):
        g.first_on[machine] = NONE
    if from_order:
        count = len(g.order)
        for position in range(count - 1, -1, -1):
            node, machine = g.order[position], g.operations[g.order[position]].machine
            connect(s, g, machine, node, g.first_on[machine])
            connect(s, g, machine, NONE, node)
    for job in range(0 if from_order else len(r.jobs)):
        measure_heads(g, count)
        count = put_back(s, r, r.jobs[job], count)
    keep(r, measure_heads(g, count))


def search(s: Shop, r: Reinsertion, iterations: int, temperature: float) -> None:
    g = r.trial
    for _ in range(iterations):
        allowed = r.progress.current - temperature * math.log(share(r.random))
        ruined = 1 + below(r.random, min(MOST_JOBS_RUINED, len(r.jobs)))
        count = take_out(s, r, ruined)
        makespan, job = measure_heads(g, count), 0
        while job < ruined and makespan <= allowed:
            count = put_back(s, r, r.jobs[job], count)
            makespan, job = measure_heads(g, count), job + 1
        if makespan <= allowed:
            keep(r, makespan)
        else:
            copy_graph(r.current, g)
            unlabel(g, len(g.order), 0)
