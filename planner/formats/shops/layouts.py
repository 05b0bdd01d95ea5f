"""Works out what each table of a shop holds, by its columns and its title."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.shops import vocabulary
from planner.formats.shops.fields import SHOP, TOPICS, unit_of
from planner.formats.shops.shifts import is_week
from planner.formats.tables import words
from planner.formats.tables.cells import Sheet
from planner.formats.tables.columns import Layout, match_headers, read_choices
from planner.formats.tables.contents import MOST
from planner.formats.tables.guesses import Guesses
from planner.formats.tables.headers import Table, find_table
from planner.model.errors import PlanError

Kind = Literal["orders", "routings", "operations", "machines", "operators", "shifts", "changeovers", "matrix", "other"]
"""Operations are steps of orders, as in one flat table. A matrix has changeovers, with groups along both edges."""

RUNNING = ("per_piece", "rate", "run", "per_lot")
TIMES = (*RUNNING, "setup")


@dataclass
class ShopTable:
    """`title` is the name of its sheet, or of its file."""

    title: str
    layout: Layout
    kind: Kind

    def has(self, *fields: str) -> bool:
        return any(map(self.layout.has, fields))


def shop_tables(
    sheets: Iterable[tuple[str, Sheet]], options: ReadOptions, required: Iterable[str] = ()
) -> list[ShopTable]:
    """Raises PlanError if one of the `required` choices of column fits no table."""
    used: set[str] = set()
    tables = [_table(title, sheet, options, used) for title, sheet in sheets if sheet.rows]
    for choice in required:
        if choice not in used:
            raise PlanError.at("", f"No table has the column for --column {choice}.")
    _find_by_joining(tables)
    return tables


def is_shop(tables: list[ShopTable]) -> bool:
    """A list of jobs with a machine and a duration is a task list. It takes quantities or set-ups to make a shop."""
    steps = [table for table in tables if table.kind in ("routings", "operations")]
    steps = [table for table in steps if table.has("machine") or (table.has("product") and table.has("per_piece"))]
    orders = [table for table in tables if table.kind in ("orders", "operations")]
    by_the_piece = any(table.has("per_piece", "rate", "setup") for table in steps)
    return by_the_piece or (bool(steps) and any(table.has("quantity") for table in orders))


def _for_table(title: str, sheet: Sheet, given: Iterable[str]) -> dict[str, str]:
    """Each choice that is for all tables, or for this one as in "Orders:due=Date", without the title.

    The digits in the name of a text file do not count, as tomorrow's may have another date there.
    """

    def known_as(name: str) -> str:
        return (re.sub(r"\d", "", name) if sheet.separator else name).strip().casefold()

    found = {}
    for choice in given:
        key, _, value = choice.partition("=")
        owner, _, key = key.rpartition(":")
        if not owner or known_as(owner) == known_as(title):
            found[choice] = f"{key}={value}"
    return found


def _table(title: str, sheet: Sheet, options: ReadOptions, used: set[str]) -> ShopTable:
    own = _for_table(title, sheet, options.columns)
    choices = dict(zip(own, read_choices(tuple(own.values()), SHOP), strict=True))
    assumed = Guesses(TOPICS, tuple(_for_table(title, sheet, options.assume).values()), Report())
    wanted = frozenset(header.casefold() for _, header in choices.values() if header)
    table = find_table(sheet, SHOP, wanted, assumed.given("header"))
    titles = {table.title(column).casefold() for column in table.columns}
    choices = {key: pair for key, pair in choices.items() if pair[1][:1] in "#" or pair[1].casefold() in titles}
    used.update(choices)
    layout = match_headers(table, SHOP, list(choices.values()))
    _complete(title, layout)
    return ShopTable(title, layout, _kind(layout))


def _move(layout: Layout, sources: Iterable[str], target: str) -> None:
    """Gives the target, if it has no column, that of the first of the fields that has one."""
    if layout.is_free(target) and (source := next(filter(layout.has, sources), None)):
        layout.columns[target] = layout.columns.pop(source)


def _repeats(layout: Layout, field: str) -> bool:
    return layout.has(field) and (content := layout.content(layout.columns[field][0])).distinct < len(content)


def _complete(title: str, layout: Layout) -> None:
    """Settles the columns whose meaning depends on the table: a name, a work centre, a start."""
    if not (layout.has("product") or layout.has("order")) and _repeats(layout, "centre"):
        _move(layout, ["name"], "machine")
    _move(layout, ["centre"], "machine")
    for column in layout.unused():
        if layout.is_free("shifts") and layout.content(column).share_that(is_week) >= MOST:
            layout.guess("shifts", column)
    if layout.has("operation") and not any(map(layout.has, RUNNING)):
        timed = (at for at in layout.unqualified() if unit_of(layout.table.headers[at]))
        for column in [at for at in timed if layout.content(at).share("number") >= MOST][:1]:
            layout.guess("run", column)
    if any(map(layout.has, TIMES)) and (layout.has("machine") or layout.has("operation")):
        if not (layout.has("order") or layout.has("from")):
            _move(layout, ["name"], "product")
        if layout.has("quantity") and layout.has("due"):
            _move(layout, ["name"], "order")
        return
    keys = {"operators": "operators", "machines": "machine", "orders": "order"}
    for kind, key in keys.items():
        if any(words.has_word(title, stem) for stem in vocabulary.TITLES[kind]):
            _move(layout, ["name", "count"] if kind == "orders" else ["name", "setters", "description"], key)
            if layout.is_free(key) and (unused := layout.unused()) and unused[0] == layout.table.columns[0]:
                layout.guess(key, unused[0])
            break
    if layout.has("product") and layout.has("quantity") and layout.has("due"):
        _move(layout, ["name"], "order")
    if layout.has("order"):
        _move(layout, ["count"], "quantity")
        for source, target in (("from", "release"), ("to", "due")):
            if layout.is_movable(source) and layout.content(layout.columns[source][0]).share("date") >= MOST:
                _move(layout, [source], target)


def _kind(layout: Layout) -> Kind:
    has, timed = layout.has, any(map(layout.has, TIMES))
    if timed and (has("machine") or has("operation")) and (has("order") or has("product")):
        return "operations" if has("order") else "routings"
    if has("order") and (has("product") or has("quantity") or has("due")):
        return "orders"
    if _is_matrix(layout.table):
        return "matrix"
    if has("from") and has("to") and timed and not layout.content(layout.columns["from"][0]).share("amount"):
        return "changeovers"
    if has("machine") and not has("product"):
        return "machines"
    if has("operators") or has("setters"):
        return "operators"
    if (has("shifts") or has("name")) and ((has("from") and has("to")) or _has_hours(layout)):
        return "shifts"
    return "other"


def _has_hours(layout: Layout) -> bool:
    return any(layout.content(column).share_that(is_week) >= MOST for column in layout.table.columns[1:])


def _is_matrix(table: Table) -> bool:
    across = {header.casefold() for header in table.headers[1:] if header}
    return len(across) > 1 and across == {row[0].casefold() for row in table.rows}


def _find_by_joining(tables: list[ShopTable]) -> None:
    """In a table of orders with unknown headers, the products of the routings show which column is which."""
    products = {cell for table in tables if table.kind == "routings" for cell in table.layout.cells("product")}
    has_orders = any(table.kind in ("orders", "operations") for table in tables)
    for table in tables:
        layout = table.layout
        if table.kind != "orders" and (has_orders or table.kind != "other"):
            continue
        for column in layout.unused():
            if layout.is_free("product") and layout.content(column).share_that(products.__contains__) >= MOST:
                layout.guess("product", column)
        if not layout.has("product"):
            continue
        _move(layout, ["name"], "order")
        keys = [at for at in layout.unused()[:1] if layout.content(at).distinct == len(layout.content(at))]
        if layout.is_free("order") and keys:
            layout.guess("order", keys[0])
        for field, kind in (("quantity", "number"), ("due", "date")):
            fitting = [at for at in layout.unqualified() if layout.content(at).share(kind) >= MOST]  # type: ignore[arg-type]
            if layout.is_free(field) and len(fitting) == 1:
                layout.guess(field, fitting[0])
        table.kind = _kind(layout)
