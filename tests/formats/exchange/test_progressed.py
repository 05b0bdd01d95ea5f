"""P6's rules for work that has started."""

import random
from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from benchmarks.import_dates import blanked
from tests.formats.exchange.samples import activity, as_imported, dates, opened, relation, said, xer

DONE = {"act_start_date": "2024-02-26 08:00", "act_end_date": "2024-02-27 16:00", "remain_drtn_hr_cnt": 0}
BEGUN = {"act_start_date": "2024-02-29 08:00", "remain_drtn_hr_cnt": 16}
RULES = {"retained": ("Y", "N"), "override": ("N", "Y"), "actual": ("N", "N")}


def options(rule="retained", **more):
    retained, override = RULES[rule]
    return [{"proj_id": 1, "sched_retained_logic": retained, "sched_progress_override": override} | more]


@pytest.fixture
def read(tmp_path):
    def read(**tables):
        found = opened(tmp_path, "plan.xer", xer(**tables), levelling=False)
        as_imported(found.project)
        return replace(found.project, schedule=None)

    return read


@pytest.mark.parametrize(
    ("rule", "middle", "start"),
    [
        ("retained", DONE, "03-11"),
        ("actual", DONE, "03-04"),
        ("override", DONE, "03-04"),
        ("retained", BEGUN, "03-13"),
        ("actual", BEGUN, "03-13"),
        ("override", BEGUN, "03-06"),
    ],
)
def test_work_out_of_sequence_follows_the_rule_of_the_file(read, rule, middle, start):
    tasks = [activity(1, 40), activity(2, 32, **middle), activity(3)]
    plan = read(SCHEDOPTIONS=options(rule), TASK=tasks, TASKPRED=[relation(1, 2), relation(2, 3)])
    assert dates(plan)["T3"][0] == start


@pytest.mark.parametrize(("from_early_start", "start"), [("Y", "03-12"), ("N", "03-05")])
def test_a_start_to_start_lag_has_partly_passed(read, from_early_start, start):
    plan = read(
        SCHEDOPTIONS=options(sched_lag_early_start_flag=from_early_start),
        TASK=[activity(1, 40), activity(2, 32, **BEGUN), activity(3)],
        TASKPRED=[relation(1, 2), relation(2, 3, "SS", 24)],
    )
    assert dates(plan)["T3"][0] == start


@pytest.mark.parametrize(("rule", "start"), [("retained", "03-04"), ("actual", "03-07")])
def test_an_actual_finish_after_the_data_date(read, rule, start):
    tasks = [activity(1, **DONE | {"act_end_date": "2024-03-06 16:00"}), activity(2)]
    assert dates(read(SCHEDOPTIONS=options(rule), TASK=tasks, TASKPRED=[relation(1, 2)]))["T2"][0] == start


@pytest.mark.parametrize("rule", RULES)
def test_suspended_work_waits_to_resume(read, rule):
    held = activity(1, 32, **BEGUN, suspend_date="2024-03-01 08:00", resume_date="2024-03-07 08:00")
    assert dates(read(SCHEDOPTIONS=options(rule), TASK=[held]))["T1"] == ("02-29", "03-09")


def test_each_project_goes_on_from_its_own_data_date(read):
    days = {1: "04", 2: "11"}
    projects = [{"proj_id": n, "clndr_id": 5, "last_recalc_date": f"2024-03-{days[n]} 00:00"} for n in days]
    later = {"proj_id": 2, "wbs_id": "", "remain_drtn_hr_cnt": 16}
    tasks = [activity(1, 32, **BEGUN), activity(2, 32, **BEGUN | later)]
    tasks.append(activity(3, 32, act_start_date="2024-03-06 08:00", **later))
    found = dates(read(PROJECT=projects, TASK=tasks))
    assert [found[f"T{n}"][1] for n in (1, 2, 3)] == ["03-06", "03-13", "03-13"]


