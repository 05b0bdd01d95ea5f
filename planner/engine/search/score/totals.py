"""The totals that are added up node by node, and the score that they make."""

from planner.engine.search.arrays import NEVER, WORK, Placement, Plan, Tally
from planner.engine.search.score.formulas import add_formulas
from planner.engine.search.score.levels import add_levels
from planner.engine.search.score.money import charged


def clear_tally(f: Plan, tally: Tally) -> None:
    tally.finish = tally.floor = f.origin
    tally.tardiness = tally.earliness = tally.ends = tally.violation = 0.0
    tally.transition_time, tally.block_begin = 0, NEVER
    tally.money, tally.price = f.weights.base_money, f.weights.base_price


def copy_tally(source: Tally, target: Tally) -> None:
    target.finish, target.floor, target.block_begin = source.finish, source.floor, source.block_begin
    target.tardiness, target.earliness, target.ends = source.tardiness, source.earliness, source.ends
    target.transition_time, target.violation = source.transition_time, source.violation
    target.money, target.price = source.money, source.price


def add_node(f: Plan, p: Placement, node: int) -> None:
    own, tally = p.nodes[node], p.tally
    mode = f.modes[own.mode]
    tally.price += mode.price
    tally.money += mode.money
    tally.violation += own.violation
    if not mode.present:
        return
    tally.price += mode.begin_weight * (own.begin - f.origin) + mode.end_weight * (own.end - f.origin)
    tally.tardiness += mode.due_weight * max(0, own.end - 1 - mode.due)
    tally.earliness += mode.due_weight * max(0, mode.due + 1 - own.end)
    if mode.sets_finish:
        tally.finish = max(tally.finish, own.end)
    if f.nodes[node].kind == WORK:
        tally.ends += own.end - f.origin
    for piece in range(max(1, own.pieces) if mode.charges < mode.charges_stop else 0):
        at = f.nodes[node].pieces + 2 * piece
        begin, end = (p.pieces[at], p.pieces[at + 1]) if own.pieces > 1 else (own.begin, own.end)
        tally.money += charged(f, mode.charges, mode.charges_stop, begin, end, piece == 0)


def score_so_far(f: Plan, tally: Tally) -> float:
    """It hardly ever falls as more nodes are placed, so a trial can be given up once it is too high."""
    weights = f.weights
    return (
        tally.price
        + weights.finish * (tally.finish - f.origin)
        + weights.tardiness * tally.tardiness
        + weights.earliness * tally.earliness
        + weights.transition_time * tally.transition_time
        + weights.money * tally.money
        + weights.haste * tally.ends
        + weights.violation * tally.violation
    )


def final_score(f: Plan, p: Placement) -> float:
    """Adds what can only be judged when every node is placed."""
    add_levels(f, p)
    add_formulas(f, p)
    return score_so_far(f, p.tally)
