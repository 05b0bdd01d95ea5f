"""Reads how long an activity takes: a length or a size, a range of either, or work that its people share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.model import expressions as ex
from planner.model import limits, project
from planner.model.errors import BadValue
from planner.model.expansion.families import Family
from planner.model.expansion.reader import Reader, as_duration
from planner.model.formulas import values
from planner.model.formulas.context import Bound
from planner.model.formulas.values import Value
from planner.model.numbers import Number, plain
from planner.model.problem import Activity, Bounds, Resource
from planner.model.time.timeline import Timeline


class Duration(NamedTuple):
    exact: ex.Expression | None = None
    bounds: Bounds | None = None


_FREE = Duration()


def compile_duration(family: Family, key: str, raw: project.Duration | None) -> Callable[[Bound], Duration]:
    """A range of one value is that value."""
    reader, where = family.reader, f"{family.where}/{key}"
    if raw is None:
        return lambda _: _FREE
    if not isinstance(raw, tuple):
        exact = reader.field(family.compiler, where, raw, as_duration)
        return lambda bound: Duration(exact(bound))
    least_field, most_field = (reader.field(family.compiler, where, end, as_duration) for end in raw)

    def read(bound: Bound) -> Duration:
        least, most = least_field(bound) or 0, most_field(bound)
        if isinstance(least, int) and isinstance(most, int) and most < least:
            reader.report(where, BadValue(f"Its most, {most}, is below its least, {least}."), bound=bound)
        return Duration(least) if least == most else Duration(None, (least, most))

    return read


def as_work(value: Value, timeline: Timeline) -> Number:
    """Slots of effort, known before solving. They need not be whole."""
    work = values.as_number(value, timeline)
    if not 0 <= work <= limits.SLOT:
        raise BadValue(f"It must be from 0 to {limits.SLOT:,} slots, but is {plain(work)}.")
    return work


def as_count(value: Value, timeline: Timeline) -> int:
    """A whole number from 1, known before solving."""
    count = values.as_integer(value, timeline)
    if count < 1:
        raise BadValue(f"It must be at least 1, but is {count}.")
    return count


def check_duration(reader: Reader, activity: Activity) -> None:
    """Reports the keys of an activity that exclude or need each other."""
    where = activity.where
    if activity.work is not None and activity.has_duration:
        reader.error(f"{where}/work", "Its work gives its duration, so it cannot have a length or a size as well.")
    elif activity.pieces > 1 and activity.work is None and not isinstance(activity.size, int):
        reader.error(f"{where}/pieces", "To be split, it needs work, or a size that is a number.")
    elif activity.most_pieces > limits.PIECES:
        reader.error(f"{where}/pieces", f"It can be in at most {limits.PIECES} pieces.")
    elif activity.pieces > 1 and activity.interrupts:
        reader.error(f"{where}/pieces", "An appointment has one fixed place, so it cannot be split.")
    elif activity.pieces > 1 and activity.contiguous:
        reader.warn(f"{where}/pieces", "It must not pause, so there can be no gap between its pieces.")


def with_sizes_from_work(
    reader: Reader, activities: tuple[Activity, ...], resources: Sequence[Resource]
) -> tuple[Activity, ...]:
    """Work is shared by an activity's units on all persons and crews. Without any it counts as one."""
    units: dict[int, list[ex.Expression]] = {at: [] for at, each in enumerate(activities) if each.work is not None}
    if not units:
        return activities
    for resource in resources:
        for assignment in resource.assignments + resource.appointments if resource.does_work else ():
            if assignment.activity in units:
                units[assignment.activity].append(assignment.units)
    sized = list(activities)
    for index, amounts in units.items():
        with reader.at(f"{activities[index].where}/work"):
            sized[index] = _with_size(activities[index], ex.add(*amounts))
    return tuple(sized)


def _with_size(activity: Activity, workers: ex.Expression) -> Activity:
    if not activity.work:
        return replace(activity, size=0)
    if isinstance(workers, ex.Node):
        size = ex.rounded_up(activity.work, ex.if_else(workers, workers, 1))
        return replace(activity, size=size, size_range=(1, None))
    if workers < 0:
        raise BadValue(f"Its units on persons and crews add up to {plain(workers)}, so the work would never be done.")
    size = ex.rounded_up(activity.work, workers or 1)
    if isinstance(size, int) and size > limits.SLOT:
        raise BadValue(f"With {plain(workers)} units it takes more than the limit of {limits.SLOT:,} slots.")
    return replace(activity, size=size)
