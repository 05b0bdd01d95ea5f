from random import Random

import pytest
from msgspec.structs import replace

from planner.engine.lower_bounds import quick_floors
from planner.formats.summary import objective_parts
from planner.model.expansion import expand
from planner.model.network.windows import time_windows
from planner.model.project import Objective
from planner.model.schedules.outcome import Outcome
from tests.plans import crew, link, machine, plan, solved
from tests.random_plans import all_schedules, tiny_plan
from tests.work import exhaustive, random_plans
from tests.work.test_against_exhaustive_search import read

TOTALS = ("makespan", "tardiness", "transition_time", "cost")


def floors(project, *totals):
    problem = expand(replace(project, objectives=tuple(Objective(minimize=total) for total in totals)))
    return quick_floors(problem, time_windows(problem))


def due_at_once(lengths, weights):
    rows = zip("abc", lengths, weights, strict=True)
    return [{"name": name, "size": length, "due": 0, "weight": weight} for name, length, weight in rows]


def test_work_that_queues_for_a_machine_is_late():
    # They end at 2, 4 and 6, so 1 + 3 + 5 late. The knapsack counts half of one that is half done.
    project = plan(activities=due_at_once([2, 2, 2], [1, 1, 1]), resources=[machine("m", "abc")])
    assert floors(project, "tardiness") == [8]
    assert floors(replace(project, resources=()), "tardiness") == [3]


def test_the_heaviest_work_is_taken_to_go_first():
    project = plan(activities=due_at_once([1, 1, 1], [1, 5, 0.5]), resources=[crew("gang", 2, dict.fromkeys("abc", 2))])
    assert floors(project, "tardiness") == [2]


def test_work_that_waits_for_a_delivery_is_late():
    stock = {"name": "s", "usage": "parallel", "activities": list("abcd"), "level_range": [0, 9], "initial_level": 1}
    stock["begin_change"] = [["a", -1], ["b", -1], ["c", -1], ["d", 2]]
    delivery = {"name": "d", "length": 0, "window": [10, 10]}
    assert floors(plan(activities=[*due_at_once([1] * 3, [1] * 3), delivery], resources=[stock]), "tardiness") == [18]


def test_each_group_but_the_first_must_be_changed_over_to():
    groups = dict(zip("abcdef", "xxyyzz", strict=True))
    table = [[f"'{a}'", f"'{b}'", cost] for a in "xyz" for b, cost in zip("xyz", (3, 5, 9), strict=True) if a != b]
    line = machine("m", groups, group_set="G", group_definition=[[a, f"'{g}'"] for a, g in groups.items()])
    project = plan(
        sets=[{"name": "G", "elements": list("xyz")}],
        activities=[{"name": name, "size": 1, "cost": 1} for name in groups],
        resources=[line | {"group_transition": table, "group_transition_cost": table, "rate": 10}],
    )
    assert floors(project, "transition_time", "cost") == [8, 8 + 6 + 60]


