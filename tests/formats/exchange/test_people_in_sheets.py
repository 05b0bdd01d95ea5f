"""People, their work and their pay, and the other things that sheets say without a header."""

import pytest

from tests.formats.exchange.samples import as_imported, dates, listed, opened, said, solved
from tests.formats.exchange.test_sheets_as_made import cells as column


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: opened(tmp_path, "list.csv", content, **{"start": "2027-03-01"} | options)


def column_of(header, cells):
    return f"Task,Days,{header}\n" + "".join(f'Job {chr(65 + at)},1,"{cell}"\n' for at, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["Ana Roe", "Kofi Oti", "Ana Roe", "Kofi Oti"], ["Ana Roe", "Kofi Oti"]),
        (["Oti", "Roe", "Oti + Roe", "Roe + Poe", "Poe + Oti"], ["Oti", "Roe", "Poe"]),
    ],
)
def test_people_are_found_by_their_names(read, cells, names):
    found = read(column_of("Mfanyakazi", cells))
    assert [(each.text or each.name, each.kind) for each in found.project.resources] == [(n, "person") for n in names]
    assert "'Mfanyakazi' as Resources" in said(found)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Kipaumbele", ["High", "Low", "High", "Low"]),
        ("Eneo", ["Site Works", "Head Office", "Site Works", "Head Office"]),
        ("Approved by", ["Ana Roe", "Ben Poe", "Ana Roe", "Ben Poe"]),
    ],
)
def test_other_words_that_recur_are_no_people(read, header, cells):
    assert not read(column_of(header, cells)).project.resources


def test_a_column_of_resources_may_hold_people_and_things(read):
    plan = read(column_of("Resources", ["Ana", "Crane"])).project
    assert [each.kind for each in plan.resources] == ["person", None]


@pytest.mark.parametrize(("header", "rate"), [("Hourly rate", "€50"), ("Day rate", "€400")])
def test_a_rate_is_that_of_the_person_beside_it(read, header, rate):
    plan = read(f"Task,Days,Who,{header},Cost\nDig,2,Ana,{rate},\nFill,1,Ana,{rate},€450\n").project
    assert (plan.currency, [each.cost for each in plan.activities]) == ("€", [0, 50])
    assert solved(plan).evaluation.total("cost") == 1250


@pytest.mark.parametrize(("header", "cells"), [("Days", "4"), ("Start,End", "2027-03-01,2027-03-04")])
def test_work_beside_dates_is_shared_part_time(read, header, cells):
    plan = read(f"Task,{header},Person-days,Who\nDig,{cells},2,Ana + Ben\n").project
    assert (plan.activities[0].work, plan.activities[0].fields) == (2, ())
    assert listed(plan)[0].endswith("Ana[25%], Ben[25%]")
    assert dates(plan) == {"Dig": ("03-01", "03-05")}


def test_more_work_than_fits_stays_a_field(read):
    found = read("Task,Days,Person-days,Who\nDig,1,5,Ana\n")
    assert found.project.activities[0].fields == (("Person-days", 5),)
    assert "does not fit the people and dates of: 'Dig'" in said(found)


def test_a_few_hours_beside_dates_are_work(read):
    plan = read("Task,Start,End,Hours,Who\nDig,2027-03-01,2027-03-05,8,Ana\n").project
    assert plan.activities[0].work == 1


def test_a_name_on_a_summary_books_nobody(read):
    plan = read("WBS,Task,Days,Who\n1,Yard,,Cy\n1.1,Dig,1,Ana\n1.2,Fill,1,Ana\n").project
    assert ([each.name for each in plan.resources], plan.activities[0].fields) == (["Ana"], (("Who", "Cy"),))


def test_a_bar_with_a_gap_is_in_pieces(read):
    plan = read("Task,Week 1,Week 2,Week 3\nDig,x,,x\nFill,,x,\n", levelling=False).project
    assert (plan.activities[0].size, list(as_imported(plan).schedule.pieces(0))) == (10, [(1, 6), (15, 20)])
    assert list(solved(read("Task,Week 1,Week 2,Week 3\nDig,x,,x\n").project).schedule.pieces(0)) == [(1, 6), (15, 20)]


def test_bare_numbers_after_kw_are_weeks_of_the_year(read):
    plan = read("Task,KW,9,10,11,12,13\nDig,,x,,,,\nFill,,,,x,,\n").project
    assert listed(plan) == ["Dig 03-01 03-05", "Fill 03-15 03-19"]


@pytest.mark.parametrize("header", ["Custom field (Story point estimate)", "Issue id"])
def test_points_and_ids_are_no_durations(read, header):
    plan = read(f"Issue key,Summary,{header},Blocked by\nP-1,Dig,8,\nP-2,Fill,5,P-1\n").project
    assert [each.size for each in plan.activities] == [1, 1]


def test_summaries_inside_a_phase_are_told_by_their_dates(read):
    rows = [("Walls", 1, 4), ("Dig", 1, 2), ("Lay", 3, 4), ("Roof", 8, 11), ("Frame", 8, 9), ("Tile", 10, 11)]
    lines = "".join(f"  {name},2027-03-{first:02},2027-03-{last:02}\n" for name, first, last in rows)
    plan = read(f"Task,Start,End\nHouse,,\n{lines}").project
    assert [line.count(".") for line in listed(plan)] == [0, 1, 2, 2, 1, 2, 2]


def test_a_stray_indent_makes_no_summary(read):
    lines = "".join(f"{'  ' * (at == 3)}Job {chr(65 + at)},1\n" for at in range(10))
    assert not read(f"Task,Days\n{lines}").project.structures


def test_a_timetable_has_its_tasks_in_the_cells(read):
    plan = read(
        "Who,Week 1,Week 2,Week 3,Week 4\n"
        "Ana,Survey the yard,Dig the trench,Dig the trench,Lay the pipes\n"
        "Ben,Order pipes,,Fetch pipes,Test the pipes\n"
    ).project
    assert listed(plan)[:3] == [
        "Survey the yard 03-01 03-05 Ana",
        "Dig the trench 03-08 03-19 Ana",
        "Lay the pipes 03-22 03-26 Ana",
    ]


def test_a_third_of_someone_shows_as_round_hours(read):
    assert column(read("Task,Days,Person-days,Who\nDig,3,1,Ana\n").project, "work") == ["8h"]


def test_outline_numbers_that_became_dates(read):
    plan = read("WBS,Task,Days\n1,Yard,\n2018-01-01,Dig,1\n1.2,Lay,1\n2,Roof,\n2018-01-02,Tile,1\n").project
    assert listed(plan) == ["Yard", ". Dig", ". Lay", "Roof", ". Tile"]


def test_weeks_with_both_a_number_and_a_day(read):
    plan = read("Task,Wk 1 15/03,Wk 2 22/03,Wk 3 29/03,Wk 4 05/04\nDig,,x,,\nFill,,,,x\n").project
    assert listed(plan) == ["Dig 03-22 03-26", "Fill 04-05 04-09"]


def test_hours_and_minutes_as_the_french_write_them(read):
    plan = read("Tâche,Durée,Qui\nDig,1h15,Ana && Ben\n").project
    assert (plan.timeline.unit, plan.activities[0].size * plan.timeline.step, len(plan.resources)) == ("minute", 75, 2)
