"""Makes the outline and the links of a programme sound: no empty summaries, and no loops."""

from collections import deque
from datetime import datetime

from planner.formats.programmes.records import Dependency, Programme, Task, members_of
from planner.formats.report import Report
from planner.model.control import current_control, watched

Node = tuple[Task, bool]
"""A task, and whether this is its closing. A summary opens before its members and closes after them."""

_SHOWN_IN_LOOP = 12


def tidy_outline(programme: Programme, report: Report) -> None:
    """Puts the tasks in outline order, and drops headings that have nothing under them."""
    members = members_of(programme.tasks)
    ordered: list[Task] = []
    seen: set[Task] = set()
    for root in sorted(programme.tasks, key=lambda task: task.parent is not None):
        if root in seen:
            continue
        if root.parent is not None:
            report.note(
                f"'{root.label}' is in a part of the outline that contains itself. It is moved to the top.", root.where
            )
            root.parent = None
        waiting = [root]
        while waiting:
            if (task := waiting.pop()) not in seen:
                seen.add(task)
                ordered.append(task)
                waiting += [] if task.spans else reversed(members.get(task, []))
    filled: set[Task | None] = set()
    for task in reversed(ordered):
        if task in filled or not task.only_groups:
            filled.update((task, task.parent))
    for task in ordered:
        if task not in filled:
            report.about("Headings with no activity under them are left out", task.label)
    programme.tasks = [task for task in ordered if task in filled]
    programme.links = [link for link in programme.links if link.source in filled and link.target in filled]


def begun_tasks(members: dict[Task, list[Task]], tasks: list[Task]) -> set[Task]:
    begun = {task for task in tasks if task.started and task not in members}
    for task in [*(task for task in tasks if task.spans), *reversed(tasks)]:
        if any(member in begun for member in members.get(task, ())):
            begun.add(task)
    return begun


def aim_links(programme: Programme, report: Report) -> None:
    """Moves links off the summaries on which they would not bind as they do in the other tool."""
    members = members_of(programme.tasks)
    begun = begun_tasks(members, programme.tasks)
    links: dict[tuple[object, ...], Dependency] = {}
    waiting = deque(programme.links)
    while waiting:
        link = waiting.popleft()
        source, target = link.source, link.target
        if _contains(source, target) or _contains(target, source):
            text = f"The link from '{source.label}' to '{target.label}' is left out, as one is part of the other."
            report.note(
                f"'{source.label}' is linked to itself. The link is left out." if source is target else text,
                target.where,
            )
        elif target in members and link.to_end:
            last = max(reversed(members[target]), key=lambda member: member.finish or datetime.min)
            report.about("A link to the finish of a summary goes to its last member instead", target.label)
            waiting.append(Dependency(source, last, link.kind, link.lag, link.hours))
        else:
            links.setdefault((source, target, link.kind, link.lag), link)
            if target in members and target in begun:
                # Links no longer bind a summary that has started, but its other members must still wait.
                waiting += [
                    Dependency(source, member, link.kind, link.lag, link.hours)
                    for member in members[target]
                    if member in members or member not in begun
                ]
    programme.links = list(links.values())


def _contains(outer: Task, inner: Task | None) -> bool:
    while inner is not None and inner is not outer:
        inner = inner.parent
    return inner is outer


def order_without_loops(programme: Programme, report: Report) -> list[Node]:
    """Every node after those that it depends on. Where links form a loop, one of them is dropped."""
    members = members_of(programme.tasks)
    needs: dict[Node, dict[Node, list[Dependency]]] = {}
    for task in programme.tasks:
        needs[task, False] = {} if task.parent is None else {(task.parent, False): []}
        if task in members:
            needs[task, True] = {(member, member in members): [] for member in members[task]}
    for link in watched(programme.links, "Checking links"):
        needs[link.target, False].setdefault((link.source, link.source in members), []).append(link)
    followers: dict[Node, list[Node]] = {node: [] for node in needs}
    for node, earlier in watched(needs.items(), "Checking links"):
        for other in earlier:
            followers[other].append(node)
    rows = {task: row for row, task in enumerate(programme.tasks)}
    dropped: set[Dependency] = set()
    order: list[Node] = []
    ready = deque(node for node, earlier in needs.items() if not earlier)
    control = current_control()
    while needs:
        control.checkpoint()
        if not ready:
            links = _loop(needs)
            worst = max(links, key=lambda link: (link.overlap, rows[link.source] - rows[link.target]))
            _report_loop(links, worst, report)
            node = worst.target, False
            dropped.update(needs[node].pop((worst.source, worst.source in members)))
            ready += [] if needs[node] else [node]
            continue
        order.append(node := ready.popleft())
        del needs[node]
        for later in followers[node]:
            if needs.get(later, {}).pop(node, None) is not None and not needs[later]:
                ready.append(later)
    programme.links = [link for link in programme.links if link not in dropped]
    return order


def _loop(needs: dict[Node, dict[Node, list[Dependency]]]) -> list[Dependency]:
    """Every node that is left waits for another, so walking back must come round."""
    steps: dict[Node, Node] = {}
    node = next(iter(needs))
    while node not in steps:
        steps[node] = next(iter(needs[node]))
        node = steps[node]
    walked = list(steps)
    return [link for each in reversed(walked[walked.index(node) :]) for link in needs[each][steps[each]][:1]]


def _report_loop(links: list[Dependency], dropped: Dependency, report: Report) -> None:
    at = links.index(dropped) + 1
    tasks = dict.fromkeys(task for link in links[at:] + links[:at] for task in (link.source, link.target))
    labels = [f"'{task.label}'" for task in tasks]
    if len(labels) > _SHOWN_IN_LOOP:
        labels[_SHOWN_IN_LOOP - 1 : -1] = ["…"]
    report.note(
        f"Links form a loop: {' → '.join(labels)} and back. "
        f"The link from '{dropped.source.label}' to '{dropped.target.label}' is left out.",
        dropped.target.where,
    )
