"""Reads the links of a task list, and works out what its numbers refer to."""

import re
from collections.abc import Iterator
from datetime import timedelta

from planner.formats.programmes.records import Dependency, Task
from planner.formats.tables import words
from planner.formats.tables.numbers import read_amounts
from planner.formats.task_lists.predecessors import Mention, References
from planner.formats.task_lists.rows import TaskRows
from planner.formats.task_lists.times import WORKING_DAY, Times
from planner.formats.task_lists.timing import Timing
from planner.model.control import watched

_SAMPLE_CELLS = 500
_MOST_KEYS = 8


def key_columns(rows: TaskRows) -> list[list[str]]:
    """The cells of each column by which rows may be cited. Jira, for one, has both a key and an ID."""
    layout = rows.layout
    columns = [*layout.columns.get("id", ()), *layout.columns.get("wbs", ())]
    for column in layout.unused():
        content = layout.content(column)
        filled = sum(bool(row[column]) for row in layout.rows)
        keyed = column == 0 or content.share("code", "text") > 0.5 or words.has_word(layout.table.headers[column], "id")
        numbering = any(meaning.field == "id" for meaning in layout.schema.meanings(layout.table.headers[column]))
        if (keyed or numbering) and content.distinct >= 0.8 * len(content) and 2 * filled > len(rows):
            columns.append(column)
    return [[row[column] for row in layout.rows] for column in columns[:_MOST_KEYS]]


