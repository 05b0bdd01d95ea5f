"""Finds the table on a sheet: its header, of no, one or two rows, and the rows that belong to it.

A header is a row of words, some of which the schema knows, that stands over dates and numbers.
"""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from planner.formats.tables import words
from planner.formats.tables.cells import Row, Sheet, column_letters
from planner.formats.tables.contents import kind_of
from planner.formats.tables.numbers import unit_in_header
from planner.formats.tables.scales import Scale, find_scale
from planner.formats.tables.schemas import Schema
from planner.model.control import watched
from planner.model.errors import PlanError

_SEARCH_ROWS = 60
_ROWS_JUDGED = 8
_ROWS_FROM_SCALE = 3
_SURE_SCORE = 6
_LONGEST_LABEL = 12
_LONGEST_HEADER = 200
"""Templates hide their instructions in longer cells."""


@dataclass(frozen=True)
class Table:
    """A header of two rows has a line for each. `above` has the titles, and `below` the rows of another table."""

    sheet: Sheet
    headers: list[str]
    header_row: Row | None
    rows: list[Row]
    above: list[Row]
    below: list[Row]
    scale: Scale | None

    @property
    def columns(self) -> list[int]:
        """All but those under a time scale."""
        under_scale = self.scale.columns if self.scale else range(0)
        return [column for column in range(len(self.headers)) if column not in under_scale]

    def title(self, column: int) -> str:
        """What to call the column, also if it has no header."""
        return " ".join(self.headers[column].split()) or f"Column {column_letters(column)}"


def find_table(sheet: Sheet, schema: Schema, wanted: frozenset[str] = frozenset(), header: str | None = None) -> Table:
    """`wanted` has headers that the user named, in lower case, and `header` the number of its row, or "none"."""
    if not sheet.rows:
        raise PlanError.at("", "The table has no rows.")
    return _Search(sheet, schema, wanted).table(header)


