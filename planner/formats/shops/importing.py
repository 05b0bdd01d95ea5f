"""Makes a new plan of a shop's tables, and notes how they were read."""

from collections.abc import Sequence
from dataclasses import replace as replace_keys
from datetime import date, datetime, timedelta
from pathlib import Path

from msgspec.structs import replace

from planner.formats.characters import one_line
from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.shops.layouts import ShopTable, is_shop, shop_tables
from planner.formats.shops.reader import read_rows, titled_sheets
from planner.formats.sources import with_source
from planner.formats.tables.cells import Sheet
from planner.formats.tables.contents import SAMPLE_ROWS
from planner.model.errors import PlanError
from planner.model.project import Project, Timeline
from planner.model.shop.editing import as_shop
from planner.model.time.timeline import read_moment
from planner.model.updates.shop_rows import ShopRows
from planner.model.updates.shops import with_shop_rows
from planner.model.updates.tracking import Tracker

_LEAD_TIME = timedelta(days=7)


def shop_or_sheets(paths: Sequence[Path], options: ReadOptions, report: Report) -> Project | list[Sheet]:
    """The shop, or else the sheets of a file that turns out to be a task list."""
    sheets = titled_sheets(paths, options, report)
    if len(paths) == 1 and options.format is None and not is_shop(_first_look(sheets, options)):
        return [sheet for _, sheet in sheets]
    return import_shop(shop_tables(sheets, options, options.columns), paths, options, report)


def may_be_a_shop(path: Path) -> bool:
    """Also true of a list of orders alone, whose routings may be in another file."""
    try:
        tables = _first_look(titled_sheets([path], ReadOptions(), Report()), ReadOptions())
    except PlanError:
        return False
    return is_shop(tables) or any(t.kind == "orders" and t.has("product") and t.has("quantity") for t in tables)


def _first_look(sheets: list[tuple[str, Sheet]], options: ReadOptions) -> list[ShopTable]:
    """At their first rows. Options that only a task list has say that it is one."""
    try:
        return shop_tables(
            [(title, replace_keys(sheet, rows=sheet.rows[:SAMPLE_ROWS])) for title, sheet in sheets], options
        )
    except PlanError:
        return []


def import_shop(tables: list[ShopTable], paths: Sequence[Path], options: ReadOptions, report: Report) -> Project:
    """It counts in minutes, from `options.start` or today. Work that is under way began before that."""
    rows, tracker = read_rows(tables, Project(), options, report), Tracker({})
    start = read_moment(options.start).replace(tzinfo=None) if options.start else _start(rows, report)
    plan = as_shop(Project(name=one_line(paths[0].stem), timeline=_from(start)))
    if under_way := [each for each in rows.reported.values() if each.percent < 100]:
        first = min([start - timedelta(days=1), *(read_moment(each.begin) for each in under_way if each.begin)])
        status_date = (start - timedelta(minutes=1)).isoformat(timespec="minutes")
        plan = replace(plan, timeline=_from(first), status_date=status_date)
    return with_source(with_shop_rows(plan, rows, tracker), paths, options, tracker.seen, report.findings)


def _from(start: datetime) -> Timeline:
    return Timeline("calendar", "minute", 1, start.isoformat(timespec="minutes"))


def _start(rows: ShopRows, report: Report) -> datetime:
    """Today, unless every order is from the past."""
    day = date.today()
    dues = [read_moment(str(order.due)).date() for order in rows.orders.values() if order.due]
    if dues and max(dues) < day:
        releases = [read_moment(str(order.release)).date() for order in rows.orders.values() if order.release]
        day = min(releases, default=min(dues) - _LEAD_TIME)
    report.advise(f"The plan starts on {day}.", "For another day, use --start.")
    return datetime.combine(day, datetime.min.time())
