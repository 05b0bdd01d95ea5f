"""Writes the same cells in each format of workbook."""

import io
import zipfile
from dataclasses import dataclass
from datetime import date
from html import escape

import openpyxl
import xlwt
from openpyxl.styles import Alignment, Font, PatternFill


@dataclass(frozen=True)
class Cell:
    """`unit` is shown by the number format. `down` and `across` are the sides of a merged range."""

    value: object = None
    unit: str = ""
    indent: int = 0
    bold: bool = False
    fill: bool = False
    down: int = 1
    across: int = 1

    @property
    def number_format(self):
        if isinstance(self.value, date):
            return "dd/mm/yyyy"
        return {"": "General", "%": "0%"}.get(self.unit, f'0" {self.unit}"')


def _cell(value):
    return value if isinstance(value, Cell) else Cell(value)


def _cells(rows):
    for row, values in enumerate(rows):
        yield from ((row, column, _cell(value)) for column, value in enumerate(values) if value is not None)


def _zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row, column, cell in _cells(rows):
        made = sheet.cell(row + 1, column + 1, cell.value)
        made.number_format, made.alignment, made.font = (
            cell.number_format,
            Alignment(indent=cell.indent),
            Font(b=cell.bold),
        )
        if cell.fill:
            made.fill = PatternFill("solid", "FF3366CC")
        if cell.down * cell.across > 1:
            sheet.merge_cells(None, row + 1, column + 1, row + cell.down, column + cell.across)
    book.save(file)
    return file.getvalue()


def strict(rows):
    def in_strict(xml):
        for part in (b"spreadsheetml", b"officeDocument"):
            xml = xml.replace(b"schemas.openxmlformats.org/%s/2006/" % part, b"purl.oclc.org/ooxml/%s/" % part)
        return xml

    with zipfile.ZipFile(io.BytesIO(xlsx(rows))) as archive:
        return _zipped({name: in_strict(archive.read(name)) for name in archive.namelist()})


def xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for row, column, cell in _cells(rows):
        look = f"font: bold {int(cell.bold)}; align: indent {cell.indent};"
        style = xlwt.easyxf(look + "pattern: pattern solid, fore_colour blue;" * cell.fill, cell.number_format)
        sheet.write_merge(row, row + cell.down - 1, column, column + cell.across - 1, cell.value, style)
    book.save(file)
    return file.getvalue()


def flat_ods(rows, root="document"):
    styles, lines = [], []
    for values in rows:
        cells = []
        for cell in map(_cell, values):
            name = f"s{len(styles)}"
            styles.append(
                f'<number:number-style style:name="n{name}"><number:number/><number:text> {cell.unit}</number:text>'
                f'</number:number-style><style:style style:name="{name}" style:data-style-name="n{name}">'
                f'<style:table-cell-properties fo:background-color="{"#3366cc" if cell.fill else "transparent"}"/>'
                f'<style:paragraph-properties fo:margin-left="{cell.indent * 0.353}cm"/>'
                f'<style:text-properties fo:font-weight="{"bold" if cell.bold else "normal"}"/></style:style>'
            )
            typed = ""
            if isinstance(cell.value, date):
                typed = f'office:value-type="date" office:date-value="{cell.value}"'
            elif isinstance(cell.value, int | float):
                typed = (
                    f'office:value-type="{"percentage" if cell.unit == "%" else "float"}" office:value="{cell.value}"'
                )
            text = "" if cell.value is None else f"<text:p>{escape(str(cell.value))}</text:p>"
            cells.append(
                f'<table:table-cell table:style-name="{name}" table:number-rows-spanned="{cell.down}" '
                f'table:number-columns-spanned="{cell.across}" {typed}>{text}</table:table-cell>'
            )
        rest = '<table:table-cell table:number-columns-repeated="16000"/>'
        lines.append(f"<table:table-row>{''.join(cells)}{rest}</table:table-row>")
    lines.append(f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row>')
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style", "fo", "number"))
    return (
        f'<?xml version="1.0"?><office:{root} {spaces}><office:automatic-styles>{"".join(styles)}'
        '</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="Sheet">'
        f"{''.join(lines)}</table:table></office:spreadsheet></office:body></office:{root}>"
    ).encode()


def ods(rows):
    mime_type = "application/vnd.oasis.opendocument.spreadsheet"
    return _zipped({"mimetype": mime_type, "content.xml": flat_ods(rows, "document-content")})


def excel_xml(rows):
    styles, lines = [], {}
    for row, column, cell in _cells(rows):
        interior = '<Interior ss:Color="#3366CC"/>' * cell.fill
        styles.append(
            f'<Style ss:ID="s{len(styles)}"><Alignment ss:Indent="{cell.indent}"/><Font ss:Bold="{int(cell.bold)}"/>'
            f'{interior}<NumberFormat ss:Format="{escape(cell.number_format)}"/></Style>'
        )
        kind = "DateTime" if isinstance(cell.value, date) else "String" if isinstance(cell.value, str) else "Number"
        data = "" if cell.value is None else f'<Data ss:Type="{kind}">{escape(str(cell.value))}</Data>'
        lines.setdefault(row, []).append(
            f'<Cell ss:Index="{column + 1}" ss:StyleID="s{len(styles) - 1}" ss:MergeDown="{cell.down - 1}" '
            f'ss:MergeAcross="{cell.across - 1}">{data}</Cell>'
        )
    table = "".join(f'<Row ss:Index="{row + 1}">{"".join(cells)}</Row>' for row, cells in lines.items())
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{"".join(styles)}</Styles>'
        f'<Worksheet ss:Name="Sheet"><Table>{table}</Table></Worksheet></Workbook>'
    ).encode()


WRITERS = {"a.xlsx": xlsx, "strict.xlsx": strict, "a.xls": xls, "a.ods": ods, "a.fods": flat_ods, "xml.xls": excel_xml}
