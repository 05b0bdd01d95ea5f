"""Works out what each column of a task list holds, where the headers do not say, and which sheet has the list."""

import math
import re
from itertools import groupby, pairwise

from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.cells import Sheet
from planner.formats.tables.columns import Layout, corrected, match_headers, read_choices
from planner.formats.tables.contents import Content, kind_of
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.guesses import Guesses
from planner.formats.tables.headers import find_table
from planner.formats.tables.numbers import work_unit_in
from planner.formats.task_lists import vocabulary
from planner.formats.task_lists.bars import with_bars
from planner.formats.task_lists.fields import TASK_LIST
from planner.formats.task_lists.partial_dates import first_day
from planner.formats.task_lists.predecessors import References
from planner.formats.task_lists.topics import TOPICS
from planner.model.errors import PlanError

_LONGEST_CODE = 4
_LONGEST_PHASE = 60
_SAMPLE_ROWS = 300
_MOST = 0.7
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
    _find_names(layout)
    _find_phases(layout)
    _find_id(layout)
    _find_links(layout)
    if layout.is_free("name") and layout.has("id") and len(layout.columns) > 1:
        layout.columns["name"] = layout.columns["id"]
    return layout


def _unqualified(layout: Layout) -> list[int]:
    """The columns whose header does not rule out a guess."""
    return [at for at in layout.unused() if not TASK_LIST.is_qualified(layout.table.headers[at])]


def _movable(layout: Layout, name: str) -> bool:
    return layout.has(name) and name not in layout.settled


def _find_times(layout: Layout) -> None:
    """Two columns of dates are a start and a finish, and so is one of ranges."""
    for name in ("finish", "due"):
        if _movable(layout, name):
            content = layout.content(layout.columns[name][0])
            if layout.is_free("start") and content.share("range") > 0.5:
                layout.guess("start", *layout.columns.pop(name))
            elif content.share_that(lambda cell: re.fullmatch(r"[\d.,]{1,4}", cell)) == 1 and not layout.has("start"):
                del layout.columns[name]  # Numbers of days need a start to count from.
    dated = [at for at in _unqualified(layout) if layout.content(at).share("date", "range", "period") >= _MOST]
    if not (dated or layout.has("start") or layout.has("finish") or layout.has("due")):
        headers = layout.table.headers
        actual = [at for at in layout.unused() if any(words.has_word(headers[at], w) for w in vocabulary.ACTUAL)]
        dated = [at for at in actual if layout.content(at).share("date") >= _MOST]
        dated = dated or [at for at in _unqualified(layout) if _numbers_periods(layout, at)]
    dated = [at for at in dated if 4 * len(layout.content(at)) >= min(len(layout.rows), _SAMPLE_ROWS)]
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
    if _movable(layout, "due") and layout.is_free("finish") and not (layout.has("duration") or layout.has("work")):
        layout.guess("finish", *layout.columns.pop("due"))


def _numbers_periods(layout: Layout, column: int) -> bool:
    """Such as 1, 2 and 3-4 under "Week"."""
    return words.folded(layout.table.headers[column]) in vocabulary.PERIODS and (
        layout.content(column).share_that(lambda cell: re.fullmatch(r"\d{1,3}( ?[-–] ?\d{1,3})?", cell)) >= _MOST
    )


def _precedes(layout: Layout, first: int, second: int) -> bool:
    """Whether, in most rows, the one date can be read as no later than the other."""
    pairs = [(spelling_of(row[first]), spelling_of(row[second])) for row in layout.rows[:_SAMPLE_ROWS]]
    verdicts = [
        any(moment <= b.readings[order] for order, moment in a.readings.items() if order in b.readings)
        for a, b in pairs
        if a and b
    ]
    return sum(verdicts) >= _MOST * len(verdicts)


