"""A checked schedule as people read it: one line for each row of the outline."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from planner.formats.characters import one_line
from planner.formats.programmes.records import LINK_KINDS
from planner.formats.report import BadOption
from planner.model.errors import PlanError, suggestion
from planner.model.numbers import Number, plain
from planner.model.problem import Link
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.project import FieldValue, Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.costs import activity_cost
from planner.model.schedules.schedule import Schedule
from planner.model.time.slots import Run
from planner.model.time.timeline import ISO_DATE, DateTimeline, last_worked, read_moment

Cell = str | int | float | date | None
_SHORT_KINDS: dict[str, str] = {kind: short for short, kind in LINK_KINDS.items()}


@dataclass(frozen=True)
class Line:
    """`uses` has the amount of each resource that it holds. That of a stock is 0.

    `mode` is the activity with its chosen options. `pieces`, `size`, `work` and `cost` are those of them all.
    """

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
    mode: Mode
    worker: int
    """The activity of its mode whose slots are worked."""
    pieces: tuple[Run, ...]
    work: Number
    cost: Number


@dataclass(frozen=True)
class Job:
    """One stretch of a resource's work: a piece of a line, or the changeover before one."""

    line: Line
    piece: int
    """Which of the line's pieces it is, or comes before, from 1."""
    label: str
    begin: int
    end: int
    size: int
    units: Number
    machine: int | None = None
    """Where the changeover is done, if it is one."""


def cell_text(cell: Cell) -> str:
    """Dates in ISO order, and times to the minute."""
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    return str(cell)


def working_part(schedule: Schedule, mode: Mode) -> int:
    """The activity of a mode whose slots are worked: the one in the most pieces, or else the innermost option."""
    if len(mode) == 1:
        return mode[0]
    return max(reversed(mode), key=lambda part: len(schedule.pieces(part)))


def short_kind(link: Link) -> str:
    """FS, SS, FF or SF."""
    return _SHORT_KINDS[link.kind.replace("_at_", "_before_")]


class Timetable:
    def __init__(self, plan: Project, best: Checked) -> None:
        self.plan, self.best = plan, best
        self.problem, self.timeline = best.problem, best.problem.timeline
        self._notes = {f"/activities/{at}": each.comment for at, each in enumerate(plan.activities) if each.comment}
        self._fields = {
            f"/activities/{at}": dict(each.fields) for at, each in enumerate(plan.activities) if each.fields
        }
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
        evaluation = self.best.evaluation
        worker = working_part(schedule, doing)
        begin, end, size = schedule.begins[index], schedule.ends[index], evaluation.size(worker)
        if (recurrence := problem.activities[index].recurrence) is not None:
            begin, end = evaluation.occasions(index)[0][0], evaluation.occasions(index)[-1][1]
            size = recurrence.slots.count(begin, end)
        return Line(
            index,
            number,
            depth,
            one_line(problem.activities[index].label),
            begin,
            end,
            size,
            any(schedule.present[child] for child in self.outline.children.get(index, ())),
            units,
            next((share for each in doing if (share := problem.activities[each].percent) is not None), None),
            self._notes.get(problem.activities[index].where, ""),
            doing,
            worker,
            evaluation.occasions(worker),
            sum(evaluation.work(part) for part in doing),
            sum(activity_cost(evaluation, part) for part in doing),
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

    def code(self, line: Line) -> str:
        return self.problem.activities[line.activity].code

    def fields(self, line: Line) -> dict[str, FieldValue]:
        """The user's own, by their titles."""
        return self._fields.get(self.problem.activities[line.activity].where, {})

    def resource_named(self, name: str) -> int:
        resources = self.problem.resources
        for key in ("name", "label"):
            for index, resource in enumerate(resources):
                if getattr(resource, key).casefold() == name.strip().casefold():
                    return index
        hint = suggestion(name, [resource.name for resource in resources])
        raise PlanError([BadOption("--resource", f"The plan has no resource '{name}'.{hint}")])

    def holder(self, line: Line, resource: int) -> int:
        """The activity of the line's mode in whose slots the resource works."""
        if len(line.pieces) == 1 or resource in self.problem.resources_of[line.worker]:
            return line.worker
        return next(part for part in line.mode if resource in self.problem.resources_of[part])

    def is_interrupted(self, line: Line) -> bool:
        """Whether it stops between two pieces, or for an appointment."""
        if len(line.pieces) > 1:
            return True
        taken = (self.problem.resources[index].availability.appointments for index in line.uses)
        is_appointment = self.problem.activities[line.worker].interrupts
        return not is_appointment and any(slots and slots.count(line.begin, line.end) for slots in taken)

    def jobs(self, line: Line, resource: int | None = None) -> Iterator[Job]:
        """The line piece by piece, or the pieces in which it holds a resource."""
        holder = line.worker
        units: Number = 0
        if resource is not None:
            holder, units = self.holder(line, resource), line.uses[resource]
        pieces, recurrence = self.best.evaluation.occasions(holder), self.problem.activities[holder].recurrence
        for number, (begin, end) in enumerate(pieces, 1):
            label = line.label
            if len(pieces) > 1:
                label += f" ({number} of {len(pieces)})"
            if recurrence is None:
                yield Job(line, number, label, begin, end, self.best.evaluation.piece_size(holder, begin, end), units)
            elif resource is None or self.problem.domains_for_appointments[resource].count(begin, end):
                yield Job(line, number, label, begin, end, recurrence.slots.count(begin, end), units)

    def _changeovers(self, machine: int, units: Number) -> Iterator[Job]:
        place = one_line(self.problem.resources[machine].label)
        for each in self.best.evaluation.changeovers(machine):
            earlier, later = (self.line_of[self.outline.shown_as(piece[0])] for piece in (each.earlier, each.later))
            number = self.best.schedule.pieces(each.later[0]).index(each.later[1:]) + 1
            label = f"Changeover on {place}: {earlier.label} to {later.label}"
            yield Job(later, number, label, each.begin, each.end, each.slots, units, machine)

    @cached_property
    def work_of(self) -> dict[int, list[Job]]:
        """For each resource that has any, its work in order of time. A setter's includes the changeovers."""
        work: dict[int, list[Job]] = {}
        for line in self.lines:
            for resource in line.uses:
                work.setdefault(resource, []).extend(self.jobs(line, resource))
        for setter, needs in self.problem.changeovers_needing.items():
            units_on: dict[int, Number] = {}
            for machine, units in needs:
                units_on[machine] = units_on.get(machine, 0) + units
            for machine, units in units_on.items():
                for job in self._changeovers(machine, units):
                    work.setdefault(setter, []).append(job)
        return {resource: sorted(work[resource], key=lambda job: (job.begin, job.end)) for resource in sorted(work)}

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
