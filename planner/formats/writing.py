"""Writes a plan to a file, in the format that the file's name asks for."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from planner.formats.exports.identity import derived_uid, plan_uid
from planner.formats.files import write_atomically
from planner.formats.project_file import save_project
from planner.formats.report import BadOption, Report
from planner.model.errors import Finding, PlanError
from planner.model.project import Project
from planner.model.schedules.checker import Checked

EXPORTS = (".xlsx", ".csv", ".xml", ".ics")


@dataclass(frozen=True)
class WriteOptions:
    """`resource` asks for the work of that resource alone.

    If the plan is one of its file's cases, `case` names it and `stored` is the file, for comparing them all.
    `source` is the file that it was read from, which tells it from other plans in a calendar.
    """

    resource: str | None = None
    case: str | None = None
    stored: Project | None = None
    source: Path | None = None
    report: str | None = None
    """One of a shop's reports, in place of the schedule."""


def needs_schedule(path: Path) -> bool:
    return path.suffix.lower() in EXPORTS


def write_file(
    path: Path, plan: Project, best: Checked | None, options: WriteOptions | None = None
) -> tuple[Finding, ...]:
    """Gives what the format cannot carry. Raises OSError if the file cannot be written."""
    options, suffix = options or WriteOptions(), path.suffix.lower()
    if suffix not in (".json", *EXPORTS):
        raise PlanError.at("", f"Planner cannot write '{path.name}'. End the name in .plan.json, {', '.join(EXPORTS)}.")
    if options.resource is not None and suffix in (".json", ".xml"):
        raise PlanError([BadOption("--resource", "Only a .xlsx, .csv or .ics file can hold the work of one resource.")])
    if options.report is not None and suffix not in (".xlsx", ".csv"):
        raise PlanError([BadOption("--report", "A report is a .xlsx or .csv file.")])
    if suffix == ".json":
        save_project(plan, path)
        return ()
    if best is None:
        raise PlanError.at("", "The plan has no schedule to export. Solve it first.")
    report = Report()
    write_atomically(path, _exported(path, plan, best, options, report))
    return report.findings


def _exported(path: Path, plan: Project, best: Checked, options: WriteOptions, report: Report) -> bytes:
    # The libraries behind these are slow to load, and saving a project needs none of them.
    from planner.formats.exports.timetable import Timetable

    table, suffix = Timetable(plan, best), path.suffix.lower()
    resource = None if options.resource is None else table.resource_named(options.resource)
    if options.report is not None:
        return _shop_report(best, options.report, resource, suffix, report)
    if suffix == ".xlsx":
        from planner.formats.exports.workbook import workbook_bytes

        return workbook_bytes(table, options.stored or plan, options.case, resource, report)
    if suffix == ".xml":
        from planner.formats.mspdi.writer import mspdi_bytes

        return mspdi_bytes(table, report)
    if suffix == ".ics":
        from planner.formats.exports.ics import ics_bytes

        uid = derived_uid(plan_uid(plan, options.source), options.case)
        return ics_bytes(table, resource, uid, _start_of(path), report)
    from planner.formats.exports import delimited, listings

    return delimited.csv_bytes(
        listings.schedule_listing(table) if resource is None else listings.work_listing(table, resource)
    )


def _shop_report(best: Checked, kind: str, resource: int | None, suffix: str, report: Report) -> bytes:
    from planner.formats.exports.delimited import csv_bytes
    from planner.formats.exports.shop_lists import ShopLists
    from planner.formats.exports.workbook import sheets_bytes

    sheets = ShopLists(best).sheets(kind, resource)
    if suffix == ".xlsx":
        return sheets_bytes(sheets, report)
    return csv_bytes([next(iter(sheets.values()))[0], *(row for rows in sheets.values() for row in rows[1:])])


def _start_of(path: Path) -> bytes:
    """Of the file that is there, if any."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(2**16)
    return b""
