import math
import random
import threading

import pytest
from msgspec.structs import replace

from planner.engine.cpsat.neighbourhoods import NeighbourhoodSearch
from planner.engine.cpsat.searches import WholeSearch
from planner.engine.incumbent import Incumbent
from planner.engine.search.compile import compile_plan
from planner.engine.search.drivers import portfolio_for
from planner.engine.search.drivers.annealing import ListAnnealing
from planner.engine.search.drivers.crews import GeneticSearch
from planner.engine.search.drivers.routes import RouteSearch
from planner.engine.search.drivers.shops import JobReinsertion, TabuSearch
from planner.engine.search.improving import Improver, Starts
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import Recipe, place, to_schedule
from planner.engine.solve import solve
from planner.engine.strategy import Options
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.project import Objective, Pin
from planner.model.schedules.checker import Checked
from tests.plans import crew, link, machine, plan, solved
from tests.random_plans import plant

SHIFTS = [{"name": "Shifts", "closed": [[day + 8, day + 11] for day in range(0, 600, 12)]}]


def shop(chance, flexible=False, changeovers=False, blocking=False, in_line=False, **own):
    activities, links, structures, listed = [], [], [], {number: [] for number in range(4)}
    for job in range(5):
        for step, number in enumerate(range(4) if in_line else chance.sample(range(4), 3)):
            name = f"j{job}_{step}"
            options = {f"{name}_a": number, f"{name}_b": (number + 1) % 4} if flexible else {name: number}
            activities += [{"name": name}] * flexible
            structures += [{"kind": "alternative", "parent": name, "members": list(options)}] * flexible
            for option, on in options.items():
                size = chance.randint(1, 9)
                activities.append(
                    {"name": option, "size": [size, None] if blocking else size, "optional": flexible} | own
                )
                listed[on].append(option)
            links += [link(f"j{job}_{step - 1}", name, "end_at_begin" if blocking else "end_before_begin")] * (step > 0)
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


def budgeted(chance):
    """A faster way takes more of the crew and of the budget."""
    ways = {f"a{task}_{way}": way for task in range(10) for way in (1, 2, 3)}
    return plan(
        600,
        activities=[{"name": f"a{task}"} for task in range(10)]
        + [{"name": name, "optional": True, "length": chance.randint(8, 10) - 2 * way} for name, way in ways.items()],
        structures=[
            {"kind": "alternative", "parent": f"a{task}", "members": [f"a{task}_{way}" for way in (1, 2, 3)]}
            for task in range(10)
        ],
        links=[link(*(f"a{task}" for task in sorted(chance.sample(range(10), 2)))) for _ in range(7)],
        resources=[
            crew("hands", 6, ways),
            {
                "name": "money",
                "usage": "parallel",
                "activities": list(ways),
                "level_range": [0, 45],
                "begin_change": [[name, way * chance.randint(2, 4)] for name, way in ways.items()],
            },
        ],
    )


def calls(chance, objectives=({"minimize": "transition_time"},)):
    """Seven calls with windows, for two vans that start and end at a depot."""
    places = [(chance.randint(0, 9), chance.randint(0, 9)) for _ in range(8)]
    activities, resources = [], []
    for call in range(1, 8):
        opens = chance.randint(0, 40)
        activities.append({"name": f"c{call}", "length": 2, "window": [opens, opens + 45]})
    for van in "ab":
        stops = {f"out_{van}": 0, f"home_{van}": 0} | {f"c{call}_{van}": call for call in range(1, 8)}
        activities += [
            {"name": name, "optional": True} if at else {"name": name, "length": 0} for name, at in stops.items()
        ]
        drives = [[a, b, round(math.dist(places[x], places[y]))] for a, x in stops.items() for b, y in stops.items()]
        ends = {"first_activity": f"out_{van}", "last_activity": f"home_{van}"}
        resources.append(machine(van, list(stops), transition=drives, transition_only_next=True, **ends))
    choices = [{"kind": "alternative", "parent": f"c{n}", "members": [f"c{n}_a", f"c{n}_b"]} for n in range(1, 8)]
    return plan(150, activities=activities, structures=choices, resources=resources, objectives=list(objectives))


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
    starts = Starts(compile_plan(problem, Control()), Incumbent(problem, Control()))
    starts.try_rules(Control(), float("inf"))
    return starts


