"""The fields of a link, for the activity form and the table of all links."""

from dataclasses import replace as adapted

from msgspec.structs import replace

from planner.model.edits.activities.predecessors import delay_calendar
from planner.model.edits.reading.entries import read_activity, read_duration
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Link
from planner.ui.editors.forms.fields import ACTIVITY, AMOUNT, Field, pick

_PLAIN = {
    "end_before_begin": "FS: finish to start",
    "begin_before_begin": "SS: start to start",
    "end_before_end": "FF: finish to finish",
    "begin_before_end": "SF: start to finish",
}
_KINDS = _PLAIN | {
    kind.replace("before", "at"): title.replace(":", "=:") + ", exactly" for kind, title in _PLAIN.items()
}
_PICK = pick(_KINDS)


def _store_kind(sheet: Sheet, link: Link, text: str) -> Link:
    return replace(link, kind=_PICK.read(sheet, text if ":" in text or len(text.strip()) > 3 else f"{text.strip()}:"))


def _store_delay(sheet: Sheet, link: Link, text: str) -> Link:
    delay, elapsed = read_duration(sheet, text, signed=True) if text.strip() else (0, None)
    if elapsed is None or not delay:
        return replace(link, delay=delay, calendar=link.calendar if delay else None)
    return replace(link, delay=delay, calendar=None if elapsed else link.calendar or delay_calendar(sheet, link.to))


def link_end(title: str, key: str) -> Field:
    def store(sheet: Sheet, link: Link, text: str) -> Link:
        link = replace(link, **{key: read_activity(sheet, text)})
        if link.from_ == link.to:
            raise BadValue("An activity cannot be linked to itself.")
        return link

    return Field(title, (key,), ACTIVITY, "A name or a row number", width=20, required=True, store=store)


KIND = Field("Type", ("kind",), _PICK, width=20, store=_store_kind)
SHORT_KIND = adapted(
    KIND, width=6, tip="\n".join(_KINDS.values()), show=lambda _, link: _KINDS[link.kind].partition(":")[0]
)
DELAY = Field(
    "Delay",
    ("delay",),
    AMOUNT,
    "2d of working time or 2ed of elapsed time. A negative delay lets them overlap.",
    width=7,
    show=lambda sheet, link: sheet.duration_text(link.delay, link.calendar is None) if link.delay else "",
    store=_store_delay,
)
