"""Simulated annealing on the order, the modes, the waits and the variables, for any plan that can be compiled.

A cursor sweeps along the list. All before it stays booked in `prefix`, and each move changes a stretch that follows.
If that stretch is placed as it was before, so is the rest. Otherwise the trial goes on only while it keeps up with
the current schedule at the same point of the list.

On a long list a change near the front upsets all that was gained behind it. So the search can be held to a window
that rolls along the list. What lies beyond is then not placed, but taken to be delayed as the window's last nodes are.
"""

import math
from typing import NamedTuple

from planner.engine.search.acceptance import Scores, highest_accepted, observe
from planner.engine.search.arrays import FIXED, FOR_A_RULE, SPAN, Placement, Plan, Row, Tally
from planner.engine.search.decode.serial import commit, decode, empty, forget
from planner.engine.search.moves.reordering import Scratch, reorder
from planner.engine.search.moves.revaluing import recap, revalue
from planner.engine.search.moves.switching import switch_mode
from planner.engine.search.moves.waiting import hurry, wait
from planner.engine.search.parameters import MOST_EFFORT, STRETCH
from planner.engine.search.random_numbers import below, share
from planner.engine.search.score.totals import copy_tally, final_score, score_so_far
from planner.engine.search.timetables.entries import copy_timetables

__all__ = ["anneal", "frame"]


class Sweep(Row):
    """The cursor, and the percentage of the trials that each kind of move gets where it applies."""

    cursor: int
    stride: int
    job_moves: int
    mode_moves: int
    wait_moves: int
    value_moves: int
    few_wait: int
    """Whether so few nodes may wait that the cursor should stop for them."""
    leeway: float
    """By how many temperatures a trial may fall behind before it is given up."""
    effort: float
    """The steps that a kept trial takes for each position, which loops make more than 1."""
    first: int
    horizon: int
    """The window."""
    sample: int
    """So many of the last nodes placed tell how much later the rest will be."""
    reach: int = 0
    """The position up to which the trial differs from the current schedule."""


class Annealing(NamedTuple):
    """`prefix` shares its order, nodes, pieces and history with `current`."""

    current: Placement
    trial: Placement
    prefix: Placement
    best: Placement
    scratch: Scratch
    pressure: list[float]
    """By position: what it would cost if all from there on were a slot later."""
    sweep: Sweep
    scores: Scores


def copy_from(f: Plan, source: Placement, target: Placement, start: int, stop: int) -> None:
    """All that is decided at these positions."""
    for position in range(start, stop):
        node = target.order[position] = source.order[position]
        target.nodes[node], target.history[position] = source.nodes[node], source.history[position]
        if source.nodes[node].pieces > 1:
            for cell in range(f.nodes[node].pieces, f.nodes[node].pieces + 2 * source.nodes[node].pieces):
                target.pieces[cell] = source.pieces[cell]
    for variable in range(len(source.values)):
        target.values[variable] = source.values[variable]
    for profile in range(len(source.reserved)):
        target.reserved[profile] = source.reserved[profile]


def advance(f: Plan, a: Annealing) -> int:
    """Moves the cursor on, or back to the start, and gives its place."""
    sweep, order, random = a.sweep, a.current.order, a.scratch.state
    stop = sweep.cursor + below(random, sweep.stride + 1)
    if stop >= sweep.horizon:
        empty(f, a.prefix)
        stop, sweep.cursor = sweep.first, 0
    for position in range(sweep.cursor, stop):
        if sweep.few_wait and position >= sweep.first and f.nodes[order[position]].may_wait and below(random, 2):
            stop = position
            break
        commit(f, a.prefix, position)
    sweep.cursor = stop
    return stop


def move(f: Plan, a: Annealing, start: int) -> tuple[int, bool]:
    """Changes the trial from `start` up to the position that it gives, and says whether its gain may come late."""
    sweep, trial, random = a.sweep, a.trial, a.scratch.state
    node = trial.order[start]
    row = f.nodes[node]
    if len(f.variables) > 0 and below(random, 100) < sweep.value_moves:
        revalue(f, trial, random)
        return sweep.horizon, True
    if start == 0 and len(f.profiles) > 0 and recap(f, trial, a.current.timetables, random):
        return sweep.horizon, True
    is_idle = row.may_wait == FOR_A_RULE and a.current.tally.violation == 0.0 and trial.nodes[node].wish == f.origin
    if row.may_wait and below(random, 2000 if is_idle else 100) < sweep.wait_moves:
        return wait(f, trial, random, start, sweep.horizon, a.current.tally.finish), len(f.goals) > 0
    has_modes = row.modes_stop - row.modes > 1 and row.kind != SPAN
    if has_modes and (row.kind == FIXED or below(random, 100) < sweep.mode_moves):
        switch_mode(f, trial, random, node)
        return start + 1, False
    if row.kind == FIXED:
        return start, False
    stop = reorder(f, trial.order, a.scratch, start, sweep.horizon, below(random, 100) < sweep.job_moves)
    if stop > start and below(random, 2):
        hurry(f, trial, a.current, start, stop)
    return stop, False


