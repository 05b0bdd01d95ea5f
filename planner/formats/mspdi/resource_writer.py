"""Writes resources with their rates, and assignments with their work, their cost and their splits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element, SubElement

from planner.formats.exports.timetable import Line, Timetable
from planner.formats.mspdi import codes
from planner.formats.mspdi.clock import Clock
from planner.formats.mspdi.elements import add, decimal, duration, money, name_of
from planner.formats.programmes.hours import Hours, at_minute
from planner.formats.report import Report
from planner.model.numbers import Number
from planner.model.problem import Parallel, Resource
from planner.model.schedules.costs import assignment_cost
from planner.model.time.steps import Steps

_PER_HOUR, _PER_UNIT = 2, 8
_IN_DAYS = 2


@dataclass
class Stretch:
    """Work without a pause, which is all done or all still to do."""

    start: datetime
    finish: datetime
    minutes: int
    done: bool
    after_a_pause: bool


def stretches_of(table: Timetable, clock: Clock, activity: int, hours: Hours, percent: float) -> list[Stretch]:
    """Time that `hours` has closed is no pause."""
    evaluation, part = table.best.evaluation, table.problem.activities[activity].done
    done = round(evaluation.size(activity) * percent / 100)
    if part is not None and percent < 100:
        done = len(part.worked)
    found: list[Stretch] = []
    for first, stop in evaluation.worked(activity):
        cut = min(stop, first + done)
        done -= cut - first
        for begin, end, is_done in ((first, cut, True), (cut, stop, False)):
            if begin == end:
                continue
            start, finish = clock.start(begin), clock.finish(begin, end)
            minutes = hours.minutes_between(start, finish)
            pauses = bool(found and hours.minutes_between(found[-1].finish, start))
            if found and not pauses and found[-1].done == is_done:
                found[-1].finish, found[-1].minutes = finish, found[-1].minutes + minutes
            else:
                found.append(Stretch(start, finish, minutes, is_done, pauses))
    return found


def is_material(resource: Resource, table: Timetable) -> bool:
    """Whether it is a stock that activities only take from, as they begin."""
    value = table.best.evaluation.value
    amounts = ([value(amount) for amount in each.amounts] for each in resource.assignments)
    return resource.kind == "stock" and all(not held and taken <= 0 and not given for held, taken, given in amounts)


class ResourceWriter:
    def __init__(self, table: Timetable, clock: Clock, report: Report) -> None:
        self._table, self._problem, self._clock, self._report = table, table.problem, clock, report
        self.written = {
            index: resource
            for index, resource in enumerate(table.problem.resources)
            if resource.kind != "stock" or is_material(resource, table)
        }
        self._declared = {f"/resources/{at}": each for at, each in enumerate(table.plan.resources)}

    def _is_money(self, index: int) -> bool:
        """An import makes a cost resource a stock without a unit, of which one costs one."""
        resource = self.written[index]
        return resource.kind == "stock" and not resource.unit and [rate for _, rate in self._tariff(index)] == [1]

    def _tariff(self, index: int) -> Steps:
        """MS Project has no rates by calendar."""
        resource = self.written[index]
        return self._problem.steps(resource.rate, tuple(row for row in resource.rates if row.calendar is None))

    def _limits_by_date(self, index: int) -> Steps:
        """MS Project has no capacity by shift, so the largest shift stands for all."""
        resource = self.written[index]
        if not isinstance(resource, Parallel):
            return self._problem.upper_limits[index]
        usual = max([resource.high, *(row.amount for row in resource.capacities if row.calendar is not None)])
        return self._problem.steps(usual, tuple(row for row in resource.capacities if row.calendar is None))

    def _periods(self, steps: Steps) -> Iterator[tuple[datetime, datetime, Number]]:
        starts = [self._clock.start(slot) for slot, _ in steps[1:]]
        starts = starts if self._clock.below_a_day else [at_minute(start.date(), 0) for start in starts]
        edges = [at_minute(date(1984, 1, 1), 0), *starts, at_minute(date(2050, 1, 1), 0)]
        for (_, amount), opens, closes in zip(steps, edges, edges[1:], strict=False):
            yield opens, closes - timedelta(minutes=1), amount

    def write(self, parent: Element, index: int, calendar: int | None) -> None:
        resource, declared = self.written[index], self._declared[self.written[index].where]
        is_stock, is_money = resource.kind == "stock", self._is_money(index)
        limits = [] if is_stock else self._limits_by_date(index)
        tariff = [] if is_money or not resource.is_paid else self._tariff(index)
        scale, unit = (1, _PER_UNIT) if is_stock else (60 / self._clock.working_minutes(1), _PER_HOUR)
        element = add(
            parent,
            "Resource",
            UID=index + 1,
            ID=len(parent) + 1,
            Name=name_of(resource.label, self._report),
            Type=codes.MATERIAL_RESOURCE if is_stock else codes.WORK_RESOURCE,
            IsNull=False,
            MaterialLabel=resource.unit if is_stock else None,
            MaxUnits=decimal(limits[0][1]) if limits else None,
            CanLevel=None if declared.limited else False,
            StandardRate=decimal(tariff[0][1] * scale) if tariff else None,
            StandardRateFormat=unit if tariff else None,
            CalendarUID=calendar,
            Notes=declared.comment,
            IsCostResource=is_money or None,
        )
        if len(limits) > 1:
            periods = SubElement(element, "AvailabilityPeriods")
            for opens, closes, amount in self._periods(limits):
                add(
                    periods,
                    "AvailabilityPeriod",
                    AvailableFrom=opens,
                    AvailableTo=closes,
                    AvailableUnits=decimal(amount),
                )
        if len(tariff) > 1:
            rates = SubElement(element, "Rates")
            for opens, closes, rate in self._periods(tariff):
                price = {"StandardRate": decimal(rate * scale), "StandardRateFormat": unit}
                add(rates, "Rate", RatesFrom=opens, RatesTo=closes, RateTable=0, **price)

    def assign(self, parent: Element, line: Line, uid: int, hours: Hours, own: list[Stretch]) -> None:
        """`own` are the stretches of the task as a whole."""
        evaluation, before = self._table.best.evaluation, len(parent)
        uses = [each for part in line.mode for each in self._problem.assignments_of[part]]
        paid = {index: sum(assignment_cost(evaluation, a) for a in uses if a.resource == index) for index in line.uses}
        for index, units in line.uses.items():
            if index not in self.written or units <= 0 or self.written[index].kind == "stock":
                continue
            holder, stretches, share = self._table.holder(line, index), own, float(units)
            if holder != line.worker:
                stretches = stretches_of(self._table, self._clock, holder, hours, line.percent or 0)
            if line.is_summary and (minutes := sum(stretch.minutes for stretch in own)):
                # Without a calendar it is worked in all its slots. MS Project counts working time only.
                share *= self._clock.working_minutes(line.size) / minutes
            self._add(parent, line, (uid, index + 1), share, stretches, paid[index])
        if len(parent) == before and any(stretch.after_a_pause for stretch in own):
            self._add(parent, line, (uid, codes.NO_RESOURCE), 1, own, 0)
        for index in line.uses:
            if index in self.written and self.written[index].kind == "stock":
                taken = -sum(evaluation.value(each.at_begin) for each in uses if each.resource == index)
                amount = {} if self._is_money(index) else {"Units": decimal(taken), "Work": duration(60 * float(taken))}
                keys = {"UID": len(parent) + 1, "TaskUID": uid, "ResourceUID": index + 1}
                add(parent, "Assignment", **keys, Cost=money(paid[index]), HasFixedRateUnits=True, **amount)

    def _add(
        self, parent: Element, line: Line, uids: tuple[int, int], units: float, stretches: list[Stretch], cost: Number
    ) -> None:
        number, is_split = len(parent) + 1, any(stretch.after_a_pause for stretch in stretches)
        worked, done = sum(each.minutes for each in stretches), minutes_done(line, stretches)
        element = add(
            parent,
            "Assignment",
            UID=number,
            TaskUID=uids[0],
            ResourceUID=uids[1],
            ActualWork=duration(done * units),
            Cost=money(cost),
            Finish=self._clock.finish(line.begin, line.end),
            RemainingWork=duration((worked - done) * units),
            Start=self._clock.start(line.begin),
            Units=decimal(units),
            Work=duration(worked * units),
            WorkContour=codes.EDITED_CONTOUR if is_split else None,
        )
        for at, stretch in enumerate(stretches if is_split else ()):
            rows = [(stretch.start, stretch.finish, stretch.minutes * units)]
            if stretch.after_a_pause:
                rows.insert(0, (stretches[at - 1].finish, stretch.start, 0))
            for start, finish, minutes in rows:
                kind = codes.ACTUAL_WORK if stretch.done else codes.REMAINING_WORK
                period = {"Start": start, "Finish": finish, "Unit": _IN_DAYS, "Value": duration(minutes)}
                add(element, "TimephasedData", Type=kind, UID=number, **period)


def minutes_done(line: Line, stretches: list[Stretch]) -> int:
    """By the percentage, which need not fall on the edge of a slot, unless there are pieces to go by."""
    if len(line.pieces) > 1 or any(stretch.after_a_pause for stretch in stretches):
        return sum(stretch.minutes for stretch in stretches if stretch.done)
    return round(sum(stretch.minutes for stretch in stretches) * (line.percent or 0) / 100)
