"""Reads the cells of an XLSX workbook."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl

from planner.formats.report import Report
from planner.formats.tables.cells import Exact, Row, Sheet, cleaned
from planner.model import limits
from planner.model.control import Stopped, current_control, watched
from planner.model.errors import PlanError, suggestion

UNPACKED_BYTES = limits.FILE_BYTES
_MOST_CELLS = 20_000_000
_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


class _StoppableBytes(io.BytesIO):
    """openpyxl reads all of a workbook's texts in one call, but asks for the bytes piece by piece."""

    def read(self, size: int | None = -1, /) -> bytes:
        current_control().checkpoint()
        return super().read(size)


def read_workbook(data: bytes, wanted: str | None, report: Report) -> list[Sheet]:
    try:
        _inspect_archive(data, report)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
            book = openpyxl.load_workbook(_StoppableBytes(data), read_only=True, data_only=True, keep_links=False)
            sheets = [Sheet(_rows(sheet), sheet.title) for sheet in _chosen(book.worksheets, wanted)]
    except (PlanError, Stopped):
        raise
    except Exception as error:  # A damaged part surfaces as almost any kind of error.
        raise PlanError.at("", f"The workbook is damaged ({type(error).__name__}). Save it again as .xlsx.") from None
    if not any(sheet.rows for sheet in sheets):
        raise PlanError.at("", f"The sheet '{wanted}' is empty." if wanted else "The workbook is empty.")
    return [sheet for sheet in sheets if sheet.rows]


def _inspect_archive(data: bytes, report: Report) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # Python reads no more of a member than its header declares, so the sum is a true cap.
        if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
            raise PlanError.at("", f"The archive unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MB.")
        names = archive.namelist()
        if not any(name.endswith("workbook.xml") for name in names):
            raise PlanError.at("", "The archive is no XLSX workbook. Unpack it, or save the table as .xlsx or .csv.")
        if any(_UNCALCULATED.search(archive.read(name)) for name in names if "worksheets/" in name):
            report.note(
                "Some formulas have no saved result, and count as empty. Open and save the workbook to calculate them."
            )


def _chosen(sheets: list[Any], wanted: str | None) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    titles = [sheet.title for sheet in sheets]
    if found := [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]:
        return found[:1]
    raise PlanError.at(
        "", f"The workbook has no sheet '{wanted}'.{suggestion(wanted, titles)} It has: {', '.join(titles)}."
    )


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    rows = []
    seen = 0
    for number, found in enumerate(watched(sheet.iter_rows(), "Reading rows"), 1):
        if (seen := seen + len(found) + 1) > _MOST_CELLS:
            raise PlanError.at(f"sheet '{sheet.title}'", f"It has more than the limit of {_MOST_CELLS:,} cells.")
        cells = [_text(cell) for cell in found]
        if any(cells):
            rows.append(Row(f"sheet '{sheet.title}', row {number}", number, cells))
    return rows


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int() | float():
            if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
                return Exact(f"{value * 100:.12g}%")
            return Exact(f"{value:.15g}")
        case datetime():
            value += timedelta(seconds=30)  # A serial number falls just short of its minute.
            return str(value.isoformat(" ", "minutes").removesuffix(" 00:00"))
        case date():
            return value.isoformat()
        case time():
            return f"{value:%H:%M}"
        case timedelta():
            return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    text = cleaned(str(value).replace("_x000D_", ""))
    return text and "  " * int(cell.alignment.indent or 0) + text