def is_as_before(a: Annealing, start: int, stop: int) -> bool:
    for position in range(start, stop):
        new, old = a.trial.nodes[a.trial.order[position]], a.current.nodes[a.trial.order[position]]
        if new.begin != old.begin or new.end != old.end or new.mode != old.mode or new.pieces != 1 or old.pieces != 1:
            return False
    return True


def delay_beyond(a: Annealing, p: Placement, tally: Tally, position: int) -> float:
    """What the nodes from this position on will cost, up to a constant, given the tally before them."""
    sample = min(position, a.sweep.sample)
    return a.pressure[position] * (tally.ends - p.history[position - sample].ends) / sample


def outlook(f: Plan, a: Annealing, p: Placement, tally: Tally, position: int) -> float:
    return score_so_far(f, tally) + delay_beyond(a, p, tally, position)


def try_out(f: Plan, a: Annealing, start: int, stop: int, limit: float, leeway: float) -> float:
    """The score of the trial, which differs in [start, stop). If it is given up, a guess that is too high to keep."""
    current, trial, sweep = a.current, a.trial, a.sweep
    copy_timetables(f, a.prefix.timetables, trial.timetables)
    copy_tally(a.prefix.tally, trial.tally)
    count, position, steps = sweep.horizon, start, 0
    trial.policy.rewound_to, sweep.reach, goal = start, start, stop
    while position < count:
        forget(f, trial, sweep.reach, goal)
        sweep.reach = max(sweep.reach, goal)
        steps += goal - position
        position = decode(f, trial, position, goal - position, limit)
        if position < 0 or (f.has_loops and steps > MOST_EFFORT * sweep.effort * (sweep.reach - start + STRETCH)):
            return math.inf
        if position == goal < count:
            if goal == stop and trial.policy.lookback == 0 and is_as_before(a, trial.policy.rewound_to, stop):
                return a.scores.current
            behind = outlook(f, a, trial, trial.tally, position)
            behind -= outlook(f, a, current, current.history[position], position)
            if behind > leeway:
                return a.scores.current + behind
            goal = min(count, goal + STRETCH)
    sweep.effort += (steps / (count - start) - sweep.effort) / 50
    return final_score(f, trial) + delay_beyond(a, trial, trial.tally, count)


def frame(f: Plan, a: Annealing) -> None:
    """Places the whole list again, and readies the search for its window."""
    current, trial, sweep, scores = a.current, a.trial, a.sweep, a.scores
    count, horizon = len(current.order), sweep.horizon
    for turn in range(1 if horizon == count else 2):
        sweep.horizon = horizon if turn else count
        empty(f, trial)
        forget(f, trial, 0, sweep.horizon)
        position = 0
        while position < sweep.horizon:
            position = decode(f, trial, position, sweep.horizon - position, math.inf)
        scores.current = final_score(f, trial) + delay_beyond(a, trial, trial.tally, position)
        copy_from(f, trial, current, 0, position)
        copy_tally(trial.tally, current.tally)
        if turn == 0:
            note_pressure(f, a)
            note_best(f, a)
    sweep.cursor = count


def note_pressure(f: Plan, a: Annealing) -> None:
    for position in range(len(a.current.order) - 1, -1, -1):
        own = a.current.nodes[a.current.order[position]]
        mode = f.modes[own.mode]
        lateness = f.weights.tardiness * mode.due_weight if own.end > mode.due else 0.0
        a.pressure[position] = a.pressure[position + 1] + lateness + mode.begin_weight + mode.end_weight


def note_best(f: Plan, a: Annealing) -> None:
    if a.scores.current < a.scores.best:
        a.scores.best = a.scores.current
        copy_from(f, a.current, a.best, 0, len(a.current.order))


def anneal(f: Plan, a: Annealing, trials: int, temperature: float) -> None:
    current, trial, scores, random = a.current, a.trial, a.scores, a.scratch.state
    for _ in range(trials):
        start = advance(f, a)
        stop, gains_late = move(f, a, start)
        if stop == start:
            continue
        allowed = highest_accepted(scores, temperature, random)
        leeway = allowed - scores.current + a.sweep.leeway * temperature / share(random)
        if gains_late or current.tally.violation > 0.0:
            leeway = math.inf
        score = try_out(f, a, start, stop, max(allowed, scores.current + scores.rise), leeway)
        observe(scores, score)
        changed, is_kept = trial.policy.rewound_to, score <= allowed
        copy_from(f, trial if is_kept else current, current if is_kept else trial, changed, a.sweep.reach)
        if is_kept and changed < start:  # The prefix is out of date.
            a.sweep.cursor = len(current.order)
        if not is_kept or a.sweep.reach < a.sweep.horizon:
            continue
        scores.current = score
        copy_tally(trial.tally, current.tally)
        if a.sweep.value_moves > 0:
            copy_timetables(f, trial.timetables, current.timetables)
        if a.sweep.horizon == len(current.order):
            note_pressure(f, a)
            note_best(f, a)
