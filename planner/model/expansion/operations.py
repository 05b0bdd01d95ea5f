"""Expands a shop's orders into operations: activities, their use of machines and operators, and their links.

An operation with a choice of machines is an alternative. One whose set-up needs people has a second activity, which
begins with it and holds those.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from planner.model import limits, project
from planner.model.errors import BadValue, suggestion
from planner.model.expansion.reader import Reader
from planner.model.numbers import Number, exact, simplest
from planner.model.operation_names import RESERVED, SET_UP, operation_named
from planner.model.problem import ALWAYS, Activity, Assignment, Availability, Link, Parallel, Sequential, Structure
from planner.model.problem.operations import Operation, ShopOrder
from planner.model.routings import Routings
from planner.model.time.timeline import DateTimeline

Resources = tuple[Sequential | Parallel, ...]
Needs = tuple[tuple[int, Number], ...]


@dataclass(frozen=True, eq=False)
class _Way:
    """A step on one machine, or on none. Its times are in slots, and not yet rounded."""

    step: project.Step
    where: str
    machine: int | None
    setup: Number
    per_piece: Number
    per_lot: Number
    wait: int
    setters: Needs
    operators: Needs


class _Timing(NamedTuple):
    """Of a way, for one quantity. `units` is what it takes of its machine."""

    size: int
    setup: int
    units: Number


class _Placed(NamedTuple):
    """An operation that has its activity."""

    activity: int
    ways: list[_Way]
    quantity: Number


def with_operations(
    reader: Reader, activities: tuple[Activity, ...], resources: Resources
) -> tuple[tuple[Activity, ...], Resources, list[Link | Structure]]:
    """The plan's own activities and resources with the operations added, and the rules that tie those together."""
    timeline = reader.timeline
    if not (isinstance(timeline, DateTimeline) and timeline.below_a_day):
        reader.error("/timeline", "Orders take minutes, so the time step must be minutes or hours.")
        return activities, resources, []
    shop = _Operations(reader, activities, resources, timeline.slot_minutes)
    shop.add_orders()
    return tuple(shop.activities), tuple(shop.loaded_resources()), shop.rules


