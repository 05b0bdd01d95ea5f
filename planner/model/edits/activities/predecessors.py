"""The Predecessors cell: 3, 3FS+2d, 6FF-1d, and 2SS= for a link that holds exactly."""

import re
from itertools import chain
from typing import cast

from msgspec.structs import replace

from planner.model.edits.draft import Draft
from planner.model.edits.reading.entries import read_duration, split_list
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.graphs import find_loop, ordered_despite_loops
from planner.model.project import Link, LinkKind, Value

_ENTRY = re.compile(r"(\d{1,9})\s*([FS][FS])?\s*(=?)\s*([+-].*)?", re.IGNORECASE | re.DOTALL)
_POINTS = {"F": "end", "S": "begin"}
_MOST_NAMED = 8


def _entry_text(sheet: Sheet, source: str | None, kind: str, delay: Value, calendar: str | None) -> str:
    number = sheet.rows.number_of(source or "")
    start, relation, stop = kind.split("_")
    letters = "FS"[start == "begin"] + "FS"[stop == "begin"] + "=" * (relation == "at")
    if not delay:
        return f"{number or '?'}{'' if letters == 'FS' else letters}"
    if isinstance(delay, int):
        return f"{number or '?'}{letters}{'+-'[delay < 0]}{sheet.duration_text(abs(delay), calendar is None)}"
    return f"{number or '?'}{letters}+({delay})"


def _written(sheet: Sheet, row: Row) -> list[tuple[int, str]]:
    """The position and text of each link that the file spells out."""
    links = ((at, sheet.project.links[at]) for at in sheet.links_into.get(row.name, ()))
    return [
        (at, _entry_text(sheet, sheet.names.outright(link.from_), link.kind, link.delay, link.calendar))
        for at, link in links
    ]


def _derived(sheet: Sheet, row: Row) -> list[str]:
    return [
        _entry_text(sheet, source, link.kind, link.delay if isinstance(link.delay, int) else "…", link.calendar)
        for source, link in sheet.expanded.links.get(row.name, ())
    ]


def predecessors_text(sheet: Sheet, row: Row) -> str:
    """The cell's text, such as `3, 5SS+2d`. Links from formulas come first."""
    return ", ".join(_derived(sheet, row) + [text for _, text in _written(sheet, row)])


def delay_calendar(sheet: Sheet, successor: str) -> str | None:
    """The calendar on which a working delay is counted."""
    name = sheet.names.declared(successor)
    own = name and sheet.project.activities[sheet.names.positions[name]].calendar
    return own or sheet.project.settings.calendar


def set_predecessors(draft: Draft, row: Row, text: str) -> None:
    """Makes the links into it those that are typed. Links from formulas must stay."""
    sheet, typed = draft.sheet, split_list(text)
    for entry in _derived(sheet, row):
        if entry not in typed:
            raise BadValue(f"{entry} comes from a formula. Keep it here, or change it under Data and rules.")
        typed.remove(entry)
    spare: list[int] = []
    for position, entry in _written(sheet, row):
        if entry in typed:
            typed.remove(entry)
        else:
            spare.append(position)
    new = list(dict.fromkeys([_read_entry(sheet, row, entry) for entry in typed]))
    links = draft["links"]
    unchanged = {links[at] for at in sheet.links_into.get(row.name, ()) if at not in spare}
    new = [link for link in new if link not in unchanged]
    # A changed link keeps its place, name and comment. Of two from one predecessor, each keeps its kind if it can.
    places: dict[Link, int] = {}
    for same_kind in (True, False):
        for link in (link for link in new if link not in places):
            alike = (at for at in spare if links[at].from_ == link.from_)
            if (at := next((at for at in alike if not same_kind or links[at].kind == link.kind), None)) is not None:
                places[link] = at
                spare.remove(at)
    for link in new:
        if (at := places.get(link)) is None:
            links.append(link)
        else:
            calendar = link.calendar and (links[at].calendar or link.calendar)
            links[at] = replace(links[at], kind=link.kind, delay=link.delay, calendar=calendar)
    for position in spare:
        links[position] = None


def _read_entry(sheet: Sheet, row: Row, entry: str) -> Link:
    rows = sheet.rows
    if (match := _ENTRY.fullmatch(entry)) is None:
        raise BadValue(f"'{entry}' is not a predecessor. Type a row number, such as 3, 3SS or 3FS+2d.")
    if not 1 <= int(match[1]) <= len(rows.order):
        raise BadValue(f"There is no row {match[1]}. The last is {len(rows.order)}.")
    source = rows.all[rows.order[int(match[1]) - 1]]
    start, stop = (_POINTS[letter] for letter in (match[2] or "FS").upper())
    kind = cast(LinkKind, f"{start}_{'at' if match[3] else 'before'}_{stop}")
    delay: Value = 0
    elapsed: bool | None = None
    if match[4]:
        lag = match[4].removeprefix("+").strip()
        formula = lag.startswith("(") and lag.endswith(")")
        delay, elapsed = read_duration(sheet, f"={lag[1:-1]}" if formula else lag, signed=True)
    require_linkable(sheet, source, row, kind)
    calendar = delay_calendar(sheet, row.reference) if delay and elapsed is False else None
    return Link(kind, source.reference, row.reference, delay, calendar)


def require_linkable(sheet: Sheet, source: Row, target: Row, kind: str = "end_before_begin") -> None:
    """Refuses a link to itself, and one that has a summary and its member follow each other."""
    if source.name == target.name:
        raise BadValue("An activity cannot come after itself.")
    for outer, inner in ((source, target), (target, source)):
        if kind == "end_before_begin" and outer in sheet.rows.ancestors(inner):
            raise BadValue(f"{sheet.label(inner)} is part of {sheet.label(outer)}, so neither can follow the other.")


def loop_through(sheet: Sheet, names: list[str]) -> tuple[list[str], str] | None:
    """Which of the activities lie on a loop of plain finish-to-start links, and a sentence about it."""
    rows, links, outright = sheet.rows, sheet.project.links, sheet.names.outright
    before: dict[int, list[int]] = {}
    waiting = [rows.index[name] for name in names]
    while waiting:
        if (index := waiting.pop()) not in before:
            row, sources = rows.all[index], before.setdefault(index, [])
            for at in () if sheet.declared(row).optional else sheet.links_into.get(row.name, ()):
                link = links[at]
                if link.kind == "end_before_begin" and isinstance(link.delay, int) and link.delay >= 0:
                    source = rows.index.get(outright(link.from_) or "")
                    sources += [] if source is None else [source]
            waiting += sources
    starts = {rows.index[name] for name in names}
    if starts.isdisjoint(chain.from_iterable(before.values())):
        return None
    rank = {index: place for place, index in enumerate(ordered_despite_loops(before))}
    if all(rank[source] < rank[index] for index, sources in before.items() for source in sources):
        return None
    loop = [rows.all[index] for index in reversed(find_loop(before))]
    labels = [sheet.label(row) for row in loop]
    labels[_MOST_NAMED:-1] = ["…"] * (len(labels) > _MOST_NAMED + 1)
    on_it = {row.name for row in loop}
    guilty = [name for name in names if name in on_it]
    return (guilty, f"This would make a loop: {' → '.join(labels)}.") if guilty else None
