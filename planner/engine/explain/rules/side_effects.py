"""Lifting one rule can make another harder to keep. Here the other gives way too, so that a draft is a relaxation.

Open a weekend, and work ends sooner, which may break an exact link; a changeover moves, and may meet another; and a
limit binds in slots where it did not. Each step below keeps every schedule of the whole problem possible.
"""

from collections.abc import Iterator

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.pools import is_only_taken
from planner.model import expressions as ex
from planner.model.problem import Activity, Override, Parallel, Problem, Resource, Structure, expressions_of
from planner.model.time.slots import SlotSet
from planner.model.time.steps import amount_at, periods_of


def undo_side_effects(draft: Draft, work: set[int]) -> None:
    """Call it when all rules have been lifted. `work` is what stays in the problem."""
    before, after = draft.base, draft.whole()
    _free_moved_changeovers(draft, before, after)
    _keep_limits_where_they_were(draft, before, after, work)
    hastened, stretched = _lost_pauses(draft, work)
    for index in stretched:
        _let_it_stretch(draft, index)
    _lift_formulas_on_what_changed(draft, before, after, hastened, stretched)


def _opened(before: SlotSet, after: SlotSet) -> SlotSet:
    return SlotSet() if len(before) == len(after) else after - before


def _free_moved_changeovers(draft: Draft, before: Problem, after: Problem) -> None:
    """A changeover that moves across its setter's working time may meet other work there, so it takes no units."""
    for index, machine in after.machines.items():
        if not machine.needs:
            continue
        clock = before.changeover_slots[index]
        opened = _opened(clock, after.changeover_slots[index]).runs()
        crossed = [(last + 1, stop) for start, stop in opened if (last := clock.previous_open(start)) is not None]
        for need in machine.needs:
            if any(before.resource_domains[need.resource].count(*run) for run in crossed):
                draft.set_need(index, need, units=0)


def _keep_limits_where_they_were(draft: Draft, before: Problem, after: Problem, work: set[int]) -> None:
    """In a closed slot, a crew is held only by those who held it in the open slot before, so that slot's limit will do.

    Nothing is known of a stock in closed slots, so its range goes with its domain.
    """
    for index, pool in after.pools.items():
        domain = before.resource_domains[index]
        opened = _opened(domain, after.resource_domains[index])
        if not is_only_taken(pool) or any(not each.is_pulse for each in pool.assignments):
            is_longer = before is not draft.survey.problem
            ended_closed = is_longer and draft.survey.problem.timeline.last not in domain
            if opened or ended_closed or _lost_changeovers(draft, before, index, work):
                draft.set_resource(index, limited=False)
        elif pool.capacities:
            limits, rows = after.upper_limits[index], []
            for run in opened.runs():
                last = domain.previous_open(run[0])
                enough = pool.initial if last is None else amount_at(limits, last)
                lower = ((start, stop) for start, stop, limit in periods_of(limits, *run) if limit < enough)
                rows += [Override(start, stop - 1, enough, pool.where) for start, stop in lower]
            draft.set_resource(index, capacities=(*pool.capacities, *rows))


def _lost_changeovers(draft: Draft, before: Problem, pool: int, work: set[int]) -> bool:
    machines = (machine for machine, _ in before.changeovers_needing.get(pool, ()))
    return any(_changes_over_otherwise(draft, m) or not work.issuperset(before.machines[m].ordered) for m in machines)


def _changes_over_otherwise(draft: Draft, index: int) -> bool:
    old, new = draft.base.machines[index], draft.machine(index)
    keys = ("limited", "transitions", "transition_calendar", "needs")
    setters = ((draft.base.resources[need.resource], draft.resources[need.resource]) for need in old.needs)
    return any(getattr(old, key) != getattr(new, key) for key in keys) or any(
        was.availability != now.availability for was, now in setters
    )


def _lost_pauses(draft: Draft, work: set[int]) -> tuple[set[int], set[int]]:
    """The activities that now work where they paused, and those of them that must not end sooner for it."""
    domains, kept = draft.base.domains, sorted(work)
    pausing = [(at, index) for at, index in enumerate(kept) if _may_pause(draft.activities[index], domains[index])]
    if not pausing:
        return set(), set()
    part = draft.finished(work)  # It is often far smaller than the whole.
    hastened = {
        at: index
        for at, index in pausing
        if part.domains[at].count(domains[index].first, domains[index].last + 1) > len(domains[index])
    }
    held = _held_by_their_end(part) if hastened else set()
    return set(hastened.values()), {index for at, index in hastened.items() if at in held}


