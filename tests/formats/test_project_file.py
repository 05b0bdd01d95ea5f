import errno
import json
import os
import subprocess
import sys
import time

import pytest
from msgspec.structs import replace

from planner.formats import project_file
from planner.formats.files import read_bytes
from planner.formats.project_file import json_schema, project_bytes, read_project, save_project
from planner.model import cases, limits
from planner.model.case_records import Case
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.project import Calendar, Project
from planner.model.schedules.saving import saved_outcome, with_outcome
from tests.plans import ROOT, example, machine, plan, solved, times
from tests.work import sample

SAMPLES = ROOT / "tests" / "formats" / "samples"
HEAD = '{"format": "planner", "version": 1, '


def findings(text):
    with pytest.raises(PlanError) as raised:
        read_project(text if isinstance(text, bytes) else text.encode())
    return {finding.where: finding.text for finding in raised.value.findings}


@pytest.mark.parametrize("version", range(1, project_file.VERSION + 1))
def test_a_file_of_every_format_version_opens_whole(version):
    """The samples were saved by the release that brought their version. Never change them."""
    project = read_project((SAMPLES / f"version-{version}.plan.json").read_bytes())
    outcome = saved_outcome(project, expand(project))
    assert (outcome.status, outcome.best.objectives) == ("optimal", (0, 9))
    assert project.activities[1].text == "Cut <b>“oak”</b> 材"
    assert (len(project.pins), len(project.progress), len(project.baseline.activities)) == (1, 1, 9)
    slower = cases.plan_of(project, "Slower saw")
    assert saved_outcome(slower, expand(slower)).best.objectives == (0, 10)


def test_the_current_version_is_written_as_its_sample():
    data = (SAMPLES / f"version-{project_file.VERSION}.plan.json").read_bytes()
    assert project_bytes(read_project(data)) == data


def test_the_shipped_schema_is_current():
    assert json.loads((ROOT / "resources" / "plan.schema.json").read_bytes()) == json.loads(json.dumps(json_schema()))


def test_a_saved_schedule_keeps_the_order_of_events_that_share_a_slot():
    project = plan(
        activities=[{"name": name, "length": 0} for name in "ab"], resources=[machine("m", "ab", first_activity="b")]
    )
    reopened = read_project(project_bytes(with_outcome(project, solved(project))))
    assert saved_outcome(reopened, expand(reopened)).best.schedule.sequences == {0: (1, 0)}


def test_an_edit_by_hand_voids_the_proof_or_the_schedule():
    project = plan(activities=[{"name": "a", "length": 2, "window": [3, None]}])
    saved = with_outcome(project, solved(project))
    looser, longer = (
        replace(saved, activities=(replace(saved.activities[0], **keys),)) for keys in ({"window": None}, {"length": 3})
    )
    kept = saved_outcome(looser, expand(looser))
    assert (kept.status, times(kept.best)) == ("feasible", {"a": (3, 5)})
    assert saved_outcome(longer, expand(longer)) is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_and_line_end_is_read(encoding):
    project = example("paint-shop")
    assert read_project(project_bytes(project).decode().replace("\n", "\r\n").encode(encoding)) == project


def test_mistakes_of_shape_and_of_meaning_come_in_one_list():
    body = '"activities": [{"name": "a", "lenght": 1, "optional": "yes"}, {"name": "b", "size": "tow"}], "links": []}'
    found = findings(HEAD + body)
    assert list(found) == ["/activities/0/lenght", "/activities/0/optional", "/activities/1/size"]
    assert "'length'" in found["/activities/0/lenght"] and "true or false" in found["/activities/0/optional"]