def _find_amounts(layout: Layout) -> None:
    headers = layout.table.headers
    plain = [words.folded(header) for header in headers]
    if layout.is_free("duration") and "m" in plain and ({"a", "b"} <= set(plain) or {"o", "p"} <= set(plain)):
        layout.guess("duration", plain.index("m"))  # The most likely of a three-point estimate.
    if _movable(layout, "duration") and layout.is_free("work") and work_unit_in(layout.header("duration")):
        layout.guess("work", *layout.columns.pop("duration"))
    timed = layout.has("start") and layout.has("finish")
    unsure = _movable(layout, "duration") and layout.column("duration") in layout.guessed
    if timed and unsure and not layout.has("predecessors"):
        del layout.columns["duration"]  # The dates say it more surely.
    for column in _unqualified(layout):
        content = layout.content(column)
        if layout.is_free("work") and work_unit_in(headers[column]) and content.share("number") >= _MOST:
            layout.guess("work", column)
        elif layout.is_free("duration") and not timed and content.share("amount") >= _MOST:
            layout.guess("duration", column)
        elif layout.is_free("percent") and content.share("percent") == 1 and not headers[column]:
            layout.guess("percent", column)
    numeric = [at for at in _unqualified(layout) if layout.content(at).share("number") == 1 and not _counts(layout, at)]
    if layout.is_free("duration") and not (timed or layout.has("work")) and numeric:
        beside_start = [at for at in numeric if layout.has("start") and at == layout.columns["start"][0] + 1]
        if beside_start or (len(numeric) == 1 and layout.table.header_row is None):
            layout.guess("duration", (beside_start or numeric)[0])


def _counts(layout: Layout, column: int) -> bool:
    """Whether it numbers the rows, as 1, 2, 3 or as 1, 1.1, 1.2 do."""
    content = layout.content(column)
    if len(content) < 2 or content.share_that(lambda cell: re.fullmatch(r"\d{1,6}(\.\d{1,3})*\.?", cell)) < 0.9:
        return False
    numbers = [tuple(map(int, re.findall(r"\d{1,6}", cell))) for cell in content.cells]
    steps = [a < b and (b[:1] <= (a[0] + 1,) or b[0] == a[0] + 10) for a, b in pairwise(numbers) if a]
    return sum(steps) >= 0.8 * len(steps)


def _wording(content: Content) -> float:
    """How much it looks like a column of names: many different texts, of the length of a title."""
    texts = {cell for cell in content.cells if kind_of(cell) == "text"}
    if content.share("text", "code", "period") < 0.6:
        return 0
    return (len(texts) + 0.4 * (content.distinct - len(texts))) * min(1, 60 / content.length, content.length / 4)


def _find_names(layout: Layout) -> None:
    if "name" in layout.settled:
        return
    headers, name = layout.table.headers, layout.column("name")
    subtasks = [at for at in layout.unused() if words.folded(headers[at]) in vocabulary.SUBTASKS]
    if name is not None and subtasks and layout.content(subtasks[0]).share("text") >= _MOST:
        _descend(layout, subtasks[0])
    elif name is not None and layout.has("name"):
        _check_names(layout, name)
    else:
        candidates = _unqualified(layout)
        candidates += [layout.columns[key][0] for key in ("group", "notes", "wbs", "id") if _movable(layout, key)]
        scores = {at: _wording(layout.content(at)) for at in sorted(candidates)}
        best = max(scores.values(), default=0)
        other_fields = layout.table.scale or any(map(layout.has, TASK_LIST.fields))
        if best and other_fields:
            # Names stand before descriptions, which are as various.
            _take(layout, "name", next(at for at, score in scores.items() if score >= 0.6 * best))
    _follow_steps(layout)


def _take(layout: Layout, name: str, column: int) -> None:
    """Gives the field a column, which another field may have had."""
    for other, columns in list(layout.columns.items()):
        layout.columns[other] = [each for each in columns if each != column]
        if not layout.columns[other]:
            del layout.columns[other]
    layout.guess(name, column)


def _descend(layout: Layout, column: int) -> None:
    """The names that were found are those of phases, and the tasks are in this column."""
    if "group" not in layout.settled:
        layout.guess("group", *layout.columns.get("group", ()), *layout.columns["name"])
        _take(layout, "name", column)


