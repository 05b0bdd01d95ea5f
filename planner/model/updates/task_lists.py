"""Updates a plan from a newer import of its task list. Tasks go by their IDs, or without those by their names.

What has changed is entered as if it were typed into the grid, so it keeps its meaning on the plan's own timeline.
"""

import re
from collections import Counter

from msgspec.structs import replace

from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.activities.labels import FIELD_COLUMN
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet, SlotStyle
from planner.model.edits.references.deleting import delete, usual_duration, without_empty_structures
from planner.model.errors import Finding
from planner.model.project import Activity, Project, Structure, field_titles
from planner.model.updates.tracking import Tracker, from_to

_AS_WRITTEN = SlotStyle(lambda _timeline, slot, _last: "" if slot is None else str(slot), lambda _t, text, _l: text)
_COLUMNS = ("name", "resources", "duration", "work", "cost", "earliest", "deadline", "due")
_PROGRESS = ("actual_start", "percent", "actual_finish")
_LEADING_NUMBER = re.compile(r"(?:^|(?<=[,;] ))\d+")
Cells = dict[str, str]


class _Tasks:
    """The rows of one plan, by their keys."""

    def __init__(self, plan: Project) -> None:
        self.sheet = sheet = Sheet(plan, _AS_WRITTEN)
        self.rows: dict[str, Row] = {}
        counts: Counter[str] = Counter()
        self._keys: dict[str, str] = {}
        for row in (sheet.rows.all[index] for index in sheet.rows.order):
            code, parent = sheet.declared(row).code, sheet.rows.parent(row)
            key = f"task {code}" if code else f"task named {sheet.label(row)}"
            if not code and parent and len(sheet.labelled[sheet.label(row).casefold()]) > 1:
                key += f" under {self._keys[parent.name]}"
            counts[key] += 1
            key += f" #{counts[key]}" * (counts[key] > 1)
            self.rows[key], self._keys[row.name] = row, key
        self.keys_by_number = list(self.rows)
        self._columns = [*_COLUMNS, *_PROGRESS * bool(plan.progress), *(FIELD_COLUMN + t for t in field_titles(plan))]

    def cell(self, key: str, column: str) -> str:
        row = self.rows[key]
        if column == "notes":
            return self.sheet.declared(row).comment
        if column == "parent":
            return self._keys[parent.name] if (parent := self.sheet.rows.parent(row)) else ""
        if column == "predecessors":
            text = cell_text(self.sheet, row, column)
            return _LEADING_NUMBER.sub(lambda number: f"«{self.keys_by_number[int(number[0]) - 1]}»", text)
        return cell_text(self.sheet, row, column)

    def cells(self, key: str) -> Cells:
        """The duration of a task that has work follows from that."""
        cells = {column: self.cell(key, column) for column in (*self._columns, "notes", "parent", "predecessors")}
        declared = self.sheet.declared(self.rows[key])
        del cells["duration" if declared.work is not None else "work"]
        return cells

    def called(self, key: str) -> str:
        row = self.rows[key]
        return f"{self.sheet.declared(row).code} {self.sheet.label(row)}".strip()


def _news(tracker: Tracker, key: str, cells: Cells) -> Cells:
    columns = {re.sub(r"[\s=]", "_", column): column for column in cells}
    return {columns[name]: text for name, text in tracker.news(key, {n: cells[c] for n, c in columns.items()}).items()}


def first_reading(plan: Project) -> dict[str, str]:
    """What `Source.seen` is for a plan that has just been imported."""
    tasks, tracker = _Tasks(plan), Tracker({})
    for key in tasks.rows:
        _news(tracker, key, tasks.cells(key))
    return tracker.seen


