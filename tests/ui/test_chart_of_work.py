"""What is drawn where, and what the tooltips say, for pieces, appointments, changeovers, sharing and money."""

from random import Random

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPainter

from planner.formats.project_file import project_from
from planner.model.control import Control
from planner.model.schedules.comparison import pieces_in, times_in
from planner.model.schedules.saving import to_saved
from planner.ui import theme
from planner.ui.chart import arrows, glyphs, legend
from planner.ui.chart.backdrop import closed_runs
from planner.ui.chart.curves import Curves, paint_curves
from planner.ui.chart.frame import Frame, Marks
from planner.ui.chart.gantt import paint_gantt
from planner.ui.chart.rows import ActivityRows, ResourceRows
from planner.ui.chart.scene import Scene
from planner.ui.chart.sheets import Sheet, picture
from planner.ui.chart.tooltips import bar_tip, curve_tip, setup_tip
from planner.ui.status import StatusBar
from planner.ui.whatif.compared import differing_inputs, side_of
from tests.plans import crew, dated, example, machine, plan, solved, stale_plan
from tests.ui.driving import point, row_of, show
from tests.ui.work_plans import (
    HOURS,
    KINDS,
    grouped,
    meeting_plan,
    oven_plan,
    overloaded_plan,
    setter_plan,
    shift_plan,
    split_plan,
    under_way_plan,
)
from tests.work.cases import work_cases
from tests.work.random_plans import tiny_plan

pytestmark = pytest.mark.usefixtures("qapp")
FRAME = Frame(-3, 40, 0, 1000, 600, 30, theme.LIGHT)
GLYPHS = (
    "bar",
    "pause",
    "split",
    "appointment",
    "changeover",
    "load",
    "overload",
    "dear_time",
    "progress",
    "reference",
)


def scene_of(project):
    return Scene(solved(project).best, project, "resource")


