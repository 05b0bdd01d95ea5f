import random
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.engine.cpsat.searches import NeighbourhoodSearch, WholeSearch
from planner.engine.fast import compiling
from planner.engine.fast.flattening import flatten
from planner.engine.fast.improving import Starts
from planner.engine.fast.scheduler import place, to_schedule
from planner.engine.fast.searches import CrewSearch, ListSearch, ShopSearch, search_for
from planner.engine.incumbent import Incumbent
from planner.engine.solve import solve
from planner.engine.strategy import Options
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.schedules.checker import Checked, check
from tests.plans import crew, link, machine, plan, solved
from tests.random_plans import plant, small_plan

SHIFTS = [{"name": "Shifts", "closed": [[day + 8, day + 11] for day in range(0, 600, 12)]}]


def shop(chance, flexible=False, changeovers=False, **own):
    activities, links, structures, listed = [], [], [], {number: [] for number in range(4)}
    for job in range(5):
        for step, number in enumerate(chance.sample(range(4), 3)):
            name = f"j{job}_{step}"
            options = {f"{name}_a": number, f"{name}_b": (number + 1) % 4} if flexible else {name: number}
            activities += [{"name": name}] * flexible
            structures += [{"kind": "alternative", "parent": name, "members": list(options)}] * flexible
            for option, on in options.items():
                activities.append({"name": option, "size": chance.randint(1, 9), "optional": flexible} | own)
                listed[on].append(option)
            links += [link(f"j{job}_{step - 1}", name)] * (step > 0)
    resources = [
        machine(
            f"m{on}",
            names,
            transition=[[a, b, chance.randint(0, 3)] for a in names for b in names if changeovers],
            transition_only_next=True,
        )
        for on, names in listed.items()
    ]
    return plan(600, calendars=SHIFTS, activities=activities, links=links, structures=structures, resources=resources)


def crews(chance, **own):
    names = [f"a{number}" for number in range(14)]
    return plan(
        600,
        calendars=SHIFTS,
        activities=[{"name": name, "size": chance.randint(1, 6)} | own for name in names],
        links=[link(*sorted(chance.sample(names, 2))) for _ in range(9)],
        resources=[
            crew(f"c{number}", 5, {name: chance.randint(1, 4) for name in chance.sample(names, 9)})
            for number in range(3)
        ],
    )


def started(project):
    problem = expand(project)
    starts = Starts(flatten(problem, Control()), Incumbent(problem, Control()))
    starts.try_rules(Control(), float("inf"))
    return starts


def searched(project, steps):
    starts = started(project)
    kind = search_for(starts.plan)
    search = kind(starts.plan, compiling.loaded(kind.kernel_name), 1)
    search.adopt(*starts.best, Control())
    for step in range(20):
        search.step(steps // 20, step / 20)
    checked = (
        Checked(starts.plan.problem, to_schedule(starts.plan, placed))
        for placed in (starts.best[0], search.best(Control()))
    )
    return kind, *checked


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "keys", "expected"),
    [
        (shop, {}, ShopSearch),
        (shop, {"flexible": True}, ShopSearch),
        (shop, {"changeovers": True}, ShopSearch),
        (shop, {"calendar": "Shifts"}, ShopSearch),
        (shop, {"window": [0, 300]}, ListSearch),
        (crews, {}, CrewSearch),
        (crews, {"calendar": "Shifts"}, CrewSearch),
    ],
)
def test_each_search_is_chosen_by_structure_and_reaches_the_proven_optimum(
    make, keys, expected, seed, compiled_kernels
):
    project = make(random.Random(seed), **keys)
    kind, _, best = searched(project, 40_000)
    assert kind is expected
    assert best.cost == solved(project, cp_sat_only=True).best.cost


def test_annealing_improves_a_plant_with_shifts_changeovers_a_crew_and_due_dates(compiled_kernels):
    kind, first, best = searched(plant(random.Random(1), 25, slots_an_order=3), 4000)
    assert kind is ListSearch
    assert best.cost[0] < 0.8 * first.cost[0]


def test_neighbourhoods_improve_a_schedule():
    starts = started(plant(random.Random(1), 8, machines_a_stage=2))
    incumbent = Incumbent(starts.plan.problem, Control())
    first = incumbent.offer(to_schedule(starts.plan, place(starts.plan, range(len(starts.plan)), Control())), tidy=True)
    NeighbourhoodSearch(WholeSearch(incumbent, 0), 0).run(Control(60).until(lambda: incumbent.best is not first))
    assert incumbent.best.cost < first.cost


@settings(max_examples=150)
@given(st.randoms(use_true_random=True))
def test_without_a_breach_an_exact_list_schedule_passes_the_checker(chance):
    problem = expand(small_plan(chance))
    if (flat := flatten(problem, Control())) is not None and flat.exact:
        placed = place(flat, range(len(flat)), Control())
        assert placed.breach or check(problem, to_schedule(flat, placed)) == []


def test_the_plain_source_and_the_compiled_kernel_place_alike(compiled_kernels, monkeypatch):
    project = plant(random.Random(2), 12)
    compiled = started(project).best
    monkeypatch.setattr(compiling, "loaded", lambda _: None)
    assert started(project).best == compiled


def test_a_first_run_does_not_wait_for_the_compiler(monkeypatch):
    monkeypatch.setattr(compiling, "compiled", lambda *_: None)
    monkeypatch.setattr(compiling, "loaded", lambda _: None)
    assert solved(plant(random.Random(1), 15), seconds=2).best is not None


@pytest.mark.parametrize("options", [Options(1), Options(2), Options(4), Options(2, cp_sat_only=True)])
def test_better_schedules_stream_and_a_stop_keeps_the_best(options, compiled_kernels):
    control, seen = Control(), []

    def listen(outcome):
        if outcome.best is not None and outcome.best.cost not in seen:
            seen.append(outcome.best.cost)
        if len(seen) == 2:
            control.stop()

    outcome = solve(plant(random.Random(3), 14, machines_a_stage=2), control, options, listen)
    assert seen == sorted(seen, reverse=True)
    assert (outcome.status, outcome.best.cost) == ("feasible", seen[-1])
    for thread in threading.enumerate():
        if thread.name == "planner-search":
            thread.join(30)
            assert not thread.is_alive()


def test_a_stop_while_the_model_is_built_is_heard_at_the_next_checkpoint():
    passed = []

    def count():
        passed.append(None)
        if len(passed) == 300:
            control.stop()

    control = Control(give_way=count)
    assert solve(plant(random.Random(1), 60), control, Options(1, cp_sat_only=True)).status == "unknown"
    assert len(passed) == 300


def test_a_schedule_that_fails_the_checker_is_never_kept():
    problem = expand(plan(activities=[{"name": "a", "length": 2}]))
    good = solved(plan(activities=[{"name": "a", "length": 1}])).best.schedule
    incumbent = Incumbent(problem, Control())
    assert incumbent.offer(good, tidy=True) is None
    assert incumbent.best is None and "failed the checker" in incumbent.faults[0].text
