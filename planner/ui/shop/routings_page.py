"""The steps of all routings, in one table."""

from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Project, Step, kind_of
from planner.model.routings import in_sequence
from planner.model.shop import cells, editing
from planner.ui.document import Document
from planner.ui.editors.entry.line import LIST_ITEM
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.fields import Codec, Field
from planner.ui.editors.forms.page import Editor
from planner.ui.editors.forms.sources import Changes, ListAt
from planner.ui.editors.forms.table import Table
from planner.ui.shop.orders_page import PRODUCT

_OF_AN_ORDER = "Order "


def _labels(sheet: Sheet, machines: bool) -> list[str]:
    return [label_of(each) for each in sheet.project.resources if (kind_of(each) == "machine") == machines]


def _read_count(_: Sheet, text: str) -> int:
    if not isinstance(count := cells.read_amount(text.strip() or "0"), int):
        raise BadValue("Type a whole number of pieces.")
    return count


def _store_owner(sheet: Sheet, step: Step, text: str) -> Step:
    """The number of an order, after "Order", makes it a step of that order alone."""
    name = text.strip().removeprefix(_OF_AN_ORDER)
    if name != text.strip() and any(order.name == name for order in sheet.project.orders):
        return replace(step, product="", order=name)
    return replace(step, product=text.strip(), order="")


def _owner_text(_: Sheet, step: Step) -> str:
    return _OF_AN_ORDER + step.order if step.order else step.product


_MINUTES = Codec(lambda _, value: cells.minutes_text(value), lambda _, text: cells.read_minutes(text), numeric=True)
_MACHINES = Codec(
    lambda sheet, names: cells.machines_text(sheet.project, names),
    lambda sheet, text: cells.read_machines(sheet.project, text),
    choices=lambda sheet: _labels(sheet, machines=True),
    part=LIST_ITEM,
)
_CREWS = Codec(
    lambda sheet, rows: cells.crews_text(sheet.project, rows),
    lambda sheet, text: cells.read_crews(sheet.project, text),
    choices=lambda sheet: _labels(sheet, machines=False),
    part=LIST_ITEM,
)
_COUNT = Codec(lambda _, value: str(value or ""), _read_count, numeric=True)
_LOAD = Codec(_COUNT.show, lambda _, text: cells.read_amount(text.strip() or "0"), numeric=True)
_NUMBER = Codec(fields.TEXT.show, lambda _, text: cells.read_operation(text))
_FIELDS = [
    Field(
        "Product",
        ("product",),
        PRODUCT,
        "Or, for one order alone, such as Order 1001",
        required=True,
        show=_owner_text,
        store=_store_owner,
    ),
    Field("Operation", ("operation",), _NUMBER, "They follow each other by these numbers", width=7, required=True),
    Field("Machine", ("machines",), _MACHINES, "One, or a choice such as Lathe 1 or Lathe 2", width=20),
    Field("Set-up", ("setup",), _MINUTES, width=8),
    Field("Per piece", ("per_piece",), _MINUTES, width=8),
    Field("Per lot", ("per_lot",), _MINUTES, "Running time that does not depend on the quantity", width=8),
    Field("Setters", ("setters",), _CREWS, "Who is needed for the set-up, such as Setter or Fitter[2]", width=10),
    Field("Operators", ("operators",), _CREWS, "Who is needed throughout", width=10),
    Field("Group", ("group",), tip="Its changeover group, or its programme in a batch machine", width=8),
    Field("Wait", ("wait",), _MINUTES, "Elapsed time before the next step", width=8),
    Field("Transfer batch", ("transfer_batch",), _COUNT, "The next step may start after so many pieces", width=8),
    Field("Load", ("load",), _LOAD, "What one piece takes of a batch machine's capacity", width=5),
    Field("Description", ("text",), width=14),
]


class _Steps(ListAt):
    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        return editing.without_lost_operations(cells.with_typed_resources(super().stored(sheet, changes, added)))


class RoutingsPage(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.search = QLineEdit()
        self.search.setPlaceholderText("Find a product")
        self.search.setAccessibleName("Find a product")
        self.search.setFixedWidth(220)
        self.search.textChanged.connect(self.refresh_parts)
        source = _Steps(
            ("routings",), lambda _: Step(""), self._kept, lambda s, at: editing.delete_steps(s.project, at)
        )
        empty = "A row is one step of a product. A machine that you type here is added to the plan."
        self.listing = Table(self.workspace, "Routings", "step", _FIELDS, source, empty)
        sort = parts.button("Sort", "sort-ascending", self._sort, "By product and operation")
        bar = parts.row(self.search, parts.STRETCH, sort, self.listing.delete_button())
        parts.fill(self, parts.column(bar, self.listing, margin=parts.MARGIN))

    def _kept(self, sheet: Sheet) -> list[int]:
        wanted = self.search.text().strip().casefold()
        return [at for at, step in enumerate(sheet.project.routings) if wanted in _owner_text(sheet, step).casefold()]

    def _sort(self) -> None:
        plan = self.document.project
        steps = sorted(
            plan.routings, key=lambda step: (step.order, step.product.casefold(), in_sequence(step.operation))
        )
        self.document.apply("Sort the routings", replace(plan, routings=tuple(steps)))
