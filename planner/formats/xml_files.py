"""Reads XML safely."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from planner.formats.decoding import decode, is_encoding
from planner.formats.files import unicode_encoding
from planner.formats.report import Report
from planner.model.control import watched
from planner.model.errors import PlanError

_PIECE = 2**14
_FORBIDDEN_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORBIDDEN_REFERENCES = re.compile(r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I)


def xml_text(data: bytes, encoding: str | None, report: Report) -> str:
    """Without its declaration, and without the characters that XML forbids."""
    text = decode(data, encoding or _declared_encoding(data), report)
    # Other tools write control characters into notes, and editors put blank lines before the declaration.
    text = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", _FORBIDDEN_CHARACTERS.sub("", text))
    return _FORBIDDEN_REFERENCES.sub("", text)


def parse_xml(data: bytes, encoding: str | None, report: Report) -> Element:
    """Entities are refused, and namespaces dropped."""
    text, parser = xml_text(data, encoding, report), DefusedXMLParser(target=TreeBuilder())
    try:
        for start in watched(range(0, len(text), _PIECE), "Reading XML"):
            parser.feed(text[start : start + _PIECE])
        root: Element = parser.close()
    except DefusedXmlException:
        raise PlanError.at("", "The XML declares entities, which Planner does not expand.") from None
    except ParseError as error:
        line, column = error.position
        cause = str(error).partition(":")[0]
        if cause in ("no element found", "unclosed token"):
            cause = "it stops short, so it may have been cut off"
        raise PlanError.at(f"line {line}, column {column + 1}", f"The file is not valid XML: {cause}.") from None
    for element in watched(root.iter(), "Reading XML"):
        element.tag = element.tag.rpartition("}")[2]
    return root


def _declared_encoding(data: bytes) -> str | None:
    """An editor that saves as Unicode leaves the declaration as it was, so the bytes come first."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data)
    if not declared or unicode_encoding(data) != "utf-8":
        return None
    name = declared[1].decode().lower()
    try:
        data.decode()
    except UnicodeDecodeError:
        if name.startswith(("utf", "us-ascii")) or not is_encoding(name):
            return None
        return "cp1252" if name == "iso-8859-1" and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else name
    return None
