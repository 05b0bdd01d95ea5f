"""Why work is where it is, the chain that drives the finish, and float, among work, pieces and shop rules."""

from random import Random

import pytest

from planner.engine.earlier import can_be_earlier
from planner.engine.explain.drivers import Drivers
from planner.engine.explain.drivers.step_back import step_back
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.network.floats import floats, latest_pieces
from planner.model.schedules.checker import Checked, check
from planner.model.schedules.schedule import after_what_is_done, in_time_order
from tests.plans import crew, link, machine, solved, total_floats
from tests.work.test_against_exhaustive_search import read
from tests.work.test_clashes import grouped, meeting, random_plan, shop, task

RULES = {"link", "machine", "level", "together", "rule"}


def random_schedule(random):
    """Small plans keep their objectives, so that work has reasons to wait."""
    while True:
        raw = random_plan(random)
        if len(raw["activities"]) > 5:
            raw["objectives"] = []
        if (best := solved(read(raw), workers=1).best) is not None:
            return raw, best


def declaration(where):
    return where.split("/")[1:3]


def assert_why_names_a_real_obstacle(random):
    """The checker is asked what breaks one step earlier. It shares no code with the reasons."""
    raw, best = random_schedule(random)
    problem, drivers = best.problem, Drivers(best)
    assert all(best.schedule.present[bar] for bar in drivers.chain())
    for bar, _ in drivers.outline.rows:
        first, *_ = found = drivers.of(bar)
        assert first.kind != "remark" and all(each.text.endswith(".") for each in found)
        if first.kind in ("absent", "pin", "span"):
            continue
        step = step_back(best, drivers.outline.modes.chosen(bar, best.schedule.present))
        if step is None:
            assert first.kind in ("start", "window", "link"), (bar, first, raw)
            continue
        trial = step.schedule(best, drivers.outline)
        broken = [declaration(each.where) for each in check(problem, trial)]
        for each in found:
            if each.kind in RULES and not each.text.startswith("Its next piece"):
                assert declaration(each.where) in broken, (bar, each, broken, raw)
        assert bool(broken) == (first.kind in {*RULES, "window"}), (bar, first, broken, raw)
        if not broken:
            assert (Checked(problem, trial).cost > best.cost) == (first.kind == "objective"), (bar, first, raw)


def is_plain(problem, summary):
    """Float takes no account of a summary's own duration, nor of closed time at its ends."""
    return not problem.activities[summary].has_duration and problem.domains[summary].unbroken


def assert_all_float_can_be_used_at_once(random):
    raw, best = random_schedule(random)
    while not all(is_plain(best.problem, each.parent) for each in best.problem.structures if each.kind == "span"):
        raw, best = random_schedule(random)
    problem, old, latest = best.problem, best.schedule, latest_pieces(best, Control())
    for span in (each for each in problem.structures if each.kind == "span" and each.parent in latest):
        inside = [piece for m in span.members if m in latest for piece in problem.activities[m].done_pieces + latest[m]]
        latest[span.parent] = ((min(inside)[0], max(end for _, end in inside)),)
    begins, ends = ([latest[a][-side][side] if a in latest else 0 for a in range(len(old.ends))] for side in (0, 1))
    ranks = {index: best.evaluation.place_in_sequence(index) for index in old.sequences}
    late = after_what_is_done(problem, old.present, begins, ends, old.variables, ranks, latest)
    assert check(problem, late) == [], (check(problem, late), raw)
    late = Checked(problem, late).evaluation
    assert late.last_end == best.evaluation.last_end and late.total("tardiness") == best.evaluation.total("tardiness")
    for each in filter(None, floats(best, Control())):
        assert each.total >= 0 or any(map(best.evaluation.lateness, latest))
        assert 0 <= (each.free or 0) <= max(each.total, 0)


@pytest.mark.parametrize("seed", [*range(30), 404, 451])
def test_why_names_a_real_obstacle(seed):
    assert_why_names_a_real_obstacle(Random(seed))


@pytest.mark.parametrize("seed", range(30, 60))
def test_all_float_can_be_used_at_once(seed):
    assert_all_float_can_be_used_at_once(Random(seed))


def pin(name, begin):
    return {"activity": name, "begin": begin}


def pair(*resources, **keys):
    """a comes first, and b as soon as it can."""
    return shop(**{"activities": [task("a", 2), task("b", 1)], "pins": [pin("a", 0)]} | keys, resources=resources)


def mixer(name="Mixer", jobs="ab", **keys):
    return machine(name, jobs, **grouped(1, **dict(zip(jobs, ("red", "white"), strict=True))), **keys)


