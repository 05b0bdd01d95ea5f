import re
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QTextDocument
from PySide6.QtTest import QTest

from planner.formats.project_file import project_from
from planner.model.expansion import expand
from planner.ui import theme
from planner.ui.chart import glyphs
from planner.ui.chart.axis import tiers
from planner.ui.chart.frame import Frame, Marks
from planner.ui.chart.headings import paint_curve_headings
from planner.ui.chart.rows import ActivityRows, ResourceRows
from planner.ui.chart.scene import Scene
from planner.ui.chart.sheets import Sheet, picture
from tests.plans import conformance_cases, crew, dated, example, machine, plan, solved
from tests.ui.driving import LEFT, on_bar, point, run, settle, show

NAME = '<b>Tom & "Jerry"</b> 材'
MANY = plan(
    3000,
    activities=[{"name": f"a{n}", "length": 2, "window": [2 * n, None]} for n in range(600)],
    resources=[machine("m", [f"a{n}" for n in range(600)])],
)


def pixel(chart, at):
    return chart.gantt.grab().toImage().pixelColor(at)


def test_a_bar_is_drawn_in_its_row_with_its_pause(qtbot, window):
    chart = show(
        qtbot, window, dated(activities=[{"name": "a", "size": 1}, {"name": "b", "size": 7, "calendar": "Week"}])
    )
    ink, high_in_the_bar = QColor(theme.LIGHT.series[0]), QPoint(0, -4)
    assert [pixel(chart, point(chart, 1, day) + high_in_the_bar) == ink for day in (2.5, 6.5, 8.5, 11.5)] == [
        True,
        False,
        True,
        False,
    ]


def test_rows_line_up_with_the_grid_and_scroll_with_it(qtbot, window):
    chart, grid = show(qtbot, window, MANY), window.grid
    for scroll_bar, value in ((grid.verticalScrollBar(), 1234), (chart.down, 4321)):
        scroll_bar.setValue(value)
        in_grid = grid.viewport().mapToGlobal(QPoint(0, grid.rowViewportPosition(180)))
        assert in_grid.y() == chart.gantt.mapToGlobal(QPoint(0, round(chart.frame.y(180)))).y()


def test_the_curves_share_the_charts_time_axis(qtbot, window):
    chart = show(qtbot, window, example("house"))
    run(qtbot, window, "zoom_in")
    chart.time.pan(50)
    assert chart.profile.box.viewRange()[0] == pytest.approx(chart.gantt.box.viewRange()[0], abs=0.2)
    assert chart.profile.mapToGlobal(QPoint()).x() == chart.gantt.mapToGlobal(QPoint()).x()


def test_an_alternative_is_one_bar_that_names_its_resource(qtbot, window):
    chart = show(qtbot, window, replace(example("field-service"), view={}))
    assert len(chart.rows) == 11 == len(window.grid.row_names())
    assert re.search(r"Van \((north|south)\)", chart.gantt.pointer.tip(QPointF(on_bar(chart, "call(Sawmill)"))))


def test_selection_is_shared_by_grid_chart_and_curves(qtbot, window):
    chart = show(qtbot, window, example("house"))
    QTest.mouseClick(chart.gantt.viewport(), LEFT, pos=on_bar(chart, "walls"))
    assert [row.name for row in window.grid.chosen()] == ["walls"]
    QTest.keyClick(chart.gantt, Qt.Key.Key_Down)
    assert window.document.selection == ("garage",)
    window.grid.select_activities(["dig"])
    assert chart.marks.selected == {"dig"}
    chart.curves_down.setValue(0)
    QTest.mouseClick(chart.profile.viewport(), LEFT, pos=QPoint(point(chart, 0, 1.5).x(), 40))
    assert (window.document.selection, window.document.selected_resource) == (("clear",), "builders")


def test_names_stay_text_in_tooltips_and_drawings(qtbot, window):
    chart = show(
        qtbot,
        window,
        plan(activities=[{"name": "a", "text": NAME, "length": 3}], resources=[crew("r", 1, {"a": 1}, text=NAME)]),
    )
    for tip in (
        chart.gantt.pointer.tip(QPointF(on_bar(chart, "a"))),
        chart.profile.pointer.tip(QPointF(point(chart, 0, 1))),
    ):
        (shown := QTextDocument()).setHtml(theme.tip(tip))
        assert NAME in shown.toPlainText()
    drawn = "".join(ElementTree.fromstring(picture(window.workbench.sheet(), ".svg")).itertext())
    assert NAME in drawn.replace("\n", "")  # Each script is a run of text of its own.


