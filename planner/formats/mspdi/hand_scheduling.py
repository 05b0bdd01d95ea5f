"""What MS Project lets people set by hand, and a plan has no key for: inactive tasks and manual summaries."""

from planner.formats.programmes.records import Dependency, Programme, Task, members_of
from planner.formats.report import Report


def links_across(inactive: set[Task], links: list[Dependency]) -> list[Dependency]:
    """Since 2013 the successor of an inactive task follows that task's predecessors.

    A file does not say which version scheduled it, so a link that its dates break is not made.
    """
    into: dict[Task, list[Dependency]] = {}
    for link in links:
        if link.target in inactive:
            into.setdefault(link.target, []).append(link)
    kept = []
    for link in links:
        if link.target in inactive:
            continue
        if link.source not in inactive:
            kept.append(link)
            continue
        waiting, seen = [link.source], {link.source}
        while waiting:
            for earlier in into.get(waiting.pop(), ()):
                across = Dependency(earlier.source, link.target, earlier.kind[0] + link.kind[1])
                if earlier.source not in inactive and not across.overlap:
                    kept.append(across)
                elif earlier.source in inactive and earlier.source not in seen:
                    seen.add(earlier.source)
                    waiting.append(earlier.source)
    return kept


def hold_manual_summaries(programme: Programme, report: Report) -> None:
    """Such a summary has dates of its own. Its members start no earlier, and a milestone keeps a later finish."""
    members = members_of(programme.tasks)
    for summary in reversed(members):
        if summary.automatic or summary.start is None or summary.finish is None:
            continue
        waiting = list(members[summary])
        while waiting:
            task = waiting.pop()
            waiting += members.get(task, ())
            floor = min(summary.start, task.start or summary.start)
            task.floor = max(task.floor or floor, floor)
        last = max(member.finish or summary.finish for member in members[summary])
        if programme.hours.minutes_between(last, summary.finish):
            end = Task(f"End of {summary.label}", summary.where, parent=summary, at_finish=True, automatic=False)
            end.start = end.finish = end.start_from = summary.finish
            programme.tasks.append(end)
            report.about("A milestone is added to keep the finish of the manually scheduled summaries", summary.label)
