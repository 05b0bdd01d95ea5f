"""Reads an XLSX workbook, in the usual form or the Strict one."""

import io
import posixpath
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from planner.formats.report import Report
from planner.formats.tables.workbooks.grid import WIDEST_BAND, Grid, Look
from planner.model.control import current_control, watched

_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_GROUPED_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\br="(\d+)")[^>]*\boutlineLevel="(\d)"')
_CORNER = rb"".join(rb"<\w+:%s>(-?\d+)</\w+:%s>\s*" % (tag, tag) for tag in (b"col", b"colOff", b"row", b"rowOff"))
_SHAPE = re.compile(rb"<\w+:from>\s*%s</\w+:from>\s*<\w+:to>\s*%s</\w+:to>\s*<\w+:(?:sp|cxnSp)\b" % (_CORNER, _CORNER))
_SLIVER = 90_000
"""How far a shape may reach into a cell by a slip of the hand, in the file's units. It is 2.5 mm."""
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


class _StoppableBytes(io.BytesIO):
    """openpyxl reads all of a workbook's texts in one call, but asks for the bytes piece by piece."""

    def read(self, size: int | None = -1, /) -> bytes:
        current_control().checkpoint()
        return super().read(size)


def read_xlsx(archive: zipfile.ZipFile, report: Report) -> list[Grid]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern extensions, which are not read.
        book = openpyxl.load_workbook(_transitional(archive), read_only=True, data_only=True, keep_links=False)
        return [_grid(sheet, archive, report) for sheet in book.worksheets]


def _transitional(archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy in the namespaces that openpyxl knows. For cells, Strict differs in nothing else that it minds."""
    copy = _StoppableBytes()
    with zipfile.ZipFile(copy, "w") as target:
        for name in watched(dict.fromkeys(archive.namelist()), "Reading rows"):
            if name.endswith((".xml", ".rels")):
                target.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)))
    return copy


def _grid(sheet: Any, archive: zipfile.ZipFile, report: Report) -> Grid:
    xml = archive.read(sheet._worksheet_path)
    grid = Grid(sheet.title, sheet.sheet_state != "visible")
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    looks: dict[int, Look] = {}
    for number, cells in enumerate(watched(sheet.iter_rows(), "Reading rows"), 1):
        grid.count(1)
        for column, cell in enumerate(cells):
            if (style := getattr(cell, "_style_id", None)) is not None:
                if style not in looks:
                    looks[style] = _look(cell)
                grid.put(number, column, cell.value, looks[style])
    # openpyxl gives merges and groups only if it holds the whole sheet in memory.
    for reference in _MERGE.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        grid.merge(top, left - 1, bottom - top + 1, right - left + 1)
    grid.levels = {int(number): int(level) for number, level in _GROUPED_ROW.findall(xml)}
    for drawing in _drawings(archive, sheet._worksheet_path):
        _paint_shapes(grid, drawing)
    if _UNCALCULATED.search(xml):
        report.note(
            "Some formulas have no saved result, and count as empty. Open and save the workbook to calculate them."
        )
    return grid


def _drawings(archive: zipfile.ZipFile, sheet_path: str) -> list[bytes]:
    folder, name = posixpath.split(sheet_path)
    relations, names = f"{folder}/_rels/{name}.rels", archive.namelist()
    targets = re.findall(rb'Target="([^"]*drawing\d*\.xml)"', archive.read(relations)) if relations in names else []
    paths = (posixpath.normpath(posixpath.join(folder, target.decode())).lstrip("/") for target in targets)
    return [archive.read(path) for path in paths if path in names]


def _paint_shapes(grid: Grid, drawing: bytes) -> None:
    """A box or an arrow that lies along a row counts as a colour in the cells under it."""
    for found in _SHAPE.finditer(drawing):
        left, _, top, top_offset, right, right_offset, bottom, bottom_offset = map(int, found.groups())
        if bottom - top <= 1:
            row = bottom if min(top_offset, bottom_offset) > _SLIVER else top
            for column in range(left, min(max(left + 1, right + (right_offset > _SLIVER)), WIDEST_BAND)):
                grid.put(row + 1, column, None, Look(fill="shape"))


def _look(cell: Any) -> Look:
    try:
        return Look(cell.number_format or "", int(cell.alignment.indent or 0), bool(cell.font.b), _fill(cell.fill))
    except IndexError:  # Some programs refer to styles that they do not write.
        return Look()


def _fill(fill: Any) -> str:
    pattern = getattr(fill, "patternType", None)
    if pattern is None:
        return ""
    colour = fill.fgColor
    shade = colour.value[-6:].upper() if colour.type == "rgb" else colour.value
    white = (colour.type, shade) in (("rgb", "FFFFFF"), ("theme", 0), ("indexed", 1), ("indexed", 9), ("indexed", 65))
    if white and pattern == "solid" and colour.tint >= 0:
        return ""
    return f"{pattern} {colour.type} {shade} {colour.tint:.2f}"