@pytest.mark.parametrize(
    ("text", "where", "words"),
    [
        (HEAD + '\n"activities": [', "line 2, column 16", "cut off"),
        (HEAD + '"name": "a", "name": "b"}', "", "stands twice"),
        (HEAD + '"view": ' + "[" * 100_000 + "]" * 100_000 + "}", "", "nests deeper"),
        (HEAD + '"view": ' + "[" * 100_000, "", "nests deeper"),
        (HEAD + '"name": "\\ud800"}', "", "no character"),
        (HEAD + '"status_date": NaN}', "", "NaN"),
        (HEAD + '"status_date": ' + "9" * 5000 + "}", "", "beyond the limit"),
        ((HEAD + '\n"name": "Café"}').encode("cp1252"), "line 2", "UTF-8"),
        ('{"tasks": []}', "/format", "not a project"),
        (
            HEAD + '"links": [{"kind": "end_before_beginn", "from": "a", "to": "b"}]}',
            "/links/0/kind",
            "'end_before_begin'",
        ),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_bad_file_gets_its_place_and_cause(text, where, words):
    assert words in findings(text)[where]


def test_a_file_past_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(PlanError, match="larger than the limit"):
        read_bytes(tmp_path / "huge.json")


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    save_project(old := plan(name="old"), path := tmp_path / "p.plan.json")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        save_project(plan(name="new"), path)
    assert read_project(path.read_bytes()) == old
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")
def test_saving_keeps_links_and_permissions_and_respects_read_only(tmp_path):
    save_project(plan(), real := tmp_path / "real.json")
    real.chmod(0o640)
    (shortcut := tmp_path / "shortcut.json").symlink_to(real)
    save_project(plan(name="new"), shortcut)
    assert shortcut.is_symlink() and b"new" in real.read_bytes() and real.stat().st_mode & 0o777 == 0o640
    real.chmod(0o444)
    with pytest.raises(PermissionError):
        save_project(plan(), real)


_SAVE_FOR_EVER = """
import itertools, pathlib, sys
from planner.formats.files import write_atomically
from planner.formats.project_file import project_bytes
from planner.model.project import Project
versions = [project_bytes(Project(name=letter, comment=letter * 3_000_000)) for letter in "ab"]
for data in itertools.cycle(versions):
    write_atomically(pathlib.Path(sys.argv[1]), data)
    print(flush=True)
"""


@pytest.mark.parametrize("delay", [0, 0.001, 0.002, 0.003, 0.005, 0.008, 0.013, 0.021])
def test_a_process_killed_while_saving_leaves_a_whole_file(delay, tmp_path):
    path = tmp_path / "p.plan.json"
    with subprocess.Popen([sys.executable, "-c", _SAVE_FOR_EVER, path], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(delay)
        process.kill()
    project = read_project(path.read_bytes())
    assert project.comment == project.name * 3_000_000


def test_weekdays_are_saved_from_monday_in_the_base_and_in_cases():
    week = dict.fromkeys(("sun", "fri", "mon"), (("08:00", "16:00"),))
    base = Project(calendars=(Calendar("day", week=week),), cases=(Case("More"),))
    more = replace(base, calendars=(Calendar("day", week=week | {"tue": ()}), Calendar("night", week=week)))
    saved = json.loads(project_bytes(cases.with_plan(base, "More", more)))
    added = saved["cases"][0]["differences"][-1]["value"]
    changed = cases.plan_of(read_project(json.dumps(saved).encode()), "More").calendars[0].week
    assert list(saved["calendars"][0]["week"]) == list(added["week"]) == ["mon", "fri", "sun"]
    assert list(changed) == ["mon", "tue", "fri", "sun"]


def test_putting_weekdays_in_order_keeps_a_schedule_optimal():
    tree = {
        "timeline": {"kind": "calendar", "unit": "day", "first": "2026-03-02"},
        "calendars": [{"name": "work", "week": {day: [["08:00", "16:00"]] for day in ("tue", "mon")}}],
        "activities": [{"name": "cut", "size": 3, "calendar": "work"}],
    }
    project = project_file.project_from(tree)
    again = read_project(project_bytes(with_outcome(project, solved(project))))
    assert saved_outcome(again, expand(again)).status == "optimal"


def test_the_sample_of_work_and_money_opens_whole():
    """Like the others it is never changed."""
    assert project_bytes(sample.PLAN) == sample.PATH.read_bytes()
    outcome, unlevelled = sample.saved(), sample.saved(cases.plan_of(sample.PLAN, "Not levelled"))
    assert (outcome.status, outcome.best.objectives) == ("optimal", (53, 52, 1347))
    assert (unlevelled.status, unlevelled.best.objectives) == ("optimal", (51, 50, 1221))
    assert [len(outcome.best.schedule.pieces(activity)) for activity in range(3)] == [3, 2, 1]


@pytest.mark.parametrize(
    ("section", "key", "value", "below", "words"),
    [
        ("activities", "size", [1], "", "[least, most] with null for no most, not [1]"),
        ("activities", "length", [None, 3], "", "[least, most]"),
        ("activities", "work", [1, 2], "", "a number"),
        ("activities", "pieces", [[0, 2]], "", "a number"),
        ("activities", "least_piece", None, "", "a number"),
        ("activities", "interrupts", "yes", "", "true or false"),
        ("activities", "cost", {}, "", "a number"),
        ("resources", "kind", "persons", "", "Did you mean 'person'?"),
        ("resources", "limited", 0, "", "true or false"),
        ("resources", "capacity_by_calendar", {"Night": 1}, "", "a list of rows [calendar, max]"),
        ("resources", "rate", [1], "", "a number"),
        ("resources", "rates", [["Night", 2]], "/0", 'a row {"rate": ...}'),
        ("resources", "rates", [{"calendar": "Night"}], "/0", "'rate' is missing"),
        ("resources", "rates", [{"rate": 1, "calender": "Night"}], "/0/calender", "Did you mean 'calendar'?"),
        ("resources", "transition_calendar", 1, "", "text in quotes"),
        ("resources", "transition_needs", ["setter"], "/0", "a row [resource, units]"),
        ("resources", "group_transition_cost", [["a", "b"]], "/0", "a row [group, group, amount]"),
        ("resources", "forbidden", [["a", "b", 1]], "/0", "a row [group, group]"),
        ("resources", "sharing", "batches", "", "Did you mean 'batch'?"),
        ("progress", "pieces", [[1]], "/0", "a row [Begin, End]"),
    ],
)
def test_a_wrong_shape_of_work_or_money_gets_its_place_and_cause(section, key, value, below, words):
    tree = {"activities": [{"name": "a"}], "resources": [machine("m", "a")], "progress": [{"activity": "a"}]}
    tree[section][0][key] = value
    ((where, text),) = findings(HEAD + json.dumps(tree)[1:]).items()
    assert where == f"/{section}/0/{key}{below}" and key in text and words in text


def test_a_case_saves_no_pieces_of_what_is_marked_not_to_be_saved():
    survey, *others = sample.PLAN.activities
    project = replace(sample.PLAN, activities=(replace(survey, no_save=True), *others))
    assert "survey" in project.cases[0].schedule.pieces
    assert "survey" not in read_project(project_bytes(project)).cases[0].schedule.pieces
