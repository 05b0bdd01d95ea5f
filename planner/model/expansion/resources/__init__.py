"""Expands resources: first what each lists, which formulas may ask about, and then its rows."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from planner.model import assignments, project
from planner.model import expressions as ex
from planner.model.expansion.activities import compile_availability
from planner.model.expansion.families import Family
from planner.model.expansion.reader import as_activity, as_decision
from planner.model.expansion.resources import levels, sequencing
from planner.model.expansion.resources.keys import check_keys
from planner.model.expansion.resources.rows import Member, Rows
from planner.model.formulas.context import ResourceFacts
from planner.model.problem import Activity, Assignment, Parallel, Sequential, own_domain


class ResourceExpansion:
    """One declaration. Making it lists its members, and `resources` then reads the rest."""

    def __init__(self, family: Family, declared: project.Resource) -> None:
        reader = family.reader
        check_keys(reader, family.where, declared)
        self._declared, self._rows = declared, Rows(family, declared)
        self._limited = declared.limited and reader.plan.levelling
        availability = compile_availability(family, declared)
        self._members = []
        listing = [(text,) for text in declared.activities]
        for keys, bound in family.each():
            listed = {cells[0]: None for _, cells, _ in self._rows.each("activities", listing, [as_activity], bound)}
            names = family.names(declared.name, declared.text, keys)
            member = Member(len(reader.facts), names, bound, listed, availability(bound))
            self._members.append(member)
            domain = partial(own_domain, member.availability, reader.calendars)
            sequential = declared.usage == "sequential"
            facts = ResourceFacts(names[0], sequential, frozenset(listed), self._rows.groups, domain, self._limited)
            reader.facts.append(facts)

    def resources(self, activities: Sequence[Activity]) -> Iterator[Sequential | Parallel]:
        """The rules of one that is not limited are read for their errors, and then left out."""
        declared, rows = self._declared, self._rows
        rows.activities = activities
        for member in self._members:
            assigned, finest_row = self._assignments(member)
            appointments = tuple([each for each in assigned if activities[each.activity].interrupts])
            name, reference, label = member.names
            keys: dict[str, Any] = {
                "name": name,
                "reference": reference,
                "label": label,
                "where": rows.where,
                "kind": project.kind_of(declared),
                "assignments": tuple([each for each in assigned if not activities[each.activity].interrupts]),
                "availability": member.availability,
                "unit": declared.unit,
                "no_save": declared.no_save,
                "limited": self._limited,
                "appointments": appointments,
            }
            keys |= levels.read_rates(rows, member) | sequencing.read_groups(rows, member)
            rules = sequencing.read_transitions(rows, member)
            if declared.usage == "sequential":
                rules |= sequencing.read_order_rules(rows, member)
                yield Sequential(**keys, **rules if self._limited else {})
            else:
                rules["sharing"] = declared.sharing
                keys |= levels.read_range(rows, member)
                yield Parallel(**keys, finest_row=finest_row, **rules if self._limited else {})

    def _assignments(self, member: Member) -> tuple[list[Assignment], str]:
        """Several rows about one activity add up. Also gives the place of the row with the most decimals."""
        if self._declared.usage == "sequential":
            return [assignments.Assignment(activity, member.index) for activity in member.activities], ""
        finest = 1, ""
        amounts: dict[int, list[ex.Expression]] = {activity: [0, 0, 0] for activity in member.activities}
        for at, key in enumerate(assignments.FILE_KEYS.values()):
            for where, (activity, amount) in self._rows.listed(key, [as_activity, as_decision], member):
                so_far = amounts[activity][at]
                amounts[activity][at] = amount if so_far == 0 else ex.add(so_far, amount)
                if isinstance(amount, Fraction) and amount.denominator > finest[0]:
                    finest = amount.denominator, where
        return [assignments.Assignment(each, member.index, *given) for each, given in amounts.items()], finest[1]
