"""Finds the header of a task list, and what each column holds."""

import re
from dataclasses import dataclass

from planner.formats.tables import words
from planner.formats.tables.cells import Row, Sheet
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.predecessors import References
from planner.model.control import watched
from planner.model.errors import PlanError, suggestion

FIELDS = {
    "id": "ID",
    "name": "Name",
    "duration": "Duration",
    "start": "Start",
    "finish": "Finish",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "resources": "Resources",
    "level": "Outline level",
    "wbs": "WBS number",
    "parent": "Parent",
    "group": "Phase",
    "percent": "% complete",
    "milestone": "Milestone",
    "due": "Due date",
    "notes": "Notes",
}
_HEADER_SEARCH_ROWS = 60
_LONGEST_CODE = 4
_MEANINGS = {header: (field, rank) for field, headers in words.HEADERS.items() for rank, header in enumerate(headers)}


@dataclass(frozen=True)
class Layout:
    """`columns` gives the position of each field that was found. `below` has rows of another table."""

    sheet: Sheet
    headers: list[str]
    rows: list[Row]
    columns: dict[str, int]
    below: list[Row]

    def cells(self, field: str) -> list[str]:
        return [row[self.columns.get(field)] for row in self.rows]

    def header(self, field: str) -> str:
        return self.headers[self.columns[field]] if field in self.columns else ""


def best_layout(sheets: list[Sheet], chosen: tuple[str, ...]) -> Layout:
    """Of the sheet that looks most like a task list. `chosen` has "field=Header", "field=#3" or "field="."""
    choices = dict(map(_choice, chosen))
    layouts, errors = [], []
    for sheet in sheets:
        try:
            layouts.append(_layout(sheet, choices))
        except PlanError as error:
            errors.append(error)
    if not layouts:
        raise errors[0]
    return max(layouts, key=lambda layout: ("name" in layout.columns, len(layout.columns)))


