"""Each order's way through the shop in one schedule."""

from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

from planner.model.operation_names import SET_UP
from planner.model.problem.operations import ShopOrder
from planner.model.schedules.checker import Checked


class Planned(NamedTuple):
    """An operation as it is scheduled. `activity` stands for it, and `worker` is the option that holds its machine.

    `resources` has its machine first, if it has one. `setting` is the activity that holds its setters.
    """

    name: str
    order: ShopOrder
    number: str
    text: str
    activity: int
    worker: int
    setting: int | None
    machine: int | None
    resources: tuple[int, ...]
    begin: int
    end: int
    size: int
    setup: int
    percent: float | None


@dataclass
class Route:
    order: ShopOrder
    operations: list[Planned] = field(default_factory=list)

    @property
    def begin(self) -> int:
        return min(each.begin for each in self.operations)

    @property
    def end(self) -> int:
        return max(each.end for each in self.operations)

    @property
    def late(self) -> int:
        """In slots."""
        return 0 if self.order.due is None else max(0, self.end - 1 - self.order.due)


_routes: WeakKeyDictionary[Checked, dict[str, Route]] = WeakKeyDictionary()


def routes_of(checked: Checked) -> dict[str, Route]:
    """By the order's number. One that has no operations has no route."""
    if checked not in _routes:
        routes: dict[str, Route] = {}
        activities, present = checked.problem.activities, checked.schedule.present
        parts: dict[str, list[int]] = {}
        for index, activity in enumerate(activities):
            if activity.operation is not None and present[index]:
                parts.setdefault(activity.operation.name, []).append(index)
        for indices in parts.values():
            planned = _planned(checked, indices)
            if planned.order.name not in routes:
                routes[planned.order.name] = Route(planned.order)
            routes[planned.order.name].operations.append(planned)
        _routes[checked] = routes
    return _routes[checked]


def _planned(checked: Checked, parts: list[int]) -> Planned:
    """`parts` has the activity that stands for it, then any option, and then any setting."""
    problem, whole = checked.problem, parts[0]
    setting = parts.pop() if problem.activities[parts[-1]].name.endswith(f"@{SET_UP}") else None
    worker = problem.activities[parts[-1]]
    operation, resources = worker.operation, problem.resources_of[parts[-1]]
    assert operation is not None
    if setting is not None:
        resources += problem.resources_of[setting]
    if len(resources) > 1:
        resources = tuple(sorted(resources, key=lambda index: index != operation.machine))
    return Planned(
        operation.name,
        operation.order,
        operation.number,
        operation.text,
        whole,
        parts[-1],
        setting,
        operation.machine,
        resources,
        checked.schedule.begins[whole],
        checked.schedule.ends[whole],
        checked.evaluation.size(parts[-1]),
        operation.setup,
        worker.percent,
    )


def by_machine(checked: Checked) -> dict[int, list[Planned]]:
    """The operations of each machine by time. Every machine of the plan is there, in the plan's order."""
    found: dict[int, list[Planned]] = {
        index: [] for index, resource in enumerate(checked.problem.resources) if resource.kind == "machine"
    }
    for route in routes_of(checked).values():
        for each in route.operations:
            if each.machine is not None:
                found.setdefault(each.machine, []).append(each)
    return {index: sorted(found[index], key=lambda each: (each.begin, each.end)) for index in sorted(found)}