def test_from_far_out_a_resources_row_is_drawn_as_a_strip(qtbot, window, monkeypatch):
    chart = show(qtbot, window, replace(MANY, view={"rows": "resources", "colour": "resource"}))
    assert pixel(chart, point(chart, 0, 600)) == QColor(theme.LIGHT.series[0])
    drawn = []
    monkeypatch.setattr(glyphs, "bar", lambda *arguments: drawn.append(arguments))
    chart.time.pan(1)
    chart.gantt.grab()
    assert not drawn
    chart.time.zoom(20)
    chart.gantt.grab()
    assert 10 < len(drawn) < 100


def labels(timeline, pixels_a_slot):
    frame = Frame(1, pixels_a_slot, 0, 900, 40, 20, theme.LIGHT)
    return tiers(expand(plan(timeline={"kind": "calendar"} | timeline)).timeline, frame)


@pytest.mark.parametrize(
    ("pixels_a_minute", "upper", "lower"),
    [
        (50, "1 Mar", "00:00"),
        (0.5, "1 Mar", "00"),
        (0.02, "Mar", "1"),
        (0.001, "2027", "Mar"),
        (0.0001, "2020s", "27"),
    ],
)
def test_the_axis_follows_the_zoom_from_minutes_to_years(pixels_a_minute, upper, lower):
    assert [cells[0][2][-1] for cells in labels({"unit": "minute", "first": "2027-03-01T00:00"}, pixels_a_minute)] == [
        upper,
        lower,
    ]


def test_the_day_of_a_clock_change_is_23_hours_wide():
    days, _ = labels({"unit": "hour", "first": "2027-03-27T00:00", "zone": "Europe/Amsterdam"}, 8)
    assert [stop - start for start, stop, _ in days[:3]] == [24, 23, 24]


def test_a_pdf_has_as_many_pages_as_its_rows_need(qapp):
    scene = Scene(solved(MANY).best, MANY, "resource")
    pages = [
        len(
            re.findall(
                rb"/Type\s*/Page\b", picture(Sheet("T", ActivityRows(scene), Marks(), scene.extent, across), ".pdf")
            )
        )
        for across in (1, 2)
    ]
    assert 15 < pages[0] < 22 and pages[1] == 2 * pages[0]


@pytest.mark.parametrize(
    "case",
    [case for case in conformance_cases()[:70] if case["expect"]["status"] == "optimal"],
    ids=lambda case: case["project"]["name"],
)
def test_every_kind_of_plan_is_drawn_in_both_layouts(case, qapp):
    project = project_from({key: value for key, value in case["project"].items() if key not in ("format", "version")})
    best = solved(project).best
    for layout, colouring in ((ActivityRows, "lateness"), (ResourceRows, "group")):
        rows = layout(scene := Scene(best, project, colouring))
        drawn = "".join(ElementTree.fromstring(picture(Sheet("T", rows, Marks(), scene.extent), ".svg")).itertext())
        assert all(rows.heading(row)[0] in drawn for row in range(len(rows)))


def test_the_dark_theme_reaches_the_chart(qtbot, window):
    chart = show(qtbot, window, plan(activities=[{"name": "a", "length": 3}]))
    try:
        run(qtbot, window, "theme_dark")
        assert pixel(chart, point(chart, 4, 1.5)) == QColor(theme.DARK.base)
    finally:
        run(qtbot, window, "theme_light")
    settle(qtbot, window)


def test_bold_headings_keep_their_size_on_a_printers_fine_grid(qtbot, window):
    chart = show(qtbot, window, plan(activities=[{"name": "a", "length": 3}], resources=[crew("Fitters", 1, {"a": 1})]))

    def painted(dots_an_inch):
        image = QImage(200, 75, QImage.Format.Format_RGB32)
        image.setDotsPerMeterX(dots := round(dots_an_inch / 0.0254))
        image.setDotsPerMeterY(dots)
        (font := QFont()).setPixelSize(12)
        with QPainter(image) as painter:
            painter.setFont(font)
            paint_curve_headings(painter, Frame(0, 1, 0, 200, 75, 75, theme.LIGHT), chart.curves, chart.marks)
        return bytes(image.constBits())

    assert painted(96) == painted(1200)


def test_names_stay_in_view_while_the_grid_is_scrolled(qtbot, window):
    show(qtbot, window, MANY)
    grid, area = window.grid, QRect(0, 70, 180, 200)
    before = grid.grab(area).toImage()
    grid.horizontalScrollBar().setValue(150)
    assert grid.horizontalScrollBar().value() == 150 and grid.grab(area).toImage() == before
