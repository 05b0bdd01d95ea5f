import json
import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from planner.cli import main
from planner.formats.project_file import read_project, save_project
from tests.plans import ROOT, dated, link, machine, odd_plan, plan

SAW = plan(
    activities=[
        {"name": "cut", "length": 2},
        {"name": "trim", "length": 3},
        {"name": "paint", "length": 1, "optional": True},
    ],
    resources=[machine("saw", ["cut", "trim"])],
    links=[link("cut", "trim")],
)
CLASH = plan(activities=[{"name": "a", "length": 5, "window": [0, 2]}])


@pytest.fixture
def saved(tmp_path):
    def save(project, name="plan"):
        save_project(project, path := tmp_path / f"{name}.plan.json")
        return str(path)

    return save


def results(capsys):
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def run(*words, **environment):
    kept = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    return subprocess.run(
        [sys.executable, "-m", "planner", *words],
        env=kept | environment,
        capture_output=True,
        text=True,
        check=False,
        timeout=120,
    )


def test_the_json_result(saved, capsys):
    assert main(["solve", saved(SAW), "--json"]) == 0
    (result,) = results(capsys)
    assert result.pop("history")[-1][1] == 5
    assert result == {
        "status": "optimal",
        "objectives": [5],
        "bounds": [5],
        "activities": {
            "cut": {"present": True, "begin": 0, "end": 2, "length": 2, "size": 2}
            | {"text": "cut", "pieces": [[0, 2]], "work": 0, "cost": 0, "code": ""},
            "trim": {"present": True, "begin": 2, "end": 5, "length": 3, "size": 3}
            | {"text": "trim", "pieces": [[2, 5]], "work": 0, "cost": 0, "code": ""},
            "paint": {"present": False},
        },
        "sequences": {"saw": ["cut", "trim"]},
        "levels": {"saw": [[0, 1], [5, 0]]},
        "variables": {},
        "conflict": [],
        "warnings": [],
        "cost": 0,
        "overloads": {},
    }


def test_each_file_gets_a_line_and_the_highest_status_wins(saved, tmp_path, capsys):
    assert main(["solve", saved(SAW), str(tmp_path / "none.json"), saved(CLASH, "clash"), "--json"]) == 2
    good, missing, clash = results(capsys)
    assert [each["status"] for each in (good, missing, clash)] == ["optimal", "error", "infeasible"]
    assert "none.json" in missing["message"]
    assert clash["conflict"] == [{"where": "/activities/0/window", "text": "a takes 5 slots and must finish by 2."}]


def test_no_schedule_within_the_limit_is_status_3(saved, capsys):
    assert main(["solve", saved(SAW), "--json", "--time-limit", "1e-9"]) == 3
    assert results(capsys)[0]["status"] == "unknown"


def test_people_are_shown_the_last_day_worked(saved, capsys):
    main(["solve", saved(dated(activities=[{"name": "tile", "size": 5, "calendar": "Week"}]))])
    assert capsys.readouterr().out.splitlines()[1].split("  ")[-2:] == ["1 Mar 2027", "5 Mar 2027"]


def test_check_passes_a_result_and_rejects_it_once_broken(saved, tmp_path, capsys):
    path, result_path = saved(SAW), tmp_path / "result.json"
    main(["solve", path, "--json"])
    (result,) = results(capsys)

    def check(**changes):
        result_path.write_text(json.dumps(result | changes))
        return main(["check", path, "--schedule", str(result_path)]), capsys.readouterr().err

    assert check()[0] == 0
    status, said = check(activities=result["activities"] | {"trim": {"present": True, "begin": 1, "end": 4}})
    assert status == 1 and "/links/0" in said and "overlap on saw" in said
    assert check(sequences={"saw": ["trim", "cut"]})[0] == 1
    assert check(objectives=[4])[0] == 1
    status, said = check(activities={"ctu": {"begin": 0, "end": 2}})
    assert status == 2 and "'cut'" in said


def test_a_solved_plan_is_saved_with_its_schedule(saved, tmp_path):
    out = tmp_path / "out.plan.json"
    assert main(["solve", saved(SAW), "-o", str(out)]) == 0
    assert read_project(out.read_bytes()).schedule.activities == {"cut": (0, 2), "trim": (2, 5)}
    assert main(["check", str(out)]) == 0


