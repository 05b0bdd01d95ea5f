import pytest

from planner.model.errors import PlanError
from tests.formats.exchange.samples import activity, dates, opened, p6_calendar, relation, said, xer


@pytest.fixture
def read(tmp_path):
    return lambda projects=(), **tables: opened(tmp_path, "plan.xer", xer(**tables), projects=projects)


@pytest.mark.parametrize(
    ("setting", "start"),
    [("", "03-13"), ("rcal_Successor", "03-11"), ("rcal_24Hour", "03-09"), ("rcal_ProjDefault", "03-13")],
)
def test_a_lag_counts_on_the_calendar_that_the_file_names(read, setting, start):
    plan = read(
        SCHEDOPTIONS=[{"proj_id": 1, "sched_calendar_on_relationship_lag": setting}],
        TASK=[activity(1, 40), activity(2, clndr_id=7)],
        TASKPRED=[relation(1, 2, lag=16)],
    ).project
    assert dates(plan)["T2"][0][:5] == start


@pytest.mark.parametrize(("source", "lag"), [(48, 0), (32, 16)])
def test_a_finish_that_falls_on_a_day_off_takes_no_extra_day(read, source, lag):
    found = read(TASK=[activity(1, source, clndr_id=7), activity(2, 16)], TASKPRED=[relation(1, 2, "FF", lag)])
    assert dates(found.project)["T2"] == ("03-07", "03-09")
    assert "restated" in said(found)


def test_a_finish_milestone_on_friday_lets_weekend_work_start(read):
    tasks = [activity(1, 40), activity(2, 0, task_type="TT_FinMile"), activity(3, clndr_id=7)]
    assert dates(read(TASK=tasks, TASKPRED=[relation(1, 2), relation(2, 3)]).project)["T3"][0] == "03-09"


def test_holidays_and_extra_working_days(read):
    # Day 45356 is Tuesday 5 March, and 45360 the Saturday.
    data = p6_calendar("23456", "(0||0(d|45356)())(0||1(d|45360)((0||0(f|16:00|s|08:00)())))")
    plan = read(CALENDAR=[{"clndr_id": 5, "clndr_name": "Site", "clndr_data": data}], TASK=[activity(1, 40)]).project
    assert dates(plan)["T1"] == ("03-04", "03-10")


def test_what_remains_is_planned_from_the_data_date(read):
    begun = activity(1, 80, act_start_date="2024-02-26 08:00", remain_drtn_hr_cnt=24)
    overrun = activity(2, 8, act_start_date="2024-02-28 08:00", remain_drtn_hr_cnt=16)
    plan = read(TASK=[begun, overrun, activity(3), activity(4)], TASKPRED=[relation(1, 3)]).project
    found = dates(plan)
    assert plan.status_date == "2024-03-03"
    assert [found[f"T{n}"] for n in (1, 2, 3, 4)] == [
        ("02-26", "03-07"),
        ("02-28", "03-06"),
        ("03-07", "03-08"),
        ("03-04", "03-05"),
    ]


def test_a_level_of_effort_spans_its_activities(read):
    tasks = [
        activity(1, 16),
        activity(2, 16),
        activity(3, 8, task_type="TT_LOE", cstr_type="CS_MSOA", cstr_date="2024-03-20 08:00"),
    ]
    links = [relation(1, 2), relation(1, 3, "SS"), relation(2, 3, "FF")]
    assert dates(read(TASK=tasks, TASKPRED=links).project)["T3"] == ("03-04", "03-08")


@pytest.mark.parametrize(("kind", "end"), [("TT_Task", "03-11"), ("TT_Rsrc", "03-13")])
def test_only_a_resource_dependent_activity_follows_its_resource(read, kind, end):
    plan = read(
        TASK=[activity(1, 56, clndr_id=7, task_type=kind)],
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Crew", "clndr_id": 5}],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": "2,5", "start_date": "2020-01-01 00:00"}],
        TASKRSRC=[{"task_id": 1, "rsrc_id": 1, "target_qty_per_hr": 2}],
    ).project
    assert dates(plan)["T1"] == ("03-04", end)
    assert (plan.resources[0].level_range, plan.resources[0].level_change) == ((0, 2.5), (("A1", 2),))


def test_constraints_and_notes(read):
    plan = read(
        TASK=[
            activity(
                1,
                cstr_type="CS_MSOA",
                cstr_date="2024-03-07 08:00",
                cstr_type2="CS_MEOB",
                cstr_date2="2024-03-12 16:00",
            )
        ],
        TASKMEMO=[
            {"task_id": 1, "task_memo": '<html><head><title>x</title></head><p>A &amp; ""B""</p>\x7f\x7f<p>C</p>'}
        ],
    ).project
    assert (plan.activities[1].window, plan.activities[1].comment) == (("2024-03-07", "2024-03-12"), 'A & "B"\nC')


TWO_PROJECTS = {
    "PROJECT": [
        {"proj_id": n, "proj_short_name": f"P{n}", "clndr_id": 5, "plan_start_date": f"2024-03-0{3 + n} 00:00"}
        for n in (1, 2)
    ],
    "PROJWBS": [{"wbs_id": n, "proj_id": n, "wbs_name": f"W{n}", "proj_node_flag": "Y"} for n in (1, 2)],
    "TASK": [activity(1, 16), activity(2, proj_id=2, wbs_id=2), activity(3, proj_id=2, wbs_id=2)],
    "TASKPRED": [relation(1, 2)],
}


def test_all_projects_or_those_chosen(read):
    found = dates(read(**TWO_PROJECTS).project)
    assert [found[f"T{n}"][0] for n in (1, 2, 3)] == ["03-04", "03-06", "03-05"]
    second = read(("p2",), **TWO_PROJECTS)
    assert [each.name for each in second.project.activities] == ["W2", "A2", "A3"]
    assert "projects that are not imported" in said(second)
    with pytest.raises(PlanError, match="It has: P1, P2"):
        read(("Other",), **TWO_PROJECTS)


def test_a_wbs_that_contains_itself(read):
    nodes = [{"wbs_id": n, "proj_id": 1, "wbs_name": f"W{n}", "parent_wbs_id": 3 - n} for n in (1, 2)]
    found = read(PROJWBS=nodes, TASK=[activity(1)])
    assert dates(found.project)["T1"] == ("03-04", "03-05")
    assert "contains itself" in said(found)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Fundament gießen, Türen", "cp1252"),
        ("Cimentación y diseño", "cp1252"),
        ("Montaż okien, łączenie ścian", "cp1250"),
        ("Montáž střechy a dveří", "cp1250"),
        ("Kazı işleri ve doğrama", "cp1254"),
        ("Устройство фундамента", "cp1251"),
        ("Εκσκαφή θεμελίων και τοίχοι", "cp1253"),
        ("أعمال الحفر والردم للموقع", "cp1256"),
        ("基础开挖和混凝土施工", "gb18030"),
        ("基礎の掘削とコンクリート", "cp932"),
        ("安装报告测试成本分析", "gb18030"),
        ("기초 공사 및 설계", "cp949"),
        ("Größe", "utf-16"),
    ],
)
def test_code_pages(tmp_path, name, page):
    content = xer(TASK=[activity(1, task_name=name)]).encode(page)
    assert opened(tmp_path, "plan.xer", content).project.activities[1].text == name


def test_a_bad_value_gives_its_line(read):
    with pytest.raises(PlanError, match="line 14: target_drtn_hr_cnt is 'long'"):
        read(TASK=[activity(1, "long")])
