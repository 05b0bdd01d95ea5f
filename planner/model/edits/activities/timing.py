"""How long an activity takes: its duration or its work, and its pieces. With a choice, each option holds these."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from planner.model import limits
from planner.model.edits.draft import Draft
from planner.model.edits.reading import entries
from planner.model.edits.reading.members import with_exception
from planner.model.edits.reading.records import UNTIMED, has_duration, has_fixed_place, is_elapsed, timing_of
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.work import range_text, read_range, read_work, work_text
from planner.model.edits.resources.assignments import Use, uses_of
from planner.model.errors import BadValue
from planner.model.project import Activity, Duration, Value

_OR = re.compile(r"\s+or\s+", re.IGNORECASE)
_WORK = re.compile(r"(.+?(?=\s+(?:of\s+)?work$)|.+(?:person|man)[- ]?[a-z]+$)(?:\s+(?:of\s+)?work)?", re.IGNORECASE)
_USUAL_PIECES = 4
_ANY = "any"
"""Stands for an option without a duration, among others that have one."""


def timed(sheet: Sheet, row: Row) -> list[Row]:
    """The activities that hold its duration: its options, unless it has one of its own."""
    return (not has_duration(sheet.declared(row)) and sheet.rows.options(row)) or [row]


def has_work(sheet: Sheet, row: Row) -> bool:
    """Whether its duration follows from work, whichever option is chosen."""
    return all(sheet.declared(each).work is not None for each in timed(sheet, row))


def own_duration(sheet: Sheet, row: Row) -> tuple[Duration | None, bool]:
    """The slots, and whether they are elapsed time. For a member of a family, as its formula came out."""
    declared, member = sheet.declared(row), row.member
    elapsed = is_elapsed(declared)
    slots = declared.length if elapsed else declared.size
    if member is None or slots is None or isinstance(slots, int):
        return slots, elapsed
    exact, (least, most) = member.size, member.size_range or (None, None)
    done = 0 if member.done is None else len(member.done.worked)
    if elapsed:
        exact, (least, most) = member.length, member.length_range or (None, None)
        done = sum(end - begin for begin, end in member.done_pieces)
    if isinstance(exact, int):
        return done + exact, elapsed
    if isinstance(slots, tuple) and not done and isinstance(least, int) and isinstance(most, int | None):
        return (least, most), elapsed
    return slots, elapsed


def _own_work_text(sheet: Sheet, row: Row) -> str:
    if row.member is not None and row.member.work is not None:
        return work_text(sheet, row.member.work)
    return work_text(sheet, sheet.declared(row).work)


def own_duration_text(sheet: Sheet, row: Row) -> str:
    """Work reads `40h work`, so that it survives being copied as a duration."""
    if sheet.declared(row).work is not None:
        return f"{_own_work_text(sheet, row)} work"
    return range_text(sheet, *own_duration(sheet, row))


def _one_or_each(texts: list[str]) -> str:
    """Options that differ are given in turn, as their resources are."""
    if len(set(texts)) == 1:
        return texts[0]
    return " or ".join(text or _ANY for text in texts)


def _for_each(sheet: Sheet, row: Row, text: str) -> list[tuple[Row, str]]:
    """The inverse of `_one_or_each`: each activity that holds the duration, with its part of the text."""
    if sheet.rows.is_summary(row) and text.strip():
        raise BadValue("A summary lasts as long as the activities under it.")
    holders, parts = timed(sheet, row), _OR.split(text.strip())
    if len(parts) == 1 or not all(part[0].isdigit() or part.isidentifier() for part in parts):
        return [(each, text) for each in holders]
    if len(parts) != len(holders):
        raise BadValue("With 'or', give one for each choice of resources. For a range, type a dash between its ends.")
    return [(each, "" if part.casefold() == _ANY else part) for each, part in zip(holders, parts, strict=True)]


def _change_all(draft: Draft, row: Row, changes: list[tuple[Row, dict[str, Any]]]) -> None:
    """They are worked out first, so that nothing is changed if one is refused."""
    sheet, first = draft.sheet, changes[0][0]
    for each, keys in changes:
        draft.change(each, **keys)
    if first != row and row.member is None and sheet.declared(first).calendar == sheet.declared(row).calendar:
        draft.change(row, calendar=draft.activity(first).calendar)


def duration_text(sheet: Sheet, row: Row) -> str:
    return _one_or_each([own_duration_text(sheet, each) for each in timed(sheet, row)])


def set_duration(draft: Draft, row: Row, text: str) -> None:
    """It takes the place of any work."""
    typed = _for_each(draft.sheet, row, text)
    _change_all(draft, row, [(each, duration_keys(draft, each, part)) for each, part in typed])


def read_timing(sheet: Sheet, text: str) -> None:
    """Raises BadValue unless the text is a duration, a range or work."""
    if work := _WORK.fullmatch(text.strip()):
        read_work(sheet, work[1])
    else:
        read_range(sheet, text)


def duration_keys(draft: Draft, row: Row, text: str) -> dict[str, Any]:
    """What changes when the text is typed as the activity's own duration."""
    sheet, declared = draft.sheet, draft.activity(row)
    if work := _WORK.fullmatch(text.strip()):
        return _work_keys(draft, row, work[1])
    was_elapsed = is_elapsed(declared)
    key = "length" if was_elapsed else "size"
    keys: dict[str, Any]
    if row.member is not None:
        if getattr(declared, key) is None:
            raise BadValue("Give the whole family a duration first, in the form.")
        keys = {key: with_own_duration(declared, row.reference, key, read_range(sheet, text, was_elapsed)[0])}
    elif not text.strip():
        keys = dict(UNTIMED)
    else:
        slots, elapsed = read_range(sheet, text)
        if elapsed is None or elapsed == was_elapsed or not (elapsed or sheet.tells_elapsed_apart):
            keys = {key: slots, "work": None}
        elif elapsed:
            # Elapsed time runs through closed days, and may end on one.
            usual = declared.calendar == sheet.project.settings.calendar
            keys = {"size": None, "work": None, "length": slots, "calendar": None if usual else declared.calendar}
        else:
            keys = _in_working_time(sheet, declared) | {"size": slots}
    if keys.get("pieces", declared.pieces) != 1 and not _can_be_split(keys.get("size")):
        raise BadValue("It may be split, which needs work or one duration in working time. Set its pieces to 1 first.")
    if has_fixed_place(declared) and not any(isinstance(keys.get(each), int | str) for each in ("size", "length")):
        raise BadValue("An appointment needs one fixed duration.")
    return keys


