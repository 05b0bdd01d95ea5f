"""A schedule: everything that the solver decides."""

from dataclasses import dataclass, field

from planner.model.numbers import Number
from planner.model.problem import Problem


@dataclass(frozen=True)
class Schedule:
    """By position in a Problem. An absent activity has Begin and End 0.

    `sequences` has the order of the present activities on each sequential resource.
    """

    present: tuple[bool, ...]
    begins: tuple[int, ...]
    ends: tuple[int, ...]
    sequences: dict[int, tuple[int, ...]] = field(default_factory=dict)
    variables: tuple[Number, ...] = ()


def in_time_order(
    problem: Problem,
    present: list[bool],
    begins: list[int],
    ends: list[int],
    variables: tuple[Number, ...] = (),
    ranks: dict[int, dict[int, int]] | None = None,
) -> Schedule:
    """The schedule whose sequences follow the times. `ranks` orders events that share a slot, by resource."""
    sequences = {}
    for index, resource in problem.machines.items():
        rank = (ranks or {}).get(index, {})
        keyed = [(begins[a], ends[a], rank.get(a, 0), a) for a in resource.ordered if present[a]]
        sequences[index] = tuple([key[3] for key in sorted(keyed)])
    if not all(present):
        begins = [begin if here else 0 for begin, here in zip(begins, present, strict=True)]
        ends = [end if here else 0 for end, here in zip(ends, present, strict=True)]
    return Schedule(tuple(present), tuple(begins), tuple(ends), sequences, variables)
