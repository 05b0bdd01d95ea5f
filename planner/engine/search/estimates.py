"""Rough times of a compiled plan's nodes, from its links alone. Lists are sorted by these."""

import math
from collections.abc import Iterator

from planner.engine.search.arrays import FIXED, NEVER, Link, Plan


def shortest_durations(rows: Plan) -> list[float]:
    """In elapsed slots, as far as each calendar stretches work on average."""
    last_runs = (rows.runs[rows.buckets[calendar.buckets_stop - 1]] for calendar in rows.calendars)
    stretch = [(run.start - rows.origin) / max(1, run.before) for run in last_runs] + [1.0]
    elapsed = [mode.duration * stretch[mode.calendar] if mode.present else NEVER for mode in rows.modes]
    return [min(elapsed[node.modes : node.modes_stop]) % NEVER for node in rows.nodes]


def successors(rows: Plan, node: int) -> list[int]:
    """The nodes that every list has after this one."""
    return rows.neighbours[rows.nodes[node].successors : rows.nodes[node].successors_stop]


def last_ends(rows: Plan) -> list[int]:
    """By node, the latest End that any of its modes allows."""
    ends = [mode.last_end if mode.present else -NEVER for mode in rows.modes]
    return [max(ends[node.modes : node.modes_stop]) for node in rows.nodes]


def earliest_starts(rows: Plan, takes: list[float]) -> list[float]:
    """How early each node can start."""
    starts = [float(rows.modes[node.modes].first_begin) for node in rows.nodes]
    for node, row in enumerate(rows.nodes):
        for link in _forward_links(rows, node):
            starts[node] = max(starts[node], starts[link.source] + _lag(link, takes))
        for member in rows.members[row.members : row.members_stop]:
            starts[node] = max(starts[node], starts[member.node] + takes[member.node])
    return starts


def latest_starts(rows: Plan, takes: list[float], ends: list[float]) -> list[float]:
    """How late each node can start if each is to end by its entry in `ends`."""
    starts = [end - slots for end, slots in zip(ends, takes, strict=True)]
    for node in reversed(range(len(starts))):
        row = rows.nodes[node]
        for link in rows.links[row.returns : row.returns_stop]:
            if (target := rows.nodes[link.target]).kind == FIXED:
                starts[node] = min(starts[node], rows.modes[target.modes].first_begin - _lag(link, takes))
        if starts[node] == math.inf:
            continue
        for link in _forward_links(rows, node):
            starts[link.source] = min(starts[link.source], starts[node] - _lag(link, takes))
        for member in rows.members[row.members : row.members_stop]:
            starts[member.node] = min(starts[member.node], starts[node] - takes[member.node])
    return starts


def _forward_links(rows: Plan, node: int) -> Iterator[Link]:
    row = rows.nodes[node]
    return (link for link in rows.links[row.links : row.links_stop] if link.source < node)


def _lag(link: Link, takes: list[float]) -> float:
    """From Begin to Begin."""
    return link.delay + link.from_end * takes[link.source] - link.to_end * takes[link.target]
