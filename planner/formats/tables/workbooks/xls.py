"""Reads a workbook of Excel 95 to 2003."""

import io
from datetime import timedelta
from typing import Any

import xlrd

from planner.formats.tables.workbooks.grid import Grid, Look
from planner.model.control import watched
from planner.model.errors import PlanError

_WHITE = (255, 255, 255)
_LAST_SERIAL = 2_900_000


def read_xls(data: bytes) -> list[Grid]:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise PlanError.at("", "The workbook has a password. Save a copy without one.") from None
        raise
    looks = [_look(book, style) for style in book.xf_list]
    return [_grid(sheet, looks, book.datemode) for sheet in book.sheets()]


def _grid(sheet: Any, looks: list[Look], date_mode: int) -> Grid:
    grid = Grid(sheet.name, bool(sheet.visibility))
    for row in watched(range(sheet.nrows), "Reading rows"):
        for column, cell in enumerate(sheet.row(row)):
            look = looks[cell.xf_index]
            grid.put(row + 1, column, _value(cell, look, date_mode), look)
    for top, below, left, beyond in sheet.merged_cells:
        grid.merge(top + 1, left, below - top, beyond - left)
    grid.levels = {row + 1: info.outline_level for row, info in sheet.rowinfo_map.items()}
    return grid


def _look(book: Any, style: Any) -> Look:
    colour = book.colour_map.get(style.background.pattern_colour_index)
    filled = style.background.fill_pattern and colour not in (None, _WHITE)
    number_format = book.format_map.get(style.format_key)
    return Look(
        (number_format and number_format.format_str) or "",
        style.alignment.indent_level,
        book.font_list[style.font_index].weight >= 700,
        str(colour) if filled else "",
    )


def _value(cell: Any, look: Look, date_mode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < _LAST_SERIAL:
        return cell.value
    if "[h" in look.number_format.lower() or 0 < cell.value < 1:
        return timedelta(days=cell.value)
    return xlrd.xldate_as_datetime(cell.value, date_mode) if cell.value else None
