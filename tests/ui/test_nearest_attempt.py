from random import Random

import pytest
from msgspec.structs import replace

from planner.engine.solve import first_schedules, solve
from planner.engine.strategy import Strategy
from planner.formats.result_json import result_json
from planner.model.control import Control
from planner.model.expansion import expand
from planner.model.project import Pin
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.saving import with_outcome
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Scene
from planner.ui.chart.tooltips import bar_tip
from tests.plans import machine, plan
from tests.ui.driving import drag, on_bar, run, sentences, settle, show, slots_on
from tests.work.random_plans import small_plan
from tests.work.test_against_exhaustive_search import read

TOO_TIGHT = plan(
    activities=[{"name": name, "length": 3, "window": [0, 7]} for name in "abc"], resources=[machine("m", "abc")]
)
BROKEN = "c cannot finish at 8, which is closed or outside its window."


@pytest.fixture
def no_proof(monkeypatch):
    """As on a plan that is too hard to settle in time."""
    monkeypatch.setattr(Strategy, "lead", lambda self, starts: self._incumbent.clock.stop())


def test_an_attempt_is_no_result(no_proof):
    outcome = solve(TOO_TIGHT, Control(60))
    assert (outcome.status, outcome.best) == ("unknown", None)
    assert [violation.text for violation in outcome.attempt.violations] == [BROKEN]
    assert with_outcome(TOO_TIGHT, outcome).schedule is None
    assert not result_json(outcome)["activities"]


def test_the_window_shows_it_marked_and_lets_nothing_out(qtbot, window, no_proof):
    chart = show(qtbot, window, TOO_TIGHT)
    assert chart.scene.shown is window.solver.attempt and chart.marks.clashing == {"c"}
    assert window.workbench.banner.label.text().endswith("The chart shows the nearest attempt, which breaks 1 rule.")
    run(qtbot, window, "why")
    assert sentences(window.workbench.why) == [BROKEN]
    assert window.document.shown is None and window.document.stored.schedule is None
    drag(qtbot, window, chart.gantt, start := on_bar(chart, "a"), slots_on(chart, start, 2))
    assert window.document.selection == ("a",) and not window.document.project.pins
    assert not any(window.commands[name].isEnabled() for name in ("print", "export_picture", "move_later"))


def test_a_schedule_takes_its_place_and_stays_when_the_rules_clash(qtbot, window):
    # A clash of deadlines alone would be shown as negative float.
    pinned = replace(TOO_TIGHT, pins=(Pin("a", 0), Pin("b", 1)))
    chart, document = show(qtbot, window, pinned), window.document
    assert window.solver.latest.status == "infeasible" and chart.scene.checked is None
    for resources in ((), TOO_TIGHT.resources):
        document.apply("Edit", replace(document.project, resources=resources))
        settle(qtbot, window)
        assert window.solver.attempt is None and chart.scene.checked is document.shown is not None


def test_attempts_at_plans_with_every_kind_of_rule_can_be_painted_and_pointed_at(qtbot):
    qtbot.addWidget(chart := ChartPanel())
    tips = []
    for seed in range(135, 160):
        project = read(small_plan(Random(seed)))
        incumbent, _ = first_schedules(project, expand(project), Control())
        if incumbent.nearest is not None:
            scene = Scene(Attempt(incumbent.problem, incumbent.nearest()), project, "resource")
            for chart.by_resource in (False, True):
                chart.show_scene(scene)
                chart.grab()
            bars = (scene.bar(index) for index, _ in scene.outline.rows)
            tips += [bar_tip(scene, bar) for bar in bars if bar.shape != "absent"]
    assert len(tips) > 10 and all(tips)
