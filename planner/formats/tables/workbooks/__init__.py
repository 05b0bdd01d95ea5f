"""Reads workbooks: Excel's old and new formats, OpenDocument, and the markup that programs save as .xls."""

import io
import re
import zipfile

from planner.formats.files import ZIP_MARK, unicode_encoding
from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.tables.cells import Sheet
from planner.formats.tables.workbooks.grid import Grid
from planner.model import limits
from planner.model.control import Stopped
from planner.model.errors import PlanError, suggestion

UNPACKED_BYTES = limits.FILE_BYTES
_COMPOUND_MARK = b"\xd0\xcf\x11\xe0"
_MARKUP = {
    "excel-xml": r"<(\w+:)?Workbook\b",
    "flat-ods": r"<office:document\b",
    "html": r"<(!DOCTYPE html|html|head|meta|style|body|table)\b",
}


def is_workbook(data: bytes) -> bool:
    """Also true of one that is damaged or locked, so that reading it can say so."""
    return _kind(data) is not None


def read_workbook(data: bytes, options: ReadOptions, report: Report) -> list[Sheet]:
    """The sheet that the options name, or else the visible ones that have something in them."""
    try:
        sheets = [grid.sheet() for grid in _chosen(_grids(data, options, report), options.sheet)]
    except (PlanError, Stopped):
        raise
    except Exception as error:  # A damaged part surfaces as almost any kind of error.
        raise PlanError.at("", f"The workbook is damaged ({type(error).__name__}). Save it again as .xlsx.") from None
    if not any(sheet.rows for sheet in sheets):
        raise PlanError.at("", f"The sheet '{options.sheet}' is empty." if options.sheet else "The workbook is empty.")
    return [sheet for sheet in sheets if sheet.rows]


def _kind(data: bytes) -> str | None:
    if data.startswith(ZIP_MARK):
        return "archive"
    if data.startswith(_COMPOUND_MARK):
        # MS Project uses the same container, and may embed a workbook in it.
        if _has_stream(data, "Props") or _has_stream(data, "Props9") or _has_stream(data, "Props14"):
            return None
        if _has_stream(data, "EncryptedPackage"):
            return "locked"
        return "xls" if _has_stream(data, "Workbook") or _has_stream(data, "Book") else None
    start = data[:8192].decode(unicode_encoding(data), "ignore")
    start = re.sub(r"\A(?:<\?.*?>|<!--.*?-->|[\s\ufeff])*+", "", start, flags=re.DOTALL)
    return next((kind for kind, root in _MARKUP.items() if re.match(root, start, re.IGNORECASE)), None)


def _has_stream(data: bytes, name: str) -> bool:
    """The directory of a compound file has entries of 128 bytes, each of which starts with a name."""
    entry = f"{name}\0".encode("utf-16-le")
    return any(found.start() % 128 == 0 for found in re.finditer(re.escape(entry), data))


def _grids(data: bytes, options: ReadOptions, report: Report) -> list[Grid]:
    # Each reader loads a library that the others do not need.
    kind = _kind(data)
    if kind == "locked":
        raise PlanError.at("", "The workbook has a password. Save a copy without one.")
    if kind == "xls":
        from planner.formats.tables.workbooks.xls import read_xls

        return read_xls(data)
    if kind == "archive":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _unpacked(archive, report)
    from planner.formats.tables.workbooks import markup, ods

    if kind == "html":
        return markup.read_html(data, options.encoding, report)
    return (ods.read_ods if kind == "flat-ods" else markup.read_excel_xml)(data, report)


def _unpacked(archive: zipfile.ZipFile, report: Report) -> list[Grid]:
    # Python reads no more of a member than its header declares, so the sum is a true cap.
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
        raise PlanError.at("", f"The archive unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MB.")
    names = archive.namelist()
    if any(name.endswith("workbook.xml") for name in names):
        from planner.formats.tables.workbooks.xlsx import read_xlsx

        return read_xlsx(archive, report)
    if "content.xml" in names:
        from planner.formats.tables.workbooks.ods import read_ods_archive

        return read_ods_archive(archive, report)
    raise PlanError.at("", "The archive is no XLSX or ODS workbook. Unpack it, or save the table as .xlsx or .csv.")


def _chosen(grids: list[Grid], wanted: str | None) -> list[Grid]:
    if wanted is None:
        return [grid for grid in grids if not grid.hidden] or grids
    names = [grid.name for grid in grids]
    if found := [grid for grid in grids if grid.name.strip().casefold() == wanted.strip().casefold()]:
        return found[:1]
    raise PlanError.at(
        "", f"The workbook has no sheet '{wanted}'.{suggestion(wanted, names)} It has: {', '.join(names)}."
    )