class _Search:
    def __init__(self, sheet: Sheet, schema: Schema, wanted: frozenset[str]) -> None:
        self._sheet, self._rows, self._schema, self._wanted = sheet, sheet.rows, schema, wanted
        self._scale = find_scale(sheet.rows)
        self._under_scale = self._scale.columns if self._scale else range(0)

    def table(self, given: str | None) -> Table:
        rows = self._rows
        if given is None:
            at, is_header = self._find()
        elif given == "none":
            at, is_header = 0, False
        else:
            at, is_header = next((at for at, row in enumerate(rows) if row.number >= int(given)), len(rows) - 1), True
        first, last = self._extent(at) if is_header else (at, at - 1)
        lines = rows[first : last + 1]
        body, below = self._body(rows[last + 1 :], lines)
        if len(lines) == 2 and (phase := self._phase_in(*lines)):
            lines, body = lines[:1], [phase, *body]
        elif first and self._has_titled_blocks(first, last, body):
            first -= 1
            body.insert(0, rows[first])
        width = max(len(row.cells) for row in (*lines, *body))
        header_row = rows[at] if is_header else None
        return Table(self._sheet, self._headers(lines, width), header_row, body, rows[:first], below, self._scale)

    def _cells(self, row: Row) -> dict[int, str]:
        return {column: row[column] for column in row.filled() if column not in self._under_scale}

    def _values(self, row: Row) -> list[int]:
        """The columns in which it has a date or a number."""
        return [at for at, cell in self._cells(row).items() if kind_of(cell) not in ("text", "code")]

    def _known(self, row: Row) -> int:
        """Two points for each field that it names outright, and one for each that it suggests."""
        points: dict[str, int] = {}
        for cell in self._cells(row).values():
            if cell.casefold() in self._wanted:
                points[cell] = 3
            for meaning in self._schema.meanings(cell)[:1]:
                points[meaning.field] = max(points.get(meaning.field, 0), 1 + meaning.outright)
        return sum(points.values())

    def _score(self, at: int) -> int:
        row, following = self._rows[at], self._rows[at + 1 : at + 1 + _ROWS_JUDGED]
        cells, values = self._cells(row), self._values(row)
        over_values = 0
        for column in cells.keys() - values:
            under = [kind_of(each[column]) != "text" for each in following if not words.is_blank(each[column])]
            over_values += kind_of(cells[column]) == "text" and under[:1] == [True] and 2 * sum(under) > len(under)
        return self._known(row) + over_values - 2 * len(set(list(cells)[:6]).intersection(values))

    def _find(self) -> tuple[int, bool]:
        """The row at which the table begins, and whether that is a header."""
        top = self._rows[:_SEARCH_ROWS]
        scores = [self._score(at) for at in range(len(top))]
        if self._scale and max(scores) < _SURE_SCORE:
            numbers = self._scale.numbers
            near = [
                at for at, row in enumerate(top) if -_ROWS_FROM_SCALE <= row.number - numbers[0] <= len(numbers) + 1
            ]
            best = max(near, key=scores.__getitem__)
            if scores[best] < 2:
                best = max(at for at in near if top[at].number in numbers)
            return best, True
        filled = [len(self._cells(row)) for row in top]
        best = scores.index(max(scores))
        wide = next((at for at, count in enumerate(filled) if 2 * count > max(filled)), 0)
        if scores[best] >= 3 or (scores[best] == 2 and (filled[best] > 1 or best <= wide)):
            return best, True
        return wide, not any(cell[0].isdecimal() for cell in self._cells(top[wide]).values())

    def _extent(self, at: int) -> tuple[int, int]:
        """The first and the last row of the header."""
        rows, header = self._rows, self._rows[at]
        if at + 1 < len(rows) and self._go_together(header, rows[at + 1], rows[at + 1]):
            return at, at + 1
        if at and self._go_together(rows[at - 1], header, rows[at - 1]):
            return at - 1, at
        return at, at

    def _go_together(self, upper: Row, lower: Row, doubted: Row) -> bool:
        over, under = self._cells(upper), self._cells(lower)
        if lower.number != upper.number + 1 or self._values(doubted) or not under or over == under:
            return bool(under) and all(map(lower.continues, under))
        if any(map(lower.continues, under)):
            return True
        if doubted is lower:
            if any(re.fullmatch(r"[(\[].*[)\]]", cell) and unit_in_header(cell) for cell in under.values()):
                return True
            # The first task may be called "Start", but it has no more such words.
            named = [at for at, cell in under.items() if any(each.outright for each in self._schema.meanings(cell))]
            return len(named) > 1 and 2 * len(named) >= len(under) and not under.keys() >= over.keys()
        if len(over) < 2:
            return False
        fills_gaps = any(self._schema.meanings(cell) for column, cell in over.items() if column not in under)
        tells_apart = len(set(under.values())) < len(under) or any(map(self._schema.is_qualified, over.values()))
        return fills_gaps or tells_apart

    def _phase_in(self, upper: Row, lower: Row) -> Row | None:
        """The first phase may be written under the header of the names, beside headers that are merged down."""
        own = [column for column in self._cells(lower) if not lower.continues(column)]
        if len(own) != 1 or own[0] != lower.filled()[0] or len(self._cells(lower)) < 2:
            return None
        if not self._schema.meanings(upper[own[0]]) or self._schema.meanings(lower[own[0]]):
            return None
        return replace(lower, cells=lower.cells[: own[0] + 1], merged={})

    def _headers(self, lines: list[Row], width: int) -> list[str]:
        headers = []
        for column in range(width):
            if column in self._under_scale:
                headers.append(next(filter(None, (row[column] for row in reversed(lines))), ""))
                continue
            parts = [row.spread(column) if len(row[column]) <= _LONGEST_HEADER else "" for row in lines]
            if len(parts) == 2 and parts[1] and not parts[0] and not lines[0].merged:
                # Saved as text, a merged cell has become one that is followed by empty ones.
                left = max((at for at in lines[0].filled() if at < column), default=column)
                parts[0] = lines[0][left] if all(lines[1][at] for at in range(left, column)) else ""
            headers.append("\n".join(" ".join(part.split()) for part, _ in groupby(filter(None, parts))))
        return headers

    def _words(self, row: Row) -> list[str]:
        return [cell.casefold() for cell in self._cells(row).values()]

    def _body(self, rows: list[Row], lines: list[Row]) -> tuple[list[Row], list[Row]]:
        """Leaves out a header that is repeated, and stops at the header of another table."""
        repeats = list(filter(None, map(self._words, lines)))
        titles = {word for line in repeats for word in line}
        scale_rows = self._scale.numbers if self._scale else range(0)
        body: list[Row] = []
        for at, row in enumerate(watched(rows, "Reading rows")):
            cells = self._words(row)
            # The first phase may share its row with the numbers of the days.
            in_scale = row.number in scale_rows and sum(not row.continues(at) for at in self._cells(row)) < 2
            if not cells or cells in repeats or in_scale or (not body and self._labels_scale(row)):
                continue
            after_gap = at and row.number > rows[at - 1].number + 1
            if after_gap and len(cells) > 2 and lines and not self._values(row):
                if self._known(row) and self._same_fields(row, lines[0]):
                    continue
                alike = cells[0] in titles and cells[1] in titles
                if alike or self._known(row) >= max(_SURE_SCORE, len(cells)):
                    return body, rows[at:]
            if body and lines and self._words_over_dates(row, body[-_ROWS_JUDGED:]):
                if not self._same_fields(row, lines[-1]):
                    return body, rows[at:]
                row = replace(row, cells=row.cells[: row.filled()[0] + 1])  # A phase, with the header again beside it.
            body.append(row)
        return body, []

    def _labels_scale(self, row: Row) -> bool:
        """Whether it has various words all along the time scale, such as the days of the week."""
        labels = [row.spread(column) for column in self._under_scale]
        wordy = sum(len(label) > _LONGEST_LABEL and not re.search(r"\d", label) for label in labels)
        alone = sum(at < self._under_scale.start for at in row.filled()) == 1
        return len(set(labels)) > 1 and all(labels) and alone and 3 * wordy < len(labels)

    def _words_over_dates(self, row: Row, before: list[Row]) -> bool:
        """Whether it has known headers, and no values, in columns that had dates so far."""
        cells = self._cells(row)
        if len(cells) < 3 or any(cell[0].isdecimal() for cell in cells.values()) or self._values(row):
            return False
        dated = {cell for at, cell in cells.items() if any(each[at] and kind_of(each[at]) == "date" for each in before)}
        named = [cell for cell in cells.values() if self._schema.meanings(cell) or self._schema.is_qualified(cell)]
        return len(named) > 1 and sum(not words.is_blank(cell) for cell in dated) > 1

    def _same_fields(self, row: Row, header: Row) -> bool:
        def field(cell: str) -> list[str]:
            return [meaning.field for meaning in self._schema.meanings(cell)[:1]]

        return all(field(cell) == field(header[at]) for at, cell in list(self._cells(row).items())[1:])

    def _has_titled_blocks(self, first: int, last: int, body: list[Row]) -> bool:
        """Whether the lone cell above the table heads its first block, as others head the later ones."""
        rows = self._rows
        if len(self._cells(rows[first - 1])) != 1 or rows[first - 1].number + 1 != rows[first].number:
            return False
        if last < first:
            return any(row.filled() == rows[first - 1].filled() for row in body[:-1])
        header = self._words(rows[first])
        again = [at for at in range(last + 2, len(rows)) if self._words(rows[at]) == header]
        return bool(again) and all(len(self._cells(rows[at - 1])) == 1 for at in again)
