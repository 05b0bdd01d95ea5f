"""Amounts that change in steps through time: levels, limits and rates."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

from planner.model.numbers import Number
from planner.model.time.slots import FOR_EVER

Steps = list[tuple[int, Number]]
"""From the first slot on: each slot at which the amount changes, and to what."""

Period = tuple[int, int, Number]
"""An amount from the first number up to, but without, the second."""


def step_index(steps: Steps, slot: int) -> int:
    """The position of the step that is in force at the slot."""
    return max(0, bisect_right(steps, slot, key=itemgetter(0)) - 1)


def amount_at(steps: Steps, slot: int) -> Number:
    return steps[step_index(steps, slot)][1]


def periods_of(steps: Steps, start: int, stop: int) -> Iterator[Period]:
    """The steps as periods, cut to [start, stop)."""
    if start < stop:
        inside = steps[step_index(steps, start) : step_index(steps, stop - 1) + 1]
        for (slot, amount), (following, _) in pairwise([*inside, (stop, 0)]):
            yield max(slot, start), following, amount


def overlay(first: int, usual: Number, periods: Sequence[Period]) -> Steps:
    """The usual amount, except in the periods. Where those overlap, the later one wins.

    It sweeps through time with a heap of the periods that have begun, the latest on top.
    """
    waiting = sorted(((start, -rank) for rank, (start, _, _) in enumerate(periods)), reverse=True)
    edges = {edge for start, stop, _ in periods for edge in (start, stop) if first < edge < FOR_EVER}
    begun: list[int] = []
    steps: Steps = []
    for slot in sorted({first, *edges}):
        while waiting and waiting[-1][0] <= slot:
            heapq.heappush(begun, waiting.pop()[1])
        while begun and periods[-begun[0]][1] <= slot:
            heapq.heappop(begun)
        amount = periods[-begun[0]][2] if begun else usual
        if not steps or steps[-1][1] != amount:
            steps.append((slot, amount))
    return steps
