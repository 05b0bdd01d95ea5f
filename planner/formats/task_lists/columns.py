"""Works out what each column of a task list holds, where the headers do not say, and which sheet has the list."""

import math
import re

from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.cells import Sheet
from planner.formats.tables.columns import Layout, corrected, match_headers, read_choices
from planner.formats.tables.contents import MOST, SAMPLE_ROWS, Content
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.guesses import Guesses
from planner.formats.tables.headers import find_table
from planner.formats.tables.numbers import is_unit, unit_in_header, work_unit_in
from planner.formats.task_lists import vocabulary
from planner.formats.task_lists.bars import with_bars
from planner.formats.task_lists.fields import TASK_LIST
from planner.formats.task_lists.name_columns import find_id, find_names, find_phases, numbers_rows
from planner.formats.task_lists.partial_dates import first_day
from planner.formats.task_lists.people import find_people
from planner.formats.task_lists.predecessors import References
from planner.formats.task_lists.topics import TOPICS
from planner.model.errors import PlanError

_SERIAL_DATE = re.compile(r"4\d{4}")
"""From 2009 to 2036, which leaves few other numbers to mistake for one."""
_WEIGHTS = {"start": 3, "finish": 3, "duration": 3, "work": 2, "due": 2, "predecessors": 3, "resources": 1}
"""How much each field speaks for a sheet being the plan."""


def best_layout(sheets: list[Sheet], options: ReadOptions) -> Layout:
    """Of the sheet that looks most like a task list."""
    layouts, errors = [], []
    for sheet in sheets:
        try:
            layouts.append(_layout(corrected(sheet, options.corrections), options))
        except PlanError as error:
            errors.append(error)
    if not layouts:
        raise errors[0]
    return max(layouts, key=_promise)


def _promise(layout: Layout) -> tuple[bool, float]:
    """Later sheets are often copies with a column more, so it takes a clear lead to pass an earlier one."""
    names = sum(map(bool, layout.cells("name")))
    weight = 1 + sum(weight for name, weight in _WEIGHTS.items() if layout.has(name))
    return names > 0, weight * math.ceil(math.log(1 + names, 4))


def _layout(sheet: Sheet, options: ReadOptions) -> Layout:
    choices = read_choices(options.columns, TASK_LIST)
    header = Guesses(TOPICS, options.assume, Report()).given("header")
    table = find_table(sheet, TASK_LIST, frozenset(name.casefold() for _, name in choices if name), header)
    layout = match_headers(with_bars(table, first_day(table, options.start)), TASK_LIST, choices)
    _find_times(layout)
    _find_amounts(layout)
    find_names(layout)
    find_phases(layout)
    find_id(layout)
    _find_links(layout)
    _find_bare_durations(layout)
    find_people(layout)
    if layout.is_free("name") and layout.has("id") and len(layout.columns) > 1:
        layout.columns["name"] = layout.columns["id"]
    return layout


def _find_times(layout: Layout) -> None:
    """Two columns of dates are a start and a finish, and so is one of ranges."""
    for name in ("finish", "due"):
        if layout.is_movable(name):
            content = layout.content(layout.columns[name][0])
            if layout.is_free("start") and content.share("range") > 0.5:
                layout.guess("start", *layout.columns.pop(name))
            elif content.share_that(lambda cell: re.fullmatch(r"[\d.,]{1,4}", cell)) == 1 and not layout.has("start"):
                del layout.columns[name]  # Numbers of days need a start to count from.
    dated = [at for at in layout.unqualified() if layout.content(at).share("date", "range", "period") >= MOST]
    if not (dated or layout.has("start") or layout.has("finish") or layout.has("due")):
        dated = _dates_called(layout, vocabulary.BASELINE) or _dates_called(layout, vocabulary.ACTUAL)
        dated = dated or [at for at in layout.unqualified() if _numbers_periods(layout, at)]
        serials = [at for at in layout.unqualified() if layout.content(at).share_that(_SERIAL_DATE.fullmatch) == 1]
        if not dated and len(serials) > 1:
            dated = serials
    dated = [at for at in dated if 4 * len(layout.content(at)) >= min(len(layout.rows), SAMPLE_ROWS)]
    dated = [at for at in dated if layout.content(at).share_that(_is_timestamp) < 0.5]
    end = next((layout.columns[name][0] for name in ("finish", "due") if layout.has(name)), None)
    if layout.is_free("start"):
        fitting = [at for at in dated if end is None or _precedes(layout, at, end)]
        if fitting[1:] and end is None and not _precedes(layout, fitting[0], fitting[1]):
            del fitting[0]
        if fitting:
            layout.guess("start", fitting[0])
    start = layout.column("start")
    if start is not None and layout.has("start") and layout.is_free("finish") and end is None:
        fitting = [at for at in dated if at != start and _precedes(layout, start, at)]
        if fitting and layout.content(start).share("range") < 0.5:
            layout.guess("finish", fitting[0])
    if layout.is_movable("due") and layout.is_free("finish"):
        lengths = _lengths(layout, "due")
        fitting_rows = sum(days * 5 / 7 - 1 <= length <= days + 1 for days, length in lengths)
        if fitting_rows > max(2, MOST * len(lengths)) or not (layout.has("duration") or layout.has("work")):
            layout.guess("finish", *layout.columns.pop("due"))


def _lengths(layout: Layout, end: str) -> list[tuple[int, float]]:
    """Of the rows that have all three: the days from the start to that field's date, and the duration's number."""
    found = []
    for row in layout.rows[:SAMPLE_ROWS]:
        first, last = (spelling_of(row[layout.column(name)]) for name in ("start", end))
        if first and last and re.fullmatch(r"\d{1,4}(\.\d+)?", length := row[layout.column("duration")]):
            orders = first.readings.keys() & last.readings.keys()
            if days := [abs(last.readings[order] - first.readings[order]).days for order in orders]:
                found.append((min(days), float(length)))
    return found


