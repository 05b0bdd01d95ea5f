"""Remakes the manual's pictures from the real window.

xvfb-run -s "-screen 0 1600x1000x24" python -m docs.screenshots
"""

import os
import tempfile
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QLocale, QRect
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.model.project import Pin
from planner.ui import theme
from planner.ui.application import keep_responsive, make_application
from planner.ui.editors.activities.columns import COLUMN
from planner.ui.main_window import MainWindow
from tests.plans import crew, dated, example, link, machine, tutorial_plan
from tests.ui.driving import LEFT, hold, on_bar, row_of, slots_on

IMAGES = Path(__file__).with_name("images")


def work(name, days, **keys):
    return {"name": name.lower().replace(" ", "_"), "text": name, "size": days, "calendar": "Week"} | keys


def sprayed(booth, colours):
    rinse = [[f"'{a}'", f"'{b}'", 1 + (a == "black")] for a in HUES for b in HUES if a != b]
    groups = [[name, f"'{colour}'"] for name, colour in colours.items()]
    keys = {"group_set": "Colours", "group_definition": groups, "group_transition": rinse}
    return machine(booth.replace(" ", ""), colours, text=booth, **keys)


HUES = ("yellow", "blue", "black")
THURSDAY = ["2027-03-04", None]
CONCEPTS = {
    "activities": dated(
        activities=[
            work("Five days of work", 5, window=THURSDAY),
            work("Five elapsed days", None, length=5, window=THURSDAY, calendar=None),
            work("May not pause", 4, contiguous=True, window=THURSDAY),
            work("Milestone", 0, window=["2027-03-11", None]),
            work("Late", 8, due="2027-03-08"),
        ]
    ),
    "links": dated(
        activities=[
            work("Summary", None),
            work("First", 3, window=["2027-03-03", None]),
            *(work(name, 2) for name in ("Finish to start", "Start to start", "Finish to finish", "Start to finish")),
            work("Three days later", 2),
        ],
        links=[
            link("first", "finish_to_start"),
            link("first", "start_to_start", "begin_before_begin"),
            link("first", "finish_to_finish", "end_before_end"),
            link("first", "start_to_finish", "begin_before_end"),
            link("first", "three_days_later", delay=3, calendar="Week"),
        ],
        structures=[{"kind": "span", "parent": "summary", "members": ["first", "finish_to_start"]}],
    ),
    "machines": dated(
        sets=[{"name": "Colours", "elements": HUES}],
        activities=[work(name, 3, calendar=None) for name in ("Doors", "Gates", "Signs", "Frames", "Chairs", "Panels")],
        resources=[
            sprayed("Booth 1", {"doors": "yellow", "gates": "black", "signs": "yellow"}),
            sprayed("Booth 2", {"frames": "blue", "chairs": "black", "panels": "yellow"}),
        ],
        view={"rows": "resources"},
    ),
    "levels": dated(
        activities=[
            work("Frame", 3, window=["2027-03-03", None]),
            work("Stairs", 3),
            work("Roof", 3),
            work("Delivery", 0, window=["2027-03-09", None]),
        ],
        links=[link("frame", "roof")],
        resources=[
            crew(
                "Fitters",
                3,
                {"frame": 2, "stairs": 1, "roof": 2},
                unit="people",
                capacity=[["2027-03-08", "2027-03-14", 2]],
            ),
            {"name": "Steel", "usage": "parallel", "activities": ["frame", "roof", "delivery"], "unit": "tonnes"}
            | {
                "level_range": [0, 10],
                "initial_level": 8,
                "begin_change": [["frame", -6], ["roof", -5], ["delivery", 7]],
            },
        ],
    ),
}


class Studio:
    def __init__(self):
        self.window = MainWindow()
        keep_responsive(self.window)
        self.window.showNormal()
        self.document, self.bench = self.window.document, self.window.workbench
        self.chart = self.bench.plan_view.chart

    def settle(self):
        """A job's end starts another or a redraw, so the window must be idle twice running."""
        idle = 0
        while idle < 2:
            QTest.qWait(150)
            idle = 0 if self.document.jobs.busy or self.window.solver.busy else idle + 1

    def run(self, *commands):
        for command in commands:
            self.window.commands[command].trigger()
            self.settle()

    def show(self, plan, width, height):
        self.bench.side.hide()
        self.window.resize(width, height)
        self.window.files.load(plan)
        self.settle()
        self.run("solve")
        self.window.files.load(self.document.stored)
        self.settle()

    def edit(self, **keys):
        self.document.apply("Edit", replace(self.document.project, **keys))
        self.settle()

    def keep(self, name, widget=None, area=None):
        picture = (widget or self.window).grab(area or QRect(0, 0, -1, -1)).toImage()
        picture.convertToFormat(QImage.Format.Format_RGB888).save(str(IMAGES / f"{name}.png"), quality=0)


def headline(studio):
    studio.show(example("house"), 1400, 860)
    studio.edit(pins=(Pin("walls", "2027-03-23"),))
    studio.document.select(["trusses"])
    studio.run("why")
    studio.keep("window")


def tutorial(studio):
    studio.show(tutorial_plan(), 1280, 600)
    studio.keep("tutorial-plan")
    studio.run("set_baseline")
    builder, electrician = studio.document.project.resources
    studio.edit(resources=(builder, replace(electrician, downtime=(("2027-03-08", "2027-03-12"),))))
    studio.keep("tutorial-illness")
    studio.window.resize(1280, 740)
    *others, paint = studio.document.project.activities
    studio.edit(activities=(*others, replace(paint, window=(None, "2027-03-30"))))
    studio.keep("tutorial-clash")


def what_if(studio):
    studio.show(example("paint-shop"), 1280, 720)
    chart = studio.chart
    start = on_bar(chart, "doors_spray")
    other = next(
        row for row in (row_of(chart, "Booth 1"), row_of(chart, "Booth 2")) if row != chart.frame.row(start.y())
    )
    studio.bench.cases.create("Doors later")
    hold(chart.gantt, start, stop := slots_on(chart, start, 6, other))
    studio.settle()
    studio.keep("drag", chart, QRect(0, 0, 1000, 220))
    QTest.mouseRelease(chart.gantt.viewport(), LEFT, pos=stop)
    studio.settle()
    studio.run("solve", "compare")
    studio.keep("compare")


def shop(studio):
    studio.show(example("machine-shop"), 1280, 720)
    studio.keep("shop")


def concepts(studio):
    for name in COLUMN.keys() - {"name", "duration"}:
        studio.window.grid.setColumnHidden(COLUMN[name], True)
    for name, plan in CONCEPTS.items():
        studio.bench.plan_view.switches["curves"] = name == "levels"
        studio.show(plan, 1100, 700)
        chart, rows = studio.chart, len(studio.chart.rows) + 6 * (name == "levels")
        chart.setFixedSize(760, chart.header_height + (rows + 2) * theme.row_height() + 10)
        table = 120 if chart.by_resource else studio.window.grid.horizontalHeader().length()
        chart.across.setSizes([table, 760 - table])
        studio.window.grid.clearFocus()
        studio.settle()
        studio.keep(name, chart)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"PLANNER_STATE_DIR": scratch, "XDG_CONFIG_HOME": scratch}
        IMAGES.mkdir(exist_ok=True)
        QLocale.setDefault(QLocale.c())
        make_application()
        theme.apply(QApplication.instance(), dark=False)
        studio = Studio()
        for take in (headline, tutorial, what_if, shop, concepts):
            take(studio)
        studio.window.shut_down()


if __name__ == "__main__":
    main()
