"""Reads who and what each task needs. Once a cell is put in the grid's words, the grid's reader takes it apart."""

import re
import unicodedata

from planner.formats.programmes.records import Crew, Task
from planner.formats.tables import words
from planner.formats.tables.numbers import Numbers
from planner.formats.task_lists.people import is_personal_name
from planner.formats.task_lists.rows import TaskRows
from planner.formats.task_lists.vocabulary import NOBODY, NOT_ONLY_PEOPLE
from planner.model.control import watched
from planner.model.edits.reading.uses import Written, split_uses

_BRACKETS = re.compile(r"(\[[^\]]*\]|\([^)]*\))")
_COMMA = "\ue000"
"""Stands for a comma that is part of a name, while the cell is taken apart."""
_LOOSE_JOINT = re.compile(rf"(?<=\w\w)\s*(?:/|&&?)\s*(?=\w\w)|\s[/&]\s|\s(?:{'|'.join(words.AND)})\s")
_OR = re.compile(rf"\s(?:{'|'.join(words.OR)})\s")
_INITIALS = re.compile(r"(?:[^\W\d_]\.\s?-?){1,3}")


def read_resources(rows: TaskRows, tasks: list[Task], numbers: Numbers) -> list[Crew]:
    """Gives each task its demands, or its choice."""
    return _Resources(rows, numbers).read(tasks)


def without_owners(rows: TaskRows, crews: list[Crew], tasks: list[Task], members: dict[Task, list[Task]]) -> list[Crew]:
    """Where the rows under a summary name who works, a name on the summary only says who answers for it."""
    owners, staffed = set[Crew](), {task for task in tasks if task.demands or "resources" in task.typed}
    for summary, inside in reversed(members.items()):
        if staffed.intersection(inside):
            staffed.add(summary)
            if summary.demands:
                rows.report.about("Names on a summary are kept as a field, and book nobody, for", summary.label)
                owners.update(summary.demands)
                summary.demands = {}
    owners -= {crew for task in tasks for crew in task.demands}
    choices = " ".join(task.typed.get("resources", "") for task in tasks)
    return [crew for crew in crews if crew not in owners or crew.label in choices]


def _key(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


class _Resources:
    def __init__(self, rows: TaskRows, numbers: Numbers) -> None:
        self._rows, self._numbers, self._crews = rows, numbers, dict[str, Crew]()
        self._columns = rows.layout.columns.get("resources", [])
        cells = {row[column] for row in rows.layout.rows for column in self._columns}
        self._surnames = self._settle_commas(cells)
        joined = any(_LOOSE_JOINT.search(_BRACKETS.sub("", cell)) for cell in cells if not words.is_blank(cell))
        self._split_joined = joined and rows.guesses.settle("joined", "separate") == "separate"

    def _settle_commas(self, cells: set[str]) -> bool:
        """Surnames show in that the parts come in pairs, and neither half ever stands alone or in the other's place."""
        entries = {entry.strip() for cell in cells for entry in re.split(r"[;\n]", _BRACKETS.sub("", cell))}
        lists = [[part.strip() for part in entry.split(",")] for entry in entries if not words.is_blank(entry)]
        pairs = [parts for parts in lists if len(parts) > 1]
        if not pairs:
            return False
        alone = {parts[0] for parts in lists if len(parts) == 1}
        surnames, given = ({part for parts in pairs for part in parts[at::2]} for at in (0, 1))
        apart = not (surnames & given or alone & (surnames | given)) and not any(len(parts) % 2 for parts in pairs)
        initials = all(map(_INITIALS.fullmatch, given))
        by_semicolons = any(";" in cell and "," in cell for cell in cells)
        full_names = any(re.search(r"\d", part) for part in surnames | given) or all(" " in part for part in given)
        often = 2 * len(pairs) > len(lists) and (len(pairs) > 1 or self._header_is_of_one())
        surname = initials or by_semicolons or (apart and often and not full_names)
        return self._rows.guesses.settle("commas", "surname" if surname else "separate") == "surname"

    def _header_is_of_one(self) -> bool:
        return words.folded(self._rows.layout.header("resources")) in ("assignee", "owner", "person")

    def _in_grid_words(self, cell: str) -> str:
        parts = _BRACKETS.split(cell)
        for at, part in enumerate(parts):
            if part.startswith("(") and at % 2:
                parts[at] = part.replace(",", _COMMA)
            elif not at % 2:
                part = _OR.sub(" or ", re.sub(r"[，、；|]", ";", part))
                part = re.sub(r"(?<=[\w ])(?<!\+)\+(?=\w)", " + ", part)
                parts[at] = _LOOSE_JOINT.sub(" + ", part) if self._split_joined else part
        text = "".join(parts)
        if self._surnames:
            text = re.sub(r"([^,;\n]+),([^,;\n]+)", rf"\1{_COMMA}\2", text)
        return re.sub(r"\s*([,;\n])(?:[\s,;]|\+\s)*", r"\1", text).strip(",;\n ")

    def read(self, tasks: list[Task]) -> list[Crew]:
        for row, task in enumerate(watched(tasks, "Reading resources")):
            for column in self._columns:
                if not words.is_blank(cell := self._rows.layout.rows[row][column]):
                    with self._rows.reading(row, "resources", essential=False, column=column) as where:
                        self._assign(task, cell, where)
        header = self._rows.layout.header("resources")
        only_people = not any(words.has_word(header, stem) for stem in NOT_ONLY_PEOPLE)
        for crew in self._crews.values():
            if only_people or is_personal_name(crew.label):
                crew.kind = "person"
        if self._crews:
            self._rows.report.note(
                "A list gives no capacities. Each resource gets a capacity of 1, or its largest demand."
            )
        return list(self._crews.values())

    def _assign(self, task: Task, cell: str, where: str) -> None:
        own, choice = split_uses(self._in_grid_words(cell), [])
        task.demands |= self._demands(own, where)
        options = [self._demands(option, where) for option in choice]
        for crew, amount in (pair for option in options for pair in option.items()):
            crew.capacity = max(crew.capacity or 1, amount)
        if options:
            either = " or ".join(" + ".join(_entries(option)) or "(none)" for option in options)
            task.typed["resources"] = ", ".join([*_entries(task.demands), either])

    def _demands(self, uses: list[Written], where: str) -> dict[Crew, float]:
        demands = {}
        for name, amount in uses:
            label = " ".join(name.replace(_COMMA, ",").split())
            if not words.is_blank(label) and words.folded(label) not in NOBODY:
                units = self._numbers.read(amount.strip(" %"), where) / (100 if "%" in amount else 1) if amount else 1
                demands[self._crews.setdefault(_key(label), Crew(label))] = units
        return demands


def _entries(demands: dict[Crew, float]) -> list[str]:
    return [crew.label if amount == 1 else f"{crew.label}[{amount:g}]" for crew, amount in demands.items()]
