"""The row of each mode: its window, its duration, what it holds and what it costs."""

from planner.engine.search.arrays import GATE, NEVER, NONE, SPAN, Charge, Load, ModeRow
from planner.engine.search.compile.draft import Draft
from planner.engine.search.compile.durations import Timing
from planner.engine.search.compile.machines import Machines
from planner.engine.search.compile.objective import Objective
from planner.engine.search.compile.profiles import Profiles
from planner.engine.search.compile.recognising import Limit
from planner.engine.search.compile.variants import Decisions, Values, Variant
from planner.model.problem import Assignment
from planner.model.time.steps import amount_at, periods_of

_SPLIT_PRICE = 0.01
"""As a share of the finest weight: a task is split only if that gains something."""


class ModeRows:
    def __init__(
        self,
        draft: Draft,
        decisions: Decisions,
        objective: Objective,
        resources: tuple[Machines, Profiles],
        reads_money: bool,
        limits: dict[int, list[Limit]],
    ) -> None:
        self._draft, self._problem, self._rows, self._decisions = draft, draft.problem, draft.rows, decisions
        self._objective, self._reads_money, self._limits = objective, reads_money, limits
        self._machines, self._profiles = resources
        self._pinned = {pin.activity: pin.begin for pin in draft.problem.pins if pin.begin is not None}
        self._has_own_weights = bool(objective.present or objective.begin or objective.end)
        for index in draft.problem.machines:
            self._add_setters(index)

    def _add_setters(self, index: int) -> None:
        problem, rows = self._problem, self._rows
        if not (needs := problem.machines[index].needs):
            return
        machine = rows.machines[self._machines.numbers[index]]
        machine.loads, machine.charges = len(rows.loads), len(rows.charges)
        for need in needs:
            rows.loads.extend(
                Load(profile, int(factor * need.units), 0) for profile, factor in self._profiles.gauges[need.resource]
            )
            if self._reads_money and problem.resources[need.resource].is_paid:
                curve = self._draft.curve(need.resource, problem.changeover_slots[index].pattern)
                rows.charges.append(Charge(*curve, float(need.units)))
        machine.loads_stop, machine.charges_stop = len(rows.loads), len(rows.charges)

    def add(self, variant: Variant, timing: Timing, kind: int) -> ModeRow:
        """Appends the variant's row, and those that it refers to."""
        problem, rows, objective, mode = self._problem, self._rows, self._objective, variant.mode
        first, last_begin = problem.timeline.first, problem.timeline.last if mode else NEVER
        last_end, due, due_weight = last_begin, NEVER, 0.0
        holds, loads, charges, demands = len(rows.holds), len(rows.loads), len(rows.charges), len(rows.demands)
        for index in mode:
            activity, domain = problem.activities[index], problem.domains[index]
            first, last_begin, last_end = (
                max(first, domain.first),
                min(last_begin, domain.last),
                min(last_end, domain.last + 1),
            )
            if index in self._pinned:
                first, last_begin = max(first, self._pinned[index]), min(last_begin, self._pinned[index])
            for part, least, most in self._limits.get(index, ()):
                if part == "begin":
                    first, last_begin = max(first, least), min(last_begin, most)
                elif part == "end":
                    last_end = min(last_end, most)
            if activity.due is not None:
                if due not in (NEVER, activity.due):
                    self._draft.leave_out("two due dates in one mode")
                due, due_weight = min(due, activity.due), due_weight + float(activity.weight)
            if index in self._machines.holds:
                rows.holds.extend(self._machines.holds[index])
            if index in self._profiles.loads:
                rows.loads.extend(self._profiles.loads[index])
            for assignment in self._profiles.decided.get(index, ()):
                rows.loads.extend(self._profiles.loads_for(assignment, variant.values))
        if len(rows.loads) > loads + 1:
            self._merge_loads(loads)
        if len(rows.holds) > holds + 1 and len({hold.machine for hold in rows.holds[holds:]}) < len(rows.holds) - holds:
            self._draft.leave_out("a mode that holds one machine twice")
            rows.holds[holds:] = {hold.machine: hold for hold in rows.holds[holds:]}.values()
        if kind == SPAN and any(self._is_particular(hold.machine) for hold in rows.holds[holds:]):
            self._draft.leave_out("a summary that takes part in changeovers, batches or rules of order")
        rows.demands.extend(timing.demands)
        money = self._money(variant, timing, kind) if self._reads_money else 0.0
        sets_finish = bool(mode) and (objective.finishers is None or not objective.finishers.isdisjoint(mode))
        row = ModeRow(
            int(bool(mode) or kind == GATE), timing.least, timing.most, timing.calendar, first, last_begin, last_end,
            due, due_weight, int(sets_finish), 0.0, money, 0.0, 0.0, 1, 1,
            demands, len(rows.demands), holds, len(rows.holds), loads, len(rows.loads), charges, len(rows.charges),
        )  # fmt: skip
        if self._has_own_weights:
            row.price = sum([objective.present.get(index, 0.0) for index in mode])
            row.begin_weight = sum([objective.begin.get(index, 0.0) for index in mode])
            row.end_weight = sum([objective.end.get(index, 0.0) for index in mode])
        if variant.split is not None:
            row.pieces, row.least_piece = (
                problem.activities[variant.split].pieces,
                problem.activities[variant.split].least_piece,
            )
            row.price += _SPLIT_PRICE * objective.finest
        rows.modes.append(row)
        return row

    def _is_particular(self, machine: int) -> bool:
        row = self._rows.machines[machine]
        return row.transitions != NONE or bool(row.sharing) or machine in self._machines.with_orders

    def _merge_loads(self, first: int) -> None:
        loads = self._rows.loads
        merged: dict[int, Load] = {}
        for load in loads[first:]:
            other = merged.get(load.profile)
            merged[load.profile] = (
                load if other is None else Load(load.profile, load.during + other.during, load.after + other.after)
            )
        loads[first:] = merged.values()

    def _money(self, variant: Variant, timing: Timing, kind: int) -> float:
        """What is known in advance. For the rest it adds charges."""
        problem, money = self._problem, 0.0
        for index in variant.mode:
            money += float(problem.activities[index].cost)
            calendar = self._draft.pauses(problem.domains[index].pattern)
            is_known = timing.least == timing.most and kind != SPAN
            counts_alike = calendar == timing.calendar or (
                problem.activities[index].contiguous and timing.calendar == NONE
            )
            size = timing.least if is_known and (counts_alike or timing.least == 0) else None
            for assignment in problem.assignments_of[index]:
                if problem.resources[assignment.resource].is_paid:
                    money += self._pay(assignment, variant.values, size)
        return money

    def _pay(self, assignment: Assignment, values: Values, size: int | None) -> float:
        problem, resource = self._problem, assignment.resource
        tariff, done = problem.tariffs[resource], problem.activities[assignment.activity].done
        if problem.resources[resource].kind == "stock":
            taken = float(max(0, -self._decisions.value(assignment.at_begin, values)))
            if len(tariff) == 1 or done is not None or not taken:
                return taken * float(amount_at(tariff, problem.timeline.first if done is None else done.begin))
            self._rows.charges.append(Charge(*self._draft.curve(resource, None), taken, 1))
            return 0.0
        units = float(self._decisions.value(assignment.units, values))
        past = (period for run in (done.worked.runs() if done else ()) for period in periods_of(tariff, *run))
        paid = units * float(sum(rate * (stop - start) for start, stop, rate in past))
        if len(tariff) == 1 and size is not None:
            return paid + units * float(tariff[0][1]) * size
        self._rows.charges.append(
            Charge(*self._draft.curve(resource, problem.domains[assignment.activity].pattern), units)
        )
        return paid
