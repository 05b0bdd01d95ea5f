"""Finds the outline of a task list in its parents, levels, numbers, indents, headings or phases."""

import re

from planner.formats.programmes.records import Task, nest_by_level
from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.columns import Layout
from planner.formats.tables.predecessors import References
from planner.model.control import watched

_OUTLINE_NUMBER = re.compile(r"\w+(?:\.\w+)*\.?")


def with_outline(layout: Layout, tasks: list[Task], references: References, report: Report) -> list[Task]:
    """The task of each row with its parent set, and any headings that a column of phases adds."""
    return _Nesting(layout, tasks, references, report).nested()


class _Nesting:
    def __init__(self, layout: Layout, tasks: list[Task], references: References, report: Report) -> None:
        self._layout, self._tasks, self._references, self._report = layout, tasks, references, report

    def nested(self) -> list[Task]:
        layout, tasks = self._layout, self._tasks
        for task, cell in zip(tasks, layout.cells("parent"), strict=True):
            if (row := self._references.row(cell)) is not None:
                task.parent = tasks[row]
            elif not words.is_blank(cell) and cell != "0":
                self._report.about("The parents of these tasks are not in the list", task.label)
        for nest in (self._nest_by_level, self._nest_by_number, self._nest_by_indent, self._nest_by_heading):
            if not any(task.parent for task in tasks):
                nest()
        headings: dict[str, Task] = {}
        ordered = []
        heading = None
        phases = layout.cells("group")
        # A phase that is written once stands for the rows below it, as merged cells do.
        carried = len(set(filter(None, phases))) == sum(map(bool, phases))
        for task, phase in zip(tasks, phases, strict=True):
            if task.parent is None and phase and phase not in headings:
                headings[phase] = Task(phase, task.where, only_groups=True)
                ordered.append(headings[phase])
            heading = headings.get(phase, heading if carried else None)
            task.parent = task.parent or heading
            ordered.append(task)
        return ordered

    def _nest_by_level(self) -> None:
        found = [re.match(r"\d{1,4}", cell) for cell in self._layout.cells("level")]
        if not any(found) or (not all(found) and all(self._layout.cells("wbs"))):
            return
        levels = [min(float(digits[0]) for digits in found if digits)]
        for task, digits in zip(self._tasks, found, strict=True):
            levels.append(int(digits[0]) if digits else levels[-1])
            if not digits:
                self._report.about("Tasks without an outline level get that of the row above", task.label)
        nest_by_level(self._tasks, levels[1:])

    def _nest_by_number(self) -> None:
        numbered: dict[tuple[str, ...], Task] = {}
        cells = self._layout.cells("wbs" if "wbs" in self._layout.columns else "id")
        for task, cell in zip(self._tasks, cells, strict=True):
            if _OUTLINE_NUMBER.fullmatch(cell):
                path = tuple(re.sub(r"(\.0)*\.?$", "", cell).split("."))
                above = (numbered.get(path[:length]) for length in range(len(path) - 1, 0, -1))
                task.parent = next(filter(None, above), None)
                numbered[path] = task

    def _indents(self, field: str) -> list[int]:
        column = self._layout.columns[field]
        cells = ["".join(row.cells[column : column + 1]).expandtabs(4) for row in self._layout.rows]
        return [len(cell) - len(cell.lstrip()) for cell in cells]

    def _nest_by_indent(self) -> None:
        indents = self._indents("name")
        if not any(indents) and "id" in self._layout.columns:
            indents = self._indents("id")  # As P6 copies its table.
        if max(indents) - min(indents) == 1 and "duration" in self._layout.columns:
            return  # One space is a slip of the hand.
        nest_by_level(self._tasks, list(map(float, indents)))
        # A summary never precedes its own members, so a row that does is a task.
        worked = {
            task.parent
            for task, cell in zip(
                watched(self._tasks, "Reading the outline"), self._layout.cells("predecessors"), strict=True
            )
            for mention in self._references.mentions(cell)
            if mention.row is not None and self._tasks[mention.row] is task.parent
        }
        # Nor is it shorter than one of them.
        cells = zip(self._tasks, self._layout.cells("duration"), strict=True)
        lengths = {task: int(cell) for task, cell in cells if cell.isdecimal() and len(cell) < 9}
        worked |= {t.parent for t, length in lengths.items() if t.parent and 0 < lengths.get(t.parent, 0) < length}
        for task in self._tasks:
            if task.parent is not None and task.parent in worked:
                self._report.about(
                    f"Indented rows are not put under '{task.parent.label}', which is a task in its own right",
                    task.label,
                )
                task.parent = task.parent.parent

    def _nest_by_heading(self) -> None:
        """In a flat list, a row with nothing but a name heads the rows below it."""
        name, code = self._layout.columns["name"], self._layout.columns.get("id")
        bare = [
            not any(cell for at, cell in enumerate(row.cells) if at not in (name, code)) for row in self._layout.rows
        ]
        cited = {m.row for cell in self._layout.cells("predecessors") for m in self._references.mentions(cell)}
        timed = any(self._layout.cells("duration")) or any(self._layout.cells("finish"))
        if timed and not any(bare[row] for row in cited if row is not None):
            nest_by_level(self._tasks, [not each for each in bare])
            for task, is_heading in zip(self._tasks, bare, strict=True):
                task.only_groups = is_heading
