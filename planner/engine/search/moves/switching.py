"""Gives a task another mode: another machine, another crew size, pieces, or being left out."""

from planner.engine.search.arrays import NONE, Placement, Plan
from planner.engine.search.random_numbers import below


def switch_mode(f: Plan, p: Placement, random: list[int], node: int) -> None:
    """Asks for a mode that it does not have, or leaves the choice to the decoder again."""
    row, own = f.nodes[node], p.nodes[node]
    count = row.modes_stop - row.modes
    other = row.modes + (own.mode - row.modes + 1 + below(random, count - 1)) % count
    own.choice = NONE if own.choice != NONE and below(random, 2) else other