class Links:
    """`pairs` has the rows of each link's source and target."""

    def __init__(self, rows: TaskRows, times: Times) -> None:
        self._rows, self._times = rows, times
        layout = rows.layout
        self._cells = [
            (row, field, column, layout.rows[row][column])
            for field in ("predecessors", "successors")
            for column in layout.columns.get(field, ())
            for row in range(len(rows))
            if not words.is_blank(layout.rows[row][column])
        ]
        self._references = self._choose_references()
        self._found = [
            (row, field, column, mention)
            for row, field, column, cell in watched(self._cells, "Reading links")
            for each in self._references.mentions(cell)
            for mention in self._spread(row, each)
        ]
        self.pairs = [
            (mention.row, row) if field == "predecessors" else (row, mention.row)
            for row, field, _, mention in self._found
            if mention.row is not None
        ]

    def _choose_references(self) -> References:
        """Without IDs a number is a row. Of the ways to count, the one that gives the soundest links is taken."""
        rows, guesses = self._rows, self._rows.guesses
        numbers = [row.number for row in rows.layout.rows]
        if not self._cells:
            return References()
        keys = key_columns(rows)
        by_key = max((References(each, *keys, rows.labels) for each in keys), key=self._fit, default=None)
        ways = {
            "keys": by_key or References(rows.labels),
            "tasks": References([str(number) for number in range(1, len(rows) + 1)], rows.labels),
            "rows": References([str(number - numbers[0] + 1) for number in numbers], rows.labels),
            "sheet": References(list(map(str, numbers)), rows.labels),
        }
        fits = {way: self._fit(references) for way, references in ways.items()}
        best = max(fits, key=fits.__getitem__)
        has_ids = rows.layout.has("id") and 2 * sum(map(bool, rows.layout.cells("id"))) > len(rows)
        if 2 * fits["keys"][0] >= fits[best][0] and (has_ids or fits["keys"][0] == fits[best][0]):
            best = "keys"
        if best != "keys" or guesses.given("references"):
            best = guesses.settle("references", best)
        if best == "keys":
            self._report_twins()
        return ways[best]

    def _fit(self, references: References) -> tuple[int, int]:
        """How many mentions lead to another row, and how many of those the dates agree with."""
        found = agreeing = 0
        for row, field, _, cell in watched(self._cells[:_SAMPLE_CELLS], "Reading links"):
            for mention in references.mentions(cell):
                if mention.row is not None and mention.row != row:
                    source, target = (mention.row, row) if field == "predecessors" else (row, mention.row)
                    finish, start = self._times.moment(source, "finish"), self._times.moment(target, "start")
                    found += 1
                    if finish and start and finish <= start:
                        agreeing += 1 + (start - finish <= timedelta(days=3))
        return found, agreeing

    def _report_twins(self) -> None:
        seen = set()
        for row, key in zip(self._rows.layout.rows, self._rows.layout.cells("id"), strict=True):
            if key and key in seen:
                self._rows.report.note(f"The ID '{key}' is used twice. Links go to the first task with it.", row.where)
            seen.add(key)

    def _spread(self, row: int, mention: Mention) -> list[Mention]:
        """1-3 is a range if both ends are tasks on one side of this one."""
        ends = [self._references.row(end) for end in re.split(r"[-–~]|\.\.|\sto\s", mention.text)]
        if len(ends) != 2 or ends[0] is None or ends[1] is None or self._references.row(mention.text) is not None:
            return [mention]
        between = range(ends[0], ends[1] + 1)
        if len(between) < 2 or row in between or self._rows.guesses.settle("dash", "range") == "lead":
            return [mention]
        return [Mention(mention.text, each) for each in between]

    def dependencies(self, tasks: list[Task], timing: Timing) -> list[Dependency]:
        links = list(self._read(tasks, timing))
        for link in links:
            # Lists give a milestone the date on which the work before it finishes.
            target, finish = link.target, link.source.finish
            if not target.minutes and target.start and finish == target.start + timedelta(days=1) and link.kind == "FS":
                target.start = target.finish = finish
                target.floor = link.source.start
            target.at_finish = link.from_end
        self._settle_overlaps(links, timing)
        return links

    def _settle_overlaps(self, links: list[Dependency], timing: Timing) -> None:
        """People start a task on the day on which its predecessor ends. A longer overlap is likelier to be stale."""
        overlaps = {}
        for link in links:
            source, target = link.source, link.target
            dated = source.start and source.finish and target.start and target.finish and source.minutes
            if dated and link.kind == "FS" and not link.lag and target.minutes:
                assert source.start and source.finish and target.start
                if source.start <= target.start and (lead := timing.hours.minutes_between(target.start, source.finish)):
                    overlaps[link] = lead
        slight = sum(lead <= WORKING_DAY for lead in overlaps.values())
        if (
            overlaps
            and self._rows.guesses.settle("overlaps", "dates" if 2 * slight > len(overlaps) else "links") == "dates"
        ):
            for link, lead in overlaps.items():
                link.lag = -lead
                self._rows.report.about("A lead keeps the dates, in links to", link.target.label)

    def _read(self, tasks: list[Task], timing: Timing) -> Iterator[Dependency]:
        for row, field, column, mention in watched(self._found, "Reading links"):
            task = tasks[row]
            if mention.row is None:
                text = f"'{task.label}' is linked to '{mention.text}', which is not in the list. The link is left out."
                self._rows.report.note(text, task.where)
                continue
            pair = tasks[mention.row], task
            link = Dependency(*(pair if field == "predecessors" else pair[::-1]), mention.kind, 0, timing.hours)
            with self._rows.reading(row, field, column=column) as where:
                self._read_lag(link, mention, timing, where)
            if mention.exact:
                link.target.exactly_after.append(link.source)
            yield link

    def _read_lag(self, link: Dependency, mention: Mention, timing: Timing, where: str) -> None:
        numbers = self._times.numbers
        if mention.lag.endswith("%"):
            link.lag = link.source.minutes * numbers.read(mention.lag[:-1], where) / 100
            self._rows.report.about("Delays given as a percentage become fixed times, in links to", link.target.label)
        elif mention.lag:
            amounts = read_amounts(mention.lag, numbers, where)
            link.lag, link.hours = (timing.convention.minutes(amounts), None if amounts[0].elapsed else link.hours)
        link.lag *= -1 if mention.negative else 1
