from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import baseline_text, effect_text, key_figures
from planner.model.schedules.saving import to_saved
from planner.model.schedules.schedule import in_time_order
from tests.plans import crew, dated, link, machine, plan, solved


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


def test_an_appointment_counts_as_use():
    work = [{"name": "a", "size": 2}, {"name": "meet", "size": 2, "window": [6, 7], "interrupts": True}]
    assert figures(plan(activities=work, resources=[machine("Ann", ["a", "meet"])]))["Utilisation of Ann"] == "50%"


def test_cost_and_peak_are_no_stretches_of_time():
    project = dated(
        activities=[{"name": "a", "size": 2, "due": "2027-03-05", "window": [None, "2027-03-03"]}],
        resources=[crew("Gang", 3, {"a": 2}, rate=600, unit="people")],
        objectives=[{"minimize": each} for each in ("cost", "peak(Gang)", "earliness")],
    )
    found = [(each.text, each.in_slots) for each in key_figures(solved(project).best) if "Objective" in each.label]
    assert found == [("2,400", False), ("2 people", False), ("2 days", True)]
    assert figures(project)["Cost"] == "2,400"
    assert "Cost" not in figures(plan(activities=[{"name": "a", "size": 2}]))


def test_a_later_piece_that_moves_is_a_move_and_a_cut_without_a_gap_is_none():
    problem = solved(plan(activities=[{"name": "a", "size": 4, "pieces": 2}])).problem

    def in_pieces(*pieces):
        return Checked(problem, in_time_order(problem, [True], [0], [pieces[-1][1]], splits={0: pieces}))

    whole, cut, apart = in_pieces((0, 4)), in_pieces((0, 2), (2, 4)), in_pieces((0, 2), (3, 5))
    assert effect_text(whole, cut) == "Nothing moved, finish unchanged"
    assert effect_text(cut, apart) == baseline_text(to_saved(cut), apart) == "1 activity moved, finish 1 slot later"
    assert baseline_text(to_saved(apart), apart) == "nothing moved, finish unchanged"