def painted(paint, what, marks=None):
    image = QImage(FRAME.width, FRAME.height, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint(painter, FRAME, what, marks or Marks())
    return image


@pytest.fixture
def drawn(monkeypatch):
    """Paints rows or curves, and gives for each glyph the row, Begin and End of every one that was drawn."""
    found = {}

    def recording(name, draw):
        def record(painter, box, *more, **keys):
            times = round(FRAME.time(box.left())), round(FRAME.time(box.right()))
            found[name].append((FRAME.row(box.top() + 1), *times))
            draw(painter, box, *more, **keys)

        return record

    for name in GLYPHS:
        monkeypatch.setattr(glyphs, name, recording(name, getattr(glyphs, name)))

    def paint(what, marks=None):
        found.update({name: [] for name in GLYPHS})
        painted(paint_curves if isinstance(what, Curves) else paint_gantt, what, marks)
        return {name: sorted(boxes) for name, boxes in found.items() if boxes}

    return paint


def tip_of(scene, name):
    return bar_tip(scene, scene.bar(scene.named(name))).splitlines()


def test_pieces_are_joined_on_their_own_row_and_leave_their_resource_free(drawn):
    scene = scene_of(split_plan())
    assert drawn(ActivityRows(scene)) == {"bar": [(0, 0, 3), (0, 7, 10), (1, 3, 7)], "split": [(0, 3, 7)]}
    assert drawn(ResourceRows(scene)) == {"bar": [(0, 0, 3), (0, 3, 7), (0, 7, 10)]}
    assert tip_of(scene, "long")[2:] == ["6 in 2 pieces over 10 slots", "    0 – 2", "    7 – 9", "Saw", "Cost 130"]
    assert curve_tip(Curves(scene), 0, 4.5).splitlines()[2:] == ["Rate 5 per slot", "rush"]


def test_the_pieces_of_a_chosen_option_are_those_of_its_bar(drawn):
    activities = [
        {"name": "job"},
        {"name": "way", "size": 6, "pieces": 2, "optional": True},
        {"name": "rush", "size": 4, "window": [3, 6]},
    ]
    choice = [{"kind": "alternative", "parent": "job", "members": ["way"]}]
    scene = scene_of(plan(activities=activities, structures=choice, resources=[machine("Saw", ["way", "rush"])]))
    assert drawn(ActivityRows(scene))["split"] == [(0, 3, 7)]
    assert drawn(ResourceRows(scene)) == {"bar": [(0, 0, 3), (0, 3, 7), (0, 7, 10)]}


def test_a_baseline_keeps_its_pieces(drawn):
    scene = scene_of(split_plan())
    saved = to_saved(scene.checked)
    marks = Marks(reference=times_in(saved, scene.timeline), reference_pieces=pieces_in(saved, scene.timeline))
    assert drawn(ActivityRows(scene), marks)["reference"] == [(0, 0, 3), (0, 7, 10), (1, 3, 7)]


def test_the_done_part_is_where_it_happened_and_links_arrive_at_the_rest(drawn, monkeypatch):
    rows, routes = ActivityRows(scene := scene_of(under_way_plan())), []
    monkeypatch.setattr(arrows, "_route", lambda _, *course: routes.append(course[:4]) or [])
    found = drawn(rows)
    assert (found["bar"][1:], found["progress"], found["split"]) == ([(1, 0, 2), (1, 9, 13)], [(1, 0, 2)], [(1, 2, 9)])
    assert routes == [(0, 1, 9, 9)]
    assert "    0 – 1 (done)" in tip_of(scene, "build")


def test_work_pauses_for_an_appointment_which_is_on_its_resources_too(drawn):
    scene = scene_of(meeting_plan())
    expected = {"bar": [(0, 0, 3), (0, 5, 10)], "pause": [(0, 3, 5)], "appointment": [(1, 3, 5)]}
    assert drawn(ActivityRows(scene)) == drawn(rows := ResourceRows(scene)) == expected
    assert [rows.heading(row)[0] for row in range(len(rows))] == ["Ann", "Appointments"]
    assert drawn(Curves(scene)) == {"appointment": [(0, 3, 5)]}
    assert {"Work 8", "Cost 80"} <= set(tip_of(scene, "report"))
    assert {"3: at an appointment", "meeting"} <= set(curve_tip(Curves(scene), 0, 3.5).splitlines())


def test_a_changeover_is_where_it_is_done_and_on_the_setters_row_and_curve(drawn):
    scene = scene_of(setter_plan())
    assert drawn(ActivityRows(scene))["changeover"] == [(1, 2, 3), (1, 5, 7)]
    assert drawn(ResourceRows(scene))["changeover"] == [(0, 2, 3), (0, 5, 7), (1, 2, 3), (1, 5, 7)]
    assert drawn(Curves(scene))["changeover"] == [(0, 2, 3), (0, 5, 7)]
    assert "After a changeover of 3 slots, which costs 61" in tip_of(scene, "b")
    assert "Changeover on Saw" in curve_tip(Curves(scene), 0, 5.5)


def test_each_piece_has_its_own_changeover(drawn):
    saw = machine("Saw", ["long", "rush"], **grouped(1, long="cold", rush="hot"))
    found = drawn(
        ResourceRows(scene_of(split_plan(sets=KINDS, resources=[saw], objectives=[{"minimize": "long.End"}])))
    )
    assert found == {"bar": [(0, 0, 2), (0, 3, 7), (0, 8, 12)], "changeover": [(0, 2, 3), (0, 7, 8)]}


@pytest.mark.parametrize(
    ("sharing", "words"), [("batch", "In one batch in Oven with b"), ("group", "Shares Oven with b")]
)
def test_what_shares_a_resource_is_framed_together(drawn, sharing, words):
    scene = scene_of(oven_plan(sharing))
    for found in (drawn(ResourceRows(scene)), drawn(Curves(scene))):
        assert (found["load"], found["changeover"]) == ([(0, 0, 3), (0, 5, 8)], [(0, 3, 5)])
    assert words in tip_of(scene, "a") and "After a changeover of 2 slots" in tip_of(scene, "c")


def test_an_overload_is_marked_on_the_row_and_above_the_limit_of_the_curve(drawn):
    scene = scene_of(overloaded_plan())
    assert drawn(ResourceRows(scene)) == {"bar": [(0, 0, 4), (1, 2, 6)], "overload": [(0, 2, 4)]}
    image, curve = painted(paint_curves, curves := Curves(scene)), curves[0]
    over, under, beside = (
        image.pixelColor(round(FRAME.x(time)), round(curve.y(FRAME, 0, level)))
        for time, level in ((2.5, 1.5), (2.5, 0.5), (1.5, 1.5))
    )
    assert over.red() - over.blue() > 80 > under.red() - under.blue() and beside == QColor(theme.LIGHT.base)
    assert "Overloaded by 1" in curve_tip(curves, 0, 2.5) and "Overloaded" not in curve_tip(curves, 0, 4.5)
    assert "Tom is overloaded meanwhile" in tip_of(scene, "a")


def test_shifts_step_the_limit_and_dear_time_is_shaded(drawn):
    curves = Curves(scene_of(shift_plan()))
    assert curves[0].limits[:, :3].tolist() == [[1, 6, 8], [3, 1, 3]]
    assert drawn(curves)["dear_time"][0] == (0, 6, 8)
    assert "Rate 30 per day" in curve_tip(curves, 0, 6.5)


def test_a_tooltip_has_the_range_the_work_and_the_earliness():
    keys = {
        "activities": [{"name": "a", "size": [2, 5], "due": 9, "window": [0, 4]}, {"name": "b", "work": 4.5}],
        "resources": [crew("Gang", 3, {"b": 2})],
    }
    scene = scene_of(plan(objectives=[{"minimize": "earliness"}], **keys))
    assert {"May take 2 to 5", "Due 9, 5 slots early"} <= set(tip_of(scene, "a"))
    assert "Work 4.5, at 2 units" in tip_of(scene, "b")
    assert "Due 9" in tip_of(scene_of(plan(**keys)), "a")


def test_a_limit_at_midnight_is_told_as_its_own_day():
    activities = [
        {"name": "a", "size": 2, "due": "2027-03-02", "window": [None, "2027-03-03"]},
        {"name": "b", "size": 2, "due": "2027-03-02T16:00"},
    ]
    scene = scene_of(plan(timeline=HOURS, activities=activities))
    assert tip_of(scene, "a")[-2:] == ["Due 2 Mar 2027", "Deadline 3 Mar 2027"]
    assert tip_of(scene, "b")[-1] == "Due 2 Mar 2027 17:00"


@pytest.mark.parametrize(
    ("project", "labels"),
    [
        (example("house"), set()),
        (split_plan(), {"Split"}),
        (meeting_plan(), {"Appointment"}),
        (oven_plan(), {"Batch"}),
        (oven_plan("group"), {"Shared by one group"}),
        (overloaded_plan(), {"Overload"}),
        (shift_plan(), {"Higher rate"}),
    ],
)
def test_the_legend_has_only_what_the_plan_uses(project, labels):
    found = {label for label, _ in legend.entries(scene_of(project), Marks(), FRAME)}
    assert found & {"Split", "Appointment", "Batch", "Shared by one group", "Overload", "Higher rate"} == labels


def test_the_pointer_finds_what_is_in_a_gap_and_a_changeover(qtbot, window):
    chart = show(qtbot, window, split_plan(view={"rows": "resources"}))
    assert [chart.gantt.pointer.bar_at(QPointF(point(chart, 0, time))).index for time in (1, 5, 8)] == [0, 1, 0]
    chart = show(qtbot, window, split_plan())
    assert chart.gantt.pointer.bar_at(QPointF(point(chart, 0, 5))) is None
    chart = show(qtbot, window, setter_plan(view={"rows": "resources"}))
    for label in ("Saw", "Setter"):
        assert chart.gantt.pointer.tip(QPointF(point(chart, row_of(chart, label), 5.5))).splitlines() == [
            "Changeover on Saw",
            "From a (cold) to b (hot)",
            "2 – 6",
            "3 slots",
            "By Setter",
            "Cost 61",
        ]


def test_the_status_bar_counts_overloaded_resources(qtbot, window):
    show(qtbot, window, overloaded_plan())
    label = window.findChild(StatusBar).overloads
    assert label.isVisible() and label.text() == "1 resource overloaded" and "Tom" in label.toolTip()
    show(qtbot, window, split_plan())
    assert not label.isVisible()


def test_a_comparison_says_why_a_case_is_stale():
    note = side_of(stale_plan(), None, Control()).note
    assert "no longer holds" in note and "b has length 2, not 3" in note


def test_a_comparison_words_a_range():
    a, b = (plan(timeline=HOURS, activities=[{"name": "a", "size": size}]) for size in ([2, 5], [3, None]))
    assert list(differing_inputs(a, b)) == [
        ("Activity a, duration, least", "2h", "3h"),
        ("Activity a, duration, most", "5h", "–"),
    ]
    fixed = plan(timeline=HOURS, activities=[{"name": "a", "size": 4}])
    assert [[row[1] for row in differing_inputs(each, fixed)] for each in (a, b)] == [["2h to 5h"], ["3h or more"]]


def assert_all_is_drawn(project, best, drawn):
    """Every slot that is worked lies under a bar, in both layouts, and no slot between pieces does."""
    scene = Scene(best, project, "group")
    problem, schedule, outline = best.problem, best.schedule, scene.outline
    for rows in (ActivityRows(scene), ResourceRows(scene)):
        found = drawn(rows, Marks(selected=frozenset(problem.activity_named), ghosts=best))
        boxes = found.get("bar", []) + found.get("appointment", [])
        for bar in (scene.bar(index) for index, _ in outline.rows):
            covered = {slot for row, a, b in boxes if row in rows.rows_of(bar.index) for slot in range(a, b)}
            if bar.shape == "bar" and len(bar.mode) == 1 and rows.rows_of(bar.index) and bar.end < FRAME.right:
                worked = {slot for run in best.evaluation.worked(bar.index) for slot in range(*run)}
                assert worked == covered if isinstance(rows, ActivityRows) else worked <= covered
            assert bar_tip(scene, bar).startswith(problem.activities[bar.index].label)
            if bar.shape in ("bar", "milestone"):  # What a drag would show before it has moved.
                trial = scene.trial(bar.mode)
                assert trial.end_from(bar.resumes) == bar.end and not trial.violations(bar.resumes, bar.end)
            assert all(setup_tip(scene, setup) for setup in scene.setups(bar))
        assert picture(Sheet("T", rows, Marks(), scene.extent), ".svg")
    for index in problem.machines:
        on_bars = (setup for bar, _ in outline.rows for setup in scene.setups(scene.bar(bar), index) if setup.slots)
        assert sorted(each[-2:] for each in on_bars) == [each[-2:] for each in best.evaluation.changeovers(index)]
    curves = Curves(scene)
    assert all(curve_tip(curves, lane, end - 1) for lane in range(len(curves)) for end in schedule.ends)


def as_project(raw):
    return project_from({key: value for key, value in raw.items() if key not in ("format", "version")})


@pytest.mark.parametrize(
    "case",
    [case for case in work_cases() if case["expect"]["status"] == "optimal"],
    ids=lambda case: case["project"]["name"],
)
def test_every_conformance_plan_is_drawn(case, drawn):
    project = as_project(case["project"])
    assert_all_is_drawn(project, solved(project, workers=1).best, drawn)


def test_random_plans_are_drawn_with_and_without_levelling(drawn):
    count = 0
    for seed in range(20):
        for levelling in (True, False):
            project = replace(as_project(tiny_plan(Random(seed))), levelling=levelling)
            if best := solved(project, workers=1).best:
                assert_all_is_drawn(project, best, drawn)
                count += 1
    assert count >= 20


@pytest.mark.parametrize(
    ("day_width", "pauses"),
    [(4, []), (24, [(121, 169)]), (240, [(17, 33), (41, 57), (65, 81), (89, 105), (113, 177)])],
    ids=["none from far out", "the weekend, from midnight to midnight", "nights too"],
)
def test_an_hourly_bar_pauses_only_where_that_is_wide_enough_to_mean_something(day_width, pauses):
    hours = {"kind": "calendar", "unit": "hour", "first": "2027-03-01"}
    project = dated(timeline=hours, activities=[{"name": "a", "size": 48, "calendar": "Week"}])
    scene = Scene(solved(project).best, project, "resource")
    frame, bar = Frame(0, day_width / 24, 0, 3000, 100, 20, theme.LIGHT), scene.bar(0)
    assert closed_runs(frame, bar.worked, scene, bar.pieces[0]) == pauses
