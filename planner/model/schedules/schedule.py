"""A schedule: everything that the solver decides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from planner.model.numbers import Number
from planner.model.problem import Problem, Sequential
from planner.model.time.slots import Run

Splits = Mapping[int, tuple[Run, ...]]
Ranks = Mapping[int, Mapping[int, int]]
"""For each resource, the order of events that share a slot."""


@dataclass(frozen=True)
class Schedule:
    """By position in a Problem. An absent activity has Begin and End 0.

    `sequences` has the order on each sequential resource, which names an activity once for each piece.
    `splits` has the pieces of the activities that have more than one, those that are done included.
    """

    present: tuple[bool, ...]
    begins: tuple[int, ...]
    ends: tuple[int, ...]
    sequences: dict[int, tuple[int, ...]] = field(default_factory=dict)
    variables: tuple[Number, ...] = ()
    splits: Splits = field(default_factory=dict)

    def pieces(self, activity: int) -> tuple[Run, ...]:
        """The Begin and End of each piece, in order. An absent activity has none."""
        if not self.present[activity]:
            return ()
        return self.splits.get(activity) or ((self.begins[activity], self.ends[activity]),)


def rest_of(problem: Problem, schedule: Schedule, activity: int) -> tuple[Run, ...]:
    """The pieces that are still to do. A schedule from before some were done has only its last piece left."""
    pieces = schedule.pieces(activity)
    return pieces[len(problem.activities[activity].done_pieces) :] or pieces[-1:]


def resumes(problem: Problem, schedule: Schedule) -> list[int]:
    """For each activity the Begin of what is still to do, which is all that a solver can move."""
    times = list(schedule.begins)
    for activity in problem.partly_done:
        if schedule.present[activity]:
            times[activity] = rest_of(problem, schedule, activity)[0][0]
    return times


def pieces_in_order(problem: Problem, schedule: Schedule, resource: Sequential, activity: int) -> tuple[Run, ...]:
    """Those of its pieces that take a place in the resource's order."""
    if activity in resource.excused_done:
        return rest_of(problem, schedule, activity)
    return schedule.pieces(activity)


def in_time_order(
    problem: Problem,
    present: Sequence[bool],
    begins: Sequence[int],
    ends: Sequence[int],
    variables: tuple[Number, ...] = (),
    ranks: Ranks | None = None,
    splits: Splits | None = None,
) -> Schedule:
    """The schedule whose sequences follow the times."""
    if not all(present):
        begins = [begin if here else 0 for begin, here in zip(begins, present, strict=True)]
        ends = [end if here else 0 for end, here in zip(ends, present, strict=True)]
    split = {activity: pieces for activity, pieces in (splits or {}).items() if present[activity] and len(pieces) > 1}
    schedule = Schedule(tuple(present), tuple(begins), tuple(ends), {}, variables, split)
    for index, resource in problem.machines.items():
        rank = (ranks or {}).get(index, {})
        keys = [(begins[a], ends[a], rank.get(a, 0), a) for a in resource.ordered if present[a] and a not in split]
        for activity in split.keys() & resource.ordered if split else ():
            keys += [(*piece, 0, activity) for piece in pieces_in_order(problem, schedule, resource, activity)]
        schedule.sequences[index] = tuple([key[3] for key in sorted(keys)])
    return schedule


def after_what_is_done(
    problem: Problem,
    present: Sequence[bool],
    resumes: Sequence[int],
    ends: Sequence[int],
    variables: tuple[Number, ...] = (),
    ranks: Ranks | None = None,
    splits: Splits | None = None,
) -> Schedule:
    """The same from a solver's times, which are those of what is still to do."""
    begins, pieces = list(resumes), dict(splits or {})
    for activity in problem.partly_done:
        rest = pieces.get(activity) or ((resumes[activity], ends[activity]),)
        pieces[activity] = problem.activities[activity].done_pieces + rest
        begins[activity] = pieces[activity][0][0]
    return in_time_order(problem, present, begins, ends, variables, ranks, pieces)
