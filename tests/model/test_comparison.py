from planner.model.schedules.comparison import effect_text, key_figures
from tests.plans import dated, link, machine, plan, solved


def figures(project):
    return {figure.label: figure.text for figure in key_figures(solved(project).best)}


def test_a_weekend_is_neither_work_nor_idle_time():
    work = [{"name": "a", "size": 3, "calendar": "Week"}, {"name": "b", "size": 7, "calendar": "Week"}]
    found = figures(dated(activities=work, links=[link("a", "b")], resources=[machine("Fitter", "b")]))
    assert found["Utilisation of Fitter"] == "70%"


def test_a_plan_in_weeks_finishes_on_the_last_day_of_a_week():
    timeline = {"kind": "calendar", "unit": "week", "first": "2027-01-04"}
    assert figures(plan(timeline=timeline, activities=[{"name": "a", "length": 2}]))["Finish"] == "17 Jan 2027"


def test_a_plan_that_ends_in_a_milestone_finishes_on_its_date():
    work = [{"name": "a", "size": 5, "calendar": "Week"}, {"name": "done", "size": 0, "calendar": "Week"}]
    assert figures(dated(activities=work, links=[link("a", "done")]))["Finish"] == "8 Mar 2027"


def test_work_that_is_dropped_is_mentioned():
    keys = {"activities": [{"name": "a", "length": 4, "optional": True}, {"name": "b", "length": 1}]}
    before, after = (solved(plan(last, objectives=[{"maximize": "a.Present"}], **keys)).best for last in (4, 3))
    assert effect_text(before, after) == "Nothing moved, finish 3 slots earlier, 1 more left out"
