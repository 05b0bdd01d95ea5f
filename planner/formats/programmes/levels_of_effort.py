"""A level of effort takes its dates from the work that it is linked with, and drives none of that."""

from dataclasses import dataclass

from planner.formats.programmes.placed import Calendars, Dates, clock_of, point_after, point_before
from planner.formats.programmes.records import Dependency, Task
from planner.model.time.slots import SlotSet


@dataclass(frozen=True)
class Extent:
    """None is an end that no link gives. `driver` is the link into it that gives `begin`, if one does."""

    begin: int | None
    end: int | None
    driver: Dependency | None


def extent_of(task: Task, delays: dict[Dependency, int], dates: Dates, calendars: Calendars) -> Extent:
    """From the earliest date that a link at its start gives, to the latest that one at its finish gives."""
    starts: dict[Dependency, int] = {}
    finishes = []
    for link, delay in delays.items():
        clock = clock_of(link, calendars)
        if link.target is task:
            at_finish, point = link.to_end, point_after(dates.leaves_at(link), delay, clock)
        else:
            other = dates.tasks[link.target]
            at_finish, point = link.from_end, point_before(other.end if link.to_end else other.begin, delay, clock)
        if at_finish:
            finishes.append(point)
        else:
            starts[link] = point
    first = min(starts, key=starts.__getitem__, default=None)
    driver = first if first is not None and first.target is task else None
    return Extent(starts[first] if first else None, max(finishes, default=None), driver)


def members_that_fit(task: Task, dates: Dates, domain: SlotSet) -> list[Task]:
    """The work that it starts and finishes with, if a span over that has its dates."""
    links = [link for link in task.bounds or () if link.kind in ("SS", "FF") and not link.lag]
    members = list(dict.fromkeys(link.target if link.source is task else link.source for link in links))
    placed, inside = dates.tasks[task], [dates.tasks[member] for member in members]
    if {link.kind for link in links} != {"SS", "FF"}:
        return []
    begin, end = min(each.begin for each in inside), max(each.end for each in inside)
    return [] if domain.count(begin, placed.begin) or domain.count(end, placed.end) else members
