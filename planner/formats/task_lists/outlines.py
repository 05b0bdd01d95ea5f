"""Finds the outline of a task list. Of the ways to show one, the first that nests any row wins."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import pairwise, permutations

from planner.formats.programmes.records import Task
from planner.formats.tables import words
from planner.formats.task_lists.links import key_columns
from planner.formats.task_lists.predecessors import References
from planner.formats.task_lists.rows import TaskRows
from planner.formats.task_lists.times import Times
from planner.formats.task_lists.vocabulary import HEADINGS, INSERT_ROWS
from planner.model.control import watched

_OUTLINE_NUMBER = re.compile(r"[\w-]+(?:\.\w+)*\.?")
_NUMBERED_NAME = re.compile(r"(\d+(?:\.\d+)*)[.)]?(?:\s|(?<=\.)(?=\D))")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_MOST_COLOURS = 6
_LONGEST_TITLE = 50
_TIMES = ("duration", "work", "start", "finish")

Parents = list[int | None]


def with_outline(rows: TaskRows, tasks: list[Task], times: Times, links: list[tuple[int, int]]) -> list[Task]:
    """The task of each row with its parent set, and any headings that the columns of phases add."""
    nesting = _Nesting(rows, times, links)
    for task, parent in zip(tasks, nesting.parents(), strict=True):
        task.parent = None if parent is None else tasks[parent]
    for row in nesting.footnotes():
        tasks[row].only_groups = True
    return _under_phases(rows, tasks)


def _by_depth(depths: Sequence[float]) -> Parents:
    """Each row goes under the nearest one above it that is less deep."""
    parents: Parents = []
    path: list[int] = []
    for row, depth in enumerate(depths):
        while path and depths[path[-1]] >= depth:
            path.pop()
        parents.append(path[-1] if path else None)
        path.append(row)
    return parents


def _reads_as_heading(label: str) -> bool:
    return label.endswith(":") or words.folded(label[:12]).strip("第0123456789一二三四五六七八九").startswith(HEADINGS)


def _nests(parents: Parents) -> bool:
    return any(parent is not None for parent in parents)


class _Nesting:
    def __init__(self, rows: TaskRows, times: Times, links: list[tuple[int, int]]) -> None:
        self._rows, self._layout, self._times, self._links = rows, rows.layout, times, links
        self._all = range(len(rows))
        linked = {row for pair in links for row in pair}
        self._bare = [row not in linked and self._has_only_a_name(row) for row in self._all]

    def _has_only_a_name(self, row: int) -> bool:
        times, cell = self._times, self._rows.cell
        timed = times.durations[row] or times.work[row] or any(found[row] for found in times.spellings.values())
        return not (timed or cell(row, "resources") or cell(row, "predecessors") or self._rows.is_milestone(row))

    def parents(self) -> Parents:
        ways: dict[str, Callable[[], Parents]] = {
            "parents": self._by_parent,
            "levels": self._by_level,
            "numbers": self._by_number,
            "indents": self._by_indent,
            "grouping": self._by_grouping,
            "headings": self._by_heading,
            "dates": self._by_dates,
            "none": lambda: [None] * len(self._rows),
        }
        given = self._rows.guesses.given("outline")
        stepped = any(column in self._layout.columns.get("group", ()) for column in self._rows.label_columns)
        for way in [given] if given else ways:
            if not given and stepped and way in ("grouping", "headings", "dates"):
                continue
            if _nests(parents := ways[way]()) or given:
                self._rows.guesses.settle("outline", way)
                if way in ("numbers", "indents") and not stepped:
                    parents = self._below_headings(parents)
                if way in ("indents", "headings") and not given:
                    parents = self._with_inner_summaries(parents)
                return parents
        return ways["none"]()

    def footnotes(self) -> list[int]:
        """The rows with nothing but a name that follow a gap at the end of a list with times."""
        rows, first = self._layout.rows, len(self._rows)
        while first and self._bare[first - 1]:
            first -= 1
        if 2 * self._bare[:first].count(False) <= first or not any(map(self._layout.has, _TIMES)):
            return []
        gap = next((row for row in self._all[first:] if rows[row].number > rows[row - 1].number + 1), len(rows))
        if first < len(rows) and any(words.has_word(self._rows.labels[-1], word) for word in INSERT_ROWS):
            gap = min(gap, len(rows) - 1)
        fields = ("id", "status", "start", "duration")
        notes = [row for row in self._all[gap:] if not any(self._rows.cell(row, field) for field in fields)]
        # Many short rows are likelier to be tasks that have no dates yet.
        wordy = sum(len(self._rows.labels[row]) > _LONGEST_TITLE for row in notes)
        return notes if len(notes) <= 2 or 3 * wordy >= len(notes) else []

    def _by_parent(self) -> Parents:
        """Asana names a parent, and names repeat, so the nearest one above is meant."""
        parents: Parents = [None] * len(self._rows)
        if not self._layout.has("parent"):
            return parents
        references = References(*key_columns(self._rows))
        named: dict[str, list[int]] = {}
        for row, label in enumerate(self._rows.labels):
            named.setdefault(label.casefold(), []).append(row)
        for row in watched(self._all, "Reading the outline"):
            cells = [" ".join(self._layout.rows[row][column].split()) for column in self._layout.columns["parent"]]
            cells = [cell for cell in cells if not words.is_blank(cell) and cell != "0"]
            for cell in reversed(cells):
                alike = [each for each in named.get(cell.casefold(), ()) if each != row]
                if (found := references.row(cell)) is not None and found != row:
                    parents[row] = found
                elif alike:
                    parents[row] = alike[max(0, bisect_left(alike, row) - 1)]
            if cells and parents[row] is None:
                self._rows.report.about("The parents of these tasks are not in the list", self._rows.labels[row])
        return parents

    def _by_level(self) -> Parents:
        found = [re.match(r"\d{1,4}", cell) for cell in self._layout.cells("level")]
        if not any(found) or (not all(found) and all(self._layout.cells("wbs"))):
            return [None] * len(found)
        levels = [min(int(digits[0]) for digits in found if digits)]
        for label, digits in zip(self._rows.labels, found, strict=True):
            levels.append(int(digits[0]) if digits else levels[-1])
            if not digits:
                self._rows.report.about("Tasks without an outline level get that of the row above", label)
        return _by_depth(levels[1:])

    def _by_number(self) -> Parents:
        in_names = [found[1] if (found := _NUMBERED_NAME.match(label)) else "" for label in self._rows.labels]
        for written in (self._layout.cells("wbs"), self._layout.cells("id"), in_names):
            # A spreadsheet may have made a date of 1.2.
            cells = ["" if _ISO_DATE.fullmatch(cell) else cell for cell in written]
            numbered: dict[tuple[str, ...], int] = {}
            parents: Parents = [None] * len(cells)
            for row, cell in enumerate(cells):
                if _OUTLINE_NUMBER.fullmatch(cell := cell.replace(",", ".")):
                    path = tuple(re.sub(r"(\.0)*\.?$", "", cell).split("."))
                    above = (path[:length] for length in range(len(path) - 1, 0, -1))
                    parents[row] = next((numbered[key] for key in above if key in numbered), None)
                    if path in numbered and row and len(path) > 1 and path[-1] == "1":
                        continue  # A spreadsheet has made 1.1 of 1.10.
                    numbered[path] = row
            if _nests(parents):
                return self._with_unnumbered(parents, list(map(bool, cells)))
        return parents

    def _with_unnumbered(self, parents: Parents, numbered: list[bool]) -> Parents:
        """A row without a number goes under the last one that has, if that may head it, and else beside it."""
        above = None
        for row in self._all:
            if numbered[row]:
                heads = row + 1 in self._all and not numbered[row + 1] and self._may_head(row, numbered)
                above = row if heads and 3 * numbered.count(False) > len(numbered) else parents[row]
            elif not self._bare[row]:
                parents[row] = above
        return parents

    def _indents(self, columns: Sequence[int | None]) -> list[int]:
        cells = ["".join(row.cells[at or 0 :][:1]) for row, at in zip(self._layout.rows, columns, strict=True)]
        # A bullet counts as an indent.
        marked = [re.sub(r"^(\s*)[-–•·*>└├]+\s*(?=\w)", r"\1  ", cell).expandtabs(4) for cell in cells]
        return [len(cell) - len(cell.lstrip()) if re.search(r"\w", cell) else 0 for cell in marked]

    def _by_indent(self) -> Parents:
        indents = in_names = self._indents(self._rows.label_columns)
        if self._layout.has("id") and (not any(indents) or self._layout.column("id") in self._rows.label_columns):
            indents = self._indents(self._layout.columns["id"] * len(indents))  # As P6 copies its table.
            indents = indents if any(indents) else in_names
        uneven = indents[0] > min(indents) or 3 * indents.count(max(indents)) < len(indents)
        if max(indents) - min(indents) == 1 and (uneven or self._layout.has("duration")):
            return [None] * len(indents)  # One space is a slip of the hand.
        parents = _by_depth(indents)
        nested = [parent for parent in parents if parent is not None]
        if len(set(nested)) == len(nested) < len(parents) / 8 and not any(self._bare[row] for row in nested):
            return [None] * len(indents)  # So are a few lone indents in a long list.
        # A summary never precedes its own members, so a row that does is a task. Nor is it shorter than one of them.
        worked = {source for source, target in self._links if parents[target] == source}
        lengths = [int(cell) if cell.isdecimal() and len(cell) < 9 else 0 for cell in self._layout.cells("duration")]
        worked |= {up for row, up in enumerate(parents) if up is not None and 0 < lengths[up] < lengths[row]}
        for row, parent in enumerate(parents):
            if parent is not None and parent in worked:
                labels = self._rows.labels
                text = f"Indented rows are not put under '{labels[parent]}', which is a task in its own right"
                self._rows.report.about(text, labels[row])
                parents[row] = parents[parent]
        return parents

    def _by_grouping(self) -> Parents:
        levels = [row.level for row in self._layout.rows]
        return _by_depth(levels if levels[0] == min(levels) else [0] * len(levels))

    def _by_heading(self) -> Parents:
        """Headings are told by their look, or else by being bare all through the list, and not just once."""
        rows, layout = self._layout.rows, self._layout
        columns = [column or 0 for column in self._rows.label_columns]
        fills = [row.fills.get(column) for row, column in zip(rows, columns, strict=True)]
        colours = [colour for colour, _ in Counter(fills).most_common(_MOST_COLOURS)[1:] if colour]
        marks = [
            [column in row.bold for row, column in zip(rows, columns, strict=True)],
            [self._rows.is_marked(row, HEADINGS) for row in self._all],
            list(map(_reads_as_heading, self._rows.labels)),
            [fill in colours for fill in fills],
            [bool(cell) for cell in layout.cells("id")],
            [label.isupper() and len(label) > 5 for label in self._rows.labels],
            *([fill == colour for fill in fills] for colour in colours),
        ]
        if marks := list(filter(self._marks_headings, marks)):
            return self._in_two_levels(marks)
        timed = not all(self._bare)
        heads = self._heads(self._bare)
        stray = sum(self._bare) - len(heads) - len(self.footnotes())
        if timed and heads and (self._bare[0] or len(heads) > 1) and stray <= len(heads):
            return self._headed(self._bare)
        return [None] * len(rows)

    def _marks_headings(self, marked: list[bool]) -> bool:
        heads = self._heads(marked)
        in_blocks = bool(heads) and 2 * sum(marked) <= len(marked) + 1 and (marked[0] or len(heads) > 1)
        stripes = len(heads) > 2 and marked.count(False) < 1.5 * len(heads)
        return in_blocks and not stripes and all(self._may_head(row, marked) for row in heads)

    def _in_two_levels(self, marks: list[list[bool]]) -> Parents:
        """The first mark tells the headings, unless there is an outer one with an inner one straight below it."""
        for outer, inner in permutations(marks, 2):
            tops = [row for row in self._all[:-1] if outer[row]]
            if outer[0] and 2 * sum(inner[row + 1] and not outer[row + 1] for row in tops) > len(tops):
                return _by_depth([0 if outer[row] else 1 if inner[row] else 2 for row in self._all])
        return self._headed(marks[0])

    def _heads(self, marked: list[bool]) -> list[int]:
        return [row for row in self._all[:-1] if marked[row] and not marked[row + 1]]

    def _headed(self, marked: list[bool]) -> Parents:
        return _by_depth([not each for each in marked])

    def _may_head(self, row: int, marked: list[bool]) -> bool:
        """A row with times of its own heads others only if they mostly start within them."""
        if self._bare[row]:
            return True
        members = self._all[row + 1 : next((at for at in self._all[row + 1 :] if marked[at]), len(marked))]
        if any(source == row and target in members for source, target in self._links):
            return False
        start, finish = self._times.moment(row, "start"), self._times.moment(row, "finish")
        starts = [moment for member in members if (moment := self._times.moment(member, "start"))]
        if start is None or finish is None or start == finish:
            return not (start or finish or self._times.durations[row] or self._times.work[row])
        return 2 * sum(start <= each <= finish for each in starts) > len(starts) or not starts

    def _below_headings(self, parents: Parents) -> Parents:
        """Headings that stand outside a numbered or indented outline head the parts of it."""
        headed = self._by_heading()
        heads = {row for row in headed if row is not None}
        if len(heads) < 2 or heads.intersection(parents) or any(parents[row] is not None for row in heads):
            return parents
        return [own if own is not None else above for own, above in zip(parents, headed, strict=True)]

    def _with_inner_summaries(self, outer: Parents) -> Parents:
        """Summaries inside a phase often look like its tasks. Their dates tell, or their being bare."""
        summaries, parents = set(outer), list(outer)
        inner = self._spanned(lambda row, member: outer[row] == outer[member] and not {row, member} & summaries)
        if self._links or len(set(inner) - {None}) < 2:
            inner = [None] * len(outer)
            bare = [self._bare[row] and row not in summaries for row in self._all]
            # One that opens its phase shows that this is the list's habit.
            habit = {outer[row] for row in self._heads(bare) if outer[row] == row - 1 and outer[row + 1] == row - 1}
            for row in self._all[1:]:
                if outer[row] in habit and outer[row] == outer[row - 1] and not self._bare[row]:
                    inner[row] = row - 1 if bare[row - 1] else inner[row - 1]
        for row, summary in enumerate(inner):
            if summary is not None:
                parents[row] = summary
                self._rows.report.about("These are read as summaries too", self._rows.labels[summary])
        return parents

    def _by_dates(self) -> Parents:
        """It takes two summaries to be sure, with few rows outside them."""
        parents = self._spanned(lambda row, member: True)
        summaries = set(parents) - {None}
        outside = sum(parents[row] is None and row not in summaries for row in self._all)
        sure = len(summaries) > 1 and 5 * outside <= len(parents) and not self._links
        return parents if sure or self._rows.guesses.given("outline") else [None] * len(parents)

    def _spanned(self, may_hold: Callable[[int, int], bool]) -> Parents:
        """A summary runs from the first start to the last finish of the rows below it."""
        parents: Parents = [None] * len(self._rows)
        periods = [(self._times.moment(row, "start"), self._times.moment(row, "finish")) for row in self._all]
        for row, (start, finish) in enumerate(watched(periods, "Reading the outline")):
            members, firsts, lasts = [], set[datetime](), set[datetime]()
            for member in self._all[row + 1 : row + 200]:
                first, last = periods[member]
                if not (start and finish and first and last and start <= first <= last <= finish):
                    break
                if not may_hold(row, member):
                    break
                if finish in lasts and first < max(firsts):
                    break  # The next phase, which overlaps this one.
                members.append(member)
                firsts.add(first)
                lasts.add(last)
            if len(firsts) > 1 and start in firsts and finish in lasts and periods[row + 1] != periods[row]:
                for member in members:
                    parents[member] = row
        return parents


def _under_phases(rows: TaskRows, tasks: list[Task]) -> list[Task]:
    """Each column of phases is a level. A phase may have a row of its own, or stand beside its tasks."""
    layout, columns = rows.layout, rows.layout.columns.get("group", [])
    # A phase that is written once stands for the rows below it, as merged cells do.
    carried = []
    for column in columns:
        cells = [row[column] for row in layout.rows]
        repeated = any(above and above == cell for above, cell in pairwise(cells))
        carried.append(not repeated or column in rows.label_columns)
    headings: dict[tuple[str, ...], Task] = {}
    path = [""] * len(columns)
    ordered = []
    for row, task, label_column in zip(layout.rows, tasks, rows.label_columns, strict=True):
        for level, column in enumerate(columns):
            cell = "" if words.is_blank(row[column]) else " ".join(row[column].split())
            if cell != path[level] and (cell or not carried[level]):
                path[level:] = [cell, *[""] * (len(columns) - level - 1)]
        own = columns.index(label_column) if label_column in columns else len(columns)
        key = tuple(filter(None, path[:own]))
        for length in range(1, len(key) + 1):
            if task.parent is None and key[:length] not in headings:
                parent = headings.get(key[: length - 1])
                headings[key[:length]] = Task(key[length - 1], task.where, parent=parent, only_groups=True)
                ordered.append(headings[key[:length]])
        task.parent = task.parent or headings.get(key)
        if own < len(columns):
            headings[*key, path[own]] = task
        ordered.append(task)
    return ordered