def _check_names(layout: Layout, name: int) -> None:
    """The header over the names may also stand over their numbers, their phases, or something else again."""
    content, headers = layout.content(name), layout.table.headers
    rivals = [at for at in _unqualified(layout) if _wording(layout.content(at)) > 2 * _wording(content)]
    named = [at for at in rivals if any(meaning.field == "name" for meaning in TASK_LIST.meanings(headers[at]))]
    notes = layout.columns["notes"][:1] if _movable(layout, "notes") else []
    coded = content.share("text") < 0.3 or all(len(cell) <= _LONGEST_CODE and cell.isascii() for cell in content.cells)
    if coded and content.distinct >= 0.9 * len(content):
        beside = [at for at in rivals if at == name + 1 and (not content.share("text") or not headers[at])]
        described = [at for at in notes if len(layout.content(at)) == len(content) and layout.is_free("id")]
        if better := named or beside or described:
            _take(layout, "name", better[0])
            if layout.is_free("id"):
                layout.guess("id", name)
    elif named and named[0] > name and _is_grouped(layout, name):
        _descend(layout, named[0])
    elif named or (content.share("number", "percent") > _MOST and rivals):
        _take(layout, "name", (named or rivals)[0])
    elif (
        name + 1 in (*rivals, *notes)
        and _is_grouped(layout, name)
        and layout.content(name + 1).distinct > content.distinct
    ):
        _descend(layout, name + 1)


def _follow_steps(layout: Layout) -> None:
    """An outline may be drawn as steps, with each level one column further right."""
    while (name := layout.column("name")) is not None and name + 1 in layout.unused():
        header = layout.table.headers[name + 1]
        alike = header.rstrip("0123456789") in ("", layout.table.headers[name].rstrip("0123456789"))
        stepped = any(row[name + 1] and not row[name] for row in layout.rows)
        if not (alike and stepped and layout.content(name + 1).share("text") >= _MOST) or "group" in layout.settled:
            return
        _descend(layout, name + 1)


def _is_grouped(layout: Layout, column: int) -> bool:
    """Whether its texts mark off blocks of rows, by being repeated down each, or written once at its top."""
    cells = [row[column] for row in layout.rows[:_SAMPLE_ROWS]]
    blocks = [text for text, _ in groupby(filter(None, cells))]
    written_once = len(blocks) == sum(map(bool, cells))
    return (written_once or len(blocks) <= 1.25 * len(set(blocks))) and 1.4 * len(blocks) <= len(cells)


def _find_phases(layout: Layout) -> None:
    """Texts to the left of the names that mark off blocks of rows."""
    name = layout.column("name")
    if name is None or "group" in layout.settled:
        return
    if layout.has("group") and layout.content(layout.columns["group"][0]).share("number") == 1:
        worded = [at for at in layout.unused() if words.folded(layout.table.headers[at]) in vocabulary.HEADERS["group"]]
        if worded:
            layout.columns["group"] = worded[:1]
    if layout.has("group") and layout.columns["group"][0] > name:
        content = layout.content(layout.columns["group"][0])
        if len(content) > 3 and content.distinct > 0.8 * len(layout.content(name)):
            del layout.columns["group"]  # It groups nothing.
    first_task = next((at for at, row in enumerate(layout.rows) if row[name]), 0)
    for column in _unqualified(layout):
        content = layout.content(column)
        from_the_top = any(row[column] for row in layout.rows[: first_task + 1])
        several = content.distinct > 1 or not any(row[column] and row[name] for row in layout.rows)
        worded_well = content.share("text", "period") >= _MOST and content.length <= _LONGEST_PHASE
        if column < name and worded_well and from_the_top and several and _is_grouped(layout, column):
            layout.columns["group"] = sorted([*layout.columns.get("group", ()), column])
            layout.guessed.add(column)


def _find_id(layout: Layout) -> None:
    name = layout.column("name")
    if not layout.is_free("id") or name is None:
        return
    for column in layout.unused():
        content = layout.content(column)
        keyed = words.folded(layout.table.headers[column]).endswith("id") or content.share("code") > 0.9
        if column < name and (_counts(layout, column) or (keyed and content.distinct == len(content))):
            layout.guess("id", column)
            return


def _find_links(layout: Layout) -> None:
    """A column of predecessors cites earlier rows, and is empty where the plan begins."""
    if not layout.is_free("predecessors") or layout.has("successors") or not layout.has("name"):
        return
    rows = layout.rows[:_SAMPLE_ROWS]
    keys = layout.cells("id") if layout.has("id") else [str(number) for number in range(1, len(rows) + 1)]
    references = References(keys[:_SAMPLE_ROWS], layout.cells("name")[:_SAMPLE_ROWS])
    for column in _unqualified(layout):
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
