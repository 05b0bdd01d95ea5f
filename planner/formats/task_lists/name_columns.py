"""Finds the columns that name the rows of a task list: its tasks, their phases and their IDs."""

import re
from itertools import groupby, pairwise

from planner.formats.tables import words
from planner.formats.tables.columns import Layout
from planner.formats.tables.contents import MOST, SAMPLE_ROWS, Content, kind_of
from planner.formats.task_lists import vocabulary
from planner.formats.task_lists.fields import TASK_LIST

_LONGEST_CODE = 4
_LONGEST_PHASE = 60


def find_names(layout: Layout) -> None:
    """Distinct texts are names. A header that says so is checked against the columns round it."""
    if "name" in layout.settled:
        return
    headers, name = layout.table.headers, layout.column("name")
    subtasks = [at for at in layout.unused() if words.folded(headers[at]) in vocabulary.SUBTASKS]
    if name is not None and subtasks and layout.content(subtasks[0]).share("text") >= MOST:
        _descend(layout, subtasks[0])
    elif name is not None and layout.has("name"):
        _check_names(layout, name)
    else:
        candidates = layout.unqualified()
        candidates += [layout.columns[key][0] for key in ("group", "notes", "wbs", "id") if layout.is_movable(key)]
        scores = {at: _wording(layout.content(at)) for at in sorted(candidates)}
        if layout.table.scale and any(score for at, score in scores.items() if at < layout.table.scale.columns.start):
            scores = {at: score for at, score in scores.items() if at < layout.table.scale.columns.start}
        best = max(scores.values(), default=0)
        headless = layout.table.header_row is None and len(layout.unused()) == 2
        other_fields = layout.table.scale or headless or any(map(layout.has, TASK_LIST.fields))
        if best and (other_fields or best >= max(3, MOST * min(len(layout.rows), 100))):
            # Names stand before descriptions, which are as various.
            _take(layout, "name", next(at for at, score in scores.items() if score >= 0.6 * best))
    _follow_steps(layout)


def _wording(content: Content) -> float:
    """How much it looks like a column of names: many different texts, of the length of a title."""
    texts = {cell for cell in content.cells if kind_of(cell) == "text"}
    if content.share("text", "code", "period") < 0.6:
        return 0
    return (len(texts) + 0.4 * (content.distinct - len(texts))) * min(1, 60 / content.length, content.length / 4)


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
    rivals = [at for at in layout.unqualified() if _wording(layout.content(at)) > 2 * _wording(content)]
    named = [at for at in rivals if any(meaning.field == "name" for meaning in TASK_LIST.meanings(headers[at]))]
    notes = layout.columns["notes"][:1] if layout.is_movable("notes") else []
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
    elif named or (content.share("number", "percent") > MOST and rivals):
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
        steps = sum(bool(row[name + 1]) and not row[name] for row in layout.rows)
        stepped = steps and (alike or 5 * steps >= len(layout.rows))
        if not (stepped and layout.content(name + 1).share("text") >= MOST) or "group" in layout.settled:
            return
        _descend(layout, name + 1)


def _is_grouped(layout: Layout, column: int) -> bool:
    """Whether its texts mark off blocks of rows, by being repeated down each, or written once at its top."""
    cells = [row[column] for row in layout.rows[:SAMPLE_ROWS]]
    blocks = [text for text, _ in groupby(filter(None, cells))]
    written_once = len(blocks) == sum(map(bool, cells))
    return (written_once or len(blocks) <= 1.25 * len(set(blocks))) and 1.4 * len(blocks) <= len(cells)


def find_phases(layout: Layout) -> None:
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
    for column in layout.unqualified():
        content = layout.content(column)
        from_the_top = any(row[column] for row in layout.rows[: first_task + 1])
        several = content.distinct > 1 or not any(row[column] and row[name] for row in layout.rows)
        worded_well = content.share("text", "period") >= MOST and content.length <= _LONGEST_PHASE
        if column < name and worded_well and from_the_top and several and _is_grouped(layout, column):
            layout.columns["group"] = sorted([*layout.columns.get("group", ()), column])
            layout.guessed.add(column)


def find_id(layout: Layout) -> None:
    """Rising numbers or distinct codes, to the left of the names."""
    name = layout.column("name")
    if not layout.is_free("id") or name is None:
        return
    for column in layout.unused():
        content = layout.content(column)
        keyed = words.folded(layout.table.headers[column]).endswith("id") or content.share("code") > 0.9
        if column < name and (numbers_rows(layout, column) or (keyed and content.distinct == len(content))):
            layout.guess("id", column)
            return


def numbers_rows(layout: Layout, column: int) -> bool:
    """Whether it numbers the rows, as 1, 2, 3 or as 1, 1.1, 1.2 do."""
    content = layout.content(column)
    if len(content) < 2 or content.share_that(lambda cell: re.fullmatch(r"\d{1,6}(\.\d{1,3})*\.?", cell)) < 0.9:
        return False
    numbers = [tuple(map(int, re.findall(r"\d{1,6}", cell))) for cell in content.cells]
    steps = [a < b and (b[:1] <= (a[0] + 1,) or b[0] == a[0] + 10) for a, b in pairwise(numbers) if a]
    return sum(steps) >= 0.8 * len(steps)
