"""The rows of the outline, read from the declarations so that they need no expansion."""

from collections.abc import Iterable, Iterator

from msgspec import Struct

from planner.model import problem
from planner.model.edits.reading.expanded import Expanded, Names
from planner.model.problem.outline import Outline
from planner.model.project import Project, StructureKind
from planner.model.time.calendars import Calendars
from planner.model.time.timeline import IntegerTimeline

_NO_TIME = Calendars(IntegerTimeline(0, 0, False), {})
_ANY_ACTIVITY = problem.Activity("", "", "", "")


class Row(Struct, frozen=True, gc=False):
    """An activity, or a member of a family. `position` is that of its declaration."""

    name: str
    reference: str
    position: int
    member: problem.Activity | None = None


def list_rows(project: Project, expanded: Expanded) -> tuple[list[Row], dict[str, int]]:
    """Every activity and member of a family, and its place among them by its name."""
    rows: list[Row] = []
    for position, declared in enumerate(project.activities):
        if declared.for_ and (members := expanded.members.get(declared.name)):
            rows += [Row(member.name, member.reference, position, member) for member in members]
        else:
            rows.append(Row(declared.name, declared.name, position))
    return rows, {row.name: index for index, row in enumerate(rows)}


class Rows:
    """Activities are known by their place in `all`. `order` has those with a row, from the top."""

    def __init__(
        self, project: Project, names: Names, listed: tuple[list[Row], dict[str, int]], expanded: Expanded
    ) -> None:
        self.all, self.index = listed
        structures = [
            self._structure(each.kind, names.outright(each.parent), map(names.outright, each.members))
            for each in project.structures
            if not each.for_
        ] + [self._structure(*each) for each in expanded.structures]
        # The chart has the same Outline, which asks a problem only how many activities it has.
        activities, known = (_ANY_ACTIVITY,) * len(self.all), tuple(filter(None, structures))
        self.outline = Outline(problem.Problem(_NO_TIME.timeline, _NO_TIME, activities, structures=known))
        self.depth = dict(self.outline.rows)
        if len(self.depth) + len(self.outline.modes.option_of) < len(self.all):
            self._show_loops()
        self.order = list(self.depth)
        self.number = {index: number for number, index in enumerate(self.order, 1)}

    def _structure(
        self, kind: StructureKind, parent: str | None, members: Iterable[str | None]
    ) -> problem.Structure | None:
        known = tuple([self.index[name] for name in members if name in self.index])
        return problem.Structure(kind, self.index[parent], known, 1, "") if parent in self.index else None

    def _show_loops(self) -> None:
        """Spans that contain each other are an error, and need rows in which to mend it."""
        for index in range(len(self.all)):
            if index not in self.depth and index not in self.outline.modes.option_of:
                self.depth[index] = 0
                self.outline.children[None].append(index)
                self.outline.children.pop(index, None)
                self.outline.parent.pop(index, None)

    def named(self, name: str) -> Row | None:
        return self.all[self.index[name]] if name in self.index else None

    def shown_as(self, name: str) -> Row | None:
        return self.all[self.outline.shown_as(self.index[name])] if name in self.index else None

    def number_of(self, name: str) -> int | None:
        return self.number[self.outline.shown_as(self.index[name])] if name in self.index else None

    def options(self, row: Row) -> list[Row]:
        index = self.index.get(row.name, -1)
        hidden = self.outline.modes.option_of
        return [self.all[each] for each in self.outline.modes.options.get(index, ()) if hidden.get(each) == index]

    def is_summary(self, row: Row) -> bool:
        return self.index.get(row.name) in self.outline.summaries

    def parent(self, row: Row) -> Row | None:
        index = self.outline.parent.get(self.index[row.name])
        return None if index is None else self.all[index]

    def children(self, row: Row | None) -> list[Row]:
        index = None if row is None else self.index[row.name]
        return [self.all[each] for each in self.outline.children.get(index, ())]

    def ancestors(self, row: Row) -> Iterator[Row]:
        while (above := self.parent(row)) is not None:
            yield (row := above)

    def topmost(self, rows: Iterable[Row]) -> list[Row]:
        """Those that are not inside another of them, from the top."""
        given = {row.name: row for row in rows}
        outer = (row for row in given.values() if not any(a.name in given for a in self.ancestors(row)))
        return sorted(outer, key=lambda row: self.number_of(row.name) or 0)

    def with_all_below(self, rows: Iterable[Row]) -> list[Row]:
        """The rows, their options and everything under them."""
        found = self.topmost(rows)
        for row in found:
            found += self.options(row) + self.children(row)
        return found
