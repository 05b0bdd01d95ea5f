"""The custom fields of tasks. The format numbers them, and a field's number gives its type."""

from xml.etree.ElementTree import Element

from planner.formats.fields import Fields, field_date, field_number
from planner.formats.mspdi.codes import duration_minutes
from planner.formats.programmes.records import YES, Task
from planner.model.errors import PlanError
from planner.model.project import FieldValue

ACTIVITY_ID = "Activity ID"
"""The title of the field that holds an ID which is not a number, as in P6's exports."""

_TASK_FIELDS = 188743680
TEXTS = [_TASK_FIELDS + number for number in (51, 54, 57, 60, 63, *range(66, 71), *range(317, 337))]
NUMBERS = [_TASK_FIELDS + number for number in (*range(87, 92), *range(302, 317))]
_COSTS = {*range(106, 109), *range(258, 265)}
_FLAGS = {*range(72, 82), *range(292, 302)}
_DURATIONS = {*range(103, 106), *range(275, 282)}
_DATES = {*range(265, 275), *range(282, 292), *range(52, 65, 3), *range(53, 66, 3)}


class CustomFields:
    def __init__(self, root: Element) -> None:
        self._titles: dict[str, str] = {}
        self._listed: dict[str, str] = {}
        """The values of lookup tables, by their numbers and by their GUIDs."""
        for path in ("OutlineCodes/OutlineCode", "ExtendedAttributes/ExtendedAttribute"):
            for element in root.iterfind(path):
                fields = Fields.of(element, "custom field")
                self._titles[fields["FieldID"]] = fields["Alias"] or self._titles.get(fields["FieldID"], "")
                self._titles[fields["FieldID"]] = self._titles[fields["FieldID"]] or fields["FieldName"]
        for element in root.iterfind("OutlineCodes/OutlineCode/Values/Value"):
            fields = Fields.of(element, "outline code")
            above = self._listed.get(fields["ParentValueID"]) if fields["ParentValueID"] != "0" else None
            text = ".".join(filter(None, (above, fields["Value"])))
            self._listed |= {key: text for key in (fields["ValueID"], fields["FieldGUID"]) if key}

    def read(self, task: Task, element: Element) -> None:
        for child in (*element.iterfind("OutlineCode"), *element.iterfind("ExtendedAttribute")):
            fields = Fields.of(child, task.where)
            title = self._titles.get(fields["FieldID"]) or field_name(fields.integer("FieldID"))
            if not fields["Value"]:
                value: FieldValue = self._listed.get(fields["ValueGUID"]) or self._listed.get(fields["ValueID"], "")
            else:
                value = _value(fields)
            if title == ACTIVITY_ID and value:
                task.code = str(value)
            else:
                task.add_field(title, value)


def field_name(number: int) -> str:
    """As MS Project calls a field that has no title."""
    if number in TEXTS:
        return f"Text{TEXTS.index(number) + 1}"
    if number in NUMBERS:
        return f"Number{NUMBERS.index(number) + 1}"
    return f"Field {number}"


def _value(fields: Fields) -> FieldValue:
    """What does not fit its type, such as the #ERROR of a formula, stays text."""
    try:
        number = fields.integer("FieldID")
        if number in NUMBERS:
            return field_number(fields.number("Value"))
        number -= _TASK_FIELDS
        if number in _COSTS:
            return field_number(fields.number("Value") / 100)
        if number in _FLAGS:
            return YES if fields.flag("Value") else ""
        if number in _DURATIONS:
            return f"{field_number(duration_minutes(fields, 'Value') / 60)}h"
        if number in _DATES:
            return field_date(moment) if (moment := fields.moment("Value")) else ""
    except PlanError:
        pass
    return fields["Value"]
