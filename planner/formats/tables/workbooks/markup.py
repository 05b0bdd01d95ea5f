"""Reads what web applications and ERP systems offer as an Excel file: Excel 2003 XML, or a table in HTML."""

import re
from datetime import datetime
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

from planner.formats.decoding import decode
from planner.formats.report import Report
from planner.formats.tables.workbooks.grid import WIDEST_BAND, Grid, Look
from planner.formats.tables.workbooks.ods import attributes
from planner.formats.xml_files import parse_xml
from planner.model.control import current_control, watched
from planner.model.errors import PlanError


def read_excel_xml(data: bytes, report: Report) -> list[Grid]:
    root = parse_xml(data, None, report)
    looks = {attributes(style).get("ID"): _look(style) for style in root.iter("Style")}
    grids = []
    for sheet in root.iter("Worksheet"):
        grid = Grid(attributes(sheet).get("Name", ""), sheet.findtext("WorksheetOptions/Visible") is not None)
        number = 0
        for row in watched(sheet.findall("Table/Row"), "Reading rows"):
            number, column = int(attributes(row).get("Index", number + 1)), 0
            for cell in row.findall("Cell"):
                own = attributes(cell)
                column = int(own.get("Index", column + 1))
                across = int(own.get("MergeAcross", 0))
                grid.put(number, column - 1, _value(cell.find("Data")), looks.get(own.get("StyleID"), Look()))
                grid.merge(number, column - 1, int(own.get("MergeDown", 0)) + 1, across + 1)
                column += across
            number += int(attributes(row).get("Span", 0))
        grids.append(grid)
    return grids


def _look(style: Element) -> Look:
    own = {name: value for part in style for name, value in attributes(part).items()}
    fill = attributes(style.find("Interior")).get("Color", "").upper()
    number_format = own.get("Format", "").replace("Percent", "0%")
    return Look(number_format, int(own.get("Indent", 0)), own.get("Bold") == "1", fill.replace("#FFFFFF", ""))


def _value(data: Element | None) -> object:
    if data is None or not (text := "".join(data.itertext())):
        return None
    match attributes(data).get("Type"):
        case "Number":
            return float(text)
        case "Boolean":
            return text == "1"
        case "DateTime":
            moment = datetime.fromisoformat(text)
            return moment.time() if moment.year < 1900 else moment
    return text


def read_html(data: bytes, encoding: str | None, report: Report) -> list[Grid]:
    """Each table is a sheet."""
    parser = _HtmlTables()
    parser.feed(decode(data, encoding, report))
    parser.close()
    if not parser.grids:
        raise PlanError.at("", "The file is a web page without a table.")
    return parser.grids


class _OpenTable:
    """HTML lets end tags be left out, so a cell lasts until the next one, or the end of its table."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.number, self.column = grid, 0, 0
        self.text: list[str] | None = None
        self.spans = 1, 1
        self._taken_until: dict[int, int] = {}

    def end_cell(self) -> None:
        if self.text is None:
            return
        while self._taken_until.get(self.column, 0) > self.number:
            self.column += 1
        height, width = self.spans
        text = re.sub(r" *\n *", "\n", "".join(self.text)).strip(" \n")
        self.grid.put(self.number, self.column, text, Look())
        self.grid.merge(self.number, self.column, height, width)
        self._taken_until |= dict.fromkeys(range(self.column, self.column + width), self.number + height)
        self.text = None


class _HtmlTables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self._open: list[_OpenTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.grids.append(Grid(f"Table {len(self.grids) + 1}"))
            self._open.append(_OpenTable(self.grids[-1]))
        if not self._open:
            return
        table = self._open[-1]
        if tag == "tr":
            current_control().checkpoint()
            table.end_cell()
            table.number, table.column = table.number + 1, 0
        elif tag in ("td", "th"):
            table.end_cell()
            spans = {name: min(int(value), WIDEST_BAND) for name, value in attrs if value and value.isdecimal()}
            table.text, table.spans = [], (spans.get("rowspan") or 1, spans.get("colspan") or 1)
        elif tag in ("br", "p", "li") and table.text:
            table.text.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag in ("td", "th", "table"):
            self._open[-1].end_cell()
            if tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and (text := self._open[-1].text) is not None and self.cdata_elem is None:
            text.append(re.sub(r"[ \t\r\n]+", " ", data))