def shop(random):
    """Crowded, so that the bounds bite: due dates, options, shifts, tables, a crew, a stock and rates."""
    pick, names = random.choice, [f"t{number}" for number in range(random.randint(3, 5))]
    activities, structures, on = [], [], {"m": [], "n": []}
    for name in names:
        duration = pick([{"size": pick([0, 1, 2, 3])}, {"length": pick([1, 2])}, {"size": 3, "pieces": 2}])
        task = {"name": name, "due": pick([0, 1, 3, 5]), "weight": pick([1, 2, 0.5]), "cost": pick([0, 2, -1])}
        task |= pick([{}, {}, {}, {"calendar": "shifts"}, {"window": [pick([1, 4]), pick([9, 20])]}])
        if random.random() < 0.5:
            on_task = "pieces" not in duration and random.random() < 0.5
            activities.append(task | (duration if on_task else {}))
            activities += [{"name": name + each, "optional": True} | ({} if on_task else duration) for each in on]
            structures.append({"kind": "alternative", "parent": name, "members": [name + each for each in on]})
            for each, listed in on.items():
                listed.append(name + each)
        else:
            activities.append(task | duration | {"optional": random.random() < 0.15})
            on[pick("mn")].append(name)
    resources = []
    for name, listed in on.items():
        keys = {
            "group_set": "G",
            "group_definition": [[each, pick([1, 2, 3])] for each in listed],
            "rate": pick([0, 2]),
        }
        for key, amounts in ("group_transition", [0, 1, 1, 2, 4]), ("group_transition_cost", [1, 2.5, 4, -1]):
            keys[key] = [[a, b, pick(amounts)] for a in (1, 2, 3) for b in (1, 2, 3)]
        keys |= pick([{}, {"calendar": "shifts"}]) | {"transition_only_next": random.random() < 0.5}
        whole = [each["name"] for each in activities if each["name"] in listed and "pieces" not in each]
        if whole and random.random() < 0.4:
            keys[pick(["first_activity", "last_activity"])] = pick(whole)
        resources.append(machine(name, listed, **keys))
    resources.append(crew("c", pick([2, 3]), {name: pick([1, 2]) for name in names}, rate=1.5))
    activities.append({"name": "delivery", "length": 0, "window": [pick([2, 7]), None]})
    changes = [[name, -1] for name in names] + [["delivery", 5]]
    stock = {"name": "s", "usage": "parallel", "activities": [*names, "delivery"], "level_range": [0, 20], "rate": 1}
    return plan(
        24,
        sets=[{"name": "G", "elements": [1, 2, 3]}],
        calendars=[{"name": "shifts", "closed": [[2, 3], [8, 9], [14, 15]]}],
        activities=activities,
        structures=structures,
        links=[link(*sorted(random.sample(names, 2)), delay=pick([0, 1])) for _ in range(pick([0, 1, 2]))],
        resources=[*resources, stock | {"initial_level": pick([1, 3, 5]), "begin_change": changes}],
        **pick([{}, {}, {"status_date": 1, "progress": [{"activity": names[0], "begin": 0}], "split_progress": True}]),
    )


@pytest.mark.parametrize("seed", range(25))
def test_no_bound_is_above_the_proven_optimum(seed):
    project = shop(Random(seed))
    for total, floor in zip(TOTALS, floors(project, *TOTALS), strict=True):
        outcome = solved(replace(project, objectives=(Objective(minimize=total),)), workers=1, cp_sat_only=True)
        assert outcome.status == "infeasible" or floor <= outcome.best.cost[0], total


@pytest.mark.parametrize("seed", range(40))
def test_no_schedule_at_all_is_below_a_bound(seed):
    project = tiny_plan(Random(seed))
    totals = TOTALS[:3]  # These plans have a parameter called cost.
    bounds = floors(project, *totals)
    for checked in all_schedules(expand(project)):
        assert all(floor <= checked.evaluation.total(total) for total, floor in zip(totals, bounds, strict=True))


@pytest.mark.parametrize("seed", range(300, 340))
def test_no_bound_is_above_the_exhaustive_optimum_of_work_and_shop_rules(seed):
    raw = random_plans.tiny_plan(Random(seed))
    for total, floor in zip(TOTALS, floors(read(raw), *TOTALS), strict=True):
        if floor:
            best = exhaustive.solve(raw | {"objectives": [{"minimize": total}]})
            assert best["status"] == "infeasible" or floor <= best["objectives"][0], total


@pytest.mark.parametrize(("bound", "parts"), [(0, []), (4, []), (8, ["bound 8", "gap 20.0%"])])
def test_a_gap_is_shown_only_if_it_says_something(bound, parts):
    best = solved(plan(activities=[{"name": "a", "length": 10}], objectives=[{"minimize": "a.End"}])).best
    assert objective_parts(Outcome("feasible", best.problem, best, (bound,)))[1:] == parts
