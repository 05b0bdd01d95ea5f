"""Where a clash most likely is. These are guesses, which a solve must confirm."""

from collections.abc import Iterator

from planner.model.network.windows import time_windows
from planner.model.problem import Problem
from planner.model.problem.outline import Outline

_FEWEST = 8
_GROWTH = 4


def suspects(problem: Problem, outline: Outline) -> Iterator[set[int]]:
    """Growing sets of activities, by how little room their links and dates leave them. A small plan gives none.

    Along a chain that is too long for its dates, every time window is empty. A resource, in turn, seldom runs short
    but for work that is pinned or close to its deadline.
    """
    bars = [index for index in range(len(problem.activities)) if index not in outline.modes.option_of]
    if len(bars) < _FEWEST * _GROWTH:
        return
    windows = time_windows(problem)

    def room(bar: int) -> int:
        return min(windows.latest[point] - windows.earliest[point] for point in (2 * bar, 2 * bar + 1))

    tightest = sorted((bar for bar in bars if problem.surely_present[bar]), key=room)
    count = sum(map(windows.is_empty, tightest)) or _FEWEST
    while 2 * count <= len(tightest):
        with_summaries = {each for bar in tightest[:count] for each in (bar, *outline.summaries_over(bar))}
        yield {activity for bar in with_summaries for activity in outline.modes.with_options(bar)}
        count *= _GROWTH
