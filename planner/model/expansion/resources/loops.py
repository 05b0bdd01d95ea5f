"""Rejects an amount that is defined by the cost or the peak that it is itself a part of."""

from planner.model import expressions as ex
from planner.model.assignments import FILE_KEYS
from planner.model.expansion.reader import Reader
from planner.model.problem import Resource


def reject_amounts_that_read_themselves(reader: Reader, resources: tuple[Resource, ...]) -> None:
    """Through a variable it is an equation, which the solver can settle. Written outright it has no value."""
    paid = [index for index, resource in enumerate(resources) if resource.is_paid]
    reads: dict[int, dict[int, str]] = {}
    for index, resource in enumerate(resources):
        for assignment in resource.assignments + resource.appointments:
            for key, amount in zip(FILE_KEYS.values(), assignment.amounts, strict=True):
                for node in ex.walk([amount]) if isinstance(amount, ex.Node) else ():
                    if isinstance(node, ex.Peak):
                        reads.setdefault(index, {})[node.resource] = key
                    elif node == ex.Total("cost"):
                        reads.setdefault(index, {}).update(dict.fromkeys(paid, key))
    for index, read in reads.items():
        for other, key in read.items():
            if index in _reached_from(other, reads):
                text = "An amount cannot depend on a cost or a peak that it is itself a part of."
                reader.error(f"{resources[index].where}/{key}", text)


def _reached_from(start: int, reads: dict[int, dict[int, str]]) -> list[int]:
    reached = [start]
    for index in reached:
        reached += [other for other in reads.get(index, ()) if other not in reached]
    return reached
