"""What the reasons for a start need to look up in a schedule, worked out once."""

from dataclasses import dataclass
from functools import cached_property

from planner.engine.explain.wording import Wording
from planner.model import expressions as ex
from planner.model.problem import Link, Pin, Structure
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.schedules.usage import Piece


@dataclass(frozen=True)
class Driver:
    """`activity` is the bar that does the holding, if one does."""

    kind: str
    text: str
    where: str
    activity: int | None = None


class Inquiry(Wording):
    def __init__(self, checked: Checked) -> None:
        super().__init__(checked.problem, Outline(checked.problem))
        self.checked, self.schedule, self.evaluation = checked, checked.schedule, checked.evaluation
        self._places: dict[int, dict[Piece, int]] = {}
        self._visits: dict[int, list[Piece]] = {}

    def mode(self, bar: int) -> Mode:
        return self.outline.modes.chosen(bar, self.schedule.present)

    def until(self, begin: int, end: int) -> str:
        return f"until {self.timeline.finish_label(begin, end)}"

    @cached_property
    def pins(self) -> dict[int, Pin]:
        """Those that fix a time."""
        return {pin.activity: pin for pin in self.problem.pins if pin.begin is not None}

    @cached_property
    def links_into(self) -> dict[int, list[Link]]:
        """An exact link holds both its ends."""
        found: dict[int, list[Link]] = {}
        for link in self.problem.links:
            if self.schedule.present[link.source] and self.schedule.present[link.target]:
                found.setdefault(link.target, []).append(link)
                if link.exact:
                    found.setdefault(link.source, []).append(link)
        return found

    @cached_property
    def ties(self) -> dict[int, list[Structure]]:
        """For each activity, the structures that synchronize it with others."""
        found: dict[int, list[Structure]] = {}
        for structure in self.problem.structures:
            if structure.kind == "synchronize" and self.schedule.present[structure.parent]:
                for activity in (structure.parent, *structure.members):
                    found.setdefault(activity, []).append(structure)
        return found

    @cached_property
    def peaks(self) -> set[int]:
        """The resources whose peak an objective counts."""
        nodes = ex.walk(objective.expression for objective in self.problem.objectives)
        return {node.resource for node in nodes if isinstance(node, ex.Peak)}

    @cached_property
    def _members(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for structure in self.problem.structures:
            if structure.kind == "span":
                found.setdefault(structure.parent, []).extend(structure.members)
        return found

    def working_bar(self, activity: int, at_end: bool) -> int:
        """The activity's bar; for a summary, that of the member with which it starts or finishes."""
        times, present = self.schedule.ends if at_end else self.schedule.begins, self.schedule.present
        for _ in self._members:
            inner = [m for m in self._members.get(activity, ()) if present[m] and times[m] == times[activity]]
            if not inner:
                break
            activity = inner[0]
        return self.outline.shown_as(activity)

    def place(self, machine: int, piece: Piece) -> int | None:
        """Its position in the machine's order, if it has one."""
        if machine not in self._places:
            self._places[machine] = {each: at for at, each in enumerate(self.evaluation.order(machine))}
        return self._places[machine].get(piece)

    def visits(self, room: int) -> list[Piece]:
        """All pieces that hold it, by time."""
        if room not in self._visits:
            self._visits[room] = self.evaluation.pieces_on(room)
        return self._visits[room]