def _may_pause(activity: Activity, domain: SlotSet) -> bool:
    has_size = activity.size is not None or activity.size_range is not None
    return has_size and not activity.contiguous and not domain.unbroken


def _held_by_their_end(problem: Problem) -> set[int]:
    """The activities that could break a rule by ending sooner."""
    held = {link.target for link in problem.links if link.to_end}
    held |= {link.source for link in problem.links if link.from_end and link.exact}
    held |= {at for at, each in enumerate(problem.activities) if each.length is not None or each.length_range}
    held.update(activity for each in problem.resources if _is_oven(each) for activity in each.activities)
    for pool in problem.pools.values():
        held |= {a.activity for a in pool.assignments if a.at_end != 0 or pool.low > pool.initial or _may_give(a.units)}
    held.update(_ends_in_formulas(problem))
    waiting = list(problem.structures)
    while rigid := [each for each in waiting if each.parent in held or _is_rigid(problem, each)]:
        held.update(activity for each in rigid for activity in (each.parent, *each.members))
        waiting = [each for each in waiting if not held.issuperset((each.parent, *each.members))]
    return held


def _is_oven(resource: Resource) -> bool:
    return isinstance(resource, Parallel) and resource.sharing == "batch"


def _may_give(units: ex.Expression) -> bool:
    return isinstance(units, ex.Node) or units < 0


def _is_rigid(problem: Problem, structure: Structure) -> bool:
    """Whether the parent cannot simply follow a member that ends sooner."""
    parent = structure.parent
    if structure.kind == "synchronize" or (structure.kind == "alternative" and structure.count != 1):
        return True
    return problem.activities[parent].has_duration or not problem.domains[parent].unbroken


def _ends_in_formulas(problem: Problem) -> Iterator[int]:
    for node in ex.walk(problem.expressions()):
        if isinstance(node, ex.Suffix) and node.part in ("end", "length"):
            yield node.activity
        elif isinstance(node, ex.LinkHolds):
            yield from (node.source, node.target)
        elif isinstance(node, ex.Neighbour):
            yield from problem.resources[node.resource].activities
        elif isinstance(node, ex.Total) and node.kind in ("makespan", "earliness"):
            yield from range(len(problem.activities))


def _let_it_stretch(draft: Draft, index: int) -> None:
    """It may still pause where it did: by a gap between its pieces, or else by taking longer than its size."""
    activity = draft.activities[index]
    if activity.pieces > 1:
        draft.set_activity(index, least_piece=1)
        for resource in draft.base.resources_of[index]:
            if _is_oven(draft.resources[resource]):
                draft.set_resource(resource, sharing="group")
    elif activity.size is not None:
        draft.set_activity(index, size=None, work=None, size_range=(activity.size, None))
    elif activity.size_range is not None:
        draft.set_activity(index, size_range=(activity.size_range[0], None))


def _lift_formulas_on_what_changed(
    draft: Draft, before: Problem, after: Problem, hastened: set[int], stretched: set[int]
) -> None:
    if not draft.constraints:
        return
    changed: set[ex.Node] = {ex.Suffix(index, "size") for index in stretched}
    for index, machine in before.machines.items():
        if machine.transitions != after.machines[index].transitions:
            changed.add(ex.Total("transition_time"))
        has_costs = machine.transition_costs or any(before.resources[need.resource].is_paid for need in machine.needs)
        if has_costs and _changes_over_otherwise(draft, index):
            changed.add(ex.Total("cost"))
    for resource in before.resources:
        paid_otherwise = (a in stretched or (resource.rates and a in hastened) for a in resource.activities)
        if resource.is_paid and any(paid_otherwise):
            changed.add(ex.Total("cost"))
    for index, constraint in list(draft.constraints.items()):
        if changed and not changed.isdisjoint(ex.walk(expressions_of(constraint))):
            del draft.constraints[index]
