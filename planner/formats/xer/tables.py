"""Splits an XER file into its tables."""

import html
import re

from planner.formats.decoding import decode
from planner.formats.fields import Fields
from planner.formats.report import Report
from planner.model.control import watched
from planner.model.errors import PlanError

Tables = dict[str, list[Fields]]
_NAMED_BY_PEOPLE = re.compile(rb"%T\t(?:TASK|PROJWBS|RSRC|CALENDAR|PROJECT)\s")


def read_tables(data: bytes, encoding: str | None, report: Report) -> Tables:
    # The table of currencies has symbols in any code page, and notes start with a UTF-8 mark.
    parts = re.split(rb"(?=%T\t)", data)
    sample = b"".join(filter(_NAMED_BY_PEOPLE.match, parts)).replace(b"\xef\xbb\xbf", b"")
    text = decode(data, encoding, report, sample)
    if not text.lstrip().startswith("ERMHDR"):
        raise PlanError.at("line 1", "This is not an XER file: it does not start with ERMHDR.")
    tables: Tables = {}
    rows: list[Fields] = []
    header: list[str] = []
    for number, line in enumerate(watched(_logical_lines(text), "Reading lines"), 1):
        mark, *cells = line.split("\t")
        mark = mark.strip()
        if mark == "ERMHDR" and cells:
            tables[mark] = [Fields({"currency": cells[-1]}, f"line {number}")]
        elif mark == "%T" and cells:
            rows, header = tables.setdefault(cells[0].strip().upper(), []), []
        elif mark == "%F":
            header = [cell.strip().lower() for cell in cells]
        elif mark == "%R":
            if not header:
                raise PlanError.at(f"line {number}", "A row comes before the %F line that names its fields.")
            if '""' in line:
                cells = [cell.replace('""', '"') for cell in cells]
            rows.append(Fields(dict(zip(header, cells, strict=False)), f"line {number}"))
        elif mark == "%E":
            return tables
    report.note("The file lacks its closing %E line, so it may have been cut off.")
    return tables


def plain_text(memo: str) -> str:
    """P6 keeps notes as HTML, with two DEL characters for a line break."""
    text = re.sub(r"(?is)<(head|style)\b.*?</\1>|\ufeff|ï»¿|п»ї|\x00", "", memo)
    text = re.sub(r"(?i)<br\s*/?>|</(?:p|div|li|tr)>", "\n", text.replace("\x7f\x7f", " " if "<" in text else "\n"))
    lines = html.unescape(re.sub(r"<[!/a-zA-Z][^<>]*>", "", text)).splitlines()
    return "\n".join(" ".join(line.split()) for line in lines if line.strip())


def _logical_lines(text: str) -> list[str]:
    """A line without a mark continues a note in the row above. It stays as a blank, to keep the numbering."""
    lines = re.split(r"\r*\n|\r", text)
    row = None
    for number, line in enumerate(watched(lines, "Reading lines")):
        if line.lstrip().startswith(("%T", "%F", "%R", "%E")):
            row = number if line.startswith("%R") else None
        elif row is not None and line.strip():
            lines[row], lines[number] = f"{lines[row]}\n{line}", ""
    return lines
