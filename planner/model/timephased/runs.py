"""Many runs of slots at once: cutting them to open time, and adding them up by period."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.time.slots import FOR_EVER, Pattern, SlotSet
from planner.model.time.steps import Steps

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Piece = tuple[int, Pattern, int, int]
"""Its owner, the open time in which it is worked, and its Begin and End."""

ANY_TIME = Pattern([(-FOR_EVER, FOR_EVER)])
_REACH = 2**31
"""Beyond any slot."""


class Runs(NamedTuple):
    """Slots from `start` up to `stop`. What an `owner` stands for is up to the caller."""

    owner: Ints
    start: Ints
    stop: Ints


def integers(values: Sequence[int]) -> Ints:
    return np.array(values, np.int64)


def overlaps(starts: Ints, stops: Ints, begins: Ints, ends: Ints) -> tuple[Runs, Ints]:
    """Each interval's parts in sorted runs that do not overlap, and the run that each part lies in."""
    low = stops.searchsorted(begins, "right")
    counts = np.maximum(starts.searchsorted(ends) - low, 0) * (ends > begins)
    interval = np.repeat(np.arange(len(begins)), counts)
    run = np.arange(len(interval)) + np.repeat(low - counts.cumsum() + counts, counts)
    return Runs(interval, np.maximum(starts[run], begins[interval]), np.minimum(stops[run], ends[interval])), run


def open_parts(pieces: Sequence[Piece]) -> Runs:
    """The patterns are laid end to end, far apart, so that one search serves them all."""
    owners, patterns, begins, ends = zip(*pieces, strict=True) if pieces else ((), (), (), ())
    places = {pattern: 4 * _REACH * place for place, pattern in enumerate(dict.fromkeys(patterns))}
    laid_at = np.repeat(integers(list(places.values())), integers([len(each.starts) for each in places]))
    starts, stops = (
        np.fromiter(chain.from_iterable(edges), np.int64).clip(-_REACH, _REACH) + laid_at
        for edges in ((each.starts for each in places), (each.stops for each in places))
    )
    shifts = integers([places[pattern] for pattern in patterns])
    parts, _ = overlaps(starts, stops, integers(begins) + shifts, integers(ends) + shifts)
    shifts = shifts[parts.owner]
    return Runs(integers(owners)[parts.owner], parts.start - shifts, parts.stop - shifts)


def sums_by_period(runs: Runs, per_slot: Floats, owners: int, edges: Ints) -> Floats:
    """For each owner, the amount in each period between two edges.

    The running total is a sum of ramps, one rising from each start and one falling from each stop. So only their
    slopes and offsets are collected, at the edge that follows, and the cost does not grow with a run's length.
    """
    width = len(edges) + 1
    slopes, offsets = np.zeros(owners * width), np.zeros(owners * width)
    for times, weights in ((runs.start, per_slot), (runs.stop, -per_slot)):
        cells = runs.owner * width + edges.searchsorted(times, "right")
        slopes += np.bincount(cells, weights, len(slopes))
        offsets += np.bincount(cells, weights * (times - edges[0]), len(slopes))
    slope, offset = (each.reshape(owners, width)[:, :-1].cumsum(axis=1) for each in (slopes, offsets))
    found: Floats = np.diff(slope * (edges - edges[0]) - offset)
    found[np.abs(found) < 1e-5] = 0  # What is left of ramps that cancel.
    return found


def sums_by_owner(runs: Runs, per_slot: Floats | float, owners: int, before: int = FOR_EVER) -> Floats:
    slots = np.maximum(np.minimum(runs.stop, before) - runs.start, 0)
    return np.bincount(runs.owner, per_slot * slots, owners).astype(np.float64)


def counts_before(slots: SlotSet, times: Ints) -> Ints:
    """`SlotSet.count_before` for many times, but for a constant."""
    if not slots:
        return np.zeros_like(times)
    starts, stops, before = map(integers, (slots.pattern.starts, slots.pattern.stops, slots.pattern.before))
    times = times.clip(slots.first, slots.last + 1)
    run = starts.searchsorted(times, "right") - 1
    return before[run] + np.minimum(times, stops[run]) - starts[run]


def step_arrays(steps: Steps) -> tuple[Ints, Floats]:
    return integers([slot for slot, _ in steps]), np.array([float(amount) for _, amount in steps])
