"""Reads orders and routings, from tables of their own or from one flat table of operations."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace as with_cells

from msgspec.structs import replace

from planner.formats.shops import vocabulary
from planner.formats.shops.fields import MINUTES, pieces_in, unit_of
from planner.formats.shops.layouts import RUNNING
from planner.formats.shops.resources import Resources
from planner.formats.shops.values import Values, tidied
from planner.formats.tables import words
from planner.formats.tables.cells import Row
from planner.model.edits.activities.labels import typed_value
from planner.model.errors import BadValue
from planner.model.operation_names import RESERVED
from planner.model.project import Order, Step
from planner.model.routings import in_sequence
from planner.model.updates.shop_rows import Reported, ShopRows

Keys = dict[str, tuple[str, ...]]
"""For each field of a table, the keys of the plan that it gives."""

_ORDER_KEYS: Keys = {key: (key,) for key in ("product", "quantity", "due", "release", "material", "priority", "after")}
_ORDER_KEYS |= {"status": ("finished",), "description": ("text",)}
_STEP_KEYS: Keys = {
    key: (key,) for key in ("setup", "setters", "operators", "group", "wait", "transfer_batch", "per_lot")
}
_STEP_KEYS |= {"machine": ("machines",), "description": ("text",), "per_piece": ("per_piece",), "rate": ("per_piece",)}
_STEP_KEYS |= {"run": ("per_piece", "per_lot")}
_UNRESERVED = dict.fromkeys(map(ord, RESERVED))


class Orders:
    """Fills `rows`. `places` has where each order was read, for telling of those that cannot be planned."""

    def __init__(self, rows: ShopRows, resources: Resources) -> None:
        self._rows, self._resources = rows, resources
        self.places: dict[str, str] = {}
        self._own_steps: dict[str, list[Step]] = {}
        self._cancelled: set[str] = set()

    def read_orders(self, values: Values) -> None:
        self._note_given(values, _ORDER_KEYS, self._rows.order_keys)
        for row in _rows_of(values, ()):
            name = values.label(row, "order")
            if name in self.places:
                values.note(row, f"The order {name} is listed again. Only its first row counts.")
            else:
                self._read_order(values, row, name, alone=True)

    def _note_given(self, values: Values, keys: Keys, given: set[str]) -> None:
        given.update(key for field in keys if field in values.layout.columns for key in keys[field])

    def _read_order(self, values: Values, row: Row, name: str, alone: bool) -> None:
        """In a flat table, the status and the description are those of the operation."""
        self._rows.lists_orders = True
        if not name:
            values.note(row, "The row has no order number, and is left out.")
            return
        self.places[name], faults = values.where(row), values.faults
        status = values.label(row, "status")
        quantity = values.number(row, "quantity")
        if words.folded(status) in vocabulary.CANCELLED:
            self._cancelled.add(name)
            return
        if values.faults > faults or (quantity is None and values.layout.has("quantity")):
            values.note(row, f"The order {name} has no quantity, and is left out.")
            self._rows.unread.add(name)
            return
        table = values.layout.table
        own = [(table.title(at), typed_value(str(row[at]))) for at in values.spare_columns] if alone else []
        self._rows.order_keys.update(["fields"] * bool(own))
        self._rows.orders[name] = Order(
            name,
            values.label(row, "product"),
            1 if quantity is None else quantity,
            values.moment(row, "release"),
            values.moment(row, "due"),
            values.read(row, "priority", lambda cell, _: _priority(cell)),
            tuple(filter(None, re.split(r"\s*[,;]\s*", values.label(row, "after")))),
            values.moment(row, "material"),
            finished=alone and _is_finished(status),
            fields=tuple(own),
            text=values.label(row, "description") * alone,
        )
        if values.faults > faults:
            self._rows.doubtful.add(name)

    def read_routings(self, values: Values) -> None:
        self._note_given(values, _STEP_KEYS, self._rows.step_keys)
        for row, step in self._steps(values, "product"):
            self._rows.steps.append(replace(step, product=values.label(row, "product")))

    def read_operations(self, values: Values) -> None:
        self._note_given(values, _STEP_KEYS, self._rows.step_keys)
        own = {field: keys for field, keys in _ORDER_KEYS.items() if field not in ("status", "description")}
        self._note_given(values, own, self._rows.order_keys)
        self._rows.order_keys.update(("done", "finished"))
        for row, step in self._steps(values, "order"):
            if (name := values.label(row, "order")) not in self.places:
                self._read_order(values, row, name, alone=False)
            self._own_steps.setdefault(name, []).append(step)
            if name in self._rows.orders:
                self._read_progress(values, row, self._rows.orders[name], step)

    def _read_progress(self, values: Values, row: Row, order: Order, step: Step) -> None:
        status, made = values.label(row, "status"), values.number(row, "made") or 0
        begin, end = values.moment(row, "actual_start"), values.moment(row, "actual_finish")
        percent = min(100.0, round(100 * made / (order.quantity or 1), 1))
        if end or percent == 100 or _is_finished(status):
            self._rows.orders[order.name] = replace(order, done=(*order.done, step.operation))
            self._rows.reported[order.name, step.operation] = Reported(begin, end, 100)
        elif begin or made or words.folded(status) in vocabulary.RUNNING:
            self._rows.reported[order.name, step.operation] = Reported(begin, None, percent)

    def _steps(self, values: Values, owner: str) -> Iterator[tuple[Row, Step]]:
        """Without operation numbers, the steps of each routing are numbered in tens as they stand."""
        rows, counts = list(_rows_of(values, ("order", "product") if owner == "order" else (owner,))), Counter[str]()
        numbered = values.layout.has("operation")
        if not numbered:
            values.guesses.report.note(f"'{values.table.title}' has no operation numbers, so they follow its rows.")
        run = values.guesses.settle("run-time", _run_time(values, rows)) if values.layout.has("run") else ""
        per = {field: pieces_in(values.layout.header(field)) for field in ("per_piece", "run")}
        rate_in = MINUTES[unit_of(values.layout.header("rate")) or "hour"]
        for row in rows:
            counts[key := values.label(row, owner)] += 10
            number = values.label(row, "operation").translate(_UNRESERVED) if numbered else str(counts[key])
            if not (key and number):
                values.note(row, f"The row has no {'operation number' if key else owner}, and is left out.")
                continue
            faults = values.faults
            times = {field: values.minutes(row, field, per.get(field, 1)) or 0 for field in _TIMES}
            if rate := values.number(row, "rate"):
                times["per_piece"] = times["per_piece"] or tidied(rate_in / rate)
            target = "per_piece" if run == "piece" and not times["per_piece"] else "per_lot"
            times[target] = times[target] or times["run"] * (run == "piece" or not times["per_piece"])
            if values.faults > faults:
                self._rows.doubtful.add(f"{key}#{number}")
            step = Step(
                number,
                machines=self._resources.machines(values, row),
                setup=times["setup"],
                per_piece=times["per_piece"],
                per_lot=times["per_lot"],
                setters=self._resources.crews(values, row, "setters"),
                operators=self._resources.crews(values, row, "operators"),
                group=values.label(row, "group"),
                wait=times["wait"],
                transfer_batch=int(values.number(row, "transfer_batch") or 0),
                text=values.label(row, "description"),
            )
            if step.machines and not (step.per_piece or step.per_lot) and values.table.has(*RUNNING):
                values.note(row, f"Operation {number} of {key} has no running time.")
            yield row, step

    def share_routings(self) -> None:
        """Turns the steps of orders into those of products, as far as the orders of a product agree.

        A product's routing is the commonest of the longest. An order that has only its last steps has done the others.
        """
        rows, routes = self._rows, dict[str, dict[str, tuple[Step, ...]]]()
        for name, steps in self._own_steps.items():
            if name in rows.orders:
                route = tuple(sorted(dict.fromkeys(steps), key=lambda step: in_sequence(step.operation)))
                routes.setdefault(rows.orders[name].product, {})[name] = route
        routed = {step.product for step in rows.steps}
        for product, by_order in routes.items():
            shared: tuple[Step, ...] = ()
            if product and product not in routed:
                counts = Counter(by_order.values())
                shared = max(counts, key=lambda route: (len(route), counts[route]))
                rows.steps += [replace(step, product=product) for step in shared]
            for name, route in by_order.items():
                order, numbers = rows.orders[name], dict.fromkeys(step.operation for step in route)
                skipped = dict.fromkeys(step.operation for step in shared[: -len(route)])
                if shared[-len(route) :] != route or not numbers.keys().isdisjoint(skipped):
                    rows.steps += [replace(step, order=name) for step in route]
                    skipped = {}
                done = tuple(number for number in (*skipped, *numbers) if number in skipped or number in order.done)
                finished = order.finished or numbers.keys() <= set(order.done)
                rows.orders[name] = replace(order, done=done, finished=finished)


_TIMES = ("setup", "per_piece", "per_lot", "run", "wait")


def _rows_of(values: Values, carried: tuple[str, ...]) -> Iterator[Row]:
    """Without totals and remarks. A key that is merged down, or written only in its first row, is carried on."""
    columns = [column for field in carried if (column := values.layout.column(field)) is not None]
    above: Row | None = None
    for row in values.layout.rows:
        filled = row.filled()
        if words.folded(row[filled[0]]) in words.TOTALS:
            continue
        if columns and above is not None and not row[columns[0]]:
            cells = row.cells + [""] * (max(columns) + 1 - len(row.cells))
            for column in (each for each in columns if not cells[each]):
                cells[column] = above[column]
            row = with_cells(row, cells=cells)
        above = row
        if len(filled) > 1:
            yield row


def _is_finished(status: str) -> bool:
    return bool(status) and (words.folded(status) in vocabulary.FINISHED or (words.is_yes(status) and status != "1"))


def _priority(cell: str) -> int | float:
    for rank, names in enumerate(vocabulary.URGENCIES, 1):
        if words.folded(cell) in names:
            return rank
    if number := re.match(r"[Pp]?(-?\d{1,9}(?:[.,]\d{1,6})?)(?!\d)", cell):
        return tidied(float(number[1].replace(",", ".")))
    raise BadValue(f"'{cell}' is not a priority such as 1 or High.")


def _run_time(values: Values, rows: list[Row]) -> str:
    """In a flat table, a time that is the same for other quantities of a product is the time of one piece."""
    seen: dict[tuple[str, str], dict[str, str]] = {}
    for row in rows if values.table.kind == "operations" else ():
        step = values.label(row, "product"), values.label(row, "operation")
        seen.setdefault(step, {})[values.label(row, "quantity")] = values.label(row, "run")
    varies = [len(set(times.values())) > 1 for (product, _), times in seen.items() if product and len(times) > 1]
    return "lot" if 2 * sum(varies) > len(varies) else "piece"