def with_own_duration(family: Activity, member: str, key: str, own: Duration) -> Duration:
    """The family's length or size, with an exception for the member that the reference names."""
    general: Duration = getattr(family, key)
    if not (isinstance(general, tuple) or isinstance(own, tuple)):
        return with_exception(family.for_, member, general, own)
    (least, most), (own_least, own_most) = (_ends(each) for each in (general, own))
    least = with_exception(family.for_, member, least, own_least)
    if most is None and own_most is None:
        return least, None
    # A formula cannot say "no most", but no activity outlasts the limit.
    most, own_most = (limits.SLOT if end is None else end for end in (most, own_most))
    return least, with_exception(family.for_, member, most, own_most)


def _ends(slots: Duration) -> tuple[Value, Value | None]:
    return slots if isinstance(slots, tuple) else (slots, slots)


def _can_be_split(size: Duration | None) -> bool:
    return size is not None and not isinstance(size, tuple)


def _in_working_time(sheet: Sheet, declared: Activity) -> dict[str, Any]:
    """What was elapsed gets the plan's calendar back."""
    if is_elapsed(declared):
        return {"length": None, "calendar": declared.calendar or sheet.project.settings.calendar}
    return {"length": None}


def work_cell_text(sheet: Sheet, row: Row) -> str:
    return _one_or_each([_own_work_text(sheet, each) for each in timed(sheet, row)])


def set_work(draft: Draft, row: Row, text: str) -> None:
    """It takes the place of the duration."""
    typed = _for_each(draft.sheet, row, text)
    _change_all(draft, row, [(each, _work_keys(draft, each, part)) for each, part in typed])


