import gc
import threading

import pytest
from PySide6.QtCore import QSettings, QStandardPaths

from planner.ui import theme
from planner.ui.document import Document


@pytest.fixture(scope="session", autouse=True)
def themed(qapp):
    QStandardPaths.setTestModeEnabled(True)
    qapp.setOrganizationName("Planner")
    qapp.setApplicationName("Planner")
    theme.apply(qapp, dark=False)


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Settings go to a scratch folder, and no thread outlives its test."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setenv("PLANNER_STATE_DIR", str(tmp_path / "state"))
    # As in the application, widgets must only ever be collected on the window's thread.
    gc.disable()
    yield
    leaked = [thread.name for thread in threading.enumerate() if thread.name == "planner-job"]
    gc.collect(0)
    assert not leaked


@pytest.fixture
def document(qapp):
    made = Document()
    yield made
    made.close()


@pytest.fixture
def window(qtbot):
    from planner.ui.main_window import MainWindow

    made = MainWindow()
    faults = []
    made.document.jobs.failed.connect(faults.append)
    made.showNormal()
    made.resize(1366, 740)
    qtbot.waitExposed(made)
    made.activateWindow()
    yield made
    made.shut_down()
    made.close()
    made.deleteLater()
    qtbot.wait(1)
    assert not faults
