"""Makes an activity an appointment, which needs one fixed place, and an ordinary activity again."""

from planner.model.edits.activities import actuals
from planner.model.edits.draft import Draft
from planner.model.edits.reading.records import has_duration
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Pin
from planner.model.schedules.checker import Checked


def appointment_text(sheet: Sheet, row: Row) -> str:
    return "yes" * sheet.declared(row).interrupts


def set_appointment(draft: Draft, row: Row, text: str, shown: Checked | None) -> None:
    """What has no fixed start is pinned where the schedule on view has it. A pin outlasts the appointment."""
    sheet = draft.sheet
    if not text.strip():
        draft.change(row, interrupts=False)
        return
    members = [row]
    if sheet.declared(row).for_:
        members = [each for each in sheet.rows.all if each.position == row.position]
    begins = {}
    for member in members:
        require_fit(sheet, member)
        pin = actuals.pin_of(sheet, member)
        if (pin is None or pin.begin is None) and actuals.progress_of(sheet, member) is None:
            if not (pieces := actuals.as_scheduled(sheet, member, shown)[1]):
                raise BadValue("An appointment needs a fixed start. Type one, or schedule the plan first.")
            begins[member.name] = Pin(member.reference, pieces[0][0])
    for name, pin in begins.items():
        if name in sheet.pins:
            draft["pins"][sheet.pins[name]] = pin
        else:
            draft["pins"].append(pin)
    draft.change(row, interrupts=True)


def require_fit(sheet: Sheet, row: Row) -> None:
    """Raises BadValue, with what to do first, if it cannot have a fixed place."""
    declared = sheet.declared(row)
    if sheet.rows.is_summary(row):
        raise BadValue("A summary cannot be an appointment.")
    if sheet.rows.options(row):
        raise BadValue("An appointment needs resources that are certain. Take away its choice of resources first.")
    if declared.optional:
        raise BadValue("An appointment takes its time from other work, so it cannot be one that may be left out.")
    if declared.pieces != 1:
        raise BadValue("An appointment cannot be split. Set its pieces to 1 first.")
    if not has_duration(declared) or isinstance(declared.size or declared.length, tuple):
        raise BadValue("An appointment needs one fixed duration. Type that first.")
