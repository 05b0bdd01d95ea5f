"""The order list with planned finishes and lateness. Beside it stand the selected order's route, and why it waits."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit

from planner.model.edits.reading import entries
from planner.model.edits.reading.records import Path, value_at
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Order, Project
from planner.model.schedules.comparison import counted, time_text
from planner.model.shop import cells, editing
from planner.model.shop.feedback import progress_by_operation, with_actuals
from planner.model.shop.routes import Planned, Route, routes_of
from planner.model.shop.waits import sentence, verdict, waits_of
from planner.ui.document import Document
from planner.ui.editors.entry.dates import finish_text, slot_text
from planner.ui.editors.entry.line import LIST_ITEM
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.fields import Codec, Field, or_else
from planner.ui.editors.forms.page import Editor
from planner.ui.editors.forms.sources import Changes, ListAt, Source
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Live, Workspace

AMOUNT = Codec(fields.TEXT.show, lambda _, text: cells.read_amount(text), numeric=True)
PRODUCT = Codec(fields.TEXT.show, fields.TEXT.read, choices=lambda sheet: cells.products_of(sheet.project))


def _order_numbers(sheet: Sheet) -> list[str]:
    return [order.name for order in sheet.project.orders]


def _read_orders(sheet: Sheet, text: str) -> tuple[str, ...]:
    names, known = entries.split_list(text), _order_numbers(sheet)
    if unknown := [name for name in names if name not in known]:
        raise entries.unknown("order", unknown[0], known)
    return tuple(names)


def _number_new_order(sheet: Sheet, order: Order, text: str) -> Order:
    if text.strip() in _order_numbers(sheet):
        raise BadValue(f"There is an order {text.strip()} already.")
    return replace(order, name=text.strip())


def _renumber(workspace: Workspace, paths: list[Path], text: str) -> None:
    old, new = value_at(workspace.sheet.project, paths[0]).name, text.strip()
    if not new:
        raise BadValue("An order needs a number.")
    workspace.document.apply_to_all_cases(f"Rename {old}", lambda plan: editing.rename_order(plan, old, new))


class _Orders(ListAt):
    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        return editing.without_lost_operations(super().stored(sheet, changes, added))


class _Operations(Source):
    """Those of one route. An entry under the actual times makes its own undo step."""

    def __init__(self, page: "OrdersPage") -> None:
        self._page = page

    def owner(self) -> object:
        return self._page.listing.path()

    def items(self, sheet: Sheet) -> Sequence[Planned]:
        return route.operations if (route := self._page.route()) else ()

    def path_of(self, row: int) -> Path | None:
        route = self._page.route()
        return ("operations", route.operations[row].name) if route and 0 <= row < len(route.operations) else None


def _actual(title: str, key: str) -> Field:
    def show(sheet: Sheet, operation: Planned) -> str:
        row = progress_by_operation(sheet.project).get(operation.name)
        return sheet.slot_text(getattr(row, key)) if row else ""

    def record(workspace: Workspace, paths: list[Path], text: str) -> None:
        sheet, name = workspace.sheet, str(paths[0][1])
        plan, slot, timeline = sheet.project, entries.read_slot(sheet, text), sheet.timeline
        row = progress_by_operation(plan).get(name)
        begin, end = (row.begin, row.end) if row else (None, None)
        if key == "begin":
            begin = slot
        else:
            planned = plan.schedule.activities.get(name) if plan.schedule and slot else None
            begin, end = begin or (planned[0] if planned else None), slot
        if begin is not None and end is not None and timeline.read(end) < timeline.read(begin):
            raise BadValue("It would finish before it starts. Enter the actual start first.")
        workspace.document.apply(f"Record the {title.lower()}", with_actuals(plan, name, begin, end))

    return Field(title, codec=fields.slot(), width=0, show=show, apply=record)


class OrdersPage(Editor):
    operation_chosen = Signal(str)
    """Asks for it to be shown on the chart."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.search, self.only_late = QLineEdit(), QCheckBox("Only late orders")
        self.search.setPlaceholderText("Find an order or product")
        self.search.setAccessibleName("Find an order")
        self.search.setFixedWidth(220)
        source = _Orders(
            ("orders",), lambda _: Order(""), self._kept, lambda s, at: editing.delete_orders(s.project, at)
        )
        empty = "Type an order in the last row, paste some, or import them with Update."
        self.listing = Table(self.workspace, "Orders", "order", self._order_fields(), source, empty)
        self.operations = Table(self.workspace, "Route", "operation", self._route_fields(), _Operations(self))
        self.summary, self.verdict, self.waits = parts.note(role=""), parts.note(role="heading"), parts.note(role="")
        self.listing.drives(self.operations)
        self._live = Live(self, self.workspace, self._explain)
        for signal in (document.schedule_changed, self.search.textChanged, self.only_late.toggled):
            signal.connect(self._refresh)
        self.listing.current_changed.connect(self._live.request)
        show = parts.button("Show on the chart", "chart-bar-horizontal", self._show_on_chart)
        bar = parts.row(self.search, self.only_late, self.summary, self.listing.delete_button())
        bar.layout().setStretchFactor(self.summary, 1)  # type: ignore[union-attr]
        why = parts.scrolling(self.verdict, self.waits, parts.row(show, parts.STRETCH), parts.STRETCH)
        below = parts.side_by_side((self.operations, 3), (why, 2))
        both = parts.side_by_side((parts.column(bar, self.listing), 2), (below, 1), gap=True)
        both.setOrientation(both.orientation().Vertical)
        parts.fill(self, parts.column(both, margin=parts.MARGIN))

    def _refresh(self) -> None:
        self.refresh_parts()
        self._live.request()

    def _routes(self) -> dict[str, Route]:
        shown = self.document.shown
        return routes_of(shown) if shown else {}

    def route(self) -> Route | None:
        """Of the selected order."""
        order = (path := self.listing.path()) and value_at(self.document.project, path)
        return self._routes().get(order.name) if isinstance(order, Order) else None

    def _kept(self, sheet: Sheet) -> list[int]:
        wanted, routes, only_late = self.search.text().strip().casefold(), self._routes(), self.only_late.isChecked()
        return [
            position
            for position, order in enumerate(sheet.project.orders)
            if wanted in f"{order.name}\n{order.product}".casefold()
            and not (only_late and not (order.name in routes and routes[order.name].late))
        ]

    def _order_fields(self) -> list[Field]:
        def finish(sheet: Sheet, order: Order) -> str:
            route, shown = self._routes().get(order.name), self.document.shown
            if route is None or shown is None:
                return "Finished" * order.finished
            return finish_text(shown.problem.timeline, route.begin, route.end)

        def late(sheet: Sheet, order: Order) -> str:
            route = self._routes().get(order.name)
            return time_text(sheet.timeline, route.late) if route and route.late else ""

        after = Codec(lambda _, names: ", ".join(names), _read_orders, choices=_order_numbers, part=LIST_ITEM)
        return [
            Field("Order", ("name",), width=12, required=True, store=_number_new_order, apply=_renumber),
            Field("Product", ("product",), PRODUCT, width=14, required=True),
            Field("Quantity", ("quantity",), or_else(AMOUNT, 1), width=7),
            Field("Due", ("due",), fields.slot(last=True), width=0),
            Field("Planned finish", width=0, read_only=True, show=finish),
            Field("Late by", width=10, read_only=True, show=late, ink="error"),
            Field(
                "Priority", ("priority",), or_else(AMOUNT, None), "Its lateness counts more, the more urgent", width=6
            ),
            Field("Release", ("release",), fields.slot(), "It starts no sooner", width=0),
            Field("Material", ("material",), fields.slot(), "When its material is there", width=0),
            Field("After", ("after",), after, "The orders that must be finished first", width=10),
            Field("Finished", ("finished",), fields.CHECK, width=6),
        ]

    def _route_fields(self) -> list[Field]:
        def machine(_: Sheet, each: Planned) -> str:
            shown = self.document.shown
            return ", ".join(shown.problem.resources[at].label for at in each.resources) if shown else ""

        return [
            Field("Operation", width=12, read_only=True, show=lambda _, each: f"{each.number} {each.text}".strip()),
            Field("Machine", width=12, read_only=True, show=machine),
            Field("Start", width=0, read_only=True, show=lambda sheet, each: slot_text(sheet.timeline, each.begin)),
            Field(
                "Finish", width=0, read_only=True, show=lambda s, each: finish_text(s.timeline, each.begin, each.end)
            ),
            _actual("Actual start", "begin"),
            _actual("Actual finish", "end"),
        ]

    def _explain(self) -> None:
        shown, route, routes = self.document.shown, self.route(), self._routes()
        late = sum(each.late > 0 for each in routes.values())
        self.summary.setText(f"{late:,} of {counted(len(routes), 'order')} late" if routes else "")
        if shown is None or route is None:
            self.verdict.setText("")
            self.waits.setText("Select an order to see its route, and where it waits.")
            return
        self.verdict.setText(verdict(shown, route))
        longest_first = sorted(waits_of(shown, route), key=lambda wait: -wait.slots)
        self.waits.setText("\n".join(sentence(shown, wait) for wait in longest_first) or "It does not wait anywhere.")

    def _show_on_chart(self) -> None:
        if route := self.route():
            row = min(max(0, self.operations.currentIndex().row()), len(route.operations) - 1)
            self.operation_chosen.emit(route.operations[row].name)
