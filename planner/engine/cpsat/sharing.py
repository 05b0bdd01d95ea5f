"""Parallel resources that only some activities may be in at once: a room at a temperature, or a batch oven."""

from itertools import combinations

from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.terms import difference, negated
from planner.model.problem import Parallel


def add_sharing(state: State) -> None:
    """Each two pieces that may not simply overlap get a choice: one before the other, or in one batch."""
    for resource in state.problem.pools.values():
        if resource.sharing is None:
            continue
        pieces = [piece for activity in resource.activities for piece in state.pieces(activity, with_done=True)]
        past = {piece for piece in pieces if piece.activity in resource.excused or piece.is_done}
        for step, (a, b) in enumerate(combinations(pieces, 2)):
            if not step % 64:
                state.control.checkpoint()
            free = resource.sharing == "group" and resource.same_group(a.activity, b.activity)
            if not (
                free or a.activity == b.activity or (a in past and b in past) or _same_batch(state, resource, a, b)
            ):
                _keep_apart(state, resource, a, b)


def _same_batch(state: State, resource: Parallel, a: Times, b: Times) -> bool:
    """Whether one piece is done, and the other goes on with a batch that their activities were in together."""
    done, rest = (a, b) if a.is_done else (b, a)
    together = (done.begin.low, done.end.low) in state.problem.activities[rest.activity].done_pieces
    return resource.sharing == "batch" and done.is_done and together


def _keep_apart(state: State, resource: Parallel, a: Times, b: Times) -> None:
    ways = []
    for earlier, later in ((a, b), (b, a)):
        gap, needed = difference(later.begin, earlier.end), resource.transition(earlier.activity, later.activity)
        if gap.low >= needed:
            return
        if gap.high >= needed:
            ways.append(state.flag())
            state.require(gap, needed, None, ways[-1:])
    if resource.same_group(a.activity, b.activity):
        ways.append(state.flag())
        for one, other in ((a.begin, b.begin), (a.end, b.end), (a.length, b.length)):
            state.equal(one, other, ways[-1:])
    state.clause(negated(a.present), negated(b.present), *ways)