def test_a_case_is_solved_and_saved_in_its_place(saved, tmp_path, capsys):
    longer = {"name": "Slow", "differences": [{"action": "set", "path": ["activities", "cut", "length"], "value": 4}]}
    path = saved(plan(activities=[{"name": "cut", "length": 2}], cases=[longer]))
    assert main(["solve", path, "--case", "Slow", "--json", "-o", path]) == 0
    assert results(capsys)[0]["objectives"] == [4]
    stored = read_project((tmp_path / "plan.plan.json").read_bytes())
    assert (stored.activities[0].length, stored.schedule, stored.cases[0].schedule.activities) == (
        2,
        None,
        {"cut": (0, 4)},
    )
    assert main(["solve", path, "--case", "Slwo"]) == 2
    assert "'Slow'" in capsys.readouterr().err


def test_convert_turns_a_job_shop_into_a_project(tmp_path):
    (tmp_path / "shop.txt").write_text("2 2\n0 3 1 2\n1 4 0 1\n")
    assert main(["convert", str(tmp_path / "shop.txt"), str(tmp_path / "shop.plan.json")]) == 0
    assert [a.length for a in read_project((tmp_path / "shop.plan.json").read_bytes()).activities] == [3, 2, 4, 1]


def test_an_output_that_cannot_be_written_is_bad_input(saved, tmp_path, capsys):
    assert main(["solve", saved(SAW), "--json", "-o", str(tmp_path / "no" / "out.plan.json")]) == 2
    assert len(results(capsys)) == 1


@pytest.mark.parametrize(
    "flags", [["--time-limit", "nan"], ["--time-limit", "0"], ["--workers", "0"], ["--seed", "-1"]]
)
def test_bad_flags_are_refused(flags, saved):
    with pytest.raises(SystemExit) as stopped:
        main(["solve", saved(SAW), *flags])
    assert stopped.value.code == 2


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_render_needs_no_display(suffix, start, saved, tmp_path):
    done = run("render", saved(SAW), str(out := tmp_path / f"chart.{suffix}"))
    assert done.returncode == 0, done.stderr
    assert out.read_bytes().startswith(start)


@pytest.mark.parametrize("flags", [[], ["--by-resource"]])
def test_odd_characters_leave_a_drawing_well_formed(flags, saved, tmp_path):
    assert run("render", saved(odd_plan()), str(out := tmp_path / "chart.svg"), *flags).returncode == 0
    assert "Pour slab <&>, now; \\" in "".join(ElementTree.parse(out).getroot().itertext())


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("environment", [{}, {"QT_QPA_PLATFORM": "no-such-platform"}])
def test_without_a_display_it_says_what_to_do(environment):
    done = run(**environment)
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
    assert "planner solve" in done.stderr or "apt-get install" in done.stderr


def test_a_missing_system_library_is_named(monkeypatch, capsys):
    import builtins

    real = builtins.__import__

    def without_qt(name, *rest):
        if name == "PySide6":
            raise ImportError("libEGL.so.1: cannot open shared object file")
        return real(name, *rest)

    monkeypatch.setattr(builtins, "__import__", without_qt)
    assert main([]) == 2
    said = capsys.readouterr().err
    assert "libEGL.so.1" in said and "apt-get install" in said and " libegl1 " in said


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_keeps_the_best_schedule():
    path = ROOT / "benchmarks" / "workloads" / "plant-200.plan.json"
    command = [sys.executable, "-m", "planner", "solve", str(path), "--json", "--time-limit", "3600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "tardiness" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert json.loads(output)["status"] == "feasible"


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_entry_is_installed_with_its_association(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert main(["--install-desktop-entry"]) == 0
    assert f'Exec="{sys.executable}" -m planner %f' in (tmp_path / "applications/planner.desktop").read_text()
    assert "*.plan.json" in (tmp_path / "mime/packages/planner.xml").read_text()


def test_an_export_never_replaces_its_own_input(tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text(text := "Name,Duration,Cost\nA,2,9\n")
    assert main(["convert", str(path), str(path)]) == 2
    assert path.read_text() == text and "is the input" in capsys.readouterr().err


def test_a_misspelt_command_is_named(saved, capsys):
    assert main(["slove", saved(SAW)]) == 2
    assert "no command 'slove'" in capsys.readouterr().err
