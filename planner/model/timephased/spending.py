"""What each activity costs, and when that is spent."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.schedules.costs import assignment_cost
from planner.model.time.slots import FOR_EVER
from planner.model.timephased.bookings import Bookings
from planner.model.timephased.runs import (
    ANY_TIME,
    Floats,
    Ints,
    Piece,
    Runs,
    integers,
    open_parts,
    overlaps,
    step_arrays,
    sums_by_owner,
    sums_by_period,
)


class Flow(NamedTuple):
    """Money that goes out at a steady rate through each run."""

    runs: Runs
    per_slot: Floats

    def by_owner(self, owners: int, before: int = FOR_EVER) -> Floats:
        return sums_by_owner(self.runs, self.per_slot, owners, before)

    def by_period(self, edges: Ints) -> Floats:
        found: Floats = sums_by_period(
            self.runs._replace(owner=np.zeros_like(self.runs.owner)), self.per_slot, 1, edges
        )[0]
        return found

    def curve(self, first: int) -> tuple[Ints, Floats]:
        """The corners of the running total, from the first slot on."""
        times, places = np.unique(np.r_[first, self.runs.start, self.runs.stop], return_inverse=True)
        slopes = np.bincount(places, np.r_[0, self.per_slot, -self.per_slot]).cumsum()
        return times, np.r_[0, (slopes[:-1] * np.diff(times)).cumsum()]


def joined(*flows: Flow) -> Flow:
    runs = Runs(*(np.concatenate(column) for column in zip(*(flow.runs for flow in flows), strict=True)))
    return Flow(runs, np.concatenate([flow.per_slot for flow in flows]))


def spread(amounts: list[tuple[int, float, int]], pieces: list[Piece]) -> Flow:
    """Each amount, evenly over the slots worked in the pieces that have its position as their owner.

    An amount comes between the owner that it gets and the slot in which it is paid if nothing is worked.
    """
    owners, times = integers([row[0] for row in amounts]), integers([row[2] for row in amounts])
    totals, runs = np.array([row[1] for row in amounts]), open_parts(pieces)
    sizes = sums_by_owner(runs, 1.0, len(amounts))
    at_once = sizes == 0
    return joined(
        Flow(runs._replace(owner=owners[runs.owner]), totals[runs.owner] / sizes[runs.owner]),
        Flow(Runs(owners[at_once], times[at_once], times[at_once] + 1), totals[at_once]),
    )


class Spending:
    """Amounts go by activity, and those of an option by the activity behind which it hides.

    They have one more place, `changeovers`, for what belongs to no activity.
    """

    def __init__(self, checked: Checked) -> None:
        self.checked, self.problem, self.outline = checked, checked.problem, Outline(checked.problem)
        self.changeovers = len(self.problem.activities)
        self.places = self.changeovers + 1
        self._shown_as = np.arange(self.places)
        for option in self.outline.modes.option_of:
            self._shown_as[option] = self.outline.shown_as(option)
        self._bookings = bookings = Bookings(checked.evaluation)
        self._payer = np.where(bookings.is_changeover, self.changeovers, self._shown_as[bookings.activity])

    @cached_property
    def work(self) -> Floats:
        """Of persons and crews, in slots for one unit."""
        people = np.array([each.does_work for each in self.problem.resources], bool)[self._bookings.resource]
        return np.bincount(self._payer, self._bookings.work * people, self.places).astype(np.float64)

    @cached_property
    def fixed(self) -> Flow:
        """An activity's own cost accrues as it is worked."""
        schedule, domains = self.checked.schedule, self.problem.domains
        amounts: list[tuple[int, float, int]] = []
        pieces: list[Piece] = []
        for index, activity in enumerate(self.problem.activities):
            if activity.cost and schedule.present[index]:
                if index in schedule.splits:
                    pieces += [(len(amounts), ANY_TIME, *run) for run in self.checked.evaluation.worked(index)]
                else:
                    pieces.append((len(amounts), domains[index].pattern, schedule.begins[index], schedule.ends[index]))
                amounts.append((self.outline.shown_as(index), float(activity.cost), schedule.begins[index]))
        return spread(amounts, pieces)

    @cached_property
    def flow(self) -> Flow:
        return joined(self.fixed, *self._pay(), self._at_once())

    @cached_property
    def cost(self) -> Floats:
        return self.flow.by_owner(self.places)

    def rolled_up(self, amounts: Floats) -> Floats:
        """With those of everything under each summary."""
        totals, parent = amounts.tolist(), self.outline.parent
        for activity, depth in reversed(self.outline.rows) if parent else ():
            if depth:
                totals[parent[activity]] += totals[activity]
        return np.array(totals)

    def _pay(self) -> list[Flow]:
        """Work at a rate that changes is cut where it does."""
        bookings, tariffs = self._bookings, self.problem.tariffs
        runs, resources = bookings.runs, bookings.resource[bookings.runs.owner]
        units, payers = bookings.units[runs.owner], self._payer[runs.owner]
        rates = np.array([float(tariff[0][1]) * (len(tariff) == 1) for tariff in tariffs])[resources]
        paid = np.flatnonzero(rates)
        flows = [Flow(Runs(payers[paid], runs.start[paid], runs.stop[paid]), (units * rates)[paid])]
        for index in (index for index, tariff in enumerate(tariffs) if len(tariff) > 1):
            own, (changes, rates) = np.flatnonzero(resources == index), step_arrays(tariffs[index])
            parts, step = overlaps(changes, np.r_[changes[1:], FOR_EVER], runs.start[own], runs.stop[own])
            flows.append(Flow(parts._replace(owner=payers[own][parts.owner]), units[own][parts.owner] * rates[step]))
        return flows

    def _at_once(self) -> Flow:
        """What is taken from a stock, and the price of a changeover, are paid when the activity begins."""
        usage, begins = self.checked.evaluation, self.checked.schedule.begins
        amounts = [
            (self.outline.shown_as(each.activity), float(cost), begins[each.activity])
            for stock in self.problem.resources
            if stock.kind == "stock" and stock.is_paid
            for each in stock.assignments + stock.appointments
            if (cost := assignment_cost(usage, each))
        ]
        for index, machine in self.problem.machines.items():
            for earlier, later in pairwise(usage.order(index)) if machine.transition_costs else ():
                amounts.append((self.changeovers, float(machine.transition_cost(earlier[0], later[0])), later[1]))
        return spread(amounts, [])


def baseline_costs(checked: Checked) -> dict[str, float]:
    """What a baseline keeps of a schedule's money."""
    costs = Spending(checked).cost.tolist()
    return {each.name: round(cost, 6) for each, cost in zip(checked.problem.activities, costs, strict=False) if cost}
