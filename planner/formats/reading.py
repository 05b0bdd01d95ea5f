"""Opens any file that the planner understands, telling its format from its content."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from planner.formats.benchmarks import detection
from planner.formats.characters import one_line
from planner.formats.files import read_bytes, unicode_encoding
from planner.formats.native import detection as native
from planner.formats.options import DATE_ORDERS, ReadOptions
from planner.formats.project_file import read_project
from planner.formats.report import BadOption, Report
from planner.formats.tables.workbooks import is_workbook
from planner.model.control import current_control
from planner.model.errors import BadValue, Finding, PlanError, suggestion
from planner.model.project import Project
from planner.model.time.timeline import read_moment

__all__ = ["FORMATS", "NATIVE", "Opened", "ReadOptions", "format_of", "open_file"]

NATIVE = "planner"
IMPORTED = ("mspdi", "xer", "gan", "table", "pod", "mpxj")
SHOP = "shop"
FORMATS = (NATIVE, *IMPORTED, SHOP, *detection.READERS)
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
_BY_SUFFIX = {".json": NATIVE, ".xml": "mspdi", ".gan": "gan", ".xer": "xer", ".pod": "pod"}
_OFFICE_97_MARK = b"\xd0\xcf\x11\xe0"
_SAVE_AS_XML = "In MS Project choose File > Save As with the type 'XML Format (*.xml)', and open that file."


@dataclass(frozen=True)
class Opened:
    """`report` lists what an import left out or approximated."""

    project: Project
    format: str
    report: tuple[Finding, ...] = ()


def open_file(
    path: Path, options: ReadOptions | None = None, import_limit: float = math.inf, more: Sequence[Path] = ()
) -> Opened:
    """Raises Stopped if the current control ends first.

    `import_limit` is a time limit for formats that cannot hold one of their own, and is set on that control.
    `more` are further tables of a shop.
    """
    options = options or ReadOptions()
    _check(options)
    data = read_bytes(path)
    name = options.format or format_of(path, data)
    if more and name not in ("table", SHOP):
        raise PlanError.at("", "Only tables of orders and routings can be read from several files.")
    if name == NATIVE:
        return Opened(read_project(data), NATIVE)
    control = current_control()
    control.time_limit = min(control.time_limit, import_limit)
    report, sheets = Report(), None
    if name == SHOP or more or (name == "table" and not options.format):
        from planner.formats.shops.importing import shop_or_sheets

        found = shop_or_sheets([path, *more], options, report)
        if isinstance(found, Project):
            return Opened(found, SHOP, report.findings)
        sheets = found
    if name in IMPORTED:
        # Most files that are opened are projects, which need none of this.
        from planner.formats.importing import read_programme
        from planner.formats.programmes.conversion import to_project

        programme = read_programme(name, data, one_line(path.stem), options, report, sheets)
        project = to_project(programme, report, options.levelling)
        return Opened(project, name, report.findings)
    text = _plain_text(data)
    name, project = detection.read_any(text, [name] if name else detection.candidates(text), path.suffix)
    return Opened(replace(project, name=one_line(path.stem)), name)


def format_of(path: Path, data: bytes) -> str | None:
    """None is one of the benchmark formats, which only reading can tell apart."""
    suffix, encoding = path.suffix.lower(), unicode_encoding(data)
    start = data[:8192].decode(encoding, "ignore").lstrip("\ufeff \t\r\n")
    if data.startswith(native.POD_MARK):
        return "pod"
    if native.is_for_mpxj(data, start, suffix):
        return "mpxj"
    if is_workbook(data):
        return "table"
    if start.startswith("ERMHDR"):
        return "xer"
    if start.startswith(("{", "[")) and (suffix not in _TABLE_SUFFIXES or re.match(r'\{\s*"', start)):
        return NATIVE
    if root := re.match(
        r"(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*>|\s)*+<(?:\w+:)?(\w+)", start, re.DOTALL
    ):
        return _xml_format(root[1], path)
    if data.startswith(_OFFICE_97_MARK):
        raise PlanError.at("", f"{path.name} is a damaged workbook, or another kind of Office file.")
    if suffix in native.SUFFIXES:
        return "mpxj"
    if suffix not in _TABLE_SUFFIXES and detection.candidates(_plain_text(data)):
        return None
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]  # Its reader will say where it goes wrong.
    if suffix in _TABLE_SUFFIXES or ("\0" not in start and re.search("[,;\t|]", start)):
        return "table"
    raise PlanError.at("", f"{path.name} is in no format that Planner reads: {', '.join(FORMATS)}.")


def _plain_text(data: bytes) -> str:
    return data.decode(unicode_encoding(data), "replace").replace("\r\n", "\n").replace("\r", "\n")


def _xml_format(root: str, path: Path) -> str:
    if root in ("Project", "project"):
        return "mspdi" if root == "Project" else "gan"
    if path.suffix.lower() in native.SUFFIXES:
        return "mpxj"
    advice = _SAVE_AS_XML
    advice = "Save the table as .xlsx or .csv." if root.lower() in ("workbook", "html", "table") else advice
    raise PlanError.at("", f"{path.name} is XML that starts with <{root}>, which Planner does not read. {advice}")


def _check(options: ReadOptions) -> None:
    if options.format not in (None, *FORMATS):
        hint = suggestion(str(options.format), FORMATS) or f" Choose from {', '.join(FORMATS)}."
        raise PlanError.at("", f"There is no format '{options.format}'.{hint}")
    if options.date_order not in (None, *DATE_ORDERS):
        raise PlanError.at("", f"--date-order takes dmy, mdy or ymd, not '{options.date_order}'.")
    if options.decimal not in (None, ".", ","):
        raise PlanError.at("", f"--decimal takes a point or a comma, not '{options.decimal}'.")
    try:
        if options.start is not None:
            read_moment(options.start)
    except BadValue as error:
        raise PlanError([BadOption("--start", error.text)]) from None
