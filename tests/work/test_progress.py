"""Random plans are solved, and what had happened by a random date is recorded as progress."""

from functools import reduce
from operator import and_
from random import Random

import pytest

from planner.formats.project_file import project_bytes, read_project
from planner.model.expansion import expand
from planner.model.schedules.checker import check
from planner.model.schedules.saving import saved_outcome, with_outcome
from planner.model.schedules.schedule import in_time_order
from tests.plans import solved
from tests.work.random_plans import small_plan, tiny_plan
from tests.work.test_against_exhaustive_search import read


def solved_plan(random):
    while True:
        raw = random.choice([tiny_plan, small_plan])(random)
        if any(each["kind"] == "synchronize" for each in raw["structures"]):
            raw["activities"][0]["optional"] = False  # Progress on a member says that its parent is present.
        if (best := solved(read(raw | {"objectives": []}), workers=1).best) is not None:
            return raw, best


def pieces_before(best, index, now):
    return [(begin, min(end, now)) for begin, end in best.schedule.pieces(index) if begin < now]


def as_planned(best, now):
    """The progress rows of a schedule that has been kept to."""
    parents = {each.parent for each in best.problem.structures if each.kind != "synchronize"}
    rows = []
    for index, activity in enumerate(best.problem.activities):
        if index not in parents and (pieces := pieces_before(best, index, now)):
            row = {"activity": activity.name, "begin": pieces[0][0]}
            if best.schedule.ends[index] <= now:
                row["end"] = best.schedule.ends[index]
            if index in best.schedule.splits:
                row["pieces"] = pieces
            rows.append(row)
    return rows


def cut_at(best, now, problem):
    """The same schedule, with the work under way in two parts."""
    schedule, splits = best.schedule, dict(best.schedule.splits)
    for index in problem.partly_done:
        if schedule.ends[index] > now:
            tied = [(each.parent, *each.members) for each in problem.structures if each.kind != "span"]
            tied = [a for group in tied if index in group for a in group if schedule.present[a]]
            domain = reduce(and_, (problem.domains[a] for a in tied), problem.domains[index])
            rest = [(domain.next_open(max(begin, now)), end) for begin, end in schedule.pieces(index) if end > now]
            splits[index] = problem.activities[index].done_pieces + tuple(rest)
    ranks = {index: {a: place for place, a in enumerate(order)} for index, order in schedule.sequences.items()}
    return in_time_order(problem, schedule.present, schedule.begins, schedule.ends, schedule.variables, ranks, splits)


def keep_to_the_schedule(random):
    raw, best = solved_plan(random)
    now = (
        random.randint(raw["timeline"]["first"], max(raw["timeline"]["first"], (best.evaluation.last_end or 0) - 1)) + 1
    )
    raw |= {"status_date": now - 1, "progress": as_planned(best, now), "split_progress": True}
    problem = expand(read(raw))
    assert check(problem, cut_at(best, now, problem)) == [], raw


def anyhow(random, row, first, now):
    begin = random.randint(first, now - 1)
    ways = [{"end": random.randint(begin, now)}, {"percent": random.choice([0, 10, 50, 99, 100])}]
    if begin + 3 <= now:
        pieces = [[begin, begin + 1], [begin + 2, random.randint(begin + 3, now)]]
        ways += [{"pieces": pieces}, {"pieces": pieces, "end": pieces[1][1]}]
    return {"activity": row["activity"], "begin": begin} | random.choice(ways)


def with_a_free_future(raw):
    """Without the rules that lost time can truly make impossible."""
    raw["timeline"]["last"] += 80
    raw["pins"] = [pin for pin in raw["pins"] if pin["activity"].startswith("meeting")]
    raw["links"] = [link for link in raw["links"] if not link["to"].startswith("meeting")]
    for activity in raw["activities"]:
        if "window" in activity and "interrupts" not in activity:
            activity["window"][1] = None
    for resource in raw["resources"]:
        resource.pop("forbidden", None)
    return raw


def break_the_rules(random):
    raw, best = solved_plan(random)
    first = raw["timeline"]["first"]
    now = random.randint(first + 1, first + 7)
    rows = [
        anyhow(random, row, first, now) for row in as_planned(best, raw["timeline"]["last"]) if random.random() < 0.6
    ]
    raw = with_a_free_future(raw) | {"status_date": now - 1, "progress": rows, "split_progress": True}
    project = read(raw | {"objectives": raw["objectives"][: len(raw["activities"]) < 6]})
    outcome = solved(project, seconds=20, workers=1)
    assert outcome.best is not None, raw
    assert outcome.warnings == outcome.problem.warnings, (outcome.warnings, raw)
    problem, schedule = outcome.problem, outcome.best.schedule
    for row in rows:
        index = problem.activity_named[row["activity"]]
        assert schedule.begins[index] == row["begin"]
        assert schedule.ends[index] == row.get("end", schedule.ends[index])
    reopened = read_project(project_bytes(with_outcome(project, outcome)))
    assert saved_outcome(reopened, expand(reopened)).best.schedule == schedule


@pytest.mark.parametrize("seed", range(60))
def test_a_schedule_that_has_been_kept_to_is_still_valid(seed):
    keep_to_the_schedule(Random(seed))


@pytest.mark.parametrize("seed", range(30))
def test_there_is_a_schedule_whatever_has_happened(seed):
    break_the_rules(Random(seed))
