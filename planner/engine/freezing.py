"""A shop's frozen period: what the saved schedule starts within it is held where it is, as if it were pinned."""

import math
from collections import defaultdict
from dataclasses import replace

from planner.model.problem import Link, Pin, Problem
from planner.model.problem.modes import Modes
from planner.model.project import Project
from planner.model.schedules.checker import passed
from planner.model.schedules.saving import from_saved
from planner.model.schedules.schedule import Schedule
from planner.model.shop.periods import FROZEN, frozen_period
from planner.model.time.slots import Run


def holding_frozen_work(plan: Project, problem: Problem) -> Problem:
    """For a search. Only a saved schedule that still holds is frozen, so this never makes a clash."""
    if plan.schedule is None or frozen_period(plan, problem) is None:
        return problem
    old = from_saved(problem, plan.schedule)
    return problem if passed(problem, old) is None else with_frozen_work(plan, problem, old)


def with_frozen_work(plan: Project, problem: Problem, old: Schedule) -> Problem:
    """The problem itself if nothing is frozen.

    An operation is left free if it can no longer be where it was: its time or its machine's hours have changed,
    pinned or running work has taken its place, or what it waits for is free.
    """
    if (period := frozen_period(plan, problem)) is None:
        return problem
    modes, pins = Modes(problem), list[Pin]()
    held = _fixed(problem, modes, old)
    taken: dict[int, list[Run]] = defaultdict(list)
    for task, run in held.items():
        for resource in modes.chosen(task, old.present).resources(problem):
            taken[resource] += [run] if resource in problem.machines and run[1] > period[0] else []
    links: dict[int, list[Link]] = defaultdict(list)
    for link in problem.links:
        links[link.target].append(link)
    tasks = [at for at, each in enumerate(problem.activities) if each.operation and each.operation.name == each.name]
    inside = [at for at in tasks if old.present[at] and period[0] <= old.begins[at] < period[1] and at not in held]
    for task in sorted(inside, key=lambda at: (old.begins[at], at)):
        worker, begin, end = modes.chosen(task, old.present)[-1], old.begins[task], old.ends[task]
        size, domain = problem.activities[worker].size, problem.domains[worker]
        fits = begin in problem.domains[task] and begin in domain and isinstance(size, int)
        fits = fits and domain.end_after(begin, problem.activities[worker].least_size) == end
        clear = all(stop <= begin or end <= start for at in problem.resources_of[worker] for start, stop in taken[at])
        if fits and clear and all(_holds(problem, link, held, (begin, end)) for link in links[task]):
            held[task] = begin, end
            pins.append(Pin(worker, begin, None, FROZEN))
    return replace(problem, pins=(*problem.pins, *pins)) if pins else problem


def _fixed(problem: Problem, modes: Modes, old: Schedule) -> dict[int, Run]:
    """The Begin and End of each task that is pinned or has started."""
    fixed = {}
    for pin in problem.pins:
        if pin.begin is not None:
            task = modes.task_of(pin.activity)
            worker = pin.activity if pin.activity != task else modes.chosen(task, old.present)[-1]
            end = pin.end or problem.domains[worker].end_after(pin.begin, problem.activities[worker].least_size)
            fixed[task] = pin.begin, end or pin.begin
    return fixed


def _holds(problem: Problem, link: Link, held: dict[int, Run], own: Run) -> bool:
    if link.source not in held:
        return False
    delay = link.delay if isinstance(link.delay, int) else math.inf
    return problem.open_slots(link.calendar).count(held[link.source][link.from_end], own[link.to_end]) >= delay


def thawed(problem: Problem) -> Problem:
    """Without the pins that stood for the frozen period."""
    return replace(problem, pins=tuple(pin for pin in problem.pins if pin.where != FROZEN))
