"""Checks the order on sequential resources, and the level and the sharing of parallel ones."""

from collections.abc import Iterator
from itertools import pairwise

from planner.model.numbers import plain
from planner.model.problem import Order, Parallel, Sequential
from planner.model.schedules.checker.violation import Violation
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.usage import Piece


def sequence_violations(state: Evaluation) -> Iterator[Violation]:
    """Overlaps, forbidden or hurried changeovers, and broken rules of order, on the limited machines."""
    activities = state.problem.activities
    for index, resource in state.problem.machines.items():
        if not resource.limited:
            continue
        yield from _neighbours(state, index, resource)
        if resource.transitions:
            yield from _transitions(state, index, resource)
        for rule in resource.orders:
            if fault := _order_fault(rule, state.schedule.sequences[index], state.place_in_sequence(index)):
                names = (rule.activity,) if rule.other is None else (rule.activity, rule.other)
                text = " ".join([activities[rule.activity].label, fault, *(activities[a].label for a in names[1:])])
                yield Violation(rule.where, f"{text} on {resource.label}.", names)


def _neighbours(state: Evaluation, index: int, resource: Sequential) -> Iterator[Violation]:
    activities = state.problem.activities
    for (earlier, _, end), (later, begin, _) in pairwise(state.order(index)):
        if end > begin:
            text = f"{activities[earlier].label} and {activities[later].label} overlap on {resource.label}."
            yield Violation(resource.where, text, (earlier, later))
        elif resource.forbidden and resource.forbids(earlier, later):
            text = f"{activities[later].label} must not come directly after {activities[earlier].label}"
            yield Violation(f"{resource.where}/forbidden", f"{text} on {resource.label}.", (earlier, later))


def _transitions(state: Evaluation, index: int, resource: Sequential) -> Iterator[Violation]:
    """Each piece is compared with those after it, until the gap is longer than any transition."""
    problem, order = state.problem, state.order(index)
    calendar = None if resource.transition_calendar is None else problem.calendars[resource.transition_calendar]
    longest = 0 if resource.only_next else resource.longest_transition
    for place, (earlier, _, end) in enumerate(order[:-1], 1):
        if end > order[place][1]:
            continue
        for later, begin, _ in map(order.__getitem__, range(place, place + 1 if resource.only_next else len(order))):
            gap = begin - end if calendar is None else calendar.count(end, begin)
            if gap >= longest > 0:
                break
            if gap < resource.transition(earlier, later):
                key = "group_transition" if resource.groups else "transition"
                yield _too_little_time(state, resource, key, earlier, later)
    for (earlier, _, end), (later, begin, _) in pairwise(order) if resource.needs else ():
        allowed = begin - end if calendar is None else calendar.count(end, begin)
        if problem.changeover_slots[index].count(end, begin) < resource.transition(earlier, later) <= allowed:
            yield _too_little_time(state, resource, "transition_needs", earlier, later)


def _too_little_time(
    state: Evaluation, resource: Sequential | Parallel, key: str, earlier: int, later: int
) -> Violation:
    activities = state.problem.activities
    text = (
        f"{resource.label} has too little time to change from {activities[earlier].label} to {activities[later].label}"
    )
    if key == "transition_needs":
        text += " while those who do it are at work"
    return Violation(f"{resource.where}/{key}", f"{text}.", (earlier, later))


def _order_fault(rule: Order, sequence: tuple[int, ...], places: dict[int, int]) -> str:
    if (place := places.get(rule.activity)) is None:
        return ""
    if rule.other is None:
        wanted, word = (0, "first") if rule.kind == "first_activity" else (len(sequence) - 1, "last")
        return "" if place == wanted else f"must be {word}"
    if (other := places.get(rule.other)) is None:
        return ""
    if rule.kind == "precedes":
        return "" if other == place + 1 else "must come directly before"
    return "" if place < other else "must come before"


def level_violations(state: Evaluation) -> Iterator[Violation]:
    """Where a limited parallel resource is outside its range, with the activities then under way."""
    problem, schedule = state.problem, state.schedule
    for index, resource in problem.pools.items():
        for slot, _, level, limit in state.excesses(index):
            running = tuple(a for a in resource.activities if any(b <= slot < e for b, e in schedule.pieces(a)))
            side = "above" if level > limit else "below"
            text = f"{resource.label} is at {plain(level)} at {problem.timeline.label(slot)}, {side} {plain(limit)}."
            yield Violation(f"{resource.where}/level_range", text, running)


def sharing_violations(state: Evaluation) -> Iterator[Violation]:
    """The pairs of pieces that a room or an oven cannot hold together, or so soon after each other."""
    for index, resource in state.problem.pools.items():
        if resource.sharing is None:
            continue
        pieces, longest = state.pieces_on(index), resource.longest_transition
        for place, earlier in enumerate(pieces, 1):
            for later in map(pieces.__getitem__, range(place, len(pieces))):
                if later[1] > earlier[2] + longest:
                    break
                if not (_has_happened(state, resource, earlier) and _is_past_its_rule(state, resource, earlier, later)):
                    yield from _sharing(state, resource, earlier, later)


def _has_happened(state: Evaluation, resource: Parallel, piece: Piece) -> bool:
    return piece[0] in resource.excused or piece[1:] in state.problem.activities[piece[0]].done_pieces


def _is_past_its_rule(state: Evaluation, resource: Parallel, past: Piece, later: Piece) -> bool:
    """The later one has happened too, or it goes on with a batch that the two were in together."""
    same_batch = resource.sharing == "batch" and past[1:] in state.problem.activities[later[0]].done_pieces
    return _has_happened(state, resource, later) or (same_batch and past[0] not in resource.excused)


def _sharing(state: Evaluation, resource: Parallel, earlier: Piece, later: Piece) -> Iterator[Violation]:
    """`earlier` comes first by Begin, and then by End."""
    (one, begin, end), (other, other_begin, other_end) = earlier, later
    together = (begin, end) == (other_begin, other_end)
    if resource.same_group(one, other) and (resource.sharing == "group" or together):
        return
    if other_begin < end and begin < other_end:
        why = "not in one batch" if resource.same_group(one, other) else "of different groups"
        names = f"{state.problem.activities[one].label} and {state.problem.activities[other].label}"
        yield Violation(
            f"{resource.where}/sharing", f"{names} overlap in {resource.label}, but are {why}.", (one, other)
        )
        return
    # Two events in one slot can be taken in either order.
    needed = (
        min(resource.transition(one, other), resource.transition(other, one))
        if together
        else resource.transition(one, other)
    )
    if other_begin - end < needed:
        yield _too_little_time(state, resource, "group_transition", one, other)