def searched(project, steps):
    """The first search of the plan's portfolio, and the checked schedule that it gives."""
    starts = started(project)
    kind = portfolio_for(starts.plan)[0][0]
    search = kind(starts.plan, kernels.loaded(kind.kernel_name), 1)
    search.adopt(*starts.best, Control())
    for step in range(20):
        search.step(steps // 20, step / 20)
    return kind, Checked(starts.plan.problem, to_schedule(starts.plan, place(starts.plan, search.best(), Control())))


def optimum(project):
    outcome = solved(project, cp_sat_only=True)
    assert outcome.status == "optimal"
    return outcome.best.cost


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("make", "keys", "expected"),
    [
        (shop, {}, TabuSearch),
        (shop, {"flexible": True}, TabuSearch),
        (shop, {"changeovers": True}, TabuSearch),
        (shop, {"calendar": "Shifts"}, TabuSearch),
        (shop, {"blocking": True}, JobReinsertion),
        (shop, {"blocking": True, "changeovers": True}, JobReinsertion),
        (shop, {"contiguous": True, "calendar": "Shifts", "size": 3}, ListAnnealing),
        (crews, {}, GeneticSearch),
        (crews, {"calendar": "Shifts"}, GeneticSearch),
        (budgeted, {}, GeneticSearch),
        (calls, {}, RouteSearch),
        (calls, {"objectives": [{"minimize": "makespan"}]}, RouteSearch),
    ],
)
def test_each_search_is_chosen_by_structure_and_reaches_the_proven_optimum(
    make, keys, expected, seed, compiled_kernels
):
    project = make(random.Random(seed), **keys)
    kind, best = searched(project, 20_000)
    assert (kind, best.cost) == (expected, optimum(project))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("rule", ["pin", "deadline", "objective"])
@pytest.mark.parametrize(("make", "expected"), [(shop, TabuSearch), (crews, GeneticSearch)])
def test_a_pin_a_deadline_or_a_later_objective_does_not_lose_the_search(make, expected, rule, seed, compiled_kernels):
    project = make(random.Random(seed))
    name = project.links[0].to
    if rule == "pin":
        project = replace(project, pins=(Pin(name, 21),))
    elif rule == "deadline":
        soonest = optimum(replace(project, objectives=(Objective(minimize=f"{name}.End"),)))[0]
        activities = (replace(a, window=(None, soonest - 1)) if a.name == name else a for a in project.activities)
        project = replace(project, activities=tuple(activities))
    else:
        project = replace(project, objectives=(Objective(minimize="makespan"), Objective(minimize=f"{name}.End")))
    kind, best = searched(project, 20_000)
    assert (kind, best.cost[0]) == (expected, optimum(project)[0])


def test_jobs_on_one_route_are_ordered_as_wholes_first():
    portfolio = portfolio_for(started(shop(random.Random(1), in_line=True)).plan)
    assert [kind for kind, _ in portfolio] == [ListAnnealing, TabuSearch]


def test_annealing_improves_a_plant_with_shifts_changeovers_a_crew_and_due_dates(compiled_kernels):
    project = plant(random.Random(1), 25, slots_an_order=3)
    kind, best = searched(project, 8000)
    assert kind is ListAnnealing
    assert best.cost[0] < 0.8 * started(project).best[1].score


def test_neighbourhoods_improve_a_schedule():
    starts = started(plant(random.Random(1), 8, machines_a_stage=2))
    incumbent = Incumbent(starts.plan.problem, Control())
    first = incumbent.offer(
        to_schedule(starts.plan, place(starts.plan, Recipe(range(len(starts.plan))), Control())), tidy=True
    )
    NeighbourhoodSearch(WholeSearch(incumbent, 0), 0).run(Control(60).until(lambda: incumbent.best is not first))
    assert incumbent.best.cost < first.cost


def test_the_plain_source_and_the_compiled_kernel_place_alike(compiled_kernels, monkeypatch):
    project = plant(random.Random(2), 12)
    compiled = started(project).best
    monkeypatch.setattr(kernels, "loaded", lambda _: None)
    assert started(project).best == compiled


def test_a_first_run_does_not_wait_for_the_compiler(monkeypatch):
    monkeypatch.setattr(kernels, "compiled", lambda *_: None)
    monkeypatch.setattr(kernels, "loaded", lambda _: None)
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


def test_annealing_steps_in_where_a_special_search_is_misled(compiled_kernels):
    """The tabu search does not see the windows of options, and takes the quick but closed ones."""
    project = shop(random.Random(1), flexible=True)
    closed = (replace(a, size=1, window=(100, None)) if a.name.endswith("_b") else a for a in project.activities)
    project = replace(project, activities=tuple(closed))
    starts, best = started(project), optimum(project)
    incumbent = Incumbent(starts.plan.problem, Control(60))
    assert portfolio_for(starts.plan) == [(TabuSearch, 1.0)] and starts.best[1].score > best[0] + 1
    Improver(starts, incumbent, 1).run(
        incumbent.clock.until(lambda: bool(incumbent.best) and incumbent.best.cost == best)
    )
    assert incumbent.best.cost == best


def test_a_rolling_window_improves_a_long_list(compiled_kernels):
    starts = started(plant(random.Random(1), 120, slots_an_order=3))
    search = ListAnnealing(starts.plan, kernels.loaded(ListAnnealing.kernel_name), 1)
    search.adopt(*starts.best, Control())
    search.allow(0.5)
    horizons = set()
    for step in range(40):
        search.step(200, step / 39)
        horizons.add(int(search._annealing.sweep["horizon"]))
    placed = place(starts.plan, search.best(), Control())
    assert len(horizons) > 10 and max(horizons) == len(starts.plan)
    assert placed.score == pytest.approx(search.record) and placed.score < 0.9 * starts.best[1].score
