"""Pieces, work, cost and overloads in the JSON result, the terminal and Python, and solving without levelling."""

import json

import pandas as pd
import pytest
from msgspec.structs import replace

import planner
from planner import Activity, Project, Rate, Resource, Timeline
from planner.cli import main
from planner.formats.project_file import save_project
from planner.formats.result_json import result_json
from planner.formats.summary import remarks, schedule_table
from planner.model.schedules.saving import with_outcome
from tests.plans import crew, machine, plan, solved
from tests.work import sample

SPLIT = Project(
    timeline=Timeline("integers", first=0, last=20),
    activities=[
        Activity("write", work=4, pieces=2, cost=7),
        Activity("call", size=[2, 2], window=[1, 2]),
        Activity("spare", size=[1, None], optional=True, cost=99),
    ],
    resources=[
        Resource("ann", "sequential", ["write", "call"], kind="person", rate=10, rates=[Rate(10.5, None, [5, None])]),
        Resource("van", "sequential", ["write", "call"], limited=False),
    ],
)
BENCH = plan(
    activities=[{"name": "a", "length": 2}, {"name": "b", "length": 3}],
    resources=[machine("bench", "ab")],
    cases=[{"name": "Slow", "differences": [{"action": "set", "path": ["activities", "a", "length"], "value": 4}]}],
)


def at(day, hour):
    return f"2027-03-{day:02}T{hour:02}:00"


@pytest.fixture
def result():
    return json.loads(json.dumps(result_json(sample.saved())))


@pytest.fixture
def check(tmp_path, capsys):
    def run(result, path=sample.PATH, *flags):
        (tmp_path / "result.json").write_text(json.dumps(result))
        return main(["check", str(path), "--schedule", str(tmp_path / "result.json"), *flags]), capsys.readouterr().err

    return run


@pytest.fixture
def bench(tmp_path):
    """Saved with its levelled schedule."""
    save_project(with_outcome(BENCH, solved(BENCH)), path := tmp_path / "bench.plan.json")
    return path


def test_the_json_result_has_pieces_work_cost_and_overloads(result):
    assert result["activities"]["report"] == {
        "present": True,
        "begin": at(2, 10),
        "end": at(3, 12),
        "length": 26,
        "size": 8,
        "text": "Write the report",
        "pieces": [[at(2, 10), at(2, 12)], [at(2, 14), at(3, 12)]],
        "work": 8,
        "cost": 100 + 4 * 50 + 4 * 60.5,
        "code": "",
    }
    assert [result["activities"]["fit"][key] for key in ("size", "work", "cost")] == [4, 8, 240]
    assert result["cost"] == sum(each["cost"] for each in result["activities"].values()) + 25 + 2 * 40
    assert result["overloads"] == {"Van": [[at(2, 10), at(2, 11)]]}
    assert result["sequences"]["Van"] == ["fit", "report", "visit", "report"]


def test_check_passes_a_true_result(result, check):
    assert check(result)[0] == 0
    assert check(result | {"cost": result["cost"] + 1e-11})[0] == 0


@pytest.mark.parametrize(
    ("name", "change", "status", "words"),
    [
        ("report", {"size": 10}, 1, "The size of report is 8, not 10."),
        ("fit", {"work": 4}, 1, "The work of fit is 8, not 4."),
        ("report", {"cost": 541.5}, 1, "The cost of report is 542, not 541.5."),
        ("report", {"pieces": [[at(2, 10), at(2, 11)], [at(2, 14), at(3, 12)]]}, 1, "has a piece of size 1"),
        ("report", {"pieces": [[at(2, 10), at(2, 13)], [at(2, 15), at(3, 12)]]}, 1, "Ann is at 2"),
        ("report", {"pieces": [[at(2, 14), at(3, 12)], [at(2, 10), at(2, 12)]]}, 1, "first piece"),
        ("report", {"pieces": []}, 1, "has size 10"),
        ("fit", {"pieces": [[at(2, 8), at(2, 10)], [at(2, 10), at(2, 12)]]}, 1, "is in 2 pieces, and may be in 1"),
        ("survey", {"pieces": [[at(1, 8), at(1, 13)], [at(2, 8), at(2, 9)]]}, 1, "done part"),
        ("report", {"pieces": [[at(2, 10), "noon"], [at(2, 14), at(3, 12)]]}, 2, "noon"),
        ("report", {"pieces": [[at(2, 10)]]}, 2, "pieces"),
    ],
)
def test_check_finds_what_is_false_about_an_activity(result, check, name, change, status, words):
    result["activities"][name] |= change
    found, said = check(result)
    assert found == status and words in said


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"cost": 1300}, 1, "The cost comes to 1347, not 1300."),
        ({"overloads": {}}, 1, "Van is overloaded at 2 Mar 2027 10:00, whatever"),
        ({"overloads": {"Van": [[at(2, 10), at(2, 12)]]}}, 1, "Van is not overloaded at 2 Mar 2027 12:00"),
        ({"overloads": {"Vann": []}}, 2, "Did you mean 'Van'"),
    ],
)
def test_check_finds_false_totals(result, check, change, status, words):
    found, said = check(result | change)
    assert found == status and words in said