def _choice(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals or (field := field.strip().lower()) not in FIELDS:
        text = (
            "--column takes field=Header, "
            f"not '{text}'.{suggestion(field, FIELDS)} The fields are: {', '.join(FIELDS)}."
        )
        raise PlanError.at("", text)
    return field, header.strip()


def _meaning(header: str) -> tuple[str, int] | None:
    bare = re.sub(r"[(\[].*?[)\]]", "", header)
    return _MEANINGS.get(words.folded(header)) or _MEANINGS.get(words.folded(bare))


def _header_score(row: Row, wanted: set[str]) -> int:
    """A row with a date or a plain number at its start holds a task, whatever its words are."""
    fields = {meaning[0] for cell in row.cells if (meaning := _meaning(cell) or _by_stem(cell))}
    score = len(fields) + sum(cell.strip().casefold() in wanted for cell in row.cells)
    leading = [cell.strip() for cell in row.cells if cell][:3]
    return 0 if score < 3 and any(cell.isdecimal() or spelling_of(cell) for cell in leading) else score


def _by_stem(header: str) -> tuple[str, int] | None:
    word = words.folded(header)
    if len(word) > 40 or any(word.startswith(other) or word.endswith(other) for other in words.OTHER_MEANINGS):
        return None
    if word.endswith("id") and word.startswith(("task", "activit")):
        return "id", 100
    found = ((f, 100 + at) for f, stems in words.STEMS.items() for at, stem in enumerate(stems) if stem in word)
    return next(found, None)


def _layout(sheet: Sheet, choices: dict[str, str]) -> Layout:
    if not sheet.rows:
        raise PlanError.at("", "The table has no rows.")
    wanted = {header.casefold() for header in choices.values() if header}
    top = sheet.rows[:_HEADER_SEARCH_ROWS]
    scores = [_header_score(row, wanted) for row in top]
    filled = [sum(map(bool, row.cells)) for row in top]
    at = scores.index(max(scores))
    if scores[at] < 2 and 2 * filled[at] <= max(filled):
        at = next(at for at, count in enumerate(filled) if 2 * count > max(filled))
    elif not scores[at]:
        at = 0
    header = top[at]
    has_header = scores[at] or not any(re.match(r"\s*\d", cell) for cell in header.cells)
    rows, below = _body(sheet.rows[at + 1 :], header) if has_header else (sheet.rows[at:], [])
    width = max(len(row.cells) for row in (header, *rows))
    headers = [" ".join(header[column].split()) if has_header else "" for column in range(width)]
    columns = {field: _position(name, headers, header) for field, name in choices.items() if name}
    _recognise(headers, rows, columns, set(choices))
    return Layout(sheet, headers, rows, columns, below)


def _body(rows: list[Row], header: Row) -> tuple[list[Row], list[Row]]:
    """Leaves out a header that is repeated on each page, and stops at the header of another table."""
    titles = [cell.strip().casefold() for cell in header.cells if cell]
    body: list[Row] = []
    for at, row in enumerate(watched(rows, "Reading rows")):
        cells = [cell.strip().casefold() for cell in row.cells if cell]
        if cells == titles:
            continue
        after_gap = at and row.number > rows[at - 1].number + 1
        if after_gap and len(cells) > 2 and cells[0] in titles and cells[1] in titles:
            return body, rows[at:]
        body.append(row)
    return body, []


def _position(name: str, headers: list[str], header: Row) -> int:
    known = [each.casefold() for each in headers]
    if (wanted := " ".join(name.casefold().split())) in known:
        return known.index(wanted)
    if re.fullmatch(r"#\d{1,5}", name) and 0 < int(name[1:]) <= len(headers):
        return int(name[1:]) - 1
    listed = ", ".join(filter(None, headers))
    raise PlanError.at(header.where, f"There is no column '{name}'.{suggestion(name, headers)} There are: {listed}.")


def _recognise(headers: list[str], rows: list[Row], columns: dict[str, int], settled: set[str]) -> None:
    def values(column: int) -> list[str]:
        return [row[column] for row in watched(rows, "Finding the columns") if not words.is_blank(row[column])]

    def free(field: str) -> bool:
        return field not in columns and field not in settled

    found = [
        (meaning, column) for column, header in enumerate(headers) if (meaning := _meaning(header) or _by_stem(header))
    ]
    for (field, rank), column in sorted(found, key=lambda pair: (not values(pair[1]), pair[0][1])):
        if free(field) and column not in columns.values() and _fits(field, values(column), rank >= 100):
            columns[field] = column
    plain = [words.folded(header) for header in headers]
    if free("duration") and "m" in plain and ({"a", "b"} <= set(plain) or {"o", "p"} <= set(plain)):
        columns["duration"] = plain.index("m")
    subtasks = [at for at, header in enumerate(plain) if header in words.SUBTASKS and len(values(at)) == len(rows)]
    if subtasks and "name" in columns and "name" not in settled and free("group"):
        columns["group"], columns["name"] = columns["name"], subtasks[0]
    if (
        "start" not in columns
        and "finish" not in settled
        and all(map(str.isdecimal, values(columns.get("finish", len(headers)))))
    ):
        columns.pop("finish", None)
    if "notes" in columns and "notes" not in settled:
        codes = "name" in columns and "name" not in settled and free("id")
        if codes and all(len(cell) <= _LONGEST_CODE and cell.isascii() for cell in values(columns["name"])):
            if len(values(columns["notes"])) == len(values(columns["name"])):
                columns["id"], columns["name"] = columns["name"], columns.pop("notes")
        elif free("name"):
            columns["name"] = columns.pop("notes")
    if "due" in columns and "due" not in settled and "start" in columns and free("finish") and free("duration"):
        columns["finish"] = columns.pop("due")
    if free("id") and "predecessors" in columns:
        cited = values(columns["predecessors"])[:200]
        unused = [
            c for c in range(len(headers)) if c not in columns.values() and len(set(values(c))) * 10 >= len(rows) * 9
        ]
        scores = {c: References([row[c] for row in rows]).count_known(cited) for c in unused[:12]}
        numbered = all(re.match(r"\d", cell) for cell in cited)
        best = max(scores, key=scores.__getitem__, default=None)
        if best is not None and scores[best] * 2 > len(cited) and (best == 0 or not numbered):
            columns["id"] = best
    if free("name") and "id" in columns and len(columns) > 1:
        columns["name"] = columns["id"]


def _fits(field: str, cells: list[str], guessed: bool) -> bool:
    """Whether the cells bear the header out. One that names a date or a duration outright is believed."""
    cells = cells[:200]
    if field == "milestone":
        return all(words.folded(cell) in (*words.YES, *words.NO) for cell in cells)
    if field in ("level", "percent"):
        return 2 * sum(bool(re.fullmatch(r"[\d.,]+ ?%?", cell)) for cell in cells) >= len(cells)
    if field in ("start", "finish") and all(re.fullmatch(r"\d{1,3}", cell) for cell in cells):
        return True  # The numbers of days or weeks.
    if field in ("start", "finish", "due") and (guessed or all(re.fullmatch(r"[\d.,]{1,4}", c) for c in cells)):
        return 2 * sum(spelling_of(cell) is not None for cell in cells) >= len(cells)
    if field == "duration" and guessed:
        return 2 * sum(cell[0].isdecimal() and spelling_of(cell) is None for cell in cells) >= len(cells)
    return True