def with_tasks(plan: Project, fresh: Project, tracker: Tracker) -> tuple[Project, list[Finding]]:
    """`fresh` is the list as a plan of its own. Also gives the entries that the plan refused."""
    own, given = _Tasks(plan), _Tasks(fresh)
    is_first = not tracker.seen
    entries: dict[str, Cells] = {}
    for key in given.rows:
        cells = given.cells(key)
        news = _news(tracker, key, cells)
        if key not in own.rows:
            entries[key] = {column: text for column, text in cells.items() if text}
            tracker.tell("added", "task", given.called(key))
        elif news := {column: text for column, text in news.items() if text != own.cell(key, column)}:
            entries[key] = news
            details = [_told(column, own.cell(key, column), text) for column, text in news.items()]
            tracker.tell(
                "finished" if news.get("percent", "").startswith("100") else "changed", "task", own.called(key), details
            )
    # A plan that does not remember its list takes every task that has an ID to be from there.
    missing = [key for key in own.rows if key not in given.rows]
    gone = [key for key in missing if tracker.is_gone(key) or (is_first and own.sheet.declared(own.rows[key]).code)]
    for key in gone:
        tracker.tell("removed", "task", own.called(key))
    plan, names = _with_new_rows(own, given)
    plan = _with_outline(plan, names, {key: cells["parent"] for key, cells in entries.items() if "parent" in cells})
    rows = [each for key in gone for each in (own.rows[key], *own.sheet.rows.options(own.rows[key]))]
    positions = {activity.name: at for at, activity in enumerate(plan.activities)}
    if rows:
        plan = delete(plan, "activities", [positions[row.name] for row in rows if row.name in positions]).project
    return _entered(without_empty_structures(plan, own.sheet), names, entries)


def _told(column: str, old: str, new: str) -> str:
    old, new = (re.sub(r"«task (?:named )?(.*?)»|^task (?:named )?", r"\1", text) for text in (old, new))
    return from_to(column.removeprefix(FIELD_COLUMN), old, new)


def _with_new_rows(own: _Tasks, given: _Tasks) -> tuple[Project, dict[str, str]]:
    """Each new task goes below the one that it follows in the list. Also gives the name for each key."""
    plan, names = own.sheet.project, {key: row.name for key, row in own.rows.items()}
    below: dict[str | None, list[Activity]] = {}
    above = None
    for key, row in given.rows.items():
        if key in own.rows:
            above = names[key]
            continue
        label, code = given.sheet.label(row), given.sheet.declared(row).code
        names[key] = own.sheet.name_maker.make(label, "activity")
        size = usual_duration(own.sheet)
        below.setdefault(above, []).append(
            Activity(names[key], size=size, calendar=plan.settings.calendar, text=label, code=code)
        )
    rest = (each for activity in plan.activities for each in (activity, *below.get(activity.name, ())))
    return replace(plan, activities=(*below.get(None, ()), *rest)), names


def _with_outline(plan: Project, names: dict[str, str], parents: dict[str, str]) -> Project:
    """A task that gets others under it gives up its own duration."""
    moved = {names[key] for key in parents}
    joining: dict[str, list[str]] = {}
    for key, parent in parents.items():
        if parent:
            joining.setdefault(names[parent], []).append(names[key])
    summaries, structures = set(joining), []
    for each in plan.structures:
        if each.kind == "span" and not each.for_:
            members = (*(name for name in each.members if name not in moved), *joining.pop(each.parent, ()))
            each = replace(each, members=members)
        structures.append(each)
    structures += [Structure("span", parent, tuple(members)) for parent, members in joining.items()]
    activities = (
        replace(each, size=None, length=None, work=None, calendar=None) if each.name in summaries else each
        for each in plan.activities
    )
    return replace(plan, structures=tuple(structures), activities=tuple(activities))


def _entered(plan: Project, names: dict[str, str], entries: dict[str, Cells]) -> tuple[Project, list[Finding]]:
    notes = {names[key]: cells["notes"] for key, cells in entries.items() if "notes" in cells}
    noted = (replace(each, comment=notes[each.name]) if each.name in notes else each for each in plan.activities)
    sheet = Sheet(replace(plan, activities=tuple(noted)), _AS_WRITTEN)
    typed = {
        (names[key], column): re.sub("«(.*?)»", lambda cited: str(sheet.rows.number_of(names[cited[1]])), text)
        if column == "predecessors"
        else text
        for key, cells in entries.items()
        for column, text in cells.items()
        if column not in ("notes", "parent")
    }
    entered = enter_cells(sheet, typed, keep_step=True)
    labels = {each.name: each.text or each.name for each in plan.activities}
    refused = [
        Finding("", f"The {column.replace('_', ' ')} of '{labels[name]}' stays as it was. {why}", "warning")
        for (name, column), why in entered.refused.items()
    ]
    return entered.project, refused
