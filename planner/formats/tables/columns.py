"""Gives the columns of a table their meanings: as the user says, or by a header that the cells bear out."""

import re
from dataclasses import dataclass, field, replace

from planner.formats.tables import words
from planner.formats.tables.cells import Row, Sheet
from planner.formats.tables.contents import Content
from planner.formats.tables.headers import Table
from planner.formats.tables.schemas import Meaning, Schema
from planner.model.errors import PlanError, suggestion

OMIT = "omit"
"""In place of a field: the column is not even kept as one of the user's own."""

_FEW_CELLS = 3


@dataclass
class Layout:
    """`columns` has the positions of each field that was found, and `settled` the fields that the user chose."""

    table: Table
    schema: Schema
    columns: dict[str, list[int]] = field(default_factory=dict)
    settled: frozenset[str] = frozenset()
    guessed: set[int] = field(default_factory=set)
    """The columns whose header does not say outright what they were taken for."""
    doubted: dict[int, str] = field(default_factory=dict)
    """The columns whose cells belie the field that their header names."""
    _contents: dict[int, Content] = field(default_factory=dict)

    @property
    def rows(self) -> list[Row]:
        return self.table.rows

    def column(self, name: str) -> int | None:
        return self.columns[name][0] if name in self.columns else None

    def cells(self, name: str) -> list[str]:
        column = self.column(name)
        return [row[column] for row in self.rows]

    def header(self, name: str) -> str:
        return self.table.title(self.columns[name][0]) if name in self.columns else ""

    def content(self, column: int) -> Content:
        if column not in self._contents:
            self._contents[column] = Content(row[column] for row in self.rows)
        return self._contents[column]

    def has(self, name: str) -> bool:
        """Whether the field has a column with something in it."""
        return any(self.content(column) for column in self.columns.get(name, ()))

    def is_free(self, name: str) -> bool:
        return name not in self.settled and not self.has(name)

    def unused(self) -> list[int]:
        """The columns that have cells and no meaning."""
        used = {column for columns in self.columns.values() for column in columns}
        return [column for column in self.table.columns if column not in used and self.content(column)]

    def unqualified(self) -> list[int]:
        """Those of the unused columns whose header does not rule out a guess."""
        return [column for column in self.unused() if not self.schema.is_qualified(self.table.headers[column])]

    def is_movable(self, name: str) -> bool:
        """Whether the field has a column that the user did not choose."""
        return self.has(name) and name not in self.settled

    def guess(self, name: str, *columns: int) -> None:
        self.columns[name] = list(columns)
        self.guessed.update(columns)

    def with_rows(self, rows: list[Row]) -> "Layout":
        return replace(self, table=replace(self.table, rows=rows), columns=dict(self.columns), _contents={})


def read_choices(chosen: tuple[str, ...], schema: Schema) -> list[tuple[str, str]]:
    """Each is "field=Header", "field=#3", or "field=" for none."""
    return [_choice(text, schema) for text in chosen]


def match_headers(table: Table, schema: Schema, choices: list[tuple[str, str]]) -> Layout:
    """The user's choices come first, then columns that have cells, and among those the better header."""
    layout = Layout(table, schema, settled=frozenset(name for name, _ in choices))
    for name, header in choices:
        if header:
            several = name == OMIT or schema.fields[name].several
            layout.columns[name] = [*layout.columns.get(name, []) * several, _position(header, table)]
    found = [(meaning, column) for column in table.columns for meaning in schema.meanings(table.headers[column])]
    taken = {column for columns in layout.columns.values() for column in columns}
    for meaning, column in sorted(found, key=lambda pair: (not layout.content(pair[1]), pair)):
        if column not in taken and meaning.field not in layout.settled and _claim(layout, meaning, column):
            taken.add(column)
    return layout


def corrected(sheet: Sheet, corrections: tuple[tuple[int, int, str], ...]) -> Sheet:
    """With the text that the user typed in place of some cells."""
    rows = {row.number: row for row in sheet.rows}
    for number, column, text in corrections:
        if number in rows:
            cells = rows[number].cells + [""] * (column + 1 - len(rows[number].cells))
            rows[number] = replace(rows[number], cells=[*cells[:column], text.rstrip(), *cells[column + 1 :]])
    return replace(sheet, rows=list(rows.values()))


def _claim(layout: Layout, meaning: Meaning, column: int) -> bool:
    """A header that names a field outright is believed unless most of many cells are against it."""
    name, content, headers = meaning.field, layout.content(column), layout.table.headers
    field = layout.schema.fields[name]
    if name in layout.columns:
        if not field.several or _stem(headers[column]) != _stem(headers[layout.columns[name][0]]):
            return False
    elif not meaning.outright:
        if not content or field.fit(content) < 0.6:
            return False
    elif content and 3 * field.fit(content) < 1 and not (field.essential and _is_few_words(content)):
        layout.doubted[column] = name
        return False
    layout.columns.setdefault(name, []).append(column)
    if not meaning.outright:
        layout.guessed.add(column)
    return True


def _is_few_words(content: Content) -> bool:
    return len(content) <= _FEW_CELLS and content.share("text") >= 0.5


def _stem(header: str) -> str:
    return words.folded(header).rstrip("0123456789")


def _choice(text: str, schema: Schema) -> tuple[str, str]:
    name, equals, header = text.partition("=")
    known = [*schema.fields, OMIT]
    if not equals or (name := name.strip().lower()) not in known:
        hint = f"{suggestion(name, known)} The fields are: {', '.join(known)}."
        raise PlanError.at("", f"--column takes field=Header, not '{text}'.{hint}")
    return name, header.strip()


def _position(name: str, table: Table) -> int:
    titles = list(map(table.title, range(len(table.headers))))
    known = [title.casefold() for title in titles]
    if (wanted := " ".join(name.casefold().split())) in known:
        return known.index(wanted)
    if re.fullmatch(r"#\d{1,5}", name) and 0 < int(name[1:]) <= len(titles):
        return int(name[1:]) - 1
    listed = ", ".join(titles[column] for column in table.columns if table.headers[column])
    where = (table.header_row or table.sheet.rows[0]).where
    raise PlanError.at(where, f"There is no column '{name}'.{suggestion(name, titles)} There are: {listed}.")