@pytest.mark.parametrize(("pieces", "status"), [(1, 0), (2, 1)])
def test_a_program_may_move_by_begin_and_end_alone_what_cannot_be_split(check, tmp_path, pieces, status):
    project = plan(activities=[{"name": "a", "size": 2, "pieces": pieces}], objectives=[])
    save_project(project, path := tmp_path / "a.plan.json")
    result = result_json(solved(project))
    result["activities"]["a"] |= {"begin": 5, "end": 7}
    found, said = check(result, path)
    assert found == status and "piece" in said


def test_python_has_tables_of_pieces_work_and_cost():
    result = planner.solve(SPLIT)
    assert (result.objectives, result.cost, result.overloads) == ([6], 67.5, {})
    assert result.pieces.to_dict("split", index=False) == {
        "columns": ["activity", "piece", "begin", "end", "size"],
        "data": [["write", 1, 0, 1, 1], ["write", 2, 3, 6, 3], ["call", 1, 1, 3, 2]],
    }
    figures = result.activities[["length", "size", "work", "cost"]]
    assert figures.values.tolist() == [[6, 4, 4, 47.5], [2, 2, 2, 20], [0, 0, 0, 0]]
    assert result.sequences["activity"].tolist() == ["write", "call", "write"] * 2


def test_python_gives_done_pieces_their_sizes_and_timestamps():
    pieces = planner.solve(sample.PLAN).pieces.query("activity == 'survey'")
    assert pieces["size"].tolist() == [2, 3, 1]
    assert pieces["begin"].iloc[1] == pd.Timestamp(at(1, 12))


def test_python_solves_without_levelling():
    result = planner.solve(with_outcome(BENCH, solved(BENCH)), levelling=False)
    assert (result.objectives, result.overloads, result.project.levelling) == ([3], {"bench": [[0, 1]]}, False)
    assert planner.solve(Project()).pieces.empty


def test_the_terminal_tells_of_pieces_cost_and_overloads_only_if_there_are_any():
    best = sample.saved().best
    lines = [" ".join(line.split()) for line in schedule_table(best).splitlines()]
    assert lines[0] == "Activity Start Finish Resources Cost"
    assert lines[5:8] == [
        "Write the report 2 Mar 2027 10:00 3 Mar 2027 12:00 Ann, Van 542",
        "piece 1 2 Mar 2027 10:00 2 Mar 2027 12:00",
        "piece 2 2 Mar 2027 14:00 3 Mar 2027 12:00",
    ]
    assert remarks(best) == [
        "In pieces: 2 activities.",
        "Cost: 1,347.",
        "Van is overloaded from 2 Mar 2027 10:00 to 2 Mar 2027 12:00.",
    ]
    plain = solved(BENCH).best
    assert remarks(plain) == [] and schedule_table(plain).split("\n")[0].endswith("Resources")


def test_a_stock_that_runs_short_is_not_called_overloaded():
    stock = crew("steel", 5, {}, activities=["a"], begin_change=[["a", -1]], limited=False)
    best = solved(plan(activities=[{"name": "a", "length": 1}], resources=[stock])).best
    assert remarks(best)[0].startswith("steel is outside its range from 0")


def test_an_unlevelled_result_passes_only_an_unlevelled_check(bench, check, capsys):
    assert main(["solve", str(bench), "--no-levelling", "--json"]) == 0
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["objectives"], result["overloads"]) == ([3], {"bench": [[0, 1]]})
    assert "bench is overloaded from 0 to 1." in printed.err
    assert check(result, bench, "--no-levelling")[0] == 0
    assert check(result, bench)[0] == 1
    assert main(["check", str(bench), "--no-levelling"]) == 0
    assert "Its schedule keeps every rule" in capsys.readouterr().err


@pytest.mark.parametrize("case", [None, "Slow"])
def test_an_unlevelled_plan_is_saved_as_such(bench, tmp_path, case):
    out = tmp_path / "out.plan.json"
    assert main(["solve", str(bench), "--no-levelling", "-o", str(out), *["--case", case] * bool(case)]) == 0
    outcome = sample.saved(planner.load(out, case=case))
    assert (outcome.status, outcome.best.schedule.begins) == ("optimal", (0, 0))
    if case:
        assert replace(planner.load(out), cases=()) == replace(planner.load(bench), cases=())


def test_convert_and_render_do_not_take_a_levelled_schedule_for_an_unlevelled_one(bench, tmp_path, capsys, qapp):
    assert main(["convert", str(bench), str(out := tmp_path / "out.csv"), "--no-levelling"]) == 0
    assert [line.split(",")[3] for line in out.read_text("utf-8-sig").splitlines()] == ["Start", "0", "0"]
    assert main(["convert", str(bench), str(out := tmp_path / "out.plan.json"), "--no-levelling"]) == 0
    assert (planner.load(out).levelling, planner.load(out).schedule) == (False, None)
    capsys.readouterr()
    assert main(["render", str(bench), str(tmp_path / "out.svg"), "--no-levelling", "--case", "Slow"]) == 0
    assert "bench is overloaded from 0 to 2." in capsys.readouterr().err