def test_resources_on_two_calendars_work_apart(read):
    plan = read(
        TASK=[activity(1, 8, task_type="TT_Rsrc")],
        RSRC=[{"rsrc_id": n, "rsrc_name": f"R{n}", "clndr_id": n} for n in (5, 7)],
        TASKRSRC=[
            {"task_id": 1, "rsrc_id": n, "remain_qty": hours, "remain_qty_per_hr": 1} for n, hours in ((5, 40), (7, 48))
        ],
    )
    assert dates(plan)["T1"] == ("03-04", "03-10"), "six days of seven end after five of five"


def test_a_level_of_effort_between_two_activities_takes_its_dates_from_them(tmp_path):
    tasks = [activity(1, 16), activity(2, 24), activity(3), activity(4, 800, task_type="TT_LOE")]
    links = [relation(1, 2), relation(2, 3), relation(1, 4), relation(4, 3)]
    found = opened(tmp_path, "plan.xer", xer(TASK=tasks, TASKPRED=links))
    assert dates(found.project)["T4"] == ("03-06", "03-09")
    assert "keep the length that they have now: 'T4'" in said(found)


def working_day(number: int) -> str:
    """Counted from the data date."""
    weeks, days = divmod(number, 5)
    return (date(2024, 3, 4) + timedelta(days=7 * weeks + days)).isoformat()


def random_programme(seed: int) -> tuple[str, dict[str, str]]:
    """With the start of each unstarted activity by retained logic, which gives every activity early dates in days."""
    pick = random.Random(seed)
    tasks, links, early, actual, starts = [], [], {}, {}, {}
    for key in range(1, pick.randint(4, 12)):
        state, left = pick.choice(["done", "begun", "waiting", "waiting"]), pick.randint(1, 5)
        first = pick.randint(-9, -1)
        fields = {"early_start_date": "2031-01-01 09:17", "early_end_date": "2031-02-01 10:11"}
        if state != "waiting":
            actual[key] = {"S": first}
            fields["act_start_date"] = f"{working_day(first)} 08:00"
        if state == "done":
            left, actual[key]["F"] = 0, pick.randint(first + 1, 0)
            fields["act_end_date"] = f"{working_day(actual[key]['F'] - 1)} 16:00"
        start = 0
        for source in pick.sample(range(1, key), min(key - 1, pick.randint(0, 3))):
            kind, lag = pick.choice(["FS", "FS", "SS", "FF"]), pick.choice([0, 0, 1, 6])
            links.append(relation(source, key, kind, 8 * lag))
            if (happened := actual.get(source, {}).get(kind[0])) is not None:
                lag = 0 if state == "done" else max(0, lag + happened)
            start = max(start, early[source][kind[0]] + lag - left * (kind[1] == "F"))
        early[key] = {"S": start, "F": start + left}
        tasks.append(activity(key, 48, remain_drtn_hr_cnt=8 * left, **fields))
        if state == "waiting":
            starts[f"T{key}"] = working_day(start)
    return xer(TASK=tasks, TASKPRED=links), starts


@pytest.mark.parametrize("seed", range(60))
def test_random_progress_gives_the_dates_of_retained_logic(tmp_path, seed):
    content, starts = random_programme(seed)
    plan = opened(tmp_path, "plan.xer", content, levelling=False).project
    as_imported(plan)
    blank = opened(tmp_path, "plan.xer", blanked(content.encode()), levelling=False).project
    assert replace(blank, baseline=None) == replace(plan, baseline=None)
    assert {label: plan.schedule.activities[f"A{label[1:]}"][0] for label in starts} == starts
    if seed % 6 == 0:
        found = dates(replace(plan, schedule=None))
        assert {label: f"2024-{found[label][0]}" for label in starts} == starts


def test_work_that_was_planned_to_take_no_time_keeps_its_actual_finish(read):
    assert dates(read(TASK=[activity(1, 0, **DONE)]))["T1"] == ("02-26", "02-28")
