"""Small graph walks, without recursion so that chains of any length will do."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter


def ordered_despite_loops(needs: Mapping[int, Iterable[int]]) -> list[int]:
    """Every node after those that it needs, as far as loops allow."""
    order: list[int] = []
    seen: set[int] = set()
    for start in needs:
        if start in seen:
            continue
        seen.add(start)
        path = [(start, iter(needs[start]))]
        while path:
            node, rest = path[-1]
            for other in rest:
                if other not in seen:
                    seen.add(other)
                    path.append((other, iter(needs.get(other, ()))))
                    break
            else:
                order.append(node)
                path.pop()
    return order


def strong_components(successors: Mapping[int, Iterable[int]]) -> dict[int, int]:
    """For each node, one node of the group whose members all lead to each other (Kosaraju)."""
    predecessors: dict[int, list[int]] = {node: [] for node in successors}
    for node, following in successors.items():
        for other in following:
            predecessors[other].append(node)
    leader: dict[int, int] = {}
    for start in reversed(ordered_despite_loops(successors)):
        waiting = [start]
        while waiting:
            if (node := waiting.pop()) not in leader:
                leader[node] = start
                waiting += predecessors[node]
    return leader


def find_loop(successors: Mapping[int, Iterable[int]]) -> list[int]:
    """The nodes of some loop in order, with the first repeated at the end; empty if there is none."""
    try:
        TopologicalSorter(successors).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []
