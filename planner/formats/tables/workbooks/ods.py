"""Reads an OpenDocument spreadsheet, packed (.ods) or flat (.fods)."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from planner.formats.report import Report
from planner.formats.tables.workbooks.grid import WIDEST_BAND, Grid, Look
from planner.formats.xml_files import parse_xml
from planner.model.control import watched
from planner.model.errors import PlanError

_TIME = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ROW_HOLDERS = ("table-header-rows", "table-rows", "table-row-group")
_MOST_SPACES = 100


def read_ods_archive(archive: zipfile.ZipFile, report: Report) -> list[Grid]:
    names = archive.namelist()
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise PlanError.at("", "The workbook has a password. Save a copy without one.")
    parts = [parse_xml(archive.read(name), None, report) for name in ("styles.xml", "content.xml") if name in names]
    return _Document(parts).grids()


def read_ods(data: bytes, report: Report) -> list[Grid]:
    return _Document([parse_xml(data, None, report)]).grids()


def attributes(element: Element | None) -> dict[str, str]:
    """By their names without a namespace. Of two with one name the first counts, as extensions come last."""
    if element is None:
        return {}
    return {name.rpartition("}")[2]: value for name, value in reversed(element.attrib.items())}


class _Document:
    def __init__(self, parts: list[Element]) -> None:
        self._body = parts[-1].find("body/spreadsheet")
        self._styles = {attributes(style).get("name"): style for part in parts for style in part.iter("style")}
        formats = (style for part in parts for style in part.iter("number-style"))
        self._formats = {attributes(style).get("name"): _number_format(style) for style in formats}
        self._looks: dict[str | None, Look] = {}

    def grids(self) -> list[Grid]:
        if self._body is None:
            raise PlanError.at("", "The document is no spreadsheet. Copy its table into one.")
        return [self._grid(table) for table in self._body.findall("table")]

    def _properties(self, name: str | None) -> dict[str, str]:
        """Of a style, with those that it inherits."""
        found: dict[str, str] = {}
        seen = set()
        while name is not None and name in self._styles and name not in seen:
            seen.add(name)
            style = self._styles[name]
            for element in (style, *style):
                found = attributes(element) | found
            name = attributes(style).get("parent-style-name")
        return found

    def _look(self, name: str | None) -> Look:
        if name not in self._looks:
            style = self._properties(name)
            margin = re.fullmatch(r"([\d.]+)(in|cm|mm|pt)", style.get("margin-left", ""))
            points = float(margin[1]) * {"in": 72, "cm": 28.35, "mm": 2.835, "pt": 1}[margin[2]] if margin else 0
            fill = style.get("background-color", "").lower()
            self._looks[name] = Look(
                self._formats.get(style.get("data-style-name"), ""),
                min(round(points / 8), _MOST_SPACES),
                style.get("font-weight") == "bold",
                "" if fill in ("transparent", "#ffffff") else fill,
            )
        return self._looks[name]

    def _grid(self, table: Element) -> Grid:
        own = attributes(table)
        grid = Grid(own.get("name", ""), self._properties(own.get("style-name")).get("display") == "false")
        defaults: list[str | None] = []
        for column in map(attributes, table.iter("table-column")):
            count = min(int(column.get("number-columns-repeated", 1)), WIDEST_BAND - len(defaults))
            defaults += [column.get("default-cell-style-name")] * count
        number = 1
        for row, level in watched(_rows(table, 0), "Reading rows"):
            repeats = int(attributes(row).get("number-rows-repeated", 1))
            # A sheet ends with one empty row that is repeated a million times.
            if any(len(cell) or "value-type" in attributes(cell) for cell in row):
                for each in watched(range(number, number + repeats), "Reading rows"):
                    grid.levels[each] = level
                    self._read_row(grid, each, row, defaults)
            number += repeats
        return grid

    def _read_row(self, grid: Grid, number: int, row: Element, defaults: list[str | None]) -> None:
        column = 0
        grid.count(1)
        for cell in row:
            own = attributes(cell)
            beyond = column + int(own.get("number-columns-repeated", 1))
            if cell.tag == "table-cell":
                value = _value(cell, own)
                for each in range(column, beyond if value else min(beyond, WIDEST_BAND)):
                    look = self._look(own.get("style-name", defaults[each] if each < len(defaults) else None))
                    if own.get("value-type") == "percentage":
                        look = look._replace(number_format="0%")
                    grid.put(number, each, value, look)
                height, width = (int(own.get(f"number-{side}-spanned", 1)) for side in ("rows", "columns"))
                grid.merge(number, column, height, width)
            column = beyond


def _number_format(style: Element) -> str:
    """As Excel would write it, but for the digits."""
    return "".join({"text": f'"{part.text or ""}"', "number": "0"}.get(part.tag, "") for part in style)


def _rows(holder: Element, level: int) -> Iterator[tuple[Element, int]]:
    for child in holder:
        if child.tag == "table-row":
            yield child, level
        elif child.tag in _ROW_HOLDERS:
            yield from _rows(child, level + (child.tag == "table-row-group"))


def _value(cell: Element, own: dict[str, str]) -> object:
    kind, text = own.get("value-type"), "\n".join(map(_text, cell.findall("p")))
    if text.startswith(("#", "Err:")) and "formula" in own and text.strip("#"):
        return text
    if kind in ("float", "percentage", "currency"):
        return float(own["value"])
    if kind == "date":
        return datetime.fromisoformat(own["date-value"]).replace(tzinfo=None)
    if kind == "boolean":
        return own["boolean-value"] == "true"
    if kind == "time" and (time := _TIME.fullmatch(own["time-value"])):
        days, hours, minutes, seconds = map(float, time.groups("0"))
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return text


def _text(element: Element) -> str:
    if element.tag == "s":
        return " " * min(int(attributes(element).get("c", 1)), _MOST_SPACES)
    if element.tag in ("tab", "line-break"):
        return "\t" if element.tag == "tab" else "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