class _Operations:
    def __init__(self, reader: Reader, activities: Sequence[Activity], resources: Resources, minutes: int) -> None:
        self._reader, self._plan, self._resources, self._minutes = reader, reader.plan, resources, minutes
        self.activities = list(activities)
        self.rules: list[Link | Structure] = []
        self._named = {resource.name.casefold(): index for index, resource in enumerate(resources)}
        self._assignments: dict[int, list[Assignment]] = defaultdict(list)
        self._ways = [list(self._read_step(step, f"/routings/{at}")) for at, step in enumerate(self._plan.routings)]
        self._timing = cache(self._time)
        self._slots: dict[tuple[project.Slot, bool], int | None] = {}
        recorded = (operation_named(row.activity) for row in self._plan.progress if row.begin is not None)
        self._started = {name.whole for name in recorded if name}
        usual = self._plan.settings.calendar
        self._usual_calendar = usual if usual in reader.calendars.rules else None

    def _resource(self, name: str, where: str) -> int | None:
        if (index := self._named.get(name.casefold())) is None:
            known = (resource.name for resource in self._resources)
            self._reader.error(where, f"There is no resource '{name}'.{suggestion(name, known)}")
        return index

    def _needs(self, rows: Iterable[tuple[str, int | float]], where: str) -> Needs:
        units: dict[int, Number] = defaultdict(int)
        for name, amount in rows:
            if (index := self._resource(name, where)) is not None:
                units[index] += exact(amount)
        return tuple(units.items())

    def _read_step(self, step: project.Step, where: str) -> Iterator[_Way]:
        if not step.operation or any(mark in step.operation for mark in RESERVED):
            self._reader.error(f"{where}/operation", f"It needs a number such as 10, without any of {RESERVED}")
        with self._reader.at(where):
            times = step.setup, step.per_piece, step.per_lot, step.wait
            setup, per_piece, per_lot, wait = (simplest(Fraction(exact(each), self._minutes)) for each in times)
            needs = self._needs(step.setters, f"{where}/setters"), self._needs(step.operators, f"{where}/operators")
            for machine in [self._resource(name, f"{where}/machines") for name in step.machines] or [None]:
                yield _Way(step, where, machine, setup, per_piece, per_lot, math.ceil(wait), *needs)

    def _slot(self, where: str, order: project.Order, key: str) -> int | None:
        """Thousands of orders share a few dates."""
        if (written := getattr(order, key)) is None:
            return None
        if (known := (written, key == "due")) not in self._slots:
            self._slots[known] = self._reader.slot(f"{where}/{key}", *known)
        return self._slots[known]

    def add_orders(self) -> None:
        reader, orders, routings = self._reader, self._plan.orders, Routings(self._plan.routings)
        weights = _weights(self._plan)
        routes: dict[str, list[_Placed]] = {}
        for position, order in enumerate(orders):
            reader.step()
            where, route = f"/orders/{position}", routings.of(order)
            if not order.name or order.name in routes:
                reader.error(f"{where}/name", "Each order needs a number of its own.")
                continue
            routes[order.name] = []
            if not route and not order.finished:
                hint = suggestion(order.product, {step.product for step in self._plan.routings})
                reader.warn(f"{where}/product", f"'{order.product}' has no routing, so it is not planned.{hint}")
            with reader.at(where):
                routes[order.name] = self._add_order(order, where, route, weights[order.priority])
        for position, order in enumerate(orders):
            for other in order.after:
                where = f"/orders/{position}/after"
                if other not in routes:
                    reader.warn(where, f"There is no order '{other}', so it does not wait for that.")
                elif routes[other] and (own := routes.get(order.name)):
                    last = routes[other][-1]
                    wait = last.ways[0].wait
                    self.rules.append(Link("end_before_begin", last.activity, own[0].activity, wait, None, where))

    def _add_order(
        self, order: project.Order, where: str, route: dict[str, list[int]], weight: Number
    ) -> list[_Placed]:
        due, release, material = (self._slot(where, order, key) for key in ("due", "release", "material"))
        expanded = ShopOrder(order.name, order.product, order.quantity, due, release, material, where)
        first = max((slot for slot in (release, material) if slot is not None), default=None)
        quantity, placed = exact(order.quantity), list[_Placed]()
        for number, positions in route.items():
            if (order.finished or number in order.done) and f"{order.name}#{number}" not in self._started:
                continue
            ways = self._ways[positions[0]]
            if len(positions) > 1 or len(ways) > 1:
                ways = list({way.machine: way for at in positions for way in self._ways[at]}.values())
            if ways:
                placed.append(_Placed(len(self.activities), ways, quantity))
                self._add_operation(expanded, number, ways, quantity, first)
                first = None
        if placed:
            last = placed[-1].activity
            self.activities[last] = replace(self.activities[last], due=due, weight=weight)
        for earlier, later in pairwise(placed):
            self._link(earlier, later)
        return placed

    def _time(self, way: _Way, quantity: Number) -> _Timing:
        """An order that a batch machine cannot hold at once fills it several times over."""
        units: Number = 1
        lots = 1
        machine = None if way.machine is None else self._resources[way.machine]
        if way.step.load and isinstance(machine, Parallel) and machine.high > 0:
            units = simplest(quantity * exact(way.step.load))
            lots, units = max(1, -(-units // machine.high)), min(units, machine.high)
        size = math.ceil(way.setup + lots * way.per_lot + quantity * way.per_piece)
        if size > limits.SLOT:
            raise BadValue(f"Operation {way.step.operation} takes more than the limit of {limits.SLOT:,} time steps.")
        return _Timing(size, math.ceil(way.setup), units)

    def _add_operation(
        self, order: ShopOrder, number: str, ways: list[_Way], quantity: Number, first: int | None
    ) -> None:
        name, text = f"{order.name}#{number}", ways[0].step.text
        code, whole = f"{order.name}/{number}", len(self.activities)
        label, has_choice = f"{code} {text}".strip(), len(ways) > 1
        opens = ALWAYS if first is None else Availability(first=first)
        if has_choice:
            operation = Operation(name, order, number, text, None, 0, "")
            self._add(Activity(name, name, label, order.where, availability=opens, code=code, operation=operation))
            options = tuple(range(whole + 1, whole + 1 + len(ways)))
            self.rules.append(Structure("alternative", whole, options, 1, ways[0].where))
        for way in ways:
            size, setup, units = self._timing(way, quantity)
            own_name, own_label, availability = name, label, opens
            if has_choice:
                machine = None if way.machine is None else self._resources[way.machine]
                own_name, availability = f"{name}@{machine.name if machine else 'no-machine'}", ALWAYS
                own_label = f"{label} on {machine.label if machine else 'no machine'}"
            if way.machine is None and not way.operators:
                availability = replace(availability, calendar=self._usual_calendar)
            needs = way.operators if way.machine is None else ((way.machine, units), *way.operators)
            operation = Operation(name, order, number, text, way.machine, setup, way.step.group)
            keys = {"size": size, "optional": has_choice, "availability": availability, "code": code * (not has_choice)}
            self._add(Activity(own_name, own_name, own_label, order.where, operation=operation, **keys), needs)  # type: ignore[arg-type]
        if ways[0].setters and name not in self._started:
            self._add_setting(whole, ways)

    def _add(self, activity: Activity, needs: Needs = ()) -> None:
        index = self._reader.plain_activities[activity.name] = len(self.activities)
        self._reader.count_items(1)
        self.activities.append(activity)
        for resource, units in dict(needs).items():
            alone = isinstance(self._resources[resource], Sequential)
            self._assignments[resource].append(Assignment(index, resource, 1 if alone else units))

    def _add_setting(self, whole: int, ways: list[_Way]) -> None:
        """Setters on other shifts than the machine do a set-up in one go: the machine would run on without them."""
        busy = {resource for way in ways for resource, _ in way.operators}
        setters = tuple(need for need in ways[0].setters if need[0] not in busy)
        if not setters or not (size := math.ceil(max(way.setup for way in ways))):
            return
        hours = {self._resources[way.machine].availability.calendar for way in ways if way.machine is not None}
        calendar = next(iter(hours)) if len(hours) == 1 else None
        in_step = len(hours) <= 1 and all(
            self._resources[setter].availability.calendar in (None, calendar) for setter, _ in setters
        )
        of = self.activities[whole]
        name = f"{of.name}@{SET_UP}"
        setting = Activity(name, name, f"{of.label} set-up", of.where, size=size, operation=of.operation)
        self.rules.append(Link("begin_at_begin", whole, len(self.activities), 0, None, f"{ways[0].where}/setters"))
        self._add(replace(setting, contiguous=not in_step, availability=Availability(calendar)), setters)

    def _link(self, earlier: _Placed, later: _Placed) -> None:
        """With a transfer batch, the later one starts on the first batch, and cannot finish before it has the last."""
        way, ends = earlier.ways[0], (earlier.activity, later.activity)
        if not 0 < (batch := way.step.transfer_batch) < earlier.quantity:
            self.rules.append(Link("end_before_begin", *ends, way.wait, None, f"{way.where}/wait"))
            return
        where = f"{way.where}/transfer_batch"
        lead = max(self._timing(each, batch).size for each in earlier.ways) + way.wait
        tail = max(math.ceil(each.per_lot + batch * each.per_piece) for each in later.ways) + way.wait
        self.rules.append(Link("begin_before_begin", *ends, lead, self._calendar_of(way), where))
        self.rules.append(Link("end_before_end", *ends, tail, self._calendar_of(later.ways[0]), where))

    def _calendar_of(self, way: _Way) -> str | None:
        return self._usual_calendar if way.machine is None else self._resources[way.machine].availability.calendar

    def loaded_resources(self) -> Iterator[Sequential | Parallel]:
        for index, resource in enumerate(self._resources):
            if added := self._assignments.get(index):
                resource = replace(self._grouped(index, added), assignments=(*resource.assignments, *added))
            yield resource

    def _grouped(self, index: int, added: list[Assignment]) -> Sequential | Parallel:
        """An operation is in its step's group, or else in that of its product if the machine knows one by that name.

        Groups that the machine does not know have no changeovers, but are still kept apart in a batch.
        """
        resource, known = self._resources[index], self._reader.facts[index].groups
        if known is None and not (isinstance(resource, Parallel) and resource.sharing):
            return resource
        names = {known.code(key): str(known.written(key)) for key in known} if known is not None else {}
        codes = {name.casefold(): code for code, name in names.items()}

        def code_of(name: str) -> int:
            if name.casefold() not in codes:
                codes[name.casefold()] = max(names, default=0) + 1
                names[codes[name.casefold()]] = name or "No group"
            return codes[name.casefold()]

        groups = resource.groups or {activity: code_of("") for activity in resource.activities}
        groups = dict(groups)
        for assignment in added:
            operation = self.activities[assignment.activity].operation
            assert operation is not None
            product = operation.order.product
            groups[assignment.activity] = code_of(operation.group or product * (product.casefold() in codes))
        return replace(resource, groups=groups, group_names={code: names[code] for code in set(groups.values())})


def _weights(plan: project.Project) -> dict[int | float | None, int]:
    """What a slot of lateness counts for each priority: 1 for the least urgent, and 1 more for each above it."""
    high_first = plan.shop is not None and plan.shop.high_priority_first
    given = sorted({order.priority for order in plan.orders if order.priority is not None}, reverse=not high_first)
    ranked = [None] * any(order.priority is None for order in plan.orders) + given
    return {priority: weight for weight, priority in enumerate(ranked, 1)}