RUSHED = shop(activities=[task("a", 1, 2, 2), task("b", 5, pieces=2), task("c", 1)], resources=[machine("Ann", "ab")])
UNDER_WAY = {"status_date": 4, "split_progress": True, "progress": [{"activity": "b", "begin": 0, "percent": 50}]}
STRETCHED = shop(
    activities=[task("a", 1), task("b", [1, 9]), task("c", 5), task("d", 1)],
    links=[link("a", "b", "begin_at_begin"), link("c", "b", "end_before_end"), link("b", "d")],
    objectives=[{"minimize": "makespan"}, {"minimize": "a.Begin"}],
)
SETTER = shop(
    activities=[task("a", 1, 0, 0), task("b", 2), task("c", 1, 0, 0), task("d", 1, 2, 2)],
    resources=[
        mixer(transition_needs=[["Setter", 1]]),
        mixer("Press", "cd", transition_needs=[["Setter", 1]]),
        crew("Setter", 1, {}),
    ],
)
BATCH = shop(
    activities=[task("a", 3), task("b", 3), task("c", 1), task("d", 1)],
    links=[link("c", "a"), link("b", "d")],
    resources=[crew("Oven", 5, {"a": 1, "b": 1}, sharing="batch")],
)
PEAK = pair(crew("Crew", 5, {"a": 2, "b": 1}), objectives=[{"minimize": "peak(Crew)"}, {"minimize": "makespan"}])
REASONS = {
    "effort": (
        shop(activities=[task("a", 1), {"name": "b", "work": 12}], resources=[crew("Painters", 4, {"b": 2})]),
        ["It starts as soon as the plan does, at 0.", "It is 12 slots of work for 2 of Painters, so it takes 6 slots."],
    ),
    "a range": (
        STRETCHED,
        [
            "b must start when a starts.",
            "b cannot finish until c finishes.",
            "It takes 5 slots here, and must take at least 1 slot and at most 9 slots.",
        ],
    ),
    "pieces": (
        RUSHED,
        ["It starts as soon as the plan does, at 0.", "Its next piece starts at 3. Ann does a until 2."],
    ),
    "after an appointment": (
        shop(activities=[meeting("a", 0), task("b", 3), meeting("c", 2)], resources=[machine("Ann", "abc")]),
        ["The plan starts at 0.", "Ann has the appointment a until 0.", "It pauses for c at 2."],
    ),
    "an appointment": (
        shop(activities=[task("a", 1), meeting("b", 4)], resources=[machine("Ann", "ab")]),
        ["It is an appointment at 4. Other work pauses for it."],
    ),
    "not levelled": (
        pair(machine("Ann", "ab", limited=False)),
        [
            "It starts as soon as the plan does, at 0.",
            "It does not wait for Ann, which is not levelled, and is overloaded at 0.",
        ],
    ),
    "a short shift": (
        pair(crew("Crew", 3, {"b": 2}, capacity_by_calendar=[["Night", 1]]), links=[link("a", "b")]),
        ["Crew has only 1 at 5, in the working time of Night, and 3 from 6."],
    ),
    "a tariff": (
        pair(machine("Power", "b", rate=1, rates=[{"window": [0, 3], "rate": 5}]), objectives=[{"minimize": "cost"}]),
        ["Any earlier, it would cost 4 more, as Power is dearer then."],
    ),
    "earliness": (
        shop(activities=[task("a", 1), task("b", 2, due=8)], objectives=[{"minimize": "earliness + tardiness"}]),
        ["It is due by 8, and finishing early counts against the plan."],
    ),
    "a peak": (PEAK, ["Any earlier, it would raise the peak of Crew from 2 to 3, so it waits until a finishes."]),
    "a changeover in working time": (
        pair(mixer(transition_calendar="Day")),
        ["Mixer does a until 1, and then needs a changeover of 1 slot in the working time of Day."],
    ),
    "a setter's calendar": (
        pair(mixer(transition_needs=[["Setter", 1]]), crew("Setter", 1, {}, calendar="Day")),
        ["Mixer does a until 1, and then needs a changeover of 1 slot by Setter in the working time of Day."],
    ),
    "a busy setter": (
        SETTER,
        ["Setter has too little free at 1 to change Mixer over, until the changeover of Press for d finishes."],
    ),
    "a forbidden changeover": (
        pair(machine("Mixer", "ab", forbidden=[["'white'", "'red'"]], **grouped(a="red", b="white")), pins=[]),
        [
            "Mixer does a until 1.",
            "It cannot change places with a, as Mixer must not go straight from white to red.",
        ],
    ),
    "a room": (
        pair(crew("Room", 5, {"a": 1, "b": 1}, sharing="group", **grouped(2, a="red", b="white"))),
        ["Room is in use for red (a) until 1, and then needs a changeover of 2 slots."],
    ),
    "the batch before": (
        pair(crew("Oven", 5, {"a": 1, "b": 1}, sharing="batch")),
        ["Oven runs a batch with a until 1."],
    ),
    "its own batch": (BATCH, ["It is in one batch with a in Oven, and a can start no sooner."]),
    "the rest waits for the status date": (
        shop(activities=[task("a", 1), task("b", 6)], **UNDER_WAY),
        [
            "The rest of it is still to do, and the status date is 4.",
            "It was worked from 0 to 2, and has 3 slots left.",
        ],
    ),
    "the rest waits for a link": (
        shop(activities=[task("a", 2), task("b", 6)], links=[link("a", "b")], **UNDER_WAY),
        ["b cannot resume until a finishes.", "It was worked from 0 to 2, and has 3 slots left."],
    ),
    "the rest is pinned": (
        shop(activities=[task("a", 2), task("b", 6)], pins=[pin("b", 9)], **UNDER_WAY),
        ["It is pinned to resume at 9.", "It was worked from 0 to 2, and has 3 slots left."],
    ),
    "a defined variable follows the step": (
        pair(
            variables=[{"name": "x", "range": [0, 40], "definition": "b.Begin"}],
            constraints=[{"text": "Wait", "definition": "x >= 4"}],
        ),
        ["Any earlier, this would go wrong: The rule “Wait” does not hold."],
    ),
}


