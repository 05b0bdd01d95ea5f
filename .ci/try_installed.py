"""Run by an installed Planner, outside the checkout: opens each example in the window, and solves it."""

import os
import subprocess
import sys
import time
from pathlib import Path

os.environ |= {"QT_QPA_PLATFORM": "offscreen", "PLANNER_STATE_DIR": "state", "XDG_CONFIG_HOME": os.path.abspath(".")}  # noqa: PTH100

import planner
from planner import bundled
from planner.ui.application import keep_responsive, make_application
from planner.ui.main_window import MainWindow
from planner.ui.manual import Manual

assert Path(planner.__file__).is_relative_to(sys.prefix), planner.__file__
application, window = make_application(), MainWindow()
keep_responsive(window)
window.show()


def settle() -> None:
    while window.document.analysing or window.solver.busy:
        application.processEvents()
        time.sleep(0.005)


for example in bundled.examples():
    window.files.load(planner.load(example.path))
    settle()
    window.commands["solve"].trigger()
    settle()
    assert window.document.shown is not None, example.name
    print(f"{example.name}: {window.statusBar().state.text()}")
assert Manual(window).contents.count() > 5 and not application.windowIcon().pixmap(32).isNull()
window.shut_down()
subprocess.run([Path(sys.executable).with_name("planner"), "render", example.path, "chart.png"], check=True)
