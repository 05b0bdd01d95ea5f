"""Writes a plan to a file, in the format that the file's name asks for."""

from dataclasses import dataclass
from pathlib import Path

from planner.formats.files import write_atomically
from planner.formats.project_file import save_project
from planner.formats.report import Report
from planner.model.checker import Checked
from planner.model.errors import Finding, PlanError
from planner.model.project import Project

EXPORTS = (".xlsx", ".csv", ".xml", ".ics")


@dataclass(frozen=True)
class WriteOptions:
    """`resource` asks for the work of that resource alone.

    If the plan is one of its file's cases, `case` names it and `stored` is the file, for comparing them all.
    """

    resource: str | None = None
    case: str | None = None
    stored: Project | None = None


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
        raise PlanError.at("--resource", "Only a .xlsx, .csv or .ics file can hold the work of one resource.")
    if suffix == ".json":
        save_project(plan, path)
        return ()
    if best is None:
        raise PlanError.at("", "The plan has no schedule to export. Solve it first.")
    report = Report()
    write_atomically(path, _exported(suffix, plan, best, options, report))
    return report.findings


def _exported(suffix: str, plan: Project, best: Checked, options: WriteOptions, report: Report) -> bytes:
    # The libraries behind these are slow to load, and saving a project needs none of them.
    from planner.formats.exports.timetable import Timetable

    table = Timetable(plan, best)
    resource = None if options.resource is None else table.resource_named(options.resource)
    if suffix == ".xlsx":
        from planner.formats.exports.workbook import workbook_bytes

        return workbook_bytes(table, options.stored or plan, options.case, resource, report)
    if suffix == ".xml":
        from planner.formats.mspdi.writer import mspdi_bytes

        return mspdi_bytes(table, report)
    if suffix == ".ics":
        from planner.formats.exports.ics import ics_bytes

        return ics_bytes(table, resource)
    from planner.formats.exports import delimited, listings

    return delimited.csv_bytes(
        listings.schedule_listing(table) if resource is None else listings.work_listing(table, resource)
    )
