"""Plans that contradict themselves still open and schedule, and the report says how."""

import random

import pytest

from planner.engine.solve import solve
from planner.model.control import Control
from tests.formats.exchange.samples import (
    after,
    as_imported,
    dates,
    exception,
    mspdi,
    opened,
    said,
    tags,
    task,
    week_day,
)

FITTER = tags("Resource", UID=1, ID=1, Name="Fitter")
WEEKEND = tags(
    "Calendar",
    tags("WeekDays", *(week_day(day, *[("08:00", "16:00")] * (day in (1, 7))) for day in range(1, 8))),
    UID=2,
    Name="Weekend",
)


@pytest.fixture
def read(tmp_path):
    return lambda *tasks, **more: opened(tmp_path, "plan.xml", mspdi(*tasks, **more))


def test_a_loop_loses_its_backward_link(read):
    found = read(task(1, 8, after(3)), task(2, 8, after(1)), task(3, 8, after(2)))
    assert [run[0] for run in dates(found.project).values()] == ["03-04", "03-05", "03-06"]
    assert "loop: 'T1' → 'T2' → 'T3' and back. The link from 'T3' to 'T1' is left out" in said(found)


def test_loops_through_summaries(read):
    found = read(task(1, 8, after(3)), task(2, 8, after(1), OutlineLevel=2), task(3, 8, after(2)))
    assert [(link.from_, link.to) for link in found.project.links] == [("T2", "T3")]
    assert "one is part of the other" in said(found)
    assert "Links form a loop" in said(found)


@pytest.mark.parametrize(
    ("honoured", "start", "words"), [(1, "03-06", "delay shortened"), (0, "03-11", "becomes a due date")]
)
def test_a_fixed_date_that_its_link_breaks(read, honoured, start, words):
    fixed = {"ConstraintType": 2, "ConstraintDate": "2024-03-06T08:00:00"}
    found = read(task(1, 40), task(2, 8, after(1), **fixed), HonorConstraints=honoured)
    assert dates(found.project)["T2"][0] == start
    assert words in said(found)


def test_fixed_dates_that_compete_for_a_resource_become_due_dates(read):
    fixed = {"ConstraintType": 2, "ConstraintDate": "2024-03-06T08:00:00"}
    found = read(*(task(uid, **fixed) for uid in (1, 2, 3)), resources=FITTER, assignments=[(1, 1, 1), (2, 1, 1)])
    assert sorted(run[0] for run in dates(found.project).values()) == ["03-06", "03-06", "03-07"]
    assert found.project.activities[2].window == ("2024-03-06", "2024-03-06"), "nothing can delay this one"
    assert said(found).count("a shortage of resources could break") == 2


def test_a_demand_above_capacity_raises_it(read):
    found = read(task(1), resources=FITTER, assignments=[(1, 1, 2.5)])
    assert found.project.resources[0].level_range == (0, 2.5)
    assert "needs 2.5 of 'Fitter', more than its capacity of 1" in said(found)


def test_calendars_that_never_meet(read):
    found = read(
        task(1, CalendarUID=2), task(2), calendars=WEEKEND, resources=FITTER, assignments=[(1, 1, 1), (2, 1, 1)]
    )
    assert dates(found.project) == {"T1": ("03-09T08:00", "03-09T16:00"), "T2": ("03-04T08:00", "03-04T17:00")}
    assert "never meet" in said(found)


def test_a_summary_without_members_is_a_task(read):
    assert dates(read(task(1, 16, Summary=1)).project) == {"T1": ("03-04", "03-06")}


def random_file(seed: int) -> str:
    pick = random.Random(seed)
    count, hours = pick.randint(2, 9), pick.choice([(0, 8, 16, 40), (0, 3, 8, 20)])

    def moment() -> str:
        return f"2024-03-{pick.randint(1, 20):02}T{pick.choice(['08', '17'])}:00:00"

    def one(uid: int) -> str:
        fields = {"OutlineLevel": pick.randint(1, 3), "CalendarUID": pick.choice([-1, -1, -1, 2, 3])}
        for chance, extra in (
            (0.4, {"ConstraintType": pick.randint(1, 7), "ConstraintDate": moment()}),
            (0.15, {"PercentComplete": pick.choice([30, 100]), "ActualStart": moment()}),
            (0.1, {"Deadline": moment()}),
            (0.1, {"DurationFormat": 8}),
        ):
            fields |= extra if pick.random() < chance else {}
        links = (
            after(pick.randint(1, count), pick.randint(0, 3), pick.choice([0, 0, 4800, -9600]), pick.choice([7, 7, 8]))
            for _ in range(pick.randint(0, 2))
        )
        return task(uid, pick.choice(hours), *links, **fields)

    away = tags(
        "Calendar", tags("Exceptions", exception("2024-03-06", "2024-03-12")), UID=3, Name="Away", BaseCalendarUID=1
    )
    return mspdi(
        *map(one, range(1, count + 1)),
        calendars=WEEKEND * (seed % 2) + away,
        resources=FITTER + tags("Resource", UID=2, ID=2, Name="Crane", CalendarUID=3),
        assignments=[
            (pick.randint(1, count), pick.randint(1, 2), pick.choice([0.5, 1, 2])) for _ in range(pick.randint(0, 5))
        ],
        HonorConstraints=pick.randint(0, 1),
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_tangle_of_links_dates_and_progress_schedules(tmp_path, seed):
    plan = opened(tmp_path, "plan.xml", random_file(seed)).project
    control = Control(20)
    assert solve(plan, control, on_news=lambda news: news.best and control.stop()).best is not None


@pytest.mark.parametrize("seed", range(120))
def test_without_levelling_any_tangle_comes_with_a_valid_schedule(tmp_path, seed):
    as_imported(opened(tmp_path, "plan.xml", random_file(seed), levelling=False).project)
