"""Finds the best schedule of a tiny plan by trying them all, from the specification and without `planner`.

It lists each activity's placings and takes one of each, depth first. A branch is left when two placings cannot stand
together, when a crew is already too full, or when a bound shows that it cannot beat the best so far. Only the judge
says that a schedule is valid, and what it is worth.
"""

import math
from collections import namedtuple
from itertools import chain, groupby, permutations, product

from tests.work.judging import (
    Stay,
    Trial,
    extent,
    held_levels,
    leaves_transition,
    link_holds,
    may_share,
    ordered_resources,
    own_terms,
    stays,
)
from tests.work.reading import CONSTANT, Plan, free_variables

# `shares` is what the placing adds to each objective, turned so that less is better.
Option = namedtuple("Option", "shares end pieces")


def solve(project, levelling=True):
    """The JSON result of a best schedule, with exact numbers, or `{"status": "infeasible"}`.

    Of equally good schedules it gives any one, so only `status` and `objectives` must agree with another solver's.
    """
    best = None
    for plan in _plans(project, levelling):
        best = _Search(plan, best).run()
    if best is None:
        return {"status": "infeasible"}
    verdict = best.verdict()
    figures = {"objectives": verdict.objectives, "activities": verdict.activities, "levels": verdict.levels}
    figures |= {"cost": verdict.totals["cost"], "overloads": verdict.overloads}
    return {"status": "optimal"} | _schedule(best.plan, best.placed, best.orders) | figures


def candidates(project, levelling=True):
    """Every schedule in which each activity keeps its own rules, valid or not, shaped like the JSON result."""
    for plan in _plans(project, levelling):
        for choice in product(*(placings(plan, activity) for activity in plan.activities.values())):
            placed = dict(zip(plan.activities, choice, strict=True))
            for orders in _all_orders(plan, placed):
                yield _schedule(plan, placed, orders)


def count_candidates(project):
    """How many `candidates` there are, leaving aside the orders of events at one slot."""
    plans = _plans(project, levelling=True)
    return sum(math.prod(len(placings(plan, each)) for each in plan.activities.values()) for plan in plans)


def placings(plan, activity):
    """Every tuple of pieces that keeps the activity's own rules. The empty one is its absence."""

    def continuations(pieces):
        yield pieces
        if len(pieces) == activity.most_pieces:
            return
        earliest = max((end for _, end in pieces), default=plan.first)
        for begin in sorted(activity.domain.intersection(range(earliest, plan.last + 1))):
            for end in range(begin, plan.last + 1):
                longer = (*pieces, (begin, end))
                if len(activity.worked(longer)) > activity.size[1]:
                    break
                if end > begin and end - 1 in activity.domain:
                    yield from continuations(longer)
                elif end == begin and not pieces:
                    yield longer

    return [pieces for pieces in continuations(()) if not any(plan.misplacements(activity, pieces))]


def _plans(project, levelling):
    ranges = free_variables(project)
    for values in product(*ranges.values()):
        yield Plan(project, dict(zip(ranges, values, strict=True)), levelling)


def _all_orders(plan, placed):
    """Times fix a machine's order, except among events of length 0 at one slot."""
    choices = {}
    for resource in ordered_resources(plan):
        ties = [list(tie) for _, tie in groupby(sorted(stays(resource, placed)), key=lambda s: (s.begin, s.end))]
        turns = [list(permutations(tie)) if tie[0].begin == tie[0].end else [tie] for tie in ties]
        choices[resource.name] = [list(chain(*parts)) for parts in product(*turns)]
    return [dict(zip(choices, orders, strict=True)) for orders in product(*choices.values())]


def _schedule(plan, placed, orders):
    activities = {name: {"present": bool(pieces)} for name, pieces in placed.items()}
    for name, pieces in placed.items():
        if pieces:
            activities[name] |= {"begin": pieces[0][0], "end": pieces[-1][1], "pieces": list(map(list, pieces))}
    by_time = {name: sorted(stays(each, placed)) for name, each in plan.resources.items() if each.sequential}
    sequences = {name: [stay.name for stay in order] for name, order in (by_time | orders).items()}
    return {"activities": activities, "sequences": sequences, "variables": plan.values}


def _score(trial):
    return [sign * trial.value(terms) for sign, terms in trial.plan.objectives]


