"""A saved schedule that no longer holds, or is no longer proven, outside the window."""

import csv

import pytest
from msgspec.structs import replace

import planner
from planner.cli import main
from planner.formats.project_file import read_project, save_project
from planner.model.expansion import expand
from planner.model.schedules.proofs import fingerprint
from planner.model.schedules.saving import review_saved, saved_outcome, with_outcome
from tests.plans import WEEKDAYS, crew, dated, link, machine, plan, solved, stale_plan

SITE = dated(
    calendars=[{"name": "Week", "week": WEEKDAYS, "holidays": ["NL"]}],
    activities=[{"name": name, "size": 2, "calendar": "Week"} for name in ("dig", "pour")],
    links=[link("dig", "pour")],
)


def converted(tmp_path, project, *flags):
    save_project(project, path := tmp_path / "in.plan.json")
    assert main(["convert", str(path), str(tmp_path / "out.csv"), *flags]) == 0
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    return {row["Name"]: row["Start"] for row in rows}


def test_a_new_holiday_is_named_and_moves_only_what_it_must(tmp_path, capsys, set_holidays):
    set_holidays()
    saved = with_outcome(SITE, solved(SITE))
    set_holidays("2027-03-03")
    assert converted(tmp_path, saved) == {"dig": "2027-03-01", "pour": "2027-03-04"}
    said = capsys.readouterr().err
    assert "no longer holds. pour would start on a public holiday: Founders' Day, 3 Mar 2027." in said
    assert "mended: 1 activity moved, finish 1 day later" in said


@pytest.mark.parametrize("older_file", [False, True])
def test_a_dropped_holiday_voids_the_proof(set_holidays, older_file):
    set_holidays("2027-03-03")
    saved = with_outcome(SITE, solved(SITE))
    if older_file:
        saved = replace(saved, schedule=replace(saved.schedule, optimal_for=fingerprint(SITE)))
    assert saved_outcome(saved, expand(saved)).status == "optimal"
    set_holidays()
    assert saved_outcome(saved, expand(saved)).status == "feasible"


def test_days_of_curing_are_no_sign_of_a_dropped_holiday_in_an_older_file(set_holidays):
    set_holidays()
    project = replace(SITE, links=(replace(SITE.links[0], delay=7),))
    saved = with_outcome(project, solved(project))
    saved = replace(saved, schedule=replace(saved.schedule, optimal_for=fingerprint(project)))
    assert saved_outcome(saved, expand(saved)).status == "optimal"


def test_mending_keeps_the_saved_order_and_gaps(tmp_path):
    assert converted(tmp_path, stale_plan()) == {"a": "6", "b": "3", "c": "20"}


@pytest.mark.parametrize("constraints", [[], [{"definition": "a.End * a.End <= 900"}]], ids=["listed", "formula"])
def test_work_that_is_in_nobodys_way_stays_where_it_was(tmp_path, constraints):
    project = plan(
        activities=[{"name": "a", "length": 3}, {"name": "b", "length": 2}],
        constraints=constraints,
        schedule={"activities": {"a": [5, 7], "b": [9, 11]}},
    )
    assert converted(tmp_path, project) == {"a": "5", "b": "9"}


def test_a_case_whose_base_has_moved_on_is_mended(tmp_path, capsys):
    case = {"name": "Late", "schedule": {"activities": {"a": [4, 6]}}}
    project = plan(activities=[{"name": n, "length": 2} for n in "ab"], resources=[machine("m", "ab")], cases=[case])
    assert converted(tmp_path, project, "--case", "Late") == {"a": "4", "b": "0"}
    assert "b has no saved times" in capsys.readouterr().err


@pytest.mark.parametrize(("command", "name"), [("convert", "out.plan.json"), ("render", "out.svg")])
def test_a_project_and_a_picture_are_mended_too(tmp_path, capsys, qapp, command, name):
    save_project(stale_plan(), path := tmp_path / "in.plan.json")
    assert main([command, str(path), str(tmp_path / name)]) == 0
    assert "b has length 2, not 3." in capsys.readouterr().err
    if command == "convert":
        assert read_project((tmp_path / name).read_bytes()).schedule.activities["a"] == (6, 8)


