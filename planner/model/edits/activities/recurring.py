"""Makes an activity recur, and an ordinary one again."""

from planner.model.edits.activities import actuals, appointments
from planner.model.edits.draft import Draft
from planner.model.edits.reading import entries
from planner.model.edits.reading.repeats import THE_END, read_repeat, repeat_text
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.time.timeline import DateTimeline


def recurrence_text(sheet: Sheet, row: Row) -> str:
    """Such as `every Monday at 10:00 until the end`."""
    declared = sheet.declared(row)
    if declared.repeat is None:
        return ""
    first, last = declared.window or (None, None)
    since = "" if first is None else f" from {sheet.slot_text(first)}"
    return f"{repeat_text(declared.repeat)}{since} until {sheet.slot_text(last, True) or THE_END}"


def set_recurrence(draft: Draft, row: Row, text: str) -> None:
    """The dates are its window. A pin becomes the first of them."""
    sheet, declared = draft.sheet, draft.activity(row)
    if not text.strip():
        draft.change(row, repeat=None, window=None)
        return
    written = read_repeat(text)
    if not isinstance(sheet.timeline, DateTimeline) or sheet.timeline.slot_minutes > 1440:
        raise BadValue("To recur, it needs a plan in days or finer steps. Choose those in the plan settings.")
    if declared.work is not None:
        raise BadValue("A recurring activity takes as long with any number of people. Type a duration first.")
    appointments.require_fit(sheet, row)
    if 0 in (declared.size, declared.length):
        raise BadValue("A recurring activity takes time. Type its duration first.")
    if actuals.progress_of(sheet, row) is not None:
        raise BadValue("It has started. Clear its actual start first.")
    first, last = (declared.repeat is None and declared.window) or (None, None)
    if written.first is not None:
        first = entries.read_slot(sheet, written.first)
    elif (pin := actuals.pin_of(sheet, row)) is not None and isinstance(pin.begin, str):
        first = pin.begin.partition("T")[0]
    if written.last is not None:
        is_open = written.last.casefold() in (THE_END, "end")
        last = None if is_open else entries.read_slot(sheet, written.last, last=True)
    actuals.set_start(draft, row, "")
    window = None if first is None and last is None else (first, last)
    draft.change(row, repeat=written.repeat, window=window, interrupts=False)
