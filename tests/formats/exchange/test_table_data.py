import pytest

from planner.formats.reading import ReadOptions
from planner.formats.tables.data import load_parameter, load_set, load_transitions, read_rows
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.project import Activity, Project, Resource, Set
from tests.formats.exchange.samples import solved

JOBS = Set("Jobs", ("j",), elements=("door", "lid"))
SHOP = Project(
    sets=(JOBS,),
    activities=(Activity("paint", length=2, for_="j"),),
    resources=(Resource("booth", "sequential", ("paint(j)",)),),
)
MATRIX = [["", "door", "lid"], ["door", "-", "5"], ["lid", "1", ""]]


def test_rows_are_trimmed_and_numbers_get_a_point(tmp_path):
    path = tmp_path / "data.csv"
    path.write_bytes("Hours\n\nJob ;Hours;Code\n Tür;1,5;007\nlid;1.250,25\n".encode("cp1252"))
    assert read_rows(path) == [["Job", "Hours", "Code"], ["Tür", "1.5", "007"], ["lid", "1250.25", ""]]
    path.write_text("Job;Hours\ndoor;1.250\n")
    with pytest.raises(PlanError, match="--decimal"):
        read_rows(path)
    assert read_rows(path, ReadOptions(decimal=","))[1] == ["door", "1250"]


def test_a_set_keeps_its_indices_and_takes_distinct_elements():
    assert load_set(SHOP, "jobs", [["Job"], ["a"], ["b"], ["a"]]).sets == (Set("Jobs", ("j",), elements=("a", "b")),)
    assert load_set(Project(), "Sizes", [["x", "3"], ["y", "1"]], 1, header=False).sets[0].elements == (3, 1)
    with pytest.raises(PlanError, match="already uses"):
        load_set(SHOP, "booth", [["Job"], ["a"]])


def test_a_long_table_extends_the_set_that_its_header_names():
    start = Project(sets=(JOBS,), activities=(Activity("paint", length="hours(j)", for_="j"),))
    plan = load_parameter(start, "hours", [["Jobs", "Hours"], ["door", "3"], ["frame's", "4"]])
    assert {a.name: a.length for a in expand(plan).activities} == {
        "paint(door)": 3,
        "paint(lid)": 0,
        "paint(frame's)": 4,
    }


def test_a_grid_over_one_set_twice_gets_a_second_index():
    plan = load_parameter(SHOP, "setup", MATRIX, grid=True, over=("Jobs", "Jobs"))
    assert (plan.parameters[0].for_, plan.parameters[0].data) == ("(j, j2)", (("door", "lid", 5), ("lid", "door", 1)))
    assert not expand(plan).warnings


def test_bad_values_are_listed_with_their_rows():
    with pytest.raises(PlanError, match=r"row 2: 'many' is neither.*\nrow 4: An earlier row"):
        load_parameter(SHOP, "hours", [["Jobs", "Hours"], ["door", "many"], ["lid", "1"], ["lid", "2"]])


def test_a_matrix_of_changeovers_decides_the_order():
    best = solved(load_transitions(SHOP, "booth", MATRIX))
    assert best.schedule.begins == (3, 0)


def test_changeovers_between_groups():
    booth = Resource("booth", "sequential", ("paint(j)",), group_set="Jobs", group_definition=(("paint(j)", "j"),))
    start = Project(sets=SHOP.sets, activities=SHOP.activities, resources=(booth,))
    rows = [["From", "To", "Time"], ["door", "lid", "2"], ["lid", "door", "7"]]
    assert solved(load_transitions(start, "booth", rows, grid=False)).schedule.begins == (0, 4)


def test_a_matrix_with_a_stranger_or_a_fraction():
    with pytest.raises(PlanError, match=r"Did you mean 'door'\?\n.*'1.5' is not a whole number"):
        load_transitions(SHOP, "booth", [["", "dor", "lid"], ["lid", "1", "1.5"]])
