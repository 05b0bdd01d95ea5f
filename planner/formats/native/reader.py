"""Prepares a file for MPXJ, and adds to the programme what its translation could not hold."""

import re
from dataclasses import replace
from datetime import datetime

from planner.formats.decoding import decode
from planner.formats.files import unicode_encoding
from planner.formats.native.process import Translation, translated
from planner.formats.programmes.records import Programme
from planner.formats.report import Report
from planner.formats.xml_files import parse_xml, xml_text

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_OTHER_PAGE = re.compile(rb"MPX[^\r\n]*\W(?:437|850|MAC|RU|ZH)\s*[\r\n]")


def translation_of(data: bytes, encoding: str | None, report: Report) -> Translation:
    """Text is mended first, as MPXJ takes it only as the other tool wrote it, and not as an editor saves it."""
    start = data[:200].decode(unicode_encoding(data), "ignore").lstrip("\ufeff \t\r\n")
    if start.startswith("<"):
        parse_xml(data, encoding, report)  # It refuses entities, and gives the line of a fault.
        data = (_DECLARATION + xml_text(data, encoding, report).strip()).encode()
    elif start.startswith("MPX"):
        found = translated(_plain_mpx(data, encoding, report))
        xml = re.sub(rb"_u([0-9a-f]{2,5})_", rb"&#x\1;", found.data)
        return replace(found, data=re.sub(rb">00(\d\d)(?=-\d\d-\d\dT)", _with_century, xml))
    found = translated(data)
    if found.projects > 1 and found.format == "mspdi":
        report.note(f"Only the first of the file's {found.projects} projects is read.")
    return found


def _with_century(year: re.Match[bytes]) -> bytes:
    """MPXJ takes a year of two digits at its word. MS Project's dates begin in 1984."""
    return (b">19" if int(year[1]) >= 84 else b">20") + year[1]


def _plain_mpx(data: bytes, encoding: str | None, report: Report) -> bytes:
    """Its first line names a code page. ANSI stands for any of Windows', but MPXJ takes it for the western one.

    So characters outside that pass through MPXJ as escapes.
    """
    if encoding is None and _OTHER_PAGE.match(data):
        return data
    lines = re.split(r"\r*\n|\r", decode(data, encoding, report).strip("\ufeff \t\r\n\x1a"))
    lines[0] = lines[0][3:4].join(["MPX", "Planner", "4.0", "ANSI"])
    text = "".join(f"{line.rstrip()}\r\n" for line in lines if line.strip())
    return re.sub(r"[^\x00-\x7f\xa0-\xff]", lambda found: f"_u{ord(found[0]):x}_", text).encode("cp1252")


def add_extras(programme: Programme, found: Translation) -> None:
    for task in programme.tasks:
        extra = found.tasks.get(task.code, {})
        task.code = extra.get("code") or task.code
        task.fields |= extra.get("fields", {})
        if "baseline" in extra:
            start, finish = map(datetime.fromisoformat, extra["baseline"])
            task.baseline = start, finish
