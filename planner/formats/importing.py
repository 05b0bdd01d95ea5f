"""Hands the bytes of an outside file to the reader of its format."""

from dataclasses import replace

from planner.formats.gan import read_gan
from planner.formats.mspdi.reader import read_mspdi
from planner.formats.native.detection import xml_of_pod
from planner.formats.native.reader import add_extras, translation_of
from planner.formats.options import ReadOptions
from planner.formats.programmes.records import Programme
from planner.formats.report import Report
from planner.formats.tables.cells import Sheet
from planner.formats.task_lists.reader import read_task_list
from planner.formats.xer.reader import read_xer
from planner.formats.xer.tables import read_tables
from planner.formats.xml_files import parse_xml
from planner.model.errors import PlanError


def read_programme(
    kind: str, data: bytes, name: str, options: ReadOptions, report: Report, sheets: list[Sheet] | None = None
) -> Programme:
    """`name` is for a file that does not name its project. `sheets` are those of a table, if they have been read."""
    if kind == "pod":
        if (xml := xml_of_pod(data)) is not None:
            return read_programme("mspdi", xml, name, options, report)
        from planner.formats.native.openproj import xml_of_objects

        report.note("The file is of an early kind. Its splits, work contours and periods of availability are left out.")
        return read_mspdi(xml_of_objects(data), name, report, options.levelling)
    if kind == "mpxj":
        found = translation_of(data, options.encoding, report)
        programme = read_programme(found.format, found.data, name, replace(options, encoding="utf-8"), report)
        add_extras(programme, found)
        return programme
    if kind == "xer":
        return read_xer(read_tables(data, options.encoding, report), options.projects, name, report)
    if kind == "table":
        return read_task_list(data, name, options, report, sheets)
    root = parse_xml(data, options.encoding, report)
    if kind == "gan" and root.find("tasks") is not None:
        return read_gan(root, name, report)
    if kind == "mspdi" and any(root.find(part) is not None for part in ("Tasks", "Calendars", "Resources")):
        return read_mspdi(root, name, report, options.levelling)
    tool = "GanttProject" if kind == "gan" else "MS Project"
    raise PlanError.at("", f"The XML has no list of tasks as {tool} writes it.")
