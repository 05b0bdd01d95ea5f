"""Finds a place in MS Project XML for activity IDs and the user's own fields."""

from xml.etree.ElementTree import Element, SubElement

from planner.formats.characters import one_line
from planner.formats.exports.timetable import Line, Timetable
from planner.formats.mspdi.custom_fields import ACTIVITY_ID, NUMBERS, TEXTS, field_name
from planner.formats.mspdi.elements import add, decimal
from planner.formats.programmes.records import BASELINE_COST, RECURRING
from planner.formats.report import Report
from planner.model.project import FieldValue

_BUILT_IN = ("WBS", "Contact", RECURRING, BASELINE_COST)
_LONGEST_TEXT = 255
_LARGEST_UID = 2**30


class FieldWriter:
    """IDs that are distinct whole numbers become the tasks' unique IDs. Others go into a text field."""

    def __init__(self, table: Timetable, report: Report) -> None:
        self._table, self._report = table, report
        given = [code for line in table.lines if (code := table.code(line))]
        self._ids_are_uids = len(set(given)) == len(given) and all(map(_is_uid, given))
        self.uids = {line.activity: line.number for line in table.lines}
        if given and self._ids_are_uids:
            last = max(map(int, given))
            self.uids = {line.activity: int(table.code(line) or last + line.number) for line in table.lines}
        columns: dict[str, list[FieldValue]] = {ACTIVITY_ID: []} if not self._ids_are_uids else {}
        for line in table.lines:
            for title, value in self._values(line).items():
                columns.setdefault(title, []).append(value)
        self._places: dict[str, int] = {}
        texts, numbers = iter(TEXTS), iter(NUMBERS)
        for title, values in columns.items():
            is_numeric = not any(isinstance(value, str) for value in values)
            if place := (is_numeric and next(numbers, None)) or next(texts, None):
                self._places[title] = place
            else:
                report.about(f"MS Project has {len(TEXTS)} fields for text, so these are not written", title)

    def _values(self, line: Line) -> dict[str, FieldValue]:
        values = {title: value for title, value in self._table.fields(line).items() if title not in _BUILT_IN}
        if ACTIVITY_ID in values:
            values[f"{ACTIVITY_ID} (own)"] = values.pop(ACTIVITY_ID)
        if not self._ids_are_uids and (code := self._table.code(line)):
            values[ACTIVITY_ID] = code
        return values

    def declare(self, root: Element) -> None:
        if not self._places:
            return
        parent = SubElement(root, "ExtendedAttributes")
        for title, place in self._places.items():
            add(parent, "ExtendedAttribute", FieldID=place, FieldName=field_name(place), Alias=one_line(title))

    def write(self, task: Element, line: Line) -> None:
        for title, value in self._values(line).items():
            if title in self._places:
                text = one_line(value) if isinstance(value, str) else decimal(value)
                if len(text) > _LONGEST_TEXT:
                    self._report.about(
                        f"Fields are cut to the {_LONGEST_TEXT} characters that they hold, in", line.label
                    )
                add(task, "ExtendedAttribute", FieldID=self._places[title], Value=text[:_LONGEST_TEXT])


def _is_uid(code: str) -> bool:
    return code.isascii() and code.isdecimal() and code[0] != "0" and len(code) < 11 and int(code) < _LARGEST_UID
