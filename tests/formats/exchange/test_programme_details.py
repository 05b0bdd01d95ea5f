"""Currencies, odd dates, and what the report must own up to."""

import pytest

from planner.formats.reading import open_file
from planner.formats.writing import write_file
from tests.formats.exchange.samples import (
    activity,
    after,
    dates,
    mspdi,
    opened,
    relation,
    said,
    solved,
    tags,
    task,
    xer,
)

FITTER = tags("Resource", UID=1, Name="Fitter", StandardRate=10)


@pytest.mark.parametrize("written", ["11-MAR-24", "11-Mar-2024 08:00"])
def test_xer_dates_as_oracle_writes_them(tmp_path, written):
    content = xer(TASK=[activity(1, cstr_type="CS_MSOA", cstr_date=written)])
    assert dates(opened(tmp_path, "a.xer", content).project)["T1"][0] == "03-11"


@pytest.mark.parametrize(("code", "sign", "currency"), [("GBP", "£", "GBP"), ("USD", "€", "€"), ("", "kr", "kr")])
def test_the_currency_comes_with_money(tmp_path, code, sign, currency):
    for resources, wanted in ((FITTER, currency), ("", "")):
        content = mspdi(task(1), resources=resources, CurrencyCode=code, CurrencySymbol=sign)
        assert opened(tmp_path, "a.xml", content).project.currency == wanted


def test_people_on_milestones_and_numbered_baselines_are_reported(tmp_path):
    content = mspdi(task(1, 0, tags("Baseline", Number=2)), resources=FITTER, assignments=[(1, 1, 1)])
    report = said(opened(tmp_path, "a.xml", content))
    assert "Assignments to milestones are left out" in report and "numbered baselines are left out" in report


@pytest.mark.parametrize("meanwhile", [True, False])
def test_an_overload_by_work_on_a_summary_is_reported(tmp_path, meanwhile):
    tasks = task(1), task(2, OutlineLevel=2), task(3, 8, "" if meanwhile else after(2))
    content = mspdi(*tasks, resources=FITTER, assignments=[(1, 1, 1), (3, 1, 1)])
    assert ("'Fitter' is overloaded" in said(opened(tmp_path, "a.xml", content))) == meanwhile


def test_a_duration_that_is_called_a_percentage_comes_from_the_dates(tmp_path):
    content = mspdi(task(1, 5, DurationFormat=52, Start="2024-03-04T08:00", Finish="2024-03-06T17:00"))
    assert dates(opened(tmp_path, "a.xml", content).project) == {"T1": ("03-04", "03-07")}


def test_successors_wait_until_finished_work_was_to_resume(tmp_path):
    over, resumes = "2024-03-04T17:00", "2024-03-06T08:00"
    done = task(1, PercentComplete=100, Start="2024-03-04T08:00", Finish=over, Stop=over, Resume=resumes)
    content = mspdi(done, task(2, 8, after(1), Start=resumes))
    assert dates(opened(tmp_path, "a.xml", content).project)["T2"][0] == "03-06"


def test_finished_pieces_may_have_overloaded_someone(tmp_path):
    content = "Task,Who,Status,Week 1,Week 2,Week 3\nDig,Ana,Done,x,,x\nLay,Ana,Done,x,,\nFill,Ana,,,x,\n"
    plan = opened(tmp_path, "a.csv", content, start="2027-03-01").project
    assert dates(plan) == {"Dig": ("03-01", "03-20"), "Lay": ("03-01", "03-06"), "Fill": ("03-08", "03-13")}


def test_the_export_carries_the_currency(tmp_path):
    plan = opened(tmp_path, "a.csv", "Task,Days,Cost\nDig,1,€50\n", start="2027-03-01").project
    write_file(tmp_path / "a.xml", plan, solved(plan))
    assert open_file(tmp_path / "a.xml").project.currency == "EUR"


def test_each_project_keeps_its_own_rule_for_progress(tmp_path):
    projects = [{"proj_id": n, "proj_short_name": n, "clndr_id": 5, "last_recalc_date": "2024-03-04"} for n in (1, 2)]
    options = [{"proj_id": n, "sched_progress_override": flag} for n, flag in ((1, "Y"), (2, "N"))]
    tasks = [activity(10 * n, 16, proj_id=n, act_start_date="") for n in (1, 2)]
    tasks += [activity(10 * n + 1, 8, proj_id=n, act_start_date="2024-03-01 08:00") for n in (1, 2)]
    content = xer(PROJECT=projects, SCHEDOPTIONS=options, TASK=tasks, TASKPRED=[relation(10, 11), relation(20, 21)])
    found = dates(opened(tmp_path, "a.xer", content).project)
    assert (found["T11"][1], found["T21"][1]) == ("03-05", "03-07")
