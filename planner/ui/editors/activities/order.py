"""Which rows the grid shows, and in what order: as the outline, or in groups."""

from collections.abc import Callable, Iterable
from typing import Any

from planner.model.edits.reading.rows import Row, Rows
from planner.ui.editors.activities.categories import NONE, Category
from planner.ui.editors.activities.columns import Column


class Heading(Row, frozen=True, gc=False):
    """The row above a group. It is no activity, and its name is one that none can have."""

    title: str = ""
    members: tuple[Row, ...] = ()


class Arrangement:
    """It goes by name, and sorting is done once, so that rows do not jump away from under an edit."""

    def __init__(self) -> None:
        self.collapsed: set[str] = set()
        self.ranks: dict[str, int] = {}
        self.hidden: set[str] = set()
        self.grouped_by: Column | None = None
        self._groups: dict[str, Category] = {}

    @property
    def is_plan_order(self) -> bool:
        """Whether each row stands below the one that the plan has before it, unless that is folded away."""
        return not (self.ranks or self.hidden or self.grouped_by)

    def visible(self, rows: Rows, unfolded: bool = False) -> list[Row]:
        if self.grouped_by is not None:
            return self._in_groups(rows, self.grouped_by, unfolded)
        everything, children = rows.all, rows.outline.children
        if self.is_plan_order and not self.collapsed:
            return [everything[index] for index in rows.order]

        def below(parent: int | None) -> list[int]:
            found = [index for index in children.get(parent, ()) if everything[index].name not in self.hidden]
            if self.ranks:
                found.sort(key=lambda index: self._rank(everything[index]))
            return found[::-1]

        shown, waiting = [], below(None)
        while waiting:
            shown.append(everything[index := waiting.pop()])
            if index in children and (unfolded or everything[index].name not in self.collapsed):
                waiting += below(index)
        return shown

    def _rank(self, row: Row) -> int:
        return self.ranks.get(row.name, len(self.ranks))

    def _in_groups(self, rows: Rows, column: Column, unfolded: bool) -> list[Row]:
        """Groups take the place of the summaries."""
        members: dict[Category, list[Row]] = {}
        for row in tasks_of(rows):
            if row.name not in self.hidden:
                members.setdefault(self._groups.get(row.name, NONE), []).append(row)
        shown: list[Row] = []
        for category, inside in sorted(members.items(), key=lambda group: group[0]):
            if self.ranks:
                inside.sort(key=self._rank)
            name = _heading_name(category)
            shown.append(Heading(name, "", -1, None, category.text or f"{column.title}: none", tuple(inside)))
            if unfolded or name not in self.collapsed:
                shown += inside
        return shown

    def folds_over(self, rows: Rows, wanted: Iterable[Row]) -> set[str]:
        """The summaries or headings under which the rows stand."""
        if self.grouped_by is not None:
            return {_heading_name(self._groups.get(row.name, NONE)) for row in wanted}
        return _summaries_over(rows, wanted)

    def folds_from(self, rows: Rows, level: int) -> set[str]:
        """What must be collapsed to show only the levels from 1 to this one."""
        if self.grouped_by is not None:
            return set(map(_heading_name, {NONE, *self._groups.values()})) if level == 1 else set()
        return {rows.all[index].name for index in rows.outline.summaries if rows.depth.get(index, 0) >= level - 1}

    def filter(self, rows: Rows, kept: list[Row] | None) -> None:
        """The summaries above a row that is kept stay, to show where it belongs."""
        self.hidden = set()
        if kept is not None:
            listed = {rows.all[index].name for index in rows.order}
            self.hidden = listed - {row.name for row in kept} - _summaries_over(rows, kept)

    def group(self, rows: Rows, category: Callable[[Row], Category]) -> bool:
        """Returns whether any row is in another group than before."""
        before, self._groups = self._groups, {row.name: category(row) for row in tasks_of(rows)}
        return before != self._groups

    def sort(self, rows: Rows, key: Callable[[Row], Any] | None, descending: bool) -> None:
        """Empty cells come last either way."""
        self.ranks = {}
        if key is not None:
            keyed = [(value, row.name) for row in rows.all if (value := key(row)) is not None]
            keyed.sort(key=lambda each: each[0], reverse=descending)
            self.ranks = {name: rank for rank, (_, name) in enumerate(keyed)}


def tasks_of(rows: Rows) -> list[Row]:
    """The rows that are no summaries, from the top."""
    return [rows.all[index] for index in rows.order if index not in rows.outline.summaries]


def _heading_name(category: Category) -> str:
    return f"\0{category.text}"


def _summaries_over(rows: Rows, wanted: Iterable[Row]) -> set[str]:
    parent, found = rows.outline.parent, set[int]()
    for row in wanted:
        above = parent.get(rows.index[row.name])
        while above is not None and above not in found:
            found.add(above)
            above = parent.get(above)
    return {rows.all[index].name for index in found}
