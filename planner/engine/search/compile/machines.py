"""The timetables and transition tables of sequential resources, shared rooms and batch ovens."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import chain

from msgspec.structs import replace

from planner.engine.search.arrays import ALONE, BOOKING, BY_GROUP, IN_BATCHES, NONE, Hold, Machine, Transition
from planner.engine.search.compile.draft import Draft, Unsupported
from planner.engine.search.parameters import MOST_TABLE_CELLS
from planner.model.numbers import Number
from planner.model.problem import GroupPair, Parallel, Sequential
from planner.model.time.slots import Pattern, SlotSet


class Machines:
    """`holds` has the rows of each activity, and `numbers` the machine of each resource."""

    def __init__(self, draft: Draft, node_of: dict[int, int]) -> None:
        self._draft, self._problem, self._node_of = draft, draft.problem, node_of
        self.holds: dict[int, list[Hold]] = defaultdict(list)
        self.numbers: dict[int, int] = {}
        self.with_orders: set[int] = set()
        self.must_follow: list[Hold] = []
        """Their `follows` is still an activity of the problem."""
        self._tables: dict[Hashable, int] = {}
        self._numbered: dict[Hashable, int] = {}
        self._known: dict[tuple[int, ...], tuple[int, set[int]]] = {}
        for index, machine in self._problem.machines.items():
            if machine.limited:
                self._add_machine(index, machine)
        for index, pool in self._problem.pools.items():
            if pool.sharing is not None:
                self._add_room(index, pool)

    def add_recognised(self, groups: dict[int, int]) -> None:
        """A machine that formulas describe."""
        machines, count = self._draft.rows.machines, len(set(groups.values()))
        holds = {activity: Hold(len(machines), group) for activity, group in groups.items()}
        sharing = ALONE if count == len(groups) else IN_BATCHES
        machines.append(Machine(self._timetable(holds, []), count, NONE, 0, NONE, NONE, sharing))
        for activity, hold in holds.items():
            self.holds[activity].append(hold)

    def _contents(self, resource: Sequential | Parallel) -> tuple[int, set[int]]:
        """A number that equal tables share, and the groups that they mention. Many machines have the very same."""
        times, costs, forbidden = tables = _tables_of(resource)
        identity = tuple(id(table) if table else 0 for table in tables)
        if identity not in self._known:
            key = tuple(times.items()), tuple(costs.items()), forbidden
            mentioned = set(chain.from_iterable(chain(*tables)))
            self._known[identity] = self._numbered.setdefault(key, len(self._numbered)), mentioned
        return self._known[identity]

    def _add_machine(self, index: int, resource: Sequential) -> None:
        draft, problem = self._draft, self._problem
        ties = {
            (rule.activity, rule.other)
            for rule in resource.orders
            if rule.kind == "precedes" and rule.other is not None
        }
        tied = {activity for pair in ties for activity in pair}
        _, mentioned = self._contents(resource)
        # Activities that no table tells apart share a row. One that is tied to another needs its own.
        groups: dict[tuple[int | None, int | None], int] = {}
        holds = {}
        for activity in resource.ordered:
            group = resource.group_of(activity)
            key = group if group in mentioned else None, activity if activity in tied else None
            holds[activity] = Hold(len(draft.rows.machines), groups.setdefault(key, len(groups)), group)
        if resource.orders:
            self.with_orders.add(len(draft.rows.machines))
        for earlier, later in ties:
            if earlier in holds and later in holds:
                holds[later].follows = earlier
                self.must_follow.append(holds[later])
        table = self._table(resource, list(groups), ties) if mentioned or ties else NONE
        calendar = (
            NONE
            if resource.transition_calendar is None
            else draft.calendar(problem.calendars[resource.transition_calendar].pattern)
        )
        direct = calendar
        if resource.needs:
            direct = draft.calendar(_own_pattern(problem.changeover_slots[index]))
        reach = 0 if resource.only_next else resource.longest_transition
        past = [
            (*piece, activity)
            for activity in problem.partly_done
            if activity in holds and activity not in resource.excused_done
            for piece in problem.activities[activity].done_pieces
        ]
        self._add(
            index,
            Machine(self._timetable(holds, past), max(1, len(groups)), table, reach, calendar, direct, ALONE),
            holds,
        )

    def _add_room(self, index: int, resource: Parallel) -> None:
        problem = self._problem
        groups: dict[tuple[int | None, int | None], int] = {}
        number = len(self._draft.rows.machines)
        holds = {
            a: Hold(number, groups.setdefault((resource.groups.get(a), None), len(groups))) for a in resource.activities
        }
        # What has happened is booked as it was, since it need not have kept the rules.
        past = [(*piece, a) for a in problem.partly_done if a in holds for piece in problem.activities[a].done_pieces]
        happened = {pin.activity: (pin.begin, pin.end) for pin in problem.pins if pin.activity in resource.excused}
        past += [(begin, end, a) for a, (begin, end) in happened.items() if begin is not None and end is not None]
        table = self._table(resource, list(groups), set()) if resource.transitions else NONE
        sharing = BY_GROUP if resource.sharing == "group" else IN_BATCHES
        reach = resource.longest_transition
        room = Machine(self._timetable(holds, past), max(1, len(groups)), table, reach, NONE, NONE, sharing)
        self._add(index, room, {activity: hold for activity, hold in holds.items() if activity not in happened})

    def _add(self, index: int, machine: Machine, holds: dict[int, Hold]) -> None:
        self.numbers[index] = len(self._draft.rows.machines)
        self._draft.rows.machines.append(machine)
        for activity, hold in holds.items():
            self.holds[activity].append(hold)

    def _timetable(self, holds: dict[int, Hold], past: list[tuple[int, int, int]]) -> int:
        cells, activities = self._draft.rows.empty_timetables, self._problem.activities
        cells += [max((end - begin for begin, end, _ in past), default=0), len(past)]
        at = len(cells) - 1
        for begin, end, activity in sorted(past):
            cells += [begin, end, holds[activity].group, self._node_of.get(activity, NONE)]
        cells += [0] * (BOOKING * sum([activities[activity].pieces for activity in holds]))
        return at

    def _table(
        self, resource: Sequential | Parallel, groups: list[tuple[int | None, int | None]], ties: set[tuple[int, int]]
    ) -> int:
        """Machines with equal tables share one, which keeps it in the processor's cache."""
        _, costs, forbidden = _tables_of(resource)
        key = tuple(groups), self._contents(resource)[0], frozenset(ties)
        if key in self._tables:
            return self._tables[key]
        rows, count = self._draft.rows.transitions, len(groups)
        if len(rows) + count**2 > MOST_TABLE_CELLS:
            raise Unsupported("tables of transitions that are too large")
        places: dict[int | None, list[int]] = defaultdict(list)
        for place, (group, _) in enumerate(groups):
            places[group].append(place)
        table, known = [rows[0]] * count**2, dict[Hashable, Transition]()
        for pair in {*resource.transitions, *costs, *forbidden}:
            cell = resource.transitions.get(pair, 0), costs.get(pair, 0), pair in forbidden
            if cell not in known:
                known[cell] = Transition(cell[0], float(cell[1]), 0.0, int(cell[2]))
            for earlier in places.get(pair[0], ()):
                for later in places.get(pair[1], ()):
                    table[earlier * count + later] = known[cell]
        own = {activity: place for place, (_, activity) in enumerate(groups) if activity is not None}
        for at in (own[earlier] * count + own[later] for earlier, later in ties if earlier in own and later in own):
            table[at] = replace(table[at], tied=1)
        self._tables[key] = len(rows)
        rows += table
        return self._tables[key]


def _tables_of(
    resource: Sequential | Parallel,
) -> tuple[dict[GroupPair, int], dict[GroupPair, Number], frozenset[GroupPair]]:
    if isinstance(resource, Sequential):
        return resource.transitions, resource.transition_costs, resource.forbidden
    return resource.transitions, {}, frozenset()


def _own_pattern(slots: SlotSet) -> Pattern:
    """A set that is a window on a longer pattern gets one of its own."""
    return slots.pattern if len(slots) == slots.pattern.before[-1] else Pattern(slots.runs())
