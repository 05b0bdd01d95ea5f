"""Which trials a search keeps: simulated annealing, with a temperature that follows the moves that it meets."""

import math

from planner.engine.search.arrays import Row
from planner.engine.search.random_numbers import share


class Scores(Row):
    """`rise` follows the lowest fifth of the moves for the worse by more than a `trifle`, up to `steepest`."""

    current: float
    best: float
    rise: float
    trifle: float
    steepest: float


def highest_accepted(scores: Scores, temperature: float, random: list[int]) -> float:
    """Drawn before the trial, so that the trial can be given up as soon as it passes this."""
    return scores.current - temperature * math.log(share(random))


def observe(scores: Scores, score: float) -> None:
    """Notes a trial's score, whether or not it is kept."""
    if score > scores.current + scores.trifle:
        scores.rise = min(scores.rise * (1.01 if score > scores.current + scores.rise else 0.96), scores.steepest)
