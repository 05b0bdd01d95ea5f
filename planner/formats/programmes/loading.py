"""Puts people, materials and money on a programme's tasks, once the slots that each is worked in are known."""

import math
from collections.abc import Iterator
from datetime import timedelta
from fractions import Fraction
from functools import partial

from planner.formats.programmes.grid import Grid
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.placed import Calendars, Placed
from planner.formats.programmes.records import Crew, Programme, Task
from planner.formats.report import Report
from planner.model import project
from planner.model.assignments import Declared, with_assignments
from planner.model.edits.reading.amounts import written_amount
from planner.model.numbers import exact
from planner.model.time.slots import Run, SlotSet
from planner.model.time.steps import Steps, amount_at, periods_of

_SAME_WITHIN = 0.001
"""The share by which work or money may differ from the file's through rounding."""


def cut(amount: float) -> int | float:
    """To four decimals, so that three thirds still fit in one."""
    short = math.floor(round(amount * 10_000, 3)) / 10_000
    return int(short) if short == int(short) else short


def slots_worked(placed: Placed, calendar: SlotSet, start: int, stop: int) -> int:
    """From `start` up to `stop`, as the plan will count them. Actual dates were worked, even if they are closed."""

    def open_in(*runs: Run) -> int:
        starts, stops = zip((start, stop), *runs, strict=True)
        return max(0, calendar.count(max(starts), min(stops)))

    pieces = [(placed.begin, placed.end)]
    if placed.done is not None and placed.resumes is not None:
        pieces = [placed.done, (placed.resumes, placed.end)]
    count = sum(open_in(piece) - sum(open_in(piece, pause) for pause in placed.pauses) for piece in pieces)
    if placed.percent is not None and placed.begin < placed.end:
        edges = {slot for slot in (pieces[0][0], pieces[0][1] - 1) if start <= slot < stop}
        count += sum(slot not in calendar or any(a <= slot < b for a, b in placed.pauses) for slot in edges)
    return count


class Loading:
    def __init__(self, programme: Programme, grid: Grid, calendars: Calendars, report: Report) -> None:
        self._programme, self._grid, self._calendars, self._report = programme, grid, calendars, report
        self._tariffs = {crew: self._tariff(crew) for crew in programme.crews}

    def _tariff(self, crew: Crew) -> Steps:
        """The price of a slot, or on a stock of a unit, from each slot on."""
        share = 1 if crew.kind == "stock" else Fraction(self._grid.minutes(1), 60)
        rates = {1: crew.rate} | {max(1, self._grid.slot(moment)): rate for moment, rate in crew.rate_changes}
        return [(slot, exact(round(rate, 6)) * share) for slot, rate in sorted(rates.items())]

    def settle(self, task: Task, placed: Placed, hours: Hours | None) -> None:
        """Sets its units and its fixed cost, so that its work and its cost are those of the file."""
        worked = partial(slots_worked, placed, self._calendars[hours])
        minutes = self._grid.minutes(worked(placed.begin, placed.end), task.elapsed) if task.demands else 0
        paid = 0.0
        for crew, units in task.demands.items():
            effort = task.efforts.get(crew)
            if effort is not None and minutes and not math.isclose(effort, units * minutes, rel_tol=_SAME_WITHIN):
                units = task.demands[crew] = effort / minutes
                self._report.about("Work is spread evenly, at other units than the file has, over", task.label)
            periods = periods_of(self._tariffs[crew], placed.begin, placed.end)
            paid += cut(units) * sum(float(rate) * worked(start, stop) for start, stop, rate in periods)
        paid += sum(cut(amount) * amount_at(self._tariffs[crew], placed.begin) for crew, amount in task.takes.items())
        stored = task.total_cost
        if stored is not None and not math.isclose(stored, paid + task.cost, rel_tol=_SAME_WITHIN, abs_tol=0.005):
            task.cost = stored - paid
            self._report.about(
                "Rates do not explain all of the cost in the file, as with overtime or actual costs. "
                "The difference is in the fixed cost of",
                task.label,
            )

    def resources(
        self, names: dict[Crew, str], task_names: dict[Task, str], calendar_names: dict[Hours, str]
    ) -> Iterator[project.Resource]:
        rows: dict[Crew, dict[str, int | float]] = {crew: {} for crew in names}
        for task in self._programme.tasks:
            for crew, amount in (task.demands | task.takes).items():
                rows[crew][task_names[task]] = cut(amount)
        for position, (crew, name) in enumerate(names.items()):
            total = max(1, math.ceil(sum(map(abs, rows[crew].values()))))
            tariff, is_stock = self._tariffs[crew], crew.kind == "stock"
            most = total if crew.capacity is None else crew.capacity
            declared = project.Resource(
                name,
                "parallel",
                unit=crew.unit,
                level_range=(0, cut(crew.changes[-1][1] if crew.changes else most)),
                capacity=tuple(self._capacities(crew, most)),
                initial_level=total if is_stock else 0,
                kind=None if crew.kind == "person" and most > 1 else crew.kind,
                limited=crew.limited and not is_stock,
                rate=written_amount(tariff[0][1]),
                rates=tuple(
                    project.Rate(written_amount(rate), window=(self._grid.write(slot), None))
                    for slot, rate in tariff[1:]
                ),
                calendar=calendar_names.get(crew.hours) if crew.hours else None,
                text="" if crew.label == name else crew.label,
                comment=crew.notes,
            )
            if is_stock:
                uses = [Declared(task, position, at_begin=-amount) for task, amount in rows[crew].items()]
            else:
                uses = [Declared(task, position, amount) for task, amount in rows[crew].items()]
            yield with_assignments(declared, uses)

    def _capacities(self, crew: Crew, first: float) -> Iterator[tuple[str | None, str, int | float]]:
        """The periods in which it differs from the last, which is the usual one."""
        steps = [(None, first), *crew.changes]
        for (day, amount), (following, _) in zip(steps, crew.changes, strict=False):
            if amount != steps[-1][1] and following > self._grid.origin.date():
                yield day.isoformat() if day else None, (following - timedelta(days=1)).isoformat(), cut(amount)


def work_of(task: Task, size: int) -> project.Value | None:
    """The effort that gives its size, if more people are meant to shorten it."""
    units = sum(exact(cut(amount)) for crew, amount in task.demands.items() if crew.kind != "machine")
    if not task.effort_driven or task.elapsed or not units * size:
        return None
    return written_amount(units * size)