class _Search:
    """The search for one choice of the variables, which has to beat the trial `best`."""

    def __init__(self, plan, best):
        self.plan, self.best = plan, best
        self.best_score = best and _score(best)
        self.goals = [{term: sign * factor for term, factor in terms.items()} for sign, terms in plan.objectives]
        needs = [(plan.resources[name], units) for each in ordered_resources(plan) for name, units in each.needs]
        prices = [amount for each in ordered_resources(plan) for amount in each.costs.values()]
        prices += [units * rate for setter, units in needs for rate in setter.rate.values()]
        self.changeover_cost = (-math.inf if min(prices, default=0) < 0 else 0, math.inf if any(prices) else 0)
        # On these, nothing that is placed later can lower a level.
        self.rising = [
            each
            for each in plan.resources.values()
            if not each.has_lasting_changes
            if all(units >= 0 for units in [*each.units.values(), *(units for _, units in needs)])
        ]

    def run(self):
        self._extend({}, {name: self._options(activity) for name, activity in self.plan.activities.items()})
        return self.best

    def _options(self, activity):
        options = []
        for pieces in placings(self.plan, activity):
            terms = own_terms(activity, pieces)
            shares = [sum(goal.get(term, 0) * value for term, value in terms.items()) for goal in self.goals]
            options.append(Option(shares, max((end for _, end in pieces), default=self.plan.first), pieces))
        # Good ones first make the bound bite sooner.
        return sorted(options, key=lambda option: (option.shares, option.end, len(option.pieces)))

    def _extend(self, chosen, remaining):
        if not all(remaining.values()):
            return
        if not remaining:
            self._try({name: option.pieces for name, option in chosen.items()})
            return
        name = min(remaining, key=lambda name: len(remaining[name]))
        others = {other: options for other, options in remaining.items() if other != name}
        ideals = [self._ideal(options) for options in others.values()]
        for option in remaining[name]:
            more = chosen | {name: option}
            if self._is_promising(more, ideals):
                self._extend(more, {b: self._compatible(name, option.pieces, b, others[b]) for b in others})

    def _try(self, placed):
        for orders in _all_orders(self.plan, placed):
            trial = Trial(self.plan, placed, orders)
            if self._would_beat(_score(trial)) and not any(trial.violations()):
                self.best, self.best_score = trial, _score(trial)

    def _would_beat(self, score):
        return self.best is None or score < self.best_score

    @staticmethod
    def _ideal(options):
        """An option that is in no way worse than any of these."""
        shares = [min(column) for column in zip(*(option.shares for option in options), strict=True)]
        return Option(shares, min(option.end for option in options), None)

    def _is_promising(self, chosen, ideals):
        options = [*chosen.values(), *ideals]
        # The least and most that a term adds beyond the activities' own shares.
        limits = {CONSTANT: (1, 1), ("cost", None): self.changeover_cost, ("transition_time", None): (0, math.inf)}
        limits["makespan", None] = max(each.end for each in options) - self.plan.first, len(self.plan.slots) - 1
        limits |= {("peak", name): (-math.inf, math.inf) for name in self.plan.resources}
        if not self._would_beat(self._bounds(options, limits)):
            return False
        placed = {name: option.pieces for name, option in chosen.items()}
        for resource in self.rising:
            level = held_levels(self.plan, resource, placed)
            if resource.limited and any(level[slot] > resource.most[slot] for slot in resource.domain):
                return False
            limits["peak", resource.name] = max((level[slot] for slot in resource.domain), default=0), math.inf
        return self._would_beat(self._bounds(options, limits))

    def _bounds(self, options, limits):
        return [
            sum(option.shares[rank] for option in options)
            + sum(factor * limits[term][factor < 0] for term, factor in goal.items() if factor and term in limits)
            for rank, goal in enumerate(self.goals)
        ]

    def _compatible(self, a, pieces, b, options):
        """The options of b that break no rule between the two when a has these pieces."""
        for link in self.plan.links:
            if (link["from"], link["to"]) == (a, b):
                options = [each for each in options if link_holds(self.plan, link, pieces, each.pieces)]
            if (link["from"], link["to"]) == (b, a):
                options = [each for each in options if link_holds(self.plan, link, each.pieces, pieces)]
        for structure in self.plan.structures:
            if structure["parent"] == a and b in structure["members"]:
                options = [each for each in options if _may_belong(structure["kind"], pieces, each.pieces)]
            if structure["parent"] == b and a in structure["members"]:
                options = [each for each in options if _may_belong(structure["kind"], each.pieces, pieces)]
        for resource in self.plan.resources.values():
            if resource.limited and a in resource.holders and b in resource.holders:
                pairs = product(pieces, {piece for each in options for piece in each.pieces})
                barred = {theirs for ours, theirs in pairs if not _may_meet(resource, Stay(*ours, a), Stay(*theirs, b))}
                options = [each for each in options if barred.isdisjoint(each.pieces)]
        return options


def _may_belong(kind, parent, member):
    if not (parent and member):
        return kind == "synchronize" or not member
    if kind == "span":
        return extent(parent)[0] <= extent(member)[0] and extent(member)[1] <= extent(parent)[1]
    return extent(parent) == extent(member)


def _may_meet(resource, a, b):
    if not resource.sequential:
        return not resource.sharing or may_share(resource, a, b)
    if resource.only_next:
        return a.end <= b.begin or b.end <= a.begin
    return leaves_transition(resource, a, b) or leaves_transition(resource, b, a)
