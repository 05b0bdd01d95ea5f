"""A checked schedule as people read it: one line for each row of the outline."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from planner.formats.characters import one_line
from planner.formats.programmes.records import LINK_KINDS
from planner.model.errors import PlanError, suggestion
from planner.model.numbers import Number, plain
from planner.model.problem import Link
from planner.model.problem.outline import Outline
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.time.timeline import ISO_DATE, DateTimeline, last_worked, read_moment

Cell = str | int | float | date | None
_SHORT_KINDS: dict[str, str] = {kind: short for short, kind in LINK_KINDS.items()}


@dataclass(frozen=True)
class Line:
    """`uses` has the amount of each resource that it holds. That of a stock is 0."""

    activity: int
    number: int
    depth: int
    label: str
    begin: int
    end: int
    size: int
    is_summary: bool
    uses: dict[int, Number]
    percent: float | None
    notes: str


def short_kind(link: Link) -> str:
    """FS, SS, FF or SF."""
    return _SHORT_KINDS[link.kind.replace("_at_", "_before_")]


class Timetable:
    def __init__(self, plan: Project, best: Checked) -> None:
        self.plan, self.best = plan, best
        self.problem, self.timeline = best.problem, best.problem.timeline
        self._notes = {f"/activities/{at}": each.comment for at, each in enumerate(plan.activities) if each.comment}
        self._typed_dues = {f"/activities/{at}": each.due for at, each in enumerate(plan.activities)}
        self.outline = Outline(best.problem)
        rows = [(activity, depth) for activity, depth in self.outline.rows if best.schedule.present[activity]]
        self.lines = [self._line(activity, number, depth) for number, (activity, depth) in enumerate(rows, 1)]
        self.line_of = {line.activity: line for line in self.lines}

    def _line(self, index: int, number: int, depth: int) -> Line:
        problem, schedule = self.problem, self.best.schedule
        doing = self.outline.modes.chosen(index, schedule.present)
        units: dict[int, Number] = {}
        for assignment in (each for part in reversed(doing) for each in problem.assignments_of[part]):
            units[assignment.resource] = units.get(assignment.resource, 0) + self.best.evaluation.value(
                assignment.units
            )
        return Line(
            index,
            number,
            depth,
            one_line(problem.activities[index].label),
            schedule.begins[index],
            schedule.ends[index],
            self.best.evaluation.part(doing[-1], "size"),
            any(schedule.present[child] for child in self.outline.children.get(index, ())),
            units,
            next((share for each in doing if (share := problem.activities[each].percent) is not None), None),
            self._notes.get(problem.activities[index].where, ""),
        )

    @cached_property
    def links_into(self) -> dict[int, list[tuple[Line, Link]]]:
        """For each shown activity, the links that bind it and the line that each comes from."""
        present, shown_as = self.best.schedule.present, self.outline.shown_as
        found: dict[int, list[tuple[Line, Link]]] = {}
        for link in self.problem.links:
            source, target = shown_as(link.source), shown_as(link.target)
            if present[link.source] and present[link.target] and source != target:
                found.setdefault(target, []).append((self.line_of[source], link))
        return found

    def resource_named(self, name: str) -> int:
        resources = self.problem.resources
        for key in ("name", "label"):
            for index, resource in enumerate(resources):
                if getattr(resource, key).casefold() == name.strip().casefold():
                    return index
        hint = suggestion(name, [resource.name for resource in resources])
        raise PlanError.at("--resource", f"The plan has no resource '{name}'.{hint}")

    @cached_property
    def work_of(self) -> dict[int, list[Line]]:
        """For each resource that has any, its work in order of time."""
        work: dict[int, list[Line]] = {}
        for line in sorted(self.lines, key=lambda line: (line.begin, line.end)):
            for resource in line.uses:
                work.setdefault(resource, []).append(line)
        return dict(sorted(work.items()))

    def time(self, slot: int) -> Cell:
        if not isinstance(self.timeline, DateTimeline):
            return self.timeline.write(slot)
        moment = self.timeline.moment(slot).replace(tzinfo=None)
        return moment if self.timeline.below_a_day else moment.date()

    def finish(self, begin: int, end: int) -> Cell:
        """The last day worked. Below a day it is the time on the clock when work stops."""
        if not isinstance(self.timeline, DateTimeline):
            return self.time(last_worked(begin, end))
        moment = self.timeline.finish_moment(begin, end).replace(tzinfo=None)
        return moment if self.timeline.below_a_day else moment.date()

    def due(self, line: Line) -> Cell:
        """A day as it was typed. Otherwise the finish of the last slot, and for midnight the day that it ends."""
        activity = self.problem.activities[line.activity]
        if activity.due is None:
            return None
        typed = str(self._typed_dues.get(activity.where))
        if isinstance(self.timeline, DateTimeline) and ISO_DATE.fullmatch(typed) and ":" not in typed:
            return read_moment(typed).date()
        over = self.finish(activity.due, activity.due + 1)
        if isinstance(over, datetime) and over.time() == time():
            return over.date() - timedelta(days=1)
        return over

    @property
    def unit(self) -> str:
        """Of what `amount` gives."""
        if not isinstance(self.timeline, DateTimeline):
            return "slots"
        return "hours" if self.timeline.below_a_day else f"{self.timeline.unit}s"

    def amount(self, slots: Number) -> int | float:
        if not isinstance(self.timeline, DateTimeline):
            return plain(slots)
        if not self.timeline.below_a_day:
            return plain(slots * self.timeline.step)
        hours = round(float(slots) * self.timeline.slot_minutes / 60, 4)
        return int(hours) if hours.is_integer() else hours
