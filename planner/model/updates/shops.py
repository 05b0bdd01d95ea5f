"""Updates a shop's plan from its tables. An import is the update of an empty plan."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from msgspec.structs import replace

from planner.model.expansion import timeline_of
from planner.model.project import Order, Project, Shop, Source, Step
from planner.model.shop.editing import without_lost_operations
from planner.model.shop.feedback import with_reports
from planner.model.time.timeline import DateTimeline, read_moment
from planner.model.updates.shop_resources import ShopResources
from planner.model.updates.shop_rows import ShopRows
from planner.model.updates.tracking import Tracker, from_to

Row = TypeVar("Row", Order, Step)


def with_shop_rows(plan: Project, rows: ShopRows, tracker: Tracker) -> Project:
    """Orders go by their numbers, and steps by product or order and operation. The plan counts minutes or hours."""
    timeline = timeline_of(plan)
    assert isinstance(timeline, DateTimeline)
    resources = ShopResources(plan, tracker, timeline.slot_minutes)
    merged = resources.merged(rows)
    orders = tuple(_orders(plan, rows, tracker, timeline))
    steps = tuple(_steps(plan, rows, tracker, resources.names, {order.name for order in orders}))
    shop = plan.shop or Shop()
    merged = replace(
        merged,
        shop=replace(shop, high_priority_first=True) if rows.high_priority_first else shop,
        orders=_without_waits_for_the_gone(orders, {order.name for order in plan.orders}),
        routings=steps,
        source=replace(plan.source or Source(), resources=resources.names),
    )
    merged, started = with_reports(merged, rows.reported, timeline)
    for name in started:
        tracker.tell("changed", "operation", name, ["under way"])
    edited = without_lost_operations(merged)
    for pin in set(plan.pins) - set(edited.pins):
        tracker.tell("removed", "pin", pin.activity, ["its operation is gone"])
    return edited


def _fields(row: Row, keys: Iterable[str], is_doubtful: bool) -> dict[str, Any]:
    return {key: value for key in sorted(keys) if (value := getattr(row, key)) or not is_doubtful}


def _on_the_timeline(order: Order, timeline: DateTimeline) -> Order:
    """The plan's due date is the last slot that may be worked, and its dates lie on the edges of slots."""
    keys = {}
    for key in ("due", "release", "material"):
        if isinstance(written := getattr(order, key), str) and "T" in written:
            moment = read_moment(written)
            keys[key] = timeline.write(timeline.slot_at(moment) - 1 if key == "due" else timeline.slot_from(moment))
    return replace(order, **keys) if keys else order


def _orders(plan: Project, rows: ShopRows, tracker: Tracker, timeline: DateTimeline) -> Iterator[Order]:
    """Those of the plan keep their places, and new ones follow."""
    for own in plan.orders:
        key = f"order {own.name}"
        if (given := rows.orders.get(own.name)) is not None:
            news = tracker.news(key, _fields(given, rows.order_keys, own.name in rows.doubtful))
            yield _changed_order(own, _on_the_timeline(given, timeline), news, tracker) if news else own
        elif rows.lists_orders and own.name not in rows.unread and tracker.is_gone(key):
            tracker.tell("removed", "order", own.name, [_in_short(own)])
        else:
            yield own
    known = {order.name for order in plan.orders}
    for given in (order for order in rows.orders.values() if order.name not in known):
        tracker.news(f"order {given.name}", _fields(given, rows.order_keys, False))
        tracker.tell("added", "order", given.name, [_in_short(given)])
        yield replace(_on_the_timeline(given, timeline), fields=tuple(row for row in given.fields if row[1] != ""))


def _changed_order(own: Order, given: Order, news: Iterable[str], tracker: Tracker) -> Order:
    keys = {key: getattr(given, key) for key in news}
    if "fields" in keys:
        keys["fields"] = tuple(row for row in (dict(own.fields) | dict(given.fields)).items() if row[1] != "")
    keys = {key: value for key, value in keys.items() if value != getattr(own, key)}
    if keys.get("finished"):
        tracker.tell("finished", "order", own.name, [_in_short(own)])
        return replace(own, **keys)
    for number in (each for each in keys.get("done", ()) if each not in own.done):
        tracker.tell("finished", "operation", f"{own.name}/{number}")
    told = [key for key in keys if key != "done" or not set(own.done) <= set(keys[key])]
    if told:
        tracker.tell("changed", "order", own.name, [from_to(key, getattr(own, key), keys[key]) for key in told])
    return replace(own, **keys)


def _in_short(order: Order) -> str:
    return f"{order.quantity:,} {order.product}".strip() + f", due {order.due}".replace("T", " ") * bool(order.due)


def _without_waits_for_the_gone(orders: tuple[Order, ...], before: set[str]) -> tuple[Order, ...]:
    gone = before - {order.name for order in orders}
    return tuple(
        order if gone.isdisjoint(order.after) else replace(order, after=tuple(a for a in order.after if a not in gone))
        for order in orders
    )


def _by_key(steps: Iterable[Step]) -> dict[str, Step]:
    """Further ways of doing one operation are numbered."""
    counts: Counter[str] = Counter()
    found = {}
    for step in steps:
        counts[key := f"step {_owner(step)}#{step.operation}"] += 1
        found[key + f"#{counts[key]}" * (counts[key] > 1)] = step
    return found


def _owner(step: Step) -> str:
    return f"of order {step.order}" if step.order else f"of {step.product.casefold()}"


def _steps(plan: Project, rows: ShopRows, tracker: Tracker, names: dict[str, str], orders: set[str]) -> Iterator[Step]:
    """A product that the tables no longer mention keeps its routing, as it may be ordered again."""
    given, own = _by_key(rows.steps), _by_key(plan.routings)
    listed = set(map(_owner, rows.steps))
    if "done" in rows.order_keys:  # The tables give each order's operations.
        listed |= {f"of order {name}" for name in rows.orders}
    labels = {name: label for label, name in names.items()}

    def read(key: str) -> tuple[Step, dict[str, Any]]:
        step = given[key]
        is_doubtful = f"{step.order or step.product}#{step.operation}" in rows.doubtful
        news = tracker.news(key, _fields(step, rows.step_keys, is_doubtful))
        return _with_resources(step, names), news

    def subject(step: Step) -> str:
        return f"{step.operation} of {step.order or step.product}"

    for key, step in own.items():
        if key in given:
            new, news = read(key)
            keys = {name: getattr(new, name) for name in news if getattr(new, name) != getattr(step, name)}
            if keys:
                shown = _with_resources(step, labels)
                details = [from_to(name, getattr(shown, name), getattr(given[key], name)) for name in keys]
                tracker.tell("changed", "routing step", subject(step), details)
            yield replace(step, **keys)
        elif step.order and step.order not in orders:
            tracker.is_gone(key)
        elif _owner(step) in listed and tracker.is_gone(key):
            tracker.tell("removed", "routing step", subject(step))
        else:
            yield step
    had = {order.name for order in plan.orders}
    for key in (each for each in given if each not in own):
        if not given[key].order or given[key].order in had:
            tracker.tell("added", "routing step", subject(given[key]))
        yield read(key)[0]


def _with_resources(step: Step, called: dict[str, str]) -> Step:
    return replace(
        step,
        machines=tuple([called.get(each, each) for each in step.machines]),
        setters=tuple([(called.get(each, each), units) for each, units in step.setters]),
        operators=tuple([(called.get(each, each), units) for each, units in step.operators]),
    )
