"""Writes the elements of MS Project XML, and amounts as it has them."""

from datetime import datetime
from xml.etree.ElementTree import Element, SubElement

from planner.formats.characters import one_line, printable
from planner.formats.report import Report
from planner.model.numbers import Number

_LONGEST_NAME = 512


def add(parent: Element, tag: str, **fields: object) -> Element:
    return fill(SubElement(parent, tag), **fields)


def fill(element: Element, **fields: object) -> Element:
    """Those that are None or empty are left out."""
    for tag, value in fields.items():
        if isinstance(value, datetime):
            value = value.isoformat(timespec="seconds")
        if value is not None and value != "":
            text = str(int(value) if isinstance(value, bool) else value)
            SubElement(element, tag).text = printable(text)
    return element


def duration(minutes: float) -> str:
    whole, seconds = divmod(round(60 * minutes), 60)
    return "PT{}H{}M{}S".format(*divmod(whole, 60), seconds)


def decimal(amount: Number | float) -> str:
    """The schema allows no exponent."""
    return f"{float(amount):.8f}".rstrip("0").rstrip(".")


def money(amount: Number | float) -> str | None:
    return decimal(round(100 * amount, 2)) if amount else None


def name_of(label: str, report: Report) -> str:
    name = one_line(label)
    if len(name) > _LONGEST_NAME:
        report.about(f"Names are cut to the {_LONGEST_NAME} characters that the format holds", name[:30])
    return name[:_LONGEST_NAME]
