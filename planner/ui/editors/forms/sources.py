"""Where the rows of a table come from, and how changed rows get back into the plan."""

from collections.abc import Callable, Sequence
from typing import Any

from planner.model.edits.reading.records import Path, value_at, with_value
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.project import Project

Changes = dict[int, Any]
"""The new item of each row, or None to delete it."""


class Source:
    """`blank` makes the item that a new row starts from. Without it, rows cannot be added or deleted."""

    blank: Callable[[Sheet], Any] | None = None

    def owner(self) -> object:
        """What the rows belong to. When it changes, the table starts afresh."""
        return None

    def items(self, sheet: Sheet) -> Sequence[Any]:
        raise NotImplementedError

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        raise NotImplementedError

    def deleted(self, sheet: Sheet, rows: list[int]) -> Edited:
        return Edited(self.stored(sheet, dict.fromkeys(rows), []))

    def path_of(self, row: int) -> Path | None:
        return None


class ListAt(Source):
    """A list of the file, or those of its items that `keep` lets through."""

    def __init__(
        self,
        path: Path | Callable[[], Path | None],
        blank: Callable[[Sheet], Any] | None = None,
        keep: Callable[[Sheet], Sequence[int]] | None = None,
        delete: Callable[[Sheet, list[int]], Edited] | None = None,
    ) -> None:
        self._path = path if callable(path) else lambda: path
        self.blank, self._keep, self._delete = blank, keep, delete
        self._positions: Sequence[int] = ()

    def owner(self) -> Path | None:
        return self._path()

    def _all(self, sheet: Sheet) -> tuple[Any, ...]:
        path = self._path()
        return (path and value_at(sheet.project, path)) or ()

    def items(self, sheet: Sheet) -> Sequence[Any]:
        everything = self._all(sheet)
        if self._keep is None:
            self._positions = range(len(everything))
            return everything
        self._positions = self._keep(sheet) if everything else ()
        return [everything[position] for position in self._positions]

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        items = list(self._all(sheet))
        for row, item in changes.items():
            items[self._positions[row]] = item
        kept = tuple(item for item in (*items, *added) if item is not None)
        path = self._path()
        return with_value(sheet.project, path, kept) if path else sheet.project

    def deleted(self, sheet: Sheet, rows: list[int]) -> Edited:
        if self._delete is None:
            return super().deleted(sheet, rows)
        return self._delete(sheet, [self._positions[row] for row in rows])

    def path_of(self, row: int) -> Path | None:
        path = self._path()
        return (*path, self._positions[row]) if path and 0 <= row < len(self._positions) else None


def below(owner: Callable[[], Path | None], key: str) -> Callable[[], Path | None]:
    """The path of a list inside whatever is selected."""
    return lambda: (*path, key) if (path := owner()) else None
