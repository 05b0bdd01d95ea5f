"""MS Project allows no loop of links, though a plan may have one: a longest wait is a link that points back."""

from planner.formats.exports.timetable import Line, Timetable, short_kind
from planner.formats.mspdi.clock import Clock
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.network import order_without_loops
from planner.formats.programmes.records import Dependency, Programme, Task, nest_by_level
from planner.formats.report import Report
from planner.model.problem import Link


def links_without_loops(table: Timetable, clock: Clock, report: Report) -> dict[int, list[tuple[Line, Link]]]:
    """As `table.links_into`, without those that an import would drop."""
    tasks = {
        line.activity: Task(line.label, "", start=clock.start(line.begin), finish=clock.start(line.end))
        for line in table.lines
    }
    nest_by_level(list(tasks.values()), [line.depth for line in table.lines])
    links = {
        Dependency(tasks[source.activity], tasks[target], short_kind(link)): (target, source, link)
        for target, into in table.links_into.items()
        for source, link in into
    }
    programme = Programme("", Hours(""), tasks=list(tasks.values()), links=list(links))
    order_without_loops(programme, Report())
    kept = set(programme.links)
    found: dict[int, list[tuple[Line, Link]]] = {}
    for dependency, (target, source, link) in links.items():
        if dependency in kept:
            found.setdefault(target, []).append((source, link))
        else:
            report.about("MS Project allows no loops, so links that close one are not written, to", tasks[target].label)
    return found