def test_what_cannot_be_mended_is_explained_and_not_exported(tmp_path, capsys):
    project = plan(activities=[{"name": "a", "length": 5, "window": [0, 2]}], schedule={"activities": {"a": [0, 2]}})
    save_project(project, path := tmp_path / "in.plan.json")
    assert main(["convert", str(path), str(tmp_path / "out.csv")]) == 1
    said = capsys.readouterr().err
    assert "no longer holds" in said and "must finish by 2" in said and not (tmp_path / "out.csv").exists()
    assert main(["convert", str(path), str(tmp_path / "out.plan.json")]) == 0
    assert read_project((tmp_path / "out.plan.json").read_bytes()) == project


def test_results_that_were_meant_not_to_be_saved_are_no_cause():
    activities = [{"name": "a", "length": 1}, {"name": "b", "length": 1, "no_save": True}]
    project = plan(activities=activities, schedule={"activities": {"a": [0, 1]}})
    assert review_saved(project, expand(project)) == (None, "")


def test_python_says_why_it_refuses_an_export(tmp_path):
    with pytest.raises(planner.PlanError, match="b has length 2, not 3"):
        planner.save(stale_plan(), tmp_path / "out.csv")


def press(**keys):
    """Its changeover takes Tuesday and Wednesday."""
    return {
        "activities": [{"name": name, "size": 1} for name in ("red", "blue")],
        "links": [link("red", "blue")],
        "resources": [
            machine("press", ["red", "blue"], transition=[["red", "blue", 2]], **keys),
            crew("setter", 1, {}, calendar="Week"),
        ],
    }


def bake(resource, **keys):
    return {"activities": [{"name": "bake", "size": 3, "window": [None, "2027-03-03"]}], "resources": [resource]} | keys


BEYOND_DOMAINS = {
    "The time between them includes a": press(transition_calendar="Week"),
    "at work. The time between them includes a": press(transition_needs=[["setter", 1]]),
    "Its shifts then include a": bake(crew("bakers", 0, {"bake": 1}, capacity_by_calendar=[["Week", 1]])),
    "oven has another rate on a": bake(
        machine("oven", ["bake"], rate=9, rates=[{"calendar": "Week", "rate": 1}]),
        constraints=[{"definition": "cost <= 5"}],
    ),
    "dig would resume on a": {
        "activities": [
            {"name": "dig", "work": 2, "pieces": 2, "calendar": "Week"},
            {"name": "call", "size": 1, "window": ["2027-03-02", "2027-03-02"]},
        ],
        "resources": [machine("ann", ["dig", "call"])],
    },
    "its work takes 4. Its saved times include a": {"activities": [{"name": "dig", "work": 4, "calendar": "Week"}]},
}


def with_holidays(keys):
    return dated(calendars=[{"name": "Week", "week": WEEKDAYS, "holidays": ["NL"]}], **keys)


@pytest.mark.parametrize("words", BEYOND_DOMAINS)
def test_a_new_holiday_is_named_wherever_it_bears(set_holidays, words):
    set_holidays()
    project = with_holidays(BEYOND_DOMAINS[words])
    saved = with_outcome(project, solved(project))
    set_holidays("2027-03-03")
    outcome, why = review_saved(saved, expand(saved))
    assert outcome is None and f"{words} public holiday: Founders' Day, 3 Mar 2027." in why


@pytest.mark.parametrize("holidays_recorded", [True, False])
@pytest.mark.parametrize(
    "keys",
    [
        press(transition_calendar="Week"),
        press(transition_needs=[["setter", 1]]),
        bake(machine("oven", ["bake"], rate=9, rates=[{"calendar": "Week", "rate": 1}])),
    ],
    ids=["transition calendar", "setter", "rate"],
)
def test_a_dropped_holiday_of_a_changeover_or_a_rate_voids_the_proof(set_holidays, keys, holidays_recorded):
    set_holidays("2027-03-03")
    project = with_holidays(keys)
    saved = with_outcome(project, solved(project))
    assert saved_outcome(saved, expand(saved)).status == "optimal"
    if not holidays_recorded:
        saved = replace(saved, schedule=replace(saved.schedule, optimal_for=fingerprint(project)))
    set_holidays()
    assert saved_outcome(saved, expand(saved)).status == "feasible"
