"""Chooses modes that keep the budgets, by what each is likely to add to the length.

A mode is worth its strain on the busiest crews, a share of its duration, and its spending at the budgets' prices.
The prices are Lagrange multipliers: they rise while a budget is overspent, and fall while it is not.
"""

import math

from planner.engine.search.arrays import NONE
from planner.engine.search.methods.crew_lists import Crews, Population, excess_added, set_mode
from planner.engine.search.random_numbers import below, share

_PRICE_ROUNDS = 25
_CANDIDATES = 30


def recount(c: Crews, p: Population) -> None:
    count = len(c.budget)
    for at in range(count):
        p.spent[at] = 0
        for node in range(len(p.mode)):
            p.spent[at] += c.spend[p.mode[node] * count + at]


def weigh_crews(c: Crews, p: Population, step: float) -> None:
    """Moves the weights in `loads` towards the crews that the child's modes keep busiest. They add up to 1."""
    count, total, busiest = len(p.loads), 0.0, 1e-9
    for turn in range(2):
        for crew in range(count):
            load = 0.0
            for node in range(len(p.mode)):
                load += c.strain[p.mode[node] * count + crew]
            busiest = max(busiest, load)
            if turn:
                p.loads[crew] = (p.loads[crew] + 1e-3) * math.exp(step * (load / busiest - 1.0))
                total += p.loads[crew]
    for crew in range(count):
        p.loads[crew] /= total


def appraise(c: Crews, p: Population, per_slot: float, thrift: float) -> None:
    crews, budgets = len(p.loads), len(c.budget)
    for mode in range(len(c.duration)):
        worth = per_slot * c.duration[mode]
        for crew in range(crews):
            worth += p.loads[crew] * c.strain[mode * crews + crew]
        for at in range(budgets):
            worth += thrift * p.prices[at] * c.spend[mode * budgets + at]
        p.worth[mode] = worth


def draw_modes(c: Crews, p: Population) -> None:
    """Modes for a new member: the best by their worth, at prices that about keep the budgets."""
    per_slot, noise = 0.3 * share(p.random) ** 2, 0.2 * share(p.random)
    for turn in range(_PRICE_ROUNDS):
        appraise(c, p, per_slot, 1.0)
        for node in range(len(p.mode)):
            least = math.inf
            for mode in range(c.mode_from[node], c.mode_from[node + 1]):
                worth = p.worth[mode] * (1.0 + noise * share(p.random))
                if worth < least:
                    least, p.mode[node] = worth, mode
        recount(c, p)
        step = 1.0 / (1.0 + turn / 4)
        weigh_crews(c, p, 3.0 * step)
        for at in range(len(c.budget)):
            over = (p.spent[at] - c.budget[at]) / max(1, c.budget[at])
            p.prices[at] = min(1e6, max(1e-9, p.prices[at] * math.exp(step * min(1.0, max(-1.0, 10.0 * over)))))


def other_mode(c: Crews, p: Population, node: int) -> int:
    first, count = c.mode_from[node], c.mode_from[node + 1] - c.mode_from[node]
    return first + (p.mode[node] - first + 1 + below(p.random, max(1, count - 1))) % count


def balance(c: Crews, p: Population, kept: int) -> None:
    """While a budget is overspent, makes the change among a few that saves most for its worth. `kept` stays."""
    for _ in range(len(p.mode)):
        over = False
        for at in range(len(c.budget)):
            over |= p.spent[at] > c.budget[at]
        if not over:
            return
        least, best_node, best_mode = math.inf, NONE, NONE
        for _ in range(_CANDIDATES):
            node = below(p.random, len(p.mode))
            mode = other_mode(c, p, node)
            saved = -excess_added(c, p, p.mode[node], mode)
            ratio = (p.worth[mode] - p.worth[p.mode[node]]) / max(1, saved)
            if saved > 0 and node != kept and ratio < least:
                least, best_node, best_mode = ratio, node, mode
        if best_node != NONE:
            set_mode(c, p, best_node, best_mode)


def vary_modes(c: Crews, p: Population) -> None:
    """For a child: one node changes its mode at random, and the passes get weights of their own to change others by."""
    recount(c, p)
    weigh_crews(c, p, 0.1)
    appraise(c, p, 0.0, 1.5 * share(p.random))
    node = below(p.random, len(p.mode))
    if below(p.random, 2):
        set_mode(c, p, node, other_mode(c, p, node))
    balance(c, p, node)
    p.state.haste = 0.03 * math.exp(4.0 * share(p.random)) if below(p.random, 3) else 0.0
