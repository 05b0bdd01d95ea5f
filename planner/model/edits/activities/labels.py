"""An activity's ID and the user's own fields. They describe it, and have no bearing on its dates."""

import re

from planner.model.edits.draft import Draft
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.project import FieldValue

FIELD_COLUMN = "field:"
"""Goes before the title of a user's field, to make the id of its column."""

_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(\.\d{0,8}[1-9])?", re.ASCII)


def code_text(sheet: Sheet, row: Row) -> str:
    return sheet.declared(row).code


def set_code(draft: Draft, row: Row, text: str) -> None:
    draft.change(row, code=" ".join(text.split()))


def field_value(title: str, sheet: Sheet, row: Row) -> FieldValue:
    return dict(sheet.declared(row).fields).get(title, "")


def field_text(title: str, sheet: Sheet, row: Row) -> str:
    return str(field_value(title, sheet, row))


def set_field(title: str, draft: Draft, row: Row, text: str) -> None:
    """An empty text takes the field off the activity."""
    fields = dict(draft.activity(row).fields) | {title: typed_value(text.strip())}
    draft.change(row, fields=tuple((key, value) for key, value in fields.items() if value != ""))


def typed_value(text: str) -> FieldValue:
    """A number, if that reads back as it was typed. So 007 and 1.10 stay text."""
    if not (number := _NUMBER.fullmatch(text)):
        return text
    value = float(text) if number[1] else int(text)
    return value if str(value) == text else text
