"""Finds the links and summaries of a case that lie on a loop."""

from collections.abc import Iterator

from planner.model.cases.layout import Layout
from planner.model.graphs import find_loop
from planner.model.project import Link

_Edge = tuple[int, int, bool]
"""One point in time comes no later than another. The flag says that it comes strictly earlier."""


class Precedences:
    """A graph on the Begins and Ends of the mandatory activities. No schedule meets a loop with a strict edge."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._begin = {name: 2 * at for at, (name, each) in enumerate(layout.activities.items()) if not each.optional}
        edges = [edge for link in layout.plan.links for edge in self.of_link(link)]
        edges += [
            edge for parent, own in layout.children.items() for name in own for edge in self.of_child(parent, name)
        ]
        for name, begin in self._begin.items():
            takes_time = layout.takes_time(name) or all(map(layout.takes_time, layout.options.get(name) or [name]))
            edges.append((begin, begin + 1, takes_time))
        self._later: dict[int, list[tuple[int, bool]]] = {}
        for first, second, strict in edges:
            self._later.setdefault(first, []).append((second, strict))
        self._has_loops = bool(find_loop({point: [to for to, _ in later] for point, later in self._later.items()}))

    @property
    def is_impossible(self) -> bool:
        strict = ((first, second, True) for first, later in self._later.items() for second, step in later if step)
        return self._has_loops and any(map(self.is_on_loop, strict))

    def of_link(self, link: Link) -> Iterator[_Edge]:
        source, target = (self._begin.get(self._layout.names.outright(end) or "") for end in (link.from_, link.to))
        if source is None or target is None or link.for_ or not isinstance(link.delay, int):
            return
        start, relation, stop = link.kind.split("_")
        first, second = source + (start == "end"), target + (stop == "end")
        if link.delay >= 0:
            yield first, second, link.delay > 0
        if relation == "at" and link.delay <= 0 and link.calendar is None:
            yield second, first, link.delay < 0

    def of_child(self, parent: str, child: str) -> Iterator[_Edge]:
        if parent in self._begin and child in self._begin:
            yield self._begin[parent], self._begin[child], False
            yield self._begin[child] + 1, self._begin[parent] + 1, False

    def is_on_loop(self, edge: _Edge) -> bool:
        """Searches for a way back, and remembers whether it has passed a strict edge."""
        first, second, strict = edge
        seen = {(second, strict)}
        waiting = list(seen) if self._has_loops else []
        while waiting:
            point, strict = waiting.pop()
            for following, step in self._later.get(point, ()):
                if (state := (following, strict or step)) not in seen:
                    seen.add(state)
                    waiting.append(state)
        return (first, True) in seen


def contains(layout: Layout, outer: str, inner: str) -> bool:
    """Whether `inner` is `outer`, or stands under it at any depth."""
    return inner == outer or inner in layout.below(outer)
