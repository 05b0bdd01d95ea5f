"""Divides work under way into the part that is done, where it happened, and the rest."""

from fractions import Fraction

from msgspec.structs import replace as changed

from planner.model import expressions as ex
from planner.model.expansion.progress.actuals import Actual, Status
from planner.model.problem import Activity, Bounds, Done, Problem
from planner.model.problem.modes import Mode, Modes
from planner.model.time.slots import Run, SlotSet


def remainders(problem: Problem, status: Status, actuals: dict[int, Actual]) -> dict[int, Activity]:
    """The activities whose rest is a piece of its own, each restated as that rest.

    Those that begin and end together, such as a task and its chosen option, share one done part and one duration.
    """
    together: dict[Actual, list[int]] = {}
    for index, actual in actuals.items():
        if actual.end is None and actual.percent < 100 and status.now is not None and actual.begin < status.now:
            together.setdefault(actual, []).append(index)
    option_of = Modes(problem).option_of if together else {}
    found = {}
    for actual, tied in together.items():
        for index in tied:
            if index in option_of and option_of[index] not in tied:
                tied.append(option_of[index])
        timed = Mode(reversed(tied)).timed(problem)
        if not _is_divided(problem.activities[timed], actual, status.splits):
            continue
        assert status.now is not None
        pieces = actual.pieces or (_done_piece(problem, timed, actual, status.now),)
        for index in tied:
            done = done_in(problem, index, pieces)
            activity = changed(problem.activities[index], done=done, percent=actual.percent, work=None)
            if index == timed:
                under_way = not working_time(problem, index).count(pieces[-1][1], status.now)
                found[index] = _with_what_is_left(activity, actual, done, under_way)
            else:
                found[index] = _following(activity)
    for structure in problem.structures:
        if structure.kind != "span" and structure.parent in found:
            _keep_in_step(found, [each for each in (*structure.members, structure.parent) if each in found])
    return found


def _following(activity: Activity) -> Activity:
    """Its rest lasts as long as that of what it is tied to."""
    return changed(activity, length=None, size=None, length_range=(1, None), size_range=None, pieces=1)


def _keep_in_step(rests: dict[int, Activity], tied: list[int]) -> None:
    """Each may have progress of its own, but they go on together for as long as the one with most left."""
    longest = max(tied, key=lambda index: (rests[index].least_length, rests[index].length_range != (1, None)))
    rests.update({index: _following(rests[index]) for index in tied if index != longest})


def done_in(problem: Problem, index: int, pieces: tuple[Run, ...]) -> Done:
    """The slots in which a piece begins and ends were worked, even if they are closed."""
    clock = working_time(problem, index)
    edges = [(slot, slot + 1) for begin, end in pieces for slot in (begin, end - 1)]
    return Done(pieces, SlotSet([*edges, *(run for piece in pieces for run in clock.runs(*piece))]))


def working_time(problem: Problem, index: int) -> SlotSet:
    """An activity's domain without its own window and domain, which what has happened need not have kept."""
    return problem.domain_with(
        index, changed(problem.activities[index].availability, first=None, last=None, slots=None)
    )


def _is_divided(activity: Activity, actual: Actual, plan_splits: bool) -> bool:
    """In a plan that does not split its progress, only what the unbroken rule has no answer for."""
    if activity.interrupts or 0 in (activity.size, activity.length):
        return False
    if not activity.has_duration:
        return bool(actual.pieces)
    return plan_splits or activity.pieces > 1 or bool(actual.pieces or activity.size_range or activity.length_range)


def _counts_working_time(activity: Activity) -> bool:
    return activity.size is not None or activity.size_range is not None


def _done_piece(problem: Problem, index: int, actual: Actual, now: int) -> Run:
    """From the actual start, for as long as the share that is done takes, and at most up to the status date."""
    activity = problem.activities[index]
    clock = working_time(problem, index) if _counts_working_time(activity) else problem.timeline.slots
    stop = now
    total = activity.size if _counts_working_time(activity) else activity.length
    if actual.percent and isinstance(total, int):
        left = _share_left(total, actual.percent)
        assert isinstance(left, int)
        if (end := clock.end_after(actual.begin + 1, max(0, total - left - 1))) is not None:
            stop = min(now, end)
    last = clock.previous_open(stop - 1)
    return actual.begin, actual.begin + 1 if last is None else max(actual.begin, last) + 1


def _share_left(total: ex.Expression, percent: int | float) -> ex.Expression:
    return ex.rounded_up(ex.multiply(total, 100 - Fraction(str(percent))), 100)


def _with_what_is_left(activity: Activity, actual: Actual, done: Done, under_way: bool) -> Activity:
    """By the percentage, or without one by the time that was worked. At least one slot is left.

    If its last piece is still `under_way` at the status date, going on with that takes none of its pieces.
    """
    working = _counts_working_time(activity)
    spent = len(done.worked) if working else sum(end - begin for begin, end in done.pieces)

    def left(total: ex.Expression) -> ex.Expression:
        rest = _share_left(total, actual.percent) if actual.percent else ex.subtract(total, spent)
        return ex.extreme("max", [1, rest])

    def range_left(bounds: Bounds | None) -> Bounds:
        least, most = bounds or (1, None)
        return left(least), None if most is None else left(most)

    pieces = max(1, activity.pieces - len(done.pieces) + under_way)
    free = changed(activity, length=None, size=None, length_range=None, size_range=None, pieces=pieces)
    if working:
        size = None if activity.size is None else left(activity.size)
        return changed(free, size=size, size_range=None if isinstance(size, int) else range_left(activity.size_range))
    length = None if activity.length is None else left(activity.length)
    bounds = None if isinstance(length, int) else range_left(activity.length_range)
    return changed(free, length=length, length_range=bounds)