def _work_keys(draft: Draft, row: Row, text: str) -> dict[str, Any]:
    sheet, declared = draft.sheet, draft.activity(row)
    if row.member is not None:
        if declared.work is None:
            raise BadValue("Give the whole family its work first, in the form.")
        return {"work": with_exception(declared.for_, row.reference, declared.work, read_work(sheet, text))}
    if text.strip() and declared.repeat is not None:
        raise BadValue("A recurring activity takes as long with any number of people. Type a duration instead.")
    if text.strip():
        return _in_working_time(sheet, declared) | {"size": None, "work": read_work(sheet, text)}
    if declared.work is None:
        return {}
    raise BadValue("Its duration follows from its work. Type a duration to take its place.")


def pieces_text(sheet: Sheet, row: Row) -> str:
    return _one_or_each([str(sheet.declared(each).pieces) for each in timed(sheet, row)])


def set_pieces(draft: Draft, row: Row, text: str) -> None:
    """The most pieces in which it may be done."""
    typed = _for_each(draft.sheet, row, text)
    _change_all(draft, row, [(each, _pieces_keys(draft, each, part)) for each, part in typed])


def _pieces_keys(draft: Draft, row: Row, text: str) -> dict[str, Any]:
    sheet, declared = draft.sheet, draft.activity(row)
    pieces = entries.read_amount(sheet, text.strip() or "1")
    if pieces == 1:
        return {"pieces": 1, "least_piece": 1}
    if not isinstance(pieces, str) and not (isinstance(pieces, int) and 1 < pieces <= limits.PIECES):
        raise BadValue(f"Type a whole number from 1 to {limits.PIECES:,}.")
    if has_fixed_place(declared):
        raise BadValue("An appointment has one fixed place, so it cannot be split.")
    if is_elapsed(declared) and not sheet.tells_elapsed_apart and _can_be_split(declared.length):
        return {"pieces": pieces, "size": declared.length, "length": None}  # The two read alike in this plan.
    if declared.work is None and not _can_be_split(declared.size):
        raise BadValue("To be split, it needs work or one duration in working time.")
    return {"pieces": pieces}


def may_split_text(sheet: Sheet, row: Row) -> str:
    return "yes" * any(sheet.declared(each).pieces != 1 for each in timed(sheet, row))


def set_may_split(draft: Draft, row: Row, text: str) -> None:
    """Allows a few pieces. In a plan that is typed in days, none is shorter than half a day."""
    sheet = draft.sheet
    set_pieces(draft, row, str(_USUAL_PIECES) if text.strip() else "1")
    for each in timed(sheet, row) if text.strip() and sheet.durations.typed == "d" else ():
        draft.change(each, least_piece=max(1, int(sheet.durations.working["d"] / 2)))


def least_piece_text(sheet: Sheet, row: Row) -> str:
    slots = (sheet.declared(each).least_piece for each in timed(sheet, row))
    return _one_or_each(["" if each == 1 else sheet.duration_text(each) for each in slots])


def set_least_piece(draft: Draft, row: Row, text: str) -> None:
    def read(each: Row, part: str) -> Value:
        if not part.strip():
            return 1
        slots, elapsed = entries.read_duration(draft.sheet, part)
        if elapsed or slots == 0:
            raise BadValue("Type a duration in working time, of at least one time step.")
        if draft.activity(each).pieces == 1:
            raise BadValue("Allow it more than one piece first.")
        return slots

    typed = _for_each(draft.sheet, row, text)
    _change_all(draft, row, [(each, {"least_piece": read(each, part)}) for each, part in typed])


@contextmanager
def following_choice(draft: Draft, row: Row, own: list[Use], choice: list[list[Use]]) -> Iterator[None]:
    """Around an assignment of these resources: work and pieces pass to new options, or back from the last."""
    sheet, count = draft.sheet, len(draft["activities"])
    options, declared = sheet.rows.options(row), sheet.declared(row)
    if choice and has_fixed_place(declared) and not options:
        raise BadValue("An appointment takes its time from resources that are certain, so it cannot have a choice.")
    yield
    model = sheet.declared(options[0]) if options else declared
    for position, option in enumerate(draft["activities"][count:], count):
        draft.change(Row(option.name, option.name, position), **timing_of(model))
    if choice and not options:
        draft.change(row, **UNTIMED)
    elif options and not has_duration(declared) and not choice and options[0].position in draft.deleted_activities:
        labels = {use.label for use in own}
        kept = (each for each in options if any(use.label in labels for use in uses_of(sheet, each)))
        draft.change(row, **timing_of(sheet.declared(next(kept, options[0]))))