@pytest.mark.parametrize(("project", "sentences"), REASONS.values(), ids=REASONS)
def test_each_reason_has_its_sentence(project, sentences):
    assert [driver.text for driver in Drivers(solved(project).best).of(1)] == sentences


def with_long_job(*activities, **keys):
    return shop(activities=[*activities, task("z", 12)], **keys)


CHAINS = {
    "a range is stretched by its finish": (STRETCHED, "cbd", [4, 0, 0, 0]),
    "a setter": (SETTER, "db", [0, 0, 0, 0]),
    "a batch": (BATCH, "cabd", [0, 0, 0, 0]),
    "a peak": (PEAK, "ab", [0, 0]),
    "pieces": (RUSHED, "b", [0, 0, 5]),
    "the rest of work under way": (
        shop(activities=[task("a", 2), task("b", 6), task("c", 1)], links=[link("a", "b")], **UNDER_WAY),
        "ab",
        [0, 0, 4],
    ),
    "the rest has float": (with_long_job(task("b", 6), **UNDER_WAY), "z", [9, 0]),
    "no order is kept without levelling": (
        with_long_job(task("a", 2), task("b", 3), resources=[machine("Ann", "ab", limited=False)]),
        "z",
        [10, 9, 0],
    ),
    "an appointment has no float, and gives none": (
        with_long_job(task("a", 2), meeting("b", 5), resources=[machine("Ann", "ab")]),
        "z",
        [9, None, 0],
    ),
    "float ends at a short shift": (
        with_long_job(task("a", 1), resources=[crew("Crew", 3, {"a": 2}, capacity_by_calendar=[["Night", 1]])]),
        "z",
        [1, 0],
    ),
    "a changeover needs its working time": (
        with_long_job(task("a", 1), task("b", 1, 4, 5), resources=[mixer(transition_calendar="Day")]),
        "z",
        [0, 1, 0],
    ),
    "a room keeps its turns": (
        with_long_job(
            task("a", 2),
            task("b", 1, 5),
            resources=[crew("Room", 5, {"a": 1, "b": 1}, sharing="group", **grouped(2, a="red", b="white"))],
        ),
        "z",
        [7, 6, 0],
    ),
}


@pytest.mark.parametrize(("project", "chain", "slack"), CHAINS.values(), ids=CHAINS)
def test_the_chain_and_the_float(project, chain, slack):
    best = solved(project).best
    assert "".join(best.problem.activities[bar].name for bar in Drivers(best).chain()) == chain
    assert total_floats(best) == slack


@pytest.mark.parametrize(("pieces", "loose"), [(((2, 4),), ""), (((1, 2), (9, 10)), "Its next piece starts at 9. ")])
def test_the_chain_stops_at_work_that_nothing_holds(pieces, loose):
    problem = expand(
        shop(activities=[meeting("a", 0 if loose else 1), task("b", 2, pieces=2)], resources=[machine("Ann", "ab")])
    )
    met = problem.domains[0].first
    schedule = in_time_order(problem, (True, True), (met, pieces[0][0]), (met + 1, pieces[-1][1]), splits={1: pieces})
    drivers = Drivers(Checked(problem, schedule))
    assert drivers.of(1)[-1].text.startswith(f"{loose}Nothing holds it.")
    assert drivers.chain() == [1]


def earlier(project, bar=1):
    return can_be_earlier(project, solved(project).best, bar, Control(60))


def test_work_under_way_is_asked_for_its_earliest_finish():
    answer = earlier(shop(activities=[task("a", 2), task("b", 6)], pins=[pin("b", 9)], **UNDER_WAY))
    assert answer.text.startswith("Yes: the rest can run from 5 to 7, 4 slots sooner.")
    assert [(each.activity, each.begin) for each in answer.plan.pins] == [("b", 5)]
    assert earlier(answer.plan).text == "No. No schedule lets it finish sooner."


def test_an_appointment_is_not_moved():
    answer = earlier(shop(activities=[task("a", 1), task("b", 1, interrupts=True)], pins=[pin("b", 4)]))
    assert answer.plan is None and "appointment" in answer.text


def test_an_earlier_start_tells_its_cost_and_its_overloads():
    ann = machine("Ann", "ab", limited=False, rate=1, rates=[{"window": [0, 3], "rate": 5}])
    answer = earlier(pair(ann, pins=[pin("a", 0), pin("b", 6)]))
    assert answer.text.endswith("The cost goes from 11 to 15. That overloads Ann.")
