"""Gets Qt going, or says what is missing. Qt itself would abort with a message for programmers."""

import ctypes
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from planner.bundled import Example, folder
from planner.model.errors import PlanError

if TYPE_CHECKING:
    from planner.model.project import Project
    from planner.model.schedules.checker import Checked

_WITHOUT_A_WINDOW = "'planner solve', 'check', 'convert' and 'render' work without one."
_PICTURES = (".png", ".svg", ".pdf")


def missing_library(reason: str) -> str:
    found = re.search(r"lib[\w+.-]+\.so[.\d]*", reason)
    packages = " ".join((folder("resources") / "debian-packages.txt").read_text("utf-8").split())
    return (
        f"Qt needs a system library that is not installed ({found[0] if found else reason}). "
        f"On Debian or Ubuntu, run: sudo apt-get install {packages}"
    )


def _load_qt() -> None:
    try:
        from PySide6 import QtCore, QtWidgets  # noqa: F401
    except ImportError as error:
        raise PlanError.at("", missing_library(str(error))) from None


def _why_no_platform() -> str:
    from PySide6.QtCore import QLibraryInfo

    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        return missing_library(str(error))
    wanted = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY")
    return f"The display '{wanted}' cannot be opened. Check DISPLAY and QT_QPA_PLATFORM; {_WITHOUT_A_WINDOW}"


def _start_qt() -> None:
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    from planner.ui.application import make_application

    def on_message(kind: QtMsgType, _: object, __: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(f"planner: {_why_no_platform()}", file=sys.stderr, flush=True)
            os._exit(2)

    before = qInstallMessageHandler(on_message)
    make_application()
    qInstallMessageHandler(before)


def launch(file: Path | None, example: Example | None) -> int:
    has_display = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform not in ("win32", "darwin") and not has_display:
        raise PlanError.at(
            "", f"There is no display for the window. Start it from a desktop, or over 'ssh -X'; {_WITHOUT_A_WINDOW}"
        )
    _load_qt()
    _start_qt()
    from planner.ui.application import run

    return run(file, example)


def picture_writer(path: Path) -> "Callable[[Project, Checked, bool], None]":
    """Fails now, before any time goes into solving, if the picture cannot be made."""
    if path.suffix.lower() not in _PICTURES:
        raise PlanError.at("", f"The name of the picture must end in {', '.join(_PICTURES)}.")
    if sys.platform != "win32":  # There the offscreen platform has no fonts, and a desktop is always at hand.
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    _load_qt()
    _start_qt()

    def write(plan: "Project", checked: "Checked", by_resource: bool) -> None:
        from planner.formats.files import write_atomically
        from planner.ui.chart.frame import Marks
        from planner.ui.chart.rows import ActivityRows, ResourceRows
        from planner.ui.chart.scene import Scene
        from planner.ui.chart.sheets import Sheet, picture

        scene = Scene(checked, plan, "order" if plan.orders else "group" if by_resource else "resource")
        rows = ResourceRows(scene) if by_resource else ActivityRows(scene)
        write_atomically(path, picture(Sheet(plan.name, rows, Marks(), scene.extent), path.suffix.lower()))

    return write
