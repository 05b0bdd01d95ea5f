"""The fields for what a resource is paid."""

from collections.abc import Callable
from dataclasses import replace as adapted
from typing import Any

from msgspec.structs import replace

from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.resources.rates import rate_text, read_rate
from planner.model.project import Rate, Resource
from planner.ui.editors.forms.fields import AMOUNT, CALENDAR, Field, date_range

RATE = Field(
    "Rate",
    ("rate",),
    AMOUNT,
    "For each unit while it works: 50/h or 400/d. For a stock, the price of each unit that is taken.",
    "None",
    9,
    show=lambda sheet, resource: rate_text(sheet, resource, resource.rate) if resource.rate else "",
    store=lambda sheet, resource, text: replace(resource, rate=read_rate(sheet, resource, text.strip() or "0")),
)


def other_rate_fields(owner: Callable[[], Resource]) -> list[Field]:
    """The columns for the `rates` of a resource. A new row has an empty text for its rate."""
    rate = adapted(
        RATE,
        hint="",
        required=True,
        show=lambda sheet, row: "" if row.rate == "" else rate_text(sheet, owner(), row.rate),
        store=lambda sheet, row, text: replace(row, rate=read_rate(sheet, owner(), text)),
    )
    calendar = Field("During", ("calendar",), CALENDAR, "In the open time of this calendar", "Any time", 12)
    return [rate, calendar, *map(_in_window, date_range(required=False))]


def _in_window(end: Field) -> Field:
    def store(sheet: Sheet, row: Rate, text: str) -> Any:
        window = end.entered(sheet, row.window or (None, None), text)
        return replace(row, window=None if window == (None, None) else window)

    return adapted(end, key=("window", *end.key), store=store)
