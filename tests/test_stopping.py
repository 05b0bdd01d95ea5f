"""The time limit and Ctrl+C cover reading and expanding."""

import json
import signal

import pytest

from planner import commands
from planner.cli import main
from planner.formats.project_file import project_bytes
from planner.formats.reading import open_file
from planner.model.control import Control, Stopped
from planner.model.expansion import expand
from tests.formats.exchange.samples import activity, mspdi, task, xer
from tests.formats.exchange.test_task_lists import workbook
from tests.plans import plan

MANY = range(1, 401)
FILES = {
    "a.plan.json": lambda: project_bytes(plan(activities=[{"name": f"a{n}", "length": 1} for n in MANY])),
    "a.csv": lambda: "Name,Duration\n" + "".join(f"Task {n},1\n" for n in MANY),
    "a.xlsx": lambda: workbook([["Name", "Duration"], *([f"Task {n}", 1] for n in MANY)]),
    "a.xml": lambda: mspdi(*(task(n) for n in MANY)),
    "a.xer": lambda: xer(TASK=[activity(n) for n in MANY]),
    "a.gan": lambda: "<project><tasks>{}</tasks></project>".format(
        "".join(f'<task id="{n}" name="T{n}" start="2027-01-04" duration="1"/>' for n in MANY)
    ),
    "a.jsp": lambda: "400 1\n" + "0 1\n" * 400,
}


def written(folder, name):
    content = FILES[name]()
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


@pytest.mark.parametrize("name", FILES)
def test_every_format_can_be_stopped_early_and_late(tmp_path, name):
    path, calls = written(tmp_path, name), []
    with Control(give_way=lambda: calls.append(1)).in_charge():
        open_file(path)
    assert len(calls) > 10
    for allowed in (0, 3, len(calls) // 2, len(calls) - 1):
        turns = iter(range(allowed))
        control = Control().until(lambda turns=turns: next(turns, None) is None)
        with control.in_charge(), pytest.raises(Stopped):
            open_file(path)


def test_a_limit_that_runs_out_while_reading_gives_each_file_its_line(tmp_path, capsys):
    paths = [str(written(tmp_path, name)) for name in FILES]
    assert main(["solve", *paths, "--json", "--time-limit", "1e-9"]) == 3
    out, err = capsys.readouterr()
    lines = [json.loads(line) for line in out.splitlines()]
    assert [(line["status"], line["activities"]) for line in lines] == [("unknown", {})] * len(paths)
    assert err.count("ran out while the file was being read") == len(paths)
    assert "ran out" in lines[0]["warnings"][0]["text"]


@pytest.mark.parametrize("words", [["solve"], ["check"], ["convert", "out.json"], ["render", "out.svg"]])
def test_ctrl_c_ends_an_expansion_in_every_command(tmp_path, monkeypatch, capsys, qapp, words):
    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return expand(*arguments)

    monkeypatch.setattr(commands, "expand", interrupted)
    monkeypatch.chdir(tmp_path)
    assert main([words[0], str(written(tmp_path, "a.plan.json")), *words[1:]]) == 3
    assert "Stopped while the plan was being expanded" in capsys.readouterr().err
    assert not list(tmp_path.glob("out.*"))


def test_only_a_solve_limits_the_reading_unasked(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(commands, "DEFAULT_TIME_LIMIT", 1e-9)
    monkeypatch.setattr("planner.engine.solve.DEFAULT_TIME_LIMIT", 1e-9)
    path, out = str(written(tmp_path, "a.csv")), str(tmp_path / "out.json")
    assert (main(["check", path]), main(["convert", path, out])) == (0, 0)
    assert main(["solve", path]) == 3 and "being read" in capsys.readouterr().err
    assert main(["check", path, "--time-limit", "1e-9"]) == main(["convert", path, out, "--time-limit", "1e-9"]) == 3
