"""Reads a shop from its tables: the sheets of a workbook, several files, or one flat table."""

from collections.abc import Callable, Sequence
from pathlib import Path

from msgspec.structs import replace

from planner.formats.characters import one_line
from planner.formats.files import read_bytes
from planner.formats.options import ReadOptions
from planner.formats.report import Report, advised, listing
from planner.formats.shops.fields import TOPICS
from planner.formats.shops.layouts import RUNNING, Kind, ShopTable
from planner.formats.shops.orders import Orders
from planner.formats.shops.resources import Resources
from planner.formats.shops.shifts import usual_week
from planner.formats.shops.values import Values
from planner.formats.tables.cells import Sheet
from planner.formats.tables.guesses import Guesses
from planner.formats.tables.sheets import read_sheets
from planner.model.edits.reading.records import label_of
from planner.model.edits.time.working_time import WEEKS
from planner.model.errors import Finding, PlanError, suggestion
from planner.model.project import Project
from planner.model.routings import in_sequence
from planner.model.updates.shop_rows import ShopRows

_USUAL_WEEKS = {"one": usual_week(1), "two": usual_week(2), "three": usual_week(3)}
_USUAL_WEEKS["always"] = WEEKS["Day and night, every day"]
_MOST_ORDERS_IN_A_BATCH = 20
_MOST_IN_ORDER_OF_USE = 12
"""More machines than these are easier to find by name."""


def titled_sheets(paths: Sequence[Path], options: ReadOptions, report: Report) -> list[tuple[str, Sheet]]:
    """Each sheet of each file, with its name or else the file's."""
    found = []
    for path in paths:
        try:
            sheets = read_sheets(read_bytes(path), options, report)
        except PlanError as error:
            if len(paths) == 1:
                raise
            named = (Finding(", ".join(filter(None, (path.name, f.where))), f.text) for f in error.findings)
            raise PlanError(named) from None
        alone = len(sheets) == 1 and len(paths) > 1
        found += [(one_line(path.stem) if alone or not sheet.name else sheet.name, sheet) for sheet in sheets]
    return found


def read_rows(tables: list[ShopTable], plan: Project, options: ReadOptions, report: Report) -> ShopRows:
    """`plan` has the products and machines that need not be in the tables. What cannot be used is reported."""
    guesses = Guesses(TOPICS, tuple(each for each in options.assume if ":" not in each), report)
    rows = ShopRows()
    resources = Resources([*map(label_of, plan.resources), *(plan.source.resources if plan.source else ())])
    orders = Orders(rows, resources)
    readers: dict[Kind, Callable[[Values], None]] = {
        "shifts": resources.read_shifts,
        "machines": resources.read_machines,
        "operators": resources.read_operators,
        "orders": orders.read_orders,
        "routings": orders.read_routings,
        "operations": orders.read_operations,
        "matrix": resources.read_matrix,
        "changeovers": resources.read_changeovers,
    }
    _require_orders_or_routings(tables, plan)
    for kind, read in readers.items():
        for table in (each for each in tables if each.kind == kind):
            read(Values(table, options, guesses, several=len(tables) > 1))
    for table in tables:
        _report_columns(table, report)
    orders.share_routings()
    rows.resources = list(resources.rows.values())
    if len(rows.resources) > _MOST_IN_ORDER_OF_USE and all(table.kind != "machines" for table in tables):
        rows.resources.sort(key=lambda row: in_sequence(row.label))
    _leave_out_unknown_products(rows, plan, orders.places, report)
    _settle_guesses(rows, plan, guesses)
    return rows


def _require_orders_or_routings(tables: list[ShopTable], plan: Project) -> None:
    kinds = {table.kind for table in tables}
    if kinds & {"routings", "operations"} or (plan.routings and kinds - {"other"}):
        return
    headers = [table.layout.table.title(at) for table in tables for at in table.layout.table.columns]
    lacking = "orders, with a number and a product" if plan.routings else "routings, with a product, machine and time"
    text = f"No table has {lacking}. The headers are {listing(headers)}."
    raise PlanError([advised("", text, "Say which is which with --column FIELD=HEADER.")])


def _report_columns(table: ShopTable, report: Report) -> None:
    layout = table.layout
    if table.kind == "other":
        report.about("Tables that are left out, as Planner cannot tell what they hold", table.title)
        return
    for name, columns in layout.columns.items():
        for column in (each for each in columns if each in layout.guessed and name in layout.schema.fields):
            read_as = f"{layout.table.title(column)}' as '{layout.schema.fields[name].label}"
            report.about("Columns whose meaning is a guess", read_as)
    for column in layout.unused() if table.kind != "matrix" else ():
        fate = "kept as fields of your own" if table.kind == "orders" else "left out"
        report.about(f"Columns that are {fate}", layout.table.title(column))
    if table.kind in ("routings", "operations") and not table.has("machine"):
        report.note(f"'{table.title}' has no machines, so its steps never wait for each other.")
    if table.kind in ("routings", "operations") and not table.has(*RUNNING):
        report.note(f"'{table.title}' has no time per piece, so its steps take only their set-up.")
    if layout.table.below:
        report.note("Another table starts here. It is left out.", layout.table.below[0].where)


def _leave_out_unknown_products(rows: ShopRows, plan: Project, places: dict[str, str], report: Report) -> None:
    steps = (*plan.routings, *rows.steps)
    products, routed = {step.product.casefold(): step.product for step in steps}, {step.order for step in steps}
    planned, hints = {order.name for order in plan.orders}, dict[str, str]()
    products.pop("", None)
    for name, order in list(rows.orders.items()):
        if name in routed or order.product.casefold() in products or (not order.product and name in planned):
            continue
        hint = hints.get(order.product) or hints.setdefault(order.product, suggestion(order.product, products.values()))
        report.note(
            f"The product '{order.product}' has no routing, so the order {name} is left out.{hint}", places[name]
        )
        rows.unread.add(rows.orders.pop(name).name)


def _settle_guesses(rows: ShopRows, plan: Project, guesses: Guesses) -> None:
    if plan.settings.calendar is None:
        weeks = [row.week for row in rows.resources if row.is_machine]
        if all(weeks) and weeks:
            rows.usual_week = max(filter(None, weeks), key=weeks.count)
        else:
            rows.usual_week = _USUAL_WEEKS[guesses.settle("shifts", "two")]
    if len({order.priority for order in rows.orders.values()} - {None}) > 1 and not plan.orders:
        rows.high_priority_first = guesses.settle("priority", "low-first") == "high-first"
    if ovens := {row.label: row.units for row in rows.resources if row.in_batches and row.units}:
        guessed = "pieces" if max(ovens.values()) > _MOST_ORDERS_IN_A_BATCH else "orders"
        if guesses.settle("capacity", guessed) == "pieces":
            rows.step_keys.add("load")
            rows.steps = [
                step if ovens.keys().isdisjoint(step.machines) else replace(step, load=1) for step in rows.steps
            ]