def _is_timestamp(cell: str) -> bool:
    """Nobody plans for 14:37. That is when a program saw something happen."""
    return bool(re.search(r"\d:[0-5][1-46-9]", cell))


def _dates_called(layout: Layout, qualifiers: tuple[str, ...]) -> list[int]:
    called = (
        at for at in layout.unused() if any(words.has_word(layout.table.headers[at], word) for word in qualifiers)
    )
    return [at for at in called if layout.content(at).share("date") >= MOST]


def _numbers_periods(layout: Layout, column: int) -> bool:
    """Such as 1, 2 and 3-4 under "Week"."""
    return words.folded(layout.table.headers[column]) in vocabulary.PERIODS and (
        layout.content(column).share_that(lambda cell: re.fullmatch(r"\d{1,3}( ?[-–] ?\d{1,3})?", cell)) >= MOST
    )


def _precedes(layout: Layout, first: int, second: int) -> bool:
    """Whether, in most rows, the one date can be read as no later than the other."""
    pairs = [(spelling_of(row[first]), spelling_of(row[second])) for row in layout.rows[:SAMPLE_ROWS]]
    verdicts = [
        any(moment <= b.readings[order] for order, moment in a.readings.items() if order in b.readings)
        for a, b in pairs
        if a and b
    ]
    return sum(verdicts) >= MOST * len(verdicts)


def _find_amounts(layout: Layout) -> None:
    headers = layout.table.headers
    plain = [words.folded(header) for header in headers]
    if layout.is_free("duration") and "m" in plain and ({"a", "b"} <= set(plain) or {"o", "p"} <= set(plain)):
        layout.guess("duration", plain.index("m"))  # The most likely of a three-point estimate.
    if layout.is_movable("duration") and layout.is_free("work") and _holds_work(layout, layout.columns["duration"][0]):
        layout.guess("work", *layout.columns.pop("duration"))
    timed = layout.has("start") and layout.has("finish")
    unsure = layout.is_movable("duration") and layout.column("duration") in layout.guessed
    if unsure and set(layout.cells("duration")) <= {"", "0"}:
        del layout.columns["duration"]
    for column in layout.unqualified():
        content = layout.content(column)
        if layout.is_free("work") and work_unit_in(headers[column]) and content.share("number") >= MOST:
            layout.guess("work", column)
        elif layout.is_free("duration") and not timed and _holds_lengths(headers[column], content):
            layout.guess("duration", column)
        elif layout.is_free("percent") and content.share("percent") == 1 and not headers[column]:
            layout.guess("percent", column)


def _holds_work(layout: Layout, column: int) -> bool:
    """By a unit such as person-days, as Jira's estimates in seconds, or as a few hours beside dates days apart."""
    content, header = layout.content(column), layout.table.headers[column]
    if unit_in_header(header) == "hour":
        lengths = _lengths(layout, "finish")
        if 2 * sum(4 * days > hours for days, hours in lengths) > len(lengths):
            return True
    whole_minutes = content.share_that(lambda cell: cell.isdecimal() and len(cell) < 10 and not int(cell) % 60) == 1
    in_seconds = whole_minutes and max(map(int, content.cells)) >= 3600 and not unit_in_header(header)
    return in_seconds or work_unit_in(header) is not None


def _holds_lengths(header: str, content: Content) -> bool:
    bracketed = re.search(r"[(\[（]\s*(\w+)\s*[)\]）]", header)
    if words.has_word(header, "id"):
        return False
    return content.share("amount") >= MOST or bool(
        bracketed and is_unit(bracketed[1]) and content.share("number") >= MOST
    )


def _find_bare_durations(layout: Layout) -> None:
    """Numbers beside a start, or the only ones in a list that has links or no header."""
    timed = layout.has("start") and layout.has("finish")
    numeric = [
        at for at in layout.unqualified() if layout.content(at).share("number") == 1 and not numbers_rows(layout, at)
    ]
    numeric = [at for at in numeric if set(layout.content(at).cells) != {"0"}]
    numeric = [at for at in numeric if not words.has_word(layout.table.headers[at], "id")]
    if layout.is_free("duration") and not (timed or layout.has("work")) and numeric:
        beside_start = [at for at in numeric if layout.has("start") and at == layout.columns["start"][0] + 1]
        if beside_start or (len(numeric) == 1 and (layout.table.header_row is None or layout.has("predecessors"))):
            layout.guess("duration", (beside_start or numeric)[0])


def _find_links(layout: Layout) -> None:
    """A column of predecessors cites earlier rows, and is empty where the plan begins."""
    if not layout.is_free("predecessors") or layout.has("successors") or not layout.has("name"):
        return
    rows = layout.rows[:SAMPLE_ROWS]
    keys = layout.cells("id") if layout.has("id") else [str(number) for number in range(1, len(rows) + 1)]
    references = References(keys[:SAMPLE_ROWS], layout.cells("name")[:SAMPLE_ROWS])
    for column in layout.unqualified():
        cited = {
            at: [mention.row for mention in references.mentions(row[column])]
            for at, row in enumerate(rows)
            if not words.is_blank(row[column])
        }
        sound = [
            found for at, found in cited.items() if found and all(each is not None and each < at for each in found)
        ]
        # Small numbers that repeat are likelier to be priorities or points.
        various = len({each for found in sound for each in found}) > max(1, len(sound) / 2)
        if len(sound) >= 0.9 * len(cited) and various:
            layout.guess("predecessors", column)
            return
