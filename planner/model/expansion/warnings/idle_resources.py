"""Warns of resources whose levels, transitions or orders bind nothing.

One that lists no activities yet has only just been added, and is left in peace.
"""

from collections import Counter
from collections.abc import Sequence

from planner.model import project
from planner.model.assignments import FILE_KEYS
from planner.model.control import paced
from planner.model.expansion.reader import Reader
from planner.model.formulas.syntax import Literal, Reference, is_form, parse, subtrees
from planner.model.places import declared_name, locate
from planner.model.problem import Parallel, Problem, Sequential


def warn_of_idle_resources(reader: Reader, problem: Problem) -> None:
    """Judges the members of each declaration together. Run it after the warnings about rows, which say more."""
    families: dict[str, list[Sequential | Parallel]] = {}
    for resource in problem.resources:
        if resource.activities:
            families.setdefault(resource.where, []).append(resource)
    explained = {place[1] for place in map(locate, reader.findings) if place[0] == "resources"}
    for where, members in paced(families.items()):
        position = locate(where)[1] or 0
        if position in explained:
            continue
        declared = reader.plan.resources[position]
        # Merely listing an activity already makes a resource that is shared, or not limited, do its job.
        if crews := [each for each in members if isinstance(each, Parallel) and each.limited and not each.sharing]:
            _warn_of_missing_changes(reader, problem, declared, crews)
        if machines := [member for member in members if isinstance(member, Sequential) and member.limited]:
            _warn_of_transitions(reader, declared, machines)
            _warn_of_orders(reader, declared, machines)


def _warn_of_missing_changes(
    reader: Reader, problem: Problem, declared: project.Resource, members: Sequence[Parallel]
) -> None:
    where = members[0].where
    changing = {each.activity for member in members for each in paced(member.assignments) if any(each.amounts)}
    missing = {activity for member in members for activity in paced(member.activities)} - changing
    if not missing:
        return
    cells = {row[0] for kind in FILE_KEYS.values() for row in getattr(declared, kind)}
    if not cells:
        reader.warn(
            f"{where}/activities",
            "It lists activities, but none changes its level, so its range limits nothing."
            " Give each a level_change, begin_change or end_change.",
        )
        return
    if not changing:
        reader.warn(f"{where}/activities", "Every change of its level is 0, so its range limits nothing.")
        return
    # A row that gives 0, or picks some of a family by a condition, leaves the others out on purpose.
    families = {_family_run_over(cell) for cell in cells}
    named = {
        reader.activity_field(reader.top, where, cell)({}) for cell in paced(cells) if _family_run_over(cell) is None
    }
    forgotten = [
        activity
        for activity in (problem.activities[at] for at in sorted(missing - named))
        if declared_name(activity.name).casefold() not in families
    ]
    if forgotten:
        more = f" Nor do {len(forgotten) - 1} more." if len(forgotten) > 1 else ""
        reader.warn(f"{where}/activities", f"It lists '{forgotten[0].label}', which does not change its level.{more}")


def _family_run_over(cell: str) -> str | None:
    """The folded name of the family in `job(j)` or `job(j) : heavy(j)`. None if one activity is spelt out."""
    tree = parse(cell)
    selected = subtrees(tree)[0] if is_form(tree, "selection") else tree
    if not isinstance(selected, Reference):
        return ""
    if selected is tree and all(isinstance(argument, Literal) for argument in selected.arguments):
        return None
    return selected.name.casefold()


def _warn_of_transitions(reader: Reader, declared: project.Resource, members: Sequence[Sequential]) -> None:
    if any(map(_can_change_over, members)):
        return
    where = members[0].where
    if any(member.transitions for member in members):
        reader.warn(
            f"{where}/group_transition", "No transition can apply: no two of its activities are in such groups."
        )
    elif any(earlier == later and slots for earlier, later, slots in declared.transition):
        reader.warn(f"{where}/transition", "No transition can apply, as an activity never follows itself.")


def _can_change_over(machine: Sequential) -> bool:
    if not machine.groups:
        return bool(machine.transitions)
    sizes = Counter(machine.groups.values())
    return any(sizes[earlier] and sizes[later] > (earlier == later) for earlier, later in paced(machine.transitions))


def _warn_of_orders(reader: Reader, declared: project.Resource, members: Sequence[Sequential]) -> None:
    effective = {order.where for member in members for order in paced(member.orders)}
    for key in ("comes_before", "precedes"):
        for number in range(len(getattr(declared, key))):
            if (where := f"{members[0].where}/{key}/{number}") not in effective:
                reader.warn(where, "It has no effect, as its condition never holds.")
